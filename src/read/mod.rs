//! Files in, pieces and stock out. No other code knows an input format.
//!
//! `inputs` expands folders and joins what `file` reads. A drawing (DXF, SVG, HPGL, ISO, PDF) becomes a
//! [`drawing::Drawing`], which `stock` turns into hides. For pieces, `contours` finds its geometry,
//! `meaning` the role of each line, and `pieces` the shape that holds them. The other formats give
//! pieces or stock directly.

mod contours;
pub mod cut_list;
pub mod drawing;
mod dxf;
mod esicup;
mod file;
mod folded;
mod format;
pub mod garment;
mod groups;
mod hpgl;
mod inputs;
mod iso;
mod jagua;
mod layout;
pub mod length;
pub mod materials;
pub mod meaning;
mod options;
mod own_output;
mod pdf;
pub mod photo;
pub mod pieces;
mod reading;
mod stock;
mod svg;
#[cfg(test)]
mod tests;
pub mod text;
mod xml;

pub use file::material;
pub use inputs::pieces;
pub use layout::layout;
pub use options::{Input, Options};
pub use reading::PieceReading;
