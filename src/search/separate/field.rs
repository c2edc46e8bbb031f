//! The coarse search for somewhere else to put a piece: every position of a window at once.
//!
//! The other bodies' weighted coverage is summed into a field, and the field into running sums
//! along x. The overlap of a footprint at any position then costs two loads for each of its strips.

use fastrand::Rng;
use fearless_simd::{Simd, prelude::*, u16x32};
use fearless_simd_macros::simd;

use crate::search::simd::kernel::{self, Extent, FIELD_LANES};
use crate::search::space::coverage::Level;
use crate::search::space::grid::COLUMNS_PER_ROW;
use crate::search::space::grid_part::Posed;
use crate::search::state::arrangement::Place;
use crate::search::state::tracker::{Body, Tracker};

/// What a covered cell of a body as heavy as the mover adds to the field, at weight 1.
const UNIT_WEIGHT: f32 = 8.0;

/// The best few distinct places found so far, best first.
#[derive(Default)]
pub struct Shortlist {
    entries: Vec<(f32, Place)>,
    most: usize,
    /// Places in one pose that are fewer rows apart than this count as one.
    apart: i32,
    /// The place that the piece is leaving.
    shunned: Option<Place>,
}

impl Shortlist {
    pub fn reset(&mut self, most: usize, apart: i32, shunned: Option<Place>) {
        self.entries.clear();
        (self.most, self.apart, self.shunned) = (most, apart, shunned);
    }

    pub fn get(&self, rank: usize) -> Option<Place> {
        self.entries.get(rank).map(|entry| entry.1)
    }

    /// What a place must beat to get on.
    fn bar(&self) -> f32 {
        self.entries.get(self.most - 1).map_or(f32::MAX, |entry| entry.0)
    }

    fn offer(&mut self, value: f32, place: Place) {
        let within = |other: Place, rows: i32| {
            (other.pose == place.pose && other.bin == place.bin)
                & ((other.x - place.x).abs() < rows * COLUMNS_PER_ROW)
                & ((other.y - place.y).abs() < rows)
        };
        if self.shunned.is_some_and(|shunned| within(shunned, self.apart / 2)) {
            return;
        }
        match self.entries.iter().position(|entry| within(entry.1, self.apart)) {
            Some(twin) if self.entries[twin].0 <= value => return,
            Some(twin) => drop(self.entries.remove(twin)),
            None => self.entries.truncate(self.most - 1),
        }
        let rank = self.entries.iter().take_while(|entry| entry.0 <= value).count();
        self.entries.insert(rank, (value, place));
    }
}

/// The coarse cells that a survey covers, along one axis.
#[derive(Clone, Copy, Default)]
struct Window {
    /// Where its first cell starts on the fine grid.
    origin: i32,
    cells: usize,
}

impl Window {
    /// About `positions` cells, and `piece` more, of the `whole` fine cells there are. It lies near
    /// `around`, and starts at a random fraction of a cell so that no rounding error persists.
    fn choose(whole: i32, cell: i32, positions: usize, piece: usize, around: Option<i32>, random: &mut Rng) -> Self {
        let all = (whole / cell + 2) as usize;
        let cells = all.min(positions + piece);
        let (spare, half) = ((all - cells) as i32, positions as i32 / 2);
        let first = match around {
            _ if spare == 0 => 0,
            Some(here) => here / cell - random.i32(0..=2 * half),
            None => random.i32(-half..=spare + half),
        };
        Self { origin: first.clamp(0, spare) * cell - random.i32(0..=cell / 2), cells }
    }

    /// How many positions from the first a piece of `piece` cells can take, if it may go to `reach`.
    fn positions(self, cell: i32, piece: usize, reach: i32) -> usize {
        let within_reach = ((reach - self.origin + cell / 2).div_euclid(cell) + 1).max(0) as usize;
        within_reach.min((self.cells + 1).saturating_sub(piece))
    }
}

#[derive(Default)]
pub struct Field {
    /// Column by column. The first column is zero, and spare cells follow the last.
    cells: Vec<u16>,
    stride: usize,
    across: Window,
    up: Window,
    strips: Vec<(usize, usize)>,
}

/// What to look for, and where.
pub struct FieldSurvey<'s> {
    /// The piece, and the bin to look in.
    pub place: Place,
    pub poses: &'s [usize],
    /// The piece's weight with each body.
    pub weights: &'s [f32],
    /// About how many positions to try in each pose.
    pub positions: usize,
    /// Keep near the place.
    pub local: bool,
}

