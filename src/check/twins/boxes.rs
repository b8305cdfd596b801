//! Stage 3: boxes as (min.x, min.y, max.x, max.y), around a triangle or around pixels.

use std::collections::BTreeMap;

use glam::{DVec2, DVec4, UVec2, UVec4, Vec2Swizzles, Vec4Swizzles};

const NEAR: DVec4 = DVec4::new(0.0, 0.0, -1.0, 1.0);
const SIDES: [DVec4; 4] = [
    DVec4::new(1.0, 0.0, 0.0, 1.0),
    DVec4::new(-1.0, 0.0, 0.0, 1.0),
    DVec4::new(0.0, 1.0, 0.0, 1.0),
    DVec4::new(0.0, -1.0, 0.0, 1.0),
];

/// In pixels, not yet snapped.
pub(crate) fn triangle_box(clip: [DVec4; 3], one_plane_clip: bool, size: UVec2) -> DVec4 {
    let (low, high) = if !one_plane_clip {
        blinn(&clip)
    } else if clip.iter().any(|point| point.dot(NEAR) < 0.0) {
        blinn(&clipped(clip, NEAR))
    } else {
        let boxes = [blinn(&clip)].into_iter().chain(SIDES.map(|plane| blinn(&clipped(clip, plane))));
        let area = |(low, high): &(DVec2, DVec2)| (high - low).element_product();
        boxes.filter(|(low, high)| low.cmple(*high).all()).min_by(|a, b| area(a).total_cmp(&area(b))).unwrap()
    };
    (DVec4::new(low.x, -high.y, high.x, -low.y) + 1.0) / 2.0 * size.as_dvec2().xyxy()
}

fn clipped(triangle: [DVec4; 3], plane: DVec4) -> Vec<DVec4> {
    let mut polygon = Vec::new();
    for (start, end) in [(0, 1), (1, 2), (2, 0)].map(|(start, end)| (triangle[start], triangle[end])) {
        let (from, to) = (start.dot(plane), end.dot(plane));
        polygon.extend((from >= 0.0).then_some(start));
        polygon.extend(((from >= 0.0) != (to >= 0.0)).then(|| start.lerp(end, from / (from - to))));
    }
    polygon
}

fn blinn(points: &[DVec4]) -> (DVec2, DVec2) {
    let (mut low, mut high) = (DVec2::ONE, DVec2::NEG_ONE);
    for point in points.iter().filter(|point| point.w > 0.0) {
        let ndc = (point.xy() / point.w).clamp(DVec2::NEG_ONE, DVec2::ONE);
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
