//! What the GPU tests share. Without an adapter they fail.

use std::path::PathBuf;
use std::rc::Rc;

use bytemuck::Pod;
use glam::{Affine3A, Vec3};
use pollster::block_on;

pub(crate) use crate::check::scenes::*;

use crate::camera::Camera;
use crate::gpu::Gpu;
use crate::measure::Comparison;
use crate::metrics::{AtlasCounts, Figures};
use crate::packed_boxes::PackedBox;
use crate::render::{Picture, Renderer};
use crate::scene::{LightKind, LoadOptions, Material, Scene, Workflow};
use crate::settings::{Method, Settings};
use crate::texels::AtlasFrame;

/// Looks at the origin from 3 units along +Z.
pub(crate) const FRONT_VIEW: &str = "eye=0,0,3 target=0,0,0";

impl Scene {
    /// As [`Scene::add_painted`], in white.
    pub(crate) fn add(&mut self, triangles: &[Triangle], material: Material, transforms: &[Affine3A]) {
        self.add_painted(triangles, material, transforms, |_| Vec3::ONE);
    }

    pub(crate) fn add_point_light(&mut self, position: Vec3, intensity: f32) {
        self.add_light(LightKind::Point, position, intensity);
    }
}

/// Double-sided, and drawn in exactly this colour.
pub(crate) fn unlit(color: Vec3) -> Material {
    Material { workflow: Workflow::Unlit, ..matte(color) }
}

/// A square about the Z axis, facing +Z.
pub(crate) fn wall(half_side: f32, z: f32, steps: u32) -> Vec<Triangle> {
    grid(steps, |at| ((at * 2.0 - 1.0) * half_side).extend(z))
}

/// A device with exactly WebGPU's default limits.
pub(crate) fn gpu() -> Gpu {
    block_on(Gpu::new()).unwrap()
}

/// Renderers on one `gpu` share its pipelines, whose building is most of a small test.
pub(crate) fn renderer(gpu: &Gpu, scene: Scene) -> Renderer {
    block_on(Renderer::on(gpu, Rc::new(scene), &Settings::default())).unwrap()
}

/// From `name=value` pairs with spaces between them, on a small frame and atlas.
pub(crate) fn settings(pairs: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in "size=192x128 atlas=512".split(' ').chain(pairs.split_whitespace()) {
        let (name, value) = pair.split_once('=').unwrap();
        settings.set(name, value).unwrap();
    }
    settings
}

/// The folder of real files. Tests that need it are ignored unless `FASTATLAS_CORPUS` is set.
pub(crate) fn corpus() -> PathBuf {
    std::env::var_os("FASTATLAS_CORPUS").expect("FASTATLAS_CORPUS names the corpus").into()
}

/// The rows of one of the corpus's tables, each by the names of its columns.
pub(crate) fn corpus_table(name: &str) -> Vec<std::collections::HashMap<String, String>> {
    let text = std::fs::read_to_string(corpus().join(name)).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = lines.next().unwrap();
    lines.map(|cells| header.clone().zip(cells).collect()).collect()
}

/// One of the corpus's scenes, and the settings of its benchmark camera.
pub(crate) fn corpus_view(name: &str) -> (Scene, String) {
    let view = corpus_table("views.tsv").into_iter().find(|view| view["scene"] == name).unwrap();
    let scene = Scene::open(&corpus().join(&view["file"]), &LoadOptions::default()).unwrap();
    (scene, format!("eye={} target={}", view["eye"], view["target"]))
}

impl Renderer {
    /// Draws a frame with these [`settings`].
    pub(crate) fn draw(&mut self, pairs: &str) -> Figures {
        self.render(&settings(pairs)).unwrap();
        block_on(self.figures()).unwrap()
    }

    pub(crate) fn read<T: Pod>(&self, buffer: &wgpu::Buffer) -> Vec<T> {
        block_on(self.readback.buffer(&self.scene.gpu, buffer)).unwrap()
    }

    pub(crate) fn read_texels<T: Pod>(&self, view: &wgpu::TextureView) -> Vec<T> {
        block_on(self.readback.texture(&self.scene.gpu, view.texture())).unwrap()
    }

    /// The last frame's.
    pub(crate) fn buffers(&self) -> &AtlasFrame {
        self.last_atlas().unwrap()
    }

    pub(crate) fn counted(&self) -> AtlasCounts {
        let (frame, pool) = (&self.last().unwrap().frame, &mut Default::default());
        block_on(AtlasCounts::read(&self.scene.gpu, &self.readback, pool, self.buffers(), &frame.shaded))
            .unwrap()
    }

    /// The buffers and textures that frames and poses have made so far.
    pub(crate) fn created(&mut self) -> u32 {
        self.history.frame_pools().map(|pool| pool.created).sum::<u32>()
            + self.scene.pose_pool.borrow().created
    }

    pub(crate) fn pixels(&self) -> Picture {
        block_on(self.frame()).unwrap()
    }

    /// Of the last frame, against forward rendering.
    pub(crate) fn mean_flip(&self) -> f64 {
        block_on(Comparison::new(self).against_forward(self)).unwrap()
    }

    /// The last frame's FLIP, in units of that of forward rendering which is off by half a pixel. WebGPU lets a driver
    /// approximate derivatives and filter weights, so a bound on a textured picture must be relative to a real slip.
    pub(crate) fn flip_in_half_pixels(&self) -> f64 {
        let (asked, camera) = (&self.settings().unwrap().asked, self.last().unwrap().camera);
        let half_pixel = camera.eye.distance(camera.target) * camera.spread() / asked.frame_size().y as f32;
        let turned = Camera { target: camera.target + camera.axes()[0] * half_pixel, ..camera };
        let mut slipped = self.sibling();
        slipped
            .render(&Settings { method: Method::Forward, ..turned.in_settings(&self.scene.model, asked) })
            .unwrap();
        let mut comparison = Comparison::new(self);
        let own = block_on(comparison.against_forward(self)).unwrap();
        let slip = block_on(comparison.flip(slipped.color().unwrap()).unwrap()).unwrap();
        println!("FLIP is {own:.4}, and half a pixel gives {slip:.4}.");
        own / slip
    }
}

/// For each pixel, the largest difference in any channel.
pub(crate) fn differences(first: &Picture, second: &Picture) -> Vec<u8> {
    assert_eq!((first.width, first.height), (second.width, second.height));
    let difference = |(a, b): (&[u8], &[u8])| (0..3).map(|channel| a[channel].abs_diff(b[channel])).max();
    first.rgba.chunks(4).zip(second.rgba.chunks(4)).filter_map(difference).collect()
}

pub(crate) fn assert_disjoint(boxes: &[PackedBox], side: u32) {
    let mut taken = vec![false; (side * side) as usize];
    for each in boxes {
        assert!(each.x + each.width <= side && each.y + each.height <= side, "{each:?} leaves the atlas");
        for y in each.y..each.y + each.height {
            let row = &mut taken[(y * side + each.x) as usize..][..each.width as usize];
            assert!(!row.contains(&true), "{each:?} overlaps another box");
            row.fill(true);
        }
    }
}
