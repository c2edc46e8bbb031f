//! Lattices of one shape, or of a pair of shapes, in which no two overlap.

use super::no_fit::{NoFit, Offset};
use crate::search::space::shape::GridShape;

/// Multiples of the reduced steps that are tested for overlap, at most.
const MOST_MULTIPLES: i64 = 12;

/// The first shape at every whole combination of two steps, and its partner, if any, beside it.
#[derive(Debug, Clone, Copy)]
pub struct Lattice {
    steps: [Offset; 2],
    partner: Option<Offset>,
}

impl Lattice {
    /// The cells that each copy takes up.
    pub fn cells_per_copy(&self) -> i64 {
        cross(self.steps[0], self.steps[1]).abs() / (1 + i64::from(self.partner.is_some()))
    }

    /// Where the first shape (0) or its partner (1) lies within a cell.
    pub fn member(&self, member: usize) -> Offset {
        self.partner.filter(|_| member == 1).unwrap_or((0, 0))
    }

    /// Calls `visit` with every lattice point, moved by `origin`, from (0, 0) to `far`.
    pub fn for_each_point(&self, origin: Offset, far: Offset, mut visit: impl FnMut(Offset)) {
        let [a, b] = self.steps;
        let corners = [(0, 0), (far.0, 0), (0, far.1), far].map(|(x, y)| (x - origin.0, y - origin.1));
        let multiples_of_b = corners.map(|corner| cross(a, corner) as f64 / cross(a, b) as f64);
        let first = multiples_of_b.into_iter().fold(f64::MAX, f64::min).floor() as i64;
        let last = multiples_of_b.into_iter().fold(f64::MIN, f64::max).ceil() as i64;
        for j in first..=last {
            let start = (i64::from(origin.0) + j * i64::from(b.0), i64::from(origin.1) + j * i64::from(b.1));
            let (across, up) = (multiples_within(start.0, a.0, far.0), multiples_within(start.1, a.1, far.1));
            for i in across.0.max(up.0)..=across.1.min(up.1) {
                visit(((start.0 + i * i64::from(a.0)) as i32, (start.1 + i * i64::from(a.1)) as i32));
            }
        }
    }
}

/// The first and last whole `i` for which `start + i * step` is from 0 to `far`.
fn multiples_within(start: i64, step: i32, far: i32) -> (i64, i64) {
    let (step, far) = (i64::from(step), i64::from(far));
    match step.signum() {
        0 if (0..=far).contains(&start) => (i64::MIN, i64::MAX),
        0 => (1, 0),
        1 => (-start.div_euclid(step), (far - start).div_euclid(step)),
        _ => (-(far - start).div_euclid(-step), start.div_euclid(-step)),
    }
}

fn cross(a: Offset, b: Offset) -> i64 {
    i64::from(a.0) * i64::from(b.1) - i64::from(a.1) * i64::from(b.0)
}

/// What is needed to make lattices of one shape, or of one pair.
pub struct Motif {
    /// Each shape against itself.
    own: Vec<NoFit>,
    /// The partner against the first shape, with its contacts.
    mutual: Option<(NoFit, Vec<Offset>)>,
    own_contacts: Vec<Offset>,
    cells: i64,
    /// No copy further than this from another can overlap it.
    reach: Offset,
}

impl Motif {
    pub fn new(shapes: &[&GridShape]) -> Self {
        let own: Vec<NoFit> = shapes.iter().map(|shape| NoFit::new(shape, shape)).collect();
        let mutual = shapes.get(1).map(|partner| NoFit::new(shapes[0], partner));
        let runs = shapes.iter().flat_map(|shape| shape.runs());
        Self {
            own_contacts: own[0].contacts(),
            own,
            mutual: mutual.map(|no_fit| (no_fit.contacts(), no_fit)).map(|(contacts, no_fit)| (no_fit, contacts)),
            cells: runs.map(|(_, run)| i64::from(run.end - run.start)).sum(),
            reach: shapes.iter().fold((0, 0), |reach, shape| (reach.0 + shape.width, reach.1 + shape.height)),
        }
    }

    /// The densest lattice with the partner, and the next copy, at the given shares of the way
    /// round the contacts open to them.
    pub fn lattice(&self, partner_share: f64, step_share: f64) -> Option<Lattice> {
        let pick = |contacts: &[Offset], share: f64| {
            contacts[(share.rem_euclid(1.0) * contacts.len() as f64) as usize % contacts.len()]
        };
        let mut steps = self.own_contacts.clone();
        let partner = self.mutual.as_ref().map(|(_, contacts)| {
            let partner = pick(contacts, partner_share);
            steps.extend(contacts.iter().map(|&(x, y)| (x - partner.0, y - partner.1)));
            partner
        });
        steps.retain(|&step| !self.forbids(step, partner));
        let first = (!steps.is_empty()).then(|| pick(&steps, step_share))?;
        let mut best: Option<(i64, Lattice)> = None;
        for &second in &steps {
            let cells = cross(first, second).abs();
            let lattice = Lattice { steps: [first, second], partner };
            if cells >= self.cells && best.is_none_or(|best| cells < best.0) && self.allows(&lattice) {
                best = Some((cells, lattice));
            }
        }
        best.map(|best| best.1)
    }

    /// Whether two cells this far apart overlap.
    fn forbids(&self, step: Offset, partner: Option<Offset>) -> bool {
        let meets_partner = |((no_fit, _), (x, y)): (&(NoFit, _), Offset)| {
            no_fit.forbids((x + step.0, y + step.1)) || no_fit.forbids((x - step.0, y - step.1))
        };
        self.own.iter().any(|no_fit| no_fit.forbids(step))
            || self.mutual.as_ref().zip(partner).is_some_and(meets_partner)
    }

    fn allows(&self, &Lattice { steps: [a, b], partner }: &Lattice) -> bool {
        let clashes = |i: i32, j: i32| self.forbids((i * a.0 + j * b.0, i * a.1 + j * b.1), partner);
        if clashes(1, 1) || clashes(-1, 1) {
            return false;
        }
        // The multiples of one step that can come within reach, whatever those of the other.
        let most = |other: Offset| {
            let widest =
                i64::from(self.reach.0) * i64::from(other.1.abs()) + i64::from(self.reach.1) * i64::from(other.0.abs());
            widest / cross(a, b).abs()
        };
        let (most_a, most_b) = (most(b), most(a));
        most_a.max(most_b) <= MOST_MULTIPLES
            && (0..=most_b as i32).all(|j| (-most_a as i32..=most_a as i32).all(|i| (i, j) == (0, 0) || !clashes(i, j)))
    }
}
