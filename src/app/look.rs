//! How the page wants a frame shown, and the same for its shaders.

use glam::{UVec2, Vec2, Vec4};
use serde::Deserialize;

use crate::atlas::Plan;
use crate::gpu::{Raster, Shader, shared_struct};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Request {
    pub view: View,
    pub outlines: bool,
    /// If the boxes are shown in flight: from 0, on the screen, to 2, packed.
    pub progress: Option<f32>,
    /// Which candidate scale they fly to, in place of the winner.
    pub candidate: Option<u32>,
    /// The canvas that is pointed at, and where, in fractions of it.
    pub pointer: Option<(PaneName, Vec2)>,
    /// Where the compared picture starts, and the magnifier's middle, in fractions of the frame.
    pub wipe: f32,
    pub lens: Option<Vec2>,
    /// The side of the atlas's canvas.
    pub atlas_side: u32,
}

/// Numbered as in `shaders/app/look.wgsl`.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum View {
    Shaded,
    Triangles,
    Charts,
    Texels,
    Error,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum PaneName {
    Frame = 1,
    Atlas = 2,
}

pub(super) const FRUSTUM_EDGES: usize = 12;

shared_struct! {
    /// Lengths are in the canvas's pixels.
    struct Look {
        /// Both ends of each.
        edges: [Vec4; FRUSTUM_EDGES],
        /// The magnifier's middle, radius and power.
        lens: Vec4,
        canvas: Vec2,
        /// In pixels of the frame or texels of the atlas.
        pointer: Vec2,
        /// The texel at the canvas's corner, and the width of a texel.
        sheet_corner: Vec2,
        sheet_zoom: f32,
        /// The width of a CSS pixel.
        line: f32,
        wipe: f32,
        progress: f32,
        candidate: u32,
        edge_count: u32,
        view: u32,
        outlines: u32,
        pointed_pane: u32,
        padding: u32,
    }
}

impl Look {
    /// For a canvas of this size in pixels, and this width in CSS pixels.
    pub fn new(request: &Request, canvas: UVec2, css_width: f32) -> Self {
        Self {
            canvas: canvas.as_vec2(),
            line: canvas.x as f32 / css_width,
            wipe: f32::MAX,
            progress: request.progress.unwrap_or(0.0),
            candidate: request.candidate.unwrap_or(u32::MAX),
            view: request.view as u32,
            outlines: request.outlines.into(),
            pointed_pane: request.pointer.map_or(0, |(pane, _)| pane as u32),
            ..Self::default()
        }
    }
}

/// One of the page's modules that reads a frame's atlas buffers.
pub(super) fn atlas_shader(plan: &Plan, module: &'static str) -> Shader {
    let flat = plan.rival.is_some_and(|rival| rival.is_flat());
    let shader = if flat { plan.shader(module).with("app/flat_lookup") } else { plan.shader(module) };
    (shader.declare::<Look>())
        .declare::<super::survey::Picked>()
        .declare::<super::replay::FlightExtent>()
        .declare::<super::roam::Roam>()
}

/// Draws over what is there, with premultiplied colours.
pub(super) fn overlay(vertex: &'static str, fragment: &'static str) -> Raster {
    let topology = wgpu::PrimitiveTopology::TriangleStrip;
    Raster {
        vertex,
        fragment: Some(fragment),
        primitive: wgpu::PrimitiveState { topology, ..Default::default() },
        blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        ..Raster::default()
    }
}
