//! Works out what lies inside what: outlines, their holes, and the islands in those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::contour::{Contour, Place};
use super::index::BoxIndex;
use super::overcut::BLADE_OFFSET;
use super::report::Report;
use super::strand::{Tolerance, spread};
use crate::geometry::Point;
use crate::model::Role;

/// A contour that crosses an outline belongs to it if it has at most this share of its area.
const DETAIL_SHARE: f64 = 0.1;

/// The most neighbours that one contour is compared with. It bounds the work in a heap of shapes.
const MOST_COMPARED: usize = 200;

/// How a contour stands to the larger ones, which come before it in the list.
#[derive(Default)]
pub struct Kin {
    pub parent: Option<usize>,
    /// It repeats another contour.
    pub doubled: bool,
    crossed: Vec<(usize, Point)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Outline,
    HoleOf(usize),
    /// It crosses that outline, or lies within something that does.
    DetailOf(usize),
    Dropped,
}

enum Relation {
    Same,
    Inside,
    Crossing(Point),
    Apart,
}

/// Puts each contour after all that could hold it: by falling area, then as drawn. A known hole goes
/// before a piece that fills it exactly.
pub fn sort(contours: &mut [Contour]) {
    contours.sort_by_cached_key(|contour| {
        let lead = if contour.strand.role == Some(Role::Hole) { 1.0001 } else { 1.0 };
        // In single precision, so that rounding seldom decides between two copies.
        (Reverse(((contour.area * lead) as f32).to_bits()), contour.strand.source)
    });
}

/// `contours` must have been through [`sort`].
pub fn kinship(contours: &[Contour], tolerance: Tolerance, plotted: bool) -> Vec<Kin> {
    let index = BoxIndex::new(contours.iter().map(|contour| contour.bounds));
    let mut kin: Vec<Kin> = Vec::with_capacity(contours.len());
    for (number, contour) in contours.iter().enumerate() {
        let touch = tolerance.touch.min(0.1 * contour.area / contour.ring().perimeter());
        let near = index.meeting(contour.bounds.inflate(-touch, -touch));
        let mut larger: BinaryHeap<usize> = near.filter(|&other| other < number && !kin[other].doubled).collect();
        let (mut own, mut compared) = (Kin::default(), 0);
        let probes = if larger.is_empty() { Vec::new() } else { probes(contour) };
        while let Some(other) = larger.pop().filter(|_| own.parent.is_none() && !own.doubled) {
            compared += 1;
            if compared > MOST_COMPARED && !contours[other].bounds.inflate(touch, touch).contains_rect(contour.bounds) {
                continue;
            }
            match relation(contour, &probes, &contours[other], touch, plotted) {
                Relation::Same => own.doubled = true,
                Relation::Inside => own.parent = Some(other),
                Relation::Crossing(point) => own.crossed.push((other, point)),
                Relation::Apart => {}
            }
        }
        kin.push(own);
    }
    kin
}

fn probes(contour: &Contour) -> Vec<Point> {
    spread(contour.ring().edges().flat_map(|(a, b)| [a, a.midpoint(b)]).collect())
}

fn relation(small: &Contour, probes: &[Point], large: &Contour, touch: f64, plotted: bool) -> Relation {
    let places: Vec<Place> = probes.iter().map(|&point| large.place_of(point, touch)).collect();
    let first = |wanted: Place| places.iter().position(|&place| place == wanted);
    let alike = |reach: f64| large.area - small.area <= reach * small.ring().perimeter();
    match (first(Place::Inside), first(Place::Outside)) {
        (None, None) if alike(touch) && small.strand.role == large.strand.role => Relation::Same,
        (None, None) if large.contains(small.inner_point()) => Relation::Inside,
        (None, _) => Relation::Apart,
        (Some(_), None) => Relation::Inside,
        // A drag knife's second pass differs from its first at every corner.
        _ if plotted && alike(BLADE_OFFSET) && probes.iter().all(|&point| large.passes_near(point, BLADE_OFFSET)) => {
            Relation::Same
        }
        (Some(inside), Some(outside)) => Relation::Crossing(probes[inside.max(outside)]),
    }
}

/// What each contour is, by the even-odd rule. `frames` are passed over as if they were not drawn.
pub fn parts(contours: &[Contour], kin: &[Kin], frames: &[usize], report: &mut Report) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::with_capacity(contours.len());
    for (number, (contour, kin)) in contours.iter().zip(kin).enumerate() {
        let mut outlines_crossed = kin.crossed.iter().filter(|&&(other, _)| parts[other] == Part::Outline);
        let part = if kin.doubled {
            report.doubled.add(contour.ring().points()[0]);
            Part::Dropped
        } else if frames.binary_search(&number).is_ok() {
            Part::Dropped
        } else if let Some(&(outline, point)) = outlines_crossed.next() {
            if contour.area <= DETAIL_SHARE * contours[outline].area {
                Part::DetailOf(outline)
            } else {
                report.overlapping.add(point);
                Part::Outline
            }
        } else {
            match kin.parent.map(|parent| (parent, parts[parent])) {
                Some((parent, Part::Outline)) => Part::HoleOf(parent),
                Some((_, Part::DetailOf(outline))) => Part::DetailOf(outline),
                _ => Part::Outline,
            }
        };
        parts.push(part);
    }
    parts
}
