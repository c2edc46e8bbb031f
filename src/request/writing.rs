//! Settings for the files that are written.

use std::path::{PathBuf, absolute};

use serde::Deserialize;

use super::values::{many, or_list};
use crate::{Error, Result, write};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
#[command(next_help_heading = "Writing")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Writing {
    /// A file to write, in the format of its extension: .json .svg .dxf .plt .hpgl .png .html .csv .sparrow.json (repeats)
    #[arg(short, long, value_name = "FILE")]
    #[serde(deserialize_with = "many")]
    pub output: Vec<PathBuf>,

    /// Write the largest remnant as stock for a later --material: .json .svg .dxf
    #[arg(long, value_name = "FILE")]
    pub remnant: Option<PathBuf>,

    /// Name each piece, on a layer or with a pen that does not cut
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub labels: Option<bool>,

    /// Draw the material's outline, on a layer or with a pen that does not cut
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    pub sheet_outline: Option<bool>,
}

impl Writing {
    pub(super) fn over(self, file: Self) -> Self {
        Self {
            output: or_list(self.output, file.output),
            remnant: self.remnant.or(file.remnant),
            labels: self.labels.or(file.labels),
            sheet_outline: self.sheet_outline.or(file.sheet_outline),
        }
    }

    /// Finds a file that cannot be written, or would replace one of `inputs`, before time is spent on it.
    pub fn preflight(&self, inputs: &[PathBuf]) -> Result<()> {
        self.output.iter().try_for_each(|path| write::preflight(path))?;
        if let Some(path) = &self.remnant {
            write::preflight_stock(path)?;
            if self.output.iter().any(|output| absolute(output).ok() == absolute(path).ok()) {
                return Err(Error::new("it is named for the layout and the remnant", "rename one").in_file(path));
            }
        }
        self.output.iter().chain(&self.remnant).try_for_each(|path| write::spare_inputs(path, inputs))
    }

    pub fn options(&self, inputs: &[PathBuf]) -> write::Options {
        write::Options {
            labels: self.labels == Some(true),
            sheet_outline: self.sheet_outline == Some(true),
            inputs: inputs.to_vec(),
        }
    }
}
