//! The rasters of some spaces as one list of words, which the shaders and their twins both read.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use super::tables::{self, Band, Body, Coverage, NONE, Part, Place, RANK_UNIT, Size, State, Trial, Words};
use crate::geometry::Vec2;
use crate::search::arrangement::{Arrangement, Fixture, Spot};
use crate::search::board::OBSTACLE_HEFT;
use crate::search::kernel::Extents;
use crate::search::kind::{GRAZE, Kind, TURN_PER_STEP, heft};
use crate::search::mover::EXCHANGE_FROM;
use crate::search::shape::Shape;
use crate::search::space::Space;

/// A device cannot ask for a pose to be rasterised, so the poses that it may take are listed in advance:
/// at most so many, in so many bytes, but for each part at least so many.
const MOST_POSES: usize = 4096;
const MOST_POSE_BYTES: f64 = 48e6;
const LEAST_POSES: usize = 8;

/// The [`Body::heft`] of a typical piece.
const TYPICAL_HEFT: f32 = 16.0;

/// It only grows, so a device that has the first words needs only the rest.
pub struct Atlas<'a> {
    words: Vec<u32>,
    /// Where each part's record and each shape's is, by the address of its kind or shape.
    records: HashMap<usize, u32>,
    /// Where each list of bins' sizes is.
    bin_lists: HashMap<Vec<u32>, u32>,
    poses_per_part: usize,
    spaces: std::marker::PhantomData<&'a Space<'a>>,
}

impl<'a> Atlas<'a> {
    pub fn new(spaces: &[&'a Space<'a>]) -> Self {
        let kinds: Vec<(&Space, &Kind)> =
            spaces.iter().flat_map(|&space| space.kinds().map(move |kind| (space, kind))).collect();
        let bytes: f64 =
            kinds.iter().map(|(space, kind)| Kind::bytes_per_pose(kind.outline, space.grid, &space.levels)).sum();
        let poses_per_part = (MOST_POSES / kinds.len().max(1)).min((MOST_POSE_BYTES / bytes) as usize).max(LEAST_POSES);
        let (words, records, bin_lists, spaces) = Default::default();
        let mut atlas = Self { words, records, bin_lists, poses_per_part, spaces };
        // Rasterising is most of the work, and can be shared out.
        kinds.par_iter().for_each(|(space, kind)| {
            for pose in (0..kind.poses.len()).step_by(atlas.thinning(kind)) {
                space.levels.iter().for_each(|&level| _ = kind.posed(pose).shape.coverage(level));
            }
        });
        kinds.into_iter().for_each(|(space, kind)| atlas.add_part(space, kind));
        atlas
    }

