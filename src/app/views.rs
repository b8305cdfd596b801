//! Shows a renderer's last frame, working out only what the chosen views need.

use glam::UVec2;

use super::canvases::{Pictures, Sheet, draw_atlas, draw_frame, marks_surfaces};
use super::look::{Look, PaneName, Request};
use super::panes::Panes;
use super::{replay, survey};
use crate::atlas::Plan;
use crate::error::Result;
use crate::gpu::{Recorder, Resource, Resources};
use crate::render::{Recipe, Renderer};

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
        let (mut frame, mut atlas) = (panes.frame.borrow_mut(), panes.atlas.borrow_mut());
        let (size, sheet_size) = (pictures.size(), UVec2::splat(request.atlas_side));
        let mut sheet_look = Look::new(request, sheet_size, atlas.size().x);
        let plan = renderer.plan().ok();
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

        let flying = request.progress.is_some() && self.folds();
        let surveyed = plan.filter(|_| marks_surfaces(request) || request.outlines || flying);
        if let Some(plan) = surveyed {
            self.study(renderer, plan, request, &sheet_look, flying)?;
        }
        let sheet = match surveyed {
            Some(plan) if flying => Sheet::InFlight(plan),
            Some(plan) => Sheet::WithBoxes(plan),
            None => plan.map_or(Sheet::Nothing, |_| Sheet::Plain),
        };

        let gpu = &renderer.stage.gpu;
        let mut recorder = Recorder::new(gpu, &mut self.resources);
        let frame_look = Look::new(request, size, frame.size().x);
        draw_frame(&mut recorder, frame.target(gpu, size)?, frame_look, request, pictures, surveyed);
        draw_atlas(&mut recorder, atlas.target(gpu, sheet_size)?, sheet_look, renderer, sheet);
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
