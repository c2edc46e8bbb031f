//! Chains that search from one start. They run in rounds, and between rounds all adopt the best arrangement.
//!
//! Chains share no layout during a round, so a round of so many iterations does not depend on how
//! threads are scheduled.

use fastrand::Rng;
use fearless_simd::Level;
use rayon::prelude::*;

use super::chain::{Chain, Legal, Pace};
use crate::model::Sheet;
use crate::search::schedule::budget::RoundLimit;
use crate::search::schedule::crew::{Counts, Moves};
use crate::search::separate::separator::Separator;
use crate::search::space::Space;
use crate::search::state::arrangement::Arrangement;
use crate::search::together::Batch;
use crate::stop::Stop;

/// A thread that has several chains gives each so many iterations in a row, while its pieces are in the cache.
const BURST: usize = 32;

pub struct Team<'a> {
    pub space: &'a Space<'a>,
    in_turn: Vec<Chain<'a>>,
    pub together: Vec<Chain<'a>>,
    best: Option<Legal>,
}

impl<'a> Team<'a> {
    /// `chains` counts those that move pieces in turn, and those that move them together.
    pub fn new(
        space: &'a Space<'a>,
        start: &Arrangement,
        chains: (usize, usize),
        vectors: Level,
        stop: &Stop,
        random: &mut Rng,
    ) -> Self {
        let mut make = |count: usize, moves: Moves| {
            let seeds: Vec<Rng> = (0..count).map(|_| random.fork()).collect();
            let chain = |random| Chain::new(Separator::new(space, vectors, stop.clone(), random), moves, start);
            seeds.into_par_iter().map(chain).collect()
        };
        Self { space, in_turn: make(chains.0, Moves::InTurn), together: make(chains.1, Moves::Together), best: None }
    }

    /// Ends a round, and tells whether the best arrangement improved.
    pub fn compare_notes(&mut self) -> bool {
        let finds: Vec<_> = self.in_turn.iter_mut().flat_map(|chain| chain.pool.take_finds()).collect();
        self.in_turn.iter_mut().for_each(|chain| chain.pool.add(&finds));
        let mut improved = false;
        for legal in self.in_turn.iter().chain(&self.together).filter_map(|chain| chain.best.as_ref()) {
            if legal.beats(self.best.as_ref()) {
                (self.best, improved) = (Some(legal.clone()), true);
            }
        }
        if let (true, Some(best)) = (improved, &self.best) {
            self.in_turn.iter_mut().chain(&mut self.together).for_each(|chain| chain.adopt(best));
        }
        improved
    }

    /// Those of all its chains.
    pub fn sweeps(&self) -> u64 {
        self.in_turn.iter().chain(&self.together).map(|chain| chain.sweeps).sum()
    }

    pub fn best(&self) -> Option<&Arrangement> {
        self.best.as_ref().map(|best| &best.arrangement)
    }

    /// The best layout, once there is a legal one.
    pub fn sheets(&self) -> Option<Vec<Sheet>> {
        self.best().map(|best| best.sheets(self.space))
    }
}

/// What every chain of a round is told.
#[derive(Clone, Copy)]
pub struct Orders<'a> {
    pub round: &'a RoundLimit,
    pub pace: Pace,
    /// The share of this stage of the search that has passed.
    pub done: f64,
    pub stop: &'a Stop,
}

/// Runs the chains of all the teams for a round. Those that move pieces together wait until there is a `batch`.
pub fn play<'a>(teams: &mut [Team<'a>], batch: Option<&mut Batch<'a>>, orders: Orders, counts: &Counts) {
    let (mut in_turn, mut together) = (Vec::new(), Vec::new());
    for team in teams {
        let has_listeners = team.in_turn.len() + team.together.len() > 1;
        in_turn.extend(team.in_turn.iter_mut().map(|chain| (chain, has_listeners)));
        together.extend(&mut team.together);
    }
    match batch {
        None => play_in_turn(&mut in_turn, orders),
        Some(batch) if in_turn.is_empty() => batch.play(&mut together, orders),
        // The GPU's host sleeps for most of the round, so it takes none of the pool's threads.
        Some(batch) => std::thread::scope(|scope| {
            orders.round.hold(true);
            scope.spawn(|| {
                batch.play(&mut together, orders);
                orders.round.hold(false);
            });
            play_in_turn(&mut in_turn, orders);
        }),
    }
    counts.add(in_turn.iter_mut().map(|(chain, _)| chain.take_moves()).sum(), false);
}

/// Each chain comes with whether another would hear of what it finds.
fn play_in_turn(chains: &mut [(&mut Chain, bool)], Orders { round, pace, done, stop }: Orders) {
    let mut threads: Vec<Vec<_>> = (0..rayon::current_num_threads().min(chains.len())).map(|_| Vec::new()).collect();
    let count = threads.len();
    chains.iter_mut().enumerate().for_each(|(number, chain)| threads[number % count].push(chain));
    threads.par_iter_mut().with_max_len(1).for_each(|chains| {
        // The chain that has had least goes first, so that short rounds neglect none.
        chains.sort_by_key(|(chain, _)| chain.sweeps);
        let mut iterations = 0;
        round.run(stop, || {
            let turn = iterations / BURST % chains.len();
            iterations += 1;
            let (chain, has_listeners) = &mut *chains[turn];
            chain.advance(pace, done) && *has_listeners
        });
    });
}
