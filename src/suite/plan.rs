//! The rows that the suite measures. Links name them by their places here, so a change needs a new version of the result.

use std::collections::BTreeMap;

use serde::Serialize;

/// Extra lights. The paper measures with 100.
pub(super) const LIGHTS: [u32; 4] = [0, 25, 100, 400];
/// The frame's width and height, and the atlas's side.
pub(super) const SIZES: [[u32; 3]; 5] =
    [[320, 180, 512], [640, 360, 1024], [960, 540, 1024], [1280, 720, 2048], [1920, 1080, 2048]];

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Family {
    Forward,
    Upsample,
    Screen,
    /// One that is made anew for each frame.
    Atlas,
    Headbox,
}

pub(super) struct Variant {
    pub name: &'static str,
    pub family: Family,
    settings: &'static str,
    /// Whether even the slowest device measures it.
    pub is_essential: bool,
}

const fn variant(name: &'static str, family: Family, settings: &'static str, is_essential: bool) -> Variant {
    Variant { name, family, settings, is_essential }
}

pub(super) const VARIANTS: [Variant; 10] = [
    variant("forward", Family::Forward, "method=forward", true),
    variant("fastatlas at rate 1", Family::Atlas, "method=fastatlas rate=1", true),
    variant("tight with light at rate 0.5", Family::Atlas, "method=tight holds=light rate=0.5", true),
    variant("screen with light at rate 0.5", Family::Screen, "method=screen holds=light rate=0.5", true),
    variant("upsample at rate 0.5", Family::Upsample, "method=upsample rate=0.5", true),
    variant("fastatlas at rate 0.5", Family::Atlas, "method=fastatlas rate=0.5", false),
    variant("screen at rate 0.5", Family::Screen, "method=screen rate=0.5", false),
    variant("tight with light at rate 0.25", Family::Atlas, "method=tight holds=light rate=0.25", false),
    variant("screen with light at rate 0.25", Family::Screen, "method=screen holds=light rate=0.25", false),
    variant("tight in a headbox", Family::Headbox, "method=tight headbox=auto rate=1", false),
];
pub(super) const FORWARD: usize = 0;
/// The paper's own method and rate.
pub(super) const PAPER: usize = 1;

/// One row, by its places in `LIGHTS` and `VARIANTS`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Case {
    pub level: usize,
    pub variant: usize,
}

impl Case {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..LIGHTS.len()).flat_map(|level| (0..VARIANTS.len()).map(move |variant| Self { level, variant }))
    }

    pub fn family(self) -> Family {
        VARIANTS[self.variant].family
    }

    pub fn name(self) -> &'static str {
        VARIANTS[self.variant].name
    }

    pub fn forward(self) -> Self {
        Self { variant: FORWARD, ..self }
    }

    /// Rows are taken up a tier at a time, while there is time for them.
    pub fn tier(self) -> usize {
        if self.level == LIGHTS.len() - 1 { 2 } else { usize::from(!VARIANTS[self.variant].is_essential) }
    }

    /// As the command and the page spell them, at one of the `SIZES`.
    pub fn settings(self, size: usize) -> BTreeMap<String, String> {
        let own = VARIANTS[self.variant].settings.split(' ').filter_map(|pair| pair.split_once('='));
        let mut settings = BTreeMap::from_iter(own.map(|(name, value)| (name.to_owned(), value.to_owned())));
        settings.insert("lights".into(), LIGHTS[self.level].to_string());
        settings.insert("size".into(), size_name(size));
        if matches!(self.family(), Family::Atlas | Family::Headbox) {
            settings.insert("atlas".into(), SIZES[size][2].to_string());
        }
        settings
    }
}

pub(super) fn size_name(size: usize) -> String {
    format!("{}x{}", SIZES[size][0], SIZES[size][1])
}
