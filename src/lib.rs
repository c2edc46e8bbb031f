//! Nests irregular 2D pieces on rolls, sheets and hides with the least waste.
//!
//! Make a [`Job`] from files or from points, give it to a [`Nester`], and read or save the [`Layout`].
//! Lengths are millimetres, angles are degrees anticlockwise, and y points up.
//!
//! ```
//! use hornero::{Job, Nester, Piece};
//!
//! let triangle = Piece::polygon("triangle", [[0.0, 0.0], [100.0, 0.0], [0.0, 50.0]]).quantity(6);
//! let job = Job::builder().piece(triangle).roll(160.0).spacing(2.0).rotations([0.0, 180.0]).build()?;
//! let layout = Nester::new().iterations(50).nest(&job)?;
//!
//! assert_eq!(layout.placements().count(), 6);
//! assert!(layout.faults().is_empty());
//! # Ok::<(), hornero::Error>(())
//! ```

mod api;
mod backend;
mod bench;
mod check;
mod cli;
mod common_line;
mod compact;
mod construct;
mod error;
mod geometry;
mod limits;
mod marker;
mod model;
mod nest;
mod prepare;
mod raster;
mod read;
mod request;
mod search;
mod stop;
mod toolpath;
mod write;

pub use api::{Job, JobBuilder, Layout, Nester, Piece, Placement, Progress, Stock, Unplaced};
pub use check::Fault;
#[doc(hidden)]
pub use cli::{run_command, run_command_line};
pub use construct::{Backend, Candidates, Metric, Order};
pub use error::{Error, Result};
pub use search::Moves;
pub use stop::Cancel;
