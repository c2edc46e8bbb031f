//! Settings for the files that are written.

use std::path::PathBuf;

use serde::Deserialize;

use super::values::{many, or_list};
use crate::model::Layout;
use crate::{Result, write};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Writing")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Writing {
    /// A file to write, in the format of its extension: .json .svg .dxf .plt .hpgl .png .html (repeats)
    #[arg(short, long, value_name = "FILE")]
    #[serde(deserialize_with = "many")]
    pub output: Vec<PathBuf>,

    /// Name each piece, on a layer or with a pen that does not cut
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub labels: Option<bool>,

    /// Draw the material's outline, on a layer or with a pen that does not cut
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub sheet_outline: Option<bool>,
}

impl Writing {
    pub(super) fn over(self, file: Self) -> Self {
        Self {
            output: or_list(self.output, file.output),
            labels: self.labels.or(file.labels),
            sheet_outline: self.sheet_outline.or(file.sheet_outline),
        }
    }

    /// Finds an output that cannot be written, or would replace one of `inputs`, before time is spent on it.
    pub fn preflight(&self, inputs: &[PathBuf]) -> Result<()> {
        self.output.iter().try_for_each(|path| write::preflight(path).and_then(|()| write::spare_inputs(path, inputs)))
    }

    /// Checks the layout and writes every output. Returns the files written.
    pub fn save(&self, layout: &Layout, inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let options = write::Options {
            labels: self.labels == Some(true),
            sheet_outline: self.sheet_outline == Some(true),
            inputs: inputs.to_vec(),
        };
        write::save_all(layout, &self.output, &options)
    }
}
