use super::*;

const SQUARE: &str = "X0Y0*M14*X100Y0*X100Y100*X0Y100*X0Y0*M15*";

fn layers(drawing: &Drawing) -> Vec<&str> {
    drawing.curves.iter().chain(&drawing.points).filter_map(|drawn| drawn.style.layer.as_deref()).collect()
}

fn drawn(blocks: &str) -> Drawing {
    read(blocks.as_bytes(), None).unwrap()
}

#[test]
fn a_notch_is_taken_out_of_the_outline_that_it_interrupts() {
    let notched = "X0Y0*M14*X500Y0*X500Y40*M15*X500Y0*M14*X1000Y0*X1000Y600*X0Y600*X0Y0*M15*";
    let drawing = drawn(&format!("H1*G71*N1*X9Y9M31*FRONT*X300Y200*M43*X1Y1*D1*X5Y5*D2*{notched}M0*"));
    assert_eq!(layers(&drawing), ["MARK", "NOTCH", "CUT", "DRILL"]);
    let line =
        |points: &[(f64, f64)], closed| Curve::polyline(&Vec::from_iter(points.iter().map(|&at| at.into())), closed);
    assert_eq!(drawing.curves[1].curve, line(&[(50.0, 0.0), (50.0, 4.0)], false));
    assert_eq!(
        drawing.curves[2].curve,
        line(&[(0.0, 0.0), (50.0, 0.0), (100.0, 0.0), (100.0, 60.0), (0.0, 60.0)], true)
    );
    assert_eq!(drawing.points[0].curve, Curve::dot(Point::new(30.0, 20.0)));
    assert!(drawing.curves.iter().all(|drawn| drawn.name.as_deref() == Some("FRONT")) && drawing.warnings.is_empty());
}

#[test]
fn units_are_those_stated_or_else_hundredths_of_an_inch() {
    for (code, unit, side) in [("G71*", None, 10.0), ("G70*", None, 2.54), ("", None, 25.4), ("G71*", Some(1.0), 100.0)]
    {
        let drawing = read(format!("H1*{code}{SQUARE}M0*").as_bytes(), unit).unwrap();
        assert!((drawing.curves[0].curve.segments[0].end().x - side).abs() < 1e-9, "{code}");
        assert_eq!(drawing.warnings.len(), usize::from(code.is_empty()));
    }
}

#[test]
fn labels_and_messages_are_never_obeyed() {
    let drawing = drawn(&format!("G71*M20*M0*N1*M31*X5Y5*M14*X7Y7M31*X9Y9*{SQUARE}M0*"));
    assert_eq!((layers(&drawing), drawing.curves[0].name.as_deref()), (vec!["CUT"], Some("M14")));
    assert_eq!(drawing.texts[0].content, "X9Y9");
}

#[test]
fn spacing_case_and_shared_blocks_change_nothing() {
    let loose = "%\r\ng71 *\r\nx0 y0 m14*\r\nX100*Y+100*X0*Y0M15*m00*\x1a";
    assert_eq!(drawn(loose), drawn(&format!("G71*{SQUARE}M0*")));
}

#[test]
fn bad_data_is_refused_with_its_place() {
    for (blocks, words) in [
        (format!("G71*{SQUARE}"), "cut short"),
        (format!("G71*\n{SQUARE}\nX1.5Y2*M0*"), "line 3, block 9: `X1.5Y2` is not a block"),
        (format!("G91*{SQUARE}M0*"), "G91 is not read"),
        ("G71*M14*X99999999999999Y0*M0*".into(), "limit"),
        ("G71*X1Y1*M0*".into(), "neither cuts nor draws"),
        ("\0\0CD001".into(), "not cut data"),
    ] {
        let error = read(blocks.as_bytes(), None).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
