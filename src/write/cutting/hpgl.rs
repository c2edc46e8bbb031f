//! HPGL in its plainest form: absolute, positive whole numbers, one command to a line.

use super::plan::{Plan, Purpose};
use crate::geometry::Point;
use crate::model::{Role, Text};
use crate::write::text::{Decimal, one_line, put};

const UNITS_PER_MM: f64 = 40.0;

/// How far a chord may stray from its curve, in millimetres: under half a plotter unit.
const TOLERANCE: f64 = 0.01;

/// A plotter's letters advance by one and a half times their stated width.
const ADVANCE: f64 = 1.5;

pub fn render(plan: &Plan) -> Vec<u8> {
    let mut plotter = Plotter { out: String::new(), origin: plan.bounds.origin(), pen: 0 };
    for (text, tool) in &plan.texts {
        plotter.select(tool.purpose);
        plotter.label(text);
    }
    for line in &plan.lines {
        plotter.select(line.tool.purpose);
        plotter.stroke(&line.curve.as_dot().map_or_else(|| line.curve.flattened(TOLERANCE), |dot| vec![dot]));
    }
    format!("IN;\n{}PA;\n{}PU;\nSP0;\n", plot_size(plan), plotter.out).into_bytes()
}

/// Without `PS` an HP-GL/2 plotter clips at its default length. It lays x along the longer side, so the length is
/// never the less.
fn plot_size(plan: &Plan) -> String {
    let [length, width] =
        [plan.bounds.size().max_side(), plan.bounds.height()].map(|side| (side * UNITS_PER_MM).ceil());
    if width > 0.0 { format!("PS{length},{width};\n") } else { String::new() }
}

struct Plotter {
    out: String,
    origin: Point,
    pen: u8,
}

impl Plotter {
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
