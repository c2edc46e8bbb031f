//! The vector kernels, written once for every instruction set.
//!
//! They use integers only, so every instruction set gives the same layout.

use fearless_simd::{Simd, i16x32, i32x4, i32x16, mask16x32, prelude::*, u16x32};

/// The `i16`s, two to a row, that [`shared_cells`] reads at once and so may read past a band.
pub const SPAN_PADDING: usize = 32;

/// The cells of one column of a field that are handled at once.
pub const FIELD_LANES: usize = 32;

/// The cover of a wholly covered coarse cell.
pub const FULL_COVER: u16 = 16;

/// A field's cell holds at most this, and a strip at most [`LONGEST_STRIP`] cells, so the sum over
/// a strip is exact even though the running sums wrap round.
const MOST_PER_CELL: u16 = 4095;
pub const LONGEST_STRIP: u16 = 16;

const BOX_LANES: usize = 16;

/// The cells `x0..x1` of the rows `y0..y1`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Extent {
    pub x0: i32,
    pub y0: i32,
    pub x1: i32,
    pub y1: i32,
}

impl Extent {
    /// Meets nothing.
    pub const NOWHERE: Self = Self { x0: i32::MAX, y0: i32::MAX, x1: i32::MIN, y1: i32::MIN };

    pub fn union(self, other: Self) -> Self {
        Self {
            x0: self.x0.min(other.x0),
            y0: self.y0.min(other.y0),
            x1: self.x1.max(other.x1),
            y1: self.y1.max(other.y1),
        }
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        Self { x0: self.x0 + x, y0: self.y0 + y, x1: self.x1 + x, y1: self.y1 + y }
    }

    pub fn inflated(self, x: i32, y: i32) -> Self {
        Self { x0: self.x0 - x, y0: self.y0 - y, x1: self.x1 + x, y1: self.y1 + y }
    }

    pub fn meets(self, other: Self) -> bool {
        (self.x0 < other.x1) & (other.x0 < self.x1) & (self.y0 < other.y1) & (other.y0 < self.y1)
    }

    pub fn holds(self, other: Self) -> bool {
        self.union(other) == self
    }
}

/// A list of extents, laid out to be tested sixteen at a time.
#[derive(Debug, Clone, Default)]
pub struct Extents {
    blocks: Vec<[[i32; BOX_LANES]; 4]>,
    len: usize,
}

impl Extents {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.len = 0;
    }

    #[inline]
    pub fn push(&mut self, extent: Extent) {
        if self.len.is_multiple_of(BOX_LANES) {
            let Extent { x0, y0, x1, y1 } = Extent::NOWHERE;
            self.blocks.push([x0, y0, x1, y1].map(|side| [side; BOX_LANES]));
        }
        self.set(self.len, extent);
        self.len += 1;
    }

    #[inline]
    pub fn set(&mut self, index: usize, Extent { x0, y0, x1, y1 }: Extent) {
        for (lanes, side) in self.blocks[index / BOX_LANES].iter_mut().zip([x0, y0, x1, y1]) {
            lanes[index % BOX_LANES] = side;
        }
    }

    /// The indices of the extents that meet `probe`, in order.
    #[inline(always)]
    pub fn meeting<S: Simd>(&self, simd: S, probe: Extent) -> Meeting<'_, S> {
        Meeting { simd, probe, blocks: &self.blocks, next_block: 0, hits: 0 }
    }
}

pub struct Meeting<'a, S> {
    simd: S,
    probe: Extent,
    blocks: &'a [[[i32; BOX_LANES]; 4]],
    next_block: usize,
    /// A bit for each extent of the block before `next_block` that is still to be given.
    hits: u64,
}

impl<S: Simd> Iterator for Meeting<'_, S> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.hits == 0 {
            let [x0, y0, x1, y1] = self.blocks.get(self.next_block)?;
            let (simd, probe) = (self.simd, self.probe);
            let across =
                i32x16::load_array_ref(simd, x0).simd_lt(probe.x1) & i32x16::load_array_ref(simd, x1).simd_gt(probe.x0);
            let along =
                i32x16::load_array_ref(simd, y0).simd_lt(probe.y1) & i32x16::load_array_ref(simd, y1).simd_gt(probe.y0);
            self.hits = (across & along).to_bitmask();
            self.next_block += 1;
        }
        let lane = self.hits.trailing_zeros() as usize;
        self.hits &= self.hits - 1;
        Some((self.next_block - 1) * BOX_LANES + lane)
    }
}

/// How many positions in one row [`shared_cells`] scores at once.
pub const PROBES: usize = 4;

