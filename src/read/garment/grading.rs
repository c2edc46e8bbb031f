//! Makes another size of a pattern: points with a rule move by it, and the others follow their neighbours.

use super::pattern::{Pattern, StandardLayer};
use super::rules::{RuleTable, rule_name};
use crate::Result;
use crate::geometry::{Affine, BoxIndex, Curve, Point, Rect, Segment, Vec2, nearest_on_segment};
use crate::limits::Limit;
use crate::model::{Fold, Text};
use crate::read::contours::along;
use crate::read::meaning::ON_THE_EDGE;

const POINTS: Limit =
    Limit { most: 20_000, what: "points in a piece that is graded by rules", way_out: "export a graded nest" };

/// A rule's text is set on its point, to within this many millimetres.
const ON_ITS_POINT: f64 = 0.2;

fn rule_of(text: &Text) -> Option<String> {
    text.content.trim_start().strip_prefix('#').and_then(rule_name)
}

pub fn has_rules(pattern: &Pattern) -> bool {
    pattern.content.drawing.texts.iter().any(|text| rule_of(text).is_some())
}

/// `pattern`, which is drawn in the size `drawn`, in the size `wanted`.
pub fn graded(
    pattern: &Pattern,
    table: &RuleTable,
    drawn: Option<&str>,
    wanted: &str,
    warnings: &mut Vec<String>,
) -> Result<Pattern> {
    let drawing = &pattern.content.drawing;
    let vertices: usize = drawing.curves.iter().map(|drawn| drawn.curve.segments.len()).sum();
    POINTS.check((vertices + drawing.points.len()) as u64)?;
    let rules = Rules::of(pattern, table.moves(drawn, wanted)?)?;
    let mut graded = pattern.clone();
    let curves = &mut graded.content.drawing.curves;
    let is_boundary = |number: &usize| StandardLayer::of(&drawing.curves[*number].style) == StandardLayer::Boundary;
    let (boundary, others): (Vec<usize>, Vec<usize>) = (0..curves.len()).partition(is_boundary);
    let mut sides = Vec::new();
    for chain in chains(boundary.iter().map(|&number| &drawing.curves[number].curve)) {
        let moves = spread(&chain, corners(&chain).map(|corner| rules.at(corner, StandardLayer::Boundary)).collect());
        sides.extend(
            chain.segments.iter().zip(moves.windows(2)).map(|(side, by)| ([side.start(), side.end()], [by[0], by[1]])),
        );
    }
    let edge = Edge::new(sides);
    for number in boundary {
        let curve = &mut curves[number].curve;
        *curve = moved(curve, &corners(curve).map(|corner| edge.beside(corner).1).collect::<Vec<_>>());
    }
    for number in others {
        let (layer, curve) = (StandardLayer::of(&curves[number].style), curves[number].curve.bridged());
        let mut known: Vec<_> =
            corners(&curve).map(|corner| rules.at(corner, layer).or_else(|| edge.at(corner, layer))).collect();
        if matches!(layer, StandardLayer::Seam | StandardLayer::Mirror | StandardLayer::Notch)
            && known.iter().all(Option::is_none)
        {
            known = corners(&curve).map(|corner| Some(edge.beside(corner).1)).collect();
        }
        curves[number].curve = moved(&curve, &spread(&curve, known));
    }
    let follow = |at: Point, layer: StandardLayer| {
        let beside = || if layer == StandardLayer::Notch { edge.beside(at).1 } else { Vec2::ZERO };
        rules.at(at, layer).or_else(|| edge.at(at, layer)).unwrap_or_else(beside)
    };
    for (point, style) in &mut graded.content.point_entities {
        point.at += follow(point.at, StandardLayer::of(style));
    }
    // The tag of a line that is not mirrored must stay on it.
    for text in graded.content.drawing.texts.iter_mut().filter(|text| text.content.trim() == "NM") {
        text.at += follow(text.at, StandardLayer::Other);
    }
    let reference = pattern
        .line_on(StandardLayer::GradeReference)
        .map(|(from, to)| (pattern.frame * Point::new(1.0, 0.0), to - from));
    if reference.is_some_and(|(x, line)| x.to_vec2().normalize().cross(line.normalize()).abs() > 0.01) {
        warnings.push("its grade reference line is not level, and its rules were applied along x and y".into());
    }
    if edge.sides.iter().all(|&([corner, _], _)| rules.at(corner, StandardLayer::Boundary).is_none()) {
        warnings.push(format!("no grade rule lies on its boundary, so its one size serves for {wanted}"));
    }
    graded.size = Some(wanted.into());
    Ok(graded)
}

/// The places that have a rule, with the layer of its text and how far it moves them.
struct Rules(Vec<(Point, StandardLayer, Vec2)>, BoxIndex);

impl Rules {
    fn of(pattern: &Pattern, step: impl Fn(&str) -> Result<Vec2>) -> Result<Self> {
        let ruled = pattern.content.drawing.texts.iter().filter_map(|text| Some((text, rule_of(text)?)));
        let rule = |(text, name): (&Text, String)| {
            Ok((text.at, StandardLayer::of(&text.style), (pattern.frame * step(&name)?.to_point()).to_vec2()))
        };
        let rules = ruled.map(rule).collect::<Result<Vec<_>>>()?;
        POINTS.check(rules.len() as u64)?;
        let index = BoxIndex::of_points(rules.iter().map(|&(at, ..)| at));
        Ok(Self(rules, index))
    }

