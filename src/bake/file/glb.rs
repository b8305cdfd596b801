//! Writes a bake as a binary glTF file.

use glam::{Vec2, Vec3};
use image::ImageResult;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::super::baked::{AlphaMode, Baked, Eyes};
use super::images::encode;

/// Of the format, which `docs/bake.md` describes.
const VERSION: u32 = 2;
/// So that an index takes two bytes. glTF reserves the largest one.
const MOST_VERTICES: usize = u16::MAX as usize;

// glTF's numbers for these.
const UNSIGNED_SHORT: u32 = 5123;
const FLOAT: u32 = 5126;
const LINEAR: u32 = 9729;
const CLAMP_TO_EDGE: u32 = 33071;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

#[derive(Default)]
struct Writer {
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

#[derive(Default)]
struct Primitive {
    positions: Vec<Vec3>,
    uvs: Vec<[u16; 2]>,
    indices: Vec<u16>,
}

/// `poster` is a JPEG.
pub(super) fn write(baked: &Baked, poster: &[u8]) -> ImageResult<Vec<u8>> {
    let mut writer = Writer::default();
    // It comes first in the file, so that a player can show it while the rest arrives.
    let poster = json!({"name": "poster", "mimeType": "image/jpeg", "bufferView": writer.view(poster, None)});
    let (mut images, mut materials, mut meshes) = (Vec::new(), Vec::new(), Vec::new());
    for (texture, sheet) in baked.sheets.iter().enumerate() {
        let (bytes, mime_type) = encode(sheet)?;
        images.push(
            json!({"name": sheet.name, "mimeType": mime_type, "bufferView": writer.view(&bytes, None)}),
        );
        let mut primitives = Vec::new();
        for part in &sheet.parts {
            let size = Vec2::new(sheet.width as f32, sheet.height as f32);
            primitives.extend(
                indexed(&part.corners, size).iter().map(|own| writer.primitive(own, materials.len())),
            );
            materials.push(material(texture, part.alpha_mode));
        }
        meshes.push(json!({"name": sheet.name, "primitives": primitives}));
    }
    images.push(poster);
    let middle = baked.origin + baked.eye.as_dvec3();
    let mut nodes =
        vec![json!({"name": "camera", "camera": 0, "translation": middle, "rotation": baked.rotation})];
    let sheets = baked.sheets.iter().enumerate();
    nodes.extend(
        sheets.map(|(mesh, sheet)| json!({"name": sheet.name, "mesh": mesh, "translation": baked.origin})),
    );
    let mut document = json!({
        "asset": {"version": "2.0", "generator": "FastAtlas"},
        "extensionsUsed": ["KHR_materials_unlit"],
        "scene": 0,
        "scenes": [{
            "nodes": Vec::from_iter(0..nodes.len()),
            "extras": extras(baked),
        }],
        "nodes": nodes,
        "cameras": [{"type": "perspective", "perspective": {"yfov": baked.fov, "aspectRatio": baked.aspect, "znear": baked.near}}],
        "meshes": meshes,
        "materials": materials,
        "textures": Vec::from_iter((0..baked.sheets.len()).map(|source| json!({"source": source, "sampler": 0}))),
        // Texels are about as large as pixels, and mipmaps would mix the charts.
        "samplers": [{"magFilter": LINEAR, "minFilter": LINEAR, "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE}],
        "images": images,
        "accessors": writer.accessors,
        "bufferViews": writer.views,
        "buffers": [{"byteLength": writer.binary.len()}],
    });
    if let Some(copyright) = &baked.copyright {
        document["asset"]["copyright"] = json!(copyright);
    }
    Ok(container(document.to_string().into_bytes(), &writer.binary))
}

/// What a player needs beside the model.
fn extras(baked: &Baked) -> Value {
    let in_file = |point: Vec3| baked.origin + point.as_dvec3();
    let [red, green, blue] = baked.background;
    let background = format!("{red:02x}{green:02x}{blue:02x}");
    let bake = json!({"version": VERSION, "for": baked.kind, "poster": baked.sheets.len(), "background": background});
    match baked.eyes {
        Eyes::Box { side, turn } => {
            json!({"bake": bake, "headbox": {"center": in_file(baked.eye), "side": side, "turn": turn}})
        }
        Eyes::Orbit { center, radius, has_ground, .. } => {
            json!({"bake": bake, "orbit": {"center": in_file(center), "radius": radius, "ground": has_ground}})
        }
    }
}

fn material(texture: usize, alpha_mode: AlphaMode) -> Value {
    let alpha_mode = match alpha_mode {
        AlphaMode::Opaque => "OPAQUE",
        AlphaMode::Mask => "MASK",
        AlphaMode::Blend => "BLEND",
    };
    json!({
        "pbrMetallicRoughness": {"baseColorTexture": {"index": texture}, "metallicFactor": 0},
        "alphaMode": alpha_mode,
        "extensions": {"KHR_materials_unlit": {}},
    })
}

/// Shares equal vertices, and keeps the triangles' order.
fn indexed(corners: &[(Vec3, Vec2)], texture_size: Vec2) -> Vec<Primitive> {
    let (mut primitives, mut known) = (vec![Primitive::default()], FxHashMap::default());
    for triangle in corners.chunks(3) {
        if known.len() + 3 > MOST_VERTICES {
            known.clear();
            primitives.push(Primitive::default());
        }
        let primitive = primitives.last_mut().expect("there is one");
        for (position, texel) in triangle {
            let uv = (texel / texture_size * f32::from(u16::MAX)).round().as_u16vec2().to_array();
            let index = *known.entry((position.to_array().map(f32::to_bits), uv)).or_insert_with(|| {
                primitive.positions.push(*position);
                primitive.uvs.push(uv);
                primitive.uvs.len() as u16 - 1
            });
            primitive.indices.push(index);
        }
    }
    primitives
}

impl Writer {
    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.views.push(view);
        self.views.len() - 1
    }

    fn accessor<T: bytemuck::Pod>(&mut self, items: &[T], target: u32, mut accessor: Value) -> usize {
        accessor["bufferView"] = self.view(bytemuck::cast_slice(items), Some(target)).into();
        accessor["count"] = items.len().into();
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    fn primitive(&mut self, Primitive { positions, uvs, indices }: &Primitive, material: usize) -> Value {
        let [min, max] = [Vec3::min, Vec3::max].map(|extreme| positions.iter().copied().reduce(extreme));
        let position = json!({"type": "VEC3", "componentType": FLOAT, "min": min, "max": max});
        let uv = json!({"type": "VEC2", "componentType": UNSIGNED_SHORT, "normalized": true});
        let index = json!({"type": "SCALAR", "componentType": UNSIGNED_SHORT});
        json!({
            "attributes": {"POSITION": self.accessor(positions, ARRAY_BUFFER, position), "TEXCOORD_0": self.accessor(uvs, ARRAY_BUFFER, uv)},
            "indices": self.accessor(indices, ELEMENT_ARRAY_BUFFER, index),
            "material": material,
        })
    }
}

fn container(mut json: Vec<u8>, binary: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: usize = 12 + 2 * 8;
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let length = word(HEADER_BYTES + json.len() + binary.len());
    [b"glTF", &word(2)[..], &length, &word(json.len()), b"JSON", &json, &word(binary.len()), b"BIN\0", binary]
        .concat()
}
