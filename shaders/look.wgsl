// The coarse search for somewhere else to put a piece: every position of one window, in four poses.
// The twin is src/search/together/look.rs.
//
// Teams of lanes stamp the bodies' weighted coverage on a field, column by column. A lane to each row
// turns that into running sums along x, and the lanes then share out the positions.

// The coarse cells that a look covers along one axis.
struct Window {
    // Where its first cell starts on the fine grid.
    origin: i32,
    cells: i32,
}

var<workgroup> sh_best: atomic<u32>;

// One of a few shapes to try a piece in, or NONE.
fn pose_to_try(piece: u32, key: u32, slot: u32) -> u32 {
    let part = part_of(piece);
    if part.has_many_poses == 0u {
        let shape = atlas[part.mains + (key % part.main_count + slot) % part.main_count];
        return select(NONE, shape, slot < part.main_count);
    }
    let roll = draw(key, slot) % 10u;
    let choice = draw(key, POSES + slot);
    let present = bodies[body_ix(piece)].place.shape;
    if roll < 3u && part.main_count > 0u {
        return atlas[part.mains + choice % part.main_count];
    }
    if roll == 8u {
        return present;
    }
    let rank = select(choice, shape_at(present).rank + part.pose_count / 2u, roll == 9u);
    return atlas[part.poses + rank % part.pose_count];
}

fn floor_div(number: i32, divisor: i32) -> i32 {
    return (number - select(0, divisor - 1, number < 0)) / divisor;
}

// `around` is negative if the window may lie anywhere.
fn choose_window(all_cells: i32, cells: i32, cell: i32, piece: i32, around: i32, key: u32) -> Window {
    let spare = all_cells - cells;
    let positions = max(cells - piece, 0);
    let anywhere = i32(draw(key, 0u) % u32(spare + positions + 1)) - positions / 2;
    let nearby = around / cell - i32(draw(key, 0u) % u32(positions + 1));
    let first = clamp(select(anywhere, nearby, around >= 0), 0, spare);
    return Window(first * cell - i32(draw(key, 1u) % u32(cell / 2 + 1)), cells);
}

fn positions_in(window: Window, cell: i32, piece: i32, limit: i32) -> i32 {
    return min(floor_div(limit - window.origin + cell / 2, cell) + 1, window.cells + 1 - piece);
}

fn is_within(place: Place, other: Place, rows: i32) -> bool {
    return place.shape == other.shape && place.bin == other.bin
        && abs(place.x - other.x) < rows * COLUMNS_PER_ROW && abs(place.y - other.y) < rows;
}

fn snapped(shape: u32, bin: u32, near: vec2<i32>, limit: vec2<i32>) -> Place {
    return Place(shape, bin, snap(track_of(shape, 0u), near.x, limit.x), snap(track_of(shape, 1u), near.y, limit.y));
}

