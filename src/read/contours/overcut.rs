//! Closes a drag knife's stroke, which runs on past its start so that the cut parts cleanly.

use super::along;
use crate::geometry::{Curve, Point, Segment};

/// How far, in millimetres, a knife's holder may stray from the line that its blade cuts.
pub const BLADE_OFFSET: f64 = 0.75;

/// The longest overcut looked for, in millimetres.
const LONGEST: f64 = 12.0;

/// The stroke without the stretch that it draws twice, if its ends overlap or nearly meet.
pub fn trimmed(curve: &Curve) -> Option<Curve> {
    let length: f64 = curve.segments.iter().map(along::rough_length).sum();
    let (reach, slack) = (LONGEST.min(length / 4.0), BLADE_OFFSET.min(length / 50.0));
    let backwards = curve.reversed();
    let tail = nearest_in_head(&backwards, curve.segments.first()?.start(), reach);
    let head = nearest_in_head(curve, backwards.segments.first()?.start(), reach);
    // The tail goes by preference: it is the overcut.
    if tail.distance <= slack {
        Some(from_landing(&backwards, &tail).reversed())
    } else {
        (head.distance <= slack).then(|| from_landing(curve, &head))
    }
}

struct Landing {
    segment: usize,
    share: f64,
    distance: f64,
}

fn nearest_in_head(curve: &Curve, target: Point, reach: f64) -> Landing {
    let mut landings = Vec::new();
    let mut travelled = 0.0;
    for (index, segment) in curve.segments.iter().enumerate() {
        let (length, (share, distance)) = (along::rough_length(segment), along::nearest(segment, target));
        if travelled + share * length > reach {
            break;
        }
        landings.push(Landing { segment: index, share, distance });
        travelled += length;
    }
    landings.into_iter().min_by(|a, b| a.distance.total_cmp(&b.distance)).unwrap_or(Landing {
        segment: 0,
        share: 0.0,
        distance: f64::MAX,
    })
}

fn from_landing(curve: &Curve, landing: &Landing) -> Curve {
    let first = (landing.share < 1.0).then(|| along::stretch(&curve.segments[landing.segment], landing.share, 1.0));
    let segments: Vec<Segment> =
        first.into_iter().chain(curve.segments[landing.segment + 1..].iter().cloned()).collect();
    Curve { segments, closed: true }
}
