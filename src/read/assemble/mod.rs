//! Turns loose curves into pieces, for every format that is a drawing.
//!
//! `select` sorts curves into cuts and marks, `join` closes the cuts into contours, `family` finds
//! which are holes, and `build` gives each outline what lies on it. `report` words all that was
//! changed or left out on the way.

mod along;
mod build;
mod contour;
mod faces;
mod family;
mod frame;
mod index;
mod join;
mod network;
mod overcut;
mod report;
mod select;
mod strand;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};

use super::drawing::{Drawing, StyledCurve};
use crate::model::{Piece, Role, Text};
use crate::{Error, Result, limits};
use build::Builder;
use family::Part;
use join::Joiner;
use report::Report;
pub use select::selects;
use select::{Convention, Use};
use strand::{Strand, Tolerance};

/// A selector is a layer's name (`*` stands for any text), a colour (`#ff0000`, `red`) or a tag.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// Ends this close, in millimetres, are joined. By default it follows the drawing.
    pub tolerance: Option<f64>,
    /// If there are any, all that they do not select is a mark.
    pub cut: Vec<String>,
    pub mark: Vec<String>,
    pub ignore: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Assembled {
    /// At least one, each where it was drawn.
    pub pieces: Vec<Piece>,
    /// The drawing's own, then those of assembly.
    pub warnings: Vec<String>,
}

/// The pieces of a drawing. Those that the file does not name are called after `name`.
pub fn pieces(drawing: Drawing, name: &str, options: &Options) -> Result<Assembled> {
    validate(&drawing, options)?;
    let mut report = Report::default();
    let mut convention = Convention::of(&drawing.curves);
    let mut sorted = Sorted::new(&drawing, options, convention, &[]);
    // A drawing that is all on a layer such as `MARK` still means its shapes to be cut.
    if sorted.cuts.is_empty() {
        convention = Convention::CutEverything;
        sorted = Sorted::new(&drawing, options, convention, &[]);
    }
    report.notes.append(&mut sorted.notes);
    let notes = report.notes.clone();
    let mut pieces = assemble(&drawing, sorted, name, options, convention, &mut report)?;
    let pockets = loose_pockets(&drawing, &pieces, options, convention);
    if !pockets.is_empty() {
        report = Report::default();
        report.notes = notes;
        let sorted = Sorted::new(&drawing, options, convention, &pockets);
        pieces = assemble(&drawing, sorted, name, options, convention, &mut report)?;
    }
    if pieces.is_empty() {
        return Err(nothing_to_cut(&drawing, options, &mut report));
    }
    Ok(Assembled { pieces, warnings: [drawing.warnings, report.warnings()].concat() })
}

/// The curves that count as marks only for being called pockets, but that lie on no piece.
fn loose_pockets(drawing: &Drawing, pieces: &[Piece], options: &Options, convention: Convention) -> Vec<usize> {
    if convention != Convention::LayerNames {
        return Vec::new();
    }
    let outlines: Vec<_> = pieces.iter().map(|piece| (piece.shape.bounds(), piece.shape.outline())).collect();
    let is_on_a_piece =
        |point| outlines.iter().any(|(bounds, outline)| bounds.contains(point) && outline.contains(point));
    let is_loose_pocket = |drawn: &StyledCurve| {
        selects(select::POCKET, &drawn.style, &drawn.tags)
            && options.use_of(&drawn.style, &drawn.tags, Convention::CutEverything) == Use::Cut
            && !drawn.curve.segments.iter().any(|segment| is_on_a_piece(segment.start().midpoint(segment.end())))
    };
    (0..drawing.curves.len()).filter(|&source| is_loose_pocket(&drawing.curves[source])).collect()
}

fn assemble(
    drawing: &Drawing,
    sorted: Sorted,
    name: &str,
    options: &Options,
    convention: Convention,
    report: &mut Report,
) -> Result<Vec<Piece>> {
    let Sorted { mut cuts, slits, mut marks, .. } = sorted;
    let tolerance = Tolerance::new(options.tolerance, &cuts);
    // From here on a gap is one that joining spanned, and not a line that the file implies.
    cuts.iter_mut().for_each(|strand| strand.curve = strand.seamless(tolerance.weld));
    let sewn = convention == Convention::SewingPattern && options.cut.is_empty();
    let mut joiner = Joiner { tolerance, plotted: drawing.plotted, report };
    let join::Joined { closed: mut contours, mut open } =
        if sewn { joiner.silhouettes(&cuts)? } else { joiner.outlines(cuts)? };
    open.retain(|strand| strand.size() > tolerance.touch);

    family::sort(&mut contours);
    let kin = family::kinship(&contours, tolerance, drawing.plotted);
    let frames = if options.cut.is_empty() && !sewn && convention != Convention::Roles {
        frame::frames(&contours, &kin, &drawing.curves, report)
    } else {
        Vec::new()
    };
    let mut parts = family::parts(&contours, &kin, &frames, tolerance, report);
    if sewn {
        for (number, part) in parts.iter_mut().enumerate().filter(|(_, part)| **part != Part::Dropped) {
            if *part != Part::Outline || kin[number].parent.is_some() {
                *part = Part::Dropped;
                marks.push(contours[number].strand.clone());
            }
        }
        marks.append(&mut open);
    }

    let mut builder = Builder::new(&contours, &parts, &drawing.curves, tolerance, report);
    open.iter().try_for_each(|strand| builder.add_open_cut(strand))?;
    join::in_runs(&slits, tolerance.weld).iter().for_each(|strand| builder.add(strand, Role::Slit));
    join::in_runs(&marks, tolerance.weld).iter().for_each(|strand| builder.add(strand, Role::Mark));
    let texts = drawing.texts.iter().filter(|text| options.use_of(&text.style, &[], convention) != Use::Ignore);
    texts.for_each(|text| builder.add_text(text));
    Ok(builder.finish(name))
}

