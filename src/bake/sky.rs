//! The background of a bake, as a cube around all that can be seen.

use glam::{U8Vec3, UVec2, UVec3, Vec2, Vec3};

use super::baked::{AlphaMode, Part, Sheet};
use super::baking::Baking;
use crate::camera::Camera;
use crate::error::Result;
use crate::gpu::{Pool, Raster, Target, TextureShape};
use crate::gpu_scene::Setup;
use crate::scene::Projection;
use crate::shaders::atlas::view;

/// In texels. The background is drawn blurred, so this is enough.
const FACE_SIDE: u32 = 256;
/// In units of the box's side: from this far, the sky hardly moves with the eye.
const LEAST_DISTANCE: f32 = 50.0;

/// Nothing that is baked lies farther than `farthest` from the box's middle.
pub(super) async fn sheet(baking: &Baking<'_>, farthest: f32) -> Result<Sheet> {
    let (scene, eye) = (baking.setup.scene, baking.setup.camera.eye);
    let distance = (1.1 * farthest).max(LEAST_DISTANCE * baking.vantage.extent);
    // The outermost texels lie on the cube's edges, so that the filter meets the same colour from both sides.
    let projection =
        Projection::Perspective { fov: 2.0 * (FACE_SIDE as f32 / (FACE_SIDE - 1) as f32).atan() };
    let cameras = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z].map(|forward| {
        let up = if forward.y == 0.0 { Vec3::Y } else { Vec3::Z };
        Camera { eye: Vec3::ZERO, target: forward, up, projection, near: None, far: None, skew: 0.0 }
    });
    let (face_size, pool) = (UVec2::splat(FACE_SIDE), &mut Pool::default());
    let settings = &baking.setup.settings.for_picture_of(face_size);
    let size = face_size * UVec2::new(1, cameras.len() as u32);
    let texture = scene.gpu.submit(pool, |recorder| {
        let [texture, face] =
            [size, face_size].map(|size| recorder.texture("sky", TextureShape::color(size)));
        for (index, camera) in (0..).zip(&cameras) {
            let setup = &Setup { settings, ..baking.setup.clone() }.seen_by(camera);
            let light = baking.illumination(recorder, setup);
            let view = &view::Bindings { view: recorder.uniform("view", &setup.view) };
            recorder.render("sky", Target::cleared(&face), None);
            light.draw_background(recorder, view, &Raster::default());
            recorder.copy_into(&face, &texture, UVec2::new(0, index * FACE_SIDE));
        }
        texture
    });
    let corners_of = |(index, camera): (u32, &Camera)| {
        let [right, up, forward] = camera.axes();
        [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [1.0, 0.0]].map(Vec2::from).map(
            |corner| {
                let position =
                    eye + distance * (forward + right * (2.0 * corner.x - 1.0) - up * (2.0 * corner.y - 1.0));
                (position, 0.5 + corner * (FACE_SIDE - 1) as f32 + Vec2::Y * (index * FACE_SIDE) as f32)
            },
        )
    };
    let part = Part {
        alpha_mode: AlphaMode::Opaque,
        is_back: false,
        corners: (0..).zip(&cameras).flat_map(corners_of).collect(),
    };
    let rgba = baking.readback.texture(&scene.gpu, texture.texture()).await?;
    Ok(Sheet { name: "sky".into(), width: size.x, height: size.y, rgba, parts: vec![part] })
}

/// Over the four faces around the horizon, which are what lies behind an object.
pub(super) fn mean_color(sky: &Sheet) -> [u8; 3] {
    let faces = sky.rgba.as_chunks::<4>().0.chunks((FACE_SIDE * FACE_SIDE) as usize);
    let upright = faces.enumerate().filter(|(index, _)| index / 2 != 1).flat_map(|(_, face)| face);
    let sum: UVec3 = upright.map(|[red, green, blue, _]| U8Vec3::new(*red, *green, *blue).as_uvec3()).sum();
    (sum / (4 * FACE_SIDE * FACE_SIDE)).as_u8vec3().into()
}
