//! Projects each piece from its eye, onto a screen on which the paper's stages can chart it.

use std::f32::consts::FRAC_PI_2;

use glam::{IVec2, IVec3, Vec2, Vec3};

use super::pieces::Piece;
use super::vantage::Vantage;

/// In radians and in pixels: the most that a cell spans. Cells cut the charts as in `tight`, so that their boxes hug them.
const CELL_ANGLE: f32 = 0.45;
const CELL_PIXELS: f32 = 256.0;
/// The side of the screen that the stages take the flat pieces to lie on. Each cell is moved to its middle.
pub(super) const FLAT_SCREEN: u32 = 2048;
/// In square pixels. A flat triangle of this size shows where its texels blend with those of the next side.
const LARGE_TRIANGLE: f32 = 64.0;
/// A chart tries so many angles within a quarter turn, and takes one that makes its box smaller by this factor.
const ANGLES: usize = 12;
const WORTH_TURNING: f32 = 0.9;
/// A cut adds a seam, whose vertices stay. So it must save this share of the box, and this many square pixels.
const WORTH_CUTTING: (f32, f32) = (0.12, 700.0);

/// A piece as its eye sees it, in pixels.
pub(super) struct Flat {
    pub points: [Vec2; 3],
    /// Pieces join only if they have the same eye, face, cell, side and layer.
    pub cell: (usize, usize, IVec2),
    /// For a piece of a large flat triangle, its rounded normal, so that its chart ends at a crease.
    pub side: IVec3,
    pub layer: u32,
}

/// The side of a cell, in radians.
pub(super) fn cell_angle(vantage: &Vantage) -> f32 {
    CELL_ANGLE.min(CELL_PIXELS * vantage.pixel_angle)
}

pub(super) fn flatten(vantage: &Vantage, piece: &Piece) -> Flat {
    let Vantage { faces, axes, eyes, pixel_angle, .. } = vantage;
    let direction = |position: Vec3| (axes.transpose() * (position - eyes[piece.eye])).normalize_or(Vec3::Z);
    let center = direction(piece.center());
    let ahead = |index: &usize| faces[*index].forward.dot(center);
    let index = (0..faces.len()).max_by(|a, b| ahead(a).total_cmp(&ahead(b))).expect("there is a face");
    let face = &faces[index];
    let project = |direction: Vec3| {
        let (across, depth) = (
            Vec2::new(direction.dot(face.up.cross(face.forward)), -direction.dot(face.up)),
            direction.dot(face.forward),
        );
        let angles = across.map(|own| own.atan2(depth));
        // One face has the frame's own pixels. Where the view turns far, each degree gets the same texels instead.
        let widest = face.high.map(f32::atan).max_element().midpoint(FRAC_PI_2);
        if faces.len() == 1 { angles.map(|angle| angle.clamp(-widest, widest).tan()) } else { angles }
    };
    let cell = (project(center) / cell_angle(vantage)).floor();
    let on_screen = |position: Vec3| {
        let point = (project(direction(position)) - cell * cell_angle(vantage)) / *pixel_angle
            + FLAT_SCREEN as f32 / 2.0;
        point.clamp(Vec2::ONE, Vec2::splat(FLAT_SCREEN as f32 - 1.0))
    };
    let points = piece.positions.map(on_screen);
    let is_large =
        piece.flat_area > LARGE_TRIANGLE * (pixel_angle * piece.center().distance(eyes[piece.eye])).powi(2);
    let normal = piece.normal().filter(|_| is_large).unwrap_or_default();
    Flat {
        points,
        cell: (piece.eye, index, cell.as_ivec2()),
        side: (2.0 * normal).round().as_ivec3(),
        layer: 0,
    }
}

/// Makes the charts fill their boxes better. `charts` has each piece's. Pieces join only where their flat corners meet,
/// so moving a part of a chart cuts it off.
pub(super) fn tighten(flats: &mut [Flat], charts: &[u32]) {
    let mut members = Vec::new();
    members.resize_with(charts.iter().max().map_or(0, |last| *last as usize + 1), Vec::new);
    flats.iter_mut().zip(charts).for_each(|(flat, chart)| members[*chart as usize].push(&mut flat.points));
    for chart in &mut members {
        turn(chart);
        cut_in_two(chart);
    }
}

type Triangle = [Vec2; 3];

/// To the angle at which its box is smallest.
fn turn(chart: &mut [&mut Triangle]) {
    let turned = |step: usize| {
        let turn = Vec2::from_angle(FRAC_PI_2 * step as f32 / ANGLES as f32);
        (turn, Rect::around(chart, &|triangle| Some(triangle.map(|point| turn.rotate(point)))))
    };
    let (turn, rect) = (1..ANGLES)
        .map(turned)
        .fold(turned(0), |best, own| if own.1.area() < best.1.area() { own } else { best });
    if rect.area() < WORTH_TURNING * turned(0).1.area() {
        let shift = FLAT_SCREEN as f32 / 2.0 - rect.low.midpoint(rect.high);
        chart
            .iter_mut()
            .flat_map(|triangle| triangle.iter_mut())
            .for_each(|point| *point = turn.rotate(*point) + shift);
    }
}

/// Along the best of a few lines, if the two boxes are much smaller than the one.
fn cut_in_two(chart: &mut [&mut Triangle]) {
    let whole = Rect::around(chart, &|triangle| Some(*triangle));
    let is_beyond = |[a, b, c]: &Triangle, (axis, share): (usize, f32)| {
        (a + b + c)[axis] / 3.0 > whole.low.lerp(whole.high, share)[axis]
    };
    let (mut best, mut most) = (None, WORTH_CUTTING.1.max(WORTH_CUTTING.0 * whole.area()));
    for line in [0, 1].into_iter().flat_map(|axis| [0.25, 0.5, 0.75].map(|share| (axis, share))) {
        let half = |side: bool| {
            Rect::around(chart, &|triangle| (is_beyond(triangle, line) == side).then_some(*triangle)).area()
        };
        let saved = whole.area() - half(false) - half(true);
        if saved > most {
            (best, most) = (Some(line), saved);
        }
    }
    for triangle in chart.iter_mut().filter(|triangle| best.is_some_and(|line| is_beyond(triangle, line))) {
        **triangle = triangle.map(|point| point + 1.0);
    }
}

#[derive(Clone, Copy)]
struct Rect {
    low: Vec2,
    high: Vec2,
}

impl Rect {
    /// Around what `chosen` makes of each triangle.
    fn around(chart: &[&mut Triangle], chosen: &dyn Fn(&Triangle) -> Option<Triangle>) -> Self {
        let mut rect = Self { low: Vec2::MAX, high: Vec2::MIN };
        for point in chart.iter().filter_map(|triangle| chosen(triangle)).flatten() {
            rect = Self { low: rect.low.min(point), high: rect.high.max(point) };
        }
        rect
    }

    /// With its gutter.
    fn area(&self) -> f32 {
        ((self.high - self.low).max(Vec2::ZERO) + 2.0).element_product()
    }
}
