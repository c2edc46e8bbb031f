//! A spline in the form that every program draws alike.

use crate::geometry::Spline;

/// The same curve, starting and ending on a control point. Some programs draw any other spline over
/// all its knots, and so past its ends.
pub fn clamped(spline: &Spline) -> Spline {
    let (start, end) = spline.domain();
    let is_clamped = spline.knots[0] == start && spline.knots[spline.knots.len() - 1] == end;
    if is_clamped { spline.clone() } else { clamped_at_start(clamped_at_start(spline.reversed()).reversed()) }
}

/// By Boehm's insertion of the first knot, until the curve passes through a control point there.
fn clamped_at_start(mut spline: Spline) -> Spline {
    let (degree, start) = (spline.degree, spline.domain().0);
    let span = spline.knots.partition_point(|&knot| knot <= start) - 1;
    spline.knots.drain(..span - degree);
    spline.controls.drain(..span - degree);
    spline.weights.drain(..span - degree);
    let Spline { knots, controls, weights, .. } = &mut spline;
    for round in 1..=degree {
        for k in 0..=degree - round {
            let share = (start - knots[k + round]) / (knots[k + degree + 1] - knots[k + round]);
            let weight = weights[k] + (weights[k + 1] - weights[k]) * share;
            controls[k] = controls[k].lerp(controls[k + 1], share * weights[k + 1] / weight);
            weights[k] = weight;
        }
    }
    knots[..degree].fill(start);
    spline
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;

    #[test]
    fn clamping_keeps_the_curve() {
        let controls = [(0., 0.), (9., 1.), (12., 8.), (4., 11.), (-3., 6.), (1., -4.)].map(Point::from).to_vec();
        let (knots, weights) = (vec![0., 1., 1.5, 3., 4., 6., 7., 8., 8.5, 10.], vec![1., 2., 1., 0.5, 1., 3.]);
        let loose = Spline { degree: 3, knots, controls, weights };
        let tight = clamped(&loose);
        assert!(tight.is_well_formed() && tight.controls[0].distance(loose.point_at(3.0)) < 1e-9);
        assert_eq!((tight.knots[0], tight.knots[9]), tight.domain());
        for step in (0..=16).map(|k| f64::from(k) / 4.0) {
            assert!(tight.point_at(tight.domain().0 + step).distance(loose.point_at(3.0 + step)) < 1e-9);
        }
    }
}
