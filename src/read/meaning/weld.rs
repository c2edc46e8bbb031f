//! Makes one outline of those that overlap, as the letters of a script do.

use std::collections::{BTreeSet, HashSet};

use super::Evidence;
use super::cuts::Cuts;
use super::frames;
use super::hints::{Says, WHITE};
use super::selector::Use;
use crate::Result;
use crate::geometry::{BoxIndex, Curve, Point, Polygon, Region, Ring};
use crate::read::contours::{Contour, Family, Rim, RimPlace, Strand};

/// How far, in millimetres, a united edge may stray from its curves.
const FLATNESS: f64 = 0.002;

/// Points this close, in millimetres, differ only by rounding.
const ROUNDING: f64 = 1e-6;

/// An outline, less its own holes.
struct Solid {
    /// The outline's contour, then those of the holes.
    contours: Vec<usize>,
    rings: Vec<Ring>,
    region: Region,
}

/// Replaces the contours of all that overlaps or abuts by the edges of what it covers together.
pub fn weld(cuts: &mut Cuts, evidence: &Evidence) -> Result<()> {
    let solids = solids(cuts, evidence);
    let united = Region::union_of(solids.iter().flat_map(|solid| solid.region.polygons()));
    let members = members(&united, &solids);
    let welded: HashSet<usize> = members.iter().filter(|members| members.len() > 1).flatten().copied().collect();
    if welded.is_empty() {
        return Ok(());
    }
    let mut contours = Vec::new();
    for (polygon, members) in united.polygons().iter().zip(&members) {
        if members.iter().any(|member| welded.contains(member)) {
            let solids: Vec<&Solid> = members.iter().map(|&member| &solids[member]).collect();
            for strand in edges(polygon, &solids, &cuts.family, evidence) {
                contours.extend(Contour::new(&strand)?);
            }
        }
    }
    let replaced: HashSet<usize> = welded.iter().flat_map(|&solid| &solids[solid].contours).copied().collect();
    let old = std::mem::take(&mut cuts.family.contours).into_iter().zip(&cuts.family.relatives).enumerate();
    let kept = old.filter(|(number, (_, relatives))| !replaced.contains(&relatives.repeats.unwrap_or(*number)));
    contours.extend(kept.map(|(_, (contour, _))| contour));
    cuts.family = Family::new(contours, evidence.tolerance, evidence.drawing.plotted)?;
    cuts.frames = frames::of(cuts, evidence);
    Ok(())
}

/// Goes by what wholly holds what: the counter of a letter may well cross the next letter's outline.
fn solids(cuts: &Cuts, evidence: &Evidence) -> Vec<Solid> {
    let Family { contours, relatives } = &cuts.family;
    let mut families: Vec<Vec<usize>> = Vec::new();
    // For each contour, the solid whose outline it is, and whether it is a hole.
    let (mut solid_of, mut is_hole) = (vec![None::<usize>; contours.len()], vec![false; contours.len()]);
    for (number, (Contour { strand, has_tabs, .. }, relatives)) in contours.iter().zip(relatives).enumerate() {
        if relatives.repeats.is_some() || cuts.frames.leaves_out(number) || *has_tabs {
            continue;
        }
        let is_named_hole = matches!(evidence.says(strand), Says::Hole | Says::Stated(Use::Hole));
        let is_score = |other: &usize| evidence.is_score(&contours[*other].strand, strand);
        let is_painted = |strand: &Strand| evidence.style(strand).bare_fill().is_some_and(|fill| fill.colour != WHITE);
        let is_solid = match relatives.parent.filter(|&parent| !cuts.frames.leaves_out(parent) && !is_hole[parent]) {
            None => !is_named_hole && !relatives.crossed.iter().any(is_score),
            Some(parent) => {
                let (Some(solid), outline) = (solid_of[parent], &contours[parent].strand) else { continue };
                let is_alike = evidence.are_alike(strand, outline);
                let is_white = evidence.style(strand).bare_fill().is_some() && !is_painted(strand);
                let is_laid_on = is_alike && is_painted(strand) && !evidence.share_a_figure(strand, outline);
                if is_named_hole || is_white || (is_alike && !is_laid_on) {
                    families[solid].push(number);
                    is_hole[number] = true;
                }
                is_laid_on && !is_named_hole
            }
        };
        if is_solid {
            solid_of[number] = Some(families.len());
            families.push(vec![number]);
        }
    }
    let solid = |family: Vec<usize>| {
        let ring = |&number: &usize| Ring::new(contours[number].strand.curve.flattened(FLATNESS));
        let rings: Vec<Ring> = family.iter().map(ring).collect();
        let region = Region::enclosed_by(&rings[..1]).difference(&Region::enclosed_by(&rings[1..]));
        Solid { contours: family, rings, region }
    };
    families.into_iter().map(solid).collect()
}

/// For each polygon of `united`, the solids that make it.
fn members(united: &Region, solids: &[Solid]) -> Vec<BTreeSet<usize>> {
    let rims = |polygon: &Polygon| polygon.rings().cloned().map(Rim::new).collect::<Vec<_>>();
    let rims: Vec<Vec<Rim>> = united.polygons().iter().map(rims).collect();
    let index = BoxIndex::new(rims.iter().map(|rims| rims[0].bounds));
    let holds = |rims: &[Rim], point: Point| {
        rims[0].place_of(point, ROUNDING) != RimPlace::Outside
            && rims[1..].iter().all(|hole| hole.place_of(point, ROUNDING) != RimPlace::Inside)
    };
    let mut members = vec![BTreeSet::new(); rims.len()];
    for (number, solid) in solids.iter().enumerate() {
        // Not a corner, since two polygons may share one.
        let edges = solid.region.polygons().iter().filter_map(|polygon| polygon.outline().edges().next());
        for point in edges.map(|(a, b)| a.lerp(b, 0.4937)) {
            if let Some(polygon) = index.near(point, ROUNDING).find(|&near| holds(&rims[near], point)) {
                members[polygon].insert(number);
            }
        }
    }
    members
}

/// The edges of a polygon, in the style of its first solid. One that welding left whole keeps its curves.
fn edges(polygon: &Polygon, solids: &[&Solid], family: &Family, evidence: &Evidence) -> Vec<Strand> {
    let strand = |number: usize| &family.contours[number].strand;
    let Some(first) = solids.iter().map(|solid| strand(solid.contours[0])).min_by_key(|strand| strand.source) else {
        return Vec::new();
    };
    let drawn: Vec<(&Ring, usize)> =
        solids.iter().flat_map(|solid| solid.rings.iter().zip(solid.contours.iter().copied())).collect();
    let index = BoxIndex::of_points(drawn.iter().map(|(ring, _)| ring.bounds().center()));
    let edge = |ring: &Ring| {
        let is_same = |(own, _): &(&Ring, usize)| {
            (own.area() - ring.area()).abs() + (own.perimeter() - ring.perimeter()).abs() <= ROUNDING
        };
        let whole = index.near(ring.bounds().center(), ROUNDING).map(|near| drawn[near]).find(is_same);
        let curve = match whole.map(|(own, number)| (own.signed_area() * ring.signed_area(), strand(number))) {
            Some((_, own)) if evidence.style(own).fill.is_none() => return own.clone(),
            Some((0.0.., own)) => own.curve.clone(),
            Some((_, own)) => own.curve.reversed(),
            None => Curve::from(ring),
        };
        Strand { role: None, ..first.with_curve(curve) }
    };
    polygon.rings().map(edge).collect()
}
