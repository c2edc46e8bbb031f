//! An arrangement in play: its bodies, indexed by where they are, and which of them overlap.

use fearless_simd::Simd;

use super::arrangement::{Arrangement, Fixture, Place};
use super::pairs::Pairs;
use crate::search::simd::kernel::{Extent, Extents};
use crate::search::space::Space;
use crate::search::space::grid_part::size_factor;
use crate::search::space::shape::GridShape;

/// An obstacle weighs this many typical pieces, since it will never make way.
pub const OBSTACLE_SIZE_FACTOR: f32 = 1.5;

/// A piece or an obstacle. Pieces come first, numbered as their places are.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub shape: &'a GridShape,
    pub x: i32,
    pub y: i32,
    /// Overlaps with heavy bodies cost more.
    pub size_factor: f32,
    /// An obstacle stands in the way of this grade of piece alone.
    only_for: Option<u32>,
}

/// The bodies in one bin. A piece that leaves frees its slot for the next that comes.
#[derive(Default)]
struct Occupants {
    extents: Extents,
    bodies: Vec<u32>,
    free_slots: Vec<u32>,
}

pub struct Tracker<'a> {
    pub space: &'a Space<'a>,
    pub pairs: Pairs,
    now: Arrangement,
    bodies: Vec<Body<'a>>,
    occupants: Vec<Occupants>,
    /// Each piece's slot among the occupants of its bin; `None` while it is lifted.
    slots: Vec<Option<u32>>,
}

impl<'a> Tracker<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let (pairs, now, bodies, occupants, slots) = Default::default();
        Self { space, pairs, now, bodies, occupants, slots }
    }

    pub fn now(&self) -> &Arrangement {
        &self.now
    }

    pub fn body_count(&self) -> usize {
        self.bodies.len()
    }

    /// Starts afresh with the obstacles in place and every piece lifted.
    pub fn reset(&mut self, arrangement: &Arrangement) {
        let space = self.space;
        self.now.clone_from(arrangement);
        self.bodies.clear();
        self.bodies.extend(arrangement.places.iter().map(|&place| body_at(place, space)));
        self.slots.clear();
        self.slots.resize(arrangement.places.len(), None);
        self.occupants.resize_with(arrangement.bins.len(), Default::default);
        for occupants in &mut self.occupants {
            occupants.extents.clear();
            occupants.bodies.clear();
            occupants.free_slots.clear();
        }
        let size_factor = size_factor(space.typical_size) * OBSTACLE_SIZE_FACTOR;
        for Fixture { shape, bin, x, y, only_for } in arrangement.fixtures(space) {
            let occupants = &mut self.occupants[bin as usize];
            occupants.extents.push(shape.extent_at(x, y));
            occupants.bodies.push(self.bodies.len() as u32);
            self.bodies.push(Body { shape, x, y, size_factor, only_for });
        }
        self.pairs.reset(self.bodies.len());
    }

    /// Takes a piece off the arrangement, so that nothing meets it until it is put down.
    pub fn lift(&mut self, piece: usize) {
        if let Some(slot) = self.slots[piece].take() {
            let occupants = &mut self.occupants[self.now.places[piece].bin as usize];
            occupants.extents.set(slot as usize, Extent::NOWHERE);
            occupants.free_slots.push(slot);
            self.pairs.clear_losses_of(piece);
        }
    }

    /// Puts down a lifted piece. `losses` has each body that it overlaps there.
    pub fn put(&mut self, piece: usize, place: Place, losses: impl Iterator<Item = (usize, f32)>) {
        let body = body_at(place, self.space);
        let (extent, occupants) = (body.shape.extent_at(place.x, place.y), &mut self.occupants[place.bin as usize]);
        let slot = occupants.free_slots.pop().unwrap_or_else(|| {
            occupants.extents.push(extent);
            occupants.bodies.push(0);
            occupants.bodies.len() as u32 - 1
        });
        occupants.extents.set(slot as usize, extent);
        occupants.bodies[slot as usize] = piece as u32;
        (self.now.places[piece], self.bodies[piece], self.slots[piece]) = (place, body, Some(slot));
        for (other, loss) in losses {
            self.pairs.set_loss(piece, other, loss);
        }
    }

    /// Calls `visit` with each body whose box meets `extent` and that a piece of `grade` must avoid.
    #[inline(always)]
    pub fn visit<S: Simd>(
        &self,
        simd: S,
        bin: u32,
        extent: Extent,
        grade: usize,
        mut visit: impl FnMut(usize, &Body<'a>),
    ) {
        let occupants = &self.occupants[bin as usize];
        for slot in occupants.extents.meeting(simd, extent) {
            let index = occupants.bodies[slot] as usize;
            let body = &self.bodies[index];
            if body.only_for.is_none_or(|only| only as usize == grade) {
                visit(index, body);
            }
        }
    }
}

fn body_at<'a>(place: Place, space: &'a Space<'a>) -> Body<'a> {
    let size_factor = space.grid_part(place.part as usize).size_factor;
    Body { shape: &place.posed(space).shape, x: place.x, y: place.y, size_factor, only_for: None }
}
