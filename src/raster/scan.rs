//! The scan conversion behind [`Raster::covering`].
//!
//! A shape's reach within a row is what it covers on the row's middle line, together with the
//! reach of each edge that passes through the row.

use super::{Raster, Run};
use crate::geometry::{Affine, Point, Ring};

/// A shape may poke this share of a cell into the next without taking it. That absorbs rounding.
const GRAZE: f64 = 1e-7;

/// An edge's passage through one row.
#[derive(Clone, Copy, Default)]
struct Passage {
    cells: (i32, i32),
    crosses_middle: bool,
}

pub(super) fn covering<'a>(rings: impl IntoIterator<Item = &'a Ring>, to_cells: Affine) -> Raster {
    let upward = |(a, b): (Point, Point)| {
        let (a, b) = (to_cells * a, to_cells * b);
        if a.y <= b.y { (a, b) } else { (b, a) }
    };
    let edges: Vec<(Point, Point)> = rings.into_iter().flat_map(Ring::edges).map(upward).collect();
    let rows_of =
        |&(low, high): &(Point, Point)| floor(low.y + GRAZE).max(0) as usize..ceil(high.y - GRAZE).max(0) as usize;
    let height = edges.iter().map(|edge| rows_of(edge).end).max().unwrap_or(0);

    // A counting sort by row: `next[y]` is where row y's next passage goes, and so at last its end.
    let mut next = vec![0_usize; height + 1];
    for row in edges.iter().flat_map(rows_of) {
        next[row + 1] += 1;
    }
    for row in 0..height {
        next[row + 1] += next[row];
    }
    let mut passages = vec![Passage::default(); next[height]];
    for edge @ &(low, high) in &edges {
        let slope = (high.x - low.x) / (high.y - low.y);
        for row in rows_of(edge) {
            let (bottom, middle, top) = (row as f64, row as f64 + 0.5, row as f64 + 1.0);
            let enters = if low.y >= bottom { low.x } else { low.x + (bottom - low.y) * slope };
            let leaves = if high.y <= top { high.x } else { low.x + (top - low.y) * slope };
            let cells = (floor(enters.min(leaves) + GRAZE), ceil(enters.max(leaves) - GRAZE));
            passages[next[row]] = Passage { cells, crosses_middle: low.y <= middle && middle < high.y };
            next[row] += 1;
        }
    }

    let mut raster = Raster { runs: Vec::with_capacity(passages.len() / 2), row_starts: vec![0] };
    let mut start = 0;
    for &end in &next[..height] {
        push_row(&mut passages[start..end], &mut raster.runs);
        raster.row_starts.push(raster.runs.len() as u32);
        start = end;
    }
    raster
}

/// Between passages the row is wholly inside or wholly outside, as the crossings so far tell.
fn push_row(passages: &mut [Passage], runs: &mut Vec<Run>) {
    passages.sort_unstable_by_key(|passage| passage.cells);
    let mut open: Option<Run> = None;
    let mut inside = false;
    for &Passage { cells: (start, end), crosses_middle } in &*passages {
        match &mut open {
            Some(run) if inside || start <= run.end => run.end = run.end.max(end),
            _ => runs.extend(open.replace(Run { start, end }).filter(|run| run.start < run.end)),
        }
        inside ^= crosses_middle;
    }
    runs.extend(open.filter(|run| run.start < run.end));
}

// `f64::floor` is a library call on baseline x86-64, and these run four times for every row.
fn floor(value: f64) -> i32 {
    let truncated = value as i32;
    truncated.saturating_sub(i32::from(f64::from(truncated) > value))
}

fn ceil(value: f64) -> i32 {
    floor(-value).saturating_neg()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Polygon, Rect, Region, Vec2};

    #[test]
    fn edges_on_grid_lines_take_no_extra_cell() {
        let raster = Raster::covering([&Ring::rectangle(Rect::new(0.0, 0.0, 0.7, 0.3))], Affine::scale(1.0 / 0.1));
        assert_eq!(raster.rows().collect::<Vec<_>>(), [[Run { start: 0, end: 7 }]; 3]);
    }

    #[test]
    fn a_cell_is_taken_exactly_when_the_interior_touches_it() {
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..60 {
            let mut corner = || Vec2::new(12.0 * random.f64(), 12.0 * random.f64());
            let on_grid = |corner: Vec2| if round % 2 == 0 { corner.round() } else { corner }.to_point();
            let region = Region::enclosed_by([&Ring::new((0..7).map(|_| on_grid(corner())))]);
            let raster = Raster::covering(region.rings(), Affine::IDENTITY);
            for (x, y) in (0..12).flat_map(|x| (0..12).map(move |y| (x, y))) {
                let cell = Polygon::rectangle(Rect::from_origin_size((f64::from(x), f64::from(y)), (1.0, 1.0)));
                let touched = region.intersection(&cell.into()).area() > 1e-10;
                let row = raster.rows().nth(y as usize).unwrap_or_default();
                assert_eq!(row.iter().any(|run| (run.start..run.end).contains(&x)), touched, "{round}: {x}, {y}");
            }
        }
    }
}
