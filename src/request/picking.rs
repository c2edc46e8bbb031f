//! Which pieces a name picks: by their name or id, in any case, with `*` and `?`.

use std::collections::{HashMap, HashSet};

use crate::model::Piece;
use crate::read::meaning::{letters, matches};
use crate::read::text::excerpt;
use crate::{Error, Result};

/// For each piece, the numbers of the `patterns` that pick it, the last first.
///
/// `--sizes` turns `back` into `back S` and `back M`. So a name that picks nothing else picks every size.
pub fn picks(patterns: &[&str], pieces: &[Piece]) -> Vec<Vec<usize>> {
    let whole = pieces.iter().map(|piece| [piece.name.as_str(), piece.id.as_str()]);
    let mut picks = by_names(patterns.iter().copied().enumerate(), whole);
    let idle = idle(patterns, &picks).into_iter().map(|number| (number, patterns[number]));
    let sized = by_names(idle, pieces.iter().map(|piece| [piece.name_without_size()]));
    for (numbers, more) in picks.iter_mut().zip(sized) {
        numbers.extend(more);
        numbers.sort_by(|a, b| b.cmp(a));
        numbers.dedup();
    }
    picks
}

/// Like [`picks`], and refuses a name that picks nothing, since a misspelling would otherwise cut the wrong pieces.
pub fn checked_picks(patterns: &[&str], pieces: &[Piece]) -> Result<Vec<Vec<usize>>> {
    let picks = picks(patterns, pieces);
    let Some(&first) = idle(patterns, &picks).first() else { return Ok(picks) };
    let problem = format!("no piece is named `{}`", excerpt(patterns[first]));
    Err(Error::new(problem, "use a name that `hornero inspect` lists"))
}

/// The numbers of the patterns that pick nothing.
fn idle(patterns: &[&str], picks: &[Vec<usize>]) -> Vec<usize> {
    let used: HashSet<&usize> = picks.iter().flatten().collect();
    (0..patterns.len()).filter(|number| !used.contains(number)).collect()
}

/// For each piece's names, the numbers of the patterns that match one.
fn by_names<'a, const N: usize>(
    patterns: impl Iterator<Item = (usize, &'a str)>,
    pieces: impl Iterator<Item = [&'a str; N]>,
) -> Vec<Vec<usize>> {
    let (mut plain, mut wild) = (HashMap::<_, Vec<usize>>::new(), Vec::new());
    for (number, pattern) in patterns {
        if pattern.contains(['*', '?']) {
            wild.push((number, letters(pattern.trim())));
        } else {
            plain.entry(letters(pattern.trim())).or_default().push(number);
        }
    }
    let of_piece = |names: [&str; N]| {
        let names = names.map(letters);
        let matched = wild.iter().filter(|(_, pattern)| names.iter().any(|name| matches(pattern, name)));
        let named = names.iter().filter_map(|name| plain.get(name)).flatten();
        named.chain(matched.map(|(number, _)| number)).copied().collect()
    };
    pieces.map(of_piece).collect()
}
