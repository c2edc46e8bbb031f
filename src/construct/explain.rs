//! Why a piece was left out.

use super::frame::{frames, play, play_in};
use super::options::{Backend, Options};
use super::passes::construct;
use super::poses::every_pose;
use crate::geometry::Insets;
use crate::model::{Job, JobDraft, Material, Mirroring, Piece, Shortfall};
use crate::prepare::Problem;
use crate::stop::Stop;

/// A clause that gives the reason, found by trying one copy of each missing hand alone on the bare material.
pub fn why_unplaced(problem: &Problem, short: Shortfall<'_>) -> String {
    let job = &problem.job;
    let alone = |mirroring: Mirroring| {
        let pieces = vec![Piece { quantity: 1, mirroring, spacing: None, ..short.piece.clone() }];
        let bare = JobDraft::new(pieces, job.material().clone());
        let draft =
            JobDraft { spacing: job.spacing(), margin: job.margin(), edge_margins: job.draft().edge_margins, ..bare };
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
        if play(frames[0].height(), narrowest) >= 0.0 {
            return None;
        }
        let (across, room) = (rounded(narrowest - job.spacing()), rounded((width - job.margins().y_value()).max(0.0)));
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

fn rounded(length: f64) -> f64 {
    (length * 1e3).round() / 1e3
}
