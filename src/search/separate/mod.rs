//! Ends overlaps by moving pieces in turn. The `separator` sweeps, and the `mover` moves one piece:
//! far through a `field`, and near by a `descent` among its `neighbours`.

mod descent;
mod field;
pub mod mover;
mod neighbours;
pub mod separator;
