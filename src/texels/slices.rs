//! Slices of a band's list of texels, so that several frames can share its shading.

use glam::UVec4;

use super::Band;
use crate::gpu::{Recorder, Work};
use crate::shaders::texels::slice;

pub(crate) use slice::SLICES;

pub(crate) struct Slice<'a> {
    pub band: &'a Band,
    /// A [`Count`](crate::gpu::Count) of its texels, and then their place in the list.
    pub range: wgpu::Buffer,
    index: wgpu::Buffer,
    shaded: &'a wgpu::Buffer,
}

impl<'a> Slice<'a> {
    /// Narrows the band's bins to one slice, or leaves them for a later pass to fill. `shaded` sums up what is launched.
    pub fn new(
        recorder: &mut Recorder,
        band: &'a Band,
        index: u32,
        shaded: &'a wgpu::Buffer,
        empties_bins: bool,
    ) -> Self {
        let range = recorder.buffer::<UVec4>("slice range", 2);
        let slice = Self { band, range, index: recorder.constant("slice", &index), shaded };
        recorder.compute(slice.inputs(empties_bins).slice_bins(), slice.each_bin());
        slice
    }

    /// Shading the band then shades what its bins hold.
    pub fn launch(&self, recorder: &mut Recorder) {
        recorder.compute(self.inputs(false).launch_slice(), self.each_bin());
    }

    fn each_bin(&self) -> Work<'_> {
        Work::List((self.band.bin_launches.size() / size_of::<UVec4>() as u64) as u32)
    }

    fn inputs(&self, empties_bins: bool) -> slice::Inputs<'_> {
        slice::Inputs {
            bin_ends: &self.band.bin_counts,
            sliced_list: &self.band.listed.texel_list,
            sliced_launches: &self.band.bin_launches,
            slice_index: &self.index,
            slice_range_out: &self.range,
            shaded_count: self.shaded,
            empties_bins,
        }
    }
}
