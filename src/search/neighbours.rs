//! The bodies round one spot, gathered once so that many spots near it are quick to cost.

use fearless_simd::Simd;

use super::grid::COLUMNS_PER_ROW;
use super::kernel::{Extent, Extents, shared_cells};
use super::shape::Shape;

/// The least that an overlap counts for, as a share of the larger body's squared heft.
const LEAST_DEPTH: f32 = 0.004;

struct Neighbour {
    body: u32,
    /// Both bodies' heft.
    scale: f32,
    /// `scale` times the pair's weight.
    weighted_scale: f32,
    /// Added to any overlap, so that the slightest one is still worth ending.
    floor: f32,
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
    /// For each neighbour, the cells that it shares with the spot last costed.
    shared: Vec<i32>,
    /// First the neighbours that share any, then room for all the others and one more.
    touched: Vec<u32>,
    touched_count: usize,
}

impl<'a> Neighbours<'a> {
    pub fn reset(&mut self, within: Extent) {
        self.within = within;
        self.neighbours.clear();
        self.bands.clear();
        self.extents.clear();
        self.shared.clear();
        self.touched.clear();
        self.touched.push(0);
        self.touched_count = 0;
    }

    pub fn covers(&self, extent: Extent) -> bool {
        self.within.holds(extent)
    }

    /// `hefts` are those of the moving piece and of this body.
    #[inline(always)]
    pub fn add(&mut self, body: usize, shape: &'a Shape, (x, y): (i32, i32), hefts: (f32, f32), weight: f32) {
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
        let (scale, size) = (hefts.0 * hefts.1, hefts.0.max(hefts.1).powi(2));
        let floor = (LEAST_DEPTH * size).powi(2) * COLUMNS_PER_ROW as f32;
        self.neighbours.push(Neighbour { body: body as u32, scale, weighted_scale: scale * weight, floor });
        self.shared.push(0);
        self.touched.push(0);
    }

    /// The weighted cost of `shape` at a position that is covered.
    ///
    /// A pair costs the square root of its overlap, which favours one deep overlap over many
    /// shallow ones: the one can be ended by a single move.
    #[inline(always)]
    pub fn cost<S: Simd>(&mut self, simd: S, shape: &Shape, x: i32, y: i32) -> f32 {
        let (shared, touched) = (&mut self.shared[..], &mut self.touched[..]);
        touched[..self.touched_count].iter().for_each(|&neighbour| shared[neighbour as usize] = 0);
        let mut count = 0;
        for band in &shape.bands {
            let extent = band.extent.moved(x, y);
            for index in self.extents.meeting(simd, extent) {
                let near = &self.bands[index];
                let (y0, y1) = (extent.y0.max(near.y0), extent.y1.min(near.y1));
                let moving = &shape.spans[band.start + 2 * (y0 - extent.y0) as usize..];
                let fixed = &near.spans[2 * (y0 - near.y0) as usize..];
                let cells = shared_cells(simd, moving, fixed, (y1 - y0) as usize, (x - near.x) as i16);
                // Listed without a branch, which would be mispredicted half the time.
                let so_far = &mut shared[near.neighbour as usize];
                touched[count] = near.neighbour;
                count += usize::from((*so_far == 0) & (cells > 0));
                *so_far += cells;
            }
        }
        self.touched_count = count;
        self.overlaps().map(|(neighbour, depth)| neighbour.weighted_scale * depth).sum()
    }

    /// Each body that the spot last costed overlaps, with the unweighted cost of that.
    pub fn losses(&self) -> impl Iterator<Item = (usize, f32)> + '_ {
        self.overlaps().map(|(neighbour, depth)| (neighbour.body as usize, neighbour.scale * depth))
    }

    #[inline(always)]
    fn overlaps(&self) -> impl Iterator<Item = (&Neighbour, f32)> {
        self.touched[..self.touched_count].iter().map(|&index| {
            let neighbour = &self.neighbours[index as usize];
            (neighbour, (self.shared[index as usize] as f32 + neighbour.floor).sqrt())
        })
    }
}
