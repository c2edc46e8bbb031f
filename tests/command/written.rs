//! Reads the lines of a written SVG with none of our own geometry.

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point};

/// How far the chords may stray from the written curves.
pub const FLATNESS: f64 = 0.002;

pub struct Chord {
    pub line: Line,
    pub piece: String,
    pub role: String,
}

/// The chords of every path in a written SVG, in the order of cutting.
pub fn chords(svg: &str) -> Vec<Chord> {
    let mut chords = Vec::new();
    for path in roxmltree::Document::parse(svg).unwrap().descendants().filter(|node| node.has_tag_name("path")) {
        let piece = path.attributes().find(|attribute| attribute.name() == "label").unwrap().value();
        let role = path.attribute("data-hornero-role").unwrap();
        let mut curve = BezPath::from_svg(&scaled_up(path.attribute("d").unwrap())).unwrap();
        curve.apply_affine(kurbo::Affine::scale(1e-3));
        let (mut start, mut here) = (Point::ZERO, Point::ZERO);
        kurbo::flatten(curve, FLATNESS, |step| {
            let to = step.end_point().unwrap_or(start);
            match step {
                PathEl::MoveTo(_) => start = to,
                _ => chords.push(Chord { line: Line::new(here, to), piece: piece.into(), role: role.into() }),
            }
            here = to;
        });
    }
    chords
}

/// Path data in micrometres, since kurbo turns arcs into Béziers only to a tenth of a unit.
fn scaled_up(data: &str) -> String {
    use svgtypes::PathSegment::{ClosePath, CurveTo, EllipticalArc, LineTo, MoveTo};
    let all = |numbers: &[f64]| numbers.iter().map(|number| format!("{} ", number * 1e3)).collect::<String>();
    let step = |step| match step {
        MoveTo { abs: true, x, y } => format!("M{}", all(&[x, y])),
        LineTo { abs: true, x, y } => format!("L{}", all(&[x, y])),
        CurveTo { abs: true, x1, y1, x2, y2, x, y } => format!("C{}", all(&[x1, y1, x2, y2, x, y])),
        EllipticalArc { abs: true, rx, ry, x_axis_rotation, large_arc, sweep, x, y } => {
            format!("A{}{x_axis_rotation} {} {} {}", all(&[rx, ry]), u8::from(large_arc), u8::from(sweep), all(&[x, y]))
        }
        ClosePath { .. } => "Z".into(),
        other => panic!("{other:?} is not expected in a written file"),
    };
    svgtypes::PathParser::from(data).map(|parsed| step(parsed.unwrap())).collect()
}

pub fn distance(a: Line, b: Line) -> f64 {
    let parts = |a: Line, b: Line| (a.p1 - a.p0).cross(b.p0 - a.p0) * (a.p1 - a.p0).cross(b.p1 - a.p0) < -1e-9;
    let ends = [(a, b.p0), (a, b.p1), (b, a.p0), (b, a.p1)].map(|(line, end)| line.nearest(end, 1e-9).distance_sq);
    if parts(a, b) && parts(b, a) { 0.0 } else { ends.into_iter().fold(f64::MAX, f64::min).sqrt() }
}
