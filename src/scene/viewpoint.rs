//! Where a scene is best seen from. A view is judged by its viewpoint entropy (Vázquez et al. 2001): the entropy of
//! the shares of the frame that its triangles take. A blank wall has little of it, and a furnished room has much.

use std::f32::consts::TAU;

use glam::{Quat, UVec2, Vec2, Vec2Swizzles, Vec3};

use super::hull::upright_axes;
use super::raycast::Hit;
use super::{Projection, Scene, SceneCamera, radius};
use crate::settings::Clip;

/// Views are compared in a frame of 16:9 with the default field of view. This is half of its size at a distance of 1.
const SPREAD: Vec2 = Vec2::new(1.026, 0.577);
/// A triangle counts as at least one pixel of a frame that has this many.
const PIXELS: f32 = 320.0 * 180.0;
const VIEW_RAYS: u32 = 240;
/// What multiplies the entropy of the usual view from outside, of a raised one, and of a raised one from another side.
const PREFERENCE: [f32; 3] = [1.0, 0.6, 0.55];
/// Few rays meet a thin model. This is added to each entropy, so that chance does not decide between such views.
const NOISE_BITS: f32 = 0.25;
/// A scene hides its contents if an eye inside sees this many times as many of its vertices as one outside.
const HIDDEN_RATIO: usize = 3;
const VERTEX_SAMPLES: u32 = 256;
/// Floors are sought under this many points, and so many of them get a look all around.
const FLOOR_SAMPLES: u32 = 64;
const MOST_STOREYS: usize = 8;
const PANORAMA_RAYS: UVec2 = UVec2::new(24, 4);
const FINALISTS: usize = 12;
const JUDGED_CAMERAS: usize = 8;
/// As a share of a storey's height.
const EYE_HEIGHT: f32 = 0.55;

/// The views that a scene offers beside its own cameras.
#[derive(Default)]
#[cfg_attr(target_arch = "wasm32", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Viewpoints {
    /// From the scene toward an eye that frames it.
    pub outside: Vec3,
    /// An eye and its target, if the scene has walls to stand between.
    pub inside: Option<[Vec3; 2]>,
    pub hides_contents: bool,
    /// Whether the file's first camera shows next to nothing.
    pub first_camera_is_blind: bool,
    /// For each of the file's first few cameras, the median depth of what it sees.
    pub camera_depths: Vec<Option<f32>>,
}

/// What the rays through a frame have met.
struct Sight {
    /// Each with its ray's direction, whose part along the line of sight is 1.
    hits: Vec<(Vec3, Hit)>,
    frame_area: f32,
}

impl Sight {
    fn new(scene: &Scene, eye: Vec3, [right, up, forward]: [Vec3; 3], spread: Vec2) -> Self {
        // A regular grid would alias with a model's own rows and columns.
        let rays = (0..VIEW_RAYS)
            .map(|index| 2.0 * r2_point(index) - 1.0)
            .map(|at| forward + right * at.x * spread.x + up * at.y * spread.y);
        let hits = rays.filter_map(|ray| Some((ray, scene.look(eye, ray)?))).collect();
        Self { hits, frame_area: 4.0 * spread.element_product() }
    }

    fn between(scene: &Scene, [eye, target]: [Vec3; 2]) -> Self {
        Self::new(scene, eye, upright_axes(target - eye), SPREAD)
    }

    /// `None` for an orthographic camera.
    fn through(scene: &Scene, camera: &SceneCamera) -> Option<Self> {
        Some(Self::new(scene, camera.eye, axes_of(camera), spread_of(camera)?))
    }

    fn depth(&self) -> Option<f32> {
        median(self.hits.iter().map(|(_, hit)| hit.distance))
    }

    /// Entropy is the mean information of a pixel, so a few rays estimate it however small the triangles are.
    fn entropy(&self) -> f32 {
        self.hits.iter().map(|(ray, hit)| information(*ray, hit, self.frame_area)).sum::<f32>()
            / VIEW_RAYS as f32
    }

    /// Whether it shows level surfaces from below rather than from above, on a fiftieth of the frame.
    fn shows_underside(&self) -> bool {
        let level = self.hits.iter().filter(|(_, hit)| is_level(hit));
        level.map(|(ray, _)| ray.y.signum()).sum::<f32>() > VIEW_RAYS as f32 / 50.0
    }
}

