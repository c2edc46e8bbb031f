//! The paper's loop: each piece in turn goes to its best free position.

use std::rc::Rc;

use rayon::prelude::*;

use super::aligned::AlignedPlaces;
use super::bin::OpenBin;
use super::frame::frames;
use super::options::{Candidates, Metric, Options};
use super::partial::{Load, PartialLayout};
use super::poses::{Angles, poses};
use super::shapes::Shapes;
use super::shortcuts::Shortcuts;
use crate::Result;
use crate::backend::{Engine, StandingQuery, timed};
use crate::geometry::Rect;
use crate::model::Sheet;
use crate::prepare::{Part, Problem};
use crate::stop::Stop;

/// Rasters are kept for later sheets up to this many bytes, and blank sheets up to so many rows.
const KEPT_RASTER_BYTES: usize = 128 << 20;
const KEPT_BLANK_ROWS: f64 = 500_000.0;

/// What every pass of one construction shares.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    /// The parts to place, in order.
    pub sequence: &'a [usize],
    /// The hands of each pair take turns. Those of a fill always do.
    pub in_pairs: bool,
    pub stop: &'a Stop,
    pub on_placed: &'a dyn Fn(usize),
}

impl Brief<'_> {
    /// The part that takes turns with this one.
    pub fn partner(&self, part: usize) -> Option<usize> {
        self.problem.mate(part).filter(|_| self.in_pairs || self.problem.parts[part].priority == Part::FILL)
    }
}

/// How finely positions and angles are tried.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PassGrid {
    pub cell: f64,
    pub angles: Angles,
}

/// Fills sheets on one grid.
pub struct Filler<'a> {
    pub brief: Brief<'a>,
    grid: PassGrid,
    engine: &'a mut Engine,
    frames: Vec<Rect>,
    blanks: Vec<Option<OpenBin>>,
    shapes: Vec<Option<Rc<Shapes>>>,
    kept_bytes: usize,
    /// No piece starts before it.
    first_column: i32,
    /// The stop fell due, and work was left undone.
    pub interrupted: bool,
}

/// Bins that are filled side by side, with what each has been given.
struct BinBatch {
    bins: Vec<OpenBin>,
    loads: Vec<Load>,
    metric: Metric,
    placed_before: usize,
}

/// A bin that is still taking copies of the parts in hand.
struct Filling<'a> {
    bin: &'a mut OpenBin,
    load: &'a mut Load,
    /// One for each of those parts.
    standing_queries: Vec<StandingQuery<'a>>,
    candidates: Candidates,
}

impl<'a> Filler<'a> {
    pub fn new(brief: Brief<'a>, grid: PassGrid, engine: &'a mut Engine) -> Self {
        let frames = frames(brief.problem, grid.cell);
        let (blanks, shapes) = (vec![None; frames.len()], vec![None; brief.problem.parts.len()]);
        Self { brief, grid, engine, frames, blanks, shapes, kept_bytes: 0, first_column: 0, interrupted: false }
    }

    /// Goes on with other parts, which must lie beyond the x `from` if there is one.
    pub fn turn_to(&mut self, sequence: &'a [usize], from: Option<f64>) {
        self.brief.sequence.iter().for_each(|&part| self.shapes[part] = None);
        self.first_column = from.map_or(0, |x| ((x - self.frames[0].x0) / self.grid.cell).ceil() as i32);
        (self.brief.sequence, self.kept_bytes) = (sequence, 0);
    }

    /// Fills copies of `sheets` side by side, each from all that the partial layout has left. Their queries
    /// go to the back end in one batch.
    pub fn fill(&mut self, sheets: &[Sheet], partial: &PartialLayout) -> Result<Vec<Load>> {
        let Brief { problem, options, .. } = self.brief;
        if options.metric != Metric::Auto || problem.usable_roll().is_some() {
            return self.fill_by(options.metric, sheets, partial);
        }
        // The proximal metric gets most onto a sheet, but gravity leaves a last sheet's end clear.
        let wanted = self.area_left(partial);
        if sheets.iter().all(|sheet| self.frames[sheet.stock].area() < wanted) {
            return self.fill_by(Metric::Proximal, sheets, partial);
        }
        let mut loads = self.fill_by(Metric::Gravity, sheets, partial)?;
        if !self.interrupted && !loads.iter().all(|load| load.covers(wanted, problem)) {
            for (load, other) in loads.iter_mut().zip(self.fill_by(Metric::Proximal, sheets, partial)?) {
                if !load.covers(other.area(problem), problem) {
                    *load = other;
                }
            }
        }
        Ok(loads)
    }

