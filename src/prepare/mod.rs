//! A job with its rules turned into plain geometry, for construction and search alike.
//!
//! Pieces are grown by half the spacing and the material is trimmed to match. After that one rule
//! is left: grown pieces stay inside the usable region and do not overlap. They may touch.

mod alignment;
mod anchors;
mod cluster;
mod excerpt;
mod part;
mod slopes;
mod snug;
mod spacing;
mod usable;

pub use alignment::{Alignment, Track, alignment};
pub use anchors::anchored;
pub use cluster::Clusters;
pub use excerpt::Excerpt;
pub use part::Part;
pub use slopes::{is_askew, slopes};
pub use snug::{Fitter, Wish};

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use crate::geometry::{Polygon, Region};
use crate::model::{Job, Material, Piece, Placement};

/// Outlines with more vertices than this are simplified, outwards, before nesting.
const MANY_VERTICES: usize = 2_000;

/// How far a simplified outline may stray, as a share of the square root of its area.
const SIMPLIFY_TOLERANCE: f64 = 2e-4;

/// By stock and least quality.
type UsableRegions = HashMap<(usize, Option<u32>), Region>;

pub struct Problem {
    /// It has the given job's rules, but its own spacing is the one that most pieces keep.
    pub job: Job,
    /// What is left to place, locked copies aside.
    pub parts: Vec<Part>,
    /// For each piece of the job: its shape grown by half the spacing, in its own coordinates,
    /// with its holes filled if nothing may lie in them.
    pub grown: Vec<Polygon>,
    /// The directions of the stock's long edges that lie along neither axis, in degrees.
    askew: Vec<f64>,
    /// Those of hides are slow to make, and often asked for.
    usable: Arc<Mutex<UsableRegions>>,
}

impl Problem {
    pub fn new(job: &Job) -> Self {
        Self::knowing(&spacing::based_on(job, spacing::usual(job)), slopes::askew_in(job.material()), Arc::default())
    }

    /// The problem of a job with other pieces, but this one's stock, spacing and margin.
    pub fn with_pieces_of(&self, job: &Job) -> Self {
        Self::knowing(&spacing::based_on(job, self.job.spacing()), self.askew.clone(), Arc::clone(&self.usable))
    }

    fn knowing(job: &Job, askew: Vec<f64>, usable: Arc<Mutex<UsableRegions>>) -> Self {
        let grown = job.pieces().par_iter().map(|piece| grow(piece, job)).collect();
        let mut problem = Self { job: job.clone(), parts: Vec::new(), grown, askew, usable };
        problem.parts = part::parts_of(&problem);
        problem
    }

    /// How many copies are left to place.
    pub fn copies(&self) -> usize {
        self.parts.iter().map(|part| part.quantity as usize).sum()
    }

    /// How many of a stock may be used, locked sheets included; `None` for no limit.
    /// A fill job with no count stated fills one sheet.
    pub fn stock_count(&self, stock: usize) -> Option<u32> {
        match self.job.material() {
            Material::Roll { .. } => Some(1),
            Material::Stock(all) => all[stock].count.or(self.job.draft().fill.then_some(1)),
        }
    }

    /// The grown shape where a placement puts it.
    pub fn grown_at(&self, placement: &Placement) -> Polygon {
        self.grown[placement.piece].transformed(placement.transform())
    }
}

fn grow(piece: &Piece, job: &Job) -> Polygon {
    let mut shape = if job.draft().use_holes { piece.shape.clone() } else { piece.shape.without_holes() };
    let mut distance = spacing::growth(job.spacing_of(piece), job.spacing());
    if shape.vertex_count() > MANY_VERTICES && shape.outline().points().len() > MANY_VERTICES / 2 {
        let tolerance = SIMPLIFY_TOLERANCE * shape.area().sqrt();
        let holes = shape.holes().iter().map(|hole| hole.simplified(tolerance));
        shape = Polygon::new(shape.outline().simplified(tolerance), holes);
        distance += tolerance;
    }
    let grown = Region::from(shape).offset(distance);
    let grown = match grown.polygons() {
        [whole] => whole.clone(),
        // Only a shape that crosses itself falls apart; its hull is safe.
        _ => {
            let hull = Region::from(Polygon::new(piece.shape.outline().convex_hull(), [])).offset(distance);
            hull.largest().unwrap_or(&piece.shape).clone()
        }
    };
    // Nothing lies beyond a fold, so a half needs no gap there.
    let cut_back = |edge: f64| grown.beside(edge, piece.shape.bounds().center().y > edge);
    piece.tailoring.fold_edge.and_then(cut_back).unwrap_or(grown)
}
