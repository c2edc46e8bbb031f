//! A roll, sheet or hide as the search sees it: a rectangle with obstacles in it.

use super::grid::{Grid, MOST_COLUMNS};
use super::shape::Shape;
use super::terrain::Ground;
use crate::geometry::Vec2;
use crate::raster::{Raster, Run};

/// One square of what is barred. Cut up so, it has tight boxes and each bit has its own weight.
pub struct Obstacle {
    pub shape: Shape,
    pub x: i32,
    pub y: i32,
    pub grade: usize,
}

/// A [`Ground`] on a grid whose origin is the low corner of its bounds.
pub struct Site {
    pub stock: usize,
    pub corner: Vec2,
    /// In cells.
    pub size: Vec2,
    pub obstacles: Vec<Obstacle>,
}

impl Site {
    pub fn new(ground: &Ground, grid: Grid, tile_rows: usize, levels: usize) -> Self {
        let size = grid.cells(ground.bounds.size().to_vec2());
        let tile_columns = ((tile_rows as f64 * grid.row / grid.column()) as i32).min(MOST_COLUMNS);
        let mut obstacles = Vec::new();
        for (grade, barred) in ground.barred.iter().enumerate() {
            let raster = Raster::covering(barred.rings(), grid.over(ground.bounds));
            for y in (0..raster.height()).step_by(tile_rows) {
                for x in (0..raster.width()).step_by(tile_columns as usize) {
                    let clipped =
                        |run: &Run| Run { start: (run.start - x).max(0), end: (run.end - x).min(tile_columns) };
                    let row = |y: usize| raster.row(y).iter().map(clipped).filter(|run| run.start < run.end).collect();
                    let rows: Vec<Vec<Run>> = (y..raster.height().min(y + tile_rows)).map(row).collect();
                    if rows.iter().any(|row| !row.is_empty()) {
                        let shape = Shape::new(rows.iter().map(Vec::as_slice), levels);
                        obstacles.push(Obstacle { shape, x, y: y as i32, grade });
                    }
                }
            }
        }
        Self { stock: ground.stock, corner: ground.bounds.origin().to_vec2(), size, obstacles }
    }

    /// Whether a shape at this position misses every obstacle of a grade.
    pub fn is_clear(&self, shape: &Shape, x: i32, y: i32, grade: usize) -> bool {
        let blocks = |obstacle: &Obstacle| {
            obstacle.grade == grade && obstacle.shape.overlaps(shape, x - obstacle.x, y - obstacle.y)
        };
        !self.obstacles.iter().any(blocks)
    }
}
