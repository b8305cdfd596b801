//! The scene as a list of draws, one for each primitive of each instance. Their order numbers the
//! triangles: opaque, then MASK, then BLEND, each by material.

use std::ops::Range;

use glam::{Affine3A, Mat4, Vec4};
use wgpu::{VertexBufferLayout, VertexStepMode, vertex_attr_array};

use super::{BLEND_LAYERS, Stage};
use crate::camera::outside_frustum;
use crate::gpu::{Raster, Recorder, Shader, shared_struct};
use crate::scene::{Alpha, Mesh, Primitive, Scene, Vertex};

shared_struct! {
    struct Draw {
        rows: [Vec4; 3],
        first_triangle: u32,
        first_index: u32,
        material: u32,
        flags: u32,
        /// Joints are the vertices at which triangles join into charts, numbered across the scene.
        first_joint: u32,
        joints: u32,
        first_vertex: u32,
        padding: u32,
    }
}

const MIRRORED: u32 = 1;
const HAS_HOLES: u32 = 2;

pub(crate) struct Draws {
    pub parts: Vec<Part>,
    pub solid_triangles: u32,
    pub blended_triangles: u32,
    pub joints: u64,
}

pub(crate) struct Part {
    pub instance: usize,
    pub primitive: Primitive,
    /// Without its transform.
    pub draw: Draw,
}

/// Consecutive draws of one primitive, which make one instanced call.
pub(crate) struct Batch {
    pub material: usize,
    mirrored: bool,
    indices: Range<u32>,
    draws: Range<u32>,
}

/// How the vertex stage gets its vertices.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pulling {
    /// As attributes, through the vertex cache.
    Indexed,
    /// From storage, so that `vertex_index / 3` is the triangle.
    Pulled,
}

impl Draws {
    pub fn new(scene: &Scene) -> Self {
        let spans: Vec<_> = scene.meshes.iter().map(|mesh| vertex_span(scene, mesh)).collect();
        let mut parts = Vec::new();
        let mut joint_count = 0;
        for (index, instance) in scene.instances.iter().enumerate() {
            let (mesh, span) = (&scene.meshes[instance.mesh], &spans[instance.mesh]);
            let joints = (span.len() as u32).max(mesh.welded_vertices);
            let mut copies = 1;
            for primitive in mesh.primitives.iter().filter(|primitive| !primitive.indices.is_empty()) {
                let alpha = scene.materials[primitive.material].alpha;
                // What blends joins only what blends, in the same layer.
                let skipped = if alpha == Alpha::Blend { joints } else { 0 };
                copies = copies.max(if alpha == Alpha::Blend { 1 + BLEND_LAYERS } else { 1 });
                let draw = Draw {
                    first_index: primitive.indices.start,
                    material: primitive.material as u32,
                    flags: if alpha == Alpha::Opaque { 0 } else { HAS_HOLES },
                    first_joint: (joint_count + u64::from(skipped)) as u32,
                    joints,
                    first_vertex: span.start,
                    ..Draw::default()
                };
                parts.push(Part { instance: index, primitive: primitive.clone(), draw });
            }
            joint_count += u64::from(joints) * u64::from(copies);
        }

        let blends = |part: &Part| scene.materials[part.primitive.material].alpha == Alpha::Blend;
        parts.sort_by_key(|part| (blends(part), part.draw.flags, part.draw.material, part.draw.first_index));
        let (mut solid_triangles, mut blended_triangles) = (0, 0);
        for part in &mut parts {
            part.draw.first_triangle = solid_triangles + blended_triangles;
            let total = if blends(part) { &mut blended_triangles } else { &mut solid_triangles };
            *total += part.primitive.indices.len() as u32 / 3;
        }
        Self { parts, solid_triangles, blended_triangles, joints: joint_count }
    }

    pub fn binding_size(&self) -> u64 {
        (self.joints * 4).max((self.parts.len() * size_of::<Draw>()) as u64)
    }

    /// One more than the largest triangle ID, the copies for BLEND layers included.
    pub fn id_count(&self) -> u32 {
        self.solid_triangles + BLEND_LAYERS * self.blended_triangles + 1
    }

