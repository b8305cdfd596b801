//! The depth passes that visibility, forward rendering and shadow mapping share.
//!
//! BLEND surfaces are separated into layers by depth peeling (Everitt 2001).

use glam::{Mat4, Vec2};
use wgpu::{Face, TextureFormat};

use super::{INDEXED_BUFFERS, InView, Run};
use crate::atlas::visibility::nearest_wins;
use crate::atlas::{Pixels, View};
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::scene::Alpha;
use crate::shaders::atlas::{draw_ids, view};
use crate::shaders::gpu_scene::{
    depth, farthest_layer, farthest_sample, implicit_gradients, peel, peel_depth, peeling,
};

/// WebGPU's pattern of four samples, from the pixel's centre, so that the atlas and forward rendering see alike.
const SAMPLE_OFFSETS: [Vec2; 4] =
    [Vec2::new(-0.125, -0.375), Vec2::new(0.375, -0.125), Vec2::new(-0.375, 0.125), Vec2::new(0.125, 0.375)];

/// What a depth pre-pass leaves.
#[derive(Clone)]
pub(crate) struct Depths {
    /// This array holds the opaque surfaces, and then each peeled BLEND layer.
    pub layers: wgpu::TextureView,
    /// What hides BLEND surfaces: the farthest opaque sample.
    pub hiding: wgpu::TextureView,
    /// Forward rendering's opaque samples, if it has several.
    pub multisampled: Option<wgpu::TextureView>,
}

/// What one run is drawn with.
#[derive(Clone, Copy)]
struct Pass<'a> {
    view: &'a view::Bindings,
    with_ids: bool,
    parts_coplanar: bool,
    cull_mode: Option<Face>,
    /// For a BLEND layer, with the IDs of the layer before.
    peeling: Option<(&'a peeling::Bindings, Option<&'a wgpu::TextureView>)>,
}

