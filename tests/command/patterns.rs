//! Sewing patterns: grain, folds, counts, fabrics and sizes, from each kind of file.

use serde_json::Value;

use crate::common::{Scratch, list, number, placements};

/// Each piece as `name copies/mirrored length x width`.
#[track_caller]
fn pieces(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let worded = |piece: &Value| {
        let [length, width] = ["width", "height"].map(|key| number(&piece[key]).round());
        format!("{} {}/{} {length}x{width}", piece["name"].as_str().unwrap(), piece["quantity"], piece["mirrored"])
    };
    list(&scratch.report(&format!("inspect {arguments}"), 0)["pieces"]).iter().map(worded).collect()
}

#[track_caller]
fn warnings(scratch: &Scratch, arguments: &str) -> String {
    scratch.run(&format!("inspect {arguments}"), 0).stderr
}

/// The role and the feature of each notch on the first piece, as a layout saves them.
#[track_caller]
fn notches(scratch: &Scratch, arguments: &str) -> Vec<String> {
    scratch.run(&format!("nest {arguments} --roll 2000 --time 0 -o notched.json"), 0);
    let layout = scratch.json("notched.json");
    let notch = |stroke: &Value| Some(format!("{} {}", stroke["role"].as_str()?, stroke["feature"]["notch"].as_str()?));
    let mut notches: Vec<_> = list(&layout["pieces"][0]["artwork"]["strokes"]).iter().filter_map(notch).collect();
    notches.sort();
    notches
}

fn free_sewing(parts: &[(&str, &str)]) -> String {
    let part = |(number, (name, body)): (usize, &(&str, &str))| {
        format!(
            r#"<g id="fs-stack-tee.{name}" transform="translate({} 20)"><g id="fs-stack-tee.{name}-part-tee.{name}">{body}</g></g>"#,
            20 + 400 * number
        )
    };
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
            xmlns:freesewing="http://freesewing.org/namespaces/freesewing" width="2000mm" height="900mm"
            viewBox="0 0 2000 900" font-size="6"><style>path, circle {{ fill: none; stroke: black }}</style>
            <defs><g id="notch"><circle r="1.4" class="fill-note"/><circle r="2.8" class="note"/></g></defs>{}</svg>"#,
        parts.iter().enumerate().map(part).collect::<String>()
    )
}

const HALF: &str = r##"<path class="fabric" id="fs-1" d="M0 40C40 40 60 20 60 0H200V500H0Z"/>
    <path class="fabric sa" id="fs-2" d="M0 40V30C30 30 50 20 50 -10H210V510H0V500"/>
    <path class="note" id="fs-3" marker-start="url(#cutonfoldFrom)" d="M0 70H15V470H0"/>
    <use x="200" y="150" xlink:href="#notch"/>"##;

#[test]
fn a_free_sewing_pattern_gives_grain_folds_pairs_and_fabrics() {
    let front = format!(
        r#"{HALF}<text x="50" y="200"><tspan>Schneide 1 im Stoffbruch aus Hauptstoff</tspan>
        <tspan x="50" dy="8">Schneide 2 gespiegelt aus Futter</tspan></text>"#
    );
    let strap = r#"<path class="fabric" d="M0 0H300V20H0Z"/><text x="0" y="60">Cut 2 from Hauptstoff</text>
        <path class="note" marker-start="url(#grainlineFrom)" d="M50 10H250"/>"#;
    let scratch = Scratch::new();
    scratch.write("tee.svg", free_sewing(&[("front", &front), ("strap", strap)]));
    assert_eq!(pieces(&scratch, "tee.svg"), ["front 1/0 520x420", "front 2/1 520x210", "strap 2/0 300x20"]);
    assert_eq!(pieces(&scratch, "tee.svg --fabric futter"), ["front 2/1 520x210"]);
    let front = &scratch.report("inspect tee.svg --nap --tilt 1", 0)["pieces"][0];
    assert_eq!((front["style"].as_str(), front["grain"].as_bool()), (Some("tee"), Some(true)));
    assert_eq!((list(&front["folds"]).len(), list(&front["rotations"]).len()), (1, 3));
    scratch.refuse("nest tee.svg --roll 900", "different fabrics");
    assert_eq!(notches(&scratch, "tee.svg --fabric Hauptstoff"), ["slit slit"; 2]);

    // What was written is whole and counted, whatever its words say.
    scratch.run("nest tee.svg --fabric Futter --roll 900 --time 0 -o marker.svg -o marker.dxf", 0);
    for marker in ["marker.svg", "marker.dxf"] {
        assert!(matches!(&pieces(&scratch, marker)[..], [a, b] if a.contains(" 1/0 ") && b.contains(" 1/0 ")));
    }
}