    pub fn words(&self) -> Words<'_> {
        Words(&self.words)
    }

    /// A trial that starts from an arrangement whose pieces all lie within their bins. Its first sweep only measures.
    pub fn state_of(&mut self, arrangement: &Arrangement, space: &'a Space<'a>, patience: u32, seed: u32) -> State {
        let typical = heft(space.typical_size);
        let body = |place: Place, heft: f32| Body {
            place,
            nearest: place,
            heft: (TYPICAL_HEFT * heft / typical).round().clamp(2.0, 255.0) as u32,
            only_for: NONE,
            ..Body::zeroed()
        };
        let mut bodies = Vec::with_capacity(arrangement.spots.len());
        for &Spot { part, pose, bin, x, y } in &arrangement.spots {
            let kind = space.kind(part as usize);
            let place = Place { shape: self.add_pose(space, kind, pose as usize), bin, x, y };
            bodies.push(Body { part: self.records[&address(kind)], cost: 1, ..body(place, kind.heft) });
        }
        for Fixture { shape, bin, x, y, only_for } in arrangement.fixtures(space) {
            let place = Place { shape: self.add_shape(space, shape, |_| tables::Shape::zeroed()), bin, x, y };
            bodies.push(Body { only_for: only_for.unwrap_or(NONE), ..body(place, OBSTACLE_HEFT * typical) });
        }
        let mut extents = Extents::default();
        bodies.iter().for_each(|body| extents.push(self.words().extent_of(body.place)));

        let room = |size: Vec2| Size::new(size + Vec2::new(GRAZE, GRAZE));
        let sizes: Vec<Size> = arrangement.bins.iter().map(|&site| room(space.sites[site].size)).collect();
        let sizes: Vec<u32> = bytemuck::cast_slice(&sizes).to_vec();
        let bins = self.bin_lists.get(&sizes).copied().unwrap_or_else(|| self.push(&sizes));
        self.bin_lists.insert(sizes, bins);
        let trial = Trial {
            patience,
            seed,
            nearest_loss: u32::MAX,
            piece_count: arrangement.spots.len() as u32,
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
        let spot = |(spot, body): (&Spot, &Body)| {
            let Place { shape, bin, x, y } = body.nearest;
            Spot { part: spot.part, pose: self.words().shape(shape).pose, bin, x, y }
        };
        Arrangement {
            bins: begun.bins.clone(),
            length: begun.length,
            spots: begun.spots.iter().zip(bodies).map(spot).collect(),
        }
    }

    /// One pose in so many is listed.
    fn thinning(&self, kind: &Kind) -> usize {
        kind.poses.len().div_ceil(self.poses_per_part)
    }

    fn add_part(&mut self, space: &Space, kind: &Kind) {
        let thinning = self.thinning(kind);
        let poses: Vec<u32> =
            (0..kind.poses.len()).step_by(thinning).map(|pose| self.add_pose(space, kind, pose)).collect();
        let mains: Vec<u32> = kind.main_poses.iter().map(|&pose| self.add_pose(space, kind, pose)).collect();
        let degrees_per_column = (TURN_PER_STEP / kind.size / tables::COLUMNS_PER_ROW as f32).to_degrees();
        let turn_rate = |step: f32| ((4096.0 * degrees_per_column / (step * thinning as f32)) as u32).clamp(1, 1 << 16);
        let part = Part {
            grade: kind.grade as u32,
            level: kind.level.index as u32,
            cell: kind.level.rows,
            size: kind.size as i32,
            may_exchange: (kind.size >= EXCHANGE_FROM * space.typical_size).into(),
            turn_rate: kind.turn_step.map_or(0, turn_rate),
            has_many_poses: kind.has_many_poses().into(),
            pose_count: poses.len() as u32,
            poses: self.push(&poses),
            main_count: mains.len() as u32,
            mains: self.push(&mains),
        };
        let at = self.push(&[part]);
        self.records.insert(address(kind), at);
    }

    fn add_pose(&mut self, space: &Space, kind: &Kind, pose: usize) -> u32 {
        let (posed, thinning) = (kind.posed(pose), self.thinning(kind));
        self.add_shape(space, &posed.shape, |atlas| {
            let coverage = posed.shape.coverage(kind.level);
            let strips: Vec<[u32; 3]> =
                coverage.footprint.iter().map(|strip| [strip.y, strip.start, strip.end].map(u32::from)).collect();
            tables::Shape {
                pivot_x: posed.pivot.0,
                pivot_y: posed.pivot.1,
                rank: ((pose + thinning / 2) / thinning) as u32,
                strip_count: strips.len() as u32,
                strips: atlas.push(&strips),
                strip_share: (RANK_UNIT / coverage.footprint_cells as u32).max(1),
                size: Size::new(posed.size),
                pose: pose as u32,
                ..Zeroable::zeroed()
            }
        })
    }

    /// `rest` gives the fields that only a piece's shape has.
    fn add_shape(&mut self, space: &Space, shape: &Shape, rest: impl FnOnce(&mut Self) -> tables::Shape) -> u32 {
        if let Some(&known) = self.records.get(&address(shape)) {
            return known;
        }
        let spans = self.push(&shape.spans);
        let band = |band: &crate::search::shape::Band| {
            let extent = band.extent;
            Band { x0: extent.x0, y0: extent.y0, x1: extent.x1, y1: extent.y1, spans: spans + band.start as u32 / 2 }
        };
        let bands: Vec<Band> = shape.bands.iter().map(band).collect();
        let coverage = |&level| {
            let coverage = shape.coverage(level);
            let cells = &coverage.cells[..coverage.width * coverage.height];
            let cells = self.push(&cells.iter().map(|&cover| cover as u8).collect::<Vec<_>>());
            Coverage { width: coverage.width as i32, height: coverage.height as i32, cells }
        };
        let coverages: Vec<Coverage> = space.levels.iter().map(coverage).collect();
        let record = tables::Shape {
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

/// A space never moves what it holds, so this names a kind or a shape for as long as the space lives.
fn address<T>(item: &T) -> usize {
    std::ptr::from_ref(item).addr()
}
