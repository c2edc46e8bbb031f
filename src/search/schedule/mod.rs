//! Spends the budget: on which grid, on which line of search, and on which hardware.
//!
//! `stages` shares out the `budget`, a `contest` picks a line of search, and the `driver` runs its team
//! until the `bound` is met. The `crew` says whether the CPU or a GPU sweeps.

pub mod bound;
pub mod budget;
mod contest;
pub mod crew;
pub mod driver;
pub mod stages;
