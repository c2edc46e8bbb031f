//! Tightens a layout by letting pieces overlap and moving them until none do. See `docs/search.md`.
//!
//! From the outside in: `stages` spends the budget, a `team` runs a `chain` on each thread, a chain
//! `propose`s a better `arrangement`, the `separator` sweeps it, and the `mover` moves one piece,
//! far through a `field` and near among its `neighbours`. All share one read-only `space`.

mod arrangement;
mod board;
mod bound;
mod budget;
mod chain;
mod coverage;
mod field;
mod grid;
mod kernel;
mod kind;
mod mover;
mod neighbours;
mod pairs;
mod pattern;
mod propose;
mod separator;
mod shape;
mod site;
mod space;
mod stages;
mod team;
mod terrain;
mod vectors;

pub use pattern::patterned;
pub use stages::{Event, Options, improve};
pub use vectors::vector_level;
