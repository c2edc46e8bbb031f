use std::time::{Duration, Instant};

use super::*;
use crate::backend::Device;
use crate::backend::testing::adapter_or_skip;
use crate::geometry::{Point, Polygon, Rect, Ring, Vec2};
use crate::model::{Cloth, JobDraft, Match, Material, Mirroring, Piece, Rotations, Spread, Stock};
use crate::search::testing::*;

fn shared_gpu() -> Option<Arc<Gpu>> {
    Some(Gpu::on(Device::shared(&adapter_or_skip()?).unwrap()))
}

fn roll() -> JobDraft {
    let mut pieces = wedges(9);
    pieces[0] = Piece { quantity: 2, mirroring: Mirroring::Copies(1), ..pieces[0].clone() };
    let frame = Polygon::new(
        Ring::rectangle(Rect::new(0.0, 0.0, 47.0, 38.0)),
        [Ring::rectangle(Rect::new(5.0, 5.0, 42.0, 33.0))],
    );
    pieces.push(Piece { rotations: pieces[1].rotations.clone(), ..Piece::new("frame", frame) });
    spaced(pieces, Material::Roll { width: 58.0 })
}

/// Searches on the GPU and with the twins alone, and holds the two to each other.
fn assert_twins_agree(
    draft: &JobDraft,
    gpu: &Arc<Gpu>,
    iterations: u64,
    after_round: &(dyn Fn(&Counts) + Sync),
) -> Searched {
    let crew = Crew::Together(Some(Arc::clone(gpu)));
    let on_gpu = searched_until(draft, crew, Some(iterations), &Stop::default(), after_round);
    let on_cpu = searched(draft, Crew::Together(None), iterations);
    assert_eq!(on_gpu.counts.moves(), on_cpu.counts.moves(), "{:?}", gpu.account(true));
    assert_eq!(on_gpu.best.sheets(), on_cpu.best.sheets());
    assert!(on_cpu.counts.moves() > 0 && on_cpu.counts.gpu_moves() == 0);
    on_gpu
}

fn assert_shaders_equal_twins(draft: &JobDraft) {
    let Some(gpu) = shared_gpu() else { return };
    let Searched { start, best, counts } = assert_twins_agree(draft, &gpu, 70, &|_| ());
    assert_eq!(counts.gpu_moves(), counts.moves(), "{:?}", gpu.account(true));
    assert_ne!(start.sheets(), best.sheets());
}

#[test]
fn the_shaders_equal_their_twins_on_a_roll() {
    assert_shaders_equal_twins(&roll());
}

#[test]
fn the_shaders_equal_their_twins_on_a_checked_tube() {
    let mut draft = roll();
    draft.cloth = Cloth { spread: Spread::Tubular, repeat: Vec2::new(2.3, 4.1), ..Cloth::default() };
    for (piece, axes) in draft.pieces.iter_mut().zip([[true, true], [true, false], [false, true], [true, true]]) {
        let tolerance = if axes[0] && axes[1] { 0.0 } else { 0.4 };
        piece.tailoring.matches.push(Match { tolerance, ..Match::fixed(Point::new(1.7, 0.9), axes) });
    }
    let mut half = Piece::new("half", Polygon::new(Ring::new([(0.0, 0.0), (21.0, 0.0), (9.0, 13.0)]), []));
    (half.quantity, half.rotations, half.tailoring.fold_edge) = (3, Rotations::only([0.0, 180.0]).ok(), Some(0.0));
    draft.pieces.push(half);
    assert_shaders_equal_twins(&draft);
}

#[test]
fn the_shaders_equal_their_twins_on_sheets() {
    assert_shaders_equal_twins(&spaced(wedges(16), Material::Stock(vec![Stock::rectangle("board", 71.0, 53.0)])));
}

#[test]
fn the_shaders_equal_their_twins_on_a_hide_with_zones() {
    let mut pieces = wedges(12);
    pieces.iter_mut().step_by(3).for_each(|piece| piece.min_quality = Some(1));
    assert_shaders_equal_twins(&spaced(pieces, Material::Stock(vec![hide()])));
}

#[test]
fn the_shaders_equal_their_twins_with_free_rotation() {
    let free = |piece: Piece| Piece { quantity: 3, rotations: None, mirroring: Mirroring::Optional, ..piece };
    assert_shaders_equal_twins(&spaced(wedges(3).into_iter().map(free).collect(), Material::Roll { width: 58.0 }));
}

