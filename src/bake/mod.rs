//! Bakes a room, an object or one view into triangles and textures that any glTF viewer draws. `docs/bake.md` explains it.

mod baked;
mod baking;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) mod file;
mod flat;
mod layout;
mod light;
mod pieces;
mod records;
mod request;
mod shading;
mod sky;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod vantage;
mod visibility;

use glam::{Mat3, Quat};
use serde::Serialize;

use crate::camera::aspect;
use crate::error::{Error, Result};
use crate::gpu::Readback;
use crate::gpu_scene::Setup;
use crate::headbox::FULL_SCALE;
use crate::render::Renderer;
use crate::scene::{Vertex, radius};
use crate::shading::user_shader;
use crate::warnings::{WarningKind, Warnings};
pub(crate) use baked::Baked;
use baked::{AlphaMode, Eyes, Kind, Part, Sheet};
use baking::{Baking, Progress};
use layout::Layout;
use pieces::{Piece, Splitter};
pub(crate) use request::Request;
use vantage::Vantage;

/// As a share of a cell's side.
const LONGEST_EDGE: f32 = 0.19;
/// A cut-out's outline is only as sharp as its texels. So where cut-outs take fewer than these, they get up to twice the rate.
const CUT_OUT_TEXELS: f32 = 1e6;
/// Of 255: alpha this near to either end cannot be told from it.
const ALPHA_TOLERANCE: u8 = 2;
/// Unless the user has chosen the atlas, only a scale below this is worth a warning.
const USABLE_SCALE: f64 = 0.5;

/// What the command prints, and the page shows.
#[derive(Debug, Serialize)]
pub(crate) struct Report {
    pub bake_for: Kind,
    pub texels_a_degree: f32,
    #[serde(flatten)]
    pub warnings: Warnings,
}

/// `renderer` is one of the scene that no frame is shown from. It is left with the traced light, if there is any.
pub(crate) async fn bake(
    renderer: &mut Renderer,
    request: &Request,
    progress: Progress<'_>,
) -> Result<(Baked, Report)> {
    let scene = &*renderer.scene.clone();
    let (kind, mut warnings) = (request.kind(scene)?, scene.warnings.clone());
    let settings = &renderer.effective(&request.settings_for(kind, &scene.model, &mut warnings)?);
    settings.warn(&mut warnings);
    if let Some(source) = &settings.shader {
        user_shader::check(&scene.gpu, source).await?;
    }
    let setup = &Setup::new(scene, settings, None)?;
    let vantage = &Vantage::new(kind, &scene.model, settings, &setup.camera);
    let unlit =
        Baking { setup, vantage, traced: None, metered: None, readback: Readback::default(), progress };

    // This comes first, so that a bake that cannot be made is refused before its light is traced.
    let pieces = find_pieces(&unlit).await?;
    if settings.is_traced() {
        light::gather(&unlit, renderer, &mut warnings).await?;
    }
    let frame = renderer.last().ok().map(|drawn| &drawn.frame);
    let traced = frame.and_then(|frame| frame.atlas.as_ref());
    let baking = &Baking { traced, metered: frame.and_then(|frame| frame.metered.as_ref()), ..unlit };
    let (sheets, scale) = bake_surfaces(baking, pieces).await?;
    if f64::from(scale / settings.rate) < if request.has_atlas { FULL_SCALE } else { USABLE_SCALE } {
        warnings.push_kind(WarningKind::LoweredScale, format!(
            "The bake does not fit an atlas of {} at this size and rate, so the scale is lowered to {:.2}. Use a larger atlas, or a smaller size.",
            settings.atlas,
            scale / settings.rate
        ));
    }
    let baked = assemble(baking, sheets, vantage.pixel_angle / scale).await?;
    // An object's texels have one size, and are seen from the file's camera.
    let nearness =
        vantage.object.map_or(1.0, |own| own.orbit.distance() / baked.eye.distance(own.orbit.center));
    let texels_a_degree = 1.0_f32.to_radians() / (baked.texel_angle * nearness);
    Ok((baked, Report { bake_for: kind, texels_a_degree, warnings }))
}

