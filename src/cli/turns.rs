//! Nests the jobs of one run in turn, within its one budget, and chooses among rolls.

use std::time::{Duration, Instant};

use crate::Result;
use crate::model::{Job, Layout, Score};
use crate::nest::{Budget, Settings};
use crate::request::{Lot, Offer, Roll};

/// The share of a lot's time in which its rolls are tried. The cheapest then has the rest.
const TRIAL_SHARE: f64 = 0.5;

/// A time of zero would mean no bound at all.
const LEAST_TIME: Duration = Duration::from_millis(1);

pub type Nester<'a> = dyn Fn(&Job, &Settings) -> Result<Layout> + 'a;

/// What became of a lot.
pub struct Nested {
    pub layout: Layout,
    /// One for each roll that was on offer.
    pub quotes: Vec<Quote>,
}

/// What the pieces take of one roll.
#[derive(serde::Serialize)]
pub struct Quote {
    pub width: f64,
    /// Of a metre.
    pub price: Option<f64>,
    pub length: f64,
    pub cost: f64,
    /// Copies.
    pub unplaced: usize,
    pub chosen: bool,
}

impl Quote {
    fn of(roll: Roll, layout: &Layout, chosen: bool) -> Self {
        let length = layout.sheets().first().map_or(0.0, |sheet| sheet.used_length(layout.job()));
        let unplaced = layout.unplaced().iter().map(|short| short.count as usize).sum();
        Self { width: roll.width, price: roll.price, length, cost: roll.cost(length), unplaced, chosen }
    }
}

/// The claim of a lot on the time. The root keeps a small lot from being starved by a large one.
pub fn weight(lot: &Lot) -> f64 {
    let copies: f64 = lot.offers[0].job.pieces().iter().map(|piece| f64::from(piece.quantity)).sum();
    (copies * lot.offers.len() as f64).sqrt()
}

/// Settings for this share of the time that is left. Any other budget holds whole for each job.
pub fn with_share(settings: &Settings, share: f64) -> Settings {
    let spent = settings.started.map_or(Duration::ZERO, |started| started.elapsed());
    let budget = match settings.budget {
        Budget::Time(time) if !time.is_zero() => {
            Budget::Time(time.saturating_sub(spent).mul_f64(share).max(LEAST_TIME))
        }
        whole => whole,
    };
    Settings { budget, started: Some(Instant::now()), ..settings.clone() }
}

pub fn nest_lot(lot: &Lot, settings: &Settings, nest: &Nester<'_>) -> Result<Nested> {
    let offers = &lot.offers;
    let (mut layouts, chosen) = match &offers[..] {
        [only] => (vec![nest(&only.job, settings)?], 0),
        _ => contest(offers, settings, nest)?,
    };
    let quote = |index: usize| Some(Quote::of(offers[index].roll?, &layouts[index], index == chosen));
    Ok(Nested { quotes: (0..offers.len()).filter_map(quote).collect(), layout: layouts.swap_remove(chosen) })
}

/// A layout for each offer, and which is chosen.
fn contest(offers: &[Offer], settings: &Settings, nest: &Nester<'_>) -> Result<(Vec<Layout>, usize)> {
    let trials = with_share(settings, TRIAL_SHARE);
    let trial =
        |(tried, offer): (usize, &Offer)| nest(&offer.job, &with_share(&trials, 1.0 / (offers.len() - tried) as f64));
    let mut layouts = offers.iter().enumerate().map(trial).collect::<Result<Vec<_>>>()?;
    let chosen = cheapest(offers, &layouts);
    if matches!(settings.budget, Budget::Time(time) if !time.is_zero()) && !settings.cancel.is_cancelled() {
        let resumed = Settings { resume: Some(layouts[chosen].clone()), ..settings.clone() };
        layouts[chosen] = nest(&offers[chosen].job, &resumed)?;
    }
    Ok((layouts, chosen))
}

/// Of the layouts that leave least unplaced, the first that costs least.
fn cheapest(offers: &[Offer], layouts: &[Layout]) -> usize {
    let undone = |index: usize| Score::of_undone(layouts[index].job(), layouts[index].sheets());
    let cost = |index: usize| offers[index].roll.map_or(0.0, |roll| Quote::of(roll, &layouts[index], false).cost);
    (0..layouts.len()).min_by(|&a, &b| undone(a).order(&undone(b)).then(cost(a).total_cmp(&cost(b)))).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_of_the_time_left_and_is_never_unbounded() {
        let share = |budget: Budget, spent: u64| {
            let started = Instant::now().checked_sub(Duration::from_secs(spent));
            with_share(&Settings { budget, started, ..Settings::default() }, 0.25).budget
        };
        let seconds = |seconds: u64| Budget::Time(Duration::from_secs(seconds));
        assert!(matches!(share(seconds(4020), 20), Budget::Time(time) if (990..=1000).contains(&time.as_secs())));
        assert_eq!(share(seconds(10), 20), Budget::Time(LEAST_TIME));
        assert_eq!(share(seconds(0), 20), seconds(0));
        assert_eq!(share(Budget::Iterations(40), 20), Budget::Iterations(40));
    }
}
