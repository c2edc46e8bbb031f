//! The one summary of a run, which may hold several materials. Scripts rely on the JSON keys.

use std::time::Instant;

use serde_json::{Value, json};

use super::console::{Console, Outcome};
use super::nest_report::Report;
use super::turns::{Nested, Quote};
use crate::Result;
use crate::model::Layout;
use crate::write::counted;

/// The keys of a material's summary that add up, and the lists that are joined.
const SUMMED: [&str; 12] = [
    "placed",
    "spare",
    "wanted",
    "sheets",
    "length",
    "cost",
    "pairs",
    "pairs_wanted",
    "cut_length",
    "pierces",
    "cut_saved",
    "search",
];
const JOINED: [&str; 2] = ["unplaced", "written"];

/// Those that hold for the whole run.
const SHARED: [&str; 3] = ["seed", "backend", "warnings"];

/// What became of one material.
pub struct LotReport {
    material: Option<String>,
    layout: Layout,
    rolls: Vec<Quote>,
    report: Report,
    /// The keys of `report`, with the material and the rolls.
    keys: Value,
}

impl LotReport {
    pub fn new(material: Option<String>, Nested { layout, quotes }: Nested, report: Report) -> Self {
        let mut keys = json!(report);
        (keys["material"], keys["rolls"]) = (json!(material), json!(quotes));
        if let Some(priced) = quotes.iter().find(|quote| quote.chosen && quote.price.is_some()) {
            keys["cost"] = priced.cost.into();
        }
        Self { material, layout, rolls: quotes, report, keys }
    }

    /// Prints its rows after `heading`, unless JSON is asked for, and warns of what is unplaced.
    fn print_text(&self, heading: Option<String>, console: Console) -> Result<Outcome> {
        let is_plain = matches!(self.rolls[..], [Quote { price: None, .. }]);
        let roll = |&Quote { width, price, length, cost, unplaced, chosen }: &Quote| {
            let cost = price.map_or_else(|| format!("{cost:.3} m²"), |price| format!("{cost:.2} at {price} a metre"));
            let short =
                if unplaced > 0 { format!(", with {} unplaced", counted(unplaced, "piece")) } else { "".into() };
            let mark = if chosen && self.rolls.len() > 1 { " (chosen)" } else { "" };
            row("roll", &format!("{width} mm wide: {length:.1} mm, {cost}{short}{mark}"))
        };
        let console = console.text_only();
        console
            .report(&(), || heading.into_iter().chain(self.rolls.iter().filter(|_| !is_plain).map(roll)).collect())?;
        self.report.print(&self.layout, console)
    }

    fn is_priced(&self) -> bool {
        let stock = self.layout.job().material().stock();
        self.layout.sheets().iter().all(|sheet| stock.get(sheet.stock).is_none_or(|stock| stock.cost.is_some()))
    }
}

fn row(label: &str, value: &str) -> String {
    format!("{label:9} {value}")
}

pub fn print(lots: &[LotReport], started: Instant, console: Console) -> Result<Outcome> {
    if let [only] = lots {
        console.report(&only.keys, Vec::new)?;
        return only.print_text(None, console);
    }
    let mut is_done = true;
    for lot in lots {
        let outcome = lot.print_text(lot.material.as_deref().map(|name| row("material", name)), console)?;
        is_done &= matches!(outcome, Outcome::Done);
        console.text_only().report(&(), || vec![String::new()])?;
    }
    let totals = totals(lots, started);
    console.report(&totals, || total_lines(&totals, lots))?;
    Ok(Outcome::done_if(is_done))
}