#[test]
fn a_seam_allowance_ends_on_the_fold_however_it_is_drawn() {
    for allowance in ["M-10 -10H210V510H-10Z", "M0 -10H210V510H0", "M0 0V-10H210V510H0V500"] {
        let half = format!(
            r#"<path class="fabric" d="M0 0H200V500H0Z"/><path class="fabric sa" d="{allowance}"/>
            <path marker-start="url(#cutonfoldFrom)" d="M0 70H15V470H0"/>"#
        );
        let scratch = Scratch::new();
        scratch.write("tee.svg", free_sewing(&[("back", &half)]));
        assert_eq!(pieces(&scratch, "tee.svg"), ["back 1/0 520x420"], "{allowance}");
        assert_eq!(warnings(&scratch, "tee.svg"), "", "{allowance}");
    }
}

#[test]
fn a_quarter_opens_twice_and_a_bias_piece_is_turned() {
    let skirt = r#"<path class="fabric" d="M100 0H300A300 300 0 0 1 0 300V100A100 100 0 0 0 100 0Z"/>
        <path marker-start="url(#cutonfoldFrom)" d="M120 0V15H280V0"/>
        <path marker-start="url(#cutonfoldFrom)" d="M0 120H15V280H0"/>"#;
    let band = r#"<path class="fabric" d="M0 0H100V100H0Z"/><text x="5" y="50">Cut 1 on the bias from wool</text>
        <path marker-start="url(#grainlineFrom)" d="M50 10V90"/>"#;
    let scratch = Scratch::new();
    scratch.write("skirt.svg", free_sewing(&[("skirt", skirt), ("band", band)]));
    assert_eq!(pieces(&scratch, "skirt.svg"), ["skirt 1/0 600x600", "band 1/0 141x141"]);
    assert_eq!(scratch.report("inspect skirt.svg", 0)["pieces"][0]["open_holes"], 1);
}

#[test]
fn a_seamly_piece_has_its_name_count_and_notches() {
    let scratch = Scratch::new();
    scratch.draw(
        "yoke.svg",
        r#"<g id="piece_Yoke" data-type="piece" data-name="Back Yoke" data-quantity="2">
        <g id="seamline_Yoke"><path d="M20 20H300V500H20Z"/></g><g id="cutline_Yoke"><path d="M10 10H310V510H10Z"/></g>
        <g id="notch_Yoke"><path d="M10 90H15 M20 90H25 M10 200H15 M15 197V203 M310 300L305 303 M305 303L310 306"/></g>
        <g id="internal_path_1_Yoke"><path d="M50 50H90V90H50Z"/></g>
        <g id="grainline_Yoke"><path d="M160 100L157 108H163L160 100V400L157 392H163L160 400"/></g>
        <g id="piece_label_1_Yoke"><text x="60" y="300" font-size="8">Cut 2 of Shell</text></g></g>"#,
    );
    assert_eq!(pieces(&scratch, "yoke.svg"), ["Back Yoke 2/1 500x300"]);
    assert_eq!(scratch.report("inspect yoke.svg", 0)["pieces"][0]["material"], "Shell");
    assert_eq!(notches(&scratch, "yoke.svg"), ["mark slit", "slit slit", "slit t", "slit v"]);
    scratch.write("job.toml", "version = 1\ninputs = ['yoke.svg']\n[[piece]]\nname = 'cutline_Yoke'\nquantity = 4");
    assert_eq!(pieces(&scratch, "job.toml"), ["Back Yoke 4/2 500x300"]);
}

