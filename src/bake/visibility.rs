//! Stage 1 of a bake: which pieces can be seen from the box.

use wgpu::{Face, PrimitiveState, PrimitiveTopology};

use super::baking::Baking;
use super::pieces::Piece;
use crate::error::Result;
use crate::gpu::{Pool, Raster, Target};
use crate::headbox::PlannedView;
use crate::shaders::bake::visible_pieces;

pub(super) async fn visible(
    baking: &Baking<'_>,
    views: &[PlannedView],
    pieces: Vec<Piece>,
) -> Result<Vec<Piece>> {
    let (scene, count) = (baking.setup.scene, pieces.len() as u32);
    // A browser warns of a draw without vertices.
    if count == 0 {
        return Ok(Vec::new());
    }
    let (uploads, scratch) = (&mut Pool::default(), &mut Pool::default());
    let (piece_corners, seen_pieces) = &scene.gpu.submit(uploads, |recorder| {
        let corners = Vec::from_iter(pieces.iter().map(|piece| piece.positions));
        (recorder.upload("pieces' corners", &corners), recorder.zeroed::<u32>("seen pieces", count))
    });
    for (index, PlannedView { key_view, drawn, .. }) in views.iter().enumerate() {
        baking.report("Finding what can be seen", index as f32 / views.len() as f32)?;
        scene.gpu.submit(scratch, |recorder| {
            let seen = baking.setup.in_view(recorder, drawn);
            // Glass is baked as a blended surface, so it hides nothing.
            let scene_depth = &seen.only(|material| !material.is_glass()).draw_samples(recorder, 1);
            // A render pass needs a target.
            let unused = recorder.texture("unused depth", seen.depth_shape());
            recorder.render("flag seen pieces", None, Target::scratch(&unused));
            let size = key_view.size();
            recorder.render_pass().set_scissor_rect(0, 0, size.x, size.y);
            let inputs = visible_pieces::Inputs { view: &seen.view, piece_corners, scene_depth, seen_pieces };
            let drawn_as = |primitive| Raster { primitive, ..Raster::default() };
            let fronts = &drawn_as(PrimitiveState { cull_mode: Some(Face::Back), ..Default::default() });
            recorder.draw(inputs.whole_piece(), Some(inputs.flag_if_seen()), fronts).draw(0..3 * count, 0..1);
            let points =
                &drawn_as(PrimitiveState { topology: PrimitiveTopology::PointList, ..Default::default() });
            recorder.draw(inputs.middle_of_piece(), Some(inputs.flag_if_seen()), points).draw(0..count, 0..1);
        });
        // A browser answers late, so it is asked once for each eye.
        if views.get(index + 1).is_none_or(|next| next.key_view.eye_index != key_view.eye_index) {
            scene.gpu.finished().await?;
        }
    }
    let seen = baking.readback.buffer::<u32>(&scene.gpu, seen_pieces).await?;
    Ok(pieces.into_iter().zip(seen).filter(|(_, seen)| *seen != 0).map(|(piece, _)| piece).collect())
}
