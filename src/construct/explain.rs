//! Why a piece was left out.

use super::frame::{frames, play, play_in};
use super::options::{Backend, Options};
use super::passes::construct;
use super::poses::every_pose;
use crate::model::{Job, JobDraft, Material, Mirroring, Piece};
use crate::prepare::Problem;
use crate::stop::Stop;

const NO_ROOM: &str = "the stock has no room left for it";

/// A clause that gives the reason, found by trying one copy alone on the bare material.
pub fn why_unplaced(problem: &Problem, piece: usize) -> String {
    let job = &problem.job;
    let piece = &job.pieces()[piece];
    let mirroring = match piece.mirroring {
        Mirroring::Copies(mirrored) => Mirroring::Copies(u32::from(mirrored == piece.quantity)),
        other => other,
    };
    let pieces = vec![Piece { quantity: 1, mirroring, ..piece.clone() }];
    let draft =
        JobDraft { spacing: job.spacing(), margin: job.margin(), ..JobDraft::new(pieces, job.material().clone()) };
    Job::new(draft).map_or_else(|_| NO_ROOM.to_owned(), |alone| reason(&problem.with_pieces_of(&alone)))
}

fn reason(alone: &Problem) -> String {
    let job = &alone.job;
    let poses = every_pose(alone, &alone.parts[0]);
    let frames = frames(alone, 0.0);
    let margins = if job.margin() > 0.0 { " inside its margins" } else { "" };
    if let Material::Roll { width } = *job.material() {
        let narrowest = poses.iter().map(|(_, bounds)| bounds.height()).fold(f64::INFINITY, f64::min);
        if play(frames[0].height(), narrowest) >= 0.0 {
            return "no place was found for it on the roll".to_owned();
        }
        let (across, room) = (rounded(narrowest - job.spacing()), rounded((width - 2.0 * job.margin()).max(0.0)));
        return format!("it is too wide: at least {across} mm at its allowed angles, on a roll of {room} mm{margins}");
    }
    let on_hand: Vec<usize> = (0..frames.len()).filter(|&stock| alone.stock_count(stock) != Some(0)).collect();
    if on_hand.is_empty() {
        return "there is no stock on hand".to_owned();
    }
    if !on_hand.iter().any(|&stock| poses.iter().any(|&(_, bounds)| play_in(frames[stock], bounds) >= 0.0)) {
        let size = job.pieces()[0].shape.bounds().size();
        let (length, width) = (rounded(size.width), rounded(size.height));
        return format!("it is too large: at {length} x {width} mm it fits no stock{margins} at any allowed angle");
    }
    let options = Options { backend: Backend::Cpu, ..Options::default() };
    match construct(alone, &options, &Stop::default(), &|_| ()) {
        Ok(construction) if construction.sheets.is_empty() => {
            "it does not fit between the edges, holes and lower-grade zones of any stock".to_owned()
        }
        _ => NO_ROOM.to_owned(),
    }
}

fn rounded(length: f64) -> f64 {
    (length * 1e3).round() / 1e3
}