/// The cells that `rows` rows of spans share, with `moving` shifted right by each of `shifts`.
/// One of the two must end, in padding, after those rows.
#[inline(always)]
pub fn shared_cells<S: Simd>(simd: S, moving: &[i16], fixed: &[i16], rows: usize, shifts: i32x4<S>) -> i32x4<S> {
    let length = (2 * rows).next_multiple_of(SPAN_PADDING);
    let shifts = shifts.min(i32::from(i16::MAX)).max(-i32::from(i16::MAX));
    let both_ends = (shifts << 16) | (-shifts & 0xffff);
    let mut shifts = [i16x32::splat(simd, 0); PROBES];
    for (probe, shift) in shifts.iter_mut().enumerate() {
        *shift = i32x16::splat(simd, both_ends[probe]).bitcast();
    }
    let mut totals = [i32x16::splat(simd, 0); PROBES];
    let (moving, fixed) = (moving[..length].as_chunks().0, fixed[..length].as_chunks().0);
    for (moving, fixed) in moving.iter().zip(fixed) {
        let (moving, fixed) = (i16x32::load_array_ref(simd, moving), i16x32::load_array_ref(simd, fixed));
        for (total, shift) in totals.iter_mut().zip(shifts) {
            *total += simd.pairwise_widening_add_i16x32(moving.saturating_add(shift).min(fixed)).max(0);
        }
    }
    let [a, b, c, d] = totals;
    let (low, high) = fold_pair(fold_pair(a, c), fold_pair(b, d)).split();
    let (low, high) = (low + high).split();
    low + high
}

/// Half as many partial sums of each of two vectors, in alternate lanes.
#[inline(always)]
fn fold_pair<S: Simd>(a: i32x16<S>, b: i32x16<S>) -> i32x16<S> {
    a.zip_low(b) + a.zip_high(b)
}

/// True in the first `count` lanes.
#[inline(always)]
fn first_lanes<S: Simd>(simd: S, count: usize) -> mask16x32<S> {
    u16x32::from_fn(simd, |lane| lane as u16).simd_lt(count.min(FIELD_LANES) as u16)
}

/// Adds `weight` times the first `rows` of `cover`, up to [`FIELD_LANES`], to `cells`.
#[inline(always)]
pub fn add_cover<S: Simd>(simd: S, cells: &mut [u16], cover: &[u16], rows: usize, weight: u8) {
    let weight = first_lanes(simd, rows).select(u16x32::splat(simd, weight.into()), u16x32::splat(simd, 0));
    let (cells, cover) = (&mut cells[..FIELD_LANES], u16x32::from_slice(simd, &cover[..FIELD_LANES]));
    u16x32::from_slice(simd, cells).saturating_add(cover * weight).store_slice(cells);
}

/// Turns the columns of a field into running sums from left to right.
#[inline(always)]
pub fn accumulate<S: Simd>(simd: S, field: &mut [u16], stride: usize) {
    let field = field.as_chunks_mut::<FIELD_LANES>().0;
    for first in 0..stride / FIELD_LANES {
        let mut sum = u16x32::splat(simd, 0);
        for cells in field[first..].iter_mut().step_by(stride / FIELD_LANES) {
            sum += u16x32::load_array_ref(simd, cells).min(MOST_PER_CELL);
            sum.store_array(cells);
        }
    }
}

/// How many neighbouring columns [`footprint_sums`] scores at once.
pub const SCAN_VECTORS: usize = 4;

