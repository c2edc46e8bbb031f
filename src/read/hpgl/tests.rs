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
        "\x1B;@:SET SPECIAL_LOAD=OPOS.SET MARKER_Y_SIZE=80.LOAD_MARKERS.END.EA400,400;\x1B;@:\r\nRECUT 1\r\nEND\r\n",
        "TABLE 2, PART 7\nCMD:32,900,600;TB25,40,40\nIN;EA400,400;@;@;",
        "EA400,400;IN;",
        "PU9,9;PM0;PU0,0;PD400,0,400,400,0,400;PU;PM2;FP;",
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
fn pages_never_overlap_whatever_ends_them() {
    for end in ["PG;", "PG1;IN;", "AF;", "AH;", "FR;", "\x1BE", "\x0C", "\x1B%0A\x1B&l0H\x1B%0B"] {
        let plot =
            format!("IN;PU0,0;PD;AA9000,0,360{end}PU-8000,0;LBA\x03PU-8000,0;ER400,400;{end}{end}PU0,0;CI30000;");
        let pages: Vec<Rect> = rings(plot.as_bytes()).iter().map(Ring::bounds).collect();
        assert!(pages.len() == 3 && pages.windows(2).all(|pair| pair[1].x0 > pair[0].x1 + 50.0), "{end:?}: {pages:?}");
        assert_eq!(read(plot.as_bytes(), None).unwrap().texts[0].at, pages[1].origin());
    }
}

#[test]
fn a_polygon_is_edged_only_where_the_pen_was_down() {
    let sides = |plot: &str| -> Vec<(usize, bool)> {
        let curves = read(plot.as_bytes(), None).unwrap().curves;
        curves.iter().map(|drawn| (drawn.curve.segments.len(), drawn.curve.closed)).collect()
    };
    assert_eq!(sides("PM0;PD90,0,90,90;PU;PM2;EP;"), [(2, false)]);
    assert_eq!(sides("PM0;PD90,0;PU90,90;PD0,90;PM2;EP;"), [(3, false)]);
    assert_eq!(sides("PM0;PD90,0;PU90,90;PD0,90;PM2;FP;EP;"), [(4, true)]);
    assert_eq!(sides("PM0;PD90,0,90,90,0,0;PU50,10;PD80,10,80,40;PM2;EP;"), [(3, true), (3, true)]);
}

#[test]
fn line_types_and_dots_are_reported() {
    let plot = b"IN;IP0,0,3000,4000;LT3,10,1;PD9,0;LT;PD9,9;UL2,1,3;LT-2,8,0;PD0,9;LT;PU40,80;PD40,80;PU;";
    let drawing = read(plot, None).unwrap();
    let dashes = Vec::from_iter(drawing.curves.iter().map(|drawn| drawn.style.dashes.clone().map(|one| one.lengths)));
    assert_eq!(dashes, [Some(vec![7.0, 3.0]), None, Some(vec![2.5, 7.5])]);
    assert!(drawing.curves[0].tags == ["dashed"] && drawing.curves[1].tags.is_empty());
    assert_eq!(drawing.points[0].curve.as_dot(), Some(Point::new(1.0, 2.0)));
}

#[test]
fn a_label_covers_what_was_plotted() {
    let text = read(b"IN;CI40;SI.2,1;LO5;LBfour\x03", None).unwrap().texts.remove(0);
    assert_eq!((text.at, text.baseline()), (Point::new(-6.0, -5.0), Vec2::new(12.0, 0.0)));
}

#[test]
fn only_our_own_pens_get_our_names() {
    let layers = |pens: &[u8], line_end: &str| {
        let stroke = |pen| format!("PU;SP{pen};PU0,0;PD9,9;");
        let plot = format!("IN;PA;{}PU;SP0;", pens.iter().map(stroke).collect::<String>()).replace(';', line_end);
        let curves = read(plot.as_bytes(), None).unwrap().curves;
        curves.into_iter().filter_map(|drawn| drawn.style.layer).collect::<Vec<_>>()
    };
    assert_eq!(layers(&[4, 2, 1], ";\r\n"), ["SHEET", "MARK", "CUT"]);
    for (pens, line_end) in [(&[2, 1][..], ";"), (&[1, 2], ";\n"), (&[3, 1], ";\n"), (&[2, 4, 1], ";\n"), (&[2], ";\n")]
    {
        assert!(layers(pens, line_end).iter().all(|layer| layer.starts_with("pen")), "{pens:?}");
    }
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
