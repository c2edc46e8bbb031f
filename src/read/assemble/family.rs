//! Works out what lies inside what: outlines, their holes, and the islands in those.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::contour::{Contour, Place};
use super::index::BoxIndex;
use super::overcut::BLADE_OFFSET;
use super::report::Report;
use super::strand::{Tolerance, spread};
use crate::geometry::{Point, Rect};
use crate::model::Role;

/// A contour that crosses an outline belongs to it if it has at most this share of its area.
pub const DETAIL_SHARE: f64 = 0.1;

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
    let mut first_with_bounds = HashMap::new();
    for (number, contour) in contours.iter().enumerate() {
        let subject = Subject::new(contour, tolerance, plotted);
        // Copies heaped on one spot are settled here, or each would look through all the others.
        let Rect { x0, y0, x1, y1 } = contour.bounds;
        let first = *first_with_bounds.entry([x0, y0, x1, y1].map(f64::to_bits)).or_insert(number);
        if first != number && matches!(subject.relation(&contours[first]), Relation::Same) {
            kin.push(Kin { doubled: true, ..Kin::default() });
            continue;
        }
        let near = index.meeting(contour.bounds.inflate(-subject.touch, -subject.touch));
        let larger = near.filter(|&other| other < number && !kin[other].doubled).collect();
        kin.push(subject.kin_among(larger, contours));
    }
    kin
}

/// A contour that is being compared with larger ones.
struct Subject<'a> {
    contour: &'a Contour,
    probes: Vec<Point>,
    touch: f64,
    /// An overlap this shallow is another program's rounding, and not a crossing.
    graze: f64,
    plotted: bool,
}

impl<'a> Subject<'a> {
    fn new(contour: &'a Contour, tolerance: Tolerance, plotted: bool) -> Self {
        let probes = spread(contour.ring().edges().flat_map(|(a, b)| [a, a.midpoint(b)]).collect());
        let fraction_of_width = 0.1 * contour.area / contour.ring().perimeter();
        let [touch, graze] = [tolerance.touch, tolerance.join].map(|reach| reach.min(fraction_of_width));
        Self { contour, probes, touch, graze, plotted }
    }

    /// Tries the smallest of the `larger` first, and stops at the one that holds it.
    fn kin_among(&self, mut larger: BinaryHeap<usize>, contours: &[Contour]) -> Kin {
        let (mut kin, mut compared) = (Kin::default(), 0);
        while let Some(other) = larger.pop().filter(|_| kin.parent.is_none() && !kin.doubled) {
            compared += 1;
            let could_hold = contours[other].bounds.inflate(self.graze, self.graze).contains_rect(self.contour.bounds);
            if compared > MOST_COMPARED && !could_hold {
                continue;
            }
            match self.relation(&contours[other]) {
                Relation::Same => kin.doubled = true,
                Relation::Inside => kin.parent = Some(other),
                Relation::Crossing(point) => kin.crossed.push((other, point)),
                Relation::Apart => {}
            }
        }
        kin
    }

    fn relation(&self, large: &Contour) -> Relation {
        let small = self.contour;
        let places: Vec<Place> = self.probes.iter().map(|&point| large.place_of(point, self.touch)).collect();
        let first = |wanted: Place| places.iter().position(|&place| place == wanted);
        let alike = |reach: f64| large.area - small.area <= reach * small.ring().perimeter();
        let within = |side: Place, reach: f64| {
            self.probes.iter().zip(&places).all(|(&point, &place)| place != side || large.passes_near(point, reach))
        };
        // A drag knife's second pass differs from its first at every corner.
        let stray = if self.plotted { BLADE_OFFSET } else { self.graze };
        match (first(Place::Inside), first(Place::Outside)) {
            (None, None) if alike(self.touch) && small.strand.role == large.strand.role => Relation::Same,
            (None, None) if large.contains(small.inner_point()) => Relation::Inside,
            (None, _) => Relation::Apart,
            (Some(_), None) => Relation::Inside,
            _ if alike(stray) && within(Place::Inside, stray) && within(Place::Outside, stray) => Relation::Same,
            _ if within(Place::Outside, self.graze) => Relation::Inside,
            _ if within(Place::Inside, self.graze) => Relation::Apart,
            (Some(inside), Some(outside)) => Relation::Crossing(self.probes[inside.max(outside)]),
        }
    }
}

/// What each contour is, by the even-odd rule. `frames` are passed over as if they were not drawn.
pub fn parts(
    contours: &[Contour],
    kin: &[Kin],
    frames: &[usize],
    tolerance: Tolerance,
    report: &mut Report,
) -> Vec<Part> {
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
        let is_sliver = part == Part::Outline && 2.0 * contour.area < tolerance.touch * contour.ring().perimeter();
        if is_sliver {
            report.slivers.add(contour.inner_point());
        }
        parts.push(if is_sliver { Part::Dropped } else { part });
    }
    parts
}
