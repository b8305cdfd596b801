//! What the user has done to the canvases since the last frame.

use std::collections::BTreeMap;

use glam::{Vec2, Vec4};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::Viewer;
use crate::app::gestures::Motion;
use crate::app::json::{parse_settings, to_json};
use crate::app::panes::Panes;
use crate::app::steering::steer;
use crate::error::Result;

/// Points are in fractions of their canvas.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Input {
    /// The settings that have changed.
    camera: Option<BTreeMap<&'static str, String>>,
    frame_pointer: Option<Vec2>,
    atlas_pointer: Option<Vec2>,
    click: Option<Vec2>,
    held: bool,
    /// The corner and the width of what the atlas's canvas shows, and how far it is zoomed in.
    atlas_window: Vec4,
}

#[wasm_bindgen]
impl Viewer {
    /// Held keys act for `seconds`. In `flying` mode a drag turns the head, and zooming goes forward.
    pub fn input(&self, panes: &mut Panes, settings: &str, seconds: f32, flying: bool) -> Result<String> {
        let (mut frame, mut atlas) = (panes.frame.borrow_mut(), panes.atlas.borrow_mut());
        let (frame_size, atlas_size) = (frame.size(), atlas.size());

        let Motion { drag, look, pan, zoom, .. } = atlas.gestures.take(seconds);
        let anchor = atlas.gestures.anchor.unwrap_or(atlas_size / 2.0);
        let texels = self.renderer.last_atlas().map_or(2048, |atlas| atlas.plan.atlas);
        let window = panes.atlas_window.moved(drag + look + pan, zoom * 1.5, anchor, atlas_size, texels);
        panes.atlas_window = window;

        let mut motion = frame.gestures.take(seconds);
        if flying {
            motion.look += std::mem::take(&mut motion.drag);
            motion.fly.z += std::mem::take(&mut motion.zoom);
        }
        let moved = (motion != Motion::default()).then(|| self.steered(settings, &motion, frame_size.y));
        Ok(to_json(&Input {
            camera: moved.transpose()?,
            frame_pointer: frame.gestures.pointer.map(|at| at / frame_size),
            atlas_pointer: atlas.gestures.pointer.map(|at| at / atlas_size),
            click: frame.gestures.click.take().map(|at| at / frame_size),
            held: frame.gestures.has_keys_down() || atlas.gestures.has_keys_down(),
            atlas_window: window.corner.extend(window.side).extend(window.widest / window.side),
        }))
    }

    /// The camera's settings after a drag to the right and down, in heights of the frame, and a zoom.
    pub fn nudged(&self, settings: &str, right: f32, down: f32, zoom: f32) -> Result<String> {
        let motion = Motion { drag: Vec2::new(right, down), zoom, ..Motion::default() };
        Ok(to_json(&self.steered(settings, &motion, 1.0)?))
    }
}

impl Viewer {
    fn steered(
        &self,
        settings: &str,
        motion: &Motion,
        height: f32,
    ) -> Result<BTreeMap<&'static str, String>> {
        let (scene, settings) = (&self.renderer.scene, parse_settings(settings)?);
        Ok(steer(&scene.model, &settings, &scene.camera(&settings)?, motion, height).into_iter().collect())
    }
}
