//! A roll, sheet or hide as the search sees it: a rectangle with obstacles in it.

use super::domain::Container;
use super::grid::{Grid, MOST_COLUMNS};
use super::shape::GridShape;
use crate::geometry::{Affine, Polygon, Vec2};
use crate::raster::{Raster, Run};

/// One square of what is barred. Cut up so, it has tight boxes and each bit has its own weight.
pub struct Obstacle {
    pub shape: GridShape,
    pub x: i32,
    pub y: i32,
    pub grade: usize,
}

/// A piece that is held at one end of a stretch of roll.
pub struct Held {
    pub shape: GridShape,
    /// From the line at its end.
    pub x: i32,
    pub y: i32,
    pub is_far: bool,
}

impl Held {
    /// Rasterised just where it lies, which may be off the grid. `edge` is the y of the grid's first row.
    pub fn new(outline: &Polygon, is_far: bool, edge: f64, grid: Grid, levels: usize) -> Self {
        let bounds = outline.bounds();
        let corner = (grid.cells(Vec2::new(bounds.x0, bounds.y0 - edge)) + Vec2::new(1e-8, 1e-8)).floor();
        let (x, y) = (corner.x as i32, corner.y as i32);
        let to_cells = Affine::translate(-corner) * grid.over(bounds.with_origin((0.0, edge)));
        Self { shape: GridShape::new(Raster::covering(outline.rings(), to_cells).rows(), levels), x, y, is_far }
    }
}

/// A [`Container`] on a grid whose origin is the low corner of its bounds.
pub struct GridContainer {
    pub stock: usize,
    pub corner: Vec2,
    /// In cells.
    pub size: Vec2,
    pub obstacles: Vec<Obstacle>,
}

impl GridContainer {
    pub fn new(container: &Container, grid: Grid, tile_rows: usize, levels: usize) -> Self {
        let size = grid.cells(container.bounds.size().to_vec2());
        let tile_columns = ((tile_rows as f64 * grid.row / grid.column()) as i32).min(MOST_COLUMNS);
        let mut obstacles = Vec::new();
        for (grade, barred) in container.barred.iter().enumerate() {
            let raster = Raster::covering(barred.rings(), grid.over(container.bounds));
            for y in (0..raster.height()).step_by(tile_rows) {
                for x in (0..raster.width()).step_by(tile_columns as usize) {
                    let clipped =
                        |run: &Run| Run { start: (run.start - x).max(0), end: (run.end - x).min(tile_columns) };
                    let row = |y: usize| raster.row(y).iter().map(clipped).filter(|run| run.start < run.end).collect();
                    let rows: Vec<Vec<Run>> = (y..raster.height().min(y + tile_rows)).map(row).collect();
                    if rows.iter().any(|row| !row.is_empty()) {
                        let shape = GridShape::new(rows.iter().map(Vec::as_slice), levels);
                        obstacles.push(Obstacle { shape, x, y: y as i32, grade });
                    }
                }
            }
        }
        Self { stock: container.stock, corner: container.bounds.origin().to_vec2(), size, obstacles }
    }

    /// Whether a shape at this position misses every obstacle of a grade.
    pub fn is_clear(&self, shape: &GridShape, x: i32, y: i32, grade: usize) -> bool {
        let blocks = |obstacle: &Obstacle| {
            obstacle.grade == grade && obstacle.shape.overlaps(shape, x - obstacle.x, y - obstacle.y)
        };
        !self.obstacles.iter().any(blocks)
    }
}
