// Finds where one colliding piece might go, on an arrangement that no workgroup changes meanwhile.
// The twin is src/search/together/plan.rs.
//
// One workgroup covers one piece of one chain. It refines five starts side by side: the piece where it
// is, in the places that two looks find, and in another piece's place, with that piece in its own.
// In each round every start tries a grid of places round its best, and the pitch then falls.

struct Start {
    piece: u32,
    absent: u32,
    // Its shape is NONE if the start is not in use.
    place: Place,
    // NONE until it is known.
    cost: u32,
    // Of the first round, in columns.
    pitch: u32,
}

var<workgroup> sh_starts: array<Start, STARTS>;
var<workgroup> sh_is_looking: u32;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let trial = open_trial(group.y, lane);
    if !is_running(trial) || group.x >= trial.mover_count {
        return;
    }
    let plan_ix = chain * MOST_MOVES + group.x;
    let piece = plans[plan_ix].piece;
    let key = draw(draw(trial.seed, 2u * trial.sweep), piece);
    if lane == 0u {
        let here = bodies[body_ix(piece)].place;
        let cell = u32(part_of(piece).cell * COLUMNS_PER_ROW);
        let pitch = max(cell * (LEAST_PITCH + draw(key, 0u) % PITCH_RANGE) / 256u, u32(COLUMNS_PER_ROW));
        sh_starts[0] = Start(piece, NONE, here, NONE, pitch);
        for (var start = 1u; start < STARTS; start++) {
            sh_starts[start] = Start(piece, NONE, Place(NONE, 0u, 0, 0), NONE, max(cell * ARRIVING_PITCH / 256u, 1u));
        }
        let partner = draw_partner(piece, draw(key, 1u));
        if partner != NONE {
            sh_starts[TRADING].absent = partner;
            sh_starts[TRADING].place = bodies[body_ix(partner)].place;
            sh_starts[TRADING + 1u] = Start(partner, piece, here, NONE, sh_starts[TRADING].pitch);
        }
        let bar = leaving(atomicLoad(&bodies[body_ix(piece)].cost));
        sh_is_looking = u32(bar > bodies[body_ix(piece)].jump_cost / 256u * LOOK_FROM);
    }
    let look_count = workgroupUniformLoad(&sh_is_looking) * LOOKS;
    var taken = Place(NONE, 0u, 0, 0);
    for (var number = 0u; number < look_count; number++) {
        taken = look(piece, draw(key, 2u + number), number == 0u, taken, lane);
        if lane == 0u {
            sh_starts[1u + number].place = taken;
        }
    }

    for (var round = 0u; round < ROUNDS; round++) {
        workgroupBarrier();
        if lane < STARTS * START_LINES {
            let start = lane / START_LINES;
            let start_key = draw(key, STARTS * (round + 1u) + start);
            sh_lines[lane] = line_of(sh_starts[start], round, lane % START_LINES, start_key);
        }
        score(STARTS * START_LINES, lane);
        if lane < STARTS {
            take_best(lane);
        }
    }
    workgroupBarrier();
    if lane == 0u {
        plans[plan_ix] = conclude(piece, look_count > 0u);
    }
    check_loops();
}

fn book(line: u32, body: u32, cells: vec4<u32>) {
    add_costs(line, body, cells);
}

// Now and then, a piece of another part and about the same size that lies apart from this one.
fn draw_partner(piece: u32, key: u32) -> u32 {
    let own = part_of(piece);
    if own.may_exchange == 0u || key % 256u >= EXCHANGE_CHANCE {
        return NONE;
    }
    let here = bodies[body_ix(piece)].place;
    for (var number = 0u; number < EXCHANGE_DRAWS; number++) {
        let other = draw(key, number) % sh_trial.piece_count;
        let size = part_of(other).size;
        let there = bodies[body_ix(other)].place;
        if bodies[body_ix(other)].part != bodies[body_ix(piece)].part
            && 10 * max(own.size, size) < 13 * min(own.size, size)
            && (there.bin != here.bin || !meets(extent_of(here), extent_of(there))) {
            return other;
        }
    }
    return NONE;
}

