//! Tries for better layouts. A `team` has a `chain` on each thread, and each chain `propose`s an
//! arrangement, has it separated, and keeps it or tries another.

pub mod chain;
pub mod propose;
pub mod team;
