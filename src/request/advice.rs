//! Warnings about settings that will not do what they seem to.

use crate::model::{Job, Material, Piece, Rotations};

/// `pieces` are as they were read, before any setting is applied.
pub fn on_rotations(asked: Option<&Rotations>, pieces: &[Piece]) -> Option<String> {
    let asked = asked?;
    let turns_further =
        |own: &Rotations| own.listed().is_none_or(|angles| !angles.iter().all(|&angle| asked.allows(angle)));
    let unheld = |piece: &&Piece| piece.rotations.as_ref().is_some_and(|own| own != asked);
    // Stricter pieces among free ones are the usual case, and no surprise.
    let is_surprising = pieces.iter().all(|piece| piece.rotations.is_some())
        || pieces.iter().flat_map(|piece| &piece.rotations).any(turns_further);
    let (first, count) = (pieces.iter().find(unheld).filter(|_| is_surprising)?, pieces.iter().filter(unheld).count());
    Some(format!(
        "--rotations does not hold pieces that state their own angles ({count}, such as `{}`); \
         use --nap for patterns, or a [[piece]] table in a job file",
        first.name
    ))
}

pub fn on_job(job: &Job) -> Vec<String> {
    let (fills, stock) = (job.draft().fill, job.material().stock());
    let priced = stock.iter().filter(|stock| stock.cost.is_some()).count();
    let advice = [
        (
            fills && matches!(job.material(), Material::Roll { .. }),
            "a roll has no end to fill up to; give a length of it with --sheet",
        ),
        (
            job.draft().whole_sets && !fills && job.sets() == 1,
            "the quantities have no common divisor, so --whole-sets places all the pieces or none",
        ),
        (
            (1..stock.len()).contains(&priced),
            "only some stock has a cost, so the rest costs its area in square metres; give each one as @COST",
        ),
    ];
    let advice = advice.into_iter().filter(|&(applies, _)| applies).map(|(_, words)| words.to_owned());
    advice.chain(on_units(job)).collect()
}

/// A piece that is many times its material is more likely read in the wrong unit than meant so.
fn on_units(job: &Job) -> Option<String> {
    const IMPLAUSIBLE: f64 = 3.0;
    let breadth = match job.material() {
        Material::Roll { width } => *width,
        Material::Stock(stock) => {
            stock.iter().map(|stock| stock.outline.bounds().size().max_side()).fold(0.0, f64::max)
        }
    };
    let times =
        |piece: &Piece| piece.shape.outline().area().sqrt().min(piece.shape.bounds().size().min_side()) / breadth;
    let piece = job.pieces().iter().find(|piece| piece.quantity > 0 && times(piece) > IMPLAUSIBLE)?;
    Some(format!(
        "`{}` is {:.0} times as wide as the material; if its file's unit is wrong, give the right one with --unit",
        piece.name,
        times(piece)
    ))
}
