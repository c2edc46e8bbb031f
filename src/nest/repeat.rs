//! Large jobs that are many times one small job. The small one is searched well, then repeated.

use crate::geometry::Vec2;
use crate::model::{Job, JobDraft, Material, Mirroring, Piece, Placement, Sheet};

/// The search does best, in seconds, on about this many pieces.
const BATCH_COPIES: u32 = 130;

/// With fewer repeats than this the whole job is searched as it is.
const LEAST_REPEATS: u32 = 3;

/// The share of a job's area that its batches must hold.
const LEAST_SHARE: f64 = 0.7;

/// A job that, so many times over, makes up most of a larger one.
pub struct RepeatedJob {
    pub job: Job,
    repeats: u32,
}

impl RepeatedJob {
    pub fn of(whole: &Job) -> Option<Self> {
        let areas: Vec<f64> = whole.pieces().iter().map(|piece| piece.shape.area()).collect();
        let area_in = |repeats: u32| -> f64 {
            let copies = whole.pieces().iter().map(|piece| divided(piece, repeats).0 * repeats);
            copies.zip(&areas).map(|(copies, area)| f64::from(copies) * area).sum()
        };
        let ideal = whole.pieces().iter().map(|piece| piece.quantity).sum::<u32>() / BATCH_COPIES;
        let has_own_spacing = whole.pieces().iter().any(|piece| piece.spacing.is_some());
        if has_own_spacing
            || whole.is_matched(0)
            || ideal < LEAST_REPEATS
            || !whole.locked().is_empty()
            || whole.draft().fill
        {
            return None;
        }
        // What is left over counts most against a choice, then the distance from the ideal.
        let share = |repeats: u32| area_in(repeats) / area_in(1);
        let merit = |repeats: u32| share(repeats) - 0.02 * (f64::from(repeats) / f64::from(ideal)).ln().abs();
        let choices = ((ideal / 3).max(LEAST_REPEATS)..=2 * ideal).map(|repeats| (merit(repeats), repeats));
        let (_, repeats) = choices.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| share(best.1) >= LEAST_SHARE)?;

        let mut draft: JobDraft = whole.draft().clone();
        for piece in &mut draft.pieces {
            (piece.quantity, piece.mirroring) = divided(piece, repeats);
        }
        if let Material::Stock(stock) = &mut draft.material {
            stock.iter_mut().for_each(|stock| stock.count = stock.count.map(|count| count / repeats));
        }
        Some(Self { job: Job::new(draft).ok()?, repeats })
    }

    /// A layout of the batch, repeated along the roll or on further sheets. A last sheet is seldom
    /// full, so its pieces are left out.
    pub fn repeated(&self, sheets: &[Sheet]) -> Vec<Sheet> {
        let Some((last, full)) = sheets.split_last() else { return Vec::new() };
        if let Material::Stock(_) = self.job.material() {
            return (0..self.repeats).flat_map(|_| full.iter().cloned()).collect();
        }
        let pitch = last.filled_length(&self.job) - self.job.margins().x_value() + self.job.spacing();
        let shifted = |repeat: u32| {
            let shift = Vec2::new(f64::from(repeat) * pitch, 0.0);
            last.placements.iter().map(move |&placement| Placement { offset: placement.offset + shift, ..placement })
        };
        vec![Sheet { stock: 0, placements: (0..self.repeats).flat_map(shifted).collect() }]
    }
}

/// A piece's quantity and mirroring in one batch.
fn divided(piece: &Piece, repeats: u32) -> (u32, Mirroring) {
    match piece.mirroring {
        Mirroring::Copies(mirrored) => {
            (mirrored / repeats + (piece.quantity - mirrored) / repeats, Mirroring::Copies(mirrored / repeats))
        }
        other => (piece.quantity / repeats, other),
    }
}
