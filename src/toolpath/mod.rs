//! Where the tool goes: half a kerf outside the material, and once along an edge that two pieces share.
//!
//! `write` turns these paths into files, and `check` measures them against the layout.

mod common;
mod offset;
#[cfg(test)]
mod tests;
mod tiers;

use rayon::prelude::*;

use crate::geometry::{Curve, Point};
use crate::model::{Job, Layout, Piece, Placement, Role, Sheet, Stroke};
use crate::{Error, Result};
pub use tiers::tiers;

/// How far, in millimetres, the chords that measure a length may stray.
const FLATNESS: f64 = 0.005;

/// The paths of a job's pieces, each in its own coordinates.
pub struct Toolpaths<'a> {
    job: &'a Job,
    pieces: Vec<Paths>,
}

struct Paths {
    offset: offset::Offset,
    /// The cuts that come before the outlines, step by step: a group's members may lie in its holes.
    inner: Vec<Vec<Stroke>>,
    outlines: Vec<Stroke>,
}

impl Paths {
    fn of(piece: &Piece, job: &Job) -> Self {
        let offset = offset::of(piece, job.draft().kerf, !cuts_closely(job));
        let cuts = offset.strokes.iter().filter(|stroke| stroke.role != Role::Mark);
        let mut inner = tiers(cuts.cloned().collect());
        let outlines =
            inner.last_mut().map(|last| last.extract_if(.., |stroke| stroke.role == Role::Outline).collect());
        Self { offset, inner, outlines: outlines.unwrap_or_default() }
    }
}

/// What the cutter has to do for a layout.
#[derive(Debug, Clone, Copy, Default)]
pub struct Work {
    /// In millimetres. Marks do not count.
    pub length: f64,
    /// The cuts that are begun.
    pub pierces: usize,
    /// The length that common lines spare.
    pub saved: f64,
}

/// Whether a job's cuts may run so close that one piece's frees another.
pub fn cuts_closely(job: &Job) -> bool {
    job.draft().kerf > 0.0 || job.draft().common_line
}

impl<'a> Toolpaths<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, pieces: job.pieces().par_iter().map(|piece| Paths::of(piece, job)).collect() }
    }

    /// All the strokes of a piece, with no gaps in their curves.
    pub fn strokes(&self, piece: usize) -> &[Stroke] {
        &self.pieces[piece].offset.strokes
    }

    /// A word on each piece that has holes or slots too narrow for the tool.
    pub fn warnings(&self) -> Vec<String> {
        const MOST_LISTED: usize = 5;
        let kerf = self.job.draft().kerf;
        let worded = |name: &str, places: &[Point], what: &str| {
            let listed = places.iter().take(MOST_LISTED).map(|at| format!("({:.2}, {:.2}) mm", at.x + 0.0, at.y + 0.0));
            let listed = listed.collect::<Vec<_>>().join(", ");
            let words = format!("`{name}`: {what}: {}, at {listed}; use a finer tool than {kerf} mm", places.len());
            (!places.is_empty()).then_some(words)
        };
        let wanted = self.job.pieces().iter().zip(&self.pieces).filter(|(piece, _)| piece.quantity > 0);
        let both = wanted.flat_map(|(piece, Paths { offset, .. })| {
            [
                worded(&piece.name, &offset.small_holes, "holes too small for the kerf, which are only marked"),
                worded(
                    &piece.name,
                    &offset.narrows,
                    "slots and corners too narrow for the kerf, which are not cut out",
                ),
            ]
        });
        both.flatten().collect()
    }

    /// Refuses a group whose members lie so close that the cut round one would bite another.
    pub fn check_groups(&self) -> Result<()> {
        let kerf = self.job.draft().kerf;
        for (piece, paths) in self.job.pieces().iter().zip(&self.pieces).filter(|(piece, _)| piece.quantity > 0) {
            if let Some(at) = paths.offset.bite {
                let problem =
                    format!("its members are less than the kerf of {kerf} mm apart at ({:.2}, {:.2}) mm", at.x, at.y);
                return Err(Error::new(problem, "draw them further apart, or do not group them")
                    .at(format!("piece `{}`", piece.name)));
            }
        }
        Ok(())
    }

    /// The copies on a sheet, by how far they reach along it. All beyond a piece is then still
    /// whole when its turn comes, so the cuts round its neighbours cannot have set it loose.
    pub fn sweep(&self, sheet: &Sheet) -> Vec<usize> {
        let mut order: Vec<usize> = (0..sheet.placements.len()).collect();
        order.sort_by_cached_key(|&copy| {
            let bounds = sheet.placements[copy].bounds(self.job);
            [bounds.x1, bounds.y0].map(|millimetres| (millimetres * 100.0).round() as i64)
        });
        order
    }

    /// The cuts that free each copy of a sheet, where they lie on it. With common lines, an edge
    /// goes with the first of its two pieces in `order`, which lists every copy.
    pub fn outlines(&self, layout: &Layout, sheet: &Sheet, order: &[usize]) -> Vec<Vec<Stroke>> {
        let outlines = sheet.placements.iter().map(|at| placed(&self.pieces[at.piece].outlines, at)).collect();
        if self.job.draft().common_line { common::shared(outlines, layout, sheet, order) } else { outlines }
    }

    /// The cuts of a copy that come before its outlines, step by step, where they lie on the sheet.
    pub fn inner_cuts(&self, at: &Placement) -> impl Iterator<Item = Vec<Stroke>> {
        self.pieces[at.piece].inner.iter().map(|step| placed(step, at))
    }
}

impl Work {
    pub fn of(layout: &Layout) -> Self {
        let job = layout.job();
        let measure = |strokes: &mut dyn Iterator<Item = &Stroke>| {
            strokes.fold((0.0, 0), |(sum, count), stroke| (sum + length(&stroke.curve), count + 1))
        };
        // Paths take several times the memory of their shapes, so they are kept only if cuts are shared.
        let of_piece = |piece: &Piece| {
            let paths = Paths::of(piece, job);
            (measure(&mut paths.inner.iter().flatten()), measure(&mut paths.outlines.iter()))
        };
        let pieces: Vec<_> = job.pieces().par_iter().map(of_piece).collect();
        let shared = job.draft().common_line.then(|| Toolpaths::new(job));
        let mut work = Self::default();
        for sheet in layout.sheets() {
            let sum = |(a, b): (f64, usize), (c, d): (f64, usize)| (a + c, b + d);
            let inner = sheet.placements.iter().map(|at| pieces[at.piece].0).fold((0.0, 0), sum);
            let apart = sheet.placements.iter().map(|at| pieces[at.piece].1).fold((0.0, 0), sum);
            let outer = match &shared {
                Some(paths) => measure(&mut paths.outlines(layout, sheet, &paths.sweep(sheet)).iter().flatten()),
                None => apart,
            };
            work.length += inner.0 + outer.0;
            work.pierces += inner.1 + outer.1;
            work.saved += (apart.0 - outer.0).max(0.0);
        }
        work
    }
}

fn placed(strokes: &[Stroke], at: &Placement) -> Vec<Stroke> {
    let moved =
        |stroke: &Stroke| Stroke::new(stroke.role, stroke.curve.transformed(at.transform()), stroke.style.clone());
    strokes.iter().map(moved).collect()
}

fn length(curve: &Curve) -> f64 {
    curve.flattened(FLATNESS).windows(2).map(|chord| chord[0].distance(chord[1])).sum()
}
