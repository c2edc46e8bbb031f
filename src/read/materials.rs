//! Which material pieces are cut from, where their files say: two must never share a sheet.

use std::collections::HashSet;

use super::text::{excerpt, quoted};
use crate::model::Piece;
use crate::{Error, Result};

/// The material of a piece that names none, in a file where others do.
pub const UNNAMED: &str = "none";

/// A piece whose material was left blank could be of any, so it goes with none of them.
pub fn name_the_unnamed(pieces: &mut [Piece]) {
    if pieces.iter().any(|piece| piece.material.is_some()) {
        pieces.iter_mut().for_each(|piece| _ = piece.material.get_or_insert_with(|| UNNAMED.into()));
    }
}

/// The materials of which anything is to be cut, each in its first spelling.
pub fn of(pieces: &[Piece]) -> Vec<&str> {
    let mut seen = HashSet::new();
    let named = pieces.iter().filter(|piece| piece.quantity > 0).filter_map(|piece| piece.material.as_deref());
    named.filter(|name| seen.insert(words(name))).collect()
}

/// Keeps the pieces of the material `wanted` or, if none has just that name, of those whose names hold its words.
/// Pieces from files that state no material stay.
pub fn choose(pieces: &mut Vec<Piece>, wanted: &str) -> Result<()> {
    let (known, sought) = (of(pieces), words(wanted));
    let is_exact = known.iter().any(|name| words(name) == sought);
    let fits = |name: &str| match words(name) {
        own if is_exact || sought.is_empty() => own == sought,
        own => sought.iter().all(|word| own.contains(word)),
    };
    if !known.is_empty() && !known.iter().any(|name| fits(name)) {
        let problem = format!("no piece is of the material `{}`", excerpt(wanted));
        return Err(Error::new(problem, format!("choose among {}", quoted(known))));
    }
    pieces.retain(|piece| piece.material.as_deref().is_none_or(fits));
    Ok(())
}

/// The words and numbers of a name, so that `Ply 18mm` is `ply 18 mm`.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let is_figure = |letter: &char| letter.is_ascii_digit() || *letter == '.';
    let runs = letters
        .split(|letter| letter.is_whitespace())
        .flat_map(|word| word.chunk_by(|a, b| is_figure(a) == is_figure(b)));
    runs.map(String::from_iter).collect()
}
