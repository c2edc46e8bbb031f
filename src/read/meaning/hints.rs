//! What flags, names and paint say of each curve, before its geometry is looked at.

use super::conventions::{ConventionRow, Rows, names_all_cuts, row_for, rows_for};
use super::reason::{self, Reason};
use super::selector::{Options, Use};
use super::wording::{field, key};
use crate::geometry::{Rect, bounds_of};
use crate::model::{Colour, Role, Style};
use crate::read::drawing::{Drawing, Producer, StyledCurve};

pub const WHITE: Colour = [255; 3];

const UNNAMED: Reason = Reason::sure("a pattern's line that is not named as a cut");
const DASHED: Reason = Reason::sure("a dashed line");
const HATCH: Reason = Reason::sure("a hatch on a piece");
const UNPRINTED: Reason = Reason::sure("on the layer that never prints");

#[derive(Clone, Copy, PartialEq)]
pub enum Says {
    Nothing,
    /// Geometry does not overrule it. With `Use::Cut`, outlines and holes simply alternate.
    Stated(Use),
    /// One of our own files calls it a cut that frees nothing.
    Slit,
    Outline,
    Hole,
    Cut,
    Sheet,
    /// A mark where it lies on a piece, and otherwise a piece.
    Mark,
    /// The same, and the tool clears all that it encloses.
    Pocket,
    /// A mark, unless it could be an outline.
    Dashed,
    /// A mark, unless nothing else is there to cut.
    Guide,
    /// A fill with no line round it.
    Paint,
    Lettering,
}

#[derive(Clone, Copy)]
pub struct Hint {
    pub says: Says,
    pub reason: &'static Reason,
}

impl Hint {
    pub const NONE: Self = Self { says: Says::Nothing, reason: &reason::FREE };

    pub fn ruled(flag: Use) -> Self {
        Self { says: Says::Stated(flag), reason: &reason::FLAG }
    }
}

/// Whether every curve is tagged with its role, or is what we draw beside the pieces.
pub fn is_ours(drawing: &Drawing) -> bool {
    let is_ours = |drawn: &StyledCurve| role_in(&drawn.tags).is_some() || is_our_aside(&drawn.style);
    drawing.curves.iter().all(is_ours) && drawing.curves.iter().any(|drawn| role_in(&drawn.tags).is_some())
}

/// Whether its pieces are laid out already: we wrote it, or it is a plot.
pub fn is_marker(drawing: &Drawing) -> bool {
    let has_layer = |name: &str| drawing.curves.iter().any(|drawn| drawn.style.layer.as_deref() == Some(name));
    drawing.plotted || is_ours(drawing) || (has_layer("SHEET") && has_layer("CUT"))
}

fn is_our_aside(style: &Style) -> bool {
    matches!(style.layer.as_deref(), Some("SHEET" | "LABEL"))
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

/// The program whose conventions hold. FreeSewing's classes outlive its name in an edited file.
pub fn producer(drawing: &Drawing) -> Producer {
    let tags = || drawing.curves.iter().flat_map(|drawn| &drawn.tags);
    let has_fabric = || tags().any(|tag| row_for(tag, Producer::FreeSewing).is_some_and(|row| row.says == Says::Cut));
    let is_seamlys = |tag: &String| ["seamline_", "grainline_"].iter().any(|start| tag.starts_with(start));
    let names_pieces = || field(drawing.texts.iter().map(|text| text.content.as_str()), key::NAME).is_some();
    match drawing.producer {
        Producer::FreeSewing if !has_fabric() => Producer::Unknown,
        Producer::GarmentDxf | Producer::FreeSewing => drawing.producer,
        _ if tags().any(|tag| tag == "sa" || tag == "grainline") && has_fabric() => Producer::FreeSewing,
        _ if tags().any(is_seamlys) => Producer::Seamly,
        Producer::Unknown if names_pieces() && !is_marker(drawing) => Producer::Optitex,
        other => other,
    }
}

pub struct Hinter<'a> {
    options: &'a Options,
    producer: Producer,
    is_ours: bool,
    /// Only the HPGL reader calls a pen `SHEET` or `LABEL`, and only in our own plots.
    is_plotted: bool,
    pub rows: Rows,
}

impl<'a> Hinter<'a> {
    pub fn new(drawing: &Drawing, producer: Producer, options: &'a Options) -> Self {
        Self { options, producer, is_ours: is_ours(drawing), is_plotted: drawing.plotted, rows: rows_for(producer) }
    }

