//! What a piece of a garment has beyond its shape. Its grain, if it has one, runs along its x axis.

use serde::{Deserialize, Serialize};

use super::is_coordinate;
use crate::geometry::{Affine, Point, Vec2};

/// Points are in the piece's own coordinates.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tailoring {
    /// The garment's name, as its pattern gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub style: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<String>,
    /// How many garments the piece's copies are for; `None` for one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub garments: Option<u32>,
    /// The lines about which it was opened, and is therefore symmetric.
    #[serde(skip)]
    pub folds: Vec<Fold>,
    /// It is a half, whose edge at this y must lie on a fold of the cloth. No stroke cuts that edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fold_edge: Option<f64>,
    /// The letter of the one garment that all its copies belong to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bundle: Option<String>,
    /// Whether its x axis must point up the roll or down it. Nesting sets it, to keep a bundle one way.
    #[serde(skip)]
    pub runs_forward: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub matches: Vec<Match>,
    /// The copies that two plies give beyond those wanted.
    #[serde(skip_serializing_if = "is_zero")]
    pub spare: u32,
}

/// A line of symmetry. The half that was drawn lies to the left of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fold {
    pub through: Point,
    /// Of length 1.
    pub along: Vec2,
}

/// A point that must lie on the cloth's repeat.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Match {
    pub at: Point,
    /// Whether it is matched along the roll, and across it. An axis with no repeat is never matched.
    pub axes: [bool; 2],
    /// With a link, it may lie anywhere in the repeat, but just where the other points of that link
    /// and bundle do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub link: Option<String>,
    /// How far it may be out: from the repeat, or from another point of its link.
    #[serde(default)]
    pub tolerance: f64,
    /// Where in the repeat it must lie. Nesting sets it, to keep the points of a link together.
    #[serde(skip)]
    pub phase: Vec2,
}

impl Fold {
    pub fn reflection(self) -> Affine {
        Affine::reflect(self.through, self.along)
    }

    /// `transform` must keep lengths.
    pub fn transformed(self, transform: Affine) -> Self {
        let through = transform * self.through;
        Self { through, along: (transform * (self.through + self.along) - through) * transform.determinant().signum() }
    }
}

impl Match {
    pub fn fixed(at: Point, axes: [bool; 2]) -> Self {
        Self { at, axes, link: None, tolerance: 0.0, phase: Vec2::ZERO }
    }
}

impl Tailoring {
    /// Moves its points and lines along with the piece.
    pub fn transform(&mut self, transform: Affine) {
        self.folds.iter_mut().for_each(|fold| *fold = fold.transformed(transform));
        self.matches.iter_mut().for_each(|point| point.at = transform * point.at);
    }

    /// Whether it may take only some positions.
    pub fn is_aligned(&self) -> bool {
        self.fold_edge.is_some() || !self.matches.is_empty()
    }

    pub fn has_links(&self) -> bool {
        self.matches.iter().any(|point| point.link.is_some())
    }

    /// Whether it has any rule on how it lies that a piece's angles cannot say.
    pub fn holds_it(&self) -> bool {
        self.is_aligned() || self.runs_forward.is_some()
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let lengths = self.matches.iter().flat_map(|point| [point.at.x, point.at.y, point.tolerance]);
        lengths.chain(self.fold_edge).all(is_coordinate) && self.matches.iter().all(|point| point.tolerance >= 0.0)
    }
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}
