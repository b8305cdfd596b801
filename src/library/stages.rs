//! The stages that [`Renderer`](crate::Renderer) records too, on a caller's mesh and with their resources.

use glam::{Vec2, Vec4};

use super::draws::Instances;
use super::inputs::{Mesh, View};
use crate::atlas::{self, KeyView, Plan, Visible, visibility};
use crate::error::{Error, Result};
use crate::gpu::{Context, Pool, Recorder, Shader};
use crate::layout::{Connected, Layout};
use crate::multiview::{DrawnPixels, KBuffer};
use crate::settings::{Effective, Settings};
use crate::shaders::atlas::{instances, view};
use crate::shaders::library::{read_api, shade_api, surface_api};
use crate::texels::{AtlasFrame, AtlasMethod, Band, Bands};

const MOST_VIEWS: usize = 64;

/// What shading needs of a layout.
pub(super) struct LaidOut {
    pub frame: AtlasFrame,
    instances: instances::Bindings,
}

pub(super) struct Stages {
    context: Context,
    settings: Effective,
    has_key_views: bool,
    pub layout_pool: Pool,
    pub shading_pool: Pool,
}

impl Stages {
    pub fn new(device: &wgpu::Device, settings: &Settings, has_key_views: bool) -> Result<Self> {
        let settings = Effective::for_library(settings);
        if has_key_views && !settings.has_one_grid() {
            return Err(Error::new(
                "Several views need one scale for all boxes, which only the fold gives. Choose packer=fold.",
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
        given: &[View],
        read: impl FnOnce(&mut Recorder, Shader) -> T,
    ) -> Result<(LaidOut, T)> {
        let views = given.iter().map(|view| view.record(&self.settings)).collect::<Result<Vec<_>>>()?;
        let AtlasMethod { plan, bounding, packer, texels, .. } = &self.method_for(&views)?;
        mesh.check(plan, &self.context.device.limits())?;
        self.layout_pool.sweep();
        let recorder = &mut Recorder::new(&self.context, &mut self.layout_pool, encoder);
        let instances = Instances::new(recorder, mesh);

        let visible = if self.has_key_views {
            find_visible_in_all(recorder, plan, &instances, &views)
        } else {
            let view = &view::Bindings { view: recorder.uniform("view", &views[0]) };
            let pixels = instances.draw_ids(recorder, plan, view);
            visibility::record(recorder, plan, &instances.geometry, view, pixels, None)
        };
        let layout = Layout::record(recorder, plan, &visible, &Connected, *bounding, *packer);
        let frame = AtlasFrame::new(recorder, plan, *texels, visible, layout, None);

        let result = if self.has_key_views {
            read(recorder, surface_api::Inputs { atlas: frame.bindings() }.exported())
        } else {
            let caller_depth = &given[0].depth_convention(recorder);
            let inputs =
                read_api::Inputs { atlas: frame.bindings(), caller_depth, instances: &instances.table };
            read(recorder, inputs.exported())
        };
        Ok((LaidOut { frame, instances: instances.table }, result))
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
        LaidOut { frame, instances }: &LaidOut,
        mut shade: impl FnMut(&mut Recorder, Shader, &Band),
    ) {
        let recorder = &mut Recorder::new(&self.context, &mut self.shading_pool, encoder);
        let bands = Bands::start(recorder, frame, 1);
        for index in 0..frame.plan.bands {
            let band = &bands.list(recorder, frame, index);
            shade(
                recorder,
                shade_api::Inputs { atlas: frame.bindings(), band: band.bindings(), instances }.exported(),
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
    instances: &Instances,
    views: &[atlas::View],
) -> Visible {
    let as_key_view = |view: &atlas::View| KeyView {
        // The search takes w to be the depth, whatever factor the caller's matrix has.
        view_projection: view.view_projection / view.view_projection.row(3).truncate().length(),
        eye: view.eye.truncate(),
        rect: Vec4::from((Vec2::ZERO, view.size.as_vec2())),
        pixel_angle: view.pixel_angle,
        ..KeyView::default()
    };
    let k_buffer = KBuffer::new(
        recorder,
        plan,
        &instances.geometry,
        &views[0],
        &Vec::from_iter(views.iter().map(as_key_view)),
    );
    for (index, own) in (0..).zip(views) {
        recorder.with_scratch(|recorder| {
            let view = &view::Bindings { view: recorder.uniform("view", own) };
            let pixels = &instances.draw_ids(recorder, plan, view);
            let drawn = &DrawnPixels::new(recorder, own, pixels);
            k_buffer.insert(recorder, index, drawn);
        });
    }
    k_buffer.finish(recorder).0
}
