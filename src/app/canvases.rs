//! The draws that make up each canvas.

use glam::{UVec2, Vec4};

use super::blend::over;
use super::labels::Labelled;
use super::links;
use super::records::Canvas;
use super::replay::Replay;
use super::request::{Request, View};
use crate::gpu::{Raster, Recorder, Shader, Target};
use crate::render::Novel;
use crate::shaders::app::{
    atlas_picture, boxes, canvas, desk, moving_boxes, overlay, picture, served_overlay, show_atlas,
};

const LENS_POWER: f32 = 4.0;
/// The share of the canvas's side that an effect's small atlas takes.
const INSET: f32 = 0.4;

pub(super) type AtlasPicture = atlas_picture::Bindings;

/// What the frame's canvas shows.
pub(super) struct Pictures<'a> {
    pub left: wgpu::TextureView,
    pub right: Option<wgpu::TextureView>,
    /// `Some` if `left` was drawn from an atlas that was made for another camera, or for several.
    pub novel: Option<&'a Novel>,
    /// Both ends of each line over it.
    pub edges: Vec<Vec4>,
}

impl Pictures<'_> {
    /// The corner and the size of the part of `left` that is shown.
    pub fn part(&self, request: &Request) -> (UVec2, UVec2) {
        let size = UVec2::new(self.left.texture().width(), self.left.texture().height());
        match self.novel.filter(|novel| novel.quilt.size() == size).zip(request.single_view) {
            Some((novel, view)) => {
                (novel.quilt.corner(view % novel.cameras.len() as u32), novel.quilt.view_size)
            }
            None => (UVec2::ZERO, size),
        }
    }
}

impl Canvas {
    pub fn bindings(&self, recorder: &mut Recorder) -> canvas::Bindings {
        canvas::Bindings { canvas: recorder.uniform("canvas", self) }
    }
}

/// `labelled` is given if the frame's charts are to be shown.
pub(super) fn draw_frame(
    recorder: &mut Recorder,
    target: &wgpu::TextureView,
    mut canvas: Canvas,
    request: &Request,
    pictures: &Pictures,
    labelled: Option<(&Labelled, &AtlasPicture)>,
) {
    if pictures.right.is_some() {
        canvas.wipe = request.wipe * canvas.size.x;
    }
    if let Some(middle) = request.lens {
        canvas.lens = ((middle * canvas.size).floor(), canvas.size.min_element() / 4.5, LENS_POWER).into();
    }
    let edges = &pictures.edges;
    canvas.picture_corner = pictures.part(request).0;
    canvas.edges[..edges.len()].copy_from_slice(edges);
    canvas.edge_count = edges.len() as u32;

    let canvas = &Canvas { progress: request.linked, ..canvas }.bindings(recorder);
    let links = labelled
        .filter(|_| request.view == View::Links && pictures.novel.is_none())
        .map(|(own, _)| links::record(recorder, own.atlas, canvas));
    let (left_picture, right_picture) = (&pictures.left, pictures.right.as_ref().unwrap_or(&pictures.left));
    recorder.render("frame canvas", Target::cleared(target), None);
    let picture = picture::Inputs { canvas, left_picture, right_picture };
    recorder.fill(picture.show_picture(), &Raster::default());
    if let Some(novel) = pictures.novel {
        if let Some((labelled, _)) = labelled.filter(|_| marks_surfaces(request) && novel.cameras.len() == 1)
        {
            overlay_served(recorder, labelled, canvas, novel);
        }
        if !edges.is_empty() {
            recorder.fill(picture.show_edges(), &over());
        }
        return;
    }
    let Some((labelled, atlas_picture)) = labelled else { return };
    if let Some(links) = links {
        links.draw(recorder, labelled, canvas, left_picture);
    }
    if marks_surfaces(request) {
        let atlas = labelled.atlas.bindings();
        let inputs = overlay::Inputs {
            view: atlas.view,
            geometry: atlas.geometry,
            pixels: atlas.pixels,
            visible: atlas.visible,
            shape: atlas.shape,
            layout: atlas.layout,
            cells: atlas.cells,
            flat_charts: atlas.flat_charts,
            canvas,
            labels: &labelled.labels,
            overlaid_picture: left_picture,
        };
        recorder.fill(inputs.show_overlay(), &over());
    }
    let inputs = box_inputs(labelled, canvas, atlas_picture);
    draw_boxes(recorder, labelled, inputs.frame_box_vertex(), inputs.frame_box_fragment());
    if request.outlines {
        draw_numbers(recorder, labelled, inputs.frame_badge_vertex(), inputs.badge_fragment());
    }
}

