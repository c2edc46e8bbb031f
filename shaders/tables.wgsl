// What `plan` and `commit` read and write. The twin is src/search/together/tables.rs, which also
// defines the constants and writes them before this file.
//
// Places are in columns and rows of the search's grid. A shape or a part is known by where its
// record starts in `atlas`, in words.

struct Trial {
    stamp: u32,
    sweeps_left: u32,
    patience: u32,
    stale_sweeps: u32,
    sweep: u32,
    seed: u32,
    nearest_loss: u32,
    mover_count: u32,
    moves: u32,
    piece_count: u32,
    body_count: u32,
    first_body: u32,
    bin_count: u32,
    bins: u32,
    probe_passes: u32,
    is_cut_short: u32,
    last_bin: Size,
}

// Whole cells, and 2^32ths of one more.
struct Size {
    columns: i32,
    rows: i32,
    column_fraction: u32,
    row_fraction: u32,
}

// The positions from 0 on that lie within `play` of `first`, or of a whole number of periods on.
// The twin is src/search/space/track.rs.
struct Track {
    first: i32,
    period: i32,
    play: i32,
}

struct Place {
    shape: u32,
    bin: u32,
    x: i32,
    y: i32,
}

struct Body {
    place: Place,
    nearest: Place,
    part: u32,
    size_factor: u32,
    only_for: u32,
    cost: atomic<u32>,
    jump_cost: u32,
    is_suspect: u32,
    // Entry n of a list of pieces is kept in body n.
    listed: u32,
}

struct Plan {
    piece: u32,
    partner: u32,
    jump_cost: u32,
    near: Place,
    far: Place,
    partner_far: Place,
}

struct PartRecord {
    grade: u32,
    level: u32,
    cell: i32,
    size: i32,
    may_exchange: u32,
    turn_rate: u32,
    has_many_poses: u32,
    pose_count: u32,
    poses: u32,
    main_count: u32,
    mains: u32,
}

struct ShapeRecord {
    width: i32,
    height: i32,
    band_count: u32,
    bands: u32,
    coverages: u32,
    pivot_x: i32,
    pivot_y: i32,
    rank: u32,
    strip_count: u32,
    strips: u32,
    strip_share: u32,
    size: Size,
}

struct BandRecord {
    x0: i32,
    y0: i32,
    x1: i32,
    y1: i32,
    spans: u32,
}

struct CoverageRecord {
    width: i32,
    height: i32,
    cells: u32,
}

@group(0) @binding(0) var<storage, read> atlas: array<u32>;
@group(0) @binding(1) var<storage, read_write> trials: array<Trial>;
@group(0) @binding(2) var<storage, read_write> bodies: array<Body>;
// MOST_MOVES for each chain.
@group(0) @binding(3) var<storage, read_write> plans: array<Plan>;
// LEDGER_WORDS for each chain: its weights, then the weight's slot and the loss of each overlapping pair.
@group(0) @binding(4) var<storage, read_write> ledger: array<atomic<u32>>;

var<workgroup> sh_trial: Trial;
var<private> chain: u32;

// Called by all lanes. What it returns is the same in each, so barriers may depend on it.
fn open_trial(number: u32, lane: u32) -> Trial {
    chain = number;
    if lane == 0u {
        sh_trial = trials[chain];
    }
    return workgroupUniformLoad(&sh_trial);
}

fn is_running(trial: Trial) -> bool {
    return trial.sweeps_left > 0u && trial.stale_sweeps < trial.patience && trial.nearest_loss > 0u;
}

// A workaround for lavapipe, whose loops make a single pass once a lane has made 65,535 in all.
// If this loop of two does so, the host hears that nothing from this submission can be trusted.
fn check_loops() {
    var state = 1u;
    for (var done = 0u; done < sh_trial.probe_passes; done++) {
        state = scramble(state);
    }
    if state != scramble(scramble(1u)) {
        trials[chain].is_cut_short = 1u;
    }
}

fn body_ix(body: u32) -> u32 {
    return sh_trial.first_body + body;
}

fn signed(at: u32) -> i32 {
    return bitcast<i32>(atlas[at]);
}

fn size_at(at: u32) -> Size {
    return Size(signed(at), signed(at + 1u), atlas[at + 2u], atlas[at + 3u]);
}

