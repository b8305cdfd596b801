//! Draws small pictures of scenes, on one device so that its pipelines are built once.

use super::model::Model;
use crate::gpu::Gpu;
use crate::{Picture, Renderer, Scene, Settings, testing};

/// The plane z = 0 from -2 to 2, so that each letter of [`letters`] is a unit square.
pub const FRONT: &str = "eye=0,0,2 target=0,0,0 fov=90";
/// What [`letters`] reads of the plain card from the front.
pub const CARD: &str = "..../.RG./.BY./....";
/// And what it reads from the camera that frames the card.
pub const FRAMED_CARD: &str = "RRGG/RRGG/BBY./..Y.";

pub struct Viewer(Gpu);

impl Viewer {
    pub fn new() -> Self {
        Self(testing::gpu())
    }

    pub fn open(&self, scene: Scene) -> Renderer {
        testing::renderer(&self.0, scene)
    }

    pub fn picture(&self, scene: Scene, options: &str) -> Picture {
        draw(&mut self.open(scene), options)
    }

    pub fn front(&self, model: &Model) -> Picture {
        self.picture(model.load().unwrap(), FRONT)
    }
}

/// `options` are `name=value` pairs apart by spaces.
pub fn settings(options: &str) -> Settings {
    testing::settings(&format!("size=64x64 atlas=256 method=forward {options}"))
}

pub fn draw(renderer: &mut Renderer, options: &str) -> Picture {
    renderer.render(&settings(options)).unwrap();
    renderer.pixels()
}

pub fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 3] {
    *picture.rgba[4 * (y * picture.width + x) as usize..].first_chunk().unwrap()
}

/// The hues of a 4 by 4 grid of pixels, row by row. A dot is grey or the sky.
pub fn letters(picture: &Picture) -> String {
    let letter = |column: u32, row: u32| {
        let color = pixel(picture, (2 * column + 1) * picture.width / 8, (2 * row + 1) * picture.height / 8);
        match color.map(|channel| channel > color.iter().max().unwrap() / 2) {
            [true, false, false] => 'R',
            [false, true, false] => 'G',
            [false, false, true] => 'B',
            [true, true, false] => 'Y',
            _ => '.',
        }
    };
    [0, 1, 2, 3].map(|row| String::from_iter((0..4).map(|column| letter(column, row)))).join("/")
}

/// The mean difference of the channels, out of 255.
pub fn difference(a: &Picture, b: &Picture) -> f64 {
    let sum: u64 = a.rgba.iter().zip(&b.rgba).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    sum as f64 / f64::from(3 * a.width * a.height)
}
