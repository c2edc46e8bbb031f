//! The rasters of some spaces as one list of words, which the shaders and their twins both read.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use super::tables::{
    self, BandRecord, Body, CoverageRecord, NONE, PartRecord, RANK_UNIT, ShapeRecord, Size, State, Trial, Words,
};
use crate::geometry::Vec2;
use crate::search::separate::mover::EXCHANGE_FROM;
use crate::search::simd::kernel::Extents;
use crate::search::space::Space;
use crate::search::space::grid_part::{GRAZE, GridPart, TURN_PER_STEP, size_factor};
use crate::search::space::shape::GridShape;
use crate::search::state::arrangement::{Arrangement, Fixture, Place};
use crate::search::state::tracker::OBSTACLE_SIZE_FACTOR;

/// A device cannot ask for a pose to be rasterised, so the poses that it may take are listed in advance:
/// at most so many, in so many bytes, but for each part at least so many.
const MOST_POSES: usize = 4096;
const MOST_POSE_BYTES: f64 = 48e6;
const LEAST_POSES: usize = 8;

/// The [`Body::size_factor`] of a typical piece.
const TYPICAL_SIZE_FACTOR: f32 = 16.0;

/// It only grows, so a device that has the first words needs only the rest.
pub struct Atlas<'a> {
    words: Vec<u32>,
    /// Where each part's record and each shape's is, by the address of its part or shape.
    records: HashMap<usize, u32>,
    /// Where each list of bins' sizes is.
    bin_lists: HashMap<Vec<u32>, u32>,
    poses_per_part: usize,
    spaces: std::marker::PhantomData<&'a Space<'a>>,
}

impl<'a> Atlas<'a> {
    pub fn new(spaces: &[&'a Space<'a>]) -> Self {
        let grid_parts: Vec<(&Space, &GridPart)> =
            spaces.iter().flat_map(|&space| space.grid_parts().map(move |grid_part| (space, grid_part))).collect();
        let bytes: f64 = grid_parts
            .iter()
            .map(|(space, grid_part)| GridPart::bytes_per_pose(grid_part.outline, space.grid, &space.levels))
            .sum();
        let poses_per_part =
            (MOST_POSES / grid_parts.len().max(1)).min((MOST_POSE_BYTES / bytes) as usize).max(LEAST_POSES);
        let (words, records, bin_lists, spaces) = Default::default();
        let mut atlas = Self { words, records, bin_lists, poses_per_part, spaces };
        // Rasterising is most of the work, and can be shared out.
        grid_parts.par_iter().for_each(|(space, grid_part)| {
            for pose in (0..grid_part.poses.len()).step_by(atlas.thinning(grid_part)) {
                space.levels.iter().for_each(|&level| _ = grid_part.posed(pose).shape.coverage(level));
            }
        });
        grid_parts.into_iter().for_each(|(space, grid_part)| atlas.add_part(space, grid_part));
        atlas
    }

