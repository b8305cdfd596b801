//! The public core: the method on a caller's device, mesh and shading function.

mod alpha_test;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod draw_tests;
mod draws;
mod inputs;
mod stages;
mod supported;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;

pub use alpha_test::AlphaTest;
pub use draws::Draw;
pub use inputs::{Mesh, View};
use wgpu::ShaderStages;

use crate::error::Result;
use crate::gpu::{Interface, Shader};
use crate::settings::Settings;
use stages::{LaidOut, Stages};

/// FastAtlas inside your own renderer.
///
/// Build two pipelines of your own on its WGSL: one that [shades texels](Atlas::shading), and one that
/// [reads them](Atlas::reading) on the screen. Then, for each frame:
///
/// ```no_run
/// # use fastatlas::{Atlas, Mesh, View, wgpu};
/// # fn frame(
/// #     atlas: &mut Atlas, encoder: &mut wgpu::CommandEncoder, mesh: &Mesh, view: &View,
/// #     shading: &wgpu::ComputePipeline, material: &wgpu::BindGroup, pass: &mut wgpu::RenderPass,
/// # ) -> Result<(), fastatlas::Error> {
/// let mut layout = atlas.lay_out(encoder, mesh, view)?;
/// layout.shade(encoder, shading, &[material]);
/// // In your own render pass, whose fragment shader calls `atlas_read`:
/// pass.set_bind_group(0, layout.bind_group(), &[]);
/// # Ok(())
/// # }
/// ```
///
/// It submits nothing and never waits for the GPU. It runs on WebGPU's default limits. It keeps about 20 bytes
/// for each texel of the atlas, 8 for each pixel, and 35 MB for boxes; they are made anew only when the size of
/// the view or of the mesh changes. `examples/` has two whole programs, and `docs/library.md` has more.
pub struct Atlas {
    stages: Stages,
    shading: ShaderInterface,
    reading: ShaderInterface,
}

/// WGSL to put before your own, and the layout of its bindings, which are all in group 0.
///
/// Its names begin with `atlas_`, `Atlas` or `ATLAS_`. Those that begin with `fastatlas_` are its own business.
#[derive(Debug)]
#[non_exhaustive]
pub struct ShaderInterface {
    /// Declarations only: it has no entry point.
    pub wgsl: String,
    /// The first bind group layout of your pipeline.
    pub bind_group_layout: wgpu::BindGroupLayout,
}

/// Where one view's visible surfaces lie in the atlas. Its resources hold until the next [`Atlas::lay_out`].
pub struct Layout<'a> {
    atlas: &'a mut Atlas,
    laid_out: LaidOut,
    bind_group: wgpu::BindGroup,
}

impl Atlas {
    /// Builds the pipelines and the atlas.
    ///
    /// The method is `fastatlas` or `tight`. The settings `holds`, `atlas`, `rate`, `filter`, `scales`, `clip`, `packer`,
    /// `mip_bias` and those of `tight` apply. The camera, the lights and the size are yours.
    ///
    /// Any other setting that would change a `Renderer`'s picture, such as `lighting=traced`, is an error.
    pub fn new(device: &wgpu::Device, settings: &Settings) -> Result<Self> {
        Self::build(device, settings, false)
    }

    /// As [`Atlas::new`], for an atlas that several views share: see [`Atlas::lay_out_views`].
    ///
    /// Its [reading interface](Atlas::reading) has one function, which any pass may call for any eye:
    /// `atlas_read_surface(position: vec3f, normal: vec3f, eye: vec3f) -> AtlasSurface`. `normal` is the triangle's own.
    /// The result says whether the surface `exists` in the atlas, and has its `color: vec4f`, and with `holds=light` its
    /// `direction`.
    pub fn for_views(device: &wgpu::Device, settings: &Settings) -> Result<Self> {
        Self::build(device, settings, true)
    }

