use super::{everything, sample, text_of};
use crate::geometry::{Point, Ring};
use crate::model::Role;
use crate::write::cutting::{Planner, Purpose};

#[test]
fn nothing_is_marked_or_cut_once_it_is_loose() {
    let layout = sample();
    let plan = Planner::new(&layout).plan(&layout.sheets()[0], &everything());
    let first_cut = plan.lines.iter().position(|line| line.tool.purpose == Purpose::Piece(Role::Outline)).unwrap();
    assert!(plan.lines[first_cut..].iter().all(|line| !["MARK", "Engrave", "SHEET"].contains(&&*line.tool.layer)));
    let mut freeing_cuts = 0;
    for (index, line) in plan.lines.iter().enumerate() {
        if matches!(line.tool.purpose, Purpose::Piece(Role::Hole | Role::Outline)) {
            let loose = Ring::new(line.curve.flattened(0.01));
            for later in &plan.lines[index + 1..] {
                let points = later.curve.flattened(0.01);
                let inside = |pair: &[Point]| {
                    [-1e-3, 1e-3].iter().all(|&nudge| loose.contains(pair[0].midpoint(pair[1]) + (nudge, nudge)))
                };
                assert!(!points.windows(2).any(inside), "{:?} is cut after {:?}", later.piece, line.piece);
            }
            freeing_cuts += 1;
        }
    }
    assert_eq!(freeing_cuts, 16);
}

#[test]
fn hpgl_is_plain_and_has_a_pen_for_each_purpose() {
    let plot = text_of(&sample(), "cut.PLT");
    assert!(plot.starts_with("IN;\nPS12000,6400;\nPA;\n") && plot.ends_with("PU;\nSP0;\n"));
    let mut pens: Vec<&str> = plot.lines().filter(|line| line.starts_with("SP")).collect();
    assert_eq!(pens.split_off(pens.len() - 2), ["SP1;", "SP0;"]);
    assert!(!pens.contains(&"SP1;") && ["SP2;", "SP3;", "SP4;"].iter().all(|pen| pens.contains(pen)));
    let moves = plot.lines().filter_map(|line| line.strip_prefix("PD")?.strip_suffix(';')?.split_once(','));
    let farthest = moves.map(|(x, y)| (x.parse::<u32>().unwrap(), y.parse::<u32>().unwrap())).max();
    assert_eq!(farthest, Some((300 * 40, 160 * 40)));
}

#[test]
fn dxf_and_svg_keep_curves_layers_and_colours() {
    let dxf = text_of(&sample(), "cut.dxf");
    let count = |kind: &str| dxf.matches(&format!("  0\n{kind}\n")).count();
    assert_eq!([count("CIRCLE"), count("ELLIPSE"), count("SPLINE"), count("TEXT")], [4, 1, 2, 15]);
    assert!(dxf.contains("  8\nContour\n 62\n1\n420\n16711680\n") && dxf.contains(" 42\n1\n"));
    let svg = text_of(&sample(), "cut.svg");
    assert!(svg.contains(r#"width="300mm" height="160mm" viewBox="0 0 300 160""#));
    for kept in ["A50 50 ", "A12 6 ", "label=\"Engrave\"", "stroke=\"#0066cc\"", ">GRAIN<"] {
        assert!(svg.contains(kept), "{kept}");
    }
}
