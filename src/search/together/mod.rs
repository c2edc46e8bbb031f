//! Sweeps in which all the colliding pieces move together, on a GPU or on the CPU alike.
//!
//! Every such piece makes a `plan` on one frozen arrangement, and a `commit` then takes the plans in order.
//! Each of `tables`, `score`, `look`, `plan` and `commit` is the twin of the shader of that name. The
//! chains still propose and judge their trials; a [`Batch`] only does their sweeping.

mod atlas;
mod commit;
mod gpu;
mod look;
mod plan;
mod resident;
mod score;
mod tables;
#[cfg(test)]
mod tests;

pub use gpu::Gpu;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bytemuck::Zeroable;
use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use self::atlas::Atlas;
use self::resident::Resident;
use self::tables::{Body, Plan, State, Tables, Trial, WEIGHT_SLOTS, Words};
use crate::backend::Fault;
use crate::search::schedule::crew::{Counts, Crew};
use crate::search::schedule::driver::Options;
use crate::search::separate::separator::NearMiss;
use crate::search::space::Space;
use crate::search::trials::chain::Chain;
use crate::search::trials::team::Orders;
use crate::stop::Stop;

/// A step should take about this long, far less than a desktop's watchdog allows a submission.
const STEP_TIME: Duration = Duration::from_millis(10);

/// The most sweeps in a step. A chain whose trial ends idles for the rest of them.
const MOST_SWEEPS: u32 = 64;

/// A chain's trial.
struct Slot {
    /// It stays as it began while the device has the trial.
    state: State,
    latest: Trial,
}

pub struct Batch<'a> {
    atlas: Atlas<'a>,
    slots: Vec<Option<Slot>>,
    gpu: Option<Arc<Gpu>>,
    resident: Option<Resident>,
    /// Whether the twins go on if the device fails.
    may_fall_back: bool,
    /// The sweeps of the next step.
    sweeps: u32,
    vectors: Level,
    counts: Arc<Counts>,
}

impl<'a> Batch<'a> {
    /// For chains in these spaces, one each. They are swept on the GPU if it is open.
    pub fn new(spaces: &[&'a Space<'a>], options: &Options) -> Self {
        let Options { crew, vectors, counts, .. } = options.clone();
        let (gpu, may_fall_back) = (crew.gpu().cloned(), matches!(crew, Crew::Together(_)));
        let (slots, mut spaces) = (spaces.iter().map(|_| None).collect::<Vec<_>>(), spaces.to_vec());
        spaces.dedup_by(|a, b| std::ptr::eq(*a, *b));
        let resident = gpu
            .as_ref()
            .and_then(|gpu| Resident::new(gpu.shaders()?, slots.len()).map_err(|fault| gpu.give_up(fault)).ok());
        Self { atlas: Atlas::new(&spaces), slots, gpu, resident, may_fall_back, sweeps: 1, vectors, counts }
    }

