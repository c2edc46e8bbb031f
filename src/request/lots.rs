//! Parts a run into lots, one for each material, since two must never share a sheet.

use super::on_hand::{OnHand, Roll};
use super::{Contents, Notes, Request, advice, resume};
use crate::marker::{self, Brief};
use crate::model::{Cloth, Job, JobDraft, Layout, Material, Piece};
use crate::read::materials;
use crate::read::text::{excerpt, quoted};
use crate::toolpath::Toolpaths;
use crate::{Error, Result, limits};

/// All that one run nests.
pub struct Order {
    /// At least one.
    pub lots: Vec<Lot>,
    /// The layout to go on from, of the only job.
    pub resume: Option<Layout>,
    pub notes: Notes,
}

/// The pieces of one material.
pub struct Lot {
    pub material: Option<String>,
    /// At least one. Several differ only in their rolls, of which the cheapest is wanted.
    pub offers: Vec<Offer>,
}

pub struct Offer {
    pub job: Job,
    pub roll: Option<Roll>,
}

/// The pieces of one material, and the stock that serves them.
pub(super) struct Share {
    pub material: Option<String>,
    pub pieces: Vec<Piece>,
    pub on_hand: OnHand,
}

impl Request {
    pub fn order(&self) -> Result<Order> {
        let mut order = match &self.search.resume {
            Some(path) => resume::order(self, path)?,
            None => self.fresh_order()?,
        };
        for lot in &order.lots {
            let job = &lot.offers[0].job;
            check_cloth(job)?;
            let toolpaths = (job.draft().kerf > 0.0).then(|| Toolpaths::new(job));
            toolpaths.iter().try_for_each(Toolpaths::check_groups)?;
            let advice = advice::on_job(job).into_iter().chain(lot.advice_on_prices());
            let advice = advice.chain(toolpaths.iter().flat_map(Toolpaths::warnings));
            let warnings = &mut order.notes.warnings;
            let fresh: Vec<String> = advice.filter(|words| !warnings.contains(words)).collect();
            warnings.extend(fresh);
        }
        Ok(order)
    }

    fn fresh_order(&self) -> Result<Order> {
        if self.search.lock.is_some() {
            return Err(Error::new("there is no layout whose pieces to lock", "give one with --resume"));
        }
        if !self.has_pieces() {
            let remedy = "name a drawing, a cut list or a job file, ahead of any --material";
            return Err(Error::new("no pieces are given", remedy));
        }
        let (shares, notes) = self.shares(None)?;
        let lot = |Share { material, pieces, on_hand }: Share| {
            let offer = |(material, roll)| {
                let draft =
                    JobDraft { spacing: notes.spacing.unwrap_or(0.0), ..JobDraft::new(pieces.clone(), material) };
                Ok(Offer { job: Job::new(self.rules.imposed_on(draft))?, roll })
            };
            let offers = on_hand.choices()?.into_iter().map(offer).collect::<Result<Vec<_>>>()?;
            if offers.is_empty() {
                let remedy = "add --roll WIDTH, --sheet LENGTHxWIDTH or --material FILE";
                return Err(Error::new("no material is given", remedy));
            }
            Ok(Lot { material, offers })
        };
        Ok(Order { lots: shares.into_iter().map(lot).collect::<Result<_>>()?, resume: None, notes })
    }

