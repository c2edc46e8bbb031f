//! Makes a drawn half whole, and lays a piece along its grain.

use super::{Artwork, Feature, Fold, Piece, Role, Stroke};
use crate::geometry::{
    Affine, Curve, Point, Polygon, Region, Ring, Segment, Vec2, bounds_of, nearest_on_segment, rotation,
};
use crate::{Error, Result};

/// A point this many millimetres from a fold is on it but for rounding.
const ROUNDING: f64 = 1e-7;

/// How far, in millimetres, the points by which a curve is judged may stray from it.
const FLATNESS: f64 = 0.05;

/// The sine of the most by which two folds may miss a right angle.
const SQUARE: f64 = 0.01;

impl Fold {
    /// How far, in millimetres, a folded edge may stray from its fold.
    pub const SLACK: f64 = 0.5;

    /// `None` if the points are one.
    pub fn between(from: Point, to: Point) -> Option<Self> {
        (from.distance(to) > ROUNDING).then(|| Self { through: from, along: (to - from).normalize() })
    }

    /// How far to the left a point lies.
    pub fn side(self, point: Point) -> f64 {
        self.along.cross(point - self.through)
    }

    pub fn holds(self, point: Point) -> bool {
        self.side(point).abs() <= Self::SLACK
    }

    pub fn is_square_to(self, other: Self) -> bool {
        self.along.dot(other.along).abs() <= SQUARE
    }

    fn runs_along(self, segment: &Segment) -> bool {
        let points = || Curve { segments: vec![segment.clone()], closed: false }.flattened(FLATNESS);
        self.holds(segment.start()) && self.holds(segment.end()) && points().into_iter().all(|point| self.holds(point))
    }

    /// The very line of the outline's edge that this fold is drawn on, with the piece to its left.
    /// `None` if there is no such edge, or the piece lies on both sides.
    pub fn on_edge_of(self, outline: &[&Curve]) -> Option<Self> {
        let points: Vec<Point> = outline.iter().flat_map(|curve| curve.flattened(FLATNESS)).collect();
        let has_all_to_the_left = |fold: &Self| points.iter().all(|&point| fold.side(point) >= -Self::SLACK);
        let fold = [self, Self { along: -self.along, ..self }].into_iter().find(has_all_to_the_left)?;
        let is_edge = |segment: &Segment| {
            let step = segment.end() - segment.start();
            fold.along.cross(step).abs() < 0.1 * step.hypot() && fold.runs_along(segment)
        };
        let edges = outline.iter().flat_map(|curve| curve.bridged().segments).filter(is_edge);
        let ends: Vec<Point> = edges.flat_map(|edge| [edge.start(), edge.end()]).collect();
        let order = |a: &&Point, b: &&Point| fold.along.dot(**a - **b).total_cmp(&0.0);
        let (first, last) = (*ends.iter().min_by(order)?, *ends.iter().max_by(order)?);
        Self::between(first, last).filter(|_| first.distance(last) > 4.0 * Self::SLACK)
    }
}

impl Piece {
    /// The whole of which this piece is the half. The fold may point either way along its edge.
    pub fn opened(&self, fold: Fold) -> Result<Self> {
        let astray =
            || Error::new("the fold is not along its edge", "put it on a straight edge, with the piece to one side");
        let artwork = self.full_artwork();
        let outline = artwork.strokes.iter().filter(|stroke| stroke.role == Role::Outline).map(|stroke| &stroke.curve);
        let fold = fold.on_edge_of(&outline.collect::<Vec<_>>()).ok_or_else(astray)?;
        let shape = whole_shape(&self.shape, fold).ok_or_else(astray)?;
        let mut strokes: Vec<Stroke> = self.artwork.strokes.iter().flat_map(|half| whole_strokes(half, fold)).collect();
        strokes.sort_by_key(|stroke| stroke.role);
        let mut tailoring = self.tailoring.clone();
        tailoring.folds.retain(|earlier| earlier.is_square_to(fold));
        tailoring.folds.push(fold);
        Ok(Self { shape, artwork: Artwork { strokes, texts: self.artwork.texts.clone() }, tailoring, ..self.clone() })
    }

