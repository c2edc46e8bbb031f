//! What `plan` and `commit` read and write. The twin is `shaders/tables.wgsl`.
//!
//! Everything is an integer, so that every adapter and the CPU agree to the bit. Places are in
//! columns and rows of the grid. A shape or a part is known by where its record starts in the atlas.

use bytemuck::{Pod, Zeroable};

use crate::geometry::Vec2;
use crate::search::simd::kernel::{Extent, Extents};
use crate::search::space::grid;
use crate::search::space::track::GridTrack;

/// Defines constants for the twins, and a function that spells them in WGSL for the shaders.
macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident: $kind:ident = $value:expr;)+) => {
        $($(#[$doc])* pub const $name: $kind = $value;)+

        pub fn constants_in_wgsl() -> String {
            [$(format!("const {}: {} = {};\n", stringify!($name), stringify!($kind), $name)),+].concat()
        }
    };
}

shared_constants! {
    NONE: u32 = u32::MAX;
    COLUMNS_PER_ROW: i32 = grid::COLUMNS_PER_ROW;

    /// The most pieces of one chain that move in a sweep, and the most lines that are scored at once.
    MOST_MOVES: u32 = 32;
    MOST_LINES: u32 = 32;

    /// Bounds on one pair's shared cells, loss and weighted cost, which keep their products within a word.
    MOST_CELLS: u32 = 1 << 24;
    MOST_LOSS: u32 = 1 << 20;
    MOST_COST: u32 = 1 << 24;

    /// A weight is kept as the tick at which it will have faded to one, so fading takes no work. It
    /// doubles for every so many ticks still to go, and a sweep lasts so many.
    DOUBLING_TICKS: u32 = 1024;
    FADE_TICKS: u32 = 84;
    MOST_TICKS: u32 = 14 * DOUBLING_TICKS;
    UNIT_WEIGHT: u32 = 16;

    /// With more pairs of bodies than slots, a few share a weight.
    WEIGHT_SLOTS: u32 = 1 << 15;
    MOST_PAIRS: u32 = 4096;
    LEDGER_WORDS: u32 = WEIGHT_SLOTS + 2 * MOST_PAIRS;

    /// As for moves in turn, in 1,024ths.
    LEAST_GAIN: u32 = 128;
    WORST_GAIN: u32 = 358;
    STEADY_LOSS: u32 = 2355;
    LEAST_HEAT: u32 = 512;
    /// A sweep makes progress if the least loss falls by one part in so many.
    PROGRESS: u32 = 50;

    /// A plan's starts: the present place, one from each look, and from `TRADING` on two for an exchange.
    LOOKS: u32 = 2;
    TRADING: u32 = 1 + LOOKS;
    STARTS: u32 = TRADING + 2;
    START_LINES: u32 = 6;
    ROUNDS: u32 = 4;

    /// The first round's pitch, in 256ths of a coarse cell: round the present place, and round a new one.
    LEAST_PITCH: u32 = 12;
    PITCH_RANGE: u32 = 128;
    ARRIVING_PITCH: u32 = 100;

    /// In 256ths. A piece looks elsewhere once it would accept this share of what its last looks found.
    LOOK_FROM: u32 = 140;
    /// That memory loses one part in so many with each look that is skipped.
    JUMP_COST_FADE: u32 = 100;
    /// In 256ths.
    EXCHANGE_CHANCE: u32 = 90;
    EXCHANGE_DRAWS: u32 = 8;

    /// A look's field, which must fit a workgroup's memory, and the poses that it tries.
    FIELD_CELLS: u32 = 2560;
    POSES: u32 = 4;
    /// A window leaves a piece at least so many positions each way if it can, and at most so many upwards.
    LEAST_POSITIONS: i32 = 8;
    MOST_ROWS: i32 = 48;
    /// What a covered cell of a body as heavy as the mover adds to the field, at weight 1.
    FIELD_WEIGHT: u32 = 8;
    /// A position's rank is its mean overlap in this unit, plus a number for its pose and place.
    RANK_UNIT: u32 = 1 << 14;
    MOST_SUM: u32 = 65_535;
    MOST_OVERLAP: u32 = NONE / RANK_UNIT - 1;
}

/// How one chain's trial stands. It is all that goes to the device and back with each submission.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Trial {
    /// Comes back unchanged, so that the host can tell that it reads this submission's results.
    pub stamp: u32,
    pub sweeps_left: u32,
    /// The sweeps without progress after which it has failed, and those that there have been.
    pub patience: u32,
    pub stale_sweeps: u32,
    pub sweep: u32,
    pub seed: u32,
    pub nearest_loss: u32,
    /// The plans of the next sweep, and those of all before.
    pub mover_count: u32,
    pub moves: u32,
    /// Pieces are the first of the bodies.
    pub piece_count: u32,
    pub body_count: u32,
    /// In the device's buffer of all chains' bodies.
    pub first_body: u32,
    pub bin_count: u32,
    /// Where the atlas has each bin's [`Size`].
    pub bins: u32,
    /// Always 2. With it a shader finds out whether its loops were cut short, and says so here.
    pub probe_passes: u32,
    pub is_cut_short: u32,
    /// As far as pieces may use it.
    pub last_bin: Size,
}

