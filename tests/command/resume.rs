//! `--resume` and `--lock`.

use serde_json::Value;

use crate::common::{Scratch, number, placements};
use crate::with_shapes;

const JOB: &str = "shapes.svg:3 --roll 120 --spacing 1";

fn positions(scratch: &Scratch, file: &str) -> Vec<[Value; 4]> {
    placements(&scratch.json(file)).iter().map(|one| ["piece", "x", "y", "angle"].map(|key| one[key].clone())).collect()
}

#[test]
fn a_layout_resumed_onto_itself_is_never_worse() {
    let scratch = with_shapes();
    let mut length = number(&scratch.report(&format!("nest {JOB} --iterations 30 -o a.json"), 0)["length"]);
    for flags in ["--time 0 --cell 9", "--iterations 3 --seed 9", &format!("{JOB} --iterations 3")] {
        let report = scratch.report(&format!("nest --resume a.json {flags} -o a.json"), 0);
        assert_eq!(report["placed"], 9);
        assert!(number(&report["length"]) <= length, "{flags}");
        length = number(&report["length"]);
    }
    assert_eq!(scratch.json("a.json")["spacing"], 1.0);
}

#[test]
fn a_layout_of_another_job_is_refused() {
    let scratch = with_shapes();
    scratch.run(&format!("nest {JOB} --time 0 -o a.json"), 0);
    let saved = scratch.text("a.json");
    for (flags, words) in [
        ("--spacing 20", "not a legal layout"),
        ("--roll 60", "not a legal layout"),
        ("--sheet 900x900", "uses a roll"),
        ("square.svg", "which this job lacks"),
        ("--rotations 0", "keep their own angles"),
        ("--lock=hock", "no piece is named `hock`"),
    ] {
        scratch.refuse(&format!("nest --resume a.json {flags} -o a.json"), words);
    }
    assert_eq!(scratch.text("a.json"), saved);
}

#[test]
fn new_pieces_are_nested_round_locked_ones() {
    let scratch = with_shapes();
    for (stock, more) in [("--roll 120", ""), ("--sheet 200x120", ""), ("--sheet 200x120", "--sheet 90x90")] {
        scratch.run(&format!("nest shapes.svg:2 {stock} --spacing 1 --time 0 -o a.json"), 0);
        let line = format!("nest shapes.svg square.svg:4 {more} --resume a.json --lock --iterations 10 -o b.json");
        assert_eq!(scratch.report(&line, 0)["placed"], 13);
        let after = positions(&scratch, "b.json");
        assert!(positions(&scratch, "a.json").iter().all(|position| after.contains(position)), "{stock} {more}");
        scratch.run("check b.json", 0);
    }
}

#[test]
fn a_lock_by_name_holds_just_those_pieces() {
    let scratch = with_shapes();
    scratch.run(&format!("nest {JOB} --time 0 --cell 8 -o a.json"), 0);
    scratch.run("nest --resume a.json --lock=hook --iterations 10 -o b.json", 0);
    let after = positions(&scratch, "b.json");
    let (hooks, others): (Vec<_>, Vec<_>) = positions(&scratch, "a.json").into_iter().partition(|one| one[0] == "hook");
    assert!(hooks.len() == 3 && hooks.iter().all(|hook| after.contains(hook)));
    assert!(others.iter().any(|other| !after.contains(other)));
}
