//! Stage 1 of a bake: which pieces its key views see.

use glam::Vec3;
use rustc_hash::FxHashSet;
use wgpu::{Face, PrimitiveState};

use super::baking::Baking;
use super::pieces::Piece;
use crate::camera::outside_frustum;
use crate::error::{Error, Result};
use crate::gpu::{Pool, Raster, Recorder, Target, Work};
use crate::headbox::PlannedView;
use crate::scene::Bounds;
use crate::shaders::bake::visible_pieces;

/// One binding holds so many once they are placed, under WebGPU's default limits.
pub(super) const MOST_VISIBLE: usize = 1_000_000;
/// So many consecutive pieces lie close together, and are culled as one.
const CLUSTER: usize = 512;
/// A browser answers late, so it is asked only after so many views.
const VIEWS_A_ROUND: usize = 6;

pub(super) async fn visible(
    baking: &Baking<'_>,
    views: &[PlannedView],
    pieces: Vec<Piece>,
) -> Result<Vec<Piece>> {
    let (gpu, scratch) = (&baking.setup.scene.gpu, &mut Pool::default());
    let mut is_seen = vec![false; pieces.len()];
    // The first view comes alone, so that a model with too many triangles is refused soon.
    let (first, others) = views.split_at(1);
    for (round, group) in [first].into_iter().chain(others.chunks(VIEWS_A_ROUND)).enumerate() {
        baking.report(
            "Finding what can be seen",
            (round * VIEWS_A_ROUND) as f32 / (views.len() + VIEWS_A_ROUND) as f32,
        )?;
        let unseen = Vec::from_iter((0..pieces.len()).filter(|index| !is_seen[*index]));
        // A browser warns of a draw without vertices.
        if unseen.is_empty() {
            break;
        }
        let (corners, uploads) =
            (Vec::from_iter(unseen.iter().map(|index| pieces[*index].positions)), &mut Pool::default());
        let candidates = &gpu.submit(uploads, |recorder| Candidates::upload(recorder, &corners));
        for view in group {
            gpu.submit(scratch, |recorder| candidates.flag_seen(recorder, baking, view));
        }
        for (index, flag) in
            unseen.into_iter().zip(baking.readback.buffer::<u32>(gpu, &candidates.flags).await?)
        {
            is_seen[index] = flag != 0;
        }
        if is_seen.iter().filter(|is_seen| **is_seen).count() > MOST_VISIBLE {
            return Err(too_many_visible());
        }
    }
    if baking.vantage.object.is_some() {
        add_neighbours(&pieces, &mut is_seen);
    }
    Ok(pieces.into_iter().zip(is_seen).filter(|(_, is_seen)| *is_seen).map(|(piece, _)| piece).collect())
}

pub(super) fn too_many_visible() -> Error {
    Error::new(
        "More than 1,000,000 triangles can be seen in this bake, which is the limit. Simplify the model, or bake a narrower view.",
    )
}

/// An eye between two key views sees a little farther into each crevice.
fn add_neighbours(pieces: &[Piece], is_seen: &mut [bool]) {
    let corners = |piece: &Piece| piece.positions.map(|at| (at.to_array().map(f32::to_bits), piece.is_back));
    let seen = pieces.iter().zip(&*is_seen).filter(|(_, is_seen)| **is_seen);
    let seen_corners = FxHashSet::from_iter(seen.flat_map(|(piece, _)| corners(piece)));
    for (piece, is_seen) in pieces.iter().zip(is_seen) {
        *is_seen = corners(piece).iter().any(|corner| seen_corners.contains(corner));
    }
}

/// The pieces that no view has seen yet.
struct Candidates {
    corners: wgpu::Buffer,
    flags: wgpu::Buffer,
    clusters: Vec<Bounds>,
    count: u32,
}

impl Candidates {
    fn upload(recorder: &mut Recorder, corners: &[[Vec3; 3]]) -> Self {
        let around = |cluster: &[[Vec3; 3]]| Bounds::around(cluster.as_flattened().iter().copied());
        Self {
            corners: recorder.upload("pieces' corners", corners),
            flags: recorder.zeroed::<u32>("seen pieces", corners.len() as u32),
            clusters: corners.chunks(CLUSTER).filter_map(around).collect(),
            count: corners.len() as u32,
        }
    }

    fn flag_seen(
        &self,
        recorder: &mut Recorder,
        baking: &Baking,
        PlannedView { key_view, drawn, .. }: &PlannedView,
    ) {
        let seen = baking.setup.in_view(recorder, drawn);
        // Glass is baked as a blended surface, so it hides nothing.
        let scene_depth = &seen.only(|material| !material.is_glass()).draw_samples(recorder, 1);
        let size = key_view.size();
        let inputs = visible_pieces::Inputs {
            view: &seen.view,
            piece_corners: &self.corners,
            scene_depth,
            seen_pieces: &self.flags,
            key_view_size: &recorder.constant("key view's size", &size),
        };
        recorder.compute(inputs.flag_if_middle_is_seen(), Work::List(self.count));

        // A render pass needs a target.
        let unused = recorder.texture("unused depth", seen.depth_shape());
        recorder.render("flag seen pieces", None, Target::scratch(&unused));
        let fronts = PrimitiveState { cull_mode: Some(Face::Back), ..Default::default() };
        let pass = recorder.draw(
            inputs.whole_piece(),
            Some(inputs.flag_if_seen()),
            &Raster { primitive: fronts, ..Raster::default() },
        );
        pass.set_scissor_rect(0, 0, size.x, size.y);
        for (first, bounds) in (0..).step_by(CLUSTER).zip(&self.clusters) {
            if !outside_frustum(&drawn.view_projection, bounds) {
                pass.draw(3 * first..3 * self.count.min(first + CLUSTER as u32), 0..1);
            }
        }
    }
}
