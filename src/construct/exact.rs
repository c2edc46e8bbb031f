//! Construction with no grid, for pieces that fit a remnant with less slack than a cell.
//!
//! It packs far less well than the rasters, so it is only a further try where they fall short.

use std::collections::HashMap;

use super::cell::is_boxy;
use super::filler::Brief;
use super::partial::{Load, PartialLayout};
use super::poses::Stance;
use crate::geometry::{Polygon, Region};
use crate::model::{Placement, Sheet, Stock};
use crate::prepare::{Fitter, Problem, Wish, is_askew, slopes};

/// For one try, in tests of one point against an outline.
const EFFORT: usize = 400_000;

/// A job of up to so many copies is tried whole, and so are up to so many kinds of leftover.
const FEW_COPIES: u32 = 16;
const FEW_KINDS: usize = 12;

/// Some parts to add to a partial layout on their true outlines, before the rasters place the rest.
pub struct Try {
    begun: PartialLayout,
    sequence: Vec<usize>,
    /// Against the stock's longest edge, for pieces that may turn freely.
    stance: Stance,
}

impl Try {
    /// Those that might better `partial`. A plain rectangle needs none, since its edges are tested on true lengths.
    pub fn all(brief: Brief<'_>, partial: &PartialLayout) -> Vec<Self> {
        let (problem, job) = (brief.problem, &brief.problem.job);
        let stock = job.material().stock();
        let mut locked = job.locked().iter().flat_map(|sheet| &sheet.placements);
        let has_locked_hole = locked.any(|at| !problem.grown[at.piece].holes().is_empty());
        let is_plain =
            |one: &Stock| one.holes.is_empty() && Polygon::new(one.outline.clone(), []).as_rectangle().is_some();
        let could_gain = partial.left.iter().any(|&left| left > 0) || partial.sheets.len() > job.locked().len().max(1);
        if !could_gain || stock.is_empty() || (stock.iter().all(is_plain) && !has_locked_hole) {
            return Vec::new();
        }
        let afresh = |sequence: &[usize], stance| Self {
            begun: PartialLayout::new(problem),
            sequence: sequence.to_vec(),
            stance,
        };
        let lacking = |partial: &PartialLayout| {
            brief.sequence.iter().copied().filter(|&part| partial.lacks(problem, part)).collect::<Vec<_>>()
        };
        let is_few =
            lacking(&PartialLayout::new(problem)).iter().map(|&part| problem.parts[part].quantity).sum::<u32>()
                <= FEW_COPIES;
        let edges: Vec<f64> = stock.iter().filter(|one| !is_plain(one)).flat_map(|one| slopes(&one.outline)).collect();
        let mut tries = Vec::new();
        if edges.iter().copied().any(is_askew) && (is_few || is_boxy(problem)) {
            tries.extend([Stance::Lying, Stance::Standing].map(|stance| afresh(brief.sequence, stance)));
        }
        tries.extend(is_few.then(|| afresh(brief.sequence, Stance::Any)));
        let over = lacking(partial);
        if (has_locked_hole || !edges.is_empty()) && (1..=FEW_KINDS).contains(&over.len()) {
            tries.extend((!is_few).then(|| afresh(&over, Stance::Any)));
            tries.push(Self { begun: partial.clone(), sequence: over, stance: Stance::Any });
        }
        tries
    }

    /// The partial layout with the copies that were fitted; `None` if none was.
    pub fn run(self, brief: Brief<'_>) -> Option<PartialLayout> {
        let (problem, mut partial) = (brief.problem, self.begun);
        let (before, fitter) = (partial.placed(problem), Fitter::new(&problem.job, EFFORT, brief.stop));
        let mut floor = Floor { problem, fitter: &fitter, stance: self.stance, free: HashMap::new() };
        for parts in self.sequence.chunk_by(|&part, &next| problem.mate(part) == Some(next)) {
            let mut first_sheet = 0;
            while let Some(&part) = parts.iter().rev().max_by_key(|&&part| partial.left[part])
                && partial.left[part] > 0
                && let Some((number, load)) = floor.load(&partial, part, first_sheet)
            {
                partial.add(number, &load);
                first_sheet = number;
            }
        }
        (partial.placed(problem) > before).then_some(partial)
    }
}

