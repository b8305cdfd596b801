//! The draws that make up each canvas.

use glam::{UVec2, Vec4};

use super::look::{Look, Request, View, atlas_shader, overlay};
use crate::atlas::Plan;
use crate::gpu::{Raster, Recorder, Resource, Shader, Target};
use crate::render::Renderer;
use crate::settings::Reuse;

const LENS_POWER: f32 = 4.0;
/// The share of the canvas's side that an effect's small atlas takes.
const INSET: f32 = 0.4;

/// What the frame's canvas shows.
pub(super) struct Pictures<'a> {
    pub left: wgpu::TextureView,
    pub right: Option<wgpu::TextureView>,
    /// `Some` if `left` is seen from elsewhere than the renderer's frame was.
    pub frustum: Option<&'a [Vec4]>,
}

impl Pictures<'_> {
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.left.texture().width(), self.left.texture().height())
    }
}

/// `surveyed` is the frame's plan, if its charts are to be shown.
pub(super) fn draw_frame(
    recorder: &mut Recorder,
    target: wgpu::TextureView,
    mut look: Look,
    request: &Request,
    pictures: &Pictures,
    surveyed: Option<&Plan>,
) {
    if pictures.right.is_some() {
        look.wipe = request.wipe * look.canvas.x;
    }
    if let Some(middle) = request.lens {
        look.lens = ((middle * look.canvas).floor(), look.canvas.min_element() / 4.5, LENS_POWER).into();
    }
    let edges = pictures.frustum.unwrap_or_default();
    look.edges[..edges.len()].copy_from_slice(edges);
    look.edge_count = edges.len() as u32;

    recorder.uniform("look", &look);
    recorder.bind("left_picture", Resource::View(pictures.left.clone()));
    recorder.bind("right_picture", Resource::View(pictures.right.as_ref().unwrap_or(&pictures.left).clone()));
    recorder.render("frame canvas", Target::cleared(target), None);
    recorder.fill(&Shader::new("app/picture").declare::<Look>(), "show_picture");
    let Some(plan) = surveyed.filter(|_| pictures.frustum.is_none()) else { return };
    if marks_surfaces(request) {
        let shader = atlas_shader(plan, "app/overlay");
        recorder.draw(&shader, &overlay("cover_target", "show_overlay")).draw(0..3, 0..1);
    }
    draw_boxes(recorder, &atlas_shader(plan, "app/boxes"), "frame_box_vertex", "frame_box_fragment");
}

pub(super) fn marks_surfaces(request: &Request) -> bool {
    !matches!(request.view, View::Shaded | View::Error) || request.pointer.is_some()
}

/// What the atlas's canvas shows.
pub(super) enum Sheet<'a> {
    Nothing,
    Plain,
    WithBoxes(&'a Plan),
    InFlight(&'a Plan),
}

pub(super) fn draw_atlas(
    recorder: &mut Recorder,
    target: wgpu::TextureView,
    look: Look,
    renderer: &Renderer,
    sheet: Sheet,
) {
    let bindings = recorder.resources.bindings();
    recorder.uniform("look", &look);
    recorder.render("atlas canvas", Target::cleared(target), None);
    match sheet {
        Sheet::Nothing => recorder.fill(&sheet_shader(), "show_desk"),
        Sheet::Plain => {
            // The frame's own atlas is nearly empty between refreshes, and would flash at each.
            if let Some(kept) = renderer.kept.as_ref().filter(|kept| kept.settings.reuse == Reuse::Atlas) {
                bind_atlas(recorder, &kept.bindings["atlas_color"]);
            }
            recorder.fill(&sheet_shader(), "show_sheet");
        }
        Sheet::WithBoxes(plan) => {
            recorder.fill(&sheet_shader(), "show_sheet");
            draw_boxes(recorder, &atlas_shader(plan, "app/boxes"), "sheet_box_vertex", "sheet_box_fragment");
        }
        Sheet::InFlight(plan) => {
            let shader = atlas_shader(plan, "app/flight");
            recorder.fill(&shader, "show_layout");
            draw_boxes(recorder, &shader, "flight_vertex", "flight_fragment");
        }
    }
    if let Some(coarse) = renderer.resources.find("coarse_color") {
        bind_atlas(recorder, coarse);
        draw_inset(recorder, look);
    }
    recorder.resources.restore(&bindings);
}

pub(super) fn sheet_shader() -> Shader {
    Shader::new("app/sheet").declare::<Look>()
}

fn bind_atlas(recorder: &mut Recorder, atlas: &Resource) {
    ["atlas_color", "shown_atlas"].into_iter().for_each(|name| recorder.bind(name, atlas.clone()));
}

/// The whole of the bound atlas in the canvas's last corner, with a margin.
fn draw_inset(recorder: &mut Recorder, look: Look) {
    let sheet_zoom = INSET * look.canvas.x / recorder.resources.view("atlas_color").texture().width() as f32;
    let corner = look.canvas * (1.0 - INSET);
    recorder.uniform("look", &Look { sheet_zoom, sheet_corner: -corner / sheet_zoom, ..look });
    let raster = Raster { vertex: "cover_target", fragment: Some("show_sheet"), ..Raster::default() };
    let pass = recorder.draw(&sheet_shader(), &raster);
    let (start, side) = ((corner.x - 4.0 * look.line) as u32, look.canvas.x as u32);
    pass.set_scissor_rect(start, start, side - start, side - start);
    pass.draw(0..3, 0..1);
}

fn draw_boxes(recorder: &mut Recorder, shader: &Shader, vertex: &'static str, fragment: &'static str) {
    let launches = recorder.resources.buffer("box_launches");
    recorder.draw(shader, &overlay(vertex, fragment)).draw_indirect(&launches, 0);
}
