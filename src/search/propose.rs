//! Changes that would make a legal arrangement better, if the overlaps they cause can be ended.

use fastrand::Rng;

use super::arrangement::{Arrangement, Spot};
use super::separator::Proposal;
use super::space::Space;

/// Tries at drawing a random change that makes sense.
const DRAWS: usize = 50;

/// Less of the last bin: it loses `columns` at a random cut, and all beyond the cut moves up.
pub fn shorten(base: &Arrangement, columns: f64, space: &Space, random: &mut Rng) -> Proposal {
    let mut arrangement = base.clone();
    arrangement.length -= columns;
    let last = base.last_bin();
    // Pieces that were fitted round obstacles are better left where they are.
    if space.sites[base.bins[last as usize]].obstacles.is_empty() {
        let cut = (random.f64() * base.length) as i32;
        let beyond = |spot: &&mut Spot| spot.bin == last && spot.x + spot.posed(space).pivot.0 > cut;
        arrangement.spots.iter_mut().filter(beyond).for_each(|spot| spot.x -= columns.ceil() as i32);
    }
    Proposal { arrangement, homeless: Vec::new() }
}

/// Two large pieces of different parts change places, to shake a near miss out of its rut.
pub fn swap_two(base: &Arrangement, space: &Space, random: &mut Rng) -> Proposal {
    let mut arrangement = base.clone();
    let is_large = |spot: Spot| space.kind(spot.part as usize).size > 0.9_f32 * space.typical_size;
    for _ in 0..DRAWS {
        let (i, j) = (random.usize(..base.spots.len()), random.usize(..base.spots.len()));
        let (a, b) = (base.spots[i], base.spots[j]);
        if a.part != b.part && is_large(a) && is_large(b) {
            (arrangement.spots[i], arrangement.spots[j]) = (a.centred_on(b, space), b.centred_on(a, space));
            break;
        }
    }
    Proposal { arrangement, homeless: Vec::new() }
}

/// The parts that fit some stock and are short of their quantity.
pub fn missing_parts(base: &Arrangement, space: &Space) -> Vec<usize> {
    let parts = &space.problem().parts;
    let mut placed = vec![0; parts.len()];
    base.spots.iter().for_each(|spot| placed[spot.part as usize] += 1);
    (0..parts.len()).filter(|&part| placed[part] < parts[part].quantity && space.fits(part)).collect()
}

/// One more of the `missing` parts: on a further sheet, between the others, or in place of pieces
/// that matter less.
pub fn add_piece(base: &Arrangement, missing: &[usize], space: &Space, random: &mut Rng) -> Proposal {
    let parts = &space.problem().parts;
    let mut draw = || missing[random.usize(..missing.len())];
    let part = [draw(), draw()].into_iter().max_by_key(|&part| parts[part].priority).unwrap_or(missing[0]);
    let (priority, area) = (parts[part].priority, parts[part].area);
    let mut arrangement = base.clone();
    let pose = random.usize(..space.kind(part).poses.len()) as u32;
    let mut added = Spot { part: part as u32, pose, bin: 0, x: 0, y: 0 };
    if make_room(&mut arrangement, f64::from(added.posed(space).shape.width), space, random) {
        arrangement.spots.push(added);
        return Proposal { homeless: vec![base.spots.len()], arrangement };
    }
    let (mut freed, mut lost) = (0.0, 0.0);
    let to_free = area * (2.0 * random.f64() - 0.5);
    let mut replaced = None;
    for _ in 0..DRAWS {
        if freed >= to_free || arrangement.spots.is_empty() {
            break;
        }
        let index = random.usize(..arrangement.spots.len());
        let victim = &parts[arrangement.spots[index].part as usize];
        let loss = if victim.priority == priority { victim.area } else { 0.0 };
        if victim.priority <= priority && lost + loss < area * (1.0 - 1e-9) {
            (freed, lost) = (freed + victim.area, lost + loss);
            replaced.get_or_insert(arrangement.spots.swap_remove(index));
        }
    }
    if let Some(replaced) = replaced {
        added = added.centred_on(replaced, space);
    }
    arrangement.spots.push(added);
    let homeless = if replaced.is_some() { Vec::new() } else { vec![arrangement.spots.len() - 1] };
    Proposal { arrangement, homeless }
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

/// The stock of which some is left beside `bins`. A stock's site has the stock's own index.
pub fn spare_stock(bins: &[usize], space: &Space) -> Vec<usize> {
    let used = |stock: usize| bins.iter().filter(|&&site| space.sites[site].stock == stock).count() as u32;
    let is_spare = |&stock: &usize| space.problem().stock_count(stock).is_none_or(|count| used(stock) < count);
    (0..space.problem().job.material().stock().len()).filter(is_spare).collect()
}

/// A cheaper set of sheets: up to three go and up to two come, if the pieces then fill no more than
/// the share `densest` of them.
pub fn restock(base: &Arrangement, densest: f64, space: &Space, random: &mut Rng) -> Option<Proposal> {
    let stock = space.problem().job.material().stock();
    let movable = space.problem().job.locked().len()..base.bins.len();
    if stock.is_empty() || movable.is_empty() {
        return None;
    }
    let cost = |sites: &[usize]| sites.iter().map(|&site| stock[space.sites[site].stock].cost()).sum::<f64>();
    let room = |sites: &[usize]| sites.iter().map(|&site| space.terrain.grounds[site].area).sum::<f64>();
    let needed = base.areas(space).iter().sum::<f64>() / densest;
    let mut draw = || {
        let mut going: Vec<usize> = (0..random.usize(..3)).map(|_| random.usize(movable.clone())).collect();
        going.extend((going.is_empty() || random.f32() < 0.8).then_some(movable.end - 1));
        let kept: Vec<usize> = (0..base.bins.len()).filter(|bin| !going.contains(bin)).collect();
        let mut sites: Vec<usize> = kept.iter().map(|&bin| base.bins[bin]).collect();
        for _ in 0..random.usize(..3) {
            let is_new = |stock: &usize| going.iter().all(|&bin| base.bins[bin] != *stock);
            sites.extend(random.choice(spare_stock(&sites, space).into_iter().filter(is_new).collect::<Vec<_>>()));
        }
        (cost(&sites) < cost(&base.bins) * (1.0 - 1e-9) && room(&sites) >= needed).then_some((kept, sites))
    };
    // Of a few that would do, the roomiest is the likeliest to succeed.
    let (kept, sites) = (0..DRAWS).filter_map(|_| draw()).take(3).max_by(|a, b| room(&a.1).total_cmp(&room(&b.1)))?;
    let homeless = (0..base.spots.len()).filter(|&piece| !kept.contains(&(base.spots[piece].bin as usize))).collect();
    let mut arrangement = base.clone();
    arrangement.keep_bins(&kept);
    (arrangement.bins, arrangement.length) = (sites, f64::INFINITY);
    Some(Proposal { arrangement, homeless })
}
