//! Moves a piece's outlines and holes half a kerf away from its material.

use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::geometry::{Curve, Point, Rect, Region, Ring, Segment, bulges};
use crate::model::{Piece, Role, Stroke};

/// How far, in millimetres, a path may stray where it has to be made of straight lines.
const FLATNESS: f64 = 0.002;

/// What stays further than this many kerfs from the path is out of the tool's reach. The tip of a
/// right-angled inside corner stays 0.71, and that of 55 degrees 1.1.
const OUT_OF_REACH: f64 = 1.1;

#[derive(Default)]
pub struct Offset {
    pub strokes: Vec<Stroke>,
    /// The holes that the tool does not fit into.
    pub small_holes: Vec<Point>,
    /// The deepest point of each slot or corner that it does not reach.
    pub narrows: Vec<Point>,
    /// A place where two members of a group are less than a kerf apart.
    pub bite: Option<Point>,
}

pub fn of(piece: &Piece, kerf: f64, keeps_fills: bool) -> Offset {
    let mut strokes = piece.full_artwork().into_owned().strokes;
    strokes.retain(|stroke| !stroke.curve.segments.is_empty());
    for stroke in &mut strokes {
        stroke.curve = stroke.curve.bridged();
        if stroke.role != Role::Mark && !keeps_fills {
            (stroke.style, stroke.figure) = (stroke.style.without_fill(), None);
        }
    }
    if kerf == 0.0 {
        return Offset { strokes, ..Offset::default() };
    }
    let (mut offset, mut rest) = (Offset { bite: bite(&strokes, kerf), ..Offset::default() }, &strokes[..]);
    while let Some(first) = rest.first() {
        let count = if first.role >= Role::Hole && !first.curve.closed { tabbed_loop(rest) } else { 1 };
        match first.role {
            Role::Mark | Role::Slit => offset.strokes.push(first.clone()),
            _ if first.curve.closed => offset.add_loop(first, kerf),
            _ => offset.add_tabbed(&rest[..count], kerf),
        }
        rest = &rest[count..];
    }
    offset
}

/// A vertex of one closed outline that is within a kerf of a cut that frees another member.
fn bite(strokes: &[Stroke], kerf: f64) -> Option<Point> {
    let loops = strokes.iter().filter(|stroke| stroke.role >= Role::Hole && stroke.curve.closed);
    loops.clone().filter(|stroke| stroke.role == Role::Outline).nth(1)?;
    let loops: Vec<_> = loops.map(|stroke| (stroke.role, Ring::new(stroke.curve.flattened(FLATNESS)))).collect();
    let bounds: Vec<Rect> = loops.iter().map(|(_, ring)| ring.bounds()).collect();
    let edges = loops.iter().enumerate().flat_map(|(number, (_, ring))| {
        ring.edges().map(move |(a, b)| GeomWithData::new(Line::new([a.x, a.y], [b.x, b.y]), number))
    });
    let (edges, reach) = (RTree::bulk_load(edges.collect()), (kerf - 2.0 * FLATNESS).max(0.0));
    // A hole may come as near to its own outline as it likes, and a second operation runs the same course.
    let is_within = |inner: usize, outer: usize| bounds[outer].inflate(0.1, 0.1).contains_rect(bounds[inner]);
    let is_own = |hole: usize, outline: usize| {
        loops[outline].0 == Role::Outline
            && is_within(hole, outline)
            && (loops[hole].0 == Role::Hole || is_within(outline, hole))
    };
    let are_apart = |a: usize, b: usize| loops[a].0.max(loops[b].0) == Role::Outline && !is_own(a, b) && !is_own(b, a);
    loops.iter().enumerate().find_map(|(number, (_, ring))| {
        let is_bitten = |at: &&Point| {
            edges.locate_within_distance([at.x, at.y], reach * reach).any(|edge| are_apart(number, edge.data))
        };
        ring.points().iter().find(is_bitten).copied()
    })
}

/// How many open strokes from the first make one loop, with only holding tabs between them.
fn tabbed_loop(strokes: &[Stroke]) -> usize {
    let start = |stroke: &Stroke| stroke.curve.segments[0].start();
    let goes_on = |pair: &[Stroke]| {
        let end = pair[0].curve.segments[pair[0].curve.segments.len() - 1].end();
        !pair[1].curve.closed
            && pair[1].role == pair[0].role
            && end.distance(start(&pair[1])) < end.distance(start(&strokes[0]))
    };
    1 + strokes.windows(2).take_while(|pair| goes_on(pair)).count()
}

/// How far a loop grows: outlines go out and holes in.
fn growth(role: Role, kerf: f64) -> f64 {
    if role == Role::Outline { kerf / 2.0 } else { -kerf / 2.0 }
}

