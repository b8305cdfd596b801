//! A small scene with a square tile for every kind of material and mesh, and a way to compare pictures of it.

use glam::{Affine2, Affine3A, UVec2, Vec3, Vec3Swizzles};
use wgpu::{AddressMode, FilterMode};

use super::scenes::{grid, matte};
use super::stages::{Verdict, require};
use crate::render::Picture;
use crate::scene::rig::{Attachment, Joint};
use crate::scene::{
    Alpha, Deformation, Extended, Image, Influence, LightKind, Material, Sampler, Scene, Texture, Workflow,
};

/// The tiles fill this view exactly.
pub(crate) const VIEW: &str = "size=96x96 eye=0,0,1.5 target=0,0,0 fov=90";
/// Out of 255: the atlas and forward rendering round and interpolate a little differently.
pub(super) const COLOR_TOLERANCE: u8 = 8;
const COLUMNS: u32 = 3;
/// In pixels.
const TILE_SIDE: u32 = 32;
/// In reading order.
const TILES: [&str; 9] = [
    "MASK and specular-glossiness",
    "unlit",
    "BLEND",
    "IOR, specular, sheen, iridescence and anisotropy",
    "coated glass",
    "smooth metal",
    "skinned",
    "instanced",
    "mirrored and shadowed",
];
/// 2 by 2 pale blue texels, which also pass for a normal map. One is transparent.
const SWATCH: &[u8] = include_bytes!("../../assets/swatch.png");

/// The tiles lie in one plane, under a sun and a point light. So nothing bounces, and without an environment traced
/// light must equal direct light.
pub(crate) fn scene() -> Scene {
    let mut scene = Scene::default();
    scene.images.push(Image { name: "swatch".into(), size: Some([2, 2]), bytes: SWATCH.into() });
    let square = grid(2, |at| (at - 0.5).extend(0.0));
    let mut add =
        |material, transforms: &[Affine3A]| scene.add_painted(&square, material, transforms, |_| Vec3::ONE);
    (0..).zip(materials()).for_each(|(tile, material)| add(material, &[placement(tile)]));
    let mirror = Affine3A::from_scale(Vec3::new(-1.0, 1.0, 1.0));
    add(matte(Vec3::new(0.2, 0.6, 0.7)), &[placement(7), placement(8) * mirror]);
    // This one lies behind the camera, and keeps the sun off the last tile.
    add(matte(Vec3::ZERO), &[Affine3A::from_translation(Vec3::Z * 2.0) * placement(8)]);
    add(matte(Vec3::new(0.7, 0.3, 0.6)), &[placement(6)]);
    skin_last_mesh(&mut scene, placement(6));

    scene.vertices.iter_mut().for_each(|vertex| vertex.uv[0] = vertex.position.xy() + 0.5);
    scene.add_light(LightKind::Directional, Vec3::ZERO, 1.0);
    scene.add_light(LightKind::Point, Vec3::new(0.3, -0.2, 1.4), 4.0);
    (scene.reach, scene.extent) = (scene.bounds, scene.bounds);
    scene
}

fn placement(tile: u32) -> Affine3A {
    Affine3A::from_translation(Vec3::new((tile % COLUMNS) as f32 - 1.0, 1.0 - (tile / COLUMNS) as f32, 0.0))
}

/// For a point on the tiles: its tile, and its pixel in `VIEW`.
pub(super) fn tile_and_pixel(point: Vec3) -> Option<(u32, UVec2)> {
    let from_corner = point.xy() * glam::vec2(1.0, -1.0) + COLUMNS as f32 / 2.0;
    let is_on_tiles = point.z.abs() < 0.01
        && from_corner.min_element() >= 0.0
        && from_corner.max_element() < COLUMNS as f32;
    is_on_tiles.then(|| {
        (from_corner.y as u32 * COLUMNS + from_corner.x as u32, (from_corner * TILE_SIDE as f32).as_uvec2())
    })
}

