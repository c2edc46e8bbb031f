//! HPGL in its plainest form: absolute, positive whole numbers, one command to a line.

use super::plan::{CutPlan, Purpose};
use crate::geometry::{Curve, Point};
use crate::model::{Dashes, Role, Text};
use crate::write::text::{Decimal, one_line, put};

const UNITS_PER_MM: f64 = 40.0;

/// How far a chord may stray from its curve, in millimetres: under half a plotter unit.
const TOLERANCE: f64 = 0.01;

/// A plotter's letters advance by one and a half times their stated width.
const ADVANCE: f64 = 1.5;

/// A pattern that would break one line into more is drawn larger.
const MOST_DASHES: f64 = 100_000.0;

pub fn render(plan: &CutPlan) -> Vec<u8> {
    let mut plotter = PlotWriter { out: String::new(), origin: plan.bounds.origin(), pen: 0 };
    for (text, tool) in &plan.texts {
        plotter.select(tool.purpose);
        plotter.label(text);
    }
    for line in &plan.lines {
        plotter.select(line.tool.purpose);
        plotter.draw(&line.curve, line.tool.dashes.as_ref());
    }
    format!("IN;\n{}PA;\n{}PU;\nSP0;\n", plot_size(plan), plotter.out).into_bytes()
}

/// Without `PS` an HP-GL/2 plotter clips at its default length. It lays x along the longer side, so the length is
/// never the less.
fn plot_size(plan: &CutPlan) -> String {
    let [length, width] =
        [plan.bounds.size().max_side(), plan.bounds.height()].map(|side| (side * UNITS_PER_MM).ceil());
    if width > 0.0 { format!("PS{length},{width};\n") } else { String::new() }
}

/// The parts of a polyline that a pattern of dashes and gaps leaves. Cutters do not know `LT`.
fn dashed(points: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let period: f64 = pattern.iter().sum();
    if points.is_empty() || !period.is_finite() || period < 1.0 / UNITS_PER_MM || pattern.iter().any(|&part| part < 0.0)
    {
        return vec![points.to_vec()];
    }
    let length: f64 = points.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let scale = (length / period * pattern.len() as f64 / (2.0 * MOST_DASHES)).max(1.0);
    let (mut dashes, mut part, mut left) = (vec![vec![points[0]]], 0_usize, pattern[0] * scale);
    let mut reach = |point: Point, part: usize, begins: bool| match dashes.last_mut() {
        Some(dash) if part.is_multiple_of(2) => dash.push(point),
        _ => dashes.extend(begins.then(|| vec![point])),
    };
    for ends in points.windows(2) {
        let (span, mut done) = (ends[0].distance(ends[1]), 0.0);
        while done + left < span {
            done += left;
            reach(ends[0].lerp(ends[1], done / span), part, true);
            part += 1;
            left = pattern[part % pattern.len()] * scale;
        }
        left -= span - done;
        reach(ends[1], part, false);
    }
    dashes
}

struct PlotWriter {
    out: String,
    origin: Point,
    pen: u8,
}

impl PlotWriter {
    fn select(&mut self, purpose: Purpose) {
        let pen = match purpose {
            Purpose::Piece(Role::Mark) => 2,
            Purpose::Piece(_) => 1,
            Purpose::Label => 3,
            Purpose::Material => 4,
        };
        if std::mem::replace(&mut self.pen, pen) != pen {
            put!(self.out, "PU;\nSP{pen};\n");
        }
    }

    /// Only a mark can stick out beyond the material, and there it runs along the edge.
    fn units(&self, point: Point) -> [u64; 2] {
        let from_corner = (point - self.origin) * UNITS_PER_MM;
        [from_corner.x, from_corner.y].map(|units| units.round().max(0.0) as u64)
    }

    fn draw(&mut self, curve: &Curve, dashes: Option<&Dashes>) {
        let points = curve.as_dot().map_or_else(|| curve.flattened(TOLERANCE), |dot| vec![dot]);
        match dashes {
            Some(dashes) => dashed(&points, &dashes.lengths).iter().for_each(|dash| self.stroke(dash)),
            None => self.stroke(&points),
        }
    }

