//! Where the rivals put their charts.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Affine3A, UVec2, UVec4, Vec2, Vec3, Vec4Swizzles};

use super::RIVALS;
use crate::atlas::{Placement, VisibleTriangle};
use crate::packed_boxes::PackedBox;
use crate::render::Renderer;
use crate::rivals::Cut;
use crate::scene::Scene;
use crate::testing::*;

fn placements(renderer: &Renderer) -> Vec<Placement> {
    renderer.read(&renderer.buffers().placements.box_placements)[..renderer.counted().charts as usize]
        .to_vec()
}

fn static_placements(renderer: &Renderer) -> Vec<Placement> {
    let mut prepared = renderer.prepared.borrow_mut();
    let charts = prepared.cuts.finish(&renderer.scene, Cut::Unwrapped, 512).unwrap();
    renderer.read(&charts.static_layout.unwrap().placements)
}

fn boxes(placements: &[Placement]) -> Vec<PackedBox> {
    placements.iter().map(PackedBox::from).collect()
}

#[test]
fn layouts_are_disjoint_and_cover_every_pixel() {
    let gpu = gpu();
    for seed in 0..3 {
        let (scene, view) = clutter(seed);
        let mut renderer = renderer(&gpu, scene);
        for rival in RIVALS {
            for (rate, atlas) in [(1.0, 256), (0.77, 512), (0.0625, 256), (2.0, 512)] {
                let asked = if rival.contains("static") { 1.0 } else { rate };
                let figures = renderer.draw(&format!("{view} {rival} rate={asked} atlas={atlas}"));
                let label = format!("seed {seed} {rival} rate {rate}");
                assert_eq!((figures.missing_pixels, &figures.warnings[..]), (0, &[][..]), "{label}");
                let placements = placements(&renderer);
                assert_disjoint(&boxes(&placements), atlas);

                let triangles =
                    renderer.read::<VisibleTriangle>(&renderer.buffers().visible.triangles.visible_triangles);
                let ids = (0..)
                    .zip(renderer.read_texels::<u32>(&renderer.buffers().owners.texel_owners))
                    .filter(|&(_, id)| id != 0);
                let inside = |&(index, id): &(u32, u32)| {
                    let rect = placements[triangles[id as usize - 1].chart as usize].rect;
                    UVec2::new(index % atlas, index / atlas).wrapping_sub(rect.xy()).cmplt(rect.zw()).all()
                };
                let (inside, outside): (Vec<_>, Vec<_>) = ids.partition(inside);
                assert_eq!((inside.len() as u32, outside.len()), (figures.shaded_texels, 0), "{label}");
            }
        }
    }
}

/// The superblocks that these sizes take, if each is allocated in turn from the lists of what is open.
fn superblocks_needed(sizes: &[UVec2], side: u32) -> u32 {
    let (mut free_blocks, mut free_columns, mut superblocks) = (BTreeMap::new(), BTreeMap::new(), 0);
    for size in sizes {
        let [width, height] =
            [size.min_element(), size.max_element()].map(|n| n.next_power_of_two().min(side));
        let blocks = free_blocks.entry((width, height)).or_insert(0);
        if *blocks == 0 {
            let columns = free_columns.entry(width).or_insert(0);
            if *columns == 0 {
                (*columns, superblocks) = (side / width, superblocks + 1);
            }
            (*blocks, *columns) = (side / height, *columns - 1);
        }
        *blocks -= 1;
    }
    superblocks
}

