//! A caller's draws, as the geometry that the stages take. There, each instance is a draw of its own.

use std::borrow::Cow;
use std::ops::Range;

use glam::{Mat4, UVec2, UVec4, Vec4};
use wgpu::{Face, TextureFormat};

use super::{AlphaTest, Mesh};
use crate::atlas::{self, Geometry, GeometryShape, Pixels, Plan, visibility};
use crate::error::{Error, Result};
use crate::gpu::{Interface, Raster, Recorder, Target, TextureShape};
use crate::shaders::atlas::geometry::{self, HAS_HOLES};
use crate::shaders::atlas::instances::{self, INSTANCES_IN_A_ROW};
use crate::shaders::atlas::{draw_ids, view};
use crate::shaders::library::alpha_api;

/// A part of a [`Mesh`], drawn once for each transform. It corresponds to one call of wgpu's `draw_indexed`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draw<'a> {
    /// Its entries of the mesh's index buffer. Both ends are multiples of 3.
    pub indices: Range<u32>,
    /// Its vertices. Indices count from the first of them, as from wgpu's `base_vertex`.
    pub vertices: Range<u32>,
    /// For each instance, an affine matrix from the mesh's positions to the world, by columns.
    pub transforms: &'a [[[f32; 4]; 4]],
    /// Which side is not drawn. A transform that mirrors keeps the front in front. [`Draw::new`] draws both.
    pub cull_mode: Option<Face>,
    /// A test that cuts holes into it, with the bind group of that test. [`Draw::new`] is opaque.
    pub alpha_test: Option<(&'a AlphaTest, &'a wgpu::BindGroup)>,
}

const IDENTITY: &[[[f32; 4]; 4]] = &[Mat4::IDENTITY.to_cols_array_2d()];
/// As many records as one binding holds under WebGPU's default limits, rounded down.
const MOST_INSTANCES: u64 = 1 << 20;

impl<'a> Draw<'a> {
    /// Opaque and two-sided.
    pub fn new(indices: Range<u32>, vertices: Range<u32>, transforms: &'a [[[f32; 4]; 4]]) -> Self {
        Self { indices, vertices, transforms, cull_mode: None, alpha_test: None }
    }

    fn triangles(&self) -> u32 {
        self.indices.len() as u32 / 3
    }

    fn check(&self, mesh: &Mesh) -> Result<(), String> {
        let (Range { start, end }, held) = (self.indices.clone(), mesh.indices.size() / 4);
        if start > end || u64::from(end) > held || !start.is_multiple_of(3) || !end.is_multiple_of(3) {
            return Err(format!(
                "the indices {start}..{end}. Use multiples of 3, up to the buffer's {held}."
            ));
        }
        let (Range { start, end }, held) = (self.vertices.clone(), mesh.vertex_count());
        if start > end || end > held || (start == end && !self.indices.is_empty()) {
            return Err(format!(
                "the vertices {start}..{end}. Give those that its indices name, of the buffer's {held}."
            ));
        }
        let is_affine = |matrix: Mat4| matrix.is_finite() && matrix.row(3).abs_diff_eq(Vec4::W, 1e-5);
        match self.transforms.iter().position(|columns| !is_affine(Mat4::from_cols_array_2d(columns))) {
            Some(index) => Err(format!(
                "a transform, number {index}, that is not finite and affine. Give it by columns, with a last row of 0, 0, 0, 1."
            )),
            None => Ok(()),
        }
    }
}

impl<'a> Mesh<'a> {
    fn vertex_count(&self) -> u32 {
        self.positions.size().div_ceil(self.stride.into()) as u32
    }

    fn all_draws(&self) -> Cow<'a, [Draw<'a>]> {
        let whole = || Draw::new(0..3 * self.triangles, 0..self.vertex_count(), IDENTITY);
        self.draws.map_or_else(|| vec![Draw { cull_mode: self.cull_mode, ..whole() }].into(), Cow::Borrowed)
    }

    /// Adds a count up over all instances.
    fn total(&self, count: impl Fn(&Draw) -> u32) -> u64 {
        self.all_draws().iter().map(|draw| u64::from(count(draw)) * draw.transforms.len() as u64).sum()
    }

    /// `most` is the size of the largest binding.
    pub(super) fn check_draws(&self, most: u64) -> Result<()> {
        for (index, draw) in self.all_draws().iter().enumerate() {
            draw.check(self).map_err(|fault| Error::new(format!("Draw {index} has {fault}")))?;
        }
        let most_counted = (most / 4).min(1 << 30);
        for (name, count, limit) in [
            ("instances", self.total(|_| 1), MOST_INSTANCES),
            ("vertices", self.total(|draw| draw.vertices.len() as u32), most_counted),
            ("triangles", self.total(|draw| draw.triangles()), 1 << 30),
        ] {
            if count > limit {
                return Err(Error::new(format!(
                    "The draws have {count} {name} in all, and the limit is {limit}. Leave out what is not in view."
                )));
            }
        }
        Ok(())
    }

    pub(super) fn shape(&self) -> GeometryShape {
        GeometryShape {
            solid_triangles: self.total(|draw| draw.triangles()) as u32,
            blended_triangles: 0,
            vertex_stride: self.stride / 4,
        }
    }
}

