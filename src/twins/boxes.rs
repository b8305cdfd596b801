//! Stage 3: boxes as (min.x, min.y, max.x, max.y), around a triangle or around pixels.

use std::collections::BTreeMap;

use glam::{DVec2, DVec4, UVec2, UVec4, Vec2Swizzles, Vec4Swizzles};

pub(crate) const NEAR: DVec4 = DVec4::new(0.0, 0.0, -1.0, 1.0);
/// Left, right, bottom and top.
pub(crate) const SIDES: [DVec4; 4] = [
    DVec4::new(1.0, 0.0, 0.0, 1.0),
    DVec4::new(-1.0, 0.0, 0.0, 1.0),
    DVec4::new(0.0, 1.0, 0.0, 1.0),
    DVec4::new(0.0, -1.0, 0.0, 1.0),
];

/// In pixels, not yet snapped.
pub(crate) fn triangle_box(clip: [DVec4; 3], one_plane_clip: bool, size: UVec2) -> DVec4 {
    let plane = clipping_plane(clip).filter(|_| one_plane_clip);
    in_pixels(blinn(&plane.map_or(clip.to_vec(), |plane| clipped(clip, plane))), size)
}

/// From the two corners of a box in normalized device coordinates, where y points up.
pub(crate) fn in_pixels((low, high): (DVec2, DVec2), size: UVec2) -> DVec4 {
    (DVec4::new(low.x, -high.y, high.x, -low.y) + 1.0) / 2.0 * size.as_dvec2().xyxy()
}

/// Outward to whole pixels, on the screen and never empty.
pub(crate) fn snapped(pixels: DVec4, size: UVec2) -> UVec4 {
    // A float's error must not move an edge that lies exactly between two pixels.
    const SLACK: f64 = 1e-9;
    let low = (pixels.xy() + SLACK).floor().as_uvec2().min(size - 1);
    (low, (pixels.zw() - SLACK).ceil().as_uvec2().clamp(low + 1, size)).into()
}

/// The near plane if the triangle crosses it, or else the side that makes the box smallest, if any makes it smaller.
pub(crate) fn clipping_plane(clip: [DVec4; 3]) -> Option<DVec4> {
    if clip.iter().any(|point| point.dot(NEAR) < 0.0) {
        return Some(NEAR);
    }
    let sides = SIDES.map(|plane| (Some(plane), area(blinn(&clipped(clip, plane)))));
    let areas = [(None, area(blinn(&clip)))].into_iter().chain(sides);
    areas.filter_map(|(plane, area)| Some((plane, area?))).min_by(|a, b| a.1.total_cmp(&b.1))?.0
}

/// `None` for the box of no points.
pub(crate) fn area((low, high): (DVec2, DVec2)) -> Option<f64> {
    low.cmple(high).all().then(|| (high - low).element_product())
}

pub(crate) fn clipped(triangle: [DVec4; 3], plane: DVec4) -> Vec<DVec4> {
    let mut polygon = Vec::new();
    for (start, end) in [(0, 1), (1, 2), (2, 0)].map(|(start, end)| (triangle[start], triangle[end])) {
        let (from, to) = (start.dot(plane), end.dot(plane));
        polygon.extend((from >= 0.0).then_some(start));
        polygon.extend(((from >= 0.0) != (to >= 0.0)).then(|| start.lerp(end, from / (from - to))));
    }
    polygon
}

/// `None` for a point behind the eye, which has no projection.
pub(crate) fn clamped(point: DVec4) -> Option<DVec2> {
    (point.w > 0.0).then(|| (point.xy() / point.w).clamp(DVec2::NEG_ONE, DVec2::ONE))
}

/// The box's two corners, in normalized device coordinates.
pub(crate) fn blinn(points: &[DVec4]) -> (DVec2, DVec2) {
    let (mut low, mut high) = (DVec2::ONE, DVec2::NEG_ONE);
    for ndc in points.iter().copied().filter_map(clamped) {
        (low, high) = (low.min(ndc), high.max(ndc));
    }
    for point in points.iter().filter(|point| point.w <= 0.0) {
        low = DVec2::select(point.xy().cmplt(low * point.w), DVec2::NEG_ONE, low);
        high = DVec2::select(point.xy().cmpgt(high * point.w), DVec2::ONE, high);
    }
    (low, high)
}

/// A box for each chart and each cell of this side, in the order of charts, then rows, then columns.
pub(crate) fn pixel_boxes(pixels: impl IntoIterator<Item = (UVec2, u32)>, cell: u32) -> Vec<UVec4> {
    let mut boxes = BTreeMap::new();
    for (pixel, chart) in pixels {
        let (low, high) = boxes.entry((chart, pixel.y / cell, pixel.x / cell)).or_insert((pixel, pixel));
        (*low, *high) = (low.min(pixel), high.max(pixel));
    }
    boxes.into_values().map(|(low, high)| (low, high + 1).into()).collect()
}
