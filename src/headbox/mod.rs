//! The eyes and the directions that one atlas serves, and the key views that stand for them. `docs/headbox.md` explains it.

mod faces;
mod motion;
mod orbit;
mod quilt;

use std::cell::LazyCell;
use std::f32::consts::FRAC_PI_2;

use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

pub(crate) use faces::{CUBE, Face};
pub(crate) use motion::Motion;
pub(crate) use orbit::Orbit;
pub(crate) use quilt::Quilt;

use crate::atlas::{KeyView, View};
use crate::camera::{Camera, aspect};
use crate::probe;
use crate::scene::{Projection, Scene, radius};
use crate::settings::{Effective, MOST_TRACED_SAMPLES};

/// The side of `headbox=auto`, as a share of the depth in view. What lies at that depth then moves by 2° to each side.
const AUTO_SIDE: f32 = 0.07;
/// With `baseline=auto`, neighbouring views lie this share of that side apart, until the row is as long as the side.
const AUTO_SPACING: f32 = 0.125;
/// The samples of a box, in units of those of its middle eye, as a typical room has them.
pub(crate) const TYPICAL_SAMPLES: f32 = 1.7;
/// A scale below this is worth a warning. The paper's packer shrinks by a percent or two even where there is room.
pub(crate) const FULL_SCALE: f64 = 0.95;
/// In pixels: faces overlap by this much, so that the filter finds texels on both sides of their border.
const FACE_OVERLAP: f32 = 2.0;
const FACES_IN_A_ROW: usize = 3;
const LONGEST_SIDE: f32 = 8192.0;
/// A camera that has turned or zoomed by less than this many radians has not moved by a pixel.
const LEAST_ANGLE: f32 = 5e-4;

/// What one atlas serves, wherever the camera is that it is made for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Headbox {
    /// The cube's, whose edges lie along the scene's axes.
    pub side: f32,
    /// In radians.
    pub turn: f32,
    pub baseline: f32,
    views: u32,
    /// The frame's.
    frame_size: UVec2,
    pub faces: Vec<Face>,
    /// The width of a key view's pixel at a depth of 1.
    pub pixel_angle: f32,
    /// The key views' pixels along an axis, for each of the frame's.
    pub resolution: f32,
    /// Texels for each of the key views' pixels.
    pub rate: f32,
    /// Whether each key view is drawn again without its glass.
    peels_glass: bool,
    /// `Some` if the key views look inward at an object, each from an eye of its own.
    orbit: Option<Orbit>,
}

/// A key view, and how it is drawn.
pub(crate) struct PlannedView {
    pub key_view: KeyView,
    /// All have one size, and what lies beyond the key view's own is not used.
    pub drawn: View,
    pub is_behind_glass: bool,
}

/// The side of `headbox=auto`. It is at most half of the way to the nearest surface, so that every eye of the box stays
/// in free space, also with a row of views that is as long as the side.
pub(crate) fn auto_side(scene: &Scene, camera: &Camera, aspect: f32) -> f32 {
    let wanted =
        AUTO_SIDE * probe::depth_in_view(scene, camera, aspect).unwrap_or(2.0 * radius(&scene.bounds));
    // An eye that touches a surface still gets a box, however small.
    (scene.clearance(camera.eye, 2.0 * wanted) / 2.0).max(wanted / 1000.0)
}

impl Headbox {
    /// `peels_glass` adds key views of what lies behind glass.
    pub fn new(settings: &Effective, scene: &Scene, camera: &Camera, peels_glass: bool) -> Self {
        let (size, turn) = (settings.frame_size(), settings.headbox_turn.to_radians());
        let auto_side = LazyCell::new(|| auto_side(scene, camera, aspect(size)));
        let auto_baseline = || match settings.views {
            1 => 0.0,
            views => *auto_side * (AUTO_SPACING * (views - 1) as f32).min(1.0),
        };
        let frames_pixel = 2.0 * camera.spread() / size.y as f32;
        // Two pixels a texel are enough to find thin surfaces.
        let resolution = (2.0 * settings.rate).clamp(0.5, 1.0);
        let mut headbox = Self {
            side: settings.headbox.given().unwrap_or_else(|| *auto_side),
            turn,
            baseline: settings.baseline.given().unwrap_or_else(auto_baseline),
            views: settings.views,
            frame_size: size,
            faces: faces::covering(camera.spread() * Vec2::new(aspect(size), 1.0), turn),
            pixel_angle: frames_pixel / resolution,
            resolution,
            rate: 0.0,
            peels_glass,
            orbit: None,
        };
        // The middle eye can fill about half of the atlas, so more pixels than that would only take memory.
        let most_pixels =
            (settings.atlas.pow(2) as f32 / 2.0).max((size.as_vec2() * resolution + 1.0).element_product());
        let wanted = headbox.size().as_vec2();
        let excess = (wanted.element_product() / most_pixels).sqrt().max(wanted.max_element() / LONGEST_SIDE);
        if excess > 1.0 {
            // A little more, since each face is rounded up.
            let shrink = 1.01 * excess;
            (headbox.pixel_angle, headbox.resolution) = (headbox.pixel_angle * shrink, resolution / shrink);
        }
        headbox.rate = (settings.rate / headbox.resolution).min(settings.rate.max(1.0));
        if settings.is_traced() {
            let room = MOST_TRACED_SAMPLES as f32 / (2.0 * headbox.size().element_product() as f32);
            headbox.rate = headbox.rate.min(room.sqrt());
        }
        headbox
    }

