//! The many ways to say the same thing in glTF.

use base64::Engine;
use image::{ImageFormat, RgbImage};
use serde_json::json;

use super::encoders;
use super::model::*;
use super::viewer::*;
use crate::{LoadOptions, Scene};

const TEXTURE: &str = "materials/0/pbrMetallicRoughness/baseColorTexture";

/// Each draws just as the plain card does.
pub const TWINS: &[Variant] = &[
    ("draco", encoders::draco),
    ("EXT meshopt", |card| encoders::meshopt(card, "EXT_meshopt_compression", 0)),
    ("KHR meshopt", |card| encoders::meshopt(card, "KHR_meshopt_compression", 1)),
    ("ktx2", encoders::ktx2),
    ("jpeg", |card| card.image = quarters(ImageFormat::Jpeg, 32, 32)),
    ("webp", |card| {
        card.image = quarters(ImageFormat::WebP, 32, 32);
        card.require("EXT_texture_webp").remove("textures/0", "source");
        card.set("textures/0/extensions/EXT_texture_webp/source", 0);
    }),
    ("data URIs", |card| {
        let uri = |bytes| {
            format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes))
        };
        let (buffer, image) = (uri(&card.buffer), uri(&card.image));
        card.set("buffers/0/uri", buffer).set("images/0/uri", image).paths = ["unused", "unread"];
    }),
    ("quantized", |card| {
        card.attribute("POSITION", &CORNERS.map(|corner| corner.map(|part| (part * 500.0 + 500.0) as u16)));
        card.set("nodes/0/scale", [0.002; 3]).set("nodes/0/translation", [-1; 3]);
        card.attribute("NORMAL", &[[0i8, 0, 127]; 4]).normalized();
        // Signed, and not normalized.
        card.attribute("TEXCOORD_0", &UVS.map(|uv| uv.map(|part| (part * -100.0) as i16)));
        card.set(&format!("{TEXTURE}/extensions/KHR_texture_transform/scale"), [-0.01; 2]);
        card.require("KHR_mesh_quantization").require("KHR_texture_transform");
    }),
    ("normalized UVs", |card| {
        _ = card.attribute("TEXCOORD_0", &UVS.map(|uv| uv.map(|part| part as u8 * 255))).normalized()
    }),
    ("interleaved", |card| {
        let vertices = [0, 1, 2, 3].map(|index| [&CORNERS[index][..], &[f32::NAN], &UVS[index]].concat());
        let view = card.view(bytemuck::cast_slice(&vertices.concat()));
        card.set(&format!("bufferViews/{view}/byteStride"), 24).set("accessors/0/bufferView", view);
        card.set("accessors/2/bufferView", view).set("accessors/2/byteOffset", 16);
    }),
    ("sparse", |card| {
        card.buffer[12..24].fill(0);
        patch_positions(card, &[1]);
    }),
    ("sparse with no view", |card| patch_positions(card.remove("accessors/0", "bufferView"), &[0, 1, 2, 3])),
    ("strip", |card| _ = card.indices(&[3u8, 0, 2, 1]).set(&format!("{PRIMITIVE}/mode"), 5)),
    ("fan with no indices", |card| {
        _ = card.remove(PRIMITIVE, "indices").set(&format!("{PRIMITIVE}/mode"), 6)
    }),
    ("32-bit indices", |card| _ = card.indices(&INDICES.map(u32::from))),
    ("no normals", |card| _ = card.remove(&format!("{PRIMITIVE}/attributes"), "NORMAL")),
    ("a fourth UV set", |card| {
        card.attribute("TEXCOORD_0", &[[0f32; 2]; 4]).attribute("TEXCOORD_3", &UVS);
        card.set(&format!("{TEXTURE}/texCoord"), 3);
    }),
    ("texture transform", |card| {
        card.attribute("TEXCOORD_1", &UVS.map(|[u, v]| [-v / 2.0, (u - 0.25) / 4.0]));
        let moved = json!({ "texCoord": 1, "offset": [0.25, 0], "scale": [2, 4], "rotation": std::f32::consts::FRAC_PI_2 });
        card.set(&format!("{TEXTURE}/extensions/KHR_texture_transform"), moved);
    }),
    ("mirrored twice", |card| {
        card.attribute("POSITION", &CORNERS.map(|[x, y, z]| [-x, y, z])).indices(&[2u8, 1, 0, 3, 2, 0]);
        card.set("nodes/0/scale", [-1, 1, 1]);
    }),
    ("a hierarchy", |card| {
        card.set("nodes/0/translation", [0, 0, -3])
            .set("nodes/0/rotation", [0, 0, 1, 0])
            .set("scenes/0/nodes", [1]);
        card.push(
            "nodes",
            json!({ "children": [0], "matrix": [-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1] }),
        );
    }),
    ("specular-glossiness", |card| {
        let gloss = json!({ "diffuseTexture": { "index": 0 }, "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0 });
        card.set("materials/0", json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": gloss } }));
        card.require("KHR_materials_pbrSpecularGlossiness");
    }),
];

fn patch_positions(card: &mut Model, places: &[u8]) {
    let values = Vec::from_iter(places.iter().map(|&place| CORNERS[place as usize]));
    let (indices, values) = (card.view(places), card.view(bytemuck::cast_slice(&values)));
    let indices = json!({ "bufferView": indices, "componentType": 5121 });
    card.set(
        "accessors/0/sparse",
        json!({ "count": places.len(), "indices": indices, "values": { "bufferView": values } }),
    );
}

/// Two cards on a diagonal, the second upside down.
pub fn instanced(card: &mut Model) {
    let attributes = json!({
        "TRANSLATION": card.accessor(&[[-1f32, 1.0, 0.0], [1.0, -1.0, 0.0]]),
        "ROTATION": card.accessor(&[[0f32, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 0.0]]),
        "SCALE": card.accessor(&[[1f32, 1.0, 2.0]; 2]),
    });
    card.require("EXT_mesh_gpu_instancing")
        .set("nodes/0/extensions/EXT_mesh_gpu_instancing/attributes", attributes);
}

/// A second scene in which the card is moved, two cameras and a light.
pub fn staged(card: &mut Model) {
    let cameras = json!([
        { "name": "Near", "type": "perspective", "perspective": { "yfov": std::f32::consts::FRAC_PI_2, "znear": 0.1 } },
        { "type": "orthographic", "orthographic": { "xmag": 2, "ymag": 2, "znear": 0.1, "zfar": 99 } },
    ]);
    card.set("cameras", cameras)
        .set("extensions/KHR_lights_punctual/lights", [json!({ "type": "spot", "spot": {} })]);
    card.push("nodes", json!({ "camera": 0, "translation": [0, 0, 2] }));
    card.push("nodes", json!({ "camera": 1, "translation": [1, 0, 50], "extensions": { "KHR_lights_punctual": { "light": 0 } } }));
    card.push("nodes", json!({ "mesh": 0, "translation": [0, 1, 0] }));
    card.set("scenes", json!([{ "name": "Low", "nodes": [0, 1, 2] }, { "nodes": [3, 1] }]));
}

#[test]
fn every_encoding_of_the_card_gives_its_picture() {
    let viewer = Viewer::new();
    let plain = viewer.front(&Model::card());
    assert_eq!(letters(&plain), CARD);
    for (name, change) in TWINS {
        let card = Model::card_with(change);
        let scene = card.load().unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(scene.triangles(), 2, "{name}");
        let mut renderer = viewer.open(scene);
        assert_eq!(*renderer.scene.warnings, [""; 0], "{name}");
        let lossy = ["jpeg", "specular-glossiness"].contains(name);
        let error = difference(&draw(&mut renderer, FRONT), &plain);
        assert!(error < if lossy { 1.0 } else { 0.05 }, "{name}: {error}");
    }
}

#[test]
fn every_container_gives_the_same_picture() {
    let (viewer, card) = (Viewer::new(), Model::card());
    let mut nested = card.files();
    nested.0.iter_mut().for_each(|(path, _)| path.insert_str(0, "export/model/"));
    nested.0.push(("__MACOSX/._card.gltf".into(), vec![0; 9]));
    let (folder, zipped) = (nested.write(), Dropped::of([("card.zip", nested.zip()), ("notes.txt", vec![])]));
    let open = |path: &std::path::Path| Scene::open(path, &LoadOptions::default());
    for scene in [
        Scene::from_bytes("card.glb", card.glb()),
        Scene::from_bytes("download", nested.zip()),
        zipped.load(),
        nested.load(),
        open(folder.path()),
        open(&folder.path().join("export/model/card.gltf")),
        open(&zipped.write().path().join("card.zip")),
    ] {
        assert_eq!(viewer.picture(scene.unwrap(), FRONT), viewer.front(&card));
    }
}

#[test]
fn instances_are_placed_and_counted() {
    let scene = Model::card_with(instanced).load().unwrap();
    assert_eq!((scene.triangles(), scene.vertices.len()), (4, 4));
    assert_eq!(letters(&Viewer::new().picture(scene, FRONT)), "RG../BY../..YB/..GR");
}

#[test]
fn scenes_and_cameras_can_be_chosen() {
    let (viewer, folder) = (Viewer::new(), Model::card_with(staged).files().write());
    let open = |scene_index| Scene::open(folder.path(), &LoadOptions { scene_index, ..Default::default() });
    let scene = open(None).unwrap();
    assert_eq!(scene.scene_names, ["Low", "Scene 1"]);
    assert_eq!(Vec::from_iter(scene.cameras.iter().map(|camera| &camera.name)), ["Near", "Camera 1"]);
    let mut renderer = viewer.open(scene);
    assert_eq!(letters(&draw(&mut renderer, "")), CARD);
    assert_eq!(letters(&draw(&mut renderer, "camera=1")), "..../RG../BY../....");
    assert_eq!(letters(&viewer.picture(open(Some(1)).unwrap(), "")), ".RG./.BY./..../....");
    assert!(open(Some(2)).err().unwrap().to_string().contains("no scene 2"));
}

#[test]
fn unlit_shows_the_texture_as_it_is_and_emissive_strength_multiplies() {
    let viewer = Viewer::new();
    let red = |material| pixel(&viewer.front(Model::card().set("materials/0", material)), 24, 24);
    let pbr = json!({ "baseColorTexture": { "index": 0 }, "baseColorFactor": [0.5, 1, 1, 1] });
    assert_eq!(
        red(json!({ "pbrMetallicRoughness": pbr, "extensions": { "KHR_materials_unlit": {} } })),
        [188, 0, 0]
    );
    let emission = |factor: f32, strength: f32| {
        red(json!({
            "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] },
            "emissiveFactor": [factor, 0, 0],
            "extensions": { "KHR_materials_emissive_strength": { "emissiveStrength": strength } },
        }))
    };
    assert_eq!(emission(0.125, 4.0), emission(0.5, 1.0));
    assert!(emission(0.125, 4.0)[0] > emission(0.125, 1.0)[0] + 50);
}

#[test]
fn a_normal_map_tilts_the_same_way_with_and_without_tangents_and_under_mirrors() {
    let viewer = Viewer::new();
    let plain = || {
        Model::card_with(|card| {
            _ = card.set("materials/0", json!({ "pbrMetallicRoughness": { "metallicFactor": 0 } }))
        })
    };
    // 0.6 to the right, 0.48 up, 0.64 out; `flip` is -1 where the texture or the node is mirrored in x.
    let tilted = |flip: f32| viewer.front(plain().attribute("NORMAL", &[[0.6 * flip, 0.48, 0.64]; 4]));
    assert!(difference(&tilted(1.0), &tilted(-1.0)) > 2.0);
    for case in 0..8 {
        let [uv_flip, node_flip, tangents] = [1, 2, 4].map(|bit| if case & bit == 0 { 1.0 } else { -1.0 });
        let mut card = plain();
        card.image = encode(&RgbImage::from_pixel(4, 4, [204, 189, 209].into()), ImageFormat::Png);
        card.set("materials/0/normalTexture/index", 0).set("nodes/0/scale", [node_flip, 1.0, 1.0]);
        card.attribute("TEXCOORD_0", &UVS.map(|[u, v]| [u * uv_flip, v]));
        if tangents > 0.0 {
            card.attribute("TANGENT", &[[uv_flip, 0.0, 0.0, uv_flip]; 4]);
        }
        let mut renderer = viewer.open(card.load().unwrap());
        for method in ["forward", "fastatlas"] {
            let picture = draw(&mut renderer, &format!("{FRONT} method={method}"));
            let error = difference(&picture, &tilted(uv_flip * node_flip));
            assert!(error < 0.3, "case {case}, {method}: {error}");
        }
    }
}

#[test]
fn mipmaps_of_an_odd_size_keep_every_texel() {
    let mut card = Model::card();
    // One white column of seven, the last, which halving by pairs would drop.
    card.image =
        encode(&RgbImage::from_fn(7, 3, |x, _| [if x == 6 { 255 } else { 0 }; 3].into()), ImageFormat::Png);
    card.set("samplers/0", json!({})).set("materials/0/extensions/KHR_materials_unlit", json!({}));
    card.attribute("TEXCOORD_0", &UVS.map(|uv| uv.map(|part| part * 1000.0)));
    let [grey, ..] = pixel(&Viewer::new().front(&card), 32, 32);
    assert!(grey.abs_diff(106) <= 2, "a seventh is 106 in sRGB, not {grey}");
}

#[test]
fn mipmaps_of_a_cutout_leave_out_the_colour_under_its_holes() {
    for side in [8, 7] {
        let mut card = Model::card();
        let texel = |x, _| if x == 0 { [0; 4] } else { [0, 200, 0, 255] }.into();
        let mut bytes = std::io::Cursor::new(Vec::new());
        image::RgbaImage::from_fn(side, side, texel).write_to(&mut bytes, ImageFormat::Png).unwrap();
        card.image = bytes.into_inner();
        card.set("samplers/0", json!({})).set("materials/0/extensions/KHR_materials_unlit", json!({}));
        card.set("materials/0/alphaMode", "MASK");
        card.attribute("TEXCOORD_0", &UVS.map(|uv| uv.map(|part| part * 1000.0)));
        let [_, green, _] = pixel(&Viewer::new().front(&card), 32, 32);
        assert!(green.abs_diff(200) <= 1, "side {side}: {green}");
    }
}

#[test]
fn what_is_not_drawn_gives_a_warning() {
    let mut card = Model::card();
    for mode in [0, 1] {
        card.push("meshes/0/primitives", json!({ "attributes": { "POSITION": 0 }, "mode": mode }));
    }
    card.set("extensionsUsed", ["ACME_sparkle"]).require("KHR_materials_dispersion");
    let scene = card.load().unwrap();
    assert_eq!((scene.triangles(), scene.warnings.len()), (2, 3));
    for (warning, subject) in
        scene.warnings.iter().zip(["ACME_sparkle", "KHR_materials_dispersion", "Points and lines"])
    {
        assert!(warning.contains(subject), "{warning}");
    }
}
