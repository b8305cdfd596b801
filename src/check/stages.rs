//! What the GPU made of a view, against what the twins make of it.

use glam::{DVec2, UVec2, UVec4, Vec4Swizzles};

use super::visibility::{self, Triangle};
use crate::atlas::{OrderedBox, Plan, VisibleTriangle};
use crate::error::Result;
use crate::layout::Bounding;
use crate::render::Renderer;
use crate::twins::{boxes, charts, order};

/// What differs, in a few words.
pub(super) type Verdict = Result<(), String>;

#[derive(Debug, serde::Serialize)]
pub(crate) struct Outcome {
    pub method: &'static str,
    pub stage: &'static str,
    /// `None` if it gives its known answer.
    pub difference: Option<String>,
}

/// A frame's buffers, read back, and its scene as the twins take it.
pub(super) struct Seen {
    pub plan: Plan,
    bounding: Option<Bounding>,
    pub triangles: Vec<Triangle>,
    /// Layer by layer.
    pub pixel_ids: Vec<u32>,
    pub visible: Vec<VisibleTriangle>,
    pub boxes: Vec<UVec4>,
    pub order: Vec<u32>,
    blended_triangles: u32,
}

pub(super) fn require(holds: bool, difference: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(difference()) }
}

pub(super) fn require_equal<T: PartialEq>(what: &str, found: &[T], expected: &[T]) -> Verdict {
    let agreeing = found.iter().zip(expected).take_while(|(found, expected)| found == expected).count();
    let (count, wanted) = (found.len(), expected.len());
    require(found == expected, || {
        format!("of {count} {what}, where the twin has {wanted}, only the first {agreeing} agree")
    })
}

impl Seen {
    /// The renderer's last frame, which a fold must have packed.
    pub async fn read(renderer: &mut Renderer) -> Result<Self> {
        let counts = renderer.counts().expect("the frame has an atlas").await?;
        let (drawn, atlas, scene) = (renderer.last()?, renderer.last_atlas()?, &renderer.scene);
        let (gpu, readback) = (&scene.gpu, &renderer.readback);
        let fold = atlas.layout.packed.fold.as_ref().expect("a fold packed it");
        let pixel_ids = readback.texture(gpu, atlas.visible.pixels.pixel_ids.texture());
        let visible = readback.buffer(gpu, &atlas.visible.triangles.visible_triangles);
        let stored = readback.buffer::<UVec4>(gpu, &atlas.layout.boxes.stored_boxes);
        let ordered = readback.buffer::<OrderedBox>(gpu, &fold.ordered.ordered_boxes);

        let view = drawn.camera.view(&drawn.settings, &scene.model);
        let unpack =
            |stored: UVec4| if stored.z == 0 { UVec4::ZERO } else { (!stored.xy(), stored.zw()).into() };
        Ok(Self {
            plan: atlas.plan.clone(),
            bounding: renderer.last()?.recipe.atlas().map(|method| method.bounding),
            triangles: visibility::triangles(scene, view.view_projection.as_dmat4()),
            pixel_ids: pixel_ids.await?,
            visible: visible.await?.into_iter().take(counts.visible as usize).collect(),
            boxes: stored.await?.into_iter().take(counts.boxes as usize).map(unpack).collect(),
            order: ordered.await?.iter().take(counts.packed_boxes as usize).map(|each| each.index).collect(),
            blended_triangles: scene.draws.shape.blended_triangles,
        })
    }

    /// The triangle of an ID, and its layer.
    pub fn triangle(&self, id: u32) -> (&Triangle, u32) {
        let solid = self.triangles.len() as u32 - self.blended_triangles;
        let copy = (id - 1).saturating_sub(solid) / self.blended_triangles;
        let triangle = &self.triangles[(id - 1 - copy * self.blended_triangles) as usize];
        (triangle, copy + u32::from(triangle.blended))
    }

    fn pixel(&self, index: u32) -> UVec2 {
        UVec2::new(index % self.plan.size.x, index / self.plan.size.x % self.plan.size.y)
    }

