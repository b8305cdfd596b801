//! Where the frame is seen from.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, UVec2, Vec3, Vec4};

use crate::atlas::View;
use crate::error::{Error, Result};
use crate::scene::{Bounds, Projection, Scene, SceneCamera};
use crate::settings::Settings;

const DEFAULT_FOV: f32 = 60.0;

/// A view in the scene's own coordinates: add `Scene::origin` to get the file's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    pub up: Vec3,
    pub projection: Projection,
}

impl Camera {
    /// The file's camera, else one that frames the scene, with what `settings` say on top.
    pub fn new(scene: &Scene, cameras: &[SceneCamera], settings: &Settings) -> Result<Self> {
        let chosen = cameras.get(settings.camera.unwrap_or(0));
        if let (Some(index), None) = (settings.camera, chosen) {
            return Err(Error::new(format!(
                "The scene has no camera {index}: it has {}, counted from 0. Choose another, or leave camera out.",
                cameras.len()
            )));
        }
        let fov = settings.fov.unwrap_or(DEFAULT_FOV).to_radians();
        let mut camera = match chosen {
            Some(chosen) => Self::from_file(chosen, &scene.bounds),
            None => Self::framing(&scene.bounds, fov, settings.frame_size().as_vec2()),
        };
        if settings.fov.is_some() || (settings.eye.is_some() && settings.camera.is_none()) {
            camera.projection = Projection::Perspective { fov };
        }
        if settings.eye.is_some() || settings.target.is_some() {
            camera.up = Vec3::Y;
        }
        camera.eye = settings.eye.map_or(camera.eye, |eye| (eye - scene.origin).as_vec3());
        camera.target = settings.target.map_or(camera.target, |target| (target - scene.origin).as_vec3());
        if (camera.target - camera.eye).try_normalize().is_none() {
            return Err(Error::new("eye and target are the same point. Move one of them."));
        }
        Ok(camera)
    }

    fn from_file(camera: &SceneCamera, bounds: &Bounds) -> Self {
        // The target is the pivot for orbiting, so it goes abreast of the scene's centre.
        let distance = (bounds.center() - camera.eye).dot(camera.forward).max(radius(bounds) / 4.0);
        let target = camera.eye + camera.forward * distance;
        Self { eye: camera.eye, target, up: camera.up, projection: camera.projection }
    }

    fn framing(bounds: &Bounds, fov: f32, size: glam::Vec2) -> Self {
        let narrowest = ((fov / 2.0).tan() * (size.x / size.y).min(1.0)).atan();
        let back = Vec3::new(0.35, 0.25, 1.0).normalize() * radius(bounds) / narrowest.sin();
        let target = bounds.center();
        Self { eye: target + back, target, up: Vec3::Y, projection: Projection::Perspective { fov } }
    }

    /// Unit vectors: right, up and forward.
    pub fn axes(&self) -> [Vec3; 3] {
        let forward = (self.target - self.eye).normalize();
        let right =
            forward.cross(self.up).try_normalize().unwrap_or_else(|| forward.any_orthonormal_vector());
        [right, right.cross(forward), forward]
    }

    /// Depth is reversed: 1 at the near plane, falling toward 0.
    pub fn view_projection(&self, aspect: f32, bounds: &Bounds) -> Mat4 {
        let [_, up, forward] = self.axes();
        let projection = match self.projection {
            Projection::Perspective { fov } => {
                directx::perspective_infinite_reverse(fov, aspect, radius(bounds) * 1e-5)
            }
            Projection::Orthographic { half_height } => {
                let far = self.eye.distance(bounds.center()) + 4.0 * radius(bounds);
                let half_width = half_height * aspect;
                directx::orthographic(-half_width, half_width, -half_height, half_height, far, 0.0)
            }
        };
        projection * view::look_to_mat4(self.eye, forward, up)
    }

    /// For a frame with these settings.
    pub fn view(&self, settings: &Settings, bounds: &Bounds) -> View {
        let size = settings.frame_size();
        View {
            view_projection: self.view_projection(aspect(size), bounds),
            eye: self.homogeneous_eye(),
            size,
            pixel_angle: 2.0 * self.spread() / size.y as f32,
            mip_scale: settings.mip_bias.exp2(),
        }
    }

    /// Half of the frame's height at a distance of 1. An orthographic view takes a value that suits its background.
    pub fn spread(&self) -> f32 {
        match self.projection {
            Projection::Perspective { fov } => (fov / 2.0).tan(),
            Projection::Orthographic { .. } => 0.5,
        }
    }

    /// The eye as a homogeneous point: at infinity for an orthographic view.
    fn homogeneous_eye(&self) -> Vec4 {
        match self.projection {
            Projection::Perspective { .. } => self.eye.extend(1.0),
            Projection::Orthographic { .. } => (-self.axes()[2]).extend(0.0),
        }
    }
}

pub(crate) fn aspect(size: UVec2) -> f32 {
    size.x as f32 / size.y as f32
}

/// The scene's size, which is never zero.
pub(crate) fn radius(bounds: &Bounds) -> f32 {
    Some(bounds.radius()).filter(|radius| radius.is_normal()).unwrap_or(1.0)
}

/// Whether `bounds` lies wholly beyond one of the frustum's sides or behind its near plane.
pub(crate) fn outside_frustum(view_projection: &Mat4, bounds: &Bounds) -> bool {
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| view_projection.row(row));
    [w + x, w - x, w + y, w - y, w - z].iter().any(|plane| {
        let farthest = Vec3::select(plane.truncate().cmpgt(Vec3::ZERO), bounds.max, bounds.min);
        plane.dot(farthest.extend(1.0)) < 0.0
    })
}
