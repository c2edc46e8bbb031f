//! Joins cut curves into closed ones, trying the surest readings first.

use std::collections::BTreeMap;

use super::contour::Contour;
use super::division::Division;
use super::faces::Side;
use super::network::Network;
use super::rim::RimPlace;
use super::strand::{Strand, Tolerance};
use super::{along, overcut, tabs};
use crate::Result;
use crate::geometry::{BoxIndex, Curve, Point};

/// By default a curve is also closed across this share of its own size, up to `WIDEST_OWN_GAP` millimetres.
const OWN_GAP_SHARE: f64 = 0.02;
const WIDEST_OWN_GAP: f64 = 2.0;

#[derive(Default)]
pub struct Joined {
    pub closed: Vec<Contour>,
    pub open: Vec<Strand>,
    /// Open too, and set aside so that they close nothing: perforations, and repeats in another style.
    pub aside: Vec<Strand>,
    /// The lines across the figures that were kept whole.
    pub dividers: Vec<Strand>,
    /// Where a line was dropped that repeated another of its own style.
    pub copies: Vec<Point>,
}

pub struct Joiner<'a> {
    pub tolerance: Tolerance,
    pub plotted: bool,
    /// Says whether a divided figure is one outline with lines across it, or an outline for each area.
    pub keeps_whole: &'a mut dyn FnMut(&Division) -> bool,
}

