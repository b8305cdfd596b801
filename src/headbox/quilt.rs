//! A quilt is one picture that holds a row of views, as Looking Glass displays take it.

use glam::{UVec2, uvec2};

use crate::error::{Error, Result};

const LONGEST_SIDE: u32 = 8192;
/// The grid, and a view's size, for the first Looking Glass, the Portrait, the landscape 16", the Go and the 65".
const DISPLAYS: [[UVec2; 2]; 5] = [
    [uvec2(5, 9), uvec2(728, 455)],
    [uvec2(8, 6), uvec2(420, 560)],
    [uvec2(7, 7), uvec2(848, 477)],
    [uvec2(11, 6), uvec2(378, 672)],
    [uvec2(8, 9), uvec2(1024, 576)],
];

fn display(views: u32) -> Option<[UVec2; 2]> {
    DISPLAYS.into_iter().find(|[grid, _]| grid.element_product() == views)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quilt {
    /// Its columns and rows.
    pub grid: UVec2,
    pub view_size: UVec2,
}

impl Quilt {
    /// The squarest one that the views fill. Two lie side by side.
    pub fn squarest(views: u32, view_size: UVec2) -> Self {
        let columns = (1..=views)
            .rev()
            .filter(|columns| views.is_multiple_of(*columns) && (views != 2 || *columns == 2));
        let quilts = columns.map(|columns| Self { grid: UVec2::new(columns, views / columns), view_size });
        quilts.min_by_key(|quilt| quilt.size().max_element()).expect("there is a view")
    }

    /// In this `grid`, or else in that of a display with so many views, or else in the squarest.
    pub fn new(views: u32, view_size: UVec2, grid: Option<UVec2>) -> Result<Self> {
        let fits = |grid: &UVec2| (*grid * view_size).max_element() <= LONGEST_SIDE;
        let grid = grid.or(display(views).map(|[grid, _]| grid).filter(fits));
        let quilt = grid.map_or(Self::squarest(views, view_size), |grid| Self { grid, view_size });
        if !fits(&quilt.grid) {
            let UVec2 { x, y } = quilt.shrunk(LONGEST_SIDE).view_size;
            return Err(Error::in_settings(
                &["views", "size"],
                format!(
                    "{views} views of {}x{} make a picture of more than {LONGEST_SIDE} pixels a side. Use a smaller size, such as {x}x{y}.",
                    view_size.x, view_size.y
                ),
            ));
        }
        Ok(quilt)
    }

    /// The size of a view if none is chosen: that of a display with so many views, or else as much of `most` as fits.
    pub fn usual_view_size(views: u32, most: UVec2) -> UVec2 {
        display(views)
            .map_or_else(|| Self::squarest(views, most).shrunk(LONGEST_SIDE).view_size, |[_, size]| size)
    }

    fn shrunk(self, side: u32) -> Self {
        Self {
            view_size: (self.view_size * side / self.size().max_element().max(side)).max(UVec2::ONE),
            ..self
        }
    }

    pub fn size(&self) -> UVec2 {
        self.grid * self.view_size
    }

    /// The top left pixel of a view. The leftmost view lies at the bottom left, and the others follow along the rows.
    pub fn corner(&self, view: u32) -> UVec2 {
        UVec2::new(view % self.grid.x, self.grid.y - 1 - view / self.grid.x) * self.view_size
    }

    /// What its file's name ends with, before the extension. One or two views are a plain picture, and have none.
    pub fn suffix(&self) -> String {
        let hundredths = (100 * self.view_size.x + self.view_size.y / 2) / self.view_size.y;
        let suffix = format!("_qs{}x{}a{}", self.grid.x, self.grid.y, hundredths as f32 / 100.0);
        if self.grid.element_product() > 2 { suffix } else { String::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn displays_get_their_usual_quilts() {
        let usual =
            |views| Quilt::new(views, Quilt::usual_view_size(views, uvec2(1920, 1080)), None).unwrap();
        let quilt = usual(48);
        assert_eq!(quilt.size(), UVec2::splat(3360));
        assert_eq!(
            [0, 1, 8, 47].map(|view| quilt.corner(view).to_array()),
            [[0, 2800], [420, 2800], [0, 2240], [2940, 0]]
        );
        let names = ["_qs5x9a1.6", "_qs8x6a0.75", "_qs7x7a1.78", "_qs11x6a0.56", "_qs8x9a1.78"];
        assert_eq!([45, 48, 49, 66, 72].map(|views| usual(views).suffix()), names);
        assert!((1..=100).all(|views| usual(views).grid.element_product() == views));
        assert_eq!((usual(2).size(), usual(9).view_size), (uvec2(3840, 1080), uvec2(1920, 1080)));
        let refusal = Quilt::new(61, uvec2(420, 560), None).unwrap_err().to_string();
        assert!(
            refusal.ends_with("such as 134x179.") && Quilt::new(61, uvec2(134, 179), None).is_ok(),
            "{refusal}"
        );
    }
}