/// The sum under a footprint at the first `rows` positions, up to [`FIELD_LANES`], of each of the
/// first columns of an accumulated field; `u16::MAX` in the other lanes.
/// A strip is given as the offsets of the running sums at its two ends.
#[inline(always)]
pub fn footprint_sums<S: Simd>(
    simd: S,
    field: &[u16],
    stride: usize,
    strips: &[(usize, usize)],
    rows: usize,
) -> [u16x32<S>; SCAN_VECTORS] {
    let mut sums =
        [first_lanes(simd, rows).select(u16x32::splat(simd, 0), u16x32::splat(simd, u16::MAX)); SCAN_VECTORS];
    let reach = (SCAN_VECTORS - 1) * stride + FIELD_LANES;
    for &(start, end) in strips {
        let (before, after) = (&field[start..][..reach], &field[end..][..reach]);
        for (column, sum) in sums.iter_mut().enumerate() {
            let before = u16x32::from_slice(simd, &before[column * stride..][..FIELD_LANES]);
            let after = u16x32::from_slice(simd, &after[column * stride..][..FIELD_LANES]);
            *sum = sum.saturating_add(after - before);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::search::simd::vectors::available;

    /// Runs a test many times on every instruction set.
    macro_rules! on_every_level {
        ($simd:ident, $random:ident => $test:expr) => {
            for (_, level) in available() {
                let mut $random = fastrand::Rng::with_seed(4);
                for _ in 0..200 {
                    dispatch!(level, $simd => $test);
                }
            }
        };
    }

    #[test]
    fn shared_cells_are_those_in_both_runs() {
        on_every_level!(simd, random => {
            let (rows, widest) = (random.usize(1..100), [60, 16_000][random.usize(..2)]);
            let mut spans = |rows: usize| {
                let run = |_| {
                    let start = random.i16(0..widest);
                    [-start, random.i16(start + 1..=widest)]
                };
                [(0..rows).flat_map(run).collect(), vec![0; SPAN_PADDING]].concat()
            };
            let (moving, fixed) = (spans(rows), spans(rows + 20));
            let far = i32::from(widest);
            let shifts = [far, far, 2 * far, 5 * far].map(|far| random.i32(-far..far));
            let shared = |row: usize, shift: i32| {
                let start = (shift - i32::from(moving[2 * row])).max(-i32::from(fixed[2 * row]));
                (start..(shift + i32::from(moving[2 * row + 1])).min(fixed[2 * row + 1].into())).len() as i32
            };
            let found = shared_cells(simd, &moving, &fixed, rows, i32x4::load_array_ref(simd, &shifts));
            assert_eq!(found.as_slice(), shifts.map(|shift| (0..rows).map(|row| shared(row, shift)).sum::<i32>()));
        });
    }

    #[test]
    fn extents_that_meet_are_found_in_order() {
        on_every_level!(simd, random => {
            let count = random.usize(..50);
            let mut extent = || Extent { x0: 0, y0: 0, x1: 5, y1: 3 }.moved(random.i32(-9..9), random.i32(-9..9));
            let all: Vec<Extent> = (0..count).map(|_| extent()).collect();
            let (probe, mut extents) = (extent(), Extents::default());
            all.iter().for_each(|&extent| extents.push(extent));
            let near = |&index: &usize| (all[index].x0 - probe.x0).abs() < 5 && (all[index].y0 - probe.y0).abs() < 3;
            assert_eq!(extents.meeting(simd, probe).collect::<Vec<_>>(), (0..count).filter(near).collect::<Vec<_>>());
        });
    }

    #[test]
    fn cover_is_added_to_its_own_rows_alone() {
        on_every_level!(simd, random => {
            let before: Vec<u16> = (0..40).map(|_| random.u16(60_000..)).collect();
            let cover: Vec<u16> = (0..40).map(|_| random.u16(..=FULL_COVER)).collect();
            let (rows, weight, mut cells) = (random.usize(..40), random.u8(..), before.clone());
            add_cover(simd, &mut cells, &cover, rows, weight);
            for row in 0..40 {
                let added = if row < rows.min(FIELD_LANES) { cover[row] * u16::from(weight) } else { 0 };
                assert_eq!(cells[row], before[row].saturating_add(added));
            }
        });
    }

    #[test]
    fn footprint_sums_survive_wrapping_running_sums() {
        on_every_level!(simd, random => {
            let (stride, rows, most) = (2 * FIELD_LANES, random.usize(1..40), random.u16(1..9000));
            let cells: Vec<u16> = (0..80 * stride).map(|_| random.u16(..most)).collect();
            let mut strip = |_| (random.usize(..50), random.usize(1..=LONGEST_STRIP.into()), random.usize(..FIELD_LANES));
            let strips: Vec<_> = (0..4).map(&mut strip).collect();
            let offsets: Vec<_> = strips.iter().map(|&(x, length, y)| (x * stride + y, (x + length) * stride + y)).collect();
            let mut field = cells.clone();
            accumulate(simd, &mut field, stride);
            for (column, sums) in footprint_sums(simd, &field, stride, &offsets, rows).iter().enumerate() {
                for (row, &sum) in sums.as_slice().iter().enumerate() {
                    let under = strips.iter().flat_map(|&(x, length, y)| (1..=length).map(move |u| (x + u + column) * stride + y + row));
                    let expected: u32 = under.map(|cell| u32::from(cells[cell].min(MOST_PER_CELL))).sum();
                    assert_eq!(u32::from(sum), if row < rows { expected.min(65_535) } else { 65_535 });
                }
            }
        });
    }
}
