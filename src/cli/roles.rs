//! The part of `hornero inspect` that says how each drawing was understood.

use serde::Serialize;

use super::table::Align::{Left, Right};
use super::table::table;
use crate::model::Role;
use crate::read::meaning::{Account, Finding};
use crate::write::Sketch;

/// Scripts rely on the JSON keys: add to them, never change them.
#[derive(Serialize)]
pub struct RoleRow<'a> {
    /// The file, or the piece of a garment.
    drawing: &'a str,
    layer: Option<&'a str>,
    colour: Option<&'a str>,
    lines: usize,
    role: &'static str,
    reason: &'static str,
    sure: bool,
    /// The selector that settles it.
    doubt: Option<String>,
}

pub fn rows(accounts: &[Account]) -> Vec<RoleRow<'_>> {
    accounts
        .iter()
        .flat_map(|account| account.findings.iter().map(|finding| RoleRow::of(&account.name, finding)))
        .collect()
}

pub fn lines(rows: &[RoleRow]) -> Vec<String> {
    let columns =
        [("drawing", Left), ("layer", Left), ("colour", Left), ("lines", Right), ("role", Left), ("reason", Left)];
    table(columns, rows.iter().map(RoleRow::cells))
}

/// The drawings that have doubts to show.
pub fn sketches(accounts: &[Account]) -> Vec<Sketch<'_>> {
    let doubtful = accounts.iter().filter(|account| !account.doubts.is_empty());
    doubtful.map(|Account { name, drawing, doubts, .. }| Sketch { name, drawing, doubts }).collect()
}

impl<'a> RoleRow<'a> {
    fn of(drawing: &'a str, finding: &'a Finding) -> Self {
        Self {
            drawing,
            layer: finding.layer.as_deref(),
            colour: finding.colour.as_deref(),
            lines: finding.count,
            role: match finding.role {
                Some(Role::Outline) => "outline",
                Some(Role::Hole) => "hole",
                Some(Role::Slit) => "slit",
                Some(Role::Mark) => "mark",
                None => "left out",
            },
            reason: finding.reason,
            sure: finding.doubt.is_none(),
            doubt: finding.doubt.map(|name| format!("doubt:{name}")),
        }
    }

    fn cells(&self) -> [String; 6] {
        [
            self.drawing.to_owned(),
            self.layer.unwrap_or_default().to_owned(),
            self.colour.unwrap_or_default().to_owned(),
            self.lines.to_string(),
            self.role.to_owned(),
            self.doubt.as_ref().map_or(self.reason.to_owned(), |doubt| format!("{} ({doubt})", self.reason)),
        ]
    }
}
