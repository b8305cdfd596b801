//! Buffer views compressed with meshopt.

use meshoptimizer_rs::{Error, Workspace, codec};
use serde_json::Value;

use super::damaged;
use super::document::as_index;
use crate::error::Result;
use crate::scene::limits::Budget;

/// Decodes `bytes` as the `extension` object of their view describes.
pub(super) fn decode(extension: &Value, bytes: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let [count, stride] = ["count", "byteStride"].map(|key| as_index(&extension[key]).unwrap_or(0));
    budget.spend(count, stride)?;
    let [mode, filter] = ["mode", "filter"].map(|key| extension[key].as_str());
    decode_stream(mode, filter, count, stride, bytes)
        .map_err(|error| damaged(format!("its meshopt data cannot be decoded ({error})")))
}

// `codec::decode_buffer_view` keeps to the EXT extension; KHR adds a stream version and a filter.
fn decode_stream(
    mode: Option<&str>,
    filter: Option<&str>,
    count: usize,
    stride: usize,
    bytes: &[u8],
) -> Result<Vec<u8>, Error> {
    let workspace = &mut Workspace::default();
    let mut data = match mode {
        Some("ATTRIBUTES") => codec::decode_vertex_buffer(count, stride, bytes, workspace),
        Some("TRIANGLES") => codec::decode_index_buffer(count, stride, bytes, workspace),
        Some("INDICES") => codec::decode_index_sequence(count, stride, bytes, workspace),
        _ => Err(Error::InvalidParameter),
    }?;
    match filter {
        None | Some("NONE") => Ok(()),
        Some("OCTAHEDRAL") => codec::decode_filter_oct(&mut data, count, stride, workspace),
        Some("QUATERNION") => codec::decode_filter_quat(&mut data, count, stride, workspace),
        Some("EXPONENTIAL") => codec::decode_filter_exp(&mut data, count, stride, workspace),
        Some("COLOR") => codec::decode_filter_color(&mut data, count, stride, workspace),
        _ => Err(Error::InvalidParameter),
    }?;
    Ok(data)
}
