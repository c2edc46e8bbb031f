//! All the rolls and stock of a run, and which of them serve which material.

use std::str::FromStr;

use super::values::Ids;
use crate::model::{Material, Stock};
use crate::read::materials;
use crate::read::text::{excerpt, quoted};
use crate::{Error, Result};

/// `[NAME=]STOCK`: stock, and the material that it is of.
#[derive(Debug, Clone, PartialEq)]
pub struct Tied<T> {
    /// `None` if it serves each material that has no stock of its own.
    pub material: Option<String>,
    pub stock: T,
}

impl<T> Tied<T> {
    pub fn to_none(stock: T) -> Self {
        Self { material: None, stock }
    }

    pub(super) fn with<U>(&self, stock: U) -> Tied<U> {
        Tied { material: self.material.clone(), stock }
    }
}

impl<T: FromStr<Err = Error>> FromStr for Tied<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.rsplit_once('=') {
            None => text.parse().map(Self::to_none),
            Some((name, _)) if name.trim().is_empty() => {
                Err(Error::new(format!("`{}` names no material", excerpt(text)), "put a name before the `=`"))
            }
            Some((name, stock)) => Ok(Self { material: Some(name.trim().into()), stock: stock.parse()? }),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Roll {
    pub width: f64,
    /// Of a metre.
    pub price: Option<f64>,
}

impl Roll {
    /// Of so many millimetres. With no price it is their area in square metres, as for a sheet.
    pub fn cost(&self, length: f64) -> f64 {
        self.price.unwrap_or(self.width / 1e3) * length / 1e3
    }
}

#[derive(Debug, Clone, Default)]
pub struct OnHand {
    pub rolls: Vec<Tied<Roll>>,
    pub stock: Vec<Tied<Stock>>,
}

impl From<Material> for OnHand {
    fn from(material: Material) -> Self {
        match material {
            Material::Roll { width } => {
                Self { rolls: vec![Tied::to_none(Roll { width, price: None })], stock: Vec::new() }
            }
            Material::Stock(stock) => Self { rolls: Vec::new(), stock: stock.into_iter().map(Tied::to_none).collect() },
        }
    }
}

impl OnHand {
    pub fn is_empty(&self) -> bool {
        self.rolls.is_empty() && self.stock.is_empty()
    }

    /// The materials that stock is tied to, as the user spelt them.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let rolls = self.rolls.iter().map(|roll| &roll.material);
        rolls.chain(self.stock.iter().map(|stock| &stock.material)).flatten().map(String::as_str)
    }

    /// The sheets and hides, with distinct ids.
    pub fn sheets(&self) -> Vec<Stock> {
        let mut ids = Ids::of([]);
        self.stock.iter().map(|Tied { stock, .. }| Stock { id: ids.claim(&stock.id), ..stock.clone() }).collect()
    }

    /// What may be nested on: the sheets together, or any one of the rolls.
    pub(super) fn choices(&self) -> Result<Vec<(Material, Option<Roll>)>> {
        let on_roll = |roll: &Tied<Roll>| (Material::Roll { width: roll.stock.width }, Some(roll.stock));
        match (self.rolls.is_empty(), self.stock.is_empty()) {
            (_, true) => Ok(self.rolls.iter().map(on_roll).collect()),
            (true, false) => Ok(vec![(Material::Stock(self.sheets()), None)]),
            (false, false) => Err(Error::new(
                "both a roll and sheets are given",
                "give one or the other: a roll cannot be used with sheets for one material",
            )),
        }
    }

    /// What serves each of `wanted`, which are among the materials `known`.
    pub(super) fn shared_out(&self, wanted: &[&str], known: &[&str]) -> Result<Vec<Self>> {
        let is_own = |name: &str, material: &str| materials::meant_by(name, known).contains(&material);
        let serves = |tie: &Option<String>, material: &str| match tie {
            Some(name) => is_own(name, material),
            None => !self.names().any(|name| is_own(name, material)),
        };
        for Tied { material: tie, stock } in self.stock.iter().filter(|tied| tied.stock.count.is_some()) {
            let served: Vec<&str> = wanted.iter().copied().filter(|material| serves(tie, material)).collect();
            if served.len() > 1 {
                let problem = format!("the stock `{}` is counted, yet would serve {}", stock.id, quoted(served));
                return Err(Error::new(problem, "put the whole name of one material before it, as NAME=STOCK"));
            }
        }
        let share = |material: &&str| Self {
            rolls: self.rolls.iter().filter(|roll| serves(&roll.material, material)).cloned().collect(),
            stock: self.stock.iter().filter(|stock| serves(&stock.material, material)).cloned().collect(),
        };
        Ok(wanted.iter().map(share).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn widths(rolls: &[(Option<&str>, f64)], known: &[&str]) -> Vec<Vec<f64>> {
        let roll = |&(name, width): &(Option<&str>, f64)| Tied {
            material: name.map(String::from),
            stock: Roll { width, price: None },
        };
        let shares = OnHand { rolls: rolls.iter().map(roll).collect(), stock: Vec::new() }.shared_out(known, known);
        shares.unwrap().iter().map(|share| share.rolls.iter().map(|roll| roll.stock.width).collect()).collect()
    }

    #[test]
    fn a_name_means_its_own_material_or_else_all_that_hold_its_words() {
        let rolls = [(Some("FELT"), 1.0), (Some("3mm"), 2.0), (None, 3.0)];
        assert_eq!(widths(&rolls, &["Felt 3 mm", "Felt 5 mm", "Cork"]), [vec![1.0, 2.0], vec![1.0], vec![3.0]]);
        assert_eq!(widths(&rolls, &["Felt", "Felt 5 mm"]), [[1.0], [3.0]]);
    }
}
