//! What to measure.

use std::time::Duration;

use crate::construct::choice;
use crate::model::Job;

#[derive(Debug, Clone)]
pub struct Options {
    /// Named jobs; empty for the built-in ones.
    pub jobs: Vec<(String, Job)>,
    /// Empty for all those of construction on the built-in jobs, or for [`Study::Backends`] on others.
    pub studies: Vec<Study>,
    /// Cell sizes in millimetres; empty for each study's own.
    pub cells: Vec<f64>,
    /// Angle steps in degrees, for pieces that may turn freely; empty for each study's own.
    pub steps: Vec<f64>,
    /// What "all threads" means; `None` for every core.
    pub threads: Option<usize>,
    /// Only the adapter with this index or name; `None` for each one.
    pub adapter: Option<String>,
    /// Timed runs after the warm-up. A slow row makes do with fewer.
    pub runs: usize,
    /// Of each race of [`Study::Search`].
    pub time: Duration,
}

impl Default for Options {
    fn default() -> Self {
        let (jobs, studies, cells, steps) = Default::default();
        Self { jobs, studies, cells, steps, threads: None, adapter: None, runs: 7, time: Duration::from_secs(10) }
    }
}

choice! {
    /// One table of a benchmark.
    Study, "a study" {
        /// One thread, all threads and each adapter, over cell sizes and angle steps.
        Backends = "backends",
        /// The three candidate strategies: the paper's table 2.
        Candidates = "candidates",
        /// Ever finer cells: the paper's table 3.
        Precision = "precision",
        /// Ever more threads: the paper's figure 8.
        Threads = "threads",
        /// Cases 3 to 5: the paper's table 4.
        Cases = "cases",
        /// The search on the CPU, on each adapter and on both.
        Search = "search",
    }
}

impl Study {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Backends => "Back ends",
            Self::Candidates => "Candidate strategies (the paper's table 2)",
            Self::Precision => "Precision (the paper's table 3)",
            Self::Threads => "Threads (the paper's figure 8)",
            Self::Cases => "Cases 3 to 5 (the paper's table 4)",
            Self::Search => "The search",
        }
    }
}
