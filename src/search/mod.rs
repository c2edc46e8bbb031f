//! Tightens a layout by letting pieces overlap and moving them until none do. See `docs/internals/search.md`.
//!
//! From the outside in: the `schedule` spends the budget on `trials` of better arrangements, and
//! `separate` ends their overlaps by moving pieces in turn, or `together` does, as a GPU can. Each
//! chain of trials has its own `state`. All share one read-only `space`, and the `simd` kernels.
//! A large job goes through all that one `stretch` at a time. A `pattern` is another layout to start from.

mod pattern;
mod schedule;
mod separate;
mod simd;
mod space;
mod state;
mod stretch;
#[cfg(test)]
mod testing;
mod together;
mod trials;

pub use pattern::patterned;
pub use schedule::crew::{Counts, Crew, Moves};
pub use schedule::driver::{Event, Options};
pub use schedule::stages::improve;
pub use simd::vectors::vector_level;
