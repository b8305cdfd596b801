//! Visibility, charts, boxes and order, on seeded scenes seen from inside.

use glam::{DVec2, UVec2, UVec4, Vec4Swizzles};

use crate::atlas::{OrderedBox, Placement, VisibleTriangle};
use crate::reference::visibility::Triangle;
use crate::reference::{boxes, charts, order, visibility};
use crate::render::Renderer;
use crate::testing::{assert_disjoint, clutter, gpu, renderer};

/// What the GPU made of a view, and the scene as the twins take it.
struct Seen {
    label: String,
    size: UVec2,
    triangles: Vec<Triangle>,
    /// Layer by layer.
    pixel_ids: Vec<u32>,
    visible: Vec<VisibleTriangle>,
    boxes: Vec<UVec4>,
    blended_triangles: u32,
}

impl Seen {
    fn new(renderer: &Renderer, label: String) -> Self {
        let (drawn, scene, counts) = (renderer.last().unwrap(), &renderer.scene, renderer.counted());
        let size = drawn.recipe.size;
        let view_projection =
            drawn.camera.view_projection(size.x as f32 / size.y as f32, &scene.model.bounds);
        let stored =
            &renderer.read::<UVec4>(&renderer.buffers().layout.boxes.stored_boxes)[..counts.boxes as usize];
        let unpack =
            |stored: &UVec4| if stored.z == 0 { UVec4::ZERO } else { (!stored.xy(), stored.zw()).into() };
        Self {
            label,
            size,
            triangles: visibility::triangles(scene, view_projection.as_dmat4()),
            pixel_ids: renderer.read_texels(&renderer.buffers().visible.pixels.pixel_ids),
            visible: renderer.read(&renderer.buffers().visible.triangles.visible_triangles)
                [..counts.visible as usize]
                .to_vec(),
            boxes: stored.iter().map(unpack).collect(),
            blended_triangles: scene.draws.shape.blended_triangles,
        }
    }

    /// The triangle of an ID, and its layer.
    fn triangle(&self, id: u32) -> (&Triangle, u32) {
        let solid = self.triangles.len() as u32 - self.blended_triangles;
        let copy = (id - 1).saturating_sub(solid) / self.blended_triangles;
        let triangle = &self.triangles[(id - 1 - copy * self.blended_triangles) as usize];
        (triangle, copy + u32::from(triangle.blended))
    }

    fn pixel(&self, index: u32) -> UVec2 {
        UVec2::new(index % self.size.x, index / self.size.x % self.size.y)
    }

    fn pixel_charts(&self) -> impl Iterator<Item = (UVec2, u32)> {
        let chart = |id| self.visible[self.visible.binary_search_by_key(&id, |each| each.id).unwrap()].chart;
        (0..)
            .zip(&self.pixel_ids)
            .filter(|(_, id)| **id != 0)
            .map(move |(index, &id)| (self.pixel(index), chart(id)))
    }
}

fn for_each_view(seeds: u64, variants: &[&str], mut check: impl FnMut(&Renderer, &Seen, &str)) {
    let gpu = gpu();
    for seed in 0..seeds {
        let (scene, view) = clutter(seed);
        let mut renderer = renderer(&gpu, scene);
        for variant in variants {
            renderer.draw(&format!("{view} size=150x100 {variant}"));
            let seen = Seen::new(&renderer, format!("seed {seed} {variant}"));
            assert!(!seen.visible.is_empty(), "{}", seen.label);
            check(&renderer, &seen, variant);
        }
    }
}

#[test]
fn visibility_equals_its_twin() {
    for_each_view(4, &[""], |_, seen, _| {
        let listed: Vec<_> = seen.visible.iter().map(|each| each.id).collect();
        assert_eq!(listed, visibility::visible(&seen.pixel_ids), "{}", seen.label);

        let center = |index| seen.pixel(index).as_dvec2() + 0.5;
        let centers: Vec<_> = (0..seen.size.element_product()).map(center).collect();
        let expected = visibility::nearest(&seen.triangles, seen.size, &centers);
        for ((center, expected), id) in centers.iter().zip(expected).zip(&seen.pixel_ids) {
            // Rasterizers snap vertices to as few as 4 bits below a pixel, which moves edges that far.
            let nudged = |step: i32| center + (DVec2::new((step % 9).into(), (step / 9).into()) - 4.0) / 64.0;
            let nearby =
                || visibility::nearest(&seen.triangles, seen.size, &Vec::from_iter((0..81).map(nudged)));
            assert!(*id == expected || nearby().contains(id), "{}: {id} at {center}", seen.label);
        }
    });
}

