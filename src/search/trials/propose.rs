//! Changes that would make a legal arrangement better, if the overlaps they cause can be ended.

use fastrand::Rng;

use crate::search::separate::separator::Proposal;
use crate::search::space::Space;
use crate::search::state::arrangement::{Arrangement, Place};

/// About how many pieces round a cut can take up its loss.
const PIECES_WITHIN_REACH: f64 = 150.0;

/// Cheaper stock is tried if it asks for at most this much more density.
const DENSER: f64 = 0.1;

/// Tries at drawing a random change that makes sense.
const DRAWS: usize = 50;

/// A length for the last bin that takes the share `step` off all the material in use or, in a long
/// layout, off as much of it as can take up the loss.
pub fn shorter_length(base: &Arrangement, step: f64, space: &Space) -> f64 {
    let whole = base.length + (0..base.last_bin()).map(|bin| base.size_of(bin, space).x).sum::<f64>();
    let within_reach = whole * (PIECES_WITHIN_REACH / base.places.len() as f64).min(1.0);
    (base.length - (step * within_reach).max(1.0)).max(base.least_length(space))
}

/// Less of the last bin: it loses a slice at a random cut, and all beyond the cut moves up.
pub fn shorten(base: &Arrangement, step: f64, space: &Space, random: &mut Rng) -> Proposal {
    let mut arrangement = Arrangement { length: shorter_length(base, step, space), ..base.clone() };
    let (columns, cut) = ((base.length - arrangement.length).ceil() as i32, (random.f64() * base.length) as i32);
    let is_beyond = |place: &&mut Place| base.can_shift(**place, space) && place.x + place.posed(space).pivot.0 > cut;
    arrangement.places.iter_mut().filter(is_beyond).for_each(|place| place.x -= columns);
    arrangement.into()
}

/// The last bin at another length, with its pieces spread to match unless it has obstacles.
pub fn stretched(base: &Arrangement, length: f64, space: &Space) -> Proposal {
    let mut arrangement = Arrangement { length, ..base.clone() };
    for place in arrangement.places.iter_mut().filter(|place| base.can_shift(**place, space)) {
        let share = f64::from(place.x) / (base.length - place.posed(space).size.x).max(1.0);
        place.x += ((length - base.length) * share).round() as i32;
    }
    arrangement.into()
}

/// Now and then: more pieces, if some are unplaced, or cheaper stock. Cheaper stock is proposed
/// less often the more such `failures` there have been.
pub fn other_than_shorter(base: &Arrangement, failures: u32, space: &Space, random: &mut Rng) -> Option<Proposal> {
    let missing = missing_parts(base, space);
    // With material to spare, a missing piece most likely fits nowhere.
    let has_spare = space.problem().usable_roll().is_some() || !spare_stock(&base.bins, space).is_empty();
    if !missing.is_empty() && (base.places.is_empty() || random.f32() < if has_spare { 0.2 } else { 0.9 }) {
        return Some(add_pieces(base, &missing, space, random));
    }
    if base.places.is_empty() || random.u32(..3 + failures.min(20)) > 0 {
        return None;
    }
    restock(base, (base.density(space) + DENSER * random.f64()).min(1.0 + 1e-9), space, random)
}

/// Each part that fits some stock and is short of its quantity, with the copies it lacks. A hand
/// that is ahead of the other waits for it.
fn missing_parts(base: &Arrangement, space: &Space) -> Vec<(usize, u32)> {
    let lacking = copies_left(&base.places, space);
    let is_due =
        |&part: &usize| lacking[part] > 0 && space.fits(part) && space.problem().odd_copies(part, &lacking) == 0;
    (0..lacking.len()).filter(is_due).map(|part| (part, lacking[part])).collect()
}

fn copies_left(places: &[Place], space: &Space) -> Vec<u32> {
    let mut left: Vec<u32> = space.problem().parts.iter().map(|part| part.quantity).collect();
    places.iter().for_each(|place| left[place.part as usize] -= 1);
    left
}

/// One of the `missing` copies, or a few: on a further sheet, between the others, or in place of
/// pieces that matter less.
fn add_pieces(base: &Arrangement, missing: &[(usize, u32)], space: &Space, random: &mut Rng) -> Proposal {
    let mut added: Vec<Place> = Vec::new();
    for _ in 0..[1, 1, 2, 3][random.usize(..4)] {
        let draws = [(); 2].map(|()| missing[random.usize(..missing.len())]);
        let (part, lacking) = std::cmp::max_by_key(draws[0], draws[1], |draw| space.problem().parts[draw.0].priority);
        if added.iter().filter(|place| place.part == part as u32).count() < lacking as usize {
            let pose = random.usize(..space.grid_part(part).poses.len()) as u32;
            added.push(Place { part: part as u32, pose, bin: 0, x: 0, y: 0 });
        }
    }
    let mut arrangement = base.clone();
    let columns = added.iter().map(|place| f64::from(place.posed(space).shape.width)).sum();
    let has_room = make_room(&mut arrangement, columns, space, random);
    let replaced = if has_room { None } else { evict_for(&added, &mut arrangement.places, space, random) };
    if let Some(replaced) = replaced {
        added[0] = added[0].centred_on(replaced, space);
    }
    let first_homeless = arrangement.places.len() + usize::from(replaced.is_some());
    arrangement.places.extend(added);
    Proposal { homeless: (first_homeless..arrangement.places.len()).collect(), arrangement }
}

