//! Stages 2 to 5 of a bake. Each piece is projected from its eye, and the paper's stages then join the flat pieces into
//! charts, bound them and pack them. A viewer has no depth test in its texture, so a piece that lies behind another of its
//! chart is peeled off into a further chart, and the stages run again.

use std::f32::consts::FRAC_PI_2;

use glam::{IVec2, Mat3, Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;
use wgpu::{CompareFunction, TextureFormat};

use super::baking::Baking;
use super::pieces::{Piece, too_many_triangles};
use super::records::PlacedPiece;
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

/// In radians and in pixels: the most that a cell spans. Cells cut the charts as in `tight`, so that their boxes hug them.
const CELL_ANGLE: f32 = 0.2;
const CELL_PIXELS: f32 = 96.0;
/// The side of the screen that the stages take the flat pieces to lie on. Each cell is moved to its middle.
const FLAT_SCREEN: u32 = 2048;
/// After so many rounds of peeling, a piece that is still hidden gets a chart of its own.
const PEELS: u32 = 3;
/// A texture is made this many times as large as its pieces, since boxes hold gaps.
const ROOM: f32 = 4.0;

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

/// A piece as its eye sees it, in pixels.
struct Flat {
    points: [Vec2; 3],
    /// Pieces join only if they have the same eye, face, cell and layer.
    cell: (usize, usize, IVec2),
    layer: u32,
}

/// The side of a cell, in radians.
pub(super) fn cell_angle(baking: &Baking) -> f32 {
    CELL_ANGLE.min(CELL_PIXELS * baking.pixel_angle())
}

/// At `rate` texels a pixel, or as near to that as the atlas allows.
pub(super) async fn lay_out(baking: &Baking<'_>, pieces: Vec<Piece>, rate: f32) -> Result<Layout> {
    let gpu = &baking.setup.scene.gpu;
    if size_of::<PlacedPiece>() as u64 * pieces.len() as u64 > gpu.max_binding_size() {
        return Err(too_many_triangles());
    }
    let mut flats = Vec::from_iter(pieces.iter().map(|piece| flatten(baking, piece)));
    let plan = &plan(baking.setup.settings, &flats, rate);
    let (mut pool, mut round) = (Pool::default(), 0);
    loop {
        baking.report("Packing the charts", round as f32 / (PEELS + 2) as f32)?;
        let (placed, packing) = pack(baking, plan, &pieces, &flats).await?;
        let size = UVec2::new(plan.atlas, packing.used_height.next_multiple_of(8));
        let (bindings, hidden) = gpu.submit(&mut pool, |recorder| assign_texels(recorder, &placed, size));
        pool.sweep();
        let hidden = baking.readback.buffer::<u32>(gpu, &hidden).await?;
        if round > PEELS || !hidden.contains(&1) {
            let scale = packing.scale as f32 / UNIT_SCALE as f32;
            return Ok(Layout { pieces, placed, size, scale, bindings, _pool: pool });
        }
        for ((index, flat), _) in (0..).zip(&mut flats).zip(hidden).filter(|(_, hidden)| *hidden != 0) {
            flat.layer = if round < PEELS { flat.layer + 1 } else { PEELS + 1 + index };
        }
        round += 1;
    }
}

fn flatten(baking: &Baking, piece: &Piece) -> Flat {
    let (faces, pixel_angle) = (&baking.headbox.faces, baking.pixel_angle());
    let to_camera = Mat3::from_cols_array_2d(&baking.setup.camera.axes().map(Into::into)).transpose();
    let direction = |position: Vec3| (to_camera * (position - baking.eyes[piece.eye])).normalize_or(Vec3::Z);
    let center = direction(piece.center());
    let ahead = |index: &usize| faces[*index].forward.dot(center);
    let index = (0..faces.len()).max_by(|a, b| ahead(a).total_cmp(&ahead(b))).expect("there is a face");
    let face = &faces[index];
    let project = |direction: Vec3| {
        let (across, depth) = (
            Vec2::new(direction.dot(face.up.cross(face.forward)), -direction.dot(face.up)),
            direction.dot(face.forward),
        );
        let angles = across.map(|own| own.atan2(depth));
        // One face has the frame's own pixels. Where the view turns far, each degree gets the same texels instead.
        let widest = face.high.map(f32::atan).max_element().midpoint(FRAC_PI_2);
        if faces.len() == 1 { angles.map(|angle| angle.clamp(-widest, widest).tan()) } else { angles }
    };
    let cell = (project(center) / cell_angle(baking)).floor();
    let on_screen = |position: Vec3| {
        let point = (project(direction(position)) - cell * cell_angle(baking)) / pixel_angle
            + FLAT_SCREEN as f32 / 2.0;
        point.clamp(Vec2::ONE, Vec2::splat(FLAT_SCREEN as f32 - 1.0))
    };
    Flat { points: piece.positions.map(on_screen), cell: (piece.eye, index, cell.as_ivec2()), layer: 0 }
}

/// With the smallest atlas that is likely to do, since a viewer pays for every texel.
fn plan(settings: &Effective, flats: &[Flat], rate: f32) -> Plan {
    let room = |Flat { points: [a, b, c], .. }: &Flat| {
        // With its gutter.
        let size = (a.max(*b).max(*c) - a.min(*b).min(*c)) * rate + 2.0;
        ((b - a).perp_dot(c - a).abs() / 2.0 * rate * rate * ROOM).max(size.max_element())
    };
    let side =
        (flats.iter().map(room).sum::<f32>().sqrt() as u32).next_power_of_two().max(256).min(settings.atlas);
    let plan = Plan::with_side(&settings.for_key_views(rate), side, UVec2::splat(FLAT_SCREEN), 1);
    Plan { box_capacity: BOX_CAPACITY, ..plan }
}

async fn pack(
    baking: &Baking<'_>,
    plan: &Plan,
    pieces: &[Piece],
    flats: &[Flat],
) -> Result<(Vec<PlacedPiece>, Packing)> {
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
    match packing.whole_screen {
        0 => {}
        TOO_MANY_BOXES => return Err(too_many_triangles()),
        _ => {
            let side = plan.atlas;
            return Err(Error::new(format!(
                "What can be seen from this box does not fit an atlas of {side} at any scale. Use a larger atlas, or a smaller headbox_turn."
            )));
        }
    }
    let place = |((piece, flat), triangle): ((&Piece, &Flat), VisibleTriangle)| {
        let placement = &placements[triangle.chart as usize];
        let [first_texel, second_texel, third_texel] = flat.points.map(|point| {
            // As `screen_to_atlas` in shaders/atlas/layout.wesl.
            let in_grid = point * packing.scale as f32 / UNIT_SCALE as f32;
            placement.offset.as_vec2() + if placement.turned != 0 { in_grid.perp() } else { in_grid }
        });
        let ([first_weights, second_weights, third_weights], eye) = (piece.weights, baking.eyes[piece.eye]);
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
                .map(|position| 1.0 / (1.0 + position.distance(eye) / baking.headbox.side))
                .into(),
            padding: 0,
        }
    };
    Ok((pieces.iter().zip(flats).zip(triangles).map(place).collect(), packing))
}

