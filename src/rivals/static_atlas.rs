//! Packs the charts of the whole scene, once for each size of atlas.

use glam::{DVec2, UVec2, Vec3};
use rustc_hash::FxHashMap;

use crate::atlas::standalone::record_boxes;
use crate::atlas::{BOX_CAPACITY, Placement, Tally};
use crate::gpu::{Gpu, Recorder, Resources};
use crate::settings::{Method, Settings};
use crate::stage::Stage;

/// Boxes are measured in texels of this atlas, and the packer's rate takes them to a smaller one.
const LARGEST_ATLAS: u32 = 8192;

/// The charts of every draw, with one density in the world.
pub(super) struct SceneBoxes {
    /// Each draw's first box.
    pub firsts: Vec<u32>,
    count: u32,
    /// Empty if there are more than the packer takes.
    sizes: Vec<UVec2>,
}

impl SceneBoxes {
    pub fn new(stage: &Stage, sides: &FxHashMap<u32, Vec<[Vec3; 2]>>) -> Self {
        let (mut firsts, mut count, mut sizes) = (Vec::new(), 0, Vec::new());
        for part in &stage.draws.parts {
            let charts = &sides[&part.primitive.indices.start];
            firsts.push(count);
            count += charts.len() as u32;
            if count <= BOX_CAPACITY {
                let transform = stage.scene.instances[part.instance].transform.matrix3.as_dmat3();
                let length = |side: Vec3| (transform * side.as_dvec3()).length();
                sizes.extend(charts.iter().map(|sides| DVec2::from(sides.map(length))));
            }
        }
        // No layout can beat this density, so the packer only has to search below it.
        let area: f64 = sizes.iter().map(|size| size.element_product()).sum();
        let longest = sizes.iter().map(|size| size.max_element()).fold(f64::MIN_POSITIVE, f64::max);
        let texels = |size: &DVec2| (*size / area.sqrt().max(longest) * f64::from(LARGEST_ATLAS)).ceil();
        let sizes = sizes.iter().filter(|_| count <= BOX_CAPACITY);
        Self { firsts, count, sizes: sizes.map(|size| texels(size).as_uvec2().max(UVec2::ONE)).collect() }
    }

    /// Queues the exact fold, which leaves `static_placements` and `static_tally` on the GPU.
    pub fn pack(&self, gpu: &Gpu, atlas: u32) -> Resources {
        let mut layout = Resources::default();
        let mut recorder = Recorder::new(gpu, &mut layout);
        let placements = recorder.buffer::<Placement>("static_placements", self.sizes.len() as u32);
        recorder.upload("static_tally", &[Tally { charts: self.count, whole_screen: 1, ..Tally::default() }]);
        if !self.sizes.is_empty() {
            let rate = atlas as f32 / LARGEST_ATLAS as f32;
            let settings = Settings { method: Method::Tight, atlas, rate, ..Settings::default() };
            let packed = record_boxes(gpu, &self.sizes, &settings);
            for (name, kept) in
                [("box_placements", placements), ("tally", recorder.resources.buffer("static_tally"))]
            {
                recorder.encoder().copy_buffer_to_buffer(&packed.buffer(name), 0, &kept, 0, None);
            }
            recorder.submit();
        }
        layout
    }
}
