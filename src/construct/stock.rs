//! The choice of stock, by trial.
//!
//! A trial fills one kind of stock from the pieces left. The one that holds most for its cost is
//! used. Only the few kinds that promise most are tried each time, and a trial is kept for as long
//! as all its pieces are left, because it would come out the same again.

use super::filler::Filler;
use super::partial::{Load, PartialLayout};
use crate::Result;
use crate::model::{Placement, Sheet};
use crate::prepare::Problem;

/// How many kinds of stock are tried for each sheet used.
const TRIALS: usize = 4;

/// A kind of stock that is still on hand.
struct StockOffer {
    stock: usize,
    on_hand: u32,
    cost: f64,
    /// The area of pieces it may hold: its own area until it is tried, then what it held.
    promise: f64,
    trial: Option<Load>,
}

/// Like [`complete`], but each batch after the first goes back no further than where the one before ended.
pub fn complete_in_batches<'a>(
    filler: &mut Filler<'a>,
    partial: &mut PartialLayout,
    batches: &'a [Vec<usize>],
) -> Result<()> {
    let (problem, whole) = (filler.brief.problem, filler.brief.sequence);
    if let (Some(_), [roll]) = (problem.usable_roll(), &partial.sheets[..]) {
        let (mut recent, mut from) = (roll.clone(), None);
        for batch in batches {
            filler.turn_to(batch, from);
            let Some(load) = filler.fill(std::slice::from_ref(&recent), partial)?.pop() else { break };
            partial.add(0, &load);
            let end = |at: &Placement| problem.grown_at(at).bounds().x1;
            // The pieces that are left out of the next filling all end before it starts.
            from = recent.placements.iter().map(end).chain(from).reduce(f64::max);
            recent = load.sheet;
        }
        return Ok(());
    }
    let mut first_sheet = 0;
    for batch in batches {
        filler.turn_to(batch, None);
        complete(filler, partial, first_sheet)?;
        first_sheet = partial.sheets.len().saturating_sub(1);
    }
    // Should the stock have run out after all, any sheet may take what is left.
    filler.turn_to(whole, None);
    complete(filler, partial, 0)
}

/// Fills the partial layout's sheets from this number on, then adds sheets until no piece is left that
/// any stock can take.
pub fn complete(filler: &mut Filler<'_>, partial: &mut PartialLayout, first_sheet: usize) -> Result<()> {
    for number in first_sheet..partial.sheets.len() {
        if filler.interrupted || filler.area_left(partial) == 0.0 {
            return Ok(());
        }
        for load in filler.fill(&partial.sheets[number..=number], partial)? {
            partial.add(number, &load);
        }
    }
    add_sheets(filler, partial)
}

fn add_sheets(filler: &mut Filler<'_>, partial: &mut PartialLayout) -> Result<()> {
    let problem = filler.brief.problem;
    let mut offers = offers(problem, partial);
    // One sheet that takes all the rest may cost less than a fuller one and then another.
    let mut best_ending: Option<PartialLayout> = None;
    while !offers.is_empty() && !filler.interrupted {
        let wanted = filler.area_left(partial);
        if wanted == 0.0 {
            break;
        }
        let worth = |offer: &StockOffer| offer.promise.min(wanted) / offer.cost;
        let by_worth = |a: &StockOffer, b: &StockOffer| worth(b).total_cmp(&worth(a)).then(a.stock.cmp(&b.stock));
        offers.sort_by(by_worth);
        try_the_first(&mut offers, filler, partial)?;
        offers.retain(|offer| offer.promise > 0.0);
        offers.sort_by(by_worth);
        let mut tried = offers.iter_mut().filter_map(|offer| Some((offer.trial.as_ref()?, &mut offer.on_hand)));
        let Some((best, on_hand)) = tried.next() else { continue };
        if let Some((last, _)) = tried.find(|(load, _)| load.covers(wanted, problem)) {
            let mut ending = partial.clone();
            ending.add(partial.sheets.len(), last);
            best_ending.get_or_insert_with(|| ending.clone()).keep_better(ending, problem);
        }
        partial.add(partial.sheets.len(), best);
        *on_hand -= 1;
        // After an odd hand it is the other hand's turn, so no trial would come out the same.
        let is_odd = |&(part, copies): &(usize, u32)| {
            filler.brief.partner(part).is_some_and(|other| best.copies_of(other) != copies)
        };
        let turn_has_changed = best.copies.iter().any(is_odd);
        offers.retain(|offer| offer.on_hand > 0);
        for offer in &mut offers {
            offer.trial.take_if(|load| {
                turn_has_changed || load.copies.iter().any(|&(part, copies)| copies > partial.left[part])
            });
        }
    }
    if let Some(ending) = best_ending {
        partial.keep_better(ending, problem);
    }
    Ok(())
}

fn offers(problem: &Problem, partial: &PartialLayout) -> Vec<StockOffer> {
    let stock = problem.job.material().stock().iter().enumerate();
    let offers = stock.map(|(index, stock)| {
        let used = partial.sheets.iter().filter(|sheet| sheet.stock == index).count() as u32;
        let on_hand = problem.stock_count(index).map_or(u32::MAX, |count| count.saturating_sub(used));
        // Among free remnants, the one that holds most still wins.
        StockOffer { stock: index, on_hand, cost: stock.cost().max(1e-30), promise: stock.outline.area(), trial: None }
    });
    offers.filter(|offer| offer.on_hand > 0).collect()
}

fn try_the_first(offers: &mut [StockOffer], filler: &mut Filler<'_>, partial: &PartialLayout) -> Result<()> {
    let untried: Vec<&mut StockOffer> = offers.iter_mut().take(TRIALS).filter(|offer| offer.trial.is_none()).collect();
    let blanks: Vec<Sheet> = untried.iter().map(|offer| Sheet { stock: offer.stock, placements: Vec::new() }).collect();
    for (offer, load) in untried.into_iter().zip(filler.fill(&blanks, partial)?) {
        offer.promise = load.area(filler.brief.problem);
        offer.trial = Some(load);
    }
    Ok(())
}
