//! Whole constructions. Every layout here is checked on its true outlines.

mod backends;
mod fits;
mod method;
mod stock;

use super::*;
use crate::bench::stand_ins::CASES;
use crate::geometry::{Affine, Polygon, Rect, Ring};
use crate::model::{Job, JobDraft, Layout, Material, Piece, Rotations, Stock};
use crate::prepare::Problem;
use crate::stop::Stop;

fn tiles(name: &str, length: f64, width: f64, quantity: u32) -> Piece {
    Piece { quantity, ..Piece::new(name, Polygon::rectangle(Rect::new(0.0, 0.0, length, width))) }
}

fn unturned(piece: Piece) -> Piece {
    Piece { rotations: Some(Rotations::only([]).unwrap()), ..piece }
}

fn one_sheet(length: f64, width: f64) -> Stock {
    Stock { count: Some(1), ..Stock::rectangle("sheet", length, width) }
}

fn on(stock: impl Into<Vec<Stock>>, pieces: impl Into<Vec<Piece>>) -> JobDraft {
    JobDraft::new(pieces.into(), Material::Stock(stock.into()))
}

fn on_roll(width: f64, pieces: impl Into<Vec<Piece>>) -> JobDraft {
    JobDraft::new(pieces.into(), Material::Roll { width })
}

/// 76 irregular pieces on one sheet.
fn irregular() -> JobDraft {
    CASES[0].job().unwrap().draft().clone()
}

fn cpu() -> Options {
    Options { backend: Backend::Cpu, ..Options::default() }
}

fn built(draft: JobDraft) -> Layout {
    built_with(draft, &cpu(), &Stop::default(), &|_| ())
}

fn built_with(draft: JobDraft, options: &Options, stop: &Stop, on_placed: &(dyn Fn(usize) + Sync)) -> Layout {
    let job = Job::new(draft).unwrap();
    let construction = construct(&Problem::new(&job), options, stop, on_placed).unwrap();
    let layout = Layout::new(job, construction.sheets).unwrap();
    let faults: Vec<String> = crate::check::faults(&layout).iter().map(ToString::to_string).collect();
    assert!(faults.is_empty(), "{faults:?}");
    layout
}

/// How many pieces lie on each sheet.
fn counts(layout: &Layout) -> Vec<usize> {
    layout.sheets().iter().map(|sheet| sheet.placements.len()).collect()
}

fn length(layout: &Layout) -> f64 {
    layout.sheets()[0].used_length(layout.job())
}
