//! From the pieces of patterns to those of a marker: in bundles, for the plies of a spread, and matched.

mod bundles;
mod half;
mod plies;
#[cfg(test)]
mod tests;

pub use half::as_drawn;

use std::collections::HashMap;

use crate::model::{Cloth, Match, Piece, Rotations, Tailoring};

/// What a marker is made for.
#[derive(Clone, Copy, Default)]
pub struct Brief<'a> {
    pub cloth: Cloth,
    /// Each garment is a bundle, even if no rule needs that.
    pub in_bundles: bool,
    /// The pieces that the marker holds already, whose bundles' letters are taken.
    pub beside: &'a [Piece],
}

/// The pieces to place, and warnings. They are unchanged if the brief asks for nothing.
pub fn laid(mut pieces: Vec<Piece>, brief: Brief) -> (Vec<Piece>, Vec<String>) {
    let cloth = brief.cloth;
    let mut warnings = Vec::from_iter(keep_matches(&mut pieces, cloth));
    let has_links = pieces.iter().any(|piece| piece.tailoring.has_links());
    if brief.in_bundles || cloth.one_way_bundles || has_links {
        pieces = bundles::dealt(pieces, brief.beside);
        share_tolerances(&mut pieces);
    }
    if cloth.one_way_bundles {
        pieces.iter_mut().for_each(|piece| _ = mirror_across_grain(piece));
        warnings.extend(some_of(pieces.iter().filter(|piece| piece.listed_angles().is_none())).map(|which| {
            format!("--bundles does not hold pieces that state no grain ({which}); give --rotations 0,180")
        }));
    }
    if cloth.spread.has_two_plies() {
        warnings.extend(plies::double(&mut pieces, cloth.spread));
    }
    (pieces, warnings)
}

/// Drops what no repeat applies to. A matched piece that may turn freely is kept square to the stripes.
fn keep_matches(pieces: &mut [Piece], cloth: Cloth) -> Option<String> {
    for piece in &mut *pieces {
        let matches = &mut piece.tailoring.matches;
        matches.retain(|point| (0..2).any(|axis| cloth.period(point, axis).is_some()));
        if !matches.is_empty() && piece.rotations.is_none() {
            piece.rotations = Rotations::only([0.0, 180.0]).ok();
        }
    }
    let is_idle = cloth.has_repeat() && pieces.iter().all(|piece| piece.tailoring.matches.is_empty());
    is_idle.then(|| "no piece has a point to match to --repeat; give `match = [x, y]` in a [[piece]] table".into())
}

/// The points of a link are measured against each other, so the widest of their tolerances holds for them all.
fn share_tolerances(pieces: &mut [Piece]) {
    let mut links: HashMap<_, Vec<&mut f64>> = HashMap::new();
    for Piece { tailoring: Tailoring { bundle, matches, .. }, .. } in pieces {
        for Match { link, tolerance, .. } in matches.iter_mut().filter(|point| point.link.is_some()) {
            links.entry((&*bundle, &*link)).or_default().push(tolerance);
        }
    }
    for tolerances in links.into_values() {
        let widest = tolerances.iter().map(|tolerance| **tolerance).fold(0.0, f64::max);
        tolerances.into_iter().for_each(|tolerance| *tolerance = widest);
    }
}

/// Lets the mirror image of each pose run the same way as that pose, if the piece's angles allow it.
fn mirror_across_grain(piece: &mut Piece) -> bool {
    let Some(rotations) = &piece.rotations else { return true };
    let holds = |image: fn(f64) -> f64| rotations.listed().into_iter().flatten().all(|&a| rotations.allows(image(a)));
    if !piece.one_way && holds(|angle| 180.0 - angle) {
        return true;
    }
    let is_balanced = holds(|angle| -angle);
    piece.one_way |= is_balanced;
    is_balanced
}

/// ``3, such as `back` ``, or `None` of no pieces.
fn some_of<'a>(mut pieces: impl Iterator<Item = &'a Piece>) -> Option<String> {
    let first = pieces.next()?;
    Some(format!("{}, such as `{}`", 1 + pieces.count(), first.name))
}
