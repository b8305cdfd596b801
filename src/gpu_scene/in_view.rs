//! The part of a scene that a view may show.

use glam::{Affine3A, UVec2};

use super::{Batch, GpuScene, Run};
use crate::atlas::{Geometry, View};
use crate::gpu::Recorder;
use crate::scene::{Alpha, Material};
use crate::shaders::atlas::view;

pub(crate) struct InView<'a> {
    pub scene: &'a GpuScene,
    pub geometry: &'a Geometry,
    transforms: &'a [Affine3A],
    pub camera: View,
    /// The same on the GPU.
    pub view: view::Bindings,
    pub batches: Vec<Batch>,
}

impl<'a> InView<'a> {
    pub fn new(
        recorder: &mut Recorder,
        scene: &'a GpuScene,
        geometry: &'a Geometry,
        transforms: &'a [Affine3A],
        camera: &View,
    ) -> Self {
        let (view, batches) =
            (recorder.uniform("view", camera), scene.draws.batches(transforms, &camera.view_projection));
        Self { scene, geometry, transforms, camera: *camera, view: view::Bindings { view }, batches }
    }

    /// With every draw, for shading what any key view may see.
    pub fn all_around(&self) -> Self {
        // No plane of this frustum has anything beyond it.
        Self {
            view: self.view.clone(),
            batches: self.scene.draws.batches(self.transforms, &glam::Mat4::ZERO),
            ..*self
        }
    }

    pub fn size(&self) -> UVec2 {
        self.camera.size
    }

    /// For forward rendering at the frame's size, whose textures no bias may sharpen.
    pub fn unbiased(&self, recorder: &mut Recorder) -> Self {
        let camera =
            View { mip_scale: self.camera.mip_scale.max(self.camera.finest_footprint), ..self.camera };
        let view = view::Bindings { view: recorder.uniform("view", &camera) };
        Self { camera, view, batches: self.batches.clone(), ..*self }
    }

    /// Keeps only the draws that have one of these materials.
    pub fn only(&self, keep: impl Fn(&Material) -> bool) -> Self {
        let batches = self.batches.iter().filter(|batch| keep(&self.scene.model.materials[batch.material]));
        Self { view: self.view.clone(), batches: batches.cloned().collect(), ..*self }
    }

    /// Sorts the BLEND draws from back to front. If there are very many, they stay in their batches.
    pub fn sorted_blends(&self) -> Self {
        let blends = self.only(|material| material.alpha == Alpha::Blend);
        Self { batches: self.scene.draws.sorted(blends.batches, self.transforms, &self.camera), ..blends }
    }

    /// Those of the BLEND materials, or those of the others.
    pub fn runs(&self, blended: bool) -> impl Iterator<Item = Run<'_>> {
        self.scene.runs(&self.batches).filter(move |run| (run.alpha == Alpha::Blend) == blended)
    }
}
