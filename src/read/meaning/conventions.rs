//! What the names and colours of each program and trade mean. `docs/formats/drawings.md` lists them.

use std::collections::HashMap;

use super::hints::Says;
use super::reason::Reason;
use super::selector::{hex, matches};
use crate::model::{Colour, Feature, Notch};
use crate::read::drawing::{Producer, StyledCurve};

pub struct ConventionRow {
    /// It holds only in this program's files.
    only: Option<Producer>,
    /// Patterns in lower case, for layers, tags and colours.
    names: &'static str,
    /// `Says::Nothing` gives only a sign, and leaves the role to the line's other names.
    pub says: Says,
    pub reason: Reason,
    pub sign: Option<Sign>,
}

/// What a line is in a sewing pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Feature(Feature),
    /// The piece is a half, to be opened about it.
    Fold,
    /// A fold if it lies on the edge, and otherwise a line to bend along.
    Crease,
    /// Drawn round the place of a notch.
    NotchSymbol,
}

impl Sign {
    pub const GRAIN: Self = Self::Feature(Feature::Grain);
    const SEAM: Self = Self::Feature(Feature::Seam);
    const DRILL: Self = Self::Feature(Feature::Drill);

    const fn notch(kind: Notch) -> Self {
        Self::Feature(Feature::Notch(kind))
    }
}

impl ConventionRow {
    const fn meaning(self, sign: Sign) -> Self {
        Self { sign: Some(sign), ..self }
    }
}

const fn row(why: &'static str, says: Says, names: &'static str) -> ConventionRow {
    ConventionRow { only: None, names, says, reason: Reason::sure(why), sign: None }
}

const fn row_of(producer: Producer, why: &'static str, says: Says, names: &'static str) -> ConventionRow {
    ConventionRow { only: Some(producer), ..row(why, says, names) }
}

const fn astm(why: &'static str, layer: &'static str, sign: Sign) -> ConventionRow {
    row_of(Producer::GarmentDxf, why, Says::Guide, layer).meaning(sign)
}

/// The first row that fits a name holds.
static ROWS: &[ConventionRow] = &[
    row_of(Producer::GarmentDxf, "garment DXF's boundary", Says::Outline, "1"),
    row_of(Producer::GarmentDxf, "garment DXF's cutout", Says::Hole, "11"),
    astm("garment DXF's notch", "4", Sign::notch(Notch::Slit)),
    astm("garment DXF's notch", "80", Sign::notch(Notch::T)),
    astm("garment DXF's notch", "81", Sign::notch(Notch::Castle)),
    astm("garment DXF's notch", "82", Sign::notch(Notch::Check)),
    astm("garment DXF's notch", "83", Sign::notch(Notch::U)),
    astm("garment DXF's mirror line", "6", Sign::Fold),
    astm("garment DXF's grain line", "7", Sign::GRAIN),
    astm("garment DXF's stripe reference", "9", Sign::Feature(Feature::Stripe)),
    astm("garment DXF's plaid reference", "10", Sign::Feature(Feature::Plaid)),
    astm("garment DXF's drill hole", "13", Sign::DRILL),
    astm("garment DXF's sew line", "14", Sign::SEAM),
    row_of(Producer::FreeSewing, "FreeSewing's fabric line", Says::Cut, "fabric lining interfacing canvas various")
        .meaning(Sign::SEAM),
    row_of(Producer::FreeSewing, "FreeSewing's grain line", Says::Guide, "grain grainline *grainlinefrom")
        .meaning(Sign::GRAIN),
    row_of(Producer::FreeSewing, "FreeSewing's fold mark", Says::Guide, "cutonfold *cutonfoldfrom").meaning(Sign::Fold),
    row_of(Producer::FreeSewing, "FreeSewing's notch", Says::Guide, "notch bnotch").meaning(Sign::NotchSymbol),
    row_of(Producer::Seamly, "Seamly's notch", Says::Guide, "notch notch_* notches_*")
        .meaning(Sign::notch(Notch::Slit)),
    row_of(Producer::Seamly, "Seamly's cutout", Says::Hole, "cut_path*"),
    row_of(Producer::Seamly, "Seamly's inner line or label", Says::Guide, "internal_path* *_label *_label_*"),
    row_of(Producer::BoxesPy, "Boxes.py's colour for a cut", Says::Cut, "#000000 #0000ff"),
    row_of(Producer::BoxesPy, "Boxes.py's colour for etching", Says::Guide, "#ff0000 #00ff00 #00ffff"),
    row("Inventor's outer profile", Says::Outline, "iv_outer_profile"),
    row("Inventor's inner profile", Says::Hole, "iv_interior_profiles"),
    row("Inventor's cut-through mark", Says::Cut, "iv_mark_through"),
    row("Inventor's countersink or emboss", Says::Pocket, "iv_feature_profiles*"),
    row("Inventor's bend or reference line", Says::Guide, "iv_*"),
    row("Fusion's outer profile", Says::Outline, "outer_profile outer_profiles"),
    row("Fusion's inner profile", Says::Hole, "interior_profile interior_profiles"),
    row("a flat pattern's bend line", Says::Mark, "bend bends bend?extent* bend?line* bendline* bend?up bend?down"),
    row("SolidWorks's bounding box", Says::Guide, "bounding?box*"),
    row("OpenCutList's outline", Says::Outline, "ocl_part*outer"),
    row("OpenCutList's through hole", Says::Hole, "ocl_part*holes"),
    row("OpenCutList's pocket", Says::Pocket, "ocl_part*z"),
    row("OpenCutList's guide", Says::Guide, "ocl_part*path* ocl_leftover* ocl_cut* ocl_text* ocl_edge*"),
    row("Shaper's outside cut", Says::Outline, "shaper:outside"),
    row("Shaper's inside cut", Says::Hole, "shaper:inside"),
    row("Shaper's pocket", Says::Pocket, "shaper:pocket"),
    row("Shaper's guide or line", Says::Mark, "shaper:guide shaper:online"),
    row("LightBurn's tool layer", Says::Sheet, "#f36926 #0c96d9"),
    row("Seamly's cut line", Says::Outline, "cutline* cut?line*"),
    row("a grain line", Says::Mark, "grain* fadenlauf droit?fil").meaning(Sign::GRAIN),
    row(
        "a fold of the cloth",
        Says::Mark,
        "cutonfold* cut?on?fold* cut?on?the?fold* place?on?fold* place?on?the?fold* on?fold on?the?fold stoffbruch",
    )
    .meaning(Sign::Fold),
    row("a sewing line", Says::Mark, "seam seam?line* seamline* sew?line*").meaning(Sign::SEAM),
    row("a sewing line", Says::Mark, "stitch*"),
    row("a printer's test square", Says::Guide, "test?square* scale?box scalebox"),
    row("a notch", Says::Nothing, "notch notches").meaning(Sign::notch(Notch::Slit)),
    row("a drill hole", Says::Nothing, "drill drills drill?hole*").meaning(Sign::DRILL),
    row("named as a mark", Says::Mark, "fold folds fold?line* foldline*").meaning(Sign::Crease),
    row("like a fold", Says::Nothing, "fold? fold_* fold-* mirror mirror?line* mirrorline*").meaning(Sign::Crease),
    row("a stripe reference", Says::Nothing, "stripe stripes stripe?line*").meaning(Sign::Feature(Feature::Stripe)),
    row("a plaid reference", Says::Nothing, "plaid plaid?line*").meaning(Sign::Feature(Feature::Plaid)),
    row(
        "named as a mark",
        Says::Mark,
        "mark marks marking* engrav* gravur* etch* score scoring label crease* chamfer* \
         centerline* centreline* center?line* centre?line*",
    ),
    row("named as a pocket", Says::Pocket, "pocket* dado* groove* rebate* rabbet* countersink* counterbore*"),
    row("named as a hole", Says::Hole, "hole holes through through?hole* thru inside inner interior cutout cutouts"),
    row("named as a cut", Says::Cut, "cut cuts cutting cutcontour outline outlines outside outer profile contour"),
    row("named as a sheet", Says::Sheet, "sheet sheet?* stock border border?* donotcut do?not?cut no?cut ocl_sheet*"),
];

