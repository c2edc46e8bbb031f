//! Finds guests for the cavities of one piece.

use super::cavity::Cavity;
use super::members::Cluster;
use super::supply::{GuestSupply, Measures};
use crate::geometry::{Polygon, Region};
use crate::model::{Job, Placement};
use crate::prepare::slopes;
use crate::prepare::snug::{Fitter, Guest, GuestRoom, Seat, Wish};

/// The least share of a cavity that a guest must fill. One that is loose must fill more, and stays
/// only if the cavity ends up with a snug one.
const LEAST_SHARE: f64 = 1.0 / 16.0;
const LEAST_LOOSE_SHARE: f64 = 0.15;

/// A guest may stick out of a pocket if this share of it is inside, or it fills this share of the
/// pocket. So it is at most so many times as large.
const LEAST_INSIDE: f64 = 0.5;
const LEAST_PLUGGED: f64 = 0.7;
const LARGEST_GUEST: f64 = 8.0;

/// This share of its perimeter must also lie along the walls, to within this share of the square
/// root of its area. A chance fit that touches at a few points is better left to the search.
const LEAST_HELD: f64 = 0.25;
const HELD_WITHIN: f64 = 0.03;

/// So many pieces are tried for each place, nearest in size first.
const MOST_CANDIDATES: usize = 12;

pub struct Host<'a> {
    pub job: &'a Job,
    pub supply: &'a GuestSupply,
    pub fitter: &'a Fitter<'a>,
    /// A guest is snug if it cannot have this gap all round.
    pub gap: f64,
    pub piece: usize,
    pub mirrored: bool,
}

