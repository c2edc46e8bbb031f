// Finds the cheapest free position of a piece on a board.
//
// One invocation, a lane, covers one row of candidates at one angle. Cost rises with x, so it
// walks right to the row's first free position. One workgroup, a tile, covers 64 neighbouring
// rows, which read neighbouring rows of the board, and reports its cheapest lane to the host.
//
// A lane makes at most `STEPS` steps in a dispatch and keeps its state, and the host dispatches
// until no lane is busy. Lengths are in cells. A 64-bit number is a vec2<u32>, low word first.
// The structs' twins are in src/backend/gpu/layout.rs and src/backend/stencil.rs.

struct Round {
    // The least cost found so far. Dearer lanes wait.
    bound: vec2<u32>,
    // Echoed in each report, so that the host can tell that the work was done.
    stamp: u32,
    // Not 0 in the first round after the board changed.
    restart: u32,
}

struct Tile {
    cost_xy: vec2<u32>,
    cost_x: vec2<u32>,
    cost_y: vec2<u32>,
    cost_constant: vec2<u32>,
    x_start: i32,
    x_end: i32,
    y_start: i32,
    y_end: i32,
    // In elements of `spans`.
    first_span: u32,
    span_count: u32,
    stride: u32,
    // For the host alone.
    scan: u32,
}

struct Span {
    row: i32,
    start: i32,
    end: i32,
}

// All zero at first.
struct Lane {
    // From the tile's x_start. Everything to the left collides.
    advance: i32,
    // The span to test next.
    cursor: u32,
    // How many spans in a row were clear at this x.
    streak: u32,
}

struct TileReport {
    stamp: u32,
    // The cheapest free lane, or NO_LANE.
    lane: u32,
    x: i32,
    // Twice the positions tested, plus one if a lane is still busy.
    tested_and_busy: u32,
}

@group(0) @binding(0) var<uniform> this_round: Round;
@group(0) @binding(1) var<storage, read> tiles: array<Tile>;
@group(0) @binding(2) var<storage, read> spans: array<Span>;
// Element y holds where row y's gaps start and end in this same array. A gap is (start, end).
@group(0) @binding(3) var<storage, read> board: array<vec2<i32>>;
@group(0) @binding(4) var<storage, read_write> lanes: array<Lane>;
@group(0) @binding(5) var<storage, read_write> reports: array<TileReport>;

const LANES = 64u;
const NO_LANE = 0xffffffffu;
// A step makes at most 32 loop passes, which keeps a dispatch short, and well under the 65,535
// passes after which lavapipe silently ends every loop.
const STEPS = 512u;

var<workgroup> least_high: atomic<u32>;
var<workgroup> least_low: atomic<u32>;
var<workgroup> least_lane: atomic<u32>;
var<workgroup> tile_tested: atomic<u32>;
var<workgroup> tile_busy: atomic<u32>;

// a * b + c, in 64 bits.
fn multiply_add(a: vec2<u32>, b: u32, c: vec2<u32>) -> vec2<u32> {
    let a_halves = vec2(a.x & 0xffffu, a.x >> 16u);
    let by_low = a_halves * (b & 0xffffu);
    let by_high = a_halves * (b >> 16u);
    let middle = (by_low.x >> 16u) + (by_low.y & 0xffffu) + (by_high.x & 0xffffu);
    let high = by_high.y + (by_low.y >> 16u) + (by_high.x >> 16u) + (middle >> 16u) + a.y * b;
    let low = a.x * b + c.x;
    return vec2(low, high + c.y + u32(low < c.x));
}

fn within_bound(cost: vec2<u32>) -> bool {
    return cost.y < this_round.bound.y || (cost.y == this_round.bound.y && cost.x <= this_round.bound.x);
}

// The least x, from this one on, at which the span might lie in a gap; x_end if there is none.
fn next_chance(span: Span, x: i32, y: i32, x_end: i32) -> i32 {
    let row = board[y + span.row];
    var low = row.x;
    var high = row.y;
    while low < high {
        let middle = (low + high) >> 1u;
        let ends_too_soon = board[middle].y < x + span.end;
        low = select(low, middle + 1, ends_too_soon);
        high = select(middle, high, ends_too_soon);
    }
    if low == row.y {
        return x_end;
    }
    return max(x, board[low].x - span.start);
}

struct Outcome {
    cost: vec2<u32>,
    x: i32,
    tested: u32,
    free: bool,
    busy: bool,
}

// Carries on a lane's walk. `first_clear` in src/backend/cpu.rs is its twin.
fn walk(tile: Tile, y: i32, lane_index: u32) -> Outcome {
    let slope = multiply_add(tile.cost_xy, u32(y), tile.cost_x);
    let base = multiply_add(tile.cost_y, u32(y), tile.cost_constant);
    let lane = lanes[lane_index];
    var x = tile.x_start + lane.advance;
    var cursor = lane.cursor;
    var streak = select(lane.streak, 0u, this_round.restart != 0u);
    var cost = multiply_add(slope, u32(x), base);
    var open = x < tile.x_end && within_bound(cost);
    var tested = u32(open && this_round.restart != 0u);
    for (var steps = 0u; steps < STEPS && open && streak < tile.span_count; steps++) {
        let chance = next_chance(spans[tile.first_span + cursor], x, y, tile.x_end);
        if chance == x {
            streak++;
            cursor += tile.stride;
            cursor -= select(0u, tile.span_count, cursor >= tile.span_count);
        } else {
            // The same span is tested again, because the gap it jumped to may be too short.
            x = chance;
            streak = 0u;
            cost = multiply_add(slope, u32(x), base);
            open = x < tile.x_end && within_bound(cost);
            tested += u32(open);
        }
    }
    lanes[lane_index] = Lane(x - tile.x_start, cursor, streak);
    let clear = streak == tile.span_count;
    return Outcome(cost, x, tested, open && clear, open && !clear);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if lane == 0u {
        atomicStore(&least_high, 0xffffffffu);
        atomicStore(&least_low, 0xffffffffu);
        atomicStore(&least_lane, NO_LANE);
    }
    let tile = tiles[group.x];
    let y = tile.y_start + i32(lane);
    var outcome = Outcome();
    if y < tile.y_end {
        outcome = walk(tile, y, group.x * LANES + lane);
    }

    // The least (cost, lane), a word at a time. No lane returns early, so all reach each barrier.
    workgroupBarrier();
    atomicAdd(&tile_tested, outcome.tested);
    atomicOr(&tile_busy, u32(outcome.busy));
    var leads = outcome.free;
    if leads {
        atomicMin(&least_high, outcome.cost.y);
    }
    workgroupBarrier();
    leads = leads && outcome.cost.y == atomicLoad(&least_high);
    if leads {
        atomicMin(&least_low, outcome.cost.x);
    }
    workgroupBarrier();
    if leads && outcome.cost.x == atomicLoad(&least_low) {
        atomicMin(&least_lane, lane);
    }
    workgroupBarrier();
    let winner = atomicLoad(&least_lane);
    if lane == select(winner, 0u, winner == NO_LANE) {
        let tested_and_busy = 2u * atomicLoad(&tile_tested) + atomicLoad(&tile_busy);
        reports[group.x] = TileReport(this_round.stamp, winner, outcome.x, tested_and_busy);
    }
}