/// A drawing's curves by their use, with a word on the choices that the user did not make.
#[derive(Default)]
struct Sorted {
    cuts: Vec<Strand>,
    /// Cuts that are known to free nothing.
    slits: Vec<Strand>,
    marks: Vec<Strand>,
    notes: Vec<String>,
}

impl Sorted {
    /// The curves numbered in `also_cut`, which rises, are cut whatever they are called.
    fn new(drawing: &Drawing, options: &Options, convention: Convention, also_cut: &[usize]) -> Self {
        let mut sorted = Self::default();
        let (mut styles, mut uses, mut passed_over) = (HashMap::new(), HashMap::new(), BTreeSet::new());
        for (source, drawn) in drawing.curves.iter().enumerate().filter(|(_, drawn)| !drawn.curve.segments.is_empty()) {
            let known = styles.len();
            let style = *styles.entry(&drawn.style).or_insert(known);
            let purpose = *uses.entry((style, &drawn.tags)).or_insert_with(|| {
                let purpose = options.use_of(&drawn.style, &drawn.tags, convention);
                if purpose == Use::Ignore
                    && options.use_of(&drawn.style, &drawn.tags, Convention::CutEverything) != purpose
                {
                    passed_over.insert(select::describe(&drawn.style));
                }
                purpose
            });
            let role = select::role_in(&drawn.tags).filter(|_| convention == Convention::Roles);
            let strand = || Strand { curve: drawn.curve.clone(), source, style, role, borrowed: false };
            match purpose {
                Use::Cut if role == Some(Role::Slit) => sorted.slits.push(strand()),
                Use::Cut => sorted.cuts.push(strand()),
                Use::Mark if also_cut.binary_search(&source).is_ok() => sorted.cuts.push(strand()),
                Use::Mark => sorted.marks.push(strand()),
                Use::Ignore => {}
            }
        }
        sorted.notes.extend(
            passed_over
                .iter()
                .map(|layer| format!("the curves on {layer} were ignored; name it as cut or mark to keep them")),
        );
        for selector in options.cut.iter().chain(&options.mark).chain(&options.ignore) {
            let in_curves = drawing.curves.iter().any(|drawn| selects(selector, &drawn.style, &drawn.tags));
            if !in_curves && !drawing.texts.iter().any(|text| selects(selector, &text.style, &[])) {
                sorted.notes.push(format!("`{selector}` selects nothing here; the drawing has {}", styles_of(drawing)));
            }
        }
        sorted
    }
}

fn validate(drawing: &Drawing, options: &Options) -> Result<()> {
    if options.tolerance.is_some_and(|tolerance| !(0.0..=limits::COORDINATE).contains(&tolerance)) {
        return Err(Error::new("the join tolerance is not a length", "give zero or more, such as `0.1mm`"));
    }
    let segments = || drawing.curves.iter().flat_map(|drawn| &drawn.curve.segments);
    limits::JOB_VERTICES.check(segments().count() as u64)?;
    let unsound =
        |drawn: &StyledCurve| !drawn.curve.segments.iter().all(|segment| segment.is_well_formed(limits::COORDINATE));
    let lost = |text: &Text| {
        !(0.0..2.0 * limits::COORDINATE).contains(&(text.at.to_vec2().hypot() + text.height.abs() + text.angle.abs()))
    };
    let problem = format!("it is malformed, or not within the limit of {:e} mm", limits::COORDINATE);
    let fault = |place: String| Err(Error::new(problem, "correct it, or the drawing's unit").at(place));
    if let Some(number) = drawing.curves.iter().position(unsound) {
        fault(format!("curve {} on {}", number + 1, select::describe(&drawing.curves[number].style)))
    } else if let Some(text) = drawing.texts.iter().find(|text| lost(text)) {
        fault(format!("the text `{}`", text.content))
    } else {
        Ok(())
    }
}

/// The layers and colours that selectors could name.
fn styles_of(drawing: &Drawing) -> String {
    const MOST_NAMED: usize = 20;
    let names: BTreeSet<String> = drawing.curves.iter().flat_map(|drawn| select::names(&drawn.style)).collect();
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
            "close it, or raise the join tolerance",
        );
    }
    if !drawing.curves.is_empty() && *options != (Options { tolerance: options.tolerance, ..Options::default() }) {
        return Error::new("no closed outline is selected to be cut", format!("choose among {}", styles_of(drawing)));
    }
    let skipped: String = drawing.warnings.iter().map(|warning| format!(" ({warning})")).collect();
    Error::new(format!("it has no closed outline with an area{skipped}"), "draw each piece as a closed outline")
}
