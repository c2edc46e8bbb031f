//! Opens a saved layout.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;

use crate::geometry::{Insets, Polygon, Ring, Vec2};
use crate::model::layout_file::{
    EdgeMarginsEntry, FORMAT, LayoutFile, MirroringEntry, PieceEntry, Points, RotationsEntry, SheetEntry, StockEntry,
    UnplacedEntry, VERSION, ZoneEntry,
};
use crate::model::{
    Job, JobDraft, Layout, Material, Mirroring, Piece, Placement, Pose, Rotations, RunRecord, Sheet, Stock, Zone,
};
use crate::{Error, Result, limits};

const MEND: &str = "correct the file, or nest the job again";

/// The index of each piece, by its id.
type PieceIndex<'a> = HashMap<&'a str, usize>;

/// Reads a layout file. Whether the layout is legal is for `check` to say.
pub fn layout(path: &Path) -> Result<Layout> {
    super::text::load_text(path).and_then(|text| parse(&text)).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<Layout> {
    check_version(text)?;
    let file: LayoutFile = serde_json::from_str(text).map_err(malformed)?;
    limits::COPIES.check(file.sheets.iter().map(|sheet| sheet.placements.len().max(1) as u64).sum())?;
    let read_piece = |entry: &PieceEntry| piece(entry).map_err(|error| error.at(format!("piece `{}`", entry.id)));
    let pieces = file.pieces.iter().map(read_piece).collect::<Result<Vec<_>>>()?;
    let index: PieceIndex = file.pieces.iter().enumerate().map(|(index, piece)| (&*piece.id, index)).collect();
    let mut sheets = Vec::new();
    for (number, entry) in (1..).zip(&file.sheets) {
        let placements = placements(entry, &index).map_err(|error| error.at(format!("sheet {number}")))?;
        sheets.push(Sheet { stock: 0, placements });
    }
    let material = match file.roll_width {
        Some(width) if is_on_roll(&file, width, &pieces, &sheets) => Material::Roll { width },
        _ => Material::Stock(assign_stock(&file, &mut sheets)),
    };
    let LayoutFile { spacing, margin, kerf, common_line, use_holes, fill, whole_sets, cloth, .. } = file;
    let EdgeMarginsEntry { left, right, top, bottom } = file.edge_margins;
    let edge_margins = Insets::new(left, bottom, right, top);
    let locked = locked_part(&sheets, file.locked_sheets);
    let job = Job::new(JobDraft {
        pieces,
        material,
        spacing,
        margin,
        edge_margins,
        kerf,
        common_line,
        use_holes,
        fill,
        whole_sets,
        cloth,
        locked,
    })?;
    let mut layout = Layout::new(job, sheets)?;
    layout.miscounted = miscounted(&layout, &file.unplaced, &index)?;
    layout.run = file.run.map(|run| RunRecord {
        seconds: run.seconds,
        seed: run.seed,
        backend: run.backend,
        history: run.history,
    });
    Ok(layout)
}

/// Looks at the version alone, because a newer file's other fields may have any form.
fn check_version(text: &str) -> Result<()> {
    #[derive(Deserialize)]
    #[serde(expecting = "a layout")]
    struct Header {
        format: Option<String>,
        version: Option<u64>,
    }
    let header: Header = serde_json::from_str(text).map_err(malformed)?;
    if header.format.as_deref() != Some(FORMAT) {
        return Err(Error::new(
            "it is not a hornero layout",
            "give a file written by `hornero nest -o NAME.json`, not NAME.sparrow.json",
        ));
    }
    match header.version {
        Some(1..=VERSION) => Ok(()),
        Some(0) | None => Err(Error::new("it states no valid version", MEND)),
        Some(newer) => Err(Error::new(
            format!("it is a layout of version {newer}, and this hornero reads up to version {VERSION}"),
            "install a newer hornero",
        )),
    }
}

fn malformed(error: serde_json::Error) -> Error {
    Error::new(format!("it cannot be read as a layout: {error}"), MEND)
}

fn ring(points: &Points) -> Ring {
    Ring::new(points.iter().map(|&[x, y]| (x, y)))
}

fn rings(lists: &[Points]) -> Vec<Ring> {
    lists.iter().map(ring).collect()
}

fn piece(entry: &PieceEntry) -> Result<Piece> {
    let rotations = entry.rotations.as_ref().map(|rotations| match rotations {
        RotationsEntry::Listed(angles) => Rotations::only(angles.iter().copied()),
        RotationsEntry::Named(name) => name.parse(),
    });
    Ok(Piece {
        id: entry.id.clone(),
        name: entry.name.as_ref().unwrap_or(&entry.id).clone(),
        quantity: entry.quantity.saturating_sub(entry.extra),
        shape: Polygon::new(ring(&entry.outline), rings(&entry.holes)),
        artwork: entry.artwork.clone(),
        rotations: rotations.transpose()?,
        mirroring: match entry.mirroring {
            Some(MirroringEntry::Never) => Mirroring::Never,
            Some(MirroringEntry::Optional) | None => Mirroring::Optional,
            Some(MirroringEntry::Copies(count)) => Mirroring::Copies(count),
        },
        one_way: entry.one_way,
        priority: entry.priority,
        min_quality: entry.min_quality,
        material: entry.material.clone(),
        spacing: entry.spacing,
        tailoring: entry.tailoring.clone(),
    })
}

fn find_piece(index: &PieceIndex, id: &str) -> Result<usize> {
    index.get(id).copied().ok_or_else(|| Error::new(format!("there is no piece `{id}`"), MEND))
}

fn placements(sheet: &SheetEntry, index: &PieceIndex) -> Result<Vec<Placement>> {
    let placements = sheet.placements.iter().map(|at| {
        let pose = Pose { mirrored: at.mirrored, angle: at.angle };
        Ok(Placement { piece: find_piece(index, &at.piece)?, pose, offset: Vec2::new(at.x, at.y), locked: at.locked })
    });
    placements.collect()
}

/// Whether the file's one sheet really is a length of this roll that holds its pieces.
/// If it was edited into something else, that outline is the material.
fn is_on_roll(file: &LayoutFile, width: f64, pieces: &[Piece], sheets: &[Sheet]) -> bool {
    let ([entry], [sheet]) = (&file.sheets[..], sheets) else { return sheets.is_empty() };
    let outline = Polygon::new(ring(&entry.outline), rings(&entry.holes));
    let reach = |at: &Placement| pieces[at.piece].shape.outline().transformed(at.transform()).bounds().x1;
    let margin = file.margin.max(file.edge_margins.right).max(file.kerf / 2.0);
    outline.as_rectangle().is_some_and(|rect| {
        (rect.x0, rect.y0, rect.y1) == (0.0, 0.0, width)
            && sheet.placements.iter().all(|at| reach(at) + margin <= rect.x1 * (1.0 + 1e-8))
    })
}

/// All the stock, with each sheet pointed at its own. A sheet's outline and holes are always
/// believed: where the list of stock lacks them, they become a further kind.
fn assign_stock(file: &LayoutFile, sheets: &mut [Sheet]) -> Vec<Stock> {
    let mut all: Vec<Stock> = file.stock.iter().map(stock).collect();
    let mut kinds: HashMap<&str, usize> =
        file.stock.iter().enumerate().map(|(index, entry)| (&*entry.id, index)).collect();
    for (number, (entry, sheet)) in (1..).zip(file.sheets.iter().zip(sheets)) {
        let (outline, holes) = (ring(&entry.outline), rings(&entry.holes));
        sheet.stock = *kinds.entry(&entry.stock).or_insert_with(|| {
            all.push(Stock { holes: holes.clone(), ..Stock::new(&entry.stock, outline.clone()) });
            all.len() - 1
        });
        let listed = &all[sheet.stock];
        if (&listed.outline, &listed.holes) != (&outline, &holes) {
            all.push(Stock { id: format!("{} (sheet {number})", listed.id), outline, holes, ..listed.clone() });
            sheet.stock = all.len() - 1;
        }
    }
    all
}

fn stock(entry: &StockEntry) -> Stock {
    let zone =
        |zone: &ZoneEntry| Zone { quality: zone.quality, outline: ring(&zone.outline), holes: rings(&zone.holes) };
    Stock {
        id: entry.id.clone(),
        outline: ring(&entry.outline),
        holes: rings(&entry.holes),
        zones: entry.zones.iter().map(zone).collect(),
        count: entry.count,
        cost: entry.cost,
        backdrop: None,
    }
}

/// The locked placements, on every sheet up to the last that has one, and on at least `least`.
fn locked_part(sheets: &[Sheet], least: usize) -> Vec<Sheet> {
    let last = sheets.iter().rposition(|sheet| sheet.placements.iter().any(|at| at.locked));
    let locked_on = |sheet: &Sheet| Sheet {
        stock: sheet.stock,
        placements: sheet.placements.iter().copied().filter(|at| at.locked).collect(),
    };
    sheets.iter().take(last.map_or(0, |last| last + 1).max(least)).map(locked_on).collect()
}

fn miscounted(layout: &Layout, unplaced: &[UnplacedEntry], index: &PieceIndex) -> Result<Vec<(usize, u32)>> {
    let (mut stated, mut actual) = (vec![0_u32; index.len()], vec![0; index.len()]);
    for entry in unplaced {
        let piece = find_piece(index, &entry.piece).map_err(|error| error.at("unplaced"))?;
        stated[piece] = stated[piece].saturating_add(entry.count);
    }
    for short in layout.unplaced() {
        actual[short.index] = short.count;
    }
    Ok(stated.into_iter().enumerate().filter(|&(piece, count)| count != actual[piece]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::faults;

    const MINIMAL: &str = r#"{"format": "hornero-layout", "version": 1, "spacing": 0, "margin": 0,
        "pieces": [{"id": "0", "quantity": 2, "outline": [[0, 0], [9, 0], [0, 9]], "holes": []}],
        "sheets": [{"stock": "0", "outline": [[0, 0], [20, 0], [20, 9], [0, 9]], "holes": [],
                    "placements": [{"piece": "0", "mirrored": false, "angle": 90, "x": 9, "y": 0}]}],
        "unplaced": [{"piece": "0", "count": 1}]}"#;

    const VERSION_1: &str = include_str!("../../tests/fixtures/layout-v1.json");

    fn fault_list(text: &str) -> String {
        faults(&parse(text).unwrap()).iter().map(|fault| format!("{fault}\n")).collect()
    }

    #[test]
    fn the_required_fields_are_enough() {
        assert_eq!(parse(MINIMAL).unwrap().density(), 22.5);
        assert_eq!(fault_list(MINIMAL), "");
        assert_eq!(fault_list(&MINIMAL.replace("false, \"angle\": 90", "true, \"angle\": 0")), "");
    }

    #[test]
    fn version_1_opens_with_all_that_it_holds() {
        let layout = parse(VERSION_1).unwrap();
        let (job, stock) = (layout.job(), &layout.job().material().stock()[0]);
        let (tile, leaf) = (&job.pieces()[1], &job.pieces()[2]);
        assert_eq!((&*leaf.name, leaf.mirroring, leaf.one_way), ("Hoja ñ", Mirroring::Copies(1), true));
        assert_eq!((leaf.artwork.strokes.len(), &*leaf.artwork.texts[0].content), (3, "GRAIN"));
        assert_eq!((tile.priority, tile.min_quality, tile.rotations.clone()), (2, Some(2), "0,90".parse().ok()));
        assert_eq!((stock.count, stock.cost, stock.zones.len(), job.margin()), (Some(2), Some(12.0), 2, 2.0));
        assert_eq!((job.locked().len(), job.locked()[0].placements.len()), (1, 1));
        assert_eq!(layout.run.as_ref().map(|run| (run.seed, run.history.len())), Some((7, 3)));
        assert_eq!(fault_list(VERSION_1), "");
    }

    #[test]
    fn version_3_opens_with_all_that_it_holds() {
        let text = include_str!("../../tests/fixtures/layout-v3.json");
        let layout = parse(text).unwrap();
        let (cloth, half) = (layout.job().cloth(), &layout.job().pieces()[0].tailoring);
        assert_eq!((cloth.spread.name(), cloth.repeat.x, cloth.repeat_start.y), ("folded", 20.0, 5.0));
        assert!(cloth.whole_repeats && cloth.one_way_bundles);
        assert_eq!((half.fold_edge, half.bundle.as_deref(), half.matches.len()), (Some(30.0), Some("A"), 2));
        assert_eq!((half.matches[1].link.as_deref(), half.matches[1].tolerance), (Some("pocket"), 1.0));
        assert_eq!(layout.job().pieces()[1].tailoring.spare, 1);
        assert_eq!(fault_list(text), "");
    }

    #[test]
    fn a_wrong_count_of_unplaced_copies_is_a_fault() {
        assert!(fault_list(&MINIMAL.replace("\"count\": 1", "\"count\": 0")).contains("0 listed as unplaced"));
        assert!(fault_list(&MINIMAL.replace("\"quantity\": 2", "\"quantity\": 1")).contains("1 listed as unplaced"));
    }

    #[test]
    fn a_sheets_own_outline_is_believed() {
        let roll = MINIMAL.replace("\"margin\": 0", "\"roll_width\": 9");
        assert_eq!(parse(&roll).unwrap().job().material(), &Material::Roll { width: 9.0 });
        assert!(fault_list(&roll.replace("[20, ", "[8, ")).contains("off the material"));
        let shrunk = VERSION_1.replace(r#""stock":"ply","outline":[[0,0]"#, r#""stock":"ply","outline":[[90,90]"#);
        assert!(fault_list(&shrunk).contains("off the material"));
    }

    #[test]
    fn bad_files_are_refused_by_their_cause() {
        for (text, cause) in [
            (r#"{"format": "hornero-layout", "version": 99, "pieces": 5}"#.into(), "install a newer hornero"),
            (r#"{"items": []}"#.into(), "not a hornero layout"),
            (MINIMAL[..150].into(), "line 2"),
            (MINIMAL.replace("[{\"piece\": \"0\", \"m", "[{\"piece\": \"7\", \"m"), "sheet 1: there is no piece `7`"),
            (MINIMAL.replace("[20, 9]", "[1e300, 9]"), "limit"),
            (MINIMAL.replace("[[0, 0], [9, 0], [0, 9]]", "[]"), "no area"),
        ] {
            let message = parse(&text).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
