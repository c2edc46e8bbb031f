//! All but `nest`.

use serde_json::json;

use crate::common::{list, number};
use crate::with_shapes;

#[test]
fn inspect_lists_and_draws_pieces_and_stock() {
    let scratch = with_shapes();
    let report = scratch.report("inspect shapes.svg:2 --material square.svg:3@4 -o seen.svg", 0);
    let pieces = list(&report["pieces"]).iter();
    let rows: Vec<_> =
        pieces.map(|piece| json!([piece["name"], piece["quantity"], number(&piece["area"]).round()])).collect();
    assert_eq!(json!(rows), json!([["hook", 2, 1425.0], ["wedge", 2, 1525.0], ["kite", 2, 1200.0]]));
    assert!(report["stock"][0]["count"] == 3 && report["stock"][0]["cost"] == 4.0, "{report}");
    assert!(scratch.text("seen.svg").contains("<svg") && scratch.text("seen-stock.svg").contains("<svg"));
    assert!(scratch.run("inspect shapes.svg", 0).stdout.contains("60.0 x 50.0"));
}

#[test]
fn the_flags_for_reading_reach_the_readers() {
    let scratch = with_shapes();
    scratch
        .draw("plate.svg", r#"<rect width="40" height="40"/><rect x="5" y="5" width="10" height="10" stroke="red"/>"#);
    scratch.draw("gap.svg", r#"<path d="M2,0 H40 V40 H0 V0"/>"#);
    let read = |flags: &str| {
        let piece = scratch.report(&format!("inspect {flags}"), 0)["pieces"][0].take();
        (number(&piece["area"]).round(), number(&piece["marks"]))
    };
    assert_eq!(read("plate.svg --cut red --cut black"), (1500.0, 0.0));
    assert_eq!(read("plate.svg --mark red"), (1600.0, 1.0));
    assert_eq!(read("plate.svg --cut black"), (1600.0, 1.0));
    assert_eq!(read("plate.svg --ignore red"), (1600.0, 0.0));
    assert_eq!(read("square.svg --unit cm"), (10_000.0, 0.0));
    assert_eq!(read("gap.svg --join-tolerance 3"), (1600.0, 0.0));
}

/// A garment DXF with a rectangle of each `(name, size, fabric)`, 100 mm along the grain.
fn style(pieces: &[(&str, &str, &str)]) -> String {
    let text = |words: String| format!("0 TEXT 8 1 10 1 20 1 40 1 1 {words} ");
    let (mut blocks, mut entities) = (String::new(), text("Units:~METRIC".into()) + &text("Sample~Size:~M".into()));
    for (name, size, fabric) in pieces {
        blocks += &format!("0 BLOCK 8 1 2 {name}_{size} 70 0 10 0 20 0 0 POLYLINE 8 1 66 1 70 1 ");
        blocks.extend([(0, 0), (100, 0), (100, 40), (0, 40)].map(|(x, y)| format!("0 VERTEX 8 1 10 {x} 20 {y} ")));
        blocks += "0 SEQEND 0 LINE 8 7 10 10 20 20 11 90 21 20 ";
        let facts = [("Piece~Name", name), ("Size", size), ("Fabric", fabric), ("Quantity", &"1")];
        blocks.extend(facts.map(|(key, value)| text(format!("{key}:~{value}"))));
        blocks += "0 ENDBLK ";
        entities += &format!("0 INSERT 8 1 2 {name}_{size} 10 0 20 0 ");
    }
    let file = format!("0 SECTION 2 BLOCKS {blocks}0 ENDSEC 0 SECTION 2 ENTITIES {entities}0 ENDSEC 0 EOF ");
    file.replace(' ', "\n").replace('~', " ")
}

#[test]
fn the_flags_for_garments_reach_the_reader_and_fabrics_never_share_a_marker() {
    let scratch = with_shapes();
    scratch.write("coat.dxf", style(&[("back", "S", "shell"), ("back", "M", "shell"), ("bag", "M", "lining")]));
    assert_eq!(list(&scratch.report("inspect coat.dxf", 0)["pieces"]).len(), 2);
    scratch.refuse("nest coat.dxf --roll 100", "different fabrics");
    assert_eq!(scratch.report("nest coat.dxf --roll 100 --fabric shell --sizes S=2,M=3 --time 0", 0)["placed"], 5);
    let napped = scratch.report("inspect coat.dxf --fabric lining --nap --tilt 1", 0);
    assert_eq!(napped["pieces"][0]["rotations"], json!([0.0, 1.0, 359.0]));
    assert!(scratch.run("inspect square.svg --nap", 0).stderr.contains("state no grain"));
}

#[test]
fn check_finds_an_overlap_and_export_then_refuses() {
    let scratch = with_shapes();
    scratch.run("nest square.svg:2 --sheet 30x30 --time 0 -o a.json", 0);
    let mut layout = scratch.json("a.json");
    layout["sheets"][0]["placements"][1] = layout["sheets"][0]["placements"][0].clone();
    scratch.write("bad.json", layout.to_string());
    assert!(scratch.run("check bad.json", 1).stdout.contains("overlaps"));
    scratch.refuse("export bad.json -o cut.svg", "illegal");
    assert!(!scratch.path("cut.svg").exists());
    assert_eq!(scratch.report("compare bad.json a.json", 1)["best"], "a.json");
}

#[test]
fn export_writes_what_nest_would_have() {
    let scratch = with_shapes();
    scratch.run("nest shapes.svg --roll 100 --time 0 -o a.json -o a.plt -o a.dxf", 0);
    assert_eq!(scratch.report("export a.json -o b.plt b.dxf", 0)["written"], json!(["b.plt", "b.dxf"]));
    scratch.run("export -o c.plt a.json", 0);
    for (ours, theirs) in [("b.plt", "a.plt"), ("b.dxf", "a.dxf"), ("c.plt", "a.plt")] {
        assert_eq!(scratch.text(ours), scratch.text(theirs));
    }
    scratch.refuse("export -o a.json", "no layout");
}

#[test]
fn compare_picks_the_best_and_writes_it() {
    let scratch = with_shapes();
    for (name, flags) in [("loose", "--roll 10 --spacing 3"), ("tight", "--roll 10"), ("wide", "--roll 25")] {
        scratch.run(&format!("nest square.svg:4 {flags} --time 0 -o {name}.json"), 0);
    }
    let report = scratch.report("compare loose.json tight.json wide.json -o page.html -o best.json", 0);
    assert_eq!(report["best"], "tight.json");
    assert_eq!(scratch.json("best.json")["sheets"], scratch.json("tight.json")["sheets"]);
    assert!(["loose.json", "tight.json", "wide.json"].iter().all(|name| scratch.text("page.html").contains(name)));

    scratch.run("nest shapes.svg --roll 100 --time 0 -o other.json", 0);
    assert!(scratch.report("compare tight.json other.json", 0)["best"].is_null());
    scratch.refuse("compare tight.json other.json -o best.svg", "different pieces");
}

#[test]
fn bench_times_a_job_of_the_users() {
    let scratch = with_shapes();
    let report = scratch.report("bench shapes.svg --roll 100 --cell 4 --step 90 --runs 1 -o b.csv -o b.svg", 0);
    let rows = list(&report["rows"]);
    assert!(!rows.is_empty() && rows.iter().all(|row| number(&row["median_ms"]) > 0.0), "{report}");
    assert_eq!(scratch.text("b.csv").lines().count(), rows.len() + 1);
    assert!(scratch.text("b.svg").contains("<svg"));
}

#[test]
fn a_listed_adapter_can_be_chosen_and_gives_the_cpus_layout() {
    let scratch = with_shapes();
    let job = "nest shapes.svg:2 --roll 100 --rotations 0:270:90 --cell 2 --time 0";
    let devices = scratch.report("devices", 0);
    let Some(adapter) = list(&devices["adapters"]).first() else {
        assert!(std::env::var_os("HORNERO_REQUIRE_GPU").is_none(), "no adapter was found");
        return scratch.refuse(&format!("{job} --backend gpu"), "adapter");
    };
    let report = scratch.report(&format!("{job} --backend gpu --adapter 0 -o gpu.json"), 0);
    assert!(report["backend"].as_str().unwrap().contains(adapter["name"].as_str().unwrap()), "{report}");
    scratch.run(&format!("{job} --backend cpu -o cpu.json"), 0);
    assert_eq!(scratch.json("gpu.json")["sheets"], scratch.json("cpu.json")["sheets"]);
}

#[test]
fn the_manuals_cover_every_flag() {
    let scratch = with_shapes();
    scratch.run("man --folder .", 0);
    let guide = include_str!("../../docs/reference.md");
    let completions = scratch.run("completions bash", 0).stdout;
    for subcommand in ["nest", "inspect", "check", "export", "compare", "bench", "devices", "completions", "man"] {
        let help = scratch.run(&format!("{subcommand} --help"), 0).stdout;
        assert!(help.contains("Example"), "{subcommand}");
        let page = scratch.text(&format!("hornero-{subcommand}.1")).replace("\\-", "-");
        let words = help.split(|letter: char| !(letter.is_alphanumeric() || letter == '-'));
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(guide.contains(flag) && completions.contains(flag) && page.contains(flag), "{subcommand} {flag}");
        }
    }
}

#[test]
fn the_short_help_of_nest_fits_one_screen() {
    let scratch = with_shapes();
    let short = scratch.command("nest -h").env("COLUMNS", "100").output().unwrap().stdout;
    let (short, long) = (String::from_utf8(short).unwrap(), scratch.run("nest --help", 0).stdout);
    assert!(short.lines().count() <= 45 && short.lines().all(|line| line.chars().count() <= 100), "{short}");
    assert!(short.contains("--roll") && !short.contains("--metric") && long.contains("--metric"));
}