/// The frozen atlas of one view has no overlay, as its pixels are not searched for.
fn overlay_served(recorder: &mut Recorder, labelled: &Labelled, canvas: &canvas::Bindings, novel: &Novel) {
    let atlas = labelled.atlas.bindings();
    let Some(key_views) = atlas.key_views else { return };
    let inputs = served_overlay::Inputs {
        view: atlas.view,
        geometry: atlas.geometry,
        pixels: atlas.pixels,
        visible: atlas.visible,
        shape: atlas.shape,
        layout: atlas.layout,
        cells: atlas.cells,
        key_views,
        drawn: &novel.leftmost.drawn,
        canvas,
        labels: &labelled.labels,
        served_picture: &novel.color,
    };
    recorder.fill(inputs.show_served_overlay(), &over());
}

pub(super) fn marks_surfaces(request: &Request) -> bool {
    !matches!(request.view, View::Shaded | View::Error) || request.pointer.is_some()
}

/// What the atlas's canvas shows.
pub(super) enum AtlasShown<'a> {
    Nothing,
    Plain(&'a AtlasPicture),
    WithBoxes(&'a AtlasPicture, &'a Labelled<'a>),
    Moving(&'a AtlasPicture, &'a Labelled<'a>, &'a Replay),
}

/// `inset` is an effect's small atlas.
pub(super) fn draw_atlas(
    recorder: &mut Recorder,
    target: &wgpu::TextureView,
    style: Canvas,
    shown: AtlasShown,
    inset: Option<&AtlasPicture>,
) {
    let (canvas, plain) = (&style.bindings(recorder), &Raster::default());
    recorder.render("atlas canvas", Target::cleared(target), None);
    match shown {
        AtlasShown::Nothing => recorder.fill(desk::Inputs {}.show_desk(), plain),
        AtlasShown::Plain(atlas_picture) => {
            recorder.fill(show_atlas::Inputs { canvas, atlas_picture }.show_atlas(), plain)
        }
        AtlasShown::WithBoxes(atlas_picture, labelled) => {
            recorder.fill(show_atlas::Inputs { canvas, atlas_picture }.show_atlas(), plain);
            let inputs = box_inputs(labelled, canvas, atlas_picture);
            draw_boxes(recorder, labelled, inputs.atlas_box_vertex(), inputs.atlas_box_fragment());
            if style.outlines != 0 {
                draw_numbers(recorder, labelled, inputs.atlas_badge_vertex(), inputs.badge_fragment());
            }
        }
        AtlasShown::Moving(atlas_picture, labelled, replay) => {
            let atlas = labelled.atlas;
            let inputs = moving_boxes::Inputs {
                view: &atlas.visible.view,
                shape: &atlas.shape,
                bounds: &labelled.boxes,
                ordered: &replay.ordered,
                layout: &atlas.placements,
                canvas,
                atlas_picture,
                labels: &labelled.labels,
                replayed_boxes: &replay.boxes,
                row_tops: &replay.row_tops,
                replay_extent: &replay.extent,
            };
            recorder.fill(inputs.show_layout(), plain);
            draw_boxes(recorder, labelled, inputs.moving_box_vertex(), inputs.moving_box_fragment());
            let resting = box_inputs(labelled, canvas, atlas_picture);
            draw_numbers(recorder, labelled, inputs.moving_badge_vertex(), resting.badge_fragment());
        }
    }
    if let Some(inset) = inset {
        draw_inset(recorder, style, inset);
    }
}

/// The whole of an atlas in the canvas's last corner, with a margin.
fn draw_inset(recorder: &mut Recorder, style: Canvas, atlas_picture: &AtlasPicture) {
    let atlas_zoom = INSET * style.size.x / atlas_picture.shaded_atlas.texture().width() as f32;
    let corner = style.size * (1.0 - INSET);
    let canvas = &Canvas { atlas_zoom, atlas_corner: -corner / atlas_zoom, ..style }.bindings(recorder);
    let (start, side) = ((corner.x - 4.0 * style.line) as u32, style.size.x as u32);
    recorder.render_pass().set_scissor_rect(start, start, side - start, side - start);
    recorder.fill(show_atlas::Inputs { canvas, atlas_picture }.show_atlas(), &Raster::default());
}

fn box_inputs<'a>(
    labelled: &'a Labelled,
    canvas: &'a canvas::Bindings,
    atlas_picture: &'a AtlasPicture,
) -> boxes::Inputs<'a> {
    let (bounds, layout) = (&labelled.boxes, &labelled.atlas.placements);
    boxes::Inputs { bounds, layout, canvas, atlas_picture, labels: &labelled.labels }
}

fn draw_boxes(recorder: &mut Recorder, labelled: &Labelled, vertex: Shader, fragment: Shader) {
    recorder.draw(vertex, Some(fragment), &over()).draw_indirect(&labelled.box_launches, 0);
}

fn draw_numbers(recorder: &mut Recorder, labelled: &Labelled, vertex: Shader, fragment: Shader) {
    recorder
        .draw(vertex, Some(fragment), &over())
        .draw_indirect(&labelled.box_launches, 2 * size_of::<Vec4>() as u64);
}