    /// Where several lines meet, each may have a rule on its own layer.
    fn at(&self, point: Point, layer: StandardLayer) -> Option<Vec2> {
        const MOST_TRIED: usize = 16;
        let rank = |&near: &usize| {
            let (at, own, _) = self.0[near];
            ((at.distance(point) * 50.0) as u32, own != layer, own != StandardLayer::Construction, near)
        };
        self.1.near(point, ON_ITS_POINT).take(MOST_TRIED).min_by_key(rank).map(|near| self.0[near].2)
    }
}

/// The sides of the boundary, with how far their ends move.
struct Edge {
    sides: Vec<([Point; 2], [Vec2; 2])>,
    index: BoxIndex,
}

impl Edge {
    fn new(sides: Vec<([Point; 2], [Vec2; 2])>) -> Self {
        Self { index: BoxIndex::new(sides.iter().map(|&([from, to], _)| Rect::from_points(from, to))), sides }
    }

    /// The distance to the boundary, and how far that moves there.
    fn beside(&self, point: Point) -> (f64, Vec2) {
        let to_side = |side: usize| {
            let ([from, to], [first, last]) = self.sides[side];
            let foot = nearest_on_segment(point, from, to);
            let share = if from == to { 0.0 } else { ((foot - from).hypot2() / (to - from).hypot2()).sqrt() };
            (foot.distance(point), first.lerp(last, share))
        };
        let Some((reach, by)) = self.index.nearest(point).next().map(to_side) else { return (f64::MAX, Vec2::ZERO) };
        // The nearest box need not hold the nearest side, but that is no further off.
        self.index.near(point, reach).map(to_side).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((reach, by))
    }

    /// What ends on the boundary stays on it, unless its direction matters more.
    fn at(&self, point: Point, layer: StandardLayer) -> Option<Vec2> {
        let is_free = !matches!(
            layer,
            StandardLayer::Grain | StandardLayer::Match | StandardLayer::Notch | StandardLayer::Construction
        );
        is_free.then(|| self.beside(point)).filter(|&(gap, _)| gap <= ON_THE_EDGE).map(|(_, by)| by)
    }
}

/// The start of each segment, and the end of the last.
fn corners(curve: &Curve) -> impl Iterator<Item = Point> + '_ {
    curve.segments.iter().map(Segment::start).chain(curve.segments.last().map(Segment::end))
}

/// Curves joined end to end, since a boundary may come in several.
fn chains<'a>(curves: impl Iterator<Item = &'a Curve>) -> Vec<Curve> {
    let mut loose: Vec<Curve> = curves.filter(|curve| !curve.segments.is_empty()).map(Curve::bridged).collect();
    let ends = |curve: &Curve| [curve.segments[0].start(), curve.segments[curve.segments.len() - 1].end()];
    let meet = |a: Point, b: Point| a.distance(b) <= 2.0 * Fold::SLACK;
    let mut chains = Vec::new();
    while let Some(mut chain) = loose.pop() {
        for _ in 0..2 {
            while let [start, end] = ends(&chain)
                && !meet(start, end)
                && let Some(next) = loose.iter().position(|curve| ends(curve).iter().any(|&own| meet(own, end)))
            {
                let next = loose.swap_remove(next);
                chain.segments.extend(if meet(ends(&next)[0], end) { next } else { next.reversed() }.segments);
            }
            chain = chain.reversed();
        }
        let [start, end] = ends(&chain);
        chains.push(Curve { closed: meet(start, end), ..chain }.bridged());
    }
    chains
}

/// A move for every corner: between two that are known by the length along the curve, and beyond the last as that one.
fn spread(curve: &Curve, known: Vec<Option<Vec2>>) -> Vec<Vec2> {
    let mut total = 0.0;
    let mut places = vec![total];
    for segment in &curve.segments {
        total += along::rough_length(segment);
        places.push(total);
    }
    let mut anchors: Vec<(f64, Vec2)> =
        places.iter().zip(&known).filter_map(|(&place, &by)| Some((place, by?))).collect();
    let (Some(&first), Some(&last)) = (anchors.first(), anchors.last()) else { return vec![Vec2::ZERO; known.len()] };
    let (before, after) = if curve.closed { (last, first) } else { (first, last) };
    anchors.insert(0, (before.0 - total, before.1));
    anchors.push((after.0 + total, after.1));
    let between = |place: f64| {
        let next = anchors.partition_point(|&(at, _)| at <= place).clamp(1, anchors.len() - 1);
        let [(from, first), (to, last)] = [anchors[next - 1], anchors[next]];
        first.lerp(last, if to > from { (place - from) / (to - from) } else { 0.0 })
    };
    places.iter().zip(known).map(|(&place, by)| by.unwrap_or_else(|| between(place))).collect()
}

/// Each segment is turned and scaled to join its moved ends, so that an arc stays an arc.
fn moved(curve: &Curve, moves: &[Vec2]) -> Curve {
    let segment = |(segment, by): (&Segment, &[Vec2])| {
        let (from, to) = (segment.start(), segment.end());
        let (old, new) = (to - from, to + by[1] - (from + by[0]));
        let (cos, sin) =
            if old.hypot() < 1e-6 { (1.0, 0.0) } else { (old.dot(new) / old.hypot2(), old.cross(new) / old.hypot2()) };
        let turn = Affine::new([cos, sin, -sin, cos, 0.0, 0.0]);
        match segment {
            Segment::Line(..) => Segment::Line(from + by[0], to + by[1]),
            _ => segment
                .transformed(Affine::translate(from.to_vec2() + by[0]) * turn * Affine::translate(-from.to_vec2())),
        }
    };
    Curve { segments: curve.segments.iter().zip(moves.windows(2)).map(segment).collect(), ..*curve }
}
