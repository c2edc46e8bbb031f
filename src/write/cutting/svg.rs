//! SVG at true size, one unit to the millimetre or the inch, with layers as Inkscape keeps them.

use std::f64::consts::FRAC_PI_2;

use super::dialect::Unit;
use super::font::Font;
use super::plan::{CutLine, CutPlan, Purpose, Tool};
use crate::geometry::{Affine, Arc, Curve, Point, Segment, Spline};
use crate::model::{Anchor, Role, Setting, Text};
use crate::write::text::{Decimal, Escaped, hex, put};

/// Of every length: a nanometre, or a millionth of an inch.
const DECIMALS: usize = 6;

/// In millimetres.
const LINE_WIDTH: f64 = 0.1;

/// Of a cut's fill, where it would hide what is marked or cut before it.
const VEIL_OPACITY: f64 = 0.25;

/// How far, in millimetres, Bézier curves may stray from a spline that SVG cannot state exactly.
const SPLINE_TOLERANCE: f64 = 1e-4;

const MOST_HALVINGS: u32 = 10;

/// The height of a capital, as a share of the font size.
pub const CAPITAL: f64 = 0.72;

pub fn render(plan: &CutPlan) -> Vec<u8> {
    let (unit, bounds) = (plan.dialect.unit, plan.bounds);
    let scale = 1.0 / unit.millimetres();
    let page =
        OutputPage { transform: Affine::new([1.0, 0.0, 0.0, -1.0, -bounds.x0, bounds.y1]).then_scale(scale), scale };
    let (width, height) = (page.length(bounds.width()), page.length(bounds.height()));
    let (engravings, lines) = plan.figures();
    let [engravings, lines] =
        [engravings, lines].map(|all| all.into_iter().map(|figure| (&figure[0].tool.layer, page.path(figure))));
    let texts = plan.texts.iter().map(|(text, tool)| (&tool.layer, page.text(text, tool)));
    let elements: Vec<(&String, String)> = engravings.chain(texts).chain(lines).collect();
    let unit = if unit == Unit::Inch { "in" } else { "mm" };
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" \
         width=\"{width}{unit}\" height=\"{height}{unit}\" viewBox=\"0 0 {width} {height}\">\n"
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

struct OutputPage {
    transform: Affine,
    /// The units in a millimetre.
    scale: f64,
}

impl OutputPage {
    fn length(&self, millimetres: f64) -> Decimal {
        Decimal(millimetres * self.scale, DECIMALS)
    }

    fn text(&self, text: &Text, tool: &Tool) -> String {
        let plain = Setting { font: Some("monospace".into()), ..Setting::default() };
        let setting = text.setting.as_ref().unwrap_or(&plain);
        let anchor = pair(self.transform * (text.at + text.baseline() * setting.anchor.share()));
        let mut out = format!("<text transform=\"translate({anchor}) rotate({})", Decimal(-text.angle, DECIMALS));
        if setting.stretch != 1.0 {
            put!(out, " scale({} 1)", Decimal(setting.stretch, DECIMALS));
        }
        out.push('"');
        let font = setting.font.as_deref().map(|name| Font::named(name).css());
        let properties = [
            ("font-family", font.as_deref()),
            ("font-weight", setting.bold.then_some("bold")),
            ("font-style", setting.italic.then_some("italic")),
            ("text-anchor", (setting.anchor == Anchor::Middle).then_some("middle")),
            ("text-anchor", (setting.anchor == Anchor::End).then_some("end")),
        ];
        for (name, value) in properties.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            put!(out, " {name}=\"{}\"", Escaped(value));
        }
        let (size, colour) = (self.length(text.height / CAPITAL), hex(tool.colour));
        out + &format!(" font-size=\"{size}\" fill=\"{colour}\">{}</text>", Escaped(&text.content))
    }

    /// One line, or all the edges of one fill. Of those, any holes come first.
    fn path(&self, figure: &[CutLine]) -> String {
        let CutLine { tool, piece, curve, .. } = &figure[figure.len() - 1];
        let mut out = String::from("<path");
        if let Some((role, name)) = tool.role_tag().zip(piece.as_deref()) {
            put!(out, " data-hornero-role=\"{role}\" inkscape:label=\"{}\"", Escaped(name));
        }
        let holes = figure.iter().filter(|line| line.tool.purpose != tool.purpose).count();
        if holes > 0 {
            put!(out, " data-hornero-holes=\"{holes}\"");
        }
        put!(out, " fill=\"{}\"", tool.paint.as_ref().map_or("none".into(), |paint| hex(paint.fill.colour)));
        if let Some(paint) = &tool.paint {
            let is_cut = tool.purpose != Purpose::Piece(Role::Mark);
            if paint.fill.even_odd || holes > 0 {
                out.push_str(" fill-rule=\"evenodd\"");
            }
            if is_cut && paint.covers_something {
                put!(out, " fill-opacity=\"{VEIL_OPACITY}\"");
            }
        }
        if tool.draws_line() {
            put!(out, " stroke=\"{}\" stroke-width=\"{}\"", hex(tool.colour), self.length(LINE_WIDTH));
            let dashes = tool.dashes.as_ref().map_or(&[][..], |dashes| &dashes.lengths);
            if !dashes.is_empty() {
                let lengths: Vec<String> = dashes.iter().map(|&length| self.length(length).to_string()).collect();
                put!(out, " stroke-dasharray=\"{}\"", lengths.join(" "));
            }
            // What has no length shows only by its caps.
            if curve.as_dot().is_some() || dashes.iter().step_by(2).any(|&dash| dash == 0.0) {
                out.push_str(" stroke-linecap=\"round\"");
            }
        }
        let tolerance = SPLINE_TOLERANCE * self.scale;
        let data: String =
            figure.iter().map(|line| path_data(&line.curve.transformed(self.transform), tolerance)).collect();
        out + &format!(" d=\"{data}\"/>")
    }
}

