//! What a DXF file needs round its entities before CAD programs will open it.

use super::catalogue::{Catalogue, SOLID_LINE_TYPES, STANDARD, Typeface};
use super::groups::{APPLICATION, GroupWriter, Handle, name};
use crate::geometry::{Point, Rect};
use crate::write::cutting::Unit;
use crate::write::cutting::font::Font;

/// The most dashes and gaps that CAD programs allow a line type.
const MOST_DASHES: usize = 12;

const SPACES: [(&str, Handle); 2] = [("*Model_Space", Handle::MODEL_SPACE), ("*Paper_Space", Handle::PAPER_SPACE)];

/// It must be written last, when all handles have been given out.
pub fn header(groups: &mut GroupWriter, is_ascii: bool, bounds: Rect) {
    // R2004 is the first release with true colours, and R2007 the first in UTF-8.
    let release = match (groups.is_r12(), is_ascii) {
        (true, _) => "AC1009",
        (false, true) => "AC1018",
        (false, false) => "AC1021",
    };
    groups.put(9, "$ACADVER").put(1, release).put(9, "$DWGCODEPAGE").put(3, "ANSI_1252");
    // These are later than R12, but its readers pass over what they do not know.
    let (unit, is_metric) = if groups.dialect.unit == Unit::Inch { (1, 0) } else { (4, 1) };
    groups.put(9, "$INSUNITS").put(70, unit).put(9, "$MEASUREMENT").put(70, is_metric);
    groups.put(9, "$EXTMIN").point(10, bounds.origin()).put(9, "$EXTMAX").point(10, Point::new(bounds.x1, bounds.y1));
    let next_handle = groups.new_handle();
    groups.put(9, "$LTSCALE").put(40, 1).modern(9, "$HANDSEED").handle(5, next_handle);
}

/// Those of the [`objects`] that are not built into CAD programs.
pub fn classes(groups: &mut GroupWriter) {
    for (kind, class) in [("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault"), ("ACDBPLACEHOLDER", "AcDbPlaceHolder")]
    {
        groups.put(0, "CLASS").put(1, kind).put(2, class).put(3, "ObjectDBX Classes");
        groups.put(90, 0).put(91, 1).put(280, 0).put(281, 0);
    }
}

pub fn tables(groups: &mut GroupWriter, catalogue: &Catalogue, bounds: Rect) {
    table(groups, "VPORT", "AcDbViewportTableRecord", [("*Active", &bounds)], |groups, view| {
        groups.put(10, 0).put(20, 0).put(11, 1).put(21, 1).flat_point(12, view.center());
        groups.length(40, 1.1 * view.height().max(view.width() / 1.5)).real(41, 1.5);
    });
    // In R12, "by layer" and "by block" are no entries.
    let (solid, no_dashes) = (&SOLID_LINE_TYPES[if groups.is_r12() { 2 } else { 0 }..], Vec::new());
    let line_types = solid.iter().map(|&name| (name, &no_dashes)).chain(listed(&catalogue.line_types.entries));
    table(groups, "LTYPE", "AcDbLinetypeTableRecord", line_types, |groups, lengths| line_type(groups, lengths));
    let layers = || listed(&catalogue.layers.entries);
    let zero = layers().all(|(name, _)| name != "0").then_some(("0", &7));
    table(groups, "LAYER", "AcDbLayerTableRecord", zero.into_iter().chain(layers()), |groups, colour| {
        groups.put(62, colour).put(6, "Continuous").handle(390, Handle::PLOT_STYLE);
    });
    let standard = Typeface { font: "txt".into(), bold: false, italic: false };
    let text_styles = [(STANDARD, &standard)].into_iter().chain(listed(&catalogue.text_styles.entries));
    table(groups, "STYLE", "AcDbTextStyleTableRecord", text_styles, text_style);
    table(groups, "APPID", "AcDbRegAppTableRecord", [("ACAD", &()), (APPLICATION, &())], |_, ()| {});
    for empty in ["VIEW", "UCS"] {
        begin_table(groups, empty, 0);
        groups.put(0, "ENDTAB");
    }
    // Alone among entries, a dimension style has its handle in group 105.
    let (owner, handle) = (begin_table(groups, "DIMSTYLE", 1), groups.new_handle());
    groups.class("AcDbDimStyleTable").put(0, "DIMSTYLE").handle(105, handle).handle(330, owner);
    groups.class("AcDbSymbolTableRecord").class("AcDbDimStyleTableRecord").put(2, STANDARD).put(70, 0).put(0, "ENDTAB");
    if !groups.is_r12() {
        let owner = begin_table(groups, "BLOCK_RECORD", SPACES.len());
        for (name, handle) in SPACES {
            groups.known_object("BLOCK_RECORD", handle, owner).class("AcDbSymbolTableRecord");
            groups.class("AcDbBlockTableRecord").put(2, name);
        }
        groups.put(0, "ENDTAB");
    }
}

