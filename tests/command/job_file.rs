//! The TOML job file.

use serde_json::json;

use crate::common::{Scratch, list};
use crate::with_shapes;

const VERSION_1: &str = include_str!("fixtures/job-v1.toml");

/// The job in a folder of its own, so that its paths cannot be right by chance.
fn with_job(bytes: impl AsRef<[u8]>) -> Scratch {
    let (scratch, drawings) = (Scratch::new(), with_shapes());
    for name in ["shapes.svg", "square.svg"] {
        scratch.write(&format!("job/{name}"), drawings.text(name));
    }
    scratch.write("job/job.toml", bytes);
    scratch
}

#[test]
fn version_1_means_what_it_always_has() {
    let scratch = with_job(VERSION_1);
    let report = scratch.report("nest job/job.toml", 0);
    assert!(report["placed"] == 11 && report["cost"] == 4.5 && report["seed"] == 7, "{report}");
    let layout = scratch.json("job/layout.json");
    assert_eq!(json!([layout["spacing"], layout["margin"], layout["use_holes"]]), json!([3.175, 2.0, false]));
    assert!(scratch.text("job/cut.plt").contains("wedge") && scratch.path("job/offcut.svg").exists());

    let inspected = scratch.report("inspect job/job.toml", 0);
    let keys = ["name", "quantity", "mirrored", "may_flip", "rotations", "priority", "quality"];
    let rows: Vec<_> = list(&inspected["pieces"]).iter().map(|piece| keys.map(|key| &piece[key])).collect();
    let expected = json!([
        ["hook", 2, 0, true, [0.0, 180.0], 0, null],
        ["wedge", 6, 3, false, [0.0, 45.0, 90.0], 5, 1],
        ["kite", 2, 0, true, [0.0, 180.0], 2, null],
        ["square", 1, 0, true, [0.0, 180.0], 2, null],
    ]);
    assert_eq!(json!(rows), expected);
}

#[test]
fn flags_override_it() {
    let scratch = with_job(VERSION_1);
    scratch
        .run("nest job/job.toml job/square.svg --roll 150 --spacing 1 --time 0 --labels=false -o a.json -o a.plt", 0);
    let layout = scratch.json("a.json");
    assert_eq!(json!([layout["roll_width"], layout["spacing"], layout["margin"]]), json!([150.0, 1.0, 2.0]));
    assert_eq!(list(&layout["pieces"]).len(), 5);
    assert!(!scratch.text("a.plt").contains("wedge") && !scratch.path("job/layout.json").exists());
}

#[test]
fn it_reads_the_same_as_windows_saves_it() {
    let expected = with_job(VERSION_1).report("inspect job/job.toml", 0);
    let text = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf16, [b"# Gr\xf6\xdfe\n", VERSION_1.as_bytes()].concat()] {
        assert_eq!(with_job(bytes).report("inspect job/job.toml", 0), expected);
    }
}

#[test]
fn a_mistake_in_it_is_named() {
    for (right, wrong, words) in [
        ("margin = 2", "margins = 2", "job.toml, line 17: unknown key `margins`"),
        ("\"wedge\"", "\"wedgie\"", "job.toml: no piece is named `wedgie`"),
        ("\"square.svg\"", "\"job.toml\"", "a job file is among its inputs"),
        ("[stock]", "[stock]\nroll = 100", "both a roll and sheets"),
    ] {
        with_job(VERSION_1.replace(right, wrong)).refuse("nest job/job.toml", words);
    }
}
