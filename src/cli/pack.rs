//! `fastatlas pack`: the packers on a file of boxes. The benchmark in `benches/` runs them too.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use glam::UVec2;
use serde_json::json;

use super::output::{self, Format, Outputs};
use super::{console, pack_steps, pack_verify};
use crate::box_list::{BoxList, ListedBox, MOST_BOXES};
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::lab::layout_figure::{self, Numbered};
use crate::layout::standalone::pack_boxes;
use crate::packed_boxes::{PackedBox, PackedBoxes};
use crate::settings::{Method, Settings};
use crate::twins::pack::GUTTERS;

/// A kilobyte for each box that the packer takes. A pipe or a device may never end.
const MOST_BYTES: u64 = 256 << 20;
const _: () = assert!(MOST_BOXES == crate::atlas::BOX_CAPACITY);

pub(super) async fn run(arguments: &ArgMatches) -> Result<()> {
    let path = |name| arguments.get_one::<PathBuf>(name);
    let (input, mut outputs) = (path("boxes").expect("is required"), Outputs::default());
    outputs.protect(input)?;
    let out = path("out").map(|out| outputs.claim(out, &[Format::Svg, Format::Json])).transpose()?;
    let list = read_list(input)?;
    list.warnings.iter().for_each(|warning| console::warn(warning));
    if list.boxes.is_empty() {
        console::warn("The file has no boxes. Write each as width,height, on a line of its own.");
    }
    let tight = arguments.get_one::<String>("fold").is_some_and(|packer| packer == "tight");
    let method = if tight { Method::Tight } else { Method::FastAtlas };
    if tight && arguments.get_flag("steps") {
        return Err(Error::new(
            "--steps explains the paper's fold, and not the exact one. Leave out --packer tight.",
        ));
    }
    let number = |name| *arguments.get_one::<u32>(name).expect("has a default");
    let settings =
        Settings { method, atlas: number("side"), scales: number("candidates"), ..Settings::default() };
    if let Some(path) = path("verify") {
        let named = |error: Error| Error::new(format!("{}: {error}", path.display()));
        let scale = pack_verify::verify(&read_file(path)?, &list, settings.atlas).map_err(named)?;
        let ours = Packers::new().await?.pack(&list.sizes(), &settings).await.ok().map(|packed| packed.scale);
        return console::print(&json!({"scale": scale, "our_scale": ours}).to_string());
    }
    let packed = Packers::new().await?.pack(&list.sizes(), &settings).await;
    if let Some(warning) = long_box_warning(&list, packed.as_ref().ok(), &settings) {
        console::warn(&warning);
    }
    let packed = packed?;
    let mut report = json!(packed);
    if arguments.get_flag("steps") {
        [report["steps"], report["candidates"]] = pack_steps::explain(&list.sizes(), &packed, &settings)?;
    }
    let Some(out) = out else { return console::print(&report.to_string()) };
    let text =
        if out.format == Format::Svg { figure(&packed, settings.atlas) } else { format!("{report}\n") };
    output::write(&[(&out, text.into_bytes())])?;
    outputs.report(&report)
}

fn figure(packed: &PackedBoxes, side: u32) -> String {
    let boxes = packed.boxes.iter().enumerate().map(|(number, &placed)| Numbered::placed(number, placed));
    layout_figure::in_atlas(&Vec::from_iter(boxes.filter(|each| each.size.x > 0.0)), side, "The packed boxes")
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
    BoxList::parse(&read_file(path)?).map_err(|error| Error::new(format!("{}: {error}", path.display())))
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let named = |error: &dyn std::fmt::Display| Error::new(format!("{}: {error}", path.display()));
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| named(&format!("{error}. Check the path.")))? as u64 > MOST_BYTES {
        return Err(named(&format!(
            "it is past the limit of {} MiB. Pack fewer boxes at a time.",
            MOST_BYTES >> 20
        )));
    }
    Ok(bytes)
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
