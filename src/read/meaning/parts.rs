//! Gives each outline the holes, cuts, marks and text that lie on it.

use std::collections::HashMap;

use super::Evidence;
use super::carriers::Carriers;
use super::conventions::{Sign, names_all_cuts};
use super::cuts::Cuts;
use super::hints::Says;
use super::reason::{self, Verdict};
use super::report::Report;
use super::roles::Standing;
use super::selector::Use;
use super::signs;
use crate::Result;
use crate::geometry::{BoxIndex, Curve, Segment};
use crate::model::{Feature, Fold, Role, Stroke, Text};
use crate::read::contours::{Contour, FLATNESS, Rim, RimPlace, Strand, unbroken};
use crate::read::drawing::Producer;
use crate::read::pieces::{DrawnPart, Effect, PieceLine};

/// An open curve whose gap is under this share of its length was meant to be closed.
const NEARLY_CLOSED: f64 = 0.1;

/// A piece makes room for an open line that runs this many millimetres past it, as a lead-in does.
const MOST_OVERSHOOT: f64 = 15.0;

/// It makes room for a closed line whose bounds have up to this many times the area of its own.
const MOST_BLEED: f64 = 4.0;

/// A line that is shortened by more millimetres than this is reported.
const NOTABLE_LOSS: f64 = 1.0;

/// The length of a text is an estimate, so only this share of it off the piece is reported.
const NOTABLE_TEXT_OVERRUN: f64 = 0.25;

/// A notch that starts further from a cut, in millimetres, is on the sew line, where a cut would show.
pub const ON_THE_EDGE: f64 = 1.5;

#[derive(Default)]
struct Draft {
    /// Each with the curve of the drawing that it stands for.
    lines: Vec<(usize, PieceLine)>,
    texts: Vec<Text>,
    is_abandoned: bool,
}

struct Builder<'a> {
    cuts: &'a Cuts,
    evidence: &'a Evidence<'a>,
    report: &'a mut Report,
    /// The contour of each draft.
    outlines: Vec<usize>,
    drafts: Vec<Draft>,
    carriers: Carriers<'a>,
    contour_index: BoxIndex,
    /// A mark astride one of these will lie within its piece, once that is opened.
    folds: Vec<Fold>,
}

/// The parts, in the order drawn.
pub fn of(
    cuts: Cuts,
    standings: &[Standing],
    texts: &[&Text],
    evidence: &Evidence,
    report: &mut Report,
) -> Result<Vec<DrawnPart>> {
    let contours = &cuts.family.contours;
    let outlines: Vec<usize> = (0..contours.len()).filter(|&number| standings[number].owner == Some(number)).collect();
    let mut builder = Builder {
        cuts: &cuts,
        evidence,
        report,
        drafts: outlines.iter().map(|_| Draft::default()).collect(),
        carriers: Carriers::new(
            outlines.iter().map(|&number| &contours[number].rim).collect(),
            evidence.tolerance.touch,
        ),
        contour_index: BoxIndex::new(contours.iter().map(|contour| contour.rim.bounds)),
        folds: signs::folds(evidence.drawing, &evidence.signs),
        outlines,
    };
    cuts.open.iter().try_for_each(|strand| builder.add_open_cut(strand))?;
    contours.iter().zip(standings).for_each(|(contour, standing)| builder.add_contour(contour, standing));
    cuts.loose.iter().for_each(|(strand, verdict)| builder.add(strand, *verdict));
    texts.iter().for_each(|text| builder.add_text(text));

    let mut drafts: HashMap<usize, Draft> = builder.outlines.into_iter().zip(builder.drafts).collect();
    let part = |(number, outline): (usize, Contour)| {
        let Draft { mut lines, texts, .. } = drafts.remove(&number).filter(|draft| !draft.is_abandoned)?;
        lines.sort_by_key(|&(source, _)| source);
        let drawn = &evidence.drawing.curves[outline.strand.source];
        let (name, id) = (drawn.name.clone(), drawn.id.clone());
        Some(DrawnPart { name, id, outline, lines: lines.into_iter().map(|(_, line)| line).collect(), texts })
    };
    let mut parts: Vec<DrawnPart> = cuts.family.contours.into_iter().enumerate().filter_map(part).collect();
    parts.sort_by_key(|part| part.outline.strand.source);
    Ok(parts)
}

