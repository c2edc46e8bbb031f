// Ends a sweep. The twin is src/search/together/commit.rs.
//
// One workgroup covers one chain. It takes the plans in order, costs each again on the arrangement as the
// earlier ones have left it, and follows it if it still gains. It then measures the overlaps that
// are left, raises their weights, and draws the pieces that the next sweep plans for.

const NOW = 0u;
const NEAR = 1u;
const FAR = 2u;
const PARTNER_NOW = 3u;
const PARTNER_FAR = 4u;

var<workgroup> sh_listed: atomic<u32>;
var<workgroup> sh_suspect_count: u32;
var<workgroup> sh_pair_count: atomic<u32>;
var<workgroup> sh_loss: atomic<u32>;
var<workgroup> sh_worst: atomic<u32>;
var<private> is_measuring: bool;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let trial = open_trial(group.x, lane);
    if !is_running(trial) {
        return;
    }
    for (var mover = 0u; mover < trial.mover_count; mover++) {
        let plan_ix = chain * MOST_MOVES + mover;
        if lane <= PARTNER_FAR {
            sh_lines[lane] = line_of(plans[plan_ix], lane);
        }
        score(PARTNER_FAR + 1u, lane);
        if lane == 0u {
            follow(plans[plan_ix]);
        }
        barrier();
    }

    measure(lane);
    let pair_count = atomicLoad(&sh_pair_count);
    let loss = max(atomicLoad(&sh_loss), min(pair_count, 1u));
    let nearest_loss = min(loss, trial.nearest_loss);
    if loss < trial.nearest_loss {
        for (var piece = lane; piece < trial.piece_count; piece += LANES) {
            bodies[body_ix(piece)].nearest = bodies[body_ix(piece)].place;
        }
    }
    // Which pairs a full list holds depends on the order of the lanes, so then none is raised.
    if pair_count > 0u && pair_count <= MOST_PAIRS {
        reweigh(pair_count, max(square_root(ratio(nearest_loss, loss) * STEADY_LOSS), LEAST_HEAT), lane);
    }
    let colliding = draw_movers(lane);
    if lane == 0u {
        let has_progressed = loss < trial.nearest_loss - trial.nearest_loss / PROGRESS;
        trials[chain].stale_sweeps = select(trial.stale_sweeps + 1u, 0u, has_progressed);
        trials[chain].nearest_loss = nearest_loss;
        trials[chain].moves = trial.moves + trial.mover_count;
        trials[chain].mover_count = min(colliding, MOST_MOVES);
        trials[chain].sweep = trial.sweep + 1u;
        trials[chain].sweeps_left = trial.sweeps_left - 1u;
    }
    check_loops();
}

fn barrier() {
    storageBarrier();
    workgroupBarrier();
}

fn line_of(plan: Plan, number: u32) -> Line {
    switch number {
        case NOW: { return line_at(plan.piece, NONE, bodies[body_ix(plan.piece)].place); }
        case NEAR: { return line_at(plan.piece, NONE, plan.near); }
        case FAR: { return line_at(plan.piece, plan.partner, plan.far); }
        default: {}
    }
    if number == PARTNER_NOW && plan.partner != NONE {
        return line_at(plan.partner, plan.piece, bodies[body_ix(plan.partner)].place);
    }
    return line_at(plan.partner, plan.piece, plan.partner_far);
}

fn cost_of(line: u32) -> u32 {
    return min(atomicLoad(&sh_costs[4u * line]), 16u * MOST_COST);
}

fn follow(plan: Plan) {
    bodies[body_ix(plan.piece)].jump_cost = plan.jump_cost;
    // An earlier move may have freed it.
    if cost_of(NOW) == 0u {
        return;
    }
    let bar = leaving(min(cost_of(NOW), cost_of(NEAR)) + cost_of(PARTNER_NOW));
    if plan.far.shape != NONE && cost_of(FAR) + cost_of(PARTNER_FAR) < bar {
        put(plan.piece, plan.far);
        if plan.partner != NONE {
            put(plan.partner, plan.partner_far);
        }
    } else if cost_of(NEAR) < cost_of(NOW) {
        put(plan.piece, plan.near);
    }
}

// A piece with a cost is measured again.
fn put(piece: u32, place: Place) {
    bodies[body_ix(piece)].place = place;
    atomicStore(&bodies[body_ix(piece)].cost, 1u);
}

