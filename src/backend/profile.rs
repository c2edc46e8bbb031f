//! Where a construction's time and work went.

use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy, Default)]
pub struct Profile {
    pub rasterise: Duration,
    pub upload: Duration,
    /// Testing and scoring positions, on either back end.
    pub kernel: Duration,
    pub read_back: Duration,
    pub reduce: Duration,
    /// The (angle, candidate) pairs that the answers hold for.
    pub pairs_covered: u64,
    /// The positions that were looked at. Jumps and bounds rule out the rest unseen.
    pub pairs_tested: u64,
    pub dispatches: u64,
    pub bytes_uploaded: u64,
    pub bytes_read_back: u64,
}

/// Does `work`, and adds the time it took to `total`.
pub fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
