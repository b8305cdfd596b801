//! `fastatlas flip`: the error of saved pictures, for a reference that takes too long to draw twice.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use image::{ImageError, ImageReader, RgbaImage};
use serde_json::json;

use super::console;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Pool, Readback, TextureShape};
use crate::metrics::flip;

const LONGEST_SIDE: u32 = 8192;

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let reference = read(arguments.get_one::<PathBuf>("reference").expect("is required"))?;
    let (gpu, readback) = (Gpu::new().await?, Readback::default());
    let (mut pictures, mut pool) = (Pool::default(), Pool::default());
    let shape = TextureShape::color(reference.dimensions().into());
    let views = gpu.submit(&mut pictures, |recorder| [(); 2].map(|()| recorder.texture("picture", shape)));
    upload(&gpu, &reference, &views[0]);

    let mut errors = Vec::new();
    for path in arguments.get_many::<PathBuf>("pictures").expect("are required") {
        let picture = read(path)?;
        if picture.dimensions() != reference.dimensions() {
            let (name, (width, height)) = (path.display(), reference.dimensions());
            return Err(Error::new(format!(
                "{name} is not as large as the reference. Draw it at {width}x{height}."
            )));
        }
        upload(&gpu, &picture, &views[1]);
        errors.push(flip::compare(&gpu, &mut pool, &readback, &views[0], &views[1]).1.await?);
    }
    console::print(&json!(errors).to_string())
}

fn read(path: &Path) -> Result<RgbaImage> {
    let refused = |cause: String| {
        Error::new(format!(
            "Cannot read {}: {cause}. Name a PNG of at most {LONGEST_SIDE} pixels a side.",
            path.display()
        ))
    };
    // By its content, since a name may have the wrong extension, or none.
    let reader = ImageReader::open(path).and_then(ImageReader::with_guessed_format).map_err(ImageError::from);
    let picture = reader.and_then(ImageReader::decode).map_err(|error| refused(error.to_string()))?;
    if !(1..=LONGEST_SIDE).contains(&picture.width().max(picture.height())) {
        return Err(refused("it is too large".into()));
    }
    Ok(picture.into_rgba8())
}

fn upload(gpu: &Gpu, picture: &RgbaImage, view: &wgpu::TextureView) {
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * picture.width()), ..Default::default() };
    gpu.queue.write_texture(view.texture().as_image_copy(), picture, layout, view.texture().size());
}
