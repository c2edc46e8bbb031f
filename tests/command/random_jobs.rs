//! Random pieces, stock and options through the whole pipeline. `PROPTEST_CASES=1000` tries more.

use std::f64::consts::TAU;

use hornero::{Backend, Candidates, Job, Layout, Metric, Nester, Order, Piece, Stock};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::common::Scratch;

type Points = Vec<[f64; 2]>;

const WIDTH: f64 = 150.0;

#[derive(Debug, Clone)]
struct Case {
    /// Each with its number of copies.
    pieces: Vec<(Piece, u32)>,
    /// Empty for a roll.
    stock: Vec<Stock>,
    spacing: f64,
    margin: f64,
    use_holes: bool,
}

/// An outline that its centre can see all of, so that it cannot cross itself. It clears 0.35 of `radius`.
fn star(centre: [f64; 2], radius: f64, reaches: &[f64]) -> Points {
    let point = |(index, reach): (usize, &f64)| {
        let (sin, cos) = (TAU * index as f64 / reaches.len() as f64).sin_cos();
        [centre[0] + radius * reach * cos, centre[1] + radius * reach * sin]
    };
    reaches.iter().enumerate().map(point).collect()
}

fn reaches() -> impl Strategy<Value = Vec<f64>> {
    vec(0.5..1.0, 4..10)
}

fn piece() -> impl Strategy<Value = (Piece, u32)> {
    let starred = (select(&[0.0, -300.0, 1e6][..]), 4.0..60.0, reaches(), any::<bool>()).prop_map(
        |(at, radius, reaches, holed)| {
            let piece = Piece::polygon("star", star([at, -at], radius, &reaches));
            if holed { piece.hole(star([at, -at], 0.33 * radius, &[1.0; 6])) } else { piece }
        },
    );
    let plain = (1..12, 1..12).prop_map(|(x, y)| Piece::rectangle("plain", 7.5 * f64::from(x), 7.5 * f64::from(y)));
    let rules = (1..4_u32, 0..4, 0..4, 0..3, 0..3_u32);
    (prop_oneof![3 => starred, 1 => plain], rules).prop_map(|(piece, (quantity, turns, hands, priority, quality))| {
        let piece = piece.quantity(quantity).priority(priority);
        let piece = if quality > 0 { piece.quality(quality) } else { piece };
        let piece = match turns {
            0 => piece,
            1 => piece.rotations([0.0]),
            2 => piece.rotations([0.0, 90.0, 180.0, 270.0]),
            _ => piece.rotations([17.3, 200.0]),
        };
        match hands {
            0 => (piece.may_flip(), quantity),
            1 => (piece.in_pairs(), 2 * quantity),
            _ => (piece, quantity),
        }
    })
}

fn stock() -> impl Strategy<Value = Stock> {
    let sheet = (60.0..250.0, 60.0..WIDTH).prop_map(|(length, width)| Stock::rectangle("sheet", length, width));
    let patch =
        || ([-90.0..90.0, -90.0..90.0], 3.0..40.0, reaches()).prop_map(|(at, size, reaches)| star(at, size, &reaches));
    let hide = (reaches(), patch(), patch(), 0..3_u32).prop_map(|(reaches, hole, zone, quality)| {
        Stock::polygon("hide", star([0.0, 0.0], WIDTH, &reaches)).hole(hole).zone(quality, zone)
    });
    (prop_oneof![sheet, hide], 0..3_u32).prop_map(|(stock, count)| if count > 0 { stock.count(count) } else { stock })
}

fn case() -> impl Strategy<Value = Case> {
    let gap = || prop_oneof![Just(0.0), 0.0..4.0];
    (vec(piece(), 1..5), vec(stock(), 0..3), gap(), gap(), any::<bool>())
        .prop_map(|(pieces, stock, spacing, margin, use_holes)| Case { pieces, stock, spacing, margin, use_holes })
}

fn nester() -> impl Strategy<Value = Nester> {
    let method = (select(Candidates::ALL), select(Metric::ALL), select(Order::ALL));
    (method, 1.0..5.0, 0..8_u64, any::<u64>(), 1..3_usize).prop_map(
        |((candidates, metric, order), cell, sweeps, seed, threads)| {
            let nester = Nester::new().backend(Backend::Cpu).candidates(candidates).metric(metric).order(order);
            nester.cell(cell).iterations(sweeps).seed(seed).threads(threads)
        },
    )
}

impl Case {
    fn job(&self) -> Job {
        let job = Job::builder().spacing(self.spacing).margin(self.margin).use_holes(self.use_holes);
        let job = self.pieces.iter().fold(job, |job, (piece, _)| job.piece(piece.clone()));
        let job = self.stock.iter().fold(job, |job, stock| job.stock(stock.clone()));
        if self.stock.is_empty() { job.roll(WIDTH) } else { job }.build().unwrap()
    }
}

fn outlines(layout: &Layout) -> Vec<(usize, Points)> {
    layout.placements().map(|placement| (placement.sheet(), placement.outline())).collect()
}

fn config() -> ProptestConfig {
    let default = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { default.cases } else { 24 };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..default }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_layout_is_legal_whole_and_repeatable(case in case(), nester in nester()) {
        let layout = nester.nest(&case.job()).unwrap();
        prop_assert_eq!(layout.faults(), []);
        let missing: u32 = layout.unplaced().map(|unplaced| unplaced.count()).sum();
        let wanted: u32 = case.pieces.iter().map(|&(_, copies)| copies).sum();
        prop_assert_eq!(layout.placements().count() as u32 + missing, wanted);
        if case.stock.is_empty() {
            // No piece is as wide as the roll, at any angle.
            prop_assert_eq!(missing, 0);
            let across = case.margin - 1e-5..=WIDTH - case.margin + 1e-5;
            prop_assert!(outlines(&layout).iter().flat_map(|(_, points)| points).all(|[_, y]| across.contains(y)));
        }
        prop_assert_eq!(outlines(&nester.nest(&case.job()).unwrap()), outlines(&layout));
    }

    #[test]
    fn every_layout_survives_its_file_and_resumes(case in case(), first in nester(), second in nester()) {
        let (layout, scratch) = (first.nest(&case.job()).unwrap(), Scratch::new());
        for name in ["a.json", "a.svg", "a.dxf", "a.plt"] {
            layout.save(scratch.path(name)).unwrap();
        }
        prop_assert_eq!(outlines(&Layout::open(scratch.path("a.json")).unwrap()), outlines(&layout));
        let resumed = second.nest(&Job::builder().resume(scratch.path("a.json")).build().unwrap()).unwrap();
        prop_assert_eq!(resumed.faults(), []);
        prop_assert!(layout.unplaced().count() > 0 || resumed.unplaced().count() == 0);
        prop_assert!(!case.stock.is_empty() || resumed.length() <= layout.length());
    }
}