    /// The area of the copies that the brief still has to place.
    pub fn area_left(&self, partial: &PartialLayout) -> f64 {
        let parts = &self.brief.problem.parts;
        self.brief.sequence.iter().map(|&part| parts[part].area * f64::from(partial.left[part])).sum()
    }

    fn fill_by(&mut self, metric: Metric, sheets: &[Sheet], partial: &PartialLayout) -> Result<Vec<Load>> {
        let Brief { problem, sequence, .. } = self.brief;
        let loads = sheets.iter().map(|sheet| Load::empty(sheet.stock)).collect();
        let mut batch = BinBatch { bins: self.bins(sheets), loads, metric, placed_before: partial.placed(problem) };
        let mut shortcuts = Shortcuts::new(problem, sequence.len(), sheets.iter().map(|sheet| sheet.stock));
        let brief = self.brief;
        for parts in sequence.chunk_by(|&part, &next| brief.partner(part) == Some(next)) {
            let (area, left) = (problem.parts[parts[0]].area, parts.iter().map(|&part| partial.left[part]));
            if left.clone().any(|left| left > 0) && !shortcuts.skips(area) && !self.must_stop() {
                let is_aligned = problem.job.pieces()[problem.parts[parts[0]].piece].tailoring.is_aligned();
                let place = if is_aligned { Self::place_aligned } else { Self::place_copies };
                let column =
                    place(self, parts, left.collect(), shortcuts.first_column().max(self.first_column), &mut batch)?;
                shortcuts.note(area, column);
            }
        }
        Ok(batch.loads)
    }

    /// Places copies of one part, or of both hands of a pair, on each bin until none is `left` or
    /// one finds no room. The hand with more left goes next. Returns the column of the first copy.
    fn place_copies(
        &mut self,
        parts: &[usize],
        mut left: Vec<u32>,
        first_column: i32,
        batch: &mut BinBatch,
    ) -> Result<Option<i32>> {
        let Brief { problem, options, on_placed, .. } = self.brief;
        let (&Part { piece, area, .. }, metric) = (&problem.parts[parts[0]], batch.metric);
        let has_room = |bin: &OpenBin| bin.room_for(piece) >= area * 0.999;
        if !batch.bins.iter().any(has_room) {
            return Ok(None);
        }
        let shapes: Vec<Rc<Shapes>> = parts.iter().map(|&part| self.shapes(part)).collect();
        let queries_of = |bin: &OpenBin, candidates| {
            let queries = shapes.iter().map(|shapes| bin.query(piece, shapes, candidates, first_column, metric));
            queries.map(|query| query.map(StandingQuery::new)).collect::<Result<Vec<_>>>()
        };
        let mut open = Vec::new();
        for (bin, load) in batch.bins.iter_mut().zip(&mut batch.loads).filter(|(bin, _)| has_room(bin)) {
            open.push(Filling {
                standing_queries: queries_of(bin, options.candidates)?,
                bin,
                load,
                candidates: options.candidates,
            });
        }
        let mut column = None;
        while let Some(hand) = (0..parts.len()).rev().max_by_key(|&hand| left[hand]).filter(|&hand| left[hand] > 0)
            && !open.is_empty()
            && !self.must_stop()
        {
            let mut queries: Vec<_> =
                open.iter_mut().map(|one| (one.bin.board(piece), &mut one.standing_queries[hand])).collect();
            let positions = self.engine.best(&mut queries);
            left[hand] -= u32::from(positions.iter().any(Option::is_some));
            for (mut one, position) in std::mem::take(&mut open).into_iter().zip(positions) {
                if let Some(position) = position {
                    column.get_or_insert(position.x);
                    one.load.push(
                        parts[hand],
                        one.bin.place(piece, &shapes[hand], &one.standing_queries[hand].query, position),
                    );
                    on_placed(batch.placed_before + one.load.sheet.placements.len());
                    if left.iter().all(|&left| left == 0) {
                        continue;
                    }
                    one.candidates = options.candidates;
                } else if problem.usable_roll().is_some() && one.candidates != Candidates::Raster {
                    // A roll always has room further on, even if the strategy offers none of it.
                    one.candidates = Candidates::Raster;
                } else {
                    continue;
                }
                // Only `raster` offers the same candidates after a placement as before it.
                if options.candidates != Candidates::Raster {
                    one.standing_queries = queries_of(one.bin, one.candidates)?;
                }
                open.push(one);
            }
        }
        Ok(column)
    }

