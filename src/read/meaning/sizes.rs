//! Tells the sizes of a graded pattern apart, by its layers, groups and names.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use super::conventions::{Sign, is_for_sewing, rows_for};
use super::hints;
use super::selector::{Options, Use, hex};
use super::wording::{cuttings, field, key, names_a_fold};
use crate::geometry::{Rect, bounds_of};
use crate::model::Style;
use crate::read::contours::along;
use crate::read::drawing::{Drawing, StyledCurve, position};
use crate::read::text::quoted;
use crate::{Error, Result};

const SIZE_WORDS: [&str; 14] =
    ["size", "sizes", "sz", "größe", "groesse", "gr", "taille", "talla", "taglia", "maat", "eu", "uk", "us", "age"];

const SEPARATORS: [char; 4] = ['_', '-', ' ', '.'];

/// A drawing with more kinds of line than this has no sizes.
const MOST_SIZES: usize = 200;

/// The share of their bounds that one piece has in common with itself in the next size.
const STACKED: f64 = 0.55;

/// Millimetres: without a grain line, smaller outlines with numbers for names are no garment.
const SHORTEST_NUMBERED: f64 = 150.0;

/// A size as a name gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SizeName<'a> {
    /// What is left of the name, which may be nothing.
    pub rest: &'a str,
    pub size: &'a str,
    /// It is not just a number, which could count anything.
    pub is_plain: bool,
}

impl<'a> SizeName<'a> {
    /// Reads `M`, `Size 38`, `front_XL` or `front size 12`.
    pub fn of(name: &'a str) -> Option<Self> {
        let name = name.trim();
        let is_size_word = |word: &str| SIZE_WORDS.contains(&word.to_lowercase().as_str());
        let last_word = |text: &'a str| {
            let text = text.trim_end_matches(SEPARATORS).trim_end_matches(':');
            text.rsplit_once(SEPARATORS).map_or(("", text), |(rest, word)| (rest.trim_end_matches(SEPARATORS), word))
        };
        let mut starts = name.match_indices(SEPARATORS).map(|(at, _)| at + 1);
        if let Some(start) = starts.find(|&start| is_size_word(last_word(&name[..start]).1)) {
            let size = name[start..].trim_matches(SEPARATORS);
            let is_size =
                is_lettered(size) || size.len() == 1 || size.starts_with(|letter: char| letter.is_ascii_digit());
            return is_size.then(|| Self { rest: last_word(&name[..start]).0, size, is_plain: true });
        }
        let (rest, size) = if is_lettered(name) { ("", name) } else { last_word(name) };
        let is_number = (1..=3).contains(&size.len()) && size.bytes().all(|byte| byte.is_ascii_digit());
        let figures = size.trim_start_matches(char::is_alphabetic);
        let word = &size[..size.len() - figures.len()];
        if (is_size_word(word) || word == "T") && (1..=3).contains(&figures.len()) && figures.parse::<u32>().is_ok() {
            return Some(Self { rest, size: figures, is_plain: word != "T" });
        }
        if is_lettered(size) || (is_number && rest.is_empty()) {
            return Some(Self { rest, size, is_plain: !is_number });
        }
        match name.split_once(SEPARATORS) {
            Some((size, rest)) if is_lettered(size) => Some(Self { rest, size, is_plain: true }),
            _ => is_number.then_some(Self { rest, size, is_plain: false }),
        }
    }
}

/// `S`, `M/L`, `XXL`, `3XL`, `2X`, `Medium`, or a child's `4T` or `6-12M`.
fn is_lettered(size: &str) -> bool {
    is_one_lettered(size)
        || size.split_once('/').is_some_and(|(first, last)| is_one_lettered(first) && is_one_lettered(last))
}

fn is_one_lettered(size: &str) -> bool {
    let size = size.to_lowercase();
    let letters = size.trim_start_matches(|letter: char| letter.is_ascii_digit() || "-/".contains(letter));
    let is_counted = letters.len() < size.len() && size.starts_with(|letter: char| letter.is_ascii_digit());
    match letters.trim_start_matches("extra").trim_start_matches(['x', '-', ' ']) {
        "s" | "l" | "small" | "large" => true,
        "m" | "medium" => !letters.starts_with('x'),
        "" => is_counted && letters == "x",
        "t" | "y" => is_counted,
        _ => false,
    }
}

/// A name without the size that it begins or ends with.
pub fn without_size<'a>(name: &'a str, size: &str) -> &'a str {
    let fits = |text: &str| text.trim_matches(['(', ')', '[', ']']).to_lowercase() == size.to_lowercase();
    let rest = name.match_indices(SEPARATORS).find_map(|(at, _)| fits(&name[at + 1..]).then(|| &name[..at]));
    let rest =
        rest.or_else(|| name.match_indices(SEPARATORS).find_map(|(at, _)| fits(&name[..at]).then(|| &name[at..])));
    let rest = SizeName::of(name).filter(|named| fits(named.size)).map(|named| named.rest).or(rest);
    rest.map(|rest| rest.trim_matches(SEPARATORS)).filter(|rest| !rest.is_empty()).unwrap_or(name)
}

