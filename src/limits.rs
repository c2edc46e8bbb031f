//! Bounds on input, well above real use, so that no file can exhaust time or memory.
//!
//! `docs/limits.md` lists them for users.

use crate::{Error, Result};

/// A bound, with the words to use when it is passed.
pub struct Limit {
    pub most: u64,
    pub what: &'static str,
    pub way_out: &'static str,
}

impl Limit {
    pub fn check(&self, amount: u64) -> Result<()> {
        if amount <= self.most {
            return Ok(());
        }
        Err(Error::new(format!("past the limit of {} {}", self.most, self.what), self.way_out))
    }
}

/// The largest coordinate or length, in millimetres: 1,000 km still resolves a nanometre in f64.
pub const COORDINATE: f64 = 1e9;

pub const FILE_BYTES: Limit =
    Limit { most: 256 << 20, what: "bytes in a file", way_out: "split the file, or save only the outlines" };

pub const NESTING_DEPTH: Limit =
    Limit { most: 200, what: "levels of nested blocks or groups", way_out: "explode or ungroup the drawing" };

pub const ENTITIES: Limit = Limit {
    most: 1_000_000,
    what: "entities after blocks and clones are expanded",
    way_out: "draw each piece once and give it a quantity",
};

pub const PIECE_VERTICES: Limit =
    Limit { most: 500_000, what: "vertices in one outline", way_out: "simplify the outline in the drawing program" };

pub const JOB_VERTICES: Limit =
    Limit { most: 10_000_000, what: "vertices in a job", way_out: "simplify the outlines, or split the job" };

pub const COPIES: Limit = Limit { most: 200_000, what: "copies in a job", way_out: "split the job" };

pub const ANGLES: Limit =
    Limit { most: 3_601, what: "angles for a piece", way_out: "use a larger step, or `any` for free rotation" };

pub const IMAGE_PIXELS: Limit =
    Limit { most: 120_000_000, what: "pixels in an image", way_out: "scale the image down" };
