//! A pile of sheets or hides, dealt into small groups and gathered again.
//!
//! A group ends with one of the emptiest sheets, whose pieces the search presses into the others.
//! That sheet then goes on to another group, until it is bare.

use std::collections::VecDeque;

use fastrand::Rng;

use super::wave::Stretch;
use super::{LEAST_PIECES, PIECES};
use crate::model::Sheet;
use crate::prepare::Problem;

/// A group has at least so many sheets, and a pile is dealt only if that makes two groups.
const LEAST_SHEETS: usize = 3;

/// The most kinds of unused stock that a group may trade its sheets for.
const SPARE_KINDS: usize = 3;

pub struct Pile<'a> {
    problem: &'a Problem,
    /// Those with locked pieces. They stay as they are.
    begun: Vec<Sheet>,
    /// Each with the area of its pieces. Those that have waited longest come first.
    waiting: VecDeque<(Sheet, f64)>,
    /// Those that have had their turn in this pass.
    served: Vec<(Sheet, f64)>,
    random: Rng,
}

impl<'a> Pile<'a> {
    pub fn is_tall(problem: &Problem, sheets: &[Sheet]) -> bool {
        let free = sheets.get(problem.job.locked().len()..).unwrap_or_default();
        free.len() >= 2 * LEAST_SHEETS && copies(free) >= LEAST_PIECES
    }

    pub fn new(problem: &'a Problem, sheets: &[Sheet], random: Rng) -> Self {
        let (begun, free) = sheets.split_at(problem.job.locked().len());
        let mut pile = Self { problem, begun: begun.to_vec(), waiting: VecDeque::new(), served: Vec::new(), random };
        free.iter().for_each(|sheet| pile.add(sheet.clone()));
        pile
    }

    /// How many groups it makes.
    pub fn groups(&self) -> usize {
        (copies(self.free().map(|entry| &entry.0)) / PIECES).min(self.free().count() / LEAST_SHEETS).max(1)
    }

    /// Takes out up to `count` groups. To `gather`, each gets two of the emptiest sheets.
    pub fn take_groups(&mut self, count: usize, gather: bool) -> Vec<Stretch> {
        let (groups, mut spare) = (self.groups(), self.spare_stock());
        let (count, size) = (count.min(groups), self.free().count() / groups);
        let mut taken = vec![Vec::new(); count];
        for group in (0..count).chain((0..count).rev().filter(|_| gather)) {
            taken[group].extend(self.take_emptiest());
        }
        let group = |mut sheets: Vec<Sheet>| {
            sheets.extend((sheets.len()..size).filter_map(|_| self.take_next()));
            sheets.reverse();
            self.random.shuffle(&mut spare);
            let kinds = spare.iter_mut().filter(|(_, left)| *left > 0).take(SPARE_KINDS);
            let spare = kinds.map(|(stock, left)| {
                *left -= 1;
                *stock
            });
            Stretch { sheets, spare: spare.collect(), ends: None, may_lengthen: false }
        };
        taken.into_iter().map(group).collect()
    }

    pub fn put_back(&mut self, groups: Vec<Stretch>) {
        groups.into_iter().flat_map(|group| group.sheets).for_each(|sheet| self.add(sheet));
    }

    /// The whole layout, fullest sheet first.
    pub fn sheets(&self) -> Vec<Sheet> {
        let mut free: Vec<&(Sheet, f64)> = self.free().collect();
        free.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.begun.iter().chain(free.into_iter().map(|entry| &entry.0)).cloned().collect()
    }

    fn free(&self) -> impl Iterator<Item = &(Sheet, f64)> {
        self.waiting.iter().chain(&self.served)
    }

    fn add(&mut self, sheet: Sheet) {
        let area = sheet.placements.iter().map(|placement| self.problem.grown[placement.piece].area()).sum();
        self.served.push((sheet, area));
    }

    fn take_emptiest(&mut self) -> Option<Sheet> {
        let (index, _) = self.free().enumerate().min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        match index.checked_sub(self.waiting.len()) {
            Some(index) => Some(self.served.swap_remove(index).0),
            None => self.waiting.remove(index).map(|entry| entry.0),
        }
    }

    /// Each pass takes the sheets in a new order, so that every group is a new mix.
    fn take_next(&mut self) -> Option<Sheet> {
        if self.waiting.is_empty() {
            self.random.shuffle(&mut self.served);
            self.waiting.extend(self.served.drain(..));
        }
        self.waiting.pop_front().map(|entry| entry.0)
    }

    /// Each kind of stock, with how many of it are unused.
    fn spare_stock(&self) -> Vec<(usize, u32)> {
        let kinds = 0..self.problem.job.material().stock().len();
        let mut spare: Vec<_> = kinds.map(|kind| (kind, self.problem.stock_count(kind).unwrap_or(u32::MAX))).collect();
        for sheet in self.begun.iter().chain(self.free().map(|entry| &entry.0)) {
            spare[sheet.stock].1 = spare[sheet.stock].1.saturating_sub(1);
        }
        spare
    }
}

fn copies<'s>(sheets: impl IntoIterator<Item = &'s Sheet>) -> usize {
    sheets.into_iter().map(|sheet| sheet.placements.len()).sum()
}
