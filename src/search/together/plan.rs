//! Finds where one colliding piece might go, on a frozen arrangement. The twin is `shaders/plan.wgsl`.
//!
//! It refines five starts: the piece where it is, in the places that two looks find, and in another
//! piece's place, with that piece in its own. In each round every start tries a grid of places round
//! its best, and the pitch then falls.

use fearless_simd::Simd;

use super::look::{look, pose_to_try};
use super::score::{Line, costs_of};
use super::tables::*;

#[derive(Clone, Copy)]
struct Start {
    piece: u32,
    absent: u32,
    /// [`NOWHERE`] if the start is not in use.
    place: Place,
    /// `NONE` until it is known.
    cost: u32,
    /// Of the first round, in columns.
    pitch: u32,
}

pub fn plan<S: Simd>(simd: S, tables: Tables, piece: u32) -> Plan {
    let (trial, body) = (&tables.state.trial, tables.body(piece));
    let key = draw(draw(trial.seed, 2 * trial.sweep), piece);
    let cell = (tables.part_of(piece).cell * COLUMNS_PER_ROW) as u32;
    let unused = Start { piece, absent: NONE, place: NOWHERE, cost: NONE, pitch: (cell * ARRIVING_PITCH / 256).max(1) };
    let mut starts = [unused; STARTS as usize];
    let pitch = (cell * (LEAST_PITCH + draw(key, 0) % PITCH_RANGE) / 256).max(COLUMNS_PER_ROW as u32);
    starts[0] = Start { place: body.place, pitch, ..unused };
    if let Some(partner) = draw_partner(tables, piece, draw(key, 1)) {
        starts[TRADING as usize] = Start { absent: partner, place: tables.body(partner).place, ..unused };
        starts[TRADING as usize + 1] = Start { piece: partner, absent: piece, place: body.place, ..unused };
    }
    let is_looking = leaving(body.cost) > body.jump_cost / 256 * LOOK_FROM;
    let mut taken = NOWHERE;
    for number in (0..LOOKS).filter(|_| is_looking) {
        taken = look(simd, tables, piece, draw(key, 2 + number), number == 0, taken);
        starts[1 + number as usize].place = taken;
    }

    for round in 0..ROUNDS {
        for (start_ix, start) in (0..).zip(&mut starts) {
            let (old, key) = (*start, draw(key, STARTS * (round + 1) + start_ix));
            for line in (0..START_LINES).filter_map(|number| line_of(tables, &old, round, number, key)) {
                take_best(start, old.place, &line, costs_of(simd, tables, &line));
            }
        }
    }
    conclude(tables, piece, &starts, is_looking)
}

/// Now and then, a piece of another part and about the same size that lies apart from this one.
fn draw_partner(tables: Tables, piece: u32, key: u32) -> Option<u32> {
    let (own, here) = (tables.part_of(piece), tables.body(piece).place);
    if own.may_exchange == 0 || key % 256 >= EXCHANGE_CHANCE {
        return None;
    }
    (0..EXCHANGE_DRAWS).map(|number| draw(key, number) % tables.state.trial.piece_count).find(|&other| {
        let (size, there) = (tables.part_of(other).size, tables.body(other).place);
        tables.body(other).part != tables.body(piece).part
            && 10 * own.size.max(size) < 13 * own.size.min(size)
            && (there.bin != here.bin || !tables.atlas.extent_of(here).meets(tables.atlas.extent_of(there)))
    })
}

/// Four lines lie in the rows round the start's place. Two more turn it either way, if it turns by small steps.
fn line_of(tables: Tables, start: &Start, round: u32, number: u32, key: u32) -> Option<Line> {
    if start.place.shape == NONE || start.cost == 0 || (round > 0 && start.cost == NONE) {
        return None;
    }
    // It falls evenly, on a log scale, to one column.
    let pitch = (start.pitch >> ((start.pitch.ilog2() * round + 1) / (ROUNDS - 1))).max(1);
    let (part, old) = (tables.part_of(start.piece), tables.atlas.shape(start.place.shape));
    let (shape_ix, rise) = if round == 0 && start.absent != NONE {
        // The place is still that of the piece which leaves, so the lines try poses instead.
        (pose_to_try(tables, start.piece, draw(key, 0), number).filter(|_| number < POSES)?, 0)
    } else if number < 4 {
        (start.place.shape, ((number + key % 2) as i32 - 2) * ((pitch as i32 + 2) / COLUMNS_PER_ROW).max(1))
    } else if part.turn_rate > 0 {
        let steps = (pitch * part.turn_rate / 4096).clamp(1, part.pose_count);
        let rank = old.rank + if number == 4 { part.pose_count - steps } else { steps };
        (*tables.atlas.at(part.poses + rank % part.pose_count), 0)
    } else {
        return None;
    };
    let (limit, shape) = (tables.reach(shape_ix, start.place.bin), tables.atlas.shape(shape_ix));
    if limit.0 < 0 || limit.1 < 0 {
        return None;
    }
    let ([along, across], side) = (shape.tracks, (key / 2 % 2) as i32);
    let (x, y) = (start.place.x + old.pivot_x - shape.pivot_x, start.place.y + old.pivot_y - shape.pivot_y);
    let xs = [-2, -1, 0, 1].map(|steps| along.step(x, (steps + side) * pitch as i32, limit.0));
    let y = across.step(y, rise, limit.1);
    Some(Line { piece: start.piece, absent: start.absent, shape: shape_ix, bin: start.place.bin, xs, y })
}

/// A start stays at its `old` place unless another costs less.
fn take_best(start: &mut Start, old: Place, line: &Line, costs: [u32; 4]) {
    for (x, cost) in line.xs.into_iter().zip(costs) {
        let place = Place { shape: line.shape, bin: line.bin, x, y: line.y };
        if cost < start.cost || (cost == start.cost && place == old) {
            (start.place, start.cost) = (place, cost);
        }
    }
}

/// The near place, and the jump or the exchange that gains most on it, if any does.
fn conclude(tables: Tables, piece: u32, starts: &[Start], has_looked: bool) -> Plan {
    let lately = tables.body(piece).jump_cost;
    let (jump_cost, near) = (lately - lately / JUMP_COST_FADE, starts[0].place);
    let mut plan = Plan { piece, partner: NONE, jump_cost, near, far: NOWHERE, partner_far: NOWHERE };
    let bar = leaving(starts[0].cost.min(MOST_COST));
    let (mut gain, mut found) = (0, MOST_COST);
    for start in &starts[1..=LOOKS as usize] {
        found = found.min(start.cost);
        if bar.saturating_sub(start.cost) > gain {
            (gain, plan.far) = (bar - start.cost, start.place);
        }
    }
    if has_looked {
        plan.jump_cost = (7 * lately + 3 * found.min(4 * lately + bar)) / 10;
    }
    let (own, theirs) = (starts[TRADING as usize], starts[TRADING as usize + 1]);
    if own.cost.max(theirs.cost) < MOST_COST {
        let both_bar = bar + leaving(tables.body(theirs.piece).cost.min(MOST_COST));
        if own.cost + theirs.cost + gain < both_bar {
            (plan.partner, plan.far, plan.partner_far) = (theirs.piece, own.place, theirs.place);
        }
    }
    plan
}
