//! Writes the files that are asked for, and names them.

use std::path::PathBuf;

use super::console::{Console, Outcome};
use crate::model::Layout;
use crate::request::Writing;
use crate::{Result, remnant, write};

/// Checks the layout, then writes every output and the remnant, sparing `inputs`. Returns the files written.
pub fn save(layout: &Layout, wanted: &Writing, inputs: &[PathBuf], console: Console) -> Result<Vec<PathBuf>> {
    let options = wanted.options(inputs);
    let mut written = write::save_all(layout, &wanted.output, &options)?;
    for stale in wanted.output.iter().filter_map(|path| write::stale_sheet(path, &written)) {
        console
            .warn(&format!("{} is not a sheet of this layout; if an earlier run left it, delete it", stale.display()));
    }
    let Some(path) = &wanted.remnant else { return Ok(written) };
    match remnant::largest(layout) {
        Some(stock) => {
            // One sheet's numbered file could have the remnant's name.
            let spared = wanted.options(&[inputs, &written].concat());
            write::save_stock(&stock, path, &spared)?;
            written.push(path.clone());
        }
        None => console.warn(&format!("no remnant is left, so {} is not written", path.display())),
    }
    Ok(written)
}

/// Paths as text, which JSON can hold whatever bytes they have.
pub fn names(files: &[PathBuf]) -> Vec<String> {
    files.iter().map(|path| path.display().to_string()).collect()
}

pub fn report_written(files: &[PathBuf], console: Console) -> Result<Outcome> {
    let written = names(files);
    let lines = || written.iter().map(|name| format!("wrote {name}")).collect();
    console.report(&serde_json::json!({ "written": written }), lines)?;
    Ok(Outcome::Done)
}
