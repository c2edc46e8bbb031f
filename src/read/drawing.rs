//! Loose curves and texts: what the DXF, SVG and HPGL readers produce, before they become pieces.

use std::collections::HashMap;

use crate::geometry::{Curve, Point, Rect};
use crate::model::{Style, Text};

/// Everything visible in a file, in millimetres with y up, in the order in which it was drawn.
///
/// A reader joins nothing and judges nothing. It closes a curve only if the file says so.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Drawing {
    pub curves: Vec<StyledCurve>,
    /// Positions, such as DXF's POINTs. Each curve is a [`Curve::dot`].
    pub points: Vec<StyledCurve>,
    pub texts: Vec<Text>,
    /// What a pattern says of its parts, by their names, wherever the words lie.
    pub notes: HashMap<String, Vec<String>>,
    /// The garment's name, if it is a pattern that gives one.
    pub style: Option<String>,
    /// It is what one size has of a drawing with several.
    pub is_one_size: bool,
    /// What was skipped or guessed. The file's name is added later.
    pub warnings: Vec<String>,
    /// Whether the curves are a plotter's pen strokes, which may hold the lead-ins, corner swings
    /// and overcuts of a drag knife.
    pub plotted: bool,
    pub producer: Producer,
    pub page: Option<Rect>,
    /// The millimetres in the unit that the file declares, unless the user overrode it.
    pub declared_unit: Option<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct StyledCurve {
    pub curve: Curve,
    pub style: Style,
    /// What the file calls the part that this curve belongs to: a block's name, a group's label.
    /// A piece takes the name of its outline.
    pub name: Option<String>,
    /// Its piece's id, if that is not its name. Job files from before patterns gave names know the piece by it.
    pub id: Option<String>,
    /// Other words by which a selector may pick the curve, such as the groups round it.
    pub tags: Vec<String>,
    /// Equal for the curves of one path or hatch, which share its fill.
    pub figure: Option<u32>,
    /// It is text that was turned into outlines.
    pub is_lettering: bool,
}

/// The program that wrote a file, where the file shows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Producer {
    /// Before 0.92.
    OldInkscape,
    Inkscape,
    Illustrator,
    CorelDraw,
    BoxesPy,
    FreeSewing,
    Seamly,
    /// Any program that names pieces as garment DXF does, but keeps neither its blocks nor its layers.
    Optitex,
    /// Any program that writes AAMA or ASTM DXF.
    GarmentDxf,
    #[default]
    Unknown,
}

impl StyledCurve {
    pub fn new(curve: Curve, style: Style) -> Self {
        Self { curve, style, name: None, id: None, tags: Vec::new(), figure: None, is_lettering: false }
    }
}

/// A position as messages give it.
pub fn position(point: Point) -> String {
    format!("({:.2}, {:.2}) mm", point.x + 0.0, point.y + 0.0)
}
