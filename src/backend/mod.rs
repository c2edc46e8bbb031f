//! The cheapest free position of a piece on a board, found by the CPU or by a GPU.
//!
//! All arithmetic is on integers and no two positions tie, so both give the same answer, whatever
//! the adapter or the number of threads. The search's shaders run on the same [`Device`].

mod board;
mod cpu;
mod engine;
mod gpu;
mod profile;
mod query;
mod stencil;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use board::Board;
pub use engine::{Engine, StandingQuery};
pub use gpu::{Adapter, Device, Fault, adapters, choose as choose_adapter, hardware_may_exist};
pub use profile::{Profile, timed};
pub use query::{Cost, Position, Query, Scan};
pub use stencil::{Span, Stencil};
