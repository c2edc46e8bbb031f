//! Chooses the sheets from the pool that leave least for the last one. A sheet may be chosen many times.

use std::collections::VecDeque;

use fastrand::Rng;

use super::pool::{Filling, Pool, worth_of};
use super::propose::spare_stock;
use crate::search::separate::separator::Proposal;
use crate::search::space::Space;
use crate::search::state::arrangement::{Arrangement, Place};

/// About how many fillings one choice looks at, and how many the fixed cost of refilling a bin counts for.
const EFFORT: usize = 100_000;
const REFILL_EFFORT: usize = 50;

/// The chances that a step changes two sheets and not one, and that it starts from the best choice so far.
const TWO_CHANCE: f32 = 0.3;
const RETURN_CHANCE: f32 = 0.05;

/// So many of the fillings that were last put aside may not come back.
const TABOO: usize = 6;

/// Each choice takes up to this share off each part's worth, so that one which failed is not made for ever.
const DOUBT: f32 = 0.05;

/// A choice must leave less than this share of what the last sheet has now.
const LESS: f32 = 0.999;

/// A filling for each bin but the last.
#[derive(Clone)]
struct Cover<'p> {
    fillings: Vec<&'p Filling>,
    /// The copies of each part that they lack; negative where they have too many.
    left: Vec<i32>,
}

impl Cover<'_> {
    /// Counts a filling's pieces in, or with a `sign` of -1 out.
    fn count(&mut self, bin: usize, sign: i32) {
        self.fillings[bin].counts.iter().for_each(|&(part, copies)| self.left[part] -= sign * copies);
    }

    fn worth_left(&self, worths: &[f32]) -> f32 {
        self.left.iter().zip(worths).map(|(&left, worth)| left.max(0) as f32 * worth).sum()
    }

    /// The worth of those pieces of a filling that are still lacking.
    fn use_of(&self, filling: &Filling, worths: &[f32]) -> f32 {
        filling.counts.iter().map(|&(part, copies)| worths[part] * self.left[part].clamp(0, copies) as f32).sum()
    }

    /// For each container, whether a bin may change to it: there is one to spare, and it costs no more than in `base`.
    fn choices(&self, bin: usize, base: &Arrangement, space: &Space) -> Vec<bool> {
        let mut bins: Vec<usize> = self.containers(base).collect();
        let mut choices = vec![false; space.containers.len()];
        choices[bins.swap_remove(bin)] = true;
        if bin >= space.problem().job.locked().len() {
            let cost = |stock: usize| space.problem().job.material().stock()[stock].cost();
            spare_stock(&bins, space)
                .into_iter()
                .for_each(|spare| choices[spare] |= cost(spare) <= cost(base.bins[bin]));
        }
        choices
    }

    fn containers(&self, base: &Arrangement) -> impl Iterator<Item = usize> {
        self.fillings.iter().map(|filling| filling.container).chain(base.bins.last().copied())
    }

    /// The same pieces as `base` has, on these sheets. Those that are left over go to a shorter last one.
    fn proposal(&self, base: &Arrangement, space: &Space) -> Proposal {
        let mut wanted = vec![0; space.problem().parts.len()];
        base.places.iter().for_each(|place| wanted[place.part as usize] += 1);
        let mut take = |place: &Place| {
            wanted[place.part as usize] -= 1;
            wanted[place.part as usize] >= 0
        };
        let last = base.last_bin();
        let chosen = (0..).zip(&self.fillings).flat_map(|(bin, filling)| moved_to(bin, &filling.places));
        let staying = base.places.iter().copied().filter(|place| place.bin == last);
        let mut places: Vec<Place> = chosen.chain(staying).filter(&mut take).collect();
        let first_homeless = places.len();
        places.extend(moved_to(last, &base.places).filter(take));
        let homeless = (first_homeless..places.len()).collect();
        let bins = self.containers(base).collect();
        Proposal { arrangement: Arrangement { bins, length: base.length - 1.0, places }, homeless }
    }
}

fn moved_to(bin: u32, places: &[Place]) -> impl Iterator<Item = Place> {
    places.iter().map(move |&place| Place { bin, ..place })
}

/// Sheets that hold more than those of `base`, if a taboo search of the pool finds some.
pub fn fuller(base: &Arrangement, pool: &Pool, space: &Space, random: &mut Rng) -> Option<Proposal> {
    if base.bins.len() < 2 || pool.is_empty() {
        return None;
    }
    let worth = |part| if space.fits(part) { worth_of(part, space) * (1.0 - DOUBT * random.f32()) } else { 0.0 };
    let worths: Vec<f32> = (0..space.problem().parts.len()).map(worth).collect();
    let mut by_bin = vec![Vec::new(); base.bins.len()];
    base.places.iter().for_each(|&place| by_bin[place.bin as usize].push(place));
    let mut left = vec![0; worths.len()];
    by_bin.pop()?.iter().for_each(|place| left[place.part as usize] += 1);
    let own: Vec<_> = base.bins.iter().zip(by_bin).map(|(&bin, places)| Filling::new(bin, places, space)).collect();
    let seeker = Seeker { base, space, ranked: pool.ranked_with(&own), worths, taboo: VecDeque::new(), effort: 0 };
    let better = seeker.improve(Cover { fillings: own.iter().collect(), left }, random)?;
    Some(better.proposal(base, space))
}