    pub fn upload(&self, recorder: &mut Recorder, transforms: &[Affine3A]) {
        let posed = |part: &Part| {
            let transform = &transforms[part.instance];
            let matrix = Mat4::from(*transform);
            let flags = part.draw.flags | if is_mirrored(transform) { MIRRORED } else { 0 };
            Draw { rows: [0, 1, 2].map(|row| matrix.row(row)), flags, ..part.draw }
        };
        recorder.upload("scene_draws", &self.parts.iter().map(posed).collect::<Vec<_>>());
    }

    /// The draws that may show in `view_projection`.
    pub fn batches(&self, transforms: &[Affine3A], view_projection: &Mat4) -> Vec<Batch> {
        let mut batches = Vec::<Batch>::new();
        for (index, Part { instance, primitive, .. }) in (0..).zip(&self.parts) {
            let transform = &transforms[*instance];
            if primitive
                .bounds
                .is_some_and(|bounds| outside_frustum(view_projection, &bounds.transformed(transform)))
            {
                continue;
            }
            let (material, mirrored) = (primitive.material, is_mirrored(transform));
            match batches.last_mut() {
                Some(last)
                    if (last.draws.end, &last.indices, last.material, last.mirrored)
                        == (index, &primitive.indices, material, mirrored) =>
                {
                    last.draws.end += 1;
                }
                _ => batches.push(Batch {
                    material,
                    mirrored,
                    indices: primitive.indices.clone(),
                    draws: index..index + 1,
                }),
            }
        }
        batches
    }
}

fn is_mirrored(transform: &Affine3A) -> bool {
    transform.matrix3.as_dmat3().determinant() < 0.0
}

fn vertex_span(scene: &Scene, mesh: &Mesh) -> Range<u32> {
    let indices = || {
        let ranges = mesh.primitives.iter().map(|primitive| primitive.indices.clone());
        ranges.flat_map(|range| &scene.indices[range.start as usize..range.end as usize])
    };
    indices().min().map_or(0, |first| *first)..indices().max().map_or(0, |last| last + 1)
}

const DRAW_BUFFER: VertexBufferLayout = VertexBufferLayout {
    array_stride: size_of::<Draw>() as u64,
    step_mode: VertexStepMode::Instance,
    attributes: &vertex_attr_array![8 => Float32x4, 9 => Float32x4, 10 => Float32x4, 11 => Uint32x4],
};

const VERTEX_BUFFER: VertexBufferLayout = VertexBufferLayout {
    array_stride: size_of::<Vertex>() as u64,
    step_mode: VertexStepMode::Vertex,
    attributes: &vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Uint32x4],
};

const INDEX_BUFFER: VertexBufferLayout = VertexBufferLayout {
    array_stride: 4,
    step_mode: VertexStepMode::Vertex,
    attributes: &vertex_attr_array![0 => Uint32],
};

impl Stage {
    /// Draws the batches for whose material `style` gives a shader and a state. It fills in the state's
    /// buffers and winding, and turns culling off for double-sided materials.
    pub fn draw(
        &self,
        recorder: &mut Recorder,
        batches: &[Batch],
        pulling: Pulling,
        style: impl Fn(Alpha) -> Option<(Shader, Raster)>,
    ) {
        let [vertices, indices, draws] =
            ["scene_vertices", "scene_indices", "scene_draws"].map(|name| recorder.resources.buffer(name));
        for run in batches.chunk_by(|a, b| (a.material, a.mirrored) == (b.material, b.mirrored)) {
            let material = &self.scene.materials[run[0].material];
            let Some((shader, mut raster)) = style(material.alpha) else { continue };
            raster.primitive.cull_mode = raster.primitive.cull_mode.filter(|_| !material.double_sided);
            raster.primitive.front_face =
                if run[0].mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw };
            raster.buffers = match pulling {
                Pulling::Indexed => &[Some(VERTEX_BUFFER), Some(DRAW_BUFFER)],
                Pulling::Pulled => &[Some(INDEX_BUFFER), Some(DRAW_BUFFER)],
            };
            let shader = self.materials.bind(recorder, run[0].material, shader);
            let pass = recorder.draw(&shader, &raster);
            pass.set_vertex_buffer(1, draws.slice(..));
            if pulling == Pulling::Pulled {
                pass.set_vertex_buffer(0, indices.slice(..));
                run.iter().for_each(|batch| pass.draw(batch.indices.clone(), batch.draws.clone()));
            } else {
                pass.set_vertex_buffer(0, vertices.slice(..));
                pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                run.iter().for_each(|batch| pass.draw_indexed(batch.indices.clone(), 0, batch.draws.clone()));
            }
        }
    }
}
