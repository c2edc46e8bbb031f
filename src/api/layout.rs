//! Looks at, checks and saves a layout.

use std::path::{Path, PathBuf};

use super::Job;
use crate::geometry::Ring;
use crate::prepare::Problem;
use crate::{Fault, Result, check, construct, model, read, write};

/// A job with its pieces placed.
#[derive(Debug, Clone)]
pub struct Layout {
    model: model::Layout,
    /// The files that it was made from, which saving must spare.
    inputs: Vec<PathBuf>,
}

impl Layout {
    pub(super) fn new(model: model::Layout, job: &Job) -> Self {
        Self { model, inputs: job.notes.files.clone() }
    }

    /// Reads a layout that was saved as JSON. It may be illegal: see [`faults`](Self::faults).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { model: read::layout(path.as_ref())?, inputs: Vec::new() })
    }

    /// Every placed copy, sheet by sheet.
    pub fn placements(&self) -> impl Iterator<Item = Placement<'_>> {
        let layout = &self.model;
        let sheets = layout.sheets().iter().enumerate();
        sheets.flat_map(move |(sheet, on)| on.placements.iter().map(move |model| Placement { layout, sheet, model }))
    }

    /// Each piece that is short of its quantity.
    pub fn unplaced(&self) -> impl Iterator<Item = Unplaced<'_>> {
        self.model.unplaced().into_iter().map(|short| Unplaced { job: self.model.job(), short })
    }

    /// How many whole sets are placed. A set is the smallest group of pieces in the ratio of the quantities.
    pub fn set_count(&self) -> u32 {
        self.model.tally().sets()
    }

    /// How many sheets or hides are used. A roll counts as one.
    pub fn sheet_count(&self) -> usize {
        self.model.sheets().len()
    }

    /// The length used of the roll, or of the last sheet.
    pub fn length(&self) -> f64 {
        self.model.sheets().last().map_or(0.0, |last| last.used_length(self.model.job()))
    }

    /// The pieces' net area, in percent of the material used: whole sheets, or the length of roll.
    pub fn density(&self) -> f64 {
        self.model.density()
    }

    /// Every rule that the layout breaks, judged on the true outlines. Unplaced pieces break none.
    pub fn faults(&self) -> Vec<Fault> {
        check::faults(&self.model)
    }

    /// Checks the layout, then writes it atomically in the format that the extension names.
    ///
    /// Returns the files written, since the cutting formats make one for each sheet. It never overwrites an input.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        write::save(&self.model, path.as_ref(), &write::Options { inputs: self.inputs.clone(), ..Default::default() })
    }
}

/// One copy of a piece: mirrored (x to -x) if so marked, then turned about its own (0, 0), then moved.
#[derive(Debug, Clone, Copy)]
pub struct Placement<'a> {
    layout: &'a model::Layout,
    sheet: usize,
    model: &'a model::Placement,
}

impl<'a> Placement<'a> {
    /// The piece's id: distinct within the job, and its name unless that is shared.
    pub fn piece(&self) -> &'a str {
        &self.layout.job().pieces()[self.model.piece].id
    }

    /// Which sheet it lies on, from 0.
    pub fn sheet(&self) -> usize {
        self.sheet
    }

    /// The id of that sheet's stock; `None` on a roll.
    pub fn stock(&self) -> Option<&'a str> {
        let stock = self.layout.job().material().stock().get(self.layout.sheets()[self.sheet].stock);
        stock.map(|stock| stock.id.as_str())
    }

    /// Whether it is a mirror image.
    pub fn is_mirrored(&self) -> bool {
        self.model.pose.mirrored
    }

    /// The turn, in degrees anticlockwise.
    pub fn angle(&self) -> f64 {
        self.model.pose.angle
    }

    /// The move, as x and y.
    pub fn offset(&self) -> [f64; 2] {
        [self.model.offset.x, self.model.offset.y]
    }

    /// Its outline where it lies, anticlockwise. For a curved piece this is a polygon just outside the curves.
    pub fn outline(&self) -> Vec<[f64; 2]> {
        points(self.model.shape(self.layout.job()).outline())
    }

    /// Its holes where they lie. For a curved hole this is a polygon just inside the curves.
    pub fn holes(&self) -> Vec<Vec<[f64; 2]>> {
        self.model.shape(self.layout.job()).holes().iter().map(points).collect()
    }
}

fn points(ring: &Ring) -> Vec<[f64; 2]> {
    ring.points().iter().map(|point| [point.x, point.y]).collect()
}

/// Copies of one piece that found no room.
#[derive(Debug, Clone, Copy)]
pub struct Unplaced<'a> {
    job: &'a model::Job,
    short: model::Shortfall<'a>,
}

impl<'a> Unplaced<'a> {
    /// The piece's id.
    pub fn piece(&self) -> &'a str {
        &self.short.piece.id
    }

    /// How many copies are missing.
    pub fn count(&self) -> u32 {
        self.short.count
    }

    /// How many of the missing copies must be mirror images.
    pub fn mirrored(&self) -> u32 {
        self.short.mirrored
    }

    /// Why, in words. Finding out may take a trial placement.
    pub fn reason(&self) -> String {
        construct::why_unplaced(&Problem::new(self.job), self.short)
    }
}
