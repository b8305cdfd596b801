//! Bakes what can be seen from a headbox into triangles and textures that any glTF viewer draws. `docs/bake.md` explains it.

mod baked;
mod baking;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) mod glb;
mod layout;
mod pieces;
mod records;
mod shading;
mod sky;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod visibility;

use glam::{Mat3, Quat, Vec3};
use serde::Serialize;

use crate::camera::{aspect, is_orthographic};
use crate::error::{Error, Result};
use crate::gpu::Readback;
use crate::gpu_scene::Setup;
use crate::headbox::{FULL_SCALE, Headbox};
use crate::render::Renderer;
use crate::scene::Vertex;
use crate::scene::radius;
use crate::settings::{Auto, Effective, Method, PackerChoice, Settings};
use crate::shading::user_shader;
use crate::warnings::{WarningKind, Warnings};
pub(crate) use baked::Baked;
use baked::{AlphaMode, Part, Sheet};
use baking::{Baking, Progress};
use layout::Layout;
use pieces::{Piece, Splitter};

/// Traced light changes slowly across a surface, so it is gathered at this share of the texture's rate.
const LIGHT_RATE: f32 = 0.5;
/// As a share of a cell's side.
const LONGEST_EDGE: f32 = 0.6;
/// Of 255: alpha this near to either end cannot be told from it.
const ALPHA_TOLERANCE: u8 = 2;

/// What the command prints, and the page shows.
#[derive(Debug, Serialize)]
pub(crate) struct Report {
    pub triangles: usize,
    pub texels_a_degree: f32,
    #[serde(flatten)]
    pub warnings: Warnings,
}

/// `renderer` is one of the scene that no frame is shown from. With traced light it gathers that light.
pub(crate) async fn bake(
    mut renderer: Renderer,
    asked: &Settings,
    progress: Progress<'_>,
) -> Result<(Baked, Report)> {
    let scene = &*renderer.scene.clone();
    let asked = &for_baking(asked);
    if is_orthographic(&scene.model, asked) {
        return Err(Error::new(
            "A bake is made for a box of eyes, and an orthographic camera has none. Choose a field of view with fov.",
        ));
    }
    let settings = &renderer.effective(asked);
    if let Some(source) = &settings.shader {
        user_shader::check(&scene.gpu, source).await?;
    }
    let camera = &scene.camera(settings)?;
    let headbox = &Headbox::new(settings, &scene.model, camera, false);
    if settings.is_traced() {
        settle(&mut renderer, settings, progress).await?;
    }
    let traced = renderer.last().ok().map(|drawn| &drawn.frame);
    let baking = &Baking {
        setup: &Setup::new(scene, settings, None)?,
        headbox,
        eyes: &Vec::from_iter(headbox.key_eyes(Vec3::ZERO).iter().map(|offset| camera.eye + offset)),
        traced: traced.and_then(|frame| frame.atlas.as_ref()),
        metered: traced.and_then(|frame| frame.metered.as_ref()),
        readback: Readback::default(),
        progress,
    };

    let (mut sheets, scale) = bake_surfaces(baking, find_pieces(baking).await?).await?;
    let positions = || {
        sheets
            .iter()
            .flat_map(|sheet| &sheet.parts)
            .flat_map(|part| &part.corners)
            .map(|(position, _)| position)
    };
    let farthest = positions().map(|position| position.distance(camera.eye)).fold(0.0, f32::max);
    let mut report = Report {
        triangles: positions().count() / 3,
        texels_a_degree: scale * 1.0_f32.to_radians() / baking.pixel_angle(),
        warnings: scene.warnings.clone(),
    };
    settings.warn(&mut report.warnings);
    if f64::from(scale / settings.rate) < FULL_SCALE {
        report.warnings.push_kind(WarningKind::LoweredScale, format!(
            "The bake does not fit an atlas of {} at this rate, so the scale is lowered to {:.2}. Use a larger atlas, or a smaller headbox or headbox_turn.",
            settings.atlas,
            scale / settings.rate
        ));
    }
    sheets.push(sky::sheet(baking, farthest).await?);
    let [right, up, forward] = camera.axes();
    let baked = Baked {
        sheets,
        origin: scene.model.origin,
        eye: camera.eye,
        rotation: Quat::from_mat3(&Mat3::from_cols(right, up, -forward)).normalize(),
        fov: 2.0 * camera.spread().atan(),
        aspect: aspect(settings.frame_size()),
        // As far out as it can be, since most viewers have only 24 bits of depth.
        near: headbox.side / 10.0,
        side: headbox.side,
        turn: settings.headbox_turn,
        copyright: scene.model.copyright.clone(),
    };
    Ok((baked, report))
}

