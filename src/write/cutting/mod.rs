//! The formats that a cutter runs. Each writes one [`CutPlan`] at true size and in its order.

mod batch;
mod chords;
mod dialect;
pub mod dxf;
mod font;
pub mod hpgl;
pub mod iso;
mod legend;
mod order;
pub mod pdf;
mod plan;
mod stock;
pub mod svg;
mod tool;
mod tour;

pub use dialect::{Dialect, DxfVersion, HoleStyle, Unit};
pub use order::Planner;
pub use pdf::Tiling;
#[cfg(test)]
pub use plan::Purpose;
pub use stock::stock_plan;
pub use tool::is_reserved_layer;
