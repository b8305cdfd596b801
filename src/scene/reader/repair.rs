//! Mends JSON that other viewers accept and the `gltf` crate does not.

use serde_json::{Value, json};

/// Some exporters write -1 for these where they mean none, and for any attribute.
const OPTIONAL_INDICES: [&str; 18] = [
    "bufferView",
    "byteStride",
    "camera",
    "indices",
    "inverseBindMatrices",
    "light",
    "magFilter",
    "material",
    "mesh",
    "minFilter",
    "node",
    "sampler",
    "scene",
    "skeleton",
    "skin",
    "source",
    "target",
    "texCoord",
];
const INDEX_LISTS: [&str; 2] = ["children", "nodes"];
const COLORS: [(&str, usize); 5] = [
    ("baseColorFactor", 4),
    ("diffuseFactor", 4),
    ("emissiveFactor", 3),
    ("specularFactor", 3),
    ("color", 3),
];

/// Sketchfab's files name their author and licence in `extras`, and not in `copyright`.
fn credit(asset: &Value) -> Option<String> {
    let extras = ["title", "author", "license"].map(|key| asset["extras"][key].as_str());
    let joined = extras[1].map(|_| Vec::from_iter(extras.into_iter().flatten()).join(", "));
    asset["copyright"].as_str().map(str::to_owned).or(joined)
}

/// Returns whether an array of numbers had a gap.
pub(super) fn repair(raw: &mut Value) -> bool {
    let mut had_gaps = false;
    for list in
        raw.as_object_mut().into_iter().flat_map(|root| root.values_mut()).filter_map(Value::as_array_mut)
    {
        // The others must keep their numbers.
        list.iter_mut().filter(|element| element.is_null()).for_each(|element| *element = json!({}));
    }
    normalize(raw, &mut had_gaps);
    raw["asset"] = json!({ "version": "2.0", "copyright": credit(&raw["asset"]) });
    for (list, key) in [
        ("scenes", "nodes"),
        ("meshes", "primitives"),
        ("animations", "samplers"),
        ("animations", "channels"),
    ] {
        elements(raw, list).for_each(|element| fill(element, key, json!([])));
    }
    for camera in elements(raw, "cameras") {
        for (kind, key) in [("perspective", "znear"), ("orthographic", "znear"), ("orthographic", "zfar")] {
            if let Some(projection) = camera.get_mut(kind) {
                fill(projection, key, json!(0));
            }
        }
    }
    for animation in elements(raw, "animations") {
        if let Some(Value::Array(channels)) = animation.get_mut("channels") {
            channels.iter_mut().filter_map(|channel| channel.get_mut("target")).for_each(follow_pointer);
            channels.retain(|channel| channel["target"]["node"].is_u64());
        }
    }
    had_gaps
}

/// Turns a pointer at a node's transform or weights into the plain target that means the same. Any other keeps its
/// path, which the reader warns of.
fn follow_pointer(target: &mut Value) {
    let Some(pointer) = target["extensions"]["KHR_animation_pointer"]["pointer"].as_str() else { return };
    let parts = pointer.strip_prefix("/nodes/").and_then(|rest| rest.split_once('/'));
    let plain = parts.and_then(|(node, path)| Some((node.parse::<u32>().ok()?, path)));
    let (node, path) = plain.unwrap_or((0, "pointer"));
    *target = json!({ "node": node, "path": path });
}

/// Drops what says nothing, gives colours their length, and reads `3.0` as an integer.
fn normalize(value: &mut Value, had_gaps: &mut bool) {
    match value {
        Value::Object(object) => {
            object.retain(|key, value| {
                if let (Value::Array(indices), true) = (&mut *value, INDEX_LISTS.contains(&key.as_str())) {
                    indices.retain(|index| !index.is_null() && index.as_i64() != Some(-1));
                }
                let gap = value.as_array().is_some_and(|array| array.iter().any(Value::is_null));
                *had_gaps |= gap && !["min", "max", "extras"].contains(&key.as_str());
                !gap && !is_void(key, value)
            });
            for (key, value) in object {
                if let Value::Array(channels) = value
                    && let Some(&(_, length)) = COLORS.iter().find(|(name, _)| name == key)
                {
                    channels.resize(length, json!(1));
                }
                normalize(value, had_gaps);
            }
        }
        Value::Array(array) => array.iter_mut().for_each(|element| normalize(element, had_gaps)),
        Value::Number(number) => {
            if let Some(whole) = number.as_f64().filter(|&float| f64::from(float as u32) == float) {
                *number = (whole as u32).into();
            }
        }
        _ => {}
    }
}

fn is_void(key: &str, value: &Value) -> bool {
    match value {
        // JavaScript writes NaN as null.
        Value::Null => true,
        _ if key == "extras" => true,
        _ if key == "name" => !value.is_string(),
        Value::Number(index) => {
            let is_attribute = !key.contains(|letter: char| letter.is_ascii_lowercase());
            let optional = is_attribute || OPTIONAL_INDICES.contains(&key);
            optional && index.as_f64() == Some(-1.0)
        }
        Value::Object(own) if key == "KHR_lights_punctual" && !own.contains_key("lights") => {
            value["light"].as_f64().is_none_or(|index| index < 0.0)
        }
        Value::Object(_) => {
            key.ends_with("Texture") && value["index"].as_f64().is_none_or(|index| index < 0.0)
        }
        _ => false,
    }
}

fn elements<'a>(object: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    object.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

fn fill(object: &mut Value, key: &str, default: Value) {
    if let Some(object) = object.as_object_mut() {
        object.entry(key).or_insert(default);
    }
}
