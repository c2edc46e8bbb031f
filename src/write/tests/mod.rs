//! What the writers must do, tried on the frozen sample layout.

mod cutting;
mod dialects;
mod disk;
mod markers;
mod names;
mod other_programs;
mod round_trip;
mod styles;

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Dialect, DxfVersion, Options, Unit, save};
use crate::model::{Job, JobDraft, Layout, Sheet};
use crate::read::drawing::Drawing;

/// Two sheets. The first has touching tiles, tiles in a ring's hole, and every kind of curve.
fn sample() -> Layout {
    fixture("layout-v1.json")
}

/// One sheet: a sign with fills, dashes, a point and a font; a filled frame; a tile held by tabs.
fn styled_sample() -> Layout {
    fixture("layout-v2.json")
}

fn fixture(name: &str) -> Layout {
    crate::read::layout(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)).unwrap()
}

fn r12_in_inches() -> Options {
    Options { dialect: Dialect { dxf_version: DxfVersion::R12, unit: Unit::Inch }, ..Options::default() }
}

/// What the reader finds in the file of the first sheet.
fn read_back(layout: &Layout, name: &str, options: &Options) -> Drawing {
    let (_folder, files) = saved_with(layout, name, options);
    let bytes = std::fs::read(&files[0]).unwrap();
    if name.ends_with("svg") { Drawing::of_svg(&bytes) } else { Drawing::of_dxf(&bytes) }
}

fn sample_with(change: impl FnOnce(&mut JobDraft, &mut Vec<Sheet>)) -> Layout {
    let sample = sample();
    let (mut draft, mut sheets) = (sample.job().draft().clone(), sample.sheets().to_vec());
    change(&mut draft, &mut sheets);
    Layout::new(Job::new(draft).unwrap(), sheets).unwrap()
}

fn everything() -> Options {
    Options { labels: true, sheet_outline: true, ..Options::default() }
}

/// The files written, and the folder that they last as long as.
fn saved(layout: &Layout, name: &str) -> (TempDir, Vec<PathBuf>) {
    saved_with(layout, name, &everything())
}

fn saved_with(layout: &Layout, name: &str, options: &Options) -> (TempDir, Vec<PathBuf>) {
    let folder = TempDir::new().unwrap();
    let files = save(layout, &folder.path().join(name), options).unwrap();
    (folder, files)
}

fn text_of(layout: &Layout, name: &str) -> String {
    let (_folder, files) = saved(layout, name);
    std::fs::read_to_string(&files[0]).unwrap()
}
