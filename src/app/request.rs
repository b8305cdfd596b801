//! How the page wants a frame shown, and the same for its shaders.

use glam::{UVec2, Vec2};
use serde::Deserialize;

use super::records::Canvas;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Request {
    pub view: View,
    pub outlines: bool,
    /// If the boxes are shown moving: from 0, on the screen, to 2, packed.
    pub progress: Option<f32>,
    /// In the view of links: the share of the triangles that are linked.
    pub linked: f32,
    /// Which candidate scale they move to, in place of the winner.
    pub candidate: Option<u32>,
    /// The canvas that is pointed at, and where, in fractions of it.
    pub pointer: Option<(PaneName, Vec2)>,
    /// Where the compared picture starts, and the magnifier's middle, in fractions of the frame.
    pub wipe: f32,
    pub lens: Option<Vec2>,
    /// Of several views, the one that is shown alone.
    pub single_view: Option<u32>,
    /// The size of the atlas's canvas.
    pub atlas_size: UVec2,
}

/// Numbered as in `shaders/app/canvas.wesl`.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum View {
    #[default]
    Shaded,
    Triangles,
    Charts,
    Texels,
    Error,
    Links,
    Folds,
    Eyes,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum PaneName {
    Frame = 1,
    Atlas = 2,
}

impl Canvas {
    /// For a canvas of this size in pixels, and this width in CSS pixels.
    pub fn new(request: &Request, size: UVec2, css_width: f32) -> Self {
        Self {
            size: size.as_vec2(),
            line: size.x as f32 / css_width,
            wipe: f32::MAX,
            progress: request.progress.unwrap_or(0.0),
            view: request.view as u32,
            outlines: request.outlines.into(),
            pointed_pane: request.pointer.map_or(0, |(pane, _)| pane as u32),
            ..Self::default()
        }
    }
}