/// Takes out some pieces, or none, that are together worth less than `added`. Returns the first.
fn evict_for(added: &[Place], places: &mut Vec<Place>, space: &Space, random: &mut Rng) -> Option<Place> {
    let part = |place: &Place| &space.problem().parts[place.part as usize];
    let priority = added.iter().map(|place| part(place).priority).max()?;
    let worth = |place: &Place| if part(place).priority == priority { part(place).area } else { 0.0 };
    let mut gain = added.iter().map(worth).sum::<f64>() * (1.0 - 1e-9);
    let mut to_free = added.iter().map(|place| part(place).area).sum::<f64>() * (2.0 * random.f64() - 0.5);
    let (mut first, mut left) = (None, copies_left(places, space));
    added.iter().for_each(|place| left[place.part as usize] -= 1);
    for _ in 0..DRAWS {
        if to_free <= 0.0 || places.is_empty() {
            break;
        }
        let index = random.usize(..places.len());
        let is_odd = space.problem().odd_copies(places[index].part as usize, &left) > 0;
        let loss = if is_odd { 0.0 } else { worth(&places[index]) };
        if part(&places[index]).priority <= priority && loss < gain {
            let evicted = places.swap_remove(index);
            left[evicted.part as usize] += 1;
            (gain, to_free) = (gain - loss, to_free - part(&evicted).area);
            first.get_or_insert(evicted);
        }
    }
    first
}

/// Opens up all of the last sheet and adds another, or lengthens a roll by `columns`.
/// False if there was no more material to add.
pub fn make_room(arrangement: &mut Arrangement, columns: f64, space: &Space, random: &mut Rng) -> bool {
    if space.problem().usable_roll().is_some() {
        arrangement.bins.resize(1, 0);
        arrangement.length += columns;
        return true;
    }
    arrangement.length = f64::INFINITY;
    let spare = random.choice(spare_stock(&arrangement.bins, space));
    arrangement.bins.extend(spare);
    spare.is_some()
}

/// The stock of which some is left beside `bins`. A stock's container has the stock's own index.
pub fn spare_stock(bins: &[usize], space: &Space) -> Vec<usize> {
    let used =
        |stock: usize| bins.iter().filter(|&&container| space.containers[container].stock == stock).count() as u32;
    let is_spare = |&stock: &usize| space.problem().stock_count(stock).is_none_or(|count| used(stock) < count);
    (0..space.problem().job.material().stock().len()).filter(is_spare).collect()
}

/// A cheaper set of sheets: up to three go and up to two come, if the pieces then fill no more than
/// the share `densest` of them.
fn restock(base: &Arrangement, densest: f64, space: &Space, random: &mut Rng) -> Option<Proposal> {
    let stock = space.problem().job.material().stock();
    let movable = space.problem().job.locked().len()..base.bins.len();
    if stock.is_empty() || movable.is_empty() {
        return None;
    }
    let cost = |containers: &[usize]| {
        containers.iter().map(|&container| stock[space.containers[container].stock].cost()).sum::<f64>()
    };
    let room =
        |containers: &[usize]| containers.iter().map(|&container| space.domain.containers[container].area).sum::<f64>();
    let needed = base.areas(space).iter().sum::<f64>() / densest;
    let mut draw = || {
        let mut going: Vec<usize> = (0..random.usize(..3)).map(|_| random.usize(movable.clone())).collect();
        going.extend((going.is_empty() || random.f32() < 0.8).then_some(movable.end - 1));
        let kept: Vec<usize> = (0..base.bins.len()).filter(|bin| !going.contains(bin)).collect();
        let mut containers: Vec<usize> = kept.iter().map(|&bin| base.bins[bin]).collect();
        for _ in 0..random.usize(..3) {
            let is_new = |stock: &usize| going.iter().all(|&bin| base.bins[bin] != *stock);
            containers
                .extend(random.choice(spare_stock(&containers, space).into_iter().filter(is_new).collect::<Vec<_>>()));
        }
        (cost(&containers) < cost(&base.bins) * (1.0 - 1e-9) && room(&containers) >= needed)
            .then_some((kept, containers))
    };
    // Of a few that would do, the roomiest is the likeliest to succeed.
    let (kept, containers) =
        (0..DRAWS).filter_map(|_| draw()).take(3).max_by(|a, b| room(&a.1).total_cmp(&room(&b.1)))?;
    let homeless = (0..base.places.len()).filter(|&piece| !kept.contains(&(base.places[piece].bin as usize))).collect();
    let mut arrangement = base.clone();
    arrangement.keep_bins(&kept);
    (arrangement.bins, arrangement.length) = (containers, f64::INFINITY);
    Some(Proposal { arrangement, homeless })
}
