//! Draws the lab's figures. They are black, white and grey, so that they can be printed.

use glam::{DVec2, dvec2};

/// Of every figure. Text is sized to be readable when this fills a phone's screen.
pub(super) const WIDTH: f64 = 480.0;
pub(super) const FONT: f64 = 16.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    White,
    Gray,
    /// What a step is about.
    Dark,
    /// What does not fit.
    Hatched,
    Outline,
    Bold,
    Dashed,
    Grid,
}

impl Style {
    fn attributes(self) -> &'static str {
        match self {
            Self::White => r#"fill="white""#,
            Self::Gray => r##"fill="#e4e4e4""##,
            Self::Dark => r##"fill="#b0b0b0""##,
            Self::Hatched => r#"fill="url(#hatch)""#,
            Self::Outline => r#"fill="none""#,
            Self::Bold => r#"fill="none" stroke-width="3""#,
            Self::Dashed => r#"fill="none" stroke-dasharray="6 4""#,
            Self::Grid => r##"fill="none" stroke="#d8d8d8""##,
        }
    }
}

/// From a figure's own coordinates to the picture's.
#[derive(Clone, Copy)]
pub(super) struct Transform {
    pub origin: DVec2,
    pub scale: DVec2,
}

impl Transform {
    pub fn at(&self, point: DVec2) -> DVec2 {
        self.origin + point * self.scale
    }
}

#[derive(Default)]
pub(super) struct Svg(String);

impl Svg {
    pub fn polygon(&mut self, corners: impl IntoIterator<Item = DVec2>, style: Style) {
        let points =
            Vec::from_iter(corners.into_iter().map(|corner| format!("{:.1},{:.1}", corner.x, corner.y)));
        self.0 += &format!(r#"<polygon points="{}" {}/>"#, points.join(" "), style.attributes());
    }

    /// Between two opposite corners.
    pub fn rect(&mut self, from: DVec2, to: DVec2, style: Style) {
        self.polygon([from, dvec2(to.x, from.y), to, dvec2(from.x, to.y)], style);
    }

    pub fn line(&mut self, from: DVec2, to: DVec2, style: Style) {
        self.0 += &format!(
            r#"<path d="M{:.1} {:.1}L{:.1} {:.1}" {}/>"#,
            from.x,
            from.y,
            to.x,
            to.y,
            style.attributes()
        );
    }

    /// Bent to one side by `bulge`, and stopping `gap` short of both points.
    pub fn arrow(&mut self, from: DVec2, to: DVec2, bulge: f64, gap: f64) {
        let control = from.midpoint(to) + (to - from).normalize_or_zero().perp() * bulge;
        let [start, end] = [from, to].map(|point| point.move_towards(control, gap));
        self.0 += &format!(
            r#"<path d="M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}" fill="none" stroke-width="1.8" marker-end="url(#head)"/>"#,
            start.x, start.y, control.x, control.y, end.x, end.y
        );
    }

    pub fn circle(&mut self, middle: DVec2, radius: f64, style: Style) {
        self.0 += &format!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" {}/>"#,
            middle.x,
            middle.y,
            style.attributes()
        );
    }

    /// Centred on `middle`. It is never a user's text, so it needs no escaping.
    pub fn text(&mut self, middle: DVec2, text: impl std::fmt::Display) {
        self.0 += &format!(
            r#"<text x="{:.1}" y="{:.1}" stroke="none">{text}</text>"#,
            middle.x,
            middle.y + 0.35 * FONT
        );
    }

    /// What `draw` adds is cut off at this rectangle.
    pub fn within(&mut self, corner: DVec2, size: DVec2, draw: impl FnOnce(&mut Self)) {
        let ([x, y], [width, height]) = (corner.to_array(), size.to_array());
        self.0 += &format!(
            r#"<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}">"#
        );
        draw(self);
        self.0 += "</svg>";
    }

    /// The page lets the reader drag what `draw` adds. That moves the input's `lines`, by their `transform`.
    pub fn handle(&mut self, lines: &str, transform: Transform, draw: impl FnOnce(&mut Self)) {
        self.0 +=
            &format!(r#"<g data-moves="{lines}" data-scale="{} {}">"#, transform.scale.x, transform.scale.y);
        draw(self);
        self.0 += "</g>";
    }

    pub fn finish(self, height: f64, title: &str) -> String {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0}" width="{WIDTH}" height="{height:.0}" role="img" font-family="sans-serif" font-size="{FONT}" text-anchor="middle" stroke="black" stroke-linejoin="round">
<title>{title}</title>
<defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M3 0V6"/></pattern>
<marker id="head" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="5.5" markerHeight="5.5" orient="auto"><path d="M0 0L10 5L0 10z"/></marker></defs>
<rect width="100%" height="100%" fill="white" stroke="none"/>
{}
</svg>
"#,
            self.0
        )
    }
}
