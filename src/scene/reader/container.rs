//! Tells what a file is, and takes the JSON and the binary chunk out of a glTF one.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Error, Result};

/// The formats of 3D Tiles, whose tiles wrap a GLB, and the tileset that lists them.
const TILES: [&str; 4] = ["B3DM", "I3DM", "CMPT", TILESET];
pub(super) const TILESET: &str = "tileset";

pub(super) struct Container<'a> {
    pub json: Cow<'a, str>,
    pub binary: Option<Range<usize>>,
}

pub(super) fn split<'a>(name: &str, bytes: &'a [u8]) -> Result<Container<'a>> {
    if bytes.starts_with(b"glTF") {
        return split_glb(name, bytes);
    }
    refuse_stand_in(name, bytes)?;
    if text(&bytes[..bytes.len().min(4096)]).starts_with('{') {
        return Ok(Container { json: text(bytes), binary: None });
    }
    Err(Error::new(match other_format(name, bytes) {
        Some(format) => return Err(not_gltf(name, &format)),
        None if bytes.is_empty() => format!("{name} is empty. Download or export it again."),
        None => format!(
            "{name} is not a glTF file: it starts with neither a GLB header nor a JSON object. Choose a .glb, a .gltf or a zip that holds one."
        ),
    }))
}

/// Refuses what servers and version control hand out in place of a file.
pub(super) fn refuse_stand_in(name: &str, bytes: &[u8]) -> Result<()> {
    let start = text(&bytes[..bytes.len().min(256)]).to_ascii_lowercase();
    if start.starts_with("version https://git-lfs") {
        return Err(Error::new(format!(
            "{name} is a Git LFS pointer, not the file itself. Run `git lfs pull`, or download the raw file."
        )));
    }
    if ["<!doctype html", "<html", "<head", "<body", "<!--"].iter().any(|tag| start.starts_with(tag)) {
        return Err(Error::new(format!(
            "{name} is an HTML page, not the file itself. Use the direct (raw) link to the file."
        )));
    }
    Ok(())
}

/// Names a 3D format that people mistake for glTF.
pub(super) fn other_format(name: &str, bytes: &[u8]) -> Option<String> {
    const SIGNATURES: [(&[u8], &str); 12] = [
        (b"Kaydara FBX", "FBX"),
        (b"; FBX", "FBX"),
        (b"mtllib ", "OBJ"),
        (b"o ", "OBJ"),
        (b"v ", "OBJ"),
        (b"BLENDER", "BLEND"),
        (b"ply", "PLY"),
        (b"solid ", "STL"),
        (b"b3dm", "B3DM"),
        (b"i3dm", "I3DM"),
        (b"cmpt", "CMPT"),
        (b"pnts", "PNTS"),
    ];
    const EXTENSIONS: [&str; 14] = [
        "FBX", "OBJ", "BLEND", "PLY", "STL", "DAE", "3DS", "USD", "USDC", "USDZ", "B3DM", "I3DM", "CMPT",
        "PNTS",
    ];
    let first_line =
        bytes.split(|&byte| byte == b'\n').find(|line| !line.starts_with(b"#") && line.len() > 1);
    let signed =
        SIGNATURES.iter().find(|(signature, _)| first_line.is_some_and(|line| line.starts_with(signature)));
    let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_uppercase());
    signed
        .map(|(_, format)| (*format).to_owned())
        .or(extension.filter(|extension| EXTENSIONS.contains(&extension.as_str())))
}

pub(super) fn not_gltf(name: &str, format: &str) -> Error {
    Error::new(if TILES.contains(&format) {
        format!(
            "{name} is in the {format} format of 3D Tiles. Extract a tile's GLB, for example with 3d-tiles-tools."
        )
    } else {
        format!("{name} is in the {format} format. Convert it to glTF 2.0, for example with Blender.")
    })
}

pub(super) fn version_one(name: &str) -> Error {
    Error::new(format!("{name} is glTF 1.0, and only glTF 2.0 is read. Upgrade it with gltf-pipeline."))
}

pub(super) fn truncated(name: &str, found: usize, expected: u64) -> Error {
    Error::new(format!(
        "{name} is truncated: it has {found} bytes of {expected}. Download or export it again."
    ))
}

// `gltf::Glb` underflows on a short length field and rejects unknown chunks, which glTF allows.
fn split_glb<'a>(name: &str, bytes: &'a [u8]) -> Result<Container<'a>> {
    let slice = |start: usize, length: u32| {
        let end = start as u64 + u64::from(length);
        if end > bytes.len() as u64 {
            Err(truncated(name, bytes.len(), end))
        } else {
            Ok(start..end as usize)
        }
    };
    let word =
        |at: usize| slice(at, 4).map(|range| u32::from_le(bytemuck::pod_read_unaligned(&bytes[range])));
    if word(4)? == 1 {
        return Err(version_one(name));
    }
    let end = slice(0, word(8)?)?.end;
    let (mut json, mut binary) = (None, None);
    let mut at = 12;
    while at + 8 <= end && (json.is_none() || binary.is_none()) {
        let chunk = slice(at + 8, word(at)?)?;
        match &bytes[at + 4..at + 8] {
            b"JSON" => json = Some(text(&bytes[chunk.clone()])),
            b"BIN\0" => binary = Some(chunk.clone()),
            _ => {}
        }
        at = chunk.end;
    }
    let json = json.ok_or_else(|| super::damaged(format!("{name} has no JSON chunk")))?;
    Ok(Container { json, binary })
}

/// Drops the padding around it.
fn text(bytes: &[u8]) -> Cow<'_, str> {
    let padding = |letter: char| letter.is_ascii_whitespace() || matches!(letter, '\0' | '\u{feff}');
    match crate::text::decode(bytes) {
        Cow::Borrowed(text) => text.trim_matches(padding).into(),
        Cow::Owned(text) => text.trim_matches(padding).to_owned().into(),
    }
}
