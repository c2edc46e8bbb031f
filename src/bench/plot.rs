//! A report as a picture: a dot for each median and a line for its spread, on a log scale.

use super::render::milliseconds;
use super::report::{Report, Row};

const WIDTH: f64 = 1000.0;
const LINE: f64 = 18.0;
const RUNNER_LEFT: f64 = 330.0;
const AXIS_LEFT: f64 = 490.0;
const AXIS_RIGHT: f64 = WIDTH - 70.0;

/// The powers of ten, in milliseconds, at the two ends of the axis.
struct Axis {
    low: i32,
    high: i32,
}

impl Axis {
    fn spanning(rows: &[Row]) -> Self {
        let low = rows.iter().map(|row| row.min_ms.max(1e-3).log10().floor() as i32).min().unwrap_or(0);
        let high = rows.iter().map(|row| row.max_ms.log10().ceil() as i32).fold(low + 1, i32::max);
        Self { low, high }
    }

    fn x(&self, ms: f64) -> f64 {
        let share = (ms.log10() - f64::from(self.low)) / f64::from(self.high - self.low);
        (AXIS_LEFT + share.max(0.0) * (AXIS_RIGHT - AXIS_LEFT)).round()
    }

    /// A labelled line at each power of ten, from `top` down past so many rows.
    fn grid(&self, top: f64, rows: usize) -> String {
        let rule = |power: i32| {
            let ms = 10_f64.powi(power);
            let (x, height) = (self.x(ms), rows as f64 * LINE);
            format!("<path d=\"M{x} {}v{height}\" stroke=\"#ddd\"/>\n", top + 6.0)
                + &text(x, top, "text-anchor=\"middle\" fill=\"#666\"", &format!("{ms} ms"))
        };
        (self.low..=self.high).map(rule).collect()
    }
}

impl Report {
    /// An SVG file.
    pub fn plot(&self) -> String {
        let axis = Axis::spanning(&self.rows);
        let (mut body, mut y) = (String::new(), 6.0);
        for line in self.hardware() {
            y += LINE;
            body += &text(12.0, y, "", &line);
        }
        for (study, rows) in self.studies() {
            y += 2.0 * LINE;
            body += &(text(12.0, y, "font-weight=\"bold\"", study.title()) + &axis.grid(y, rows.len()));
            for same_setting in rows.chunk_by(|a, b| a.setting() == b.setting()) {
                body += &text(12.0, y + LINE, "", &same_setting[0].setting());
                for row in same_setting {
                    y += LINE;
                    body += &mark(row, &axis, y);
                }
            }
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {}\" font-family=\"sans-serif\" \
             font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
            y + LINE
        )
    }
}

fn mark(row: &Row, axis: &Axis, baseline: f64) -> String {
    let colour = match (row.software, row.dispatches > 0) {
        (true, _) => "#888888",
        (false, true) => "#d55e00",
        (false, false) => "#0072b2",
    };
    let (y, least, median, most) = (baseline - 4.0, axis.x(row.min_ms), axis.x(row.median_ms), axis.x(row.max_ms));
    text(RUNNER_LEFT, baseline, &format!("fill=\"{colour}\""), &row.runner)
        + &format!("<path d=\"M{least} {y}H{most}\" stroke=\"{colour}\" stroke-width=\"2\"/>\n")
        + &format!("<circle cx=\"{median}\" cy=\"{y}\" r=\"4\" fill=\"{colour}\"/>\n")
        + &text(most + 8.0, baseline, "", &milliseconds(row.median_ms))
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let escaped =
        content.replace(char::is_control, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x}\" y=\"{y}\" {attributes}>{escaped}</text>\n")
}