#[test]
fn the_shaders_equal_their_twins_on_the_stretches_of_a_long_roll() {
    let Some(gpu) = shared_gpu() else { return };
    let counts = assert_twins_agree(&spaced(wedges(400), Material::Roll { width: 110.0 }), &gpu, 16, &|_| ()).counts;
    assert_eq!(counts.gpu_moves(), counts.moves(), "{:?}", gpu.account(true));
}

#[test]
fn shapes_that_take_more_loop_passes_than_lavapipe_allows_still_give_the_same_layout() {
    let Some(gpu) = shared_gpu() else { return };
    let tooth =
        |number: u32| [(0.0, 9.0), (0.0, 30.0), (0.6, 30.0), (0.6, 9.0)].map(|(x, y)| (x + f64::from(number), y));
    let outline = Ring::new((0..300).flat_map(tooth).chain([(299.6, 0.0), (0.0, 0.0)]));
    let comb = Piece {
        quantity: 2,
        rotations: Some(Rotations::only([0.0]).unwrap()),
        ..Piece::new("comb", Polygon::new(outline, []))
    };
    let pieces = wedges(3).into_iter().chain([comb]).collect();
    assert_twins_agree(&JobDraft::new(pieces, Material::Roll { width: 58.0 }), &gpu, 8, &|_| ());
}

#[test]
fn a_lost_device_changes_nothing_but_the_account() {
    let Some(adapter) = adapter_or_skip() else { return };
    let device = Arc::new(Device::open(&adapter).unwrap());
    let gpu = Gpu::on(Arc::clone(&device));
    let lose_midway = |counts: &Counts| {
        if counts.dispatches() > 60 {
            device.lose();
        }
    };
    let counts = assert_twins_agree(&roll(), &gpu, 140, &lose_midway).counts;
    assert!((1..counts.moves()).contains(&counts.gpu_moves()), "{counts:?}");
    assert!(gpu.account(true).unwrap().starts_with("the CPU took the search over"));
}

#[test]
fn a_job_beyond_the_buffers_is_searched_by_the_twins() {
    let Some(adapter) = adapter_or_skip() else { return };
    let mut device = Device::open(&adapter).unwrap();
    device.buffer_limit = 4096;
    let gpu = Gpu::on(Arc::new(device));
    assert_eq!(assert_twins_agree(&roll(), &gpu, 20, &|_| ()).counts.gpu_moves(), 0);
    assert!(gpu.account(false).unwrap().contains("its largest holds 4096"));
}

#[test]
fn the_cpu_and_a_gpu_search_side_by_side() {
    let Some(gpu) = shared_gpu() else { return };
    let stop = Stop { deadline: Some(Instant::now() + Duration::from_secs(3_600)), ..Stop::default() };
    let end_once_both_have_moved = |counts: &Counts| {
        if (1..counts.moves()).contains(&counts.gpu_moves()) || !gpu.is_expected() {
            stop.cancel.cancel();
        }
    };
    let counts = searched_until(&roll(), Crew::Both(Arc::clone(&gpu)), None, &stop, &end_once_both_have_moved).counts;
    assert!((1..counts.moves()).contains(&counts.gpu_moves()), "{:?}", gpu.account(true));
}

#[test]
fn moving_together_finds_a_perfect_fit() {
    let tile = |length: f64, quantity| Piece {
        quantity,
        rotations: Some(Rotations::only([0.0]).unwrap()),
        ..Piece::new(length.to_string(), Polygon::rectangle(Rect::new(0.0, 0.0, length, 10.0)))
    };
    let draft = JobDraft::new(vec![tile(30.0, 2), tile(20.0, 3)], Material::Roll { width: 20.0 });
    let Searched { start, best, .. } = searched(&draft, Crew::Together(None), 5_000);
    assert!(start.density() < 90.0 && best.density() > 99.999, "{} {}", start.density(), best.density());
}

#[test]
fn a_search_with_nothing_placed_yet_ends() {
    let board = Stock { count: Some(1), ..Stock::new("sliver", Ring::new([(0.0, 0.0), (90.0, 88.0), (88.0, 90.0)])) };
    let draft = spaced(wedges(2), Material::Stock(vec![board]));
    assert!(searched(&draft, Crew::Together(None), 40).best.sheets().is_empty());
}
