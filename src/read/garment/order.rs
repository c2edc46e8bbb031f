//! From the pieces of one garment to those of a marker.

use super::options::{Options, SizeRatio, same};
use crate::model::Piece;
use crate::read::reading::multiply;
use crate::read::text::excerpt;
use crate::{Error, Result, limits};

/// The pieces of every size that is wanted, each piece's sizes together. `garment` gives those of
/// one garment, in one of the `known` sizes or else in the sample size.
pub fn pieces(
    known: &[String],
    options: &Options,
    mut garment: impl FnMut(Option<&str>) -> Result<Vec<Piece>>,
) -> Result<Vec<Piece>> {
    let Some(SizeRatio(ratio)) = &options.sizes else { return garment(None) };
    let (mut pieces, mut copies) = (Vec::new(), 0);
    for (wanted, garments) in ratio {
        let size = known.iter().find(|own| same(own, wanted)).ok_or_else(|| no_such_size(wanted, known))?;
        for (place, mut piece) in garment(Some(size))?.into_iter().enumerate() {
            multiply(&mut piece, *garments);
            copies += u64::from(piece.quantity);
            limits::COPIES.check(copies)?;
            piece.name = format!("{} {size}", piece.name);
            (piece.id, piece.tailoring.size) = (piece.name.clone(), Some(size.clone()));
            piece.tailoring.garments = Some(*garments);
            pieces.push((place, piece));
        }
    }
    pieces.sort_by_key(|&(place, _)| place);
    Ok(pieces.into_iter().map(|(_, piece)| piece).collect())
}

fn no_such_size(wanted: &str, known: &[String]) -> Error {
    let remedy = match known {
        [] => "its pieces state no size, so give a quantity instead".into(),
        [only] => format!("it has only {only}: export a graded nest, or put its grade rules beside it as a .rul file"),
        _ => format!("choose among {}", known.join(", ")),
    };
    Error::new(format!("it has no size `{}`", excerpt(wanted)), remedy)
}

/// For sizes that were guessed, when none was asked for.
pub fn sample_warning(known: &[String], taken: &str) -> String {
    format!("it has the sizes {}, of which {taken} was taken; choose with --sizes", known.join(", "))
}
