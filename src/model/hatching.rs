//! The pattern of lines that a DXF hatch shows in place of solid paint.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use crate::geometry::{Affine, Vec2};
use crate::limits::COORDINATE;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Hatching {
    pub name: String,
    /// How the named pattern was turned and scaled to give the rulings.
    pub axis: Vec2,
    pub rulings: Vec<Ruling>,
}

/// Parallel lines, in millimetres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ruling {
    /// Of length one.
    pub along: Vec2,
    /// Where one line starts.
    pub base: Vec2,
    /// From there to where the next one does.
    pub step: Vec2,
    /// Negative ones are gaps. A solid line has none.
    pub dashes: Vec<f64>,
}

impl Hatching {
    pub(super) fn is_well_formed(&self) -> bool {
        let vectors =
            self.rulings.iter().flat_map(|ruling| [ruling.along, ruling.base, ruling.step]).chain([self.axis]);
        let dashes = self.rulings.iter().flat_map(|ruling| ruling.dashes.iter().copied());
        vectors.map(Vec2::hypot).chain(dashes).all(|length| length.abs() < COORDINATE)
    }

    /// Turned, scaled and mirrored, but not moved, so that copies of a piece stay equal.
    pub fn transformed(&self, transform: Affine) -> Self {
        let turn = |vector: Vec2| (transform.with_translation(Vec2::ZERO) * vector.to_point()).to_vec2();
        let ruling = |ruling: &Ruling| {
            let scale = turn(ruling.along).hypot().max(f64::MIN_POSITIVE);
            let dashes = ruling.dashes.iter().map(|dash| dash * scale).collect();
            Ruling { along: turn(ruling.along) / scale, base: turn(ruling.base), step: turn(ruling.step), dashes }
        };
        Self { name: self.name.clone(), axis: turn(self.axis), rulings: self.rulings.iter().map(ruling).collect() }
    }
}

impl Eq for Hatching {}

impl Hash for Hatching {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