    /// Needs [`Seen::visibility`] to have passed, as do all the stages after it.
    fn pixel_charts(&self) -> impl Iterator<Item = (UVec2, u32)> {
        let chart = |id| self.visible[self.visible.partition_point(|each| each.id < id)].chart;
        (0..)
            .zip(&self.pixel_ids)
            .filter(|(_, id)| **id != 0)
            .map(move |(index, &id)| (self.pixel(index), chart(id)))
    }

    pub fn visibility(&self) -> Verdict {
        let size = self.plan.size;
        let centers: Vec<_> =
            (0..size.element_product()).map(|index| self.pixel(index).as_dvec2() + 0.5).collect();
        let expected = visibility::nearest(&self.triangles, size, &centers);
        for ((center, expected), id) in centers.iter().zip(expected).zip(&self.pixel_ids) {
            // Rasterizers snap vertices to as few as 4 bits below a pixel, which moves edges that far.
            let nudged = |step: i32| center + (DVec2::new((step % 9).into(), (step / 9).into()) - 4.0) / 64.0;
            let nearby = || visibility::nearest(&self.triangles, size, &Vec::from_iter((0..81).map(nudged)));
            let at = center.as_uvec2();
            require(*id == expected || nearby().contains(id), || {
                format!("pixel {at} shows triangle {id}, not {expected}")
            })?;
        }
        let listed: Vec<_> = self.visible.iter().map(|each| each.id).collect();
        require_equal("listed triangles", &listed, &visibility::visible(&self.pixel_ids))
    }

    pub fn charts(&self) -> Verdict {
        let vertices = |visible: &VisibleTriangle| {
            let (triangle, layer) = self.triangle(visible.id);
            let welded = triangle.positions.map(|position| position.to_array().map(f32::to_bits));
            let names = if self.plan.weld { welded } else { triangle.indices.map(|index| [index; 3]) };
            names.map(|name| (triangle.instance, layer, name))
        };
        let expected = charts::charts(&self.visible.iter().map(vertices).collect::<Vec<_>>());
        require_equal(
            "triangles' charts",
            &self.visible.iter().map(|each| each.chart).collect::<Vec<_>>(),
            &expected,
        )
    }

    pub fn boxes(&self) -> Verdict {
        if let Some(Bounding::Pixels { cell }) = self.bounding {
            let found: Vec<_> = self.boxes.iter().copied().filter(|found| found.z > 0).collect();
            let expected = boxes::pixel_boxes(self.pixel_charts(), cell.unwrap_or(u32::MAX));
            return require_equal("boxes", &found, &expected);
        }
        let charts = self.visible.iter().map(|each| each.chart as usize + 1).max().unwrap_or(0);
        require(self.boxes.len() == charts, || {
            format!("there are {} boxes for {charts} charts", self.boxes.len())
        })?;
        let mut expected = vec![(DVec2::INFINITY, DVec2::NEG_INFINITY); charts];
        for visible in &self.visible {
            let own = boxes::triangle_box(self.triangle(visible.id).0.clip, self.plan.clip, self.plan.size);
            let (low, high) = &mut expected[visible.chart as usize];
            (*low, *high) = (low.min(own.xy()), high.max(own.zw()));
        }
        for (found, (low, high)) in self.boxes.iter().zip(expected) {
            // Snapped outward, with room for the GPU's single precision.
            let (below, above) = (low - found.xy().as_dvec2(), found.zw().as_dvec2() - high);
            let snapped = below.min(above).min_element() > -0.01 && below.max(above).max_element() < 1.01;
            require(snapped, || {
                format!("a box is {found}, not {} to {}", low.as_uvec2(), high.ceil().as_uvec2())
            })?;
        }
        self.pixel_charts().try_for_each(|(pixel, chart)| {
            let found = self.boxes[chart as usize];
            require((found.xy().cmple(pixel) & pixel.cmplt(found.zw())).all(), || {
                format!("pixel {pixel} lies outside its box")
            })
        })
    }

    pub fn order(&self) -> Verdict {
        let sizes: Vec<_> = self.boxes.iter().map(|found| found.zw() - found.xy()).collect();
        require_equal("ordered boxes", &self.order, &order::order(&sizes))
    }
}
