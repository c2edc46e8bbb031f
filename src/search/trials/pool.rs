//! Sheets that were free of overlap at some moment of the search.
//!
//! A trial succeeds only when all its sheets are free at once, but each of them is free far more often.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;

use crate::search::space::Space;
use crate::search::state::arrangement::{Arrangement, Place};

/// Once its fillings have so many pieces in all, the pool forgets the older half of them.
const MOST_PLACES: usize = 200_000;

/// Large pieces are the hard ones to fit in later, so a piece is worth its area to this power.
const WORTH_POWER: f32 = 1.1;

pub fn worth_of(part: usize, space: &Space) -> f32 {
    (space.grid_part(part).size / space.typical_size).powf(2.0 * WORTH_POWER)
}

/// The pieces of one bin.
pub struct Filling {
    pub container: usize,
    pub places: Vec<Place>,
    /// Each part that it has, and how many copies.
    pub counts: Vec<(usize, i32)>,
    pub worth: f32,
    /// The same for all fillings of one container with the same counts.
    key: u64,
}

impl Filling {
    pub fn new(container: usize, mut places: Vec<Place>, space: &Space) -> Self {
        places.sort_by_key(|place| place.part);
        let count = |copies: &[Place]| (copies[0].part as usize, copies.len() as i32);
        let counts: Vec<_> = places.chunk_by(|a, b| a.part == b.part).map(count).collect();
        let worth = counts.iter().map(|&(part, copies)| worth_of(part, space) * copies as f32).sum();
        let key = places.iter().fold(key_of_empty(container), key_with);
        Self { container, places, counts, worth, key }
    }
}

fn key_of_empty(container: usize) -> u64 {
    Rng::with_seed(!(container as u64)).u64(..)
}

fn key_with(key: u64, place: &Place) -> u64 {
    key.wrapping_add(Rng::with_seed(place.part.into()).u64(..))
}

#[derive(Default)]
pub struct Pool {
    /// Worthiest first, each with how many came before it.
    fillings: Vec<(Arc<Filling>, usize)>,
    arrivals: usize,
    keys: HashSet<u64>,
    places: usize,
    /// Those that the other chains have not heard of.
    finds: Vec<Arc<Filling>>,
}

impl Pool {
    pub fn is_empty(&self) -> bool {
        self.fillings.is_empty()
    }

    /// Its fillings and some `others`, worthiest first.
    pub fn ranked_with<'p>(&'p self, others: &'p [Filling]) -> Vec<&'p Filling> {
        let mut ranked: Vec<&Filling> = self.fillings.iter().map(|(filling, _)| filling.as_ref()).collect();
        for other in others {
            ranked.insert(ranked.partition_point(|known| known.worth >= other.worth), other);
        }
        ranked
    }

    /// Notes each bin that has none of the `colliding` pieces, if it is new.
    pub fn gather(&mut self, now: &Arrangement, colliding: impl Iterator<Item = usize>, space: &Space) {
        if now.bins.len() < 2 {
            return;
        }
        let mut keys: Vec<Option<u64>> = now.bins.iter().map(|&container| Some(key_of_empty(container))).collect();
        colliding.for_each(|piece| keys[now.places[piece].bin as usize] = None);
        for place in &now.places {
            let key = &mut keys[place.bin as usize];
            *key = key.map(|key| key_with(key, place));
        }
        for (bin, key) in (0..).zip(keys) {
            if key.is_some_and(|key| !self.keys.contains(&key)) {
                let places = now.places.iter().copied().filter(|place| place.bin == bin).collect();
                let found = Arc::new(Filling::new(now.bins[bin as usize], places, space));
                self.add(std::slice::from_ref(&found));
                self.finds.push(found);
            }
        }
    }

    pub fn take_finds(&mut self) -> Vec<Arc<Filling>> {
        std::mem::take(&mut self.finds)
    }

    pub fn add(&mut self, fillings: &[Arc<Filling>]) {
        for filling in fillings.iter().filter(|filling| self.keys.insert(filling.key)) {
            self.places += filling.places.len();
            let rank = self.fillings.partition_point(|(known, _)| known.worth >= filling.worth);
            self.fillings.insert(rank, (Arc::clone(filling), self.arrivals));
            self.arrivals += 1;
        }
        if self.places > MOST_PLACES {
            let first_kept = self.arrivals - self.fillings.len().div_ceil(2);
            for (old, _) in self.fillings.extract_if(.., |(_, arrival)| *arrival < first_kept) {
                self.places -= old.places.len();
                self.keys.remove(&old.key);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_pool_forgets_its_older_half_and_stays_ranked() {
        let places = vec![Place { part: 0, pose: 0, bin: 0, x: 0, y: 0 }; MOST_PLACES / 4];
        let filling = |key, worth| Filling { container: 0, places: places.clone(), counts: Vec::new(), worth, key };
        let mut pool = Pool::default();
        for (key, worth) in [(0, 9.0), (1, 1.0), (2, 3.0), (3, 2.0), (3, 8.0), (4, 5.0), (0, 4.0)] {
            pool.add(&[Arc::new(filling(key, worth))]);
        }
        let worths: Vec<f32> = pool.ranked_with(&[filling(7, 2.5)]).iter().map(|filling| filling.worth).collect();
        assert_eq!(worths, [5.0, 4.0, 3.0, 2.5, 2.0]);
    }
}
