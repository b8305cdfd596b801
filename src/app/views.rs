//! Draws the two canvases from a renderer's last frame. A view that is off records no pass.

use glam::{UVec2, Vec4};

use super::look::{Look, PaneName, Request, View, atlas_shader, overlay};
use super::panes::Panes;
use super::{replay, survey};
use crate::atlas::Plan;
use crate::error::Result;
use crate::gpu::{Recorder, Resource, Resources, Shader, Target};
use crate::render::{Recipe, Renderer};

const LENS_POWER: f32 = 4.0;

#[derive(Default)]
pub(super) struct Views {
    /// The renderer's bindings, and the views' own buffers.
    pub resources: Resources,
    recipe: Option<Recipe>,
    /// Outlives changes of recipe, so that charts keep their colours.
    labels: Resources,
    /// What has been worked out about the last frame.
    surveyed: bool,
    measured: bool,
    replayed: Option<Option<u32>>,
}

/// What the frame's canvas shows.
pub(super) struct Pictures<'a> {
    pub left: wgpu::TextureView,
    pub right: Option<wgpu::TextureView>,
    /// `Some` if `left` is seen from elsewhere than the renderer's frame was.
    pub frustum: Option<&'a [Vec4]>,
}

impl Views {
    /// Call it after each of the renderer's frames.
    pub fn follow(&mut self, renderer: &Renderer) -> Result<()> {
        let recipe = Some(renderer.last()?.recipe.clone());
        if self.recipe != recipe {
            (self.resources, self.recipe) = (Resources::default(), recipe);
        }
        (self.surveyed, self.measured, self.replayed) = (false, false, None);
        self.resources.bind_all(&renderer.resources);
        self.resources.bind("linear_sampler", Resource::Sampler(renderer.stage.gpu.linear_sampler.clone()));
        if renderer.plan().is_ok() {
            self.resources.bind("shown_atlas", renderer.resources.get("atlas_color"));
        }
        Ok(())
    }

    /// Whether the frame was packed by folding, which is the packer that can be replayed.
    pub fn folds(&self) -> bool {
        self.resources.find("pack_candidates").is_some()
    }

    /// Leaves the candidates in `all_candidates`.
    pub fn measure(&mut self, renderer: &Renderer, plan: &Plan) {
        if !std::mem::replace(&mut self.measured, true) {
            let mut recorder = Recorder::new(&renderer.stage.gpu, &mut self.resources);
            replay::measure(&mut recorder, plan);
            recorder.submit();
            self.replayed = None;
        }
    }