impl Joiner<'_> {
    pub fn outlines(&mut self, strands: Vec<Strand>) -> Result<Joined> {
        let mut joined = Joined::default();
        for strand in strands {
            self.close_within(strand, self.tolerance.weld, &mut joined)?;
        }
        let mut by_style: BTreeMap<usize, Vec<Strand>> = BTreeMap::new();
        for strand in std::mem::take(&mut joined.open) {
            by_style.entry(strand.style).or_default().push(strand);
        }
        // Each style first closes what it can alone, so that a bend line does not halve a part.
        let several_styles = by_style.len() > 1;
        for strands in by_style.into_values() {
            let tabbed = tabs::sorted(strands, self.tolerance, self.plotted)?;
            for strand in tabbed.loops {
                match Contour::new(&strand)? {
                    Some(contour) => joined.closed.push(Contour { has_tabs: true, ..contour }),
                    None => joined.aside.push(strand.with_curve(Curve { closed: false, ..strand.curve.clone() })),
                }
            }
            joined.aside.extend(tabbed.dashes);
            let loose = self.close_loners(tabbed.others, &mut joined)?;
            let loose = self.close_runs(loose, &mut joined)?;
            self.trace(&loose, Side::EachArea, &|_| true, &mut joined)?;
        }
        if several_styles {
            self.trace(&std::mem::take(&mut joined.open), Side::EachArea, &|_| true, &mut joined)?;
        }
        self.close_against_neighbours(&mut joined)?;
        self.close_own_gaps(joined)
    }

    /// The outer edge of each connected figure. All that lies within stays open.
    pub fn silhouettes(&mut self, strands: &[Strand]) -> Result<Joined> {
        let mut joined = Joined::default();
        self.trace(strands, Side::Silhouette, &|_| true, &mut joined)?;
        self.close_own_gaps(joined)
    }

    fn close_own_gaps(&mut self, mut joined: Joined) -> Result<Joined> {
        for strand in std::mem::take(&mut joined.open) {
            if let Some(curve) = self.plotted.then(|| overcut::trimmed(&strand.curve)).flatten()
                && let Some(contour) = Contour::new(&strand.with_curve(curve))?
            {
                joined.closed.push(contour);
                continue;
            }
            let reach = self.own_gap(&strand);
            self.close_within(strand, reach, &mut joined)?;
        }
        Ok(joined)
    }

    fn own_gap(&self, strand: &Strand) -> f64 {
        let own_gap = if self.tolerance.chosen { 0.0 } else { (OWN_GAP_SHARE * strand.size()).min(WIDEST_OWN_GAP) };
        own_gap.max(self.tolerance.join)
    }

    /// Closes each strand that nearly closes by itself and that no other ends on, and returns the
    /// rest. In a network, any loop in it would part it.
    fn close_loners(&mut self, strands: Vec<Strand>, joined: &mut Joined) -> Result<Vec<Strand>> {
        let (ends, mut rest) = (StrandEnds::of(&strands), Vec::new());
        for (number, strand) in strands.into_iter().enumerate() {
            let [start, end] = strand.ends();
            let gap = start.distance(end);
            let is_near = !self.plotted && gap <= self.own_gap(&strand) && 10.0 * gap < strand.size();
            let closed =
                is_near.then(|| Contour::new(&strand.with_curve(Curve { closed: true, ..strand.curve.clone() })));
            let is_alone = |contour: &Contour| ends.touching(contour, self.tolerance.join).all(|other| other == number);
            match closed.transpose()?.flatten().filter(|contour| !contour.is_simple && is_alone(contour)) {
                Some(contour) => joined.closed.push(contour),
                None => rest.push(strand),
            }
        }
        Ok(rest)
    }

    /// Files a strand as closed if its ends are within `reach` and it encloses something.
    fn close_within(&mut self, mut strand: Strand, reach: f64, joined: &mut Joined) -> Result<()> {
        let [start, end] = strand.ends();
        let gap = start.distance(end);
        let closed = if strand.curve.closed || (gap <= reach && 10.0 * gap < strand.size()) {
            Some(strand.curve.clone())
        } else if self.plotted && gap > self.tolerance.weld && strand.curve.segments.len() > 3 {
            overcut::trimmed(&strand.curve).filter(|curve| curve.segments.last() != strand.curve.segments.last())
        } else {
            None
        };
        match closed
            .map(|curve| Contour::new(&strand.with_curve(Curve { closed: true, ..curve })))
            .transpose()?
            .flatten()
        {
            Some(contour) => joined.closed.push(contour),
            None => {
                strand.curve.closed = false;
                joined.open.push(strand);
            }
        }
        Ok(())
    }

    /// Closes curves that follow one another in the file and come back to their start, and returns
    /// the rest. This keeps outlines that touch from being mixed up with the waste between them.
    fn close_runs(&mut self, strands: Vec<Strand>, joined: &mut Joined) -> Result<Vec<Strand>> {
        let (mut runs, mut loose) = (Vec::new(), Vec::new());
        let mut rest = &strands[..];
        while !rest.is_empty() {
            let (count, curve) = leading_run(rest, self.tolerance.weld);
            match curve.closed.then(|| Contour::new(&rest[0].with_curve(curve))).transpose()?.flatten() {
                Some(contour) => runs.push((contour, &rest[..count])),
                None => loose.extend_from_slice(&rest[..count]),
            }
            rest = &rest[count..];
        }
        // A run that other lines end on may be the rim of several parts.
        let ends = StrandEnds::of(&loose);
        for (contour, members) in runs {
            if ends.touching(&contour, self.tolerance.join).next().is_some() {
                loose.extend_from_slice(members);
            } else {
                joined.closed.push(contour);
            }
        }
        Ok(loose)
    }

    /// Closes outlines that leave out the edge they share with a closed neighbour.
    fn close_against_neighbours(&mut self, joined: &mut Joined) -> Result<()> {
        let ends = StrandEnds::of(&joined.open);
        let leant_on = |contour: &Contour| {
            ends.touching(contour, self.tolerance.join).map(|strand| &joined.open[strand]).any(|strand| {
                let outside = |point: Point| contour.rim.place_of(point, self.tolerance.touch) == RimPlace::Outside;
                strand.style == contour.strand.style && !contour.has_tabs && strand.probes().into_iter().any(outside)
            })
        };
        let (neighbours, others): (Vec<Contour>, _) =
            std::mem::take(&mut joined.closed).into_iter().partition(leant_on);
        joined.closed = others;
        if !neighbours.is_empty() {
            let borrowed = neighbours.iter().map(|contour| Strand { borrowed: true, ..contour.strand.clone() });
            let strands: Vec<Strand> = borrowed.chain(std::mem::take(&mut joined.open)).collect();
            let index = BoxIndex::new(neighbours.iter().map(|contour| contour.rim.bounds));
            let is_new = |area: &Contour| {
                let point = area.rim.inner_point();
                !index.near(point, 0.0).any(|neighbour| neighbours[neighbour].rim.contains(point))
            };
            self.trace(&strands, Side::EachArea, &is_new, joined)?;
        }
        joined.closed.extend(neighbours);
        Ok(())
    }

    fn trace(
        &mut self,
        strands: &[Strand],
        side: Side,
        wanted: &dyn Fn(&Contour) -> bool,
        joined: &mut Joined,
    ) -> Result<()> {
        let mut network = Network::new(strands, self.tolerance)?;
        joined.copies.append(&mut network.copies);
        joined.aside.append(&mut network.twins);
        let mut cycles = network.cycles(side);
        let mut divides = vec![false; network.edges.len()];
        if side == Side::EachArea && !strands.iter().any(|strand| strand.borrowed) {
            let whole = network.divisions(&cycles).into_iter().filter(|division| (self.keeps_whole)(division));
            whole.flat_map(|division| division.edges).for_each(|edge| divides[edge] = true);
        }
        if divides.contains(&true) {
            let chains = network.chains(divides.clone(), strands);
            joined.dividers.extend(chains.iter().filter_map(|chain| network.strand(chain, false, strands)));
            let mut divides = divides.into_iter();
            network.edges.retain(|_| divides.next() == Some(false));
            cycles = network.cycles(side);
        }
        let mut spare = vec![true; network.edges.len()];
        for cycle in cycles {
            let contour = network.strand(&cycle, true, strands).map(|strand| Contour::new(&strand)).transpose()?;
            let Some(contour) = contour.flatten().filter(wanted) else { continue };
            cycle.iter().for_each(|half| spare[half / 2] = false);
            joined.closed.push(contour);
        }
        for (edge, spare) in network.edges.iter().zip(&mut spare) {
            *spare &= edge.strand.is_none_or(|strand| !strands[strand].borrowed);
        }
        let chains = network.chains(spare, strands);
        joined.open.extend(chains.iter().filter_map(|chain| network.strand(chain, false, strands)));
        Ok(())
    }
}