impl Field {
    /// Adds the best places in one window to `shortlist`. Returns how many positions the window had.
    #[simd]
    pub fn survey<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker,
        survey: &FieldSurvey,
        shortlist: &mut Shortlist,
        random: &mut Rng,
    ) -> usize {
        let (space, place) = (tracker.space, survey.place);
        let grid_part = space.grid_part(place.part as usize);
        let level = grid_part.level;
        let coverages = survey.poses.iter().map(|&pose| grid_part.posed(pose).shape.coverage(level));
        let (wide, tall) =
            coverages.fold((0, 0), |most, coverage| (coverage.width.max(most.0), coverage.height.max(most.1)));
        let size = tracker.now().size_of(place.bin, space);
        let around = |at: i32| survey.local.then_some(at);
        let most_up = (3 * FIELD_LANES).saturating_sub(tall).max(FIELD_LANES);
        self.up = Window::choose(size.y as i32, level.rows, most_up, tall, around(place.y), random);
        let most_across = survey.positions / self.up.cells + 1;
        self.across = Window::choose(size.x as i32, level.columns(), most_across, wide, around(place.x), random);

        self.stride = self.up.cells.next_multiple_of(FIELD_LANES);
        let used = self.stride * (self.across.cells + 1);
        self.cells.clear();
        self.cells.resize(used + (kernel::SCAN_VECTORS + 1) * self.stride, 0);
        let (x0, y0) = (self.across.origin, self.up.origin);
        let (x1, y1) = (x0 + self.across.cells as i32 * level.columns(), y0 + self.up.cells as i32 * level.rows);
        let unit = UNIT_WEIGHT / grid_part.size_factor;
        tracker.visit(
            simd,
            place.bin,
            Extent { x0, y0, x1, y1 },
            grid_part.grade,
            #[inline(always)]
            |index, body| {
                self.add_body(simd, body, level, ((unit * body.size_factor * survey.weights[index] + 0.5) as u8).max(1))
            },
        );
        kernel::accumulate(simd, &mut self.cells[..used], self.stride);
        for &pose in survey.poses {
            self.scan(simd, tracker, Place { pose: pose as u32, ..place }, shortlist, random);
        }
        self.across.cells * self.up.cells
    }

    #[inline(always)]
    fn add_body<S: Simd>(&mut self, simd: S, body: &Body, level: Level, weight: u8) {
        let coverage = body.shape.coverage(level);
        let nearest = |offset: i32, cell: i32| (offset as f32 / cell as f32).round_ties_even() as isize;
        let (u, v) =
            (nearest(body.x - self.across.origin, level.columns()), nearest(body.y - self.up.origin, level.rows));
        let columns = (-u).max(0)..(coverage.width as isize).min(self.across.cells as isize - u);
        let (first_row, end_row) = ((-v).max(0), (coverage.height as isize).min(self.up.cells as isize - v));
        for row in (first_row..end_row).step_by(FIELD_LANES) {
            let rows = (end_row - row) as usize;
            for column in columns.clone() {
                let cover = &coverage.cells[column as usize * coverage.height + row as usize..];
                let cells = &mut self.cells[(u + column + 1) as usize * self.stride + (v + row) as usize..];
                kernel::add_cover(simd, cells, cover, rows, weight);
            }
        }
    }

    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, tracker: &Tracker, place: Place, shortlist: &mut Shortlist, random: &mut Rng) {
        let (level, posed) = (tracker.space.grid_part(place.part as usize).level, place.posed(tracker.space));
        let Some(reach) = tracker.now().reach(place.bin, posed, tracker.space) else { return };
        let coverage = posed.shape.coverage(level);
        let columns = self.across.positions(level.columns(), coverage.width, reach.0);
        let rows = self.up.positions(level.rows, coverage.height, reach.1);
        if columns == 0 {
            return;
        }
        let offset = |x: u16, y: u16| usize::from(x) * self.stride + usize::from(y);
        self.strips.clear();
        self.strips
            .extend(coverage.footprint.iter().map(|strip| (offset(strip.start, strip.y), offset(strip.end, strip.y))));
        let mut bar = (shortlist.bar() * coverage.footprint_cells) as u16;
        // Ties go to the first found, so the scan starts anywhere.
        let blocks = columns.div_ceil(kernel::SCAN_VECTORS);
        let first = random.usize(..blocks);
        for block in (first..blocks).chain(0..first) {
            let column = block * kernel::SCAN_VECTORS;
            for row in (0..rows).step_by(FIELD_LANES) {
                let mut sums = kernel::footprint_sums(
                    simd,
                    &self.cells[column * self.stride + row..],
                    self.stride,
                    &self.strips,
                    rows - row,
                );
                if !sums[0].min(sums[1]).min(sums[2].min(sums[3])).simd_lt(bar).any_true() {
                    continue;
                }
                if !posed.is_free() {
                    self.bar_off_track(&mut sums, posed, level, (column, row), reach);
                }
                for extra in columns - column..kernel::SCAN_VECTORS {
                    sums[extra] = sums[0];
                }
                let least = sums[0].min(sums[1]).min(sums[2].min(sums[3])).reduce_min();
                let mut found = 0;
                for (index, sums) in sums.iter().enumerate() {
                    found |= u128::from(sums.simd_eq(least).to_bitmask()) << (index * FIELD_LANES);
                }
                let found = found.trailing_zeros() as usize;
                let x = self.across.origin + (column + found / FIELD_LANES) as i32 * level.columns();
                let y = self.up.origin + (row + found % FIELD_LANES) as i32 * level.rows;
                if least < bar {
                    let best =
                        Place { x: posed.tracks[0].snap(x, reach.0), y: posed.tracks[1].snap(y, reach.1), ..place };
                    shortlist.offer(f32::from(least) / coverage.footprint_cells, best);
                    bar = (shortlist.bar() * coverage.footprint_cells) as u16;
                }
            }
        }
    }

    /// Gives the worst sum to the positions of a block that a fold or a repeat rules out.
    #[inline(always)]
    fn bar_off_track<S: Simd>(
        &self,
        sums: &mut [u16x32<S>; kernel::SCAN_VECTORS],
        posed: &Posed,
        level: Level,
        (column, row): (usize, usize),
        reach: (i32, i32),
    ) {
        let y = |lane: usize| self.up.origin + (row + lane) as i32 * level.rows;
        let worst_if = |is_barred: bool| if is_barred { u16::MAX } else { 0 };
        let rows =
            u16x32::from_fn(sums[0].simd, |lane| worst_if(!posed.tracks[1].passes(y(lane), level.rows, reach.1)));
        for (index, sums) in sums.iter_mut().enumerate() {
            let x = self.across.origin + (column + index) as i32 * level.columns();
            *sums = sums.max(rows).max(worst_if(!posed.tracks[0].passes(x, level.columns(), reach.0)));
        }
    }
}
