//! Density against time.

use crate::geometry::{Point, Rect, bounds_of};
use crate::model::Layout;
use crate::write::text::{Decimal, Escaped, put};

/// Where the curves are drawn, within a drawing of 720 by 260.
const PLOT: Rect = Rect::new(60.0, 10.0, 700.0, 230.0);

const COLOURS: [&str; 6] = ["#1f4fa8", "#d9730d", "#2c8245", "#c4166c", "#7a52b3", "#5c6470"];

/// A stepped line for each named layout that has a history; nothing if none has.
pub fn density_chart(layouts: &[(&str, &Layout)]) -> String {
    let lines: Vec<(&str, Vec<Point>)> =
        layouts.iter().filter_map(|&(name, layout)| Some((name, steps(layout)?))).collect();
    if lines.is_empty() {
        return String::new();
    }
    let data = bounds_of(lines.iter().flat_map(|(_, points)| points).copied());
    let (seconds, percents) = (ticks(0.0, data.x1.max(0.1)), ticks(data.y0 - 0.05, data.y1 + 0.05));
    let share = |ticks: &[f64], value: f64| (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0]);
    let x = |time: f64| Decimal(PLOT.x0 + PLOT.width() * share(&seconds, time), 1);
    let y = |density: f64| Decimal(PLOT.y1 - PLOT.height() * share(&percents, density), 1);
    let mut out =
        String::from("<section class=\"chart\">\n<h2>Density against time</h2>\n<svg viewBox=\"0 0 720 260\">\n");
    for &tick in &percents {
        put!(out, "<path class=\"grid\" d=\"M{} {}H{}\"/>", PLOT.x0, y(tick), PLOT.x1);
        put!(out, "<text x=\"52\" y=\"{}\" dy=\"4\" text-anchor=\"end\">{}%</text>\n", y(tick), Decimal(tick, 2));
    }
    for &tick in &seconds {
        put!(out, "<text x=\"{}\" y=\"250\" text-anchor=\"middle\">{} s</text>\n", x(tick), Decimal(tick, 2));
    }
    let mut legend = String::new();
    for ((name, points), colour) in lines.iter().zip(COLOURS.iter().cycle()) {
        let stairs: String = points.iter().map(|point| format!("H{}V{}", x(point.x), y(point.y))).collect();
        put!(out, "<path class=\"line\" stroke=\"{colour}\" d=\"M{} {}{stairs}\"/>\n", x(points[0].x), y(points[0].y));
        if !name.is_empty() {
            put!(legend, "<span><i style=\"background:{colour}\"></i>{}</span>\n", Escaped(name));
        }
    }
    out + "</svg>\n<p>" + &legend + "</p>\n</section>\n"
}

/// Seconds and percent at each improvement, and once more at the end of the run.
fn steps(layout: &Layout) -> Option<Vec<Point>> {
    let run = layout.run.as_ref()?;
    let &(time, density) = run.history.last()?;
    let history = run.history.iter().copied().chain([(run.seconds.max(time), density)]);
    // A saved history may have been edited.
    Some(history.map(|(time, density)| Point::new(time.clamp(0.0, 1e9), density.clamp(0.0, 100.0))).collect())
}

/// A few round numbers, from at or below `low` to at or above `high`, which is greater.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let least = (high - low) / 6.0;
    let power = 10_f64.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power);
    ((low / step).floor() as i32..=(high / step).ceil() as i32).map(|count| f64::from(count) * step).collect()
}
