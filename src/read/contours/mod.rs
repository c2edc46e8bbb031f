//! The geometry of a drawing: what joins, what holds what, and what repeats what. It gives no roles.

pub mod along;
mod contour;
mod division;
mod faces;
mod family;
mod join;
mod network;
mod overcut;
mod rim;
mod strand;
mod tabs;

pub use contour::{Contour, FLATNESS, in_one_piece};
pub use division::Division;
pub use family::Family;
pub use join::{Joined, Joiner, in_runs};
pub use rim::{Rim, RimPlace};
pub use strand::{Strand, Tolerance, unbroken};
