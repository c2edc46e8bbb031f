use fastrand::Rng;

use super::*;
use crate::model::{JobDraft, Mirroring, Piece, Placement, Stock};
use crate::search::Crew;
use crate::search::testing::*;
use crate::stop::Stop;

fn long_roll() -> JobDraft {
    let mut pieces = wedges(400);
    pieces[0] = Piece { quantity: 7, mirroring: Mirroring::Copies(3), ..pieces[0].clone() };
    pieces[1].rotations = None;
    spaced(pieces, Material::Roll { width: 110.0 })
}

fn is_divided(draft: &JobDraft) -> bool {
    let (problem, sheets) = constructed(draft);
    suits(&Domain::new(&problem, &sheets), &sheets)
}

fn assert_gains(draft: &JobDraft, crew: Crew, iterations: u64) -> Searched {
    assert!(is_divided(draft));
    let searched = searched(draft, crew, iterations);
    let (before, after) = (searched.start.used_density(), searched.best.used_density());
    assert!(searched.best.unplaced().is_empty() && after > before + 0.5, "from {before} to {after}");
    searched
}

#[test]
fn only_a_large_layout_with_nothing_left_over_is_divided() {
    let boards = |count| Material::Stock(vec![Stock { count, ..Stock::rectangle("board", 120.0, 90.0) }]);
    assert!(!is_divided(&spaced(wedges(399), Material::Roll { width: 110.0 })));
    assert!(!is_divided(&spaced(wedges(400), Material::Roll { width: 2000.0 })));
    assert!(is_divided(&spaced(wedges(480), boards(None))));
    assert!(!is_divided(&spaced(wedges(600), boards(Some(20)))));
}

#[test]
fn a_roll_is_cut_elsewhere_in_each_pass_and_joins_up_as_it_was() {
    let (problem, sheets) = constructed(&long_roll());
    let in_order = |mut sheet: Sheet| {
        sheet.placements.sort_by(|a, b| a.piece.cmp(&b.piece).then(a.offset.x.total_cmp(&b.offset.x)));
        sheet.placements
    };
    let is_same = |(a, b): (&Placement, Placement)| {
        (a.piece, a.pose) == (b.piece, b.pose) && (a.offset - b.offset).hypot() < 1e-9
    };
    let (before, mut first_lengths) = (in_order(sheets[0].clone()), Vec::new());
    for pass in 0..3 {
        let roll = DividedRoll::cut(&problem, &sheets[0], Grid::new(0.2), 2, pass);
        let after = in_order(roll.joined());
        assert!(roll.stretches.len() == 4 && after.len() == before.len() && before.iter().zip(after).all(is_same));
        first_lengths.push(roll.stretches[0].ends.as_ref().unwrap().length);
    }
    first_lengths.sort_by(f64::total_cmp);
    assert!(first_lengths.windows(2).all(|pair| pair[1] - pair[0] > 40.0), "{first_lengths:?}");
}

#[test]
fn every_stretch_slides_shorter_between_its_held_ends() {
    let (problem, sheets) = constructed(&long_roll());
    let mut roll = DividedRoll::cut(&problem, &sheets[0], Grid::new(0.2), 2, 1);
    let lengths =
        |roll: &DividedRoll| roll.stretches.iter().map(|one| one.ends.as_ref().unwrap().length).collect::<Vec<_>>();
    let before = lengths(&roll);
    wave::slide(&Domain::new(&problem, &sheets), &mut roll.stretches, &Stop::default());
    assert!(
        lengths(&roll).iter().zip(&before).all(|(after, before)| after < before),
        "{before:?} {:?}",
        lengths(&roll)
    );
    checked(&problem, &[roll.joined()]);
}

#[test]
fn a_long_roll_shortens_and_repeats_itself() {
    let first = assert_gains(&long_roll(), Crew::InTurn, 600);
    assert_eq!(first.best.sheets(), searched(&long_roll(), Crew::InTurn, 600).best.sheets());
}

#[test]
fn a_long_roll_shortens_with_pieces_that_move_together() {
    assert_gains(&long_roll(), Crew::Together(None), 400);
}

#[test]
fn a_pile_of_hides_and_boards_shrinks_within_its_counts_and_keeps_what_is_locked() {
    let mut pieces = wedges(460);
    pieces.iter_mut().step_by(3).for_each(|piece| piece.min_quality = Some(1));
    let stock = vec![
        Stock { count: Some(9), cost: Some(0.5), ..hide() },
        Stock { cost: Some(1.0), ..Stock::rectangle("board", 120.0, 90.0) },
    ];
    let held = Placement { piece: 5, pose: Default::default(), offset: (30.0, 30.0).into(), locked: true };
    let locked = vec![Sheet { stock: 1, placements: vec![held] }];
    let searched = assert_gains(&JobDraft { locked, ..spaced(pieces, Material::Stock(stock)) }, Crew::InTurn, 1_500);
    assert!(searched.best.sheets()[0].placements.contains(&held));
    assert_eq!(searched.best.sheets().iter().filter(|sheet| sheet.stock == 0).count(), 9);
}

#[test]
fn groups_of_one_wave_never_share_a_spare_sheet() {
    let stock = vec![
        Stock { cost: Some(1.0), ..Stock::rectangle("board", 120.0, 90.0) },
        Stock { count: Some(1), cost: Some(50.0), ..hide() },
    ];
    let (problem, sheets) = constructed(&spaced(wedges(420), Material::Stock(stock)));
    let mut pile = Pile::new(&problem, &sheets, Rng::with_seed(1));
    let groups = pile.take_groups(3, true);
    assert_eq!((groups.len(), groups.iter().filter(|group| group.spare.contains(&1)).count()), (3, 1));
    pile.put_back(groups);
    assert!(pile.sheets().len() == sheets.len() && sheets.iter().all(|sheet| pile.sheets().contains(sheet)));
}

#[test]
fn a_large_job_that_nothing_can_beat_is_not_searched() {
    let tile = crate::geometry::Polygon::rectangle(crate::geometry::Rect::new(0.0, 0.0, 10.0, 10.0));
    let draft =
        JobDraft::new(vec![Piece { quantity: 500, ..Piece::new("tile", tile) }], Material::Roll { width: 50.0 });
    assert!(is_divided(&draft));
    assert_eq!(searched(&draft, Crew::InTurn, 1_000).counts.moves(), 0);
}
