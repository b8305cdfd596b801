//! A quilt is one picture that holds a row of views, as Looking Glass displays take it.

use glam::UVec2;

use crate::error::{Error, Result};

const LONGEST_SIDE: u32 = 8192;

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

    /// The same, if a texture holds it.
    pub fn new(views: u32, view_size: UVec2) -> Result<Self> {
        let quilt = Self::squarest(views, view_size);
        if quilt.size().max_element() > LONGEST_SIDE {
            return Err(Error::in_settings(
                &["views", "size"],
                format!(
                    "{views} views of {}x{} make a picture of more than {LONGEST_SIDE} pixels a side. Use a smaller size, or a number of views that fills a grid, such as 16 or 48.",
                    view_size.x, view_size.y
                ),
            ));
        }
        Ok(quilt)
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
    fn a_portrait_display_gets_its_usual_quilt() {
        let quilt = Quilt::new(48, UVec2::new(420, 560)).unwrap();
        assert_eq!((quilt.suffix().as_str(), quilt.size()), ("_qs8x6a0.75", UVec2::splat(3360)));
        assert_eq!(
            [0, 1, 8, 47].map(|view| quilt.corner(view).to_array()),
            [[0, 2800], [420, 2800], [0, 2240], [2940, 0]]
        );
        assert_eq!(Quilt::new(2, UVec2::new(1920, 1080)).unwrap().size(), UVec2::new(3840, 1080));
        assert!(Quilt::new(61, UVec2::new(420, 560)).unwrap_err().to_string().contains("fills a grid"));
    }
}
