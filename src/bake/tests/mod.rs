mod corpus;
mod geometry;
mod pictures;
mod requests;

use glam::{Quat, Vec3};
use pollster::block_on;

use super::{Baked, Report, Request, bake, file};
use crate::error::Result;
use crate::testing::{Triangle, renderer, settings, wall};
use crate::{Renderer, Scene};

fn baked(source: &Renderer, pairs: &str) -> Result<(Baked, Report)> {
    block_on(bake(&mut source.sibling(), &Request::new(&settings(pairs)), &|_, _| Ok(())))
}

fn reopened(source: &Renderer, baked: &mut Baked) -> Renderer {
    renderer(&source.scene.gpu, Scene::from_bytes("baked.glb", file::write(baked).unwrap()).unwrap())
}

/// It faces outward, and has so many quads along an edge.
fn cube(half_side: f32, steps: u32) -> Vec<Triangle> {
    let turns = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z]
        .map(|side| Quat::from_rotation_arc(Vec3::Z, side));
    // Rounding keeps the faces' shared edges equal.
    let turned = |turn: Quat| {
        wall(1.0, 1.0, steps)
            .into_iter()
            .map(move |own| own.map(|at| (turn * at * 600.0).round() / 600.0 * half_side))
    };
    turns.into_iter().flat_map(turned).collect()
}

/// The settings of a camera, in the file's coordinates.
fn looking(source: &Renderer, eye: Vec3, ahead: Vec3) -> String {
    let [eye, target] = [eye, eye + ahead].map(|at| source.scene.model.origin + at.as_dvec3());
    format!("eye={},{},{} target={},{},{}", eye.x, eye.y, eye.z, target.x, target.y, target.z)
}

/// The share of the frame that the source covers and its bake does not. That must have no sky.
fn holes_from(source: &mut Renderer, viewer: &mut Renderer, eye: Vec3, ahead: Vec3, pairs: &str) -> f64 {
    let view = format!("{pairs} method=forward background=ff00ff {}", looking(source, eye, ahead));
    let [expected, found] = [source, viewer].map(|own| {
        own.render(&settings(&view)).unwrap();
        own.pixels().rgba
    });
    let is_empty = |pixel: &[u8]| pixel[..3] == [255, 0, 255];
    // What is blended before the background still shows some of it.
    let is_covered = |pixel: &[u8]| pixel[1] > 8 || pixel[0].min(pixel[2]) < 128;
    let holes =
        expected.chunks(4).zip(found.chunks(4)).filter(|(own, baked)| is_covered(own) && is_empty(baked));
    4.0 * holes.count() as f64 / found.len() as f64
}