impl<'a> Builder<'a> {
    fn outline(&self, draft: usize) -> &'a Contour {
        &self.cuts.family.contours[self.outlines[draft]]
    }

    fn record(&mut self, strand: &Strand, verdict: Verdict) {
        self.report.record(strand, self.evidence.style(strand), verdict);
    }

    fn add_contour(&mut self, contour: &Contour, &Standing { verdict, owner, .. }: &Standing) {
        let (strand, touch) = (&contour.strand, self.evidence.tolerance.touch);
        let Some((role, draft)) = verdict.role.zip(owner.and_then(|owner| self.outlines.binary_search(&owner).ok()))
        else {
            return if verdict.role.is_some() { self.add(strand, verdict) } else { self.record(strand, verdict) };
        };
        if self.drafts[draft].is_abandoned {
            self.report.in_open_outline.add(strand.place());
            return self.record(strand, reason::IN_UNCLOSED.leaves_out());
        }
        self.record(strand, verdict);
        contour.self_crossing.into_iter().for_each(|point| self.report.self_crossing.add(point));
        let gaps = strand.gaps().map(|(a, b)| (a.distance(b), a)).filter(|&(width, _)| width > touch);
        if contour.has_tabs {
            self.report.tabs.extend(gaps)
        } else {
            self.report.gaps.extend(gaps)
        }
        let curve = if contour.has_tabs { strand.curve.clone() } else { strand.seamless(self.evidence.tolerance.weld) };
        let line = PieceLine {
            tabs_from: contour.has_tabs.then_some(touch),
            ..self.line(strand, curve, role, verdict.effect)
        };
        self.drafts[draft].lines.push((strand.source, line));
    }

    fn line(&self, strand: &Strand, curve: Curve, role: Role, effect: Effect) -> PieceLine {
        let drawn = &self.evidence.drawing.curves[strand.source];
        let is_engraved = role == Role::Mark && drawn.style.fill.is_some();
        let figure = drawn.figure.filter(|_| drawn.style.fill.is_some());
        let feature = self.feature(strand, role);
        PieceLine::new(
            Stroke { figure, feature, ..Stroke::new(role, curve, drawn.style.clone()) },
            if is_engraved { Effect::Area } else { effect },
        )
    }

    fn feature(&self, strand: &Strand, role: Role) -> Option<Feature> {
        let feature = signs::feature(self.evidence.signs[strand.source], &strand.curve)?;
        let fits = match feature {
            Feature::Notch(_) | Feature::Drill => role != Role::Outline,
            // FreeSewing draws darts and guides in the class of its seams.
            Feature::Seam if self.evidence.is_sewn() => role == Role::Mark && strand.curve.closed,
            _ => role == Role::Mark,
        };
        fits.then_some(feature)
    }

    /// Whether it is a pattern's notch that no flag speaks of, and starts on a cut.
    fn is_cut_notch(&self, strand: &Strand) -> bool {
        let is_on_a_cut = |point| {
            let mut near = self.contour_index.near(point, ON_THE_EDGE);
            near.any(|near| self.cuts.family.contours[near].rim.passes_near(point, ON_THE_EDGE))
        };
        matches!(self.evidence.signs[strand.source], Some(Sign::Feature(Feature::Notch(_))))
            && self.evidence.says(strand) == Says::Guide
            && strand.curve.segments.iter().any(|segment| is_on_a_cut(segment.start()) || is_on_a_cut(segment.end()))
    }

    fn add_open_cut(&mut self, strand: &Strand) -> Result<()> {
        let (probes, [start, end], touch) = (strand.probes(), strand.ends(), self.evidence.tolerance.touch);
        if self.evidence.is_sewn() {
            self.add(strand, reason::SEWN.gives(Role::Mark));
            return Ok(());
        }
        let is_nearly_closed = start.distance(end) < NEARLY_CLOSED * strand.length();
        let is_lead_in = strand.length() <= MOST_OVERSHOOT && !self.evidence.drawing.plotted;
        let hold = self.carriers.hold(&probes);
        let hold = hold.filter(|hold| hold.share >= 0.5 || (!is_nearly_closed && (hold.is_any_inside || is_lead_in)));
        let Some(draft) = hold.map(|hold| hold.carrier) else { return self.leave_out_open(strand, is_nearly_closed) };
        let repeats = |near: usize| {
            let Contour { rim, strand: own, .. } = &self.cuts.family.contours[near];
            own.style == strand.style && probes.iter().all(|&probe| rim.passes_near(probe, touch))
        };
        if self.contour_index.near(start, touch).any(repeats) {
            self.record(strand, reason::COPY.leaves_out());
            return Ok(());
        }
        let is_plain = self.evidence.says(strand) == Says::Nothing;
        let is_score = is_plain && self.evidence.is_score(&self.outline(draft).strand, strand);
        if is_nearly_closed && !is_score {
            self.report.open_holes.add(start);
        }
        let verdict = if is_score { reason::SCORE.gives(Role::Mark) } else { reason::OPEN.gives(Role::Slit) };
        // Gaps were spanned only in the hope of an outline: a row of dashes stays a row of dashes.
        for curve in unbroken(&strand.curve.segments, touch) {
            let stretch = strand.with_curve(curve);
            self.attach(draft, &stretch, self.settled(&stretch, verdict));
        }
        Ok(())
    }

    /// The holes of an outline that is not closed must not be cut as if they were pieces.
    fn leave_out_open(&mut self, strand: &Strand, is_nearly_closed: bool) -> Result<()> {
        if self.cuts.frames.is_in_a_border(strand.place()) && !is_nearly_closed {
            self.record(strand, reason::TITLE_BLOCK.leaves_out());
            return Ok(());
        }
        self.record(strand, reason::UNCLOSED.leaves_out());
        self.report.open.push((strand.length(), strand.ends()));
        let closed = strand.with_curve(Curve { closed: true, ..strand.curve.clone() });
        if let Some(outline) = is_nearly_closed.then(|| Contour::new(&closed)).transpose()?.flatten() {
            self.carriers.within(&outline.rim).for_each(|draft| self.drafts[draft].is_abandoned = true);
        }
        Ok(())
    }

    /// The verdict on a line that is no contour, unless a flag overrules it.
    fn settled(&self, strand: &Strand, verdict: Verdict) -> Verdict {
        match self.evidence.options.ruling(strand, verdict.reason) {
            Some(flag) => Verdict::ruled(flag, true, false),
            None => verdict,
        }
    }

    fn add(&mut self, strand: &Strand, verdict: Verdict) {
        let verdict = if self.is_cut_notch(strand) { verdict.reason.gives(Role::Slit) } else { verdict };
        let verdict = self.settled(strand, verdict);
        // A mirror line is there to be opened about, and is not drawn.
        if self.evidence.producer == Producer::GarmentDxf && self.evidence.signs[strand.source] == Some(Sign::Fold) {
            return self.record(strand, verdict.reason.leaves_out());
        }
        let touched = || self.carriers.hold(&strand.probes()).map(|hold| hold.carrier);
        match verdict.role.and_then(|_| self.carriers.of(strand).or_else(touched)) {
            Some(draft) => self.attach(draft, strand, verdict),
            None if verdict.role.is_none() => self.record(strand, verdict),
            None if self.cuts.frames.is_in_a_border(strand.place()) => {
                self.record(strand, reason::TITLE_BLOCK.leaves_out())
            }
            None => {
                let is_expected = self.evidence.options.ruling(strand, &reason::STRAY) == Some(Use::Ignore);
                self.record(strand, if is_expected { reason::FLAG.leaves_out() } else { reason::STRAY.leaves_out() });
            }
        }
    }

    /// Nothing may reach onto a neighbour in the layout. The piece makes room for a line that keeps
    /// near it, and any other is shortened.
    fn attach(&mut self, draft: usize, strand: &Strand, mut verdict: Verdict) {
        let (rim, touch) = (&self.outline(draft).rim, self.evidence.tolerance.touch);
        let whole = strand.seamless(touch);
        let mut shortened = trimmed_to_the_edge(&whole, rim, touch);
        let (kept, lost) = rim.clip(&whole, touch, FLATNESS);
        // A marker would lose cloth to a grain line that is only drawn.
        let is_only_printed = verdict.role == Some(Role::Mark) && names_all_cuts(self.evidence.producer);
        if lost > 0.0 && !(keeps_near(strand, rim) && (whole.closed || !is_only_printed)) {
            match self.evidence.options.ruling(strand, &reason::OVERSHOOT) {
                Some(flag) => verdict = Verdict::ruled(flag, true, false),
                None => {
                    shortened = Some(kept);
                    verdict.reason = if lost > NOTABLE_LOSS { &reason::OVERSHOOT } else { verdict.reason };
                }
            }
        } else if lost > NOTABLE_LOSS
            && whole.closed
            && !self.folds.iter().any(|fold| fold.holds(strand.bounds().center()))
        {
            self.report.protruding.add(strand.place());
        }
        self.record(strand, verdict);
        let Some(role) = verdict.role else { return };
        let lines: Vec<PieceLine> = match shortened {
            None => vec![self.line(strand, whole, role, verdict.effect)],
            Some(kept) => {
                let style = self.evidence.style(strand).without_fill();
                let feature = self.feature(strand, role).filter(|&feature| feature != Feature::Drill);
                let stroke = |curve| Stroke { feature, ..Stroke::new(role, curve, style.clone()) };
                unbroken(&kept, touch).map(|curve| PieceLine::new(stroke(curve), Effect::Nothing)).collect()
            }
        };
        self.drafts[draft].lines.extend(lines.into_iter().map(|line| (strand.source, line)));
    }

    fn add_text(&mut self, text: &Text) {
        let [start, end, far_top, _] = text.corners();
        let Some(draft) = self.carriers.hold(&[start, start.midpoint(far_top)]).map(|hold| hold.carrier) else {
            if !self.cuts.frames.is_in_a_border(start) {
                self.report.stray_texts.add(start);
            }
            return;
        };
        let stretches = self.outline(draft).rim.stretches((start, end), self.evidence.tolerance.touch);
        let off =
            stretches.into_iter().filter(|&(_, place)| place == RimPlace::Outside).map(|((a, b), _)| a.distance(b));
        if off.sum::<f64>() > NOTABLE_TEXT_OVERRUN * start.distance(end) && !names_all_cuts(self.evidence.producer) {
            self.report.long_texts.add(start);
        }
        self.drafts[draft].texts.push(text.clone());
    }
}

fn keeps_near(strand: &Strand, rim: &Rim) -> bool {
    if strand.curve.closed {
        return strand.bounds().area() <= MOST_BLEED * rim.bounds.area();
    }
    strand.probes().into_iter().all(|probe| rim.place_of(probe, MOST_OVERSHOOT) != RimPlace::Outside)
}

/// Straight lines that miss the edge only by a drawing's rounding, ended on it, so that exact fits stay exact.
fn trimmed_to_the_edge(curve: &Curve, rim: &Rim, touch: f64) -> Option<Vec<Segment>> {
    if curve.closed || !curve.segments.iter().all(|segment| matches!(segment, Segment::Line(..))) {
        return None;
    }
    let (kept, lost) = rim.clip(curve, 1e-9, FLATNESS);
    (lost > 0.0 && lost <= 2.0 * touch && !kept.is_empty()).then_some(kept)
}