impl Viewpoints {
    /// `points` are spread over the scene's vertices, and `front` is the direction that it faces.
    pub(super) fn choose(scene: &Scene, points: &[Vec3], front: Vec3) -> Self {
        let (outside, inside) = (best_outside(scene, front), best_inside(scene, points));
        let seen_from = |[eye, _]: [Vec3; 2]| {
            let samples = (0..VERTEX_SAMPLES)
                .filter_map(|index| points.get((r2_point(index).x * points.len() as f32) as usize));
            samples
                .filter(|point| scene.look(eye, *point - eye).is_none_or(|hit| hit.distance > 0.999))
                .count()
        };
        // The 1 keeps a few lucky samples from deciding.
        let hides = |view| seen_from(view) > HIDDEN_RATIO * (seen_from(framing(scene, outside)) + 1);
        Self {
            outside,
            inside,
            hides_contents: inside.is_some_and(hides),
            first_camera_is_blind: scene.cameras.first().is_some_and(|camera| is_blind(scene, camera)),
            camera_depths: (scene.cameras.iter().take(JUDGED_CAMERAS))
                .map(|camera| Sight::through(scene, camera)?.depth())
                .collect(),
        }
    }
}

impl Scene {
    /// From the front, a little above and to the right, unless the scene is flat or long and shows more from elsewhere.
    pub(crate) fn usual_direction(&self) -> Vec3 {
        let sides = self.bounds.max - self.bounds.min;
        if sides.y < 0.2 * sides.x.min(sides.z) {
            Vec3::new(0.15, 1.1, 1.0)
        } else if sides.z > 1.5 * sides.x {
            Vec3::new(1.0, 0.3, 0.55)
        } else {
            Vec3::new(0.35, 0.25, 1.0)
        }
    }
}

fn framing(scene: &Scene, back: Vec3) -> [Vec3; 2] {
    scene.subject.swept_hull(Clip::FIRST).framing(back, SPREAD)
}

fn best_outside(scene: &Scene, front: Vec3) -> Vec3 {
    let usual = Quat::from_rotation_y(front.x.atan2(front.z)) * scene.usual_direction();
    // At 35°, as in an isometric drawing.
    let raised = usual.with_y(usual.y.max(0.7 * usual.with_y(0.0).length()));
    let turned = [1.0, 3.0, 2.0].map(|quarters| Quat::from_rotation_y(quarters * TAU / 4.0) * raised);
    let candidates = [usual, raised].into_iter().chain(turned).enumerate().map(|(index, back)| {
        let sight = Sight::between(scene, framing(scene, back));
        let score = if sight.shows_underside() {
            0.0
        } else {
            PREFERENCE[index.min(2)] * (sight.entropy() + NOISE_BITS)
        };
        (score, back)
    });
    candidates.reduce(|best, own| if own.0 > best.0 { own } else { best }).map_or(usual, |(_, back)| back)
}

fn best_inside(scene: &Scene, points: &[Vec3]) -> Option<[Vec3; 2]> {
    let (eyes, storey) = standpoints(scene, points);
    let mut views = Vec::from_iter(eyes.into_iter().filter_map(|eye| look_around(scene, eye, storey)));
    views.sort_by(|a, b| b.0.total_cmp(&a.0));
    let finalists = views.into_iter().take(FINALISTS).map(|(_, eye, forward)| {
        let sight = Sight::between(scene, [eye, eye + forward]);
        let score: f32 = sight.hits.iter().map(|(ray, hit)| information_in_room(*ray, hit, storey)).sum();
        (score, [eye, eye + forward * sight.depth().unwrap_or(storey)])
    });
    finalists.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, view)| view)
}

