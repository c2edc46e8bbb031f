//! Makes pieces of outlines, and gives each the holes, cuts, marks and text that lie on it.

use std::collections::BTreeMap;

use super::along;
use super::contour::{Contour, FLATNESS, Place, in_one_piece};
use super::family::{DETAIL_SHARE, Part};
use super::index::BoxIndex;
use super::report::Report;
use super::strand::{Strand, Tolerance};
use crate::Result;
use crate::geometry::{Curve, Point, Polygon, Region, Ring, Segment, Vec2, bounds_of};
use crate::model::{Artwork, Piece, Role, Stroke, Text};
use crate::read::drawing::StyledCurve;

/// An open curve whose gap is under this share of its length was meant to be closed.
const NEARLY_CLOSED: f64 = 0.1;

/// A line that is shortened by more millimetres than this is reported.
const NOTABLE_LOSS: f64 = 1.0;

/// The most pieces tried as the owner of one curve.
const MOST_OWNERS: usize = 200;

struct Draft<'a> {
    outline: &'a Contour,
    holes: Vec<&'a Contour>,
    /// Closed curves that reach outside the outline.
    protrusions: Vec<Ring>,
    artwork: Artwork,
    abandoned: bool,
}

pub struct Builder<'a> {
    /// Largest first.
    drafts: Vec<Draft<'a>>,
    index: BoxIndex,
    sources: &'a [StyledCurve],
    tolerance: Tolerance,
    report: &'a mut Report,
}

impl<'a> Builder<'a> {
    pub fn new(
        contours: &'a [Contour],
        parts: &[Part],
        sources: &'a [StyledCurve],
        tolerance: Tolerance,
        report: &'a mut Report,
    ) -> Self {
        let mut drafts: BTreeMap<usize, Draft> = BTreeMap::new();
        for (number, (contour, &part)) in contours.iter().zip(parts).enumerate() {
            let (owner, role) = match part {
                Part::Outline => (number, Role::Outline),
                Part::HoleOf(owner) => (owner, Role::Hole),
                Part::DetailOf(owner) => (owner, Role::Slit),
                Part::Dropped => continue,
            };
            let blank = || Draft {
                outline: contour,
                holes: Vec::new(),
                protrusions: Vec::new(),
                artwork: Artwork::default(),
                abandoned: false,
            };
            let draft = drafts.entry(owner).or_insert_with(blank);
            let style = sources[contour.strand.source].style.clone();
            draft.artwork.strokes.push(Stroke::new(role, contour.strand.seamless(tolerance.weld), style));
            match role {
                Role::Hole => draft.holes.push(contour),
                Role::Slit => draft.protrusions.push(contour.ring().clone()),
                _ => {}
            }
            contour.self_crossing.into_iter().for_each(|point| report.self_crossing.add(point));
            let gaps = contour.strand.gaps().map(|(a, b)| (a.distance(b), a));
            report.gaps.extend(gaps.filter(|&(width, _)| width > tolerance.touch));
        }
        let drafts: Vec<Draft> = drafts.into_values().collect();
        Self {
            index: BoxIndex::new(drafts.iter().map(|draft| draft.outline.bounds)),
            drafts,
            sources,
            tolerance,
            report,
        }
    }

    /// The smallest of the pieces that hold the most of these points.
    fn owner(&self, probes: &[Point]) -> Option<usize> {
        let touch = self.tolerance.touch;
        let mut near: Vec<usize> =
            self.index.meeting(bounds_of(probes.iter().copied()).inflate(touch, touch)).collect();
        near.sort_unstable();
        let mut best = None;
        for draft in near.into_iter().rev().take(MOST_OWNERS) {
            let places: Vec<Place> =
                probes.iter().map(|&probe| self.drafts[draft].outline.place_of(probe, touch)).collect();
            let held = places.iter().filter(|&&place| place != Place::Outside).count();
            if held == probes.len() && places.contains(&Place::Inside) {
                return Some(draft);
            }
            best = best.max((held > 0).then_some((held, draft)));
        }
        best.map(|(_, draft)| draft)
    }

    pub fn add_open_cut(&mut self, strand: &Strand) -> Result<()> {
        let (probes, [start, end]) = (strand.probes(), strand.ends());
        let length: f64 = strand.curve.segments.iter().map(along::rough_length).sum();
        let nearly_closed = start.distance(end) < NEARLY_CLOSED * length;
        let owner = self.owner(&probes).filter(|&owner| {
            let outline = self.drafts[owner].outline;
            let outside =
                probes.iter().filter(|&&probe| outline.place_of(probe, self.tolerance.touch) == Place::Outside);
            2 * outside.count() <= probes.len()
                || (!nearly_closed && probes.iter().any(|&probe| outline.contains(probe)))
        });
        let Some(owner) = owner else {
            self.report.open.push((length, [start, end]));
            return if nearly_closed { self.abandon_within(strand) } else { Ok(()) };
        };
        let draft = &self.drafts[owner];
        let mut rims = std::iter::once(&draft.outline)
            .chain(draft.holes.iter().filter(|hole| hole.bounds.inflate(1.0, 1.0).contains(start)));
        if rims.any(|rim| probes.iter().all(|&probe| rim.passes_near(probe, self.tolerance.touch))) {
            self.report.doubled.add(start);
            return Ok(());
        }
        if nearly_closed {
            self.report.open_holes.add(start);
        }
        // Gaps were spanned only in the hope of an outline: a row of dashes stays a row of dashes.
        for curve in unbroken(&strand.curve.segments, self.tolerance.touch) {
            self.attach(owner, &strand.with_curve(curve), Role::Slit);
        }
        Ok(())
    }

