//! The greedy construction of D'Amato, Mercado, Heiling and Cifuentes, on rolls, sheets and hides.
//!
//! From the outside in: `passes` picks the grids, `stock` picks the sheets, `filler` places the
//! pieces on them, and a `bin` turns each placement into a query for the back end. `exact`
//! tries with no grid where the grids fall short, and `aligned` serves folds and repeats.

mod aligned;
mod bin;
mod cell;
mod exact;
mod explain;
mod filler;
mod frame;
mod metric;
mod options;
mod order;
mod partial;
mod passes;
mod poses;
mod shapes;
mod shortcuts;
mod stock;
#[cfg(test)]
mod tests;

pub use cell::default as default_cell;
pub use explain::why_unplaced;
pub(crate) use options::choice;
pub use options::{Backend, Candidates, Metric, Options, Order};
pub use passes::{Construction, construct};
