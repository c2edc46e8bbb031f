//! The rules for written lines that leave their piece's shape. The shape speaks for all the others.

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::boundary::Boundary;
use super::cloth::material_under;
use super::fault::{Fault, FaultKind};
use super::placing::{envelope, placement_name};
use crate::geometry::{Affine, Point, bounds_of};
use crate::model::{Layout, Piece, Sheet, Stroke};

/// How far, in millimetres, the chords that are tested may stray from their curves.
const FLATNESS: f64 = 0.002;

/// The distance by which each chord is forgiven.
pub const SLACK: f64 = 1.5 * FLATNESS;

type Chord = (Point, Point);

/// A piece in its own coordinates.
struct Drawn {
    shape: Boundary,
    strays: Vec<Chord>,
    stray_edges: Boundary,
}

impl Drawn {
    fn of(piece: &Piece) -> Self {
        let shape = Boundary::new([&piece.shape]);
        let of_stroke = |stroke| shape.left_by(&chords(std::slice::from_ref(stroke)), SLACK);
        let strays: Vec<Chord> = piece.artwork.strokes.par_iter().flat_map_iter(of_stroke).collect();
        Self { shape, stray_edges: Boundary::of_lines(&strays), strays }
    }

    /// Whether a stray line goes over to one side of `area`'s edge, or comes within `gap` of it.
    /// `moved` takes this piece into the area's frame.
    fn breaks(&self, area: &Boundary, moved: Affine, inwards: bool, gap: f64) -> bool {
        self.strays.iter().any(|&(a, b)| area.is_passed_by((moved * a, moved * b), SLACK, inwards))
            || (gap > 2.0 * SLACK && area.edges_within(&self.stray_edges, moved, gap - 2.0 * SLACK))
    }
}

pub fn chords(strokes: &[Stroke]) -> Vec<Chord> {
    let of_stroke = |stroke: &Stroke| {
        let points = stroke.curve.flattened(FLATNESS);
        // A dot is a chord of no length.
        let ends = points.iter().skip(usize::from(points.len() > 1)).copied();
        points.iter().copied().zip(ends).collect::<Vec<Chord>>()
    };
    strokes.iter().flat_map(of_stroke).collect()
}

/// Whether any line that would be written for a piece lies off its shape.
pub fn has_stray_lines(piece: &Piece) -> bool {
    !piece.artwork.strokes.is_empty() && !Drawn::of(piece).strays.is_empty()
}

pub fn faults(layout: &Layout) -> Vec<Fault> {
    let pieces = layout.job().pieces();
    if !pieces.par_iter().any(has_stray_lines) {
        return Vec::new();
    }
    let drawn: Vec<Drawn> = pieces.par_iter().map(Drawn::of).collect();
    layout.sheets().iter().zip(1..).flat_map(|(sheet, number)| faults_on(layout, sheet, number, &drawn)).collect()
}

fn faults_on(layout: &Layout, sheet: &Sheet, number: usize, drawn: &[Drawn]) -> Vec<Fault> {
    let (job, stock) = (layout.job(), material_under(layout, sheet));
    let (spacing, margin, material) = (job.spacing(), job.margin(), Boundary::new(stock.region().polygons()));
    let zones: Vec<_> = stock.zones.iter().map(|zone| (zone, Boundary::new(zone.region().polygons()))).collect();
    let reach = |index: usize| {
        let at = &sheet.placements[index];
        let (transform, own) = (at.transform(), at.bounds(job));
        bounds_of(
            drawn[at.piece].strays.iter().flat_map(|&(a, b)| [transform * a, transform * b]).chain([own.origin()]),
        )
        .union(own)
    };
    let entry = |index: usize| GeomWithData::new(Rectangle::from_aabb(envelope(reach(index))), index);
    let neighbours = RTree::bulk_load((0..sheet.placements.len()).map(entry).collect());
    let fault_of = |index: usize| {
        let at = &sheet.placements[index];
        let (own, transform) = (Some(&drawn[at.piece]).filter(|own| !own.strays.is_empty())?, at.transform());
        let crowds = |&other: &usize| {
            let there = &sheet.placements[other];
            let (theirs, moved) = (&drawn[there.piece], there.transform().inverse() * transform);
            own.breaks(&theirs.shape, moved, true, spacing)
                || (spacing > 2.0 * SLACK
                    && theirs.stray_edges.edges_within(&own.stray_edges, moved, spacing - 2.0 * SLACK))
        };
        let area: AABB<[f64; 2]> = envelope(reach(index).inflate(spacing, spacing));
        let near = neighbours.locate_in_envelope_intersecting(area).map(|entry| entry.data);
        let min_quality = job.pieces()[at.piece].min_quality;
        let kind = if let Some(other) = near.filter(|&other| other != index).filter(crowds).min() {
            FaultKind::LineTooNear { other: placement_name(job, &sheet.placements, other), spacing }
        } else if own.breaks(&material, transform, false, margin) {
            FaultKind::LineOffMaterial { margin }
        } else {
            let (zone, _) = zones
                .iter()
                .find(|(zone, area)| !zone.admits(min_quality) && own.breaks(area, transform, true, 0.0))?;
            FaultKind::OnZone { quality: zone.quality }
        };
        Some(Fault { place: format!("sheet {number}, {}", placement_name(job, &sheet.placements, index)), kind })
    };
    (0..sheet.placements.len()).into_par_iter().filter_map(fault_of).collect()
}