/// The sizes in a drawing. A line of no size belongs to all.
pub struct Sizes {
    /// Smallest first, and at least one.
    pub names: Vec<String>,
    /// For each curve, then each point, then each text.
    labels: Vec<Option<String>>,
}

/// Gives the size of something from its style, tags and name.
type Labeller<'a> = &'a dyn Fn(&Style, &[String], Option<&String>) -> Option<String>;

impl Sizes {
    /// Sizes that lie side by side are different pieces, unless `asked` names one of them.
    pub fn of(drawing: &Drawing, options: &Options, asked: &[&str]) -> Option<Self> {
        let is_chosen_by_hand = options.by_style().any(|(flag, _)| matches!(flag, Use::Cut | Use::Outline | Use::Hole));
        if hints::is_marker(drawing) || (is_chosen_by_hand && asked.is_empty()) {
            return None;
        }
        let stated = stated_by_layer(drawing);
        if stated.len() > 1 {
            let sizes = Self::by(drawing, &|style, _, _| stated.get(&style.layer).cloned().flatten());
            if let Some((sizes, _)) = sizes {
                return Some(sizes);
            }
        }
        let has_grain = LazyCell::new(|| {
            let mut rows = rows_for(hints::producer(drawing));
            drawing.curves.iter().any(|drawn| rows.of(drawn).iter().any(|row| row.sign == Some(Sign::GRAIN)))
        });
        let is_asked =
            |sizes: &Self| sizes.names.iter().any(|own| asked.iter().any(|size| own.eq_ignore_ascii_case(size)));
        let all_names =
            drawing.curves.iter().flat_map(|drawn| drawn.style.layer.iter().chain(&drawn.tags).chain(&drawn.name));
        let all_names: HashSet<&String> = all_names.collect();
        let sized: HashMap<&String, SizeName> =
            all_names.into_iter().filter_map(|name| Some((name, SizeName::of(name)?))).collect();
        let named = |is_plain: bool, names: &mut dyn Iterator<Item = &String>| {
            names
                .filter_map(|name| sized.get(name))
                .find(|name| name.is_plain == is_plain)
                .map(|name| name.size.to_uppercase())
        };
        let is_any = |is_plain: bool| sized.values().any(|name| name.is_plain == is_plain).then_some(());
        let plain = || {
            is_any(true)?;
            let found =
                Self::by(drawing, &|style, tags, name| named(true, &mut style.layer.iter().chain(tags).chain(name)))?;
            Some(found).filter(|(sizes, stack)| stack.is_some() || is_asked(sizes))
        };
        // The ids that programs make up end in numbers too, so only layers and chosen names count.
        let numbered = |label: Labeller| {
            is_any(false)?;
            let (sizes, stack) = Self::by(drawing, label)?;
            let is_likely = stack.is_some_and(|smallest| sizes.count_like_sizes(smallest, *has_grain));
            (is_likely || is_asked(&sizes)).then_some((sizes, stack))
        };
        let styled = || {
            let found =
                (!asked.is_empty() || (has_large_styles(drawing) && *has_grain)).then(|| Self::by_style(drawing))??;
            ((*has_grain && found.names.len() > 2) || is_asked(&found)).then_some(found)
        };
        plain()
            .or_else(|| numbered(&|style, _, _| named(false, &mut style.layer.iter())))
            .or_else(|| numbered(&|_, _, name| named(false, &mut name.into_iter())))
            .or_else(|| numbered(&|_, tags, _| named(false, &mut tags.iter().filter(|tag| tag.parse::<u32>().is_ok()))))
            .map(|(sizes, _)| sizes)
            .or_else(styled)
    }

