//! What the user says of a drawing's curves, and how they are picked.

use super::reason::Reason;
use crate::geometry::Point;
use crate::model::Style;
use crate::read::contours::Strand;

/// How near, in millimetres, a line must pass to the position that picks it.
const PICK: f64 = 0.05;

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

/// A selector is a layer's name (`*` stands for any text), a colour (`#ff0000`, `red`), a tag, a
/// kind of doubt (`doubt:seam`) or a position on a line (`@10,20`).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// Ends this close, in millimetres, are joined. By default it follows the drawing.
    pub tolerance: Option<f64>,
    /// If any picks by style, all that no selector picks is a mark.
    pub cut: Vec<String>,
    pub outline: Vec<String>,
    pub hole: Vec<String>,
    pub mark: Vec<String>,
    pub ignore: Vec<String>,
    /// Outlines that overlap become one.
    pub weld: bool,
}

/// What a flag makes of the curves that it picks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Use {
    Ignore,
    Mark,
    Hole,
    Outline,
    Cut,
}

impl Use {
    pub fn flag(self) -> &'static str {
        match self {
            Self::Ignore => "--ignore",
            Self::Mark => "--mark",
            Self::Hole => "--hole",
            Self::Outline => "--outline",
            Self::Cut => "--cut",
        }
    }
}

impl Options {
    /// Each selector with its flag, those that outrank others first.
    fn selectors(&self) -> impl Iterator<Item = (Use, &str)> {
        let lists = [
            (Use::Ignore, &self.ignore),
            (Use::Mark, &self.mark),
            (Use::Hole, &self.hole),
            (Use::Outline, &self.outline),
            (Use::Cut, &self.cut),
        ];
        lists.into_iter().flat_map(|(flag, list)| list.iter().map(move |selector| (flag, selector.trim())))
    }

    /// The selectors that pick by layer, colour or tag.
    pub(super) fn by_style(&self) -> impl Iterator<Item = (Use, &str)> {
        self.selectors().filter(|(_, selector)| doubt_in(selector).is_none() && position_in(selector).is_none())
    }

    pub(super) fn doubts_named(&self) -> impl Iterator<Item = &str> {
        self.selectors().filter_map(|(_, selector)| doubt_in(selector))
    }

    pub fn use_of(&self, style: &Style, tags: &[String]) -> Option<Use> {
        self.by_style().find(|(_, selector)| selects(selector, style, tags)).map(|(flag, _)| flag)
    }

    /// What the user makes of a line that was guessed at for this reason.
    pub(super) fn ruling(&self, strand: &Strand, reason: &Reason) -> Option<Use> {
        self.selectors()
            .find(|(_, selector)| passes_through(selector, strand))
            .map(|(flag, _)| flag)
            .or_else(|| self.settles(reason))
    }

    pub(super) fn settles(&self, reason: &Reason) -> Option<Use> {
        let name = reason.doubt.as_ref()?.name;
        let names_it = |selector| doubt_in(selector).is_some_and(|named| named.eq_ignore_ascii_case(name));
        self.selectors().find(|(_, selector)| names_it(selector)).map(|(flag, _)| flag)
    }
}

fn doubt_in(selector: &str) -> Option<&str> {
    selector.strip_prefix("doubt:")
}

fn position_in(selector: &str) -> Option<Point> {
    let (x, y) = selector.strip_prefix('@')?.split_once(',')?;
    Some(Point::new(x.trim().parse().ok()?, y.trim().parse().ok()?))
}

/// Whether a selector is a position on this line.
pub fn passes_through(selector: &str, strand: &Strand) -> bool {
    position_in(selector).is_some_and(|point| strand.passes_near(point, PICK))
}

/// Whether a selector names this layer, this colour or one of these tags, in any case.
pub fn selects(selector: &str, style: &Style, tags: &[String]) -> bool {
    let selector = selector.trim();
    let names_colour = |colour: [u8; 3]| {
        selector.eq_ignore_ascii_case(&hex(colour))
            || COLOURS.iter().any(|&(name, named)| named == colour && selector.eq_ignore_ascii_case(name))
    };
    selector == "*"
        || style.layer.iter().chain(tags).any(|name| matches(&letters(selector), &letters(name)))
        || style.colour.is_some_and(names_colour)
}

/// A name as `matches` takes it, in lower case.
pub fn letters(text: &str) -> Vec<char> {
    text.chars().flat_map(char::to_lowercase).collect()
}

pub fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The selectors that would pick a style.
pub fn names(style: &Style) -> impl Iterator<Item = String> {
    style.layer.clone().into_iter().chain(style.colour.map(hex)).map(|name| format!("`{name}`"))
}

/// `*` stands for any text and `?` for any one letter.
pub fn matches<T: Copy + Into<char>>(pattern: &[T], name: &[char]) -> bool {
    let (mut p, mut n, mut last_star) = (0, 0, None);
    while n < name.len() {
        match (pattern.get(p).map(|&letter| letter.into()), last_star) {
            (Some('*'), _) => (p, last_star) = (p + 1, Some((p + 1, n))),
            (Some(letter), _) if letter == '?' || letter == name[n] => (p, n) = (p + 1, n + 1),
            (_, Some((after, from))) => (p, n, last_star) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(|&letter| letter.into() == '*')
}
