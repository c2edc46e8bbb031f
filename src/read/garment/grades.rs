//! Sorts the blocks of a garment file into pieces, each with its sizes and its fabric.

use std::collections::{HashMap, HashSet};

use super::options::{Options, same};
use super::pattern::Pattern;
use crate::read::materials;
use crate::read::meaning::sizes::{SizeName, without_size};
use crate::read::text::excerpt;
use crate::{Error, Result};

/// A `Category` is the kind of piece to some programs, and its fabric to others, which use such words.
const FABRICS: [&str; 14] = [
    "shell",
    "self",
    "main",
    "fabric",
    "lining",
    "interlin",
    "interfac",
    "fus",
    "contrast",
    "combo",
    "rib",
    "pocketing",
    "mesh",
    "canvas",
];

/// One piece in all its sizes. Often only the sample size states the quantity and the fabric.
pub struct Grade<'a> {
    pub sample: &'a Pattern,
    pub sizes: Vec<&'a Pattern>,
    pub fabric: Option<&'a str>,
}

/// Takes the sizes out of the pieces' names. Returns whether they were found there alone, and so are a guess.
pub fn part_names_from_sizes(patterns: &mut [Pattern], sample_size: Option<&str>, options: &Options) -> bool {
    let is_guess = patterns.iter().all(|pattern| pattern.size.is_none());
    // A name that comes in several sizes holds none, though it may end as `sleeve_L` does.
    let mut stated: HashMap<&str, HashSet<_>> = HashMap::new();
    patterns.iter().for_each(|pattern| _ = stated.entry(&pattern.name).or_default().insert(&pattern.size));
    let split = |pattern: &Pattern| -> Option<(String, String, bool)> {
        let (size, is_plain) = match &pattern.size {
            Some(_) if stated[pattern.name.as_str()].len() > 1 => return None,
            Some(size) => (size.as_str(), true),
            None => [&pattern.name, &pattern.block]
                .into_iter()
                .find_map(|name| SizeName::of(name).filter(|name| is_guess && !name.rest.is_empty()))
                .map(|name| (name.size, name.is_plain))?,
        };
        let name = match without_size(&pattern.name, size) {
            whole if whole == pattern.name && !is_guess => {
                whole.strip_suffix(size).filter(|name| !name.is_empty()).unwrap_or(whole)
            }
            name => name,
        };
        Some((name.into(), size.into(), is_plain))
    };
    let splits: Vec<_> = patterns.iter().map(split).collect();
    let mut sizes: HashMap<&str, HashSet<&str>> = HashMap::new();
    splits.iter().flatten().for_each(|(name, size, _)| _ = sizes.entry(name).or_default().insert(size));
    let is_graded = |(name, ..): &&(String, String, bool)| sizes[name.as_str()].len() > 1;
    let graded: Vec<_> = splits.iter().flatten().filter(is_graded).collect();
    let named: Vec<&str> = options.sizes.iter().flat_map(|ratio| ratio.names()).chain(sample_size).collect();
    let is_named = graded.iter().any(|(_, size, _)| named.iter().any(|named| same(named, size)));
    // A small and a large pocket among other pieces are no sizes.
    let is_likely = 2 * graded.iter().filter(|(.., is_plain)| *is_plain).count() > patterns.len();
    if is_guess && !is_named && !is_likely {
        return false;
    }
    for (pattern, split) in patterns.iter_mut().zip(&splits) {
        if let Some((name, size, _)) = split.as_ref().filter(is_graded) {
            (pattern.name, pattern.size) = (name.clone(), Some(size.clone()));
        }
    }
    is_guess
}

/// In a marker every block is a piece, whatever its name.
pub fn of<'a>(
    patterns: &'a [Pattern],
    sample_size: Option<&str>,
    is_marker: bool,
    options: &Options,
) -> Vec<Grade<'a>> {
    let mut groups: Vec<Vec<&Pattern>> = Vec::new();
    let (mut numbers, mut repeats) = (HashMap::new(), HashMap::new());
    for pattern in patterns {
        // A name that comes again in the same size is another piece.
        let repeat: &mut u32 =
            repeats.entry((&pattern.name, pattern.size.as_ref().filter(|_| !is_marker))).or_default();
        *repeat += 1;
        let number = *numbers.entry((&pattern.name, *repeat)).or_insert(groups.len());
        groups.resize_with(groups.len().max(number + 1), Vec::new);
        groups[number].push(pattern);
    }
    let fabric = if are_categories_fabrics(patterns, options) { Pattern::category } else { Pattern::fabric };
    let grade = |sizes: Vec<&'a Pattern>| {
        let named = sizes.iter().find(|pattern| sample_size.is_some_and(|size| pattern.is_size(size)));
        let sample = *named.or_else(|| sizes.iter().find(|pattern| pattern.states_quantity())).unwrap_or(&sizes[0]);
        Grade { sample, fabric: fabric(sample).or_else(|| sizes.iter().copied().find_map(fabric)), sizes }
    };
    groups.into_iter().map(grade).collect()
}

fn are_categories_fabrics(patterns: &[Pattern], options: &Options) -> bool {
    let categories = distinct(patterns.iter().filter_map(Pattern::category));
    let is_fabric = |category: &&String| FABRICS.iter().any(|word| category.to_lowercase().starts_with(word));
    let is_asked = |category: &String| options.fabric.as_ref().is_some_and(|wanted| same(wanted.trim(), category));
    patterns.iter().all(|pattern| pattern.fabric().is_none())
        && (2 * categories.iter().filter(is_fabric).count() > categories.len() || categories.iter().any(is_asked))
}

pub fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    names.filter(|name| seen.insert(name.to_lowercase())).map(String::from).collect()
}

/// Keeps the pieces of the fabric asked for, so that nothing is said of the others.
pub fn choose_fabric(grades: &mut Vec<Grade>, wanted: Option<&str>) -> Result<()> {
    let known = distinct(grades.iter().map(|grade| grade.fabric.unwrap_or(materials::UNNAMED)));
    let Some(wanted) = wanted.filter(|_| known != [materials::UNNAMED]) else { return Ok(()) };
    let meant = materials::meant_by(wanted, &known.iter().map(String::as_str).collect::<Vec<_>>());
    if meant.is_empty() {
        return Err(Error::new(
            format!("it has no fabric `{}`", excerpt(wanted)),
            format!("choose among {}", known.join(", ")),
        ));
    }
    grades.retain(|grade| meant.iter().any(|name| same(name, grade.fabric.unwrap_or(materials::UNNAMED))));
    Ok(())
}