// Four lines lie in the rows round the start's place. Two more turn it either way, if it turns by small steps.
fn line_of(start: Start, round: u32, number: u32, key: u32) -> Line {
    let unused = line_at(start.piece, NONE, Place(NONE, 0u, 0, 0));
    if start.place.shape == NONE || start.cost == 0u || (round > 0u && start.cost == NONE) {
        return unused;
    }
    let pitch = max(start.pitch >> ((firstLeadingBit(start.pitch) * round + 1u) / (ROUNDS - 1u)), 1u);
    let part = part_of(start.piece);
    let old = shape_at(start.place.shape);
    var shape_ix = start.place.shape;
    var rise = 0;
    if round == 0u && start.absent != NONE {
        // The place is still that of the piece which leaves, so the lines try poses instead.
        shape_ix = select(NONE, pose_to_try(start.piece, draw(key, 0u), number), number < POSES);
    } else if number < 4u {
        rise = (i32(number + key % 2u) - 2) * max((i32(pitch) + 2) / COLUMNS_PER_ROW, 1);
    } else {
        let steps = clamp(pitch * part.turn_rate / 4096u, 1u, part.pose_count);
        let rank = old.rank + select(steps, part.pose_count - steps, number == 4u);
        shape_ix = select(NONE, atlas[part.poses + rank % part.pose_count], part.turn_rate > 0u);
    }
    if shape_ix == NONE {
        return unused;
    }
    let limit = reach(shape_ix, start.place.bin);
    if any(limit < vec2(0)) {
        return unused;
    }
    let shape = shape_at(shape_ix);
    let x = start.place.x + old.pivot_x - shape.pivot_x;
    var xs = (vec4(-2, -1, 0, 1) + i32(key / 2u % 2u)) * i32(pitch);
    for (var probe = 0; probe < 4; probe++) {
        xs[probe] = step_on(track_of(shape_ix, 0u), x, xs[probe], limit.x);
    }
    let y = step_on(track_of(shape_ix, 1u), start.place.y + old.pivot_y - shape.pivot_y, rise, limit.y);
    return Line(start.piece, start.absent, shape_ix, start.place.bin, xs, y);
}

// A start stays where it is unless another place costs less.
fn take_best(start_ix: u32) {
    let old = sh_starts[start_ix].place;
    for (var candidate = 4u * START_LINES * start_ix; candidate < 4u * START_LINES * (start_ix + 1u); candidate++) {
        let line = sh_lines[candidate / 4u];
        let place = Place(line.shape, line.bin, line.xs[candidate % 4u], line.y);
        let cost = atomicLoad(&sh_costs[candidate]);
        let is_old = place.shape == old.shape && place.x == old.x && place.y == old.y;
        if line.shape != NONE && (cost < sh_starts[start_ix].cost || (cost == sh_starts[start_ix].cost && is_old)) {
            sh_starts[start_ix].place = place;
            sh_starts[start_ix].cost = cost;
        }
    }
}

// The near place, and the jump or the exchange that gains most on it, if any does.
fn conclude(piece: u32, has_looked: bool) -> Plan {
    let nowhere = Place(NONE, 0u, 0, 0);
    let lately = bodies[body_ix(piece)].jump_cost;
    var plan = Plan(piece, NONE, lately - lately / JUMP_COST_FADE, sh_starts[0].place, nowhere, nowhere);
    let bar = leaving(min(sh_starts[0].cost, MOST_COST));
    var gain = 0u;
    var found = MOST_COST;
    for (var start = 1u; start <= LOOKS; start++) {
        found = min(found, sh_starts[start].cost);
        if bar - min(sh_starts[start].cost, bar) > gain {
            gain = bar - sh_starts[start].cost;
            plan.far = sh_starts[start].place;
        }
    }
    if has_looked {
        plan.jump_cost = (7u * lately + 3u * min(found, 4u * lately + bar)) / 10u;
    }
    let own = sh_starts[TRADING];
    let theirs = sh_starts[TRADING + 1u];
    if max(own.cost, theirs.cost) < MOST_COST {
        let both_bar = bar + leaving(min(atomicLoad(&bodies[body_ix(theirs.piece)].cost), MOST_COST));
        if own.cost + theirs.cost + gain < both_bar {
            plan.partner = theirs.piece;
            plan.far = own.place;
            plan.partner_far = theirs.place;
        }
    }
    return plan;
}