    pub fn present(
        &mut self,
        renderer: &Renderer,
        panes: &Panes,
        pictures: &Pictures,
        request: &Request,
    ) -> Result<()> {
        let gpu = &renderer.stage.gpu;
        let (mut frame, mut atlas) = (panes.frame.borrow_mut(), panes.atlas.borrow_mut());
        let size = UVec2::new(pictures.left.texture().width(), pictures.left.texture().height());
        let frame_look = frame_look(request, pictures, size, frame.size().x);
        let sheet_size = UVec2::splat(request.atlas_side);
        let mut sheet_look = Look::new(request, sheet_size, atlas.size().x);
        let (frame_target, sheet_target) = (frame.target(gpu, size)?, atlas.target(gpu, sheet_size)?);

        let plan = renderer.plan().ok();
        let flying = request.progress.is_some() && self.folds();
        let marked = !matches!(request.view, View::Shaded | View::Error) || request.pointer.is_some();
        let surveyed = plan.filter(|_| marked || request.outlines || flying);
        if let Some(plan) = plan {
            let (window, side) = (panes.atlas_window, plan.atlas as f32);
            sheet_look.sheet_corner = window.corner * side;
            sheet_look.sheet_zoom = sheet_look.canvas.x / (window.side * side);
            sheet_look.pointer = match request.pointer {
                Some((PaneName::Atlas, at)) => (window.corner + at * window.side) * side,
                Some((PaneName::Frame, at)) => at * size.as_vec2(),
                None => sheet_look.pointer,
            };
        }
        if let Some(plan) = surveyed {
            self.study(renderer, plan, request, &sheet_look, flying)?;
        }

        let mut recorder = Recorder::new(gpu, &mut self.resources);
        recorder.uniform("look", &frame_look);
        recorder.render("frame canvas", Target::cleared(frame_target), None);
        draw_pictures(&mut recorder, pictures);
        if let Some(plan) = surveyed.filter(|_| pictures.frustum.is_none()) {
            if marked {
                let shader = atlas_shader(plan, "app/overlay");
                recorder.draw(&shader, &overlay("cover_target", "show_overlay")).draw(0..3, 0..1);
            }
            draw_boxes(
                &mut recorder,
                &atlas_shader(plan, "app/boxes"),
                "frame_box_vertex",
                "frame_box_fragment",
            );
        }

        recorder.uniform("look", &sheet_look);
        recorder.render("atlas canvas", Target::cleared(sheet_target), None);
        match surveyed {
            Some(plan) if flying => {
                let shader = atlas_shader(plan, "app/flight");
                recorder.fill(&shader, "show_layout");
                draw_boxes(&mut recorder, &shader, "flight_vertex", "flight_fragment");
            }
            _ => recorder.fill(&sheet_shader(), if plan.is_some() { "show_sheet" } else { "show_desk" }),
        }
        if let Some(plan) = surveyed.filter(|_| !flying) {
            draw_boxes(
                &mut recorder,
                &atlas_shader(plan, "app/boxes"),
                "sheet_box_vertex",
                "sheet_box_fragment",
            );
        }
        recorder.submit();
        Ok(())
    }

    /// Works out what the views of charts and boxes need, and have not yet had for this frame.
    fn study(
        &mut self,
        renderer: &Renderer,
        plan: &Plan,
        request: &Request,
        look: &Look,
        flying: bool,
    ) -> Result<()> {
        let stage = &renderer.stage;
        if flying && request.candidate.is_some() {
            self.measure(renderer, plan);
        }
        let labels =
            Recorder::new(&stage.gpu, &mut self.labels).buffer::<u32>("labels", stage.draws.id_count());
        let mut recorder = Recorder::new(&stage.gpu, &mut self.resources);
        recorder.bind("triangle_labels", Resource::Buffer(labels));
        recorder.uniform("look", look);
        if !std::mem::replace(&mut self.surveyed, true) {
            survey::record(&mut recorder, plan, renderer.last()?.recipe.size);
        }
        survey::pick(&mut recorder, plan, request.pointer.map(|(pane, _)| pane));
        if flying && self.replayed.replace(request.candidate) != Some(request.candidate) {
            replay::record(&mut recorder, plan);
        }
        recorder.submit();
        Ok(())
    }
}

pub(super) fn sheet_shader() -> Shader {
    Shader::new("app/sheet").declare::<Look>()
}

fn frame_look(request: &Request, pictures: &Pictures, size: UVec2, css_width: f32) -> Look {
    let mut look = Look::new(request, size, css_width);
    if pictures.right.is_some() {
        look.wipe = request.wipe * look.canvas.x;
    }
    if let Some(middle) = request.lens {
        look.lens = ((middle * look.canvas).floor(), look.canvas.min_element() / 4.5, LENS_POWER).into();
    }
    let edges = pictures.frustum.unwrap_or_default();
    look.edges[..edges.len()].copy_from_slice(edges);
    look.edge_count = edges.len() as u32;
    look
}

fn draw_pictures(recorder: &mut Recorder, pictures: &Pictures) {
    recorder.bind("left_picture", Resource::View(pictures.left.clone()));
    recorder.bind("right_picture", Resource::View(pictures.right.as_ref().unwrap_or(&pictures.left).clone()));
    recorder.fill(&Shader::new("app/picture").declare::<Look>(), "show_picture");
}

fn draw_boxes(recorder: &mut Recorder, shader: &Shader, vertex: &'static str, fragment: &'static str) {
    let launches = recorder.resources.buffer("box_launches");
    recorder.draw(shader, &overlay(vertex, fragment)).draw_indirect(&launches, 0);
}
