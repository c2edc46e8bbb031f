//! A part as the search sees it: its poses, each rasterised when it is first needed.

use std::sync::OnceLock;

use super::coverage::Level;
use super::grid::{COLUMNS_PER_ROW, Grid};
use super::shape::GridShape;
use super::track::GridTrack;
use crate::geometry::{Polygon, Rect, Ring, Vec2};
use crate::model::Pose;
use crate::prepare::{Problem, Track};
use crate::raster::Raster;

/// A turning step moves a point as far from the pivot as the piece is large by this many steps.
pub const TURN_PER_STEP: f32 = 1.5;

const SIZE_FACTOR_POWER: f32 = 0.45;

/// Poses further apart than this, in degrees, are not a small turn from each other.
const SMALL_TURN: f64 = 20.0;

/// Up to this many poses are all compared, to find those that look the same.
const FEW_POSES: usize = 8;

/// A piece may pass the material's edge by this share of a cell, which absorbs rounding.
pub const GRAZE: f64 = 1e-7;

/// A part in one pose.
#[derive(Debug)]
pub struct Posed {
    pub shape: GridShape,
    /// The low corner of its true bounds, in millimetres from the piece's origin. On a track, the
    /// bounds reach back to where a cell begins.
    pub corner: Vec2,
    /// Its true size in cells. Edges of the material are tested on this, not on the raster.
    pub size: Vec2,
    /// The cell that it turns about.
    pub pivot: (i32, i32),
    /// The columns and the rows that it may lie at.
    pub tracks: [GridTrack; 2],
}

impl Posed {
    /// The greatest x and y at which it lies within so many cells; `None` if it is too big.
    #[inline]
    pub fn reach_in(&self, size: Vec2) -> Option<(i32, i32)> {
        let (x, y) = (size.x - self.size.x + GRAZE, size.y - self.size.y + GRAZE);
        let reach = (self.tracks[0].within(x as i32), self.tracks[1].within(y as i32));
        (x >= 0.0 && y >= 0.0 && reach.0.min(reach.1) >= 0).then_some(reach)
    }

    #[inline]
    pub fn is_free(&self) -> bool {
        self.tracks[0].is_free() & self.tracks[1].is_free()
    }
}

pub struct GridPart<'a> {
    problem: &'a Problem,
    piece: usize,
    pub outline: &'a Polygon,
    /// Those that fit some stock, in the order of [`crate::prepare::Problem::poses`]. Never empty.
    pub poses: Vec<Pose>,
    /// The poses at right angles, or all if there are few, without those that look the same.
    pub main_poses: Vec<usize>,
    /// The square root of its area, in rows.
    pub size: f32,
    /// See [`size_factor`].
    pub size_factor: f32,
    /// Its length in its shortest pose, in columns.
    pub least_length: f64,
    pub level: Level,
    /// Which obstacles apply to it.
    pub grade: usize,
    /// The least angle between neighbouring poses, if that is a small turn.
    pub turn_step: Option<f32>,
    posed: Vec<OnceLock<Box<Posed>>>,
    grid: Grid,
    levels: usize,
}

impl<'a> GridPart<'a> {
    /// Each pose comes with the part's length in it, in millimetres.
    pub fn new(
        problem: &'a Problem,
        piece: usize,
        poses: &[(Pose, f64)],
        grade: usize,
        grid: Grid,
        level: Level,
        levels: usize,
    ) -> Self {
        let outline = &problem.grown[piece];
        let least_length = poses.iter().map(|pose| pose.1).fold(f64::MAX, f64::min) / grid.column();
        let poses: Vec<Pose> = poses.iter().map(|pose| pose.0).collect();
        let mut turns: Vec<f64> = poses.windows(2).map(|pair| turn_between(pair[0], pair[1])).collect();
        turns.retain(|&turn| turn <= SMALL_TURN);
        turns.sort_by(f64::total_cmp);
        let size = (outline.area().sqrt() / grid.row) as f32;
        let mut grid_part = Self {
            problem,
            piece,
            outline,
            posed: poses.iter().map(|_| OnceLock::new()).collect(),
            poses,
            main_poses: Vec::new(),
            size,
            size_factor: size_factor(size),
            least_length,
            level,
            grade,
            turn_step: turns.get(turns.len() / 2).map(|&turn| turn as f32),
            grid,
            levels,
        };
        grid_part.main_poses = grid_part.find_main_poses();
        grid_part
    }

