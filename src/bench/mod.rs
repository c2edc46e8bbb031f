//! `hornero bench`: the back ends against each other, and the studies of the paper.

mod measure;
mod options;
mod plot;
mod render;
mod report;
pub mod stand_ins;
mod studies;

pub use measure::run;
pub use options::{Options, Study};
pub use report::Report;
