//! How fabric lies on the cutting table, and the repeat of its stripes or checks.

use serde::{Deserialize, Serialize};

use super::{Match, is_coordinate};
use crate::geometry::Vec2;
use crate::{Error, Result};

/// In millimetres. No cloth has a finer pattern, nor could a cutter follow one.
const LEAST_REPEAT: f64 = 0.1;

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

impl Cloth {
    pub fn has_repeat(&self) -> bool {
        self.repeat != Vec2::ZERO
    }

    /// The repeat that a point is matched to along the roll (axis 0) or across it, if there is one.
    pub fn period(&self, point: &Match, axis: usize) -> Option<f64> {
        Some([self.repeat.x, self.repeat.y][axis]).filter(|&period| period > 0.0 && point.axes[axis])
    }

    pub(super) fn validate(&self) -> Result<()> {
        let is_repeat = |length: f64| length == 0.0 || (length >= LEAST_REPEAT && is_coordinate(length));
        let Self { repeat, repeat_start: start, .. } = self;
        if !(is_repeat(repeat.x) && is_repeat(repeat.y) && is_coordinate(start.x) && is_coordinate(start.y)) {
            let remedy = format!("give lengths of {LEAST_REPEAT} mm or more, or 0 for none");
            return Err(Error::new(format!("a repeat of {} x {} mm cannot be matched", repeat.x, repeat.y), remedy));
        }
        if self.whole_repeats && repeat.x == 0.0 {
            return Err(Error::new("whole repeats are asked for, but none runs along the roll", "give --repeat"));
        }
        Ok(())
    }
}

impl Spread {
    pub fn name(self) -> &'static str {
        ["single", "faced", "folded", "tubular"][self as usize]
    }

    /// On two plies, one placement gives a left and a right.
    pub fn has_two_plies(self) -> bool {
        self != Self::Single
    }

    /// Whether the roll's bottom edge is a fold, and its top edge.
    pub fn folds(self) -> [bool; 2] {
        [matches!(self, Self::Folded | Self::Tubular), self == Self::Tubular]
    }
}
