//! Finds the outline that a line lies on.

use crate::geometry::{BoxIndex, Point, Ring, bounds_of};
use crate::read::contours::{FLATNESS, Rim, RimPlace, Strand};

/// The most outlines tried for one line.
const MOST_TRIED: usize = 200;

/// A closed line round an outline is its bleed if the outline's bounds take this share of its own.
const HUGGED_SHARE: f64 = 0.45;

/// A shape that overlaps an outline lies on it if the outline is at least this share of its size.
const CARRYING_SHARE: f64 = 0.3;

pub struct Carriers<'a> {
    /// Largest first.
    rims: Vec<&'a Rim>,
    index: BoxIndex,
    touch: f64,
}

/// How some points lie to an outline.
#[derive(Clone, Copy)]
pub struct Hold {
    pub carrier: usize,
    /// The share of them that is inside it or on its edge.
    pub share: f64,
    pub is_any_inside: bool,
}

impl<'a> Carriers<'a> {
    pub fn new(rims: Vec<&'a Rim>, touch: f64) -> Self {
        Self { index: BoxIndex::new(rims.iter().map(|rim| rim.bounds)), rims, touch }
    }

    /// The smallest of the outlines that hold the most of these points.
    pub fn hold(&self, probes: &[Point]) -> Option<Hold> {
        let area = bounds_of(probes.iter().copied()).inflate(self.touch, self.touch);
        let mut near: Vec<usize> = self.index.meeting(area).collect();
        near.sort_unstable();
        let mut best: Option<Hold> = None;
        for carrier in near.into_iter().rev().take(MOST_TRIED) {
            let places: Vec<RimPlace> =
                probes.iter().map(|&probe| self.rims[carrier].place_of(probe, self.touch)).collect();
            let held = places.iter().filter(|&&place| place != RimPlace::Outside).count();
            let (share, is_any_inside) = (held as f64 / probes.len() as f64, places.contains(&RimPlace::Inside));
            if held == probes.len() && is_any_inside {
                return Some(Hold { carrier, share, is_any_inside });
            }
            if share > best.map_or(0.0, |best| best.share) {
                best = Some(Hold { carrier, share, is_any_inside });
            }
        }
        best
    }

    /// The outline that a line goes round closely, lies on, or overlaps well.
    pub fn of(&self, strand: &Strand) -> Option<usize> {
        let hold = self.hold(&strand.probes());
        let is_well_held = |hold: &Hold| {
            let is_large = self.rims[hold.carrier].bounds.area() >= CARRYING_SHARE * strand.bounds().area();
            hold.is_any_inside && (hold.share >= 0.5 || is_large)
        };
        let carrier = |hold: Hold| hold.carrier;
        let whole = hold.filter(|hold| hold.share == 1.0).map(carrier);
        whole.or_else(|| self.hugged_by(strand)).or_else(|| hold.filter(is_well_held).map(carrier))
    }

    /// Whether a line could be the outline of a piece: it is closed and on no other, and goes round
    /// none but closely, or round circles that would be its holes.
    pub fn could_be_outline(&self, strand: &Strand) -> bool {
        let holds_no_part = |round: Rim| self.within(&round).all(|inner| self.rims[inner].is_round());
        match self.of(strand) {
            Some(carrier) => {
                self.hugged_by(strand) == Some(carrier)
                    && self.hold(&strand.probes()).is_none_or(|hold| hold.share < 1.0)
            }
            None => rim_of(strand).is_some_and(holds_no_part),
        }
    }

    fn hugged_by(&self, strand: &Strand) -> Option<usize> {
        let round = rim_of(strand)?;
        let is_hugged = |&near: &usize| {
            let rim = self.rims[near];
            rim.area <= round.area
                && rim.bounds.area() >= HUGGED_SHARE * round.bounds.area()
                && round.contains(rim.inner_point())
        };
        self.index.meeting(round.bounds).filter(is_hugged).min()
    }

    /// The outlines that lie within a ring.
    pub fn within<'b>(&'b self, ring: &'b Rim) -> impl Iterator<Item = usize> + 'b {
        let is_within = |rim: &Rim| ring.bounds.contains_rect(rim.bounds) && ring.contains(rim.inner_point());
        self.index.meeting(ring.bounds).filter(move |&near| is_within(self.rims[near]))
    }
}

/// What a closed strand encloses, roughly.
pub fn rim_of(strand: &Strand) -> Option<Rim> {
    strand.curve.closed.then(|| Rim::new(Ring::new(strand.curve.flattened(FLATNESS))))
}
