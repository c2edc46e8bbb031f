//! The bodies round one place, gathered once so that many places near it are quick to cost.

use fearless_simd::{Simd, f32x4, i32x4, prelude::*};

use crate::search::simd::kernel::{Extent, Extents, PROBES, shared_cells};
use crate::search::space::grid::COLUMNS_PER_ROW;
use crate::search::space::shape::GridShape;

/// The least that an overlap counts for, as a share of the larger body's squared size factor.
const LEAST_DEPTH: f32 = 0.01;

struct Neighbour {
    body: u32,
    /// Both bodies' size factors, multiplied.
    scale: f32,
    /// `scale` times the pair's weight.
    weighted_scale: f32,
    /// Added to any overlap, so that the slightest one is still worth ending.
    floor: f32,
    /// The cells that it shares with each of the positions last costed.
    shared: [i32; PROBES],
}

/// One band of a neighbour.
struct NearBand<'a> {
    spans: &'a [i16],
    /// The column that the spans count from.
    x: i32,
    y0: i32,
    y1: i32,
    neighbour: u32,
}

#[derive(Default)]
pub struct Neighbours<'a> {
    /// Nothing is missing within this.
    within: Extent,
    neighbours: Vec<Neighbour>,
    bands: Vec<NearBand<'a>>,
    extents: Extents,
}

impl<'a> Neighbours<'a> {
    pub fn reset(&mut self, within: Extent) {
        self.within = within;
        self.neighbours.clear();
        self.bands.clear();
        self.extents.clear();
    }

    pub fn covers(&self, extent: Extent) -> bool {
        self.within.holds(extent)
    }

    /// `size_factors` are those of the moving piece and of this body.
    #[inline(always)]
    pub fn add(
        &mut self,
        body: usize,
        shape: &'a GridShape,
        (x, y): (i32, i32),
        size_factors: (f32, f32),
        weight: f32,
    ) {
        let neighbour = self.neighbours.len() as u32;
        for band in &shape.bands {
            let extent = band.extent.moved(x, y);
            if extent.meets(self.within) {
                self.extents.push(extent);
                self.bands.push(NearBand {
                    spans: &shape.spans[band.start..],
                    x,
                    y0: extent.y0,
                    y1: extent.y1,
                    neighbour,
                });
            }
        }
        let (scale, size) = (size_factors.0 * size_factors.1, size_factors.0.max(size_factors.1).powi(2));
        let floor = (LEAST_DEPTH * size).powi(2) * COLUMNS_PER_ROW as f32;
        let weighted_scale = scale * weight;
        self.neighbours.push(Neighbour { body: body as u32, scale, weighted_scale, floor, shared: [0; PROBES] });
    }

    /// The weighted cost of `shape` at a few positions in one row, all covered, that ascend from `xs[0]`.
    ///
    /// A pair costs the square root of its overlap, which favours one deep overlap over many
    /// shallow ones: the one can be ended by a single move.
    #[inline(always)]
    pub fn costs<S: Simd>(&mut self, simd: S, shape: &GridShape, xs: i32x4<S>, y: i32) -> f32x4<S> {
        let neighbours = &mut self.neighbours[..];
        neighbours.iter_mut().for_each(|neighbour| neighbour.shared = [0; PROBES]);
        let (first, last) = (xs[0], xs[PROBES - 1]);
        for band in &shape.bands {
            let extent = Extent { x1: band.extent.x1 + last, ..band.extent.moved(first, y) };
            for index in self.extents.meeting(simd, extent) {
                let near = &self.bands[index];
                let (y0, y1) = (extent.y0.max(near.y0), extent.y1.min(near.y1));
                let moving = &shape.spans[band.start + 2 * (y0 - extent.y0) as usize..];
                let fixed = &near.spans[2 * (y0 - near.y0) as usize..];
                let cells = shared_cells(simd, moving, fixed, (y1 - y0) as usize, xs - near.x);
                let shared = &mut neighbours[near.neighbour as usize].shared;
                (i32x4::load_array_ref(simd, shared) + cells).store_array(shared);
            }
        }
        let nothing = f32x4::splat(simd, 0.0);
        let mut costs = nothing;
        for neighbour in neighbours {
            let shared = i32x4::load_array_ref(simd, &neighbour.shared);
            let depths = (shared.to_float::<f32x4<S>>() + neighbour.floor).sqrt();
            costs += shared.simd_gt(0).select(depths * neighbour.weighted_scale, nothing);
        }
        costs
    }

    /// Each body that the first position last costed overlaps, with the unweighted cost of that.
    pub fn losses(&self) -> impl Iterator<Item = (usize, f32)> + '_ {
        let overlapped = self.neighbours.iter().filter(|neighbour| neighbour.shared[0] > 0);
        overlapped.map(|near| (near.body as usize, near.scale * (near.shared[0] as f32 + near.floor).sqrt()))
    }
}
