//! Rigid groups: pieces of a drawing that keep their places relative to each other, and so are one piece.

mod bridges;

use super::contours::Strand;
use super::drawing::Drawing;
use super::meaning::{passes_through, selects};
use super::pieces::{self, DrawnPart};
use super::text::excerpt;
use crate::geometry::Region;
use crate::model::{Artwork, Piece, Style};
use crate::{Result, limits};

/// Members that overlap by more than this share of the group's area do not merely touch.
const NOTABLE_OVERLAP: f64 = 1e-3;

/// The groups that are asked for in one drawing.
pub struct Groups<'a> {
    /// Each makes one group.
    selectors: &'a [String],
    /// For each selector, whether it picks each curve by layer, colour or tag.
    picks: Vec<Vec<bool>>,
}

impl<'a> Groups<'a> {
    pub fn new(selectors: &'a [String], drawing: &Drawing) -> Self {
        let picks = |selector: &String| {
            let curves = drawing.curves.iter();
            curves.map(|drawn| terms(selector).any(|term| selects(term, &drawn.style, &drawn.tags))).collect()
        };
        Self { selectors, picks: selectors.iter().map(picks).collect() }
    }

    /// The pieces of the drawing `name`, with each group where its first member was. A piece that is
    /// in no group comes with the number of its part.
    pub fn pieces(
        &self,
        parts: Vec<DrawnPart>,
        name: &str,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<(Option<usize>, Piece)>> {
        if self.selectors.is_empty() {
            return Ok((0..).map(Some).zip(pieces::of(parts, name)).collect());
        }
        let outlines: Vec<_> = parts.iter().map(|part| (part.outline.strand.clone(), part.name.clone())).collect();
        let mut members: Vec<Vec<Piece>> = vec![Vec::new(); self.selectors.len()];
        let (mut all, mut places) = (Vec::new(), Vec::new());
        for (part, (piece, (outline, drawn_name))) in pieces::of(parts, name).into_iter().zip(outlines).enumerate() {
            let names: Vec<String> = drawn_name.into_iter().chain([piece.name.clone()]).collect();
            let Some(group) = (0..members.len()).find(|&group| self.takes(group, &outline, &names)) else {
                all.push((Some(part), piece));
                continue;
            };
            if members[group].is_empty() {
                places.push((all.len(), group));
            }
            members[group].push(piece);
        }
        for (selector, _) in self.selectors.iter().zip(&members).filter(|(_, members)| members.is_empty()) {
            warnings.push(format!("`--group {}` selects no piece here", excerpt(selector)));
        }
        for (place, group) in places.into_iter().rev() {
            let selector = self.selectors[group].trim();
            let name = if selector.contains(['*', '?', '@', '#']) { name } else { selector };
            all.insert(place, (None, as_one(std::mem::take(&mut members[group]), name, warnings)?));
        }
        Ok(all)
    }

    fn takes(&self, group: usize, outline: &Strand, names: &[String]) -> bool {
        self.picks[group].get(outline.source) == Some(&true)
            || terms(&self.selectors[group])
                .any(|term| selects(term, &Style::default(), names) || passes_through(term, outline))
    }
}

/// `a+b` picks what either does, and anything that is itself called so.
fn terms(selector: &str) -> impl Iterator<Item = &str> {
    selector.split('+').map(str::trim).chain([selector])
}

fn as_one(mut members: Vec<Piece>, name: &str, warnings: &mut Vec<String>) -> Result<Piece> {
    if members.len() == 1 {
        return Ok(members.remove(0));
    }
    limits::GROUP_MEMBERS.check(members.len() as u64).map_err(|error| error.at(format!("group `{name}`")))?;
    let covered = Region::union_of(members.iter().map(|member| &member.shape));
    if members.iter().map(|member| member.shape.area()).sum::<f64>() > (1.0 + NOTABLE_OVERLAP) * covered.area() {
        warnings.push(format!("pieces of the group `{name}` overlap, and would cut each other; --weld unites them"));
    }
    let mut artwork = Artwork::default();
    for member in members {
        artwork.strokes.extend(member.artwork.strokes);
        artwork.texts.extend(member.artwork.texts);
    }
    artwork.strokes.sort_by_key(|stroke| stroke.role);
    Ok(Piece { artwork, ..Piece::new(name, bridges::joined(&covered)) })
}
