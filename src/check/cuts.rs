//! The rules for cuts that are moved by a kerf or shared: none bites another piece or leaves the material.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::boundary::Boundary;
use super::cloth::material_under;
use super::fault::{Fault, FaultKind};
use super::lines::{SLACK, chords};
use super::placing::{envelope, placement_name};
use crate::geometry::{Affine, bounds_of};
use crate::model::{Layout, Role, Sheet};
use crate::toolpath::Toolpaths;

pub fn faults(layout: &Layout) -> Vec<Fault> {
    if layout.job().draft().kerf == 0.0 {
        return Vec::new();
    }
    let toolpaths = Toolpaths::new(layout.job());
    let shapes: Vec<Boundary> = layout.job().pieces().iter().map(|piece| Boundary::new([&piece.shape])).collect();
    layout
        .sheets()
        .iter()
        .zip(1..)
        .flat_map(|(sheet, number)| faults_on(layout, sheet, number, &toolpaths, &shapes))
        .collect()
}

fn faults_on(layout: &Layout, sheet: &Sheet, number: usize, toolpaths: &Toolpaths, shapes: &[Boundary]) -> Vec<Fault> {
    let (job, placements) = (layout.job(), &sheet.placements);
    let (kerf, material) = (job.draft().kerf, Boundary::new(material_under(layout, sheet).region().polygons()));
    let entry = |copy: usize| GeomWithData::new(Rectangle::from_aabb(envelope(placements[copy].bounds(job))), copy);
    let neighbours = RTree::bulk_load((0..placements.len()).map(entry).collect());
    let fault_of = |(copy, mut strokes): (usize, Vec<_>)| {
        strokes.extend(toolpaths.inner_cuts(&placements[copy]).flatten().filter(|stroke| stroke.role != Role::Slit));
        let chords = chords(&strokes);
        let (path, bounds) = (Boundary::of_lines(&chords), bounds_of(chords.iter().flat_map(|&(a, b)| [a, b])));
        let is_bitten = |&other: &usize| {
            let (shape, back): (_, Affine) =
                (&shapes[placements[other].piece], placements[other].transform().inverse());
            (kerf > 4.0 * SLACK && shape.edges_within(&path, back, kerf / 2.0 - 2.0 * SLACK))
                || chords
                    .first()
                    .is_some_and(|&(start, _)| shape.is_passed_by((back * start, back * start), SLACK, true))
        };
        let near =
            neighbours.locate_in_envelope_intersecting(envelope(bounds.inflate(kerf, kerf))).map(|near| near.data);
        let kind = match near.filter(|&other| other != copy).filter(is_bitten).min() {
            Some(other) => FaultKind::CutBites { other: placement_name(job, placements, other), kerf },
            None if chords.iter().any(|&chord| material.is_passed_by(chord, SLACK, false)) => FaultKind::CutOffMaterial,
            None => return None,
        };
        Some(Fault { place: format!("sheet {number}, {}", placement_name(job, placements, copy)), kind })
    };
    toolpaths
        .outlines(layout, sheet, &toolpaths.sweep(sheet))
        .into_par_iter()
        .enumerate()
        .filter_map(fault_of)
        .collect()
}