    /// Like [`Self::place_copies`], for a piece on a fold or a repeat. Only a roll has those, so the batch has one bin.
    fn place_aligned(
        &mut self,
        parts: &[usize],
        left: Vec<u32>,
        first_column: i32,
        batch: &mut BinBatch,
    ) -> Result<Option<i32>> {
        let (Brief { problem, on_placed, .. }, mut column) = (self.brief, None);
        let (bin, load) = (&mut batch.bins[0], &mut batch.loads[0]);
        for (&part, left) in parts.iter().zip(left) {
            let (piece, shapes) = (problem.parts[part].piece, self.shapes(part));
            let mut places = AlignedPlaces::new(problem, piece, &shapes, self.frames[0], self.grid.cell, first_column);
            for _ in (0..left).take_while(|_| !self.must_stop()) {
                let Some((placement, x)) = bin.place_aligned(&mut places, batch.metric)? else { break };
                column.get_or_insert(x);
                load.push(part, placement);
                on_placed(batch.placed_before + load.sheet.placements.len());
            }
        }
        Ok(column)
    }

    fn must_stop(&mut self) -> bool {
        self.interrupted = self.interrupted || self.brief.stop.is_due();
        self.interrupted
    }

    fn bins(&mut self, sheets: &[Sheet]) -> Vec<OpenBin> {
        let (problem, cell, fills_many) = (self.brief.problem, self.grid.cell, self.fills_many());
        let (frames, blanks) = (&self.frames, &self.blanks);
        let blank = |&Sheet { stock, .. }: &Sheet| {
            blanks[stock].clone().unwrap_or_else(|| OpenBin::blank(problem, stock, frames[stock], cell))
        };
        let rasterise = &mut self.engine.profile.rasterise;
        let mut bins: Vec<OpenBin> = timed(rasterise, || sheets.par_iter().map(blank).collect());
        let kept = self.blanks.iter().zip(frames).filter(|(blank, _)| blank.is_some());
        let may_keep = fills_many && kept.map(|(_, frame)| frame.height() / cell).sum::<f64>() < KEPT_BLANK_ROWS;
        for (bin, sheet) in bins.iter_mut().zip(sheets) {
            if may_keep {
                self.blanks[bin.stock].get_or_insert_with(|| bin.clone());
            }
            timed(rasterise, || sheet.placements.iter().for_each(|placement| bin.cover(&problem.grown_at(placement))));
        }
        bins
    }

    fn shapes(&mut self, part: usize) -> Rc<Shapes> {
        if let Some(kept) = &self.shapes[part] {
            return Rc::clone(kept);
        }
        let problem = self.brief.problem;
        let shapes = Rc::new(timed(&mut self.engine.profile.rasterise, || {
            let poses = poses(problem, &problem.parts[part], self.grid.angles, &self.frames);
            Shapes::new(&problem.grown[problem.parts[part].piece], poses, self.grid.cell)
        }));
        if self.fills_many() && self.kept_bytes + shapes.bytes() <= KEPT_RASTER_BYTES {
            self.kept_bytes += shapes.bytes();
            self.shapes[part] = Some(Rc::clone(&shapes));
        }
        shapes
    }

    /// Whether more than one sheet may be filled, so that rasters are worth keeping.
    fn fills_many(&self) -> bool {
        self.frames.len() > 1 || self.brief.problem.stock_count(0) != Some(1)
    }
}
