//! Ordinary mess gives the same picture as a clean file.

use image::codecs::png::PngEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ImageEncoder, ImageFormat};
use serde_json::{Value, json};

use super::model::*;
use super::viewer::*;
use crate::{LoadOptions, Scene};

/// Checks each drop as the page gets it, in a zip, and on disk, with the camera that frames it.
fn assert_all_look_clean(drops: impl IntoIterator<Item = (&'static str, Dropped)>) {
    let viewer = Viewer::new();
    let clean = viewer.picture(Model::card().load().unwrap(), "");
    assert_eq!(letters(&clean), FRAMED_CARD);
    for (name, files) in drops {
        let on_disk = Scene::open(&files.write().path().join(&files.0[0].0), &LoadOptions::default());
        for scene in [files.load(), Scene::from_bytes("card.zip", files.zip()), on_disk] {
            let mut renderer = viewer.open(scene.unwrap_or_else(|error| panic!("{name}: {error}")));
            assert_eq!(*renderer.scene.warnings, [""; 0], "{name}");
            let error = difference(&draw(&mut renderer, ""), &clean);
            assert!(error < 0.05, "{name}: {error}");
        }
    }
}

fn assert_variants_look_clean(variants: &[Variant]) {
    assert_all_look_clean(variants.iter().map(|(name, change)| (*name, Model::card_with(change).files())));
}

#[test]
fn text_encodings() {
    let mut card = Model::card();
    card.set("images/0/uri", "Tür.png").paths[1] = "Tür.png";
    let text = format!("{:#}", card.json);
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let texts: [(_, Vec<u8>); 7] = [
        ("byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(&text, u16::to_le_bytes)),
        ("Latin-1", text.chars().map(|letter| letter as u8).collect()),
        ("CRLF and padding", format!("\r\n{}\0\0", text.replace('\n', "\r\n")).into()),
        ("a mark inside a .glb", glb(marked.as_bytes(), &[])),
    ];
    assert_all_look_clean(texts.map(|(name, bytes)| {
        let mut files = card.files();
        files.0[0].1 = bytes;
        (name, files)
    }));
}

#[test]
fn file_names() {
    // What the model says, and where the file is.
    let names = [
        ("my%20paint%20%E2%9D%A4.png", "my paint ❤.png"),
        ("塗料 1.png", "塗料 1.png"),
        ("100%.png", "100%.png"),
        ("a%20b.png", "a%20b.png"),
        ("paint #2.png", "paint #2.png"),
        ("paint.png?v=3", "paint.png"),
        ("caf\u{e9}.png", "cafe\u{301}.png"),
        (".\\maps\\paint.png", "maps/paint.png"),
        ("Maps/PAINT.PNG", "maps/paint.png"),
        ("paint.png", "textures/2k/paint.png"),
        ("../textures/paint.png", "paint.png"),
        ("C:\\Users\\me\\paint.png", "maps/paint.png"),
    ];
    assert_all_look_clean(names.map(|(uri, path)| {
        let mut card = Model::card();
        card.set("images/0/uri", uri).set("buffers/0/uri", "CARD.bin").paths[1] = path;
        (uri, card.files())
    }));
}

#[test]
fn of_two_files_with_one_name_the_likelier_is_taken() {
    assert_all_look_clean(["wood/paint.png", "old/WOOD/paint.png"].map(|uri| {
        let mut card = Model::card();
        card.set("images/0/uri", uri).paths[1] = "wood/paint.png";
        let mut files = card.files();
        files.0.extend(["paint.png", "stone/paint.png"].map(|path| (path.into(), b"the wrong one".into())));
        (uri, files)
    }));
}

#[test]
fn mislabelled_images() {
    assert_variants_look_clean(&[
        ("WebP named .png", |card| card.image = quarters(ImageFormat::WebP, 32, 32)),
        ("PNG typed as JPEG", |card| _ = card.set("images/0/mimeType", "image/jpeg")),
        ("embedded with no type", |card| {
            let view = card.view(&card.image.clone());
            card.set("images/0", json!({ "bufferView": view }));
        }),
    ]);
}

#[test]
fn ktx2_metadata_is_ignored() {
    assert_variants_look_clean(&[("an entry without its padding", |card| {
        super::encoders::ktx2(card);
        let entry = b"\x05\0\0\0key\0!";
        let range = [card.image.len() as u32, entry.len() as u32];
        card.image[56..64].copy_from_slice(bytemuck::bytes_of(&range));
        card.image.extend(entry);
    })]);
}

#[test]
fn photos_are_turned_as_in_chromium() {
    /// Marks the card's image as one to turn clockwise, and stores it so many quarter turns the other way.
    fn store(card: &Model, turns: usize, mut encoder: impl ImageEncoder) {
        let exif = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
        encoder.set_exif_metadata(exif.to_vec()).unwrap();
        let upright = image::load_from_memory(&card.image).unwrap();
        (0..turns).fold(upright, |image, _| image.rotate270()).write_with_encoder(encoder).unwrap();
    }
    assert_variants_look_clean(&[
        ("a PNG on its side", |card| {
            let mut bytes = Vec::new();
            store(card, 1, PngEncoder::new(&mut bytes));
            card.image = bytes;
        }),
        ("a WebP, whose mark is ignored", |card| {
            let mut bytes = Vec::new();
            store(card, 0, WebPEncoder::new_lossless(&mut bytes));
            card.image = bytes;
        }),
    ]);
}

fn move_corners(card: &mut Model, scale: f32, offset: f32) {
    card.attribute("POSITION", &CORNERS.map(|corner| corner.map(|part| part * scale + offset)));
}

#[test]
fn units_and_far_origins() {
    assert_variants_look_clean(&[
        ("millimetres", |card| move_corners(card, 1e3, 0.0)),
        ("kilometres", |card| move_corners(card, 1e-3, 0.0)),
        ("a microbe", |card| _ = card.set("nodes/0/scale", [1e-6; 3])),
        ("a planet", |card| _ = card.set("nodes/0/scale", [6e6; 3])),
        ("far-off vertices", |card| move_corners(card, 1.0, 4e6)),
        ("a far-off node", |card| _ = card.set("nodes/0/translation", [6_378_137.3, -1e8, 0.7])),
    ]);
}

#[test]
fn degenerate_and_non_manifold_triangles() {
    let mut card = Model::card();
    // A point, a line, a twin, a back-to-back twin, and two indices that make no triangle.
    card.indices(&[0u8, 1, 2, 0, 2, 3, 1, 1, 1, 0, 2, 2, 0, 1, 2, 2, 1, 0, 3, 3]);
    let viewer = Viewer::new();
    for method in ["method=forward", "method=fastatlas"] {
        let [messy, clean] =
            [&card, &Model::card()].map(|model| viewer.picture(model.load().unwrap(), method));
        assert!(difference(&messy, &clean) < 0.05, "{method}");
    }
}

#[test]
fn small_validator_errors() {
    assert_variants_look_clean(&[
        ("long normals", |card| _ = card.attribute("NORMAL", &[[0f32, 0.0, 7.0]; 4])),
        ("zero and NaN normals", |card| {
            _ = card.attribute("NORMAL", &[[0.0; 3], [f32::NAN; 3], [0.0; 3], [0.0; 3]])
        }),
        ("wrong bounds", |card| {
            _ = card.set("accessors/0/min", [5, 5]).set("accessors/0/max", [Value::Null])
        }),
        ("a zero stride", |card| _ = card.set("bufferViews/0/byteStride", 0)),
        ("a zero rotation", |card| _ = card.set("nodes/0/rotation", [0; 4])),
        ("floats for integers", |card| _ = card.set("accessors/0/count", 4.0).set("asset/version", 2.0)),
        ("nulls and odd names", |card| _ = card.set("nodes/0/skin", Value::Null).set("nodes/0/name", 7)),
        ("-1 for none", |card| _ = card.set("nodes/0/skin", -1).set("materials/0/normalTexture/index", -1)),
        ("a colour without alpha", |card| {
            _ = card.set("materials/0/pbrMetallicRoughness/baseColorFactor", [1; 3])
        }),
        ("an empty default scene", |card| {
            _ = card.set("scenes", json!([{ "name": "Scene" }, { "nodes": [0] }]))
        }),
        ("no scenes", |card| card.json.as_object_mut().unwrap().retain(|key, _| !key.starts_with("scene"))),
        ("an empty primitive", |card| {
            let empty = card.accessor::<f32, 3>(&[]);
            card.push("meshes/0/primitives", json!({ "attributes": { "POSITION": empty } }));
        }),
        ("a channel with no node", |card| {
            let channel = json!({ "sampler": 0, "target": { "path": "pointer" } });
            card.set("animations", [json!({ "channels": [channel] })]);
        }),
        ("an unused buffer that is missing", |card| {
            _ = card.push("buffers", json!({ "uri": "no.bin", "byteLength": 4 }))
        }),
    ]);
}

#[test]
fn a_texture_that_cannot_be_had_is_named_and_left_out() {
    let viewer = Viewer::new();
    let view = &format!("{FRONT} exposure=0");
    let untextured = Model::card().remove("materials/0/pbrMetallicRoughness", "baseColorTexture").load();
    let untextured = viewer.picture(untextured.unwrap(), view);
    let cases: [Variant; 5] = [
        ("is missing", |card| card.paths[1] = "other.png"),
        ("cannot be decoded", |card| card.image.truncate(60)),
        ("cannot be decoded", |card| card.image = b"not an image".into()),
        ("Git LFS", |card| card.image = b"version https://git-lfs.github.com/spec/v1\n".into()),
        ("past the limit", |card| card.image[16..24].copy_from_slice(&[0, 1, 0, 0, 0, 1, 0, 0])),
    ];
    for (cause, change) in cases {
        let mut renderer = viewer.open(Model::card_with(change).load().unwrap());
        let warnings = renderer.scene.warnings.concat();
        assert!(warnings.contains("paint.png") && warnings.contains(cause), "{cause}: {warnings}");
        assert_eq!(draw(&mut renderer, view), untextured, "{cause}");
    }
}

#[test]
fn a_texture_too_large_for_the_device_is_scaled_down() {
    let card = Model::card_with(|card| card.image = quarters(ImageFormat::Png, 9000, 8));
    let mut renderer = Viewer::new().open(card.load().unwrap());
    assert!(renderer.scene.warnings.concat().contains("paint.png, are scaled down"));
    assert_eq!(letters(&draw(&mut renderer, FRONT)), CARD);
}
