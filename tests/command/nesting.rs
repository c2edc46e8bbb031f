//! What each flag of `nest` does to the layout, and what the command says of it.

mod materials;

use crate::common::{list, number, placements};
use crate::with_shapes;

#[test]
fn the_summary_gives_the_figures_and_the_files() {
    let scratch = with_shapes();
    let run = scratch.run("nest square.svg:3 --roll 1cm --time 0 --backend cpu -o a.json -o a.plt", 0);
    for line in ["3 of 3 pieces", "30.0 mm of roll", "100.00%", "back end  cpu", "a.json, a.plt"] {
        assert!(run.stdout.contains(line), "{}", run.stdout);
    }
    assert_eq!(run.stderr, "");
    let quiet = scratch.run("nest square.svg --roll 10 --time 0 --quiet", 0);
    assert_eq!(quiet.stdout + &quiet.stderr, "");
}

#[test]
fn an_unplaced_piece_is_named_and_the_rest_are_written() {
    let scratch = with_shapes();
    let run = scratch.run("nest square.svg shapes.svg --roll 12 --time 0 -o out.json", 1);
    assert!(run.stderr.contains("1 of `hook`: it is too wide"), "{}", run.stderr);
    let layout = scratch.json("out.json");
    assert_eq!((placements(&layout).len(), list(&layout["unplaced"]).len()), (1, 3));
    scratch.run("check out.json", 0);
}

#[test]
fn a_seed_and_a_count_of_iterations_fix_the_layout() {
    let scratch = with_shapes();
    let sheets = |threads: u32| {
        scratch.run(&format!("nest shapes.svg:4 --roll 120 --iterations 40 --seed 5 --threads {threads} -o a.json"), 0);
        scratch.json("a.json")["sheets"].take()
    };
    assert_eq!(sheets(1), sheets(1));
    assert_eq!(sheets(3), sheets(3));
}

#[test]
fn only_the_angles_given_are_used() {
    let scratch = with_shapes();
    scratch.run("nest shapes.svg:3 --roll 150 --rotations -10:10:20 --iterations 10 -o out.json", 0);
    let layout = scratch.json("out.json");
    assert!(placements(&layout).iter().all(|one| [10.0, 350.0].contains(&number(&one["angle"]).rem_euclid(360.0))));
}

#[test]
fn a_pair_adds_mirror_images_and_may_flip_does_not() {
    let scratch = with_shapes();
    let counts = |flag: &str| {
        scratch.run(&format!("nest shapes.svg:2 --roll 150 {flag} --time 0 -o out.json"), 0);
        let layout = scratch.json("out.json");
        (placements(&layout).len(), placements(&layout).iter().filter(|one| one["mirrored"] == true).count())
    };
    assert_eq!(counts(""), (6, 0));
    assert_eq!(counts("--mirror pair"), (12, 6));
    assert_eq!(counts("--mirror may-flip").0, 6);
}

#[test]
fn a_piece_lies_in_a_hole_unless_that_is_turned_off() {
    let scratch = with_shapes();
    scratch.draw("frame.svg", r#"<rect width="40" height="40"/><rect x="5" y="5" width="30" height="30"/>"#);
    let job = "nest frame.svg square.svg --sheet 40x40 --time 0";
    assert_eq!(scratch.report(job, 0)["sheets"], 1);
    assert_eq!(scratch.report(&format!("{job} --no-holes"), 0)["sheets"], 2);
}

#[test]
fn filling_places_as_many_as_fit() {
    assert_eq!(with_shapes().report("nest square.svg --sheet 40x30:1 --fill --time 0", 0)["placed"], 12);
}

#[test]
fn filling_tops_up_the_sheets_that_the_quantities_need() {
    let scratch = with_shapes();
    assert_eq!(scratch.report("nest square.svg:13 --sheet 40x30 --fill --time 0", 0)["placed"], 24);
    scratch.run("nest square.svg:25 --sheet 40x30 --time 0 -o a.json", 0);
    assert_eq!(scratch.report("nest --resume a.json --fill --time 0", 0)["placed"], 36);
}

#[test]
fn a_setting_that_does_nothing_is_never_passed_over() {
    let scratch = with_shapes();
    scratch.run("nest square.svg:13 --sheet 40x30 --rotations 0,180 --time 0 -o a.json -o cut.svg", 0);
    let warnings = [
        ("a.json --rotations 0", "state their own angles"),
        ("square.svg --roll 50 --fill", "no end to fill"),
        ("square.svg --sheet 40x30 --whole-sets", "all the pieces or none"),
        ("square.svg --sheet 40x30@2 --sheet 50x50", "only some stock has a cost"),
        ("square.svg --sheet 40x30 -o cut.svg", "cut-1.svg is not a sheet of this layout"),
    ];
    for (line, words) in warnings {
        let stderr = scratch.run(&format!("nest {line} --time 0"), 0).stderr;
        assert!(stderr.contains(words), "{line}: {stderr}");
    }
    scratch.refuse("nest square.svg --roll 50 --sizes S=2", "garment DXF");
    scratch.refuse("nest square.svg --material hide.png --scale 180cm", "too large for one pixel");
}

#[test]
fn the_cheapest_sheets_are_used_while_they_last() {
    let scratch = with_shapes();
    let report = scratch.report("nest --sheet 10x10:2@1 10x10@5 square.svg:3 --iterations 5", 0);
    assert_eq!((number(&report["sheets"]), number(&report["cost"])), (3.0, 7.0));
    let short = scratch.report("nest square.svg:3 --sheet 10x10:2 --time 0", 1);
    assert_eq!(short["unplaced"][0]["count"], 1);
}

#[test]
fn a_remnant_is_stock_for_the_next_job() {
    let scratch = with_shapes();
    scratch.write("panel.csv", "name,length,width\npanel,200,300\n");
    for file in ["offcut.json", "offcut.svg", "offcut.dxf"] {
        let first =
            scratch.report(&format!("nest panel.csv --sheet 500x300 --time 0 --rotations 0 --remnant {file}"), 0);
        assert!((number(&first["remnant"]["area"]) / 90_000.0 - 1.0).abs() < 0.02, "{first}");
        let second = scratch.report(&format!("nest panel.csv:2 --material {file} --time 0"), 1);
        assert_eq!(second["placed"], 1, "{file}");
    }
}

#[test]
fn labels_and_the_sheet_outline_are_written_on_request() {
    let scratch = with_shapes();
    scratch.run("nest shapes.svg --sheet 200x100 --time 0 -o plain.plt -o layout.json", 0);
    scratch.run("export layout.json --labels -o labelled.plt", 0);
    scratch.run("export layout.json --sheet-outline -o framed.plt", 0);
    assert!(!scratch.text("plain.plt").contains("wedge") && scratch.text("labelled.plt").contains("wedge"));
    assert!(!scratch.text("plain.plt").contains("PD8000,4000") && scratch.text("framed.plt").contains("PD8000,4000"));
}
