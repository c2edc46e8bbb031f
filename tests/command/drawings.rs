//! What the lines of a drawing are taken for, and the flags that settle each doubt.

mod groups;

use std::f64::consts::PI;

use serde_json::Value;

use crate::common::{Scratch, list, number, placements};

const PLATE: &str = r#"<rect width="140" height="90"/>"#;

/// What `inspect` makes of a drawing.
struct Read {
    scratch: Scratch,
    report: Value,
}

fn read(elements: &str) -> Read {
    let scratch = Scratch::new();
    let report = scratch.draw("in.svg", elements).report("inspect in.svg", 0);
    Read { scratch, report }
}

impl Read {
    fn total(&self, key: &str) -> f64 {
        list(&self.report["pieces"]).iter().map(|piece| number(&piece[key])).sum()
    }

    fn warnings(&self) -> Vec<&str> {
        list(&self.report["warnings"]).iter().map(|warning| warning.as_str().unwrap()).collect()
    }

    /// The pieces, their net area, and the holes that other pieces may lie in.
    #[track_caller]
    fn has(&self, pieces: usize, area: f64, open_holes: u32) -> &Self {
        let found = (list(&self.report["pieces"]).len(), self.total("open_holes") as u32);
        assert!(found == (pieces, open_holes) && (self.total("area") / area - 1.0).abs() < 0.004, "{:#}", self.report);
        self
    }

    #[track_caller]
    fn is_sure(&self) -> &Self {
        assert_eq!(self.warnings(), [""; 0]);
        self
    }

    #[track_caller]
    fn gives(&self, role: &str, lines: u64) -> &Self {
        let rows = list(&self.report["roles"]).iter().filter(|row| row["role"] == role);
        assert_eq!(rows.map(|row| row["lines"].as_u64().unwrap()).sum::<u64>(), lines, "{:#}", self.report["roles"]);
        self
    }

    /// Takes a flag that a warning offers. Every flag that it offers must end the doubt.
    #[track_caller]
    fn settled(&self, flag: &str) -> Self {
        let warning = self.warnings().into_iter().find(|warning| warning.contains(&format!("`{flag}`")));
        let warning = warning.unwrap_or_else(|| panic!("{flag} is not offered: {:?}", self.warnings()));
        assert!(warning.contains(") mm"), "no place is given: {warning}");
        let doubt = flag.split(' ').nth(1).unwrap();
        for offered in warning.split('`').filter(|part| part.starts_with("--")) {
            let report = self.scratch.report(&format!("inspect in.svg {offered}"), 0);
            assert!(!report["warnings"].to_string().contains(doubt), "{offered}: {}", report["warnings"]);
        }
        self.with(flag)
    }

    fn with(&self, flags: &str) -> Self {
        Self { report: self.scratch.report(&format!("inspect in.svg {flags}"), 0), scratch: Scratch::new() }
    }

    /// The strokes of the first piece, as they are saved.
    fn strokes(&self) -> Vec<Value> {
        self.scratch.run("nest in.svg --roll 900 --time 0 -o out.json", 0);
        list(&self.scratch.json("out.json")["pieces"][0]["artwork"]["strokes"]).to_vec()
    }
}

