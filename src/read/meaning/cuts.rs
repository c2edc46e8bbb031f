//! Decides which curves are cut, and joins those into contours.
//!
//! Plain lines are cut. Named marks, fills and lettering follow in turn: each is a mark if it lies
//! on what is cut so far, and is otherwise cut itself.

use std::collections::HashMap;

use super::Evidence;
use super::carriers::{Carriers, rim_of};
use super::frames::{self, Frames};
use super::hints::{Hint, Says, WHITE, role_in};
use super::reason::{self, Verdict};
use super::report::Report;
use super::selector::Use;
use crate::Result;
use crate::geometry::{Curve, Region, Ring};
use crate::model::{Role, Style};
use crate::read::contours::{Contour, Division, Family, Joined, Joiner, Rim, Strand, Tolerance, in_runs};
use crate::read::drawing::{Drawing, Producer};
use crate::read::pieces::Effect;

/// Stray fills up to this size, in millimetres, may be lettering.
const LETTER_SIZE: f64 = 25.0;

/// How far, in millimetres, the edge of overlapping fills may stray from their curves.
const WELD_FLATNESS: f64 = 0.002;

/// A drawing's curves, sorted.
pub struct Cuts {
    pub family: Family,
    pub frames: Frames,
    /// Cuts that close nothing.
    pub open: Vec<Strand>,
    /// All the others, which await a piece to lie on.
    pub loose: Vec<(Strand, Verdict)>,
}

/// A strand for each curve that has segments.
pub fn strands(drawing: &Drawing, has_roles: bool) -> Vec<Strand> {
    let mut styles: HashMap<&Style, usize> = HashMap::new();
    let drawn = drawing.curves.iter().enumerate().filter(|(_, drawn)| !drawn.curve.segments.is_empty());
    drawn
        .map(|(source, drawn)| {
            let known = styles.len();
            let (style, role) =
                (*styles.entry(&drawn.style).or_insert(known), role_in(&drawn.tags).filter(|_| has_roles));
            Strand { curve: drawn.curve.clone(), source, style, role, borrowed: false }
        })
        .collect()
}

pub fn sort(strands: Vec<Strand>, evidence: &mut Evidence, report: &mut Report) -> Result<Cuts> {
    let cuts = Cuts { family: Family::default(), frames: Frames::default(), open: Vec::new(), loose: Vec::new() };
    let mut sorter = Sorter { cuts, evidence, report };
    let mut tiers: [Vec<Strand>; 6] = Default::default();
    for strand in strands {
        let tier = match sorter.evidence.says(&strand) {
            Says::Nothing | Says::Outline | Says::Hole | Says::Cut | Says::Sheet => 0,
            Says::Stated(Use::Outline | Use::Hole | Use::Cut) => 0,
            Says::Dashed => 1,
            Says::Mark | Says::Pocket if sorter.evidence.style(&strand).bare_fill().is_none() => 1,
            Says::Mark | Says::Pocket | Says::Paint => 2,
            Says::Lettering => 3,
            Says::Guide => 4,
            Says::Stated(Use::Mark | Use::Ignore) | Says::Slit => 5,
        };
        tiers[tier].push(strand);
    }
    let [plain, named, fills, lettering, guides, settled] = tiers;
    sorter.cut(plain)?;
    sorter.sort_named(named)?;
    sorter.sort_paint(fills, false)?;
    sorter.sort_paint(lettering, true)?;
    if sorter.cuts.family.contours.is_empty() && sorter.evidence.producer != Producer::GarmentDxf {
        guides.iter().for_each(|strand| sorter.evidence.hints[strand.source] = Hint::NONE);
        sorter.cut(guides)?;
    } else {
        sorter.keep(&guides);
    }
    sorter.keep(&settled);
    Ok(sorter.cuts)
}

struct Sorter<'a, 'b> {
    cuts: Cuts,
    evidence: &'a mut Evidence<'b>,
    report: &'a mut Report,
}

impl Sorter<'_, '_> {
    fn cut(&mut self, mut strands: Vec<Strand>) -> Result<()> {
        if strands.is_empty() {
            return Ok(());
        }
        let Evidence { tolerance, options, drawing, .. } = *self.evidence;
        // From here on a gap is one that joining spanned, and not a line that the file implies.
        strands.iter_mut().for_each(|strand| strand.curve = strand.seamless(tolerance.weld));
        let is_ours = strands[0].role.is_some();
        let mut keeps_whole = |division: &Division| match options.settles(&reason::DIVIDER) {
            Some(flag) => flag != Use::Outline,
            None if is_ours => false,
            None if is_one_piece(division) => true,
            None => {
                if !division.is_drawn_twice {
                    self.report.doubt(&reason::SHARED_EDGE, division.at);
                }
                false
            }
        };
        let mut joiner = Joiner { tolerance, plotted: drawing.plotted, keeps_whole: &mut keeps_whole };
        let Joined { closed, open, aside, dividers, copies } =
            if self.evidence.is_sewn() { joiner.silhouettes(&strands)? } else { joiner.outlines(strands)? };
        copies.into_iter().for_each(|at| self.report.copies.add(at));
        for strand in open.into_iter().chain(aside).filter(|strand| strand.size() > tolerance.touch) {
            match self.evidence.says(&strand) {
                Says::Mark | Says::Pocket | Says::Dashed | Says::Lettering => self.keep(&[strand]),
                _ => self.cuts.open.push(strand),
            }
        }
        self.cuts.loose.extend(dividers.into_iter().map(|strand| (strand, reason::DIVIDER.gives(Role::Slit))));
        let mut contours = std::mem::take(&mut self.cuts.family.contours);
        contours.extend(closed);
        self.cuts.family = Family::new(contours, tolerance, drawing.plotted)?;
        self.cuts.frames = frames::of(&self.cuts, self.evidence);
        Ok(())
    }

