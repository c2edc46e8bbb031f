//! Everything that hornero writes: a file or folder for each format.

mod files;
mod layout_json;
mod save;

pub use files::{atomically, check_writable};
pub use save::{preflight, save, save_all, spare_inputs};

use std::path::PathBuf;

/// What goes into the files besides the pieces, and what they must not replace.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Names each piece, on a layer or with a pen that does not cut.
    pub labels: bool,
    /// Draws the material's outline, on a layer or with a pen that does not cut.
    pub sheet_outline: bool,
    /// The files that were read. No output overwrites one.
    pub inputs: Vec<PathBuf>,
}
