//! A report as a picture: a dot for each median and a line for its spread, on a log scale.
//! The search has a chart of density against time for each job.

use super::render::milliseconds;
use super::report::{Report, Row};
use super::search::Race;

const WIDTH: f64 = 1000.0;
const LINE: f64 = 18.0;
const RUNNER_LEFT: f64 = 330.0;
const AXIS_LEFT: f64 = 490.0;
const AXIS_RIGHT: f64 = WIDTH - 70.0;

const CHART_LEFT: f64 = 70.0;
const CHART_RIGHT: f64 = WIDTH - 260.0;
const CHART_HEIGHT: f64 = 12.0 * LINE;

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
        if let Some(study) = &self.search {
            for races in study.races.chunk_by(|a, b| a.job == b.job) {
                body += &text(12.0, y + 2.0 * LINE, "font-weight=\"bold\"", &format!("The search: {}", races[0].job));
                body += &chart(races, y + 3.0 * LINE);
                y += 4.0 * LINE + CHART_HEIGHT;
            }
            y += 2.0 * LINE;
            body += &text(12.0, y, "", &study.recommendation);
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {}\" font-family=\"sans-serif\" \
             font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
            y + LINE
        )
    }
}

/// Density against time, with a line for each race on one job.
fn chart(races: &[Race], top: f64) -> String {
    let points = || races.iter().flat_map(|race| &race.history);
    let longest = points().map(|point| point.0).fold(1e-3, f64::max);
    let low = points().map(|point| point.1).fold(100.0, f64::min).floor();
    let high = points().map(|point| point.1).fold(low + 1.0, f64::max).ceil();
    let x = |seconds: f64| (CHART_LEFT + seconds / longest * (CHART_RIGHT - CHART_LEFT)).round();
    let y = |density: f64| (top + (high - density) / (high - low) * CHART_HEIGHT).round();
    let mut body = String::new();
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let (density, seconds) = (low + share * (high - low), share * longest);
        body += &format!("<path d=\"M{CHART_LEFT} {}H{CHART_RIGHT}\" stroke=\"#ddd\"/>\n", y(density));
        body += &text(CHART_LEFT - 6.0, y(density) + 4.0, "text-anchor=\"end\" fill=\"#666\"", &format!("{density}%"));
        body += &text(x(seconds), y(low) + LINE, "text-anchor=\"middle\" fill=\"#666\"", &format!("{seconds:.1} s"));
    }
    for (number, race) in (1..).zip(races) {
        let colour = match race.runner {
            "cpu" => "#0072b2",
            "gpu" => "#d55e00",
            _ => "#009e73",
        };
        let corners: Vec<String> =
            race.history.iter().map(|&(at, density)| format!("{},{}", x(at), y(density))).collect();
        let dashes = if race.software { "4 3" } else { "none" };
        body += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" \
             stroke-dasharray=\"{dashes}\"/>\n",
            corners.join(" ")
        );
        let label = format!("{:.2}% {}", race.density, race.runner_in_words());
        body += &text(CHART_RIGHT + 16.0, top + f64::from(number) * LINE, &format!("fill=\"{colour}\""), &label);
    }
    body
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
