//! A chain for each thread. They run in rounds, and between rounds all adopt the best arrangement.
//!
//! Chains share no layout during a round, so a round of so many iterations does not depend on how
//! threads are scheduled.

use fastrand::Rng;
use fearless_simd::Level;
use rayon::prelude::*;

use super::arrangement::Arrangement;
use super::budget::Round;
use super::chain::{Chain, Legal, Pace};
use super::separator::Separator;
use super::space::Space;
use crate::model::Sheet;
use crate::stop::Stop;

pub struct Team<'a> {
    pub space: &'a Space<'a>,
    chains: Vec<Chain<'a>>,
    best: Option<Legal>,
}

impl<'a> Team<'a> {
    pub fn new(
        space: &'a Space<'a>,
        start: &Arrangement,
        chains: usize,
        vectors: Level,
        stop: &Stop,
        random: &mut Rng,
    ) -> Self {
        let seeds: Vec<Rng> = (0..chains).map(|_| random.fork()).collect();
        let chains = seeds
            .into_par_iter()
            .map(|random| Chain::new(Separator::new(space, vectors, stop.clone(), random), start))
            .collect();
        Self { space, chains, best: None }
    }

    /// Runs every chain for a round, and tells whether the best arrangement improved.
    /// `done` is the share of this stretch of the search that has passed.
    pub fn play(&mut self, round: &Round, pace: Pace, done: f64, stop: &Stop) -> bool {
        let has_listeners = self.chains.len() > 1;
        self.chains.par_iter_mut().for_each(|chain| round.run(stop, || chain.advance(pace, done) && has_listeners));
        let mut improved = false;
        for legal in self.chains.iter().filter_map(|chain| chain.best.as_ref()) {
            if legal.beats(self.best.as_ref()) {
                (self.best, improved) = (Some(legal.clone()), true);
            }
        }
        if let (true, Some(best)) = (improved, &self.best) {
            self.chains.iter_mut().for_each(|chain| chain.adopt(best));
        }
        improved
    }

    /// Those of all chains together.
    pub fn sweeps(&self) -> u64 {
        self.chains.iter().map(|chain| chain.sweeps).sum()
    }

    pub fn best(&self) -> Option<&Arrangement> {
        self.best.as_ref().map(|best| &best.arrangement)
    }

    /// The best layout, once there is a legal one.
    pub fn sheets(&self) -> Option<Vec<Sheet>> {
        self.best().map(|best| best.sheets(self.space))
    }
}