impl Offset {
    fn add_loop(&mut self, stroke: &Stroke, kerf: f64) {
        let (role, drawn) = (stroke.role, Ring::new(stroke.curve.flattened(FLATNESS)));
        let safe = stroke.curve.ring_round_material(FLATNESS, role == Role::Outline);
        let swept = Region::enclosed_by([&safe]).offset(growth(role, kerf));
        if swept.is_empty() {
            self.small_holes.push(drawn.bounds().center());
            return self.strokes.push(Stroke { role: Role::Mark, ..stroke.clone() });
        }
        // The library keeps arcs. The polygon holds for any curve, and shows whether the library did.
        let to_the_left = -growth(role, kerf) * drawn.signed_area().signum();
        let exact = parallel(&stroke.curve, to_the_left);
        let ring = |curve: &Curve| Ring::new(curve.flattened(FLATNESS));
        let rings: Vec<Ring> = exact.iter().map(ring).collect();
        let found = Region::filled_by(&rings, true);
        let slack = 4.0 * FLATNESS + 0.002 * kerf;
        let agree = exact.iter().all(|curve| curve.closed)
            && found.difference(&swept.offset(slack)).is_empty()
            && swept.difference(&found.offset(slack)).is_empty();
        let mut paths = if agree { exact } else { swept.rings().map(Curve::from).collect() };
        self.narrows.extend(out_of_reach(std::slice::from_ref(stroke), &paths, kerf));
        // Behind a slot that is too narrow, the cavity is cut by itself.
        paths.sort_by(|a, b| ring(b).area().total_cmp(&ring(a).area()));
        let is_cavity = |curve: &Curve| ring(&paths[0]).contains(curve.segments[0].start());
        let roles: Vec<Role> = paths
            .iter()
            .enumerate()
            .map(|(k, curve)| if k > 0 && is_cavity(curve) { Role::Hole } else { role })
            .collect();
        self.strokes
            .extend(paths.into_iter().zip(roles).map(|(curve, role)| Stroke::new(role, curve, stroke.style.clone())));
    }

    fn add_tabbed(&mut self, strokes: &[Stroke], kerf: f64) {
        let whole = Ring::new(strokes.iter().flat_map(|stroke| stroke.curve.flattened(FLATNESS)));
        let to_the_left = -growth(strokes[0].role, kerf) * whole.signed_area().signum();
        let moved = |stroke: &Stroke| {
            let paths = parallel(&stroke.curve, to_the_left).into_iter();
            paths.map(|curve| Stroke::new(stroke.role, curve, stroke.style.clone())).collect::<Vec<_>>()
        };
        let moved: Vec<Stroke> = strokes.iter().flat_map(moved).collect();
        if moved.is_empty() {
            self.small_holes.push(whole.bounds().center());
            return self.strokes.extend(strokes.iter().map(|stroke| Stroke { role: Role::Mark, ..stroke.clone() }));
        }
        let paths: Vec<Curve> = moved.iter().map(|stroke| stroke.curve.clone()).collect();
        self.narrows.extend(out_of_reach(strokes, &paths, kerf));
        self.strokes.extend(moved);
    }
}

/// The curves at a distance to the left of one, as lines and circular arcs.
fn parallel(curve: &Curve, distance: f64) -> Vec<Curve> {
    // Near the origin, since the library's tolerances are absolute.
    let origin = curve.segments[0].start().to_vec2();
    let mut polyline = if curve.closed { Polyline::new_closed() } else { Polyline::new() };
    for (at, bulge) in bulges::vertices(&curve.segments, curve.closed) {
        polyline.add(at.x - origin.x, at.y - origin.y, bulge);
    }
    let polyline = polyline.remove_repeat_pos(1e-5).unwrap_or(polyline);
    let rebuilt = |moved: Polyline| {
        let moved = moved.remove_redundant(1e-7).unwrap_or(moved);
        let vertices: Vec<_> = moved.iter_vertexes().map(|at| (Point::new(at.x, at.y) + origin, at.bulge)).collect();
        as_circle(bulges::curve(&vertices, moved.is_closed()))
    };
    polyline.parallel_offset(distance).into_iter().map(rebuilt).filter(|curve| !curve.segments.is_empty()).collect()
}

/// A closed curve whose arcs all lie on one circle, as that circle.
fn as_circle(curve: Curve) -> Curve {
    let Some(Segment::Arc(first)) = curve.segments.first().filter(|_| curve.closed) else { return curve };
    let is_on_it = |segment: &Segment| matches!(segment, Segment::Arc(arc) if arc.centre.distance(first.centre) < 1e-7);
    if curve.segments.iter().all(is_on_it) { Curve::circle(first.centre, first.u.hypot()) } else { curve }
}

/// The furthest point of each stretch of `drawn` that the paths do not come near.
fn out_of_reach(drawn: &[Stroke], paths: &[Curve], kerf: f64) -> Vec<Point> {
    let chords = paths.iter().flat_map(|path| {
        let points = path.flattened(FLATNESS);
        points.windows(2).map(|chord| Line::new([chord[0].x, chord[0].y], [chord[1].x, chord[1].y])).collect::<Vec<_>>()
    });
    let tree = RTree::bulk_load(chords.collect());
    let gap =
        |at: Point| tree.nearest_neighbor_iter_with_distance_2([at.x, at.y]).next().map_or(0.0, |(_, gap)| gap.sqrt());
    // The tool reaches both ends of a narrow neck, so its sides are tested along their length.
    let along = |stroke: &Stroke| {
        let points = stroke.curve.flattened(FLATNESS);
        points
            .windows(2)
            .flat_map(|chord| [0.0, 0.25, 0.5, 0.75].map(|share| chord[0].lerp(chord[1], share)))
            .collect::<Vec<_>>()
    };
    let gaps: Vec<(f64, Point)> = drawn.iter().flat_map(along).map(|at| (gap(at), at)).collect();
    let stretches = gaps.split(|&(gap, _)| gap <= OUT_OF_REACH * kerf + 2.0 * FLATNESS);
    stretches.filter_map(|stretch| stretch.iter().max_by(|a, b| a.0.total_cmp(&b.0))).map(|&(_, at)| at).collect()
}
