//! Where the frame is seen from.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};

use crate::atlas::View;
use crate::error::{Error, Result};
use crate::scene::{Bounds, Projection, Scene, SceneCamera, radius};
use crate::settings::{CameraChoice, Clip, Settings};

const DEFAULT_FOV: f32 = 60.0;
/// In units of the depth of what a file's camera sees. On a wide site, the scene's centre is no point to orbit around.
const FARTHEST_PIVOT: f32 = 4.0;
/// Trilinear filtering blurs more than the box that several samples make of a pixel, so textures are sharpened to match.
const ANTIALIASED_FOOTPRINT: f32 = 0.7;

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
    /// For an off-axis projection: how far the picture is moved to the right, at a distance of 1.
    pub skew: f32,
}

impl Camera {
    /// The camera that the view starts from, with what `settings` say on top. `cameras` are the file's, as posed.
    pub fn new(scene: &Scene, cameras: &[SceneCamera], settings: &Settings) -> Result<Self> {
        let (fov, aspect) = (settings.fov.unwrap_or(DEFAULT_FOV).to_radians(), aspect(settings.frame_size()));
        let spread = (fov / 2.0).tan() * Vec2::new(aspect, 1.0);
        let mut camera = match (starting_camera(scene, settings), scene.viewpoints.inside) {
            (CameraChoice::File(index), _) => {
                let camera = cameras.get(index).ok_or_else(|| Error::in_settings(&["camera"], format!(
                    "The scene has no camera {index}: it has {}, counted from 0. Choose another, or use camera=auto.",
                    cameras.len()
                )))?;
                let depth = scene
                    .viewpoints
                    .camera_depths
                    .get(index)
                    .copied()
                    .flatten()
                    .filter(|_| !is_aimed(settings));
                Self::from_file(camera, scene, aspect, depth.map_or(f32::MAX, |depth| FARTHEST_PIVOT * depth))
            }
            (CameraChoice::Inside, Some(view)) => Self::upright(view, fov),
            _ if is_aimed(settings) => {
                Self::upright(scene.subject.hull.framing(scene.usual_direction(), spread), fov)
            }
            _ => {
                let hull = scene.subject.swept_hull(settings.animation.unwrap_or(Clip::FIRST));
                Self::upright(hull.framing(scene.viewpoints.outside, spread), fov)
            }
        };
        if replaces_projection(settings) {
            camera.projection = Projection::Perspective { fov };
        }
        if is_aimed(settings) {
            // The file's planes suit only the view that it chose.
            (camera.up, camera.near, camera.far) = (Vec3::Y, None, None);
        }
        camera.eye = settings.eye.map_or(camera.eye, |eye| (eye - scene.origin).as_vec3());
        camera.target = settings.target.map_or(camera.target, |target| (target - scene.origin).as_vec3());
        if (camera.target - camera.eye).try_normalize().is_none() {
            return Err(Error::in_settings(
                &["eye", "target"],
                "eye and target are the same point. Move one of them.",
            ));
        }
        Ok(camera)
    }

    fn upright([eye, target]: [Vec3; 2], fov: f32) -> Self {
        Self {
            eye,
            target,
            up: Vec3::Y,
            projection: Projection::Perspective { fov },
            near: None,
            far: None,
            skew: 0.0,
        }
    }

    /// Its target lies at most `farthest_pivot` away.
    fn from_file(camera: &SceneCamera, scene: &Scene, aspect: f32, farthest_pivot: f32) -> Self {
        let SceneCamera { eye, forward, up, near, .. } = *camera;
        // The target is the pivot for orbiting, so it goes abreast of the scene's centre.
        let abreast = (scene.bounds.center() - eye).dot(forward).max(radius(&scene.bounds) / 4.0);
        let target = eye + forward * abreast.min(farthest_pivot);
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
        Self { eye, target, up, projection, near, far: camera.far.filter(cuts), skew: 0.0 }
    }