    /// For a bake of an object: so many key views from all sides, each with so many pixels across.
    pub fn around(orbit: Orbit, views: u32, pixels: f32, rate: f32, peels_glass: bool) -> Self {
        Self {
            side: 0.0,
            turn: 0.0,
            baseline: 0.0,
            views: 1,
            frame_size: UVec2::ZERO,
            faces: orbit.faces(views),
            pixel_angle: 2.0 * orbit.spread() / pixels,
            resolution: 1.0,
            rate,
            peels_glass,
            orbit: Some(orbit),
        }
    }

    /// That of the k-buffer, in which the faces lie side by side.
    pub fn size(&self) -> UVec2 {
        self.rects().iter().fold(UVec2::ONE, |size, [corner, own]| size.max(corner + own))
    }

    pub fn key_view_count(&self) -> u32 {
        (self.key_eyes(Vec3::X).len() * self.faces.len()) as u32 * (1 + u32::from(self.peels_glass))
    }

    /// Whether the atlas that was made for one camera serves another.
    pub fn serves(&self, made_for: &Camera, camera: &Camera) -> bool {
        self.distance(made_for, camera) <= 1.0
    }

    /// How far one camera is from another, as the largest share of any room that the box has: to move, turn or zoom.
    fn distance(&self, made_for: &Camera, camera: &Camera) -> f32 {
        let [from, to] = [made_for, camera].map(Camera::basis);
        // The distance between two rotation matrices, which unlike their trace keeps small angles exact.
        let chord = (from - to).to_cols_array().iter().map(|part| part * part).sum::<f32>().sqrt();
        let angle = 2.0 * (chord / 8.0_f32.sqrt()).min(1.0).asin();
        let rounding = 4.0 * f32::EPSILON * made_for.eye.abs().max_element();
        let moved = (camera.eye - made_for.eye).abs().max_element()
            / (0.5001 * self.side + rounding + f32::MIN_POSITIVE);
        let zoomed = (camera.spread().atan() - made_for.spread().atan()).abs() / LEAST_ANGLE;
        moved.max(angle / (self.turn + LEAST_ANGLE)).max(zoomed)
    }

    /// The cameras of the row of views, from the left. Three or more agree on the plane through the target. A pair
    /// stays parallel unless it `wiggles`.
    pub fn row(&self, camera: &Camera, wiggles: bool) -> Vec<Camera> {
        let share =
            |view: u32| if self.views == 1 { 0.0 } else { view as f32 / (self.views - 1) as f32 - 0.5 };
        let beside = |right: f32| Camera {
            skew: if self.views > 2 || wiggles { right / camera.eye.distance(camera.target) } else { 0.0 },
            ..camera.moved(camera.axes()[0] * right)
        };
        (0..self.views).map(|view| beside(self.baseline * share(view))).collect()
    }

    /// Whether a turned view has edges that are finer than any key view's pixels there.
    pub fn blurs_when_turned(&self) -> bool {
        self.faces.len() > 1 && self.faces[0].high.max_element() > faces::WIDEST_HALF_ANGLE.to_radians().tan()
    }

    /// The k-buffer's view. It keeps the camera's eye and matrix, which highlights and glass are shaded for.
    pub fn view(&self, cameras: &View) -> View {
        View { size: self.size(), pixel_angle: self.pixel_angle, ..*cameras }
    }

