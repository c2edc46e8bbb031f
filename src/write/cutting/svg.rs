//! SVG at true size, one unit to the millimetre, with layers as Inkscape keeps them.

use std::f64::consts::FRAC_PI_2;

use super::plan::{Line, Plan, Tool};
use crate::geometry::{Affine, Arc, Curve, Point, Segment, Spline};
use crate::model::Text;
use crate::write::text::{Decimal, Escaped, hex, put};

/// Of every length: a nanometre.
const DECIMALS: usize = 6;

/// How far, in millimetres, Bézier curves may stray from a spline that SVG cannot state exactly.
const SPLINE_TOLERANCE: f64 = 1e-4;

const MOST_HALVINGS: u32 = 10;

/// The height of a capital, as a share of the font size.
pub const CAPITAL: f64 = 0.72;

pub fn render(plan: &Plan) -> Vec<u8> {
    let (width, height) = (Decimal(plan.bounds.width(), DECIMALS), Decimal(plan.bounds.height(), DECIMALS));
    let to_page = Affine::new([1.0, 0.0, 0.0, -1.0, -plan.bounds.x0, plan.bounds.y1]);
    let texts = plan.texts.iter().map(|(text, tool)| (&tool.layer, text_element(text, tool, to_page)));
    let paths = plan.lines.iter().map(|line| (&line.tool.layer, path_element(line, to_page)));
    let elements: Vec<(&String, String)> = texts.chain(paths).collect();
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" \
         width=\"{width}mm\" height=\"{height}mm\" viewBox=\"0 0 {width} {height}\">\n"
    );
    // A layer opens again whenever the order of cutting returns to it.
    for run in elements.chunk_by(|a, b| a.0 == b.0) {
        put!(out, "<g inkscape:groupmode=\"layer\" inkscape:label=\"{}\">\n", Escaped(run[0].0));
        run.iter().for_each(|(_, element)| put!(out, "{element}\n"));
        out.push_str("</g>\n");
    }
    out.push_str("</svg>\n");
    out.into_bytes()
}

fn text_element(text: &Text, tool: &Tool, to_page: Affine) -> String {
    format!(
        "<text transform=\"translate({}) rotate({})\" font-family=\"monospace\" font-size=\"{}\" fill=\"{}\">{}</text>",
        pair(to_page * text.at),
        Decimal(-text.angle, DECIMALS),
        Decimal(text.height / CAPITAL, DECIMALS),
        hex(tool.colour),
        Escaped(&text.content)
    )
}

fn path_element(line: &Line, to_page: Affine) -> String {
    let known = line.tool.role_tag().zip(line.piece.as_deref());
    let known = known.map(|(role, name)| format!(" data-hornero-role=\"{role}\" inkscape:label=\"{}\"", Escaped(name)));
    let (colour, data) = (hex(line.tool.colour), path_data(&line.curve.transformed(to_page)));
    format!("<path{} fill=\"none\" stroke=\"{colour}\" stroke-width=\"0.1\" d=\"{data}\"/>", known.unwrap_or_default())
}

fn pair(point: Point) -> String {
    format!("{} {}", Decimal(point.x, DECIMALS), Decimal(point.y, DECIMALS))
}

fn path_data(curve: &Curve) -> String {
    let mut out = format!("M{}", pair(curve.segments[0].start()));
    for (count, segment) in (1..).zip(&curve.segments) {
        match segment {
            Segment::Line(..) if curve.closed && count == curve.segments.len() => {}
            Segment::Line(_, to) => put!(out, "L{}", pair(*to)),
            Segment::Arc(arc) => out += &arc_data(&arc.on_principal_axes()),
            Segment::Spline(spline) => {
                spline.breaks().windows(2).for_each(|span| out += &span_data(spline, span[0], span[1], 0));
            }
        }
    }
    out + if curve.closed { "Z" } else { "" }
}

/// In quarter turns at most, because rounding moves the centre of a longer arc given by its ends.
fn arc_data(arc: &Arc) -> String {
    let radii = pair(Point::new(arc.u.hypot(), arc.v.hypot()));
    let tilt = Decimal(if arc.radius().is_some() { 0.0 } else { arc.u.atan2().to_degrees() }, 9);
    let parts = (arc.sweep.abs() / FRAC_PI_2 - 1e-6).ceil().max(1.0);
    let end = |part: u32| pair(arc.point_at(arc.start + arc.sweep * f64::from(part) / parts));
    (1..=parts as u32).map(|part| format!("A{radii} {tilt} 0 {} {}", u8::from(arc.sweep > 0.0), end(part))).collect()
}

/// The cubic through four points of a span is the span itself, unless the spline is rational or of
/// a higher degree. Then it is halved until the difference is negligible.
fn span_data(spline: &Spline, start: f64, end: f64, depth: u32) -> String {
    let at = |share: f64| spline.point_at(start + (end - start) * share);
    let (from, to) = (at(0.0), at(1.0));
    if spline.degree == 1 {
        return format!("L{}", pair(to));
    }
    let (third, two_thirds, chord) = (at(1.0 / 3.0) - from, at(2.0 / 3.0) - from, to - from);
    let first = from + third * 3.0 - two_thirds * 1.5 + chord / 3.0;
    let second = from - third * 1.5 + two_thirds * 3.0 - chord * (5.0 / 6.0);
    let cubic = kurbo::CubicBez::new(from, first, second, to);
    let fits = |share: f64| kurbo::ParamCurve::eval(&cubic, share).distance(at(share)) <= SPLINE_TOLERANCE;
    if depth == MOST_HALVINGS || [0.13, 0.5, 0.87].into_iter().all(fits) {
        return format!("C{} {} {}", pair(first), pair(second), pair(to));
    }
    let middle = (start + end) / 2.0;
    span_data(spline, start, middle, depth + 1) + &span_data(spline, middle, end, depth + 1)
}
