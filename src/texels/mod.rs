//! Stage 6, but for the shading itself: decides which triangle each texel shows, and lists the texels in bins.
//! The caller then shades each bin of each [`Band`].

mod method;
#[cfg(feature = "gltf")]
mod slices;
#[cfg(all(test, feature = "command", not(target_arch = "wasm32")))]
mod tests;

use glam::{UVec2, UVec4};
use wgpu::TextureFormat;

use crate::atlas::{Plan, UNIT_SCALE, Visible, scan};
use crate::gpu::{Raster, Recorder, Stage, Target, TextureShape, Work};
use crate::layout::Layout;
use crate::shaders::atlas::{blinn, layout, shape};
use crate::shaders::groups;
use crate::shaders::texels::launch::{self, FIRST_BAND_LAUNCH, RASTER_LAUNCH};
use crate::shaders::texels::{
    assign, bins, blank, claim, claims, filter, known_colors, light_atlas, listed, owners, raster,
};

pub(crate) use method::{AtlasMethod, Content, TexelPlan};
#[cfg(feature = "gltf")]
pub(crate) use slices::{SLICES, Slice};

/// Colours that pixels already have, so that they need no texels.
pub(crate) type KnownColors = known_colors::Bindings;

/// An atlas with all that it takes to read it.
#[derive(Clone)]
pub(crate) struct AtlasFrame {
    pub plan: Plan,
    pub texels: TexelPlan,
    pub visible: Visible,
    pub layout: Layout,
    pub known_colors: Option<KnownColors>,
    pub shape: shape::Bindings,
    pub placements: layout::Bindings,
    pub owners: owners::Bindings,
    pub filter: filter::Bindings,
    /// `Some` if it holds light. The filter's atlas is then a picture of that.
    pub light: Option<light_atlas::Bindings>,
}

/// The texels of some of the atlas's rows, ready to shade.
pub(crate) struct Band {
    pub claims: claims::Bindings,
    pub listed: listed::Bindings,
    /// A [`Count`](crate::gpu::Count) of them all.
    pub count: wgpu::Buffer,
    bin_counts: wgpu::Buffer,
    bin_launches: wgpu::Buffer,
}

impl Band {
    pub fn bindings(&self) -> groups::Band<'_> {
        groups::Band { claims: &self.claims, listed: &self.listed }
    }

    /// An invocation for each texel of a bin.
    pub fn each_texel(&self, bin: u32) -> Work<'_> {
        Work::Indirect(&self.bin_launches, bin)
    }
}

impl AtlasFrame {
    /// With textures that stage 6 has yet to fill.
    pub fn new(
        recorder: &mut Recorder,
        plan: &Plan,
        texels: TexelPlan,
        visible: Visible,
        layout: Layout,
        known_colors: Option<KnownColors>,
    ) -> Self {
        let size = plan.atlas_size;
        let guides = TextureShape::new(if texels.guided { size } else { UVec2::ONE }, TextureFormat::R32Uint);
        let filter = filter::Bindings {
            atlas_color: recorder.texture("atlas", TextureShape::color(size).storage()),
            texel_guides: recorder.texture("texel guides", guides.storage()),
            hard_edges: texels.hard_edges,
            guided: texels.guided,
            searches: texels.searches,
            overshaded: plan.rate > UNIT_SCALE,
        };
        let texel_owners =
            recorder.texture("texel owners", TextureShape::new(size, TextureFormat::R32Uint).storage());
        let (shape, placements) = (plan.shape(recorder), layout.packed.bindings());
        let light = (texels.content != Content::Color).then(|| {
            let atlas_light = recorder
                .texture("atlas of light", TextureShape::new(size, texels.content.light_format()).storage());
            light_atlas::Bindings { atlas_light_out: atlas_light.clone(), atlas_light }
        });
        let owners = owners::Bindings { texel_owners };
        Self {
            plan: plan.clone(),
            texels,
            visible,
            layout,
            known_colors,
            shape,
            placements,
            owners,
            filter,
            light,
        }
    }

    /// All that leads a shader from a pixel to its texels.
    pub fn bindings(&self) -> groups::Atlas<'_> {
        groups::Atlas {
            view: &self.visible.view,
            geometry: &self.visible.geometry.bindings,
            pixels: &self.visible.pixels,
            visible: &self.visible.triangles,
            shape: &self.shape,
            layout: &self.placements,
            cells: self.layout.cells.as_ref(),
            flat_charts: self.layout.flat_charts.as_ref(),
            owners: &self.owners,
            filter: &self.filter,
            light_atlas: self.light.as_ref(),
            known_colors: self.known_colors.as_ref(),
            key_views: self.visible.key_views.as_ref(),
        }
    }

    /// The atlas, with zeros in the texels that were not shaded.
    pub fn blanked(&self, recorder: &mut Recorder) -> wgpu::TextureView {
        recorder.render("blank texels", Target::kept(&self.filter.atlas_color), None);
        recorder.fill(blank::Inputs { atlas: self.bindings() }.blank_unshaded(), &Raster::default());
        self.filter.atlas_color.clone()
    }

    /// Whether only the texels that pixels read are shaded.
    fn is_sparse(&self) -> bool {
        self.texels.sparse || self.known_colors.is_some()
    }
}

/// What the bands of one atlas share. They take turns in its buffers, so each must be shaded before the next is listed.
pub(crate) struct Bands {
    materials: u32,
    launches: wgpu::Buffer,
    texel_claims: wgpu::Buffer,
    listed: listed::Bindings,
    bin_launches: wgpu::Buffer,
}

