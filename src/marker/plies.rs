//! On two plies, each placement cuts a piece and its mirror image, or the two halves of one.

use super::{half, mirror_across_grain, some_of};
use crate::geometry::{Affine, Point, Region, Vec2, bounds_of};
use crate::model::{Feature, Mirroring, Piece, Role, Rotations, Spread, Stroke};

/// A piece is its own mirror image if the two differ by no more than this, in millimetres.
const SYMMETRY: f64 = 0.1;

/// Turns the copies wanted into placements. Warns of what that wastes.
pub fn double(pieces: &mut [Piece], spread: Spread) -> Vec<String> {
    let (mut one_handed, mut opened) = (Vec::new(), Vec::new());
    for (index, piece) in pieces.iter_mut().enumerate().filter(|(_, piece)| piece.quantity > 0) {
        let half = if spread.folds()[0] { on_the_fold(piece) } else { None };
        if let Some(half) = half {
            *piece = half;
        } else {
            let wanted = piece.quantity;
            let is_either = piece.mirroring == Mirroring::Optional || is_symmetric(piece);
            piece.quantity = if is_either { wanted.div_ceil(2) } else { piece.wanted()[0].max(piece.wanted()[1]) };
            piece.tailoring.spare = piece.quantity - (wanted - piece.quantity);
            one_handed.extend((piece.quantity == wanted && wanted > 1).then_some(index));
            opened.extend((spread.folds()[0] && !piece.tailoring.folds.is_empty()).then_some(index));
        }
        // The other ply has the other hand, so it makes no odds which lies on top.
        piece.mirroring = if mirror_across_grain(piece) { Mirroring::Optional } else { Mirroring::Never };
    }
    let among = |indices: &[usize]| some_of(indices.iter().map(|&index| &pieces[index]));
    let one_handed = among(&one_handed).map(|which| {
        format!(
            "pieces that are wanted in one hand only ({which}) leave a spare mirror image in the other ply; \
             if that will do as well, give --mirror may-flip"
        )
    });
    let opened = among(&opened).map(|which| {
        format!("pieces whose fold does not run along the roll ({which}) cannot lie on its fold, and are cut whole")
    });
    one_handed.into_iter().chain(opened).collect()
}

/// The half to lay on the cloth's fold, if the piece has a fold that may run along the roll.
fn on_the_fold(piece: &Piece) -> Option<Piece> {
    let is_allowed = |angle: &f64| piece.rotations.as_ref().is_none_or(|own| own.allows(*angle));
    let angles: Vec<f64> = [0.0, 180.0].into_iter().filter(is_allowed).collect();
    let half =
        piece.tailoring.folds.iter().filter(|_| !angles.is_empty()).find_map(|&fold| half::on_fold(piece, fold))?;
    Some(Piece { rotations: Rotations::only(angles).ok(), ..half })
}

/// Whether the copy in the other ply is the same piece again, its notches and drill holes too.
fn is_symmetric(piece: &Piece) -> bool {
    let (shape, centre) = (Region::from(piece.shape.clone()), piece.shape.bounds().center());
    let matters =
        |stroke: &&Stroke| matches!(stroke.role, Role::Slit | Role::Hole) || stroke.feature == Some(Feature::Drill);
    let middle = |stroke: &Stroke| bounds_of(stroke.curve.flattened(SYMMETRY / 10.0)).center();
    let cuts: Vec<Point> = piece.artwork.strokes.iter().filter(matters).map(middle).collect();
    let roomy = shape.offset(SYMMETRY);
    let is_axis = |along: Vec2| {
        let mirror = Affine::reflect(centre, along);
        shape.transformed(mirror).difference(&roomy).is_empty()
            && cuts.iter().all(|&cut| cuts.iter().any(|other| other.distance(mirror * cut) <= SYMMETRY))
    };
    let may_turn = !piece.one_way && piece.rotations.as_ref().is_none_or(|own| own.allows(0.0) && own.allows(180.0));
    !piece.tailoring.folds.is_empty() || is_axis(Vec2::new(1.0, 0.0)) || (may_turn && is_axis(Vec2::new(0.0, 1.0)))
}
