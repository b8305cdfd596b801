//! Automatic exposure for traced light. The meter runs on the GPU and its result is copied into the frame's uniforms, so
//! no frame waits for it.

use std::mem::offset_of;

use super::Tracer;
use super::progress::{Change, Progress};
use super::records::{Adapted, Metering, TraceStep};
use crate::atlas::View;
use crate::gpu::{Gpu, Pool, Recorder, Stage, Work};
use crate::shaders::trace::bvh::{SEALED, THROUGH_BACK_FACES, THROUGH_DISTANT_WALLS};
use crate::shaders::trace::meter::{self, METER_ZONES, ZONE_RAYS};

/// While the view changes, a frame's exposure goes this share of the way to the metered one, which evens out the noise.
const ADAPTED_SHARE: f32 = 0.1;

/// What multiplies the light of a frame before the tone curve: the scene's, and the background's.
#[derive(Clone, Copy)]
pub(crate) struct Exposure {
    pub scene: f32,
    pub background: f32,
}

/// A [`Metering`] on the GPU.
#[derive(Clone)]
pub(crate) struct Metered(pub wgpu::Buffer);

/// An [`Adapted`] on the GPU.
pub(crate) struct Adaptation(wgpu::Buffer);

impl Adaptation {
    /// The same `pool` gives the same one again, with what it holds.
    pub fn new(gpu: &Gpu, pool: &mut Pool) -> Self {
        Self(gpu.submit(pool, |recorder| recorder.buffer::<Adapted>("adapted exposure", 1)))
    }
}

/// How a frame comes by its exposure.
#[derive(Clone, Copy)]
pub(crate) enum Meter<'a> {
    /// It goes this `share` of the way to the metered one. Unless the view `has_moved`, the last reading still holds.
    Reading { adaptation: &'a Adaptation, share: f32, has_moved: bool },
    /// It takes another frame's.
    Following(&'a Metered),
}

impl<'a> Meter<'a> {
    /// The exposure arrives as the light settles, so a settled picture does not depend on the views before it.
    pub fn after(change: Change, progress: &Progress, adaptation: &'a Adaptation) -> Self {
        let share = match change {
            Change::Light => 1.0,
            Change::Nothing => progress.share_of_rest.max(ADAPTED_SHARE),
            _ if progress.share_of_rest == 1.0 => 1.0,
            _ => ADAPTED_SHARE,
        };
        Self::Reading { adaptation, share, has_moved: change != Change::Nothing }
    }

    /// Meters what `view` shows, starting from the `exposure` of direct light.
    pub fn record(
        self,
        recorder: &mut Recorder,
        tracer: &Tracer,
        view: &View,
        exposure: Exposure,
    ) -> Metered {
        let (adaptation, adapted_share, has_moved) = match self {
            Self::Reading { adaptation, share, has_moved } => (adaptation, share, has_moved),
            Self::Following(metered) => return metered.clone(),
        };
        recorder.stage(Stage::Shade);
        let metering = Metering {
            world_from_clip: view.view_projection.as_dmat4().inverse().as_mat4(),
            eye: view.eye,
            exposure: exposure.scene,
            background_gain: exposure.background,
            adapted_share,
            history_limit: tracer.progress.history_limit(),
            ..Metering::default()
        };
        let metered = Metered(recorder.upload("metering", &[metering]));
        let meter_readings = &recorder.buffer::<f32>("meter readings", METER_ZONES * ZONE_RAYS);
        let inputs = meter::Inputs {
            scene: tracer.bindings(),
            metering: &metered.0,
            meter_readings,
            adapted: &adaptation.0,
        };
        // Once an opening has let light in, the further rounds end at once.
        for _ in (SEALED..=THROUGH_DISTANT_WALLS).filter(|_| has_moved) {
            recorder.compute(inputs.read_meter(), Work::List(METER_ZONES * ZONE_RAYS));
            recorder.compute(inputs.choose_exposure(), Work::Groups(1));
        }
        recorder.compute(inputs.adapt_exposure(), Work::Groups(1));
        metered
    }
}

impl Metered {
    /// Writes the two exposures to these offsets in these buffers.
    pub fn expose(
        &self,
        recorder: &mut Recorder,
        scene: (&wgpu::Buffer, usize),
        background: (&wgpu::Buffer, usize),
    ) {
        self.copy(recorder, offset_of!(Metering, exposure), scene.0, scene.1);
        self.copy(recorder, offset_of!(Metering, background_gain), background.0, background.1);
    }

    /// Makes the tracer's rays take the opening that was found.
    pub fn open(&self, recorder: &mut Recorder, tracer: &Tracer) {
        self.copy(
            recorder,
            offset_of!(Metering, opening),
            &tracer.step.trace_step,
            offset_of!(TraceStep, opening),
        );
        self.copy(recorder, offset_of!(Metering, opening), &tracer.opening, 0);
        self.copy(recorder, offset_of!(Metering, history_limit), &tracer.history_limit, 0);
    }

    fn copy(&self, recorder: &mut Recorder, from: usize, target: &wgpu::Buffer, to: usize) {
        recorder.encoder().copy_buffer_to_buffer(&self.0, from as u64, target, to as u64, 4);
    }
}

impl Metering {
    pub fn warning(&self) -> Option<String> {
        let through = match self.opening {
            THROUGH_BACK_FACES => "the backs of one-sided walls, as the eye is",
            THROUGH_DISTANT_WALLS => "the walls that are far from each surface",
            _ => return None,
        };
        Some(format!(
            "Little or no light reaches what the camera sees, so it is let in through {through}. To keep the scene sealed, give it a light or an opening, or set the exposure."
        ))
    }
}
