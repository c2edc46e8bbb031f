//! The examples that the README and the docs show.

use crate::common::{Scratch, list, number};

#[test]
fn the_shirts_nest_to_hpgl_and_a_picture() {
    let scratch = Scratch::new();
    let job = "$ROOT/examples/shirt/shirt.svg --roll 150cm --rotations 0,180";
    let report = scratch.report(&format!("nest {job} --time 0 -o marker.plt -o marker.png -o marker.json"), 0);
    assert!(report["placed"] == 54 && number(&report["density"]) > 70.0, "{report}");
    assert!(list(&report["warnings"]).is_empty(), "{report}");
    assert!(!scratch.text("marker.json").contains("slit"), "a grain line would be cut");
    assert!(std::fs::read(scratch.path("marker.png")).unwrap().starts_with(b"\x89PNG"));

    let total = |file: &str| -> f64 {
        let read = scratch.report(&format!("inspect {file}"), 0);
        list(&read["pieces"]).iter().map(|piece| number(&piece["area"]) * number(&piece["quantity"])).sum()
    };
    assert!((total("marker.plt") / total("$ROOT/examples/shirt/shirt.svg") - 1.0).abs() < 0.002);
}

#[test]
fn the_shoes_fit_their_hide() {
    let report = Scratch::new().report("nest $ROOT/examples/shoes/job.toml --time 0 --cell 4 -o hide.json", 0);
    assert!(report["placed"] == 70 && report["sheets"] == 1 && list(&report["warnings"]).is_empty(), "{report}");
}

#[test]
fn the_clocks_get_a_dxf_for_each_sheet() {
    let report = Scratch::new().report("nest $ROOT/examples/laser/job.toml --time 0 --cell 2 -o cut.dxf", 0);
    assert!(report["placed"] == 66 && list(&report["warnings"]).is_empty(), "{report}");
    assert_eq!(report["sheets"], list(&report["written"]).len());
}

#[test]
fn the_blouses_go_from_pattern_to_marker() {
    let scratch = Scratch::new();
    let report = scratch.report("nest $ROOT/examples/blouse/checked.toml --time 0 -o marker.pdf -o marker.json", 0);
    assert!(report["placed"] == 24 && report["spare"] == 0 && list(&report["warnings"]).is_empty(), "{report}");
    assert_eq!(number(&report["length"]) % 40.0, 0.0);
    assert_eq!(scratch.text("marker.json").matches(r#""axes""#).count(), 3 * 4);
    scratch.run("export marker.json -o marker.iso -o marker.aama.dxf -o marker.plt", 0);
}

#[test]
fn a_name_picks_every_size_of_the_blouse() {
    let scratch = Scratch::new();
    let tables = "[[piece]]\nname = 'back S'\npriority = 1\n[[piece]]\nname = 'Back'\nquantity = 7\n";
    scratch.write("job.toml", format!("version = 1\n{tables}"));
    let read = scratch.report("inspect job.toml $ROOT/examples/blouse/blouse.svg --sizes S,L", 0);
    let named = |key: &str, value: u32| -> Vec<_> {
        list(&read["pieces"]).iter().filter(|piece| piece[key] == value).map(|piece| &piece["name"]).collect()
    };
    assert_eq!(named("quantity", 7), ["back S", "back L"]);
    assert_eq!(named("priority", 1), ["back S"]);
}

#[test]
fn a_fabric_that_the_blouse_lacks_draws_a_warning() {
    let run = Scratch::new().run("inspect $ROOT/examples/blouse/blouse.svg --sizes M --fabric lining", 0);
    assert!(run.stderr.contains("no piece names a fabric"), "{}", run.stderr);
}
