//! What keeps a job of very many different parts from taking quadratic time.
//!
//! Parts come in falling size, so what one finds tells much about the next. No shortcut can cost
//! a piece its place: a roll goes on, and sheets are skipped only if there are always more.

use crate::prepare::Problem;

/// Jobs with no more parts than this take no shortcuts.
pub const MANY_PARTS: usize = 250;

/// One part in so many looks along the whole roll. The others start where it found room.
const SCOUT_EVERY: usize = 16;

/// After so many parts in a row find no room on a sheet, only a clearly smaller one is tried.
const MISSES: usize = 8;
const CLEARLY_SMALLER: f64 = 0.9;

/// What the parts so far have shown about the sheets in hand.
#[derive(Default)]
pub struct Shortcuts {
    may_scout: bool,
    may_skip: bool,
    tried: usize,
    scouted_column: i32,
    /// Parts in a row that found no room, once any has.
    misses: Option<usize>,
    missed_area: f64,
}

impl Shortcuts {
    pub fn new(problem: &Problem, parts: usize, mut stock: impl Iterator<Item = usize>) -> Self {
        let many = parts > MANY_PARTS;
        Self {
            may_scout: many && problem.usable_roll().is_some(),
            may_skip: many && stock.all(|stock| problem.stock_count(stock).is_none()),
            ..Self::default()
        }
    }

    pub fn skips(&self, area: f64) -> bool {
        self.may_skip && self.misses >= Some(MISSES) && area > CLEARLY_SMALLER * self.missed_area
    }

    /// Where the next part starts to look.
    pub fn first_column(&self) -> i32 {
        if self.may_scout && !self.tried.is_multiple_of(SCOUT_EVERY) { self.scouted_column } else { 0 }
    }

    /// Learns of a part that was tried, and the first column it was placed at, if any.
    pub fn note(&mut self, area: f64, column: Option<i32>) {
        if self.tried.is_multiple_of(SCOUT_EVERY) {
            self.scouted_column = column.unwrap_or(0);
        }
        self.tried += 1;
        self.misses = if column.is_some() { Some(0) } else { self.misses.map(|misses| misses + 1) };
        self.missed_area = area;
    }
}