/// Adds the sky, the camera, and where the eye may go.
async fn assemble(baking: &Baking<'_>, mut sheets: Vec<Sheet>, texel_angle: f32) -> Result<Baked> {
    let (Setup { scene, settings, .. }, Vantage { kind, camera, extent, object, .. }) =
        (baking.setup, baking.vantage);
    let corners = sheets.iter().flat_map(|sheet| &sheet.parts).flat_map(|part| &part.corners);
    let farthest = corners.map(|(position, _)| position.distance(camera.eye)).fold(0.0, f32::max);
    let sky = sky::sheet(baking, farthest).await?;
    let background = sky::mean_color(&sky);
    let eyes = match object {
        Some(vantage::Object { orbit, has_ground, .. }) => Eyes::Orbit {
            center: orbit.center,
            radius: orbit.radius,
            distance: orbit.distance(),
            has_ground: *has_ground,
        },
        None => {
            sheets.push(sky);
            Eyes::Box { side: *extent, turn: settings.headbox_turn }
        }
    };
    let [right, up, forward] = camera.axes();
    Ok(Baked {
        kind: *kind,
        sheets,
        origin: scene.model.origin,
        eye: camera.eye,
        rotation: Quat::from_mat3(&Mat3::from_cols(right, up, -forward)).normalize(),
        fov: 2.0 * camera.spread().atan(),
        aspect: aspect(settings.frame_size()),
        // As far out as it can be, since most viewers have only 24 bits of depth.
        near: extent / if object.is_some() { 50.0 } else { 10.0 },
        eyes,
        texel_angle,
        background,
        copyright: scene.model.copyright.clone(),
    })
}

async fn find_pieces(baking: &Baking<'_>) -> Result<Vec<Piece>> {
    let Baking { setup: Setup { scene, posed, camera, .. }, vantage, .. } = *baking;
    baking.report("Splitting large triangles", 0.0)?;
    let views = vantage.headbox.key_views(camera, &scene.model);
    let vertices = baking.readback.buffer::<Vertex>(&scene.gpu, &scene.vertices.scene_vertices).await?;
    let frusta = &Vec::from_iter(views.iter().map(|view| view.drawn.view_projection));
    let splitter = Splitter {
        eyes: &vantage.eyes,
        frusta,
        extent: vantage.extent,
        object: vantage.object,
        longest_edge: LONGEST_EDGE * flat::cell_angle(vantage),
    };
    let pieces = visibility::visible(baking, &views, splitter.split_scene(scene, posed, &vertices)?).await?;
    if pieces.is_empty() { Err(nothing_to_bake(baking)) } else { Ok(pieces) }
}

/// Returns a texture for what is opaque and one for what needs alpha, where there is any, and their least texels a pixel.
async fn bake_surfaces(baking: &Baking<'_>, pieces: Vec<Piece>) -> Result<(Vec<Sheet>, f32)> {
    let is_opaque = |piece: &Piece| piece.alpha_mode == AlphaMode::Opaque;
    let (mut opaque, mut with_alpha): (Vec<_>, Vec<_>) = pieces.into_iter().partition(is_opaque);
    let (mut sheets, mut scale) = (Vec::new(), baking.setup.settings.rate);
    if !with_alpha.is_empty() {
        let solid: Vec<_>;
        (solid, with_alpha) = by_shaded_alpha(baking, with_alpha).await?.into_iter().partition(is_opaque);
        opaque.extend(solid);
    }
    // Viewers do not sort the triangles of one mesh, and from all over the box this order is about right.
    let distance = |piece: &Piece| piece.center().distance_squared(baking.setup.camera.eye);
    with_alpha.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
    for (name, pieces) in [("surfaces", opaque), ("surfaces with alpha", with_alpha)] {
        if !pieces.is_empty() {
            let is_cut_out = pieces.iter().any(|piece| piece.alpha_mode == AlphaMode::Mask);
            let spare =
                if is_cut_out { CUT_OUT_TEXELS / layout::likely_texels(baking, &pieces) } else { 0.0 };
            let layout =
                layout::lay_out(baking, pieces, scale.max(spare.sqrt().min(2.0 * scale).min(2.0))).await?;
            sheets.push(sheet(name, &layout, shading::shade(baking, &layout).await?));
            scale = scale.min(layout.scale);
        }
    }
    if sheets.is_empty() {
        return Err(nothing_to_bake(baking));
    }
    Ok((sheets, scale))
}

