//! The readers as the rest of the crate meets them: files on disk in, pieces and stock out.

use std::path::PathBuf;

use tempfile::TempDir;

use super::*;
use crate::geometry::{Point, Rect, Ring, Vec2};
use crate::model::{Job, JobDraft, Layout, Material, Mirroring, Placement, Pose, Role, Sheet, Stock, Zone};
use crate::{Result, write};

const PLATE: &str = r#"<rect id="plate" width="40" height="30"/>"#;

const ESICUP: &str = r#"<nesting xmlns="http://www.fe.up.pt/~esicup/nesting.xsd"><problem>
  <boards><piece id="b" quantity="1"><component idPolygon="board"/></piece></boards>
  <lot><piece id="wedge" quantity="3"><orientation><enumeration angle="0"/><enumeration angle="180"/></orientation>
    <component idPolygon="p" type="0" xOffset="1" yOffset="0"/></piece></lot></problem>
  <polygons><polygon id="board"><lines><segment x0="0" y0="0"/><segment x0="99" y0="0"/>
    <segment x0="99" y0=" 20.0"/><segment x0="0" y0="20"/></lines></polygon>
  <polygon id="p"><lines><segment x0="0" y0="0"/><segment x0="4" y0="0"/><segment x0="0" y0="3"/></lines></polygon>
</polygons></nesting>"#;

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn put(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    fn pieces(&self, arguments: &[&str]) -> Result<PieceReading> {
        let inputs = arguments.iter().map(|argument| Input::parse(self.0.path().join(argument)));
        pieces(&inputs.collect::<Result<Vec<_>>>()?, &Options::default())
    }
}

fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape"
        width="500mm" height="500mm" viewBox="0 -500 500 500" fill="none" stroke="black">
        <g transform="scale(1 -1)">{body}</g></svg>"#
    )
}

fn alone(name: &str, contents: impl AsRef<[u8]>) -> Result<PieceReading> {
    let folder = Folder::new();
    folder.put(name, contents);
    folder.pieces(&[name])
}

fn stock_of(body: &str) -> Result<Vec<Stock>> {
    material(&Folder::new().put("hide.svg", svg(body)), &Options::default()).map(|reading| reading.stock)
}

fn summary(reading: &PieceReading) -> Vec<(&str, u32, f64)> {
    reading.pieces.iter().map(|piece| (&*piece.id, piece.quantity, piece.shape.area().round())).collect()
}

#[test]
fn files_folders_and_quantities_join_with_distinct_ids() {
    let folder = Folder::new();
    folder.put("parts/b.SVG", svg(PLATE));
    folder.put("parts/a.svg", svg(PLATE));
    folder.put("parts/._a.svg", "a resource fork");
    folder.put("parts/notes.txt", "to do");
    folder.put("tab", "IN;EA400,400;");
    let reading = folder.pieces(&["parts:2", "tab:4", "tab"]).unwrap();
    assert_eq!(summary(&reading), [("a/plate", 2, 1200.), ("b/plate", 2, 1200.), ("tab", 4, 100.), ("tab-2", 1, 100.)]);
    assert_eq!((reading.files.len(), reading.warnings.len()), (3, 1));
    assert!(reading.warnings[0].ends_with("notes.txt"));
    for (argument, cause) in [("tab:1.5", "not a quantity"), ("tab:4000000000", "limit"), ("none.svg", "no such file")]
    {
        assert!(folder.pieces(&[argument]).unwrap_err().to_string().contains(cause), "{argument}");
    }
}

