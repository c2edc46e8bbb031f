//! Makes the job that goes on from a saved layout, and carries its placements over to that job.

use std::collections::HashMap;
use std::path::Path;

use super::lots::{Lot, Offer, Order, Share, only_material, only_roll};
use super::picking::{checked_picks, picks};
use super::{Request, append_pieces};
use crate::model::{Job, JobDraft, Layout, Material, Placement, Sheet, Stock};
use crate::read::materials;
use crate::read::text::quoted;
use crate::{Error, Result, check, read};

const REMEDY: &str = "resume it with the settings that made it, add --lock to nest new pieces round it, or nest afresh";

/// Without a lock, inputs restate the layout's pieces. With one, they are added to them.
pub fn order(request: &Request, path: &Path) -> Result<Order> {
    let saved = read::layout(path)?;
    let lock = request.search.lock.as_deref();
    let adds_pieces = lock.is_some() && request.has_pieces();
    if request.rules.spread.is_some_and(|spread| spread != saved.job().cloth().spread) {
        let problem = format!("it is a marker for a {} spread", saved.job().cloth().spread.name());
        return Err(Error::new(problem, "leave out --spread, or nest afresh").in_file(path));
    }
    let (shares, notes) = request.shares(Some(saved.job()))?;
    let Share { pieces, on_hand, .. } = only_material(shares)?;
    let choice = if on_hand.is_empty() { None } else { Some(only_roll(on_hand.choices()?)?) };
    let mut draft = request.rules.imposed_on(saved.job().draft().clone());
    draft.pieces = draft.pieces.iter().map(read::pieces::made_whole).collect::<Result<_>>()?;
    if adds_pieces {
        append_pieces(&mut draft.pieces, pieces);
    } else if request.has_pieces() {
        draft.pieces = pieces;
    } else if request.rules.match_tolerance.is_some() || draft.cloth.has_repeat() != saved.job().cloth().has_repeat() {
        let remedy = "name the pieces' files again, or leave out --repeat and --match-tolerance";
        return Err(Error::new("its pieces keep their own match points", remedy).in_file(path));
    } else if request.rules.bundles.is_some() && draft.pieces.iter().all(|piece| piece.tailoring.bundle.is_none()) {
        return Err(Error::new("its pieces are in no bundles", "leave out --bundles, or nest afresh").in_file(path));
    } else if request.rules.rotations.is_some() || request.rules.mirror.is_some() {
        let remedy = "name the pieces' files again, or leave out --rotations and --mirror";
        return Err(Error::new("its pieces keep their own angles and mirroring", remedy).in_file(path));
    }
    if let names @ [_, _, ..] = &materials::of(&draft.pieces)[..] {
        let problem = format!("it would hold different materials: {}", quoted(names.iter().copied()));
        return Err(Error::new(problem, "add only pieces of its own material").in_file(path));
    }
    // New pieces go on the layout's material, whatever their own files state.
    let (material, roll) = choice.filter(|_| !adds_pieces || request.stock.is_given()).unzip();
    if let Some(material) = material {
        draft.material = with_begun_stock(material, &saved, lock.is_some());
    }
    let layout = carry_over(&saved, draft, lock).map_err(|error| error.in_file(path))?;
    let material = materials::of(layout.job().pieces()).first().map(|&name| name.into());
    let offers = vec![Offer { job: layout.job().clone(), roll: roll.flatten() }];
    Ok(Order { lots: vec![Lot { material, offers }], resume: (!adds_pieces).then_some(layout), notes })
}

/// Locked sheets stay on hand, even if only new stock is named.
fn with_begun_stock(material: Material, saved: &Layout, locks: bool) -> Material {
    let (Material::Stock(stock), true) = (&material, locks) else { return material };
    let begun = saved.job().material().stock().iter().enumerate().filter_map(|(index, old)| {
        let used = saved.sheets().iter().filter(|sheet| sheet.stock == index).count() as u32;
        (used > 0 && stock.iter().all(|new| new.id != old.id)).then(|| Stock { count: Some(used), ..old.clone() })
    });
    Material::Stock(begun.chain(stock.iter().cloned()).collect())
}

fn carry_over(saved: &Layout, mut draft: JobDraft, lock: Option<&str>) -> Result<Layout> {
    let mut sheets = renumbered_sheets(saved, &draft)?;
    if let Some(pattern) = lock {
        checked_picks(&[pattern], saved.job().pieces())?;
        let picks = picks(&[pattern], &draft.pieces);
        for placement in sheets.iter_mut().flat_map(|sheet| &mut sheet.placements) {
            placement.locked |= !picks[placement.piece].is_empty();
        }
    }
    sheets.iter_mut().for_each(|sheet| sheet.placements.sort_by_key(|placement| !placement.locked));
    let last_locked = sheets.iter().rposition(|sheet| sheet.placements.iter().any(|placement| placement.locked));
    let begun = last_locked.map_or(0, |last| last + 1).max(saved.job().locked().len());
    draft.locked = sheets.iter().take(begun).cloned().collect();
    draft.locked.iter_mut().for_each(|sheet| sheet.placements.retain(|placement| placement.locked));
    let job = Job::new(draft)?;
    let mut layout = Layout::new(job.clone(), job.trimmed(sheets))?;
    layout.run = saved.run.clone();
    match check::faults(&layout).first() {
        None => Ok(layout),
        Some(fault) => Err(Error::new(format!("it is not a legal layout of this job ({fault})"), REMEDY)),
    }
}

/// The saved sheets, with their pieces and stock found by id in `draft`.
fn renumbered_sheets(saved: &Layout, draft: &JobDraft) -> Result<Vec<Sheet>> {
    let lacking = |what: String| Error::new(format!("it uses {what}, which this job lacks"), REMEDY);
    let piece_index: HashMap<&String, usize> = draft.pieces.iter().map(|piece| &piece.id).zip(0..).collect();
    let placement = |old: &Placement| {
        let id = &saved.job().pieces()[old.piece].id;
        let piece = *piece_index.get(id).ok_or_else(|| lacking(format!("the piece `{id}`")))?;
        Ok(Placement { piece, ..*old })
    };
    let stock = |old: &Sheet| match (saved.job().material(), &draft.material) {
        (Material::Roll { .. }, Material::Roll { .. }) => Ok(0),
        (Material::Roll { .. }, Material::Stock(_)) => Err(lacking("a roll".into())),
        (Material::Stock(stock), material) => {
            let id = &stock[old.stock].id;
            material.stock().iter().position(|new| &new.id == id).ok_or_else(|| lacking(format!("the stock `{id}`")))
        }
    };
    let sheet = |old: &Sheet| {
        Ok(Sheet { stock: stock(old)?, placements: old.placements.iter().map(placement).collect::<Result<_>>()? })
    };
    saved.sheets().iter().map(sheet).collect()
}
