//! A fault gives a message that names its cause, and a limit refuses before memory is taken.

use serde_json::json;

use super::encoders;
use super::model::*;
use crate::error::Result;
use crate::scene::{Scene, limits};

/// Refusing any of these small files takes less than this, whatever they ask for.
const MOST_BYTES: u64 = 24 << 20;

#[track_caller]
fn assert_refused(cause: &str, load: impl FnOnce() -> Result<Scene>) {
    let mut message = None;
    let memory = allocation_counter::measure(|| message = load().err().map(|error| error.to_string()));
    let message = message.unwrap_or_else(|| panic!("{cause}: it loaded"));
    assert!(message.contains(cause), "{cause}: {message}");
    assert!(message.contains(". "), "no remedy follows the cause: {message}");
    assert!(memory.bytes_max < MOST_BYTES, "{cause}: {} bytes", memory.bytes_max);
}

fn assert_variants_refused(variants: &[Variant]) {
    for (cause, change) in variants {
        let files = Model::card_with(change).files();
        assert_refused(cause, || files.load());
    }
}

#[test]
fn a_missing_buffer_is_named() {
    let model = Model::card().set("buffers/0/uri", "my%20card.bin").json.to_string();
    assert_refused("my card.bin is missing. Drop or open the whole folder", || {
        Scene::from_bytes("a.gltf", model.into())
    });
}