    /// In the order in which they are laid out.
    pub fn key_views(&self, camera: &Camera, scene: &Scene) -> Vec<PlannedView> {
        let axes = camera.basis();
        let (rects, whole) = (self.rects(), self.size());
        let largest = rects.iter().fold(UVec2::ONE, |largest, [_, size]| largest.max(*size));
        let mut planned = Vec::new();
        for (eye_index, offset) in (0..).zip(self.key_eyes(axes.x_axis)) {
            for (face, &[corner, size]) in self.faces.iter().zip(&rects) {
                let own = self.orbit.map(|orbit| orbit.camera(face)).unwrap_or_else(|| {
                    let eye = camera.eye + offset;
                    let target = eye + axes * face.forward * camera.eye.distance(camera.target);
                    let projection = Projection::Perspective { fov: FRAC_PI_2 };
                    // A row's ends look where its outer views do.
                    let converges = self.side == 0.0 && self.views > 2 && self.faces.len() == 1;
                    let skew =
                        f32::from(converges) * offset.dot(axes.x_axis) / camera.eye.distance(camera.target);
                    Camera { eye, target, up: axes * face.up, projection, skew, ..*camera }
                });
                let (eye, onto_face) = (own.eye, own.view_projection(1.0, scene));
                let view_projection = |corner, target| self.window(face, size, corner, target) * onto_face;
                let key_view = KeyView {
                    view_projection: view_projection(corner, whole),
                    eye,
                    rect: Vec4::from((corner.as_vec2(), (corner + size).as_vec2())),
                    pixel_angle: self.pixel_angle,
                    eye_index,
                    ..KeyView::default()
                };
                let drawn = View {
                    view_projection: view_projection(UVec2::ZERO, largest),
                    eye: eye.extend(1.0),
                    size: largest,
                    pixel_angle: self.pixel_angle,
                    mip_scale: 1.0,
                    ..View::default()
                };
                planned.push(PlannedView { key_view, drawn, is_behind_glass: false });
                planned.extend(self.peels_glass.then_some(PlannedView {
                    key_view,
                    drawn,
                    is_behind_glass: true,
                }));
            }
        }
        planned
    }

    /// From the camera's eye: the middle, and then the corners of the box or the ends of the row.
    pub fn key_eyes(&self, right: Vec3) -> Vec<Vec3> {
        let row_end = right * self.baseline / 2.0 * f32::from(self.views > 1);
        if self.orbit.is_some() {
            return vec![Vec3::ZERO];
        }
        if self.side == 0.0 {
            // Two views are their own key views.
            return [Vec3::ZERO, -row_end, row_end][usize::from(self.views == 2)..].to_vec();
        }
        // Opposite corners follow each other, as they have the least in common.
        let corners = [0, 7, 3, 4, 5, 2, 6, 1].map(|bits: u32| {
            let corner = (Vec3::from([0, 1, 2].map(|axis| (bits >> axis & 1) as f32)) - 0.5) * self.side;
            corner + row_end * corner.dot(right).signum()
        });
        [Vec3::ZERO].into_iter().chain(corners).collect()
    }

    /// Each face's corner and size in the k-buffer.
    fn rects(&self) -> Vec<[UVec2; 2]> {
        let overlap = if self.faces.len() > 1 { 2.0 * FACE_OVERLAP } else { 0.0 };
        let (mut rects, mut top) = (Vec::new(), 0);
        for row in self.faces.chunks(FACES_IN_A_ROW) {
            let mut corner = UVec2::new(0, top);
            for face in row {
                // Rounding must not add a pixel to a face that is the frame itself.
                let mut size = ((face.high - face.low) / self.pixel_angle + overlap - 0.01)
                    .ceil()
                    .as_uvec2()
                    .max(UVec2::ONE);
                if rects.is_empty() && self.resolution == 1.0 && self.orbit.is_none() {
                    // Half a pixel between the frame's centres and the front face's would blur all of a view that has not turned.
                    size += (size ^ self.frame_size) & 1;
                }
                rects.push([corner, size]);
                (corner.x, top) = (corner.x + size.x, top.max(corner.y + size.y));
            }
        }
        rects
    }

    /// From a face's plane to the clip space of a `target` in which the face has this `size` and `corner`.
    fn window(&self, face: &Face, size: UVec2, corner: UVec2, target: UVec2) -> Mat4 {
        let middle = (corner.as_vec2() + size.as_vec2() / 2.0) / target.as_vec2() * 2.0 - 1.0;
        let scale = 2.0 / (self.pixel_angle * target.as_vec2());
        let shift = middle * Vec2::new(1.0, -1.0) - (face.low + face.high) / 2.0 * scale;
        Mat4::from_translation(shift.extend(0.0)) * Mat4::from_scale(scale.extend(1.0))
    }
}