    fn find_main_poses(&self) -> Vec<usize> {
        let mut main: Vec<usize> = Vec::new();
        for (index, pose) in self.poses.iter().enumerate() {
            let looks = |pose: usize| (&self.posed(pose).shape.spans, self.posed(pose).tracks);
            let is_twin = |&known: &usize| looks(known) == looks(index);
            if (!self.has_many_poses() || pose.angle % 90.0 == 0.0) && !main.iter().any(is_twin) {
                main.push(index);
            }
        }
        main
    }

    pub fn has_many_poses(&self) -> bool {
        self.poses.len() > FEW_POSES
    }

    #[inline]
    pub fn posed(&self, pose: usize) -> &Posed {
        self.posed[pose].get_or_init(|| Box::new(self.rasterise(self.poses[pose])))
    }

    fn rasterise(&self, pose: Pose) -> Posed {
        let rings: Vec<Ring> = self.outline.rings().map(|ring| ring.transformed(pose.transform())).collect();
        let (bounds, tracks) = self.on_tracks(pose, rings[0].bounds());
        let shape = GridShape::new(Raster::covering(&rings, self.grid.over(bounds)).rows(), self.levels);
        let (mut cells, mut x, mut y) = (0, 0, 0);
        for (row, run) in shape.runs() {
            let length = i64::from(run.end - run.start);
            cells += length;
            x += length * i64::from(run.start + run.end) / 2;
            y += length * i64::from(row);
        }
        let pivot = ((x / cells.max(1)) as i32, ((y + cells / 2) / cells.max(1)) as i32);
        Posed {
            shape,
            corner: bounds.origin().to_vec2(),
            size: self.grid.cells(bounds.size().to_vec2()),
            pivot,
            tracks,
        }
    }

    /// The bounds to rasterise a pose in, so that each position of its tracks is exactly right.
    fn on_tracks(&self, pose: Pose, bounds: Rect) -> (Rect, [GridTrack; 2]) {
        let alignment = self.problem.alignment(self.piece, pose).unwrap_or_default();
        let corner = bounds.origin() - self.problem.usable_roll().unwrap_or_default().origin();
        let [along, across] =
            [(0, corner.x, self.grid.column()), (1, corner.y, self.grid.row)].map(|(axis, corner, cell)| {
                let on_grid = |track: Track| GridTrack::of(track.moved(corner), cell, self.grid.repeat[axis]);
                alignment[axis].map_or((GridTrack::FREE, 0.0), on_grid)
            });
        (Rect { x0: bounds.x0 - along.1, y0: bounds.y0 - across.1, ..bounds }, [along.0, across.0])
    }

    /// The pose a small turn away that moves the piece's rim by about `rows`, either way round.
    pub fn turned(&self, pose: usize, rows: f32) -> Option<usize> {
        let degrees = (TURN_PER_STEP * rows.abs() / self.size).to_degrees();
        let steps = ((degrees / self.turn_step?) as isize).max(1) * rows.signum() as isize;
        let turned = (pose as isize + steps).rem_euclid(self.poses.len() as isize) as usize;
        (turn_between(self.poses[pose], self.poses[turned]) <= SMALL_TURN).then_some(turned)
    }

    pub fn nearest_pose(&self, pose: Pose) -> usize {
        let turns = self.poses.iter().map(|&known| turn_between(known, pose)).enumerate();
        turns.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
    }

    /// About how many bytes one pose of a shape takes, with its coverage at every level.
    pub fn bytes_per_pose(outline: &Polygon, grid: Grid, levels: &[Level]) -> f64 {
        let span_rows = outline.rings().map(Ring::perimeter).sum::<f64>() / 2.0 / grid.row;
        let across = outline.bounds().size().to_vec2().hypot() / grid.row;
        let coverage = |level: &Level| (across / f64::from(level.rows) + 32.0) * (across / f64::from(level.rows) + 4.0);
        500.0 + f64::from(COLUMNS_PER_ROW) * span_rows + levels.iter().map(coverage).sum::<f64>()
    }
}

/// How much overlaps with a body of this size weigh. Small pieces so give way to large ones.
pub fn size_factor(size: f32) -> f32 {
    size.powf(SIZE_FACTOR_POWER)
}

/// In degrees; infinite between a piece and its mirror image.
fn turn_between(a: Pose, b: Pose) -> f64 {
    let turn = (a.angle - b.angle).abs();
    if a.mirrored == b.mirrored { turn.min((360.0 - turn).abs()) } else { f64::INFINITY }
}
