//! Mends JSON that other viewers accept and the `gltf` crate does not.

use serde_json::{Value, json};

/// Some exporters write -1 for these where they mean none.
const OPTIONAL_INDICES: [&str; 9] =
    ["bufferView", "camera", "indices", "material", "mesh", "sampler", "scene", "skin", "source"];
const COLORS: [(&str, usize); 5] = [
    ("baseColorFactor", 4),
    ("diffuseFactor", 4),
    ("emissiveFactor", 3),
    ("specularFactor", 3),
    ("color", 3),
];

pub(super) fn repair(raw: &mut Value) {
    normalize(raw);
    raw["asset"] = json!({ "version": "2.0" });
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
                fill(projection, key, json!(1));
            }
        }
    }
    for animation in elements(raw, "animations") {
        if let Some(Value::Array(channels)) = animation.get_mut("channels") {
            channels.retain(|channel| channel["target"]["node"].is_u64());
        }
    }
}

/// Drops what says nothing, gives colours their length, and reads `3.0` as an integer.
fn normalize(value: &mut Value) {
    match value {
        Value::Object(object) => {
            object.retain(|key, value| !is_void(key, value));
            for (key, value) in object {
                if let Value::Array(channels) = value
                    && let Some(&(_, length)) = COLORS.iter().find(|(name, _)| name == key)
                {
                    channels.resize(length, json!(1));
                }
                normalize(value);
            }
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

fn is_void(key: &str, value: &Value) -> bool {
    match value {
        // JavaScript writes NaN as null.
        Value::Null => true,
        _ if key == "extras" => true,
        _ if key == "name" => !value.is_string(),
        Value::Number(index) => OPTIONAL_INDICES.contains(&key) && index.as_i64() == Some(-1),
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
