//! Figures of numbered boxes: in an atlas, on the line that is folded, and side by side.

use glam::{DVec2, UVec2, dvec2};

use super::svg::{FONT, Style, Svg, Transform, WIDTH};
use crate::packed_boxes::PackedBox;

/// Room for the numbers along the edges.
const MARGIN: f64 = 40.0;
const MOST_HEIGHT: f64 = 560.0;
/// An atlas up to this side shows its texels.
const LARGEST_GRID: f64 = 64.0;

#[derive(Clone, Copy)]
pub(crate) struct Numbered {
    pub number: usize,
    pub corner: DVec2,
    pub size: DVec2,
}

impl Numbered {
    pub fn placed(number: usize, PackedBox { x, y, width, height, .. }: PackedBox) -> Self {
        Self { number, corner: UVec2::new(x, y).as_dvec2(), size: UVec2::new(width, height).as_dvec2() }
    }

    fn end(&self) -> DVec2 {
        self.corner + self.size
    }

    fn label(&self, svg: &mut Svg, transform: Transform) {
        let (text, room) = (self.number.to_string(), self.size * transform.scale);
        if room.x >= 0.6 * FONT * text.len() as f64 && room.y >= FONT {
            svg.text(transform.at(self.corner + self.size / 2.0), text);
        }
    }

    fn draw(&self, svg: &mut Svg, transform: Transform) {
        svg.rect(transform.at(self.corner), transform.at(self.end()), Style::Gray);
        self.label(svg, transform);
    }
}

/// The boxes over an atlas of this `side`. What lies outside it is hatched.
pub(crate) fn in_atlas(boxes: &[Numbered], side: u32, title: &str) -> String {
    let side = f64::from(side);
    let low = boxes.iter().fold(DVec2::ZERO, |low, each| low.min(each.corner));
    let high = boxes.iter().fold(DVec2::splat(side), |high, each| high.max(each.end()));
    // Steps that follow each other then mostly have the same scale.
    let (low, high) = (low.min(dvec2(-0.1 * side, 0.0)), high.max(dvec2(1.1 * side, side)));
    let scale = ((dvec2(WIDTH, MOST_HEIGHT) - MARGIN) / (high - low)).min_element();
    let transform =
        Transform { origin: dvec2(0.9 * MARGIN, 0.75 * MARGIN) - low * scale, scale: DVec2::splat(scale) };
    let (mut svg, at) = (Svg::default(), |x, y| transform.at(dvec2(x, y)));
    for line in (1..side as u32).filter(|_| side <= LARGEST_GRID).map(f64::from) {
        svg.line(at(line, 0.0), at(line, side), Style::Grid);
        svg.line(at(0.0, line), at(side, line), Style::Grid);
    }
    for each in boxes {
        let [from, to] = [each.corner, each.end()].map(|point| point.clamp(DVec2::ZERO, DVec2::splat(side)));
        if (from, to) != (each.corner, each.end()) {
            svg.rect(transform.at(each.corner), transform.at(each.end()), Style::Hatched);
        }
        let inside = Numbered { corner: from, size: to - from, ..*each };
        if inside.size.min_element() > 0.0 {
            inside.draw(&mut svg, transform)
        } else {
            each.label(&mut svg, transform)
        }
    }
    svg.rect(at(0.0, 0.0), at(side, side), Style::Bold);
    for tick in [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| share * side) {
        svg.text(at(tick, low.y) - dvec2(0.0, FONT), tick);
        svg.text(dvec2(MARGIN / 2.0, at(0.0, tick).y), tick);
    }
    svg.finish((high - low).y * scale + MARGIN, title)
}

/// The boxes along one line, with where each starts. It is cut at each multiple of `side`, if there is one.
pub(super) fn on_line(boxes: &[Numbered], side: Option<u32>, title: &str) -> String {
    let high = boxes.iter().fold(DVec2::ONE, |high, each| high.max(each.end()));
    let scale = ((dvec2(WIDTH, 300.0) - MARGIN) / high).min_element();
    let transform = Transform { origin: dvec2(MARGIN / 2.0, MARGIN), scale: DVec2::splat(scale) };
    let (mut svg, mut labelled_to) = (Svg::default(), f64::MIN);
    for each in boxes {
        each.draw(&mut svg, transform);
        let (start, text) = (transform.at(each.corner), each.corner.x.to_string());
        let half_width = 0.32 * FONT * text.len() as f64;
        if start.x - half_width > labelled_to {
            svg.line(start, start - dvec2(0.0, 6.0), Style::Outline);
            svg.text(start - dvec2(0.0, FONT), text);
            labelled_to = start.x + half_width;
        }
    }
    let bottom = transform.at(high).y + FONT;
    let side = side.map(f64::from).filter(|side| side * scale > 3.0 * FONT);
    for cut in side
        .into_iter()
        .flat_map(|side| (1..=(high.x / side) as u32).map(move |count| f64::from(count) * side))
    {
        let top = transform.at(dvec2(cut, 0.0));
        svg.line(top, dvec2(top.x, bottom), Style::Dashed);
        svg.text(dvec2(top.x, bottom + 0.8 * FONT), cut);
    }
    svg.finish(bottom + 2.0 * FONT, title)
}

/// Numbered sizes in groups, which wrap as words do. A group's boxes stand together, over its caption.
pub(super) fn side_by_side(groups: &[(Vec<(usize, UVec2)>, String)], title: &str) -> String {
    let sizes = || groups.iter().flat_map(|(members, _)| members).map(|(_, size)| size.as_dvec2());
    let (longest, area) = (
        sizes().fold(1.0, |most, size| size.max_element().max(most)),
        sizes().map(|size| size.max_element().powi(2)).sum::<f64>(),
    );
    let scale = (130.0 / longest).min(WIDTH / area.sqrt());
    let (mut svg, mut pen, mut row_height) = (Svg::default(), DVec2::splat(FONT), 0.0_f64);
    let has_captions = groups.len() <= 40;
    let (gap, caption_height) = if has_captions { (FONT, 1.8 * FONT) } else { (2.0, 0.0) };
    for (members, caption) in groups {
        let own_width = members.iter().map(|(_, size)| f64::from(size.x) * scale).sum::<f64>();
        let width =
            own_width.max(if has_captions { 0.55 * FONT * caption.chars().count() as f64 } else { 0.0 });
        if pen.x + width > WIDTH - FONT && pen.x > FONT {
            (pen, row_height) = (dvec2(FONT, pen.y + row_height + gap), 0.0);
        }
        let mut origin = pen + dvec2((width - own_width) / 2.0, 0.0);
        let height = members.iter().map(|(_, size)| f64::from(size.y) * scale).fold(0.0, f64::max);
        for &(number, size) in members {
            Numbered { number, corner: DVec2::ZERO, size: size.as_dvec2() }
                .draw(&mut svg, Transform { origin, scale: DVec2::splat(scale) });
            origin.x += f64::from(size.x) * scale;
        }
        if has_captions {
            svg.text(pen + dvec2(width / 2.0, height + 0.8 * FONT), caption);
        }
        (pen.x, row_height) = (pen.x + width + gap, row_height.max(height + caption_height));
    }
    svg.finish(pen.y + row_height + FONT, title)
}

/// Each box alone, over its size.
pub(super) fn with_sizes(boxes: impl Iterator<Item = (usize, UVec2)>, title: &str) -> String {
    side_by_side(
        &Vec::from_iter(boxes.map(|(number, size)| (vec![(number, size)], format!("{}×{}", size.x, size.y)))),
        title,
    )
}