#[test]
fn the_superblock_is_the_one_that_halving_finds() {
    let (scene, view) = clutter(1);
    let mut renderer = renderer(&gpu(), scene);
    let mut found = BTreeSet::new();
    for (method, largest) in [("meshlet", 2048), ("meshlet_uv", 2048), ("sas", 256)] {
        for atlas in [256, 512, 1024, 2048] {
            let figures = renderer.draw(&format!("{view} method={method} atlas={atlas}")).atlas.unwrap();
            let bordered =
                |stored: UVec4| stored.zw().wrapping_sub(!stored.xy()).saturating_add(UVec2::splat(2));
            let stored = renderer.read::<UVec4>(&renderer.buffers().layout.boxes.stored_boxes).into_iter();
            let mut sizes: Vec<UVec2> = match method {
                "sas" | "meshlet_uv" => stored.map(|stored| stored.zw()).collect(),
                _ => stored.map(bordered).collect(),
            };
            sizes.truncate(figures.charts as usize);
            let mut side = largest;
            while superblocks_needed(&sizes, side) > (atlas / side).pow(2) {
                side /= 2;
            }
            assert_eq!(figures.superblock, Some(side), "{method} in {atlas}");
            found.insert(side);

            let mut widths = BTreeMap::new();
            for (Placement { rect, turned, .. }, size) in placements(&renderer).into_iter().zip(sizes) {
                let block = if turned == 0 { rect.zw() } else { rect.wz() };
                assert_eq!(block, size.map(|n| n.next_power_of_two().min(side)));
                assert_eq!(*widths.entry((rect.x / side, rect.y / side)).or_insert(rect.z), rect.z);
            }
        }
    }
    assert!(found.len() > 3, "{found:?}");
}

#[test]
fn the_static_atlas_holds_the_whole_scene_and_stays_put() {
    let (scene, view) = clutter(2);
    let mut renderer = renderer(&gpu(), scene);
    for eye in ["", "eye=0,0,9", "eye=3,1,-2"] {
        let figures = renderer.draw(&format!("{view} {eye} method=static")).atlas.unwrap();
        let all = boxes(&static_placements(&renderer));
        assert!(all.len() == figures.boxes as usize && figures.charts < figures.boxes);
        assert!(boxes(&placements(&renderer)).iter().all(|visible| all.contains(visible)));
        assert_disjoint(&all, 512);
        assert!(all.iter().map(|each| each.width * each.height).sum::<u32>() > 512 * 512 * 8 / 10);
    }
}

#[test]
fn the_static_atlas_gives_scaled_instances_one_density() {
    let scales = [Vec2::ONE, Vec2::splat(3.0), Vec2::new(4.0, 0.5)];
    let mut scene = Scene::default();
    scene.add(
        &wall(1.0, 0.0, 2),
        matte(Vec3::ONE),
        &scales.map(|scale| Affine3A::from_scale(scale.extend(1.0))),
    );
    let mut renderer = renderer(&gpu(), scene);
    renderer.draw(&format!("{FRONT_VIEW} method=static"));
    let boxes = boxes(&static_placements(&renderer));
    let density = boxes[1].width as f32 / 3.0;
    for (packed, scale) in boxes.iter().zip(scales) {
        let sides = UVec2::new(packed.width.max(packed.height), packed.width.min(packed.height));
        assert!(sides.as_vec2().abs_diff_eq(scale * density, 4.0), "{boxes:?}");
    }
}

#[test]
fn stretch_is_that_of_the_layout() {
    // With this lens, the square is 600 by 150 pixels.
    let mut scene = Scene::default();
    scene.add(&wall(1.0, 0.0, 1), matte(Vec3::ONE), &[Affine3A::from_scale(Vec3::new(9.0, 2.25, 1.0))]);
    let mut renderer = renderer(&gpu(), scene);
    for (method, border) in [("meshlet", 2.0), ("sas", 1.0), ("static", 1.0)] {
        let figures = renderer.draw(&format!("{FRONT_VIEW} fov=90 size=640x200 atlas=256 method={method}"));
        let (figures, rect) = (figures.atlas.unwrap(), placements(&renderer)[0].rect.zw().as_vec2() - border);
        let mut stretch = Vec2::new(600.0 / rect.max_element(), 150.0 / rect.min_element());
        if method == "meshlet" {
            stretch.y = stretch.y.max(1.0);
        }
        let expected =
            [stretch.length() / 2f32.sqrt(), stretch.max_element(), 2f32.sqrt() / stretch.length()];
        for (measured, expected) in
            [figures.stretch_l2, figures.stretch_linf, figures.scale].iter().zip(expected)
        {
            assert!(
                (measured / f64::from(expected) - 1.0).abs() < 0.01,
                "{method}: {measured}, not {expected}"
            );
        }
    }
}
