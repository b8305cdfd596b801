//! LDR FLIP (Andersson et al. 2020): how different two pictures look when flipped between.

use std::array::from_fn;
use std::f32::consts::PI;

use glam::{UVec2, Vec4};

use crate::error::Result;
use crate::gpu::{Gpu, Image, Readback, Recorder, Resource, Resources, Shader, Work, shared_struct};
use crate::render::{Picture, Renderer};
use crate::settings::{Method, Settings};
use crate::shading::color_image;

const PIXELS_PER_DEGREE: f32 = 67.0;
/// Three deviations of the widest filter.
const RADIUS: usize = 10;
const TAPS: usize = 2 * RADIUS + 1;

shared_struct! {
    /// One axis of each separable filter.
    struct FlipKernels {
        /// Luminance, red-green, and the two Gaussians of yellow-blue.
        color: [Vec4; TAPS],
        /// A Gaussian and its first and second derivatives.
        feature: [Vec4; TAPS],
    }
}

/// Compares pictures. The error map of the last comparison is `flip_map` in `resources`.
pub(crate) struct Flip {
    pub resources: Resources,
    /// Draws what frames are compared with.
    pub reference: Renderer,
}

pub(crate) struct AgainstForward {
    pub flip: f64,
    pub forward_ms: f64,
}

impl Flip {
    pub fn new(renderer: &Renderer) -> Self {
        Self { resources: Resources::default(), reference: renderer.sibling() }
    }

    /// The renderer's last frame against forward rendering of the same view.
    pub async fn measure(&mut self, renderer: &Renderer) -> Result<AgainstForward> {
        let reference = self.draw_reference(&renderer.last()?.settings)?;
        // Read before the comparison is submitted, which a time by the clock would include.
        let forward_ms = self.reference.times().await?["frame"];
        let flip = self.compare(reference, renderer.resources.view("plain_color")).await?;
        Ok(AgainstForward { flip, forward_ms })
    }

    /// Forward rendering of the view in `settings`.
    pub fn draw_reference(&mut self, settings: &Settings) -> Result<wgpu::TextureView> {
        self.reference.render(&Settings { method: Method::Forward, ..settings.clone() })?;
        Ok(self.reference.resources.view("color"))
    }

    /// The mean error between two pictures of one size.
    pub fn compare(
        &mut self,
        reference: wgpu::TextureView,
        test: wgpu::TextureView,
    ) -> impl Future<Output = Result<f64>> + use<> {
        let (gpu, readback) = (&self.reference.stage.gpu, &self.reference.readback);
        compare(gpu, &mut self.resources, readback, reference, test)
    }

    /// The last comparison's error, from black for none to pale yellow for the most.
    #[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "only the command uses it"))]
    pub fn map(&self) -> impl Future<Output = Result<Picture>> + use<> {
        Picture::read(
            &self.reference.stage.gpu,
            &self.reference.readback,
            Ok(self.resources.view("flip_map")),
        )
    }
}

fn compare(
    gpu: &Gpu,
    resources: &mut Resources,
    readback: &Readback,
    reference: wgpu::TextureView,
    test: wgpu::TextureView,
) -> impl Future<Output = Result<f64>> + use<> {
    let size = UVec2::new(test.texture().width(), test.texture().height());
    let mut recorder = Recorder::new(gpu, resources);
    recorder.bind("flip_reference", Resource::View(reference));
    recorder.bind("flip_test", Resource::View(test));
    recorder.uniform("flip_kernels", &kernels());
    recorder.zeroed::<u32>("flip_sums", size.y);
    let halves = Image::new(size, wgpu::TextureFormat::Rgba16Float);
    for (name, writable, image) in [
        ("opponent_base", "opponent_base_out", halves),
        ("opponent_change", "opponent_change_out", halves),
        ("flip_rows", "flip_rows_out", halves.layers(4)),
        ("flip_map", "flip_map_out", color_image(size)),
    ] {
        recorder.texture(name, image);
        recorder.alias(writable, name);
    }
    let shader = Shader::new("metrics/flip").declare::<FlipKernels>().number("FLIP_RADIUS", RADIUS as u32);
    for entry in ["to_opponent", "filter_rows", "filter_columns"] {
        recorder.compute(&shader, entry, Work::Grid(size));
    }
    recorder.submit();

    let sums = readback.buffer::<u32>(gpu, &resources.buffer("flip_sums"));
    async move {
        Ok(sums.await?.into_iter().map(f64::from).sum::<f64>() / 65535.0 / f64::from(size.element_product()))
    }
}

fn kernels() -> FlipKernels {
    let offsets: [f32; TAPS] = from_fn(|tap| tap as f32 - RADIUS as f32);

    // Contrast sensitivity, as Gaussians a * sqrt(pi / b) * exp(-pi² r² / b) over r in degrees.
    let (a, b) = (Vec4::new(1.0, 1.0, 34.1, 13.5), Vec4::new(0.0047, 0.0053, 0.04, 0.025));
    let color =
        offsets.map(|x| (a * (PI / b).sqrt()).sqrt() * (-(PI * x / PIXELS_PER_DEGREE).powi(2) / b).exp());
    let sum: Vec4 = color.iter().sum();
    let yellow_blue = sum.z.hypot(sum.w);
    let color = color.map(|weights| weights / Vec4::new(sum.x, sum.y, yellow_blue, yellow_blue));

    let deviation = 0.5 * 0.082 * PIXELS_PER_DEGREE;
    let feature = offsets.map(|x| {
        let inside = x.abs() <= (3.0 * deviation).ceil();
        let gaussian = if inside { (-x * x / (2.0 * deviation * deviation)).exp() } else { 0.0 };
        Vec4::new(1.0, -x, (x / deviation).powi(2) - 1.0, 0.0) * gaussian
    });
    // The positive weights of each sum to 1, and the negative ones to -1.
    let [positive, negative] = [1.0, -1.0]
        .map(|sign| feature.iter().map(|weights| (weights * sign).max(Vec4::splat(1e-30))).sum::<Vec4>());
    let feature =
        feature.map(|weights| weights / Vec4::select(weights.cmpgt(Vec4::ZERO), positive, negative));
    FlipKernels { color, feature }
}