#[test]
fn charts_equal_their_twin() {
    for_each_view(6, &["weld=true", "weld=false"], |_, seen, variant| {
        let vertices = |visible: &VisibleTriangle| {
            let (triangle, layer) = seen.triangle(visible.id);
            let welded = triangle.positions.map(|position| position.to_array().map(f32::to_bits));
            let names =
                if variant == "weld=true" { welded } else { triangle.indices.map(|index| [index; 3]) };
            names.map(|name| (triangle.instance, layer, name))
        };
        let expected = charts::charts(&seen.visible.iter().map(vertices).collect::<Vec<_>>());
        assert_eq!(
            seen.visible.iter().map(|each| each.chart).collect::<Vec<_>>(),
            expected,
            "{}",
            seen.label
        );
    });
}

#[test]
fn triangle_boxes_equal_their_twin_and_hold_every_pixel() {
    let mut behind_the_camera = 0;
    for_each_view(24, &["clip=true", "clip=false"], |_, seen, variant| {
        let mut expected = vec![(DVec2::INFINITY, DVec2::NEG_INFINITY); seen.boxes.len()];
        for visible in &seen.visible {
            let clip = seen.triangle(visible.id).0.clip;
            behind_the_camera += usize::from(clip.iter().any(|point| point.w < 0.0));
            let own = boxes::triangle_box(clip, variant == "clip=true", seen.size);
            let (low, high) = &mut expected[visible.chart as usize];
            (*low, *high) = (low.min(own.xy()), high.max(own.zw()));
        }
        for (found, (low, high)) in seen.boxes.iter().zip(expected) {
            // Snapped outward, with room for the GPU's single precision.
            let (below, above) = (low - found.xy().as_dvec2(), found.zw().as_dvec2() - high);
            let snapped = below.min(above).min_element() > -0.01 && below.max(above).max_element() < 1.01;
            assert!(snapped, "{}: {found} for {low} to {high}", seen.label);
        }
        for (pixel, chart) in seen.pixel_charts() {
            let found = seen.boxes[chart as usize];
            assert!((found.xy().cmple(pixel) & pixel.cmplt(found.zw())).all(), "{}: {pixel}", seen.label);
        }
    });
    assert!(behind_the_camera > 20);
}

#[test]
fn pixel_boxes_and_their_order_equal_their_twins() {
    let variants = ["method=tight cell=16", "method=tight cell=64", "method=tight cell=0"];
    for_each_view(12, &variants, |renderer, seen, _| {
        let cell = renderer.buffers().plan.cell.unwrap_or(u32::MAX);
        let found: Vec<_> = seen.boxes.iter().copied().filter(|found| found.z > 0).collect();
        assert_eq!(found, boxes::pixel_boxes(seen.pixel_charts(), cell), "{}", seen.label);

        let sizes: Vec<_> = seen.boxes.iter().map(|found| found.zw() - found.xy()).collect();
        let ordered = &renderer.read::<OrderedBox>(
            &renderer.buffers().layout.packed.fold.as_ref().unwrap().ordered.ordered_boxes,
        )[..renderer.counted().packed_boxes as usize];
        assert_eq!(
            ordered.iter().map(|each| each.index).collect::<Vec<_>>(),
            order::order(&sizes),
            "{}",
            seen.label
        );

        let placements =
            &renderer.read::<Placement>(&renderer.buffers().placements.box_placements)[..sizes.len()];
        assert_disjoint(&placements.iter().map(Into::into).collect::<Vec<_>>(), 512);
    });
}