#[test]
fn every_truncation_is_refused() {
    let card = Model::card();
    for (name, bytes) in [("card.glb", card.glb()), ("card.gltf", card.json.to_string().into())] {
        for length in 4..bytes.len() {
            assert_refused(&format!("{name} is truncated"), || {
                Scene::from_bytes(name, bytes[..length].into())
            });
        }
    }
    let zip = card.files().zip();
    assert_refused("card.zip cannot be read", || Scene::from_bytes("card.zip", zip[..zip.len() / 2].into()));
    assert_variants_refused(&[("card.bin is truncated", |card| card.buffer.truncate(50))]);
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let files: [(&str, &[u8], &str); 19] = [
        ("a.glb", b"", "is empty"),
        ("a.glb", b"\x89PNG\r\n", "not a glTF file"),
        ("a.gltf", b"{\"asset\": {\"version\": \"1.0\"}, \"nodes\": {}}", "glTF 1.0"),
        ("a.glb", b"glTF\x01\0\0\0\x14\0\0\0\0\0\0\0\0\0\0\0", "glTF 1.0"),
        ("a.gltf", b"{\"asset\": {\"version\": \"2.1\", \"minVersion\": \"2.1\"}}", "glTF 2.1"),
        ("a.gltf", b"{\"name\": \"a package\"}", "JSON, but not glTF"),
        ("a.gltf", b"{\"asset\": NaN}", "not valid JSON"),
        ("a.glb", b"Kaydara FBX Binary  \0", "FBX format"),
        ("a.obj", b"# Blender\no Cube\nv 1 1 1\n", "OBJ format"),
        ("a.glb", b"# Blender\nmtllib a.mtl\no Cube\nv 1 1 1\n", "OBJ format"),
        ("a.b3dm", b"b3dm\x01\0\0\0", "B3DM format of 3D Tiles"),
        ("a.glb", b"i3dm\x01\0\0\0", "I3DM format of 3D Tiles"),
        ("a.pnts", b"pnts\x01\0\0\0", "PNTS format"),
        ("a.json", br#"{"asset": {"version": "1.0"}, "root": {"geometricError": 9}}"#, "tileset format"),
        ("a.gltf", br#"{"asset": {"version": "-i"}, "meshes": {}}"#, "glTF 1.0"),
        ("a.gltf", br#"{"asset": {"version": "3.0"}}"#, "glTF 3.0"),
        ("a.usdz", b"PK\x03\x04", "USDZ format"),
        ("a.glb", b"\n\n<!DOCTYPE html><title>Sign in</title>", "HTML page"),
        ("a.glb", b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "Git LFS pointer"),
    ];
    for (name, bytes, cause) in files {
        assert_refused(cause, || Dropped::of([(name, bytes.into())]).load());
    }
    let companions = |name| Dropped::of([(name, vec![1]), ("paint.png", vec![2])]);
    assert_refused("a.fbx is in the FBX format", || Scene::from_bytes("a.zip", companions("a.fbx").zip()));
    assert_refused("another zip, b.zip. Unzip it", || Scene::from_bytes("a.zip", companions("b.zip").zip()));
    assert_refused("no .gltf or .glb", || companions("card.bin").load());
    assert_variants_refused(&[("card.bin is an HTML page", |card| {
        card.buffer = b"<html>Not found".repeat(20)
    })]);
}

#[test]
fn damage_is_named() {
    assert_variants_refused(&[
        ("index 4 is out of range for 4 vertices", |card| _ = card.indices(&[0u8, 1, 4])),
        ("not finite", |card| card.buffer[..4].copy_from_slice(&f32::INFINITY.to_le_bytes())),
        ("not finite", |card| _ = card.set("nodes/0/scale", [1e300; 3])),
        ("cycle", |card| _ = card.set("nodes/0/children", [0])),
        ("cycle", |card| _ = card.set("nodes/0/children", [1]).push("nodes", json!({ "children": [0] }))),
        ("requires the extension ACME_fur", |card| _ = card.require("ACME_fur")),
        ("requires the extension KHR_materials_fur", |card| _ = card.require("KHR_materials_fur")),
        ("accessor 9", |card| _ = card.set(&format!("{PRIMITIVE}/attributes/POSITION"), 9)),
        ("material 9", |card| _ = card.set(&format!("{PRIMITIVE}/material"), 9)),
        ("mesh 9", |card| _ = card.set("nodes/0/mesh", 9)),
        ("node 9", |card| _ = card.set("scenes/0/nodes", [9])),
        ("accessors[1].count", |card| _ = card.set("accessors/1/count", "four")),
        ("past the end of its buffer view", |card| _ = card.set("accessors/0/count", 5)),
        ("past the end of buffer 0", |card| _ = card.set("bufferViews/0/byteOffset", u64::MAX)),
        ("not valid base64", |card| _ = card.set("buffers/0/uri", "data:;base64,$$")),
        ("Points and lines", |card| _ = card.set(&format!("{PRIMITIVE}/mode"), 0)),
        ("Draco data", |card| {
            encoders::draco(card);
            card.set("bufferViews/4/byteLength", 40);
        }),
        ("meshopt data", |card| {
            encoders::meshopt(card, "EXT_meshopt_compression", 0);
            card.buffer.fill(0xee);
        }),
    ]);
}

/// An accessor of `count` zeros, which takes no room in the file.
fn zeros(card: &mut Model, count: u64) -> usize {
    card.push("accessors", json!({ "componentType": 5126, "type": "VEC3", "count": count }))
}

fn copy_card(card: &mut Model, copies: u64) {
    let places = zeros(card, copies);
    card.set("nodes/0/extensions/EXT_mesh_gpu_instancing/attributes/TRANSLATION", places);
}

/// The document itself is the first level.
fn nest(card: &mut Model, levels: usize) {
    card.set("extras", (1..levels).fold(json!(0), |inner, _| json!([inner])));
}

#[test]
fn json_may_be_as_deep_as_its_limit() {
    assert_eq!(Model::card_with(|card| nest(card, limits::JSON_DEPTH)).load().unwrap().triangles(), 2);
}

#[test]
fn a_version_that_is_no_number_gives_a_warning() {
    for version in ["-i", "", "v2"] {
        let scene = Model::card().set("asset/version", version).load().unwrap();
        let warning = format!("The file gives its version as \"{version}\", and is read as glTF 2.0.");
        assert_eq!((scene.triangles(), scene.warnings), (2, vec![warning]));
    }
}

#[test]
fn limits_refuse_before_allocating() {
    assert_variants_refused(&[
        ("64000000 triangles", |card| {
            let positions = zeros(card, 3 * limits::TRIANGLES + 3);
            card.set(PRIMITIVE, json!({ "attributes": { "POSITION": positions } }));
        }),
        ("64000000 triangles", |card| copy_card(card.indices(&[0u8; 3000]), 64_001)),
        ("2000000 primitives", |card| copy_card(card, limits::DRAWS + 1)),
        ("1536 MiB", |card| {
            encoders::meshopt(card, "EXT_meshopt_compression", 0);
            card.set("bufferViews/0/extensions/EXT_meshopt_compression/count", 1 << 28);
        }),
        ("1024 levels", |card| {
            let chain = (0..=limits::NODE_DEPTH).map(|node| json!({ "children": [node + 1] }));
            card.set("nodes", Vec::from_iter(chain.chain([json!({ "mesh": 0 })])));
        }),
        ("128 levels deep on line 1, and the limit is 127", |card| nest(card, limits::JSON_DEPTH + 1)),
        ("4096 morph targets", |card| _ = card.set(&format!("{PRIMITIVE}/targets"), vec![json!({}); 4097])),
        ("pixels in all its textures", |card| {
            card.image[16..24].copy_from_slice(&[0, 0, 64, 0, 0, 0, 64, 0]);
            let view = card.view(&card.image.clone());
            for index in 1..=16 {
                card.push("images", json!({ "bufferView": view }));
                card.push("textures", json!({ "source": index }));
                card.push("materials", json!({ "emissiveTexture": { "index": index } }));
                card.push(
                    "meshes/0/primitives",
                    json!({ "attributes": { "POSITION": 0 }, "material": index }),
                );
            }
        }),
    ]);
    let crowded = format!("{{\"extras\": [{}0]}}", "0,".repeat(limits::JSON_VALUES)).into();
    assert_refused("JSON values", || Scene::from_bytes("a.gltf", crowded));
}

#[test]
fn a_zip_bomb_is_not_expanded() {
    let bomb = Model::card_with(|card| card.buffer.resize(100 << 20, 0)).files().zip();
    assert_refused("expands past the limit", || Scene::from_bytes("card.zip", bomb));
}

#[test]
fn a_ktx2_level_cannot_claim_to_inflate_without_limit() {
    let mut image = Model::card_with(encoders::ktx2).image;
    // Zstandard, and a terabyte.
    (image[44], image[101]) = (2, 1);
    assert!(crate::scene::images::decode(&image, 8192, None).err().unwrap().contains("larger than"));
}

#[test]
fn a_ktx2_header_cannot_point_past_the_end() {
    let whole = Model::card_with(encoders::ktx2).image;
    // The offsets and lengths of the format, the codebooks and the level.
    for field in [48..52, 52..56, 64..72, 72..80, 80..88, 88..96] {
        let mut image = whole.clone();
        image[field].fill(0xff);
        assert!(crate::scene::images::decode(&image, 8192, None).err().unwrap().contains("past its end"));
    }
    for length in 12..whole.len() {
        assert!(
            crate::scene::images::decode(&whole[..length], 8192, None).err().unwrap().contains("cut short")
        );
    }
}
