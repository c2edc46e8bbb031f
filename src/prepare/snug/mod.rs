//! Fits an outline into a room with no grid, so that any slack is enough, or none.
//!
//! `seats` guesses where it may lie, `ease` moves it off the walls, and a boolean operation on the
//! true outlines then proves the fit. A fit may be missed, but none is false.

mod ease;
mod edges;
mod guest;
mod seats;

pub use edges::Edges;
pub use guest::{Guest, GuestRoom, Seat};

use std::cell::Cell;

use self::ease::eased;
use crate::geometry::{Polygon, Region};
use crate::model::{Job, Material};
use crate::stop::Stop;

/// Outlines may overlap by this share of the smallest stock's longer side, or of `LONGEST_SIDE`
/// millimetres. That is rounding, and under half of what a check forgives.
const HAIR: f64 = 4e-8;
const LONGEST_SIDE: f64 = 5_000.0;

/// What a boolean operation costs for each vertex, in tests of one point.
const EFFORT_PER_VERTEX: usize = 3;

/// A loose guest gains its gap within so many times that gap. Otherwise a wedge would count as loose.
const LOOSE_WITHIN: f64 = 4.0;

/// How a guest is to lie.
#[derive(Clone, Copy)]
pub struct Wish<'a> {
    /// `None` if any angle will do.
    pub angles: Option<&'a [f64]>,
    /// As far back along this direction, in degrees, as it can.
    pub axis: f64,
}

/// Finds fits for as long as its effort lasts. That is counted, not timed, so layouts repeat.
pub struct Fitter<'a> {
    pub hair: f64,
    /// In tests of one point.
    effort: Cell<usize>,
    stop: &'a Stop,
}

impl<'a> Fitter<'a> {
    pub fn new(job: &Job, effort: usize, stop: &'a Stop) -> Self {
        let side = match job.material() {
            Material::Roll { width } => *width,
            Material::Stock(all) => {
                all.iter().map(|one| one.outline.bounds().size().max_side()).fold(f64::MAX, f64::min)
            }
        };
        Self { hair: HAIR * side.min(LONGEST_SIDE), effort: Cell::new(effort), stop }
    }

    pub fn is_spent(&self) -> bool {
        self.effort.get() == 0 || self.stop.is_due()
    }

    pub fn grant(&self, effort: usize) {
        self.effort.update(|left| left + effort);
    }

    /// Whether any effort is left after this much.
    fn spend(&self, effort: usize) -> bool {
        self.effort.update(|left| left.saturating_sub(effort));
        self.effort.get() > 0
    }

    /// Counts one boolean operation or offset on these polygons.
    pub fn spend_on<'p>(&self, polygons: impl IntoIterator<Item = &'p Polygon>) {
        self.spend(EFFORT_PER_VERTEX * polygons.into_iter().map(Polygon::vertex_count).sum::<usize>());
    }

    pub fn guest(&self, piece: usize, shape: &Polygon, mirrored: bool) -> Guest {
        self.spend_on([shape; 2]);
        Guest::new(piece, shape, mirrored, self.hair)
    }

    pub fn room(&self, free: Region) -> GuestRoom {
        self.spend_on(free.polygons().iter().flat_map(|polygon| [polygon; 4]));
        GuestRoom::new(free, self.hair)
    }

    /// Proven seats of a guest in a room, in or near `nooks`, which are parts of that room.
    pub fn fits(&self, guest: &Guest, room: &GuestRoom, nooks: &[&Polygon], wish: Wish) -> impl Iterator<Item = Seat> {
        let is_proven = |seat: &Seat| {
            self.spend_on(room.free.polygons().iter().chain(guest.core.polygons()));
            !guest.core.is_empty() && guest.core.transformed(seat.transform()).difference(&room.free).is_empty()
        };
        // A guest that need not turn stays square to the wall, and leaves the next a straight one.
        let turns: &[bool] = if wish.angles.is_none() { &[false, true] } else { &[false] };
        let fitted = move |seat: Seat| {
            turns.iter().find_map(|&may_turn| eased(self, guest, room, seat, 0.0, may_turn).filter(is_proven))
        };
        seats::promising(self, guest, room, nooks, wish).into_iter().take_while(|_| !self.is_spent()).filter_map(fitted)
    }

    /// The share of a guest's perimeter that lies within `gap` of the room's walls.
    pub fn share_held(&self, guest: &Guest, room: &GuestRoom, seat: Seat, gap: f64) -> f64 {
        self.spend(guest.points.len());
        let (transform, next) = (seat.transform(), guest.points.iter().cycle().skip(1));
        let held =
            guest.points.iter().zip(next).filter(|&(a, &b)| room.edges.depth(transform * a.midpoint(b)).0 <= gap);
        held.map(|(a, &b)| a.distance(b)).sum::<f64>() / guest.outline.perimeter()
    }

    /// Whether a short move would leave this gap all round a guest.
    pub fn is_loose(&self, guest: &Guest, room: &GuestRoom, seat: Seat, gap: f64) -> bool {
        eased(self, guest, room, seat, gap, false)
            .is_some_and(|loose| (loose.at - seat.at).hypot() <= LOOSE_WITHIN * gap)
    }
}
