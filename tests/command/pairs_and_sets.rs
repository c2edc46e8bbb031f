//! Short stock and filling, for pieces that are wanted in pairs or in sets.

use hornero::{Job, Nester, Piece, Stock};
use serde_json::{Value, json};

use crate::common::{Scratch, list, placements};

const BUDGETS: [&str; 2] = ["--time 0", "--iterations 60 --threads 2"];

/// A mitten is a square of 20 mm less a corner, so that a sheet holds a plain grid of them at most.
fn workshop() -> Scratch {
    let scratch = Scratch::new();
    scratch.draw("mitten.svg", r#"<path id="mitten" d="M0,0 H20 V18 L16,20 H0 Z"/>"#);
    scratch.draw("cuff.svg", r#"<path id="cuff" d="M0,0 H20 V9 L17,10 H0 Z"/>"#);
    scratch
}

/// The copies of a piece that lie as drawn, and mirrored.
fn hands(layout: &Value, piece: &str) -> [usize; 2] {
    let is = |at: &Value, mirrored: bool| at["piece"] == piece && at["mirrored"] == mirrored;
    [false, true].map(|mirrored| placements(layout).into_iter().filter(|at| is(at, mirrored)).count())
}

/// Nests with each budget, checks the layout, and hands over the summary and the layout.
#[track_caller]
fn each_nest(scratch: &Scratch, job: &str, status: i32, test: impl Fn(&Value, &Value)) {
    for budget in BUDGETS {
        let report = scratch.report(&format!("nest {job} {budget} -o out.json"), status);
        scratch.run("check out.json", 0);
        test(&report, &scratch.json("out.json"));
    }
}

#[test]
fn short_stock_gets_both_hands_on_any_number_of_sheets() {
    for (sheets, pairs) in [("60x40:1", 3), ("60x20:4", 6), ("20x20:4", 2), ("60x20:1 20x20:3", 3)] {
        each_nest(&workshop(), &format!("mitten.svg:9 --mirror pair --sheet {sheets}"), 1, |report, layout| {
            assert_eq!(hands(layout, "mitten"), [pairs; 2], "{sheets}");
            assert_eq!((&report["pairs"], &report["pairs_wanted"]), (&json!(pairs), &json!(9)));
        });
    }
}

#[test]
fn an_odd_hand_gives_way_to_a_smaller_pair() {
    each_nest(&workshop(), "mitten.svg:4 cuff.svg:4 --mirror pair --sheet 61x20:1", 1, |_, layout| {
        assert_eq!([hands(layout, "mitten"), hands(layout, "cuff")], [[1, 1], [1, 1]]);
    });
}

#[test]
fn priority_comes_before_pairs() {
    let scratch = workshop();
    scratch.write("list.csv", "file,quantity,mirror,priority\nmitten.svg,4,pair,0\ncuff.svg,2,pair,1\n");
    each_nest(&scratch, "list.csv --sheet 80x20:1", 1, |_, layout| {
        assert_eq!([hands(layout, "mitten"), hands(layout, "cuff")], [[1, 1], [2, 2]]);
    });
}

#[test]
fn the_missing_hand_is_named() {
    let (scratch, job) = (workshop(), "nest mitten.svg:2 --mirror pair --sheet 60x20:1 --time 0");
    assert!(scratch.run(&format!("{job} -o a.json -o a.html"), 1).stderr.contains("1 of `mitten` (mirrored)"));
    let missing = &scratch.report(job, 1)["unplaced"][0];
    assert_eq!([&missing["count"], &missing["as_drawn"], &missing["mirrored"]], [1, 0, 1]);
    assert_eq!(scratch.json("a.json")["unplaced"], json!([{"piece": "mitten", "count": 1, "mirrored": 1}]));
    assert!(scratch.text("a.html").contains("1 of 4 (mirrored)"));
}

#[test]
fn a_pair_beats_more_of_one_hand_in_compare_and_on_resuming() {
    let scratch = workshop();
    scratch.run("nest mitten.svg:4 --mirror pair --rotations 0 --sheet 60x20:1 --time 0 -o a.json", 1);
    let save = |name: &str, hands: &[bool]| {
        let mut layout = scratch.json("a.json");
        let at = |(place, &mirrored): (u32, &bool)| json!({"piece": "mitten", "mirrored": mirrored, "angle": 0, "x": 20 * (place + u32::from(mirrored)), "y": -980});
        layout["sheets"][0]["placements"] = (0..).zip(hands).map(at).collect();
        layout["unplaced"][0] = json!({"piece": "mitten", "count": 8 - hands.len()});
        scratch.write(name, layout.to_string());
    };
    save("lefts.json", &[false; 3]);
    save("pair.json", &[false, true]);
    assert_eq!(scratch.report("compare lefts.json pair.json", 0)["best"], "pair.json");
    assert_eq!(scratch.report("compare pair.json a.json", 0)["best"], "a.json");
    assert_eq!(scratch.report("nest --resume lefts.json --time 0", 1)["pairs"], 1);
}

#[test]
fn filling_adds_only_whole_pairs() {
    for (sheets, pairs) in [("100x20:1", 2), ("60x20:2", 3), ("100x20", 2)] {
        each_nest(&workshop(), &format!("mitten.svg --mirror pair --sheet {sheets} --fill"), 0, |report, layout| {
            assert_eq!((hands(layout, "mitten"), &layout["version"]), ([pairs; 2], &json!(2)), "{sheets}");
            assert!(list(&report["warnings"]).is_empty());
        });
    }
}

#[test]
fn whole_sets_keep_the_ratio_whatever_the_priorities() {
    let scratch = workshop();
    scratch.write("list.csv", "file,quantity,mirror,priority\nmitten.svg,6,pair,5\ncuff.svg,18,never,0\n");
    // A set is two mittens and three cuffs, which take 70 mm of a strip.
    for (sheets, sets) in [("200x20:1", 2), ("80x20:3", 3), ("60x20:1", 0), ("500x20:1", 6)] {
        let job = format!("list.csv --whole-sets --sheet {sheets}");
        each_nest(&scratch, &job, i32::from(sets < 6), |report, layout| {
            assert_eq!([hands(layout, "mitten"), hands(layout, "cuff")], [[sets; 2], [3 * sets, 0]], "{sheets}");
            assert_eq!([&report["sets"], &report["sets_wanted"], &layout["version"]], [sets, 6, 2]);
        });
    }
    let summary = scratch.run("nest list.csv --whole-sets --sheet 200x20:1 --time 0", 1).stdout;
    assert!(summary.contains("2 of 6 whole sets; a set is 5 pieces"), "{summary}");
}

#[test]
fn filling_adds_whole_sets() {
    each_nest(&workshop(), "mitten.svg cuff.svg:2 --whole-sets --fill --sheet 150x20:1", 0, |report, layout| {
        assert_eq!([hands(layout, "mitten"), hands(layout, "cuff")], [[3, 0], [6, 0]]);
        assert_eq!(report["sets"], 3);
    });
}

#[test]
fn the_search_finds_a_set_that_construction_misses() {
    let scratch = Scratch::new();
    scratch.write("bars.csv", "name,length,width,quantity\nlong,44,10,5\nmiddle,32,10,5\nshort,24,10,5\n");
    let sets = |budget: &str| {
        scratch.report(&format!("nest bars.csv --whole-sets --rotations 0 --sheet 100x10:2 {budget}"), 1)["sets"]
            .clone()
    };
    assert_eq!([sets("--time 0"), sets("--iterations 4000 --threads 2")], [1, 2]);
}

#[test]
fn the_rule_is_saved_checked_and_resumed() {
    let scratch = workshop();
    scratch.write("job.toml", "version = 1\ninputs = [\"mitten.svg:4\", \"cuff.svg:4\"]\n[rules]\nwhole-sets = true");
    assert_eq!(scratch.report("nest job.toml --sheet 80x20:1 --time 0 -o sets.json", 1)["placed"], 4);
    assert_eq!(scratch.report("nest --resume sets.json --time 0", 1)["sets"], 2);
    assert_eq!(scratch.report("nest --resume sets.json --whole-sets=false --time 0 -o all.json", 1)["placed"], 4);
    assert_eq!(scratch.report("nest --resume all.json --whole-sets --time 0", 1)["sets"], 2);

    let mut layout = scratch.json("all.json");
    layout["whole_sets"] = json!(true);
    scratch.write("broken.json", layout.to_string());
    assert!(scratch.report("check broken.json", 1).to_string().contains("no whole set holds"));
    // What is locked may be cut already, so it stays.
    assert_eq!(scratch.report("nest --resume all.json --lock --whole-sets --time 0", 1)["placed"], 4);
}

#[test]
fn the_library_builds_whole_sets() {
    let glove = Piece::polygon("glove", [[0.0, 0.0], [20.0, 0.0], [20.0, 18.0], [0.0, 20.0]]).quantity(3).in_pairs();
    let job = Job::builder().piece(glove).stock(Stock::rectangle("strip", 100.0, 20.0).count(1)).whole_sets(true);
    let layout = Nester::new().iterations(10).nest(&job.build().unwrap()).unwrap();
    let missing: Vec<_> = layout.unplaced().map(|one| (one.count(), one.mirrored())).collect();
    assert_eq!((layout.set_count(), layout.placements().count(), missing), (2, 4, vec![(2, 1)]));
}
