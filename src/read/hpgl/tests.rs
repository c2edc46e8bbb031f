use std::f64::consts::PI;

use super::*;
use crate::geometry::{Rect, Ring};

fn rings(plot: &[u8]) -> Vec<Ring> {
    read(plot, None).unwrap().curves.iter().map(|drawn| Ring::new(drawn.curve.flattened(1e-4))).collect()
}

fn assert_draws_square(plot: &[u8]) {
    let [ring] = &rings(plot)[..] else { panic!("not one curve: {}", plot.escape_ascii()) };
    let is_square = (ring.area() - 100.0).abs() < 1e-9 && (ring.bounds().width() - 10.0).abs() < 1e-9;
    assert!(is_square, "{ring:?} from {}", plot.escape_ascii());
}

#[test]
fn every_dialect_draws_the_same_square() {
    let plots = [
        "IN;SP1;PU0,0;PD400,0,400,400,0,400,0,0;PU;",
        "in\r\nsp1\r\npu 0 0\r\npd 400 0\r\npd 400 400\r\npd 0 400\r\npd 0 0\r\n",
        "\x1B.(;\x1B.I81;;17:\x1B.N;19:IN;SC;PU;IP;IW;PA0,0;PD;PA400,0;PU;PD;PA400,400;PA0,400;PA0,0;PU;",
        "\x1B%-12345X@PJL JOB NAME=PD1\n\x1BE\x1B%0BINPU100,100PRPD400,0,0+400-400,0,0-400\x1B%0A",
        "IN;CO \"PD9,9; is a comment\";CO unquoted PD9,9;BP1,\"PD9\";EA400,400;",
        "IN;IP0,0,4000,4000;SC0,100,0,100;PA5,5;ER10,10;",
        "IN;IP0,0,8000,4000;SC0,100,0,100,1;RO90;RR10,10;",
        "IN;SC0,40,0,40,2;PM0;PD10,0,10,10,0,10;PM2;FP;EP;",
        "IN;DT@;LBPD9,9;@PU0,0;EA400,400;",
        "\u{FEFF}IN;EA400,400;",
    ];
    plots.iter().for_each(|plot| assert_draws_square(plot.as_bytes()));
}

#[test]
fn encoded_polylines_are_decoded_in_both_bases() {
    // 400 is sent as 800, which is 32 + 12 * 64 or 0 + 25 * 32; -400 as 801.
    assert_draws_square(b"IN;PE:\xC1<=\xBF\xBF\x5F\xCB\xBF\xBF\x5F\xCB\x60\xCB\xBF\xBF\x60\xCB;");
    assert_draws_square(b"IN;PE7<=__?x_\n_?x@x__@x;PU;");
    assert_draws_square(b"IN;PE<=\xBF\xBF\x5F\xCB\xBF\xBF\x5F\xCB\x60\xCB\xBF\xBF\x60\xCBPUSP0;PG;");
}

#[test]
fn arcs_stay_arcs() {
    for plot in ["PA400,0;PD;AA0,0,180;", "PA400,0;PD;AR-400,0,-180;", "PA400,0;PD;AT0,400,-400,0;", "EW400,0,180;"] {
        let segments = read(plot.as_bytes(), None).unwrap().curves.remove(0).curve.segments;
        assert!(segments.iter().any(|s| matches!(s, Segment::Arc(arc) if arc.radius().is_some())), "{plot}");
        assert!((rings(plot.as_bytes())[0].area() - 50.0 * PI).abs() < 0.01, "{plot}");
    }
    assert_eq!(rings(b"PA400,0;PD;AT0,-400,-400,0;")[0].bounds().round(), Rect::new(-10.0, -10.0, 10.0, 0.0));
}

#[test]
fn the_rings_of_a_polygon_close_by_themselves() {
    let areas: Vec<f64> =
        rings(b"PM0;PD400,0,400,400,0,400;PM1;PD40,40,80,40,80,80;PM2;EP;").iter().map(Ring::area).collect();
    assert_eq!(areas, [100.0, 0.5]);
}

#[test]
fn labels_and_pens_are_kept() {
    let drawing = read(b"IN;SP3;CI40;PU400,0;SI.4,.6;DI0,1;LBLeft; 2\x03XY1;", Some(0.1)).unwrap();
    let text = &drawing.texts[0];
    assert_eq!((&*text.content, text.at, text.height, text.angle), ("Left; 2", Point::new(40.0, 0.0), 6.0, 90.0));
    assert_eq!(drawing.curves[0].style.layer.as_deref(), Some("pen 3"));
    assert!(drawing.warnings[0].contains("XY"));
}

#[test]
fn pages_do_not_overlap() {
    let rings = rings(b"IN;EA400,400;PG;IN;EA400,400;PG;");
    assert!(rings[1].bounds().x0 > rings[0].bounds().x1);
}

#[test]
fn damage_is_named() {
    let cases = [
        ("IN;\nPD400,0,400", "line 2"),
        ("IN;PD1,1;PD99999999999,0;", "range"),
        ("IN;PD1,1;PDNaN,0;", "not a number"),
        ("IN;SC0,0,0,0;PD1,1;", "scaling"),
        ("IN;SP1;", "draws nothing"),
    ];
    for (plot, cause) in cases {
        let error = read(plot.as_bytes(), None).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
