//! The one place that guesses: it gives each line of a drawing a role, a reason and a certainty.
//!
//! `hints` reads flags, names and paint, by the table in `conventions`. `cuts` decides what is cut
//! and has it joined. `frames` and `roles` judge the contours, and `parts` gives each outline what
//! lies on it. Every verdict has a `reason`, which `report` words.
//!
//! In a sewing pattern, `sizes` parts the sizes beforehand, `signs` finds the grain, folds and
//! notches, and `instructions` joins those with what the `wording` says of each piece.

mod allowance;
mod carriers;
mod conventions;
mod cuts;
mod frames;
mod hints;
mod instructions;
mod likeness;
mod parts;
mod reason;
mod report;
mod roles;
mod selector;
mod signs;
pub mod sizes;
#[cfg(test)]
mod tests;
pub mod units;
mod weld;
pub mod wording;

use std::collections::BTreeSet;

use super::contours::{Strand, Tolerance};
use super::drawing::{Drawing, Producer, StyledCurve};
use super::pieces::DrawnPart;
use crate::model::{Style, Text};
use crate::{Error, Result, limits};
use conventions::Sign;
use hints::{Hint, Hinter, Says};
pub use instructions::{Instructions, grain_degrees};
pub use parts::ON_THE_EDGE;
use report::Report;
pub use report::{Account, Finding};
pub use selector::{Options, Use, letters, matches, passes_through, selects};
pub use signs::longest_line;

/// Colours whose levels differ by less are one colour, as the blacks of different programs are.
const SAME_COLOUR: u8 = 60;

pub struct Understood {
    /// At least one, each where it was drawn.
    pub parts: Vec<DrawnPart>,
    /// For each part.
    pub instructions: Vec<Instructions>,
    /// The drawing's own, then those of this step.
    pub warnings: Vec<String>,
    pub account: Account,
}

/// The parts of a drawing, which is called `name`.
pub fn of(mut drawing: Drawing, name: &str, options: &Options) -> Result<Understood> {
    validate(&drawing, options)?;
    let (producer, is_marker) = (hints::producer(&drawing), hints::is_marker(&drawing));
    if !is_marker && producer != Producer::GarmentDxf {
        signs::tag_labelled(&mut drawing, producer);
    }
    if producer == Producer::FreeSewing && !is_marker {
        allowance::end_on_folds(&mut drawing);
    }
    let mut hinter = Hinter::new(&drawing, producer, options);
    let (mut hints, is_ours) = (hinter.hints(&drawing), hints::is_ours(&drawing));
    for point in std::mem::take(&mut drawing.points) {
        let unwanted = hinter.unwanted(&point.style, &point.tags);
        let says = Says::Stated(if unwanted.is_some() { Use::Ignore } else { Use::Mark });
        hints.push(Hint { says, reason: unwanted.unwrap_or(&reason::POINT) });
        drawing.curves.push(point);
    }
    let mut signs = signs::of(&drawing, producer, &mut hinter.rows, &hints);
    signs::keep_uncut(&signs, &mut hints);
    if !is_marker && producer != Producer::FreeSewing {
        for (source, curve) in signs::folded_edges(&drawing, &hints, &signs) {
            drawing.curves.push(StyledCurve { curve, ..drawing.curves[source].clone() });
            hints.push(hints[source]);
            signs.push(None);
        }
    }
    let mut report = Report::default();
    report.notes.extend(idle_selectors(&drawing, options));

    let strands = cuts::strands(&drawing, is_ours);
    let may_be_cut = |strand: &&Strand| !matches!(hints[strand.source].says, Says::Stated(Use::Ignore | Use::Mark));
    let tolerance = Tolerance::new(options.tolerance, strands.iter().filter(may_be_cut));
    let is_garment = drawing.is_one_size || signs.contains(&Some(Sign::Fold));
    let mut evidence = Evidence { drawing: &drawing, options, producer, tolerance, hints, signs, is_garment };
    let mut cuts = cuts::sort(strands, &mut evidence, &mut report)?;
    if options.weld {
        weld::weld(&mut cuts, &evidence)?;
    }
    let standings = roles::of(&cuts, &evidence);
    let texts: Vec<&Text> = drawing.texts.iter().filter(|text| hinter.unwanted(&text.style, &[]).is_none()).collect();
    let mut parts = parts::of(cuts, &standings, &texts, &evidence, &mut report)?;
    if parts.is_empty() {
        return Err(nothing_to_cut(&drawing, options, &mut report));
    }
    let instructions = instructions::of(&mut parts, &evidence, is_marker, &mut report)?;
    let longest = parts.iter().map(|part| part.outline.rim.bounds.size().max_side()).fold(0.0, f64::max);
    report.notes.extend(drawing.declared_unit.and_then(|unit| units::doubt(unit, longest, false)));
    let warnings = [std::mem::take(&mut drawing.warnings), report.warnings()].concat();
    Ok(Understood { parts, instructions, warnings, account: report.account(name, drawing) })
}

