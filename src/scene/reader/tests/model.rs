//! Makes glTF files.

use std::io::{Cursor, Write};

use bytemuck::Pod;
use image::{ImageFormat, RgbImage};
use serde_json::{Value, json};

use crate::error::Result;
use crate::scene::Scene;
use crate::scene::reader::files::{Listing, Store};

pub const PRIMITIVE: &str = "meshes/0/primitives/0";
pub const CORNERS: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
pub const UVS: [[f32; 2]; 4] = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
pub const NORMALS: [[f32; 3]; 4] = [[0.0, 0.0, 1.0]; 4];
pub const INDICES: [u16; 6] = [0, 1, 2, 0, 2, 3];
/// Red and green above blue and yellow.
pub const QUARTERS: [[u8; 3]; 4] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];

/// A change to the card, with the name that a failure shows.
pub type Variant = (&'static str, fn(&mut Model));

pub trait Component: Pod {
    const CODE: u32;
}

macro_rules! components {
    ($($type:ty = $code:literal),+) => { $(impl Component for $type { const CODE: u32 = $code; })+ };
}
components!(i8 = 5120, u8 = 5121, i16 = 5122, u16 = 5123, u32 = 5125, f32 = 5126);

#[derive(Clone)]
pub struct Model {
    pub json: Value,
    pub buffer: Vec<u8>,
    pub image: Vec<u8>,
    /// Where `files` puts the buffer and the image, whatever the JSON says.
    pub paths: [&'static str; 2],
}

impl Model {
    /// A square of side 2 that faces +Z and shows `QUARTERS`. Accessors 0 to 3, each with a view of its
    /// own, hold its positions, normals, UVs and indices.
    pub fn card() -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "scene": 0,
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "material": 0 }] }],
            "materials": [{ "pbrMetallicRoughness": { "metallicFactor": 0, "baseColorTexture": { "index": 0 } } }],
            "textures": [{ "source": 0, "sampler": 0 }],
            "samplers": [{ "magFilter": 9728, "minFilter": 9728 }],
            "images": [{ "uri": "paint.png" }],
            "buffers": [{ "uri": "card.bin" }],
        });
        let image = quarters(ImageFormat::Png, 32, 32);
        let mut card = Self { json, buffer: Vec::new(), image, paths: ["card.bin", "paint.png"] };
        card.attribute("POSITION", &CORNERS).attribute("NORMAL", &NORMALS).attribute("TEXCOORD_0", &UVS);
        card.indices(&INDICES);
        card
    }

    pub fn card_with(change: impl FnOnce(&mut Self)) -> Self {
        let mut card = Self::card();
        change(&mut card);
        card
    }

    /// The value at a path such as `nodes/0/mesh`, made if it is not there.
    pub fn at(&mut self, path: &str) -> &mut Value {
        path.split('/').fold(&mut self.json, |value, step| match step.parse::<usize>() {
            Ok(index) => {
                let mut items = value.as_array().cloned().unwrap_or_default();
                items.resize(items.len().max(index + 1), Value::Null);
                *value = items.into();
                &mut value[index]
            }
            Err(_) => &mut value[step],
        })
    }

    pub fn set(&mut self, path: &str, value: impl serde::Serialize) -> &mut Self {
        *self.at(path) = json!(value);
        self
    }

    pub fn remove(&mut self, parent: &str, key: &str) -> &mut Self {
        self.at(parent).as_object_mut().unwrap().remove(key).unwrap();
        self
    }

    pub fn push(&mut self, list: &str, value: Value) -> usize {
        let index = self.at(list).as_array().map_or(0, Vec::len);
        self.set(&format!("{list}/{index}"), value);
        index
    }

    pub fn require(&mut self, extension: &str) -> &mut Self {
        self.push("extensionsUsed", json!(extension));
        self.push("extensionsRequired", json!(extension));
        self
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.json["buffers"][0]["byteLength"] = json!(self.buffer.len());
        self.push("bufferViews", view)
    }

    pub fn accessor<T: Component, const N: usize>(&mut self, items: &[[T; N]]) -> usize {
        let view = self.view(bytemuck::cast_slice(items.as_flattened()));
        let shape = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": T::CODE, "type": shape, "count": items.len() }),
        )
    }

    pub fn attribute<T: Component, const N: usize>(&mut self, name: &str, items: &[[T; N]]) -> &mut Self {
        let accessor = self.accessor(items);
        self.set(&format!("{PRIMITIVE}/attributes/{name}"), accessor)
    }

    /// Marks the latest accessor as normalized.
    pub fn normalized(&mut self) -> &mut Self {
        self.at("accessors").as_array_mut().unwrap().last_mut().unwrap()["normalized"] = json!(true);
        self
    }

    pub fn indices<T: Component>(&mut self, indices: &[T]) -> &mut Self {
        let accessor = self.accessor(indices.as_chunks::<1>().0);
        self.set(&format!("{PRIMITIVE}/indices"), accessor)
    }

    pub fn files(&self) -> Dropped {
        let [buffer, image] = self.paths;
        let model = self.json.to_string().into_bytes();
        Dropped::of([("card.gltf", model), (buffer, self.buffer.clone()), (image, self.image.clone())])
    }

    /// With the image inside.
    pub fn glb(&self) -> Vec<u8> {
        let mut model = self.clone();
        let view = model.view(&self.image);
        model.set("images/0", json!({ "bufferView": view })).remove("buffers/0", "uri");
        glb(model.json.to_string().as_bytes(), &model.buffer)
    }

    pub fn load(&self) -> Result<Scene> {
        self.files().load()
    }
}

/// Files by their paths, as the page gets them from a drop.
#[derive(Clone)]
pub struct Dropped(pub Vec<(String, Vec<u8>)>);

impl Dropped {
    pub fn of<const N: usize>(files: [(&str, Vec<u8>); N]) -> Self {
        Self(files.map(|(path, bytes)| (path.to_owned(), bytes)).into())
    }

    pub fn load(&self) -> Result<Scene> {
        Listing::new(self.0.iter().map(|(path, _)| path.clone()).collect())?.load(self, true, None)
    }

    pub fn write(&self) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (path, bytes) in &self.0 {
            let path = folder.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        folder
    }

    pub fn zip(&self) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, bytes) in &self.0 {
            zip.start_file(
                path,
                zip::write::SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Deflated),
            )
            .unwrap();
            zip.write_all(bytes).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }
}

impl Store for Dropped {
    fn read(&self, index: usize, _: u64) -> Result<Vec<u8>> {
        Ok(self.0[index].1.clone())
    }
}

pub fn glb(json: &[u8], binary: &[u8]) -> Vec<u8> {
    let chunk = |kind: &[u8], bytes: &[u8], padding| {
        let mut bytes = bytes.to_vec();
        bytes.resize(bytes.len().next_multiple_of(4), padding);
        [&(bytes.len() as u32).to_le_bytes(), kind, &bytes].concat()
    };
    let chunks = [chunk(b"JSON", json, b' '), chunk(b"BIN\0", binary, 0)].concat();
    [&b"glTF\x02\0\0\0"[..], &(12 + chunks.len() as u32).to_le_bytes(), &chunks].concat()
}

pub fn quarters(format: ImageFormat, width: u32, height: u32) -> Vec<u8> {
    encode(
        &RgbImage::from_fn(width, height, |x, y| {
            QUARTERS[(2 * x / width + 2 * y / height * 2) as usize].into()
        }),
        format,
    )
}

pub fn encode(image: &RgbImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}
