//! Sliding loose layouts whose tightest form is known.

use super::*;
use crate::check;
use crate::geometry::{Polygon, Ring, Vec2};
use crate::model::{Job, JobDraft, Layout, Material, Piece, Pose, Rotations};

/// Slides copies of a piece, each given by its angle and offset, on a roll.
fn slid(corners: &[(f64, f64)], rotations: Rotations, width: f64, copies: &[(f64, f64, f64)]) -> Layout {
    let piece = Piece::new("piece", Polygon::new(Ring::new(corners.iter().copied()), []));
    let piece = Piece { quantity: copies.len() as u32, rotations: Some(rotations), ..piece };
    let job = Job::new(JobDraft::new(vec![piece], Material::Roll { width })).unwrap();
    let placement = |&(angle, x, y): &(f64, f64, f64)| Placement {
        piece: 0,
        pose: Pose { mirrored: false, angle },
        offset: Vec2::new(x, y),
        locked: false,
    };
    let mut sheet = Sheet { stock: 0, placements: copies.iter().map(placement).collect() };
    let room = Room { bounds: Rect::new(0.0, 0.0, 1e6, width), barred: &[], grade_of: &|_| 0 };
    compact(&Problem::new(&job), &mut sheet, &room, None, true, &Stop::default());
    let layout = Layout::new(job, vec![sheet]).unwrap();
    assert_eq!(check::faults(&layout).iter().map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
    layout
}

fn length(layout: &Layout) -> f64 {
    layout.sheets()[0].used_length(layout.job())
}

fn angles(layout: &Layout) -> Vec<f64> {
    layout.sheets()[0].placements.iter().map(|placement| placement.pose.angle).collect()
}

const SQUARE: [(f64, f64); 4] = [(-5.0, -5.0), (5.0, -5.0), (5.0, 5.0), (-5.0, 5.0)];

fn squares_in_a_row(angle: f64, pitch: f64, count: u32) -> Vec<(f64, f64, f64)> {
    (0..count).map(|number| (angle, pitch * (f64::from(number) + 0.5), 6.0)).collect()
}

#[test]
fn a_long_roll_closes_up_though_its_far_end_moves_many_pieces_lengths() {
    let layout = slid(&SQUARE, Rotations::only([]).unwrap(), 12.0, &squares_in_a_row(0.0, 10.2, 300));
    assert!((length(&layout) - 3_000.0).abs() < 0.1, "{}", length(&layout));
}

#[test]
fn askew_pieces_straighten_only_if_they_may_turn() {
    let askew = squares_in_a_row(3.0, 10.6, 5);
    let free = slid(&SQUARE, Rotations::ANY, 12.0, &askew);
    assert!((length(&free) - 50.0).abs() < 0.01, "{}", length(&free));
    assert_eq!(angles(&slid(&SQUARE, Rotations::only([3.0]).unwrap(), 12.0, &askew)), [3.0; 5]);
}

#[test]
fn pieces_keep_their_angles_if_turning_gains_nothing() {
    assert_eq!(angles(&slid(&SQUARE, Rotations::ANY, 12.0, &squares_in_a_row(90.0, 10.1, 5))), [90.0; 5]);
}

#[test]
fn jagged_pieces_stay_apart_while_they_turn() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..20 {
        let corner = |number: u32| Vec2::from_angle(f64::from(number) * 0.39) * (4.5 + 0.5 * random.f64());
        let corners: Vec<(f64, f64)> = (0..16).map(corner).map(Into::into).collect();
        let copy =
            |number: u32| (360.0 * random.f64(), f64::from(5 + 10 * (number / 3)), f64::from(5 + 10 * (number % 3)));
        let copies: Vec<_> = (0..12).map(copy).collect();
        let layout = slid(&corners, Rotations::ANY, 30.0, &copies);
        assert!(length(&layout) < 38.5 && angles(&layout)[0] != copies[0].0, "{}", length(&layout));
    }
}
