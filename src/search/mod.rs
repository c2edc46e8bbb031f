//! Tightens a layout.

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
