// Costs some lines of candidates at once. The twin is src/search/together/score.rs.
//
// A line is four places of one piece that differ only in x. A lane takes a body and lists the lines
// whose boxes meet it. A team of lanes then takes a meeting and shares out its rows. Last, a lane
// takes a meeting and gives the cells shared to `book`, which each shader defines.
// Sums are of integers, so the order in which lanes add to them does not matter.

struct Line {
    piece: u32,
    // A body that is taken to be off the arrangement, or NONE.
    absent: u32,
    // NONE if the line is not in use.
    shape: u32,
    bin: u32,
    // They ascend.
    xs: vec4<i32>,
    y: i32,
}

const LANES = 256u;
const TEAM_LANES = 8u;
const MOST_MEETINGS = 512u;

var<workgroup> sh_lines: array<Line, MOST_LINES>;
var<workgroup> sh_extents: array<vec4<i32>, MOST_LINES>;
var<workgroup> sh_costs: array<atomic<u32>, 4u * MOST_LINES>;
var<workgroup> sh_meeting_count: atomic<u32>;
// Five words for each meeting: its body and line, then the cells shared at each x.
// A look keeps its field here.
var<workgroup> sh_scratch: array<atomic<u32>, FIELD_CELLS>;

fn line_at(piece: u32, absent: u32, place: Place) -> Line {
    return Line(piece, absent, place.shape, place.bin, vec4(place.x), place.y);
}

// Called by all lanes, once lane n has written line n. It ends with a barrier.
fn score(line_count: u32, lane: u32) {
    if lane < line_count {
        let line = sh_lines[lane];
        var extent = vec4(0);
        if line.shape != NONE {
            let shape = shape_at(line.shape);
            extent = vec4(line.xs.x, line.y, line.xs.w + shape.width, line.y + shape.height);
        }
        sh_extents[lane] = extent;
        for (var probe = 0u; probe < 4u; probe++) {
            atomicStore(&sh_costs[4u * lane + probe], 0u);
        }
    }
    if lane == 0u {
        atomicStore(&sh_meeting_count, 0u);
    }
    workgroupBarrier();

    for (var body = lane; body < sh_trial.body_count; body += LANES) {
        let place = bodies[body_ix(body)].place;
        let extent = extent_of(place);
        for (var line = 0u; line < line_count; line++) {
            if meets(sh_extents[line], extent) && sh_lines[line].shape != NONE && sh_lines[line].bin == place.bin
                && body != sh_lines[line].absent && is_in_the_way(body, sh_lines[line].piece) {
                list_meeting(line, body);
            }
        }
    }
    workgroupBarrier();

    let meeting_count = min(atomicLoad(&sh_meeting_count), MOST_MEETINGS);
    for (var meeting = lane / TEAM_LANES; meeting < meeting_count; meeting += LANES / TEAM_LANES) {
        let both = atomicLoad(&sh_scratch[5u * meeting]);
        let cells = shared_cells(both % MOST_LINES, both / MOST_LINES, lane % TEAM_LANES, TEAM_LANES);
        for (var probe = 0u; probe < 4u; probe++) {
            atomicAdd(&sh_scratch[5u * meeting + 1u + probe], cells[probe]);
        }
    }
    workgroupBarrier();

    for (var meeting = lane; meeting < meeting_count; meeting += LANES) {
        let both = atomicLoad(&sh_scratch[5u * meeting]);
        var cells: vec4<u32>;
        for (var probe = 0u; probe < 4u; probe++) {
            cells[probe] = atomicLoad(&sh_scratch[5u * meeting + 1u + probe]);
        }
        book(both % MOST_LINES, both / MOST_LINES, cells);
    }
    workgroupBarrier();
}

fn is_in_the_way(body: u32, piece: u32) -> bool {
    let only_for = bodies[body_ix(body)].only_for;
    return body != piece && (only_for == NONE || only_for == part_of(piece).grade);
}

