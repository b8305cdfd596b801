//! Cuts a whole scene into charts, a short step at a time.

use std::ops::Range;

use glam::{Vec2, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::piece::Piece;
use super::{Cut, conformal, meshlets, patches, unwrap};
use crate::error::{Error, Result};
use crate::scene::Scene;

/// The most triangles that a step welds or splits. Longer primitives are taken in the file's order.
const WINDOW: u32 = 1 << 16;

/// Each primitive is cut once, for all its instances, and is known by its first index.
pub(super) struct Cutting {
    cut: Cut,
    windows: Vec<(u32, Range<u32>)>,
    pieces: Vec<(u32, Piece)>,
    done: usize,
    /// For each triangle, its chart within its primitive.
    pub charts: Vec<u32>,
    /// For each triangle of a flat chart, its corners in the chart's unit square.
    pub points: Vec<[Vec2; 3]>,
    /// The same as its chart's `gauges` have them, for flat meshlets.
    pub gauges: Vec<[Vec2; 3]>,
    pub folds: Folds,
    /// For each primitive, the sides of its charts.
    pub sides: FxHashMap<u32, Vec<[Vec3; 2]>>,
}

/// How many triangles lie turned over in their charts, and how many charts have any. Each with the count of all.
#[derive(Clone, Copy, Default)]
pub(super) struct Folds {
    triangles: [usize; 2],
    charts: [usize; 2],
}

impl Folds {
    fn count(&mut self, folded: usize, members: usize) {
        self.triangles = [self.triangles[0] + folded, self.triangles[1] + members];
        self.charts = [self.charts[0] + usize::from(folded > 0), self.charts[1] + 1];
    }

    /// Of the triangles, and of the charts.
    pub fn shares(self) -> [f64; 2] {
        [self.triangles, self.charts].map(|[folded, all]| folded as f64 / all.max(1) as f64)
    }
}

impl Cutting {
    pub fn new(scene: &Scene, cut: Cut) -> Self {
        let mut seen = FxHashSet::default();
        let primitives = scene.meshes.iter().flat_map(|mesh| &mesh.primitives);
        let windows = primitives.filter(|primitive| seen.insert(&primitive.indices)).flat_map(|primitive| {
            let Range { start, end } = primitive.indices;
            let firsts = (start / 3..end / 3).step_by(WINDOW as usize);
            firsts.map(move |first| (start, first..(first + WINDOW).min(end / 3)))
        });
        let triangles = scene.indices.len() / 3;
        Self {
            cut,
            windows: windows.collect(),
            pieces: Vec::new(),
            done: 0,
            charts: vec![0; triangles],
            points: vec![Default::default(); if cut.is_flat() { triangles } else { 0 }],
            gauges: vec![Default::default(); if cut == Cut::FlatMeshlets { triangles } else { 0 }],
            folds: Folds::default(),
            sides: FxHashMap::default(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.pieces.is_empty() && self.windows.is_empty()
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        self.done as f32 / self.charts.len().max(1) as f32
    }

    pub fn step(&mut self, scene: &Scene) -> Result<()> {
        let limit = if self.cut == Cut::Unwrapped { 512 } else { 4096 };
        match self.pieces.pop() {
            Some((primitive, piece)) if piece.len() <= limit => self.cut(primitive, piece)?,
            Some((primitive, piece)) => {
                self.pieces.extend(piece.split(limit).into_iter().map(|part| (primitive, part)));
            }
            None => {
                let window = self.windows.pop();
                self.pieces
                    .extend(window.map(|(primitive, triangles)| (primitive, Piece::new(scene, triangles))));
            }
        }
        Ok(())
    }

    fn cut(&mut self, primitive: u32, mut piece: Piece) -> Result<()> {
        let unit = piece.normalize();
        let charts = match self.cut {
            Cut::Meshlets => meshlets::cut(&piece).map_err(refused)?,
            Cut::FlatMeshlets => {
                let meshlets = meshlets::cut(&piece).map_err(refused)?;
                meshlets.into_iter().map(|meshlet| conformal::flatten(&piece, meshlet)).collect()
            }
            Cut::Patches => patches::cut(&piece),
            Cut::Unwrapped => unwrap::cut(&piece).map_err(refused)?,
        };
        let sides = self.sides.entry(primitive).or_default();
        for chart in charts {
            let folded = chart.members.iter().filter(|(_, points)| conformal::is_folded(*points)).count();
            self.folds.count(folded, chart.members.len());
            for ((member, _), gauge) in chart.members.iter().zip(chart.gauges) {
                self.gauges[piece.triangles[*member] as usize] = gauge;
            }
            for (member, points) in chart.members {
                let triangle = piece.triangles[member] as usize;
                self.charts[triangle] = sides.len() as u32;
                if self.cut.is_flat() {
                    self.points[triangle] = points;
                }
            }
            sides.push(chart.sides.map(|side| side * unit));
        }
        self.done += piece.len();
        Ok(())
    }
}

fn refused(cause: impl std::fmt::Display) -> Error {
    Error::in_settings(
        &["method"],
        format!("This method cannot cut the scene into charts ({cause}). Choose another method."),
    )
}
