//! How far to grow pieces whose spacings differ.
//!
//! Between two pieces the larger spacing holds, which no growth of each piece alone can say exactly.
//! So one spacing is the base, and is kept exactly. A piece that asks for more brings all the rest itself.

use crate::geometry::{Vec2, rotation};
use crate::model::{Job, JobDraft, Material, Piece};

/// So many distinct spacings, at most, are tried as the base.
const MOST_BASES: usize = 64;

/// Any two pieces that are grown by this, and do not overlap, keep the larger of their spacings.
pub fn growth(spacing: f64, base: f64) -> f64 {
    spacing.max(base) - base / 2.0
}

/// The base at which growing the pieces takes least material, and makes none too large for it.
pub fn usual(job: &Job) -> f64 {
    if job.pieces().iter().all(|piece| piece.spacing.is_none()) {
        return job.spacing();
    }
    let rim = |piece: &Piece| (job.spacing_of(piece), piece.shape.outline().perimeter() * f64::from(piece.quantity));
    let rims: Vec<(f64, f64)> = job.pieces().iter().map(rim).collect();
    // What a piece brings beyond the base keeps it from the material's edges too.
    let least =
        job.pieces().iter().filter_map(|piece| Some(job.spacing_of(piece) - play(job, piece)?)).fold(0.0, f64::max);
    let mut bases: Vec<f64> = rims.iter().map(|rim| rim.0.max(least)).collect();
    bases.sort_by(f64::total_cmp);
    bases.dedup();
    let taken = |base: f64| rims.iter().map(|&(spacing, length)| length * growth(spacing, base)).sum::<f64>();
    let tried = bases.iter().step_by(bases.len().div_ceil(MOST_BASES)).map(|&base| (taken(base), base));
    tried.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(job.spacing(), |best| best.1)
}

/// The most that a piece, lying square or at a listed angle, can be clear of the margins all round.
fn play(job: &Job, piece: &Piece) -> Option<f64> {
    let rooms = match job.material() {
        Material::Roll { width } => vec![Vec2::new(f64::INFINITY, *width)],
        Material::Stock(stock) => stock.iter().map(|one| one.outline.bounds().size().to_vec2()).collect(),
    };
    let (hull, margins) = (piece.shape.outline().convex_hull(), job.margins().size().to_vec2());
    let plays = piece.listed_angles().unwrap_or(&[0.0, 90.0]).iter().flat_map(|&angle| {
        let needed = hull.transformed(rotation(angle)).bounds().size().to_vec2() + margins;
        rooms.iter().map(move |room| (room.x - needed.x).min(room.y - needed.y) / 2.0)
    });
    plays.filter(|&play| play >= 0.0).reduce(f64::max)
}

/// The same rules, stated so that `base` is the job's spacing. If one piece then has its own, all have.
pub fn based_on(job: &Job, base: f64) -> Job {
    if job.spacing() == base && job.pieces().iter().all(|piece| piece.spacing.is_none()) {
        return job.clone();
    }
    let mut draft = JobDraft { spacing: base, ..job.draft().clone() };
    draft.pieces.iter_mut().for_each(|piece| piece.spacing = Some(job.spacing_of(piece)));
    Job::new(draft).expect("the lengths are those of a valid job")
}
