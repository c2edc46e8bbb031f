//! Places pieces that must lie on a fold or a repeat.
//!
//! Their positions are few and lie between the cells, so no back end is asked. Each is tested in the
//! cell that it falls in, with a stencil that is one cell larger.

use super::frame::play;
use super::shapes::Shapes;
use crate::backend::{Board, Cost, Span, Stencil};
use crate::geometry::{Rect, Vec2};
use crate::model::Placement;
use crate::prepare::{Problem, Track};

/// A share of a cell that is put down to rounding.
const ROUNDING: f64 = 1e-9;

/// For one pose. Each lane tests the whole stencil, so without this the work would grow as the square of the grid.
const MOST_LANES: f64 = 1024.0;

/// The positions that are still open to one part on a roll.
pub struct AlignedPlaces {
    piece: usize,
    cell: f64,
    stencils: Vec<Stencil>,
    lanes: Vec<Lane>,
}

/// One pose at one y. Lengths are those of its box's low corner, from the frame's.
struct Lane {
    stencil: usize,
    placement: Placement,
    track: Track,
    y: f64,
    /// All before this is taken.
    x: f64,
}

impl AlignedPlaces {
    pub fn new(problem: &Problem, piece: usize, shapes: &Shapes, frame: Rect, cell: f64, first_column: i32) -> Self {
        let (mut stencils, mut lanes) = (Vec::new(), Vec::new());
        let every_cell = Track { centre: 0.0, period: Some(cell), play: 0.0 };
        for (&(pose, bounds), stencil) in shapes.poses.iter().zip(&shapes.stencils) {
            let Some([along, across]) = problem.alignment(piece, pose) else { continue };
            let corner = bounds.origin() - frame.origin();
            let along = along.map_or(every_cell, |track| track.moved(corner.x));
            let across = across.map_or(every_cell, |track| track.moved(corner.y));
            let room = play(frame.height(), bounds.height());
            let pitch = cell * (room / cell / MOST_LANES).ceil().max(1.0);
            let ys = std::iter::successors(across.first_from(0.0), |y| across.first_from(y + pitch));
            let placement = Placement { piece, pose, offset: -corner, locked: false };
            let lane = |y: f64| Lane {
                stencil: stencils.len(),
                placement,
                track: along,
                y,
                x: f64::from(first_column) * cell,
            };
            lanes.extend(ys.take_while(|&y| y <= room).map(lane));
            let is_whole = |length: f64| (length / cell - (length / cell).round()).abs() < ROUNDING;
            let is_on_cells = |track: Track| [track.centre, track.play].into_iter().chain(track.period).all(is_whole);
            stencils.push(widened(stencil, !is_on_cells(along), !is_on_cells(across)));
        }
        Self { piece, cell, stencils, lanes }
    }

    pub fn piece(&self) -> usize {
        self.piece
    }

    pub fn stencils(&self) -> &[Stencil] {
        &self.stencils
    }

    /// The cheapest free placement, with its stencil and the cell that that starts in. `costs` has one for each stencil.
    pub fn best(&mut self, board: &Board, costs: &[Cost]) -> Option<(Placement, &Stencil, i32, i32)> {
        let cell_of = |length: f64| (length / self.cell + ROUNDING).floor().max(0.0) as i32;
        let mut best: Option<(u64, Placement, usize, i32, i32)> = None;
        for lane in &mut self.lanes {
            let (stencil, row) = (&self.stencils[lane.stencil], cell_of(lane.y));
            while let Some(x) = lane.track.first_from(lane.x) {
                let (column, cost) = (cell_of(x), costs[lane.stencil].at(cell_of(x), row));
                if best.is_some_and(|best| best.0 <= cost) {
                    break;
                }
                let Some(clear) = board.first_clear(stencil, column, row) else { break };
                if clear == column {
                    let offset = lane.placement.offset + Vec2::new(x, lane.y);
                    best = Some((cost, Placement { offset, ..lane.placement }, lane.stencil, column, row));
                    break;
                }
                // A value just short of a cell counts as reaching it, and must not be tried for ever.
                lane.x = (f64::from(clear) * self.cell).max(lane.x + self.cell / 1024.0);
            }
        }
        best.map(|(_, placement, stencil, column, row)| (placement, &self.stencils[stencil], column, row))
    }
}

/// A stencil that covers `stencil` wherever that lies within a cell to the right, or upwards.
fn widened(stencil: &Stencil, rightwards: bool, upwards: bool) -> Stencil {
    let copies = |span: &Span| {
        let span = Span { end: span.end + i32::from(rightwards), ..*span };
        [span, Span { row: span.row + i32::from(upwards), ..span }]
    };
    let mut spans: Vec<Span> = stencil.spans().iter().flat_map(copies).collect();
    spans.sort_unstable_by_key(|span| (span.row, span.start));
    spans.dedup_by(|next, kept| {
        let joins = next.row == kept.row && next.start <= kept.end;
        kept.end = if joins { kept.end.max(next.end) } else { kept.end };
        joins
    });
    Stencil::new(spans)
}