    /// Runs the chains for a round. How its sweeps are split into steps has no bearing on the result.
    pub fn play(&mut self, chains: &mut [&mut Chain<'a>], orders: Orders) {
        let Orders { round, pace, stop, .. } = orders;
        let mut sweeps_left = vec![round.most_iterations(); chains.len()];
        while sweeps_left.iter().any(|&left| left > 0)
            && !stop.is_due()
            && (self.resident.is_some() || self.may_fall_back)
        {
            for (number, (chain, left)) in chains.iter_mut().zip(&mut sweeps_left).enumerate() {
                self.prepare(number, chain, left, orders);
            }
            let (begun, before) = (Instant::now(), self.trials());
            let Some(pieces) = self.step(stop) else { return };
            let scale = STEP_TIME.div_duration_f64(begun.elapsed()).min(2.0);
            self.sweeps = ((f64::from(self.sweeps) * scale).round() as u32).clamp(1, MOST_SWEEPS);
            for (number, (chain, pieces)) in chains.iter_mut().zip(pieces).enumerate() {
                let Some(Slot { latest, .. }) = self.slots[number] else { continue };
                let sweeps = u64::from(latest.sweep - before[number].sweep);
                sweeps_left[number] -= sweeps;
                chain.sweeps += sweeps;
                self.counts.add((latest.moves - before[number].moves).into(), self.resident.is_some());
                if latest.is_over() {
                    self.slots[number] = None;
                    let arrangement = self.atlas.nearest(chain.proposed(), &pieces);
                    if chain.conclude(NearMiss { arrangement, loss: latest.nearest_loss as f32 }, pace) {
                        round.announce();
                    }
                }
            }
            if round.is_over() {
                return;
            }
        }
    }

    /// Sees that a chain with sweeps `left` has a trial, and gives that its sweeps for the next step.
    fn prepare(
        &mut self,
        number: usize,
        chain: &mut Chain<'a>,
        left: &mut u64,
        Orders { pace, done, stop, .. }: Orders,
    ) {
        if *left > 0 {
            match chain.open_trial(pace, done) {
                None => (self.slots[number], *left) = (None, *left - 1),
                Some((patience, is_new)) if is_new || self.slots[number].is_none() => {
                    let (space, seed) = (chain.space, chain.random().u32(..));
                    let state = self.atlas.state_of(chain.proposed(), space, patience, seed);
                    let loaded = self.resident.as_mut().map_or(Ok(()), |resident| resident.load(number, &state));
                    self.slots[number] = Some(Slot { latest: state.trial, state });
                    loaded.unwrap_or_else(|fault| self.leave_device(fault, stop));
                }
                Some(_) => {}
            }
        }
        if let Some(slot) = &mut self.slots[number] {
            slot.latest.sweeps_left = (*left).min(self.sweeps.into()) as u32;
        }
    }

    fn trials(&self) -> Vec<Trial> {
        self.slots.iter().map(|slot| slot.as_ref().map_or(Trial::zeroed(), |slot| slot.latest)).collect()
    }

    /// Sweeps every trial, and returns the pieces of each. `None` if it had to stop.
    fn step(&mut self, stop: &Stop) -> Option<Vec<Vec<Body>>> {
        let trials = self.trials();
        if let Some(resident) = &mut self.resident {
            let swept = resident.sweep(self.atlas.words(), &trials);
            self.counts.add_traffic(std::mem::take(&mut resident.profile));
            match swept {
                Ok(swept) => {
                    let update = |(slot, (trial, pieces)): (&mut Option<Slot>, (Trial, Vec<Body>))| {
                        slot.iter_mut().for_each(|slot| slot.latest = trial);
                        pieces
                    };
                    return Some(self.slots.iter_mut().zip(swept).map(update).collect());
                }
                Err(fault) => self.leave_device(fault, stop),
            }
        }
        if !self.may_fall_back || stop.is_due() {
            return None;
        }
        let (atlas, vectors) = (self.atlas.words(), self.vectors);
        let step = |slot: &mut Option<Slot>| {
            let Some(Slot { state, latest }) = slot else { return Vec::new() };
            sweep(vectors, atlas, state, latest.sweeps_left, stop);
            *latest = state.trial;
            if latest.is_over() { std::mem::take(&mut state.bodies) } else { Vec::new() }
        };
        Some(self.slots.par_iter_mut().map(step).collect())
    }

    /// The twins repeat what the device had done of each trial, so the layout is as if it had not failed.
    fn leave_device(&mut self, fault: Fault, stop: &Stop) {
        self.gpu.as_ref().inspect(|gpu| gpu.give_up(fault));
        self.resident = None;
        if self.may_fall_back {
            let (atlas, vectors) = (self.atlas.words(), self.vectors);
            self.slots
                .par_iter_mut()
                .flatten()
                .for_each(|slot| sweep(vectors, atlas, &mut slot.state, slot.latest.sweep, stop));
        }
    }
}

/// What a submission of so many sweeps does for one chain.
fn sweep(vectors: Level, atlas: Words, state: &mut State, sweeps: u32, stop: &Stop) {
    state.weights.resize(WEIGHT_SLOTS as usize, 0);
    state.trial.sweeps_left = sweeps;
    while state.trial.is_running() && !stop.is_due() {
        let tables = Tables { atlas, state };
        let plan = |&piece: &u32| dispatch!(vectors, simd => plan::plan(simd, tables, piece));
        let plans: Vec<Plan> = state.movers.par_iter().with_min_len(4).map(plan).collect();
        dispatch!(vectors, simd => commit::commit(simd, atlas, state, &plans));
    }
}
