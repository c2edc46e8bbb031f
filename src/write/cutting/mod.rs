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
#[cfg(test)]
pub use plan::Purpose;
pub use stock::stock_plan;
