//! What a caller tells a nest, and what it hears back meanwhile.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::construct;
use crate::model::Layout;
use crate::search::{Counts, Moves};
use crate::stop::Cancel;

/// How long to search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Budget {
    /// From the start to the end of the nest. Zero constructs only, however long that takes.
    Time(Duration),
    /// Sweeps over the colliding pieces, for each thread. The layout is then repeatable.
    Iterations(u64),
}

impl Default for Budget {
    fn default() -> Self {
        Self::Time(Duration::from_secs(10))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub construction: construct::Options,
    pub budget: Budget,
    /// When the time began to count; `None` for when the nest is called.
    pub started: Option<Instant>,
    pub seed: u64,
    /// `None` for whichever suits the budget and the back end.
    pub moves: Option<Moves>,
    /// `None` for one to each core.
    pub threads: Option<usize>,
    pub cancel: Cancel,
    /// The search adds its work to these as it goes.
    pub counts: Arc<Counts>,
    /// A layout of the same job to go on from. The result is no worse.
    pub resume: Option<Layout>,
}

#[derive(Debug, Clone, Copy)]
pub enum Progress<'a> {
    Constructing {
        placed: usize,
        total: usize,
    },
    Improved(&'a Layout),
    /// The share of the budget that is spent, from 0 to 1.
    Searching {
        done: f64,
    },
}

pub type Listener<'a> = dyn Fn(Progress<'_>) + Sync + 'a;
