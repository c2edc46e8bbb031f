//! The rules on where and how each piece lies.

use std::ops::{Index, Range};
use std::sync::OnceLock;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::boundary::Boundary;
use super::cloth::material_under;
use super::common_line::share_a_cut;
use super::fault::{Fault, FaultKind};
use crate::geometry::{Affine, Polygon, Rect, Region};
use crate::model::{Job, Layout, Mirroring, Placement, Sheet, Stock, Zone};

/// How far an outline may be out through rounding, as a share of the smallest sheet's longer side.
const ROUNDING: f64 = 9e-8;

/// The most that is put down to rounding however long the sheet, in millimetres.
const MOST_ROUNDING: f64 = 5e-4;

/// A job with very many vertices is checked in rounds, each of which indexes only the shapes that it meets.
const VERTICES_IN_A_ROUND: usize = 250_000;
const MOST_ROUNDS: usize = 8;

pub fn faults(layout: &Layout) -> Vec<Fault> {
    let job = layout.job();
    let stock: Vec<_> = layout.sheets().iter().map(|sheet| material_under(layout, sheet)).collect();
    let slack = slack(job, stock.iter().map(|stock| stock.outline.bounds()));
    let vertices: usize = job.pieces().iter().map(|piece| piece.shape.vertex_count()).sum();
    let of_sheet = |(index, sheet): (usize, &Sheet)| (0..sheet.placements.len()).map(move |copy| (index, copy));
    let copies: Vec<(usize, usize)> = layout.sheets().iter().enumerate().flat_map(of_sheet).collect();
    let in_a_round = copies.len().div_ceil(vertices.div_ceil(VERTICES_IN_A_ROUND).min(MOST_ROUNDS));
    let mut faults = Vec::new();
    for round in copies.chunks(in_a_round.max(1)) {
        let bodies = LocalShapes::new(job, slack, Polygon::clone);
        let filled = (!job.draft().use_holes).then(|| LocalShapes::new(job, slack, Polygon::without_holes));
        let faults_of = |run: &[(usize, usize)]| {
            let (sheet, first) = run[0];
            let check = SheetCheck::new(job, &layout.sheets()[sheet], &stock[sheet], &bodies, filled.as_ref());
            check.faults(sheet + 1, first..first + run.len())
        };
        faults.par_extend(round.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(faults_of));
    }
    faults
}

/// The distance by which each outline is forgiven.
fn slack(job: &Job, sheets: impl Iterator<Item = Rect> + Clone) -> f64 {
    let sides = sheets.clone().map(|bounds| bounds.size().max_side()).filter(|&side| side > 0.0);
    let everything = sheets.chain(job.pieces().iter().map(|piece| piece.shape.bounds()));
    let farthest = everything.flat_map(|rect| [rect.x0, rect.y0, rect.x1, rect.y1]).map(f64::abs).fold(0.0, f64::max);
    sides.map(|side| ROUNDING * side).fold(MOST_ROUNDING, f64::min).max(16.0 * f64::EPSILON * farthest)
}

/// One for each piece of a job, made when it is first needed.
struct LocalShapes<'a> {
    job: &'a Job,
    slack: f64,
    form: fn(&Polygon) -> Polygon,
    made: Vec<OnceLock<LocalShape>>,
}

impl<'a> LocalShapes<'a> {
    fn new(job: &'a Job, slack: f64, form: fn(&Polygon) -> Polygon) -> Self {
        Self { job, slack, form, made: job.pieces().iter().map(|_| OnceLock::new()).collect() }
    }
}

impl Index<usize> for LocalShapes<'_> {
    type Output = LocalShape;

    fn index(&self, piece: usize) -> &LocalShape {
        self.made[piece].get_or_init(|| LocalShape::new((self.form)(&self.job.pieces()[piece].shape), self.slack))
    }
}

/// A piece's shape in its own coordinates.
struct LocalShape {
    shape: Polygon,
    slack: f64,
    whole: Boundary,
    /// The shape less `slack` all round, made only for pieces that touch something.
    core: OnceLock<Boundary>,
}

impl LocalShape {
    fn new(shape: Polygon, slack: f64) -> Self {
        Self { whole: Boundary::new([&shape]), shape, slack, core: OnceLock::new() }
    }

    fn core(&self) -> &Boundary {
        self.core.get_or_init(|| {
            let core = Region::from(self.shape.clone()).offset(-self.slack);
            if core.is_empty() { Boundary::new([&self.shape]) } else { Boundary::new(core.polygons()) }
        })
    }

    /// Whether the body breaks a rule that `breaks` tests for some boundary and least gap.
    /// A gap can simply be eased, but only the core tells touching from overlapping.
    fn offends(&self, gap: f64, breaks: impl Fn(&Boundary, f64) -> bool) -> bool {
        breaks(&self.whole, (gap - self.slack).max(self.slack / 2.0))
            && (gap > 2.0 * self.slack || breaks(self.core(), gap))
    }

    /// Like [`Self::offends`], where both sides are forgiven. `moved` takes `other` into this frame.
    fn crowds(&self, other: &Self, moved: Affine, gap: f64) -> bool {
        self.whole.meets(&other.whole, moved, (gap - 2.0 * self.slack).max(self.slack / 2.0))
            && (gap > 3.0 * self.slack || self.core().meets(other.core(), moved, gap))
    }
}