    /// Whether names that are only numbers grow with their outlines, as sizes do and a washer's layers do not.
    fn count_like_sizes(&self, smallest: Rect, has_grain: bool) -> bool {
        const LEAST_PAIR: u32 = 28;
        let numbers: Vec<u32> = self.names.iter().filter_map(|name| name.parse().ok()).collect();
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        let goes_in_twos = numbers.len() > 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 2);
        let is_run = match numbers.len() {
            ..=2 => (first >= LEAST_PAIR && last <= first + 8) || (first >= 4 && goes_in_twos),
            _ => has_grain || last > 4 || goes_in_twos,
        };
        numbers.is_sorted() && is_run && (has_grain || smallest.size().max_side() >= SHORTEST_NUMBERED)
    }

    /// The sizes that a labeller finds and, if each lies on the next, the bounds of the smallest.
    fn by(drawing: &Drawing, label: Labeller) -> Option<(Self, Option<Rect>)> {
        let labels = drawing
            .curves
            .iter()
            .chain(&drawing.points)
            .map(|drawn| label(&drawn.style, &drawn.tags, drawn.name.as_ref()));
        let labels: Vec<_> = labels.chain(drawing.texts.iter().map(|text| label(&text.style, &[], None))).collect();
        let sizes = Some(extents(drawing, &labels)).filter(|sizes| (1..=MOST_SIZES).contains(&sizes.len()))?;
        let is_stacked = |pair: &[(String, Vec<Rect>)]| pair[0].1.iter().any(|&own| are_stacked(own, pair[1].1[0]));
        let stack = (sizes.len() > 1 && sizes.windows(2).all(is_stacked)).then(|| sizes[0].1[0]);
        Some((Self { names: sizes.into_iter().map(|(name, _)| name).collect(), labels }, stack))
    }

    /// The layers, or else the colours, whose largest lines lie on each other and that mean nothing else.
    fn by_style(drawing: &Drawing) -> Option<Self> {
        let mut rows = rows_for(hints::producer(drawing));
        let is_free: Vec<bool> = drawing.curves.iter().map(|drawn| rows.of(drawn).is_empty()).collect();
        let labellers: [fn(&Style) -> Option<String>; 2] = [|style| style.layer.clone(), |style| style.colour.map(hex)];
        labellers.into_iter().find_map(|label| {
            let free = drawing.curves.iter().zip(&is_free).map(|(drawn, &free)| label(&drawn.style).filter(|_| free));
            let mut labels: Vec<_> = free.collect();
            let mut styles = extents(drawing, &labels);
            let last = styles.windows(2).rposition(|pair| !are_stacked(pair[0].1[0], pair[1].1[0]));
            let stacked = styles.split_off(last.map_or(0, |last| last + 1));
            let names: Vec<String> = stacked.into_iter().map(|(name, _)| name).collect();
            (2..=MOST_SIZES).contains(&names.len()).then(|| {
                // The colour of a text says little.
                let others =
                    drawing.points.iter().map(|drawn| &drawn.style).chain(drawing.texts.iter().map(|text| &text.style));
                labels.extend(others.map(|style| style.layer.clone()));
                labels.iter_mut().for_each(|label| _ = label.take_if(|label| !names.contains(label)));
                Self { names, labels }
            })
        })
    }

    /// A warning, for a drawing in which no sizes were found, if it looks as if it had some.
    pub fn doubt(drawing: &Drawing, options: &Options) -> Option<String> {
        if !has_large_styles(drawing) || options.by_style().next().is_some() || hints::is_marker(drawing) {
            return None;
        }
        let sizes = Self::by_style(drawing).filter(|sizes| sizes.names.len() > 2)?;
        let names = quoted(sizes.names.iter().map(String::as_str));
        let is_large = extents(drawing, &sizes.labels)[0].1[0].size().max_side() >= SHORTEST_NUMBERED;
        is_large.then(|| {
            format!("{names} lie on each other and were read together; if they are sizes, choose with --sizes")
        })
    }

    /// The size that the drawing calls its sample, or else the middle one.
    pub fn sample(&self, drawing: &Drawing) -> &str {
        let stated = field(drawing.texts.iter().map(|text| text.content.as_str()), key::SAMPLE_SIZE);
        usual_size(&self.names, stated)
    }

    /// The drawing as it would be with this size alone.
    pub fn only(&self, size: &str, drawing: &Drawing) -> Drawing {
        let mut labels = self.labels.iter();
        let mut is_kept = || labels.next().is_some_and(|label| label.as_ref().is_none_or(|own| own == size));
        let mut only = Drawing { is_one_size: true, ..drawing.clone() };
        only.curves.retain(|_| is_kept());
        only.points.retain(|_| is_kept());
        only.texts.retain(|_| is_kept());
        for drawn in &mut only.curves {
            let name = drawn.name.take().filter(|name| SizeName::of(name).is_none_or(|name| !name.rest.is_empty()));
            drawn.name = name.map(|name| without_size(&name, size).into());
        }
        only
    }
}

