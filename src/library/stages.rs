//! The stages that [`Renderer`](crate::Renderer) records too, on a caller's mesh and with their resources.

use glam::{Vec2, Vec4};

use super::inputs::{Mesh, View};
use crate::atlas::{self, Geometry, KeyView, Plan, Visible, charts, visibility};
use crate::error::{Error, Result};
use crate::gpu::{Context, Pool, Recorder, Shader};
use crate::layout::Layout;
use crate::multiview::{DrawnPixels, KBuffer};
use crate::settings::{SceneFacts, Settings};
use crate::shaders::atlas::view;
use crate::shaders::library::{read_api, shade_api, surface_api};
use crate::texels::{AtlasFrame, AtlasMethod, Band, Bands};

const MOST_VIEWS: usize = 64;

pub(super) struct Stages {
    context: Context,
    settings: Settings,
    has_key_views: bool,
    pub layout_pool: Pool,
    pub shading_pool: Pool,
}

impl Stages {
    pub fn new(device: &wgpu::Device, settings: &Settings, has_key_views: bool) -> Result<Self> {
        // A caller's vertices have no numbers to weld them by.
        let settings = Settings { weld: false, ..settings.effective(&SceneFacts::default()).settings };
        if has_key_views && !settings.has_one_grid() {
            return Err(Error::new(
                "Several views need one scale for all boxes, and superblocks give each its own. Choose packer=fold.",
            ));
        }
        let (layout_pool, shading_pool) = (Pool::lending(), Pool::lending());
        Ok(Self { context: Context::new(device, None), settings, has_key_views, layout_pool, shading_pool })
    }

    /// Also returns what `read` makes of the reading interface.
    pub fn lay_out<T>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        mesh: &Mesh,
        views: &[View],
        read: impl FnOnce(&mut Recorder, Shader) -> T,
    ) -> Result<(AtlasFrame, T)> {
        let views = views.iter().map(|view| view.record(&self.settings)).collect::<Result<Vec<_>>>()?;
        let AtlasMethod { plan, bounding, packer, texels, .. } = &self.method_for(&views)?;
        mesh.check(plan, &self.context.device.limits())?;
        self.layout_pool.sweep();
        let recorder = &mut Recorder::new(&self.context, &mut self.layout_pool, encoder);
        let geometry = &mesh.geometry(recorder);

        let visible = if self.has_key_views {
            find_visible_in_all(recorder, plan, geometry, &views, mesh.cull_mode)
        } else {
            let view = &view::Bindings { view: recorder.uniform("view", &views[0]) };
            let pixels = visibility::draw(recorder, plan, geometry, view, mesh.cull_mode);
            visibility::record(recorder, plan, geometry, view, pixels, None)
        };
        let charts = charts::record(recorder, plan, &visible);
        let boxes = bounding.record(recorder, plan, &visible, &charts);
        let ordered = packer.order(recorder, plan, &boxes);
        let packed = packer.pack(recorder, plan, &boxes, ordered);
        let frame =
            AtlasFrame::new(recorder, plan, *texels, visible, Layout::new(charts, boxes, packed), None);

        let result = if self.has_key_views {
            read(recorder, surface_api::Inputs { atlas: frame.bindings() }.exported())
        } else {
            read(recorder, read_api::Inputs { atlas: frame.bindings() }.exported())
        };
        Ok((frame, result))
    }

    fn method_for(&self, views: &[atlas::View]) -> Result<AtlasMethod> {
        let refusal = match views {
            [] => "There is no view to lay out. Give at least one.",
            [only] if !self.has_key_views => return Ok(AtlasMethod::new(&self.settings, only.size, 1)),
            _ if !self.has_key_views => "This atlas serves one view. Make it with Atlas::for_views.",
            _ if views.len() > MOST_VIEWS => {
                "An atlas serves at most 64 views. Give fewer, such as the corners of a box."
            }
            _ if views.iter().any(|view| view.size != views[0].size) => {
                "The views differ in size. Give them all one size."
            }
            _ if views.iter().any(|view| view.eye.w == 0.0) => {
                "An orthographic view cannot share an atlas. Give perspective views."
            }
            [first, ..] => {
                return Ok(AtlasMethod::for_key_views(
                    &self.settings,
                    first.size,
                    self.settings.rate,
                    views.len() as u32,
                    false,
                ));
            }
        };
        Err(Error::new(refusal))
    }

    pub fn shade(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        frame: &AtlasFrame,
        mut shade: impl FnMut(&mut Recorder, Shader, &Band),
    ) {
        let recorder = &mut Recorder::new(&self.context, &mut self.shading_pool, encoder);
        let bands = Bands::start(recorder, frame, 1);
        for index in 0..frame.plan.bands {
            let band = &bands.list(recorder, frame, index);
            shade(
                recorder,
                shade_api::Inputs { atlas: frame.bindings(), band: band.bindings() }.exported(),
                band,
            );
            // A caller's shader may leave texels out, and their claims would stay.
            recorder.clear(&band.claims.texel_claims);
        }
    }
}

/// Stage 1 for key views.
fn find_visible_in_all(
    recorder: &mut Recorder,
    plan: &Plan,
    geometry: &Geometry,
    views: &[atlas::View],
    cull_mode: Option<wgpu::Face>,
) -> Visible {
    let as_key_view = |view: &atlas::View| KeyView {
        // The search takes w to be the depth, whatever factor the caller's matrix has.
        view_projection: view.view_projection / view.view_projection.row(3).truncate().length(),
        eye: view.eye.truncate(),
        rect: Vec4::from((Vec2::ZERO, view.size.as_vec2())),
        pixel_angle: view.pixel_angle,
        ..KeyView::default()
    };
    let k_buffer =
        KBuffer::new(recorder, plan, geometry, &views[0], &Vec::from_iter(views.iter().map(as_key_view)));
    for (index, own) in (0..).zip(views) {
        recorder.with_scratch(|recorder| {
            let view = &view::Bindings { view: recorder.uniform("view", own) };
            let pixels = &visibility::draw(recorder, plan, geometry, view, cull_mode);
            let drawn = &DrawnPixels::new(recorder, own, pixels);
            k_buffer.insert(recorder, index, drawn);
        });
    }
    k_buffer.finish(recorder).0
}
