//! How large a scene's textures may be.

use crate::scene::{Image, fit};
use crate::warnings::{WarningKind, Warnings};

pub(super) struct Room {
    /// In MB.
    pub budget: u32,
    /// The longest that the device allows.
    pub side: u32,
    /// Whether the device has a block format.
    pub has_blocks: bool,
}

impl Room {
    /// The longest side at which textures of all these images fit. Only the largest are scaled down.
    pub fn max_side(&self, images: &[&Image], warnings: &mut Warnings) -> u32 {
        let bytes = |side| {
            let texel = |image: &Image| if self.has_blocks && image.stays_compressed(side) { 1 } else { 4 };
            // Mipmaps add a third.
            images.iter().map(|image| area(image, side) * texel(image)).sum::<u64>() * 4 / 3
        };
        let mut side = self.side;
        while side > 1 && bytes(side) > u64::from(self.budget) * 1_000_000 {
            side /= 2;
        }
        if let Some(image) =
            images.iter().find(|image| image.size.into_iter().flatten().any(|own| own > side))
        {
            let reason = if side == self.side {
                "the GPU".into()
            } else {
                format!("a budget of {} MB. Raise texture_budget if the GPU has room", self.budget)
            };
            let name = &image.name;
            let sentence = format!(
                "Textures larger than {side} pixels a side, such as {name}, are scaled down to fit {reason}."
            );
            if side == self.side {
                warnings.push(sentence)
            } else {
                warnings.push_kind(WarningKind::OverTextureBudget, sentence)
            }
        }
        side
    }
}

/// The texels of `image` once it fits `max_side`. An image of unknown size counts as a large one.
pub(super) fn area(image: &Image, max_side: u32) -> u64 {
    let [width, height] = image.size.unwrap_or([8192; 2]);
    let (width, height) = fit(width, height, max_side);
    u64::from(width) * u64::from(height)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn textures_are_scaled_down_together_to_their_budget() {
        let png = Image { name: "wall.png".into(), size: Some([4096; 2]), bytes: vec![] };
        let mut ktx2 = Image { bytes: b"\xabKTX 20\xbb".to_vec(), ..png.clone() };
        ktx2.bytes.resize(41, 13);
        let side = |image: &Image, budget, has_blocks| {
            let mut warnings = Warnings::default();
            (Room { budget, side: 8192, has_blocks }.max_side(&[image; 10], &mut warnings), warnings.concat())
        };
        assert_eq!(side(&png, 895, true), (8192, String::new()));
        assert_eq!([894, 224, 223].map(|budget| side(&png, budget, true).0), [2048, 2048, 1024]);
        assert_eq!([true, false].map(|has_blocks| side(&ktx2, 224, has_blocks).0), [8192, 2048]);
        let warning = side(&png, 894, true).1;
        assert!(
            ["2048", "wall.png", "894 MB", "texture_budget"].iter().all(|part| warning.contains(part)),
            "{warning}"
        );
    }
}
