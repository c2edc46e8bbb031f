//! One construction: a pass on the chosen grid, and more where that falls short.

use std::cell::Cell;
use std::cmp::Reverse;

use super::exact::Try;
use super::filler::{Brief, Filler, PassGrid};
use super::frame::frames;
use super::options::{Backend, Candidates, Options};
use super::partial::PartialLayout;
use super::poses::{Angles, Stance, poses};
use super::{cell, order, stock};
use crate::Result;
use crate::backend::{Engine, Profile};
use crate::model::{Sheet, Tally};
use crate::prepare::Problem;
use crate::stop::Stop;

/// Tiles of up to so many kinds are also tried all lying and all standing.
const MOST_TILE_KINDS: usize = 8;

/// How many times finer the default cell and angle step become, for pieces that were left over.
const REFINEMENTS: [u32; 2] = [4, 16];

/// So many kinds of leftover are tried on a finer grid. More means that the stock is simply short.
const MOST_REFINED_PARTS: usize = 12;

pub struct Construction {
    pub sheets: Vec<Sheet>,
    /// Which back end ran, and why.
    pub backend: String,
    /// A GPU ran to the end.
    pub on_gpu: bool,
    pub cell: f64,
    pub profile: Profile,
}

/// Places every piece that the stock has room for. `on_placed` hears how many are placed so far.
///
/// If `stop` falls due, the rest are placed quickly and loosely rather than lost.
pub fn construct(
    problem: &Problem,
    options: &Options,
    stop: &Stop,
    on_placed: &(dyn Fn(usize) + Sync),
) -> Result<Construction> {
    let engine = match options.backend {
        Backend::Auto => Engine::auto(options.adapter.as_deref())?,
        Backend::Gpu => Engine::gpu(options.adapter.as_deref())?,
        Backend::Cpu => Engine::cpu(),
    };
    construct_on(engine, problem, options, stop, on_placed)
}

pub(super) fn construct_on(
    mut engine: Engine,
    problem: &Problem,
    options: &Options,
    stop: &Stop,
    on_placed: &dyn Fn(usize),
) -> Result<Construction> {
    let grid =
        PassGrid { cell: options.cell.unwrap_or_else(|| cell::default(problem)), angles: Angles::default_for(problem) };
    cell::check(problem, grid.cell, grid.angles)?;
    // Trials and later passes start again, but the count that is reported never falls.
    let most_placed = Cell::new(0);
    let on_placed = &|placed: usize| {
        if placed > most_placed.get() {
            most_placed.set(placed);
            on_placed(placed);
        }
    };
    let sequence = &order::sequence(problem, options.order.unwrap_or_default());
    let brief = Brief { problem, options, sequence, in_pairs: false, stop, on_placed };

    let (mut partial, interrupted) = pass(brief, grid, &mut engine, PartialLayout::new(problem))?;
    if interrupted {
        partial = hurry(brief, partial)?;
    } else {
        align_tiles(brief, grid, &mut engine, &mut partial)?;
        refine(brief, grid, &mut engine, &mut partial)?;
        pair_up(brief, grid, &mut engine, &mut partial)?;
        fit_exactly(brief, grid, &mut engine, &mut partial)?;
        if stop.is_due() && partial.is_short(problem) {
            // One of those may have been about to place the rest.
            partial.keep_better(hurry(brief, PartialLayout::new(problem))?, problem);
        }
    }
    let sheets = partial.into_sheets(problem);
    // Odd hands of a fill go. Part of a set stays, for the search to complete.
    let sheets = if problem.job.draft().whole_sets { sheets } else { problem.job.trimmed(sheets) };
    let haste = if interrupted { "; time ran out, so the CPU placed the rest in haste" } else { "" };
    Ok(Construction {
        sheets,
        backend: engine.account() + haste,
        on_gpu: engine.is_on_gpu(),
        cell: grid.cell,
        profile: engine.profile,
    })
}

/// Carries a partial layout on, and tells whether the stop cut that short.
fn pass(
    brief: Brief<'_>,
    grid: PassGrid,
    engine: &mut Engine,
    mut partial: PartialLayout,
) -> Result<(PartialLayout, bool)> {
    let batches = order::batches(brief.problem, brief.sequence, brief.options.order.unwrap_or_default());
    let mut filler = Filler::new(brief, grid, engine);
    match &batches[..] {
        [_] => stock::complete(&mut filler, &mut partial, 0)?,
        _ => stock::complete_in_batches(&mut filler, &mut partial, &batches)?,
    }
    Ok((partial, filler.interrupted))
}

/// Finishes on a coarse grid or, if that leaves pieces over, on the default one.
fn hurry(brief: Brief<'_>, begun: PartialLayout) -> Result<PartialLayout> {
    let problem = brief.problem;
    let brief = Brief { options: &Options::default(), stop: &Stop::default(), ..brief };
    let engine = &mut Engine::cpu();
    let coarse = PassGrid { cell: cell::hurried(problem), angles: Angles::HURRIED };
    let (mut partial, _) = pass(brief, coarse, engine, begun.clone())?;
    if partial.is_short(problem) {
        let grid =
            PassGrid { cell: cell::default(problem), angles: Angles { most: 72, ..Angles::default_for(problem) } };
        partial.keep_better(pass(brief, grid, engine, begun)?.0, problem);
        if partial.is_short(problem) {
            align_tiles(brief, grid, engine, &mut partial)?;
            refine(brief, grid, engine, &mut partial)?;
            pair_up(brief, grid, engine, &mut partial)?;
            fit_exactly(brief, grid, engine, &mut partial)?;
        }
    }
    Ok(partial)
}

