//! Writes a bake as a binary glTF file.

use glam::{Vec2, Vec3};
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageResult};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::baked::{AlphaMode, Baked, Sheet};

/// Charts lie side by side, so a lower quality would let one ring into the next.
const JPEG_QUALITY: u8 = 90;
const JPEG_BLOCK: usize = 8;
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

pub(crate) fn write(baked: &Baked) -> ImageResult<Vec<u8>> {
    let mut writer = Writer::default();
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
            "extras": {"headbox": {"center": middle, "side": baked.side, "turn": baked.turn}},
        }],
        "nodes": nodes,
        "cameras": [{"type": "perspective", "perspective": {"yfov": baked.fov, "aspectRatio": baked.aspect, "znear": baked.near}}],
        "meshes": meshes,
        "materials": materials,
        "textures": Vec::from_iter((0..images.len()).map(|source| json!({"source": source, "sampler": 0}))),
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

/// As JPEG, unless a triangle needs its alpha.
fn encode(sheet: &Sheet) -> ImageResult<(Vec<u8>, &'static str)> {
    let mut bytes = Vec::new();
    if sheet.parts.iter().any(|part| part.alpha_mode != AlphaMode::Opaque) {
        let encoder =
            PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::Adaptive);
        encoder.write_image(&sheet.rgba, sheet.width, sheet.height, ExtendedColorType::Rgba8)?;
        return Ok((bytes, "image/png"));
    }
    let encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
    encoder.write_image(&padded_rgb(sheet), sheet.width, sheet.height, ExtendedColorType::Rgb8)?;
    Ok((bytes, "image/jpeg"))
}

/// Empty texels take the mean of their JPEG block. A step to black would cost bytes, and ring into the chart.
fn padded_rgb(sheet: &Sheet) -> Vec<u8> {
    let (width, height) = (sheet.width as usize, sheet.height as usize);
    let texels: &[[u8; 4]] = bytemuck::cast_slice(&sheet.rgba);
    let mut rgb = vec![[0; 3]; texels.len()];
    let mut mean = [0; 3];
    for top in (0..height).step_by(JPEG_BLOCK) {
        for left in (0..width).step_by(JPEG_BLOCK) {
            let block = || {
                (top..height.min(top + JPEG_BLOCK))
                    .flat_map(|y| y * width + left..y * width + width.min(left + JPEG_BLOCK))
            };
            let shaded = || block().map(|index| texels[index]).filter(|texel| texel[3] > 0);
            let count = shaded().count();
            if let Some(count) = std::num::NonZero::new(count) {
                mean = [0, 1, 2].map(|channel| {
                    (shaded().map(|texel| usize::from(texel[channel])).sum::<usize>() / count) as u8
                });
            }
            for index in block() {
                let [own @ .., alpha] = texels[index];
                rgb[index] = if alpha > 0 { own } else { mean };
            }
        }
    }
    rgb.into_flattened()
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
