//! A layout in the making, and what is left to place.

use crate::model::{Placement, Score, Sheet, Tally};
use crate::prepare::{Part, Problem};

#[derive(Clone)]
pub struct PartialLayout {
    pub sheets: Vec<Sheet>,
    /// Copies of each part.
    pub left: Vec<u32>,
}

/// What one filling puts on one sheet.
#[derive(Clone)]
pub struct Load {
    pub sheet: Sheet,
    /// Each part on it, and how many copies.
    pub copies: Vec<(usize, u32)>,
}

impl Load {
    pub fn empty(stock: usize) -> Self {
        Self { sheet: Sheet { stock, placements: Vec::new() }, copies: Vec::new() }
    }

    /// Adds a copy of a new part, or of one of the latest two, which may be taking turns.
    pub fn push(&mut self, part: usize, placement: Placement) {
        match self.copies.iter_mut().rev().take(2).find(|known| known.0 == part) {
            Some((_, copies)) => *copies += 1,
            None => self.copies.push((part, 1)),
        }
        self.sheet.placements.push(placement);
    }

    pub fn copies_of(&self, part: usize) -> u32 {
        self.copies.iter().find(|known| known.0 == part).map_or(0, |known| known.1)
    }

    /// Whether its pieces amount to this area, rounding aside.
    pub fn covers(&self, area: f64, problem: &Problem) -> bool {
        self.area(problem) >= area * (1.0 - 1e-12)
    }

    pub fn area(&self, problem: &Problem) -> f64 {
        self.copies.iter().map(|&(part, copies)| problem.parts[part].area * f64::from(copies)).sum()
    }
}

impl PartialLayout {
    /// The locked sheets, or the bare roll.
    pub fn new(problem: &Problem) -> Self {
        let mut sheets = problem.job.locked().to_vec();
        if sheets.is_empty() && problem.usable_roll().is_some() {
            sheets.push(Sheet { stock: 0, placements: Vec::new() });
        }
        Self { sheets, left: problem.parts.iter().map(|part| part.quantity).collect() }
    }

    /// The partial layout with these copies taken off its sheets, and left to place again.
    pub fn without(mut self, copies: Tally, problem: &Problem) -> Self {
        copies.take_off(&mut self.sheets);
        self.left = Self::new(problem).left;
        problem.parts_placed(&self.sheets).into_iter().flatten().flatten().for_each(|part| self.left[part] -= 1);
        self
    }

    /// Puts a load on the sheet of this number, which may be the next new one.
    pub fn add(&mut self, number: usize, load: &Load) {
        load.copies.iter().for_each(|&(part, copies)| self.left[part] -= copies);
        match self.sheets.get_mut(number) {
            Some(sheet) => sheet.placements.extend(&load.sheet.placements),
            None => self.sheets.push(load.sheet.clone()),
        }
    }

    /// Whether copies of a part are still wanted. Those of a fill are not.
    pub fn lacks(&self, problem: &Problem, part: usize) -> bool {
        self.left[part] > 0 && problem.parts[part].priority != Part::FILL
    }

    pub fn is_short(&self, problem: &Problem) -> bool {
        (0..self.left.len()).any(|part| self.lacks(problem, part))
    }

    pub fn placed(&self, problem: &Problem) -> usize {
        problem.parts.iter().zip(&self.left).map(|(part, left)| (part.quantity - left) as usize).sum()
    }

    /// Becomes `other`, if that makes the better layout.
    pub fn keep_better(&mut self, other: Self, problem: &Problem) {
        let score = |partial: &Self| Score::of(&problem.job, &partial.clone().into_sheets(problem));
        if score(&other).beats(&score(self)) {
            *self = other;
        }
    }

    /// The locked sheets stay first, and of the others the least used goes last.
    pub fn into_sheets(mut self, problem: &Problem) -> Vec<Sheet> {
        let job = &problem.job;
        let mut added = self.sheets.split_off(job.locked().len());
        added.retain(|sheet| !sheet.placements.is_empty());
        let areas: Vec<f64> = job.pieces().iter().map(|piece| piece.shape.area()).collect();
        let used_share = |sheet: &Sheet| {
            let whole = job.material().stock().get(sheet.stock).map_or(1.0, |stock| stock.outline.area());
            sheet.placements.iter().map(|placement| areas[placement.piece]).sum::<f64>() / whole
        };
        let shares = added.iter().map(used_share).enumerate().rev();
        if let Some((least, _)) = shares.min_by(|a, b| a.1.total_cmp(&b.1)) {
            added[least..].rotate_left(1);
        }
        self.sheets.extend(added);
        self.sheets
    }
}