impl Trial {
    pub fn is_over(&self) -> bool {
        self.stale_sweeps >= self.patience || self.nearest_loss == 0
    }

    pub fn is_running(&self) -> bool {
        self.sweeps_left > 0 && !self.is_over()
    }
}

/// Whole cells, and 2^32ths of one more.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Size {
    pub columns: i32,
    pub rows: i32,
    pub column_fraction: u32,
    pub row_fraction: u32,
}

impl Size {
    pub fn new(cells: Vec2) -> Self {
        let fraction = |length: f64| (length.fract() * 2_f64.powi(32)) as u32;
        let (column_fraction, row_fraction) = (fraction(cells.x), fraction(cells.y));
        Self { columns: cells.x as i32, rows: cells.y as i32, column_fraction, row_fraction }
    }
}

#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Place {
    pub shape: u32,
    pub bin: u32,
    pub x: i32,
    pub y: i32,
}

pub const NOWHERE: Place = Place { shape: NONE, bin: 0, x: 0, y: 0 };

/// A piece or a fixture.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Body {
    pub place: Place,
    /// Where it was when the loss was least.
    pub nearest: Place,
    pub part: u32,
    /// Overlaps with heavy bodies cost more. A typical piece has 16.
    pub size_factor: u32,
    /// The one grade of piece that it stands in the way of, or `NONE` for all.
    pub only_for: u32,
    /// Of its overlaps when they were last measured, and above zero if it has moved since.
    pub cost: u32,
    /// About what the best place elsewhere has lately cost.
    pub jump_cost: u32,
    pub is_suspect: u32,
    /// Scratch space for the shader.
    pub listed: u32,
}

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub struct Plan {
    pub piece: u32,
    /// The piece that it trades places with, or `NONE`.
    pub partner: u32,
    pub jump_cost: u32,
    pub near: Place,
    /// These may be [`NOWHERE`].
    pub far: Place,
    pub partner_far: Place,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct PartRecord {
    pub grade: u32,
    /// Which coverage of other shapes it looks at, and the side of that one's cells in rows.
    pub level: u32,
    pub cell: i32,
    /// The square root of its area, in rows.
    pub size: i32,
    pub may_exchange: u32,
    /// The poses that it turns by for a pitch of 4,096 columns; zero if they are not a small turn apart.
    pub turn_rate: u32,
    pub has_many_poses: u32,
    /// Lists of shapes: those that it may take, in order round the circle, and those at right angles.
    pub pose_count: u32,
    pub poses: u32,
    pub main_count: u32,
    pub mains: u32,
}

/// A fixture's has zeros from `pivot_x` on.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct ShapeRecord {
    pub width: i32,
    pub height: i32,
    pub band_count: u32,
    pub bands: u32,
    /// A list of one [`CoverageRecord`] for each level.
    pub coverages: u32,
    pub pivot_x: i32,
    pub pivot_y: i32,
    /// The nearest of its part's listed poses.
    pub rank: u32,
    /// Its footprint: the row, start and end of each strip, and `RANK_UNIT` over their cells.
    pub strip_count: u32,
    pub strips: u32,
    pub strip_share: u32,
    pub size: Size,
    pub tracks: [GridTrack; 2],
    /// For the host alone: its number among all its part's poses.
    pub pose: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct BandRecord {
    pub x0: i32,
    pub y0: i32,
    pub x1: i32,
    pub y1: i32,
    /// A word for each row: its run's start negated in the low half, and its end in the high.
    pub spans: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct CoverageRecord {
    pub width: i32,
    pub height: i32,
    /// A byte each, column by column.
    pub cells: u32,
}

/// The atlas, to be read. Offsets are in words.
#[derive(Clone, Copy)]
pub struct Words<'a>(pub &'a [u32]);

impl<'a> Words<'a> {
    #[inline(always)]
    pub fn list<T: Pod>(self, at: u32, count: u32) -> &'a [T] {
        bytemuck::cast_slice(&self.0[at as usize..][..count as usize * (size_of::<T>() / 4)])
    }

    #[inline(always)]
    pub fn at<T: Pod>(self, at: u32) -> &'a T {
        &self.list(at, 1)[0]
    }

    #[inline(always)]
    pub fn shape(self, at: u32) -> &'a ShapeRecord {
        self.at(at)
    }

    #[inline(always)]
    pub fn coverage_of(self, shape: u32, level: u32) -> &'a CoverageRecord {
        self.at(self.shape(shape).coverages + 3 * level)
    }

    #[inline(always)]
    pub fn extent_of(self, place: Place) -> Extent {
        let shape = self.shape(place.shape);
        Extent { x0: place.x, y0: place.y, x1: place.x + shape.width, y1: place.y + shape.height }
    }
}

