//! Finds curves that follow one another across regular gaps: holding tabs and perforations.

use super::along;
use super::contour::FLATNESS;
use super::network::check_tangle;
use super::rim::{Rim, RimPlace};
use super::strand::{Strand, Tolerance};
use crate::Result;
use crate::geometry::{BoxIndex, Curve, Point, Ring, Segment, Vec2};

/// In millimetres: from a laser's micro-joint to a router's tab.
const WIDTHS: std::ops::RangeInclusive<f64> = 0.09..=13.0;

/// The only gap in a loop is a tab if it is no wider, and the curve runs straight on across it.
const WIDEST_LONE_TAB: f64 = 2.0;

/// The widest gap of a chain may be this many times the narrowest.
const UNEVENNESS: f64 = 1.6;

/// The least cosine between a gap and the curve that runs into it. A tab on a corner has 0.71.
const FACING: f64 = 0.65;

/// The most ends that one end considers. It bounds the work in a tangle.
const MOST_NEIGHBOURS: usize = 64;

#[derive(Default)]
pub struct Tabbed {
    /// Each is closed across its gaps.
    pub loops: Vec<Strand>,
    /// The dashes of the rows that do not close, and whose gaps joining would span.
    pub dashes: Vec<Strand>,
    pub others: Vec<Strand>,
}

/// Sorts open strands of one style. End `e` is of strand `e / 2`, and its last if `e` is odd.
pub fn sorted(strands: Vec<Strand>, tolerance: Tolerance, plotted: bool) -> Result<Tabbed> {
    let ends: Vec<Point> = strands.iter().flat_map(Strand::ends).collect();
    let index = BoxIndex::of_points(ends.iter().copied());
    let links = links(&strands, &ends, &index, tolerance)?;
    let (mut tabbed, mut seen, mut taken) = (Tabbed::default(), vec![false; strands.len()], vec![false; strands.len()]);
    // Open chains go first, from their loose ends, so that all that remains is loops.
    let loose_ends = (0..ends.len()).filter(|&end| links[end].is_none());
    for first in loose_ends.chain((0..ends.len()).step_by(2)) {
        let (mut entries, mut next) = (Vec::new(), Some(first));
        while let Some(end) = next.filter(|end| !std::mem::replace(&mut seen[end / 2], true)) {
            entries.push(end);
            next = links[end ^ 1];
        }
        let gaps = entries.iter().filter_map(|&end| Some(ends[end].distance(ends[links[end]?])));
        let gaps: Vec<f64> = gaps.filter(|&gap| gap > tolerance.touch).collect();
        let [least, most] = [f64::min, f64::max].map(|pick| gaps.iter().copied().reduce(pick).unwrap_or(0.0));
        let runs_on = |&end: &usize| {
            let way = |end: usize| heading(&strands[end / 2], end % 2 == 1);
            links[end].is_some_and(|other| {
                ends[end].distance(ends[other]) <= tolerance.touch || way(end).dot(way(other)) < -0.98
            })
        };
        // A drag knife leaves a gap of its own at the start of each outline.
        let is_lone_tab = || gaps.len() == 1 && most <= WIDEST_LONE_TAB && !plotted && entries.iter().all(runs_on);
        if (gaps.len() < 2 && !is_lone_tab()) || most > UNEVENNESS * least {
            continue;
        }
        let members = || entries.iter().map(|end| &strands[end / 2]);
        let length: f64 = members().map(Strand::length).sum();
        if next.is_some() && gaps.iter().sum::<f64>() <= length {
            let oriented = |&end: &usize| match &strands[end / 2].curve {
                curve if end % 2 == 0 => curve.segments.clone(),
                curve => curve.reversed().segments,
            };
            let curve = Curve { segments: entries.iter().flat_map(oriented).collect(), closed: true };
            // Lines that run into it from outside make it a part of some larger outline.
            let rim = Rim::new(Ring::new(curve.flattened(FLATNESS)));
            let runs_into_it = |end: usize| {
                rim.passes_near(ends[end], tolerance.join)
                    && rim.place_of(strands[end / 2].place(), tolerance.join) == RimPlace::Outside
            };
            if index.meeting(rim.bounds.inflate(tolerance.join, tolerance.join)).any(runs_into_it) {
                continue;
            }
            tabbed.loops.push(strands[first / 2].with_curve(curve));
        } else if next.is_none()
            && least <= tolerance.join
            && ends[first].distance(ends[entries[entries.len() - 1] ^ 1]) > 0.3 * length
        {
            tabbed.dashes.extend(members().cloned());
        } else {
            continue;
        }
        entries.iter().for_each(|end| taken[end / 2] = true);
    }
    tabbed.others = strands.into_iter().zip(taken).filter(|(_, taken)| !taken).map(|(strand, _)| strand).collect();
    Ok(tabbed)
}

