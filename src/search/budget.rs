//! How much searching is allowed, and how much of that has been done.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::stop::Stop;

/// Chains run alone between comparing notes: for the first time at least, then until one has news,
/// up to the second time. Threads sleep between rounds, and may wake on one core, so rounds are few.
const SHORTEST_ROUND: Duration = Duration::from_millis(12);
const LONGEST_ROUND: Duration = Duration::from_millis(200);

/// A round of a search that must be repeatable.
const ROUND_ITERATIONS: u64 = 32;

/// Counts the deadline of a [`Stop`] down or, for a search that must be repeatable, iterations.
pub struct Meter {
    pub stop: Stop,
    started: Instant,
    /// For each chain.
    iterations: Option<u64>,
    iterations_done: u64,
}

impl Meter {
    pub fn new(stop: &Stop, iterations: Option<u64>) -> Self {
        Self { stop: stop.clone(), started: Instant::now(), iterations, iterations_done: 0 }
    }

    /// The share of the budget that is spent, from 0 to 1.
    pub fn done(&self) -> f64 {
        match (self.iterations, self.stop.deadline) {
            _ if self.stop.is_due() => 1.0,
            (Some(iterations), _) => (self.iterations_done as f64 / iterations as f64).min(1.0),
            (None, Some(deadline)) => self.started.elapsed().div_duration_f64(deadline - self.started).min(1.0),
            (None, None) => 1.0,
        }
    }

    /// A stop that falls due once the share `until` of the time has passed.
    pub fn stop_at(&self, until: f64) -> Stop {
        let deadline =
            self.stop.deadline.map(|deadline| self.started + (deadline - self.started).mul_f64(until.min(1.0)));
        Stop { deadline, ..self.stop.clone() }
    }

    /// Books the next round, which should not pass the share `until`.
    pub fn next_round(&mut self, until: f64) -> Round {
        let Some(iterations) = self.iterations else {
            let latest = Instant::now() + LONGEST_ROUND;
            let end = self.stop_at(until).deadline.map_or(latest, |due| due.min(latest));
            return Round::Time { end, has_news: AtomicBool::new(false) };
        };
        let left = ((until * iterations as f64).ceil() as u64).saturating_sub(self.iterations_done);
        let round = left.clamp(1, ROUND_ITERATIONS);
        self.iterations_done += round;
        Round::Iterations(round)
    }
}

/// One for all the chains that run side by side.
pub enum Round {
    Time { end: Instant, has_news: AtomicBool },
    Iterations(u64),
}

impl Round {
    /// `iterate` tells whether it found something that other chains should hear of.
    pub fn run(&self, stop: &Stop, mut iterate: impl FnMut() -> bool) {
        match self {
            Self::Iterations(iterations) => (0..*iterations).take_while(|_| !stop.is_due()).for_each(|_| _ = iterate()),
            Self::Time { end, has_news } => {
                let earliest = Instant::now() + SHORTEST_ROUND;
                while !stop.is_due() && Instant::now() < if has_news.load(Relaxed) { earliest.min(*end) } else { *end }
                {
                    if iterate() {
                        has_news.store(true, Relaxed);
                    }
                }
            }
        }
    }
}
