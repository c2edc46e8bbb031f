//! Ends a sweep. The twin is `shaders/commit.wgsl`.
//!
//! It takes the plans in order, costs each again on the arrangement as the earlier ones have left it, and
//! follows it if it still gains. It then measures the overlaps that are left, raises their weights,
//! and draws the pieces that the next sweep plans for.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::score::{Line, costs_of, square_root, weighted};
use super::tables::*;

/// Two bodies that overlap.
struct Pair {
    bodies: [u32; 2],
    slot: usize,
    loss: u32,
    cost: u32,
}

pub fn commit<S: Simd>(simd: S, atlas: Words, state: &mut State, plans: &[Plan]) {
    for plan in plans {
        follow(simd, atlas, state, plan);
    }

    let pairs = measure(simd, atlas, state);
    let trial = state.trial;
    let loss = pairs.iter().fold(0_u32, |sum, pair| sum.wrapping_add(pair.loss)).max(pairs.len().min(1) as u32);
    let nearest_loss = loss.min(trial.nearest_loss);
    if loss < trial.nearest_loss {
        state.bodies[..trial.piece_count as usize].iter_mut().for_each(|body| body.nearest = body.place);
    }
    if (1..=MOST_PAIRS as usize).contains(&pairs.len()) {
        reweigh(state, &pairs, square_root(ratio(nearest_loss, loss) * STEADY_LOSS).max(LEAST_HEAT));
    }
    draw_movers(state);
    let has_progressed = loss < trial.nearest_loss - trial.nearest_loss / PROGRESS;
    state.trial = Trial {
        stale_sweeps: if has_progressed { 0 } else { trial.stale_sweeps + 1 },
        nearest_loss,
        moves: trial.moves + trial.mover_count,
        mover_count: state.movers.len() as u32,
        sweep: trial.sweep + 1,
        sweeps_left: trial.sweeps_left - 1,
        ..trial
    };
}

fn follow<S: Simd>(simd: S, atlas: Words, state: &mut State, plan: &Plan) {
    state.bodies[plan.piece as usize].jump_cost = plan.jump_cost;
    let tables = Tables { atlas, state };
    let cost_of = |piece: u32, absent: u32, place: Place| match place.shape {
        NONE => 0,
        _ => costs_of(simd, tables, &Line::at(piece, absent, place))[0].min(16 * MOST_COST),
    };
    let now = cost_of(plan.piece, NONE, tables.body(plan.piece).place);
    // An earlier move may have freed it.
    if now == 0 {
        return;
    }
    let near = cost_of(plan.piece, NONE, plan.near);
    let partner_place = if plan.partner == NONE { NOWHERE } else { tables.body(plan.partner).place };
    let bar = leaving(now.min(near) + cost_of(plan.partner, plan.piece, partner_place));
    let far = cost_of(plan.piece, plan.partner, plan.far) + cost_of(plan.partner, plan.piece, plan.partner_far);
    if plan.far.shape != NONE && far < bar {
        put(atlas, state, plan.piece, plan.far);
        if plan.partner != NONE {
            put(atlas, state, plan.partner, plan.partner_far);
        }
    } else if near < now {
        put(atlas, state, plan.piece, plan.near);
    }
}

/// A piece with a cost is measured again.
fn put(atlas: Words, state: &mut State, piece: u32, place: Place) {
    let body = &mut state.bodies[piece as usize];
    (body.place, body.cost) = (place, 1);
    state.extents.set(piece as usize, atlas.extent_of(place));
}

fn list_costly(state: &State) -> Vec<u32> {
    (0..state.trial.piece_count).filter(|&piece| state.bodies[piece as usize].cost > 0).collect()
}

/// Every overlap involves a suspect: a piece that has moved, or that collided before.
#[simd]
fn measure<S: Simd>(simd: S, atlas: Words, state: &mut State) -> Vec<Pair> {
    let suspects = list_costly(state);
    for body in &mut state.bodies[..state.trial.piece_count as usize] {
        body.is_suspect = u32::from(std::mem::take(&mut body.cost) > 0);
    }
    let (tables, mut pairs) = (Tables { atlas, state }, Vec::new());
    for piece in suspects {
        tables.score(
            simd,
            &Line::at(piece, NONE, tables.body(piece).place),
            #[inline(always)]
            |body, cells| {
                // A pair of suspects is met twice, and counts once.
                if cells[0] > 0 && (body > piece || tables.body(body).is_suspect == 0) {
                    let loss = tables.loss_of(cells[0], piece, body);
                    let cost = weighted(loss, tables.weight_of(piece, body));
                    pairs.push(Pair { bodies: [piece, body], slot: tables.weight_slot(piece, body), loss, cost });
                }
            },
        );
    }
    for pair in &pairs {
        for body in pair.bodies {
            let cost = &mut state.bodies[body as usize].cost;
            *cost = cost.wrapping_add(pair.cost);
        }
    }
    pairs
}

/// In 1,024ths, of a whole that is above zero.
fn ratio(share: u32, whole: u32) -> u32 {
    let shift = whole.ilog2().saturating_sub(20);
    (share >> shift) * 1024 / (whole >> shift)
}

/// Pairs that overlap gain weight, the worst most. `heat` scales the gains.
fn reweigh(state: &mut State, pairs: &[Pair], heat: u32) {
    let (now, worst) = (state.trial.sweep * FADE_TICKS, pairs.iter().fold(1, |worst, pair| pair.loss.max(worst)));
    for pair in pairs {
        let gain = heat * (LEAST_GAIN + WORST_GAIN * ratio(pair.loss, worst) / 1024) / 1024;
        // Close to the logarithm of one plus the gain.
        let ticks = gain * 1477 / (1024 + gain * 29 / 64);
        let weight = &mut state.weights[pair.slot];
        *weight = ((*weight).max(now) + FADE_TICKS + ticks).min(now + FADE_TICKS + MOST_TICKS);
    }
}

/// Colliding pieces, in a random order.
fn draw_movers(state: &mut State) {
    let key = draw(state.trial.seed, 2 * state.trial.sweep + 1);
    state.movers = list_costly(state);
    state.movers.sort_unstable_by_key(|&piece| draw(key, piece));
    state.movers.truncate(MOST_MOVES as usize);
}
