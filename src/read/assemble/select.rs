//! Decides by layer, colour or tag what is cut, what is marked and what is ignored.

use super::Options;
use crate::model::{Role, Style};
use crate::read::drawing::StyledCurve;

/// What our own files put beside the pieces, and AutoCAD's layer that never prints.
const IGNORED_BY_DEFAULT: [&str; 3] = ["label", "sheet", "defpoints"];

/// Within a piece this is milled or sewn on, and so a mark. On its own it is a piece of a garment.
pub const POCKET: &str = "pocket*";

const MARKS_BY_DEFAULT: [&str; 16] = [
    "mark",
    "marks",
    "marking*",
    "engrav*",
    "etch*",
    "score",
    "scoring",
    POCKET,
    "bend",
    "bend?line*",
    "iv_bend*",
    "seam",
    "seam?line*",
    "stitch*",
    "grain*",
    "dashed",
];

/// The classes that FreeSewing gives to the lines of a pattern part.
const SEWING_MATERIALS: [&str; 5] = ["fabric", "lining", "interfacing", "canvas", "various"];

const COLOURS: [(&str, [u8; 3]); 9] = [
    ("black", [0, 0, 0]),
    ("white", [255, 255, 255]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("green", [0, 128, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("magenta", [255, 0, 255]),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Cut,
    Mark,
    Ignore,
}

/// What decides for a curve that no selector names.
#[derive(Clone, Copy, PartialEq)]
pub enum Convention {
    LayerNames,
    /// One of our own files, in which each line is tagged with its role.
    Roles,
    /// Seam lines lie inside seam allowances, among much that is only printed.
    SewingPattern,
    CutEverything,
}

impl Convention {
    pub fn of(curves: &[StyledCurve]) -> Self {
        let is_ours = |drawn: &StyledCurve| {
            role_in(&drawn.tags).is_some() || matches!(drawn.style.layer.as_deref(), Some("SHEET" | "LABEL"))
        };
        if curves.iter().all(is_ours) {
            return Self::Roles;
        }
        let tags = curves.iter().flat_map(|drawn| &drawn.tags);
        let any_of = |words: &[&str]| tags.clone().any(|tag| words.contains(&tag.as_str()));
        if any_of(&SEWING_MATERIALS) && any_of(&["sa", "grainline"]) { Self::SewingPattern } else { Self::LayerNames }
    }
}

pub fn role_in(tags: &[String]) -> Option<Role> {
    tags.iter().rev().find_map(|tag| match tag.as_str() {
        "mark" => Some(Role::Mark),
        "slit" => Some(Role::Slit),
        "hole" => Some(Role::Hole),
        "outline" => Some(Role::Outline),
        _ => None,
    })
}

impl Options {
    pub(super) fn use_of(&self, style: &Style, tags: &[String], convention: Convention) -> Use {
        let chosen = |selectors: &[String]| selectors.iter().any(|selector| selects(selector, style, tags));
        let usual = |selectors: &[&str]| selectors.iter().any(|selector| selects(selector, style, tags));
        let role = role_in(tags).filter(|_| convention == Convention::Roles);
        if chosen(&self.ignore) {
            Use::Ignore
        } else if chosen(&self.mark) {
            Use::Mark
        } else if chosen(&self.cut) {
            Use::Cut
        } else if convention != Convention::CutEverything && role.is_none() && usual(&IGNORED_BY_DEFAULT) {
            Use::Ignore
        } else {
            let cut = match convention {
                Convention::LayerNames => !usual(&MARKS_BY_DEFAULT),
                Convention::Roles => role != Some(Role::Mark),
                Convention::SewingPattern => usual(&SEWING_MATERIALS),
                Convention::CutEverything => true,
            };
            if cut && self.cut.is_empty() { Use::Cut } else { Use::Mark }
        }
    }
}

/// Whether a selector names this layer, this colour or one of these tags, in any case.
pub fn selects(selector: &str, style: &Style, tags: &[String]) -> bool {
    let selector = selector.trim();
    let names_colour = |colour: [u8; 3]| {
        selector.eq_ignore_ascii_case(&hex(colour))
            || COLOURS.iter().any(|&(name, named)| named == colour && selector.eq_ignore_ascii_case(name))
    };
    selector == "*"
        || style.layer.iter().chain(tags).any(|name| matches(selector, name))
        || style.colour.is_some_and(names_colour)
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The selectors that would pick a style.
pub fn names(style: &Style) -> impl Iterator<Item = String> {
    style.layer.clone().into_iter().chain(style.colour.map(hex)).map(|name| format!("`{name}`"))
}

pub fn describe(style: &Style) -> String {
    names(style).next().unwrap_or_else(|| "no layer".into())
}

/// `*` stands for any text and `?` for any one letter.
fn matches(pattern: &str, name: &str) -> bool {
    let letters = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<Vec<char>>();
    let (pattern, name) = (letters(pattern), letters(name));
    let (mut p, mut n, mut last_star) = (0, 0, None);
    while n < name.len() {
        match (pattern.get(p), last_star) {
            (Some('*'), _) => (p, last_star) = (p + 1, Some((p + 1, n))),
            (Some(&letter), _) if letter == '?' || letter == name[n] => (p, n) = (p + 1, n + 1),
            (_, Some((after, from))) => (p, n, last_star) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(|&letter| letter == '*')
}
