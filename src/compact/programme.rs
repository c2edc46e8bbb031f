//! The linear programme of one sliding step, solved by Mehrotra's interior-point method.
//!
//! It has two or three variables for each piece, one for the gain in length, and many more constraints,
//! each on neighbours only. Its normal equations are so a narrow band, which general solvers
//! cannot assume, and it is solved many times within a time limit.

use super::band::{BandMatrix, dot};
use crate::geometry::Vec2;
use crate::stop::Stop;

const MOST_ITERATIONS: usize = 60;

/// What it is worth to move all pieces left, beside gaining length. It frees the next step.
const GRAVITY: f64 = 0.02;

/// `normal · (shift of piece - shift of other) + levers · their turns + gain * length gained >= -slack`
#[derive(Debug, Clone, Copy)]
pub struct Constraint {
    pub piece: usize,
    pub other: Option<usize>,
    pub normal: Vec2,
    pub levers: [f64; 2],
    /// Zero if there is another piece.
    pub gain: f64,
    pub slack: f64,
}

/// `TERMS` is twice the variables of a piece: 4 if pieces only slide, and 6 if they turn.
pub struct Programme<const TERMS: usize> {
    /// Each constraint's variables with their coefficients; spare ones have a coefficient of zero.
    rows: Vec<[(usize, f64); TERMS]>,
    slacks: Vec<f64>,
    costs: Vec<f64>,
}

/// Values of the variables, and each constraint's surplus and price; or a change in all of them.
struct Iterate {
    values: Vec<f64>,
    surpluses: Vec<f64>,
    prices: Vec<f64>,
}

impl<const TERMS: usize> Programme<TERMS> {
    const EACH: usize = TERMS / 2;

    pub fn new(pieces: usize, constraints: &[Constraint]) -> Self {
        let gained = Self::EACH * pieces;
        let row = |&Constraint { piece, other, normal, levers, gain, .. }: &Constraint| {
            std::array::from_fn(|term| match (term.checked_sub(Self::EACH), other) {
                (None, _) => (Self::EACH * piece + term, [normal.x, normal.y, levers[0]][term]),
                (Some(term), Some(other)) => (Self::EACH * other + term, [-normal.x, -normal.y, levers[1]][term]),
                (Some(0), None) => (gained, gain),
                (Some(_), None) => (gained, 0.0),
            })
        };
        let mut costs = vec![0.0; gained];
        costs.iter_mut().step_by(Self::EACH).for_each(|cost| *cost = GRAVITY / pieces as f64);
        costs.push(-1.0);
        let slacks = constraints.iter().map(|constraint| constraint.slack).collect();
        Self { rows: constraints.iter().map(row).collect(), slacks, costs }
    }

    /// Each piece's shift and turn, and the gain, breaking no constraint by more than `speck`.
    pub fn solve(self, speck: f64, stop: &Stop) -> Option<(Vec<(Vec2, f64)>, f64)> {
        let count = self.rows.len();
        let mut matrix = BandMatrix::spanning(self.costs.len(), self.rows.iter().map(|row| row.map(|term| term.0)));
        let mut now = Iterate {
            values: vec![0.0; self.costs.len()],
            surpluses: self.slacks.iter().map(|slack| slack.max(0.0) + 0.3).collect(),
            prices: vec![10.0 / count as f64; count],
        };
        let mut best = None;
        for _ in 0..MOST_ITERATIONS {
            let achieved: Vec<f64> = (0..count).map(|row| self.apply(row, &now.values) + self.slacks[row]).collect();
            let gap = dot(&now.surpluses, &now.prices);
            if achieved.iter().all(|&surplus| surplus >= -speck) {
                best = Some(now.values.clone());
                if gap < 1e-7 {
                    break;
                }
            }
            if stop.is_due() || !gap.is_finite() {
                break;
            }
            self.iterate(&mut now, &achieved, gap, &mut matrix);
        }
        let step = |values: &[f64]| (Vec2::new(values[0], values[1]), values.get(2).copied().unwrap_or(0.0));
        let (&gain, values) = best.as_ref()?.split_last()?;
        Some((values.chunks_exact(Self::EACH).map(step).collect(), gain))
    }

    /// A predictor step shows how far the gap could fall; the corrector then aims accordingly.
    fn iterate(&self, now: &mut Iterate, achieved: &[f64], gap: f64, matrix: &mut BandMatrix) {
        matrix.clear();
        for ((row, price), surplus) in self.rows.iter().zip(&now.prices).zip(&now.surpluses) {
            matrix.add_outer_product(row, price / surplus);
        }
        matrix.factorise();
        let count = self.rows.len();
        let guess = self.direction(now, achieved, matrix, |_| 0.0);
        let (primal, dual) = (longest_step(&now.surpluses, &guess.surpluses), longest_step(&now.prices, &guess.prices));
        let product = |row: usize| {
            (now.surpluses[row] + primal * guess.surpluses[row]) * (now.prices[row] + dual * guess.prices[row])
        };
        let aim = ((0..count).map(product).sum::<f64>() / gap).powi(3) * gap / count as f64;
        let change = self.direction(now, achieved, matrix, |row| aim - guess.surpluses[row] * guess.prices[row]);
        let primal = 0.995 * longest_step(&now.surpluses, &change.surpluses);
        let dual = 0.995 * longest_step(&now.prices, &change.prices);
        add_scaled(&mut now.values, &change.values, primal);
        add_scaled(&mut now.surpluses, &change.surpluses, primal);
        add_scaled(&mut now.prices, &change.prices, dual);
    }

    /// Newton's step towards each constraint's surplus times its price being `aim`.
    fn direction(&self, now: &Iterate, achieved: &[f64], matrix: &BandMatrix, aim: impl Fn(usize) -> f64) -> Iterate {
        let mut values: Vec<f64> = self.costs.iter().map(|cost| -cost).collect();
        for (index, row) in self.rows.iter().enumerate() {
            let (surplus, price) = (now.surpluses[index], now.prices[index]);
            let pull = (aim(index) + price * (surplus - achieved[index])) / surplus;
            row.iter().for_each(|&(variable, coefficient)| values[variable] += coefficient * pull);
        }
        matrix.solve(&mut values);
        let rows = 0..self.rows.len();
        let surpluses: Vec<f64> =
            rows.clone().map(|row| self.apply(row, &values) + achieved[row] - now.surpluses[row]).collect();
        let prices =
            rows.map(|row| (aim(row) - now.prices[row] * surpluses[row]) / now.surpluses[row] - now.prices[row]);
        Iterate { values, prices: prices.collect(), surpluses }
    }

    fn apply(&self, row: usize, values: &[f64]) -> f64 {
        self.rows[row].iter().map(|&(variable, coefficient)| coefficient * values[variable]).sum()
    }
}

/// The share of `changes`, up to all, that keeps every value positive.
fn longest_step(values: &[f64], changes: &[f64]) -> f64 {
    1.0 / values.iter().zip(changes).map(|(value, change)| -change / value).fold(1.0, f64::max)
}

fn add_scaled(values: &mut [f64], changes: &[f64], share: f64) {
    values.iter_mut().zip(changes).for_each(|(value, change)| *value += share * change);
}
