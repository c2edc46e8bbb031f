//! Bounds on input, well above real use, so that no file can exhaust time or memory.
//!
//! `docs/reference.md` lists them for users.

use crate::{Error, Result};

/// A bound, with the words to use when it is passed.
pub struct Limit {
    pub most: u64,
    pub what: &'static str,
    pub way_out: &'static str,
}

impl Limit {
    pub fn check(&self, amount: u64) -> Result<()> {
        if amount <= self.most {
            return Ok(());
        }
        Err(Error::new(format!("past the limit of {} {}", self.most, self.what), self.way_out))
    }
}

/// The largest coordinate or length, in millimetres: 1,000 km still resolves a nanometre in f64.
pub const COORDINATE: f64 = 1e9;

pub const FILE_BYTES: Limit =
    Limit { most: 256 << 20, what: "bytes in a file", way_out: "split the file, or save only the outlines" };

pub const NESTING_DEPTH: Limit =
    Limit { most: 200, what: "levels of nested blocks or groups", way_out: "explode or ungroup the drawing" };

pub const ENTITIES: Limit = Limit {
    most: 1_000_000,
    what: "entities after blocks and clones are expanded",
    way_out: "draw each piece once and give it a quantity",
};

pub const GROUP_MEMBERS: Limit =
    Limit { most: 2_000, what: "pieces in a group", way_out: "make several groups of them" };

pub const PIECE_VERTICES: Limit =
    Limit { most: 500_000, what: "vertices in one outline", way_out: "simplify the outline in the drawing program" };

pub const SELF_CROSSINGS: Limit =
    Limit { most: 1_000_000, what: "crossings of an outline with itself", way_out: UNTANGLE };

pub const NEAR_EDGES: Limit =
    Limit { most: 50_000_000, what: "pairs of edges of an outline whose boxes meet", way_out: UNTANGLE };

const UNTANGLE: &str = "simplify it, or put it on a layer of its own and name that with --mark or --ignore";

pub const HEAPED_OUTLINES: Limit = Limit {
    most: 100_000_000,
    what: "pairs of closed outlines whose boxes meet",
    way_out: "spread the pieces out, or name the layers of decoration with --ignore",
};

pub const SPLINE_DEGREE: Limit =
    Limit { most: 25, what: "for the degree of a spline", way_out: "refit it as a cubic, or export it as a polyline" };

pub const JOB_VERTICES: Limit =
    Limit { most: 10_000_000, what: "vertices in a job", way_out: "simplify the outlines, or split the job" };

pub const COPIES: Limit = Limit { most: 200_000, what: "copies in a job", way_out: "split the job" };

pub const ANGLES: Limit =
    Limit { most: 3_601, what: "angles for a piece", way_out: "use a larger step, or `any` for free rotation" };

pub const IMAGE_PIXELS: Limit =
    Limit { most: 120_000_000, what: "pixels in an image", way_out: "scale the image down" };

pub const DRAWING_SEGMENTS: Limit = Limit {
    most: 3_000_000,
    what: "lines and curves in a file",
    way_out: "simplify the outlines, or draw each piece once and give it a quantity",
};

pub const CLONED_BYTES: Limit = Limit {
    most: FILE_BYTES.most,
    what: "bytes after clones are expanded",
    way_out: "draw each piece once and give it a quantity",
};

pub const XML_ATTRIBUTES: Limit =
    Limit { most: 500, what: "attributes on one element", way_out: "save it as plain SVG or XML" };

pub const XML_ENTITIES: Limit = Limit { most: 1_000, what: "XML entities", way_out: "save it as plain SVG or XML" };

pub const XML_ENTITY_BYTES: Limit =
    Limit { most: 64 << 20, what: "bytes that XML entities may expand to", way_out: "save it as plain SVG or XML" };

pub const STYLE_BYTES: Limit = Limit {
    most: 16 << 20,
    what: "bytes of style sheets",
    way_out: "save it with presentation attributes, and with no embedded fonts",
};

pub const STYLE_PROPERTIES: Limit =
    Limit { most: 2_000, what: "style properties of one element", way_out: "save it with presentation attributes" };

pub const STYLED_BYTES: Limit = Limit {
    most: 512 << 20,
    what: "bytes once style sheets are applied",
    way_out: "shorten the rules that many shapes share",
};

pub const STYLE_WORK: Limit = Limit {
    most: 100_000_000,
    what: "matches of a style rule against an element",
    way_out: "save it with presentation attributes in place of a style sheet",
};

pub const LIST_BYTES: Limit = Limit { most: 16 << 20, what: "bytes in a cut list", way_out: "split the list" };

pub const WORKBOOK_BYTES: Limit = Limit {
    most: 64 << 20,
    what: "bytes in a workbook once it is unpacked",
    way_out: "save the list alone, or as CSV",
};

pub const WORKBOOK_CELLS: Limit =
    Limit { most: 2_000_000, what: "cells in a workbook", way_out: "save the list alone, or as CSV" };

pub const WORKSHEETS: Limit = Limit { most: 200, what: "worksheets", way_out: "choose some with --worksheet" };

pub const TILES: Limit =
    Limit { most: 5_000, what: "tiles in a PDF", way_out: "give a larger --paper or a smaller --tile-overlap" };

pub const PDF_PAGES: Limit = Limit { most: 1_000, what: "pages in a PDF", way_out: ONE_PAGE };

pub const PDF_BYTES: Limit =
    Limit { most: 512 << 20, what: "bytes in a PDF once it is unpacked, images apart", way_out: ONE_PAGE };

pub const PDF_OPERATIONS: Limit =
    Limit { most: 20_000_000, what: "operations in a PDF after its forms are expanded", way_out: ONE_PAGE };

pub const PDF_DEPTH: Limit =
    Limit { most: 1_000, what: "levels of saved states and marked content in a PDF", way_out: ONE_PAGE };

pub const PDF_SECONDS: Limit = Limit { most: 60, what: "seconds to read a PDF", way_out: ONE_PAGE };

const ONE_PAGE: &str = "save only the pattern's page, or export it as SVG";

pub const STOCK_OUTLINES: Limit =
    Limit { most: 1_000, what: "hides or sheets in a drawing", way_out: "spread them over several files" };

pub const STOCK_FLAWS: Limit =
    Limit { most: 10_000, what: "shapes in a drawing of stock", way_out: "draw one ring round flaws that lie close" };
