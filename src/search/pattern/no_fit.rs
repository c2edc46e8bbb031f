//! The offsets at which one shape overlaps another.

use crate::raster::Run;
use crate::search::space::shape::{Band, GridShape};

/// Columns, then rows.
pub type Offset = (i32, i32);

pub struct NoFit {
    lowest: i32,
    /// From `lowest` up: the x offsets that overlap, as rising runs.
    rows: Vec<Vec<Run>>,
}

impl NoFit {
    /// Where `moving` may not be, relative to `fixed`. Pockets within one band are taken as full.
    pub fn new(fixed: &GridShape, moving: &GridShape) -> Self {
        let lowest = 1 - moving.height;
        let row = |y: i32| {
            let pairs = fixed.bands.iter().flat_map(|a| moving.bands.iter().map(move |b| (a, b)));
            let mut runs: Vec<Run> = pairs.filter_map(|(a, b)| overlapping((fixed, a), (moving, b), y)).collect();
            runs.sort_unstable_by_key(|run| run.start);
            runs.dedup_by(|next, run| {
                let joins = next.start <= run.end;
                run.end = if joins { run.end.max(next.end) } else { run.end };
                joins
            });
            runs
        };
        Self { lowest, rows: (lowest..fixed.height).map(row).collect() }
    }

    pub fn forbids(&self, (x, y): Offset) -> bool {
        let row = self.rows.get((y - self.lowest) as usize);
        row.is_some_and(|row| row.iter().any(|run| (run.start..run.end).contains(&x)))
    }

    /// Offsets at which the shapes just touch: down the right side, then up the left.
    pub fn contacts(&self) -> Vec<Offset> {
        let runs = || (self.lowest..).zip(&self.rows).flat_map(|(y, row)| row.iter().map(move |run| (*run, y)));
        let mut contacts: Vec<Offset> = runs().map(|(run, y)| (run.end, y)).collect();
        contacts.push((0, self.lowest + self.rows.len() as i32));
        contacts.reverse();
        contacts.push((0, self.lowest - 1));
        contacts.extend(runs().map(|(run, y)| (run.start - 1, y)));
        contacts
    }
}

/// The x offsets at which band `b`, raised by `y`, overlaps band `a`.
fn overlapping((fixed, a): (&GridShape, &Band), (moving, b): (&GridShape, &Band), y: i32) -> Option<Run> {
    let reach = |(own, theirs): (Run, Run)| Run { start: own.start - theirs.end + 1, end: own.end - theirs.start };
    let widest = |a: Run, b: Run| Run { start: a.start.min(b.start), end: a.end.max(b.end) };
    fixed.facing_runs(a, moving, b, y).map(reach).reduce(widest)
}
