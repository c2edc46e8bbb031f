//! The rectangle round each kind of material, within which grown pieces must stay.

use crate::geometry::{Insets, Rect};
use crate::prepare::Problem;

/// A piece may be larger than its room by this share, which is rounding.
const ROUNDING: f64 = 1e-10;

/// One frame for each stock, or the roll's. That is long enough to hold every piece end to end,
/// on a grid of this cell.
pub fn frames(problem: &Problem, cell: f64) -> Vec<Rect> {
    let job = &problem.job;
    let Some(band) = problem.usable_roll() else {
        let Insets { x0, y0, x1, y1 } = job.margins();
        let [left, bottom, right, top] = [x0, y0, x1, y1].map(|margin| job.spacing() / 2.0 - margin);
        let frame = |bounds: Rect| {
            let frame = bounds + Insets::new(left, bottom, right, top);
            Rect { x1: frame.x1.max(frame.x0), y1: frame.y1.max(frame.y0), ..frame }
        };
        return job.material().stock().iter().map(|stock| frame(stock.outline.bounds())).collect();
    };
    let gap = 2.0 * cell + job.cloth().repeat.x;
    let reach = |piece: usize| problem.grown[piece].bounds().size().to_vec2().hypot() + gap;
    let pieces: f64 = problem.parts.iter().map(|part| reach(part.piece) * f64::from(part.quantity)).sum();
    let locked = job.locked().first().map_or(0.0, |sheet| sheet.used_length(job) + job.widest_spacing());
    vec![Rect { x1: band.x0 + locked + pieces + 2.0 * cell, ..band }]
}

/// How far a piece of this length can slide in this room; negative if it does not fit.
pub fn play(room: f64, length: f64) -> f64 {
    room - length + ROUNDING * length
}

/// The lesser [`play`] of a box in a frame, along and across.
pub fn play_in(frame: Rect, bounds: Rect) -> f64 {
    play(frame.width(), bounds.width()).min(play(frame.height(), bounds.height()))
}
