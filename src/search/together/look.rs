//! The coarse search for somewhere else to put a piece: every position of one window, in four poses.
//! The twin is `shaders/look.wgsl`.

use fearless_simd::{Simd, prelude::*, u32x16};
use fearless_simd_macros::simd;

use super::tables::*;
use crate::search::simd::kernel::Extent;

/// The positions that are ranked at once.
const LANES: usize = 16;

/// The shader gives each row of the field a lane.
const MOST_STRIDE: i32 = 256;

/// The coarse cells that a look covers along one axis.
#[derive(Clone, Copy)]
struct Window {
    /// Where its first cell starts on the fine grid.
    origin: i32,
    cells: i32,
    /// The side of a cell, on the fine grid.
    cell: i32,
}

impl Window {
    /// It starts at a random fraction of a cell, so that no rounding error persists.
    fn choose(all_cells: i32, cells: i32, cell: i32, piece: i32, around: Option<i32>, key: u32) -> Self {
        let (spare, positions) = (all_cells - cells, (cells - piece).max(0));
        let first = match around {
            Some(around) => around / cell - (draw(key, 0) % (positions + 1) as u32) as i32,
            None => (draw(key, 0) % (spare + positions + 1) as u32) as i32 - positions / 2,
        };
        Self { origin: first.clamp(0, spare) * cell - (draw(key, 1) % (cell / 2 + 1) as u32) as i32, cells, cell }
    }

    fn positions(self, piece: i32, limit: i32) -> i32 {
        (self.nearest(limit) + 1).min(self.cells + 1 - piece)
    }

    fn nearest(self, at: i32) -> i32 {
        (at - self.origin + self.cell / 2).div_euclid(self.cell)
    }

    fn at(self, position: i32) -> i32 {
        self.origin + position * self.cell
    }
}

/// One of a few shapes to try a piece in. Of many poses it draws one at a right angle three times
/// in ten, and the present one and its half turn once each.
pub fn pose_to_try(tables: Tables, piece: u32, key: u32, slot: u32) -> Option<u32> {
    let (atlas, part) = (tables.atlas, tables.part_of(piece));
    if part.has_many_poses == 0 {
        return (slot < part.main_count)
            .then(|| *atlas.at(part.mains + (key % part.main_count + slot) % part.main_count));
    }
    let (choice, present) = (draw(key, POSES + slot), tables.body(piece).place.shape);
    Some(match draw(key, slot) % 10 {
        ..3 if part.main_count > 0 => *atlas.at(part.mains + choice % part.main_count),
        8 => present,
        9 => *atlas.at(part.poses + (atlas.shape(present).rank + part.pose_count / 2) % part.pose_count),
        _ => *atlas.at(part.poses + choice % part.pose_count),
    })
}

fn is_within(place: Place, other: Place, rows: i32) -> bool {
    (place.shape, place.bin) == (other.shape, other.bin)
        && (place.x - other.x).abs() < rows * COLUMNS_PER_ROW
        && (place.y - other.y).abs() < rows
}