/// One hand after the other leaves odd hands if the stock runs short. So they take turns, and then
/// the odd ones that remain give way to smaller pairs.
fn pair_up(brief: Brief<'_>, grid: PassGrid, engine: &mut Engine, partial: &mut PartialLayout) -> Result<()> {
    let (problem, job) = (brief.problem, &brief.problem.job);
    let has_odd =
        |partial: &PartialLayout| (0..partial.left.len()).any(|part| problem.odd_copies(part, &partial.left) > 0);
    if !has_odd(partial) {
        return Ok(());
    }
    let (in_pairs, mut paired) = (Brief { in_pairs: true, ..brief }, partial.clone());
    if partial.is_short(problem) {
        paired = pass(in_pairs, grid, engine, PartialLayout::new(problem))?.0;
        align_tiles(in_pairs, grid, engine, &mut paired)?;
        refine(in_pairs, grid, engine, &mut paired)?;
    }
    if has_odd(&paired) {
        let mut smallest_first: Vec<usize> = brief.sequence.iter().rev().copied().collect();
        smallest_first.sort_by_key(|&part| Reverse(problem.parts[part].priority));
        let even = paired.clone().without(Tally::of(job, &paired.sheets).odd(), problem);
        paired.keep_better(pass(Brief { sequence: &smallest_first, ..in_pairs }, grid, engine, even)?.0, problem);
    }
    // Any room that is left goes to single copies, since one hand may fit where the other does not.
    let singles: Vec<usize> = brief.sequence.iter().copied().filter(|&part| brief.partner(part).is_none()).collect();
    let surplus = Tally::of(job, &paired.sheets).surplus();
    let (finished, _) = pass(Brief { sequence: &singles, ..brief }, grid, engine, paired.without(surplus, problem))?;
    *partial = partial.clone().without(Tally::of(job, &partial.sheets).surplus(), problem);
    partial.keep_better(finished, problem);
    Ok(())
}

/// Tries pieces on their true outlines first. A strategy that the user chose is kept to.
fn fit_exactly(brief: Brief<'_>, grid: PassGrid, engine: &mut Engine, partial: &mut PartialLayout) -> Result<()> {
    let brief = Brief { in_pairs: true, ..brief };
    if brief.options.candidates == Candidates::Raster {
        for begun in Try::all(brief, partial).into_iter().filter_map(|attempt| attempt.run(brief)) {
            partial.keep_better(pass(brief, grid, engine, begun)?.0, brief.problem);
        }
    }
    Ok(())
}

/// Greedy turning spoils a board that tiles would fill if they all lay the same way.
fn align_tiles(brief: Brief<'_>, grid: PassGrid, engine: &mut Engine, partial: &mut PartialLayout) -> Result<()> {
    let problem = brief.problem;
    if problem.parts.len() <= MOST_TILE_KINDS && cell::is_boxy(problem) {
        for stance in [Stance::Lying, Stance::Standing] {
            let aligned = PassGrid { angles: Angles { stance, ..grid.angles }, ..grid };
            partial.keep_better(pass(brief, aligned, engine, PartialLayout::new(problem))?.0, problem);
        }
    }
    Ok(())
}

/// Tries leftover pieces on finer grids, so that none is lost to the default cell or angle step.
/// A cell or a strategy that the user chose is kept to.
fn refine(brief: Brief<'_>, grid: PassGrid, engine: &mut Engine, partial: &mut PartialLayout) -> Result<()> {
    let problem = brief.problem;
    if brief.options.candidates != Candidates::Raster {
        return Ok(());
    }
    let frames = frames(problem, grid.cell);
    let may_fit = |part: usize| !poses(problem, &problem.parts[part], grid.angles, &frames).is_empty();
    let mut over: Vec<usize> = brief.sequence.to_vec();
    for factor in REFINEMENTS {
        over.retain(|&part| partial.lacks(problem, part) && may_fit(part));
        let cell = brief.options.cell.unwrap_or(grid.cell / f64::from(factor));
        let fine = PassGrid { cell, angles: Angles { free_steps: grid.angles.free_steps * factor, ..grid.angles } };
        if over.is_empty() || cell::check(problem, fine.cell, fine.angles).is_err() {
            break;
        }
        let awkward = awkward(Brief { sequence: &over, ..brief }, grid, engine, partial)?;
        if !awkward.is_empty() {
            // They need a sheet to themselves, or nearly, so they go before all the others.
            let (begun, _) = pass(Brief { sequence: &awkward, ..brief }, fine, engine, PartialLayout::new(problem))?;
            if begun.placed(problem) > 0 {
                partial.keep_better(pass(brief, grid, engine, begun)?.0, problem);
            }
        }
        if over.len() > MOST_REFINED_PARTS {
            over.clone_from(&awkward);
        }
        *partial = pass(Brief { sequence: &over, ..brief }, fine, engine, partial.clone())?.0;
        over = awkward;
    }
    Ok(())
}

/// Those of the brief's parts that this grid finds no place for, even if they go first.
fn awkward(brief: Brief<'_>, grid: PassGrid, engine: &mut Engine, partial: &PartialLayout) -> Result<Vec<usize>> {
    let problem = brief.problem;
    let mut filler = Filler::new(Brief { on_placed: &|_| (), ..brief }, grid, engine);
    let mut awkward = Vec::new();
    for &part in brief.sequence.iter().filter(|&&part| partial.left[part] == problem.parts[part].quantity) {
        let mut alone = PartialLayout { left: vec![0; problem.parts.len()], ..PartialLayout::new(problem) };
        alone.left[part] = 1;
        stock::complete(&mut filler, &mut alone, 0)?;
        if alone.left[part] > 0 {
            awkward.push(part);
        }
    }
    Ok(awkward)
}
