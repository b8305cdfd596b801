//! Decodes a texture's image, whatever its name or declared type says that it is.

use super::limits::{self, SCENE_PIXELS};
use super::pixel_limit::check_size;
use super::{BlockFormat, Image};
use crate::error::{Error, Result};

const KTX2: &[u8] = b"\xabKTX 20\xbb";

/// Straight alpha, and no colour conversion.
pub(crate) struct Decoded {
    pub width: u32,
    pub height: u32,
    pub texels: Texels,
}

pub(crate) enum Texels {
    Rgba(Vec<u8>),
    /// So many mipmap levels, the largest first.
    Blocks(BlockFormat, u32, Vec<u8>),
    #[cfg(target_arch = "wasm32")]
    Bitmap(web_sys::ImageBitmap),
}

#[cfg(target_arch = "wasm32")]
impl Drop for Texels {
    /// The garbage collector does not know how large a bitmap is, and would let them pile up.
    fn drop(&mut self) {
        if let Self::Bitmap(bitmap) = self {
            bitmap.close();
        }
    }
}

impl Image {
    pub(super) fn new(name: String, bytes: Vec<u8>) -> Result<Self> {
        let size = imagesize::blob_size(&bytes).ok().map(|size| [size.width as u32, size.height as u32]);
        if let Some([width, height]) = size {
            check_size(width, height)
                .map_err(|cause| Error::new(format!("{name}: {cause}. Scale it down.")))?;
        }
        Ok(Self { name, size, bytes })
    }

    /// Whether it stays in blocks at this size, on a GPU that has a block format.
    pub fn stays_compressed(&self, max_side: u32) -> bool {
        const LEVEL_COUNT: usize = 40;
        let Some([width, height]) = self.size.filter(|_| self.bytes.starts_with(KTX2)) else { return false };
        let levels = self.bytes.get(LEVEL_COUNT).map_or(0, |&count| u32::from(count).min(u32::BITS));
        let first = (0..levels.saturating_sub(1)).find(|level| width.max(height) >> level <= max_side);
        first.is_some_and(|level| [width, height].iter().all(|side| (side >> level).max(1) % 4 == 0))
    }
}

pub(super) fn check_total(images: &[Image]) -> Result<()> {
    let sizes = images.iter().filter_map(|image| image.size);
    if sizes.map(|[width, height]| u64::from(width) * u64::from(height)).sum::<u64>() > SCENE_PIXELS {
        return Err(limits::exceeded(&format!("{SCENE_PIXELS} pixels in all its textures")));
    }
    Ok(())
}

/// Decodes `image`, scaled down if a side is longer than `max_side`. KTX2 stays in `format` if it can. The work
/// starts at once and runs beside the caller's, so that several images can be under way.
pub(crate) fn decode_image(
    image: &Image,
    max_side: u32,
    format: Option<BlockFormat>,
) -> impl Future<Output = Result<Decoded>> {
    let (sender, receiver) = futures_channel::oneshot::channel();
    let bytes = image.bytes.clone();
    #[cfg(not(target_arch = "wasm32"))]
    std::thread::spawn(move || _ = sender.send(decode(&bytes, max_side, format)));
    #[cfg(target_arch = "wasm32")]
    wasm_bindgen_futures::spawn_local(async move { _ = sender.send(decode(&bytes, max_side, format).await) });
    async {
        let decoded = receiver.await.unwrap_or_else(|_| Err("its decoder stopped".into()));
        // Only once the caller is ready for it, so that wasm's memory holds one image at a time.
        #[cfg(target_arch = "wasm32")]
        if let Ok(Decoded { width, height, texels: Texels::Bitmap(ref bitmap) }) = decoded
            && let Some(bytes) = super::web::readout::rgba(bitmap).await
        {
            return Ok(Decoded { width, height, texels: Texels::Rgba(bytes) });
        }
        decoded.map_err(|cause| {
            Error::new(format!(
                "The texture {} cannot be decoded and is left out: {cause}. Save it as PNG, JPEG, WebP or KTX2.",
                image.name
            ))
        })
    }
}

/// The size of an image once it is scaled to fit.
pub(crate) fn fit(width: u32, height: u32, max_side: u32) -> (u32, u32) {
    let longest = width.max(height).max(max_side);
    let scale = |side: u32| ((u64::from(side) * u64::from(max_side) / u64::from(longest)) as u32).max(1);
    (scale(width), scale(height))
}

#[cfg(not(target_arch = "wasm32"))]
pub(super) fn decode(bytes: &[u8], max_side: u32, format: Option<BlockFormat>) -> Result<Decoded, String> {
    use image::{RgbaImage, imageops};

    let mut pixels = if bytes.starts_with(KTX2) {
        let super::codecs::basis::Transcoded { width, height, block_levels, bytes } =
            super::codecs::basis::decode(bytes, max_side, format)?;
        if let Some(format) = format.filter(|_| block_levels > 0) {
            return Ok(Decoded { width, height, texels: Texels::Blocks(format, block_levels, bytes) });
        }
        RgbaImage::from_raw(width, height, bytes).ok_or("its size is wrong")?
    } else {
        decode_upright(bytes).map_err(|error| error.to_string())?
    };
    let (width, height) = fit(pixels.width(), pixels.height(), max_side);
    if (width, height) != pixels.dimensions() {
        pixels = imageops::thumbnail(&pixels, width, height);
    }
    Ok(Decoded { width, height, texels: Texels::Rgba(pixels.into_raw()) })
}

/// Follows Exif's orientation where Chromium does, which is in every format but WebP.
#[cfg(not(target_arch = "wasm32"))]
fn decode_upright(bytes: &[u8]) -> Result<image::RgbaImage, Box<dyn std::error::Error>> {
    use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

    let mut reader = ImageReader::new(std::io::Cursor::new(bytes)).with_guessed_format()?;
    let turnable = reader.format() != Some(ImageFormat::WebP);
    let mut budget = Limits::default();
    budget.max_alloc = Some(limits::DECODED_BYTES);
    reader.limits(budget.clone());
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    if width.min(height) == 0 {
        return Err("it has no pixels".into());
    }
    budget.reserve(decoder.total_bytes())?;
    decoder.set_limits(budget)?;
    let orientation = decoder.orientation().ok().filter(|_| turnable);
    let mut image = DynamicImage::from_decoder(decoder)?;
    if let Some(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    Ok(image.into_rgba8())
}

#[cfg(target_arch = "wasm32")]
async fn decode(bytes: &[u8], max_side: u32, format: Option<BlockFormat>) -> Result<Decoded, String> {
    use super::web::{bitmaps, decoders};

    let mut bitmap = if bytes.starts_with(KTX2) {
        let transcoded = decoders::basis(bytes, max_side, format).await?;
        match (transcoded.bitmap(), format) {
            (Some(bitmap), _) => bitmap,
            (None, format) => {
                let texels = Texels::Blocks(
                    format.ok_or("it came in blocks unasked")?,
                    transcoded.levels(),
                    transcoded.blocks(),
                );
                return Ok(Decoded { width: transcoded.width(), height: transcoded.height(), texels });
            }
        }
    } else {
        bitmaps::decode(bytes).await?
    };
    let (width, height) = fit(bitmap.width(), bitmap.height(), max_side);
    if (width, height) != (bitmap.width(), bitmap.height()) {
        bitmap = bitmaps::resize(bitmap, width, height).await?;
    }
    Ok(Decoded { width, height, texels: Texels::Bitmap(bitmap) })
}
