//! What is to be nested, on what, and the result. No method shows here, and no file format but the
//! fields of our own `layout_file`.
//!
//! A [`Job`] can only be made through [`Job::new`], so all later code may rely on this:
//! - lengths are millimetres, finite and within the limits, and y points up;
//! - piece ids are distinct, as are stock ids;
//! - every piece has an area, and its shape holds all its strokes, unless it comes from a saved layout;
//! - every placement names a piece of the job, and every sheet a stock of it.

mod artwork;
mod cloth;
mod hatching;
mod job;
mod layout;
pub mod layout_file;
mod opening;
pub mod palette;
mod piece;
pub mod remnant;
mod rotations;
mod score;
mod stock;
mod style;
mod tailoring;
mod tally;
mod text;

pub use artwork::{Artwork, Feature, Notch, Role, Stroke};
pub use cloth::{Cloth, Spread};
pub use hatching::{Hatching, Ruling};
pub use job::{Job, JobDraft};
pub use layout::{Layout, Placement, Pose, RunRecord, Sheet, Shortfall};
pub use piece::{Mirroring, Piece};
pub use rotations::Rotations;
pub use score::Score;
pub use stock::{Backdrop, Material, Stock, Zone};
pub use style::{Colour, Dashes, Fill, Style};
pub use tailoring::{Fold, Match, Tailoring};
pub use tally::{Hands, Tally};
pub use text::{Anchor, Setting, Text, in_letters};

use crate::geometry::Ring;
use crate::{Error, Result, limits};

/// Refuses a ring that geometry cannot safely be done on.
pub fn check_coordinates(ring: &Ring) -> Result<()> {
    limits::PIECE_VERTICES.check(ring.points().len() as u64)?;
    match ring.points().iter().find(|point| !(is_coordinate(point.x) && is_coordinate(point.y))) {
        None => ring.check_tangle(),
        Some(point) => Err(Error::new(
            format!("the point ({:e}, {:e}) is not within the limit of {:e} mm", point.x, point.y, limits::COORDINATE),
            "correct the point, or the drawing's unit",
        )),
    }
}

fn is_coordinate(value: f64) -> bool {
    value.abs() <= limits::COORDINATE
}
