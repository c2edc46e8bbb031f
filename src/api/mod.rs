//! The public library. Its types wrap the private ones, which stay free to change.

mod job;
mod layout;
mod nester;
mod options;
mod shapes;

pub use job::{Job, JobBuilder};
pub use layout::{Layout, Placement, Unplaced};
pub use nester::{Nester, Progress};
pub use shapes::{Piece, Stock};