/// Where a person's eye could be, and the height of a storey. Files come in any unit, so both are taken from the ceilings.
fn standpoints(scene: &Scene, points: &[Vec3]) -> (Vec<Vec3>, f32) {
    // Most vertices are in the building, however wide its site is.
    let [low, high] = [0.05, 0.95].map(|share| {
        Vec3::from(
            [0, 1, 2].map(|axis| percentile(points.iter().map(|point| point[axis]), share).unwrap_or(0.0)),
        )
    });
    let columns_in = |low: Vec3, high: Vec3| {
        let above = scene.bounds.max.y + radius(&scene.bounds);
        let points =
            (0..FLOOR_SAMPLES).map(|index| (low + (high - low) * r2_point(index).xxy()).with_y(above));
        Vec::from_iter(points.map(|point| floors_under(scene, point)))
    };
    let mut columns = columns_in(low, high);
    let storey =
        median(columns.iter().filter_map(|floors| ground_floors_height(floors))).unwrap_or(high.y - low.y);
    // They may all be in one exhibit, from which the eye must step back.
    if (high - low).x.min((high - low).z) < storey {
        columns = columns_in((low - storey).max(scene.bounds.min), (high + storey).min(scene.bounds.max));
    }
    // The top of a table has too little room above it.
    let floors =
        columns.iter().flatten().filter(|(_, headroom)| headroom.is_none_or(|room| room > 0.8 * storey));
    let eyes = floors.map(|(floor, _)| floor + Vec3::Y * EYE_HEIGHT * storey);
    let eyes = Vec::from_iter(
        eyes.filter(|eye| eye.y < scene.bounds.max.y && stands_on_flat_floor(scene, *eye, storey)),
    );
    let step = eyes.len().div_ceil(FLOOR_SAMPLES as usize).max(1);
    (eyes.into_iter().step_by(step).collect(), storey)
}

/// The height of the lowest space that is not much lower than the tallest one, as that under a table is.
fn ground_floors_height(floors: &[(Vec3, Option<f32>)]) -> Option<f32> {
    let mut heights = floors.iter().filter_map(|floor| floor.1);
    let tallest = heights.clone().reduce(f32::max)?;
    heights.rfind(|height| *height >= tallest / 2.0)
}

/// The bottom of a ball or a vase is level too, but not for a step to any side.
fn stands_on_flat_floor(scene: &Scene, eye: Vec3, storey: f32) -> bool {
    let is_flat_toward = |side: &Vec3| {
        let hit = scene.obstacle(eye + side * storey / 4.0, Vec3::NEG_Y);
        hit.is_some_and(|hit| (hit.distance / storey - EYE_HEIGHT).abs() < 0.02)
    };
    [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].into_iter().filter(is_flat_toward).count() >= 3
}

/// Each with the room above it, unless it lies under the sky.
fn floors_under(scene: &Scene, mut from: Vec3) -> Vec<(Vec3, Option<f32>)> {
    let (mut floors, mut ceiling) = (Vec::new(), None);
    // A storey has a floor, a ceiling, and furniture between them.
    for _ in 0..4 * MOST_STOREYS {
        let Some(hit) = scene.obstacle(from, Vec3::NEG_Y) else { break };
        let point = from - Vec3::Y * hit.distance;
        if is_level(&hit) && (hit.area_normal.y > 0.0 || scene.materials[hit.material].double_sided) {
            floors.push((point, ceiling.map(|ceiling| ceiling - point.y)));
        }
        (from, ceiling) = (point - Vec3::Y * 1e-4 * radius(&scene.bounds), Some(point.y));
    }
    floors
}

/// The best level direction to look in, with its entropy and the eye. `None` unless walls surround the eye.
fn look_around(scene: &Scene, eye: Vec3, storey: f32) -> Option<(f32, Vec3, Vec3)> {
    let heading = |column: f32| Quat::from_rotation_y(TAU * column / PANORAMA_RAYS.x as f32) * Vec3::NEG_Z;
    let (mut columns, mut walls) = (vec![0.0; PANORAMA_RAYS.x as usize], 0);
    for (index, at) in grid(PANORAMA_RAYS).enumerate() {
        let column = index % columns.len();
        let ray = heading(column as f32) + Vec3::Y * at.y * SPREAD.y;
        let hit = scene.look(eye, ray).filter(|hit| hit.distance < 2.0 * radius(&scene.bounds));
        columns[column] += hit.map_or(0.0, |hit| information_in_room(ray, &hit, storey));
        walls += u32::from(hit.is_some() && at.y > 0.0);
    }
    // The frame is a quarter of a turn wide.
    let width = columns.len() / 4;
    let entropy = |first: usize| columns.iter().cycle().skip(first).take(width + 1).sum::<f32>();
    let first = (0..columns.len()).max_by(|a, b| entropy(*a).total_cmp(&entropy(*b)))?;
    // Two thirds of the rays that rise must meet something.
    (3 * walls >= PANORAMA_RAYS.element_product())
        .then(|| (entropy(first), eye, heading((first + width / 2) as f32)))
}

