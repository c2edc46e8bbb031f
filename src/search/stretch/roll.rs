//! A roll cut into stretches by lines across it, and joined up again.

use rayon::prelude::*;

use super::wave::Stretch;
use super::{LEAST_PIECES, PIECES};
use crate::compact::Ends;
use crate::geometry::{Vec2, bounds_of};
use crate::model::{Placement, Sheet};
use crate::prepare::Problem;
use crate::search::space::grid::Grid;

/// Lines lie at least so many of the longest piece apart, which leaves most pieces between them free.
const LEAST_PIECES_ALONG: f64 = 3.0;

/// Lines shift by this share of a stretch from pass to pass. It is the golden ratio, so they never recur.
const SHIFT: f64 = 0.618_033_988_749_895;

pub struct DividedRoll {
    /// Each is moved so that its near line lies where the roll begins.
    pub stretches: Vec<Stretch>,
    /// For each stretch, the pieces that cross its near line, moved likewise.
    held: Vec<Vec<Placement>>,
}

impl DividedRoll {
    /// Locked pieces could not follow as the stretches before them shorten, nor could those on a repeat.
    pub fn is_long(problem: &Problem, sheets: &[Sheet]) -> bool {
        let [sheet] = sheets else { return false };
        if sheet.placements.len() < LEAST_PIECES || !problem.job.locked().is_empty() || problem.job.is_matched(0) {
            return false;
        }
        let spans = spans(problem, sheet);
        sheet.used_length(&problem.job) >= 3.0 * least_stretch(&spans)
    }

    /// Into a multiple of `width` stretches, if it is long enough. The lines lie on columns of the
    /// grid, so that pieces on the grid stay on it.
    pub fn cut(problem: &Problem, sheet: &Sheet, grid: Grid, width: usize, pass: usize) -> Self {
        let spans = spans(problem, sheet);
        let lines = lines(&spans, grid.column(), width, pass);
        let count = lines.len() - 1;
        let (mut free, mut held) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (&placement, &(start, end)) in sheet.placements.iter().zip(&spans) {
            // A piece that only touches a line is on one side of it.
            let graze = 1e-7 * grid.column();
            let last = lines[1..count].partition_point(|&line| line < end - graze);
            let pieces = if last > 0 && start + graze < lines[last] { &mut held } else { &mut free };
            pieces[last].push(moved(placement, -lines[last]));
        }
        let crossing = |line: usize| {
            let pieces = held.get(line).into_iter().flatten();
            pieces.map(|&placement| problem.grown_at(&moved(placement, -origin(problem)))).collect()
        };
        let stretch = |(index, placements): (usize, Vec<Placement>)| Stretch {
            sheets: vec![Sheet { stock: 0, placements }],
            spare: Vec::new(),
            may_lengthen: pass == 0,
            ends: Some(Ends {
                near: crossing(index),
                far: crossing(index + 1),
                length: lines[index + 1] - lines[index],
            }),
        };
        Self { stretches: free.into_iter().enumerate().map(stretch).collect(), held }
    }

    pub fn joined(&self) -> Sheet {
        let (mut placements, mut line) = (Vec::new(), 0.0);
        for (stretch, held) in self.stretches.iter().zip(&self.held) {
            let free = stretch.sheets.iter().flat_map(|sheet| &sheet.placements);
            placements.extend(held.iter().chain(free).map(|&placement| moved(placement, line)));
            line += stretch.ends.as_ref().map_or(0.0, |ends| ends.length);
        }
        Sheet { stock: 0, placements }
    }
}

/// The x from which grown pieces may lie.
fn origin(problem: &Problem) -> f64 {
    problem.usable_roll().map_or(0.0, |band| band.x0)
}

fn moved(placement: Placement, along: f64) -> Placement {
    Placement { offset: placement.offset + Vec2::new(along, 0.0), ..placement }
}

/// Where each grown piece starts and ends, from the origin.
fn spans(problem: &Problem, sheet: &Sheet) -> Vec<(f64, f64)> {
    let span = |&placement: &Placement| {
        let transform = moved(placement, -origin(problem)).transform();
        let bounds =
            bounds_of(problem.grown[placement.piece].outline().points().iter().map(|&point| transform * point));
        (bounds.x0, bounds.x1)
    };
    sheet.placements.par_iter().map(span).collect()
}

fn least_stretch(spans: &[(f64, f64)]) -> f64 {
    LEAST_PIECES_ALONG * spans.iter().map(|(start, end)| end - start).fold(0.0, f64::max)
}

/// From the origin to the end of the last piece, with about as many pieces between each two.
fn lines(spans: &[(f64, f64)], column: f64, width: usize, pass: usize) -> Vec<f64> {
    let mut centres: Vec<f64> = spans.iter().map(|(start, end)| (start + end) / 2.0).collect();
    centres.sort_unstable_by(f64::total_cmp);
    let on_grid = |x: f64| (x / column - 1e-7).ceil() * column;
    let (end, least) = (on_grid(spans.iter().map(|span| span.1).fold(0.0, f64::max)), least_stretch(spans));
    let most = (centres.len() / PIECES).min((end / least) as usize).max(1);
    let count = if most > width { most - most % width } else { most };
    let shift = (0.5 + SHIFT * pass as f64).fract() - 0.5;
    let mut lines = vec![0.0];
    for number in 1..count {
        let rank = (number as f64 + shift) / count as f64 * centres.len() as f64;
        let line = on_grid(centres[rank as usize].max(lines[number - 1] + least));
        if line + least / 2.0 > end {
            break;
        }
        lines.push(line);
    }
    lines.push(end);
    lines
}
