//! Regular patterns for parts with many copies, which moving one piece at a time seldom finds.
//!
//! A pattern is a lattice of one pose, or of a pose and its half turn. Lattices are drawn at
//! random and then nudged, and judged by how they fill the very material at hand.

mod lattice;
mod no_fit;

use fastrand::Rng;
use rayon::prelude::*;

use self::lattice::{Lattice, Motif};
use crate::geometry::Vec2;
use crate::model::{Pose, Sheet};
use crate::prepare::Problem;
use crate::search::space::Space;
use crate::search::space::domain::Domain;
use crate::search::space::grid::Grid;
use crate::search::state::arrangement::{Arrangement, Place};
use crate::search::trials::propose::spare_stock;
use crate::stop::Stop;

/// A part is patterned if it has so many copies, and such a share of the job's area.
const LEAST_COPIES: u32 = 12;
const LEAST_SHARE: f64 = 0.2;

/// The poses tried of a part that has many.
const MOST_POSES: usize = 12;

/// The lattices tried for each motif, and for all of a part's motifs together, at most.
const MOST_TRIES: usize = 1_500;
const MOST_TRIES_IN_ALL: usize = 12_000;

/// Lattices that take this much more area than the densest so far are not worth laying out.
const LOOSEST: f64 = 1.1;

/// The rows across a typical piece on the grid that lattices are sought on.
const ROWS: f64 = 128.0;

/// The copies of the most repeated parts in blocks of pattern, if there are such parts.
/// The other pieces are left for construction to add. `greedy` is a layout of the same problem.
pub fn patterned(problem: &Problem, greedy: &[Sheet], stop: &Stop) -> Option<Vec<Sheet>> {
    let parts = &problem.parts;
    let area = |part: usize| f64::from(parts[part].quantity) * parts[part].area;
    let whole: f64 = (0..parts.len()).map(area).sum();
    let is_free = |part: usize| !problem.job.pieces()[parts[part].piece].tailoring.holds_it();
    let is_repeated =
        |&part: &usize| is_free(part) && parts[part].quantity >= LEAST_COPIES && area(part) >= LEAST_SHARE * whole;
    let mut repeated: Vec<usize> = (0..parts.len()).filter(is_repeated).collect();
    repeated.sort_by(|&a, &b| parts[b].area.total_cmp(&parts[a].area));
    if repeated.is_empty() || !problem.job.locked().is_empty() {
        return None;
    }
    let domain = Domain::new(problem, greedy);
    let space = &Space::new(&domain, Grid::with_rows(&domain, ROWS));
    let mut arrangement = Arrangement::default();
    for part in repeated.into_iter().filter(|&part| space.fits(part)) {
        lay_part(&mut arrangement, part, space, stop);
    }
    (!arrangement.places.is_empty()).then(|| arrangement.sheets(space))
}

/// Adds a part's copies after what is there, opening sheets as they are needed.
fn lay_part(arrangement: &mut Arrangement, part: usize, space: &Space, stop: &Stop) {
    let mut left = space.problem().parts[part].quantity as usize;
    // A sheet like the last takes the same pattern again.
    let mut last: Option<(usize, Vec<Place>)> = None;
    let mut is_full = arrangement.bins.is_empty();
    while left > 0 && !stop.is_due() {
        if is_full {
            let Some(container) = next_container(&arrangement.bins, space) else { return };
            arrangement.bins.push(container);
            arrangement.length = 0.0;
        }
        let (bin, from) = (arrangement.last_bin(), arrangement.length.ceil() as i32);
        let container = arrangement.bins[bin as usize];
        let block = match last.take() {
            Some((known, block)) if known == container && block.len() < left => block,
            _ => Plot { space, part, container, from, copies: left }.best_block(stop),
        };
        arrangement.places.extend(block.iter().map(|&place| Place { bin, ..place }));
        arrangement.trim(space);
        if block.is_empty() && is_full {
            return;
        }
        left -= block.len();
        (last, is_full) = (is_full.then_some((container, block)), true);
    }
}

/// The roll, if it is not yet begun; or the spare stock that is cheapest for its area.
fn next_container(bins: &[usize], space: &Space) -> Option<usize> {
    let stock = space.problem().job.material().stock();
    let price = |container: usize| stock[container].cost() / space.domain.containers[container].area;
    let cheapest = spare_stock(bins, space).into_iter().min_by(|&a, &b| price(a).total_cmp(&price(b)));
    cheapest.or((stock.is_empty() && bins.is_empty()).then_some(0))
}

/// Room for a block of one part: a container, from a column on.
struct Plot<'a> {
    space: &'a Space<'a>,
    part: usize,
    container: usize,
    from: i32,
    copies: usize,
}

