//! Some of the pieces of a layout, as a small problem of their own.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Problem, UsableRegions, part};
use crate::model::{Job, JobDraft, Material, Mirroring, Piece, Placement, Sheet, Stock};

/// Nothing done with it takes time or memory in proportion to the whole job.
pub struct Excerpt {
    pub problem: Problem,
    /// Those that it was made from, in its own numbering.
    pub sheets: Vec<Sheet>,
    /// The whole job's number for each of its pieces, and for each of its kinds of stock.
    pieces: Vec<usize>,
    stock: Vec<usize>,
}

impl Excerpt {
    /// The job of placing just the copies on `sheets`, of which none is locked. Its stock is those
    /// sheets and one of each of `spare`. `None` if there are no copies.
    pub fn new(whole: &Problem, sheets: &[Sheet], spare: &[usize]) -> Option<Self> {
        let (mut copies, mut on_hand) = (BTreeMap::<usize, [u32; 2]>::new(), BTreeMap::<usize, u32>::new());
        for placement in sheets.iter().flat_map(|sheet| &sheet.placements) {
            copies.entry(placement.piece).or_default()[usize::from(placement.pose.mirrored)] += 1;
        }
        for &stock in sheets.iter().map(|sheet| &sheet.stock).chain(spare) {
            *on_hand.entry(stock).or_default() += 1;
        }
        let piece = |(&index, &[plain, mirrored]): (&usize, &[u32; 2])| {
            let piece = whole.job.pieces()[index].clone();
            let is_paired = matches!(piece.mirroring, Mirroring::Copies(_));
            let mirroring = if is_paired { Mirroring::Copies(mirrored) } else { piece.mirroring };
            Piece { quantity: plain + mirrored, mirroring, ..piece }
        };
        let material = match whole.job.material() {
            Material::Stock(all) => Material::Stock(
                on_hand.iter().map(|(&stock, &count)| Stock { count: Some(count), ..all[stock].clone() }).collect(),
            ),
            roll => roll.clone(),
        };
        // Every copy is wanted, so the rules on which copies to place fall away. All others stay.
        let (pieces, fill, whole_sets, locked) = (copies.iter().map(piece).collect(), false, false, Vec::new());
        let job = Job::new(JobDraft { pieces, material, fill, whole_sets, locked, ..*whole.job.draft() }).ok()?;

        let (pieces, stock): (Vec<usize>, Vec<usize>) = (copies.into_keys().collect(), on_hand.into_keys().collect());
        let known = whole.usable.lock().unwrap_or_else(PoisonError::into_inner);
        let usable: UsableRegions = (known.iter())
            .filter_map(|((kind, grade), region)| Some(((stock.binary_search(kind).ok()?, *grade), region.clone())))
            .collect();
        drop(known);
        let grown = pieces.iter().map(|&piece| whole.grown[piece].clone()).collect();
        let (askew, usable) = (whole.askew.clone(), Arc::new(Mutex::new(usable)));
        let mut problem = Problem { job, parts: Vec::new(), grown, askew, usable };
        problem.parts = part::parts_of(&problem);
        let rank = |among: &[usize], number: usize| among.partition_point(|&other| other < number);
        let sheets = renumbered(sheets, |piece| rank(&pieces, piece), |kind| rank(&stock, kind));
        Some(Self { problem, sheets, pieces, stock })
    }

    /// A layout of this problem, in the whole job's numbering.
    pub fn restored(&self, sheets: &[Sheet]) -> Vec<Sheet> {
        renumbered(sheets, |piece| self.pieces[piece], |kind| self.stock[kind])
    }
}

fn renumbered(sheets: &[Sheet], piece: impl Fn(usize) -> usize, stock: impl Fn(usize) -> usize) -> Vec<Sheet> {
    let placement = |&placement: &Placement| Placement { piece: piece(placement.piece), ..placement };
    let sheet = |sheet: &Sheet| Sheet {
        stock: stock(sheet.stock),
        placements: sheet.placements.iter().map(placement).collect(),
    };
    sheets.iter().map(sheet).collect()
}