#[test]
fn other_formats_are_told_how_to_get_in() {
    for (name, contents, cause) in
        [("a.dxf", "AC1032", "DWG"), ("a.ai", "%!PS-Adobe", "DXF or SVG"), ("a.x", "?", "not known")]
    {
        let error = alone(name, contents).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
fn an_esicup_board_is_a_roll() {
    let reading = alone("wedges.xml", ESICUP).unwrap();
    assert_eq!(summary(&reading), [("wedge", 3, 6.0)]);
    assert_eq!(reading.material, Some(Material::Roll { width: 20.0 }));
    assert_eq!(reading.pieces[0].rotations.as_ref().unwrap().listed(), Some(&[0.0, 180.0][..]));
    assert_eq!(reading.pieces[0].shape.bounds().x0, 1.0);
    for (from, to, cause) in [(r#"x0="4""#, r#"x0="NaN""#, "limit"), (r#"id="p""#, r#"id="q""#, "no polygon")] {
        assert!(alone("a.xml", ESICUP.replace(from, to)).unwrap_err().to_string().contains(cause), "{to}");
    }
}

#[test]
fn a_cut_list_sets_the_rules_of_each_row() {
    let folder = Folder::new();
    folder.put("parts/plate.svg", svg(PLATE));
    folder.put(
        "list.csv",
        "file,name,length,width,quantity,rotations,mirror,priority,quality,supplier\n\
         parts\\PLATE.svg,,,,3,\"0,180\",pair,-2,4,x\n,shelf,2in,1cm,,any,may-flip,,,\n",
    );
    let reading = folder.pieces(&["list.csv:2"]).unwrap();
    assert_eq!(summary(&reading), [("plate", 12, 1200.0), ("shelf", 2, 508.0)]);
    let [plate, shelf] = &reading.pieces[..] else { unreachable!() };
    assert_eq!((plate.mirroring, plate.priority, plate.min_quality), (Mirroring::Copies(6), -2, Some(4)));
    assert_eq!(plate.rotations.as_ref().unwrap().listed(), Some(&[0.0, 180.0][..]));
    assert_eq!((shelf.mirroring, reading.files.len()), (Mirroring::Optional, 2));
    assert!(reading.warnings[0].contains("`supplier`"));
}

#[test]
fn a_cut_list_reads_the_same_however_it_was_saved() {
    let lists: [&[u8]; 5] = [
        "name,length,width,quantity\nTür,120.5,40,2\n".as_bytes(),
        b"Order 17, kitchen\r\n\r\nNAME;Length;Width;Qty\r\n;;;\r\nT\xFCr;120,5;40;2,0\r\nTotal;120,5;40;2\r\n",
        "\u{FEFF}sep=,\nname,length,width,quantity\n\"Tür\",\"120,5\", 40 mm ,2".as_bytes(),
        "Quantity\tLength (cm)\twidth_mm\tName\r2\t12.05\t40\tTür\r".as_bytes(),
        "name|width|height|count\nTür|120.5|40|2".as_bytes(),
    ];
    for list in lists {
        assert_eq!(summary(&alone("list.CSV", list).unwrap()), [("Tür", 2, 4820.0)], "{}", list.escape_ascii());
    }
}

#[test]
fn a_guessed_code_page_is_said_aloud() {
    assert!(alone("list.csv", b"name,length,width\nT\xFCr,1,1").unwrap().warnings[0].contains("Windows-1252"));
}

#[test]
fn a_doubtful_cut_list_names_the_line_and_the_cause() {
    let lists = [
        ("length,width\n\n\"1,200\",40", "line 3: in `1,200`"),
        ("length;width\n1.200;40", "thousands or decimals"),
        ("length,width,rotations\n10,10,0,180", "line 2: the row has more cells"),
        ("length,width,quantity\n10,10,-1", "not a quantity"),
        ("length,width\n10,", "only one side"),
        ("length,width\nNaN,1", "not a length"),
        ("file\nlist.csv", "another cut list"),
        ("10,20,3", "no row of headings"),
    ];
    for (list, cause) in lists {
        let error = alone("list.csv", list).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn layers_and_colours_grade_a_hide() {
    let hide = stock_of(
        r##"<rect width="200" height="100"/><rect x="190" y="10" width="30" height="10"/>
        <g i:groupmode="layer" i:label="Grade 2"><rect x="10" y="10" width="20" height="20"/></g>
        <rect x="20" y="20" width="20" height="20" stroke="#ff8800"/><circle cx="100" cy="50" r="5" stroke="red"/>
        <g id="defects"><path d="M150 50h10v10"/><path d="M150 50v10h10"/></g>"##,
    )
    .unwrap()
    .remove(0);
    let mut grades: Vec<u32> = hide.zones.iter().map(|zone| zone.quality).collect();
    grades.sort();
    assert_eq!((&*hide.id, hide.count, grades, hide.holes.len()), ("hide", Some(1), vec![1, 2], 3));
    let exact = 20_000.0 - 200.0 - 25.0 * std::f64::consts::PI;
    assert!((exact - 0.5..exact).contains(&hide.region().area()));
    assert!(!hide.region().contains(Point::new(195.0, 15.0)));
}

#[test]
fn separate_outlines_are_separate_hides_and_an_open_flaw_is_refused() {
    let two = r#"<rect width="90" height="90"/><rect x="90" width="80" height="90"/><circle cx="120" cy="9" r="2"/>"#;
    let stock = stock_of(two).unwrap();
    assert_eq!(Vec::from_iter(stock.iter().map(|one| (&*one.id, one.holes.len()))), [("hide", 0), ("hide-2", 1)]);
    let error = stock_of(r#"<rect width="90" height="90"/><path d="M9 9h30v30"/>"#).unwrap_err().to_string();
    assert!(error.contains("open") || error.contains("not closed"), "{error}");
}

#[test]
fn our_own_output_reads_back_as_the_same_pieces() {
    let folder = Folder::new();
    let marked = r#"<circle cx="10" cy="10" r="4"/><circle class="engrave" cx="30" cy="20" r="3"/>"#;
    folder.put("in.svg", svg(&format!("{PLATE}{marked}")));
    let mut pieces = folder.pieces(&["in.svg:2"]).unwrap().pieces;
    pieces[0].name = "sheet".into();
    let area = pieces[0].shape.area();
    let job = Job::new(JobDraft::new(pieces, Material::Roll { width: 100.0 })).unwrap();
    let at = |x, angle| Placement {
        piece: 0,
        pose: Pose { mirrored: false, angle },
        offset: Vec2::new(x, 9.0),
        locked: false,
    };
    let layout = Layout::new(job, vec![Sheet { stock: 0, placements: vec![at(5.0, 0.0), at(90.0, 33.0)] }]).unwrap();
    let options = write::Options { labels: true, sheet_outline: true, ..write::Options::default() };
    for name in ["out.svg", "out.plt", "out.json"] {
        write::save(&layout, &folder.0.path().join(name), &options).unwrap();
        let read = folder.pieces(&[name]).unwrap().pieces;
        assert_eq!(read.iter().map(|piece| piece.quantity).sum::<u32>(), 2, "{name}");
        for piece in read {
            let marks = piece.artwork.strokes.iter().filter(|stroke| stroke.role == Role::Mark).count();
            assert_eq!((marks, piece.shape.holes().len(), piece.artwork.texts.len()), (1, 1, 0), "{name}");
            assert!((piece.shape.area() / area - 1.0).abs() < 0.002, "{name}");
        }
    }
}

#[test]
fn an_exported_remnant_reads_back_with_its_zones() {
    let square = |low: f64, high: f64| Ring::rectangle(Rect::new(low, low, high, high));
    let zones = vec![
        Zone { quality: 3, outline: square(10.0, 50.0), holes: vec![square(20.0, 30.0).wound(false)] },
        Zone { quality: 3, outline: square(35.0, 40.0), holes: Vec::new() },
        Zone { quality: 0, outline: square(88.0, 108.0), holes: Vec::new() },
    ];
    let remnant = Stock { holes: vec![square(60.0, 70.0)], zones, ..Stock::rectangle("remnant", 100.0, 100.0) };
    let folder = Folder::new();
    for path in ["left.svg", "left.dxf", "left.json"].map(|name| folder.0.path().join(name)) {
        write::save_stock(&remnant, &path, &write::Options::default()).unwrap();
        let [read] = &material(&path, &Options::default()).unwrap().stock[..] else { panic!("{path:?}") };
        let mut zones =
            Vec::from_iter(read.zones.iter().map(|zone| (zone.quality, zone.region().area().round() as u32)));
        zones.sort();
        assert_eq!((read.region().area().round(), zones), (9900.0, vec![(0, 400), (3, 25), (3, 1500)]), "{path:?}");
    }
}

#[test]
fn an_edge_too_short_to_measure_is_no_edge() {
    for short in [1e-160, 1e-200, 1e-320] {
        let ring = [(0.0, 0), (0.0, 10), (10.0, 10), (short, 0), (0.0, 0), (0.0, 10), (10.0, 10), (10.0, 0)];
        let vertices: String = ring.iter().map(|(x, y)| format!("10\n{x:e}\n20\n{y}\n")).collect();
        let drawing = format!("0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n70\n1\n{vertices}0\nENDSEC\n0\nEOF\n");
        assert!((alone("plate.dxf", drawing).unwrap().pieces[0].shape.area() - 100.0).abs() < 0.01);
    }
}

#[test]
fn a_heap_of_lines_beyond_the_outline_gets_room_as_a_whole() {
    let end = |line: u32| 10.0 + f64::from(line) / 200.0;
    let fan: String = (0..2000).map(|line| format!("M30,{} L50,{}", end(line), end(1999 - line))).collect();
    let piece = alone("plate.svg", svg(&format!(r#"{PLATE}<path class="mark" d="{fan}"/>"#))).unwrap().pieces.remove(0);
    assert!((piece.shape.area() - 1200.0 - 50.0).abs() < 2.0, "{}", piece.shape.area());
}
