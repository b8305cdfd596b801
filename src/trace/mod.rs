//! Global illumination by path tracing, which `docs/traced.md` explains. Pixels or texels become a list of samples,
//! and one pass follows paths from those. `render/frame.rs` calls the steps in their order.

mod balanced;
#[cfg(not(target_arch = "wasm32"))]
mod builder;
mod bvh;
mod light_table;
mod materials;
mod meter;
pub(crate) mod pixels;
mod progress;
mod records;
mod soup;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;
pub(crate) mod texels;

pub(crate) use bvh::Bvh;
pub(crate) use meter::{Adaptation, Exposure, Meter, Metered};
pub(crate) use progress::{Change, Progress};
pub(crate) use records::Metering;
pub(crate) use soup::Soup;

use crate::gpu::{Recorder, Resource, Stage, Work};
use crate::settings::MOST_TRACED_SAMPLES;
use crate::shaders::gpu_scene::{environment_light, lights};
use crate::shaders::groups;
use crate::shaders::trace::{accumulate, launch_paths, placed, samples, step};
use crate::texels::AtlasFrame;
use records::{AccumulatedLight, AccumulatedReflection, SurfaceSample, TraceStep};

/// What a frame traces with.
pub(crate) struct Tracer<'a> {
    bvh: &'a Bvh,
    progress: &'a Progress,
    lights: lights::Bindings,
    environment_light: environment_light::Bindings,
    light_table: crate::shaders::trace::light_table::Bindings,
    step: step::Bindings,
    /// The light meter may overwrite these two.
    opening: wgpu::Buffer,
    history_limit: wgpu::Buffer,
}

/// The samples of one view, with their light so far.
#[derive(Clone)]
pub(crate) struct Traced {
    samples: samples::Bindings,
    /// Each pixel's or texel's index among those.
    indices: wgpu::TextureView,
}

/// The traced light that one frame hands to the next.
#[derive(Clone, Copy)]
pub(crate) enum History<'a> {
    Empty,
    /// Every sample is where it was.
    Still(&'a Traced),
    /// The view or the pose has changed, so the light must be reprojected through this atlas's layout.
    Moved(&'a Traced, &'a AtlasFrame),
}

impl Traced {
    /// With samples that have yet to be placed.
    fn new(recorder: &mut Recorder, capacity: u32, count: wgpu::Buffer, indices: wgpu::TextureView) -> Self {
        let capacity = capacity.min(MOST_TRACED_SAMPLES);
        let samples = samples::Bindings {
            sample_count: count,
            surface_samples: recorder.buffer::<SurfaceSample>("samples", capacity),
            accumulated_light: recorder.buffer::<AccumulatedLight>("accumulated light", capacity),
            accumulated_reflections: recorder
                .zeroed::<AccumulatedReflection>("accumulated reflections", capacity),
        };
        Self { samples, indices }
    }

    /// The same samples with their light so far, for a frame in which nothing has moved.
    pub fn continued(&self, recorder: &mut Recorder) -> Self {
        let samples::Bindings { sample_count, surface_samples, accumulated_light, accumulated_reflections } =
            &self.samples;
        let buffers =
            [sample_count, surface_samples, accumulated_light, accumulated_reflections].map(Resource::Buffer);
        buffers
            .into_iter()
            .chain([Resource::TextureView(&self.indices)])
            .for_each(|own| recorder.retain(own));
        self.clone()
    }

    fn placed(&self) -> placed::Bindings {
        placed::Bindings {
            placed_samples: self.samples.surface_samples.clone(),
            placed_light: self.samples.accumulated_light.clone(),
        }
    }

    fn capacity(&self) -> u32 {
        (self.samples.surface_samples.size() / size_of::<SurfaceSample>() as u64) as u32
    }
}

impl<'a> Tracer<'a> {
    /// `eye` is homogeneous.
    pub fn new(
        recorder: &mut Recorder,
        (bvh, progress): (&'a Bvh, &'a Progress),
        lights: &lights::Bindings,
        environment_light: &environment_light::Bindings,
        eye: glam::Vec4,
        scene_radius: f32,
    ) -> Self {
        let table = bvh.light_table.borrow();
        let trace_step = recorder
            .upload("trace step", &[table.describe(TraceStep { eye, scene_radius, ..progress.step })]);
        Self {
            bvh,
            progress,
            lights: lights.clone(),
            environment_light: environment_light.clone(),
            light_table: table.bindings(),
            step: step::Bindings { trace_step, trace_tally: recorder.zeroed::<u32>("rays", 2) },
            opening: recorder.upload("opening", &[0u32]),
            history_limit: recorder.uniform("history limit", &progress.history_limit()),
        }
    }

    /// The rays that the frame's samples cast, and how many samples it had no room for.
    pub fn tally(&self) -> wgpu::Buffer {
        self.step.trace_tally.clone()
    }

    /// Adds this frame's paths to the samples' light.
    pub fn accumulate(&self, recorder: &mut Recorder, traced: &Traced) {
        recorder.stage(Stage::Shade);
        let (samples, path_launch) = (&traced.samples, &recorder.buffer::<glam::UVec4>("path launch", 1));
        recorder.compute(
            launch_paths::Inputs { samples, step: &self.step, path_launch }.launch_paths(),
            Work::Groups(1),
        );
        let inputs = accumulate::Inputs {
            scene: self.bindings(),
            samples,
            running_means: &samples.accumulated_light,
            running_reflections: &samples.accumulated_reflections,
        };
        if self.progress.step.paths > 0 {
            recorder.compute(inputs.accumulate_light(), Work::Indirect(path_launch, 0));
            if self.bvh.has_smooth_materials {
                recorder.compute(inputs.accumulate_reflections(), Work::Indirect(path_launch, 0));
            }
        }
    }

    fn bindings(&self) -> groups::TracedScene<'_> {
        groups::TracedScene {
            bvh: &self.bvh.nodes,
            triangle: &self.bvh.triangles,
            opacity: &self.bvh.opacity,
            light_table: &self.light_table,
            step: &self.step,
            lights: &self.lights,
            environment_light: &self.environment_light,
        }
    }
}
