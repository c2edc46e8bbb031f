//! `hornero bench`: the back ends against each other, in construction and in the search, and the studies of the paper.

mod measure;
mod options;
mod plot;
mod render;
mod report;
mod search;
pub mod stand_ins;
mod studies;

pub use measure::run;
pub use options::{Options, Study};
pub use report::Report;
