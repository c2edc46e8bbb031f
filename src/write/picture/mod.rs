//! Pictures for people: drawn once as a [`Picture`], then written as PNG or SVG.

mod gallery;
mod looks;
mod panel;
mod png;
mod scene;
mod sketch;
mod svg;

pub use gallery::{of_layout, of_pieces, of_stock};
pub use looks::piece_colour;
pub use panel::SheetPainter;
pub use scene::Picture;
pub use sketch::Sketch;