// Lists the pieces that have a cost, in any order, and returns how many there are.
fn list_costly(lane: u32) -> u32 {
    if lane == 0u {
        atomicStore(&sh_listed, 0u);
    }
    barrier();
    for (var piece = lane; piece < sh_trial.piece_count; piece += LANES) {
        if atomicLoad(&bodies[body_ix(piece)].cost) > 0u {
            bodies[body_ix(atomicAdd(&sh_listed, 1u))].listed = piece;
        }
    }
    barrier();
    if lane == 0u {
        sh_suspect_count = atomicLoad(&sh_listed);
    }
    return workgroupUniformLoad(&sh_suspect_count);
}

// Every overlap involves a suspect: a piece that has moved, or that collided before.
fn measure(lane: u32) {
    is_measuring = true;
    let suspect_count = list_costly(lane);
    if lane == 0u {
        atomicStore(&sh_pair_count, 0u);
        atomicStore(&sh_loss, 0u);
        atomicStore(&sh_worst, 0u);
    }
    for (var piece = lane; piece < sh_trial.piece_count; piece += LANES) {
        bodies[body_ix(piece)].is_suspect = u32(atomicExchange(&bodies[body_ix(piece)].cost, 0u) > 0u);
    }
    barrier();
    for (var first = 0u; first < suspect_count; first += MOST_LINES) {
        let line_count = min(suspect_count - first, MOST_LINES);
        if lane < line_count {
            let piece = bodies[body_ix(first + lane)].listed;
            sh_lines[lane] = line_at(piece, NONE, bodies[body_ix(piece)].place);
        }
        score(line_count, lane);
    }
    barrier();
}

fn book(line: u32, body: u32, cells: vec4<u32>) {
    if !is_measuring {
        add_costs(line, body, cells);
        return;
    }
    // A pair of suspects is met twice, and counts once.
    let piece = sh_lines[line].piece;
    if cells.x == 0u || (body < piece && bodies[body_ix(body)].is_suspect != 0u) {
        return;
    }
    let loss = loss_of(cells.x, piece, body);
    let cost = weighted(loss, weight_of(piece, body));
    atomicAdd(&bodies[body_ix(piece)].cost, cost);
    atomicAdd(&bodies[body_ix(body)].cost, cost);
    atomicAdd(&sh_loss, loss);
    atomicMax(&sh_worst, loss);
    let pair = atomicAdd(&sh_pair_count, 1u);
    if pair < MOST_PAIRS {
        atomicStore(&ledger[pair_ix(pair)], weight_slot(piece, body));
        atomicStore(&ledger[pair_ix(pair) + 1u], loss);
    }
}

fn pair_ix(pair: u32) -> u32 {
    return chain * LEDGER_WORDS + WEIGHT_SLOTS + 2u * pair;
}

// In 1,024ths, of a whole that is above zero.
fn ratio(share: u32, whole: u32) -> u32 {
    let shift = max(firstLeadingBit(whole), 20u) - 20u;
    return (share >> shift) * 1024u / (whole >> shift);
}

// If two pairs share a slot, it ends the same however their three steps interleave.
fn reweigh(pair_count: u32, heat: u32, lane: u32) {
    let now = sh_trial.sweep * FADE_TICKS;
    for (var pair = lane; pair < pair_count; pair += LANES) {
        let slot = chain * LEDGER_WORDS + atomicLoad(&ledger[pair_ix(pair)]);
        let badness = ratio(atomicLoad(&ledger[pair_ix(pair) + 1u]), atomicLoad(&sh_worst));
        let gain = heat * (LEAST_GAIN + WORST_GAIN * badness / 1024u) / 1024u;
        atomicMax(&ledger[slot], now);
        atomicAdd(&ledger[slot], FADE_TICKS + gain * 1477u / (1024u + gain * 29u / 64u));
        atomicMin(&ledger[slot], now + FADE_TICKS + MOST_TICKS);
    }
}

// Gives the first plans to colliding pieces, in a random order. Returns how many collide.
fn draw_movers(lane: u32) -> u32 {
    let colliding = list_costly(lane);
    let key = draw(sh_trial.seed, 2u * sh_trial.sweep + 1u);
    for (var entry = lane; entry < colliding; entry += LANES) {
        let piece = bodies[body_ix(entry)].listed;
        var rank = 0u;
        for (var other = 0u; other < colliding && rank < MOST_MOVES; other++) {
            rank += u32(draw(key, bodies[body_ix(other)].listed) < draw(key, piece));
        }
        if rank < MOST_MOVES {
            plans[chain * MOST_MOVES + rank].piece = piece;
        }
    }
    return colliding;
}