/// A taboo search among covers.
struct Seeker<'p> {
    base: &'p Arrangement,
    space: &'p Space<'p>,
    /// Worthiest first.
    ranked: Vec<&'p Filling>,
    /// Of each part.
    worths: Vec<f32>,
    taboo: VecDeque<&'p Filling>,
    effort: usize,
}

impl<'p> Seeker<'p> {
    fn improve(mut self, mut cover: Cover<'p>, random: &mut Rng) -> Option<Cover<'p>> {
        let (bar, count) = (LESS * cover.worth_left(&self.worths), cover.fillings.len());
        let (mut best, mut least) = (cover.clone(), bar);
        while self.effort < EFFORT && least > 0.0 {
            if random.f32() < RETURN_CHANCE {
                cover.clone_from(&best);
            }
            let mut bins = vec![random.usize(..count)];
            bins.extend((random.f32() < TWO_CHANCE).then(|| random.usize(..count)));
            bins.dedup();
            bins.iter().for_each(|&bin| self.put_aside(&mut cover, bin));
            bins.iter().for_each(|&bin| self.refill(&mut cover, bin));
            let worth_left = cover.worth_left(&self.worths);
            if worth_left < least {
                (best, least) = (cover.clone(), worth_left);
            }
        }
        (least < bar).then_some(best)
    }

    fn put_aside(&mut self, cover: &mut Cover<'p>, bin: usize) {
        cover.count(bin, -1);
        self.taboo.truncate(TABOO - 1);
        self.taboo.push_front(cover.fillings[bin]);
    }

    /// Gives a bin the filling of most use.
    fn refill(&mut self, cover: &mut Cover<'p>, bin: usize) {
        let (choices, mut most) = (cover.choices(bin, self.base, self.space), -1.0);
        self.effort += REFILL_EFFORT + self.worths.len() + choices.len() * cover.fillings.len();
        for &filling in &self.ranked {
            if filling.worth <= most {
                break;
            }
            self.effort += 1;
            let gain = if choices[filling.container] { cover.use_of(filling, &self.worths) } else { -1.0 };
            if gain > most && !self.taboo.iter().any(|&aside| std::ptr::eq(aside, filling)) {
                (cover.fillings[bin], most) = (filling, gain);
            }
        }
        cover.count(bin, 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Polygon, Rect, Ring};
    use crate::model::{Job, JobDraft, Material, Piece, Stock};
    use crate::prepare::Problem;
    use crate::search::space::domain::Domain;
    use crate::search::space::grid::Grid;

    /// Each bin is a kind of stock and a number of squares, in a row.
    fn arranged(bins: &[(usize, i32)]) -> Arrangement {
        let row = |(bin, &(_, squares)): (u32, &(usize, i32))| {
            (0..squares).map(move |number| Place { part: 0, pose: 0, bin, x: 40 * number, y: 0 })
        };
        let places = (0..).zip(bins).flat_map(row).collect();
        Arrangement { bins: bins.iter().map(|bin| bin.0).collect(), length: 80.0, places }
    }

    /// The bins proposed for eight squares, two to a sheet, once the search has seen three on a `second` kind of stock.
    fn proposed(second: impl Fn(Stock) -> Stock, colliding: Option<usize>) -> Option<Vec<(usize, usize)>> {
        let sheet =
            |id: &str| Stock { cost: Some(1.0), ..Stock::new(id, Ring::rectangle(Rect::new(0.0, 0.0, 30.0, 10.0))) };
        let square = Piece { quantity: 8, ..Piece::new("square", Polygon::rectangle(Rect::new(0.0, 0.0, 10.0, 10.0))) };
        let material = Material::Stock(vec![sheet("first"), second(sheet("second"))]);
        let problem = Problem::new(&Job::new(JobDraft::new(vec![square], material)).unwrap());
        let domain = Domain::new(&problem, &[]);
        let (space, mut pool) = (Space::new(&domain, Grid::new(1.0)), Pool::default());
        pool.gather(&arranged(&[(1, 3), (0, 1)]), colliding.into_iter(), &space);
        let Proposal { arrangement, .. } = fuller(&arranged(&[(0, 2); 4]), &pool, &space, &mut Rng::with_seed(1))?;
        let squares = |bin: u32| arrangement.places.iter().filter(|place| place.bin == bin).count();
        let mut bins: Vec<_> = (0..).zip(&arrangement.bins).map(|(bin, &stock)| (stock, squares(bin))).collect();
        bins[..3].sort_unstable();
        Some(bins)
    }

    #[test]
    fn a_good_sheet_is_repeated_and_no_copy_is_added() {
        let bins = proposed(|stock| stock, None).unwrap();
        assert_eq!((bins[..3].iter().map(|bin| bin.1).sum::<usize>(), bins[3]), (8, (0, 0)));
    }

    #[test]
    fn no_more_stock_is_taken_than_there_is() {
        let bins = proposed(|stock| Stock { count: Some(1), ..stock }, None);
        assert_eq!(bins.unwrap(), [(0, 2), (0, 2), (1, 3), (0, 1)]);
    }

    #[test]
    fn dearer_stock_is_not_taken() {
        assert_eq!(proposed(|stock| Stock { cost: Some(1.1), ..stock }, None), None);
    }

    #[test]
    fn a_sheet_with_an_overlap_is_not_taken() {
        assert_eq!(proposed(|stock| stock, Some(2)), None);
    }
}
