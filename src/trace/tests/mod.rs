mod analytic;
mod cases;
mod history;
mod scenes;
mod shots;
mod traversal;

use glam::{Affine3A, Vec3};
use pollster::block_on;

use super::records::{AccumulatedLight, SurfaceSample};
use crate::Renderer;
use crate::render::Picture;
use crate::scene::rig::{Animation, Channel, Interpolation, Property};
use crate::scene::{Extended, Material, Panorama, Scene};
use crate::settings::Environment;
use crate::testing::*;

const EVEN_SKY: &str = "lighting=traced environment=even.hdr sun=false exposure=-1";
const NO_SKY: &str = "lighting=traced environment=none sun=false exposure=0";
const FROM_ABOVE: &str = "eye=0,4,0.001 target=0,0,0";
const ATLAS: &str = "method=tight holds=light rate=0.5";
const SCREEN: &str = "method=screen holds=light rate=0.5";

fn lambertian(albedo: f32) -> Material {
    let extended = Some(Box::new(Extended { specular: 0.0, ..Extended::default() }));
    Material { extended, ..matte(Vec3::splat(albedo)) }
}

fn panel(corner: [f32; 3], across: Vec3, along: Vec3) -> Vec<Triangle> {
    grid(2, |at| Vec3::from(corner) + across * at.x + along * at.y)
}

fn with_floor() -> Scene {
    let mut scene = Scene::default();
    scene.add(
        &panel([-9.0, 0.0, -9.0], Vec3::Z * 18.0, Vec3::X * 18.0),
        lambertian(0.8),
        &[Affine3A::IDENTITY],
    );
    scene
}

fn under_even_sky(scene: Scene) -> Renderer {
    let renderer = renderer(&gpu(), scene);
    renderer
        .scene
        .surround(Environment::File("even.hdr".into()), Some(Panorama::from_values(&[1.0; 6 * 32 * 32])));
    renderer
}

impl Scene {
    /// Moves a node from the origin to `end`, in a second.
    pub(crate) fn slide(&mut self, node: usize, end: Vec3) {
        let values = [Vec3::ZERO, end].iter().flat_map(Vec3::to_array).collect();
        let (property, interpolation) = (Property::Translation, Interpolation::Linear);
        let channel = Channel { node, property, interpolation, times: vec![0.0, 1.0], values };
        if self.rig.animations.is_empty() {
            self.rig.animations.push(Animation { name: String::new(), duration: 1.0, channels: Vec::new() });
        }
        self.rig.animations[0].channels.push(channel);
    }
}

impl Renderer {
    fn settled_picture(&mut self, pairs: &str) -> Picture {
        block_on(self.settle(&settings(pairs))).unwrap();
        self.pixels()
    }

    /// Each sample's position, and its light before any filter.
    fn gathered(&self) -> Vec<(Vec3, AccumulatedLight)> {
        let samples = &self.last().unwrap().frame.traced.as_ref().unwrap().samples;
        let positions =
            self.read::<SurfaceSample>(&samples.surface_samples).into_iter().map(|own| own.position);
        positions
            .zip(self.read(&samples.accumulated_light))
            .take(self.read::<u32>(&samples.sample_count)[3] as usize)
            .collect()
    }
}

fn sun_share(light: &AccumulatedLight) -> f32 {
    (light.direction_and_sun.y >> 16) as f32 / 32767.0
}

fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let values: Vec<_> = values.collect();
    assert!(values.len() > 20, "{}", values.len());
    values.iter().sum::<f32>() / values.len() as f32
}
