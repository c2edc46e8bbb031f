//! The cost of a position, under each metric.

use super::options::Metric;
use crate::Result;
use crate::backend::{Board, Cost, Stencil};
use crate::limits::Limit;

const PROXIMAL_COST: Limit = Limit {
    most: 1 << 63,
    what: "for the proximal metric of one piece",
    way_out: "use a larger `--cell`, or `--metric gravity`",
};

/// Under [`Metric::Gravity`], a cell to the left is worth so many cells down.
const LEFTWARD_PULL: u64 = 64;

/// The centre of a piece is known to this fraction of a cell.
const CENTRE_STEPS: u64 = 16;

pub fn cost(metric: Metric, stencil: &Stencil, board: &Board) -> Result<Cost> {
    let sums = stencil.moments;
    let (columns, rows) = (board.columns() as u64, board.rows() as u64);
    Ok(match metric {
        // What the piece takes from M: the sum of (x + u)(y + v) over its cells.
        Metric::Proximal => {
            PROXIMAL_COST.check(sums.cells.saturating_mul(columns * rows))?;
            Cost { xy: sums.cells, x: sums.v, y: sums.u, constant: sums.uv }
        }
        Metric::Length => Cost { xy: 0, x: rows, y: 1, constant: stencil.width as u64 * rows + stencil.height as u64 },
        Metric::Gravity | Metric::Auto => {
            let constant = (LEFTWARD_PULL * sums.u + sums.v) * CENTRE_STEPS / sums.cells;
            Cost { xy: 0, x: LEFTWARD_PULL * CENTRE_STEPS, y: CENTRE_STEPS, constant }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Span;

    #[test]
    fn proximal_cost_is_what_the_piece_takes_from_the_sum_over_free_cells() {
        let spans = [(0, 1, 4), (1, 0, 1), (1, 3, 5), (2, 2, 3)].map(|(row, start, end)| Span { row, start, end });
        let cost = cost(Metric::Proximal, &Stencil::new(spans.to_vec()), &Board::new(200_000, 100_000)).unwrap();
        for (x, y) in [(0, 0), (7, 3), (199_000, 99_000)] {
            let products = |span: &Span| {
                (span.start..span.end).map(|u| (x + u + 1) as u64 * (y + span.row + 1) as u64).sum::<u64>()
            };
            assert_eq!(cost.at(x, y), spans.iter().map(products).sum::<u64>());
        }
    }
}
