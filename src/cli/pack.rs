//! `fastatlas pack`: the packers on a file of boxes. The benchmark in `benches/` runs them too.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use glam::UVec2;
use serde_json::json;

use super::{arguments, console};
use crate::box_list::{BoxList, ListedBox};
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::layout::standalone::{PackedBox, PackedBoxes, pack_boxes};
use crate::settings::{Method, Settings};

/// A kilobyte for each box that the packer takes. A pipe or a device may never end.
const MOST_BYTES: u64 = 256 << 20;
/// Of a box's two sides together, in texels.
const GUTTERS: u32 = 2;

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let list = read_list(arguments.get_one::<PathBuf>("boxes").expect("is required"))?;
    list.warnings.iter().for_each(|warning| console::warn(warning));
    if list.boxes.is_empty() {
        console::warn("The file has no boxes. Write each as width,height, on a line of its own.");
    }
    let tight = arguments.get_one::<String>("fold").is_some_and(|packer| packer == "tight");
    let method = if tight { Method::Tight } else { Method::FastAtlas };
    let settings = Settings { method, ..arguments::settings(arguments)? };
    let packed = Packers::new().await?.pack(&list.sizes(), &settings).await;
    if let Some(warning) = long_box_warning(&list, packed.as_ref().ok(), &settings) {
        console::warn(&warning);
    }
    console::print(&json!(packed?).to_string())
}

/// All boxes share one scale, so one that is longer than the atlas shrinks the others too.
fn long_box_warning(list: &BoxList, packed: Option<&PackedBoxes>, settings: &Settings) -> Option<String> {
    let filled = list.boxes.iter().filter(|listed| !is_empty(listed.size));
    let ListedBox { size, name, line } = filled.rev().max_by_key(|listed| listed.size.max_element())?;
    let limit = f64::from(settings.atlas - GUTTERS) / f64::from(size.max_element());
    let is_next_scale_too_large =
        packed.map_or(0.0, |packed| packed.scale) + 1.0 / f64::from(settings.scales) > limit;
    let is_half_empty = packed.is_some_and(|packed| {
        packed.boxes.iter().map(|own| own.width * own.height).sum::<u32>() < settings.atlas.pow(2) / 2
    });
    let name = name.as_ref().map_or(String::new(), |name| format!(" \"{name:.60}\""));
    (limit < 1.0 && (is_next_scale_too_large || is_half_empty)).then(|| {
        format!(
            "The box{name} of {}x{} on line {line} fits an atlas of {} only up to a scale of {:.4}, and all boxes share one scale. Split that box, or use a larger atlas.",
            size.x, size.y, settings.atlas, limit
        )
    })
}

fn is_empty(size: UVec2) -> bool {
    size.min_element() == 0
}

pub fn read_boxes(path: &Path) -> Result<Vec<UVec2>> {
    Ok(read_list(path)?.sizes())
}

fn read_list(path: &Path) -> Result<BoxList> {
    let named = |error: &dyn std::fmt::Display| Error::new(format!("{}: {error}", path.display()));
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| named(&format!("{error}. Check the path.")))? as u64 > MOST_BYTES {
        return Err(named(&format!(
            "it is past the limit of {} MiB. Pack fewer boxes at a time.",
            MOST_BYTES >> 20
        )));
    }
    BoxList::parse(&bytes).map_err(|error| named(&error))
}

pub struct Packers(Gpu);

impl Packers {
    pub async fn new() -> Result<Self> {
        Gpu::new().await.map(Self)
    }

    pub fn adapter(&self) -> String {
        self.0.adapter_name()
    }

    /// The scale that the packer of the method in `settings` reaches.
    pub async fn scale(&self, sizes: &[UVec2], settings: &Settings) -> Result<f64> {
        Ok(self.pack(sizes, settings).await?.scale)
    }

    /// An empty box takes no room, but keeps its place in the list.
    async fn pack(&self, sizes: &[UVec2], settings: &Settings) -> Result<PackedBoxes> {
        let filled = Vec::from_iter(sizes.iter().copied().filter(|&size| !is_empty(size)));
        let PackedBoxes { scale, boxes } = pack_boxes(&self.0, &filled, settings).await?;
        let mut placed = boxes.into_iter();
        let place =
            |&size| if is_empty(size) { PackedBox::default() } else { placed.next().expect("was packed") };
        Ok(PackedBoxes { scale, boxes: sizes.iter().map(place).collect() })
    }
}
