//! The parsed JSON of a model, checked for version and extensions.

use std::ops::Range;

use gltf::json::{Index, Root};
use serde_json::Value;

use super::names::data_uri;
use super::repair::repair;
use super::{container, damaged};
use crate::error::{Error, Result};
use crate::scene::limits;

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
const DRAWN: [&str; 27] = [
    DRACO,
    MESHOPT[0],
    MESHOPT[1],
    "CESIUM_RTC",
    "EXT_mesh_gpu_instancing",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    // Metadata, which has nothing to draw.
    "KHR_xmp",
    "KHR_xmp_json_ld",
];
/// Exporters mark these as required, but a model is still recognizable without them.
const DISPENSABLE: [&str; 3] =
    ["EXT_materials_bump", "KHR_materials_diffuse_transmission", "KHR_materials_dispersion"];

pub(super) struct Document {
    pub root: Root,
    /// For what `root` drops: most extensions, and the double precision of node transforms.
    pub raw: Value,
    /// Whether an array of numbers had a `null`, and was given its default.
    pub had_gaps: bool,
    /// The asset's version, if that is no number.
    pub odd_version: Option<String>,
    bytes: Vec<u8>,
    binary: Option<Range<usize>>,
}

impl Document {
    pub fn parse(name: &str, bytes: Vec<u8>) -> Result<Self> {
        let container::Container { json, binary } = container::split(name, &bytes)?;
        if json.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() > limits::JSON_VALUES {
            return Err(limits::exceeded(&format!("{} JSON values", limits::JSON_VALUES)));
        }
        let mut raw: Value = serde_json::from_str(&json).map_err(|error| {
            // The parser tells this cause apart only in its message.
            if error.to_string().starts_with("recursion limit") {
                return too_deep(name, error.line());
            }
            let fault = if error.is_eof() { "is truncated" } else { "is not valid JSON" };
            Error::new(format!("{name} {fault}: {error}. Download or export it again."))
        })?;
        let odd_version = check_version(name, &raw)?;
        let had_gaps = repair(&mut raw);
        let root: Root = serde_path_to_error::deserialize(&raw)
            .map_err(|error| damaged(format!("{name} is not valid glTF at {:.300}", error.to_string())))?;
        let known = |extension: &&String| DRAWN.iter().chain(&DISPENSABLE).any(|known| known == extension);
        if let Some(extension) = root.extensions_required.iter().find(|extension| !known(extension)) {
            return Err(Error::new(format!(
                "{name} requires the extension {extension}, which is not supported. Export it without that."
            )));
        }
        Ok(Self { root, raw, had_gaps, odd_version, bytes, binary })
    }

    /// The binary chunk of a `.glb`.
    pub fn binary(&self) -> Option<&[u8]> {
        self.binary.clone().map(|range| &self.bytes[range])
    }

    /// Those of all buffers and images that lie in other files.
    pub fn external_uris(&self) -> impl Iterator<Item = &str> {
        let buffers = self.root.buffers.iter().map(|buffer| &buffer.uri);
        let images = self.root.images.iter().map(|image| &image.uri);
        buffers.chain(images).filter_map(Option::as_deref).filter(|uri| data_uri(uri).is_none())
    }

    /// Also those that materials use without listing them.
    pub fn ignored_extensions(&self) -> impl Iterator<Item = &String> {
        let materials = self.raw["materials"].as_array().into_iter().flatten();
        let unlisted =
            materials.filter_map(|material| material["extensions"].as_object()).flat_map(|own| own.keys());
        let all = self.root.extensions_used.iter().chain(&self.root.extensions_required).chain(unlisted);
        all.filter(|extension| !DRAWN.contains(&extension.as_str()))
    }
}

/// `list[index]`, or an error that names the `kind` of thing that the file lacks.
pub(super) fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T> {
    list.get(index)
        .ok_or_else(|| damaged(format!("it refers to {kind} {index}, but has only {}", list.len())))
}

pub(super) fn as_index(value: &Value) -> Option<usize> {
    value.as_u64().map(|index| index.min(u32::MAX.into()) as usize)
}

pub(super) fn optional<T>(index: Option<Index<T>>) -> Option<usize> {
    index.map(|index| index.value())
}

/// The first `N` numbers of an array.
pub(super) fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = value[index].as_f64()?;
    }
    Some(numbers)
}

fn too_deep(name: &str, line: usize) -> Error {
    Error::new(format!(
        "{name} nests its JSON {} levels deep on line {line}, and the limit is {}. Export it without its extras or custom properties.",
        limits::JSON_DEPTH + 1,
        limits::JSON_DEPTH
    ))
}

/// Returns the version if it is no number, as where a converter has written one of its flags there.
fn check_version(name: &str, raw: &Value) -> Result<Option<String>> {
    // A tileset has an asset's version too.
    if raw["root"]["geometricError"].is_number() {
        return Err(container::not_gltf(name, container::TILESET));
    }
    let asset = &raw["asset"];
    let version = match &asset["version"] {
        Value::String(version) => version.clone(),
        Value::Number(version) => version.to_string(),
        _ => {
            return Err(Error::new(format!(
                "{name} is JSON, but not glTF: it has no asset version. Choose the model itself."
            )));
        }
    };
    let major = |version: &str| version.split('.').next()?.parse::<u32>().ok();
    let needed = match major(&version) {
        Some(0 | 1) => return Err(container::version_one(name)),
        // glTF 1.0 keeps its meshes by name, where 2.0 has a list.
        None if raw["meshes"].is_object() => return Err(container::version_one(name)),
        Some(2) | None => {
            asset["minVersion"].as_str().filter(|least| major(least).is_some()).unwrap_or("2.0")
        }
        Some(_) => &version,
    };
    if needed == "2.0" {
        return Ok(major(&version).is_none().then_some(version));
    }
    Err(Error::new(format!("{name} needs a reader for glTF {needed}. Export it as glTF 2.0.")))
}