    pub fn hints(&mut self, drawing: &Drawing) -> Vec<Hint> {
        let mut hints: Vec<Hint> = drawing.curves.iter().map(|drawn| self.hint(drawn, true)).collect();
        if !names_only_sheets(&drawing.curves, &hints) {
            let named = hints.iter_mut().zip(&drawing.curves).filter(|(hint, _)| hint.says == Says::Sheet);
            named.for_each(|(hint, drawn)| *hint = self.hint(drawn, false));
        }
        if has_backdrop(drawing) && hints[0].says == Says::Paint {
            hints[0] = Hint { says: Says::Stated(Use::Ignore), reason: &reason::BACKDROP };
        }
        hints
    }

    /// Why something in this style is left out, whatever it is, if it is.
    pub fn unwanted(&self, style: &Style, tags: &[String]) -> Option<&'static Reason> {
        match self.options.use_of(style, tags) {
            Some(flag) => (flag == Use::Ignore).then_some(&reason::FLAG),
            None if (self.is_ours || self.is_plotted) && is_our_aside(style) => Some(&reason::OURS),
            None => style.layer.as_ref().filter(|layer| layer.eq_ignore_ascii_case("defpoints")).map(|_| &UNPRINTED),
        }
    }

    fn hint(&mut self, drawn: &StyledCurve, sheets_count: bool) -> Hint {
        let StyledCurve { style, tags, .. } = drawn;
        let hint = |says: Says, reason: &'static Reason| Hint { says, reason };
        let role = role_in(tags).filter(|_| self.is_ours);
        if let Some(flag) = self.options.use_of(style, tags) {
            return Hint::ruled(flag);
        }
        if let Some(reason) = self.unwanted(style, tags).filter(|_| role.is_none()) {
            return hint(Says::Stated(Use::Ignore), reason);
        }
        if self.producer != Producer::GarmentDxf && self.options.by_style().any(|(flag, _)| flag == Use::Cut) {
            return hint(Says::Stated(Use::Mark), &reason::NOT_CHOSEN);
        }
        if let Some(role) = role {
            let says = match role {
                Role::Mark => Says::Stated(Use::Mark),
                Role::Slit => Says::Slit,
                Role::Hole => Says::Stated(Use::Hole),
                Role::Outline => Says::Stated(Use::Outline),
            };
            return hint(says, &reason::OURS);
        }
        let named = self.row(drawn, sheets_count).map(|row| hint(row.says, &row.reason));
        if names_all_cuts(self.producer) {
            return named.unwrap_or(hint(Says::Guide, &UNNAMED));
        }
        // A layer called `Cut` often holds the hatching, the dashed lines and the lettering too.
        let is_tagged = |word: &str| tags.iter().any(|tag| tag == word);
        match named {
            Some(named) if !matches!(named.says, Says::Cut | Says::Outline) => named,
            _ if is_tagged("hatch") => hint(Says::Paint, &HATCH),
            _ if drawn.is_lettering => hint(Says::Lettering, &reason::ARTWORK),
            Some(named) if named.says == Says::Outline => named,
            _ if style.bare_fill().is_some() => hint(Says::Paint, &reason::ARTWORK),
            _ if is_tagged("dashed") => hint(Says::Dashed, &DASHED),
            _ => named.unwrap_or(Hint::NONE),
        }
    }

    /// The innermost name that means something, or else the colour.
    fn row(&mut self, drawn: &StyledCurve, sheets_count: bool) -> Option<&'static ConventionRow> {
        self.rows
            .of(drawn)
            .into_iter()
            .find(|row| row.says != Says::Nothing && (sheets_count || row.says != Says::Sheet))
    }
}

/// Coarse, and so cheap at any size.
fn bounds(drawn: &StyledCurve) -> Rect {
    bounds_of(drawn.curve.flattened(f64::MAX))
}

/// A group called `Sheet 1` may hold the parts as well, and then its name says nothing.
fn names_only_sheets(curves: &[StyledCurve], hints: &[Hint]) -> bool {
    let named = curves.iter().zip(hints).filter(|(drawn, hint)| hint.says == Says::Sheet && drawn.curve.closed);
    let areas: Vec<f64> = named.map(|(drawn, _)| bounds(drawn).area()).collect();
    let largest = areas.iter().copied().fold(0.0, f64::max);
    hints.iter().any(|hint| hint.says != Says::Sheet) && areas.iter().all(|&area| area > 0.05 * largest)
}

fn has_backdrop(drawing: &Drawing) -> bool {
    let (Some(page), [first, second, ..]) = (drawing.page, &drawing.curves[..]) else { return false };
    first.style.bare_fill().is_some_and(|fill| fill.colour == WHITE)
        && first.figure != second.figure
        && (bounds(first).area() / page.area() - 1.0).abs() < 0.01
}