    /// Reads the pieces and the stock, and parts both by material. There is at least one share.
    /// The pieces are laid as those of a `saved` job were, unless the settings say otherwise.
    pub(super) fn shares(&self, saved: Option<&Job>) -> Result<(Vec<Share>, Notes)> {
        let Contents { pieces, on_hand, mut notes } = self.settle(self.read_inputs()?)?;
        let pieces = self.laid(pieces, saved, &mut notes.warnings)?;
        let (wanted, known) = (materials::of(&pieces), materials::stated(&pieces));
        if on_hand.names().next().is_none() {
            materials::check_one(&pieces, notes.has_garment)?;
            let material = wanted.first().map(|&name| name.into());
            return Ok((vec![Share { material, pieces, on_hand }], notes));
        }
        // One fabric may be picked out of a job that has stock for them all.
        let is_idle = |name: &&str| self.read.fabric.is_none() && materials::meant_by(name, &known).is_empty();
        if let Some(name) = on_hand.names().find(is_idle).or(on_hand.names().find(|_| known.is_empty())) {
            let remedy = match known.is_empty() {
                true => "leave out the name, or state materials in a cut list or in [[piece]] tables".to_owned(),
                false => format!("choose among {}", quoted(known)),
            };
            return Err(Error::new(format!("stock is given for `{}`, but no piece is of it", excerpt(name)), remedy));
        }
        if wanted.is_empty() {
            return Err(Error::new("there are no pieces to nest", "give a quantity above zero"));
        }
        let share = |(name, on_hand): (&&str, OnHand)| {
            if on_hand.is_empty() {
                let remedy =
                    format!("add --sheet '{name}=LENGTHxWIDTH' or --roll '{name}=WIDTH', or stock with no name");
                return Err(Error::new(format!("no stock is given for the pieces of `{name}`"), remedy));
            }
            on_hand.choices().map_err(|error| error.at(format!("material `{name}`")))?;
            let is_of_it = |piece: &&Piece| piece.material.as_deref().is_none_or(|own| materials::are_same(own, name));
            let pieces = pieces.iter().filter(is_of_it).cloned().collect();
            Ok(Share { material: Some((*name).into()), pieces, on_hand })
        };
        let shares = wanted.iter().zip(on_hand.shared_out(&wanted, &known)?).map(share).collect::<Result<_>>()?;
        Ok((shares, notes))
    }

    /// All materials are laid together, so that a garment has one letter in each of its fabrics.
    fn laid(&self, pieces: Vec<Piece>, saved: Option<&Job>, warnings: &mut Vec<String>) -> Result<Vec<Piece>> {
        if pieces.is_empty() {
            return Ok(pieces);
        }
        limits::COPIES.check(pieces.iter().map(|piece| u64::from(piece.quantity)).sum())?;
        let (cloth, known) = saved.map_or((Cloth::default(), &[][..]), |job| (*job.cloth(), job.pieces()));
        let brief = Brief {
            cloth: self.rules.cloth_over(cloth),
            in_bundles: self.rules.bundles.is_some() || known.iter().any(|piece| piece.tailoring.bundle.is_some()),
            beside: if self.search.lock.is_some() { known } else { &[] },
        };
        if !brief.cloth.has_repeat() && self.piece_rules.iter().any(|rule| rule.matches.is_some()) {
            warnings.push("`match` does nothing without --repeat".into());
        }
        let (pieces, more) = marker::laid(pieces, brief);
        warnings.extend(more);
        Ok(pieces)
    }
}

/// Folds and repeats are measured from a roll's edge and start.
fn check_cloth(job: &Job) -> Result<()> {
    let (cloth, is_roll) = (job.cloth(), matches!(job.material(), Material::Roll { .. }));
    let what = if cloth.has_repeat() { "--repeat".to_owned() } else { format!("--spread {}", cloth.spread.name()) };
    if is_roll || !(cloth.has_repeat() || cloth.spread.folds()[0]) {
        return Ok(());
    }
    Err(Error::new(format!("{what} needs a roll"), "give --roll WIDTH, the width of the fabric as it lies"))
}

impl Lot {
    fn advice_on_prices(&self) -> Option<String> {
        let priced = self.offers.iter().filter_map(|offer| offer.roll?.price).count();
        let words = "only some rolls have a price, so the rest cost their area in square metres; give each as @PRICE";
        (1..self.offers.len()).contains(&priced).then(|| words.to_owned())
    }
}

pub(super) fn only_material<T>(all: Vec<T>) -> Result<T> {
    only(all, "materials", "choose one with --fabric NAME")
}

pub(super) fn only_roll<T>(all: Vec<T>) -> Result<T> {
    only(all, "rolls", "give one --roll")
}

fn only<T>(all: Vec<T>, what: &str, remedy: &str) -> Result<T> {
    let several = |_| Error::new(format!("there are several {what}, which only a fresh `hornero nest` takes"), remedy);
    <[T; 1]>::try_from(all).map(|[one]| one).map_err(several)
}
