//! Where the frame is seen from.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, UVec2, Vec3, Vec4};

use crate::atlas::View;
use crate::error::{Error, Result};
use crate::scene::{Bounds, Projection, Scene, SceneCamera};
use crate::settings::{Auto, Settings};

const DEFAULT_FOV: f32 = 60.0;
/// Trilinear filtering blurs more than the box that several samples make of a pixel, so textures are sharpened to match.
const ANTIALIASED_FOOTPRINT: f32 = 0.7;
/// How much of the frame's width or height a framed scene takes.
const FILL: f32 = 0.92;

/// A view in the scene's own coordinates: add `Scene::origin` to get the file's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    pub up: Vec3,
    pub projection: Projection,
    /// The planes that cut the view, where they are the file's.
    pub near: Option<f32>,
    pub far: Option<f32>,
}

impl Camera {
    /// The file's camera, else one that frames the scene, with what `settings` say on top.
    pub fn new(scene: &Scene, cameras: &[SceneCamera], settings: &Settings) -> Result<Self> {
        let chosen = chosen_camera(cameras, settings);
        if let (Some(Auto::Given(index)), None) = (settings.camera, chosen) {
            return Err(Error::new(format!(
                "The scene has no camera {index}: it has {}, counted from 0. Choose another, or use camera=auto.",
                cameras.len()
            )));
        }
        let fov = settings.fov.unwrap_or(DEFAULT_FOV).to_radians();
        let mut camera = match chosen {
            Some(chosen) => Self::from_file(chosen, scene, aspect(settings.frame_size())),
            None => Self::framing(scene, fov, aspect(settings.frame_size())),
        };
        if replaces_projection(settings) {
            camera.projection = Projection::Perspective { fov };
        }
        if settings.eye.is_some() || settings.target.is_some() {
            // The file's planes suit only the view that it chose.
            (camera.up, camera.near, camera.far) = (Vec3::Y, None, None);
        }
        camera.eye = settings.eye.map_or(camera.eye, |eye| (eye - scene.origin).as_vec3());
        camera.target = settings.target.map_or(camera.target, |target| (target - scene.origin).as_vec3());
        if (camera.target - camera.eye).try_normalize().is_none() {
            return Err(Error::new("eye and target are the same point. Move one of them."));
        }
        Ok(camera)
    }

    fn from_file(camera: &SceneCamera, scene: &Scene, aspect: f32) -> Self {
        let SceneCamera { eye, forward, up, near, .. } = *camera;
        // The target is the pivot for orbiting, so it goes abreast of the scene's centre.
        let target =
            eye + forward * (scene.bounds.center() - eye).dot(forward).max(radius(&scene.bounds) / 4.0);
        // A narrower frame than the file's shows more above and below, rather than less to the sides.
        let widening = camera.aspect.map_or(1.0, |own| (own / aspect).max(1.0));
        let projection = match camera.projection {
            Projection::Perspective { fov } if widening > 1.0 => {
                Projection::Perspective { fov: 2.0 * ((fov / 2.0).tan() * widening).atan() }
            }
            Projection::Orthographic { half_height } => {
                Projection::Orthographic { half_height: half_height * widening }
            }
            kept => kept,
        };
        // Without a far plane depth is proportional to 1 / distance, which the filters and the lens prefer.
        let cuts =
            |far: &f32| scene.extent.corners().iter().any(|corner| (*corner - eye).dot(forward) > *far);
        Self { eye, target, up, projection, near, far: camera.far.filter(cuts) }
    }

