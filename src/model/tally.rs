//! How many copies of each piece and hand are placed, and how they make up pairs and sets.

use super::{Job, Piece, Sheet};

/// Copies that lie as drawn, and mirrored ones. Where the hand is free, all count as the first.
pub type Hands = [u32; 2];

/// A count for each piece of a job.
#[derive(Debug, Clone)]
pub struct Tally<'a> {
    job: &'a Job,
    counts: Vec<Hands>,
}

impl<'a> Tally<'a> {
    pub fn of(job: &'a Job, sheets: &[Sheet]) -> Self {
        Self::new(job, sheets.iter().flat_map(|sheet| &sheet.placements).map(|at| (at.piece, at.pose.mirrored)))
    }

    /// From the piece of each copy, and whether it is mirrored.
    pub fn new(job: &'a Job, copies: impl Iterator<Item = (usize, bool)>) -> Self {
        let mut counts = vec![[0; 2]; job.pieces().len()];
        copies.for_each(|(piece, mirrored)| counts[piece][job.pieces()[piece].hand(mirrored)] += 1);
        Self { job, counts }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'a Piece, Hands)> {
        self.job.pieces().iter().zip(self.counts.iter().copied())
    }

    /// The copies of one piece that are wanted and not counted.
    pub fn missing(&self, piece: usize) -> Hands {
        less(self.job.pieces()[piece].wanted(), self.counts[piece])
    }

    /// Whole pairs, of all pieces together.
    pub fn pairs(&self) -> u32 {
        self.counts.iter().map(|&[plain, mirrored]| plain.min(mirrored)).sum()
    }

    /// Whole sets: see [`Job::sets`].
    pub fn sets(&self) -> u32 {
        let (ordered, hands) =
            (self.job.sets(), self.iter().flat_map(|(piece, placed)| piece.wanted().into_iter().zip(placed)));
        hands.filter_map(|(wanted, placed)| placed.checked_div(wanted / ordered)).min().unwrap_or(0)
    }

    /// The copies that lack their other hand.
    pub fn odd(&self) -> Self {
        self.map(|piece, placed| {
            let (asked, extra) = piece.odd(placed);
            [asked[0] + extra[0], asked[1] + extra[1]]
        })
    }

    /// The copies that a layout may not hold: those of no whole set, if the job asks for whole
    /// sets, and odd hands that filling added. Locked copies were cut before, so they may stay.
    pub fn surplus(&self) -> Self {
        let (rules, ordered, sets) = (self.job.draft(), self.job.sets(), self.sets());
        let mut surplus = self.map(|piece, placed| match (rules.whole_sets, rules.fill) {
            (true, _) => less(placed, piece.wanted().map(|wanted| wanted / ordered * sets)),
            (false, true) => piece.odd(placed).1,
            (false, false) => [0; 2],
        });
        let locked = Self::of(self.job, self.job.locked());
        for ((surplus, &placed), locked) in surplus.counts.iter_mut().zip(&self.counts).zip(locked.counts) {
            let loose = less(placed, locked);
            *surplus = [surplus[0].min(loose[0]), surplus[1].min(loose[1])];
        }
        surplus
    }

    /// Takes so many unlocked copies off `sheets`, the last first.
    pub fn take_off(mut self, sheets: &mut [Sheet]) {
        for sheet in sheets.iter_mut().rev() {
            sheet.placements.reverse();
            sheet.placements.retain(|at| {
                let count = &mut self.counts[at.piece][self.job.pieces()[at.piece].hand(at.pose.mirrored)];
                let goes = *count > 0 && !at.locked;
                *count -= u32::from(goes);
                !goes
            });
            sheet.placements.reverse();
        }
    }

    fn map(&self, count: impl Fn(&Piece, Hands) -> Hands) -> Self {
        Self { job: self.job, counts: self.iter().map(|(piece, placed)| count(piece, placed)).collect() }
    }
}

impl Piece {
    /// Of the copies placed, those without their other hand: among the copies asked for, and among
    /// those beyond them. Where more of one hand are asked for, so many of it need no other.
    pub(super) fn odd(&self, placed: Hands) -> (Hands, Hands) {
        if !self.is_paired() {
            return Default::default();
        }
        let ahead = |[plain, mirrored]: Hands| less([plain, mirrored], [mirrored, plain]);
        let extra = less(placed, self.wanted());
        (less(ahead(less(placed, extra)), ahead(self.wanted())), ahead(extra))
    }
}

impl Job {
    /// How many sets the quantities make. A set is the smallest group of pieces in their ratio,
    /// in which each hand of a pair counts as a piece of its own.
    pub(crate) fn sets(&self) -> u32 {
        self.pieces().iter().flat_map(Piece::wanted).fold(0, greatest_common_divisor)
    }

    /// A layout without its [surplus](Tally::surplus), or any sheet that this leaves bare.
    pub(crate) fn trimmed(&self, mut sheets: Vec<Sheet>) -> Vec<Sheet> {
        if self.draft().whole_sets || self.draft().fill {
            Tally::of(self, &sheets).surplus().take_off(&mut sheets);
            let begun = self.locked().len().min(sheets.len());
            sheets.extract_if(begun.., |sheet| sheet.placements.is_empty()).for_each(drop);
        }
        sheets
    }
}

pub(super) fn less(from: Hands, taken: Hands) -> Hands {
    [from[0].saturating_sub(taken[0]), from[1].saturating_sub(taken[1])]
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
