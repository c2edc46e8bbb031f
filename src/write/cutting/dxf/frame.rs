//! What a DXF file needs round its entities before CAD programs will open it.

use std::collections::BTreeMap;

use super::groups::{APPLICATION, Groups, Handle, colour_index, layer_name};
use crate::geometry::{Point, Rect};
use crate::write::cutting::Plan;

const MILLIMETRES: u8 = 4;

const SPACES: [(&str, Handle); 2] = [("*Model_Space", Handle::MODEL_SPACE), ("*Paper_Space", Handle::PAPER_SPACE)];

pub fn header(groups: &mut Groups, release: &str, bounds: Rect, next_handle: Handle) {
    groups.put(9, "$ACADVER").put(1, release).put(9, "$DWGCODEPAGE").put(3, "ANSI_1252");
    groups.put(9, "$INSUNITS").put(70, MILLIMETRES).put(9, "$MEASUREMENT").put(70, 1);
    groups.put(9, "$EXTMIN").point(10, bounds.origin()).put(9, "$EXTMAX").point(10, Point::new(bounds.x1, bounds.y1));
    groups.put(9, "$HANDSEED").handle(5, next_handle);
}

pub fn tables(groups: &mut Groups, plan: &Plan) {
    table(groups, "VPORT", "AcDbViewportTableRecord", &[("*Active", plan.bounds)], |groups, view| {
        groups.flat_point(10, Point::ZERO).flat_point(11, Point::new(1.0, 1.0)).flat_point(12, view.center());
        groups.real(40, 1.1 * view.height().max(view.width() / 1.5)).real(41, 1.5);
    });
    let line_types = ["ByBlock", "ByLayer", "Continuous"].map(|name| (name, ()));
    table(groups, "LTYPE", "AcDbLinetypeTableRecord", &line_types, |groups, ()| {
        groups.put(3, "").put(72, 65).put(73, 0).put(40, 0);
    });
    table(groups, "LAYER", "AcDbLayerTableRecord", &layers(plan), |groups, &colour| {
        groups.put(62, colour_index(colour)).put(6, "Continuous").handle(390, Handle::PLOT_STYLE);
    });
    table(groups, "STYLE", "AcDbTextStyleTableRecord", &[("Standard", ())], |groups, ()| {
        groups.put(40, 0).put(41, 1).put(50, 0).put(71, 0).put(42, 2.5).put(3, "txt").put(4, "");
    });
    table(groups, "APPID", "AcDbRegAppTableRecord", &[("ACAD", ()), (APPLICATION, ())], |_, ()| {});
    for empty in ["VIEW", "UCS", "DIMSTYLE"] {
        begin_table(groups, empty, 0);
        if empty == "DIMSTYLE" {
            groups.put(100, "AcDbDimStyleTable");
        }
        groups.put(0, "ENDTAB");
    }
    let owner = begin_table(groups, "BLOCK_RECORD", SPACES.len());
    for (name, handle) in SPACES {
        groups.known_object("BLOCK_RECORD", handle, owner).put(100, "AcDbSymbolTableRecord");
        groups.put(100, "AcDbBlockTableRecord").put(2, name);
    }
    groups.put(0, "ENDTAB");
}

/// Each layer, with the colour of the first thing on it. Case does not tell layers apart.
fn layers(plan: &Plan) -> Vec<(String, [u8; 3])> {
    let mut layers = BTreeMap::new();
    for tool in plan.lines.iter().map(|line| &line.tool).chain(plan.texts.iter().map(|(_, tool)| tool)) {
        let name = layer_name(&tool.layer);
        layers.entry(name.to_lowercase()).or_insert((name, tool.colour));
    }
    layers.entry("0".into()).or_insert(("0".into(), [0; 3]));
    layers.into_values().collect()
}

fn begin_table(groups: &mut Groups, kind: &str, records: usize) -> Handle {
    let handle = groups.new_handle();
    groups.put(0, "TABLE").put(2, kind).handle(5, handle).handle(330, Handle::NONE);
    groups.put(100, "AcDbSymbolTable").put(70, records);
    handle
}

fn table<T>(
    groups: &mut Groups,
    kind: &str,
    class: &str,
    records: &[(impl AsRef<str>, T)],
    fields: fn(&mut Groups, &T),
) {
    let owner = begin_table(groups, kind, records.len());
    for (name, record) in records {
        groups.object(kind, owner).put(100, "AcDbSymbolTableRecord").put(100, class);
        fields(groups.put(2, name.as_ref()).put(70, 0), record);
    }
    groups.put(0, "ENDTAB");
}

pub fn blocks(groups: &mut Groups) {
    for (name, owner) in SPACES {
        groups.object("BLOCK", owner).put(100, "AcDbEntity").put(8, 0).put(100, "AcDbBlockBegin");
        groups.put(2, name).put(70, 0).point(10, Point::ZERO).put(3, name).put(1, "");
        groups.object("ENDBLK", owner).put(100, "AcDbEntity").put(8, 0).put(100, "AcDbBlockEnd");
    }
}

pub fn objects(groups: &mut Groups) {
    groups.known_object("DICTIONARY", Handle::DICTIONARY, Handle::NONE).put(100, "AcDbDictionary");
    groups.put(3, "ACAD_GROUP").handle(350, Handle::GROUPS);
    groups.put(3, "ACAD_PLOTSTYLENAME").handle(350, Handle::PLOT_STYLES);
    groups.known_object("DICTIONARY", Handle::GROUPS, Handle::DICTIONARY).put(100, "AcDbDictionary");
    groups.known_object("ACDBDICTIONARYWDFLT", Handle::PLOT_STYLES, Handle::DICTIONARY).put(100, "AcDbDictionary");
    groups.put(3, "Normal").handle(350, Handle::PLOT_STYLE);
    groups.put(100, "AcDbDictionaryWithDefault").handle(340, Handle::PLOT_STYLE);
    groups.known_object("ACDBPLACEHOLDER", Handle::PLOT_STYLE, Handle::PLOT_STYLES);
}