/// A bake has a layout of its own, so it takes none of the settings that say how a frame is laid out or drawn.
fn for_baking(asked: &Settings) -> Settings {
    let defaults = Settings::default();
    Settings {
        method: Method::Tight,
        packer: PackerChoice::Auto,
        holds: defaults.holds,
        headbox: if asked.headbox == Auto::Given(0.0) { Auto::Auto } else { asked.headbox },
        views: defaults.views,
        baseline: defaults.baseline,
        samples: defaults.samples,
        frozen_eye: None,
        frozen_target: None,
        ..asked.clone()
    }
}

async fn settle(renderer: &mut Renderer, settings: &Effective, progress: Progress<'_>) -> Result<()> {
    let light = &settings.for_baked_light((LIGHT_RATE * settings.rate).max(0.0625));
    loop {
        renderer.shade_atlas(light)?;
        renderer.scene.gpu.finished().await?;
        progress("Tracing the light", renderer.settled())?;
        if renderer.settled() == 1.0 {
            return Ok(());
        }
    }
}

async fn find_pieces(baking: &Baking<'_>) -> Result<Vec<Piece>> {
    let Baking { setup: Setup { scene, posed, camera, .. }, headbox, eyes, .. } = *baking;
    baking.report("Splitting large triangles", 0.0)?;
    let views = headbox.key_views(camera, &scene.model);
    let vertices = baking.readback.buffer::<Vertex>(&scene.gpu, &scene.vertices.scene_vertices).await?;
    let frusta = &Vec::from_iter(views.iter().map(|view| view.drawn.view_projection));
    let splitter = Splitter {
        eyes,
        frusta,
        side: headbox.side,
        longest_edge: LONGEST_EDGE * layout::cell_angle(baking),
    };
    visibility::visible(baking, &views, splitter.split_scene(scene, posed, &vertices)?).await
}

/// Returns a texture for what is opaque and one for what needs alpha, where there is any, and their texels a pixel.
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
            let layout = layout::lay_out(baking, pieces, scale).await?;
            sheets.push(sheet(name, &layout, shading::shade(baking, &layout).await?));
            scale = layout.scale;
        }
    }
    if sheets.is_empty() {
        return Err(nothing_to_bake(baking));
    }
    Ok((sheets, scale))
}

fn nothing_to_bake(baking: &Baking) -> Error {
    // Below this, the corners of the box round to its middle.
    let (side, least) = (baking.headbox.side, f32::EPSILON * radius(&baking.setup.scene.model.bounds));
    Error::new(if side < least {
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
    let part = |alpha_mode: AlphaMode| {
        let own =
            layout.pieces.iter().zip(&layout.placed).filter(|(piece, _)| piece.alpha_mode == alpha_mode);
        let corners = own.flat_map(|(piece, placed)| {
            piece.positions.into_iter().zip([placed.first_texel, placed.second_texel, placed.third_texel])
        });
        Some(Part { alpha_mode, corners: corners.collect() }).filter(|part| !part.corners.is_empty())
    };
    let parts = [AlphaMode::Opaque, AlphaMode::Mask, AlphaMode::Blend].into_iter().filter_map(part).collect();
    Sheet { name: name.into(), width: layout.size.x, height: layout.size.y, rgba, parts }
}
