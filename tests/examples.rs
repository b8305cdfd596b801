//! The examples' pictures, against rays cast at the same shapes.
#![cfg(not(target_arch = "wasm32"))]

#[path = "../examples/own_renderer.rs"]
#[allow(dead_code, unused_attributes, reason = "its main is not run here")]
mod own_renderer;

#[path = "../examples/instances.rs"]
#[allow(dead_code, unused_attributes, reason = "its main is not run here")]
mod instances;

use fastatlas::Settings;
use glam::{Mat4, Vec3};

fn settings(options: &str) -> Settings {
    let mut settings = Settings::default();
    settings.set_atlas(1024).unwrap();
    for (name, value) in options.split(' ').filter_map(|pair| pair.split_once('=')) {
        settings.set(name, value).unwrap();
    }
    settings
}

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
        let picture = pollster::block_on(own_renderer::draw(&settings(options))).unwrap();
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

/// How far along the ray it meets the cube from -1 to 1, and the normal there.
fn hit_cube(origin: Vec3, direction: Vec3) -> Option<(f32, Vec3)> {
    let [entries, exits] = [-1.0, 1.0].map(|side| (side * direction.signum() - origin) / direction);
    let normal = -direction.signum() * Vec3::AXES[entries.max_position()];
    (entries.max_element() < exits.min_element()).then_some((entries.max_element(), normal))
}

fn hit_ring(origin: Vec3, direction: Vec3) -> Option<(f32, Vec3)> {
    let distance = -origin.z / direction.z;
    let radius = (origin + direction * distance).length();
    (0.5..1.0).contains(&radius).then_some((distance, -direction.z.signum() * Vec3::Z))
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Seen {
    instance: Option<usize>,
    is_under_water: bool,
    color: Vec3,
}

/// What a pixel of the second example shows. `to_local` has the inverses of the cubes' and the rings' transforms.
fn seen(to_local: &[Mat4], x: u32, y: u32) -> Seen {
    let ndc = Vec3::new((x as f32 + 0.5) / 320.0 - 1.0, 1.0 - (y as f32 + 0.5) / 240.0, 0.0);
    let [origin, further] =
        [0.0, 0.9].map(|depth| instances::camera().inverse().project_point3(ndc.with_z(depth)));
    let direction = (further - origin).normalize();
    let hits = to_local.iter().enumerate().filter_map(|(index, inverse)| {
        let hit = if index < 256 { hit_cube } else { hit_ring };
        let (distance, normal) = hit(inverse.transform_point3(origin), inverse.transform_vector3(direction))?;
        Some((distance, index, inverse.transpose().transform_vector3(normal).normalize()))
    });
    let nearest = hits.min_by(|a, b| a.0.total_cmp(&b.0));
    let radiance = nearest.map_or(Vec3::splat(3.0), |(_, index, normal)| {
        let hue = 0.5 + 0.45 * (index as f32 + Vec3::new(0.0, 2.0, 4.0)).map(f32::cos);
        let paint = if index < 256 { hue } else { Vec3::new(1.0, 0.6, 0.1) };
        paint * (0.2 + 2.0 * normal.dot(Vec3::new(1.0, 2.0, 2.0)).max(0.0))
    });
    let is_under_water = nearest.is_none_or(|(distance, ..)| (origin + direction * distance).y < 0.0);
    let linear =
        (radiance / (1.0 + radiance)).lerp(Vec3::new(0.02, 0.1, 0.2), 0.85 * f32::from(is_under_water));
    let color = linear.map(|value| (1.055 * value.powf(1.0 / 2.4) - 0.055) * 255.0);
    Seen { instance: nearest.map(|hit| hit.1), is_under_water, color }
}

#[test]
fn the_second_example_draws_its_instances_and_the_water_between_them() {
    let to_local = Vec::from_iter(instances::instances().concat().iter().map(Mat4::inverse));
    // A texel near an edge may show its other side.
    let points = (40..476).step_by(4).flat_map(|y| (4..636).step_by(4).map(move |x| (x, y)));
    let clear = Vec::from_iter(points.filter_map(|(x, y)| {
        let own = seen(&to_local, x, y);
        let around = [(x - 2, y - 2), (x + 2, y - 2), (x - 2, y + 2), (x + 2, y + 2)];
        around.into_iter().all(|(x, y)| seen(&to_local, x, y) == own).then_some((x, y, own))
    }));
    let distinct = |is_counted: fn(&Seen) -> bool| {
        let counted = clear.iter().filter(|(.., own)| is_counted(own));
        std::collections::BTreeSet::from_iter(counted.filter_map(|(.., own)| own.instance)).len()
    };
    assert!(distinct(|own| own.instance < Some(256) && !own.is_under_water) > 150);
    assert!(distinct(|own| own.instance >= Some(256)) > 20 && distinct(|own| own.is_under_water) > 5);

    for options in
        ["holds=light rate=1", "holds=light method=tight rate=1", "holds=light method=tight rate=0.5"]
    {
        let picture = pollster::block_on(instances::draw(&settings(options))).unwrap();
        for &(x, y, own) in &clear {
            let found = Vec3::from_slice(&picture.get_pixel(x, y).0.map(f32::from));
            assert!(found.abs_diff_eq(own.color, 4.0), "{options}: {found} at {x}, {y}, for {own:?}");
        }
    }
}
