//! The example's picture, against a ray cast at the same torus.
#![cfg(not(target_arch = "wasm32"))]

#[path = "../examples/own_renderer.rs"]
#[allow(dead_code, unused_attributes, reason = "its main is not run here")]
mod example;

use fastatlas::Settings;
use glam::Vec3;

/// What the example's material gives where this pixel's ray meets the torus, unless that is near an edge.
fn expected(x: u32, y: u32) -> Option<[f32; 3]> {
    let eye = Vec3::new(0.0, 3.0, 3.5);
    let forward = -eye.normalize();
    let offset = Vec3::X * (x as f32 - 319.5) + Vec3::X.cross(forward) * (239.5 - y as f32);
    let ray = (forward + offset / 240.0 * 0.35f32.tan()).normalize();
    let from_core = |point: Vec3| point - point.with_y(0.0).normalize() * 1.2;
    let (mut point, mut closest, mut grazed) = (eye, f32::MAX, false);
    for _ in 0..200 {
        let gap = from_core(point).length() - 0.45;
        grazed |= gap > closest && closest < 0.03 && closest > 1e-4;
        closest = closest.min(gap);
        point += ray * gap.min(0.2);
    }
    if closest > 1e-4 {
        return (closest > 0.03).then_some([255.0; 3]);
    }
    let normal = from_core(point).normalize();
    let light = 0.15 + 0.85 * normal.dot(Vec3::new(1.0, 2.0, 2.0) / 3.0).max(0.0);
    let paint = if point.x > 0.0 { Vec3::new(0.05, 0.3, 0.9) } else { Vec3::new(0.9, 0.3, 0.05) };
    let clear = !grazed && normal.dot(-ray) > 0.4 && point.x.abs() > 0.03;
    clear.then(|| ((paint * light).powf(1.0 / 2.2) * 255.0).to_array())
}

#[test]
fn the_example_draws_its_ring_from_the_atlas() {
    for options in ["rate=0.5", "method=tight", "method=tight rate=0.5", "packer=superblock rate=0.5"] {
        let mut settings = Settings::default();
        settings.set_atlas(1024).unwrap();
        for (name, value) in options.split(' ').filter_map(|pair| pair.split_once('=')) {
            settings.set(name, value).unwrap();
        }
        let picture = pollster::block_on(example::draw(&settings)).unwrap();
        let mut on_the_ring = 0;
        for (x, y, pixel) in picture.enumerate_pixels().step_by(7) {
            let Some(expected) = expected(x, y) else { continue };
            on_the_ring += usize::from(expected[1] < 255.0);
            let close = expected
                .iter()
                .zip(pixel.0)
                .all(|(expected, found)| (expected - f32::from(found)).abs() <= 6.0);
            assert!(close, "{options}: {pixel:?} at {x}, {y}, for {expected:?}");
        }
        assert!(on_the_ring > 10_000, "{on_the_ring}");
    }
}
