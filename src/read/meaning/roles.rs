//! Gives each closed contour its role, from the outside in.
//!
//! A missed hole costs a little material and a false one ruins two parts. So a hole is opened only
//! if nothing speaks against it, and what lies within a doubt stays with its piece.

use std::collections::HashSet;

use super::Evidence;
use super::cuts::Cuts;
use super::hints::{Says, WHITE};
use super::likeness::{self, Allowances, Recesses};
use super::reason::{self, Verdict};
use super::selector::Use;
use crate::model::Role;
use crate::read::contours::{Contour, Family};
use crate::read::pieces::Effect;

/// In a hole narrower than this many millimetres too little is at stake to ask about.
const TRIFLING: f64 = 20.0;

/// A loop whose gaps take more of its length than this is a perforation, and may be meant to stay.
const MOST_TABS: f64 = 0.12;

/// A contour's verdict, with the contour that is the outline of its piece if that is known.
#[derive(Clone, Copy)]
pub struct Standing {
    pub verdict: Verdict,
    pub owner: Option<usize>,
    /// What lies just inside it.
    inside: Option<Interior>,
}

/// A place within an outline.
#[derive(Clone, Copy)]
struct Interior {
    outline: usize,
    is_sure: bool,
    /// It is inside a hole that is kept clear.
    is_cut_away: bool,
}

pub fn of(cuts: &Cuts, evidence: &Evidence) -> Vec<Standing> {
    let family = &cuts.family;
    let mut judge = RoleJudge {
        family,
        evidence,
        leads: leads(family, evidence),
        standings: Vec::new(),
        allowances: Allowances::default(),
        recesses: Recesses::of(family),
        hole_styles: likeness::hole_styles(cuts),
    };
    let mut styles_seen = HashSet::new();
    for (number, (contour, relatives)) in family.contours.iter().zip(&family.relatives).enumerate() {
        let is_copy = !styles_seen.insert((relatives.repeats.unwrap_or(number), contour.strand.style));
        let standing = match relatives.repeats {
            Some(_) if is_copy => Standing { verdict: reason::COPY.leaves_out(), owner: None, inside: None },
            Some(first) => judge.standings[first],
            None => judge.standing(number, cuts.frames.verdicts.get(&number).copied()),
        };
        judge.standings.push(standing);
    }
    for (number, standing) in judge.standings.iter_mut().enumerate() {
        let lead = judge.leads[family.relatives[number].repeats.unwrap_or(number)];
        if lead != number && standing.verdict.role.is_some() {
            standing.verdict = twin(&family.contours[number], &family.contours[lead], standing.verdict, evidence);
        }
    }
    judge.standings
}

/// For each contour, the one on its course that is surest to be the cut.
fn leads(family: &Family, evidence: &Evidence) -> Vec<usize> {
    let rank = |number: usize| {
        let strand = &family.contours[number].strand;
        let is_named = matches!(evidence.says(strand), Says::Stated(_) | Says::Outline | Says::Hole | Says::Cut);
        let is_like_parent = family.relatives[family.relatives[number].repeats.unwrap_or(number)]
            .parent
            .is_some_and(|parent| family.contours[parent].strand.style == strand.style);
        (is_named, evidence.style(strand).bare_fill().is_none(), is_like_parent)
    };
    let mut leads: Vec<usize> = (0..family.relatives.len()).collect();
    for (number, first) in
        family.relatives.iter().enumerate().filter_map(|(number, relatives)| Some((number, relatives.repeats?)))
    {
        if rank(number) > rank(leads[first]) {
            leads[first] = number;
        }
    }
    leads
}

/// A second operation on the same line shares the role of the first, unless it is only paint.
fn twin(contour: &Contour, lead: &Contour, verdict: Verdict, evidence: &Evidence) -> Verdict {
    let is_paint =
        evidence.style(&contour.strand).bare_fill().is_some() && evidence.style(&lead.strand).bare_fill().is_none();
    Verdict { role: if is_paint { Some(Role::Mark) } else { verdict.role }, ..reason::TWIN.gives(Role::Mark) }
}

struct RoleJudge<'a> {
    family: &'a Family,
    evidence: &'a Evidence<'a>,
    leads: Vec<usize>,
    standings: Vec<Standing>,
    allowances: Allowances,
    recesses: Recesses,
    hole_styles: HashSet<usize>,
}

