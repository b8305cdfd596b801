//! Makes glTF files of tables, rooms and sites out of boxes.

use glam::{Vec3, vec3};
use serde_json::json;

use super::model::Model;
use crate::Picture;
use crate::testing::grid;

pub const GREY: [f32; 3] = [0.6; 3];
pub const RED: [f32; 3] = [0.8, 0.02, 0.02];
pub const GREEN: [f32; 3] = [0.02, 0.8, 0.02];

impl Model {
    pub fn empty() -> Self {
        Self::card_with(|card| _ = card.remove("nodes/0", "mesh"))
    }

    /// Adds a box with `steps` by `steps` quads on each face, and returns its node.
    pub fn add_block(&mut self, color: [f32; 3], [min, max]: [Vec3; 2], steps: u32) -> usize {
        let face = |face: usize| {
            let [depth, across, along] =
                [0, 1, 2].map(|step| Vec3::AXES[(face / 2 + step) % 3] * (max - min));
            match face % 2 {
                0 => grid(steps, |at| min + along * at.x + across * at.y),
                _ => grid(steps, |at| min + depth + across * at.x + along * at.y),
            }
        };
        let corners = Vec::from_iter((0..6).flat_map(face).flatten().map(|corner| corner.to_array()));
        let paint = json!({ "baseColorFactor": [color[0], color[1], color[2], 1], "metallicFactor": 0 });
        let material = self.push("materials", json!({ "pbrMetallicRoughness": paint }));
        let primitive =
            json!({ "attributes": { "POSITION": self.accessor(&corners) }, "material": material });
        let mesh = self.push("meshes", json!({ "primitives": [primitive] }));
        let node = self.push("nodes", json!({ "mesh": mesh }));
        self.push("scenes/0/nodes", node.into());
        node
    }

    /// Its top is at a height of 0.
    pub fn add_ground(&mut self, width: f32) {
        self.add_block(GREY, [vec3(-width, -0.2, -width) / 2.0, vec3(width, 0.0, width) / 2.0], 1);
    }

    /// It has a green top, 0.75 high, on four red legs.
    pub fn add_table(&mut self, at: Vec3) {
        self.add_block(GREEN, [at + vec3(-0.8, 0.7, -0.5), at + vec3(0.8, 0.75, 0.5)], 4);
        for foot in [vec3(-0.7, 0.0, -0.4), vec3(0.7, 0.0, -0.4), vec3(-0.7, 0.0, 0.4), vec3(0.7, 0.0, 0.4)] {
            self.add_block(RED, [at + foot - vec3(0.04, 0.0, 0.04), at + foot + vec3(0.04, 0.7, 0.04)], 4);
        }
    }

    /// Six slabs around a space that is 8 by 8, and 3 high.
    pub fn bare_room() -> Self {
        let mut room = Self::empty();
        let (min, max) = (vec3(-4.0, 0.0, -4.0), vec3(4.0, 3.0, 4.0));
        for axis in Vec3::AXES {
            let [low, high] = [min - 0.2, max + 0.2];
            room.add_block(GREY, [low, high + axis * (min - high)], 1);
            room.add_block(GREY, [low + axis * (max - low), high], 1);
        }
        room
    }

    /// The same with four tables in it.
    pub fn room() -> Self {
        let mut room = Self::bare_room();
        for [x, z] in [[-2.0, -2.0], [2.0, -2.0], [-2.0, 2.0], [2.0, 2.0]] {
            room.add_table(vec3(x, 0.0, z));
        }
        room
    }

    /// The same in another unit.
    pub fn scaled(mut self, factor: f32) -> Self {
        let children = self.at("scenes/0/nodes").clone();
        let root = self.push("nodes", json!({ "children": children, "scale": [factor, factor, factor] }));
        self.set("scenes/0/nodes", [root]);
        self
    }
}

/// The pixels in which this channel stands out.
pub fn count_of(picture: &Picture, channel: usize) -> usize {
    let stands_out =
        |pixel: &&[u8]| (1..3).all(|other| pixel[channel] > pixel[(channel + other) % 3].saturating_add(40));
    picture.rgba.chunks(4).filter(stands_out).count()
}

/// The share of the pixels in which a channel differs by more than 25.
pub fn share_off(first: &Picture, second: &Picture) -> f64 {
    let levels = crate::testing::differences(first, second);
    levels.iter().filter(|level| **level > 25).count() as f64 / levels.len() as f64
}

/// The share of the pixels that differ from the grey of `background=808080`, and whether one of them is on the border.
pub fn outline(picture: &Picture) -> (f64, bool) {
    let (width, height) = (picture.width, picture.height);
    let covered = (0..).zip(picture.rgba.chunks(4)).filter(|(_, pixel)| pixel[..3] != [128; 3]);
    let covered = Vec::from_iter(covered.map(|(index, _): (u32, _)| (index % width, index / width)));
    let touches = covered.iter().any(|&(x, y)| x == 0 || y == 0 || x == width - 1 || y == height - 1);
    (covered.len() as f64 / f64::from(width * height), touches)
}