    /// Sets lines aside with the role that their hints give.
    fn keep(&mut self, strands: &[Strand]) {
        for run in self.runs(strands).into_iter().map(|(run, _)| run) {
            let Hint { says, reason } = self.evidence.hints[run.source];
            let verdict = match says {
                Says::Stated(Use::Ignore) => reason.leaves_out(),
                Says::Slit => reason.gives(Role::Slit),
                Says::Pocket if run.curve.closed => Verdict { effect: Effect::Area, ..reason.gives(Role::Mark) },
                _ => reason.gives(Role::Mark),
            };
            self.cuts.loose.push((run, verdict));
        }
    }

    fn runs<'s>(&self, strands: &'s [Strand]) -> Vec<(Strand, &'s [Strand])> {
        let alike = strands.chunk_by(|a, b| self.evidence.says(a) == self.evidence.says(b));
        alike.flat_map(|strands| in_runs(strands, self.evidence.tolerance.weld)).collect()
    }

    /// What is cut so far, less the sheets and all that `is_fit` refuses.
    fn carriers(&self, is_fit: impl Fn(&Contour) -> bool) -> Carriers<'_> {
        let contours = self.cuts.family.contours.iter().enumerate();
        let parts = contours.filter(|&(number, contour)| {
            !self.cuts.frames.leaves_out(number)
                && self.evidence.says(&contour.strand) != Says::Sheet
                && is_fit(contour)
        });
        Carriers::new(parts.map(|(_, contour)| &contour.rim).collect(), self.evidence.tolerance.touch)
    }

    fn sort_named(&mut self, strands: Vec<Strand>) -> Result<()> {
        let carriers = self.carriers(|_| true);
        let is_mark = |run: &Strand| match self.evidence.says(run) {
            Says::Dashed if !self.cuts.family.contours.is_empty() => !carriers.could_be_outline(run),
            _ => carriers.of(run).is_some(),
        };
        let (marks, strays): (Vec<_>, Vec<_>) = self.runs(&strands).into_iter().partition(|(run, _)| is_mark(run));
        let members = |runs: Vec<(Strand, &[Strand])>| {
            runs.into_iter().flat_map(|(_, members)| members.to_vec()).collect::<Vec<_>>()
        };
        self.keep(&members(marks));
        self.cut_strays(members(strays))
    }

    /// Cuts what lies on no piece. Its name as a mark counts for nothing if all is called so.
    fn cut_strays(&mut self, strays: Vec<Strand>) -> Result<()> {
        let (is_alone, ruling) =
            (self.cuts.family.contours.is_empty(), self.evidence.options.settles(&reason::NAMED_A_MARK));
        for hint in strays.iter().map(|strand| strand.source) {
            let hint = &mut self.evidence.hints[hint];
            match ruling {
                Some(flag) if matches!(hint.says, Says::Mark | Says::Pocket | Says::Dashed) => {
                    *hint = Hint::ruled(flag)
                }
                _ if is_alone && matches!(hint.says, Says::Mark | Says::Dashed) => *hint = Hint::NONE,
                _ => {}
            }
        }
        let is_kept = |strand: &Strand| matches!(self.evidence.says(strand), Says::Stated(Use::Mark | Use::Ignore));
        let (kept, cut): (Vec<_>, Vec<_>) = strays.into_iter().partition(is_kept);
        self.keep(&kept);
        self.cut(cut)
    }

    /// A fill is artwork on a stroked outline, and lettering on any. A white fill is how people
    /// draw a hole, unless it lies on artwork.
    fn sort_paint(&mut self, strands: Vec<Strand>, is_lettering: bool) -> Result<()> {
        let evidence = &*self.evidence;
        let carriers = self.carriers(|contour| is_lettering || evidence.style(&contour.strand).bare_fill().is_none());
        let is_white = |figure: &&[Strand]| {
            evidence.says(&figure[0]) == Says::Paint && evidence.style(&figure[0]).colour == Some(WHITE)
        };
        let figures = || strands.chunk_by(|a, b| evidence.share_a_figure(a, b));
        let lies_on =
            |carriers: &Carriers, figure: &[Strand]| figure.iter().any(|strand| carriers.of(strand).is_some());
        let (mut artwork, mut strays): (Vec<_>, Vec<_>) =
            figures().filter(|figure| !is_white(figure)).partition(|figure| lies_on(&carriers, figure));
        if figures().any(|figure| is_white(&figure)) {
            let rims: Vec<Rim> = artwork.iter().copied().flatten().filter_map(rim_of).collect();
            let painted = Carriers::new(rims.iter().collect(), evidence.tolerance.touch);
            for figure in figures().filter(is_white) {
                let is_on_paint = painted.hold(&figure[0].probes()).is_some_and(|hold| hold.share == 1.0);
                if is_on_paint { artwork.push(figure) } else { strays.push(figure) }
            }
        }
        let (lettering, mut strays) = self.stray_lettering(strays, &carriers);
        artwork.sort_by_key(|figure| figure[0].source);

        let guesses =
            artwork.into_iter().map(|figure| (figure, self.evidence.hints[figure[0].source].reason.gives(Role::Mark)));
        let guesses: Vec<_> =
            guesses.chain(lettering.into_iter().map(|figure| (figure, reason::LETTERING.leaves_out()))).collect();
        for (figure, verdict) in guesses {
            match self.evidence.options.ruling(&figure[0], verdict.reason) {
                Some(flag @ (Use::Cut | Use::Hole | Use::Outline)) => {
                    figure.iter().for_each(|strand| self.evidence.hints[strand.source] = Hint::ruled(flag));
                    strays.push(figure);
                }
                _ => self.cuts.loose.extend(figure.iter().map(|strand| (strand.clone(), verdict))),
            }
        }
        let welded =
            strays.into_iter().map(|figure| welded(figure, self.evidence.style(&figure[0]), self.evidence.tolerance));
        let welded = welded.collect::<Result<Vec<_>>>()?.concat();
        self.cut_strays(welded)
    }

    /// Parts stray figures into lettering and pieces. Lettering is small, stands beside other
    /// parts, and either says what it is or comes three or more in a style that has nothing larger.
    fn stray_lettering<'s>(
        &self,
        strays: Vec<&'s [Strand]>,
        parts: &Carriers,
    ) -> (Vec<&'s [Strand]>, Vec<&'s [Strand]>) {
        let mut styles: HashMap<usize, (usize, f64)> = HashMap::new();
        let size = |strand: &Strand| strand.bounds().size().max_side();
        for strand in strays.iter().copied().flatten() {
            let (count, largest) = styles.entry(strand.style).or_default();
            (*count, *largest) = (*count + 1, largest.max(size(strand)));
        }
        let has_parts = !self.cuts.family.contours.is_empty();
        strays.into_iter().partition(|figure| {
            let (count, largest) = styles[&figure[0].style];
            let says_so = self.evidence.drawing.curves[figure[0].source].is_lettering;
            let is_small = if says_so {
                figure.iter().all(|strand| size(strand) <= LETTER_SIZE)
            } else {
                count >= 3 && largest <= LETTER_SIZE
            };
            has_parts && is_small && parts.of(&figure[0]).is_none()
        })
    }
}

