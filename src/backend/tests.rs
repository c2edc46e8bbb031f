//! Both back ends against an oracle that tries every pair, cell by cell.

use fastrand::Rng;

use super::testing::{adapter_or_skip, private_engine};
use super::*;

/// A board, and the same cells one by one.
struct Twin {
    board: Board,
    taken: Vec<Vec<bool>>,
}

impl Twin {
    fn new(columns: i32, rows: usize) -> Self {
        Self { board: Board::new(columns, rows), taken: vec![vec![false; columns as usize]; rows] }
    }

    fn take(&mut self, spans: &[Span], x: i32, y: i32) {
        self.board.take(spans, x, y);
        for (column, row) in cells(spans, x, y) {
            if let Some(cell) = self.taken.get_mut(row).and_then(|row| row.get_mut(column)) {
                *cell = true;
            }
        }
        assert_eq!(self.board.free_cells(), self.taken.iter().flatten().filter(|&&taken| !taken).count() as u64);
    }

    fn oracle(&self, query: &Query<'_>) -> Option<Position> {
        let mut free = Vec::new();
        for (scan, index) in query.scans.iter().zip(0..) {
            for (x, y) in scan.xs.clone().flat_map(|x| scan.ys.clone().map(move |y| (x, y))) {
                if !cells(query.stencils[scan.stencil].spans(), x, y).any(|(column, row)| self.taken[row][column]) {
                    let (Cost { xy, x: by_x, y: by_y, constant }, i, j) = (scan.cost, x as u64, y as u64);
                    free.push(Position { cost: xy * i * j + by_x * i + by_y * j + constant, scan: index, y, x });
                }
            }
        }
        free.into_iter().min()
    }
}

fn cells(spans: &[Span], x: i32, y: i32) -> impl Iterator<Item = (usize, usize)> {
    spans.iter().flat_map(move |span| (span.start..span.end).map(move |u| ((x + u) as usize, (y + span.row) as usize)))
}

/// A wandering band, split in some rows and missing in a few.
fn random_spans(random: &mut Rng, most_rows: i32) -> Vec<Span> {
    let (mut start, mut length) = (random.i32(0..4), random.i32(1..9));
    let mut spans = Vec::new();
    for row in 0..random.i32(1..=most_rows) {
        (start, length) = ((start + random.i32(-1..=1)).clamp(0, 8), (length + random.i32(-1..=1)).clamp(1, 8));
        match random.u32(0..20) {
            0 => {}
            1..5 if length > 2 => {
                spans
                    .extend([Span { row, start, end: start + 1 }, Span { row, start: start + 2, end: start + length }]);
            }
            _ => spans.push(Span { row, start, end: start + length }),
        }
    }
    spans
}

/// Small costs make ties, and large ones need every carry between the shader's words.
fn random_cost(random: &mut Rng, large: bool) -> Cost {
    let most = if large { 1 << 46 } else { 2 };
    Cost { xy: random.u64(0..most), x: random.u64(1..=most), y: random.u64(0..most), constant: random.u64(0..most) }
}

fn random_query<'a>(random: &mut Rng, stencils: &'a [Stencil], board: &Board) -> Query<'a> {
    let (large, whole) = (random.bool(), random.bool());
    let mut scans = Vec::new();
    for (index, stencil) in stencils.iter().enumerate() {
        for _ in 0..if whole { 1 } else { 3 } {
            let mut part_of = |end: i32| {
                let start = random.i32(0..end);
                if whole { 0..end } else { start..random.i32(start + 1..=end) }
            };
            let xs = part_of(board.columns() - stencil.width + 1);
            let ys = part_of(board.rows() as i32 - stencil.height + 1);
            scans.push(Scan { stencil: index, xs, ys, cost: random_cost(random, large) });
        }
    }
    Query { stencils, scans }
}