/// Refuses a sewing pattern that has three like outlines on each other, where no sizes could be told apart.
pub fn check_unstacked(drawing: &Drawing, options: &Options) -> Result<()> {
    const MOST_TRIED: usize = 1_000;
    let producer = hints::producer(drawing);
    let is_pattern =
        drawing.texts.iter().any(|text| names_a_fold(&text.content) || !cuttings(&text.content, false).is_empty());
    if !is_pattern || is_for_sewing(producer) || options.by_style().next().is_some() || hints::is_marker(drawing) {
        return Ok(());
    }
    let mut rows = rows_for(producer);
    let solid = drawing.curves.iter().filter(|drawn| drawn.curve.closed && drawn.style.dashes.is_none());
    let bounds =
        solid.filter(|drawn| rows.of(drawn).is_empty()).map(|drawn| bounds_of(drawn.curve.flattened(f64::MAX)));
    let mut large: Vec<Rect> =
        bounds.filter(|bounds| bounds.size().max_side() >= SHORTEST_NUMBERED).take(MOST_TRIED).collect();
    large.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let next_size = |outer: Rect| {
        large.iter().copied().find(|&inner| {
            inner.area() < 0.995 * outer.area() && inner.area() > 0.75 * outer.area() && are_stacked(inner, outer)
        })
    };
    match large.iter().find(|&&outer| next_size(outer).and_then(next_size).is_some()) {
        None => Ok(()),
        Some(outer) => Err(Error::new(
            format!(
                "outlines lie on each other round {} as sizes do, and nothing tells them apart",
                position(outer.center())
            ),
            "put each size on a layer of its own, or give `--cut '*'` if they are not sizes",
        )),
    }
}

/// The size that is stated, or else `M`, or else the middle one. There must be one.
pub fn usual_size<'a>(sizes: &'a [String], stated: Option<&str>) -> &'a str {
    let find = |wanted: &str| sizes.iter().find(|size| size.eq_ignore_ascii_case(wanted));
    stated.and_then(find).or_else(|| find("M")).unwrap_or(&sizes[(sizes.len() - 1) / 2])
}

/// Whether three styles have a long line. It spares most ordinary drawings the search by style.
fn has_large_styles(drawing: &Drawing) -> bool {
    let is_large =
        |drawn: &&StyledCurve| drawn.curve.segments.iter().map(along::rough_length).sum::<f64>() >= SHORTEST_NUMBERED;
    let styles: HashSet<_> =
        drawing.curves.iter().filter(is_large).map(|drawn| (&drawn.style.layer, drawn.style.colour)).collect();
    styles.len() > 2
}

/// For each layer with a `Size:` text, that size, unless it has several.
fn stated_by_layer(drawing: &Drawing) -> HashMap<Option<String>, Option<String>> {
    let mut sizes: HashMap<Option<String>, Option<String>> = HashMap::new();
    if field(drawing.texts.iter().map(|text| text.content.as_str()), key::NAME).is_some() {
        for text in &drawing.texts {
            let Some(size) = field([text.content.as_str()], key::SIZE) else { continue };
            sizes.entry(text.style.layer.clone()).or_insert_with(|| Some(size.into())).take_if(|known| known != size);
        }
    }
    sizes
}

/// Each label with the bounds of its curves, the largest first. The label with the smallest comes first.
fn extents(drawing: &Drawing, labels: &[Option<String>]) -> Vec<(String, Vec<Rect>)> {
    let mut all: HashMap<&String, Vec<Rect>> = HashMap::new();
    for (drawn, label) in drawing.curves.iter().zip(labels) {
        let Some(label) = label else { continue };
        // Grown, so that the loose lines of an outline can be compared too.
        let bounds = bounds_of(drawn.curve.flattened(f64::MAX));
        let margin = (0.2 * bounds.size().max_side() - bounds.size().min_side()).max(0.0);
        all.entry(label).or_default().push(bounds.inflate(margin, margin));
    }
    all.values_mut().for_each(|bounds| bounds.sort_by(|a, b| b.area().total_cmp(&a.area())));
    let mut all: Vec<_> = all.into_iter().map(|(label, bounds)| (label.clone(), bounds)).collect();
    all.sort_by(|a, b| a.1[0].area().total_cmp(&b.1[0].area()).then_with(|| a.0.cmp(&b.0)));
    all
}

fn are_stacked(a: Rect, b: Rect) -> bool {
    a.intersect(b).area() > STACKED * a.area().max(b.area())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_found_in_a_name() {
        let read = |name| SizeName::of(name).map(|name| (name.rest, name.size, name.is_plain));
        assert_eq!(read("2XL"), Some(("", "2XL", true)));
        assert_eq!(read("X-Large"), Some(("", "X-Large", true)));
        assert_eq!(read("Größe 38/40"), Some(("", "38/40", true)));
        assert_eq!(read("side front_size_12"), Some(("side front", "12", true)));
        assert_eq!(read("S-back"), Some(("back", "S", true)));
        assert_eq!(read("front_38"), Some(("front", "38", false)));
        assert!(["", "front", "size chart", "x", "sleeve_R"].into_iter().all(|name| read(name).is_none()));
        assert_eq!((without_size("yoke (32W)", "32w"), without_size("M", "M")), ("yoke", "M"));
    }
}
