//! Checks a layout, renders what each file name asks for, and writes what can be written.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::cutting::{Planner, dxf, stock_plan, svg};
use super::files::{Staged, atomically, check_not_input, check_writable};
use super::format::{Cutting, Format, numbered, sheet_number, stem, unsuitable};
use super::picture::{self, Picture};
use super::{Options, layout_json, pages, sparrow, table};
use crate::model::{Layout, Piece, Stock};
use crate::{Error, Result, check};

/// Finds an unknown extension or an unwritable path before any time is spent on nesting.
pub fn preflight(path: &Path) -> Result<()> {
    Format::of(path)?;
    check_writable(path)
}

/// Like [`preflight`], for [`save_stock`].
pub fn preflight_stock(path: &Path) -> Result<()> {
    stock_renderer(path)?;
    check_writable(path)
}

/// Finds, before nesting, whether `path` or a numbered sheet's file could overwrite an input.
pub fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    check_not_input(path, inputs)?;
    if !matches!(Format::of(path), Ok(Format::Cutting(_))) {
        return Ok(());
    }
    let at_risk = |input: &PathBuf| match sheet_number(input) {
        Some(sheet @ 1..) => check_not_input(&numbered(path, sheet), std::slice::from_ref(input)),
        _ => Ok(()),
    };
    inputs.iter().try_for_each(at_risk)
}

/// Checks the layout, then writes it in the format that the extension names.
/// Returns the files written: the cutting formats make one for each sheet.
pub fn save(layout: &Layout, path: &Path, options: &Options) -> Result<Vec<PathBuf>> {
    refuse_if_illegal(layout)?;
    save_checked(layout, path, options, &OnceCell::new())
}

/// Like [`save`] for several outputs, with what became of each. One that fails does not stop the rest.
/// The layout's JSON goes first, because all else can be made from it.
pub fn save_all(layout: &Layout, paths: &[impl AsRef<Path>], options: &Options) -> Result<Vec<Result<Vec<PathBuf>>>> {
    refuse_if_illegal(layout)?;
    let mut turns: Vec<(usize, &Path)> = paths.iter().map(AsRef::as_ref).enumerate().collect();
    turns.sort_by_key(|(_, path)| !matches!(Format::of(path), Ok(Format::Json)));
    let planner = OnceCell::new();
    let saved = turns.into_iter().map(|(index, path)| (index, save_checked(layout, path, options, &planner)));
    Ok(saved.collect::<BTreeMap<_, _>>().into_values().collect())
}

/// Replaces no sheet's file until all are ready, lest the sheets of two layouts be mixed.
fn save_checked<'a>(
    layout: &'a Layout,
    path: &Path,
    options: &Options,
    planner: &OnceCell<Planner<'a>>,
) -> Result<Vec<PathBuf>> {
    let mut staged: Vec<(PathBuf, Staged)> = Vec::new();
    let mut stage = |path: &Path, bytes: Vec<u8>| {
        check_not_input(path, &options.inputs)?;
        Staged::new(path, &bytes).map(|file| staged.push((path.to_owned(), file)))
    };
    let name = stem(path).to_string_lossy();
    match Format::of(path)? {
        Format::Json => stage(path, layout_json::render(layout))?,
        Format::Sparrow => stage(path, sparrow::render(layout, &name))?,
        Format::Png => stage(path, picture::of_layout(layout).to_png())?,
        Format::Html => stage(path, pages::report(layout, &name).into_bytes())?,
        Format::Csv => stage(path, table::render(layout))?,
        Format::Cutting(format) => {
            let planner = planner.get_or_init(|| Planner::new(layout));
            let render = |sheet| format.render(planner, sheet, &name, options).map_err(|error| error.in_file(path));
            match layout.sheets() {
                // An empty file, so that an earlier job's is not cut by mistake.
                [] => stage(path, render(None)?)?,
                [only] => stage(path, render(Some(only))?)?,
                sheets => (1..)
                    .zip(sheets)
                    .try_for_each(|(number, sheet)| stage(&numbered(path, number), render(Some(sheet))?))?,
            }
        }
    }
    staged.into_iter().map(|(path, file)| file.commit().map(|()| path)).collect()
}

/// A cutting file from an earlier run that lies among those just `written` for the output `path`,
/// and could be cut by mistake.
pub fn stale_sheet(path: &Path, written: &[PathBuf]) -> Option<PathBuf> {
    let mut numbered_names = (1..).map(|number| numbered(path, number));
    let names = [Some(path.to_owned()), numbered_names.find(|name| !written.contains(name))];
    let is_cut = matches!(Format::of(path), Ok(Format::Cutting(_)));
    names.into_iter().flatten().find(|name| is_cut && !written.contains(name) && name.exists())
}

fn refuse_if_illegal(layout: &Layout) -> Result<()> {
    let faults = check::faults(layout);
    let Some(first) = faults.first() else { return Ok(()) };
    Err(Error::new(
        format!("the layout is illegal, so nothing was written (fault 1 of {}: {first})", faults.len()),
        "correct an edited layout with the help of `hornero check`, or report a new one as a bug",
    ))
}

/// Writes a remnant, or any other stock, as JSON, SVG or DXF that `--material` reads back.
pub fn save_stock(stock: &Stock, path: &Path, options: &Options) -> Result<()> {
    write_one(path, &stock_renderer(path)?(stock), options)
}

fn stock_renderer(path: &Path) -> Result<fn(&Stock) -> Vec<u8>> {
    match Format::of(path) {
        Ok(Format::Json | Format::Sparrow) => Ok(sparrow::render_stock),
        Ok(Format::Cutting(Cutting::Svg)) => Ok(|stock| svg::render(&stock_plan(stock))),
        Ok(Format::Cutting(Cutting::Dxf)) => Ok(|stock| dxf::render(&stock_plan(stock))),
        _ => Err(unsuitable(path, "stock", &[".json", ".svg", ".dxf"])),
    }
}

/// Draws loose pieces side by side, as PNG or SVG.
pub fn draw_pieces(pieces: &[Piece], sketches: &[picture::Sketch], path: &Path, options: &Options) -> Result<()> {
    save_picture(&picture::of_pieces(pieces, sketches), path, options)
}

/// Draws stock with its holes and zones, as PNG or SVG.
pub fn draw_stock(stock: &[Stock], path: &Path, options: &Options) -> Result<()> {
    save_picture(&picture::of_stock(stock), path, options)
}

fn save_picture(picture: &Picture, path: &Path, options: &Options) -> Result<()> {
    match Format::of(path) {
        Ok(Format::Png) => write_one(path, &picture.to_png(), options),
        Ok(Format::Cutting(Cutting::Svg)) => write_one(path, picture.to_svg("shape").as_bytes(), options),
        _ => Err(unsuitable(path, "a picture", &[".png", ".svg"])),
    }
}

fn write_one(path: &Path, bytes: &[u8], options: &Options) -> Result<()> {
    check_not_input(path, &options.inputs)?;
    atomically(path, bytes)
}
