//! Stage 6 of a bake.

use std::collections::BTreeSet;

use glam::UVec2;
use wgpu::{CompareFunction, TextureFormat};

use super::baking::Baking;
use super::layout::Layout;
use crate::atlas::View;
use crate::error::Result;
use crate::gpu::{Pool, Raster, Recorder, Target, TextureShape};
use crate::shaders::atlas::view;
use crate::shaders::bake::{light_pieces, material_depth, shade_pieces};
use crate::shading::{material_bindings, user_shader};
use crate::trace::texels::TexelLight;

/// One submit shades this many texels, so that even 1,024 lights stay far from a GPU's watchdog.
const TEXELS_A_SUBMIT: u32 = 1 << 18;
/// A viewer's bilinear filter blurs the texels again, so textures are filtered over less than a texel.
const SHARPENED_FOOTPRINT: f32 = 0.7;
/// The light that glass is shaded before, as a texel. The tone curve makes `MIDDLING_BACKGROUND` of it.
const MIDDLING_BACKDROP: [u8; 4] = [91, 91, 91, 255];

/// Returns the texture's rows, in sRGB.
pub(super) async fn shade(baking: &Baking<'_>, layout: &Layout) -> Result<Vec<u8>> {
    let (scene, size, pieces) = (baking.setup.scene, layout.size, &layout.bindings);
    let (targets, pool) = (&mut Pool::default(), &mut Pool::default());
    let (color, depth, light) = &scene.gpu.submit(targets, |recorder| prepare(recorder, baking, layout));
    let materials = BTreeSet::from_iter(layout.placed.iter().map(|piece| piece.material as usize));
    let view = View {
        finest_footprint: SHARPENED_FOOTPRINT,
        ..baking.setup.camera.view(baking.setup.settings, &scene.model)
    };
    let rows = TEXELS_A_SUBMIT / size.x;
    for top in (0..size.y).step_by(rows as usize) {
        baking.report("Shading the texture", top as f32 / size.y as f32)?;
        scene.gpu.submit(pool, |recorder| {
            recorder.replacement = baking.setup.settings.shader.as_deref().and_then(user_shader::replacement);
            let illumination =
                baking.illumination(recorder, baking.setup).with_even_backdrop(&even_backdrop(recorder));
            let view = &view::Bindings { view: recorder.uniform("view", &view) };
            recorder.render("shade the bake", Target::kept(color), Target::kept(depth));
            recorder.render_pass().set_scissor_rect(0, top, size.x, rows.min(size.y - top));
            for &material in &materials {
                let inputs = shade_pieces::Inputs {
                    view,
                    geometry: &baking.setup.posed.geometry.bindings,
                    vertices: &scene.vertices,
                    pieces,
                    material: material_bindings(scene.materials.bindings(material), None),
                    lighting: illumination.bindings(),
                    texel_light: light.as_ref(),
                    is_object: baking.vantage.object.is_some(),
                };
                let own_texels = Raster { depth_test: Some(CompareFunction::Equal), ..Raster::default() };
                recorder
                    .draw(inputs.cover_material(), Some(inputs.shade_piece()), &own_texels)
                    .draw(0..3, 0..1);
            }
        });
        scene.gpu.finished().await?;
    }
    baking.readback.texture(&scene.gpu, color.texture()).await
}

fn even_backdrop(recorder: &mut Recorder) -> wgpu::TextureView {
    let backdrop = recorder.texture("even backdrop", TextureShape::color(UVec2::ONE));
    let texel = recorder.upload("backdrop's texel", &MIDDLING_BACKDROP);
    recorder.copy_to_texture(&texel, &backdrop);
    backdrop
}

/// Returns the empty texture, each texel's material as a depth, and its traced light.
fn prepare(
    recorder: &mut Recorder,
    baking: &Baking,
    layout: &Layout,
) -> (wgpu::TextureView, wgpu::TextureView, Option<TexelLight>) {
    let (size, pieces) = (layout.size, &layout.bindings);
    let color = recorder.texture("baked texture", TextureShape::color(size));
    let depth = recorder.texture("material depth", TextureShape::new(size, TextureFormat::Depth32Float));
    recorder.render("clear the bake", Target::cleared(&color), None);
    recorder.render("material depth", None, Target::cleared(&depth));
    recorder.fill(
        material_depth::Inputs { pieces }.write_material_depth(),
        &Raster { depth_write: true, ..Raster::default() },
    );
    let light = baking.traced.map(|atlas| {
        let traced_texels =
            recorder.texture("baked light", TextureShape::new(size, TextureFormat::Rgba32Uint));
        recorder.render("light the bake", Target::cleared(&traced_texels), Target::kept(&depth));
        let owned = Raster { depth_test: Some(CompareFunction::Less), ..Raster::default() };
        recorder.fill(light_pieces::Inputs { atlas: atlas.bindings(), pieces }.light_piece(), &owned);
        TexelLight { traced_texels }
    });
    (color, depth, light)
}
