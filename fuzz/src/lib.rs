//! Hands arbitrary bytes to each reader through the public API.
//!
//! An error is a fine outcome. A panic, a hang or running out of memory is a fault.

mod wrap;

use std::path::Path;

use hornero::{Job, Layout, Piece};

/// Saves the bytes as `input.EXTENSION`, alone in a folder, for as long as `read` runs.
fn with_file(extension: &str, bytes: &[u8], read: impl FnOnce(&Path)) {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let path = folder.path().join("input").with_extension(extension);
    std::fs::write(&path, bytes).expect("room for the input");
    read(&path);
}

pub fn pieces(extension: &str, bytes: &[u8]) {
    with_file(extension, bytes, |path| drop(Job::builder().file(path).roll(1000.0).build()));
}

pub fn pieces_and_stock(extension: &str, bytes: &[u8]) {
    pieces(extension, bytes);
    let tile = Piece::rectangle("tile", 1.0, 1.0);
    with_file(extension, bytes, |path| drop(Job::builder().piece(tile).stock_file(path).build()));
}

pub fn layout(bytes: &[u8]) {
    with_file("json", bytes, |path| drop(Layout::open(path).map(|layout| layout.faults())));
}

pub fn job_file(bytes: &[u8]) {
    with_file("toml", bytes, |path| {
        let inputs = [
            ("part.svg", include_str!("../seeds/svg/shapes.svg")),
            ("style.dxf", include_str!("../seeds/dxf/garment.dxf")),
            ("list.csv", include_str!("../seeds/cut_list/list.csv")),
        ];
        for (name, text) in inputs {
            std::fs::write(path.with_file_name(name), text).expect("room for the inputs");
        }
        drop(Job::open(path));
    });
}

pub fn workbook(bytes: &[u8]) {
    pieces("xlsx", &wrap::workbook(bytes));
}

/// Only a job file can give a photo its scale.
pub fn photo(bytes: &[u8]) {
    with_file("png", &wrap::image(bytes), |path| {
        let job = path.with_file_name("job.toml");
        std::fs::write(path.with_file_name("tile.csv"), "length,width\n1,1\n").expect("room for the list");
        let keys = "stock.material = 'input.png'\nstock.chalk = 'blue=1'\nread.scale = '1mm'\n";
        std::fs::write(&job, format!("version = 1\ninputs = ['tile.csv']\n{keys}")).expect("room for the job");
        drop(Job::open(job));
    });
}

/// A table is read only beside its style, when other sizes than the sample are asked for.
pub fn grade_rules(bytes: &[u8]) {
    with_file("rul", bytes, |path| {
        let job = path.with_file_name("job.toml");
        std::fs::write(path.with_extension("dxf"), include_str!("../seeds/dxf/graded.dxf"))
            .expect("room for the style");
        std::fs::write(&job, "version = 1\ninputs = ['input.dxf']\nstock.roll = 1000\nread.sizes = 'S,L'\n")
            .expect("room for the job");
        drop(Job::open(job));
    });
}
