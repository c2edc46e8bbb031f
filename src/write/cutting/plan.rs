//! What a cutter does to one sheet, in order, whatever the file format.

use super::dialect::Dialect;
use crate::geometry::{Curve, Point, Rect};
use crate::model::{Dashes, Feature, Fill, Hatching, Role, Text};

/// The texts are drawn first, then the lines in turn.
#[derive(Default)]
pub struct CutPlan {
    /// Of the material.
    pub bounds: Rect,
    pub texts: Vec<(Text, Tool)>,
    pub lines: Vec<CutLine>,
    /// For each placement on the sheet, its label if it bears one. The labels are among the texts too.
    pub labels: Vec<Option<Text>>,
    pub kerf: f64,
    /// One piece's cut may free another, so no cut may leave its turn.
    pub is_swept: bool,
    pub dialect: Dialect,
}

pub struct CutLine {
    /// It has segments, and no gaps between them.
    pub curve: Curve,
    pub tool: Tool,
    /// The name of the piece that it belongs to.
    pub piece: Option<String>,
    /// The index of that piece's placement on the sheet.
    pub copy: Option<usize>,
    pub feature: Option<Feature>,
    /// It bounds one fill together with the line before it.
    pub shares_fill: bool,
}

/// Why something is drawn, and the layer and colour that tell a cutter so.
#[derive(Clone, PartialEq)]
pub struct Tool {
    pub purpose: Purpose,
    pub layer: String,
    pub colour: [u8; 3],
    pub colour_index: Option<u8>,
    pub dashes: Option<Dashes>,
    pub paint: Option<Paint>,
}

#[derive(Clone, PartialEq)]
pub struct Paint {
    /// Only a mark's is bare.
    pub fill: Fill,
    pub hatching: Option<Box<Hatching>>,
    /// Drawn as a line, the mark would look like some cut.
    pub edge_looks_cut: bool,
    /// The cut lies over what was drawn before it.
    pub covers_something: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Piece(Role),
    Label,
    Material,
}

impl Tool {
    /// The layer and colour for what brings none of its own.
    pub fn usual(purpose: Purpose) -> Self {
        let (layer, colour) = match purpose {
            Purpose::Piece(Role::Mark) => ("MARK", [0, 0, 255]),
            Purpose::Piece(_) => ("CUT", [0, 0, 0]),
            Purpose::Label => ("LABEL", [0, 160, 0]),
            Purpose::Material => ("SHEET", [128, 128, 128]),
        };
        Self { purpose, layer: layer.into(), colour, colour_index: None, dashes: None, paint: None }
    }

    pub fn draws_line(&self) -> bool {
        !self.paint.as_ref().is_some_and(|paint| paint.fill.bare)
    }

    /// The paint, if this engraves an area.
    pub fn engraving(&self) -> Option<&Paint> {
        self.paint.as_ref().filter(|_| self.purpose == Purpose::Piece(Role::Mark))
    }

    /// The word by which the readers know a piece's line again, whatever its layer.
    pub fn role_tag(&self) -> Option<&'static str> {
        let Purpose::Piece(role) = self.purpose else { return None };
        Some(match role {
            Role::Mark => "mark",
            Role::Slit => "slit",
            Role::Hole => "hole",
            Role::Outline => "outline",
        })
    }
}

impl CutPlan {
    /// The lines, by themselves or as the edges of one fill: the engraved areas, which must lie under
    /// the texts, and all the rest.
    pub fn figures(&self) -> (Vec<&[CutLine]>, Vec<&[CutLine]>) {
        self.lines.chunk_by(|_, next| next.shares_fill).partition(|figure| figure[0].tool.engraving().is_some())
    }
}

impl CutLine {
    /// One that belongs to no piece.
    pub fn loose(curve: Curve, tool: Tool) -> Self {
        Self { curve, tool, piece: None, copy: None, feature: None, shares_fill: false }
    }

    pub fn start(&self) -> Point {
        self.curve.segments[0].start()
    }

    pub fn end(&self) -> Point {
        self.curve.segments[self.curve.segments.len() - 1].end()
    }
}
