//! The eyes that a bake is made for: a box of them, or a sphere of them around an object.

use glam::{Mat3, Vec2, Vec3};

use super::baked::Kind;
use crate::camera::Camera;
use crate::headbox::{CUBE, Face, Headbox, Orbit};
use crate::scene::{Bounds, Material, Projection, Scene, radius};
use crate::settings::{Clip, Effective};

/// In degrees. A room is seen through any lens, so its texels are those of this one, or up to a fifth finer.
const ROOM_LENS: f32 = 60.0;
const FINEST_ROOM: f32 = 1.2;
/// In units of the frame's height: an object's texels across, which leave room to zoom in.
const OBJECT_TEXELS: f32 = 1.5;
/// As a share of its radius: how much of a wide ground an object keeps around it.
const GROUND_MARGIN: f32 = 0.2;
/// The key views that find an object's surfaces, and those that hold its traced light.
const OBJECT_VIEWS: [u32; 2] = [48, 18];
/// Traced light changes slowly across a surface, so it is gathered at this share of the texture's rate.
const LIGHT_RATE: f32 = 0.5;
/// A room has seven frames' worth of samples, so its rate falls by up to half, to that of a frame this high.
const ROOM_LIGHT_ROWS: f32 = 180.0;

pub(super) struct Vantage {
    pub kind: Kind,
    /// The one that the file gets.
    pub camera: Camera,
    /// Its key views find what can be seen.
    pub headbox: Headbox,
    /// Pieces are charted for these. A box's middle comes first.
    pub eyes: Vec<Vec3>,
    /// The planes that pieces are projected onto, and the axes that those are given in.
    pub faces: Vec<Face>,
    pub axes: Mat3,
    /// In radians. A bake at rate 1 has a texel for each such angle.
    pub pixel_angle: f32,
    /// The box's side, or an object's radius.
    pub extent: f32,
    pub object: Option<Object>,
}

#[derive(Clone, Copy)]
pub(super) struct Object {
    pub orbit: Orbit,
    /// What lies outside, such as a wide ground or a sky dome, is cut away.
    pub crop: Bounds,
    pub has_ground: bool,
}

impl Vantage {
    pub fn new(kind: Kind, scene: &Scene, settings: &Effective, camera: &Camera) -> Self {
        if kind == Kind::Object {
            return Self::around_object(scene, settings, camera);
        }
        let headbox = Headbox::new(settings, scene, &lens_for(kind, camera), false);
        Self {
            kind,
            camera: *camera,
            eyes: headbox.key_eyes(Vec3::ZERO).iter().map(|offset| camera.eye + offset).collect(),
            faces: headbox.faces.clone(),
            axes: camera.basis(),
            pixel_angle: headbox.pixel_angle * headbox.resolution,
            extent: headbox.side,
            headbox,
            object: None,
        }
    }

    fn around_object(scene: &Scene, settings: &Effective, camera: &Camera) -> Self {
        let object @ Object { orbit, .. } = Object::of(scene, settings.animation.unwrap_or(Clip::FIRST));
        let texels = OBJECT_TEXELS * settings.frame_size().y as f32;
        // From nearer, an orbit would lead the eye into the object.
        let (to_center, forward) = (orbit.center - camera.eye, camera.axes()[2]);
        let beside = to_center.reject_from(forward).length_squared();
        let least_depth = ((1.05 * orbit.radius).powi(2) - beside).max(0.0).sqrt();
        let camera = camera.moved(forward * (to_center.dot(forward) - least_depth).min(0.0));
        let whole = |[forward, up]: [Vec3; 2]| Face { forward, up, low: Vec2::NEG_ONE, high: Vec2::ONE };
        Self {
            kind: Kind::Object,
            camera,
            headbox: Headbox::around(orbit, OBJECT_VIEWS[0], (texels / 2.0).clamp(128.0, 1024.0), 1.0, false),
            eyes: CUBE.map(|[forward, _]| orbit.center - forward * orbit.distance()).into(),
            faces: CUBE.map(whole).into(),
            axes: Mat3::IDENTITY,
            pixel_angle: 2.0 * orbit.radius / (orbit.distance() * texels),
            extent: orbit.radius,
            object: Some(object),
        }
    }

    /// The settings and the key views with which traced light is gathered.
    pub fn for_light(&self, scene: &Scene, settings: &Effective) -> (Effective, Headbox) {
        let in_a_room =
            (ROOM_LIGHT_ROWS / settings.frame_size().y as f32).clamp(LIGHT_RATE / 2.0, LIGHT_RATE);
        let share = if self.kind == Kind::Room { in_a_room } else { LIGHT_RATE };
        let light = settings.for_baked_light((share * settings.rate).max(0.0625));
        let peels_glass = scene.materials.iter().any(Material::is_glass);
        let headbox = match self.object {
            Some(Object { orbit, .. }) => {
                let pixels = (light.rate * settings.frame_size().y as f32).clamp(64.0, 512.0);
                Headbox::around(orbit, OBJECT_VIEWS[1], pixels, 1.0, peels_glass)
            }
            None => Headbox::new(&light, scene, &lens_for(self.kind, &self.camera), peels_glass),
        };
        (light, headbox)
    }
}

/// The camera whose pixels the texels follow.
fn lens_for(kind: Kind, camera: &Camera) -> Camera {
    let usual = (ROOM_LENS.to_radians() / 2.0).tan();
    let fov = 2.0 * camera.spread().clamp(usual / FINEST_ROOM, usual).atan();
    if kind == Kind::Room {
        Camera { projection: Projection::Perspective { fov }, ..*camera }
    } else {
        *camera
    }
}

impl Object {
    fn of(scene: &Scene, clip: Clip) -> Self {
        let hull = scene.subject.swept_hull(clip);
        let (center, margin) = (hull.bounds.center(), GROUND_MARGIN * radius(&hull.bounds));
        let crop = Bounds { min: hull.bounds.min - margin, max: hull.bounds.max + margin };
        let has_ground = scene.bounds.min.cmplt(crop.min).any() || scene.bounds.max.cmpgt(crop.max).any();
        // The hull's points come within 4% of the outline.
        let farthest = hull.points.iter().map(|point| 1.04 * point.distance(center)).reduce(f32::max);
        let own = farthest.filter(|farthest| farthest.is_normal() && !has_ground);
        Self { orbit: Orbit { center, radius: own.unwrap_or(radius(&crop)) }, crop, has_ground }
    }
}
