//! Many files and folders as one list of pieces.

use std::path::{Path, PathBuf};

use super::format::Format;
use super::options::{Input, Options};
use super::own_output::is_own_output;
use super::reading::{Gatherer, PieceReading, multiply};
use super::{file, materials, text};
use crate::{Error, Result};

/// The pieces in some files and folders, with distinct ids.
pub fn pieces(inputs: &[Input], options: &Options) -> Result<PieceReading> {
    let mut gatherer = Gatherer::default();
    for Input { path, quantity } in inputs {
        let files = if path.is_dir() { drawings_in(path, &mut gatherer)? } else { vec![path.clone()] };
        for path in files {
            let mut reading = file::pieces(&path, options)?;
            reading.pieces.iter_mut().for_each(|piece| multiply(piece, quantity.unwrap_or(1)));
            if gatherer.material().zip(reading.material.as_ref()).is_some_and(|(first, own)| first != own) {
                gatherer
                    .warn(format!("{}: its material differs from an earlier file's, and is not used", path.display()));
            }
            gatherer.add(reading).map_err(|error| error.in_file(&path))?;
        }
    }
    let mut reading = gatherer.finish();
    let remedy = "leave it out, and give quantities as FILE:COUNT or in a job file";
    if options.garment.sizes.is_some() && reading.pieces.iter().all(|piece| piece.tailoring.size.is_none()) {
        return Err(Error::new(
            "--sizes chooses from a garment DXF or a drawing with sizes, and none was read",
            remedy,
        ));
    }
    if options.garment.fabric.is_some() && !reading.has_garment && materials::of(&reading.pieces).is_empty() {
        let problem = "--fabric chooses from a garment DXF, a pattern or a cut list with materials, and none was read";
        return Err(Error::new(problem, remedy));
    }
    if let Some(wanted) = &options.garment.fabric {
        if materials::of(&reading.pieces).is_empty() && !materials::are_same(wanted, materials::UNNAMED) {
            reading
                .warnings
                .push(format!("no piece names a fabric, so --fabric {} takes them all", text::excerpt(wanted)));
        }
        materials::choose(&mut reading.pieces, wanted)?;
    }
    if !options.groups.is_empty() && (reading.accounts.is_empty() || reading.has_garment) {
        reading.warnings.push("--group holds only pieces of drawings, and none of a garment DXF or an instance".into());
    }
    Ok(reading)
}

/// The drawings directly in a folder, by name. Our own files and lists are left out, since an earlier
/// run's output or a list of the same drawings would double the pieces.
fn drawings_in(folder: &Path, gatherer: &mut Gatherer) -> Result<Vec<PathBuf>> {
    let unreadable = |error: std::io::Error| {
        Error::new(format!("the folder cannot be listed ({})", error.kind()), "check its permissions").in_file(folder)
    };
    let entries = folder.read_dir().map_err(unreadable)?.map(|entry| entry.map(|entry| entry.path()));
    let mut paths: Vec<PathBuf> = entries.collect::<std::io::Result<_>>().map_err(unreadable)?;
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    paths.retain(|path| !name(path).starts_with(['.', '~']));
    paths.sort();
    let is_drawing = |path: &PathBuf| Format::by_extension(path).is_some_and(Format::is_drawing) && !path.is_dir();
    let (drawings, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_drawing);
    let is_ours = |path: &PathBuf| {
        Format::by_extension(path)
            .zip(text::load(path).ok())
            .is_some_and(|(format, bytes)| is_own_output(format, &bytes))
    };
    let (ours, drawings): (Vec<_>, Vec<_>) = drawings.into_iter().partition(is_ours);
    if drawings.is_empty() {
        let held = if ours.is_empty() { "no DXF, SVG or HPGL file" } else { "only files that hornero wrote" };
        return Err(Error::new(format!("the folder holds {held}"), "name the files to read").in_file(folder));
    }
    for (what, skipped) in [("hornero wrote itself", ours), ("is not DXF, SVG or HPGL", others)] {
        const MOST_NAMED: usize = 8;
        let names: Vec<String> = skipped.iter().take(MOST_NAMED).map(name).collect();
        let more = if skipped.len() > MOST_NAMED { ", …" } else { "" };
        if !names.is_empty() {
            gatherer.warn(format!("{}: skipped what {what}: {}{more}", folder.display(), names.join(", ")));
        }
    }
    Ok(drawings)
}
