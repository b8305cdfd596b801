//! The layout of `method=screen`: each layer of the screen is one box. It depends on the settings alone, so no pass
//! makes it.

use glam::{IVec2, UVec2, UVec4};

use super::{Layout, Packed};
use crate::atlas::{Boxes, Charts, Packing, Placed, Placement, UNIT_SCALE};
use crate::gpu::{Count, Recorder};
use crate::shaders::packers::whole_screen::SCREEN_METHOD;

/// A side is a multiple of this, so that workgroups and bands divide it.
const SIDE_STEP: u32 = 64;
/// The buffer of any display's frame is square, like an atlas. Past this ratio of its sides, most of a square would lie empty.
const MOST_SQUARE_ASPECT: u32 = 4;

/// A texture that is just large enough for the layers, which lie in a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScreenBuffer {
    /// The longer one.
    side: u32,
    /// Texels a pixel, in 65,536ths.
    scale: u32,
    frame: UVec2,
    layers: u32,
    columns: u32,
}

impl ScreenBuffer {
    /// At `rate`, which is in 65,536ths, or at the nearest scale whose side is at most `largest_side`.
    pub fn new(frame: UVec2, layers: u32, rate: u32, largest_side: u32) -> Self {
        let with_columns = |columns: u32| {
            let grid = UVec2::new(columns, layers.div_ceil(columns));
            // A box has a gutter of one texel on each side.
            let largest_scale = ((largest_side / grid - 2) * UNIT_SCALE / frame).min_element();
            let buffer = Self { side: 0, scale: rate.min(largest_scale), frame, layers, columns };
            Self { side: (grid * buffer.box_size()).max_element().next_multiple_of(SIDE_STEP), ..buffer }
        };
        let best = (1..=layers).map(with_columns).min_by_key(|buffer| (!buffer.scale, buffer.side));
        best.expect("a frame has a layer")
    }

    pub fn size(&self) -> UVec2 {
        let grid = UVec2::new(self.columns, self.layers.div_ceil(self.columns));
        let needed = (grid * self.box_size()).map(|side| side.next_multiple_of(SIDE_STEP));
        if self.side > MOST_SQUARE_ASPECT * needed.min_element() { needed } else { UVec2::splat(self.side) }
    }

    pub fn layout(&self, recorder: &mut Recorder) -> Layout {
        let placements = Vec::from_iter((0..self.layers).map(|layer| self.placement(layer)));
        let used_height = self.layers.div_ceil(self.columns) * self.box_size().y;
        let packing = Packing { scale: self.scale, used_height, whole_screen: SCREEN_METHOD, superblock: 0 };
        let placed = Placed {
            packing_out: recorder.upload("screen packing", &[packing]),
            placements_out: recorder.upload("screen placements", &placements),
        };
        let [chart_count, box_count] =
            [1, self.layers].map(|total| recorder.upload("screen count", &[Count::of(total)]));
        let stored_box = UVec4::from((UVec2::MAX, self.frame));
        let stored_boxes = recorder.upload("screen boxes", &vec![stored_box; self.layers as usize]);
        Layout {
            charts: Charts { count: chart_count },
            boxes: Boxes { box_count: box_count.clone(), stored_boxes },
            packed: Packed { one_scale: true, ..Packed::new(placed, box_count) },
            cells: None,
            flat_charts: None,
        }
    }

    fn box_size(&self) -> UVec2 {
        (self.frame * self.scale + (UNIT_SCALE - 1)) / UNIT_SCALE + 2
    }

    fn placement(&self, layer: u32) -> Placement {
        let corner = UVec2::new(layer % self.columns, layer / self.columns) * self.box_size();
        Placement {
            rect: UVec4::from((corner, self.box_size())),
            offset: corner.as_ivec2() + IVec2::ONE,
            scale: UVec2::splat(self.scale),
            ..Placement::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layers_fit_side_by_side_at_the_rate_or_in_the_largest_buffer() {
        let mut random = fastrand::Rng::with_seed(26);
        for _ in 0..2000 {
            let frame = UVec2::new(1 << random.u32(..14), random.u32(1..=4320));
            let (layers, rate) = (random.u32(1..=8), random.u32(UNIT_SCALE / 16..=2 * UNIT_SCALE));
            let buffer = ScreenBuffer::new(frame, layers, rate, 4096);
            assert!(buffer.side <= 4096 && (buffer.scale == rate || buffer.side == 4096), "{buffer:?}");
            let rects = Vec::from_iter((0..layers).map(|layer| buffer.placement(layer).rect));
            for (index, own) in rects.iter().enumerate() {
                assert!(own.x + own.z <= buffer.size().x && own.y + own.w <= buffer.size().y, "{buffer:?}");
                let is_before = |other: &UVec4| other.x + other.z <= own.x || other.y + other.w <= own.y;
                assert!(rects[..index].iter().all(is_before), "{buffer:?}");
            }
        }
    }

    #[test]
    fn it_is_square_unless_the_frame_is_a_strip() {
        for (frame, expected) in [
            ([960, 540], [256, 256]),
            ([5120, 1440], [1344, 1344]),
            ([8192, 8], [2112, 64]),
            ([8, 8192], [64, 2112]),
        ] {
            assert_eq!(ScreenBuffer::new(frame.into(), 1, UNIT_SCALE / 4, 8192).size().to_array(), expected);
        }
    }
}