    fn stroke(&mut self, points: &[Point]) {
        let mut stops: Vec<[u64; 2]> = points.iter().map(|&point| self.units(point)).collect();
        stops.dedup();
        if let [dot] = stops[..] {
            stops.push(dot);
        }
        for (index, [x, y]) in stops.into_iter().enumerate() {
            put!(self.out, "{}{x},{y};\n", if index == 0 { "PU" } else { "PD" });
        }
    }

    fn label(&mut self, text: &Text) {
        let [x, y] = self.units(text.at);
        let (rise, run) = text.angle.to_radians().sin_cos();
        // A cutter that does not know LB skips to the next semicolon, and would run what follows.
        let words = one_line(&deunicode::deunicode_with_tofu(&text.content, "?")).replace(';', ",");
        let width = text.baseline().hypot() / (ADVANCE * words.len().max(1) as f64);
        put!(self.out, "PU{x},{y};\nDI{},{};\n", Decimal(run, 4), Decimal(rise, 4));
        put!(self.out, "SI{},{};\n", Decimal(width / 10.0, 4), Decimal(text.height / 10.0, 4));
        put!(self.out, "LB{words}\x03;\n");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Rect;
    use crate::write::cutting::plan::Tool;

    /// The moves that draw a cut, in one line.
    fn moves(curve: Curve, dashes: &[f64]) -> String {
        let dashes = (!dashes.is_empty()).then(|| Dashes { name: None, lengths: dashes.into() });
        let mut plotter = PlotWriter { out: String::new(), origin: Point::ZERO, pen: 1 };
        plotter.draw(&curve, dashes.as_ref());
        plotter.out.replace('\n', "")
    }

    #[test]
    fn open_lines_dashes_and_dots_are_drawn_as_they_are() {
        let corner = || Curve::polyline(&[(0.0, 0.0), (10.0, 0.0), (10.0, 5.0)].map(Point::from), false);
        assert_eq!(moves(corner(), &[]), "PU0,0;PD400,0;PD400,200;");
        assert_eq!(moves(corner(), &[5.0, 2.0]), "PU0,0;PD200,0;PU280,0;PD400,0;PD400,80;PU400,160;PD400,200;");
        assert_eq!(moves(corner(), &[0.0, 8.0]), "PU0,0;PD0,0;PU320,0;PD320,0;");
        assert_eq!(moves(corner(), &[0.0, 0.0]), moves(corner(), &[]));
        assert_eq!(moves(Curve::dot(Point::new(1.0, 2.0)), &[]), "PU40,80;PD40,80;");
    }

    #[test]
    fn a_plot_is_never_said_to_be_wider_than_long() {
        let size =
            |length, width| plot_size(&CutPlan { bounds: Rect::new(0.0, 0.0, length, width), ..CutPlan::default() });
        assert_eq!([size(9000.01, 50.0), size(20.0, 50.0), size(0.0, 0.0)], ["PS360001,2000;\n", "PS2000,2000;\n", ""]);
    }

    #[test]
    fn a_text_that_is_spelt_out_covers_no_more_than_it_did() {
        let text = Text::new("Щит", Point::ZERO, 5.0, 0.0);
        let tool = Tool::usual(Purpose::Piece(Role::Mark));
        let plot =
            String::from_utf8(render(&CutPlan { texts: vec![(text.clone(), tool)], ..CutPlan::default() })).unwrap();
        let between = |from: &str, to: char| plot.split_once(from).unwrap().1.split_once(to).unwrap().0;
        let (width, letters) = (between("SI", ',').parse::<f64>().unwrap(), between("LB", '\x03').len() as f64);
        assert!(letters > 3.0 && (15.0 * width * letters - text.baseline().x).abs() < 0.01, "{plot}");
    }
}
