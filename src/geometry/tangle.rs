//! How far a ring crosses itself. Boolean operations on it cost as much.

use super::{BoxIndex, Point, Rect, Ring, crossing};
use crate::{Result, limits};

impl Ring {
    /// Refuses a scribble, whose crossings grow with the square of its vertices.
    pub fn check_tangle(&self) -> Result<()> {
        // An edge meets few boxes in each stretch of the ring that runs one way along x.
        let ways = self.edges().map(|(a, b)| b.x.total_cmp(&a.x));
        let turns = ways.clone().zip(ways.skip(1)).filter(|(before, after)| before != after).count();
        if ((turns + 1) * self.points().len()) as u64 <= limits::SELF_CROSSINGS.most {
            return Ok(());
        }
        let edges: Vec<(Point, Point)> = self.edges().collect();
        let index = BoxIndex::new(edges.iter().map(|&(a, b)| Rect::from_points(a, b)));
        let (mut pairs, mut crossings) = (0, 0);
        for (number, &(a, b)) in edges.iter().enumerate() {
            for other in index.meeting(Rect::from_points(a, b)).filter(|&other| other > number + 1) {
                pairs += 1;
                crossings += u64::from(crossing((a, b), edges[other]).is_some());
            }
            limits::SELF_CROSSINGS.check(crossings)?;
            limits::NEAR_EDGES.check(pairs)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Vec2;
    use super::*;

    #[test]
    fn a_scribble_is_refused_and_a_ragged_edge_is_not() {
        let mut random = fastrand::Rng::with_seed(1);
        let scribble = Ring::new((0..20_000).map(|_| (random.f64(), random.f64())));
        assert!(scribble.check_tangle().unwrap_err().to_string().contains("crossings of an outline with itself"));
        let ragged = (0..20_000).map(|k| Vec2::from_angle(f64::from(k) / 3184.0) * (900.0 + random.f64()));
        assert!(Ring::new(ragged.map(Vec2::to_point)).check_tangle().is_ok());
    }
}