/// The flat pieces, as stage 1 would have listed them on a screen.
fn as_visible(recorder: &mut Recorder, pieces: &[Piece], flats: &[Flat]) -> Visible {
    let (mut welded, mut vertices) = (FxHashMap::default(), Vec::<Vec3>::new());
    let listed = |(piece, flat): (&Piece, &Flat)| {
        let corners = UVec3::from([0, 1, 2].map(|corner| {
            let key = (piece.positions[corner].to_array().map(f32::to_bits), flat.cell, flat.layer);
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

/// Also returns a flag for each piece that lies behind another.
fn assign_texels(
    recorder: &mut Recorder,
    placed: &[PlacedPiece],
    size: UVec2,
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
    };
    let highest_wins =
        Raster { depth_test: Some(CompareFunction::GreaterEqual), depth_write: true, ..Raster::default() };
    recorder.render("assign texels", Target::cleared(&pieces.piece_owners), Target::scratch(priorities));
    recorder.draw(inputs.around_piece(), Some(inputs.own_texel()), &highest_wins).draw(0..6 * count, 0..1);
    recorder.render("find hidden pieces", None, Target::scratch(priorities));
    recorder
        .draw(inputs.around_piece(), Some(inputs.flag_if_hidden()), &Raster::default())
        .draw(0..6 * count, 0..1);
    (pieces, hidden_pieces)
}
