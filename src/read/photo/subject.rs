//! Picks the surface that the photo is of: the one that lies on the others.

use super::hide::whole_of;
use super::surfaces::{Scene, by_surface, length_of};
use crate::geometry::{Point, Ring};

/// A smaller share of the picture is never the hide.
const LEAST_SHARE: f64 = 0.01;

/// Only so many of the largest surfaces are weighed.
const MOST_SHAPES: usize = 12;

/// No hole takes up so much of a hide.
const LARGEST_HOLE: f64 = 0.25;

pub struct Subject {
    pub surfaces: Vec<usize>,
    /// It is of the colour that lies round its table, so it might be a great hole in what seems the table.
    pub may_be_hole: bool,
}

/// One material in light and shade, and its convex hull.
pub struct Silhouette {
    /// The largest first.
    surfaces: Vec<usize>,
    area: f64,
    is_on_border: bool,
    hull: Ring,
    /// The share of the hull that the surface itself runs along: most for a table, little for a hide.
    neatness: f64,
}

/// The hide. If the table's corners are known, it lies within them.
pub fn find(scene: &Scene, table: Option<&Ring>) -> Option<Subject> {
    let least = LEAST_SHARE * scene.picture.colours.len() as f64;
    let mut large: Vec<usize> =
        (0..scene.surfaces.len()).filter(|&surface| scene.surfaces[surface].area >= least).collect();
    large.sort_by(|&a, &b| scene.surfaces[b].area.total_cmp(&scene.surfaces[a].area));
    let mut shapes: Vec<Silhouette> = Vec::new();
    for surface in large.into_iter().take(MOST_SHAPES) {
        if !shapes.iter().any(|shape| shape.surfaces.contains(&surface)) {
            shapes.push(Silhouette::of(scene, whole_of(scene, surface)));
        }
    }
    let merit = |shape: &Silhouette| {
        let solidity = shape.area / shape.hull.area().max(shape.area);
        shape.area * solidity.powi(2) * (1.0 - 0.8 * shape.neatness) * if shape.is_on_border { 0.1 } else { 1.0 }
    };
    let best = shapes
        .iter()
        .filter(|shape| table.is_none_or(|table| shape.share_within(scene, table) > 0.5))
        .filter(|shape| !shape.is_backdrop(scene) && !shapes.iter().any(|other| shape.bears(scene, other)))
        .max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
    let may_be_hole = shapes.iter().any(|shape| shape.bears(scene, best) && shape.seems_to_show_through(scene, best));
    Some(Subject { surfaces: best.surfaces.clone(), may_be_hole })
}

impl Silhouette {
    pub fn of(scene: &Scene, surfaces: Vec<usize>) -> Self {
        let cells = scene.cells_of(&surfaces).map(|cell| &scene.cells.all[cell]);
        let on_border = cells.clone().filter(|cell| cell.is_on_border).map(|cell| cell.centre);
        let (area, is_on_border) = (cells.map(|cell| cell.area).sum(), on_border.clone().next().is_some());
        let rim = scene.rim(&surfaces);
        let hull = Ring::new(rim.iter().map(|contact| contact.link.middle).chain(on_border)).convex_hull();
        let follows = |(from, to): (Point, Point)| {
            let inwards = (to - from).normalize().turn_90() * 4.0;
            let steps = from.distance(to).ceil();
            let stops = (0..steps as u32).map(|step| from.lerp(to, f64::from(step) / steps) + inwards);
            stops.filter(|&stop| surfaces.contains(&scene.surface_at(stop))).count() as f64 * from.distance(to) / steps
        };
        let neatness = hull.edges().map(follows).sum::<f64>() / hull.perimeter().max(1.0);
        Self { surfaces, area, is_on_border, hull, neatness }
    }

    pub fn has_four_sides(&self) -> bool {
        let mut sides: Vec<f64> =
            self.hull.simplified(self.hull.perimeter() / 400.0).edges().map(|(from, to)| from.distance(to)).collect();
        sides.sort_by(|a, b| b.total_cmp(a));
        // The simplified hull may keep a vertex or two in the middle of a side.
        self.neatness > 0.85 && sides.iter().take(7).sum::<f64>() > 0.95 * self.hull.perimeter()
    }

    fn share_within(&self, scene: &Scene, ring: &Ring) -> f64 {
        let samples = scene.cells_of(&self.surfaces).step_by(scene.cells_of(&self.surfaces).count().div_ceil(200));
        let within = samples.clone().filter(|&cell| ring.contains(scene.cells.all[cell].centre));
        within.count() as f64 / samples.count() as f64
    }

    /// Whether it has much of the picture's border.
    fn is_backdrop(&self, scene: &Scene) -> bool {
        let on_border = (0..scene.cells.all.len()).filter(|&cell| scene.cells.all[cell].is_on_border);
        3 * on_border.clone().filter(|&cell| self.surfaces.contains(&scene.of_cell[cell])).count() > on_border.count()
    }

    /// Whether this is a table or floor with `other` lying on it.
    fn bears(&self, scene: &Scene, other: &Self) -> bool {
        let share = other.hull.area() / self.hull.area();
        if share >= 1.0 || self.neatness < 0.55 || other.share_within(scene, &self.hull) < 0.8 {
            return false;
        }
        let is_object = share > 0.1 || self.has_four_sides() || self.is_on_border;
        share > LARGEST_HOLE || (is_object && !self.seems_to_show_through(scene, other))
    }

    /// Whether `inner` looks like what lies round this.
    fn seems_to_show_through(&self, scene: &Scene, inner: &Self) -> bool {
        let mut round = by_surface(&scene.rim(&self.surfaces));
        round.retain(|surface, _| !inner.surfaces.contains(surface));
        let outside = round.iter().max_by(|a, b| length_of(a.1).total_cmp(&length_of(b.1)));
        let colour = scene.surfaces[inner.surfaces[0]].colour;
        outside.map(|(&surface, _)| &scene.surfaces[surface]).is_some_and(|outside| {
            outside.is_on_border && colour.has_hue_of(outside.colour) && colour.contrast(outside.colour).abs() < 0.15
        })
    }
}
