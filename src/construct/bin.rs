//! One sheet, hide or roll on the grid, while it is being filled.

use std::ops::Range;

use rayon::prelude::*;

use super::aligned::AlignedPlaces;
use super::frame::play;
use super::metric;
use super::options::{Candidates, Metric};
use super::shapes::{Shapes, spans_of};
use crate::Result;
use crate::backend::{Board, Position, Query, Scan, Span};
use crate::geometry::{Affine, Polygon, Rect, Region, Vec2};
use crate::model::Placement;
use crate::prepare::Problem;

/// A rectangle of cells.
#[derive(Debug, Clone)]
struct CellRect {
    xs: Range<i32>,
    ys: Range<i32>,
}

#[derive(Clone)]
pub struct OpenBin {
    pub stock: usize,
    /// The grid starts at its lower left corner. Its edges are tested on true lengths, not cells.
    frame: Rect,
    cell: f64,
    /// One for each set of zones that some piece must avoid.
    boards: Vec<Board>,
    /// For each piece of the job, an index into `boards`.
    board_of: Vec<usize>,
    /// Round each piece on it.
    boxes: Vec<CellRect>,
}

impl OpenBin {
    /// The stock, or the roll, with nothing on it.
    pub fn blank(problem: &Problem, stock: usize, frame: Rect, cell: f64) -> Self {
        let (columns, rows) = ((frame.width() / cell) as i32 + 2, (frame.height() / cell) as usize + 2);
        let (grades, board_of) = grades(problem, stock);
        let board = |&grade: &Option<u32>| {
            let mut board = Board::new(columns, rows);
            if problem.usable_roll().is_none() {
                let barred = barred(frame, &problem.usable(stock, grade));
                board.take(&spans_of(barred.rings(), Affine::IDENTITY, frame.origin(), cell), 0, 0);
            }
            board
        };
        Self { stock, frame, cell, boards: grades.par_iter().map(board).collect(), board_of, boxes: Vec::new() }
    }

    pub fn board(&self, piece: usize) -> &Board {
        &self.boards[self.board_of[piece]]
    }

    /// No less than the area that is still open to a piece.
    pub fn room_for(&self, piece: usize) -> f64 {
        self.board(piece).free_cells() as f64 * self.cell * self.cell
    }

    /// Takes the cells under a piece that was placed without regard to this grid.
    pub fn cover(&mut self, grown: &Polygon) {
        let bounds = grown.bounds();
        let seen = bounds.intersect(self.frame);
        if seen.area() > 0.0 {
            let skipped = ((seen.origin() - self.frame.origin()) / self.cell).floor();
            let corner = self.frame.origin() + skipped * self.cell;
            let spans = spans_of(grown.rings(), Affine::IDENTITY, corner, self.cell);
            self.take(&spans, skipped.x as i32, skipped.y as i32);
        }
    }

