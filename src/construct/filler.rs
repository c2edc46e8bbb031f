//! The paper's loop: each piece in turn goes to its best free position.

use std::rc::Rc;

use rayon::prelude::*;

use super::frame::frames;
use super::options::{Candidates, Options};
use super::plan::{Load, Plan};
use super::poses::{Angles, poses};
use super::shapes::Shapes;
use super::site::Site;
use crate::Result;
use crate::backend::{Engine, Sweep, timed};
use crate::geometry::Rect;
use crate::model::Sheet;
use crate::prepare::Problem;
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
    pub stop: &'a Stop,
    pub on_placed: &'a dyn Fn(usize),
}

/// How finely positions and angles are tried.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    pub cell: f64,
    pub angles: Angles,
}

/// Fills sheets on one grid.
pub struct Filler<'a> {
    pub brief: Brief<'a>,
    grid: Grid,
    engine: &'a mut Engine,
    frames: Vec<Rect>,
    blanks: Vec<Option<Site>>,
    shapes: Vec<Option<Rc<Shapes>>>,
    kept_bytes: usize,
    /// The stop fell due, and work was left undone.
    pub interrupted: bool,
}

/// A site that is still taking copies of the part in hand.
struct Open<'a> {
    site: &'a mut Site,
    load: &'a mut Load,
    sweep: Sweep<'a>,
    candidates: Candidates,
    copies: u32,
}

impl<'a> Filler<'a> {
    pub fn new(brief: Brief<'a>, grid: Grid, engine: &'a mut Engine) -> Self {
        let frames = frames(brief.problem, grid.cell);
        let (blanks, shapes) = (vec![None; frames.len()], vec![None; brief.problem.parts.len()]);
        Self { brief, grid, engine, frames, blanks, shapes, kept_bytes: 0, interrupted: false }
    }

    /// Fills copies of `sheets` side by side, each from all that the plan has left. Their queries
    /// go to the back end in one batch.
    pub fn fill(&mut self, sheets: &[Sheet], plan: &Plan) -> Result<Vec<Load>> {
        let mut sites = self.sites(sheets);
        let empty =
            |site: &Site| Load { sheet: Sheet { stock: site.stock, placements: Vec::new() }, copies: Vec::new() };
        let mut loads: Vec<Load> = sites.iter().map(empty).collect();
        let placed_before = plan.placed(self.brief.problem);
        for &part in self.brief.sequence.iter().filter(|&&part| plan.left[part] > 0) {
            if self.must_stop() {
                break;
            }
            self.place_copies(part, plan.left[part], &mut sites, &mut loads, placed_before)?;
        }
        Ok(loads)
    }

    fn place_copies(
        &mut self,
        part: usize,
        wanted: u32,
        sites: &mut [Site],
        loads: &mut [Load],
        placed_before: usize,
    ) -> Result<()> {
        let Brief { problem, options, on_placed, .. } = self.brief;
        let piece = problem.parts[part].piece;
        let has_room = |site: &Site| site.room_for(piece) >= problem.parts[part].area * 0.999;
        if !sites.iter().any(has_room) {
            return Ok(());
        }
        let shapes = self.shapes(part);
        let sweep_of = |site: &Site, candidates| site.query(piece, &shapes, candidates, options.metric).map(Sweep::new);
        let mut open = Vec::new();
        for (site, load) in sites.iter_mut().zip(loads).filter(|(site, _)| has_room(site)) {
            let candidates = options.candidates;
            open.push(Open { sweep: sweep_of(site, candidates)?, site, load, candidates, copies: 0 });
        }
        while !open.is_empty() && !self.must_stop() {
            let mut batch: Vec<_> = open.iter_mut().map(|one| (one.site.board(piece), &mut one.sweep)).collect();
            let spots = self.engine.best(&mut batch);
            for (mut one, spot) in std::mem::take(&mut open).into_iter().zip(spots) {
                if let Some(spot) = spot {
                    one.load.sheet.placements.push(one.site.place(piece, &shapes, &one.sweep.query, spot));
                    one.copies += 1;
                    one.load.copies.pop_if(|last| last.0 == part);
                    one.load.copies.push((part, one.copies));
                    one.candidates = options.candidates;
                    on_placed(placed_before + one.load.sheet.placements.len());
                } else if problem.usable_roll().is_some() && one.candidates != Candidates::Raster {
                    // A roll always has room further on, even if the strategy offers none of it.
                    one.candidates = Candidates::Raster;
                } else {
                    continue;
                }
                if one.copies < wanted {
                    // Only `raster` offers the same candidates after a placement as before it.
                    if options.candidates != Candidates::Raster {
                        one.sweep = sweep_of(one.site, one.candidates)?;
                    }
                    open.push(one);
                }
            }
        }
        Ok(())
    }

    fn must_stop(&mut self) -> bool {
        self.interrupted = self.interrupted || self.brief.stop.is_due();
        self.interrupted
    }

    fn sites(&mut self, sheets: &[Sheet]) -> Vec<Site> {
        let (problem, cell, fills_many) = (self.brief.problem, self.grid.cell, self.fills_many());
        let (frames, blanks) = (&self.frames, &self.blanks);
        let blank = |&Sheet { stock, .. }: &Sheet| {
            blanks[stock].clone().unwrap_or_else(|| Site::blank(problem, stock, frames[stock], cell))
        };
        let rasterise = &mut self.engine.profile.rasterise;
        let mut sites: Vec<Site> = timed(rasterise, || sheets.par_iter().map(blank).collect());
        let kept = self.blanks.iter().zip(frames).filter(|(blank, _)| blank.is_some());
        let may_keep = fills_many && kept.map(|(_, frame)| frame.height() / cell).sum::<f64>() < KEPT_BLANK_ROWS;
        for (site, sheet) in sites.iter_mut().zip(sheets) {
            if may_keep {
                self.blanks[site.stock].get_or_insert_with(|| site.clone());
            }
            timed(rasterise, || sheet.placements.iter().for_each(|placement| site.cover(&problem.grown_at(placement))));
        }
        sites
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
