//! Files in, pieces and stock out. No other code knows an input format.
//!
//! `inputs` expands folders and joins what `file` reads. A drawing (DXF, SVG, HPGL) becomes a
//! [`drawing::Drawing`], which `assemble` turns into pieces or `stock` into hides. The other
//! formats give pieces or stock directly.

pub mod assemble;
pub mod cut_list;
pub mod drawing;
mod dxf;
mod esicup;
mod file;
mod format;
pub mod garment;
mod hpgl;
mod inputs;
mod jagua;
mod layout;
pub mod length;
mod materials;
mod options;
mod own_output;
mod photo;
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
pub use options::{Input, Options, PhotoScale};
pub use reading::Reading;