    /// Unit vectors: right, up and forward.
    pub fn axes(&self) -> [Vec3; 3] {
        let forward = (self.target - self.eye).normalize();
        let right =
            forward.cross(self.up).try_normalize().unwrap_or_else(|| forward.any_orthonormal_vector());
        [right, right.cross(forward), forward]
    }

    /// Its columns are the [`Self::axes`].
    pub fn basis(&self) -> Mat3 {
        let [right, up, forward] = self.axes();
        Mat3::from_cols(right, up, forward)
    }

    /// `settings`, with this camera in place of theirs.
    pub fn in_settings(&self, scene: &Scene, settings: &Settings) -> Settings {
        let [eye, target] = [self.eye, self.target].map(|point| Some(scene.origin + point.as_dvec3()));
        let mut settings = Settings { eye, target, ..settings.clone() };
        match self.projection {
            Projection::Perspective { fov } => settings.fov = Some(fov.to_degrees()),
            Projection::Orthographic { .. } => _ = settings.camera.get_or_insert(CameraChoice::File(0)),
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
        let mut projection = match self.projection {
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
        projection.z_axis.x -= self.skew * projection.x_axis.x;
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

/// The one that `settings` name, or else the one that shows the scene best.
pub(crate) fn starting_camera(scene: &Scene, settings: &Settings) -> CameraChoice {
    let (viewpoints, is_aimed) = (&scene.viewpoints, is_aimed(settings));
    match settings.camera {
        Some(CameraChoice::Inside) if viewpoints.inside.is_none() => CameraChoice::Outside,
        Some(chosen) => chosen,
        None if !scene.cameras.is_empty() && (is_aimed || !viewpoints.first_camera_is_blind) => {
            CameraChoice::File(0)
        }
        None if viewpoints.hides_contents && !is_aimed => CameraChoice::Inside,
        None => CameraChoice::Outside,
    }
}

/// Says so if the view does not start from the camera that one would expect.
pub(crate) fn camera_warning(scene: &Scene, settings: &Settings) -> Option<&'static str> {
    match (settings.camera, starting_camera(scene, settings)) {
        (Some(CameraChoice::Inside), CameraChoice::Outside) => Some(
            "The scene has no floor with walls around it, so camera=inside frames it from outside. Place the camera with eye and target.",
        ),
        (None, CameraChoice::Outside | CameraChoice::Inside) if !scene.cameras.is_empty() => Some(
            "The file's camera shows next to nothing, so another view is taken. Use camera=0 to look through it.",
        ),
        _ => None,
    }
}

/// A link that gives only an eye or only a target must keep its view, so the other one never depends on what is seen.
pub(crate) fn is_aimed(settings: &Settings) -> bool {
    settings.eye.is_some() || settings.target.is_some()
}

fn replaces_projection(settings: &Settings) -> bool {
    settings.fov.is_some() || (settings.eye.is_some() && settings.camera.is_none())
}

pub(crate) fn is_orthographic(scene: &Scene, settings: &Settings) -> bool {
    let CameraChoice::File(index) = starting_camera(scene, settings) else { return false };
    let own = scene.cameras.get(index).filter(|_| !replaces_projection(settings));
    own.is_some_and(|own| matches!(own.projection, Projection::Orthographic { .. }))
}

pub(crate) fn aspect(size: UVec2) -> f32 {
    size.x as f32 / size.y as f32
}

/// Whether `bounds` lies wholly beyond one of the frustum's sides or behind its near plane.
pub(crate) fn outside_frustum(view_projection: &Mat4, bounds: &Bounds) -> bool {
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| view_projection.row(row));
    [w + x, w - x, w + y, w - y, w - z].iter().any(|plane| {
        let farthest = Vec3::select(plane.truncate().cmpgt(Vec3::ZERO), bounds.max, bounds.min);
        plane.dot(farthest.extend(1.0)) < 0.0
    })
}
