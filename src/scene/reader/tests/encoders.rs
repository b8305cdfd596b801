//! Compresses the card. The Draco and KTX2 files are the plainest that their formats allow; the corpus
//! has what real encoders write.

use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{self, ExpMode, IndexEncoding, VertexEncoding};
use serde_json::json;

use super::model::{CORNERS, INDICES, Model, NORMALS, PRIMITIVE, QUARTERS, UVS};

pub fn draco(card: &mut Model) {
    // Version 2.2, a mesh, sequential, no flags; 2 faces on 4 points, with plain indices.
    let mut bytes = b"DRACO\x02\x02\x01\0\0\0\x02\x04\x01".to_vec();
    bytes.extend(INDICES.map(|index| index as u8));
    // One decoder of three attributes: kind, float, components, not normalized, ID. None is quantized.
    bytes.extend([1, 3, 0, 9, 3, 0, 7, 1, 9, 3, 0, 8, 3, 9, 2, 0, 9, 0, 0, 0]);
    for values in [CORNERS.as_flattened(), NORMALS.as_flattened(), UVS.as_flattened()] {
        bytes.extend(bytemuck::cast_slice(values));
    }
    let extension = json!({ "bufferView": card.view(&bytes), "attributes": { "POSITION": 7, "NORMAL": 8, "TEXCOORD_0": 9 } });
    card.require("KHR_draco_mesh_compression");
    card.set(&format!("{PRIMITIVE}/extensions/KHR_draco_mesh_compression"), extension);
    for accessor in 0..4 {
        card.remove(&format!("accessors/{accessor}"), "bufferView");
    }
}

/// The EXT extension has streams of `version` 0, and the KHR one also of version 1.
pub fn meshopt(card: &mut Model, extension: &str, version: u8) {
    let workspace = &mut Workspace::default();
    let positions = codec::encode_filter_exp(4, 12, 15, CORNERS.as_flattened(), ExpMode::Separate, workspace);
    let normals = codec::encode_filter_oct(4, 4, 8, [[0.0, 0.0, 1.0, 0.0]; 4].as_flattened(), workspace);
    let uvs = bytemuck::cast_slice(&UVS).to_vec();
    let encoding = VertexEncoding::new(version, 2).unwrap();
    let mut streams = Vec::new();
    for (filter, bytes) in
        [("EXPONENTIAL", positions.unwrap()), ("OCTAHEDRAL", normals.unwrap()), ("NONE", uvs)]
    {
        let stride = bytes.len() / 4;
        let packed = codec::encode_vertex_buffer(&bytes, 4, stride, encoding, workspace);
        streams.push(("ATTRIBUTES", filter, 4, stride, packed));
    }
    let indices = codec::encode_index_buffer(&INDICES.map(u32::from), IndexEncoding::DEFAULT, workspace);
    streams.push(("TRIANGLES", "NONE", 6, 2, indices));

    for (index, (mode, filter, count, stride, packed)) in streams.into_iter().enumerate() {
        let stored = card.view(&packed.unwrap());
        let mut stream = card.json["bufferViews"][stored].clone();
        (stream["mode"], stream["filter"]) = (json!(mode), json!(filter));
        (stream["count"], stream["byteStride"]) = (json!(count), json!(stride));
        let view = json!({
            "buffer": 1, "byteLength": count * stride, "byteStride": stride, "extensions": { extension: stream },
        });
        card.set(&format!("bufferViews/{index}"), view);
    }
    card.set("buffers/1", json!({ "byteLength": 48, "extensions": { extension: { "fallback": true } } }));
    card.set("accessors/1/componentType", 5120).set("accessors/1/normalized", true);
    card.require(extension).require("KHR_mesh_quantization");
}

/// An 8 by 8 UASTC texture, in four blocks of one colour each.
pub fn ktx2(card: &mut Model) {
    let header: [u32; 17] = [0, 1, 8, 8, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0];
    let level: [u64; 3] = [148, 64, 64];
    let format: [u32; 11] =
        [44, 0, 40 << 16 | 2, 2 << 16 | 1 << 8 | 166, 0x0303, 16, 0, 127 << 16, 0, 0, u32::MAX];
    let blocks = QUARTERS.map(|[r, g, b]| u128::from(u32::from_le_bytes([r, g, b, 255])) << 5 | 0x17);
    card.image = [
        &b"\xabKTX 20\xbb\r\n\x1a\n"[..],
        bytemuck::bytes_of(&header),
        bytemuck::bytes_of(&level),
        bytemuck::bytes_of(&format),
        bytemuck::bytes_of(&blocks),
    ]
    .concat();
    card.remove("textures/0", "source").set("textures/0/extensions/KHR_texture_basisu/source", 0);
    card.require("KHR_texture_basisu");
}
