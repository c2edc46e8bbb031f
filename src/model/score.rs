//! Which of two layouts of one job is the better.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use super::layout::copy_counts;
use super::{Job, Sheet};

/// What a layout leaves undone or uses up, weightiest first, so that less is better:
/// the area left unplaced at each priority from the highest down, the area of fill copies
/// (negated), the cost of the stock, and the length used of the last sheet or the roll.
#[derive(Debug, Clone, PartialEq)]
pub struct Score(Vec<f64>);

impl Score {
    pub fn of(job: &Job, sheets: &[Sheet]) -> Self {
        let pieces = sheets.iter().flat_map(|sheet| &sheet.placements).map(|placement| placement.piece);
        let length = sheets.last().map_or(0.0, |last| last.used_length(job));
        Self::new(job, pieces, sheets.iter().map(|sheet| sheet.stock), length)
    }

    /// From the piece of each copy placed and the stock of each sheet used.
    pub fn new(
        job: &Job,
        pieces: impl Iterator<Item = usize>,
        stocks: impl Iterator<Item = usize>,
        length: f64,
    ) -> Self {
        let counts = copy_counts(job, pieces);
        let mut unplaced: BTreeMap<_, f64> = job.pieces().iter().map(|piece| (Reverse(piece.priority), 0.0)).collect();
        let mut extra = 0.0;
        for (piece, placed) in job.pieces().iter().zip(counts).filter(|(piece, placed)| piece.quantity != *placed) {
            let area = piece.shape.area();
            *unplaced.entry(Reverse(piece.priority)).or_insert(0.0) +=
                area * f64::from(piece.quantity.saturating_sub(placed));
            extra += area * f64::from(placed.saturating_sub(piece.quantity));
        }
        let cost = stocks.filter_map(|stock| job.material().stock().get(stock)).map(|stock| stock.cost()).sum();
        Self(unplaced.into_values().chain([-extra, cost, length]).collect())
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