fn list_meeting(line: u32, body: u32) {
    let meeting = atomicAdd(&sh_meeting_count, 1u);
    if meeting >= MOST_MEETINGS {
        // With the list full, this lane does it all alone, to the same effect.
        book(line, body, shared_cells(line, body, 0u, 1u));
        return;
    }
    atomicStore(&sh_scratch[5u * meeting], body * MOST_LINES + line);
    for (var probe = 0u; probe < 4u; probe++) {
        atomicStore(&sh_scratch[5u * meeting + 1u + probe], 0u);
    }
}

// The cells that each place of a line shares with a body, in every `stride`th row from `first`.
fn shared_cells(line_ix: u32, body: u32, first: u32, stride: u32) -> vec4<u32> {
    let line = sh_lines[line_ix];
    let place = bodies[body_ix(body)].place;
    let own = shape_at(line.shape);
    let theirs = shape_at(place.shape);
    let shifts = line.xs - place.x;
    let rise = line.y - place.y;
    var cells = vec4(0);
    for (var own_ix = 0u; own_ix < own.band_count; own_ix++) {
        let a = band_of(own, own_ix);
        let extent = vec4(a.x0 + shifts.x, a.y0 + rise, a.x1 + shifts.w, a.y1 + rise);
        for (var their_ix = 0u; their_ix < theirs.band_count; their_ix++) {
            let b = band_of(theirs, their_ix);
            let y0 = max(extent.y, b.y0);
            let rows = select(0u, u32(min(extent.w, b.y1) - y0), meets(extent, vec4(b.x0, b.y0, b.x1, b.y1)));
            let moving = a.spans + u32(y0 - extent.y);
            let fixed = b.spans + u32(y0 - b.y0);
            for (var row = first; row < rows; row += stride) {
                let own_span = span_at(moving + row);
                let their_span = span_at(fixed + row);
                let start_negated = min(own_span.x - shifts, vec4(their_span.x));
                cells += max(start_negated + min(own_span.y + shifts, vec4(their_span.y)), vec4(0));
            }
        }
    }
    return vec4<u32>(cells);
}

// A run's start negated, and its end.
fn span_at(at: u32) -> vec2<i32> {
    return vec2(signed(at) << 16u, signed(at)) >> vec2(16u);
}

// Exact, however the adapter rounds.
fn square_root(number: u32) -> u32 {
    var root = u32(sqrt(f32(number)));
    root -= u32(root * root > number);
    return root + u32((root + 1u) * (root + 1u) <= number);
}

fn loss_of(cells: u32, piece: u32, body: u32) -> u32 {
    let scale = bodies[body_ix(piece)].size_factor * bodies[body_ix(body)].size_factor;
    let loss = square_root(16u * min(cells, MOST_CELLS)) * scale / 64u;
    return clamp(loss, min(cells, 1u), MOST_LOSS);
}

fn weight_slot(piece: u32, body: u32) -> u32 {
    return (max(piece, body) * (sh_trial.piece_count | 1u) + min(piece, body)) % WEIGHT_SLOTS;
}

fn weight_of(piece: u32, body: u32) -> u32 {
    let now = sh_trial.sweep * FADE_TICKS;
    let ticks = max(atomicLoad(&ledger[chain * LEDGER_WORDS + weight_slot(piece, body)]), now) - now;
    return ((DOUBLING_TICKS + ticks % DOUBLING_TICKS) << (ticks / DOUBLING_TICKS)) / (DOUBLING_TICKS / UNIT_WEIGHT);
}

fn weighted(loss: u32, weight: u32) -> u32 {
    return min(loss, MOST_COST / weight) * weight;
}

fn add_costs(line: u32, body: u32, cells: vec4<u32>) {
    if all(cells == vec4(0u)) {
        return;
    }
    let piece = sh_lines[line].piece;
    let weight = weight_of(piece, body);
    for (var probe = 0u; probe < 4u; probe++) {
        atomicAdd(&sh_costs[4u * line + probe], weighted(loss_of(cells[probe], piece, body), weight));
    }
}
