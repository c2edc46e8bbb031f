use std::f64::consts::TAU;

use super::fault::FaultKind;
use super::faults;
use crate::geometry::{Polygon, Rect, Region, Ring, Vec2};
use crate::model::{Job, JobDraft, Layout, Material, Mirroring, Piece, Placement, Pose, Rotations, Sheet, Stock, Zone};

const TILE: usize = 0;
const FRAME: usize = 1;
const SLAB: usize = 2;

fn square(x: f64, y: f64, side: f64) -> Ring {
    Ring::rectangle(Rect::new(x, y, x + side, y + side))
}

/// A 10 mm tile, a 30 mm frame with a 14 mm hole and a 30 mm slab, on a 100 mm sheet.
fn draft() -> JobDraft {
    let piece = |name, side, hole: Option<Ring>| Piece {
        quantity: 4,
        ..Piece::new(name, Polygon::new(square(0.0, 0.0, side), hole))
    };
    let pieces =
        vec![piece("tile", 10.0, None), piece("frame", 30.0, Some(square(8.0, 8.0, 14.0))), piece("slab", 30.0, None)];
    JobDraft::new(pieces, Material::Stock(vec![Stock::rectangle("sheet", 100.0, 100.0)]))
}

fn on_stock(change: impl FnOnce(&mut Stock)) -> JobDraft {
    let mut stock = Stock::rectangle("sheet", 100.0, 100.0);
    change(&mut stock);
    JobDraft { material: Material::Stock(vec![stock]), ..draft() }
}

fn at(piece: usize, x: f64, y: f64) -> Placement {
    Placement { piece, pose: Pose::default(), offset: Vec2::new(x, y), locked: false }
}

fn kinds(draft: &JobDraft, placements: &[Placement]) -> Vec<FaultKind> {
    let sheet = Sheet { stock: 0, placements: placements.to_vec() };
    let layout = Layout::new(Job::new(draft.clone()).unwrap(), vec![sheet]).unwrap();
    faults(&layout).into_iter().map(|fault| fault.kind).collect()
}

#[test]
fn touching_is_legal_and_so_is_rounding_but_no_more() {
    assert_eq!(
        kinds(&draft(), &[at(TILE, 0.0, 0.0), at(TILE, 10.0, 0.0), at(TILE, 10.0, 10.0), at(TILE, 90.0, 90.0)]),
        []
    );
    assert_eq!(kinds(&draft(), &[at(TILE, -1e-6, 0.0), at(TILE, 10.0 - 3e-6, 0.0)]), []);
    assert!(matches!(
        kinds(&draft(), &[at(TILE, 0.0, 0.0), at(TILE, 10.0 - 2e-5, 0.0)])[..],
        [FaultKind::Overlaps { .. }]
    ));
    assert_eq!(kinds(&draft(), &[at(TILE, -1e-5, 0.0)]), [FaultKind::OffMaterial]);
}

#[test]
fn stacked_and_swallowed_pieces_overlap() {
    let (tile, slab) = (at(TILE, 20.0, 20.0), at(SLAB, 10.0, 10.0));
    for spacing in [0.0, 1.0] {
        for pair in [[tile, tile], [tile, slab], [slab, tile], [slab, at(FRAME, 10.0, 10.0)]] {
            assert!(
                matches!(kinds(&JobDraft { spacing, ..draft() }, &pair)[..], [FaultKind::Overlaps { .. }]),
                "{pair:?}"
            );
        }
    }
}

#[test]
fn spacing_and_margin_hold_to_the_limit() {
    let job = JobDraft { spacing: 2.0, margin: 3.0, ..draft() };
    assert_eq!(
        kinds(&job, &[at(TILE, 3.0, 3.0), at(TILE, 15.0, 3.0), at(FRAME, 50.0, 50.0), at(TILE, 60.0, 60.0)]),
        []
    );
    assert!(matches!(kinds(&job, &[at(TILE, 3.0, 3.0), at(TILE, 14.999, 3.0)])[..], [FaultKind::TooNear { .. }]));
    assert!(matches!(kinds(&job, &[at(FRAME, 50.0, 50.0), at(TILE, 60.001, 60.0)])[..], [FaultKind::TooNear { .. }]));
    assert_eq!(kinds(&job, &[at(TILE, 2.999, 3.0)]), [FaultKind::InMargin { margin: 3.0 }]);
    assert_eq!(kinds(&job, &[at(TILE, 500.0, 3.0)]), [FaultKind::OffMaterial]);
}

#[test]
fn a_hole_may_be_used_only_if_the_job_says_so() {
    let nested = [at(FRAME, 0.0, 0.0), at(TILE, 8.0, 8.0)];
    assert_eq!(kinds(&draft(), &nested), []);
    assert!(matches!(kinds(&JobDraft { use_holes: false, ..draft() }, &nested)[..], [FaultKind::SharesHole { .. }]));
}

#[test]
fn a_hole_in_the_material_is_neither_covered_nor_lain_in() {
    let job = on_stock(|stock| stock.holes = vec![square(14.0, 14.0, 1.0), square(60.0, 60.0, 30.0)]);
    assert_eq!(
        kinds(&job, &[at(TILE, 10.0, 10.0), at(TILE, 70.0, 70.0)]),
        [FaultKind::OffMaterial, FaultKind::OffMaterial]
    );
    assert_eq!(kinds(&job, &[at(FRAME, 0.0, 0.0), at(TILE, 50.0, 60.0)]), []);
}

