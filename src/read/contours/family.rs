//! Works out what lies inside what, what crosses what, and what repeats what.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::contour::Contour;
use super::overcut::BLADE_OFFSET;
use super::rim::RimPlace;
use super::strand::{Tolerance, spread};
use crate::geometry::{BoxIndex, Point, Rect};
use crate::model::Role;
use crate::{Result, limits};

/// The most neighbours that one contour is compared with. It bounds the work in a heap of shapes.
const MOST_COMPARED: usize = 200;

/// Contours, each after all that could hold it, and how they stand to each other.
#[derive(Default)]
pub struct Family {
    pub contours: Vec<Contour>,
    pub relatives: Vec<Relatives>,
}

#[derive(Default)]
pub struct Relatives {
    /// The smallest that holds it.
    pub parent: Option<usize>,
    /// The earlier one that runs the same course. A repeat has no other relatives.
    pub repeats: Option<usize>,
    /// Larger ones whose line it crosses.
    pub crossed: Vec<usize>,
    pub children: Vec<usize>,
}

enum Relation {
    Same,
    Inside,
    Crossing,
    Apart,
}

impl Family {
    pub fn new(mut contours: Vec<Contour>, tolerance: Tolerance, plotted: bool) -> Result<Self> {
        // A known hole goes before a piece that fills it exactly.
        contours.sort_by_cached_key(|contour| {
            let lead = if contour.strand.role == Some(Role::Hole) { 1.0001 } else { 1.0 };
            // In single precision, so that rounding seldom decides between two copies.
            (Reverse(((contour.rim.area * lead) as f32).to_bits()), contour.strand.source)
        });
        let index = BoxIndex::new(contours.iter().map(|contour| contour.rim.bounds));
        let mut relatives: Vec<Relatives> = Vec::with_capacity(contours.len());
        let (mut first_with_bounds, mut pairs) = (HashMap::new(), 0);
        for (number, contour) in contours.iter().enumerate() {
            let subject = ComparedContour::new(contour, tolerance, plotted);
            // Copies heaped on one spot are settled here, or each would look through all the others.
            let Rect { x0, y0, x1, y1 } = contour.rim.bounds;
            let first = *first_with_bounds.entry([x0, y0, x1, y1].map(f64::to_bits)).or_insert(number);
            if first != number && matches!(subject.relation(&contours[first]), Relation::Same) {
                relatives.push(Relatives { repeats: relatives[first].repeats.or(Some(first)), ..Relatives::default() });
                continue;
            }
            let near = index.meeting(contour.rim.bounds.inflate(-subject.touch, -subject.touch));
            let earlier = near.filter(|&other| other < number).inspect(|_| pairs += 1);
            let larger = earlier.filter(|&other| relatives[other].repeats.is_none()).collect();
            limits::HEAPED_OUTLINES.check(pairs)?;
            let own = subject.relatives_among(larger, &contours);
            own.parent.into_iter().for_each(|parent| relatives[parent].children.push(number));
            relatives.push(own);
        }
        Ok(Self { contours, relatives })
    }

    pub fn children(&self, number: usize) -> impl Iterator<Item = &Contour> + Clone {
        self.relatives[number].children.iter().map(|&child| &self.contours[child])
    }
}

/// A contour that is being compared with larger ones.
struct ComparedContour<'a> {
    contour: &'a Contour,
    /// An even choice of its edges.
    edges: Vec<(Point, Point)>,
    touch: f64,
    /// An overlap this shallow is another program's rounding, and not a crossing.
    graze: f64,
    plotted: bool,
}

impl<'a> ComparedContour<'a> {
    fn new(contour: &'a Contour, tolerance: Tolerance, plotted: bool) -> Self {
        let edges = spread(contour.rim.ring.edges().collect());
        let fraction_of_width = 0.1 * contour.rim.area / contour.rim.ring.perimeter();
        let [touch, graze] = [tolerance.touch, tolerance.join].map(|reach| reach.min(fraction_of_width));
        Self { contour, edges, touch, graze, plotted }
    }

    /// Tries the smallest of the `larger` first, and stops at the one that holds it.
    fn relatives_among(&self, mut larger: BinaryHeap<usize>, contours: &[Contour]) -> Relatives {
        let (mut relatives, mut compared) = (Relatives::default(), 0);
        while let Some(other) = larger.pop().filter(|_| relatives.parent.is_none()) {
            compared += 1;
            let could_hold =
                contours[other].rim.bounds.inflate(self.graze, self.graze).contains_rect(self.contour.rim.bounds);
            if compared > MOST_COMPARED && !could_hold {
                continue;
            }
            match self.relation(&contours[other]) {
                Relation::Same => return Relatives { repeats: Some(other), ..Relatives::default() },
                Relation::Inside => relatives.parent = Some(other),
                Relation::Crossing => relatives.crossed.push(other),
                Relation::Apart => {}
            }
        }
        relatives
    }

    fn relation(&self, other: &Contour) -> Relation {
        let (small, large) = (&self.contour.rim, &other.rim);
        let stretches = self.edges.iter().flat_map(|&edge| large.parted(edge, 0.0));
        let probes: Vec<Point> = stretches.flat_map(|(a, b)| [a, a.midpoint(b)]).collect();
        let places: Vec<RimPlace> = probes.iter().map(|&point| large.place_of(point, self.touch)).collect();
        let alike = |reach: f64| large.area - small.area <= reach * small.ring.perimeter();
        let within = |side: RimPlace, reach: f64| {
            probes.iter().zip(&places).all(|(&point, &place)| place != side || large.passes_near(point, reach))
        };
        // A drag knife's second pass differs from its first at every corner.
        let stray = if self.plotted { BLADE_OFFSET } else { self.graze };
        match (places.contains(&RimPlace::Inside), places.contains(&RimPlace::Outside)) {
            (false, false) if alike(self.touch) && self.contour.strand.role == other.strand.role => Relation::Same,
            (false, false) if large.contains(small.inner_point()) => Relation::Inside,
            (false, _) => Relation::Apart,
            (true, false) => Relation::Inside,
            _ if alike(stray) && within(RimPlace::Inside, stray) && within(RimPlace::Outside, stray) => Relation::Same,
            _ if within(RimPlace::Outside, self.graze) => Relation::Inside,
            _ if within(RimPlace::Inside, self.graze) => Relation::Apart,
            _ => Relation::Crossing,
        }
    }
}