fn nothing_to_bake(baking: &Baking) -> Error {
    // Below this, the corners of the box round to its middle.
    let (side, least) = (baking.vantage.extent, f32::EPSILON * radius(&baking.setup.scene.model.bounds));
    Error::new(if baking.vantage.object.is_some() {
        "The model has no surface that can be seen, so there is nothing to bake. Choose another model, scene or time.".into()
    } else if side < least {
        format!(
            "A headbox of {side:e} is too small to bake a scene of this size from. Use one of at least {least:.1e}, or headbox=auto."
        )
    } else {
        "Nothing can be seen from this box, so there is nothing to bake. Turn the camera toward the scene, or use camera=auto.".into()
    })
}

/// Much of a material with alpha is wholly opaque or wholly clear. A trial shading finds those pieces, which are then
/// marked as opaque or left out.
async fn by_shaded_alpha(baking: &Baking<'_>, pieces: Vec<Piece>) -> Result<Vec<Piece>> {
    let layout = layout::lay_out(baking, pieces, baking.setup.settings.rate).await?;
    let rgba = shading::shade(baking, &layout).await?;
    let owners = baking
        .readback
        .texture::<u32>(&baking.setup.scene.gpu, layout.bindings.piece_owners.texture())
        .await?;
    let mut ranges = vec![None::<(u8, u8)>; layout.pieces.len()];
    for (owner, texel) in owners.into_iter().zip(rgba.chunks_exact(4)).filter(|(owner, _)| *owner != 0) {
        let (least, most) = ranges[owner as usize - 1].get_or_insert((texel[3], texel[3]));
        (*least, *most) = (texel[3].min(*least), texel[3].max(*most));
    }
    let judged = |(piece, range): (&Piece, Option<(u8, u8)>)| match range {
        Some((_, most)) if most <= ALPHA_TOLERANCE => None,
        Some((least, _)) if least >= u8::MAX - ALPHA_TOLERANCE => {
            Some(Piece { alpha_mode: AlphaMode::Opaque, ..*piece })
        }
        _ => Some(*piece),
    };
    Ok(layout.pieces.iter().zip(ranges).filter_map(judged).collect())
}

fn sheet(name: &str, layout: &Layout, rgba: Vec<u8>) -> Sheet {
    let mut parts = Vec::<Part>::new();
    for (piece, placed) in layout.pieces.iter().zip(&layout.placed) {
        // Blended pieces must stay in one order.
        let (alpha_mode, is_back) = (piece.alpha_mode, piece.is_back && piece.alpha_mode != AlphaMode::Blend);
        let known = parts.iter().position(|part| (part.alpha_mode, part.is_back) == (alpha_mode, is_back));
        let index = known.unwrap_or_else(|| {
            parts.push(Part { alpha_mode, is_back, corners: Vec::new() });
            parts.len() - 1
        });
        let texels = [placed.first_texel, placed.second_texel, placed.third_texel];
        parts[index].corners.extend(piece.positions.into_iter().zip(texels));
    }
    Sheet { name: name.into(), width: layout.size.x, height: layout.size.y, rgba, parts }
}