/// Those of the first six tiles. Features share a tile where they can, since each mix is a shader to compile.
fn materials() -> [Material; 6] {
    let (wrap, linear) = ([AddressMode::ClampToEdge; 2], FilterMode::Linear);
    let sampler = Sampler { wrap, magnify: linear, minify: linear, mipmap: None };
    let swatch = Texture { image: 0, sampler, uv_set: 0, transform: Affine2::IDENTITY };
    let plain = matte(Vec3::new(0.8, 0.5, 0.3));
    let textured = Material { textures: std::array::from_fn(|_| Some(swatch.clone())), ..plain.clone() };
    let extended = |own| Material { extended: Some(Box::new(own)), ..plain.clone() };
    let with_workflow = |workflow| Material { workflow, ..plain.clone() };
    let every_texture = Extended {
        ior: 1.9,
        specular: 0.8,
        specular_color: Vec3::new(0.5, 1.0, 2.0),
        sheen_color: Vec3::new(0.2, 0.3, 0.9),
        sheen_roughness: 0.6,
        iridescence: 0.8,
        anisotropy: 0.6,
        textures: vec![(swatch, false); Extended::MOST_TEXTURES],
        maps: std::array::from_fn(|map| Some(map % Extended::MOST_TEXTURES)),
        ..Extended::default()
    };
    [
        Material {
            alpha: Alpha::Mask { cutoff: 0.5 },
            workflow: Workflow::SpecularGlossiness { specular: Vec3::new(0.1, 0.2, 0.3), glossiness: 0.4 },
            emissive: Vec3::new(0.0, 0.3, 0.0),
            ..textured.clone()
        },
        with_workflow(Workflow::Unlit),
        Material { alpha: Alpha::Blend, base_color: plain.base_color.with_w(0.6), ..plain.clone() },
        Material { extended: Some(Box::new(every_texture)), ..textured },
        extended(Extended {
            clearcoat: 1.0,
            clearcoat_roughness: 0.4,
            transmission: 0.5,
            thickness: 0.1,
            absorption: Vec3::X,
            ..Extended::default()
        }),
        with_workflow(Workflow::MetallicRoughness { metallic: 0.8, roughness: 0.2 }),
    ]
}

/// Leaves it to one joint to carry the last mesh to its place.
fn skin_last_mesh(scene: &mut Scene, place: Affine3A) {
    let (mesh, instance) = (scene.meshes.len() - 1, scene.instances.len() - 1);
    let (primitive, rig) = (&mut scene.meshes[mesh].primitives[0], &mut scene.rig);
    let (first_vertex, vertices) = (primitive.indices.start, primitive.indices.len() as u32);
    primitive.bounds = None;
    rig.attachments[instance] = Attachment::Skinned { mirrored: false };
    rig.joints.push(Joint { node: rig.nodes.len() - 1, inverse_bind: place, mirrored: false });
    rig.influences = vec![Influence { joint: 0, weight: 1.0 }; vertices as usize];
    rig.deformations.push(Deformation { first_vertex, vertices, influences: 1, ..Deformation::default() });
}

/// The mean colour of the middle of each tile, out of 255.
pub(crate) fn tile_colors(picture: &Picture) -> [Vec3; TILES.len()] {
    const MIDDLE: u32 = TILE_SIDE / 2;
    std::array::from_fn(|tile| {
        let corner = UVec2::new(tile as u32 % COLUMNS, tile as u32 / COLUMNS) * TILE_SIDE + MIDDLE / 2;
        let color = |index: u32| {
            let pixel = corner + UVec2::new(index % MIDDLE, index / MIDDLE);
            glam::U8Vec3::from_slice(&picture.rgba[4 * (pixel.y * picture.width + pixel.x) as usize..])
                .as_vec3()
        };
        (0..MIDDLE * MIDDLE).map(color).sum::<Vec3>() / (MIDDLE * MIDDLE) as f32
    })
}

/// Requires each tile's mean colour to be within `tolerance` levels of the expected one.
pub(crate) fn compare(found: &Picture, expected: &Picture, tolerance: f32) -> Verdict {
    let colors = tile_colors(found).into_iter().zip(tile_colors(expected));
    TILES.iter().zip(colors).try_for_each(|(name, (found, expected))| {
        require(found.abs_diff_eq(expected, tolerance), || {
            let [found, expected] = [found, expected].map(|color| color.round().as_uvec3());
            format!("the {name} tile is {found}, where forward rendering has {expected}")
        })
    })
}
