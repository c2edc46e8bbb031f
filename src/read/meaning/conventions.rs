//! What the names and colours of each program and trade mean. `docs/drawings.md` lists them.

use super::hints::Says;
use super::reason::Reason;
use super::selector::matches;
use crate::model::Colour;
use crate::read::drawing::Producer;

pub struct ConventionRow {
    /// It holds only in this program's files.
    only: Option<Producer>,
    /// Patterns in lower case, for layers, tags and colours.
    names: &'static str,
    pub says: Says,
    pub reason: Reason,
}

const fn row(why: &'static str, says: Says, names: &'static str) -> ConventionRow {
    ConventionRow { only: None, names, says, reason: Reason::sure(why) }
}

const fn row_of(producer: Producer, why: &'static str, says: Says, names: &'static str) -> ConventionRow {
    ConventionRow { only: Some(producer), ..row(why, says, names) }
}

/// The first row that fits a name holds.
static ROWS: [ConventionRow; 31] = [
    row_of(Producer::GarmentDxf, "garment DXF's boundary", Says::Outline, "boundary"),
    row_of(Producer::GarmentDxf, "garment DXF's cutout", Says::Hole, "cutout"),
    row_of(Producer::GarmentDxf, "garment DXF's notch", Says::Cut, "notch"),
    row_of(Producer::FreeSewing, "FreeSewing's fabric line", Says::Cut, "fabric lining interfacing canvas various"),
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
    row("a sewing line", Says::Mark, "seam seam?line* seamline* sew?line* stitch* grain*"),
    row(
        "named as a mark",
        Says::Mark,
        "mark marks marking* engrav* gravur* etch* score scoring label fold fold?line* crease* chamfer* \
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
