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
    distinct(pieces.iter().filter(|piece| piece.quantity > 0))
}

/// Like [`of`], but with those of which no copy is wanted.
pub fn stated(pieces: &[Piece]) -> Vec<&str> {
    distinct(pieces.iter())
}

fn distinct<'a>(pieces: impl Iterator<Item = &'a Piece>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    pieces.filter_map(|piece| piece.material.as_deref()).filter(|name| seen.insert(words(name))).collect()
}

pub fn are_same(a: &str, b: &str) -> bool {
    a == b || words(a) == words(b)
}

/// The material of just this name or, if there is none, all those whose names hold its words.
pub fn meant_by<'a>(name: &str, known: &[&'a str]) -> Vec<&'a str> {
    let sought = words(name);
    let is_exact = sought.is_empty() || known.iter().any(|own| words(own) == sought);
    let fits = |own: &&str| match words(own) {
        own if is_exact => own == sought,
        own => sought.iter().all(|word| own.contains(word)),
    };
    known.iter().copied().filter(fits).collect()
}

/// Keeps the pieces of the materials that `wanted` means. Pieces from files that state no material stay.
pub fn choose(pieces: &mut Vec<Piece>, wanted: &str) -> Result<()> {
    let known = of(pieces);
    let meant: Vec<String> = meant_by(wanted, &known).into_iter().map(String::from).collect();
    if !known.is_empty() && meant.is_empty() {
        let problem = format!("no piece is of the material `{}`", excerpt(wanted));
        return Err(Error::new(problem, format!("choose among {}", quoted(known))));
    }
    pieces.retain(|piece| piece.material.as_deref().is_none_or(|own| meant.iter().any(|name| are_same(name, own))));
    Ok(())
}

/// Pieces of several materials may be listed together, but never nested together.
pub fn check_one(pieces: &[Piece], are_fabrics: bool) -> Result<()> {
    let names = of(pieces);
    if names.len() <= 1 {
        return Ok(());
    }
    let (kind, stock) =
        if are_fabrics { ("fabrics", "--roll NAME=WIDTH") } else { ("materials", "--sheet NAME=LENGTHxWIDTH") };
    let remedy = format!("choose one with --fabric NAME, or give each its own stock, as in {stock}");
    Err(Error::new(format!("the pieces are of different {kind}: {}", quoted(names)), remedy))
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
