//! The public Rust items that releases have promised, with their signatures. Most of this test is that it compiles.
#![cfg(all(feature = "gltf", not(target_arch = "wasm32")))]
#![expect(dead_code, reason = "a function that compiles has made its check")]

use std::fmt::{Debug, Display};
use std::ops::Range;
use std::path::Path;

use fastatlas::wgpu::{
    BindGroup, BindGroupLayout, Buffer, CommandEncoder, ComputePipeline, Device, Face, Texture,
};
use fastatlas::{
    AlphaTest, Atlas, Draw, Error, Figures, Layout, LoadOptions, Mesh, Method, Picture, Renderer, Scene,
    Settings, ShaderInterface, View,
};

type Result<T> = std::result::Result<T, Error>;
type Matrix = [[f32; 4]; 4];

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

fn traits() {
    implements!(Error: std::error::Error + Clone + Debug + Display + Eq + Send + Sync);
    implements!(Settings: Clone + Debug + Default + PartialEq + Send + Sync);
    implements!(Method: Copy + Debug + Eq + Send + Sync);
    implements!(Picture: Clone + Debug + Eq + Send + Sync);
    implements!(Figures: Clone + Debug + Default + serde::Serialize + Send + Sync);
    implements!(LoadOptions: Clone + Debug + Default + Send + Sync);
    implements!(Scene: Default + Send + Sync);
    implements!(View: Clone + Debug + Send + Sync);
    implements!(Mesh: Clone + Debug);
    implements!(Draw: Clone + Debug);
    implements!(AlphaTest: Debug + Send + Sync);
    implements!(ShaderInterface: Debug + Send + Sync);
}

fn core(
    device: &Device,
    encoder: &mut CommandEncoder,
    buffer: &Buffer,
    pipeline: &ComputePipeline,
) -> Result<()> {
    let _: [fn(&Device, &Settings) -> Result<Atlas>; 2] = [Atlas::new, Atlas::for_views];
    let _: [fn(&Atlas) -> &ShaderInterface; 2] = [Atlas::shading, Atlas::reading];
    let _: fn(&Device, &str, &BindGroupLayout) -> AlphaTest = AlphaTest::new;

    let transforms: &[Matrix] = &[];
    let draw: Draw = Draw::new(0u32..3, 0u32..3, transforms);
    let _: (Range<u32>, Range<u32>, &[Matrix]) = (draw.indices, draw.vertices, draw.transforms);
    let _: (Option<Face>, Option<(&AlphaTest, &BindGroup)>) = (draw.cull_mode, draw.alpha_test);
    let mesh: Mesh = Mesh::new(buffer, buffer);
    let _: (&Buffer, &Buffer, u32, u32) = (mesh.positions, mesh.indices, mesh.stride, mesh.triangles);
    let _: (Option<Face>, Option<&[Draw]>) = (mesh.cull_mode, mesh.draws);
    let view: View = View::new(Matrix::default(), [1u32; 2]);
    let _: (Matrix, [u32; 2], bool) = (view.view_projection, view.size, view.reversed_depth);

    let mut atlas = Atlas::new(device, &Settings::default())?;
    let _: (&String, &BindGroupLayout) = (&atlas.shading().wgsl, &atlas.shading().bind_group_layout);
    let _: Layout = atlas.lay_out(encoder, &mesh, &view)?;
    let mut layout: Layout = atlas.lay_out_views(encoder, &mesh, &[view.clone(), view])?;
    let bind_groups: &[&BindGroup] = &[];
    let () = layout.shade(encoder, pipeline, bind_groups);
    let _: (&BindGroup, &Texture) = (layout.bind_group(), layout.texture());
    Ok(())
}

async fn renderer(path: &Path, options: &LoadOptions, settings: &Settings) -> Result<()> {
    let _: (Option<usize>, bool) = (options.scene_index, options.allow_outside);
    let scene: Scene = Scene::open(path, options)?;
    let _: (u64, f32) = (scene.triangles(), scene.duration());
    let _: Renderer = Renderer::new(Scene::from_bytes("a.glb", Vec::<u8>::new())?).await?;
    let mut renderer: Renderer = Renderer::with_settings(Scene::built_in()?, settings).await?;
    let _: (Option<f32>, f32) = (renderer.prepare(settings)?, renderer.settled());
    let ((), ()) = (renderer.render(settings)?, renderer.settle(settings).await?);
    let [picture, _]: [Picture; 2] = [renderer.frame().await?, renderer.atlas().await?];
    let _: (u32, u32, Vec<u8>) = (picture.width, picture.height, picture.rgba);

    let figures: Figures = renderer.figures().await?;
    let _: (&str, &[String], f64) = (figures.adapter(), figures.warnings(), figures.reused());
    let _: [u64; 2] = [figures.triangles(), figures.memory_bytes()];
    let _: [u32; 3] = [figures.covered_pixels(), figures.shaded_texels(), figures.missing_pixels()];
    let _: [Option<u32>; 3] = [figures.unshaded_pixels(), figures.visible_triangles(), figures.charts()];
    let _: [Option<f64>; 2] = [figures.scale(), figures.milliseconds("frame")];
    Ok(())
}

#[test]
fn the_typed_setters_set_what_their_names_do() -> Result<()> {
    use Method::{FastAtlas, Forward, Meshlet, MeshletUv, Sas, Screen, Static, Tight, Upsample};
    let (mut typed, mut named) = (Settings::default(), Settings::default());
    let methods = [FastAtlas, Tight, Forward, Upsample, Meshlet, MeshletUv, Sas, Static, Screen];
    for (method, name) in methods
        .into_iter()
        .zip("fastatlas tight forward upsample meshlet meshlet_uv sas static screen".split(' '))
    {
        typed.set_method(method);
        named.set("method", name)?;
        assert_eq!(typed, named);
    }
    typed.set_size(64u32, 32u32)?;
    typed.set_atlas(256u32)?;
    typed.set_rate(0.5f32)?;
    typed.set_eye([1f64, 2.0, 3.0])?;
    typed.set_target([4f64, 5.0, 6.0])?;
    typed.set_fov(45f32)?;
    typed.set_lights(7u32)?;
    typed.set_time(8f32)?;
    for pair in "size=64x32 atlas=256 rate=0.5 eye=1,2,3 target=4,5,6 fov=45 lights=7 time=8".split(' ') {
        let (name, value) = pair.split_once('=').unwrap();
        named.set(name, value)?;
    }
    let values: Vec<(&'static str, String)> = typed.values().collect();
    assert_eq!(values, Vec::from_iter(named.values()));
    Ok(())
}