#[test]
fn a_plain_drawing_is_a_pattern_where_its_lines_say_so() {
    const PANEL: &str = r#"<rect id="panel" x="10" y="10" width="100" height="300"/>"#;
    const GRAIN: &str = r#"<path id="grainline" d="M60 50V250"/>"#;
    let text = |words: &str, x: u32| {
        format!(r#"<text transform="translate({x} 200) rotate(-90)" font-size="6">{words}</text>"#)
    };
    let open = r#"<path id="panel" d="M10 10H110V310H10"/>"#;
    for (elements, piece, warning) in [
        (format!(r#"{PANEL}{GRAIN}<path class="fold" d="M10 10V310"/>"#), "panel 1/0 300x200", ""),
        (format!(r#"{open}{GRAIN}<path class="fold" d="M10 10V310"/>"#), "panel 1/0 300x200", ""),
        (format!(r#"{PANEL}<path d="M60 50V250"/>{}"#, text("Grainline", 57)), "panel 1/0 300x100", ""),
        (format!(r#"{PANEL}{GRAIN}{}"#, text("Cut 1 pair", 90)), "panel 2/1 300x100", ""),
        (format!(r#"{PANEL}<path class="fold" d="M10 10V310"/>"#), "panel 1/0 300x200", "if it is whole"),
        (format!(r#"{PANEL}{}"#, text("Place on fold", 20)), "panel 1/0 300x200", "beside its fold mark"),
        (format!(r#"{PANEL}{GRAIN}<path class="fold" d="M40 10V310"/>"#), "panel 1/0 300x100", "not along its edge"),
        (format!(r#"{PANEL}{}"#, text("Cut 1 on fold", 60)), "panel 1/0 100x300", "no edge is marked"),
        (format!(r#"{PANEL}<circle class="grain" cx="60" cy="90" r="20"/>"#), "panel 1/0 100x300", "straight line"),
        // A box's crease, and words on a sign.
        (format!(r#"{PANEL}<path class="fold" d="M40 10V310"/>{}"#, text("Cut 2 keys", 90)), "panel 1/0 100x300", ""),
    ] {
        let scratch = Scratch::new();
        scratch.draw("plain.svg", &elements);
        assert_eq!(pieces(&scratch, "plain.svg"), [piece], "{elements}");
        let said = warnings(&scratch, "plain.svg");
        assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{elements}\n{said}");
    }
}

/// Three rectangles, each 10 mm larger than the last and `step` further along, and what all share.
fn graded(scratch: &Scratch, attributes: [&str; 3], step: usize, shared: &str) {
    let size = |(number, attribute): (usize, &&str)| {
        let (x, width, height) = (10 + step * number, 200 + 10 * number, 400 + 10 * number);
        format!(r#"<g {attribute}><rect x="{x}" y="10" width="{width}" height="{height}"/></g>"#)
    };
    scratch.draw("top.svg", &(attributes.iter().enumerate().map(size).collect::<String>() + shared));
}

#[test]
fn stacked_sizes_are_parted_and_others_only_on_request() {
    let scratch = Scratch::new();
    graded(&scratch, [r#"id="S""#, r#"id="M""#, r#"id="L""#], 0, r#"<path class="cut-on-fold" d="M10 50V350"/>"#);
    assert_eq!(pieces(&scratch, "top.svg"), ["top 1/0 410x420"]);
    assert!(warnings(&scratch, "top.svg").contains("sizes S, M, L, of which M"));
    assert_eq!(pieces(&scratch, "top.svg --sizes l=2,S"), ["top L 2/0 420x440", "top S 1/0 400x400"]);
    scratch.refuse("inspect top.svg --sizes XL", "S, M, L");

    graded(&scratch, [r#"id="back_36""#, r#"id="back_38""#, r#"id="back_40""#], 0, "");
    assert_eq!(pieces(&scratch, "top.svg --sizes 40"), ["back 40 1/0 220x420"]);
    graded(
        &scratch,
        [r#"stroke="red""#, r#"stroke="green""#, r#"stroke="blue""#],
        0,
        r#"<path id="grain" d="M90 50V350"/>"#,
    );
    assert_eq!(pieces(&scratch, "top.svg"), ["top 1/0 410x210"]);

    graded(&scratch, [r#"stroke="red""#, r#"stroke="green""#, r#"stroke="blue""#], 0, "");
    assert!(warnings(&scratch, "top.svg").contains("if they are sizes"));

    let count = r#"<text x="50" y="90" font-size="8">Cut 2 mirrored</text>"#;
    graded(&scratch, [""; 3], 0, count);
    scratch.refuse("inspect top.svg", "nothing tells them apart");
    graded(&scratch, [r#"id="S""#, r#"id="M""#, r#"id="L""#], 0, count);
    assert_eq!(pieces(&scratch, "top.svg"), ["top 2/1 210x410"]);

    graded(&scratch, [r#"id="shelf_S""#, r#"id="shelf_M""#, r#"id="shelf_L""#], 300, "");
    assert_eq!((pieces(&scratch, "top.svg").len(), warnings(&scratch, "top.svg")), (3, String::new()));
    assert_eq!(pieces(&scratch, "top.svg --sizes M=3"), ["shelf M 3/0 210x410"]);
}

/// Groups are written `code value|`.
fn dxf(blocks: &str, entities: &str) -> String {
    let all = format!(
        "0 SECTION|2 BLOCKS|{blocks}0 ENDSEC|0 SECTION|2 ENTITIES|{entities}0 TEXT|1 Units: METRIC|0 ENDSEC|0 EOF"
    );
    all.split('|').map(|group| group.replacen(' ', "\n", 1) + "\n").collect()
}

fn polyline(layer: u32, is_closed: bool, corners: &[(i32, i32)]) -> String {
    let corners: String = corners.iter().map(|(x, y)| format!("10 {x}|20 {y}|")).collect();
    format!("0 LWPOLYLINE|8 {layer}|70 {}|{corners}", u8::from(is_closed))
}

fn rectangle(layer: u32, inset: i32, length: i32) -> String {
    polyline(
        layer,
        true,
        &[(inset, inset), (length - inset, inset), (length - inset, 300 - inset), (inset, 300 - inset)],
    )
}

fn text(layer: u32, (x, y): (i32, i32), words: &str) -> String {
    format!("0 TEXT|8 {layer}|10 {x}|20 {y}|40 5|1 {words}|")
}

fn block(name: &str, fields: &[&str], lines: &str) -> String {
    let fields: String = fields.iter().map(|field| text(1, (50, 50), field)).collect();
    format!("0 BLOCK|2 {name}|{fields}{lines}{}0 ENDBLK|", polyline(7, false, &[(100, 150), (200, 150)]))
}

#[test]
fn a_size_may_be_part_of_a_blocks_name() {
    let scratch = Scratch::new();
    let style = |names: [&str; 2]| {
        let blocks =
            [(names[0], 400), (names[1], 500)].map(|(name, length)| block(name, &[], &rectangle(1, 0, length)));
        scratch.write("style.dxf", dxf(&blocks.concat(), &names.map(|name| format!("0 INSERT|2 {name}|")).concat()));
    };
    style(["front_S", "front_XL"]);
    assert_eq!(pieces(&scratch, "style.dxf --sizes XL=2"), ["front XL 2/0 500x300"]);
    assert!(warnings(&scratch, "style.dxf").contains("--sizes"));
    for names in [["front_L", "front_R"], ["panel_1", "panel_2"]] {
        style(names);
        assert_eq!(pieces(&scratch, "style.dxf").len(), 2);
    }
}

#[test]
fn a_name_keeps_an_ending_that_only_looks_like_its_size() {
    let names = [("cuff_S", "S"), ("cuff_S", "L"), ("cuff_L", "S"), ("cuff_L", "L"), ("backS", "S"), ("backL", "L")];
    let (mut blocks, mut inserts) = (String::new(), String::new());
    for (number, (name, size)) in (0..).zip(names) {
        let fields = [format!("Piece Name: {name}"), format!("Size: {size}")];
        blocks += &block(&format!("B{number}"), &[&fields[0], &fields[1]], &rectangle(1, 0, 400 + number));
        inserts += &format!("0 INSERT|2 B{number}|");
    }
    let scratch = Scratch::new();
    scratch.write("style.dxf", dxf(&blocks, &inserts));
    assert_eq!(
        pieces(&scratch, "style.dxf --sizes L"),
        ["cuff_S L 1/0 401x300", "cuff_L L 1/0 403x300", "back L 1/0 405x300"]
    );
}

#[test]
fn a_file_with_no_blocks_has_its_sizes_on_layers_or_its_pieces_in_turn() {
    let scratch = Scratch::new();
    let fields = |layer, size: &str| {
        ["Piece Name: leg", &format!("Size: {size}"), "Quantity: 1,1"]
            .map(|words| text(layer, (50, 50), words))
            .concat()
    };
    let on_its_layer =
        |layer, size, length| rectangle(layer, 0, length) + &rectangle(layer, 10, length) + &fields(layer, size);
    scratch.write("layers.dxf", dxf("", &(on_its_layer(1, "30R", 500) + &on_its_layer(2, "32R", 520))));
    assert_eq!(pieces(&scratch, "layers.dxf --sizes 32R=2"), ["leg 32R 4/2 520x300"]);
    assert_eq!(scratch.report("inspect layers.dxf", 0)["pieces"][0]["holes"], 0);

    let in_turn =
        |size, length| rectangle(1, 0, length) + &polyline(7, false, &[(90, 50), (90, 250)]) + &fields(1, size);
    scratch.write("turns.dxf", dxf("", &(in_turn("S", 500) + &in_turn("M", 520))));
    assert_eq!(pieces(&scratch, "turns.dxf --sizes S,M"), ["leg S 2/1 300x500", "leg M 2/1 300x520"]);
}

#[test]
fn a_mirrored_insert_is_the_other_hand() {
    let scratch = Scratch::new();
    for (fields, inserts, piece) in [
        (&["Piece Name: a"][..], "41 -1|0 INSERT|2 A|0 INSERT|2 A|42 -1|", "a 3/2 500x300"),
        (&["Piece Name: a", "Quantity: 1"], "0 INSERT|2 A|41 -1|", "a 2/1 500x300"),
        (&["Piece Name: a", "Quantity: 1"], "41 -1|", "a 1/1 500x300"),
        (&["Piece Name: a"], "41 -1|42 -1|", "a 1/0 500x300"),
    ] {
        scratch
            .write("marker.dxf", dxf(&block("A", fields, &rectangle(1, 0, 500)), &format!("0 INSERT|2 A|{inserts}")));
        assert_eq!(pieces(&scratch, "marker.dxf"), [piece]);
    }
}

#[test]
fn an_open_half_keeps_its_notches_kinds_and_one_match_point_on_each_axis() {
    let notches_drawn: String = [(4, 0), (4, 4), (80, 4), (81, 4), (82, 4), (83, 4)]
        .iter()
        .zip(1..)
        .map(|((layer, width), place)| format!("0 POINT|8 {layer}|10 {}|20 300|30 6|39 {width}|", 60 * place))
        .collect();
    let lines = [
        polyline(1, false, &[(0, 0), (0, 300), (500, 300)]),
        polyline(1, false, &[(500, 0), (500, 300)]),
        polyline(6, false, &[(100, 0), (400, 0)]),
        polyline(10, false, &[(250, 100), (250, 200)]),
        "0 POINT|8 9|10 40|20 60|0 POINT|8 9|10 80|20 90|".into(),
        notches_drawn,
    ];
    let scratch = Scratch::new();
    scratch.write("back.dxf", dxf(&block("A", &["Piece Name: back"], &lines.concat()), "0 INSERT|2 A|"));
    assert_eq!(pieces(&scratch, "back.dxf"), ["back 1/0 500x600"]);
    let matches = serde_json::json!([{"at": [40.0, 360.0], "axes": [false, true]}, {"at": [250.0, 450.0], "axes": [true, false]}]);
    assert_eq!(scratch.report("inspect back.dxf", 0)["pieces"][0]["matches"], matches);
    let kinds = ["castle", "check", "slit", "t", "u", "v"].map(|kind| [format!("slit {kind}"), format!("slit {kind}")]);
    assert_eq!(notches(&scratch, "back.dxf"), kinds.concat());
}

const RULES: &str = "UNITS: ENGLISH\r\nSIZE LIST: 38 36\r\n 38 40\r\nSAMPLE SIZE: 38\r\nRULE: DELTA 1\r\n0,0 0,0 0,0 0,0\r\n\
    RULE: DELTA 2 0, 0 -1, -1\r\n0, 0\r\n2.0, 2.0\r\nEND\r\n";

fn ruled_style() -> Scratch {
    let lines = [
        polyline(1, false, &[(0, 0), (400, 0), (400, 300)]),
        polyline(1, false, &[(0, 0), (0, 300), (400, 300)]),
        [(1, (0, 0)), (2, (400, 300))].map(|(rule, at)| text(2, at, &format!("# {rule}"))).concat(),
        "0 POINT|8 4|10 200|20 300|".into(),
    ];
    let scratch = Scratch::new();
    let fields = ["Piece Name: panel", "Size: 38"];
    scratch.write("style.dxf", dxf(&block("A", &fields, &lines.concat()), "0 INSERT|2 A|")).write("STYLE.RUL", RULES);
    scratch
}

#[test]
fn grade_rules_move_their_points_and_the_rest_follow_by_length() {
    let scratch = ruled_style();
    assert_eq!(pieces(&scratch, "style.dxf --sizes 38,40=2"), ["panel 38 1/0 400x300", "panel 40 2/0 451x351"]);
    // The other corners are 4/7 and 3/7 of the way from one ruled corner to the other.
    let (near, far) = (50.8 * 3.0 / 7.0, 50.8 * 4.0 / 7.0);
    let area = f64::abs(450.8 * (300.0 + near - far) - 350.8 * (near - 400.0 - far)) / 2.0;
    let piece = &scratch.report("inspect style.dxf --sizes 40", 0)["pieces"][0];
    assert!((number(&piece["area"]) - area).abs() < 1.0 && piece["notches"] == 1, "{piece}");
    scratch.run("nest style.dxf --sizes 36,40 --roll 800 --time 0 -o marker.json", 0);
    assert_eq!(placements(&scratch.json("marker.json")).len(), 2);
    scratch.refuse("inspect style.dxf --sizes 42", "38, 36, 40");
}

#[test]
fn faulty_grade_rules_are_refused_only_when_they_are_needed() {
    let scratch = ruled_style();
    for (old, new, words) in [
        ("2.0, 2.0", "2.0", "rule 2 has 7 numbers for 4 sizes"),
        ("2.0, 2.0", "2.0, NaN", "line 9"),
        ("DELTA 2", "DELTA 3", "no rule 2"),
        ("DELTA 2", "STEP 2", "not a DELTA rule"),
        ("ENGLISH", "CUBITS", "no unit"),
        ("SIZE LIST", "SIZES", "no `SIZE LIST`"),
    ] {
        scratch.write("STYLE.RUL", RULES.replace(old, new));
        scratch.refuse("inspect style.dxf --sizes 40", words);
        assert_eq!(pieces(&scratch, "style.dxf"), ["panel 1/0 400x300"]);
    }
}
