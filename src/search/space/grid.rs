//! The fine grid that the search moves pieces on.

use super::domain::{Domain, longest_piece};
use crate::geometry::{Affine, Rect, Ring, Vec2};
use crate::prepare::Problem;

/// Columns are about this many times finer than rows, because finer columns cost nothing to compare.
pub const COLUMNS_PER_ROW: i32 = 4;

/// No shape is wider than this, so that the sum of two columns fits an `i16`.
pub const MOST_COLUMNS: i32 = 16_000;

/// Positions stay below this, far from the end of an `i32`.
const MOST_POSITIONS: f64 = 2e8;

/// Obstacles are rasterised whole, so material that has any spans no more rows than this.
const MOST_OBSTACLE_ROWS: f64 = 16_000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Grid {
    /// The height of a row, in millimetres.
    pub row: f64,
    column: f64,
    /// After so many columns, and rows, it meets the cloth's repeat again.
    pub repeat: [i32; 2],
}

impl Grid {
    pub fn new(row: f64) -> Self {
        Self { row, column: row / f64::from(COLUMNS_PER_ROW), repeat: [1; 2] }
    }

    /// A grid with about `rows` rows across a typical piece.
    ///
    /// Where the pieces' straight edges share a unit, rows divide it, so exact fits stay exact.
    /// Where pieces are matched to a repeat, rows and columns divide that instead.
    pub fn with_rows(domain: &Domain, rows: f64) -> Self {
        let problem = domain.problem;
        let (mut area, mut perimeter) = (0.0, 0.0);
        for part in &problem.parts {
            area += f64::from(part.quantity) * part.area;
            perimeter += f64::from(part.quantity) * problem.grown[part.piece].outline().perimeter();
        }
        // The raster wastes area in proportion to perimeter, so thin pieces count as small.
        // The floor leaves room for rounding the row down to a divisor.
        let wanted = (4.0 * area / perimeter / rows).max(1.5 * finest_row(domain));
        let unit = shared_unit(problem, wanted).unwrap_or(domain.size().y.max(wanted));
        let (job, row) = (&problem.job, unit / (unit / wanted).round().max(1.0));
        let (row, rows) = if job.is_matched(1) { fitted(row, job.cloth().repeat.y) } else { (row, 1) };
        let column = Self::new(row).column;
        let (column, columns) = if job.is_matched(0) { fitted(column, job.cloth().repeat.x) } else { (column, 1) };
        Self { row, column, repeat: [columns, rows] }
    }

    /// A grid up to `factor` times finer, on which all that fits on this one still fits.
    pub fn refined(self, domain: &Domain, factor: f64) -> Self {
        let factor = factor.min(self.row / finest_row(domain)).floor().max(1.0);
        let repeat = self.repeat.map(|cells| (f64::from(cells) * factor).min(MOST_POSITIONS) as i32);
        Self { row: self.row / factor, column: self.column / factor, repeat }
    }

    pub fn column(self) -> f64 {
        self.column
    }

    /// Millimetres as columns and rows.
    pub fn cells(self, length: Vec2) -> Vec2 {
        Vec2::new(length.x / self.column(), length.y / self.row)
    }

    pub fn millimetres(self, x: i32, y: i32) -> Vec2 {
        Vec2::new(f64::from(x) * self.column(), f64::from(y) * self.row)
    }

    /// Maps millimetres to cells, with the low corner of `bounds` at the origin.
    pub fn over(self, bounds: Rect) -> Affine {
        Affine::scale_non_uniform(1.0 / self.column(), 1.0 / self.row) * Affine::translate(-bounds.origin().to_vec2())
    }
}

/// The least size from `cell` up that divides the repeat or is a multiple of it, and how many such make a period.
fn fitted(cell: f64, repeat: f64) -> (f64, i32) {
    let count = (repeat / cell + 1e-9).floor().min(MOST_POSITIONS);
    if count >= 1.0 { (repeat / count, count as i32) } else { (repeat * (cell / repeat).ceil(), 1) }
}

fn finest_row(domain: &Domain) -> f64 {
    let size = domain.size();
    let column = (longest_piece(domain.problem) / f64::from(MOST_COLUMNS - 2)).max(size.hypot() / MOST_POSITIONS);
    let for_obstacles = if domain.has_obstacles() { size.y / MOST_OBSTACLE_ROWS } else { 0.0 };
    (column * f64::from(COLUMNS_PER_ROW)).max(for_obstacles)
}

/// The longest length, if it reaches `least`, that divides the offset of every long level or
/// upright edge within its piece, and every piece's size.
fn shared_unit(problem: &Problem, least: f64) -> Option<f64> {
    let mut unit = 0.0;
    for part in &problem.parts {
        let shape = &problem.grown[part.piece];
        let bounds = shape.bounds();
        let edges = shape.rings().flat_map(Ring::edges).filter(|(a, b)| a.distance(*b) > 8.0 * least);
        let offsets = edges.filter_map(|(a, b)| match ((a.x - b.x).abs() < 1e-9, (a.y - b.y).abs() < 1e-9) {
            (true, _) => Some(a.x - bounds.x0),
            (_, true) => Some(a.y - bounds.y0),
            _ => None,
        });
        for length in [bounds.width(), bounds.height()].into_iter().chain(offsets) {
            unit = common_divisor(unit, length, least * 1e-6);
            if unit < least * 0.75 {
                return None;
            }
        }
    }
    Some(unit)
}

fn common_divisor(a: f64, b: f64, tolerance: f64) -> f64 {
    let longest = a.max(b);
    let (mut a, mut b) = (a, b);
    while b > tolerance {
        (a, b) = (b, (a - b * (a / b).round()).abs());
    }
    // Euclid's steps magnify rounding; dividing afresh removes it.
    longest / (longest / a).round()
}