/// Whether a camera sees nothing at all, or only one flat side of a solid that it stands against.
fn is_blind(scene: &Scene, camera: &SceneCamera) -> bool {
    // What moves may yet come into view.
    let Some(spread) = spread_of(camera).filter(|_| scene.duration() == 0.0) else { return false };
    let (eye, axes) = (camera.eye, axes_of(camera));
    let sight = Sight::new(scene, eye, axes, spread);
    let Some((first_ray, first)) = sight.hits.first() else {
        // A small model can slip between the rays, so some are aimed at its vertices too.
        let in_view = |ray: &Vec3| {
            let [x, y, depth] = axes.map(|axis| ray.dot(axis));
            Vec2::new(x, y).abs().cmple(spread * depth).all()
        };
        let middle = scene.bounds.center();
        let aimed = scene.subject.probes.iter().map(|probe| probe.lerp(middle, 0.01) - eye);
        return !aimed.filter(in_view).any(|ray| scene.look(eye, ray).is_some());
    };
    let (corner, normal) = (eye + first_ray * first.distance, first.area_normal.normalize_or_zero());
    let size = radius(&scene.bounds);
    let is_on_that_side =
        |(ray, hit): &(Vec3, Hit)| (eye + ray * hit.distance - corner).dot(normal).abs() < 1e-4 * size;
    let is_one_solid =
        scene.materials.len() == 1 && (scene.bounds.center() - corner).dot(normal) < -0.1 * size;
    is_one_solid && sight.hits.len() == VIEW_RAYS as usize && sight.hits.iter().all(is_on_that_side)
}

fn axes_of(camera: &SceneCamera) -> [Vec3; 3] {
    [camera.forward.cross(camera.up), camera.up, camera.forward]
}

fn spread_of(camera: &SceneCamera) -> Option<Vec2> {
    let Projection::Perspective { fov } = camera.projection else { return None };
    Some((fov / 2.0).tan() * Vec2::new(camera.aspect.unwrap_or(SPREAD.x / SPREAD.y), 1.0))
}

/// In bits: the rarer a triangle is in the frame, the more a pixel of it tells.
fn information(ray: Vec3, hit: &Hit, frame_area: f32) -> f32 {
    let share = hit.area_normal.dot(ray).abs() / (hit.distance * hit.distance * frame_area);
    // A triangle that takes more than half of the frame still tells that it is there.
    Some(-share.clamp(1.0 / PIXELS, 0.5).log2()).filter(|bits| bits.is_finite()).unwrap_or(0.0)
}

/// What is nearer than a `storey` is high counts less, since a close-up of a radiator does not show the room.
fn information_in_room(ray: Vec3, hit: &Hit, storey: f32) -> f32 {
    information(ray, hit, 4.0 * SPREAD.element_product()) * (hit.distance / storey).min(1.0)
}

fn is_level(hit: &Hit) -> bool {
    hit.area_normal.normalize_or_zero().y.abs() > 0.95
}

/// A point of the R2 low-discrepancy sequence (Roberts 2018), in the unit square.
fn r2_point(index: u32) -> Vec2 {
    (Vec2::new(0.754_877_7, 0.569_840_3) * index as f32 + 0.5).fract()
}

/// The centres of a grid's cells, row by row, from -1 to 1.
pub(crate) fn grid(cells: UVec2) -> impl Iterator<Item = Vec2> {
    let cell = move |index| UVec2::new(index % cells.x, index / cells.x).as_vec2();
    (0..cells.element_product()).map(move |index| (2.0 * cell(index) + 1.0) / cells.as_vec2() - 1.0)
}

pub(crate) fn median(values: impl Iterator<Item = f32>) -> Option<f32> {
    percentile(values, 0.5)
}

/// `share` is below 1.
pub(crate) fn percentile(values: impl Iterator<Item = f32>, share: f32) -> Option<f32> {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f32::total_cmp);
    values.get((values.len() as f32 * share) as usize).copied()
}
