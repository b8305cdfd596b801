//! What the user means by a bake, and the settings that it runs with.

use super::baked::Kind;
use crate::camera::{Camera, is_aimed, is_orthographic, starting_camera};
use crate::error::{Error, Result};
use crate::gpu_scene::GpuScene;
use crate::probe;
use crate::scene::{Projection, Scene, radius};
use crate::settings::{Auto, BakeFor, CameraChoice, Method, Settings};
use crate::warnings::{WarningKind, Warnings};

/// These say how a frame is laid out or drawn, and a bake has a layout of its own.
const OF_FRAMES: &str = "method packer holds filter scales weld clip pixel_boxes cell exact_fold sparse guided mip_bias reuse \
                         refresh tint_reused views baseline frozen_eye frozen_target effect focus samples";
/// In metres: a scene with a larger radius may be a place to stand in, even without walls.
const LEAST_PLACE: f32 = 3.0;
/// In radii of such a place: how far from its middle the file's camera may be, and still stand in it.
const FARTHEST_STANDPOINT: f32 = 1.5;

/// A value that equals its default may still have been given, and for these two that changes the bake.
#[derive(Clone)]
pub(crate) struct Request {
    pub settings: Settings,
    pub has_turn: bool,
    pub has_atlas: bool,
}

impl Request {
    /// Takes each value that differs from its default as given.
    pub fn new(settings: &Settings) -> Self {
        let defaults = Settings::default();
        Self {
            settings: settings.clone(),
            has_turn: settings.headbox_turn != defaults.headbox_turn,
            has_atlas: settings.atlas != defaults.atlas,
        }
    }

    pub fn kind(&self, scene: &GpuScene) -> Result<Kind> {
        let settings = &self.settings;
        Ok(match settings.bake_for {
            BakeFor::View => Kind::View,
            BakeFor::Room => Kind::Room,
            BakeFor::Object => Kind::Object,
            // A turn of 180° asks for everything, which for an object includes its back.
            BakeFor::Auto if self.has_turn && settings.headbox_turn < 180.0 => Kind::View,
            BakeFor::Auto if stands_in_scene(&scene.model, &scene.camera(settings)?, settings) => Kind::Room,
            BakeFor::Auto => Kind::Object,
        })
    }

    /// Warns of each setting that is left out.
    pub(super) fn settings_for(
        &self,
        kind: Kind,
        scene: &Scene,
        warnings: &mut Warnings,
    ) -> Result<Settings> {
        if kind != Kind::Object && is_orthographic(scene, &self.settings) {
            return Err(Error::new(
                "A room or a view is baked for a box of eyes, and an orthographic camera has none. Choose a field of view with fov, or bake_for=object.",
            ));
        }
        let (mut settings, defaults) = (self.settings.clone(), Settings::default());
        if settings.method == Method::Tight {
            settings.method = defaults.method;
        }
        let is_all_around = settings.headbox_turn == 180.0;
        let (of_the_box, reason) = match (kind, is_all_around) {
            (Kind::View, _) | (Kind::Room, true) => ("", ""),
            (Kind::Room, false) => ("headbox_turn", "a room is baked all around. Choose bake_for=view."),
            (Kind::Object, _) => (
                if is_all_around { "headbox" } else { "headbox headbox_turn" },
                "an object is baked from all sides. Choose bake_for=view or bake_for=room.",
            ),
        };
        for (names, reason) in
            [(OF_FRAMES, "it applies to live frames, and not to a bake. Leave it out."), (of_the_box, reason)]
        {
            for name in
                names.split_whitespace().filter(|name| self.settings.value(name) != defaults.value(name))
            {
                if settings.value(name) != defaults.value(name) {
                    warnings.push_kind(WarningKind::Ignored(name), format!("{name} is ignored: {reason}"));
                }
                settings.set(name, "")?;
            }
        }
        Ok(Settings {
            method: Method::Tight,
            bake_for: BakeFor::Auto,
            headbox: if settings.headbox == Auto::Given(0.0) { Auto::Auto } else { settings.headbox },
            headbox_turn: if kind == Kind::Room { 180.0 } else { settings.headbox_turn },
            // No box is made around this camera, but the rules would refuse key views for it.
            fov: settings.fov.or(is_orthographic(scene, &settings).then_some(60.0)),
            ..settings
        })
    }
}

/// Whether the camera is in a place, rather than before an object.
fn stands_in_scene(scene: &Scene, camera: &Camera, settings: &Settings) -> bool {
    let reach = match starting_camera(scene, settings) {
        _ if is_aimed(settings) => 1.0,
        CameraChoice::File(_) => FARTHEST_STANDPOINT,
        CameraChoice::Inside => return true,
        CameraChoice::Outside => return false,
    };
    let (size, distance) = (radius(&scene.bounds), camera.eye.distance(scene.bounds.center()));
    matches!(camera.projection, Projection::Perspective { .. })
        && (probe::is_indoors(scene, camera.eye) || (size > LEAST_PLACE && distance < reach * size))
}