/// The best place that is neither the piece's own nor `taken`.
#[simd]
pub fn look<S: Simd>(simd: S, tables: Tables, piece: u32, key: u32, may_stay_near: bool, taken: Place) -> Place {
    let (atlas, part, here) = (tables.atlas, tables.part_of(piece), tables.body(piece).place);
    let cell = (part.cell * COLUMNS_PER_ROW, part.cell);
    let is_near = may_stay_near && draw(key, 0).is_multiple_of(2);
    let bin = if is_near { here.bin } else { draw(key, 1) % tables.state.trial.bin_count };
    let shapes: Vec<u32> = (0..POSES).map_while(|slot| pose_to_try(tables, piece, draw(key, 2), slot)).collect();
    let coverages = shapes.iter().map(|&shape| atlas.coverage_of(shape, part.level));
    let largest = coverages.fold((0, 0), |most, coverage| (coverage.width.max(most.0), coverage.height.max(most.1)));
    let all_cells = (tables.size_of(bin).columns / cell.0 + 2, tables.size_of(bin).rows / cell.1 + 2);
    let wanted = FIELD_CELLS as i32 / (largest.0 + LEAST_POSITIONS + 1);
    let stride = wanted.clamp(largest.1 + LEAST_POSITIONS, largest.1 + MOST_ROWS).min(all_cells.1).min(MOST_STRIDE);
    let up = Window::choose(all_cells.1, stride, cell.1, largest.1, is_near.then_some(here.y), draw(key, 3));
    let columns = all_cells.0.min(FIELD_CELLS as i32 / stride - 1);
    let across = Window::choose(all_cells.0, columns, cell.0, largest.0, is_near.then_some(here.x), draw(key, 4));
    let field = field(simd, tables, piece, bin, across, up);

    // A rank is a position's mean overlap, then its pose and number. Salt makes ties fall anywhere.
    let salt = draw(key, 5) % RANK_UNIT;
    let (mut best, mut found) = (NONE, None);
    for (slot, &shape_ix) in (0..).zip(&shapes) {
        let (shape, coverage) = (atlas.shape(shape_ix), atlas.coverage_of(shape_ix, part.level));
        let limit = tables.reach(shape_ix, bin);
        let rows = up.positions(coverage.height, limit.1);
        let end =
            if limit.0.min(limit.1).min(rows - 1) < 0 { 0 } else { across.positions(coverage.width, limit.0) * stride };
        let strips = atlas.list::<[i32; 3]>(shape.strips, shape.strip_count);
        for first in (0..end).step_by(LANES) {
            let mut sums = u32x16::splat(simd, 0);
            for &[y, start, end] in strips {
                sums += u32x16::from_slice(simd, &field[(first + y + end * stride) as usize..][..LANES])
                    - u32x16::from_slice(simd, &field[(first + y + start * stride) as usize..][..LANES]);
            }
            let overlaps = ((sums.min(MOST_SUM) * shape.strip_share) >> 10).min(MOST_OVERLAP);
            let numbers = u32x16::from_fn(simd, |lane| lane as u32) + (slot * (RANK_UNIT / POSES) + first as u32);
            let ranks = overlaps * RANK_UNIT + (numbers ^ salt);
            let mut better = ranks.simd_lt(best).to_bitmask();
            while better != 0 {
                let lane = better.trailing_zeros() as usize;
                better &= better - 1;
                let position = first + lane as i32;
                let (near, [along, rising]) = ((across.at(position / stride), up.at(position % stride)), shape.tracks);
                let (x, y) = (along.snap(near.0, limit.0), rising.snap(near.1, limit.1));
                let place = Place { shape: shape_ix, bin, x, y };
                let is_shunned = is_within(place, here, part.size / 5) || is_within(place, taken, 2 * part.size / 5);
                let is_on_track = along.passes(near.0, cell.0, limit.0) && rising.passes(near.1, cell.1, limit.1);
                if position < end && position % stride < rows && ranks[lane] < best && is_on_track && !is_shunned {
                    (best, found) = (ranks[lane], Some(place));
                }
            }
        }
    }
    // A piece too long for any window tries its luck.
    found.unwrap_or_else(|| {
        let limit = tables.reach(shapes[0], bin);
        let anywhere = |purpose: u32, limit: i32| (draw(key, purpose) % (limit.max(0) + 1) as u32) as i32;
        Place { shape: shapes[0], bin, x: anywhere(6, limit.0), y: anywhere(7, limit.1) }
    })
}

/// The running sums along x of the other bodies' weighted coverage, column by column.
#[inline(always)]
fn field<S: Simd>(simd: S, tables: Tables, piece: u32, bin: u32, across: Window, up: Window) -> Vec<u32> {
    let (atlas, stride, unit) = (tables.atlas, up.cells, tables.body(piece).size_factor * UNIT_WEIGHT);
    // Spare cells follow the last, for the lanes that run past it.
    let mut field = vec![0_u32; FIELD_CELLS as usize + MOST_STRIDE as usize + LANES];
    let extent = Extent { x0: across.origin, y0: up.origin, x1: across.at(across.cells), y1: up.at(up.cells) };
    for body in tables.state.extents.meeting(simd, extent) {
        let (body, Body { place, size_factor, .. }) = (body as u32, tables.state.bodies[body]);
        if place.bin != bin || !tables.is_in_the_way(body, piece) {
            continue;
        }
        let weight = ((FIELD_WEIGHT * size_factor * tables.weight_of(piece, body) + unit / 2) / unit).clamp(1, 255);
        let coverage = atlas.coverage_of(place.shape, tables.part_of(piece).level);
        let covers: &[u8] = bytemuck::cast_slice(&atlas.0[coverage.cells as usize..]);
        let (u, v) = (across.nearest(place.x), up.nearest(place.y));
        let rows = (-v).max(0)..coverage.height.min(stride - v);
        for column in ((-u).max(0)..coverage.width.min(across.cells - u)).filter(|_| !rows.is_empty()) {
            let covers = &covers[(column * coverage.height + rows.start) as usize..][..rows.len()];
            let cells = &mut field[((u + column + 1) * stride + v + rows.start) as usize..];
            for (cell, &cover) in cells.iter_mut().zip(covers) {
                *cell = cell.wrapping_add(u32::from(cover) * weight);
            }
        }
    }
    for column in 1..=across.cells {
        let (before, cells) =
            field[((column - 1) * stride) as usize..][..2 * stride as usize].split_at_mut(stride as usize);
        cells.iter_mut().zip(before).for_each(|(cell, before)| *cell = cell.wrapping_add(*before));
    }
    field
}