#[test]
fn a_band_that_is_engraved_to_the_edge_leaves_the_outline_whole() {
    let read = read(&format!(r#"{PLATE}<rect fill="navy" stroke="none" y="70" width="140" height="20"/>"#));
    read.has(1, 12_600.0, 0).gives("mark", 1).settled("--mark doubt:artwork").has(1, 12_600.0, 0);
    let report = read.scratch.report("nest in.svg:3 --sheet 150x250 --spacing 3 --rotations 0 --time 0 -o a.json", 0);
    assert_eq!((report["placed"].as_u64(), list(&read.scratch.json("a.json")["sheets"]).len()), (Some(3), 2));
}

#[test]
fn a_hole_that_a_line_enters_takes_no_piece() {
    let window = r#"<rect x="30" y="20" width="70" height="50"/>"#;
    read(&format!("{PLATE}{window}")).has(1, 9100.0, 1).is_sure();
    for across in [
        r#"<path d="M60 10V80"/>"#,
        r#"<path class="engrave" d="M20 40h30"/>"#,
        r#"<text x="20" y="50" font-size="12">across the window</text>"#,
        r#"<rect class="pocket" x="25" y="15" width="80" height="60"/>"#,
        r#"<rect fill="gray" stroke="none" x="25" y="15" width="80" height="60"/>"#,
    ] {
        read(&format!("{PLATE}{window}{across}")).has(1, 9100.0, 0);
    }
    read(&format!(r#"{PLATE}{window}<rect x="80" y="30" width="40" height="20"/>"#)).has(1, 8700.0, 0);
    // A line that only ends on its edge, or goes round it, is no harm.
    for beside in [r#"<path d="M10 40H30.004"/>"#, r#"<rect class="engrave" x="25" y="15" width="80" height="60"/>"#] {
        read(&format!("{PLATE}{window}{beside}")).has(1, 9100.0, 1);
    }
}

#[test]
fn a_piece_makes_room_for_what_reaches_past_it() {
    let size = |read: &Read| (read.total("width").round(), read.total("height").round());
    let groove = read(&format!(r#"{PLATE}<rect class="pocket" x="50" y="-4" width="30" height="98"/>"#));
    assert_eq!((size(&groove), &groove.strokes()[0]["curve"]["closed"]), ((140.0, 98.0), &Value::Bool(true)));
    let bleed = read(r#"<ellipse rx="43" ry="23" fill="teal" stroke="none"/><ellipse rx="40" ry="20"/>"#);
    assert_eq!(size(bleed.gives("outline", 1).gives("mark", 1)), (86.0, 46.0));
    assert_eq!(size(&read(&format!(r#"{PLATE}<path d="M140 30l6 3"/>"#))), (146.0, 90.0));
    let long = read(&format!(r#"{PLATE}<path class="mark" d="M70 30h150"/>"#));
    assert_eq!((size(&long), size(&long.settled("--mark doubt:overshoot"))), ((140.0, 90.0), (220.0, 90.0)));
    assert_eq!(read(&format!(r#"{PLATE}<path class="mark" d="M-0.01 30h140.02"/>"#)).total("width"), 140.0);
}

#[test]
fn a_counterbore_stays_with_its_plate_and_an_island_does_not() {
    let bores = read(&format!(r#"{PLATE}<circle cx="40" cy="40" r="9"/><circle cx="40" cy="40" r="5"/>"#));
    bores.has(1, 12_600.0 - 25.0 * PI, 0).settled("--mark doubt:recess").has(1, 12_600.0 - 25.0 * PI, 1);
    bores.settled("--hole doubt:recess").has(2, 12_600.0 - 56.0 * PI, 1);
    let island = r#"<rect x="30" y="20" width="70" height="50"/><path d="M40 30h40v30z"/>"#;
    read(&format!("{PLATE}{island}")).has(2, 9700.0, 1).is_sure();
}

#[test]
fn another_colour_is_no_sure_hole() {
    let inner = |colour: &str| format!(r#"<rect stroke="{colour}" x="30" y="20" width="70" height="50"/>"#);
    let unknown = read(&format!("{PLATE}{}", inner("orange")));
    unknown.has(1, 9100.0, 0).settled("--hole doubt:style").has(1, 9100.0, 1);
    unknown.with("--hole #ffa500").has(1, 9100.0, 1).is_sure();
    read(&format!("{PLATE}{}", inner("#231f20"))).has(1, 9100.0, 1).is_sure();
    read(&format!(r#"{PLATE}<g id="holes">{}</g>"#, inner("orange"))).has(1, 9100.0, 1).is_sure();
    let drilled = r#"<g stroke="orange"><circle cx="10" cy="10" r="2"/><circle cx="10" cy="80" r="2"/></g>"#;
    read(&format!("{PLATE}{drilled}{}", inner("orange"))).has(1, 9100.0 - 8.0 * PI, 3).is_sure();
    for (cut, score) in [("red", "blue"), ("blue", "red")] {
        let scored = read(&format!(r#"<g stroke="{cut}">{PLATE}<circle cx="50" cy="40" r="5"/></g>{}"#, inner(score)));
        scored.has(1, 12_600.0 - 25.0 * PI, 1).gives("mark", 1).settled("--hole doubt:score").gives("mark", 0);
    }
}

#[test]
fn a_seam_line_is_told_from_a_frame() {
    let panel = r#"<path d="M0 0H260L300 420H0Z"/><path d="M12 12H249.1L286.8 408H12Z"/>"#;
    let tab = r#"<rect x="500" width="90" height="60"/><rect x="512" y="12" width="66" height="36"/>"#;
    let sewn = read(&format!("{panel}{tab}"));
    sewn.has(2, 123_000.0, 0).gives("slit", 2).settled("--mark doubt:seam").gives("mark", 2);
    sewn.with("--hole @512,970").has(2, 123_000.0 - 2376.0, 1);
    read(tab).has(1, 3024.0, 1).is_sure();
    read(r#"<circle r="150"/><circle r="140"/>"#).has(1, 2900.0 * PI, 1).is_sure();
}

#[test]
fn programs_name_their_lines() {
    let names = [
        ("IV_OUTER_PROFILE", "IV_FEATURE_PROFILES_DOWN", "IV_INTERIOR_PROFILES"),
        ("OCL_PART___19_000Z_OUTER", "OCL_PART____8_000Z", "OCL_PART___19_000Z_HOLES"),
        ("OUTER_PROFILES", "BEND_EXTENT", "INTERIOR_PROFILES"),
        ("cutline_back", "seamline_back", "cutout"),
    ];
    for (outer, mark, hole) in names {
        let lines = format!(
            r#"<g id="{outer}">{PLATE}</g><rect id="{mark}" x="20" y="20" width="50" height="50"/>
            <circle id="{hole}" stroke="lime" cx="110" cy="45" r="15"/>"#
        );
        read(&lines).has(1, 12_600.0 - 225.0 * PI, 1).gives("mark", 1).is_sure();
    }
    read(&format!(r#"{PLATE}<path stroke-dasharray="4 1" d="M50 0V90"/>"#))
        .has(1, 12_600.0, 0)
        .gives("mark", 1)
        .is_sure();
}

#[test]
fn a_name_alone_removes_no_shape() {
    for name in ["engraved-door", "label", "scoring", "sheet"] {
        let door = format!(r#"<g id="{name}"><rect x="200" width="50" height="40"/></g>"#);
        read(&format!("{PLATE}{door}")).has(2, 14_600.0, 0);
    }
    let dashed = r#"<rect stroke-dasharray="3" x="200" width="50" height="40"/><circle cx="220" cy="20" r="5"/>"#;
    read(&format!("{PLATE}{dashed}")).has(2, 14_600.0 - 25.0 * PI, 1);
    read(&format!(r#"{PLATE}<rect stroke-dasharray="3" x="-9" y="-9" width="400" height="300"/>"#)).has(1, 12_600.0, 0);
    let door = read(&format!(r#"{PLATE}<rect id="etched-door" x="200" width="50" height="40"/>"#));
    door.settled("--ignore doubt:named").has(1, 12_600.0, 0);
    read(&format!(r#"<g id="sheet-1">{PLATE}<rect x="9" y="9" width="10" height="10"/></g>"#))
        .has(1, 12_500.0, 1)
        .is_sure();
}

#[test]
fn small_fills_beside_stroked_parts_are_lettering() {
    let letters: String = (0..4).map(|k| format!(r#"<path d="M{} 0h2v8h3v2h-5z"/>"#, 200 + 8 * k)).collect();
    let letters = format!(r#"<g fill="purple" stroke="none">{letters}</g>"#);
    let beside = read(&format!("{PLATE}{letters}"));
    beside.has(1, 12_600.0, 0).settled("--cut doubt:lettering").has(5, 12_704.0, 0);
    read(&letters).has(4, 104.0, 0).is_sure();
}

#[test]
fn one_filled_path_is_one_shape_and_two_panels_are_two() {
    let tee = read(r#"<path fill="black" stroke="none" d="M0 0h90v30h-90zM30 10h30v70h-30z"/>"#);
    tee.has(1, 4200.0, 0).gives("outline", 1).is_sure();
    read(r#"<path fill="black" stroke="none" d="M0 8h150v4h-150zM12 0h4v90h-4z"/>"#).has(1, 944.0, 0);
    read(r#"<path fill="black" stroke="none" d="M0 0h40v40h-40zM40 5h30v10h-30z"/>"#).has(1, 1900.0, 0);
    let panels = read(r#"<rect width="400" height="500"/><path d="M200 380l70 180h-140z"/>"#);
    panels.has(2, 212_600.0, 0).settled("--cut doubt:overlap").gives("outline", 1);
    let lug = read(&format!(r#"{PLATE}<circle cx="140" cy="45" r="6"/>"#));
    lug.has(1, 12_600.0 + 18.0 * PI, 0).settled("--outline doubt:crossing").has(2, 12_600.0 + 36.0 * PI, 0);
}

#[test]
fn lines_from_edge_to_edge_leave_a_part_whole() {
    let loose = ["M0 0H150", "M150 0V70", "M150 70H0", "M0 70V0", "M30 0V70", "M120 0V70"];
    let bent = read(&loose.map(|data| format!(r#"<path d="{data}"/>"#)).concat());
    bent.has(1, 10_500.0, 0).gives("slit", 2).settled("--mark doubt:divided").gives("mark", 2);
    bent.settled("--outline doubt:divided").has(3, 10_500.0, 0);
}

#[test]
fn borders_and_sheets_are_left_out_and_an_engraved_plate_is_not() {
    let part = format!(r#"<g transform="translate(50 40)">{PLATE}<circle cx="30" cy="30" r="10"/></g>"#);
    let border = r#"<rect width="594" height="420"/><rect x="20" y="10" width="564" height="400"/>
        <rect x="424" y="370" width="160" height="40"/><path d="M424 390H584"/><text x="430" y="385">Bracket</text>"#;
    let drawn = read(&format!("{border}{part}"));
    drawn.has(1, 12_600.0 - 100.0 * PI, 1).settled("--ignore doubt:frame").has(1, 12_600.0 - 100.0 * PI, 1).is_sure();

    let sheet = |x: u32| {
        format!(r#"<g transform="translate({x})"><rect class="sheet_mdf" width="300" height="200"/>{part}</g>"#)
    };
    let sheets =
        format!(r#"<rect id="do not cut" x="-50" y="-50" width="800" height="300"/>{}{}"#, sheet(0), sheet(350));
    read(&sheets).has(2, 25_200.0 - 200.0 * PI, 2);

    let marker =
        read(r#"<rect width="600" height="300"/><path d="M0 0H330L280 300H0Z"/><path d="M340 0H600V280H300Z"/>"#);
    marker.has(2, 169_900.0, 0);

    let letters = r#"<path stroke="green" d="M20 20h30v50h-30zM28 28h14v34h-14zM70 20h30v50h-30zM78 28h14v34h-14z"/>"#;
    read(&format!(r#"{PLATE}<circle cx="9" cy="45" r="2"/>{letters}"#)).gives("outline", 1).gives("left out", 0);
    read(&format!("{PLATE}{letters}")).gives("outline", 1).gives("left out", 0);
    let pocket = r#"<rect stroke="green" x="40" y="40" width="90" height="70"/><circle cx="80" cy="70" r="4"/>"#;
    read(&format!(r#"<rect width="400" height="250"/>{pocket}"#)).gives("outline", 1).gives("left out", 0);
    read(&format!(r#"<rect x="-5" y="-5" width="2500" height="1250"/>{PLATE}"#)).has(1, 12_600.0, 0);
}

#[test]
fn tabs_and_perforations_keep_their_gaps() {
    let open_strokes = |read: &Read, role: &str| {
        read.strokes().iter().filter(|stroke| stroke["role"] == role && stroke["curve"]["closed"] == false).count()
    };
    for half in [0.1, 0.4, 3.0] {
        let (left, right) = (70.0 - half, 70.0 + half);
        let tabbed = read(&format!(
            r#"<path d="M{right} 0H140V90H{right}M{left} 90H0V0H{left}"/><circle cx="30" cy="30" r="10"/>"#
        ));
        assert_eq!(open_strokes(tabbed.has(1, 12_600.0 - 100.0 * PI, 1), "outline"), 2);
        let flag = tabbed.warnings()[0].split('`').nth(1).unwrap().to_owned();
        assert!(tabbed.with(&flag).has(1, 12_600.0 - 100.0 * PI, 1).warnings()[0].contains("gaps closed"));
    }
    assert_eq!(open_strokes(read(r#"<path d="M50.4 0H140V90H0V0H50"/>"#).has(1, 12_600.0, 0), "outline"), 1);
    // The slits of two prongs face each other across the plate, and are no gaps in an outline.
    let prongs = r#"<path d="M40 0H0V40H40M60 40H100V0H60"/><path d="M40 16V-10H60V16"/><path d="M40 24V50H60V24"/>"#;
    read(prongs).has(1, 4400.0, 0).is_sure();
    let dashes: String = (0..15).map(|k| format!(r#"<path d="M250 {}v19.7"/>"#, 20.0 * f64::from(k) + 0.15)).collect();
    let sides = ["M0 0H500", "M500 0V300", "M500 300H0", "M0 300V0"].map(|data| format!(r#"<path d="{data}"/>"#));
    assert_eq!(open_strokes(read(&(sides.concat() + &dashes)).has(1, 150_000.0, 0).is_sure(), "slit"), 15);
}

#[test]
fn kerf_loops_make_no_holes() {
    let hole = |k: u32| {
        let corners = "h8c.15 0 0-.15 0 0v8c0 .15 .15 0 0 0h-8c-.15 0 0 .15 0 0v-8c0-.15-.15 0 0 0z";
        format!(r#"<path d="M{} 30{corners}"/>"#, 10 + 20 * k)
    };
    read(&format!("{PLATE}{}", (0..6).map(hole).collect::<String>())).has(1, 12_600.0 - 384.0, 6).is_sure();
    let (before, after) = ("M0 0H80V30H30c-.1 0 0-.1 0 0", "V70H0V0.4");
    for paths in
        [format!(r#"<path d="{before}{after}"/>"#), format!(r#"<path d="M30 30{after}"/><path d="{before}"/>"#)]
    {
        assert!(read(&paths).has(1, 3600.0, 0).warnings()[0].contains("gaps closed"));
    }
}

#[test]
fn one_curve_in_two_styles_is_two_operations() {
    let twice = read(&format!(r#"{PLATE}<g stroke="lime">{PLATE}</g>"#));
    assert_eq!(twice.has(1, 12_600.0, 0).is_sure().strokes().len(), 2);
    assert_eq!(read(&PLATE.repeat(2)).has(1, 12_600.0, 0).strokes().len(), 1);
}

fn dxf(unit: u8, entities: &str) -> String {
    let groups =
        format!("0 SECTION|2 HEADER|9 $INSUNITS|70 {unit}|0 ENDSEC|0 SECTION|2 ENTITIES|{entities}|0 ENDSEC|0 EOF");
    groups.split('|').map(|group| group.replacen(' ', "\n", 1) + "\n").collect()
}

#[test]
fn points_move_with_their_piece() {
    let scratch = Scratch::new();
    scratch.write(
        "in.dxf",
        dxf(4, "0 CIRCLE|10 500|20 500|40 30|0 POINT|8 PUNCH|10 510|20 500|0 POINT|8 Defpoints|10 0|20 0"),
    );
    let report = scratch.report("nest in.dxf --roll 60.1 --rotations 0 --time 0 -o cut.dxf", 0);
    let groups: Vec<String> = scratch.text("cut.dxf").lines().map(|line| line.trim().to_owned()).collect();
    let point = &groups[groups.iter().position(|group| group == "POINT").unwrap()..];
    let value = |code: &str| &point[1..].chunks(2).find(|pair| pair[0] == code).unwrap()[1];
    assert!(value("8") == "PUNCH" && (value("10").parse::<f64>().unwrap() - 40.0).abs() < 0.1);
    assert!(list(&report["warnings"]).is_empty(), "{report}");
}

#[test]
fn a_unit_is_checked_against_sense() {
    let scratch = Scratch::new();
    scratch.write("huge.dxf", dxf(1, "0 CIRCLE|40 150")).write("large.dxf", dxf(1, "0 CIRCLE|40 40"));
    assert!(scratch.run("inspect huge.dxf", 0).stderr.contains("`--unit mm`"));
    assert_eq!(scratch.run("inspect large.dxf", 0).stderr, "");
    assert!(scratch.run("nest large.dxf --sheet 300x200 --time 0", 1).stderr.contains("--unit"));
}

#[test]
fn inspect_draws_the_doubts() {
    let clean = read(PLATE);
    let doubtful = read(&format!(r#"{PLATE}<rect stroke="orange" x="30" y="20" width="70" height="50"/>"#));
    for (read, has_doubts) in [(clean, false), (doubtful, true)] {
        let table = read.scratch.run("inspect in.svg -o seen.svg", 0).stdout;
        assert!(table.contains("closed, and on no other piece") && table.contains("doubt:style") == has_doubts);
        assert_eq!(read.scratch.text("seen.svg").contains("class=\"doubt\""), has_doubts);
    }
}

/// Version 1 could save a polygon that is smaller than what is cut.
#[test]
fn a_saved_layout_is_faulted_only_if_its_strokes_clash() {
    let scratch = Scratch::new();
    let save = |y: f64| {
        let line = |from: [u8; 2], to: [u8; 2]| {
            format!(r#"{{"line":[{{"x":{},"y":{}}},{{"x":{},"y":{}}}]}}"#, from[0], from[1], to[0], to[1])
        };
        let sides =
            [line([0, 0], [40, 0]), line([40, 0], [40, 30]), line([40, 30], [0, 30]), line([0, 30], [0, 0])].join(",");
        let at = |y: f64| format!(r#"{{"piece":"tag","angle":0,"x":0,"y":{y}}}"#);
        let layout = format!(
            r#"{{"format":"hornero-layout","version":1,"spacing":2,
            "pieces":[{{"id":"tag","quantity":2,"outline":[[0,0],[40,0],[40,20],[0,20]],"artwork":{{"texts":[],
              "strokes":[{{"role":"outline","style":{{}},"curve":{{"closed":true,"segments":[{sides}]}}}}]}}}}],
            "sheets":[{{"stock":"s","outline":[[0,0],[40,0],[40,62],[0,62]],"placements":[{},{}]}}]}}"#,
            at(0.0),
            at(y)
        );
        scratch.write("old.json", layout);
    };
    for (y, fault) in [(22.0, "runs into"), (31.0, "runs into"), (33.0, "runs off")] {
        save(y);
        let run = scratch.run("check old.json", 1);
        assert!((run.stdout + &run.stderr).contains(fault), "{y}");
    }
    scratch.run("nest old.json --time 0 -o new.json", 0);
    assert_eq!(placements(&scratch.json("new.json")).len(), 2);
    save(32.0);
    scratch.run("check old.json", 0);
    scratch.run("nest --resume old.json --iterations 5 -o resumed.json", 0);
}
