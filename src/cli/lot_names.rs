//! The names of the files of each material, in a run that has several.

use std::collections::HashSet;

use crate::request::{Lot, Writing};
use crate::write;

const MOST_LETTERS: usize = 48;

/// What to write for each lot.
pub fn writings(wanted: &Writing, lots: &[Lot]) -> Vec<Writing> {
    if lots.len() == 1 {
        return vec![wanted.clone()];
    }
    let named = |word: String| Writing {
        output: wanted.output.iter().map(|path| write::with_suffix(path, &word)).collect(),
        remnant: wanted.remnant.as_ref().map(|path| write::with_suffix(path, &word)),
        ..wanted.clone()
    };
    distinct_words(lots.iter().map(|lot| lot.material.as_deref().unwrap_or_default())).into_iter().map(named).collect()
}

/// They hold no `-`, so that sheet 2 of `ply` cannot take the name of `ply 2`.
fn distinct_words<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let distinct = |name: &str| {
        let name: String = name.to_lowercase().chars().take(MOST_LETTERS).collect();
        let parts = name.split(|letter: char| !letter.is_alphanumeric()).filter(|part| !part.is_empty());
        let word = Some(parts.collect::<Vec<_>>().join("_")).filter(|word| !word.is_empty());
        let word = word.unwrap_or_else(|| "material".into());
        let (mut free, mut number) = (word.clone(), 1);
        while !taken.insert(free.clone()) {
            number += 1;
            free = format!("{word}_{number}");
        }
        free
    };
    names.into_iter().map(distinct).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_names_give_words_that_are_distinct_and_safe_in_a_path() {
        let words = distinct_words(["Oak ply 6.5 mm", "../A-b", "a/b", "a b 2", "Füllung", "?"]);
        assert_eq!(words, ["oak_ply_6_5_mm", "a_b", "a_b_2", "a_b_2_2", "füllung", "material"]);
    }
}