/// Makes one strand of each run that a pen could draw without lifting, and gives it with its members.
pub fn in_runs(strands: &[Strand], weld: f64) -> Vec<(Strand, &[Strand])> {
    let is_line = |strand: &Strand| !strand.curve.closed && strand.curve.as_dot().is_none();
    let mut runs = Vec::new();
    for mut rest in strands.chunk_by(|a, b| a.style == b.style && is_line(a) && is_line(b)) {
        while let Some(first) = rest.first() {
            let (count, curve) = leading_run(rest, weld);
            runs.push((if count == 1 { first.clone() } else { first.with_curve(curve) }, &rest[..count]));
            rest = &rest[count..];
        }
    }
    runs
}

/// How many strands from the first meet end to end, stopping if they close, and the curve they make.
fn leading_run(strands: &[Strand], weld: f64) -> (usize, Curve) {
    let meets = |a: Point, b: Point| a.distance(b) <= weld;
    let [mut start, mut end] = strands[0].ends();
    let mut curve = strands[0].curve.clone();
    // DXF arcs always run anticlockwise, so any member may be the wrong way round.
    if strands.get(1).is_some_and(|next| !next.ends().iter().any(|&point| meets(point, end))) {
        (start, end, curve) = (end, start, curve.reversed());
    }
    for (count, strand) in strands.iter().enumerate().skip(1) {
        let (next, far_end) = match strand.ends() {
            [from, to] if meets(from, end) => (strand.curve.clone(), to),
            [from, to] if meets(to, end) => (strand.curve.reversed(), from),
            _ => return (count, curve),
        };
        let turns_back = curve.segments.last().zip(next.segments.first());
        if turns_back.is_some_and(|(last, first)| along::nearest(last, along::point(first, 0.1)).1 < 1e-6 * weld) {
            return (count, curve);
        }
        curve.segments.extend(next.segments);
        end = far_end;
        if meets(start, end) {
            return (count + 1, Curve { closed: true, ..curve });
        }
    }
    (strands.len(), curve)
}

/// The ends of some open strands.
struct StrandEnds {
    points: Vec<Point>,
    index: BoxIndex,
}

impl StrandEnds {
    fn of(strands: &[Strand]) -> Self {
        let points: Vec<Point> = strands.iter().flat_map(Strand::ends).collect();
        Self { index: BoxIndex::of_points(points.iter().copied()), points }
    }

    /// The strands that end within `reach` of a contour.
    fn touching<'a>(&'a self, contour: &'a Contour, reach: f64) -> impl Iterator<Item = usize> + 'a {
        let near = self.index.meeting(contour.rim.bounds.inflate(reach, reach));
        near.filter(move |&end| contour.rim.passes_near(self.points[end], reach)).map(|end| end / 2)
    }
}
