//! What the writers must do, tried on the frozen sample layout.

mod cutting;
mod disk;
mod names;
mod other_programs;
mod round_trip;

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Options, save};
use crate::model::{Job, JobDraft, Layout, Sheet};

/// Two sheets. The first has touching tiles, tiles in a ring's hole, and every kind of curve.
fn sample() -> Layout {
    crate::read::layout(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/layout-v1.json")).unwrap()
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
    let folder = TempDir::new().unwrap();
    let files = save(layout, &folder.path().join(name), &everything()).unwrap();
    (folder, files)
}

fn text_of(layout: &Layout, name: &str) -> String {
    let (_folder, files) = saved(layout, name);
    std::fs::read_to_string(&files[0]).unwrap()
}
