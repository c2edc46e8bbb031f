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

    pub fn is_timed(&self) -> bool {
        self.iterations.is_none()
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

    /// The share of the budget that so many iterations are; none if it is counted in time.
    pub fn share_of(&self, iterations: u64) -> f64 {
        self.iterations.map_or(0.0, |all| iterations as f64 / all as f64)
    }

    /// A stop that falls due once the share `until` of the time has passed.
    pub fn stop_at(&self, until: f64) -> Stop {
        let deadline =
            self.stop.deadline.map(|deadline| self.started + (deadline - self.started).mul_f64(until.min(1.0)));
        Stop { deadline, ..self.stop.clone() }
    }

    /// Books the next round, which should not pass the share `until`.
    pub fn next_round(&mut self, until: f64) -> RoundLimit {
        let Some(iterations) = self.iterations else {
            let latest = Instant::now() + LONGEST_ROUND;
            let end = self.stop_at(until).deadline.map_or(latest, |due| due.min(latest));
            let (has_news, is_held) = Default::default();
            return RoundLimit::Time { earliest: end.min(Instant::now() + SHORTEST_ROUND), end, has_news, is_held };
        };
        let left = ((until * iterations as f64).ceil() as u64).saturating_sub(self.iterations_done);
        let round = left.clamp(1, ROUND_ITERATIONS);
        self.iterations_done += round;
        RoundLimit::Iterations(round)
    }
}

/// One for all the chains that run side by side.
pub enum RoundLimit {
    Time { earliest: Instant, end: Instant, has_news: AtomicBool, is_held: AtomicBool },
    Iterations(u64),
}

impl RoundLimit {
    /// `iterate` tells whether it found something that other chains should hear of.
    pub fn run(&self, stop: &Stop, mut iterate: impl FnMut() -> bool) {
        let is_held = || matches!(self, Self::Time { is_held, .. } if is_held.load(Relaxed));
        for _ in (0..self.most_iterations()).take_while(|_| !stop.is_due() && (!self.is_over() || is_held())) {
            if iterate() {
                self.announce();
            }
        }
    }

    /// For each chain.
    pub fn most_iterations(&self) -> u64 {
        match self {
            Self::Time { .. } => u64::MAX,
            Self::Iterations(iterations) => *iterations,
        }
    }

    /// Whether its time is up.
    pub fn is_over(&self) -> bool {
        let Self::Time { earliest, end, has_news, .. } = self else { return false };
        Instant::now() >= if has_news.load(Relaxed) { *earliest } else { *end }
    }

    /// A chain has found something that others should hear of.
    pub fn announce(&self) {
        if let Self::Time { has_news, .. } = self {
            has_news.store(true, Relaxed);
        }
    }

    /// While it is held, [`Self::run`] goes on past its time. So no thread idles while a GPU ends its part.
    pub fn hold(&self, hold: bool) {
        if let Self::Time { is_held, .. } = self {
            is_held.store(hold, Relaxed);
        }
    }
}