    /// Every position that the strategy offers to a piece from `first_column` on, pose by pose.
    pub fn query<'a>(
        &self,
        piece: usize,
        shapes: &'a Shapes,
        candidates: Candidates,
        first_column: i32,
        metric: Metric,
    ) -> Result<Query<'a>> {
        let windows = self.windows(candidates);
        let board = self.board(piece);
        let mut scans = Vec::with_capacity(shapes.stencils.len() * windows.len());
        for (index, (stencil, (_, bounds))) in shapes.stencils.iter().zip(&shapes.poses).enumerate() {
            let positions = |room: f64, length: f64| (play(room, length) / self.cell + 1.0 + 1e-8).floor() as i32;
            let x_end = positions(self.frame.width(), bounds.width()).min(board.columns() - stencil.width + 1);
            let y_end = positions(self.frame.height(), bounds.height()).min(board.rows() as i32 - stencil.height + 1);
            let cost = metric::cost(metric, stencil, board)?;
            let scan = |CellRect { xs, ys }: &CellRect| Scan {
                stencil: index,
                xs: xs.start.max(first_column)..xs.end.min(x_end),
                ys: ys.start..ys.end.min(y_end),
                cost,
            };
            scans.extend(windows.iter().map(scan).filter(|scan| !(scan.xs.is_empty() || scan.ys.is_empty())));
        }
        Ok(Query { stencils: &shapes.stencils, scans })
    }

    /// The first piece has no others to start from, so every strategy offers it every cell.
    fn windows(&self, candidates: Candidates) -> Vec<CellRect> {
        let point = |x: i32, y: i32| CellRect { xs: x..x + 1, ys: y..y + 1 };
        let joined = |a: Range<i32>, b: Range<i32>| a.start.min(b.start)..a.end.max(b.end);
        let corners =
            self.boxes.iter().flat_map(|CellRect { xs, ys }| [point(xs.start, ys.end), point(xs.end, ys.start)]);
        let offered: Vec<CellRect> = match candidates {
            Candidates::Raster => Vec::new(),
            Candidates::BoundingBox => corners.collect(),
            Candidates::RasterBounding => {
                corners.reduce(|a, b| CellRect { xs: joined(a.xs, b.xs), ys: joined(a.ys, b.ys) }).into_iter().collect()
            }
        };
        if offered.is_empty() { vec![CellRect { xs: 0..i32::MAX, ys: 0..i32::MAX }] } else { offered }
    }

    /// Lays a piece on the position that answered `query`.
    pub fn place(&mut self, piece: usize, shapes: &Shapes, query: &Query<'_>, position: Position) -> Placement {
        let index = query.scans[position.scan as usize].stencil;
        let (pose, bounds) = shapes.poses[index];
        self.take(shapes.stencils[index].spans(), position.x, position.y);
        let corner = self.frame.origin() + Vec2::new(position.x.into(), position.y.into()) * self.cell;
        Placement { piece, pose, offset: corner - bounds.origin(), locked: false }
    }

    /// Lays a piece on the best of its places, and tells the column of that.
    pub fn place_aligned(&mut self, places: &mut AlignedPlaces, metric: Metric) -> Result<Option<(Placement, i32)>> {
        let board = self.board(places.piece());
        let costs = places.stencils().iter().map(|stencil| metric::cost(metric, stencil, board));
        let costs = costs.collect::<Result<Vec<_>>>()?;
        let Some((placement, stencil, x, y)) = places.best(board, &costs) else { return Ok(None) };
        self.take(stencil.spans(), x, y);
        Ok(Some((placement, x)))
    }

    fn take(&mut self, spans: &[Span], x: i32, y: i32) {
        self.boards.iter_mut().for_each(|board| board.take(spans, x, y));
        let (width, height) = spans.iter().fold((0, 0), |(width, _), span| (span.end.max(width), span.row + 1));
        self.boxes.push(CellRect { xs: x..x + width, ys: y..y + height });
    }
}

/// One least grade for each set of zones that pieces must avoid, and each piece's index into those.
fn grades(problem: &Problem, stock: usize) -> (Vec<Option<u32>>, Vec<usize>) {
    let zones = problem.job.material().stock().get(stock).map_or(&[][..], |stock| &stock.zones);
    // The sets grow with the grade asked, so their sizes tell them apart.
    let avoided = |grade: Option<u32>| zones.iter().filter(|zone| !zone.admits(grade)).count();
    let mut grades: Vec<Option<u32>> = Vec::new();
    let mut index_of = |grade: Option<u32>| {
        grades.iter().position(|&known| avoided(known) == avoided(grade)).unwrap_or_else(|| {
            grades.push(grade);
            grades.len() - 1
        })
    };
    let indices = problem.job.pieces().iter().map(|piece| index_of(piece.min_quality)).collect();
    (grades, indices)
}

/// What is not usable of a frame. Where the two share an edge, rounding must leave no sliver.
fn barred(frame: Rect, usable: &Region) -> Region {
    let reach = [frame.x0, frame.y0, frame.x1, frame.y1].map(f64::abs).into_iter().fold(0.0, f64::max);
    let rounding = 1e-12 * frame.size().max_side() + 2.0 * f64::EPSILON * reach;
    Region::from(Polygon::rectangle(frame.inflate(-rounding, -rounding))).difference(usable)
}
