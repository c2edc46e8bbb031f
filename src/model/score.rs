//! Which of two layouts of one job is the better.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use super::tally::less;
use super::{Hands, Job, Sheet, Tally};

/// What a layout leaves undone or uses up, weightiest first, so that less is better:
/// - at each priority from the highest down, the area that is unplaced or lacks its other hand,
///   then the area that is unplaced;
/// - the area of fill copies (negated), first without odd hands and then with them;
/// - the cost of the stock, and the length used of the last sheet or the roll.
#[derive(Debug, Clone, PartialEq)]
pub struct Score(Vec<f64>);

impl Score {
    pub fn of(job: &Job, sheets: &[Sheet]) -> Self {
        let length = sheets.last().map_or(0.0, |last| last.filled_length(job));
        Self::new(job, &Tally::of(job, sheets), sheets.iter().map(|sheet| sheet.stock), length)
    }

    /// From the copies placed and the stock of each sheet used.
    pub fn new(job: &Job, placed: &Tally, stocks: impl Iterator<Item = usize>, length: f64) -> Self {
        let (undone, filled) = undone_and_filled(job, placed);
        let cost = stocks.filter_map(|stock| job.material().stock().get(stock)).map(|stock| stock.cost()).sum();
        Self(undone.chain(filled.map(|area| -area)).chain([cost, length]).collect())
    }

    /// Of only what is left undone, which compares between different materials.
    pub fn of_undone(job: &Job, sheets: &[Sheet]) -> Self {
        Self(undone_and_filled(job, &Tally::of(job, sheets)).0.collect())
    }

    /// A total order, best first, in which rounding counts.
    pub fn order(&self, other: &Self) -> Ordering {
        self.0.iter().zip(&other.0).map(|(a, b)| a.total_cmp(b)).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// Strictly better, by more than rounding.
    pub fn beats(&self, other: &Self) -> bool {
        let differ = |(a, b): &(&f64, &f64)| (*a - *b).abs() > 1e-11 * a.abs().max(b.abs());
        self.0.iter().zip(&other.0).find(differ).is_some_and(|(a, b)| a < b)
    }
}

fn undone_and_filled(job: &Job, placed: &Tally) -> (impl Iterator<Item = f64> + use<>, [f64; 2]) {
    let mut undone: BTreeMap<_, _> = job.pieces().iter().map(|piece| (Reverse(piece.priority), [0.0; 2])).collect();
    let mut filled = [0.0; 2];
    let total = |hands: Hands| hands[0] + hands[1];
    for (piece, placed) in placed.iter().filter(|(piece, placed)| piece.wanted() != *placed) {
        let (missing, extra) = (total(less(piece.wanted(), placed)), total(less(placed, piece.wanted())));
        // On the way to a whole set, each of its pieces is as much needed as any other.
        let (odd, odd_extra) = if job.draft().whole_sets { Default::default() } else { piece.odd(placed) };
        let area = piece.shape.area();
        let add = |sums: &mut [f64; 2], copies: [u32; 2]| {
            sums.iter_mut().zip(copies).for_each(|(sum, copies)| *sum += area * f64::from(copies));
        };
        add(undone.entry(Reverse(piece.priority)).or_default(), [missing + total(odd), missing]);
        add(&mut filled, [extra - total(odd_extra), extra]);
    }
    (undone.into_values().flatten(), filled)
}
