//! The largest usable offcut that a layout leaves.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::{Job, Layout, Placement, Sheet, Stock, Zone};
use crate::geometry::{Point, Polygon, Region, Ring, bounds_of};

/// Material narrower than this share of the sheet's shorter side is of no use...
const NARROWEST_SHARE: f64 = 0.04;

/// ...unless it is this many millimetres wide.
const ALWAYS_WIDE_ENOUGH: f64 = 50.0;

/// How far simplified outlines may stray, as shares of half the narrowest width: while looking for
/// the remnant, and along its final edge. They always stray away from the piece.
const ROUGH: f64 = 0.05;
const FINE: f64 = 0.002;

/// An outline with no more vertices than this is used as it is.
const FEW_VERTICES: usize = 32;

const SHEETS_AT_ONCE: usize = 64;

/// The largest remnant in one piece on any sheet, as stock for another job, where it lies now.
pub fn largest(layout: &Layout) -> Option<Stock> {
    locate(layout).map(|(_, remnant)| remnant)
}

/// Like [`largest`], with the index of the sheet that it lies on.
pub fn locate(layout: &Layout) -> Option<(usize, Stock)> {
    let free_area = |sheet: &Sheet| layout.stock_of(sheet).outline.area() - sheet.placed_area(layout.job());
    let mut emptiest_first: Vec<(usize, f64)> = layout.sheets().iter().map(free_area).enumerate().collect();
    emptiest_first.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut best: Option<(usize, Polygon)> = None;
    // The emptiest goes alone, since it seldom leaves any other a chance.
    let (first, others) = emptiest_first.split_at(emptiest_first.len().min(1));
    for sheets in [first].into_iter().chain(others.chunks(SHEETS_AT_ONCE)) {
        let to_beat = best.as_ref().map_or(0.0, |(_, shape)| shape.area());
        let remnant_of = |&(index, _): &(usize, f64)| {
            let sheet = &layout.sheets()[index];
            Some((index, on_sheet(layout.job(), sheet, &layout.stock_of(sheet), to_beat)?))
        };
        let found = sheets.par_iter().filter(|&&(_, free_area)| free_area > to_beat).filter_map(remnant_of);
        best = found.reduce_with(|a, b| if b.1.area() > a.1.area() { b } else { a }).or(best);
    }
    best.map(|(index, shape)| (index, as_stock(shape, &layout.stock_of(&layout.sheets()[index]))))
}

/// The free material is opened: shrunk until the slivers vanish, and its largest part grown again.
/// `None` unless its area is above `to_beat`.
fn on_sheet(job: &Job, sheet: &Sheet, stock: &Stock, to_beat: f64) -> Option<Polygon> {
    let (material, spacing) = (stock.region(), job.widest_spacing());
    let radius = (NARROWEST_SHARE * stock.outline.bounds().size().min_side()).min(ALWAYS_WIDE_ENOUGH) / 2.0;
    let crowded = union(&mut grown_pieces(job, sheet.placements.clone(), spacing + radius, ROUGH * radius));
    let open = inset(&material, radius).difference(&crowded);
    let regrown_area = |part: &Polygon| part.area() + radius * part.outline().perimeter();
    let heart = open.polygons().iter().max_by(|a, b| regrown_area(a).total_cmp(&regrown_area(b)))?;
    // Far enough to fill square corners again.
    let reach = Region::from(heart.clone()).offset(radius * SQRT_2 * (1.0 + 4.0 * ROUGH));
    if reach.area() <= to_beat {
        return None;
    }
    let bounds = reach.bounds().inflate(spacing + radius, spacing + radius);
    let near = sheet.placements.iter().copied().filter(|at| at.bounds(job).overlaps(bounds)).collect();
    let free = reach.intersection(&material).difference(&union(&mut grown_pieces(job, near, spacing, FINE * radius)));
    free.largest().filter(|shape| shape.area() > to_beat).cloned()
}

fn inset(material: &Region, distance: f64) -> Region {
    let rough: Vec<Polygon> = material.polygons().iter().map(|part| simplified(part, ROUGH * distance)).collect();
    Region::union_of(&rough).offset(-distance)
}

fn simplified(shape: &Polygon, tolerance: f64) -> Polygon {
    let ring = |ring: &Ring| ring.simplified(tolerance);
    Polygon::new(ring(shape.outline()), shape.holes().iter().map(ring))
}

/// Each placed piece grown by at least `distance`, with a point that says roughly where it is.
fn grown_pieces(job: &Job, mut placements: Vec<Placement>, distance: f64, tolerance: f64) -> Vec<(Point, Region)> {
    let grow = |shape: &Polygon| {
        let simple = simplified(shape, tolerance);
        if shape.vertex_count() <= FEW_VERTICES || simple.vertex_count() == shape.vertex_count() {
            Region::from(shape.clone()).offset(distance)
        } else {
            Region::from(simple).offset(distance + tolerance)
        }
    };
    placements.sort_by_key(|at| at.piece);
    let copies_of_each = placements.par_chunk_by(|a, b| a.piece == b.piece).flat_map_iter(|copies| {
        let grown = grow(&job.pieces()[copies[0].piece].shape);
        let centre = grown.bounds().center();
        copies.iter().map(move |at| (at.transform() * centre, grown.transformed(at.transform())))
    });
    copies_of_each.collect()
}