#[test]
fn a_zone_bars_only_pieces_that_need_better() {
    let mut job =
        on_stock(|stock| stock.zones = vec![Zone { quality: 2, outline: square(14.0, 14.0, 1.0), holes: vec![] }]);
    for (least, legal) in [(None, false), (Some(3), false), (Some(2), true)] {
        job.pieces[TILE].min_quality = least;
        assert_eq!(kinds(&job, &[at(TILE, 10.0, 10.0), at(TILE, 4.0, 0.0)]).is_empty(), legal);
        assert_eq!(kinds(&job, &[at(TILE, 15.0, 10.0)]), []);
    }
}

#[test]
fn angles_and_hands_follow_the_piece() {
    let posed = |mirrored, angle, y| Placement { pose: Pose { mirrored, angle }, ..at(TILE, 50.0, y) };
    let mut job = draft();
    job.pieces[TILE].rotations = Some(Rotations::only([0.0, 180.0]).unwrap());
    let found = kinds(&job, &[posed(false, -180.0, 20.0), posed(false, 90.0, 50.0), posed(true, 0.0, 80.0)]);
    assert_eq!(found, [FaultKind::Angle { degrees: 90.0 }, FaultKind::Mirrored]);
    job.pieces[TILE].mirroring = Mirroring::Copies(1);
    let found = kinds(&job, &[posed(true, 0.0, 20.0), posed(true, 0.0, 50.0)]);
    assert_eq!(found, [FaultKind::TooMany { copies: "mirrored copies", placed: 2, wanted: 1 }]);
}

#[test]
fn copies_and_sheets_are_counted() {
    let five = [0.0, 10.0, 20.0, 30.0, 40.0].map(|x| at(TILE, x, 0.0));
    assert_eq!(kinds(&draft(), &five), [FaultKind::TooMany { copies: "copies", placed: 5, wanted: 4 }]);
    assert_eq!(kinds(&JobDraft { fill: true, ..draft() }, &five), []);
    assert_eq!(
        kinds(&on_stock(|stock| stock.count = Some(0)), &five[..1]),
        [FaultKind::StockExceeded { used: 1, on_hand: 0 }]
    );
}

#[test]
fn an_exact_fit_far_from_the_origin_is_legal() {
    let far = 9e8 + 0.1;
    let mut job = on_stock(|stock| stock.outline = square(-far, far, 20.0));
    job.pieces[TILE].shape = Polygon::new(square(far, far, 10.0), []);
    assert_eq!(kinds(&job, &[at(TILE, -2.0 * far, 0.0), at(TILE, 10.0 - 2.0 * far, 10.0)]), []);
    assert_eq!(kinds(&job, &[at(TILE, -2.0 * far, 0.0), at(TILE, 9.99 - 2.0 * far, 5.0)]).len(), 1);
}

#[test]
fn random_pairs_agree_with_boolean_operations() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut clashes = 0;
    for _ in 0..400 {
        let mut star = |least: f64, spread: f64| {
            let corners = random.u32(6..40);
            let tip = |k| Vec2::from_angle(f64::from(k) * TAU / f64::from(corners));
            Ring::new((0..corners).map(|k| (tip(k) * (least + spread * random.f64())).to_point()))
        };
        let mut job = draft();
        job.pieces[0].shape = Polygon::new(star(12.0, 8.0), [star(6.0, 4.0)]);
        job.pieces[1].shape = Polygon::new(star(0.5, 4.0), []);
        job.pieces.iter_mut().for_each(|piece| piece.mirroring = Mirroring::Optional);
        job.spacing = if random.bool() { 0.0 } else { 2.0 * random.f64() };
        let pair = [0, 1].map(|piece| Placement {
            pose: Pose { mirrored: random.bool(), angle: 360.0 * random.f64() },
            ..at(piece, 30.0 + 40.0 * random.f64(), 30.0 + 40.0 * random.f64())
        });
        let [big, small] = pair.map(|at| Region::from(job.pieces[at.piece].shape.transformed(at.transform())));
        let [within_less, within_more] =
            [0.99, 1.01].map(|share| !big.offset(job.spacing * share).intersection(&small).is_empty());
        if within_less == within_more {
            assert_eq!(kinds(&job, &pair).len(), usize::from(within_less), "{pair:?}");
            clashes += usize::from(within_less);
        }
    }
    assert!((100..300).contains(&clashes), "{clashes}");
}

#[test]
fn a_job_that_is_checked_in_rounds_still_meets_the_pieces_of_other_rounds() {
    let disc = |name: &str| {
        let rim = (0..90_000).map(|step| Vec2::from_angle(TAU * f64::from(step) / 90_000.0) * 10.0);
        Piece::new(name, Polygon::new(Ring::new(rim.map(Vec2::to_point)), []))
    };
    let discs = JobDraft { pieces: ["a", "b", "c"].map(disc).into(), ..draft() };
    let found = kinds(&discs, &[at(0, 20.0, 20.0), at(1, 70.0, 70.0), at(2, 39.0, 20.0)]);
    assert!(matches!(&found[..], [FaultKind::Overlaps { other }] if other.starts_with("placement 1 ")), "{found:?}");
}