    /// From the front, a little above and to the right, unless the scene is flat or long and shows more from elsewhere.
    fn framing(scene: &Scene, fov: f32, aspect: f32) -> Self {
        let (bounds, corners) = (&scene.bounds, scene.bounds.corners());
        let points = if scene.subject.hull.is_empty() { &corners[..] } else { &scene.subject.hull };
        let sides = bounds.max - bounds.min;
        let back = if sides.y < 0.2 * sides.x.min(sides.z) {
            Vec3::new(0.15, 1.1, 1.0)
        } else if sides.z > 1.5 * sides.x {
            Vec3::new(1.0, 0.3, 0.55)
        } else {
            Vec3::new(0.35, 0.25, 1.0)
        };
        let (projection, center) = (Projection::Perspective { fov }, bounds.center());
        let camera = Self { eye: back, target: Vec3::ZERO, up: Vec3::Y, projection, near: None, far: None };
        let [right, up, forward] = camera.axes();
        // Pushes each pair of the frustum's sides in until they touch. They meet where the eye would fit that axis.
        let fit = |axis: Vec3, slope: f32| {
            let touch = |side: Vec3| {
                points
                    .iter()
                    .map(|point| (*point - center).dot(side - forward * slope))
                    .fold(f32::MIN, f32::max)
            };
            let (high, low) = (touch(axis), touch(-axis));
            (axis * (high - low) / 2.0, (high + low) / (2.0 * slope))
        };
        let slope = FILL * camera.spread();
        let ((across, wide), (above, tall)) = (fit(right, slope * aspect), fit(up, slope));
        let target = center + across + above;
        Self { eye: target - forward * wide.max(tall).max(radius(bounds) / 4.0), target, ..camera }
    }

    /// Unit vectors: right, up and forward.
    pub fn axes(&self) -> [Vec3; 3] {
        let forward = (self.target - self.eye).normalize();
        let right =
            forward.cross(self.up).try_normalize().unwrap_or_else(|| forward.any_orthonormal_vector());
        [right, right.cross(forward), forward]
    }

    /// `settings`, with this camera in place of theirs.
    pub fn in_settings(&self, scene: &Scene, settings: &Settings) -> Settings {
        let [eye, target] = [self.eye, self.target].map(|point| Some(scene.origin + point.as_dvec3()));
        let mut settings = Settings { eye, target, ..settings.clone() };
        match self.projection {
            Projection::Perspective { fov } => settings.fov = Some(fov.to_degrees()),
            Projection::Orthographic { .. } => _ = settings.camera.get_or_insert(Auto::Given(0)),
        }
        settings
    }

    /// The same view from an eye that is moved by `offset`.
    pub fn moved(&self, offset: Vec3) -> Self {
        Self { eye: self.eye + offset, target: self.target + offset, ..*self }
    }

    /// The projection uses reversed-Z: depth is 1 at the near plane, falling toward 0.
    pub fn view_projection(&self, aspect: f32, scene: &Scene) -> Mat4 {
        let [_, up, forward] = self.axes();
        let projection = match self.projection {
            Projection::Perspective { fov } => {
                let nearest = (radius(&scene.bounds) * 1e-5).min(self.eye.distance(self.target) * 1e-3);
                let near = self.near.unwrap_or(nearest);
                match self.far.filter(|far| *far > near) {
                    Some(far) => directx::perspective(fov, aspect, far, near),
                    None => directx::perspective_infinite_reverse(fov, aspect, near),
                }
            }
            Projection::Orthographic { half_height } => {
                let beyond = |bounds: &Bounds| self.eye.distance(bounds.center()) + 4.0 * radius(bounds);
                let near = self.near.unwrap_or(0.0);
                let far = self.far.unwrap_or(near + beyond(&scene.bounds).max(beyond(&scene.extent)));
                let half_width = half_height * aspect;
                directx::orthographic(-half_width, half_width, -half_height, half_height, far, near)
            }
        };
        projection * view::look_to_mat4(self.eye, forward, up)
    }

    /// For a frame with these settings.
    pub fn view(&self, settings: &Settings, scene: &Scene) -> View {
        let size = settings.frame_size();
        View {
            view_projection: self.view_projection(aspect(size), scene),
            eye: self.homogeneous_eye(),
            size,
            pixel_angle: 2.0 * self.spread() / size.y as f32,
            mip_scale: settings.mip_bias.exp2(),
            finest_footprint: if settings.samples > 1 { ANTIALIASED_FOOTPRINT } else { 1.0 },
            ..View::default()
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

fn chosen_camera<'a>(cameras: &'a [SceneCamera], settings: &Settings) -> Option<&'a SceneCamera> {
    cameras.get(settings.camera.map_or(Some(0), Auto::given)?)
}

fn replaces_projection(settings: &Settings) -> bool {
    settings.fov.is_some() || (settings.eye.is_some() && settings.camera.is_none())
}

pub(crate) fn is_orthographic(scene: &Scene, settings: &Settings) -> bool {
    let own = chosen_camera(&scene.cameras, settings).filter(|_| !replaces_projection(settings));
    own.is_some_and(|own| matches!(own.projection, Projection::Orthographic { .. }))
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
