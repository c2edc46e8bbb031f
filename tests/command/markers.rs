//! Markers: spreads, bundles, stripes and checks. The rules are judged here from the layout file alone.

use serde_json::{Value, json};

use crate::common::{Scratch, list, number, placements};

/// The back is a half whose fold is its left edge. All are drawn with the grain upright, on a page 1,000 mm high.
const PATTERN: &str = r#"
    <path id="back" d="M0,0 H90 L125,60 V300 H0 Z"/>
    <path id="front" d="M200,0 H290 L330,70 V300 H200 Z"/>
    <path id="sleeve" d="M400,40 L470,0 L560,50 L530,250 H420 Z"/>
    <path id="pocket" d="M600,0 H660 V55 L640,70 H600 Z"/>"#;

const GARMENT: &str = "
    [[piece]]\nname = '*'\ngrain = 90\n
    [[piece]]\nname = 'back'\nfold = 'left'\n
    [[piece]]\nname = 'front'\nmirror = 'pair'\n
    [[piece]]\nname = 'sleeve'\nmirror = 'pair'\n";

fn with_job(garments: u32, tables: &str) -> Scratch {
    let scratch = Scratch::new();
    let job = format!("version = 1\ninputs = ['top.svg:{garments}']\n{GARMENT}{tables}");
    scratch.draw("top.svg", PATTERN).write("job.toml", job);
    scratch
}

fn matching(piece: &str, rule: &str) -> String {
    format!("[[piece]]\nname = '{piece}'\nmatch = {rule}\n")
}

fn piece_of<'a>(layout: &'a Value, at: &Value) -> &'a Value {
    list(&layout["pieces"]).iter().find(|piece| piece["id"] == at["piece"]).unwrap()
}

fn placed(at: &Value, [x, y]: [f64; 2]) -> [f64; 2] {
    let (sin, cos) = number(&at["angle"]).to_radians().sin_cos();
    let x = if at["mirrored"] == true { -x } else { x };
    [number(&at["x"]) + x * cos - y * sin, number(&at["y"]) + x * sin + y * cos]
}

/// Each match point where it lies, with its entry and its piece's.
fn match_points(layout: &Value) -> Vec<([f64; 2], &Value, &Value)> {
    let of_placement = |at: &Value| {
        let piece = piece_of(layout, at);
        let points = piece["tailoring"]["matches"].as_array().into_iter().flatten();
        points
            .map(|point| (placed(at, ["x", "y"].map(|axis| number(&point["at"][axis]))), point, piece))
            .collect::<Vec<_>>()
    };
    placements(layout).into_iter().flat_map(of_placement).collect()
}

fn off_repeat(length: f64, repeat: f64) -> f64 {
    (length - repeat * (length / repeat).round()).abs()
}

/// The y of each half's folded edge.
fn fold_edges(layout: &Value) -> Vec<f64> {
    let edge = |at: &Value| Some(placed(at, [0.0, piece_of(layout, at)["tailoring"]["fold_edge"].as_f64()?])[1]);
    placements(layout).into_iter().filter_map(edge).collect()
}

/// What `check` says once the first placement of a piece is changed.
fn faults_after(scratch: &Scratch, piece: &str, change: impl Fn(&mut Value)) -> String {
    let mut layout = scratch.json("a.json");
    let all = layout["sheets"][0]["placements"].as_array_mut().unwrap();
    change(all.iter_mut().find(|at| at["piece"].as_str().unwrap().starts_with(piece)).unwrap());
    let run = scratch.write("changed.json", layout.to_string()).run("check changed.json", 1);
    run.stdout + &run.stderr
}

#[test]
fn two_plies_halve_the_placements_and_report_what_is_spare() {
    let scratch = with_job(1, "");
    for (spread, placed, spare, halves) in [("single", 6, 0, 0), ("faced", 4, 2, 0), ("folded", 4, 1, 1)] {
        let report = scratch.report(&format!("nest job.toml --roll 400 --spread {spread} --time 0 -o a.json"), 0);
        assert_eq!((&report["placed"], &report["spare"]), (&json!(placed), &json!(spare)), "{spread}");
        assert_eq!(fold_edges(&scratch.json("a.json")).len(), halves);
        assert_eq!(scratch.json("a.json")["version"] == 3, spread != "single");
    }
    let said = scratch.run("nest job.toml --roll 400 --spread folded --time 0", 0).stdout;
    assert!(
        said.contains("two plies give 7 pieces, 1 of them on the fold") && said.contains("1 of `pocket`"),
        "{said}"
    );
}