/// The row for a layer's name, a tag, or a colour as `#rrggbb`.
pub fn row_for(name: &str, producer: Producer) -> Option<&'static ConventionRow> {
    let name: Vec<char> = name.chars().flat_map(char::to_lowercase).collect();
    let holds = |row: &&ConventionRow| row.only.map_or(!names_all_cuts(producer), |only| only == producer);
    ROWS.iter().filter(holds).find(|row| row.names.split(' ').any(|pattern| matches(pattern.as_bytes(), &name)))
}

/// Finds rows, and remembers them.
pub struct Rows {
    producer: Producer,
    known: HashMap<String, Option<&'static ConventionRow>>,
}

pub fn rows_for(producer: Producer) -> Rows {
    Rows { producer, known: HashMap::new() }
}

impl Rows {
    /// Those of a curve's names from the innermost out, then that of its colour.
    pub fn of(&mut self, drawn: &StyledCurve) -> Vec<&'static ConventionRow> {
        let names = drawn.tags.iter().rev().chain(&drawn.style.layer).cloned().chain(drawn.style.colour.map(hex));
        names
            .filter_map(|name| *self.known.entry(name).or_insert_with_key(|name| row_for(name, self.producer)))
            .collect()
    }
}

/// Whether all that a program draws is sewing patterns.
pub fn is_for_sewing(producer: Producer) -> bool {
    names_all_cuts(producer) || matches!(producer, Producer::Seamly | Producer::Optitex)
}

/// Sewing patterns print much, and name what is cut.
pub fn names_all_cuts(producer: Producer) -> bool {
    matches!(producer, Producer::GarmentDxf | Producer::FreeSewing)
}

/// Whether lasers score with `inner` where they cut with `outline`: blue with red for most, and
/// red, green or magenta with blue for Ponoko.
pub fn is_score(outline: Colour, inner: Colour) -> bool {
    let [low, middling, high] = [0, 1, 2];
    let levels = |colour: Colour| colour.map(|level| u8::from(level >= 100) + u8::from(level >= 150));
    let (red, green, blue) = ([high, low, low], [low, high, low], [low, low, high]);
    let inner = levels(inner);
    match levels(outline) {
        outline if outline == red => [blue, [low, middling, high]].contains(&inner),
        outline if outline == blue => [red, green, [high, low, high]].contains(&inner),
        _ => false,
    }
}
