//! The parsed JSON of a model, checked for version and extensions.

use std::ops::Range;

use gltf::json::{Index, Root};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{container, damaged, limits};
use crate::error::{Error, Result};

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
const DRAWN: [&str; 12] = [
    DRACO,
    MESHOPT[0],
    MESHOPT[1],
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];
/// Exporters mark these as required, but a model is still recognizable without them.
const DISPENSABLE: [&str; 5] =
    ["KHR_materials_", "EXT_materials_", "KHR_xmp", "KHR_animation_pointer", "EXT_texture_avif"];

pub(super) struct Document {
    pub root: Root,
    /// For what `root` drops: most extensions, and the double precision of node transforms.
    pub raw: Value,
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
            let fault = if error.is_eof() { "is truncated" } else { "is not valid JSON" };
            Error::new(format!("{name} {fault}: {error}. Download or export it again."))
        })?;
        check_version(name, &raw["asset"])?;
        repair(&mut raw);
        let root = Root::deserialize(&raw)
            .map_err(|error| damaged(format!("{name} is not valid glTF ({error})")))?;
        let known = |extension: &&String| {
            DRAWN.contains(&extension.as_str())
                || DISPENSABLE.iter().any(|start| extension.starts_with(start))
        };
        if let Some(extension) = root.extensions_required.iter().find(|extension| !known(extension)) {
            return Err(Error::new(format!(
                "{name} requires the extension {extension}, which is not supported. Export it without that."
            )));
        }
        Ok(Self { root, raw, bytes, binary })
    }

    /// The binary chunk of a `.glb`.
    pub fn binary(&self) -> Option<&[u8]> {
        self.binary.clone().map(|range| &self.bytes[range])
    }

    pub fn ignored_extensions(&self) -> impl Iterator<Item = &String> {
        self.root.extensions_used.iter().filter(|extension| !DRAWN.contains(&extension.as_str()))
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

fn check_version(name: &str, asset: &Value) -> Result<()> {
    let version = match &asset["version"] {
        Value::String(version) => version.clone(),
        Value::Number(version) => version.to_string(),
        _ => return Err(Error::new(format!("{name} is JSON, but not glTF: it has no asset version."))),
    };
    let needed = match version.split('.').next() {
        Some("0" | "1") => return Err(container::version_one(name)),
        Some("2") => asset["minVersion"].as_str().unwrap_or("2.0"),
        _ => &version,
    };
    if needed == "2.0" {
        return Ok(());
    }
    Err(Error::new(format!("{name} needs a reader for glTF {needed}. Export it as glTF 2.0.")))
}

/// Mends what other viewers accept and the `gltf` crate does not.
fn repair(raw: &mut Value) {
    normalize(raw);
    raw["asset"] = json!({ "version": "2.0" });
    for scene in elements(raw, "scenes") {
        fill(scene, "nodes", json!([]));
    }
    for mesh in elements(raw, "meshes") {
        fill(mesh, "primitives", json!([]));
    }
    for camera in elements(raw, "cameras") {
        for (kind, key) in [("perspective", "znear"), ("orthographic", "znear"), ("orthographic", "zfar")] {
            if let Some(projection) = camera.get_mut(kind) {
                fill(projection, key, json!(1));
            }
        }
    }
    for animation in elements(raw, "animations") {
        fill(animation, "samplers", json!([]));
        fill(animation, "channels", json!([]));
        if let Some(Value::Array(channels)) = animation.get_mut("channels") {
            channels.retain(|channel| channel["target"]["node"].is_u64());
        }
    }
}

/// Drops nulls (JavaScript's NaN), `extras` and names that are not text, and reads `3.0` as an integer.
fn normalize(value: &mut Value) {
    match value {
        Value::Object(object) => {
            object.retain(|key, value| {
                !value.is_null() && key != "extras" && (key != "name" || value.is_string())
            });
            object.values_mut().for_each(normalize);
        }
        Value::Array(array) => array.iter_mut().for_each(normalize),
        Value::Number(number) => {
            if let Some(whole) = number.as_f64().filter(|&float| f64::from(float as u32) == float) {
                *number = (whole as u32).into();
            }
        }
        _ => {}
    }
}

fn elements<'a>(object: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> {
    object.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

fn fill(object: &mut Value, key: &str, default: Value) {
    if let Some(object) = object.as_object_mut() {
        object.entry(key).or_insert(default);
    }
}
