//! Rigid groups and welded outlines.

use std::f64::consts::PI;

use serde_json::Value;

use crate::common::{Scratch, list, number};

const QUICK: &str = "--rotations 0 --time 0 --backend cpu";

const SIGN: &str = r#"
    <g id="word">
        <rect id="post" width="10" height="60"/>
        <g id="ring"><circle cx="100" cy="40" r="20"/><circle cx="100" cy="40" r="12"/></g>
    </g>
    <rect id="tag" x="200" width="40" height="20"/>"#;

fn pieces(scratch: &Scratch, line: &str) -> Vec<Value> {
    list(&scratch.report(&format!("inspect {line}"), 0)["pieces"]).to_vec()
}

fn roles(piece: &Value) -> Vec<&str> {
    list(&piece["artwork"]["strokes"]).iter().map(|stroke| stroke["role"].as_str().unwrap()).collect()
}

#[test]
fn a_group_is_one_piece_and_others_may_lie_between_its_members() {
    let scratch = Scratch::new();
    scratch.draw("sign.svg", SIGN);
    for selector in ["word", "post+ring", "@0,970+RI*"] {
        let pieces = pieces(&scratch, &format!("sign.svg --group {selector}"));
        assert_eq!((pieces.len(), &pieces[0]["open_holes"], &pieces[1]["name"]), (2, &1.into(), &"tag".into()));
        assert!((number(&pieces[0]["area"]) - 600.0 - 256.0 * PI).abs() < 5.0, "{selector}: {}", pieces[0]);
    }
    // The sheet is the group's own size, so the tag fits only inside it.
    scratch.run(&format!("nest sign.svg --group word --sheet 121x61:1 {QUICK} -o a.json -o a.dxf"), 0);
    scratch.run("check a.json", 0);
    assert_eq!(roles(&scratch.json("a.json")["pieces"][0]), ["hole", "outline", "outline"]);
    assert_eq!(pieces(&scratch, "a.dxf").len(), 3, "no bridge is cut");
    assert!(scratch.run("inspect sign.svg --group wrod", 0).stderr.contains("`--group wrod` selects no piece"));
}

#[test]
fn a_member_in_a_hole_is_cut_before_that_hole() {
    let scratch = Scratch::new();
    let squares = [100, 80, 60, 40]
        .map(|side| format!(r#"<rect x="{0}" y="{0}" width="{side}" height="{side}"/>"#, 50 - side / 2));
    scratch
        .draw("set.svg", &squares.concat())
        .write("job.toml", "version = 1\ninputs = 'set.svg'\n[read]\ngroup = '*'");
    assert_eq!(scratch.report(&format!("nest job.toml --roll 110 {QUICK} -o a.json -o a.svg"), 0)["placed"], 1);
    scratch.run("check a.json", 0);
    let cut = scratch.text("a.svg");
    let roles = cut.split("data-hornero-role=\"").skip(1).filter_map(|rest| rest.split('"').next());
    assert_eq!(roles.collect::<Vec<_>>(), ["hole", "outline", "hole", "outline"], "{cut}");
}

#[test]
fn welded_letters_keep_what_is_left_of_their_counters() {
    // Two square Os, each with a stem through the other's counter, a small bar across an edge, and a dot apart.
    let letter = |x: u32| format!("M{x},0 h60 v60 h-60 z M{},10 v40 h40 v-40 z", x + 10);
    let paths = [letter(0), letter(40), "M95,25 h15 v10 h-15 z".into(), "M150,0 h30 v30 h-30 z".into()];
    for paint in ["", r#"fill="black" stroke="none""#] {
        let scratch = Scratch::new();
        scratch.draw("oo.svg", &paths.iter().map(|path| format!(r#"<path d="{path}" {paint}/>"#)).collect::<String>());
        let welded = pieces(&scratch, "oo.svg --weld");
        let areas: Vec<f64> = welded.iter().map(|piece| number(&piece["area"]).round()).collect();
        assert_eq!((areas, &welded[0]["open_holes"]), (vec![6000.0 - 2.0 * 30.0 * 40.0 + 100.0, 900.0], &2.into()));
        let report = scratch.report(&format!("nest oo.svg --weld --group * --roll 70 {QUICK} -o a.json -o a.svg"), 0);
        assert!(paint.is_empty() || scratch.text("a.svg").matches("<path").count() == 2, "each member keeps its fill");
        assert_eq!(list(&report["warnings"]), [] as [Value; 0]);
        assert_eq!(roles(&scratch.json("a.json")["pieces"][0]), ["hole", "hole", "outline", "outline"]);
        scratch.run("check a.json", 0);
        assert!(scratch.run("inspect oo.svg --group *", 0).stderr.contains("--weld unites them"));
    }
}

#[test]
fn welding_keeps_an_untouched_hole_as_drawn_and_marks_on_the_piece() {
    let scratch = Scratch::new();
    let shapes = r#"<circle cx="40" cy="40" r="30"/><circle cx="30" cy="40" r="5"/><circle cx="85" cy="40" r="30"/>
        <path class="engrave" d="M45,40 H100"/>"#;
    scratch.draw("eight.svg", shapes).run(&format!("nest eight.svg --weld --roll 70 {QUICK} -o a.json"), 0);
    let layout = scratch.json("a.json");
    assert_eq!((list(&layout["pieces"]).len(), roles(&layout["pieces"][0])), (1, vec!["mark", "hole", "outline"]));
    assert!(list(&layout["pieces"][0]["artwork"]["strokes"][1]["curve"]["segments"]).len() <= 4);
}