    pub fn words(&self) -> Words<'_> {
        Words(&self.words)
    }

    /// A trial that starts from an arrangement whose pieces all lie within their bins. Its first sweep only measures.
    pub fn state_of(&mut self, arrangement: &Arrangement, space: &'a Space<'a>, patience: u32, seed: u32) -> State {
        let typical = size_factor(space.typical_size);
        let body = |place: tables::Place, size_factor: f32| Body {
            place,
            nearest: place,
            size_factor: (TYPICAL_SIZE_FACTOR * size_factor / typical).round().clamp(2.0, 255.0) as u32,
            only_for: NONE,
            ..Body::zeroed()
        };
        let mut bodies = Vec::with_capacity(arrangement.places.len());
        for &Place { part, pose, bin, x, y } in &arrangement.places {
            let grid_part = space.grid_part(part as usize);
            let place = tables::Place { shape: self.add_pose(space, grid_part, pose as usize), bin, x, y };
            bodies.push(Body {
                part: self.records[&address(grid_part)],
                cost: 1,
                ..body(place, grid_part.size_factor)
            });
        }
        for Fixture { shape, bin, x, y, only_for } in arrangement.fixtures(space) {
            let place = tables::Place { shape: self.add_shape(space, shape, |_| ShapeRecord::zeroed()), bin, x, y };
            bodies.push(Body { only_for: only_for.unwrap_or(NONE), ..body(place, OBSTACLE_SIZE_FACTOR * typical) });
        }
        let mut extents = Extents::default();
        bodies.iter().for_each(|body| extents.push(self.words().extent_of(body.place)));

        let room = |size: Vec2| Size::new(size + Vec2::new(GRAZE, GRAZE));
        let sizes: Vec<Size> =
            arrangement.bins.iter().map(|&container| room(space.containers[container].size)).collect();
        let sizes: Vec<u32> = bytemuck::cast_slice(&sizes).to_vec();
        let bins = self.bin_lists.get(&sizes).copied().unwrap_or_else(|| self.push(&sizes));
        self.bin_lists.insert(sizes, bins);
        let trial = Trial {
            patience,
            seed,
            nearest_loss: u32::MAX,
            piece_count: arrangement.places.len() as u32,
            body_count: bodies.len() as u32,
            bin_count: arrangement.bins.len() as u32,
            bins,
            probe_passes: 2,
            last_bin: room(arrangement.size_of(arrangement.last_bin(), space)),
            ..Trial::zeroed()
        };
        State { trial, bodies, movers: Vec::new(), weights: Vec::new(), extents }
    }

    /// The arrangement that a trial began with, with its pieces where they were when the loss was least.
    pub fn nearest(&self, begun: &Arrangement, bodies: &[Body]) -> Arrangement {
        let place = |(place, body): (&Place, &Body)| {
            let tables::Place { shape, bin, x, y } = body.nearest;
            Place { part: place.part, pose: self.words().shape(shape).pose, bin, x, y }
        };
        Arrangement {
            bins: begun.bins.clone(),
            length: begun.length,
            places: begun.places.iter().zip(bodies).map(place).collect(),
        }
    }

    /// One pose in so many is listed.
    fn thinning(&self, grid_part: &GridPart) -> usize {
        grid_part.poses.len().div_ceil(self.poses_per_part)
    }

    fn add_part(&mut self, space: &Space, grid_part: &GridPart) {
        let thinning = self.thinning(grid_part);
        let poses: Vec<u32> =
            (0..grid_part.poses.len()).step_by(thinning).map(|pose| self.add_pose(space, grid_part, pose)).collect();
        let mains: Vec<u32> = grid_part.main_poses.iter().map(|&pose| self.add_pose(space, grid_part, pose)).collect();
        let degrees_per_column = (TURN_PER_STEP / grid_part.size / tables::COLUMNS_PER_ROW as f32).to_degrees();
        let turn_rate = |step: f32| ((4096.0 * degrees_per_column / (step * thinning as f32)) as u32).clamp(1, 1 << 16);
        let part = PartRecord {
            grade: grid_part.grade as u32,
            level: grid_part.level.index as u32,
            cell: grid_part.level.rows,
            size: grid_part.size as i32,
            may_exchange: (grid_part.size >= EXCHANGE_FROM * space.typical_size).into(),
            turn_rate: grid_part.turn_step.map_or(0, turn_rate),
            has_many_poses: grid_part.has_many_poses().into(),
            pose_count: poses.len() as u32,
            poses: self.push(&poses),
            main_count: mains.len() as u32,
            mains: self.push(&mains),
        };
        let at = self.push(&[part]);
        self.records.insert(address(grid_part), at);
    }

    fn add_pose(&mut self, space: &Space, grid_part: &GridPart, pose: usize) -> u32 {
        let (posed, thinning) = (grid_part.posed(pose), self.thinning(grid_part));
        self.add_shape(space, &posed.shape, |atlas| {
            let coverage = posed.shape.coverage(grid_part.level);
            let strips: Vec<[u32; 3]> =
                coverage.footprint.iter().map(|strip| [strip.y, strip.start, strip.end].map(u32::from)).collect();
            ShapeRecord {
                pivot_x: posed.pivot.0,
                pivot_y: posed.pivot.1,
                rank: ((pose + thinning / 2) / thinning) as u32,
                strip_count: strips.len() as u32,
                strips: atlas.push(&strips),
                strip_share: (RANK_UNIT / coverage.footprint_cells as u32).max(1),
                size: Size::new(posed.size),
                tracks: posed.tracks,
                pose: pose as u32,
                ..Zeroable::zeroed()
            }
        })
    }

    /// `rest` gives the fields that only a piece's shape has.
    fn add_shape(&mut self, space: &Space, shape: &GridShape, rest: impl FnOnce(&mut Self) -> ShapeRecord) -> u32 {
        if let Some(&known) = self.records.get(&address(shape)) {
            return known;
        }
        let spans = self.push(&shape.spans);
        let band = |band: &crate::search::space::shape::Band| {
            let extent = band.extent;
            BandRecord {
                x0: extent.x0,
                y0: extent.y0,
                x1: extent.x1,
                y1: extent.y1,
                spans: spans + band.start as u32 / 2,
            }
        };
        let bands: Vec<BandRecord> = shape.bands.iter().map(band).collect();
        let coverage = |&level| {
            let coverage = shape.coverage(level);
            let cells = &coverage.cells[..coverage.width * coverage.height];
            let cells = self.push(&cells.iter().map(|&cover| cover as u8).collect::<Vec<_>>());
            CoverageRecord { width: coverage.width as i32, height: coverage.height as i32, cells }
        };
        let coverages: Vec<CoverageRecord> = space.levels.iter().map(coverage).collect();
        let record = ShapeRecord {
            width: shape.width,
            height: shape.height,
            band_count: bands.len() as u32,
            bands: self.push(&bands),
            coverages: self.push(&coverages),
            ..rest(self)
        };
        let at = self.push(&[record]);
        self.records.insert(address(shape), at);
        at
    }

    /// Appends items, padded to whole words, and tells where they start.
    fn push<T: Pod>(&mut self, items: &[T]) -> u32 {
        let (at, bytes) = (self.words.len(), bytemuck::cast_slice::<T, u8>(items));
        self.words.resize(at + bytes.len().div_ceil(4), 0);
        bytemuck::cast_slice_mut(&mut self.words[at..])[..bytes.len()].copy_from_slice(bytes);
        at as u32
    }
}

/// A space never moves what it holds, so this names a part or a shape for as long as the space lives.
fn address<T>(item: &T) -> usize {
    std::ptr::from_ref(item).addr()
}
