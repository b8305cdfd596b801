//! Packs the charts of the whole scene, once for each size of atlas.

use glam::{DVec2, UVec2, Vec3};
use rustc_hash::FxHashMap;

use crate::atlas::{BOX_CAPACITY, Packing, Placement};
use crate::gpu::{Count, Gpu, Pool};
use crate::gpu_scene::GpuScene;
use crate::layout::standalone::record_boxes;
use crate::settings::{Method, Settings};
use crate::shaders::packers::whole_screen::TOO_MANY_BOXES;

/// Boxes are measured in texels of this atlas, and the packer's rate takes them to a smaller one.
const LARGEST_ATLAS: u32 = 8192;

/// The charts of every draw, with one density in the world.
pub(super) struct SceneBoxes {
    /// Each draw's first box.
    firsts: Vec<u32>,
    count: u32,
    /// Empty if there are more than the packer takes.
    sizes: Vec<UVec2>,
}

/// Where those boxes lie in an atlas of one size.
#[derive(Clone)]
pub(super) struct StaticLayout {
    pub first_charts: wgpu::Buffer,
    pub count: wgpu::Buffer,
    pub packing: wgpu::Buffer,
    pub placements: wgpu::Buffer,
}

impl SceneBoxes {
    pub fn new(scene: &GpuScene, sides: &FxHashMap<u32, Vec<[Vec3; 2]>>) -> Self {
        let (mut firsts, mut count, mut sizes) = (Vec::new(), 0, Vec::new());
        for part in &scene.draws.parts {
            let charts = &sides[&part.primitive.indices.start];
            firsts.push(count);
            count += charts.len() as u32;
            if count <= BOX_CAPACITY {
                let transform = scene.model.instances[part.instance].transform.matrix3.as_dmat3();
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

    /// Queues the exact fold. The pool owns the result, and nothing of the work.
    pub fn pack(&self, gpu: &Gpu, atlas: u32) -> (Pool, StaticLayout) {
        let mut pool = Pool::default();
        let layout = gpu.submit(&mut pool, |recorder| StaticLayout {
            first_charts: recorder.upload("first charts", &self.firsts),
            count: recorder.upload("static count", &[Count::of(self.count)]),
            packing: recorder
                .upload("static packing", &[Packing { whole_screen: TOO_MANY_BOXES, ..Packing::default() }]),
            placements: recorder.buffer::<Placement>("static placements", self.sizes.len() as u32),
        });
        if !self.sizes.is_empty() {
            let rate = atlas as f32 / LARGEST_ATLAS as f32;
            let settings = Settings { method: Method::Tight, atlas, rate, ..Settings::default() };
            gpu.submit(&mut Pool::default(), |recorder| {
                let placed = record_boxes(recorder, &self.sizes, &settings).placed;
                recorder.encoder().copy_buffer_to_buffer(&placed.packing_out, 0, &layout.packing, 0, None);
                recorder.encoder().copy_buffer_to_buffer(
                    &placed.placements_out,
                    0,
                    &layout.placements,
                    0,
                    None,
                );
            });
        }
        (pool, layout)
    }
}
