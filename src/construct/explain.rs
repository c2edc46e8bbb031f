//! Why a piece was left out.

use super::frame::{frames, play, play_in};
use super::options::{Backend, Options};
use super::passes::construct;
use super::poses::{Posed, every_pose};
use crate::geometry::{Insets, Rect};
use crate::model::{Job, JobDraft, Material, Mirroring, Piece, Shortfall};
use crate::prepare::Problem;
use crate::stop::Stop;

/// A clause that gives the reason, found by trying one copy of each missing hand alone on the bare material.
pub fn why_unplaced(problem: &Problem, short: Shortfall<'_>) -> String {
    let job = &problem.job;
    let alone = |mirroring: Mirroring| {
        let pieces = vec![Piece { quantity: 1, mirroring, spacing: None, ..short.piece.clone() }];
        let (fill, whole_sets, locked, material) = (false, false, Vec::new(), job.material().clone());
        let draft = JobDraft { pieces, material, fill, whole_sets, locked, ..*job.draft() };
        obstacle(&problem.with_pieces_of(&Job::new(draft).ok()?))
    };
    let found = match short.hands() {
        None => alone(short.piece.mirroring),
        Some(missing) => match [0, 1].map(|hand| (missing[hand] > 0).then(|| alone(Mirroring::Copies(hand as u32)))) {
            [Some(None), Some(Some(why))] => Some(format!("mirrored, {why}")),
            [Some(Some(why)), Some(None)] => Some(format!("as drawn, {why}")),
            reasons => reasons.into_iter().flatten().flatten().next(),
        },
    };
    let otherwise = match (job.draft().whole_sets, job.material()) {
        (false, Material::Stock(_)) => "the stock has no room left for it",
        (false, _) if short.piece.tailoring.has_links() => {
            "it cannot lie so that all its points agree with those that they are linked to"
        }
        (false, _) if job.cloth().one_way_bundles => "it cannot run the same way as the rest of its bundle",
        (false, Material::Roll { .. }) => "no place was found for it on the roll",
        (true, Material::Stock(_)) => "the stock has no room for the whole of its set",
        (true, Material::Roll { .. }) => "another piece of its set does not fit the roll",
    };
    found.unwrap_or_else(|| otherwise.to_owned())
}

/// What keeps the one copy of a job off its material; `None` if nothing does.
fn obstacle(alone: &Problem) -> Option<String> {
    let job = &alone.job;
    let poses = every_pose(alone, &alone.parts[0]);
    let frames = frames(alone, 0.0);
    let margins = if job.margins() != Insets::ZERO { " inside its margins" } else { "" };
    if let Material::Roll { width } = *job.material() {
        let narrowest = poses.iter().map(|(_, bounds)| bounds.height()).fold(f64::INFINITY, f64::min);
        if poses.is_empty() || play(frames[0].height(), narrowest) >= 0.0 {
            return off_its_tracks(alone, &poses, frames[0]);
        }
        // A half lies right against the fold.
        let at_fold = if job.pieces()[0].tailoring.fold_edge.is_some() { job.spacing() / 2.0 } else { 0.0 };
        let (across, room) = (narrowest - job.spacing() + at_fold, width - job.margins().y_value() + at_fold);
        let (across, room) = (rounded(across), rounded(room.max(0.0)));
        return Some(format!(
            "it is too wide: at least {across} mm at its allowed angles, on a roll of {room} mm{margins}"
        ));
    }
    let on_hand: Vec<usize> = (0..frames.len()).filter(|&stock| alone.stock_count(stock) != Some(0)).collect();
    if on_hand.is_empty() {
        return Some("there is no stock on hand".to_owned());
    }
    if !on_hand.iter().any(|&stock| poses.iter().any(|&(_, bounds)| play_in(frames[stock], bounds) >= 0.0)) {
        let size = job.pieces()[0].shape.bounds().size();
        let (length, width) = (rounded(size.width), rounded(size.height));
        return Some(format!(
            "it is too large: at {length} x {width} mm it fits no stock{margins} at any allowed angle"
        ));
    }
    let options = Options { backend: Backend::Cpu, ..Options::default() };
    let is_left_out = construct(alone, &options, &Stop::default(), &|_| ()).is_ok_and(|made| made.sheets.is_empty());
    is_left_out.then(|| "it does not fit between the edges, holes and lower-grade zones of any stock".to_owned())
}

/// What keeps a piece that is narrow enough for the roll from lying on its fold or its repeat.
fn off_its_tracks(alone: &Problem, poses: &[Posed], frame: Rect) -> Option<String> {
    let fits = |&(pose, bounds): &Posed| {
        let across = alone.alignment(0, pose).and_then(|[_, across]| across);
        let lowest = across.map_or(Some(0.0), |track| track.moved(bounds.y0 - frame.y0).first_from(0.0));
        lowest.is_some_and(|y| y <= play(frame.height(), bounds.height()))
    };
    let why = match (poses.is_empty(), alone.job.pieces()[0].tailoring.fold_edge) {
        (false, _) => "with its match point on the repeat, it does not fit the roll's width",
        (true, Some(_)) => {
            "on the fold, its match point is off the repeat; move the point, or match it only along the roll"
        }
        (true, None) => "its match points cannot all lie on the repeat at once",
    };
    (!poses.iter().any(fits)).then(|| why.to_owned())
}

fn rounded(length: f64) -> f64 {
    (length * 1e3).round() / 1e3
}