// Called by all lanes, and each gets the answer: the best place that is neither the piece's own nor `taken`.
fn look(piece: u32, key: u32, may_stay_near: bool, taken: Place, lane: u32) -> Place {
    let part = part_of(piece);
    let here = bodies[body_ix(piece)].place;
    let cell = vec2(part.cell * COLUMNS_PER_ROW, part.cell);
    let is_near = may_stay_near && draw(key, 0u) % 2u == 0u;
    let bin = select(draw(key, 1u) % sh_trial.bin_count, here.bin, is_near);
    let poses_key = draw(key, 2u);
    var largest = vec2(0);
    for (var slot = 0u; slot < POSES; slot++) {
        let shape = pose_to_try(piece, poses_key, slot);
        if shape != NONE {
            let coverage = coverage_of(shape, part.level);
            largest = max(largest, vec2(coverage.width, coverage.height));
        }
    }
    let all_cells = vec2(size_of(bin).columns, size_of(bin).rows) / cell + 2;
    let wanted = i32(FIELD_CELLS) / (largest.x + LEAST_POSITIONS + 1);
    let stride = min(min(clamp(wanted, largest.y + LEAST_POSITIONS, largest.y + MOST_ROWS), all_cells.y), i32(LANES));
    let around = select(vec2(-1), vec2(here.x, here.y), is_near);
    let up = choose_window(all_cells.y, stride, cell.y, largest.y, around.y, draw(key, 3u));
    let columns = min(all_cells.x, i32(FIELD_CELLS) / stride - 1);
    let across = choose_window(all_cells.x, columns, cell.x, largest.x, around.x, draw(key, 4u));
    let origin = vec2(across.origin, up.origin);

    for (var at = lane; at < FIELD_CELLS; at += LANES) {
        atomicStore(&sh_scratch[at], 0u);
    }
    if lane == 0u {
        atomicStore(&sh_best, NONE);
    }
    workgroupBarrier();

    let extent = vec4(origin, origin + vec2(columns, stride) * cell);
    for (var body = lane / TEAM_LANES; body < sh_trial.body_count; body += LANES / TEAM_LANES) {
        let place = bodies[body_ix(body)].place;
        if place.bin != bin || !meets(extent_of(place), extent) || !is_in_the_way(body, piece) {
            continue;
        }
        let unit = bodies[body_ix(piece)].size_factor * UNIT_WEIGHT;
        let size_factor = bodies[body_ix(body)].size_factor;
        let weight = clamp((FIELD_WEIGHT * size_factor * weight_of(piece, body) + unit / 2u) / unit, 1u, 255u);
        let coverage = coverage_of(place.shape, part.level);
        let u = floor_div(place.x - origin.x + cell.x / 2, cell.x);
        let v = floor_div(place.y - origin.y + cell.y / 2, cell.y);
        let end_row = min(coverage.height, stride - v);
        for (var column = max(-u, 0); column < min(coverage.width, columns - u); column++) {
            for (var row = max(-v, 0) + i32(lane % TEAM_LANES); row < end_row; row += i32(TEAM_LANES)) {
                let byte = u32(column * coverage.height + row);
                let cover = (atlas[coverage.cells + byte / 4u] >> (8u * (byte % 4u))) & 255u;
                atomicAdd(&sh_scratch[(u + column + 1) * stride + v + row], cover * weight);
            }
        }
    }
    workgroupBarrier();

    if i32(lane) < stride {
        var sum = 0u;
        for (var column = 1; column <= columns; column++) {
            sum += atomicLoad(&sh_scratch[column * stride + i32(lane)]);
            atomicStore(&sh_scratch[column * stride + i32(lane)], sum);
        }
    }
    workgroupBarrier();

    // A rank is a position's mean overlap, then its pose and number. Salt makes ties fall anywhere.
    let salt = draw(key, 5u) % RANK_UNIT;
    var best = NONE;
    for (var slot = 0u; slot < POSES; slot++) {
        let shape_ix = pose_to_try(piece, poses_key, slot);
        if shape_ix == NONE {
            continue;
        }
        let shape = shape_at(shape_ix);
        let coverage = coverage_of(shape_ix, part.level);
        let limit = reach(shape_ix, bin);
        let rows = positions_in(up, cell.y, coverage.height, limit.y);
        let end = select(0, positions_in(across, cell.x, coverage.width, limit.x) * stride, all(limit >= vec2(0)));
        for (var position = i32(lane); position < end; position += i32(LANES)) {
            if position % stride >= rows {
                continue;
            }
            var sum = 0u;
            for (var strip = shape.strips; strip < shape.strips + 3u * shape.strip_count; strip += 3u) {
                let row = position + signed(strip);
                sum += atomicLoad(&sh_scratch[row + signed(strip + 2u) * stride])
                    - atomicLoad(&sh_scratch[row + signed(strip + 1u) * stride]);
            }
            let overlap = min((min(sum, MOST_SUM) * shape.strip_share) >> 10u, MOST_OVERLAP);
            let rank = overlap * RANK_UNIT + ((slot * (RANK_UNIT / POSES) + u32(position)) ^ salt);
            if rank >= best {
                continue;
            }
            let near = origin + vec2(position / stride, position % stride) * cell;
            let place = snapped(shape_ix, bin, near, limit);
            let is_on_track = passes(track_of(shape_ix, 0u), near.x, cell.x, limit.x)
                && passes(track_of(shape_ix, 1u), near.y, cell.y, limit.y);
            if is_on_track && !is_within(place, here, part.size / 5) && !is_within(place, taken, 2 * part.size / 5) {
                best = rank;
            }
        }
    }
    atomicMin(&sh_best, best);
    workgroupBarrier();
    best = atomicLoad(&sh_best);
    // No lane may go on to the next look before all have read this one's answer.
    workgroupBarrier();

    let number = (best % RANK_UNIT) ^ salt;
    let shape = pose_to_try(piece, poses_key, select(number / (RANK_UNIT / POSES), 0u, best == NONE));
    let limit = max(reach(shape, bin), vec2(0));
    let position = i32(number % (RANK_UNIT / POSES));
    if best == NONE {
        let anywhere = vec2<i32>(vec2(draw(key, 6u), draw(key, 7u)) % vec2<u32>(limit + 1));
        return Place(shape, bin, anywhere.x, anywhere.y);
    }
    return snapped(shape, bin, origin + vec2(position / stride, position % stride) * cell, limit);
}