/// Fills two flawed boards in one batch, with several copies each of several pieces.
fn agrees_with_the_oracle(engine: &mut Engine, seeds: std::ops::Range<u64>) {
    let (mut found, mut refused) = (0, 0);
    for seed in seeds {
        let random = &mut Rng::with_seed(seed);
        let mut twins = [(); 2].map(|()| Twin::new(random.i32(16..50), random.usize(40..150)));
        for twin in &mut twins {
            (0..6).for_each(|_| twin.take(&random_spans(random, 8), random.i32(-8..50), random.i32(-8..150)));
        }
        for _ in 0..3 {
            let stencils: Vec<Stencil> = (0..5).map(|_| Stencil::new(random_spans(random, 40))).collect();
            let mut standing_queries =
                twins.each_ref().map(|twin| StandingQuery::new(random_query(random, &stencils, &twin.board)));
            for _ in 0..4 {
                let mut batch: Vec<_> = twins.iter().map(|twin| &twin.board).zip(&mut standing_queries).collect();
                for ((position, twin), standing) in
                    engine.best(&mut batch).into_iter().zip(&mut twins).zip(&standing_queries)
                {
                    assert_eq!(position, twin.oracle(&standing.query), "seed {seed}");
                    *if position.is_some() { &mut found } else { &mut refused } += 1;
                    if let Some(Position { scan, x, y, .. }) = position {
                        twin.take(stencils[standing.query.scans[scan as usize].stencil].spans(), x, y);
                    }
                }
            }
        }
    }
    assert!(found > 0 && refused > 0, "the cases must include both outcomes");
}

/// A comb of 70,000 teeth fits its slots at one place only. A single test of it makes more loop
/// passes than lavapipe allows a shader, and each near miss is wrong in just one cell.
fn finds_the_one_place_of_a_huge_raster(engine: &mut Engine) {
    let teeth = |first: i32| {
        (0..700).flat_map(move |row| (0..100).map(move |k| Span { row, start: first + 2 * k, end: first + 2 * k + 1 }))
    };
    let stencils = [(); 2].map(|()| Stencil::new(teeth(0).collect()));
    let mut twin = Twin::new(206, 701);
    twin.take(&teeth(1).collect::<Vec<_>>(), 0, 0);
    twin.take(&[(313, 0), (77, 2)].map(|(row, start)| Span { row, start, end: start + 1 }), 0, 0);
    let scan = |stencil, constant| Scan { stencil, xs: 0..8, ys: 0..2, cost: Cost { xy: 1, x: 1, y: 1, constant } };
    let scans = vec![scan(0, 1), scan(1, 0)];
    let mut standing = StandingQuery::new(Query { stencils: &stencils, scans });
    let expected = twin.oracle(&standing.query);
    assert_eq!(expected.map(|position| (position.scan, position.x, position.y)), Some((1, 4, 0)));
    assert_eq!(engine.best(&mut [(&twin.board, &mut standing)]), [expected]);
}

#[test]
fn the_cpu_agrees_with_the_oracle() {
    agrees_with_the_oracle(&mut Engine::cpu(), 0..80);
    finds_the_one_place_of_a_huge_raster(&mut Engine::cpu());
}

#[test]
fn the_gpu_agrees_with_the_oracle() {
    if adapter_or_skip().is_some() {
        let mut engine = Engine::gpu(None).unwrap();
        agrees_with_the_oracle(&mut engine, 0..15);
        finds_the_one_place_of_a_huge_raster(&mut engine);
        assert!(engine.is_on_gpu(), "{}", engine.account());
    }
}

#[test]
fn work_past_the_adapters_limit_is_split() {
    let Some(adapter) = adapter_or_skip() else { return };
    let dispatches = [usize::MAX, 6_000].map(|limit| {
        let (mut engine, _) = private_engine(&adapter, limit);
        agrees_with_the_oracle(&mut engine, 30..36);
        assert!(engine.is_on_gpu(), "{}", engine.account());
        engine.profile.dispatches
    });
    assert!(dispatches[1] > dispatches[0], "{dispatches:?}");

    // Room for the spans of one comb, but not of both.
    let (mut engine, _) = private_engine(&adapter, 1 << 20);
    finds_the_one_place_of_a_huge_raster(&mut engine);
    assert!(engine.is_on_gpu(), "{}", engine.account());
}

#[test]
fn a_raster_that_no_buffer_holds_goes_to_the_cpu() {
    let Some(adapter) = adapter_or_skip() else { return };
    let (mut engine, _) = private_engine(&adapter, 8_000);
    finds_the_one_place_of_a_huge_raster(&mut engine);
    assert!(engine.account().starts_with("cpu: took over"), "{}", engine.account());
}

#[test]
fn auto_races_a_named_adapter_and_says_who_won() {
    if adapter_or_skip().is_some() {
        let mut engine = Engine::auto(Some("0")).unwrap();
        agrees_with_the_oracle(&mut engine, 40..46);
        assert!(engine.account().contains("times as fast"), "{}", engine.account());
    }
}

#[test]
fn an_unknown_adapter_is_an_error() {
    for engine in [Engine::gpu(Some("no such adapter")), Engine::auto(Some("no such adapter"))] {
        assert!(engine.err().unwrap().to_string().contains("hornero devices"));
    }
}
