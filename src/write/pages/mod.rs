//! HTML pages. Each is one file that loads nothing else.

mod chart;
mod comparison;
mod live;
mod parts;
mod report;

pub use comparison::comparison_page;
pub use live::{live_page, live_state};
pub use report::report;