/// For each end, the one other that it touches or, failing any, the nearest that faces it.
fn links(strands: &[Strand], ends: &[Point], index: &BoxIndex, tolerance: Tolerance) -> Result<Vec<Option<usize>>> {
    let touching = |end: usize| -> Vec<usize> {
        let within =
            |reach: f64| index.near(ends[end], reach).filter(|&other| other != end).take(2).collect::<Vec<_>>();
        Some(within(tolerance.weld)).filter(|welded| !welded.is_empty()).unwrap_or_else(|| within(tolerance.touch))
    };
    let touching: Vec<Vec<usize>> = (0..ends.len()).map(touching).collect();
    let sole = |end: usize| if let [other] = touching[end][..] { Some(other) } else { None };
    let mut links: Vec<_> = (0..ends.len()).map(|end| sole(end).filter(|&other| sole(other) == Some(end))).collect();

    let free =
        off_other_lines((0..ends.len()).filter(|&end| touching[end].is_empty()).collect(), strands, ends, tolerance)?;
    let free_index = BoxIndex::of_points(free.iter().map(|&end| ends[end]));
    let mut pairs = Vec::new();
    for &end in &free {
        for other in free_index.nearest(ends[end]).take(MOST_NEIGHBOURS).map(|k| free[k]) {
            let across = ends[other] - ends[end];
            let gap = across.hypot();
            if gap > *WIDTHS.end() {
                break;
            }
            let is_to_be_closed = tolerance.chosen && gap <= tolerance.join;
            let faces = |end: usize, way: Vec2| heading(&strands[end / 2], end % 2 == 1).dot(way) >= FACING * gap;
            if WIDTHS.contains(&gap) && !is_to_be_closed && faces(end, across) && faces(other, -across) {
                pairs.push((gap, end, other));
                break;
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, a, b) in pairs {
        if links[a].is_none() && links[b].is_none() {
            (links[a], links[b]) = (Some(b), Some(a));
        }
    }
    Ok(links)
}

/// Those of some ends that lie on no other strand, as the stem of a T does.
fn off_other_lines(
    mut loose: Vec<usize>,
    strands: &[Strand],
    ends: &[Point],
    tolerance: Tolerance,
) -> Result<Vec<usize>> {
    if loose.is_empty() {
        return Ok(loose);
    }
    let segments = strands
        .iter()
        .enumerate()
        .flat_map(|(number, strand)| strand.curve.segments.iter().map(move |segment| (number, segment)));
    let segments: Vec<_> = segments.collect();
    // Lines that close nothing go on to the network, which would refuse them only after all this work.
    let is_loose = |end: usize| loose.binary_search(&end).is_ok();
    let lone = segments.iter().filter(|&&(strand, segment)| {
        matches!(segment, Segment::Line(..)) && strands[strand].curve.segments.len() == 1 && is_loose(2 * strand)
    });
    check_tangle(&BoxIndex::of_points(loose.iter().map(|&end| ends[end])), lone.map(|(_, line)| along::hull(line)))?;
    let index = BoxIndex::new(segments.iter().map(|(_, segment)| along::hull(segment)));
    loose.retain(|&end| {
        let near = index.near(ends[end], tolerance.touch).take(MOST_NEIGHBOURS).map(|k| segments[k]);
        let mut near = near.filter(|(_, segment)| along::may_pass(segment, ends[end], tolerance.touch));
        !near.any(|(strand, segment)| strand != end / 2 && along::nearest(segment, ends[end]).1 <= tolerance.touch)
    });
    Ok(loose)
}

/// The direction in which a strand runs out at one of its ends.
fn heading(strand: &Strand, last: bool) -> Vec2 {
    let segments = &strand.curve.segments;
    let (segment, from, to) = if last { (&segments[segments.len() - 1], 0.99, 1.0) } else { (&segments[0], 0.01, 0.0) };
    (along::point(segment, to) - along::point(segment, from)).normalize()
}
