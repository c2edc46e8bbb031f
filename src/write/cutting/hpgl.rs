//! HPGL in its plainest form: absolute, positive whole numbers, one command to a line.

use super::chords::{self, Steps};
use super::plan::{CutPlan, Purpose};
use crate::geometry::{Curve, Point};
use crate::model::{Dashes, Role, Text};
use crate::write::text::{Decimal, ascii, put};

const UNITS_PER_MM: f64 = 40.0;

/// How far a chord may stray from its curve, in millimetres: under half a plotter unit.
const TOLERANCE: f64 = 0.01;

/// A plotter's letters advance by one and a half times their stated width.
const ADVANCE: f64 = 1.5;

pub fn render(plan: &CutPlan) -> Vec<u8> {
    let mut plotter = PlotWriter { out: String::new(), steps: Steps::over(plan.bounds, UNITS_PER_MM), pen: 0 };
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

struct PlotWriter {
    out: String,
    steps: Steps,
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

    fn draw(&mut self, curve: &Curve, dashes: Option<&Dashes>) {
        chords::runs(curve, dashes, TOLERANCE).iter().for_each(|run| self.stroke(run));
    }

    fn stroke(&mut self, points: &[Point]) {
        let mut stops: Vec<[u64; 2]> = points.iter().map(|&point| self.steps.to(point)).collect();
        stops.dedup();
        if let [dot] = stops[..] {
            stops.push(dot);
        }
        for (index, [x, y]) in stops.into_iter().enumerate() {
            put!(self.out, "{}{x},{y};\n", if index == 0 { "PU" } else { "PD" });
        }
    }

    fn label(&mut self, text: &Text) {
        let [x, y] = self.steps.to(text.at);
        let (rise, run) = text.angle.to_radians().sin_cos();
        // A cutter that does not know LB skips to the next semicolon, and would run what follows.
        let words = ascii(&text.content).replace(';', ",");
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
        let mut plotter = PlotWriter { out: String::new(), steps: Steps::over(Rect::ZERO, UNITS_PER_MM), pen: 1 };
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
