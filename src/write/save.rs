//! Checks a layout, picks formats by file name, and writes all the files or none.

use std::path::{Path, PathBuf};

use super::files::{Staged, check_not_input, check_writable, folder_of};
use super::{Options, layout_json};
use crate::model::Layout;
use crate::{Error, Result, check};

#[derive(Clone, Copy)]
enum Format {
    Layout,
}

/// How file names end. The first that fits counts.
const ENDINGS: &[(&str, Format)] = &[(".json", Format::Layout)];

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let name = path.as_os_str().to_string_lossy().to_lowercase();
        ENDINGS.iter().find(|(ending, _)| name.ends_with(ending)).map(|&(_, format)| format).ok_or_else(|| {
            let endings: Vec<&str> = ENDINGS.iter().map(|&(ending, _)| ending).collect();
            Error::new("its extension names no format to write", format!("use one of {}", endings.join(", ")))
                .in_file(path)
        })
    }
}

/// Finds an unknown extension or an unwritable path before any time is spent on nesting.
pub fn preflight(path: &Path) -> Result<()> {
    Format::of(path)?;
    check_writable(path)
}

/// Finds, before nesting, whether `path` or a numbered sheet's file could overwrite an input.
pub fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    check_not_input(path, inputs)?;
    let _ = folder_of(path);
    Ok(())
}

/// Checks the layout, then writes it in the format that the extension names.
/// Returns the files written: the cutting formats make one for each sheet.
pub fn save(layout: &Layout, path: &Path, options: &Options) -> Result<Vec<PathBuf>> {
    save_all(layout, &[path], options)
}

/// Like [`save`] for several outputs: it checks once, and replaces no file until all are ready.
pub fn save_all(layout: &Layout, paths: &[impl AsRef<Path>], options: &Options) -> Result<Vec<PathBuf>> {
    refuse_if_illegal(layout)?;
    let mut staged = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let Format::Layout = Format::of(path)?;
        check_not_input(path, &options.inputs)?;
        staged.push((path.to_owned(), Staged::new(path, &layout_json::render(layout))?));
    }
    staged.into_iter().map(|(path, file)| file.commit().map(|()| path)).collect()
}

fn refuse_if_illegal(layout: &Layout) -> Result<()> {
    let faults = check::faults(layout);
    let Some(first) = faults.first() else { return Ok(()) };
    Err(Error::new(
        format!("the layout is illegal, so nothing was written (fault 1 of {}: {first})", faults.len()),
        "correct an edited layout with the help of `hornero check`, or report a new one as a bug",
    ))
}
