//! At zero spacing, pieces may touch each other and the edge.

mod snug;

use crate::common::{Scratch, number};
use crate::with_shapes;

const BUDGETS: [&str; 2] = ["--time 0", "--iterations 20"];

#[track_caller]
fn assert_fills(scratch: &Scratch, job: &str) {
    for budget in BUDGETS {
        let report = scratch.report(&format!("nest {job} {budget} -o out.json"), 0);
        assert!((number(&report["density"]) - 100.0).abs() < 1e-6, "{job} {budget}: {report}");
        scratch.run("check out.json", 0);
    }
}

#[test]
fn two_squares_fill_a_sheet() {
    assert_fills(&with_shapes(), "square.svg:2 --sheet 20x10:1");
}

#[test]
fn tiles_fill_a_board() {
    let scratch = Scratch::new();
    scratch.write("tiles.csv", "name,length,width,quantity\ntile,152.4,101.6,24\n");
    assert_fills(&scratch, "tiles.csv --sheet 24x24in:1");
}

#[test]
fn a_piece_may_be_as_wide_as_the_roll() {
    let scratch = Scratch::new();
    scratch.write("panel.csv", "name,length,width,quantity\npanel,1500,1371.6,2\n");
    assert_fills(&scratch, "panel.csv --roll 54in");
    assert_fills(&scratch, "panel.csv --roll 1371.6 --rotations 0");
}

#[test]
fn a_drawing_far_from_the_origin_fits_as_well() {
    let scratch = Scratch::new();
    scratch.write("far.plt", "IN;SP1;PU40000004,-80000012;PD;PR400,0,0,400,-400,0,0,-400;PU;");
    assert_fills(&scratch, "far.plt:2 --sheet 20x10:1");
}

#[test]
fn spacing_and_margin_may_use_up_all_the_slack() {
    let report = with_shapes().report("nest square.svg:2 --sheet 28x16:1 --spacing 2 --margin 3 --time 0", 0);
    assert_eq!(report["placed"], 2);
}
