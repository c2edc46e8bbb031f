//! Eases a guest off the walls of its room, by Gauss-Newton steps on the squares of the overlaps.

use super::Fitter;
use super::guest::{Guest, GuestRoom, Seat};
use crate::geometry::{Point, Vec2};

const MOST_STEPS: usize = 40;

/// It gives up after so many steps that each leave more than this share of the least loss so far.
const MOST_STALLS: u32 = 3;
const PROGRESS: f64 = 0.9;

/// Keeps a step short along a direction that no wall fixes, as in a slot or round a circle.
const DAMPING: f64 = 1e-3;

/// The overlap that is put down to rounding, in hairs. The room is drawn in by a quarter of one.
const FORGIVEN: f64 = 0.75;

/// A seat near `seat` at which the guest's points and the room's corners show a `gap` all round.
pub fn eased(
    fitter: &Fitter,
    guest: &Guest,
    room: &GuestRoom,
    mut seat: Seat,
    gap: f64,
    may_turn: bool,
) -> Option<Seat> {
    let (mut least, mut stalls) = (f64::INFINITY, 0);
    for _ in 0..MOST_STEPS {
        let mut sums = Sums::default();
        let (transform, inverse) = (seat.transform(), seat.transform().inverse());
        let mut push = |at: Point, way: Vec2, overlap: f64| {
            let lever = if may_turn { way.dot((at.to_vec2() - seat.at).turn_90()) / guest.radius } else { 0.0 };
            sums.add([way.x, way.y, lever], overlap);
        };
        for at in guest.points.iter().map(|&point| transform * point) {
            let (depth, inward) = room.edges.depth(at);
            push(at, inward, gap - depth);
        }
        let (near, mut tested) = (guest.outline.bounds().inflate(gap, gap), guest.points.len());
        for &corner in room.inner.rings().flat_map(|ring| ring.points()).filter(|&&at| near.contains(inverse * at)) {
            let (depth, inward) = guest.edges.depth(inverse * corner);
            push(corner, (transform * inward.to_point()).to_vec2() - seat.at, gap + depth);
            tested += 1;
        }
        if sums.worst <= FORGIVEN * fitter.hair {
            return Some(seat);
        }
        stalls += u32::from(sums.loss > PROGRESS * least);
        least = least.min(sums.loss);
        if stalls == MOST_STALLS || !fitter.spend(tested) {
            break;
        }
        let [x, y, turn] = sums.step()?;
        seat = Seat { angle: seat.angle + (turn / guest.radius).to_degrees(), at: seat.at + Vec2::new(x, y) };
    }
    None
}

/// The normal equations for a shift along x and y, and a turn as measured at the guest's rim.
#[derive(Default)]
struct Sums {
    matrix: [[f64; 3]; 3],
    pushes: [f64; 3],
    loss: f64,
    worst: f64,
}

impl Sums {
    fn add(&mut self, rates: [f64; 3], overlap: f64) {
        if overlap > 0.0 {
            for (row, rate) in rates.into_iter().enumerate() {
                self.matrix[row].iter_mut().zip(rates).for_each(|(sum, other)| *sum += rate * other);
                self.pushes[row] += rate * overlap;
            }
            (self.loss, self.worst) = (self.loss + overlap * overlap, self.worst.max(overlap));
        }
    }

    /// By Cramer's rule.
    fn step(mut self) -> Option<[f64; 3]> {
        let damping = DAMPING * (self.matrix[0][0] + self.matrix[1][1]);
        (0..3).for_each(|index| self.matrix[index][index] += damping);
        let determinant = |[a, b, c]: [[f64; 3]; 3]| {
            a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])
        };
        let step: [f64; 3] = std::array::from_fn(|index| {
            let mut replaced = self.matrix;
            replaced[index] = self.pushes;
            determinant(replaced) / determinant(self.matrix)
        });
        step.iter().all(|value| value.is_finite()).then_some(step)
    }
}