    /// Turns it so that this direction becomes x, and puts the low corner of its bounds at the origin.
    pub fn turn_to_grain(&mut self, degrees: f64) {
        let turn = rotation(-degrees);
        let transform = Affine::translate(-self.shape.transformed(turn).bounds().origin().to_vec2()) * turn;
        *self = self.clone().transformed(transform);
        for fold in self.tailoring.folds.iter_mut().filter(|fold| fold.along.y.abs() < 1e-9) {
            fold.along = Vec2::new(fold.along.x.signum(), 0.0);
        }
    }
}

fn whole_shape(half: &Polygon, fold: Fold) -> Option<Polygon> {
    // The halves must share their points on the fold exactly, or a crack would part them.
    let reflection = fold.reflection();
    let image = |point: Point| if fold.side(point).abs() <= ROUNDING { point } else { reflection * point };
    let mirrored = |ring: &Ring| Ring::new(ring.points().iter().rev().map(|&point| image(point)));
    let folded = half.outline().edges().filter(|&(a, b)| fold.holds(a) && fold.holds(b));
    let fillers = folded.map(|(a, b)| Ring::new([a, b, image(b), image(a)]).convex_hull());
    let fillers = fillers.filter(|filler| filler.points().len() > 2);
    let rings: Vec<Ring> = half.rings().cloned().chain(half.rings().map(mirrored)).chain(fillers).collect();
    let region = Region::filled_by(&rings, false);
    let whole = region.largest().filter(|whole| whole.area() > 0.99 * region.area())?;
    let holes = whole.holes().iter().filter(|hole| hole.area() > Fold::SLACK * hole.perimeter() / 100.0);
    Some(Polygon::new(whole.outline().clone(), holes.cloned()))
}

/// A stroke and its mirror image, less what lies along the fold, and joined where they meet on it.
fn whole_strokes(half: &Stroke, fold: Fold) -> Vec<Stroke> {
    let reflection = fold.reflection();
    let is_single = matches!(half.feature, Some(Feature::Grain | Feature::Stripe | Feature::Plaid));
    let is_notch = matches!(half.feature, Some(Feature::Notch(_)));
    // A cut that repeats the folded edge would part the whole.
    if half.role == Role::Slit && !is_notch && half.curve.segments.iter().all(|segment| fold.runs_along(segment)) {
        return Vec::new();
    }
    if is_single || (half.role != Role::Outline && is_symmetric(&half.curve, fold)) {
        return vec![half.clone()];
    }
    let image = |stroke: &Stroke| Stroke {
        curve: stroke.curve.transformed(reflection),
        style: stroke.style.transformed(reflection),
        ..*stroke
    };
    let mut strokes = Vec::new();
    for curve in off_the_fold(&half.curve, fold) {
        let mut ends =
            curve.segments.first().map(Segment::start).into_iter().chain(curve.segments.last().map(Segment::end));
        if !curve.closed && ends.all(|end| fold.holds(end)) && !is_notch {
            let back = curve.transformed(reflection).reversed();
            let curve = Curve { segments: [curve.segments, back.segments].concat(), closed: true }.bridged();
            strokes.push(Stroke {
                curve,
                role: if half.role == Role::Slit { Role::Hole } else { half.role },
                ..half.clone()
            });
        } else {
            let stroke = Stroke { curve, ..half.clone() };
            strokes.extend([stroke.clone(), image(&stroke)]);
        }
    }
    // A bay in the folded edge, such as a neck, opens into a hole.
    if half.role == Role::Outline {
        let area = |stroke: &Stroke| Ring::new(stroke.curve.flattened(FLATNESS)).area();
        let largest = strokes.iter().map(area).fold(0.0, f64::max);
        let bays = strokes.iter_mut().filter(|stroke| stroke.curve.closed && area(stroke) < 0.999 * largest);
        bays.for_each(|stroke| stroke.role = Role::Hole);
    }
    strokes
}

/// The stretches of a curve that do not run along the fold.
fn off_the_fold(curve: &Curve, fold: Fold) -> Vec<Curve> {
    let mut segments = curve.bridged().segments;
    let Some(first) = segments.iter().position(|segment| fold.runs_along(segment)) else { return vec![curve.clone()] };
    segments.rotate_left(if curve.closed { first } else { 0 });
    let stretches = segments.split(|segment| fold.runs_along(segment)).filter(|stretch| !stretch.is_empty());
    stretches.map(|stretch| Curve { segments: stretch.to_vec(), closed: false }).collect()
}