/// Neighbours are united first, which keeps it quick where each region overlaps very many others.
fn union(regions: &mut [(Point, Region)]) -> Region {
    if regions.len() <= 8 {
        return Region::union_of(regions.iter().flat_map(|(_, region)| region.polygons()));
    }
    let spread = bounds_of(regions.iter().map(|&(centre, _)| centre));
    let along = |centre: Point| if spread.width() > spread.height() { centre.x } else { centre.y };
    let middle = regions.len() / 2;
    regions.select_nth_unstable_by(middle, |a, b| along(a.0).total_cmp(&along(b.0)));
    let (low, high) = regions.split_at_mut(middle);
    let (low, high) = rayon::join(|| union(low), || union(high));
    low.union(&high)
}

/// It keeps its part of each zone, and its share of a stated cost.
fn as_stock(shape: Polygon, whole: &Stock) -> Stock {
    let region = Region::from(shape.clone());
    let mut zones = Vec::new();
    for zone in &whole.zones {
        zones.extend(zone.region().intersection(&region).polygons().iter().map(|part| Zone {
            quality: zone.quality,
            outline: part.outline().clone(),
            holes: part.holes().to_vec(),
        }));
    }
    Stock {
        id: format!("{} remnant", whole.id),
        outline: shape.outline().clone(),
        holes: shape.holes().to_vec(),
        zones,
        count: Some(1),
        cost: whole.cost.map(|cost| cost * shape.area() / whole.region().area()),
        backdrop: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Rect, Vec2};
    use crate::model::{JobDraft, Material, Piece, Pose};

    /// Sheets of 1,000 by 500 mm, each with 200 by 240 mm panels at the given corners.
    fn layout(stock: Stock, sheets: &[&[(f64, f64)]]) -> Layout {
        let panel = Piece { quantity: 9, ..Piece::new("panel", Polygon::rectangle(Rect::new(0.0, 0.0, 200.0, 240.0))) };
        let draft = JobDraft { spacing: 4.0, ..JobDraft::new(vec![panel], Material::Stock(vec![stock])) };
        let at = |&corner: &(f64, f64)| Placement {
            piece: 0,
            pose: Pose::default(),
            offset: Vec2::from(corner),
            locked: false,
        };
        let sheets = sheets.iter().map(|corners| Sheet { stock: 0, placements: corners.iter().map(at).collect() });
        Layout::new(Job::new(draft).unwrap(), sheets.collect()).unwrap()
    }

    #[test]
    fn a_sliver_neither_counts_nor_joins_two_offcuts() {
        let wall: &[(f64, f64)] = &[(300.0, 0.0), (300.0, 260.0)];
        let remnant = largest(&layout(Stock::rectangle("ply", 1000.0, 500.0), &[wall])).unwrap();
        assert!((remnant.region().area() / (496.0 * 500.0) - 1.0).abs() < 2e-3);
        assert!(remnant.outline.bounds().x0 > 485.0);
        assert!(remnant.outline.contains(Point::new(999.99, 499.99)), "square corners are kept");
        assert!(
            remnant.outline.contains(Point::new(504.01, 100.0)) && !remnant.outline.contains(Point::new(503.99, 100.0))
        );
    }

    #[test]
    fn the_best_sheet_gives_its_zones_holes_and_share_of_cost() {
        let zone =
            |x| Zone { quality: 1, outline: Ring::rectangle(Rect::new(x, 50.0, x + 100.0, 150.0)), holes: vec![] };
        let stock = Stock {
            zones: vec![zone(10.0), zone(154.0)],
            holes: vec![Ring::rectangle(Rect::new(700.0, 200.0, 705.0, 205.0))],
            cost: Some(10.0),
            ..Stock::rectangle("ply", 1000.0, 500.0)
        };
        let (split, edge) = ([(400.0, 0.0), (400.0, 260.0)], [(0.0, 0.0), (0.0, 260.0)]);
        let (sheet, remnant) = locate(&layout(stock, &[&split, &edge, &split])).unwrap();
        assert_eq!((sheet, remnant.zones.len(), remnant.holes.len(), remnant.count), (1, 1, 1, Some(1)));
        assert!((remnant.zones[0].region().area() - 5000.0).abs() < 1e-6);
        assert!((remnant.cost.unwrap() - 7.96).abs() < 0.01);
    }

    #[test]
    fn a_full_sheet_leaves_none() {
        assert_eq!(largest(&layout(Stock::rectangle("ply", 205.0, 245.0), &[&[(0.0, 0.0)]])), None);
    }
}