/// All that is known of a drawing's curves besides their geometry.
struct Evidence<'a> {
    drawing: &'a Drawing,
    options: &'a Options,
    producer: Producer,
    tolerance: Tolerance,
    /// For each curve.
    hints: Vec<Hint>,
    signs: Vec<Option<Sign>>,
    /// It is one size of several, or has a half on the fold.
    is_garment: bool,
}

impl<'a> Evidence<'a> {
    fn says(&self, strand: &Strand) -> Says {
        self.hints[strand.source].says
    }

    fn style(&self, strand: &Strand) -> &'a Style {
        &self.drawing.curves[strand.source].style
    }

    /// A piece is the outer edge of its lines, and all within is printed.
    fn is_sewn(&self) -> bool {
        matches!(self.producer, Producer::FreeSewing | Producer::Optitex)
            && self.options.by_style().all(|(flag, _)| flag != Use::Cut)
    }

    fn share_a_figure(&self, a: &Strand, b: &Strand) -> bool {
        let [a, b] = [a, b].map(|strand| self.drawing.curves[strand.source].figure);
        a.is_some() && a == b
    }

    /// Whether a cutter would take two lines for one operation.
    fn are_alike(&self, a: &Strand, b: &Strand) -> bool {
        let (a, b) = (self.style(a), self.style(b));
        let levels = a.colour.unwrap_or_default().into_iter().zip(b.colour.unwrap_or_default());
        a.layer == b.layer && levels.into_iter().all(|(a, b)| a.abs_diff(b) < SAME_COLOUR)
    }

    fn is_score(&self, outline: &Strand, line: &Strand) -> bool {
        let colours = self.style(outline).colour.zip(self.style(line).colour);
        colours.is_some_and(|(outline, line)| conventions::is_score(outline, line))
    }
}

/// Refuses options and curves that geometry cannot safely be done with.
pub fn validate(drawing: &Drawing, options: &Options) -> Result<()> {
    if options.tolerance.is_some_and(|tolerance| !(0.0..=limits::COORDINATE).contains(&tolerance)) {
        return Err(Error::new("the join tolerance is not a length", "give zero or more, such as `0.1mm`"));
    }
    let curves = || drawing.curves.iter().chain(&drawing.points);
    limits::JOB_VERTICES.check(curves().map(|drawn| drawn.curve.segments.len() as u64).sum())?;
    let unsound =
        |drawn: &StyledCurve| !drawn.curve.segments.iter().all(|segment| segment.is_well_formed(limits::COORDINATE));
    let is_near = |corner: &crate::geometry::Point| corner.to_vec2().hypot() < 2.0 * limits::COORDINATE;
    let problem = format!("it is malformed, or not within the limit of {:e} mm", limits::COORDINATE);
    let fault = |place: String| Err(Error::new(problem, "correct it, or the drawing's unit").at(place));
    if let Some((number, drawn)) = curves().enumerate().find(|(_, drawn)| unsound(drawn)) {
        fault(format!("curve {} on {}", number + 1, selector::names(&drawn.style).next().unwrap_or("no layer".into())))
    } else if let Some(text) = drawing.texts.iter().find(|text| !text.corners().iter().all(is_near)) {
        fault(format!("the text `{}`", text.content))
    } else {
        Ok(())
    }
}

/// A word on each selector that picks nothing.
fn idle_selectors(drawing: &Drawing, options: &Options) -> Vec<String> {
    let is_idle = |selector: &&str| {
        !drawing.curves.iter().any(|drawn| selects(selector, &drawn.style, &drawn.tags))
            && !drawing.texts.iter().any(|text| selects(selector, &text.style, &[]))
    };
    let idle = options.by_style().map(|(_, selector)| selector).filter(is_idle);
    let unknown = options.doubts_named().filter(|name| !reason::DOUBTS.contains(&name.to_lowercase().as_str()));
    idle.map(|selector| format!("`{selector}` selects nothing here; the drawing has {}", styles_of(drawing)))
        .chain(
            unknown.map(|name| format!("`doubt:{name}` selects nothing; the doubts are {}", reason::DOUBTS.join(", "))),
        )
        .collect()
}

/// The layers and colours that selectors could name.
fn styles_of(drawing: &Drawing) -> String {
    const MOST_NAMED: usize = 20;
    let names: BTreeSet<String> = drawing.curves.iter().flat_map(|drawn| selector::names(&drawn.style)).collect();
    if names.is_empty() {
        "no layers or colours".into()
    } else {
        Vec::from_iter(names.into_iter().take(MOST_NAMED)).join(", ")
    }
}

fn nothing_to_cut(drawing: &Drawing, options: &Options, report: &mut Report) -> Error {
    if let Some(ends) = report.open_outlines().first() {
        return Error::new(
            format!("it has no closed outline; the longest curve is open, and {ends}"),
            "close it, or raise --join-tolerance",
        );
    }
    if !drawing.curves.is_empty()
        && *options != (Options { tolerance: options.tolerance, weld: options.weld, ..Options::default() })
    {
        return Error::new("no closed outline is selected to be cut", format!("choose among {}", styles_of(drawing)));
    }
    let skipped: String = drawing.warnings.iter().map(|warning| format!(" ({warning})")).collect();
    Error::new(format!("it has no closed outline with an area{skipped}"), "draw each piece as a closed outline")
}