fn listed<T>(entries: &[(String, T)]) -> impl Iterator<Item = (&str, &T)> {
    entries.iter().map(|(name, entry)| (name.as_str(), entry))
}

fn line_type(groups: &mut GroupWriter, lengths: &[f64]) {
    let lengths = &lengths[..lengths.len().min(MOST_DASHES)];
    groups.put(3, "").put(72, 65).put(73, lengths.len()).length(40, lengths.iter().sum());
    for (length, sign) in lengths.iter().zip([1.0, -1.0].iter().cycle()) {
        groups.length(49, length * sign).modern(74, 0);
    }
}

fn text_style(groups: &mut GroupWriter, face: &Typeface) {
    const ITALIC: u32 = 1 << 24;
    const BOLD: u32 = 1 << 25;
    let font = Font::named(&face.font);
    groups.put(40, 0).put(41, 1).put(50, 0).put(71, 0).length(42, 2.5).words(3, &name(&font.file())).put(4, "");
    // A family that was only guessed from a file's name would override the file.
    if matches!(font, Font::Families(_)) || face.bold || face.italic {
        let family = if matches!(font, Font::Families(_)) { name(font.family()) } else { String::new() };
        let flags = (u32::from(face.bold) * BOLD) | (u32::from(face.italic) * ITALIC);
        groups.put(1001, "ACAD").words(1000, &family).put(1071, flags);
    }
}

fn begin_table(groups: &mut GroupWriter, kind: &str, records: usize) -> Handle {
    let handle = groups.new_handle();
    groups.put(0, "TABLE").put(2, kind).handle(5, handle).handle(330, Handle::NONE);
    groups.class("AcDbSymbolTable").put(70, records);
    handle
}

fn table<'a, T: 'a>(
    groups: &mut GroupWriter,
    kind: &str,
    class: &str,
    records: impl IntoIterator<Item = (&'a str, &'a T)>,
    fields: fn(&mut GroupWriter, &T),
) {
    let records = Vec::from_iter(records);
    let owner = begin_table(groups, kind, records.len());
    for (name, record) in records {
        groups.object(kind, owner).class("AcDbSymbolTableRecord").class(class);
        fields(groups.put(2, name).put(70, 0), record);
    }
    groups.put(0, "ENDTAB");
}

pub fn blocks(groups: &mut GroupWriter) {
    if groups.is_r12() {
        return;
    }
    for (name, owner) in SPACES {
        groups.object("BLOCK", owner).class("AcDbEntity").put(8, 0).class("AcDbBlockBegin");
        groups.put(2, name).put(70, 0).point(10, Point::ZERO).put(3, name).put(1, "");
        groups.object("ENDBLK", owner).class("AcDbEntity").put(8, 0).class("AcDbBlockEnd");
    }
}

pub fn objects(groups: &mut GroupWriter) {
    groups.known_object("DICTIONARY", Handle::DICTIONARY, Handle::NONE).class("AcDbDictionary");
    groups.put(3, "ACAD_GROUP").handle(350, Handle::GROUPS);
    groups.put(3, "ACAD_PLOTSTYLENAME").handle(350, Handle::PLOT_STYLES);
    groups.known_object("DICTIONARY", Handle::GROUPS, Handle::DICTIONARY).class("AcDbDictionary");
    groups.known_object("ACDBDICTIONARYWDFLT", Handle::PLOT_STYLES, Handle::DICTIONARY).class("AcDbDictionary");
    groups.put(3, "Normal").handle(350, Handle::PLOT_STYLE);
    groups.class("AcDbDictionaryWithDefault").handle(340, Handle::PLOT_STYLE);
    groups.known_object("ACDBPLACEHOLDER", Handle::PLOT_STYLE, Handle::PLOT_STYLES);
}