/// The sheets of a partial layout, as they fill.
struct Floor<'a> {
    problem: &'a Problem,
    fitter: &'a Fitter<'a>,
    stance: Stance,
    /// By number of sheet, stock and least quality: what is free, and after how many placements.
    free: HashMap<(usize, usize, Option<u32>), (Region, usize)>,
}

impl Floor<'_> {
    /// One copy on the first sheet that takes it, or else on a new one of the cheapest stock that does.
    fn load(&mut self, partial: &PartialLayout, part: usize, first_sheet: usize) -> Option<(usize, Load)> {
        let (problem, fitter, all) = (self.problem, self.fitter, self.problem.job.material().stock());
        let used = |stock: usize| partial.sheets.iter().filter(|sheet| sheet.stock == stock).count() as u32;
        let spare = (0..all.len()).filter(|&stock| problem.stock_count(stock).is_none_or(|count| used(stock) < count));
        let mut bare: Vec<Sheet> = spare.map(|stock| Sheet { stock, placements: Vec::new() }).collect();
        bare.sort_by(|a, b| all[a.stock].cost().total_cmp(&all[b.stock].cost()));
        let sheets = partial
            .sheets
            .iter()
            .enumerate()
            .skip(first_sheet)
            .chain(bare.iter().map(|sheet| (partial.sheets.len(), sheet)));
        sheets.take_while(|_| !fitter.is_spent()).find_map(|(number, sheet)| {
            let mut load = Load::empty(sheet.stock);
            load.push(part, self.fit(part, number, sheet)?);
            Some((number, load))
        })
    }

    fn fit(&mut self, part: usize, number: usize, sheet: &Sheet) -> Option<Placement> {
        let (part, job) = (&self.problem.parts[part], &self.problem.job);
        let (piece, stock) = (&job.pieces()[part.piece], &job.material().stock()[sheet.stock]);
        let room = self.fitter.room(self.free_on(number, sheet, piece.min_quality));
        let least_area = 0.999 * piece.shape.outline().area();
        let nooks: Vec<&Polygon> = room.inner().polygons().iter().filter(|nook| nook.area() >= least_area).collect();
        // The axis points rightwards, so that the sheet's far end stays clear.
        let axis = slopes(&stock.outline).first().map_or(0.0, |slope| (slope + 90.0).rem_euclid(180.0) - 90.0);
        part.hands.iter().find_map(|&mirrored| {
            let guest = self.fitter.guest(part.piece, &piece.shape, mirrored);
            let across = match self.stance {
                Stance::Any => None,
                Stance::Lying => Some(0.0),
                Stance::Standing => Some(90.0),
            };
            let aligned = across.zip(slopes(&guest.outline).first()).map(|(across, own)| axis + across - own);
            let angles = piece.angles_of_hand(mirrored).or(aligned.map(|angle| vec![angle, angle + 180.0]));
            let seat = self.fitter.fits(&guest, &room, &nooks, Wish { angles: angles.as_deref(), axis }).next();
            seat.map(|seat| guest.placement(seat))
        })
    }

    /// Where the true outline of a piece of this least quality may lie.
    fn free_on(&mut self, number: usize, sheet: &Sheet, min_quality: Option<u32>) -> Region {
        let (job, fitter) = (&self.problem.job, self.fitter);
        let bare = || (job.open_area(sheet.stock, min_quality), 0);
        let (free, cleared) = self.free.entry((number, sheet.stock, min_quality)).or_insert_with(bare);
        let taken = |at: &Placement| {
            let shape = if job.draft().use_holes { at.shape(job) } else { at.shape(job).without_holes() };
            fitter.spend_on([&shape; 2]);
            Region::from(shape).offset(job.widest_spacing())
        };
        let taken: Vec<Region> = sheet.placements[*cleared..].iter().map(taken).collect();
        (*free, *cleared) =
            (free.difference(&Region::union_of(taken.iter().flat_map(Region::polygons))), sheet.placements.len());
        free.clone()
    }
}
