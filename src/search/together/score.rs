//! Costs a line of candidates. The twin is `shaders/score.wgsl`.

use fearless_simd::{Simd, i32x4, prelude::*};
use fearless_simd_macros::simd;

use super::tables::*;
use crate::search::simd::kernel::{self, Extent, PROBES};

/// Four places of one piece that differ only in x.
#[derive(Clone, Copy)]
pub struct Line {
    pub piece: u32,
    /// A body that is taken to be off the arrangement, or `NONE`.
    pub absent: u32,
    pub shape: u32,
    pub bin: u32,
    /// They ascend.
    pub xs: [i32; PROBES],
    pub y: i32,
}

impl Line {
    pub fn at(piece: u32, absent: u32, Place { shape, bin, x, y }: Place) -> Self {
        Self { piece, absent, shape, bin, xs: [x; PROBES], y }
    }
}

impl Tables<'_> {
    /// Gives `book` each body that the line meets, and the cells that each of its places shares with that.
    #[inline(always)]
    pub fn score<S: Simd>(self, simd: S, line: &Line, mut book: impl FnMut(u32, [u32; PROBES])) {
        let shape = self.atlas.shape(line.shape);
        let extent = Extent { x0: line.xs[0], y0: line.y, x1: line.xs[3] + shape.width, y1: line.y + shape.height };
        for body in self.state.extents.meeting(simd, extent) {
            let (body, place) = (body as u32, self.state.bodies[body].place);
            if line.bin == place.bin && body != line.absent && self.is_in_the_way(body, line.piece) {
                book(body, self.shared_cells(simd, line, place));
            }
        }
    }

    #[inline(always)]
    pub fn is_in_the_way(self, body: u32, piece: u32) -> bool {
        let only_for = self.body(body).only_for;
        body != piece && (only_for == NONE || only_for == self.part_of(piece).grade)
    }

    #[inline(always)]
    fn shared_cells<S: Simd>(self, simd: S, line: &Line, place: Place) -> [u32; PROBES] {
        let (own, theirs) = (self.atlas.shape(line.shape), self.atlas.shape(place.shape));
        let (shifts, rise) = (i32x4::load_array_ref(simd, &line.xs) - place.x, line.y - place.y);
        let spans_from = |at: u32| bytemuck::cast_slice::<u32, i16>(&self.atlas.0[at as usize..]);
        let mut cells = i32x4::splat(simd, 0);
        for a in self.atlas.list::<BandRecord>(own.bands, own.band_count) {
            let extent = Extent { x0: a.x0 + shifts[0], y0: a.y0 + rise, x1: a.x1 + shifts[3], y1: a.y1 + rise };
            for b in self.atlas.list::<BandRecord>(theirs.bands, theirs.band_count) {
                if extent.meets(Extent { x0: b.x0, y0: b.y0, x1: b.x1, y1: b.y1 }) {
                    let y0 = extent.y0.max(b.y0);
                    let rows = (extent.y1.min(b.y1) - y0) as usize;
                    let (moving, fixed) = (a.spans + (y0 - extent.y0) as u32, b.spans + (y0 - b.y0) as u32);
                    cells += kernel::shared_cells(simd, spans_from(moving), spans_from(fixed), rows, shifts);
                }
            }
        }
        [cells[0] as u32, cells[1] as u32, cells[2] as u32, cells[3] as u32]
    }

    /// The square root of the shared area, times both bodies' size factors. It is zero only if they share nothing.
    #[inline(always)]
    pub fn loss_of(self, cells: u32, piece: u32, body: u32) -> u32 {
        let scale = self.body(piece).size_factor * self.body(body).size_factor;
        (square_root(16 * cells.min(MOST_CELLS)) * scale / 64).clamp(cells.min(1), MOST_LOSS)
    }

    #[inline(always)]
    pub fn weight_slot(self, piece: u32, body: u32) -> usize {
        let row = piece.max(body).wrapping_mul(self.state.trial.piece_count | 1);
        (row.wrapping_add(piece.min(body)) % WEIGHT_SLOTS) as usize
    }

    #[inline(always)]
    pub fn weight_of(self, piece: u32, body: u32) -> u32 {
        let now = self.state.trial.sweep * FADE_TICKS;
        let ticks = self.state.weights[self.weight_slot(piece, body)].saturating_sub(now);
        ((DOUBLING_TICKS + ticks % DOUBLING_TICKS) << (ticks / DOUBLING_TICKS)) / (DOUBLING_TICKS / UNIT_WEIGHT)
    }
}

/// The weighted cost of each place of a line.
#[simd]
pub fn costs_of<S: Simd>(simd: S, tables: Tables, line: &Line) -> [u32; PROBES] {
    let mut costs = [0_u32; PROBES];
    tables.score(
        simd,
        line,
        #[inline(always)]
        |body, cells| {
            if cells != [0; PROBES] {
                let weight = tables.weight_of(line.piece, body);
                for (cost, cells) in costs.iter_mut().zip(cells) {
                    *cost = cost.wrapping_add(weighted(tables.loss_of(cells, line.piece, body), weight));
                }
            }
        },
    );
    costs
}

/// Rounded down. A double has digits enough to make it exact.
#[inline(always)]
pub fn square_root(number: u32) -> u32 {
    f64::from(number).sqrt() as u32
}

#[inline(always)]
pub fn weighted(loss: u32, weight: u32) -> u32 {
    loss.min(MOST_COST / weight) * weight
}
