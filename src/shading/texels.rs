//! Stage 6: decides which triangle each texel shows, lists the texels by material, and shades them.

use glam::{UVec2, UVec4};
use wgpu::TextureFormat;

use super::color_image;
use crate::atlas::{BAND_LAUNCH, Count, Plan, RASTER_LAUNCH, scan};
use crate::gpu::{Image, Raster, Recorder, Step, Target, Work};
use crate::stage::{Batch, Stage};

/// Leaves the atlas in `atlas_color`. Only the materials in `batches` can have texels.
pub(crate) fn record(recorder: &mut Recorder, plan: &Plan, stage: &Stage, batches: &[Batch]) {
    recorder.step(Step::Shade);
    clear(recorder, plan);
    if !plan.sparse {
        rasterize(recorder, plan);
    }
    let mut materials: Vec<_> = batches.iter().map(|batch| batch.material).collect();
    materials.dedup();
    for band in 0..plan.bands() {
        let [runs, texels, tiles] =
            [0, 1, 2].map(|kind| Work::Indirect("launches", BAND_LAUNCH + 3 * band + kind));
        recorder.uniform("band_top", &(band * plan.band_rows()));
        recorder.zeroed::<u32>("texel_claims", plan.atlas * plan.band_rows());
        recorder.zeroed::<UVec2>("bin_counts", stage.materials.len() as u32);
        recorder.compute(&plan.shader("shading/claim"), "claim_texels", runs);
        recorder.compute(&plan.shader("shading/assign"), "assign_texels", texels);
        list_by_material(recorder, plan, stage.materials.len() as u32, tiles);
        for &material in &materials {
            let shader = stage.materials.bind(recorder, material, plan.shader("shading/shade"));
            recorder.compute(&shader, "shade_texels", Work::Indirect("bin_launches", material as u32));
        }
    }
}

fn clear(recorder: &mut Recorder, plan: &Plan) {
    let size = UVec2::splat(plan.atlas);
    let guides = Image::new(if plan.guided { size } else { UVec2::ONE }, TextureFormat::R32Uint);
    recorder.texture("texel_guides", guides);
    recorder.alias("texel_guides_out", "texel_guides");
    let ids = Image::new(size, TextureFormat::R32Uint);
    for (name, writable, image) in
        [("atlas_color", "atlas_out", color_image(size)), ("texel_ids", "texel_ids_out", ids)]
    {
        let view = recorder.texture(name, image);
        recorder.alias(writable, name);
        recorder.render(name, Target::cleared(view), None);
    }
}

fn rasterize(recorder: &mut Recorder, plan: &Plan) {
    let depth =
        recorder.texture("texel_depths", Image::new(UVec2::splat(plan.atlas), TextureFormat::Depth32Float));
    let launches = recorder.resources.buffer("launches");
    recorder.render("atlas IDs", Target::kept(recorder.resources.view("texel_ids")), Target::cleared(depth));
    let raster = Raster {
        vertex: "atlas_vertex",
        fragment: Some("atlas_fragment"),
        depth_test: Some(wgpu::CompareFunction::GreaterEqual),
        depth_write: true,
        ..Raster::default()
    };
    recorder
        .draw(&plan.shader("shading/raster"), &raster)
        .draw_indirect(&launches, u64::from(RASTER_LAUNCH) * 16);
}

fn list_by_material(recorder: &mut Recorder, plan: &Plan, materials: u32, tiles: Work) {
    recorder.buffer::<u32>("texel_list", 2 * materials.max(1) + plan.atlas * plan.band_rows());
    recorder.buffer::<UVec4>("bin_launches", materials);
    let shader = plan.shader("shading/bins");
    recorder.compute(&shader, "count_texels", tiles);
    scan(recorder, "bin_counts", Count::ShadedTexels);
    recorder.compute(&shader, "launch_bins", Work::List(materials));
    recorder.compute(&shader, "list_texels", tiles);
}
