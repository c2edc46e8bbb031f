//! The rules of a marker: halves on the fold, points on the repeat, and bundles that run one way.

use std::borrow::Cow;
use std::collections::HashMap;

use super::fault::{Fault, FaultKind};
use super::placing::placement_name;
use crate::geometry::{Insets, Point, Rect, Ring};
use crate::model::{Job, Layout, Match, Placement, Sheet, Stock};

/// What is put down to rounding, in millimetres.
const SLACK: f64 = 1e-3;

/// The material that the rules on edges see. A fold is no edge, so it reaches well past one.
pub fn material_under<'a>(layout: &'a Layout, sheet: &Sheet) -> Cow<'a, Stock> {
    let (job, stock) = (layout.job(), layout.stock_of(sheet));
    if job.cloth().spread.folds() == [false; 2] {
        return stock;
    }
    let stated = job.draft().edge_margins;
    let past = 1.0 + job.margin() + job.draft().kerf + stated.y0.max(stated.y1);
    let [below, above] = job.cloth().spread.folds().map(|is_fold| if is_fold { past } else { 0.0 });
    let outline = Ring::rectangle(stock.outline.bounds() + Insets::new(0.0, below, 0.0, above));
    Cow::Owned(Stock { outline, ..stock.into_owned() })
}

pub fn faults(layout: &Layout) -> Vec<Fault> {
    let (job, mut faults) = (layout.job(), Vec::new());
    let mut bundles = Bundles::default();
    for (sheet, number) in layout.sheets().iter().zip(1..) {
        let bounds = layout.stock_of(sheet).outline.bounds();
        for (index, at) in sheet.placements.iter().enumerate() {
            let name = || placement_name(job, &sheet.placements, index);
            let kinds = [fold_fault(job, at, bounds), bundles.direction_fault(job, at), bundles.match_fault(job, at)];
            faults.extend(
                kinds.into_iter().flatten().map(|kind| Fault { place: format!("sheet {number}, {}", name()), kind }),
            );
        }
    }
    faults
}

fn fold_fault(job: &Job, at: &Placement, cloth: Rect) -> Option<FaultKind> {
    let (piece, [bottom, top]) = (&job.pieces()[at.piece], job.cloth().spread.folds());
    if !bottom && piece.tailoring.fold_edge.is_none() {
        return None;
    }
    let folds = [bottom.then_some(cloth.y0), top.then_some(cloth.y1)];
    let own = at.bounds(job);
    let gaps = [folds[0].map(|fold| own.y0 - fold), folds[1].map(|fold| fold - own.y1)];
    let gap = gaps.into_iter().flatten().fold(f64::INFINITY, f64::min);
    let Some(edge) = piece.tailoring.fold_edge else {
        // Its twin in the other ply is as far from the fold again.
        let least = job.spacing_of(piece).min(job.spacing()) / 2.0;
        return (gap < least - SLACK).then_some(FaultKind::NearFold { least });
    };
    let drawn = piece.shape.bounds();
    let ends = [drawn.x0, drawn.x1].map(|x| (at.transform() * Point::new(x, edge)).y);
    let lies_on = |fold: f64| ends.iter().all(|y| (y - fold).abs() <= SLACK);
    (gap < -SLACK || !folds.into_iter().flatten().any(lies_on)).then_some(FaultKind::OffFold)
}

/// Where a point lies along one axis, and its piece's name.
type Matched<'a> = (f64, &'a str);

/// What the placements so far have settled, each with the name of the piece that did.
#[derive(Default)]
struct Bundles<'a> {
    directions: HashMap<&'a str, (bool, &'a str)>,
    /// By bundle, link and axis: the points that lie least and furthest on in the repeat.
    links: HashMap<(Option<&'a str>, &'a str, usize), [Matched<'a>; 2]>,
}

impl<'a> Bundles<'a> {
    fn direction_fault(&mut self, job: &'a Job, at: &Placement) -> Option<FaultKind> {
        let piece = &job.pieces()[at.piece];
        let bundle = piece.tailoring.bundle.as_deref().filter(|_| job.cloth().one_way_bundles)?;
        let along = piece.listed_angles().map(|_| at.transform().as_coeffs()[0]).filter(|along| along.abs() > 1e-6)?;
        let &mut (forward, other) = self.directions.entry(bundle).or_insert((along > 0.0, &piece.name));
        (forward != (along > 0.0)).then(|| FaultKind::AgainstBundle { bundle: bundle.into(), other: other.into() })
    }

    fn match_fault(&mut self, job: &'a Job, at: &Placement) -> Option<FaultKind> {
        let (piece, cloth) = (&job.pieces()[at.piece], job.cloth());
        let mut fault_of = |point: &'a Match, axis: usize| {
            let placed = at.transform() * point.at - cloth.repeat_start;
            let (value, period) = [(placed.x, cloth.repeat.x), (placed.y, cloth.repeat.y)][axis];
            if !point.axes[axis] || period == 0.0 {
                return None;
            }
            let beyond = |other: f64| (value - other + period / 2.0).rem_euclid(period) - period / 2.0;
            let (off, from) = match &point.link {
                None => (beyond(0.0).abs(), None),
                Some(link) => {
                    let key = (piece.tailoring.bundle.as_deref(), link.as_str(), axis);
                    let ends = self.links.entry(key).or_insert([(value, &piece.name); 2]);
                    let [low, high] = ends.map(|(other, name)| (beyond(other), name));
                    let (off, other) = if low.0.abs() > high.0.abs() { low } else { high };
                    if off.abs() <= point.tolerance + SLACK && (low.0 < 0.0 || high.0 > 0.0) {
                        ends[usize::from(high.0 > 0.0)] = (value, &piece.name);
                    }
                    (off.abs(), Some(other.to_owned()))
                }
            };
            (off > point.tolerance + SLACK).then_some(FaultKind::OffRepeat {
                off,
                way: ["along", "across"][axis],
                from,
            })
        };
        let faults: Vec<_> =
            piece.tailoring.matches.iter().flat_map(|point| [fault_of(point, 0), fault_of(point, 1)]).collect();
        faults.into_iter().flatten().next()
    }
}