impl Host<'_> {
    /// The host with its guests, if any fits snugly. `smallest` is the least area of any outline.
    /// Most pieces have pockets and few of those hold a key, so they draw on an effort of their own.
    pub fn cluster(&self, smallest: f64, for_pockets: &Fitter) -> Option<Cluster> {
        let mut cluster = Cluster::new(&self.supply.pieces, self.piece, self.mirrored);
        let shape = self.shape_of(&cluster.members[0]);
        if self.job.draft().use_holes {
            Cavity::holes(&shape, smallest).iter().for_each(|hole| self.furnish(hole, &shape, &mut cluster));
        }
        if !for_pockets.is_spent() {
            let host = Host { fitter: for_pockets, ..*self };
            let pockets = Cavity::pockets(&shape, smallest / LARGEST_GUEST, for_pockets);
            pockets.iter().for_each(|pocket| host.furnish(pocket, &shape, &mut cluster));
        }
        (cluster.members.len() > 1).then_some(cluster)
    }

    /// Adds the guests that fill most of a cavity, of the few ways tried, if one of them is snug.
    fn furnish(&self, cavity: &Cavity, shape: &Polygon, cluster: &mut Cluster) {
        if self.fitter.is_spent() || self.candidates(cavity, &[&cavity.shape], cluster).is_empty() {
            return;
        }
        self.fitter.spend_on([shape; 2]);
        let free = cavity.free(shape, self.job.widest_spacing(), self.supply.sizes[self.piece].hull_perimeter / 2.0);
        let furnished = |axis: f64, share: f64| self.furnished(cavity, free.clone(), cluster.clone(), axis, share);
        let axis = slopes(cavity.shape.outline()).first().copied();
        let (first, is_snug) = furnished(axis.unwrap_or(0.0), LEAST_LOOSE_SHARE);
        let guests = first.members.len() - cluster.members.len();
        let mut ways = Vec::from_iter(is_snug.then_some(first));
        if guests > usize::from(is_snug) {
            let across = axis.map(|axis| furnished(axis + 90.0, LEAST_LOOSE_SHARE));
            let only_snug = (!is_snug).then(|| furnished(axis.unwrap_or(0.0), f64::INFINITY));
            ways.extend(across.into_iter().chain(only_snug).filter_map(|(way, is_snug)| is_snug.then_some(way)));
        }
        let area = |way: &Cluster| way.members.iter().map(|member| self.supply.sizes[member.piece].area).sum::<f64>();
        if let Some(best) = ways.into_iter().rev().max_by(|a, b| area(a).total_cmp(&area(b))) {
            *cluster = best;
        }
    }

    /// Adds guests to a cavity for as long as one fits, and tells whether any of them is snug.
    fn furnished(
        &self,
        cavity: &Cavity,
        mut free: Region,
        mut cluster: Cluster,
        axis: f64,
        least_loose_share: f64,
    ) -> (Cluster, bool) {
        let (mut is_snug, mut cleared, spacing) = (false, 1, self.job.widest_spacing());
        while !self.fitter.is_spent() {
            for shape in cluster.members[cleared..].iter().map(|member| self.shape_of(member).without_holes()) {
                if shape.bounds().inflate(spacing, spacing).overlaps(free.bounds()) {
                    free = free.difference(&Region::from(shape).offset(spacing));
                }
            }
            cleared = cluster.members.len();
            let room = self.fitter.room(free.clone());
            let nooks = if cavity.is_hole {
                room.inner().clone()
            } else {
                room.inner().intersection(&cavity.shape.clone().into())
            };
            let nooks: Vec<&Polygon> = nooks.polygons().iter().collect();
            let seated = self.candidates(cavity, &nooks, &cluster).into_iter().find_map(|(piece, mirrored)| {
                let guest = self.fitter.guest(piece, &self.supply.pieces[piece].shape, mirrored);
                let turns = cluster.turns_for(&self.supply.pieces[piece], mirrored);
                let seat = turns.iter().find_map(|turns| {
                    self.seat(&guest, cavity, &room, &nooks, Wish { angles: turns.as_deref(), axis })
                })?;
                let is_loose = self.fitter.is_loose(&guest, &room, seat, self.gap);
                let may_be_loose = guest.outline.area() >= least_loose_share * cavity.shape.area();
                (may_be_loose || !is_loose).then(|| (guest.placement(seat), is_loose))
            });
            // A test that was cut short calls anything snug.
            let Some((at, is_loose)) = seated.filter(|_| !self.fitter.is_spent()) else { break };
            cluster.add(&self.supply.pieces[at.piece], at);
            is_snug |= !is_loose;
        }
        (cluster, is_snug)
    }

    /// The pieces and hands that are on hand, and of a size to lie in one of `nooks`.
    fn candidates(&self, cavity: &Cavity, nooks: &[&Polygon], cluster: &Cluster) -> Vec<(usize, bool)> {
        let (sizes, least) = (&self.supply.sizes, LEAST_SHARE * cavity.shape.area());
        let nooks: Vec<Measures> =
            nooks.iter().filter(|nook| nook.area() >= least).map(|nook| Measures::of(nook.outline())).collect();
        let Some(largest) = nooks.iter().map(|nook| nook.area).reduce(f64::max) else { return Vec::new() };
        let may_fit = |&piece: &usize| {
            let size = sizes[piece];
            let sticks_out = !cavity.is_hole && size.area <= LARGEST_GUEST * largest;
            (size.area >= least && size.hull_area < sizes[self.piece].hull_area * 0.999)
                && (sticks_out || nooks.iter().any(|&nook| size.may_lie_in(nook)))
        };
        let hands =
            (0..sizes.len()).filter(may_fit).flat_map(|piece| [(piece, self.mirrored), (piece, !self.mirrored)]);
        let mut found: Vec<_> =
            hands.filter(|&(piece, mirrored)| self.supply.has_spare(piece, mirrored, cluster)).collect();
        let misfit = |piece: usize| (sizes[piece].area / largest).ln().abs();
        found.sort_by(|a, b| misfit(a.0).total_cmp(&misfit(b.0)));
        found.truncate(MOST_CANDIDATES);
        found
    }

    fn seat(&self, guest: &Guest, cavity: &Cavity, room: &GuestRoom, nooks: &[&Polygon], wish: Wish) -> Option<Seat> {
        let is_held = |seat: &Seat| {
            if self.fitter.share_held(guest, room, *seat, HELD_WITHIN * guest.outline.area().sqrt()) < LEAST_HELD {
                return false;
            }
            let lying = Region::from(Polygon::new(guest.outline.transformed(seat.transform()), []));
            let inside = lying.intersection(&cavity.shape.clone().into()).area();
            inside >= LEAST_INSIDE * lying.area()
                || inside >= LEAST_PLUGGED * nooks.iter().map(|nook| nook.area()).sum::<f64>()
        };
        self.fitter.fits(guest, room, nooks, wish).find(|seat| cavity.is_hole || is_held(seat))
    }

    fn shape_of(&self, member: &Placement) -> Polygon {
        self.supply.pieces[member.piece].shape.transformed(member.transform())
    }
}