/// One chain's share of the device's buffers, as the twins keep it.
pub struct State {
    pub trial: Trial,
    pub bodies: Vec<Body>,
    pub movers: Vec<u32>,
    /// Empty until a twin first needs them.
    pub weights: Vec<u32>,
    /// The bodies' boxes, which the twins test sixteen at a time where the shaders give each a lane.
    pub extents: Extents,
}

/// What the shaders reach through their bindings.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    pub atlas: Words<'a>,
    pub state: &'a State,
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn body(self, body: u32) -> &'a Body {
        &self.state.bodies[body as usize]
    }

    #[inline(always)]
    pub fn part_of(self, piece: u32) -> &'a PartRecord {
        self.atlas.at(self.body(piece).part)
    }

    #[inline(always)]
    pub fn size_of(self, bin: u32) -> &'a Size {
        let trial = &self.state.trial;
        if bin + 1 == trial.bin_count { &trial.last_bin } else { self.atlas.at(trial.bins + 4 * bin) }
    }

    /// The greatest x and y at which a shape lies within a bin. One is negative if it is too big.
    #[inline(always)]
    pub fn reach(self, shape: u32, bin: u32) -> (i32, i32) {
        let (room, ShapeRecord { size, tracks, .. }) = (self.size_of(bin), self.atlas.shape(shape));
        (
            tracks[0].within(room.columns - size.columns - i32::from(room.column_fraction < size.column_fraction)),
            tracks[1].within(room.rows - size.rows - i32::from(room.row_fraction < size.row_fraction)),
        )
    }
}

/// The random number that a key gives for a purpose. Distinct purposes never tie.
#[inline(always)]
pub fn draw(key: u32, purpose: u32) -> u32 {
    let number = key.wrapping_add((purpose + 1).wrapping_mul(0x9e37_79b9));
    let mixed = (number ^ (number >> 16)).wrapping_mul(0x85eb_ca6b);
    let mixed = (mixed ^ (mixed >> 13)).wrapping_mul(0xc2b2_ae35);
    mixed ^ (mixed >> 16)
}

/// A piece leaves only for a place that costs less than this, 78% of staying.
pub fn leaving(cost: u32) -> u32 {
    cost - cost / 4 + cost / 32
}
