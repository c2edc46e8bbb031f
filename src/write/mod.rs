//! Everything that hornero writes: a file or folder for each format.

mod cutting;
mod figures;
mod files;
mod format;
mod label;
mod layout_json;
mod pages;
mod picture;
mod save;
mod sparrow;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use cutting::{Dialect, DxfVersion, HoleStyle, Tiling, Unit, is_reserved_layer};
pub use files::{atomically, check_writable};
pub use format::{is_layout_file, with_suffix};
pub use pages::{comparison_page, live_page, live_state};
pub use picture::Sketch;
pub use save::{
    draw_pieces, draw_stock, preflight, preflight_stock, save, save_all, save_stock, spare_inputs, stale_sheet,
};
pub use text::counted;

use std::path::PathBuf;

/// What goes into the files besides the pieces, and what they must not replace.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Names each piece, on a layer or with a pen that does not cut.
    pub labels: bool,
    /// Leaves out what is otherwise printed unasked: the names on a garment's pieces, and a marker's legend.
    pub no_labels: bool,
    /// Draws the material's outline, on a layer or with a pen that does not cut.
    pub sheet_outline: bool,
    pub dialect: Dialect,
    pub holes: HoleStyle,
    /// Without it, a PDF is one page.
    pub tiling: Option<Tiling>,
    /// The files that were read. No output overwrites one.
    pub inputs: Vec<PathBuf>,
}