    fn build(device: &wgpu::Device, settings: &Settings, has_key_views: bool) -> Result<Self> {
        supported::check(settings)?;
        let mut stages = Stages::new(device, settings, has_key_views)?;

        // A frame of nothing, which is never submitted, tells which variant of each shader these settings take.
        let usage = wgpu::BufferUsages::STORAGE;
        let nothing = &device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 12,
            usage,
            mapped_at_creation: false,
        });
        let encoder = &mut device.create_command_encoder(&Default::default());
        let view = View::new(
            glam::camera::rh::proj::directx::perspective(1.0, 1.0, 1.0, 2.0).to_cols_array_2d(),
            [1, 1],
        );
        let interface = |shader: Shader, stages| ShaderInterface {
            wgsl: shader.exported_wgsl(),
            bind_group_layout: Interface::of(device, &shader, stages).0,
        };
        let (laid_out, reading) =
            stages.lay_out(encoder, &Mesh::new(nothing, nothing), &[view], |_, shader| {
                interface(shader, ShaderStages::FRAGMENT | ShaderStages::COMPUTE)
            })?;
        let mut shading = None;
        stages.shade(encoder, &laid_out, |_, shader, _| {
            shading = Some(interface(shader, ShaderStages::COMPUTE))
        });
        Ok(Self { stages, shading: shading.expect("an atlas has at least one band"), reading })
    }

    /// For your compute pipeline that shades texels. Its entry point looks like this:
    ///
    /// ```wgsl
    /// @compute @workgroup_size(ATLAS_WORKGROUP_SIZE)
    /// fn shade(@builtin(global_invocation_id) id: vec3u) {
    ///     let texel = atlas_texel(id);
    ///     if texel.exists { atlas_store(texel, your_color(texel)); }
    /// }
    /// ```
    ///
    /// An `AtlasTexel` has its `draw`, `instance` and `triangle`, that one's vertex indices as `corners`, their `weights`
    /// with the derivatives `weights_dx` and `weights_dy`, its `position` in the world, and the triangle's `normal`. The colour is in
    /// sRGB, from 0 to 1. The interface takes at most 6 of a stage's storage buffers, of 8 by default.
    ///
    /// With `holds=light`, call `atlas_store_hdr(texel, color)` instead, with a linear colour, or
    /// `atlas_store_light(texel, color, direction)` with the light that arrives.
    pub fn shading(&self) -> &ShaderInterface {
        &self.shading
    }

    /// For your fragment or compute shader that draws the frame. For a `pixel: vec2u` of the view it has:
    ///
    /// - `atlas_read(pixel) -> vec4f`: its colour, filtered from the atlas, or zeros;
    /// - `atlas_triangle(pixel) -> i32` and `atlas_instance(pixel) -> i32`: what it shows, or -1;
    /// - `atlas_depth(pixel) -> f32`: its depth, which you can write as `frag_depth`;
    /// - `atlas_position(pixel) -> vec2f`: where it lies in the atlas, in texels, or -1;
    /// - with `holds=light`, `atlas_read_hdr(pixel) -> vec3f`, and `atlas_read_light(pixel) -> AtlasLight` with its
    ///   `color` and `direction`.
    pub fn reading(&self) -> &ShaderInterface {
        &self.reading
    }

    /// Records the paper's five stages: visibility, charts, boxes, order and pack.
    ///
    /// If the charts do not fit at any scale, the screen becomes one chart, so every pixel always has texels.
    pub fn lay_out(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        mesh: &Mesh,
        view: &View,
    ) -> Result<Layout<'_>> {
        self.lay_out_views(encoder, mesh, std::slice::from_ref(view))
    }

    /// Lays one atlas out for up to 64 perspective views of one size. It takes an atlas from [`Atlas::for_views`].
    ///
    /// Each view adds only what those before it lack, or hold too coarsely. For a box of eyes, give its middle first,
    /// and then its corners. The layout can be shaded once, and read from any eye nearby for as long as you keep it.
    pub fn lay_out_views(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        mesh: &Mesh,
        views: &[View],
    ) -> Result<Layout<'_>> {
        let reading = Interface(self.reading.bind_group_layout.clone());
        let (laid_out, bind_group) = self
            .stages
            .lay_out(encoder, mesh, views, |recorder, shader| recorder.bind_group(&reading, &shader))?;
        Ok(Layout { atlas: self, laid_out, bind_group })
    }
}

impl Layout<'_> {
    /// Records the passes that list the texels, and then your pipeline, with an invocation for each.
    ///
    /// `pipeline` is built on [`Atlas::shading`], and `bind_groups` are your own, from group 1 on.
    pub fn shade(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        pipeline: &wgpu::ComputePipeline,
        bind_groups: &[&wgpu::BindGroup],
    ) {
        let shading = Interface(self.atlas.shading.bind_group_layout.clone());
        self.atlas.stages.shade(encoder, &self.laid_out, |recorder, shader, band| {
            let ours = recorder.bind_group(&shading, &shader);
            recorder.dispatch("shade", pipeline, &[&[&ours], bind_groups].concat(), band.each_texel(0));
        });
    }

    /// Group 0 of a pipeline that is built on [`Atlas::reading`]: the layout, and the atlas as last shaded.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.bind_group
    }

    /// The atlas, in `Rgba8Unorm`, to bind or to copy from. It is never cleared: texels that no pixel reads
    /// hold what earlier frames left.
    pub fn texture(&self) -> &wgpu::Texture {
        self.laid_out.frame.filter.atlas_color.texture()
    }
}
