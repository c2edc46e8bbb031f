//! How fabric lies on the cutting table, and the repeat of its stripes or checks.

use serde::{Deserialize, Serialize};

use crate::geometry::Vec2;

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Cloth {
    pub spread: Spread,
    /// Along the roll and across it; 0 for none.
    pub repeat: Vec2,
    /// A point of the roll that lies on the repeat.
    pub repeat_start: Vec2,
    /// The marker is a whole number of repeats long, so that the plies of a spread agree.
    pub whole_repeats: bool,
    /// The pieces of each bundle all run the same way.
    pub one_way_bundles: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Spread {
    /// One ply
    #[default]
    Single,
    /// Two plies, face to face
    Faced,
    /// Two plies, joined by a fold at y = 0
    Folded,
    /// Two plies, joined by a fold at each edge
    Tubular,
}

impl Spread {
    /// On two plies, one placement gives a left and a right.
    pub fn has_two_plies(self) -> bool {
        self != Self::Single
    }

    /// Whether the roll's bottom edge is a fold, and its top edge.
    pub fn folds(self) -> [bool; 2] {
        [matches!(self, Self::Folded | Self::Tubular), self == Self::Tubular]
    }
}