struct SheetCheck<'a> {
    job: &'a Job,
    placements: &'a [Placement],
    bodies: &'a LocalShapes<'a>,
    /// The bodies without their holes, if nothing may lie in those.
    filled: Option<&'a LocalShapes<'a>>,
    material: Boundary,
    stock_bounds: Rect,
    widest_spacing: f64,
    zones: Vec<(&'a Zone, Rect, Boundary)>,
    bounds: Vec<Rect>,
    neighbours: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a> SheetCheck<'a> {
    fn new(
        job: &'a Job,
        sheet: &'a Sheet,
        stock: &'a Stock,
        bodies: &'a LocalShapes<'a>,
        filled: Option<&'a LocalShapes<'a>>,
    ) -> Self {
        let bounds: Vec<Rect> = sheet.placements.iter().map(|placement| placement.bounds(job)).collect();
        let entry = |(index, &rect)| GeomWithData::new(Rectangle::from_aabb(envelope(rect)), index);
        let zone = |zone: &'a Zone| (zone, zone.outline.bounds(), Boundary::new(zone.region().polygons()));
        Self {
            job,
            placements: &sheet.placements,
            bodies,
            filled,
            material: Boundary::new(stock.region().polygons()),
            stock_bounds: stock.outline.bounds(),
            widest_spacing: job.widest_spacing(),
            zones: stock.zones.iter().map(zone).collect(),
            neighbours: RTree::bulk_load(bounds.iter().enumerate().map(entry).collect()),
            bounds,
        }
    }

    fn faults(&self, sheet_number: usize, copies: Range<usize>) -> Vec<Fault> {
        let faults_of = |index: usize| {
            let kinds =
                [self.pose_fault(index), self.edge_fault(index), self.zone_fault(index), self.pair_fault(index)];
            let fault = move |kind| Fault { place: format!("sheet {sheet_number}, {}", self.name(index)), kind };
            kinds.into_iter().flatten().map(fault)
        };
        copies.into_par_iter().flat_map_iter(faults_of).collect()
    }

    fn name(&self, index: usize) -> String {
        placement_name(self.job, self.placements, index)
    }

    fn pose_fault(&self, index: usize) -> Option<FaultKind> {
        let Placement { piece, pose, .. } = self.placements[index];
        let piece = &self.job.pieces()[piece];
        if pose.mirrored && piece.mirroring == Mirroring::Never {
            return Some(FaultKind::Mirrored);
        }
        (!piece.allows(pose)).then_some(FaultKind::Angle { degrees: pose.angle })
    }

    fn edge_fault(&self, index: usize) -> Option<FaultKind> {
        let (at, margin) = (&self.placements[index], self.job.margin());
        let strays = |margin| {
            self.bodies[at.piece].offends(margin, |body, gap| !self.material.encloses(body, at.transform(), gap))
        };
        if strays(margin) {
            return Some(if strays(0.0) { FaultKind::OffMaterial } else { FaultKind::InMargin { margin } });
        }
        let (own, stock, margins) = (self.bounds[index], self.stock_bounds, self.job.draft().edge_margins);
        let edges = [
            ("left", margins.x0, own.x0 - stock.x0),
            ("right", margins.x1, stock.x1 - own.x1),
            ("bottom", margins.y0, own.y0 - stock.y0),
            ("top", margins.y1, stock.y1 - own.y1),
        ];
        let slack = self.bodies[at.piece].slack;
        let (edge, margin, _) = edges.into_iter().find(|&(_, wanted, gap)| wanted > margin && gap < wanted - slack)?;
        Some(FaultKind::InEdgeMargin { edge, margin })
    }

    fn zone_fault(&self, index: usize) -> Option<FaultKind> {
        let at = &self.placements[index];
        let lies_on = |(zone, bounds, area): &&(&Zone, Rect, Boundary)| {
            !zone.admits(self.job.pieces()[at.piece].min_quality)
                && bounds.overlaps(self.bounds[index])
                && self.bodies[at.piece].offends(0.0, |body, gap| area.meets(body, at.transform(), gap))
        };
        self.zones.iter().find(lies_on).map(|(zone, ..)| FaultKind::OnZone { quality: zone.quality })
    }

    /// One clash with an earlier placement. Listing all would be quadratic for a heap of pieces.
    fn pair_fault(&self, index: usize) -> Option<FaultKind> {
        let spacing = self.widest_spacing;
        let near =
            self.neighbours.locate_in_envelope_intersecting(envelope(self.bounds[index].inflate(spacing, spacing)));
        near.map(|entry| entry.data).filter(|&other| other < index).find_map(|other| self.clash(index, other))
    }

    fn clash(&self, index: usize, other: usize) -> Option<FaultKind> {
        let (here, there) = (&self.placements[index], &self.placements[other]);
        let moved = here.transform().inverse() * there.transform();
        let crowds = |bodies: &LocalShapes, gap| bodies[here.piece].crowds(&bodies[there.piece], moved, gap);
        let (mut spacing, solids) =
            (self.job.spacing_between(here.piece, there.piece), self.filled.unwrap_or(self.bodies));
        if !crowds(solids, spacing) {
            return None;
        }
        let (rules, pieces) = (self.job.draft(), self.job.pieces());
        if rules.common_line && share_a_cut(&pieces[here.piece], &pieces[there.piece], moved, rules.kerf) {
            spacing = rules.kerf;
            if !crowds(solids, spacing) {
                return None;
            }
        }
        let other = self.name(other);
        Some(if crowds(self.bodies, 0.0) {
            FaultKind::Overlaps { other }
        } else if crowds(self.bodies, spacing) {
            FaultKind::TooNear { other, spacing }
        } else {
            FaultKind::SharesHole { other }
        })
    }
}

pub(super) fn placement_name(job: &Job, placements: &[Placement], index: usize) -> String {
    let (piece, centre) = (&job.pieces()[placements[index].piece], placements[index].bounds(job).center());
    format!("placement {} (`{}` at {:.1}, {:.1})", index + 1, piece.name, centre.x, centre.y)
}

pub(super) fn envelope(rect: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners([rect.x0, rect.y0], [rect.x1, rect.y1])
}
