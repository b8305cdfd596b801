//! Turns a bake into its files. On the page this runs in a worker, as a wasm module of its own.

mod glb;
mod images;
mod poster;
mod simplify;
mod web_page;

use super::baked::Baked;
pub(crate) use web_page::web_page;

/// Returns the binary glTF file. `baked` is left simplified.
pub(crate) fn write(baked: &mut Baked) -> image::ImageResult<Vec<u8>> {
    simplify::simplify(baked);
    glb::write(baked, &images::jpeg(&poster::draw(baked), poster::JPEG_QUALITY)?)
}
