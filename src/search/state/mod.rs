//! What changes as pieces move: the `arrangement`, and a `tracker` of the `pairs` that overlap in it.

pub mod arrangement;
mod pairs;
pub mod tracker;
