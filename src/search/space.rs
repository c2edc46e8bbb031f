//! Everything that stays fixed while the search runs on one grid. All chains share it.

use rayon::prelude::*;

use super::coverage::Level;
use super::grid::Grid;
use super::kind::Kind;
use super::site::{Held, Site};
use super::terrain::{Ground, Terrain, longest_piece};
use crate::prepare::{Part, Problem};

/// The coarse cells across a piece that is being moved.
const CELLS_ACROSS: f64 = 6.0;

/// Steps round the circle for free rotation, finest first. Each holds those of construction.
const FREE_STEPS: [u32; 4] = [720, 360, 144, 72];

/// The bytes that the rasters of all poses may come to. Poses are thinned out to keep within it.
const RASTER_BYTES: f64 = 400e6;

/// No piece spans more coarse cells than this, however small the piece that is being moved.
const MOST_CELLS_ACROSS: f64 = 400.0;

pub struct Space<'a> {
    pub terrain: &'a Terrain<'a>,
    pub grid: Grid,
    /// One for each of the problem's parts; `None` if it fits no stock.
    kinds: Vec<Option<Kind<'a>>>,
    /// One for each of the terrain's grounds.
    pub sites: Vec<Site>,
    pub held: Vec<Held>,
    /// Every coarse cell size that some part is moved at.
    pub levels: Vec<Level>,
    /// The square root of the mean area of a piece, in rows.
    pub typical_size: f32,
}

impl<'a> Space<'a> {
    pub fn new(terrain: &'a Terrain<'a>, grid: Grid) -> Self {
        let problem = terrain.problem;
        let outline = |part: &Part| &problem.grown[part.piece];
        let cells = cell_sizes(terrain, grid);
        let mut distinct = cells.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let levels: Vec<Level> = distinct.iter().enumerate().map(|(index, &rows)| Level { index, rows }).collect();

        let bytes: f64 = problem.parts.iter().map(|part| Kind::bytes_per_pose(outline(part), grid, &levels)).sum();
        let most_poses = ((RASTER_BYTES / bytes) as usize).max(8);
        let kind = |(part, &rows): (&Part, &i32)| {
            let affordable = |&steps: &u32| steps as usize * part.hands.len() <= most_poses;
            let free_steps = FREE_STEPS.into_iter().find(affordable).unwrap_or(8);
            let poses = terrain.fitting_poses(part, free_steps);
            let thinning = (poses.len() / most_poses).max(1);
            let poses: Vec<_> = poses.into_iter().step_by(thinning).collect();
            let level = levels[distinct.partition_point(|&known| known < rows)];
            let grade = terrain.grade_of(part.piece);
            (!poses.is_empty()).then(|| Kind::new(outline(part), &poses, grade, grid, level, levels.len()))
        };
        let kinds = problem.parts.par_iter().zip(&cells).map(kind).collect();

        let area: f64 = problem.parts.iter().map(|part| f64::from(part.quantity) * part.area).sum();
        let typical_size = (area / problem.copies() as f64).sqrt() / grid.row;
        let finest_cell = f64::from(distinct[0]);
        let tile_rows =
            (1.5 * typical_size).max(terrain.size().y / grid.row / 40.0).min(MOST_CELLS_ACROSS * finest_cell);
        let site = |ground: &Ground| Site::new(ground, grid, tile_rows as usize + 1, levels.len());
        let sites = terrain.grounds.par_iter().map(site).collect();
        let hold = |(outline, is_far)| Held::new(outline, is_far, terrain.grounds[0].bounds.y0, grid, levels.len());
        Self {
            terrain,
            grid,
            kinds,
            sites,
            held: terrain.held().map(hold).collect(),
            levels,
            typical_size: typical_size as f32,
        }
    }

    pub fn problem(&self) -> &'a Problem {
        self.terrain.problem
    }

    /// Whether a part fits any stock. Only those that do have a kind.
    pub fn fits(&self, part: usize) -> bool {
        self.kinds[part].is_some()
    }

    /// Those of the parts that fit.
    pub fn kinds(&self) -> impl Iterator<Item = &Kind<'a>> {
        self.kinds.iter().flatten()
    }

    /// A part's length in its shortest pose, in millimetres, if it fits.
    pub fn least_length(&self, part: usize) -> Option<f64> {
        self.kinds[part].as_ref().map(|kind| kind.least_length * self.grid.column())
    }

    #[inline]
    pub fn kind(&self, part: usize) -> &Kind<'a> {
        self.kinds[part].as_ref().expect("only parts that fit are given a spot")
    }
}

/// The side of each part's coarse cell, in rows: from a short
/// ladder of sizes so that parts share their neighbours' coverages.
fn cell_sizes(terrain: &Terrain, grid: Grid) -> Vec<i32> {
    let (problem, held) = (terrain.problem, terrain.held().map(|(shape, _)| shape.bounds().size().max_side()));
    let least = held.fold(longest_piece(problem), f64::max) / MOST_CELLS_ACROSS;
    let cell = |part: &Part| {
        let rows = (part.area.sqrt() / CELLS_ACROSS).max(least) / grid.row;
        ((2.0 * rows.log2()).round() / 2.0).exp2().round().max(1.0) as i32
    };
    problem.parts.iter().map(cell).collect()
}