/// More copies are better, then a shorter block.
type Merit = (usize, i64);

impl Plot<'_> {
    fn best_block(&self, stop: &Stop) -> Vec<Place> {
        let motifs = self.motifs();
        let tries = (MOST_TRIES_IN_ALL / motifs.len().max(1)).min(MOST_TRIES);
        let blocks: Vec<_> = motifs.par_iter().map(|poses| self.best_of_motif(poses, tries, stop)).collect();
        blocks.into_iter().max_by_key(|block| block.0).map(|block| block.1).unwrap_or_default()
    }

    /// Single poses, and poses with their half turns.
    fn motifs(&self) -> Vec<Vec<usize>> {
        let grid_part = self.space.grid_part(self.part);
        let mut firsts = grid_part.main_poses.clone();
        if grid_part.has_many_poses() {
            firsts.extend((0..MOST_POSES).map(|step| step * grid_part.poses.len() / 2 / MOST_POSES));
        }
        let mut motifs: Vec<Vec<usize>> = Vec::new();
        for first in firsts {
            let pose = grid_part.poses[first];
            let partner = grid_part.nearest_pose(Pose { angle: (pose.angle + 180.0) % 360.0, ..pose });
            let mut pair = vec![first.min(partner), first.max(partner)];
            motifs.push(pair[..1].to_vec());
            pair.dedup_by_key(|&mut pose| &grid_part.posed(pose).shape.spans);
            motifs.push(pair);
        }
        motifs.sort();
        motifs.dedup();
        motifs
    }

    fn best_of_motif(&self, poses: &[usize], tries: usize, stop: &Stop) -> (Merit, Vec<Place>) {
        let grid_part = self.space.grid_part(self.part);
        let motif = Motif::new(&poses.iter().map(|&pose| &grid_part.posed(pose).shape).collect::<Vec<_>>());
        let mut random = Rng::with_seed(poses[0] as u64);
        let mut best: (Merit, Vec<Place>) = ((0, i64::MIN), Vec::new());
        let (mut best_genes, mut densest) = ([0.0; 4], f64::MAX);
        for attempt in (0..tries).take_while(|_| !stop.is_due()) {
            let nudge = if attempt < tries / 2 { 1.0 } else { 0.2 * random.f64().powi(3) };
            let genes = best_genes.map(|gene: f64| (gene + nudge * (random.f64() - 0.5)).rem_euclid(1.0));
            let Some(lattice) = motif.lattice(genes[0], genes[1]) else { continue };
            densest = densest.min(lattice.cells_per_copy() as f64);
            if lattice.cells_per_copy() as f64 <= LOOSEST * densest {
                let block = self.block(&lattice, poses, genes[2], genes[3]);
                let end = block.iter().map(|place| place.right_end(self.space) as i64).max().unwrap_or(0);
                if (block.len(), -end) >= best.0 {
                    (best, best_genes) = (((block.len(), -end), block), genes);
                }
            }
        }
        best
    }

    /// The leftmost copies of a lattice that lie on the plot. The shares place the lattice.
    fn block(&self, lattice: &Lattice, poses: &[usize], across: f64, up: f64) -> Vec<Place> {
        let (container, grid_part) = (&self.space.containers[self.container], self.space.grid_part(self.part));
        let first = &grid_part.posed(poses[0]).shape;
        // On a plain rectangle one of the two shapes rests on the bottom edge.
        let bottom = match container.obstacles[..] {
            [] => -lattice.member(usize::from(up > 0.5)).1,
            _ => (up * f64::from(first.height)) as i32,
        };
        let origin = ((2.0 * across * f64::from(first.width)) as i32, bottom);
        let mut block = Vec::new();
        for (member, &pose) in poses.iter().enumerate() {
            let (posed, offset) = (grid_part.posed(pose), lattice.member(member));
            let Some(far) = posed.reach_in(container.size - Vec2::new(f64::from(self.from), 0.0)) else { continue };
            lattice.for_each_point((origin.0 + offset.0, origin.1 + offset.1), far, |(x, y)| {
                if container.is_clear(&posed.shape, x + self.from, y, grid_part.grade) {
                    block.push(Place { part: self.part as u32, pose: pose as u32, bin: 0, x: x + self.from, y });
                }
            });
        }
        if block.len() > self.copies {
            block.select_nth_unstable_by_key(self.copies, |place| (place.x, place.y));
            block.truncate(self.copies);
        }
        if container.obstacles.is_empty() {
            let gap = block.iter().map(|place| place.x - self.from).min().unwrap_or(0);
            block.iter_mut().for_each(|place| place.x -= gap);
        }
        block
    }
}
