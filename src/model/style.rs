//! How a line or a text looks, which is how a cutter's program tells one operation from another.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{Hatching, palette};
use crate::geometry::Affine;
use crate::limits::COORDINATE;

/// Red, green and blue.
pub type Colour = [u8; 3];

/// As much as the drawing gave.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
pub struct Style {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// Of the line or, where there is only a fill, of that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour: Option<Colour>,
    /// The number that DXF gave `colour` by.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour_index: Option<u8>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fill: Option<Fill>,
    /// The fill's pattern, if it is not solid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hatching: Option<Box<Hatching>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dashes: Option<Dashes>,
}

/// Paint over all that the curves of one figure enclose together.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Fill {
    pub colour: Colour,
    /// Otherwise all is filled that the curves wind round.
    pub even_odd: bool,
    /// No line is drawn round it.
    pub bare: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dashes {
    /// The name of a DXF line type.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// A dash, a gap, a dash and so on, in millimetres. A dash of zero is a dot.
    pub lengths: Vec<f64>,
}

impl Style {
    pub fn new(layer: Option<String>, colour: Option<Colour>) -> Self {
        Self { layer, colour, ..Self::default() }
    }

    /// The fill, if that is all that shows.
    pub fn bare_fill(&self) -> Option<&Fill> {
        self.fill.as_ref().filter(|fill| fill.bare)
    }

    /// For a stretch of a curve, which encloses nothing.
    pub fn without_fill(&self) -> Self {
        Self { fill: None, hatching: None, ..self.clone() }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let mut lengths = self.dashes.iter().flat_map(|dashes| &dashes.lengths);
        lengths.all(|length| (0.0..COORDINATE).contains(length))
            && self.hatching.as_ref().is_none_or(|hatching| hatching.is_well_formed())
    }

    /// A pattern turns with its shape.
    pub fn transformed(&self, transform: Affine) -> Self {
        Self { hatching: self.hatching.as_ref().map(|hatching| hatching.transformed(transform).into()), ..self.clone() }
    }

    /// Whether a layer and a colour say all of it. They do say the number of a basic colour.
    pub fn is_plain(&self) -> bool {
        self.colour_index.is_none_or(|number| {
            self.colour.is_some_and(|colour| palette::nearest(colour, palette::LAST_BASIC) == number)
        }) && self.fill.is_none()
            && self.dashes.is_none()
    }
}

impl Dashes {
    /// `None` if the lengths leave no gap, and so draw a solid line.
    pub fn new(name: Option<String>, lengths: impl IntoIterator<Item = f64>) -> Option<Self> {
        // To the nanometre, so that lines which were scaled differently still share a style.
        let lengths: Vec<f64> = lengths.into_iter().map(|length| (length * 1e6).round() / 1e6).collect();
        let has_gap = lengths.iter().skip(1).step_by(2).any(|&gap| gap > 0.0);
        (has_gap && lengths.iter().all(|length| (0.0..COORDINATE).contains(length))).then_some(Self { name, lengths })
    }

    fn key(&self) -> (&Option<String>, Vec<u64>) {
        (&self.name, self.lengths.iter().map(|length| length.to_bits()).collect())
    }
}

impl PartialEq for Dashes {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Dashes {}

impl Hash for Dashes {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