fn totals(lots: &[LotReport], started: Instant) -> Value {
    let each = |key: &'static str| lots.iter().map(move |lot| &lot.keys[key]);
    let count = |value: &Value| value.as_u64().map(|count| count as u32);
    let (sets, sets_wanted) = sets(each("sets").filter_map(count).zip(each("sets_wanted").filter_map(count))).unzip();
    let area = |remnant: &Value| remnant["area"].as_f64().unwrap_or(0.0);
    let mut totals = json!({
        "materials": lots.iter().map(|lot| &lot.keys).collect::<Vec<_>>(),
        "density": density(lots, |lot| lot.layout.density()),
        "used_density": density(lots, |lot| lot.layout.used_density()),
        "sets": sets,
        "sets_wanted": sets_wanted,
        "remnant": each("remnant").max_by(|a, b| area(a).total_cmp(&area(b))),
        "seconds": started.elapsed().as_secs_f64(),
        "stopped": each("stopped").any(|stopped| stopped == true),
    });
    for key in SUMMED {
        totals[key] = sum(&each(key).collect::<Vec<_>>());
    }
    for key in JOINED {
        totals[key] = each(key).filter_map(Value::as_array).flatten().cloned().collect();
    }
    for key in SHARED {
        totals[key] = lots[0].keys[key].clone();
    }
    totals
}

/// Of numbers, or key by key of objects. It is `null` if any is.
fn sum(values: &[&Value]) -> Value {
    if let Some(Value::Object(first)) = values.first() {
        let of_key = |key: &String| (key.clone(), sum(&values.iter().map(|value| &value[key]).collect::<Vec<_>>()));
        return Value::Object(first.keys().map(of_key).collect());
    }
    match values.iter().map(|value| value.as_u64()).sum::<Option<u64>>() {
        Some(whole) => whole.into(),
        None => values.iter().map(|value| value.as_f64()).sum::<Option<f64>>().into(),
    }
}

fn total_lines(totals: &Value, lots: &[LotReport]) -> Vec<String> {
    let missing: u64 = lots.iter().flat_map(|lot| lot.layout.unplaced()).map(|short| u64::from(short.count)).sum();
    let (wanted, materials) = (totals["wanted"].as_u64().unwrap_or(missing), counted(lots.len(), "material"));
    let cost = totals["cost"].as_f64().filter(|_| lots.iter().all(LotReport::is_priced));
    let rows = [
        ("in all", Some(format!("{} of {wanted} pieces, of {materials}", wanted - missing))),
        ("sets", totals["sets"].as_u64().map(|sets| format!("{sets} of {} whole sets", totals["sets_wanted"]))),
        ("cost", cost.map(|cost| format!("{cost:.2}"))),
        ("time", totals["seconds"].as_f64().map(|seconds| format!("{seconds:.2} s"))),
    ];
    rows.into_iter().filter_map(|(label, value)| Some(row(label, &value?))).collect()
}

/// Each material counts by the area that it uses.
fn density(lots: &[LotReport], percent: impl Fn(&LotReport) -> f64) -> f64 {
    let (mut placed, mut used) = (0.0, 0.0);
    for lot in lots.iter().filter(|lot| percent(lot) > 0.0) {
        let area: f64 = lot.layout.sheets().iter().map(|sheet| sheet.placed_area(lot.layout.job())).sum();
        (placed, used) = (placed + area, used + area / percent(lot));
    }
    if used > 0.0 { placed / used } else { 0.0 }
}

/// The sets of the whole order that are complete, and those wanted, from the same of each material.
fn sets(lots: impl Iterator<Item = (u32, u32)> + Clone) -> Option<(u32, u32)> {
    fn divisor(a: u32, b: u32) -> u32 {
        if b == 0 { a } else { divisor(b, a % b) }
    }
    let wanted = lots.clone().map(|(_, wanted)| wanted).reduce(divisor)?;
    Some((lots.map(|(whole, own)| whole / (own / wanted)).min()?, wanted))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_set_of_the_order_takes_its_part_of_every_material() {
        // Four shirts, each with two cuffs of another cloth, of which five fit.
        assert_eq!(super::sets([(4, 4), (5, 8)].into_iter()), Some((2, 4)));
    }
}
