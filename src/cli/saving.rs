//! Writes the files that are asked for, and names them.

use std::path::PathBuf;

use super::console::{Console, Outcome};
use crate::model::{Layout, remnant};
use crate::request::Writing;
use crate::{Result, write};

/// Checks the layout, then writes every output and the remnant, sparing `inputs`. Returns the files written.
/// If some cannot be written the rest still are, and each failure is reported, the last as the error.
pub fn save(layout: &Layout, wanted: &Writing, inputs: &[PathBuf], console: Console) -> Result<Vec<PathBuf>> {
    let (mut written, mut failures) = (Vec::new(), Vec::new());
    for saved in write::save_all(layout, &wanted.output, &wanted.options(inputs))? {
        saved.map_or_else(|error| failures.push(error), |files| written.extend(files));
    }
    for stale in wanted.output.iter().filter_map(|path| write::stale_sheet(path, &written)) {
        console
            .warn(&format!("{} is not a sheet of this layout; if an earlier run left it, delete it", stale.display()));
    }
    if let Some(path) = &wanted.remnant {
        // One sheet's numbered file could have the remnant's name.
        let spared = wanted.options(&[inputs, &written].concat());
        match remnant::largest(layout).map(|stock| write::save_stock(&stock, path, &spared)) {
            Some(Ok(())) => written.push(path.clone()),
            Some(Err(error)) => failures.push(error),
            None => console.warn(&format!("no remnant is left, so {} is not written", path.display())),
        }
    }
    let Some(last) = failures.pop() else { return Ok(written) };
    names(&written).iter().for_each(|name| console.announce(&format!("wrote {name}")));
    failures.iter().for_each(|failure| console.error(&failure.to_string()));
    Err(last)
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
