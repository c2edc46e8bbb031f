//! Telling when nothing better can exist.

use crate::model::Sheet;
use crate::search::space::domain::Domain;

/// Lengths this close, as a share, are equal: rounding in offsets goes no further.
const ROUNDING: f64 = 1e-7;

/// Whether every piece that can be placed is, on the cheapest stock, in a length that the pieces'
/// area or the longest piece leaves no way to shorten. Or whether no material is left at all.
/// `least_length` is that of a part in its shortest pose, if it fits any stock.
pub fn is_unbeatable(sheets: &[Sheet], domain: &Domain, least_length: impl Fn(usize) -> Option<f64>) -> bool {
    let problem = domain.problem;
    let placed: Vec<usize> = problem.parts_placed(sheets).into_iter().flatten().flatten().collect();
    let placeable = || (0..problem.parts.len()).filter(|&part| least_length(part).is_some());
    let wanted: usize = placeable().map(|part| problem.parts[part].quantity as usize).sum();
    let (Some(last), 1..) = (sheets.last(), wanted) else { return wanted == 0 };
    let container = |number: usize| &domain.containers[domain.container_of(number, sheets[number].stock)];
    let area: f64 = placed.iter().map(|&part| problem.parts[part].area).sum();
    let area_on_last = area - (0..sheets.len() - 1).map(|number| container(number).area).sum::<f64>();
    let last_container = container(sheets.len() - 1);
    let stock = problem.job.material().stock();

    if placed.len() < wanted {
        let on_hand: Option<u32> = (0..stock.len()).map(|stock| problem.stock_count(stock)).sum();
        let mut copies = vec![0; problem.parts.len()];
        placed.iter().for_each(|&part| copies[part] += 1);
        let highest_missing = placeable()
            .filter(|&part| copies[part] < problem.parts[part].quantity)
            .map(|part| problem.parts[part].priority)
            .max();
        let lowest_placed = placed.iter().map(|&part| problem.parts[part].priority).min();
        return on_hand == Some(sheets.len() as u32)
            && area_on_last >= last_container.area * (1.0 - ROUNDING)
            && lowest_placed >= highest_missing;
    }
    let has_no_cheaper =
        stock.len() <= 1 || (sheets.len() == 1 && stock.iter().all(|other| other.cost() >= stock[last.stock].cost()));
    let longest = placed.iter().filter_map(|&part| least_length(part)).fold(0.0, f64::max);
    let least = (area_on_last / last_container.bounds.height()).max(if sheets.len() == 1 { longest } else { 0.0 });
    let moving = last.placements.iter().filter(|placement| !placement.locked);
    let end = moving.map(|placement| placement.bounds(&problem.job).x1).fold(f64::MIN, f64::max)
        + problem.job.spacing() / 2.0;
    has_no_cheaper && end - last_container.bounds.x0 <= least * (1.0 + ROUNDING)
}
