//! Whether a contour looks like a seam line, a counterbore or a detail of a larger shape.

use std::collections::{HashMap, HashSet};

use super::Evidence;
use super::cuts::Cuts;
use super::hints::{Says, WHITE};
use crate::model::Style;
use crate::read::contours::{Contour, Family, Rim};

/// The widths of seam allowances, in millimetres. A hem may be twice as wide.
const ALLOWANCES: std::ops::RangeInclusive<f64> = 2.0..=26.0;

/// The most edges of a line that are measured against its outline.
const MOST_MEASURED: usize = 300;

/// In millimetres: the counterbore of an M20 screw, and the widest hole looked for in a pocket.
const WIDEST_COUNTERBORE: f64 = 36.0;
const WIDEST_DRILL: f64 = 16.0;

/// The seam allowances found so far in a drawing.
#[derive(Default)]
pub struct Allowances(Vec<f64>);

impl Allowances {
    /// Whether `inner` may be the seam line of `outer`. Frames and gaskets have parallel edges too,
    /// so the piece must be of a garment's size, or have the same allowance as one that is.
    pub fn admit(&mut self, inner: &Rim, outer: &Rim) -> bool {
        let (share, size) = (inner.area / outer.area, outer.bounds.size().max_side());
        let is_boxy = outer.area > 0.95 * outer.bounds.area();
        let is_garment_sized = share >= 0.6 && size >= if is_boxy { 200.0 } else { 80.0 };
        if inner.is_round() || !(is_garment_sized || (share >= 0.2 && !self.0.is_empty())) {
            return false;
        }
        let Some(width) = usual_distance(inner, outer).filter(|width| ALLOWANCES.contains(width)) else { return false };
        let is_known = self.0.iter().any(|&known| are_near(known, width));
        if is_garment_sized && !is_known {
            self.0.push(width);
        }
        is_garment_sized || is_known
    }
}

fn are_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 0.1 + 0.08 * a
}

/// The distance that half or more of `inner` keeps from `outer`, if the rest keeps near.
fn usual_distance(inner: &Rim, outer: &Rim) -> Option<f64> {
    let edges = inner.ring.edges().step_by(inner.ring.points().len().div_ceil(MOST_MEASURED));
    let measured =
        edges.map(|(a, b)| Some((outer.distance_within(a.midpoint(b), 2.0 * ALLOWANCES.end())?, a.distance(b))));
    let measured: Vec<(f64, f64)> = measured.collect::<Option<_>>()?;
    let length_at =
        |width: f64| measured.iter().filter(|(own, _)| are_near(width, *own)).map(|(_, length)| length).sum::<f64>();
    let whole: f64 = measured.iter().map(|(_, length)| length).sum();
    measured.iter().map(|&(width, _)| width).find(|&width| length_at(width) >= 0.5 * whole)
}

/// The styles that a drawing keeps for its holes, as people do to have them cut first. Such a style
/// has drilled holes, and no outline or open line; and no hole is in its outline's style.
pub fn hole_styles(cuts: &Cuts) -> HashSet<usize> {
    let Family { contours, relatives } = &cuts.family;
    let mut drilled: HashMap<usize, usize> = HashMap::new();
    let mut others: HashSet<usize> = cuts.open.iter().map(|strand| strand.style).collect();
    for (Contour { strand, rim, .. }, relatives) in
        contours.iter().zip(relatives).filter(|(_, relatives)| relatives.repeats.is_none())
    {
        match relatives.parent.filter(|&parent| !cuts.frames.leaves_out(parent)) {
            Some(parent) if contours[parent].strand.style == strand.style => return HashSet::new(),
            Some(_) => {
                *drilled.entry(strand.style).or_default() +=
                    usize::from(rim.is_round() && rim.bounds.width() <= WIDEST_DRILL)
            }
            None => others.extend([strand.style]),
        }
    }
    drilled
        .into_iter()
        .filter(|(style, count)| *count >= 2 && !others.contains(style))
        .map(|(style, _)| style)
        .collect()
}

/// How often each width of counterbore occurs in a drawing, by tenths of a millimetre.
pub struct Recesses(HashMap<i64, usize>);

impl Recesses {
    pub fn of(family: &Family) -> Self {
        let mut counts = HashMap::new();
        let inner = (0..family.relatives.len()).filter(|&number| family.relatives[number].parent.is_some());
        for number in inner.filter(|&number| has_centred_circle(family, number)) {
            *counts.entry(tenths(&family.contours[number].rim)).or_default() += 1;
        }
        Self(counts)
    }

    /// Whether what a contour holds is more likely holes in its floor than pieces in a hole.
    pub fn include(&self, family: &Family, number: usize, evidence: &Evidence) -> bool {
        let (rim, children) = (&family.contours[number].rim, family.children(number));
        let is_drilled = |&child: &usize| {
            let own = &family.contours[child].rim;
            own.is_round() && width(own) <= WIDEST_DRILL && family.relatives[child].children.is_empty()
        };
        let cover = children.clone().map(|child| child.rim.area).sum::<f64>() / rim.area;
        let recurs = self.0.get(&tenths(rim)).is_some_and(|&count| count > 1);
        let widest = if recurs { 2.0 * WIDEST_COUNTERBORE } else { WIDEST_COUNTERBORE };
        (width(rim) <= widest && has_centred_circle(family, number))
            || (cover > 0.0 && cover < 0.25 && family.relatives[number].children.iter().all(is_drilled))
            || children.into_iter().any(|child| evidence.says(&child.strand) == Says::Hole)
    }
}

fn width(rim: &Rim) -> f64 {
    rim.bounds.size().max_side()
}

fn tenths(rim: &Rim) -> i64 {
    (10.0 * width(rim)).round() as i64
}

fn has_centred_circle(family: &Family, number: usize) -> bool {
    let rim = &family.contours[number].rim;
    let is_centred = |own: &Rim| own.bounds.center().distance(rim.bounds.center()) < 0.02 * width(rim);
    family.children(number).any(|child| is_centred(&child.rim) && child.rim.is_round())
}

/// Whether a contour that crosses an outline belongs to it, and is no piece drawn on top of it.
pub fn is_detail(contour: &Contour, outline: &Contour, evidence: &Evidence) -> bool {
    let [own, host] = [contour, outline].map(|each| &evidence.drawing.curves[each.strand.source]);
    if evidence.share_a_figure(&contour.strand, &outline.strand) && own.style.fill.is_some() {
        return true;
    }
    let (bounds, share) = (contour.rim.bounds, contour.rim.area / outline.rim.area);
    let is_mostly_on = bounds.intersect(outline.rim.bounds).area() >= 0.75 * bounds.area()
        && outline.rim.contains(contour.rim.inner_point());
    if is_mostly_on && share <= 0.5 && !evidence.are_alike(&contour.strand, &outline.strand) && own.name == host.name {
        return true;
    }
    let is_filled = own.style.fill.as_ref().is_some_and(|fill| fill.colour != WHITE);
    let is_a_panel = is_filled || own.name.is_some() && host.name.is_some() && own.name != host.name;
    share <= 0.1 && bounds.size().min_side() < if is_a_panel { 15.0 } else { 50.0 }
}

/// Whether the fill of one path covers its inner curve, as it does if both run the same way.
pub fn is_painted_over(contour: &Contour, outline: &Contour, style: &Style) -> bool {
    let runs_left = |each: &Contour| each.strand.curve.ring_round_material(f64::MAX, true).signed_area() > 0.0;
    style.bare_fill().is_some_and(|fill| !fill.even_odd) && runs_left(contour) == runs_left(outline)
}
