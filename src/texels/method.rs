//! What the settings ask of an atlas, as a part for each stage.

use glam::UVec2;

use crate::atlas::Plan;
use crate::layout::{Bounding, Packer, ScreenBuffer};
use crate::settings::{Effective, Filter, Holds, Method};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AtlasMethod {
    pub plan: Plan,
    pub bounding: Bounding,
    pub packer: Packer,
    pub texels: TexelPlan,
    /// `Some` for `method=screen`, which needs neither the bounding nor the packer.
    pub screen: Option<ScreenBuffer>,
}

/// How the texels are chosen, what they hold, and how they are filtered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TexelPlan {
    /// Whether only the texels that pixels read are shaded.
    pub sparse: bool,
    pub content: Content,
    pub hard_edges: bool,
    pub guided: bool,
    /// Whether a pixel that none of its texels is like looks at those around them.
    pub searches: bool,
    /// Whether there are charts, and all lie on one sampling grid.
    pub shares_grid: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    Color,
    PunctualLight,
    TracedLight,
}

impl Content {
    /// Of an atlas, or of pixels, that hold this light.
    pub fn light_format(self) -> wgpu::TextureFormat {
        if self == Self::TracedLight {
            wgpu::TextureFormat::Rgba32Uint
        } else {
            wgpu::TextureFormat::Rg32Uint
        }
    }
}

impl AtlasMethod {
    /// For a k-buffer of this `size`, which so many `views` share. Its `rate` is in texels for each of its own pixels.
    pub fn for_key_views(settings: &Effective, size: UVec2, rate: f32, views: u32, blends: bool) -> Self {
        // More surfaces at a pixel would leave a layer nearly empty.
        let layers = if blends { 6 } else { 5 };
        let method = Self::new(&settings.for_key_views(rate), size, layers);
        Self { plan: Plan { views, ..method.plan }, ..method }
    }

    pub fn new(settings: &Effective, size: UVec2, layers: u32) -> Self {
        let mut plan = Plan::new(settings, size, layers);
        let screen = (settings.method == Method::Screen).then(|| {
            // The denoiser reaches across the whole buffer, so that must be one band.
            let largest_side = if settings.is_traced() { 4096 } else { 8192 };
            ScreenBuffer::new(size, plan.layers_and_samples(), plan.rate, largest_side)
        });
        if let Some(screen) = screen {
            plan = Plan::with_atlas_size(settings, screen.size(), size, layers);
        }
        let is_sparse = settings.sparse || screen.is_some();
        // An effect's two atlases share a layout, so one's grid must be a multiple of the other's.
        plan.centered = is_sparse && settings.shrink() == 1;
        if settings.cell > 0 && screen.is_none() {
            // The boxes of one chart read each other's claims, so cells must stay within one band.
            plan.bands = 1;
        }
        let bounding = match (settings.pixel_boxes, settings.cell) {
            (false, _) => Bounding::Triangles,
            (true, cell) => Bounding::Pixels { cell: Some(cell).filter(|side| *side > 0) },
        };
        let content = match settings.holds {
            Holds::Color => Content::Color,
            Holds::Light if settings.is_traced() => Content::TracedLight,
            Holds::Light => Content::PunctualLight,
        };
        // A path starts at the point that a pixel sees, so traced light needs a pixel's claim on each texel.
        let sparse = is_sparse || settings.is_traced();
        let hard_edges = settings.filter == Filter::Edges;
        let guided = settings.guided || (screen.is_some() && hard_edges);
        let texels = TexelPlan {
            sparse,
            content,
            hard_edges,
            guided,
            // In a screen buffer, thin geometry may lose all its texels to what lies behind it.
            searches: guided && (screen.is_some() || settings.samples > 1),
            shares_grid: settings.has_one_grid(),
        };
        Self { plan, bounding, packer: Packer::chosen(settings), texels, screen }
    }
}