    /// The holes of an outline that is not closed must not be cut as if they were pieces.
    fn abandon_within(&mut self, open: &Strand) -> Result<()> {
        let Some(outline) = Contour::new(&open.with_curve(Curve { closed: true, ..open.curve.clone() }))? else {
            return Ok(());
        };
        for number in self.index.meeting(outline.bounds) {
            let draft = &mut self.drafts[number];
            let inner = draft.outline.inner_point();
            if !draft.abandoned && outline.bounds.contains_rect(draft.outline.bounds) && outline.contains(inner) {
                draft.abandoned = true;
                self.report.in_open_outline.add(inner);
            }
        }
        Ok(())
    }

    pub fn add(&mut self, strand: &Strand, role: Role) {
        match self.owner(&strand.probes()) {
            Some(owner) => self.attach(owner, strand, role),
            None => self.report.stray_marks.add(strand.ends()[0]),
        }
    }

    /// Nothing may reach onto a neighbour in the layout: the piece makes room for a small closed
    /// curve, and any other is shortened.
    fn attach(&mut self, owner: usize, strand: &Strand, role: Role) {
        let (draft, touch) = (&mut self.drafts[owner], self.tolerance.touch);
        let strand = &strand.with_curve(strand.seamless(touch));
        let stroke = |curve: Curve| Stroke::new(role, curve, self.sources[strand.source].style.clone());
        let (kept, lost) = draft.outline.clip(&strand.curve, touch);
        if lost == 0.0 {
            draft.artwork.strokes.push(stroke(strand.curve.clone()));
        } else if strand.curve.closed && strand.bounds().area() < DETAIL_SHARE * draft.outline.area {
            draft.protrusions.push(strand.curve.ring_round_material(FLATNESS, true));
            draft.artwork.strokes.push(stroke(strand.curve.clone()));
        } else {
            if lost > NOTABLE_LOSS {
                self.report.clipped.add(strand.ends()[0]);
            }
            draft.artwork.strokes.extend(unbroken(&kept, touch).map(stroke));
        }
    }

    pub fn add_text(&mut self, text: &Text) {
        let baseline = Vec2::from_angle(text.angle.to_radians()) * text.height;
        let middle = text.at + baseline * (0.35 * text.content.chars().count() as f64) + baseline.turn_90() / 2.0;
        match self.owner(&[text.at, middle]) {
            Some(owner) => self.drafts[owner].artwork.texts.push(text.clone()),
            None => self.report.stray_texts.add(text.at),
        }
    }

    /// The pieces in the order drawn, named after their outlines or else `name`, and numbered where names repeat.
    pub fn finish(mut self, name: &str) -> Vec<Piece> {
        self.drafts.retain(|draft| !draft.abandoned);
        self.drafts.sort_by_key(|draft| draft.outline.strand.source);
        let name_of = |draft: &Draft| self.sources[draft.outline.strand.source].name.as_deref().unwrap_or(name);
        let mut namesakes: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
        self.drafts.iter().for_each(|draft| namesakes.entry(name_of(draft)).or_default().0 += 1);
        let piece = |mut draft: Draft| {
            let base = name_of(&draft);
            let (total, seen) = namesakes.entry(base).or_default();
            *seen += 1;
            let name = if *total == 1 { base.to_owned() } else { format!("{base}-{seen}") };
            let shape = draft.shape(self.report);
            draft.artwork.strokes.sort_by_key(|stroke| stroke.role);
            Piece { artwork: draft.artwork, ..Piece::new(name, shape) }
        };
        self.drafts.into_iter().map(piece).collect()
    }
}

/// The open curves that these segments make if no gap wider than `touch` is crossed.
fn unbroken(segments: &[Segment], touch: f64) -> impl Iterator<Item = Curve> + '_ {
    let runs = segments.chunk_by(move |a, b| a.end().distance(b.start()) <= touch);
    runs.map(|run| Curve { segments: run.to_vec(), closed: false })
}

impl Draft<'_> {
    fn shape(&self, report: &mut Report) -> Polygon {
        let mut solid = self.outline.shape.clone();
        if !self.protrusions.is_empty() {
            self.protrusions
                .iter()
                .flat_map(|ring| ring.points().first())
                .for_each(|&point| report.protruding.add(point));
            solid = in_one_piece(&Region::from(solid).union(&Region::enclosed_by(&self.protrusions)));
        }
        if self.holes.is_empty() {
            return solid;
        }
        let holes: Vec<Ring> =
            self.holes.iter().map(|hole| hole.strand.curve.ring_round_material(FLATNESS, false)).collect();
        let material = Region::from(solid.clone()).difference(&Region::enclosed_by(&holes));
        // Crumbs come loose where holes overlap, and lie within the largest part's outline.
        match material.largest() {
            Some(largest) if largest.bounds().area() >= 0.999 * material.bounds().area() => {
                let notable = largest.holes().iter().filter(|hole| hole.area() > FLATNESS * FLATNESS);
                Polygon::new(largest.outline().clone(), notable.cloned())
            }
            _ => {
                report.severed.add(self.holes[0].inner_point());
                solid
            }
        }
    }
}