#[test]
fn a_piece_in_one_hand_is_not_halved_unless_it_is_its_own_mirror_image() {
    let scratch = Scratch::new();
    scratch.draw("a.svg", r#"<rect id="band" width="90" height="20"/><path id="flag" d="M0,50 h70 l-25,30 h-45 Z"/>"#);
    let run = |flags: &str| scratch.report(&format!("nest a.svg:4 --roll 200 --spread faced --time 0 {flags}"), 0);
    let strict = run("");
    assert_eq!((&strict["placed"], &strict["spare"]), (&json!(2 + 4), &json!(4)));
    assert!(strict["warnings"].to_string().contains("one hand only (1, such as `flag`)"));
    assert_eq!(run("--mirror may-flip")["placed"], 4);
}

#[test]
fn a_half_lies_on_the_fold_with_that_edge_uncut_and_no_margin_there() {
    let scratch = with_job(1, "[[piece]]\nname = '*'\nquantity = 0\n[[piece]]\nname = 'back'\nquantity = 2\n");
    let nest = "nest job.toml --spacing 4 --margin 10 --iterations 40 -o a.json";
    let folded = scratch.report(&format!("{nest} --spread folded --roll 135"), 0);
    assert!((number(&folded["length"]) - 624.0).abs() < 0.1, "{folded}");
    assert!((number(&folded["cut_length"]) - 2.0 * (90.0 + 35_f64.hypot(60.0) + 240.0 + 125.0)).abs() < 1e-3);
    assert!(faults_after(&scratch, "back", |at| at["y"] = json!(number(&at["y"]) + 0.05)).contains("on a fold"));

    let tube = scratch.report(&format!("{nest} --spread tubular --roll 257.3 --kerf 1"), 0);
    let mut edges = fold_edges(&scratch.json("a.json"));
    edges.sort_by(f64::total_cmp);
    assert!(edges[0].abs() < 1e-6 && (edges[1] - 257.3).abs() < 1e-6 && number(&tube["length"]) < 321.0, "{tube}");
    assert!(scratch.run(&format!("{nest} --spread folded --roll 134"), 1).stderr.contains("at least 125 mm"));
}

#[test]
fn every_point_is_on_the_repeat_after_construction_search_and_sliding() {
    let points =
        [("back", "[0, 850]"), ("front", "[231.7, 899.7]"), ("sleeve", "{ at = [470, 1000], axes = 'along' }")];
    let scratch = with_job(2, &points.map(|(piece, rule)| matching(piece, rule)).concat());
    let nest = "nest job.toml --roll 700 --repeat 17.3x23 --repeat-start 2x0 --spacing 1.5 --threads 2 -o a.json";
    let mut lengths = Vec::new();
    for flags in ["--time 0", "--iterations 150", "--iterations 40 --moves together --backend cpu"] {
        lengths.push(number(&scratch.report(&format!("{nest} {flags}"), 0)["length"]));
        let layout = scratch.json("a.json");
        assert_eq!(match_points(&layout).len(), 10);
        for ([x, y], _, piece) in match_points(&layout) {
            assert!(off_repeat(x - 2.0, 17.3) < 1e-5 && (piece["name"] == "sleeve" || off_repeat(y, 23.0) < 1e-5));
        }
    }
    assert!(lengths[1] < lengths[0], "{lengths:?}");
    let faults = faults_after(&scratch, "front", |at| at["x"] = json!(number(&at["x"]) + 0.25));
    assert!(faults.contains("0.250 mm off the repeat along the roll"), "{faults}");
}

#[test]
fn a_tolerance_is_used_and_kept_and_the_marker_ends_on_a_repeat() {
    let scratch = Scratch::new();
    scratch.draw("a.svg", r#"<rect id="tile" width="101" height="50"/>"#);
    scratch.write("job.toml", format!("version = 1\ninputs = ['a.svg:3']\n{}", matching("tile", "[0, 950]")));
    let length = |flags: &str| {
        let nest = format!("nest job.toml --roll 50 --rotations 0 --repeat 50x0 --iterations 200 {flags}");
        number(&scratch.report(&nest, 0)["length"])
    };
    for (flags, wanted) in [("", 401.0), ("--match-tolerance 2.5", 303.0), ("--whole-repeats", 450.0)] {
        assert!((length(flags) - wanted).abs() < 1e-3, "{flags}: {}", length(flags));
    }
}

#[test]
fn linked_points_agree_within_each_garment_and_survive_a_resume() {
    let links = [
        matching("back", "{ at = [125, 800], axes = 'along', link = 'side' }"),
        matching("front", "[{ at = [330, 800], axes = 'along', link = 'side' }, { at = [240, 880], link = 'pocket' }]"),
        matching("pocket", "{ at = [610, 990], link = 'pocket' }"),
    ];
    let scratch = with_job(2, &links.concat());
    scratch.run("nest job.toml --roll 700 --repeat 31x27 --iterations 60 -o b.json", 0);
    scratch.run("nest --resume b.json --iterations 60 --seed 2 -o a.json", 0);
    let layout = scratch.json("a.json");
    let points = match_points(&layout);
    assert_eq!(points.len(), 2 * 6);
    for (([x, y], point, piece), (other, its_point, its_piece)) in
        points.iter().flat_map(|a| points.iter().map(move |b| (a, b)))
    {
        if (&point["link"], &piece["tailoring"]["bundle"]) == (&its_point["link"], &its_piece["tailoring"]["bundle"]) {
            assert!(
                off_repeat(x - other[0], 31.0) < 1e-5
                    && (point["link"] == "side" || off_repeat(y - other[1], 27.0) < 1e-5)
            );
        }
    }
    assert!(points.iter().any(|([x, _], ..)| off_repeat(*x, 31.0) > 1.0), "a link is not tied to the roll");
    assert!(faults_after(&scratch, "pocket", |at| at["y"] = json!(number(&at["y"]) + 0.1)).contains("from that of"));
}

#[test]
fn each_bundle_runs_one_way_and_is_lettered() {
    let scratch = with_job(3, "");
    scratch.run("nest job.toml --roll 700 --bundles --iterations 60 --labels -o a.json -o a.svg", 0);
    let layout = scratch.json("a.json");
    let forward = |letter: &str| -> Vec<bool> {
        let own = placements(&layout).into_iter().filter(|at| piece_of(&layout, at)["tailoring"]["bundle"] == letter);
        own.map(|at| placed(at, [1.0, 0.0])[0] > number(&at["x"])).collect()
    };
    assert_eq!(["A", "B", "C"].map(forward), [[true; 6], [false; 6], [true; 6]]);
    assert!(scratch.text("a.svg").contains(">B sleeve<"));
    let faults = faults_after(&scratch, "pocket", |at| at["angle"] = json!((number(&at["angle"]) + 180.0) % 360.0));
    assert!(faults.contains("runs both ways"), "{faults}");

    scratch.run("nest job.toml --resume a.json --lock --time 0 -o b.json", 0);
    assert!(scratch.text("b.json").contains(r#""bundle":"F""#));
}

#[test]
fn a_piece_table_overrules_grain_and_fold() {
    let scratch = with_job(1, "[[piece]]\nname = 'pocket'\nfold = ['left', 'top']\ngrain = 'none'\n");
    let report = scratch.report("inspect job.toml", 0);
    let size = |name: &str| {
        let piece = list(&report["pieces"]).iter().find(|piece| piece["name"] == name).unwrap();
        ["width", "height"].map(|side| number(&piece[side]).round())
    };
    assert_eq!([size("back"), size("front"), size("pocket")], [[300.0, 250.0], [300.0, 130.0], [120.0, 140.0]]);
}

#[test]
fn what_cannot_be_laid_or_matched_is_explained() {
    let scratch = with_job(1, &matching("back", "[10, 850]"));
    scratch.refuse("nest job.toml --sheet 900x900 --spread folded", "--spread folded needs a roll");
    scratch.refuse("nest job.toml --sheet 900x900 --repeat 10x10", "--repeat needs a roll");
    scratch.refuse("nest job.toml --roll 900 --repeat 10", "LENGTHxWIDTH");
    scratch.refuse("nest job.toml --roll 900 --repeat 0.001x5", "0.1 mm or more");
    scratch.refuse("nest job.toml --roll 900 --whole-repeats", "give --repeat");
    assert!(scratch.run("nest job.toml --roll 900 --time 0 -o a.json", 0).stderr.contains("nothing without --repeat"));
    scratch.refuse("nest --resume a.json --spread faced", "a single spread");
    scratch.refuse("nest --resume a.json --repeat 9x9", "keep their own match points");
    scratch.run("nest job.toml --roll 900 --spread faced --time 0 -o faced.json", 0);
    scratch.refuse("nest faced.json", "already halved");
    let said = scratch.run("nest job.toml --roll 900 --spread folded --repeat 30x30 --time 0", 1).stderr;
    assert!(said.contains("on the fold, its match point is off the repeat"), "{said}");
    let said = with_job(1, &matching("back", "[10, 150]")).run("inspect job.toml", 0).stderr;
    assert!(said.contains(
        "`back`: its match point (10, 150) is off the piece, which spans x 0.0 to 125.0 and y 700.0 to 1000.0"
    ));
    for (table, words) in [
        ("match = [1]", "line 21: this is no match point"),
        ("match = { at = [1, 2], axes = 'up' }", "along"),
        ("match = [1e99, 0]", "out of range"),
        ("fold = 'middle'", "is no fold"),
        ("fold = [630, 1000, 630, 930]", "piece `pocket`: the fold is not along its edge"),
        ("grain = 'up'", "is no grain"),
    ] {
        with_job(1, &format!("[[piece]]\nname = 'pocket'\n{table}"))
            .refuse("nest job.toml --roll 900 --repeat 9x9", words);
    }
}

/// `MARKER_CASES=1000` tries more. No layout is written unless it passes `check`, so the status says that it is legal.
#[test]
fn random_mixtures_of_the_rules_are_placed_whole() {
    for seed in 0..std::env::var("MARKER_CASES").map_or(16, |cases| cases.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut one_of = |words: &[&'static str]| *random.choice(words).unwrap();
        let tables = [
            matching("back", one_of(&["[]", "{ at = [0, 922.3], axes = 'along' }", "{ at = [40, 991], link = 1 }"])),
            matching("front", one_of(&["[]", "[222.2, 969]", "{ at = [250, 950], axes = 'along', link = 1 }"])),
            matching(
                "pocket",
                one_of(&["[]", "{ at = [601, 997], axes = 'across' }", "{ at = [610, 995], link = 1, tolerance = 6 }"]),
            ),
        ];
        let flags = [
            one_of(&["--spread single", "--spread faced", "--spread folded", "--spread tubular"]),
            one_of(&["", "--repeat 0.3x0.7", "--repeat 20x0", "--repeat 0x33.3", "--repeat 170x90 --whole-repeats"]),
            one_of(&["", "--match-tolerance 1.7", "--match-tolerance 40"]),
            one_of(&["", "--bundles", "--bundles --nap", "--tilt 2"]),
            one_of(&[
                "",
                "--spacing 3 --margin 7",
                "--kerf 1",
                "--kerf 0.5 --common-line",
                "--edge-margin top=9,bottom=5",
            ]),
            one_of(&["--iterations 30", "--iterations 12 --moves together --backend cpu", "--iterations 5 --cell 7"]),
        ];
        let scratch = with_job(1 + seed as u32 % 3, &tables.concat());
        scratch.run(&format!("nest job.toml --roll 451.7 --threads 1 -o a.json {}", flags.join(" ")), 0);
        let edges = fold_edges(&scratch.json("a.json"));
        assert!(edges.iter().all(|y| y.abs() < 1e-5 || (y - 451.7).abs() < 1e-5), "{seed}: {edges:?}");
        scratch.run("nest --resume a.json --threads 1 --iterations 3", 0);
    }
}

#[test]
fn sheets_that_run_short_are_blamed_and_not_the_bundle() {
    let report = with_job(3, "").report("nest job.toml --sheet 700x400:1 --bundles --time 0", 1);
    let reasons: Vec<_> = list(&report["unplaced"]).iter().map(|short| &short["reason"]).collect();
    assert!(!reasons.is_empty() && reasons.iter().all(|reason| *reason == "the stock has no room left for it"));
}
