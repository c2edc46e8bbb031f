//! Turns loose curves into pieces.

use super::drawing::Drawing;
use crate::Result;
use crate::geometry::Polygon;
use crate::model::Piece;

/// A selector is a layer's name (`*` stands for any text), a colour (`#ff0000`, `red`) or a tag.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// Ends this close, in millimetres, are joined. By default it follows the drawing.
    pub tolerance: Option<f64>,
    /// If there are any, all that they do not select is a mark.
    pub cut: Vec<String>,
    pub mark: Vec<String>,
    pub ignore: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Assembled {
    pub pieces: Vec<Piece>,
    /// The drawing's own, then those of assembly.
    pub warnings: Vec<String>,
}

pub fn pieces(drawing: Drawing, name: &str, _options: &Options) -> Result<Assembled> {
    let rings = drawing
        .curves
        .iter()
        .filter(|drawn| drawn.curve.closed)
        .map(|drawn| drawn.curve.ring_round_material(0.02, true));
    Ok(Assembled {
        pieces: rings.map(|ring| Piece::new(name, Polygon::new(ring, []))).collect(),
        warnings: drawing.warnings,
    })
}