fn pair(point: Point) -> String {
    format!("{} {}", Decimal(point.x, DECIMALS), Decimal(point.y, DECIMALS))
}

fn path_data(curve: &Curve, tolerance: f64) -> String {
    let mut out = format!("M{}", pair(curve.segments[0].start()));
    for (count, segment) in (1..).zip(&curve.segments) {
        match segment {
            Segment::Line(..) if curve.closed && count == curve.segments.len() => {}
            Segment::Line(_, to) => put!(out, "L{}", pair(*to)),
            Segment::Arc(arc) => out += &arc_data(&arc.on_principal_axes()),
            Segment::Spline(spline) => {
                spline.breaks().windows(2).for_each(|span| out += &span_data(spline, span[0], span[1], tolerance, 0));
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
fn span_data(spline: &Spline, start: f64, end: f64, tolerance: f64, depth: u32) -> String {
    let at = |share: f64| spline.point_at(start + (end - start) * share);
    let (from, to) = (at(0.0), at(1.0));
    if spline.degree == 1 {
        return format!("L{}", pair(to));
    }
    let (third, two_thirds, chord) = (at(1.0 / 3.0) - from, at(2.0 / 3.0) - from, to - from);
    let first = from + third * 3.0 - two_thirds * 1.5 + chord / 3.0;
    let second = from - third * 1.5 + two_thirds * 3.0 - chord * (5.0 / 6.0);
    let cubic = kurbo::CubicBez::new(from, first, second, to);
    let fits = |share: f64| kurbo::ParamCurve::eval(&cubic, share).distance(at(share)) <= tolerance;
    if depth == MOST_HALVINGS || [0.13, 0.5, 0.87].into_iter().all(fits) {
        return format!("C{} {} {}", pair(first), pair(second), pair(to));
    }
    let middle = (start + end) / 2.0;
    span_data(spline, start, middle, tolerance, depth + 1) + &span_data(spline, middle, end, tolerance, depth + 1)
}