impl<'a> RoleJudge<'a> {
    /// The contour that speaks for all on the same course.
    fn lead(&self, number: usize) -> &'a Contour {
        &self.family.contours[self.leads[number]]
    }

    fn standing(&mut self, number: usize, as_frame: Option<Verdict>) -> Standing {
        let relatives = &self.family.relatives[number];
        let interior = relatives.parent.and_then(|parent| self.standings[parent].inside);
        let crossed = relatives.crossed.iter().copied().find(|&other| self.standings[other].owner == Some(other));
        let host = crossed.or(interior.map(|interior| interior.outline));
        let verdict = as_frame.unwrap_or_else(|| {
            let guess = self.guess(number, interior, crossed);
            match self.evidence.options.ruling(&self.lead(number).strand, guess.reason) {
                Some(Use::Cut) if guess.reason == &reason::ARTWORK => Verdict::ruled(Use::Hole, host.is_some(), true),
                Some(flag) => Verdict::ruled(flag, host.is_some(), true),
                None => guess,
            }
        });
        let within = |outline: usize, is_cut_away: bool| Interior { outline, is_sure: false, is_cut_away };
        let inside = match verdict.role {
            Some(Role::Outline) => {
                Some(Interior { is_sure: verdict.reason != &reason::MAYBE_FRAME, ..within(number, false) })
            }
            _ if verdict.effect == Effect::Opening => None,
            Some(Role::Hole) => host.map(|host| within(host, true)),
            Some(Role::Slit) => host.map(|host| within(host, interior.is_some_and(|interior| interior.is_cut_away))),
            Some(Role::Mark) | None => interior,
        };
        Standing { verdict, owner: if verdict.role == Some(Role::Outline) { Some(number) } else { host }, inside }
    }

    fn guess(&mut self, number: usize, interior: Option<Interior>, crossed: Option<usize>) -> Verdict {
        let (contour, evidence) = (self.lead(number), self.evidence);
        let hint = evidence.hints[contour.strand.source];
        let is_sliver = 2.0 * contour.rim.area < evidence.tolerance.touch * contour.rim.ring.perimeter();
        match (interior, crossed) {
            _ if hint.says == Says::Stated(Use::Outline) => hint.reason.gives(Role::Outline),
            (Some(_), _) if evidence.is_sewn() => reason::SEWN.gives(Role::Mark),
            (_, Some(outline)) => self.across(contour, self.lead(outline)),
            (Some(interior), None) => self.within(number, interior),
            (None, None) if is_sliver => reason::SLIVER.leaves_out(),
            (None, None) => match hint.says {
                Says::Mark | Says::Dashed => reason::NAMED_A_MARK.gives(Role::Outline),
                Says::Stated(_) | Says::Outline => hint.reason.gives(Role::Outline),
                _ => reason::FREE.gives(Role::Outline),
            },
        }
    }

    /// A contour that crosses an outline.
    fn across(&self, contour: &Contour, outline: &Contour) -> Verdict {
        let evidence = self.evidence;
        match evidence.says(&contour.strand) {
            Says::Stated(Use::Hole) | Says::Hole => evidence.hints[contour.strand.source].reason.gives(Role::Slit),
            _ if !likeness::is_detail(contour, outline, evidence) => reason::OVERLAP.gives(Role::Outline),
            _ if evidence.is_sewn() => reason::SEWN.gives(Role::Mark),
            _ if evidence.is_score(&outline.strand, &contour.strand) => reason::SCORE.gives(Role::Mark),
            _ => reason::CROSSING.gives(Role::Slit),
        }
    }

    /// A contour inside an outline.
    fn within(&mut self, number: usize, interior: Interior) -> Verdict {
        let (contour, outline, evidence) = (self.lead(number), self.lead(interior.outline), self.evidence);
        let (strand, hint) = (&contour.strand, evidence.hints[contour.strand.source]);
        let (style, relatives) = (evidence.style(strand), &self.family.relatives[number]);
        let is_named = matches!(hint.says, Says::Hole | Says::Cut | Says::Outline);
        let is_one_path = evidence.share_a_figure(strand, &outline.strand);
        let is_white = style.bare_fill().is_some_and(|fill| fill.colour == WHITE);
        let is_alike = evidence.are_alike(strand, &outline.strand);
        let is_on_paint =
            relatives.parent.is_some_and(|parent| self.standings[parent].verdict.reason == &reason::ARTWORK);
        let is_trifling = contour.rim.bounds.size().min_side() <= TRIFLING && relatives.children.is_empty();
        let gaps: f64 = strand.gaps().map(|(a, b)| a.distance(b)).sum();
        match hint.says {
            Says::Stated(_) => hint.reason.opens(),
            _ if style.bare_fill().is_some() && !is_named && (is_on_paint || !(is_white || is_alike)) => {
                reason::ARTWORK.gives(Role::Mark)
            }
            // In CAD a small circle on a layer of its own is drilled, whatever its colour.
            _ if !is_named
                && evidence.is_score(&outline.strand, strand)
                && !(is_trifling && contour.rim.is_round() && style.colour_index.is_some()) =>
            {
                reason::SCORE.gives(Role::Mark)
            }
            _ if !interior.is_sure => {
                reason::WITHIN_DOUBT.gives(if interior.is_cut_away { Role::Slit } else { Role::Hole })
            }
            _ if contour.has_tabs && gaps > MOST_TABS * strand.length() => reason::PERFORATED.gives(Role::Slit),
            Says::Hole => hint.reason.opens(),
            _ if is_one_path && style.fill.is_some() => {
                if likeness::is_painted_over(contour, outline, style) {
                    reason::PAINTED_OVER.gives(Role::Hole)
                } else {
                    reason::INSIDE.opens()
                }
            }
            _ if self.recesses.include(self.family, number, evidence) => reason::RECESS.gives(Role::Slit),
            _ if is_named || is_white || is_one_path => reason::INSIDE.opens(),
            _ if self.family.relatives[interior.outline].children.len() == 1
                && self.allowances.admit(&contour.rim, &outline.rim) =>
            {
                if evidence.is_garment {
                    reason::SEWING_LINE.gives(Role::Mark)
                } else {
                    reason::SEAM.gives(Role::Slit)
                }
            }
            Says::Mark | Says::Dashed => reason::NAMED_A_MARK.gives(Role::Hole),
            _ if is_alike => reason::INSIDE.opens(),
            _ if self.hole_styles.contains(&strand.style) => reason::HOLE_STYLE.opens(),
            _ if is_trifling => reason::SMALL.gives(Role::Hole),
            _ => reason::OTHER_STYLE.gives(Role::Hole),
        }
    }
}
