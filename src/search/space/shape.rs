//! A raster in the form that the overlap kernel reads: a few bands with one run to a row.

use std::sync::OnceLock;

use super::coverage::{Coverage, Level};
use crate::raster::Run;
use crate::search::simd::kernel::{Extent, SPAN_PADDING};

/// Consecutive rows, each with one run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    pub extent: Extent,
    /// Where its first row is in [`GridShape::spans`].
    pub start: usize,
}

#[derive(Debug)]
pub struct GridShape {
    pub width: i32,
    pub height: i32,
    pub bands: Vec<Band>,
    /// For each row of each band: its run's start negated, then its end. With the start negated,
    /// one vector minimum intersects both ends. Empty runs follow each band, to be read past its end.
    pub spans: Vec<i16>,
    /// One for each level of the search, made on first use.
    coverages: Box<[OnceLock<Coverage>]>,
}

impl GridShape {
    /// Runs must lie between 0 and [`super::grid::MOST_COLUMNS`].
    pub fn new<'a>(rows: impl Iterator<Item = &'a [Run]>, levels: usize) -> Self {
        let mut growing: Vec<(Extent, Vec<i16>)> = Vec::new();
        let (mut below, mut here): (Vec<usize>, Vec<usize>) = Default::default();
        for (y, row) in (0..).zip(rows) {
            for run in row {
                // A run extends the band below that it overlaps most, which keeps bands' boxes tight.
                let shared = |&slot: &usize| match growing[below[slot]].1[..] {
                    [.., start, end] => run.end.min(end.into()) - run.start.max(-i32::from(start)),
                    _ => -1,
                };
                let slot = (0..below.len()).max_by_key(shared).filter(|slot| shared(slot) >= 0);
                let index = slot.map_or(growing.len(), |slot| below.swap_remove(slot));
                let row_extent = Extent { x0: run.start, y0: y, x1: run.end, y1: y + 1 };
                if index == growing.len() {
                    growing.push((row_extent, Vec::new()));
                }
                let (extent, spans) = &mut growing[index];
                *extent = extent.union(row_extent);
                spans.extend([-run.start as i16, run.end as i16]);
                here.push(index);
            }
            below.clear();
            std::mem::swap(&mut below, &mut here);
        }
        let mut spans = Vec::with_capacity(growing.iter().map(|(_, rows)| rows.len() + SPAN_PADDING).sum());
        let mut bands = Vec::with_capacity(growing.len());
        for (extent, rows) in growing {
            bands.push(Band { extent, start: spans.len() });
            spans.extend(rows);
            spans.extend([0; SPAN_PADDING]);
        }
        let whole = bands.iter().fold(Extent::default(), |whole, band| whole.union(band.extent));
        let coverages = (0..levels).map(|_| OnceLock::new()).collect();
        Self { width: whole.x1, height: whole.y1, bands, spans, coverages }
    }

    pub fn extent_at(&self, x: i32, y: i32) -> Extent {
        Extent { x0: x, y0: y, x1: x + self.width, y1: y + self.height }
    }

    /// Every run, with its row.
    pub fn runs(&self) -> impl Iterator<Item = (i32, Run)> + '_ {
        self.bands.iter().flat_map(|band| (band.extent.y0..band.extent.y1).zip(self.runs_from(band, band.extent.y0)))
    }

    /// The runs of band `a` beside those of another shape's band `b`, raised by `y`, row for row.
    pub fn facing_runs<'s>(
        &'s self,
        a: &Band,
        other: &'s Self,
        b: &Band,
        y: i32,
    ) -> impl Iterator<Item = (Run, Run)> + use<'s> {
        let (y0, y1) = (a.extent.y0.max(b.extent.y0 + y), a.extent.y1.min(b.extent.y1 + y));
        let runs = (y0 < y1).then(|| self.runs_from(a, y0).zip(other.runs_from(b, y0 - y)).take((y1 - y0) as usize));
        runs.into_iter().flatten()
    }

    fn runs_from<'s>(&'s self, band: &Band, y: i32) -> impl Iterator<Item = Run> + use<'s> {
        let spans = self.spans[band.start + 2 * (y - band.extent.y0) as usize..].as_chunks::<2>().0;
        spans.iter().map(|&[start, end]| Run { start: -i32::from(start), end: end.into() })
    }

    /// Whether another shape, at this offset, shares a cell with this one.
    pub fn overlaps(&self, other: &Self, x: i32, y: i32) -> bool {
        let meet = |a: &Band, b: &Band| {
            a.extent.meets(b.extent.moved(x, y))
                && self
                    .facing_runs(a, other, b, y)
                    .any(|(own, theirs)| own.start < theirs.end + x && theirs.start + x < own.end)
        };
        self.extent_at(0, 0).meets(other.extent_at(x, y))
            && self.bands.iter().any(|a| other.bands.iter().any(|b| meet(a, b)))
    }

    #[inline]
    pub fn coverage(&self, level: Level) -> &Coverage {
        self.coverages[level.index].get_or_init(|| Coverage::new(self.runs(), self.width, self.height, level))
    }
}
