//! The question that a back end answers: which free position costs least?

use std::ops::Range;

use super::board::Board;
use super::stencil::Stencil;

/// The cost of position (x, y) is `xy·x·y + x·x + y·y + constant`. It never falls as y grows, and
/// rises with x, so only the first free position of a row can win.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cost {
    pub xy: u64,
    pub x: u64,
    pub y: u64,
    pub constant: u64,
}

impl Cost {
    pub fn at(&self, x: i32, y: i32) -> u64 {
        (self.xy * y as u64 + self.x) * x as u64 + self.y * y as u64 + self.constant
    }
}

/// A rectangle of candidate positions for one stencil's lower left corner. It is not empty, the
/// stencil stays on the board throughout, and no cost in it reaches `u64::MAX`.
#[derive(Debug, Clone)]
pub struct Scan {
    pub stencil: usize,
    pub xs: Range<i32>,
    pub ys: Range<i32>,
    pub cost: Cost,
}

pub struct Query<'a> {
    pub stencils: &'a [Stencil],
    pub scans: Vec<Scan>,
}

impl Query<'_> {
    /// How many (angle, candidate) pairs it covers.
    pub fn pairs(&self) -> u64 {
        self.scans.iter().map(|scan| scan.xs.len() as u64 * scan.ys.len() as u64).sum()
    }
}

/// A query, the board it is asked of, and what one back end remembers from the last time.
pub struct Task<'a, Memory> {
    pub board: &'a Board,
    pub query: &'a Query<'a>,
    pub memory: &'a mut Memory,
}

/// A free position. The order of the fields is the order of merit, and it leaves no ties.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub cost: u64,
    /// An index into the query's scans.
    pub scan: u32,
    pub y: i32,
    pub x: i32,
}
