//! What does the sweeping: the CPU's threads, a GPU, or both.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::Result;
use crate::backend::{self, Profile};
use crate::construct::{self, Backend, choice};
use crate::search::together::Gpu;
use crate::stop::Stop;

/// In less time than this, `auto` opens no GPU for the search: it could not repay the opening.
const LEAST_TIME: Duration = Duration::from_secs(2);

choice! {
    /// How a sweep of the search moves the colliding pieces.
    Moves, "a way to move pieces" {
        /// One after another. It suits a few cores.
        InTurn = "in-turn",
        /// All plan at once, and the plans are then taken in order. Only this runs on a GPU.
        Together = "together",
    }
}

#[derive(Clone)]
pub enum Crew {
    /// A chain on each thread moves pieces in turn.
    InTurn,
    /// Chains move pieces together: on a GPU, or with none on the threads.
    Together(Option<Arc<Gpu>>),
    /// The threads move pieces in turn, and a GPU joins in with chains of its own once it is open.
    Both(Arc<Gpu>),
}

impl Crew {
    /// Starts to open the GPU, if one is to be used. A search with no `time` must be repeatable, so
    /// its kind of move never depends on the back end.
    pub fn new(moves: Option<Moves>, time: Option<Duration>, options: &construct::Options) -> Result<Self> {
        let (is_timed, is_brief) = (time.is_some(), time.is_some_and(|time| time < LEAST_TIME));
        let gpu = || -> Result<Option<Arc<Gpu>>> {
            Ok(match (options.backend, options.adapter.as_deref()) {
                (Backend::Cpu, _) => None,
                (Backend::Auto, None) => (!is_brief && backend::hardware_may_exist())
                    .then(|| Gpu::open(|| backend::adapters().into_iter().find(|adapter| !adapter.software))),
                (_, wanted) => {
                    let adapter = backend::choose_adapter(wanted)?;
                    Some(Gpu::open(|| Some(adapter)))
                }
            })
        };
        Ok(match moves {
            Some(Moves::Together) => Self::Together(gpu()?),
            None if is_timed && options.backend == Backend::Gpu => Self::Together(gpu()?),
            None if is_timed => gpu()?.map_or(Self::InTurn, Self::Both),
            _ => Self::InTurn,
        })
    }

    pub fn gpu(&self) -> Option<&Arc<Gpu>> {
        match self {
            Self::InTurn => None,
            Self::Together(gpu) => gpu.as_ref(),
            Self::Both(gpu) => Some(gpu),
        }
    }

    /// Waits for a GPU that is to search alone.
    pub(in crate::search) fn muster(&self, stop: &Stop) {
        if let Self::Together(Some(gpu)) = self {
            gpu.wait_until_open(stop);
        }
    }

    /// Whether anything is ready to sweep the chains that move pieces together.
    pub(in crate::search) fn can_move_together(&self) -> bool {
        match self {
            Self::InTurn => false,
            Self::Together(_) => true,
            Self::Both(gpu) => gpu.shaders().is_some(),
        }
    }

    /// How many chains move pieces in turn, and how many together.
    pub(in crate::search) fn chains(&self, is_timed: bool) -> (usize, usize) {
        let threads = rayon::current_num_threads();
        let on_gpu = self.gpu().filter(|gpu| is_timed && gpu.is_expected()).map(|gpu| gpu.chains());
        match self {
            Self::InTurn => (threads, 0),
            Self::Together(_) => (0, on_gpu.unwrap_or(threads)),
            Self::Both(_) => (threads, on_gpu.unwrap_or(0)),
        }
    }
}

/// The work of a search so far. A move is one colliding piece's turn in a sweep, whether or not it then stirs.
#[derive(Debug, Default)]
pub struct Counts {
    moves: AtomicU64,
    gpu_moves: AtomicU64,
    dispatches: AtomicU64,
    bytes_moved: AtomicU64,
}

impl Counts {
    /// On the CPU and the GPU together.
    pub fn moves(&self) -> u64 {
        self.moves.load(Relaxed)
    }

    pub fn gpu_moves(&self) -> u64 {
        self.gpu_moves.load(Relaxed)
    }

    pub fn dispatches(&self) -> u64 {
        self.dispatches.load(Relaxed)
    }

    /// To the device and from it.
    pub fn bytes_moved(&self) -> u64 {
        self.bytes_moved.load(Relaxed)
    }

    pub(in crate::search) fn add(&self, moves: u64, is_on_gpu: bool) {
        self.moves.fetch_add(moves, Relaxed);
        self.gpu_moves.fetch_add(if is_on_gpu { moves } else { 0 }, Relaxed);
    }

    pub(in crate::search) fn add_traffic(&self, profile: Profile) {
        self.dispatches.fetch_add(profile.dispatches, Relaxed);
        self.bytes_moved.fetch_add(profile.bytes_uploaded + profile.bytes_read_back, Relaxed);
    }
}
