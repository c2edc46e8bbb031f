//! Which back end answers.

use super::board::Board;
use super::cpu;
use super::profile::Profile;
use super::query::{Query, Spot};
use crate::Result;

/// A query that is asked again and again of one board, with what each back end has learnt of it.
pub struct Sweep<'a> {
    pub query: Query<'a>,
    frontier: cpu::Frontier,
}

impl<'a> Sweep<'a> {
    pub fn new(query: Query<'a>) -> Self {
        Self { query, frontier: cpu::Frontier::default() }
    }
}

pub struct Engine {
    pub profile: Profile,
}

impl Engine {
    pub fn cpu() -> Self {
        Self { profile: Profile::default() }
    }

    pub fn gpu(adapter: Option<&str>) -> Result<Self> {
        super::gpu::choose(adapter).map(|_| Self::cpu())
    }

    pub fn auto(_adapter: Option<&str>) -> Result<Self> {
        Ok(Self::cpu())
    }

    pub fn account(&self) -> String {
        "cpu".to_owned()
    }

    pub fn best(&mut self, batch: &mut [(&Board, &mut Sweep<'_>)]) -> Vec<Option<Spot>> {
        let tasks = batch.iter_mut().map(|(board, sweep)| cpu::Task {
            board,
            query: &sweep.query,
            frontier: &mut sweep.frontier,
        });
        cpu::best(&mut tasks.collect::<Vec<_>>(), &mut self.profile)
    }
}
