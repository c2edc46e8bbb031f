//! The material as the search sees it before any grid is chosen.

use rayon::prelude::*;

use crate::compact::{Ends, Room};
use crate::geometry::{Polygon, Rect, Region, Vec2, bounds_of};
use crate::model::{Pose, Sheet};
use crate::prepare::{Part, Problem};

/// Where grown pieces may lie on one kind of stock, or on one sheet that has locked pieces.
pub struct Container {
    pub stock: usize,
    /// Finite, even on a roll.
    pub bounds: Rect,
    /// For each grade of piece, the part of `bounds` that is barred to it.
    pub barred: Vec<Region>,
    /// What is open to the least fussy grade.
    pub area: f64,
}

impl Container {
    /// One for each stock, and after those one for each locked sheet. A roll is cut at `roll_end`.
    fn all(problem: &Problem, grades: &[Option<u32>], roll_end: f64) -> Vec<Self> {
        let stocks = problem.job.material().stock().len().max(1);
        let locked = problem.job.locked().iter().enumerate().map(|(number, sheet)| (sheet.stock, Some(number)));
        let container = |(stock, locked_sheet): (usize, Option<usize>)| {
            let usable: Vec<Region> = match problem.usable_roll() {
                Some(band) => vec![Polygon::rectangle(Rect { x1: roll_end, ..band }).into(); grades.len()],
                None => grades.iter().map(|&grade| problem.usable(stock, grade)).collect(),
            };
            let each_bounds = usable.iter().filter(|region| !region.is_empty()).map(Region::bounds);
            let bounds = each_bounds.reduce(|a, b| a.union(b)).unwrap_or_default();
            let taken = locked_sheet.map(|number| problem.locked_on(number)).unwrap_or_default();
            let barred = |usable: &Region| match usable.as_rectangle() {
                Some(rect) if rect == bounds => taken.clone(),
                _ => Region::from(Polygon::rectangle(bounds)).difference(usable).union(&taken),
            };
            let area = usable.iter().map(Region::area).fold(0.0, f64::max) - taken.area();
            Self { stock, bounds, barred: usable.iter().map(barred).collect(), area }
        };
        (0..stocks)
            .map(|stock| (stock, None))
            .chain(locked)
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(container)
            .collect()
    }
}

pub struct Domain<'a> {
    pub problem: &'a Problem,
    pub containers: Vec<Container>,
    /// If the problem is a stretch of roll.
    pub ends: Option<Ends>,
    /// The distinct least qualities that parts ask for.
    grades: Vec<Option<u32>>,
}

impl<'a> Domain<'a> {
    /// A roll is taken to end well beyond the layout that the search will `start` from.
    pub fn new(problem: &'a Problem, start: &[Sheet]) -> Self {
        Self::between(problem, start, None)
    }

    pub fn between(problem: &'a Problem, start: &[Sheet], ends: Option<Ends>) -> Self {
        let used = start.first().map_or(0.0, |sheet| sheet.used_length(&problem.job));
        let used = ends.as_ref().map_or(used, |ends| ends.length);
        let roll_end = 3.0 * (used + problem.job.margin() + longest_piece(problem));
        let mut grades: Vec<_> =
            problem.parts.iter().map(|part| problem.job.pieces()[part.piece].min_quality).collect();
        grades.sort_unstable();
        grades.dedup();
        Self { problem, containers: Container::all(problem, &grades, roll_end), ends, grades }
    }

    /// The greatest length and width of any container.
    pub fn size(&self) -> Vec2 {
        let sizes = self.containers.iter().map(|container| container.bounds.size());
        sizes.reduce(|a, b| a.max(b)).unwrap_or_default().to_vec2()
    }

    pub fn has_obstacles(&self) -> bool {
        self.containers.iter().flat_map(|container| &container.barred).any(|barred| !barred.is_empty())
    }

    pub fn grade_of(&self, piece: usize) -> usize {
        self.grades.binary_search(&self.problem.job.pieces()[piece].min_quality).unwrap_or(0)
    }

    /// Which of the containers lies under a layout's sheet of this number and stock.
    pub fn container_of(&self, number: usize, stock: usize) -> usize {
        let locked = self.problem.job.locked().len();
        if number < locked { self.containers.len() - locked + number } else { stock }
    }

    /// Calls `slide` with the room on a layout's sheet of this number and stock.
    pub fn with_room(&self, number: usize, stock: usize, slide: impl FnOnce(&Room)) {
        let container = &self.containers[self.container_of(number, stock)];
        slide(&Room { bounds: container.bounds, barred: &container.barred, grade_of: &|piece| self.grade_of(piece) });
    }

    /// The grown pieces that are held at the ends, each with whether it is at the far one.
    pub fn held(&self) -> impl Iterator<Item = (&Polygon, bool)> {
        let both = self.ends.iter().flat_map(|ends| [(&ends.near, false), (&ends.far, true)]);
        both.flat_map(|(shapes, is_far)| shapes.iter().map(move |shape| (shape, is_far)))
    }

    /// The poses of a part whose bounds fit some container, each with its length along x.
    pub fn fitting_poses(&self, part: &Part, free_steps: u32) -> Vec<(Pose, f64)> {
        let hull = self.problem.grown[part.piece].outline().convex_hull();
        let fitting = |pose: Pose| {
            let transform = pose.transform();
            let size = bounds_of(hull.points().iter().map(|&point| transform * point)).size() * (1.0 - 1e-13);
            let fits = |container: &Container| {
                size.width <= container.bounds.width() && size.height <= container.bounds.height()
            };
            self.containers.iter().any(fits).then_some((pose, size.width))
        };
        self.problem.poses(part, free_steps).into_iter().filter_map(fitting).collect()
    }
}

/// The longest diagonal of any grown part.
pub fn longest_piece(problem: &Problem) -> f64 {
    problem.parts.iter().map(|part| problem.grown[part.piece].bounds().size().to_vec2().hypot()).fold(0.0, f64::max)
}
