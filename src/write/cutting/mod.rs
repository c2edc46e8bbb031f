//! The formats that a cutter runs. Each writes one [`Plan`] at true size and in its order.

pub mod dxf;
pub mod hpgl;
mod order;
mod plan;
mod stock;
pub mod svg;
mod tour;

pub use order::Planner;
pub use plan::Plan;
pub use stock::stock_plan;
