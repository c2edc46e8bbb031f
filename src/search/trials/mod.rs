//! Tries for better layouts. A `team` has a `chain` on each thread, and each chain `propose`s an
//! arrangement, has it separated, and keeps it or tries another. On several sheets they also fill a
//! `pool` with good ones, and seek a better `cover` of the job from it.

pub mod chain;
mod cover;
mod pool;
pub mod propose;
pub mod team;