impl Bands {
    /// Starts stage 6, with a bin for each of the triangles' `materials`.
    pub fn start(recorder: &mut Recorder, atlas: &AtlasFrame, materials: u32) -> Self {
        recorder.stage(Stage::Shade);
        let launches = launch(recorder, atlas);
        if atlas.is_sparse() {
            recorder.render("clear owners", Target::cleared(&atlas.owners.texel_owners), None);
        } else {
            rasterize(recorder, atlas, &launches);
        }
        let band_texels = atlas.plan.band_texels();
        let texel_claims = recorder.buffer::<u32>("texel claims", band_texels);
        let texel_list = recorder.buffer::<u32>("texel list", 2 * materials.max(1) + band_texels);
        let listed = listed::Bindings { texel_list, atlas_out: atlas.filter.atlas_color.clone() };
        let bin_launches = recorder.buffer::<UVec4>("bin launches", materials);
        Self { materials, launches, texel_claims, listed, bin_launches }
    }

    /// For an atlas whose buffers may be those of one that was never finished, and so never withdrew its claims.
    #[cfg(feature = "gltf")]
    pub fn cleared(self, recorder: &mut Recorder) -> Self {
        recorder.clear(&self.texel_claims);
        self
    }

    /// Lists the texels of one band. The caller must store every one of them.
    pub fn list(&self, recorder: &mut Recorder, atlas: &AtlasFrame, index: u32) -> Band {
        let [runs, texels, tiles] =
            [0, 1, 2].map(|kind| Work::Indirect(&self.launches, FIRST_BAND_LAUNCH + 3 * index + kind));
        let band_top = recorder.constant("band top", &(index * atlas.plan.band_rows));
        let band = Band {
            claims: claims::Bindings { band_top, texel_claims: self.texel_claims.clone() },
            listed: self.listed.clone(),
            count: scan::count(recorder, "texel count"),
            bin_counts: recorder.zeroed::<UVec2>("bin counts", self.materials),
            bin_launches: self.bin_launches.clone(),
        };
        claim(recorder, atlas, &band, runs, texels);
        list(recorder, atlas, &band, tiles);
        band
    }
}

fn launch(recorder: &mut Recorder, atlas: &AtlasFrame) -> wgpu::Buffer {
    let launches = recorder.buffer::<UVec4>("texel launches", FIRST_BAND_LAUNCH + 3 * atlas.plan.bands);
    let inputs = launch::Inputs {
        view: &atlas.visible.view,
        pixels: &atlas.visible.pixels,
        visible: &atlas.visible.triangles,
        shape: &atlas.shape,
        layout: &atlas.placements,
        texel_launches: &launches,
    };
    recorder.compute(inputs.launch_texels(), Work::Groups(1));
    launches
}

fn rasterize(recorder: &mut Recorder, atlas: &AtlasFrame, launches: &wgpu::Buffer) {
    let AtlasFrame { plan, visible, layout, .. } = atlas;
    let depth = TextureShape::new(plan.atlas_size, TextureFormat::Depth32Float);
    let depth = recorder.texture("texel depths", depth);
    recorder.render("texel owners", Target::cleared(&atlas.owners.texel_owners), Target::scratch(&depth));
    let inputs = raster::Inputs {
        view: &visible.view,
        geometry: &visible.geometry.bindings,
        visible: &visible.triangles,
        shape: &atlas.shape,
        blinn: &blinn::Bindings { clip: plan.clip },
        bounds: &layout.boxes,
        layout: &atlas.placements,
        flat_charts: layout.flat_charts.as_ref(),
        key_views: visible.key_views.as_ref(),
    };
    let nearest = Raster {
        depth_test: Some(wgpu::CompareFunction::GreaterEqual),
        depth_write: true,
        ..Raster::default()
    };
    let pass = recorder.draw(inputs.atlas_vertex(), Some(inputs.atlas_fragment()), &nearest);
    pass.draw_indirect(launches, u64::from(RASTER_LAUNCH) * size_of::<UVec4>() as u64);
}

fn claim(recorder: &mut Recorder, atlas: &AtlasFrame, band: &Band, runs: Work, texels: Work) {
    let AtlasFrame { visible, layout, shape, owners, .. } = atlas;
    let inputs = claim::Inputs {
        atlas: atlas.bindings(),
        claims: &band.claims,
        texel_claims_out: &band.claims.texel_claims,
        sparse: atlas.is_sparse(),
    };
    recorder.compute(inputs.claim_texels(), runs);
    let inputs = assign::Inputs {
        pixels: &visible.pixels,
        visible: &visible.triangles,
        shape,
        layout: &atlas.placements,
        cells: layout.cells.as_ref(),
        key_views: visible.key_views.as_ref(),
        claims: &band.claims,
        texel_owners_out: &owners.texel_owners,
        texel_guides_out: &atlas.filter.texel_guides,
        write_guides: atlas.texels.guided,
    };
    recorder.compute(inputs.assign_texels(), texels);
}

fn list(recorder: &mut Recorder, atlas: &AtlasFrame, band: &Band, tiles: Work) {
    let bin_counts = &band.bin_counts;
    let inputs = bins::Inputs {
        atlas: atlas.bindings(),
        claims: &band.claims,
        bin_counts,
        texel_list_out: &band.listed.texel_list,
        bin_launches: &band.bin_launches,
    };
    recorder.compute(inputs.count_texels(), tiles);
    scan::sum(recorder, bin_counts, &band.count);
    let bins = band.bin_launches.size() / size_of::<UVec4>() as u64;
    recorder.compute(inputs.launch_bins(), Work::List(bins as u32));
    recorder.compute(inputs.list_texels(), tiles);
}
