//! Which pieces a name picks: by their name or id, in any case, with `*` and `?`.

use std::collections::HashMap;

use crate::model::Piece;
use crate::read::meaning::{letters, matches};
use crate::read::text::excerpt;
use crate::{Error, Result};

/// For each piece, the numbers of the `patterns` that pick it, the last first.
pub fn picks<'a>(patterns: impl IntoIterator<Item = &'a str>, pieces: &[Piece]) -> Vec<Vec<usize>> {
    let (mut plain, mut wild) = (HashMap::<_, Vec<usize>>::new(), Vec::new());
    for (number, pattern) in patterns.into_iter().enumerate() {
        if pattern.contains(['*', '?']) {
            wild.push((number, letters(pattern.trim())));
        } else {
            plain.entry(letters(pattern.trim())).or_default().push(number);
        }
    }
    let of_piece = |piece: &Piece| {
        let names = [letters(&piece.name), letters(&piece.id)];
        let matched = wild.iter().filter(|(_, pattern)| names.iter().any(|name| matches(pattern, name)));
        let named = names.iter().filter_map(|name| plain.get(name)).flatten();
        let mut numbers: Vec<usize> = named.chain(matched.map(|(number, _)| number)).copied().collect();
        numbers.sort_by(|a, b| b.cmp(a));
        numbers.dedup();
        numbers
    };
    pieces.iter().map(of_piece).collect()
}

/// Like [`picks`], and refuses a name that picks nothing, since a misspelling would otherwise cut the wrong pieces.
pub fn checked_picks(patterns: &[&str], pieces: &[Piece]) -> Result<Vec<Vec<usize>>> {
    let picks = picks(patterns.iter().copied(), pieces);
    let mut is_used = vec![false; patterns.len()];
    picks.iter().flatten().for_each(|&number| is_used[number] = true);
    match is_used.iter().position(|is_used| !is_used) {
        None => Ok(picks),
        Some(idle) => Err(Error::new(
            format!("no piece is named `{}`", excerpt(patterns[idle])),
            "use a name that `hornero inspect` lists",
        )),
    }
}