fn part_at(at: u32) -> PartRecord {
    return PartRecord(
        atlas[at], atlas[at + 1u], signed(at + 2u), signed(at + 3u), atlas[at + 4u], atlas[at + 5u],
        atlas[at + 6u], atlas[at + 7u], atlas[at + 8u], atlas[at + 9u], atlas[at + 10u],
    );
}

fn shape_at(at: u32) -> ShapeRecord {
    return ShapeRecord(
        signed(at), signed(at + 1u), atlas[at + 2u], atlas[at + 3u], atlas[at + 4u], signed(at + 5u),
        signed(at + 6u), atlas[at + 7u], atlas[at + 8u], atlas[at + 9u], atlas[at + 10u], size_at(at + 11u),
    );
}

// Axis 0 runs along the roll.
fn track_of(shape: u32, axis: u32) -> Track {
    let at = shape + 15u + 3u * axis;
    return Track(signed(at), signed(at + 1u), signed(at + 2u));
}

fn within(track: Track, limit: i32) -> i32 {
    return select(limit, -1, limit < track.first - track.play);
}

fn snap(track: Track, wanted: i32, limit: i32) -> i32 {
    let position = max(min(wanted, limit), 0);
    if track.period == 1 {
        return position;
    }
    let periods = (position - track.first + track.period + track.period / 2) / track.period - 1;
    let centre = track.first + periods * track.period;
    let near = clamp(position, centre - track.play, centre + track.play);
    if near < 0 {
        return centre + track.period - track.play;
    }
    return select(near, centre - track.period + track.play, near > limit);
}

fn step_on(track: Track, start: i32, by: i32, limit: i32) -> i32 {
    let end = snap(track, start + by, limit);
    if track.period == 1 || end != start {
        return end;
    }
    return snap(track, start + sign(by) * (track.period - 2 * track.play), limit);
}

fn passes(track: Track, position: i32, cell: i32, limit: i32) -> bool {
    return track.period == 1 || abs(snap(track, position, limit) - position) <= cell / 2;
}

fn band_of(shape: ShapeRecord, band: u32) -> BandRecord {
    let at = shape.bands + 5u * band;
    return BandRecord(signed(at), signed(at + 1u), signed(at + 2u), signed(at + 3u), atlas[at + 4u]);
}

fn coverage_of(shape: u32, level: u32) -> CoverageRecord {
    let at = shape_at(shape).coverages + 3u * level;
    return CoverageRecord(signed(at), signed(at + 1u), atlas[at + 2u]);
}

fn part_of(piece: u32) -> PartRecord {
    return part_at(bodies[body_ix(piece)].part);
}

// Its x0, y0, x1 and y1.
fn extent_of(place: Place) -> vec4<i32> {
    let shape = shape_at(place.shape);
    return vec4(place.x, place.y, place.x + shape.width, place.y + shape.height);
}

fn meets(a: vec4<i32>, b: vec4<i32>) -> bool {
    return all(a.xy < b.zw) && all(b.xy < a.zw);
}

fn size_of(bin: u32) -> Size {
    if bin + 1u == sh_trial.bin_count {
        return sh_trial.last_bin;
    }
    return size_at(sh_trial.bins + 4u * bin);
}

// The greatest x and y at which a shape lies within a bin. One is negative if it is too big.
fn reach(shape: u32, bin: u32) -> vec2<i32> {
    let room = size_of(bin);
    let size = shape_at(shape).size;
    return vec2(
        within(track_of(shape, 0u), room.columns - size.columns - i32(room.column_fraction < size.column_fraction)),
        within(track_of(shape, 1u), room.rows - size.rows - i32(room.row_fraction < size.row_fraction)),
    );
}

// One to one, so distinct numbers never tie.
fn scramble(number: u32) -> u32 {
    var mixed = (number ^ (number >> 16u)) * 0x85ebca6bu;
    mixed = (mixed ^ (mixed >> 13u)) * 0xc2b2ae35u;
    return mixed ^ (mixed >> 16u);
}

// The random number that a key gives for a purpose.
fn draw(key: u32, purpose: u32) -> u32 {
    return scramble(key + (purpose + 1u) * 0x9e3779b9u);
}

fn leaving(cost: u32) -> u32 {
    return cost - cost / 4u + cost / 32u;
}
