//! Files that go to and from other programs, and files that cannot be written.

use serde_json::json;

use crate::common::list;
use crate::with_shapes;

#[test]
fn outputs_that_fail_are_each_reported_and_the_layout_is_kept() {
    let scratch = with_shapes();
    scratch.write("cut-2.dxf/blocker", "").write("cut-1.plt/blocker", "");
    let run = scratch.run("nest square.svg:2 --sheet 12x12 --time 0 -o cut.dxf -o cut.plt -o out.json -o out.csv", 2);
    for words in ["wrote out.json", "wrote out.csv", "error: cut-2.dxf", "error: cut-1.plt"] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    assert_eq!(scratch.report("check out.json", 0)["placed"], 2);
    assert!(!scratch.path("cut-1.dxf").exists());
}

#[test]
fn sparrow_json_is_of_version_2_and_reads_back_with_its_spacing() {
    let scratch = with_shapes();
    scratch.draw("washer.svg", r#"<rect width="30" height="20"/><rect x="5" y="5" width="4" height="4"/>"#);
    let rules = "--roll 50 --spacing 3 --rotations 0,90 --mirror may-flip --time 0";
    scratch.run(&format!("nest washer.svg:2 {rules} -o a.sparrow.json -o first.json"), 0);
    let file = scratch.json("a.sparrow.json");
    let item = &file["items"][0];
    let orientation = json!({"rotation": {"mode": "discrete", "angles": [0.0, 90.0]}, "reflection_axes": [90]});
    assert!(item["orientation"] == orientation && item.get("allowed_orientations").is_none(), "{item}");
    assert!(item["shape"]["type"] == "simple_polygon" && list(&item["holes"]).len() == 1, "{item}");

    let seen = scratch.report("inspect a.sparrow.json", 0);
    assert!(seen["pieces"][0]["holes"] == 1 && seen["pieces"][0]["may_flip"] == true && seen["warnings"] == json!([]));
    for (flags, spacing) in [("", 3.0), ("--spacing 0", 0.0), ("--unit cm", 30.0)] {
        scratch.run(&format!("nest a.sparrow.json {flags} --time 0 -o again.json"), 0);
        assert_eq!(scratch.json("again.json")["spacing"], spacing, "{flags}");
    }
}