impl InView<'_> {
    /// The first half of stage 1, with MASK and BLEND materials. IDs cannot be multisampled in WebGPU, so each
    /// sample is drawn on its own. With `parts_coplanar`, coplanar BLEND triangles each get a layer.
    pub fn draw_ids(&self, recorder: &mut Recorder, samples: u32, parts_coplanar: bool) -> (Pixels, Depths) {
        recorder.stage(Stage::Visibility);
        let layers = self.geometry.shape.layers();
        let pixels = Pixels::new(recorder, self.size(), layers, samples);
        for (layer, offset) in [0].into_iter().chain(layers..layers + samples - 1).zip(SAMPLE_OFFSETS) {
            let view = &if samples == 1 { self.view.clone() } else { self.moved_view(recorder, offset) };
            let [ids, depth] =
                [&pixels.pixel_ids, &pixels.pixel_depths].map(|array| recorder.layer(array, layer));
            recorder.render("depth", Target::cleared(&ids), Target::cleared(&depth));
            self.draw_solid(recorder, Pass { view, with_ids: true, ..self.plain_pass() });
        }
        let mut hiding = recorder.layer(&pixels.pixel_depths, 0);
        if samples > 1 && layers > 1 {
            hiding = recorder.texture("farthest samples", self.depth_shape());
            recorder.render("farthest samples", None, Target::cleared(&hiding));
            recorder.fill(farthest_layer::Inputs { pixels: &pixels }.farthest_of_layers(), &overwriting());
        }
        let depths = Depths { layers: pixels.pixel_depths.clone(), hiding, multisampled: None };
        self.peel(recorder, &depths, Some(&pixels.pixel_ids), parts_coplanar);
        (pixels, depths)
    }

    /// Draws the same layers without IDs.
    pub fn draw_depths(&self, recorder: &mut Recorder, samples: u32) -> Depths {
        recorder.stage(Stage::Visibility);
        let layers =
            recorder.texture("pixel depths", self.depth_shape().layers(self.geometry.shape.layers()));
        let hiding = recorder.layer(&layers, 0);
        let multisampled = (samples > 1).then(|| self.draw_samples(recorder, samples));
        if let Some(sample_depths) = &multisampled {
            recorder.render("farthest samples", None, Target::cleared(&hiding));
            recorder.fill(farthest_sample::Inputs { sample_depths }.farthest_of_samples(), &overwriting());
        } else {
            recorder.render("depth", None, Target::cleared(&hiding));
            self.draw_solid(recorder, self.plain_pass());
        }
        let depths = Depths { layers, hiding, multisampled };
        self.peel(recorder, &depths, None, false);
        depths
    }

    /// Draws the depth of the opaque surfaces, with so many samples a pixel.
    pub fn draw_samples(&self, recorder: &mut Recorder, samples: u32) -> wgpu::TextureView {
        let depth = recorder.texture("sample depths", TextureShape { samples, ..self.depth_shape() });
        recorder.render("depth", None, Target::cleared(&depth));
        self.draw_solid(recorder, self.plain_pass());
        depth
    }

    /// Draws the depth of the solid materials. The `culled` faces are left out even if a material is double-sided.
    pub fn draw_sides(&self, recorder: &mut Recorder, target: &wgpu::TextureView, culled: Option<Face>) {
        recorder.render("sides", None, Target::cleared(target));
        let pass = Pass { cull_mode: culled, ..self.plain_pass() };
        self.runs(false).for_each(|run| self.draw_run(recorder, &run.one_sided(), pass));
    }

    pub fn depth_shape(&self) -> TextureShape {
        TextureShape::new(self.size(), TextureFormat::Depth32Float)
    }

    /// The view in which each pixel's centre shows what lies `offset` pixels from it.
    fn moved_view(&self, recorder: &mut Recorder, offset: Vec2) -> view::Bindings {
        let shift =
            Mat4::from_translation((offset * Vec2::new(-2.0, 2.0) / self.size().as_vec2()).extend(0.0));
        let moved = View { view_projection: shift * self.camera.view_projection, ..self.camera };
        view::Bindings { view: recorder.uniform("sample's view", &moved) }
    }

    fn plain_pass(&self) -> Pass<'_> {
        Pass {
            view: &self.view,
            with_ids: false,
            parts_coplanar: false,
            cull_mode: Some(Face::Back),
            peeling: None,
        }
    }

    fn draw_solid(&self, recorder: &mut Recorder, pass: Pass) {
        self.runs(false).for_each(|run| self.draw_run(recorder, &run, pass));
    }

    fn peel(
        &self,
        recorder: &mut Recorder,
        depths: &Depths,
        ids: Option<&wgpu::TextureView>,
        parts_coplanar: bool,
    ) {
        let layers = self.geometry.shape.layers();
        if layers == 1 {
            return;
        }
        // Depth peeling ping-pongs: each layer reads the `position.z` that the one before wrote.
        let shape = TextureShape::new(self.size(), TextureFormat::R32Uint);
        let [mut nearer_depth, mut own_depth] = [(); 2].map(|()| recorder.texture("peeled depth", shape));
        for layer in 1..layers {
            let peeling = &peeling::Bindings {
                peeled_layer: recorder.constant("peeled layer", &layer),
                opaque_depth: depths.hiding.clone(),
                nearer_depth: nearer_depth.clone(),
            };
            let [nearer_ids, own_ids] =
                [layer - 1, layer].map(|layer| ids.map(|ids| recorder.layer(ids, layer)));
            let depth = recorder.layer(&depths.layers, layer);
            let colors = [own_ids.as_ref().and_then(Target::cleared), Target::cleared(&own_depth)];
            recorder.render_to("depth", colors, Target::cleared(&depth));
            let peeling = Some((peeling, nearer_ids.as_ref()));
            let pass = Pass { with_ids: ids.is_some(), parts_coplanar, peeling, ..self.plain_pass() };
            self.runs(true).for_each(|run| self.draw_run(recorder, &run, pass));
            std::mem::swap(&mut nearer_depth, &mut own_depth);
        }
    }

    fn draw_run(&self, recorder: &mut Recorder, run: &Run, pass: Pass) {
        let (geometry, view, material) = (&self.geometry.bindings, pass.view, &run.material.core);
        let implicit_gradients = Some(&implicit_gradients::Bindings { biased: false });
        let opaque = draw_ids::Inputs { geometry, view };
        let tested =
            depth::Inputs { geometry, view, material, implicit_gradients, vertices: &self.scene.vertices };
        let (peeled, peeled_depth);
        let (vertex, fragment) = match (pass.with_ids, run.alpha, pass.peeling) {
            (_, _, Some((peeling, Some(nearer_ids)))) => {
                peeled = peel::Inputs {
                    geometry,
                    view,
                    material,
                    implicit_gradients,
                    peeling,
                    nearer_ids,
                    parts_coplanar: pass.parts_coplanar,
                };
                (tested.pull_tested_vertex(), Some(peeled.write_blended_id()))
            }
            (_, _, Some((peeling, None))) => {
                peeled_depth = peel_depth::Inputs { view, material, implicit_gradients, peeling };
                (tested.place_tested_vertex(), Some(peeled_depth.test_blend()))
            }
            (true, Alpha::Opaque, None) => (opaque.pull_vertex(), Some(opaque.write_id())),
            (true, _, None) => (tested.pull_tested_vertex(), Some(tested.write_masked_id())),
            (false, Alpha::Opaque, None) => (tested.place_vertex(), None),
            (false, _, None) => (tested.place_tested_vertex(), Some(tested.test_mask())),
        };
        let raster = run.adapt(nearest_wins(pass.cull_mode));
        if pass.with_ids {
            run.draw_pulled(recorder.draw(vertex, fragment, &raster), self.geometry);
        } else {
            run.draw_indexed(
                recorder.draw(vertex, fragment, &Raster { buffers: INDEXED_BUFFERS, ..raster }),
                self.geometry,
            );
        }
    }
}

fn overwriting() -> Raster {
    Raster { depth_write: true, ..Raster::default() }
}
