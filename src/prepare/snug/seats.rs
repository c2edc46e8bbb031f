//! Seats that are worth easing into a fit: side to side in a corner, or centre on centre.

use super::guest::{Guest, GuestRoom, Seat, centroid, longest_first};
use super::{Fitter, Wish};
use crate::geometry::{Point, Polygon, Vec2, rotation};

/// So many of a nook's edges are tried, each with the sides that are at most so many times as long.
const MOST_WALLS: usize = 32;
const LONGEST_SIDE: f64 = 5.0;

/// A listed angle stands in for one within so many degrees of it.
const NEAR_ANGLE: f64 = 0.5;

/// A guest with this share of a nook's area is also centred in it, at so many angles.
const CENTRED_FROM: f64 = 0.1;
const CENTRED_ANGLES: u32 = 72;

/// A seat is judged by about so many of the guest's points.
const PROBES: usize = 24;

/// How far those may lie outside the room, as shares of the square root of the guest's area: for
/// the seat to count as nearly fitting, and to be tried at all.
const NEARLY: f64 = 0.01;
const HOPELESS: f64 = 0.2;

/// So many seats are chosen for lying furthest back, and so many more for sticking out least.
const EACH_WAY: usize = 4;

/// A step back along the axis is worth so many across it.
const BACKWARD_PULL: f64 = 64.0;

/// The few most promising seats in `nooks`, best first.
pub fn promising(fitter: &Fitter, guest: &Guest, room: &GuestRoom, nooks: &[&Polygon], wish: Wish) -> Vec<Seat> {
    let mut seats = Vec::new();
    for nook in nooks {
        seats.extend(side_to_side(guest, room, nook, wish.angles));
        seats.extend(centred(guest, nook, wish.angles));
    }
    let axis = Vec2::from_angle(wish.axis.to_radians());
    let pull = |seat: &Seat| seat.at.dot(BACKWARD_PULL * axis + axis.turn_90());
    seats.sort_by(|a, b| pull(a).total_cmp(&pull(b)));
    seats.dedup_by(|a, b| (a.at - b.at).hypot() < fitter.hair && (a.angle - b.angle).abs() < 1e-6);

    let size = guest.outline.area().sqrt();
    let judged = |seat: Seat| Some((sticking_out(fitter, guest, room, seat, HOPELESS * size)?, seat));
    let mut judged: Vec<(f64, Seat)> = seats.into_iter().filter_map(judged).collect();
    let nearly = judged.extract_if(.., |&mut (out, _)| out < NEARLY * size);
    let mut chosen: Vec<Seat> = nearly.take(EACH_WAY).map(|(_, seat)| seat).collect();
    judged.sort_by(|a, b| a.0.total_cmp(&b.0));
    chosen.extend(judged.into_iter().take(EACH_WAY).map(|(_, seat)| seat));
    chosen
}

fn side_to_side(guest: &Guest, room: &GuestRoom, nook: &Polygon, angles: Option<&[f64]>) -> Vec<Seat> {
    let thickness = guest.outline.area() / guest.outline.perimeter();
    let faces_room = |&(a, b): &(Point, Point)| {
        let inward = (b - a).normalize().turn_90() * thickness;
        [0.1, 0.5, 0.9].into_iter().any(|along| room.edges.depth(a.lerp(b, along) + inward).0 > thickness / 2.0)
    };
    let Some(shortest) = guest.sides.last().map(|(a, b)| a.distance(*b) / LONGEST_SIDE) else { return Vec::new() };
    let walls = longest_first(nook.rings().flat_map(|ring| ring.edges()).filter(|(a, b)| a.distance(*b) >= shortest));
    let mut seats = Vec::new();
    for (a, b) in walls.into_iter().filter(faces_room).take(MOST_WALLS) {
        for &(p, q) in guest.sides.iter().filter(|(p, q)| p.distance(*q) <= LONGEST_SIDE * a.distance(b)) {
            let Some(angle) = allowed(((b - a).atan2() - (q - p).atan2()).to_degrees(), angles) else { continue };
            let seat = |along: f64| Seat { angle, at: a.lerp(b, along) - rotation(angle) * p.lerp(q, along) };
            seats.extend([0.0, 0.5, 1.0].map(seat));
        }
    }
    seats
}

/// The allowed angle that stands in for this one. A free one that is square but for rounding becomes square.
fn allowed(angle: f64, angles: Option<&[f64]>) -> Option<f64> {
    let turn = |other: f64| ((other - angle + 180.0).rem_euclid(360.0) - 180.0).abs();
    let Some(angles) = angles else {
        let square = (angle / 90.0).round() * 90.0;
        return Some(if turn(square) < 1e-6 { square } else { angle }.rem_euclid(360.0));
    };
    angles.iter().copied().min_by(|&a, &b| turn(a).total_cmp(&turn(b))).filter(|&nearest| turn(nearest) <= NEAR_ANGLE)
}

fn centred(guest: &Guest, nook: &Polygon, angles: Option<&[f64]>) -> Vec<Seat> {
    if guest.outline.area() < CENTRED_FROM * nook.area() {
        return Vec::new();
    }
    let steps = || (0..CENTRED_ANGLES).map(|step| 360.0 * f64::from(step) / f64::from(CENTRED_ANGLES)).collect();
    let at = centroid(nook.outline()).to_vec2();
    angles.map_or_else(steps, <[f64]>::to_vec).into_iter().map(|angle| Seat { angle, at }).collect()
}

/// How far the guest lies outside the room, but at least a hair; `None` if it is further than `most`.
fn sticking_out(fitter: &Fitter, guest: &Guest, room: &GuestRoom, seat: Seat, most: f64) -> Option<f64> {
    let transform = seat.transform();
    let mut probes = guest.points.iter().step_by((guest.points.len() / PROBES).max(1));
    probes.try_fold(fitter.hair, |worst, &point| {
        let out = -room.edges.depth(transform * point).0;
        (fitter.spend(1) && out <= most).then_some(worst.max(out))
    })
}