/// Whether a curve is its own mirror image, as a line on the fold or a drill hole astride it is.
fn is_symmetric(curve: &Curve, fold: Fold) -> bool {
    const MOST_TRIED: usize = 16;
    let points = curve.flattened(FLATNESS);
    if points.iter().all(|&point| fold.holds(point)) {
        return true;
    }
    let span = bounds_of(points.iter().map(|&point| Point::new(fold.side(point), 0.0)));
    let is_on_it = |point: Point| {
        points.windows(2).any(|pair| nearest_on_segment(point, pair[0], pair[1]).distance(point) <= Fold::SLACK)
    };
    span.center().x.abs() <= Fold::SLACK
        && points.iter().step_by(points.len().div_ceil(MOST_TRIED)).all(|&point| is_on_it(fold.reflection() * point))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Match, Style};

    fn drawn(corners: &[(f64, f64)], turn: f64) -> Piece {
        let ring = Ring::new(corners.iter().copied()).transformed(rotation(turn));
        let piece = Piece::new("half", Polygon::new(ring, []));
        Piece { artwork: piece.full_artwork().into_owned(), ..piece }
    }

    fn fold(from: (f64, f64), to: (f64, f64), turn: f64) -> Fold {
        Fold::between(from.into(), to.into()).unwrap().transformed(rotation(turn))
    }

    fn roles(piece: &Piece) -> Vec<(Role, bool)> {
        piece.artwork.strokes.iter().map(|stroke| (stroke.role, stroke.curve.closed)).collect()
    }

    #[test]
    fn a_half_opens_at_any_angle_and_ends_with_a_level_fold() {
        for turn in [0.0, 17.3, 90.0, 211.0] {
            let mut half = drawn(&[(0., 0.), (250., 0.), (200., 600.), (0., 600.), (0.2, 300.)], turn);
            half.tailoring.matches.push(Match::fixed(rotation(turn) * Point::new(100.0, 50.0), [true; 2]));
            let mut whole = half.opened(fold((0.3, 100.), (-0.1, 500.), turn)).unwrap();
            whole.turn_to_grain(turn + 90.0);
            assert!((whole.shape.area() - 270_000.0).abs() < 1e-3 && whole.shape.holes().is_empty());
            assert_eq!(roles(&whole), [(Role::Outline, true)]);
            let [fold] = whole.tailoring.folds[..] else { panic!() };
            assert!(fold.along == Vec2::new(-1.0, 0.0) && (fold.through.y - 250.0).abs() < 1e-6);
            assert!(whole.tailoring.matches[0].at.distance(Point::new(50.0, 150.0)) < 1e-6);
        }
    }

    #[test]
    fn a_quarter_opens_twice_round_a_hole() {
        let quarter = drawn(&[(100., 0.), (500., 0.), (0., 500.), (0., 100.)], 30.0);
        let half = quarter.opened(fold((0., 0.), (1., 0.), 30.0)).unwrap();
        let whole = half.opened(fold((0., 0.), (0., 1.), 30.0)).unwrap();
        assert!((whole.shape.area() - 480_000.0).abs() < 1e-3);
        assert_eq!((whole.shape.holes().len(), whole.tailoring.folds.len()), (1, 2));
        assert_eq!(roles(&whole), [(Role::Hole, true), (Role::Outline, true)]);
    }

    #[test]
    fn marks_are_mirrored_unless_they_are_their_own_image() {
        let mut half = drawn(&[(0., 0.), (100., 0.), (100., 100.), (0., 100.)], 0.0);
        let mark = |x: f64| Stroke::new(Role::Mark, Curve::circle(Point::new(x, 50.0), 2.0), Style::default());
        half.artwork.strokes.extend([mark(0.0), mark(40.0), Stroke { feature: Some(Feature::Grain), ..mark(60.0) }]);
        assert_eq!(half.opened(fold((0., 0.), (0., 1.), 0.0)).unwrap().artwork.strokes.len(), 5);
    }

    #[test]
    fn a_line_that_is_no_edge_is_refused() {
        let square = drawn(&[(0., 0.), (100., 0.), (100., 100.), (0., 100.)], 0.0);
        for (from, to) in [((50., 0.), (50., 1.)), ((-5., 0.), (-5., 1.)), ((0., 0.), (-1., 1.))] {
            assert!(square.opened(fold(from, to, 0.0)).unwrap_err().to_string().contains("not along its edge"));
        }
    }
}
