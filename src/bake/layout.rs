//! Stages 2 to 5 of a bake. Each piece is projected from its eye, and the paper's stages then join the flat pieces into
//! charts, bound them and pack them. A viewer has no depth test in its texture, so a piece that lies behind another of its
//! chart is peeled off into a further chart, and the stages run again.

use glam::{Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;
use wgpu::{CompareFunction, TextureFormat};

use super::baking::Baking;
use super::flat::{FLAT_SCREEN, Flat, flatten, tighten};
use super::pieces::Piece;
use super::records::PlacedPiece;
use super::visibility::{MOST_VISIBLE, too_many_visible};
use crate::atlas::{
    BOX_CAPACITY, Draw, Geometry, GeometryShape, Packing, Pixels, Placed, Placement, Plan, UNIT_SCALE, View,
    Visible, VisibleTriangle, charts,
};
use crate::error::{Error, Result};
use crate::gpu::{Count, Pool, Raster, Recorder, Target, TextureShape};
use crate::layout::{Bounding, Packer};
use crate::settings::Effective;
use crate::shaders::atlas::{geometry, view, visible};
use crate::shaders::bake::{assign_pieces, pieces};
use crate::shaders::packers::whole_screen::TOO_MANY_BOXES;

/// After so many rounds of peeling, a piece that is still hidden gets a chart of its own.
const PEELS: u32 = 3;
/// A texture starts this many times as large as its pieces, since boxes hold gaps.
const ROOM: f32 = 2.0;

/// A texture whose texels know their pieces, but are not yet shaded.
pub(super) struct Layout {
    pub pieces: Vec<Piece>,
    pub placed: Vec<PlacedPiece>,
    pub size: UVec2,
    /// Texels a pixel.
    pub scale: f32,
    pub bindings: pieces::Bindings,
    /// Owns those.
    _pool: Pool,
}

/// At `rate` texels a pixel, or as near to that as the atlas allows.
pub(super) async fn lay_out(baking: &Baking<'_>, pieces: Vec<Piece>, rate: f32) -> Result<Layout> {
    let gpu = &baking.setup.scene.gpu;
    if pieces.len() > MOST_VISIBLE {
        return Err(too_many_visible());
    }
    let mut flats = Vec::from_iter(pieces.iter().map(|piece| flatten(baking.vantage, piece)));
    let (settings, mut pool, mut round) = (baking.setup.settings, Pool::default(), 0);
    let mut is_peeled = false;
    let mut side = likely_side(&flats, rate).min(settings.atlas);
    loop {
        baking.report("Packing the charts", round as f32 / (PEELS + 2) as f32)?;
        let plan = &plan(settings, side, rate);
        let (placed, charts, packing) = pack(baking, plan, &pieces, &flats).await?;
        if packing.whole_screen == TOO_MANY_BOXES {
            return Err(Error::new(
                "This bake has more than 262,144 separate patches of surface, which is the limit. Join or simplify the model's small parts, or bake a narrower view.",
            ));
        }
        if (packing.whole_screen != 0 || packing.scale < plan.rate) && side < settings.atlas {
            side *= 2;
            continue;
        }
        if packing.whole_screen != 0 {
            return Err(Error::new(format!(
                "What can be seen in this bake does not fit an atlas of {side} at any scale. Use a larger atlas, or bake a narrower view."
            )));
        }
        let size = UVec2::new(plan.atlas, packing.used_height.next_multiple_of(8));
        if is_peeled {
            let (bindings, _) =
                gpu.submit(&mut pool, |recorder| assign_texels(recorder, &placed, size, true));
            pool.sweep();
            let scale = packing.scale as f32 / UNIT_SCALE as f32;
            return Ok(Layout { pieces, placed, size, scale, bindings, _pool: pool });
        }
        let (_, hidden) = gpu.submit(&mut pool, |recorder| assign_texels(recorder, &placed, size, false));
        pool.sweep();
        let hidden = baking.readback.buffer::<u32>(gpu, &hidden).await?;
        is_peeled = round == PEELS || !hidden.contains(&1);
        tighten(&mut flats, &charts);
        for ((index, flat), _) in (0..).zip(&mut flats).zip(hidden).filter(|(_, hidden)| *hidden != 0) {
            flat.layer = if is_peeled { PEELS + 1 + index } else { flat.layer + 1 };
        }
        round += 1;
    }
}

/// At a rate of 1, with the gaps.
pub(super) fn likely_texels(baking: &Baking, pieces: &[Piece]) -> f32 {
    pieces.iter().map(|piece| room_for(&flatten(baking.vantage, piece), 1.0)).sum()
}

/// Of the smallest atlas that is likely to do, since a viewer pays for every texel.
fn likely_side(flats: &[Flat], rate: f32) -> u32 {
    let texels: f32 = flats.iter().map(|flat| room_for(flat, rate)).sum();
    (texels.sqrt() as u32).clamp(256, 1 << 16).next_power_of_two()
}

fn room_for(Flat { points: [a, b, c], .. }: &Flat, rate: f32) -> f32 {
    // With its gutter.
    let size = (a.max(*b).max(*c) - a.min(*b).min(*c)) * rate + 2.0;
    ((b - a).perp_dot(c - a).abs() / 2.0 * rate * rate * ROOM).max(size.max_element())
}

fn plan(settings: &Effective, side: u32, rate: f32) -> Plan {
    let plan = Plan::with_side(&settings.for_key_views(rate), side, UVec2::splat(FLAT_SCREEN), 1);
    Plan { box_capacity: BOX_CAPACITY, ..plan }
}

/// Also returns each piece's chart. Nothing is placed if the packing has failed.
async fn pack(
    baking: &Baking<'_>,
    plan: &Plan,
    pieces: &[Piece],
    flats: &[Flat],
) -> Result<(Vec<PlacedPiece>, Vec<u32>, Packing)> {
    let (gpu, readback, pool) = (&baking.setup.scene.gpu, &baking.readback, &mut Pool::default());
    let (triangles, Placed { packing_out, placements_out }) = gpu.submit(pool, |recorder| {
        let visible = &as_visible(recorder, pieces, flats);
        let charts = charts::record(recorder, plan, visible);
        let boxes = Bounding::Triangles.record(recorder, plan, visible, &charts);
        let ordered = Packer::ExactFold.order(recorder, plan, &boxes);
        (
            visible.triangles.visible_triangles.clone(),
            Packer::ExactFold.pack(recorder, plan, &boxes, ordered).placed,
        )
    });
    let packing = readback.value::<Packing>(gpu, &packing_out);
    let (triangles, placements) = (
        readback.buffer::<VisibleTriangle>(gpu, &triangles),
        readback.buffer::<Placement>(gpu, &placements_out),
    );
    let (packing, triangles, placements) = (packing.await?, triangles.await?, placements.await?);
    if packing.whole_screen != 0 {
        return Ok((Vec::new(), Vec::new(), packing));
    }
    let place = |((piece, flat), triangle): ((&Piece, &Flat), VisibleTriangle)| {
        let placement = &placements[triangle.chart as usize];
        let [first_texel, second_texel, third_texel] = flat.points.map(|point| {
            // As `screen_to_atlas` in shaders/atlas/layout.wesl.
            let in_grid = point * packing.scale as f32 / UNIT_SCALE as f32;
            placement.offset.as_vec2() + if placement.turned != 0 { in_grid.perp() } else { in_grid }
        });
        let ([first_weights, second_weights, third_weights], eye) =
            (piece.weights, baking.vantage.eyes[piece.eye]);
        PlacedPiece {
            corners: piece.corners,
            draw: piece.draw,
            rect: placement.rect,
            eye,
            material: baking.setup.scene.draws.parts[piece.draw as usize].draw.material,
            first_texel,
            second_texel,
            third_texel,
            first_weights,
            second_weights,
            third_weights,
            nearness: piece
                .positions
                .map(|position| 1.0 / (1.0 + position.distance(eye) / baking.vantage.extent))
                .into(),
            padding: 0,
        }
    };
    let charts = triangles.iter().map(|triangle| triangle.chart).collect();
    Ok((pieces.iter().zip(flats).zip(triangles).map(place).collect(), charts, packing))
}

/// The flat pieces, as stage 1 would have listed them on a screen.
fn as_visible(recorder: &mut Recorder, pieces: &[Piece], flats: &[Flat]) -> Visible {
    let (mut welded, mut vertices) = (FxHashMap::default(), Vec::<Vec3>::new());
    let listed = |(piece, flat): (&Piece, &Flat)| {
        let corners = UVec3::from([0, 1, 2].map(|corner| {
            let key = (
                piece.positions[corner].to_array().map(f32::to_bits),
                flat.cell,
                flat.side,
                flat.layer,
                flat.points[corner].to_array().map(f32::to_bits),
            );
            *welded.entry(key).or_insert_with(|| {
                vertices.push(
                    ((flat.points[corner] / FLAT_SCREEN as f32 - 0.5) * Vec2::new(2.0, -2.0)).extend(0.5),
                );
                vertices.len() as u32 - 1
            })
        }));
        VisibleTriangle { corners, welded: corners, ..VisibleTriangle::default() }
    };
    let triangles = Vec::from_iter(pieces.iter().zip(flats).map(listed));
    let shape =
        GeometryShape { solid_triangles: triangles.len() as u32, blended_triangles: 0, vertex_stride: 3 };
    let screen = View { view_projection: Mat4::IDENTITY, size: UVec2::splat(FLAT_SCREEN), ..View::default() };
    let unused = recorder.buffer::<UVec4>("unused", 1);
    let bindings = geometry::Bindings {
        geometry_shape: recorder.constant("geometry shape", &shape),
        vertex_words: recorder.upload("flat vertices", &vertices),
        scene_indices: unused.clone(),
        scene_draws: recorder
            .upload("draw", &[Draw { rows: [Vec4::X, Vec4::Y, Vec4::Z], ..Draw::default() }]),
    };
    Visible {
        view: view::Bindings { view: recorder.uniform("view", &screen) },
        geometry: Geometry { bindings, shape, welded_vertices: vertices.len() as u32 },
        pixels: Pixels::new(recorder, UVec2::ONE, 1, 1),
        key_views: None,
        triangles: visible::Bindings {
            visible_count: recorder.upload("flat count", &[Count::of(shape.solid_triangles)]),
            triangle_ranks: unused.clone(),
            visible_triangles: recorder.upload("flat triangles", &triangles),
        },
        repeated: unused,
    }
}

/// Without gutters it also returns a flag for each piece that lies behind another.
fn assign_texels(
    recorder: &mut Recorder,
    placed: &[PlacedPiece],
    size: UVec2,
    with_gutters: bool,
) -> (pieces::Bindings, wgpu::Buffer) {
    let count = placed.len() as u32;
    let pieces = pieces::Bindings {
        placed_pieces: recorder.upload("placed pieces", placed),
        piece_owners: recorder.texture("pieces' texels", TextureShape::new(size, TextureFormat::R32Uint)),
    };
    let hidden_pieces = recorder.zeroed::<u32>("hidden pieces", count);
    let priorities = &recorder.texture("priorities", TextureShape::new(size, TextureFormat::Depth32Float));
    let inputs = assign_pieces::Inputs {
        pieces: &pieces,
        baked_size: &recorder.constant("baked size", &size),
        hidden_pieces: &hidden_pieces,
        with_gutters,
    };
    let highest_wins =
        Raster { depth_test: Some(CompareFunction::GreaterEqual), depth_write: true, ..Raster::default() };
    recorder.render("assign texels", Target::cleared(&pieces.piece_owners), Target::scratch(priorities));
    recorder.draw(inputs.around_piece(), Some(inputs.own_texel()), &highest_wins).draw(0..6 * count, 0..1);
    if with_gutters {
        return (pieces, hidden_pieces);
    }
    recorder.render("find hidden pieces", None, Target::scratch(priorities));
    recorder
        .draw(inputs.around_piece(), Some(inputs.flag_if_hidden()), &Raster::default())
        .draw(0..6 * count, 0..1);
    (pieces, hidden_pieces)
}
