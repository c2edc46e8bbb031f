//! Everything that stays fixed while the search runs on one grid. All chains share it.
//!
//! The `domain` holds the containers before any `grid` is chosen. On a grid, each `container` and each
//! `grid_part` is made of `shape`s, which have a coarse `coverage` too.

pub mod container;
pub mod coverage;
pub mod domain;
pub mod grid;
pub mod grid_part;
pub mod shape;
pub mod track;

use rayon::prelude::*;

use self::container::{GridContainer, Held};
use self::coverage::Level;
use self::domain::{Container, Domain, longest_piece};
use self::grid::Grid;
use self::grid_part::GridPart;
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
    pub domain: &'a Domain<'a>,
    pub grid: Grid,
    /// One for each of the problem's parts; `None` if it fits no stock.
    grid_parts: Vec<Option<GridPart<'a>>>,
    /// One for each of the domain's containers.
    pub containers: Vec<GridContainer>,
    pub held: Vec<Held>,
    /// Every coarse cell size that some part is moved at.
    pub levels: Vec<Level>,
    /// The square root of the mean area of a piece, in rows.
    pub typical_size: f32,
}

impl<'a> Space<'a> {
    pub fn new(domain: &'a Domain<'a>, grid: Grid) -> Self {
        let problem = domain.problem;
        let outline = |part: &Part| &problem.grown[part.piece];
        let cells = cell_sizes(domain, grid);
        let mut distinct = cells.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let levels: Vec<Level> = distinct.iter().enumerate().map(|(index, &rows)| Level { index, rows }).collect();

        let bytes: f64 = problem.parts.iter().map(|part| GridPart::bytes_per_pose(outline(part), grid, &levels)).sum();
        let most_poses = ((RASTER_BYTES / bytes) as usize).max(8);
        let grid_part = |(part, &rows): (&Part, &i32)| {
            let affordable = |&steps: &u32| steps as usize * part.hands.len() <= most_poses;
            let free_steps = FREE_STEPS.into_iter().find(affordable).unwrap_or(8);
            let poses = domain.fitting_poses(part, free_steps);
            let thinning = (poses.len() / most_poses).max(1);
            let poses: Vec<_> = poses.into_iter().step_by(thinning).collect();
            let level = levels[distinct.partition_point(|&known| known < rows)];
            let grade = domain.grade_of(part.piece);
            (!poses.is_empty()).then(|| GridPart::new(problem, part.piece, &poses, grade, grid, level, levels.len()))
        };
        let grid_parts = problem.parts.par_iter().zip(&cells).map(grid_part).collect();

        let area: f64 = problem.parts.iter().map(|part| f64::from(part.quantity) * part.area).sum();
        let typical_size = (area / problem.copies() as f64).sqrt() / grid.row;
        let finest_cell = f64::from(distinct[0]);
        let tile_rows =
            (1.5 * typical_size).max(domain.size().y / grid.row / 40.0).min(MOST_CELLS_ACROSS * finest_cell);
        let on_grid = |container: &Container| GridContainer::new(container, grid, tile_rows as usize + 1, levels.len());
        let containers = domain.containers.par_iter().map(on_grid).collect();
        let hold = |(outline, is_far)| Held::new(outline, is_far, domain.containers[0].bounds.y0, grid, levels.len());
        Self {
            domain,
            grid,
            grid_parts,
            containers,
            held: domain.held().map(hold).collect(),
            levels,
            typical_size: typical_size as f32,
        }
    }

    pub fn problem(&self) -> &'a Problem {
        self.domain.problem
    }

    /// Whether a part fits any stock. Only those that do have a [`GridPart`].
    pub fn fits(&self, part: usize) -> bool {
        self.grid_parts[part].is_some()
    }

    /// Those of the parts that fit.
    pub fn grid_parts(&self) -> impl Iterator<Item = &GridPart<'a>> {
        self.grid_parts.iter().flatten()
    }

    /// A part's length in its shortest pose, in millimetres, if it fits.
    pub fn least_length(&self, part: usize) -> Option<f64> {
        self.grid_parts[part].as_ref().map(|grid_part| grid_part.least_length * self.grid.column())
    }

    #[inline]
    pub fn grid_part(&self, part: usize) -> &GridPart<'a> {
        self.grid_parts[part].as_ref().expect("only parts that fit are given a spot")
    }
}

/// The side of each part's coarse cell, in rows: from a short
/// ladder of sizes so that parts share their neighbours' coverages.
fn cell_sizes(domain: &Domain, grid: Grid) -> Vec<i32> {
    let (problem, held) = (domain.problem, domain.held().map(|(shape, _)| shape.bounds().size().max_side()));
    let least = held.fold(longest_piece(problem), f64::max) / MOST_CELLS_ACROSS;
    let cell = |part: &Part| {
        let rows = (part.area.sqrt() / CELLS_ACROSS).max(least) / grid.row;
        ((2.0 * rows.log2()).round() / 2.0).exp2().round().max(1.0) as i32
    };
    problem.parts.iter().map(cell).collect()
}