/// The instances of a mesh's draws, on the GPU.
pub(super) struct Instances<'a> {
    draws: Cow<'a, [Draw<'a>]>,
    pub geometry: Geometry,
    pub table: instances::Bindings,
}

impl<'a> Instances<'a> {
    pub fn new(recorder: &mut Recorder, mesh: &Mesh<'a>) -> Self {
        let draws = mesh.all_draws();
        let (mut records, mut table) = (Vec::new(), Vec::<[UVec4; 4]>::new());
        let (mut first_triangle, mut first_welded) = (0, 0);
        for (index, draw) in (0..).zip(draws.iter()) {
            for transform in draw.transforms {
                let rows = [0, 1, 2].map(|row| Mat4::from_cols_array_2d(transform).row(row));
                records.push(atlas::Draw {
                    rows,
                    first_triangle,
                    first_index: draw.indices.start,
                    material: 0,
                    flags: if draw.alpha_test.is_some() { HAS_HOLES } else { 0 },
                    first_welded,
                    welded_vertices: draw.vertices.len() as u32,
                    first_vertex: draw.vertices.start,
                    base_vertex: draw.vertices.start,
                });
                let [x, y, z] = rows.map(|row| UVec4::from(row.to_array().map(f32::to_bits)));
                let to_indexed = (draw.indices.start / 3).wrapping_sub(first_triangle);
                table.push([x, y, z, UVec4::new(index, to_indexed, 0, 0)]);
                first_triangle += draw.triangles();
                first_welded += draw.vertices.len() as u32;
            }
        }
        // A binding cannot be empty.
        records.resize(records.len().max(1), Default::default());
        let shape = mesh.shape();
        let bindings = geometry::Bindings {
            geometry_shape: recorder.constant("geometry shape", &shape),
            vertex_words: mesh.positions.clone(),
            scene_indices: mesh.indices.clone(),
            scene_draws: recorder.upload("draws", &records),
        };
        let geometry = Geometry { bindings, shape, welded_vertices: first_welded };
        Self { draws, geometry, table: upload_table(recorder, table) }
    }

    /// Draws their visibility buffer.
    pub fn draw_ids(&self, recorder: &mut Recorder, plan: &Plan, view: &view::Bindings) -> Pixels {
        let pixels = Pixels::new(recorder, plan.size, 1, 1);
        let [ids, depth] = [&pixels.pixel_ids, &pixels.pixel_depths].map(|array| recorder.layer(array, 0));
        recorder.render("visibility", Target::cleared(&ids), Target::cleared(&depth));
        let mut first = 0;
        for draw in self.draws.iter() {
            for run in draw.transforms.chunk_by(|a, b| mirrors(a) == mirrors(b)) {
                let opposite = |face| if face == Face::Back { Face::Front } else { Face::Back };
                let cull_mode =
                    draw.cull_mode.map(|face| if mirrors(&run[0]) { opposite(face) } else { face });
                self.set_pipeline(recorder, view, draw, cull_mode);
                recorder.render_pass().draw(draw.indices.clone(), first..first + run.len() as u32);
                first += run.len() as u32;
            }
        }
        pixels
    }

    fn set_pipeline(
        &self,
        recorder: &mut Recorder,
        view: &view::Bindings,
        draw: &Draw,
        cull_mode: Option<Face>,
    ) {
        let geometry = &self.geometry.bindings;
        let Some((test, callers)) = draw.alpha_test else {
            let inputs = draw_ids::Inputs { geometry, view };
            let raster = Raster { buffers: &[], ..visibility::nearest_wins(cull_mode) };
            recorder.draw(inputs.pull_instance_vertex(), Some(inputs.write_id()), &raster);
            return;
        };
        let inputs = alpha_api::Inputs { geometry, instances: &self.table, view };
        let ours = recorder.bind_group(&Interface(test.bind_group_layout.clone()), &inputs.exported());
        let pass = recorder.render_pass();
        pass.set_pipeline(test.pipeline(cull_mode));
        pass.set_bind_group(0, &ours, &[]);
        pass.set_bind_group(1, callers, &[]);
    }
}

fn mirrors(transform: &[[f32; 4]; 4]) -> bool {
    Mat4::from_cols_array_2d(transform).as_dmat4().determinant() < 0.0
}

fn upload_table(recorder: &mut Recorder, mut instances: Vec<[UVec4; 4]>) -> instances::Bindings {
    let rows = (instances.len() as u32).div_ceil(INSTANCES_IN_A_ROW).max(1);
    instances.resize((rows * INSTANCES_IN_A_ROW) as usize, Default::default());
    let buffer = &recorder.upload("instances", &instances);
    let shape = TextureShape::new(UVec2::new(4 * INSTANCES_IN_A_ROW, rows), TextureFormat::Rgba32Uint);
    let instance_table = recorder.texture("instance table", shape);
    recorder.copy_to_texture(buffer, &instance_table);
    instances::Bindings { instance_table }
}
