//! Several materials in one run, and the choice among rolls.

use serde_json::{Value, json};

use crate::common::{Scratch, list, number, placements};

const QUICK: &str = "--rotations 0 --time 0 --backend cpu";

fn with_list() -> Scratch {
    let scratch = Scratch::new();
    let rows = "name,length,width,qty,material,thickness\n\
        side,60,40,3,Beech,9\nback,50,30,1,Beech,3\npad,20,20,4,Felt,";
    scratch.write("box.csv", rows).write("tiles.csv", "name,length,width,qty\ntile,100,50,6");
    scratch
}

fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a Value> {
    list(rows).iter().map(|row| &row[key]).collect()
}

#[test]
fn each_material_has_its_own_stock_and_files_and_all_share_one_summary() {
    let scratch = with_list();
    let job = format!("nest box.csv --sheet beech=125x45@4 --roll felt=40@50 {QUICK}");
    let report = scratch.report(&format!("{job} -o a.json -o a.dxf -o a.sparrow.json"), 0);
    assert_eq!(column(&report["materials"], "material"), ["Beech 9 mm", "Beech 3 mm", "Felt"]);
    assert_eq!(column(&report["materials"], "sheets"), [2, 1, 1]);
    assert_eq!([&report["placed"], &report["wanted"], &report["sheets"]], [8, 8, 4]);
    assert!((number(&report["cost"]) - 14.0).abs() < 1e-6, "{report}");
    assert!((number(&report["density"]) - 100.0 * 10_300.0 / (3.0 * 125.0 * 45.0 + 1600.0)).abs() < 1e-3);
    for name in ["a-beech_9_mm-1.dxf", "a-beech_9_mm-2.dxf", "a-beech_3_mm.dxf", "a-felt.sparrow.json"] {
        assert!(scratch.path(name).exists() && list(&report["written"]).contains(&name.into()), "{name}");
    }
    let felt = scratch.json("a-felt.json");
    assert_eq!((column(&felt["pieces"], "material"), placements(&felt).len()), (vec![&json!("Felt")], 4));
    scratch.run("check a-felt.json", 0);

    let single = scratch.report(&format!("{job} --fabric felt -o b.json"), 0);
    assert_eq!(single["written"], json!(["b.json"]));
    let is_missing = |key: &&String| report.get(key).is_none();
    let missing: Vec<_> = single.as_object().unwrap().keys().filter(is_missing).collect();
    assert_eq!(missing, ["material", "rolls"]);

    let text = scratch.run(&job, 0).stdout;
    assert!(text.contains("material  Beech 3 mm\n") && text.contains("8 of 8 pieces, of 3 materials\ncost      14.00"));
}

#[test]
fn stock_with_no_name_serves_the_rest_and_one_short_material_fails_the_run() {
    let scratch = with_list();
    let report = scratch.report(&format!("nest box.csv --sheet 200x100 felt=25x25:3 {QUICK}"), 1);
    assert_eq!(column(&report["materials"], "placed"), [3, 1, 3]);
    assert_eq!(column(&report["unplaced"], "name"), ["pad"]);
}

#[test]
fn stock_that_does_not_match_the_materials_is_refused() {
    let scratch = with_list();
    for (flags, words) in [
        ("--sheet 200x100", "or give each its own stock"),
        ("--sheet beech=200x100", "no stock is given for the pieces of `Felt`"),
        ("--sheet 200x100 --roll flet=90", "choose among `Beech 9 mm`"),
        ("--sheet beech=200x100:2 --roll felt=90", "is counted, yet would serve"),
        ("--sheet 200x100 felt=50x50 --roll felt=90", "material `Felt`: both a roll and sheets"),
        ("tiles.csv --sheet beech=200x100 --roll felt=90", "pieces of `none`"),
        ("--roll felt=90:2", "a roll has no count"),
    ] {
        scratch.refuse(&format!("nest box.csv {flags} {QUICK}"), words);
    }
    scratch.refuse("nest tiles.csv --roll felt=90", "no piece is of it");
    scratch.write("a-felt.csv", scratch.text("box.csv"));
    scratch.refuse("nest a-felt.csv --sheet 200x100 --roll felt=90 -o a.csv", "is an input");
}

#[test]
fn a_job_file_states_materials_and_a_layout_remembers_them() {
    let scratch = crate::with_shapes();
    let hide = r#"<rect width="90" height="70"/>"#;
    scratch.draw("job/kid.svg", hide).draw("job/a=b.svg", hide).write(
        "job/job.toml",
        "version = 1\ninputs = '../shapes.svg'\n[stock]\nmaterial = ['kid=kid.svg', 'a=b.svg']\nroll = 'net=70'\n\
        [[piece]]\nname = 'kite'\nmaterial = 'kid'\n[[piece]]\nname = 'hook'\nmaterial = 'net'",
    );
    let seen = scratch.report("inspect job/job.toml", 0);
    assert_eq!(column(&seen["pieces"], "material"), ["net", "none", "kid"]);
    scratch.run(&format!("nest job/job.toml {QUICK} -o a.json"), 0);
    let stock = ["a-kid.json", "a-none.json"].map(|name| scratch.json(name)["sheets"][0]["stock"].clone());
    assert_eq!(stock, ["kid", "a=b"]);

    assert_eq!(scratch.report(&format!("nest job/job.toml {QUICK} --fabric net --resume a-net.json"), 0)["placed"], 1);
    scratch.refuse(&format!("nest job/job.toml {QUICK} --resume a-net.json"), "choose one with --fabric");
    scratch.refuse("nest a-kid.json --resume a-net.json --lock", "different materials");
    scratch.refuse("nest a-kid.json a-net.json --roll 100", "different materials");
}

#[test]
fn the_cheapest_roll_that_places_every_piece_is_chosen() {
    let scratch = with_list();
    let chosen = |rolls: &str, budget: &str| {
        let report = scratch.report(&format!("nest tiles.csv {rolls} --rotations 0 {budget} -o a.json"), 0);
        assert_eq!(report["placed"], 6);
        (number(&scratch.json("a.json")["roll_width"]), report)
    };
    // Two rows take 300 mm and three take 200. Nothing fits the roll that is free.
    for budget in ["--time 0", "--iterations 2", "--time 1s"] {
        let (width, report) = chosen("--roll 40@0 --roll 100@10 --roll 170@14", budget);
        assert_eq!((width, column(&report["rolls"], "unplaced")), (170.0, vec![&json!(6), &json!(0), &json!(0)]));
        assert!((number(&report["cost"]) - 2.8).abs() < 0.05 && number(&report["rolls"][1]["cost"]) > 2.99);
    }
    assert_eq!(chosen("--roll 100@10 --roll 170@16", "--time 0").0, 100.0);
    let (width, report) = chosen("--roll 170 --roll 10cm", "--time 0");
    assert!(width == 100.0 && report["cost"].is_null());
    let run = scratch.run(&format!("nest tiles.csv --roll 100@10 --roll 170 {QUICK}"), 0);
    assert!(run.stdout.contains("100 mm wide: 300.0 mm, 3.00 at 10 a metre\n") && run.stdout.contains("m² (chosen)"));
    assert!(run.stderr.contains("only some rolls have a price"));
}