/// Straight lines that are drawn once are more often bends than the edges of several parts, and small
/// cells more often details; the same lines are cut either way. A grid of like cells is tiles.
fn is_one_piece(division: &Division) -> bool {
    let are_bends = division.is_straight && !(division.is_grid && division.largest_share < 0.6);
    !division.is_drawn_twice && (are_bends || division.largest_share >= 0.85)
}

/// The edge of what a figure's fill covers, if its curves cross or adjoin. Otherwise the curves as they are.
fn welded(figure: &[Strand], style: &Style, tolerance: Tolerance) -> Result<Vec<Strand>> {
    let Some(fill) = style.bare_fill().filter(|_| figure.len() > 1) else { return Ok(figure.to_vec()) };
    let contours: Vec<_> =
        figure.iter().filter_map(|strand| Contour::new(strand).transpose()).collect::<Result<_>>()?;
    let adjoin =
        Region::filled_by(contours.iter().map(|contour| &contour.rim.ring), true).rings().count() < contours.len();
    let relatives = Family::new(contours, tolerance, false)?.relatives;
    if relatives.iter().all(|relatives| relatives.crossed.is_empty())
        && (!adjoin || relatives.iter().any(|relatives| relatives.repeats.is_some()))
    {
        return Ok(figure.to_vec());
    }
    let rings: Vec<Ring> = figure.iter().map(|strand| Ring::new(strand.curve.flattened(WELD_FLATNESS))).collect();
    Ok(Region::filled_by(&rings, fill.even_odd).rings().map(|ring| figure[0].with_curve(Curve::from(ring))).collect())
}
