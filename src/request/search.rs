//! Settings for how long and in what way to nest.

use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::Deserialize;

use super::values::{PositiveLength, Time, Whole, one};
use crate::construct::{self, Backend, Candidates, Metric, Order};
use crate::nest::{Budget, Settings};
use crate::search::Moves;

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Search")]
#[serde(default, deny_unknown_fields)]
pub struct Search {
    /// How long the whole command may take: 500ms, 30s, 2m, 1h; 0 only constructs a first layout [default: 10s]
    #[arg(long, value_name = "TIME", conflicts_with = "iterations")]
    #[serde(deserialize_with = "one")]
    pub time: Option<Time>,

    /// Search for this many sweeps instead; the same seed and threads then give the same layout
    #[arg(long, value_name = "N")]
    #[serde(deserialize_with = "one")]
    pub iterations: Option<Whole>,

    /// Seeds the search [default: 0]
    #[arg(long, value_name = "N")]
    #[serde(deserialize_with = "one")]
    pub seed: Option<Whole>,

    /// How many threads work [default: one for each core]
    #[arg(long, value_name = "N")]
    #[serde(deserialize_with = "one")]
    pub threads: Option<Whole<1>>,

    /// How a sweep moves pieces; only together runs on a GPU [default: in-turn on the CPU or with --iterations]
    #[arg(long, value_name = "WAY", value_parser = choice(Moves::ALL))]
    #[serde(deserialize_with = "one")]
    pub moves: Option<Moves>,

    /// What tests the positions and searches; auto adds a hardware GPU to the CPU [default: auto]
    #[arg(long, value_parser = choice(Backend::ALL))]
    #[serde(deserialize_with = "one")]
    pub backend: Option<Backend>,

    /// The GPU to use, by its number or part of its name in `hornero devices`
    #[arg(long, value_name = "NAME")]
    #[serde(deserialize_with = "one")]
    pub adapter: Option<String>,

    /// Go on from a saved layout, which needs no other input and may be an output too
    #[arg(long, value_name = "LAYOUT.json")]
    pub resume: Option<PathBuf>,

    /// Hold the resumed layout's pieces, or those of this name, in place; inputs are then nested round them
    #[arg(long, value_name = "NAME", num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    pub lock: Option<String>,

    /// The grid of the first layout [default: follows the job's scale]
    #[arg(long, value_name = "LENGTH", help_heading = "Construction")]
    #[serde(deserialize_with = "one")]
    pub cell: Option<PositiveLength>,

    /// The positions that are tried for a piece [default: raster]
    #[arg(long, value_name = "STRATEGY", value_parser = choice(Candidates::ALL), help_heading = "Construction")]
    #[serde(deserialize_with = "one")]
    pub candidates: Option<Candidates>,

    /// What makes one position better than another [default: auto]
    #[arg(long, value_parser = choice(Metric::ALL), help_heading = "Construction")]
    #[serde(deserialize_with = "one")]
    pub metric: Option<Metric>,

    /// Which pieces are placed first [default: the best of several]
    #[arg(long, value_parser = choice(Order::ALL), help_heading = "Construction")]
    #[serde(deserialize_with = "one")]
    pub order: Option<Order>,
}

/// Parses one of `values`, and lists them in the help and the completions.
pub fn choice<T>(values: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: ToString + FromStr<Err = crate::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(values.iter().map(T::to_string)).try_map(|name| name.parse::<T>())
}

impl Search {
    pub(super) fn over(self, file: Self) -> Self {
        let budget = if self.time.is_some() || self.iterations.is_some() { &self } else { &file };
        Self {
            time: budget.time,
            iterations: budget.iterations,
            seed: self.seed.or(file.seed),
            threads: self.threads.or(file.threads),
            moves: self.moves.or(file.moves),
            resume: self.resume.or(file.resume),
            lock: self.lock.or(file.lock),
            cell: self.cell.or(file.cell),
            candidates: self.candidates.or(file.candidates),
            metric: self.metric.or(file.metric),
            order: self.order.or(file.order),
            backend: self.backend.or(file.backend),
            adapter: self.adapter.or(file.adapter),
        }
    }

    pub fn settings(&self) -> Settings {
        Settings {
            construction: construct::Options {
                cell: self.cell.map(|cell| cell.0),
                candidates: self.candidates.unwrap_or_default(),
                metric: self.metric.unwrap_or_default(),
                order: self.order,
                backend: self.backend.unwrap_or_default(),
                adapter: self.adapter.clone(),
            },
            budget: match self.iterations {
                Some(iterations) => Budget::Iterations(iterations.0),
                None => self.time.map_or(Budget::default(), |time| Budget::Time(time.0)),
            },
            seed: self.seed.map_or(0, |seed| seed.0),
            threads: self.threads.map(|threads| threads.0 as usize),
            moves: self.moves,
            ..Settings::default()
        }
    }
}
