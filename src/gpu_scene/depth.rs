//! The depth passes that visibility, forward rendering and shadows share.

use glam::{Affine3A, UVec2};
use wgpu::{Face, TextureFormat};

use super::draws::Run;
use super::{Batch, GpuScene, INDEXED_BUFFERS};
use crate::atlas::visibility::nearest_wins;
use crate::atlas::{Geometry, Pixels, View};
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape};
use crate::scene::Alpha;
use crate::shaders::atlas::{draw_ids, view};
use crate::shaders::gpu_scene::{depth, implicit_gradients, peel};

/// The part of a scene that a view may show.
pub(crate) struct InView<'a> {
    pub scene: &'a GpuScene,
    pub geometry: &'a Geometry,
    pub view: view::Bindings,
    pub size: UVec2,
    pub mip_scale: f32,
    pub batches: Vec<Batch>,
}

impl<'a> InView<'a> {
    pub fn new(
        recorder: &mut Recorder,
        scene: &'a GpuScene,
        geometry: &'a Geometry,
        transforms: &[Affine3A],
        view: &View,
    ) -> Self {
        let batches = scene.draws.batches(transforms, &view.view_projection);
        Self {
            scene,
            geometry,
            view: view::Bindings { view: recorder.uniform("view", view) },
            size: view.size,
            mip_scale: view.mip_scale,
            batches,
        }
    }

    /// The first half of stage 1, with MASK and BLEND materials.
    pub fn draw_ids(&self, recorder: &mut Recorder) -> Pixels {
        let pixels = Pixels::new(recorder, self.size, self.geometry.shape.layers());
        self.draw_layers(recorder, &pixels.pixel_depths, Some(&pixels.pixel_ids));
        pixels
    }

    /// The same layers without IDs.
    pub fn draw_depths(&self, recorder: &mut Recorder) -> wgpu::TextureView {
        let shape =
            TextureShape::new(self.size, TextureFormat::Depth32Float).layers(self.geometry.shape.layers());
        let depths = recorder.texture("pixel depths", shape);
        self.draw_layers(recorder, &depths, None);
        depths
    }

    /// Both sides of all that does not blend.
    pub(super) fn draw_shadows(&self, recorder: &mut Recorder, map: &wgpu::TextureView) {
        recorder.render("shadows", None, Target::cleared(map));
        self.runs(false).for_each(|run| self.draw_run(recorder, &run, false, None, None));
    }

    fn draw_layers(
        &self,
        recorder: &mut Recorder,
        depths: &wgpu::TextureView,
        ids: Option<&wgpu::TextureView>,
    ) {
        recorder.stage(Stage::Visibility);
        for layer in 0..self.geometry.shape.layers() {
            let behind = (layer > 0).then(|| Behind {
                layer: recorder.constant("peeled layer", &layer),
                opaque: recorder.layer(depths, 0),
                nearer: recorder.layer(depths, layer - 1),
            });
            let id_target = ids.and_then(|ids| Target::cleared(&recorder.layer(ids, layer)));
            let depth_target = Target::cleared(&recorder.layer(depths, layer));
            recorder.render("depth", id_target, depth_target);
            for run in self.runs(layer > 0) {
                self.draw_run(recorder, &run, ids.is_some(), behind.as_ref(), Some(Face::Back));
            }
        }
    }

    fn draw_run(
        &self,
        recorder: &mut Recorder,
        run: &Run,
        with_ids: bool,
        behind: Option<&Behind>,
        cull_mode: Option<Face>,
    ) {
        let (geometry, view, material) = (&self.geometry.bindings, &self.view, run.material);
        let opaque = draw_ids::Inputs { geometry, view };
        let implicit_gradients = Some(&implicit_gradients::Bindings { biased: false });
        let tested =
            depth::Inputs { geometry, view, material, implicit_gradients, vertices: &self.scene.vertices };
        let peeled = behind.map(|Behind { layer, opaque, nearer }| peel::Inputs {
            geometry,
            view,
            material,
            implicit_gradients,
            peeled_layer: layer,
            opaque_depth: opaque,
            nearer_depth: nearer,
        });
        let (vertex, fragment) = match (with_ids, run.alpha, &peeled) {
            (true, _, Some(peeled)) => (tested.pull_tested_vertex(), Some(peeled.write_blended_id())),
            (true, Alpha::Opaque, None) => (opaque.pull_vertex(), Some(opaque.write_id())),
            (true, _, None) => (tested.pull_tested_vertex(), Some(tested.write_masked_id())),
            (false, _, Some(peeled)) => (tested.place_tested_vertex(), Some(peeled.test_blend())),
            (false, Alpha::Opaque, None) => (tested.place_vertex(), None),
            (false, _, None) => (tested.place_tested_vertex(), Some(tested.test_mask())),
        };
        let raster = run.adapt(nearest_wins(cull_mode));
        if with_ids {
            run.draw_pulled(recorder.draw(vertex, fragment, &raster), self.geometry);
        } else {
            run.draw_indexed(
                recorder.draw(vertex, fragment, &Raster { buffers: INDEXED_BUFFERS, ..raster }),
                self.geometry,
            );
        }
    }

    /// Those of the BLEND materials, or those of the others.
    pub fn runs(&self, blended: bool) -> impl Iterator<Item = Run<'_>> {
        self.scene.runs(&self.batches).filter(move |run| (run.alpha == Alpha::Blend) == blended)
    }
}

/// What a BLEND layer is peeled against.
struct Behind {
    layer: wgpu::Buffer,
    opaque: wgpu::TextureView,
    nearer: wgpu::TextureView,
}
