//! Tightens a layout by letting pieces overlap and moving them until none do. See `docs/search.md`.
//!
//! From the outside in: `stages` shares out the budget, a `contest` picks a line of search, and the
//! `driver` runs its `team`, which has a `chain` on each thread. A chain `propose`s a better
//! `arrangement`, the `separator` sweeps it, and the `mover` moves one piece: far through a `field`,
//! and near by a `descent` among its `neighbours`. All share one read-only `space`.
//! A large job goes through all that one `stretch` at a time. The `crew` says whether pieces move
//! in turn like that, or `together`, as they can on a GPU.

mod arrangement;
mod board;
mod bound;
mod budget;
mod chain;
mod contest;
mod coverage;
mod crew;
mod descent;
mod driver;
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
mod stretch;
mod team;
mod terrain;
#[cfg(test)]
mod testing;
mod together;
mod vectors;

pub use crew::{Counts, Crew, Moves};
pub use driver::{Event, Options};
pub use pattern::patterned;
pub use stages::improve;
pub use vectors::vector_level;
