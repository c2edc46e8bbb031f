//! Jobs for the search's tests, and a way to search them.

use std::sync::Arc;

use fastrand::Rng;

use super::{Counts, Crew, Event, Options, improve};
use crate::construct::{self, Backend};
use crate::geometry::{Polygon, Rect, Ring};
use crate::model::{Job, JobDraft, Layout, Material, Piece, Rotations, Sheet, Stock, Zone};
use crate::prepare::Problem;
use crate::stop::Stop;

/// So many wedges, all different and about 30 by 20, that may lie either way round.
pub fn wedges(count: usize) -> Vec<Piece> {
    let mut random = Rng::with_seed(7);
    let wedge = |number: usize| {
        let (length, width, lean) = (18.0 + 22.0 * random.f64(), 12.0 + 14.0 * random.f64(), random.f64());
        let corners = [(0.0, 0.0), (length, 0.0), (length * (0.5 + 0.4 * lean), width), (0.2 * length, 0.6 * width)];
        let shape = Polygon::new(Ring::new(corners), []);
        Piece {
            rotations: Some(Rotations::only([0.0, 180.0]).unwrap()),
            ..Piece::new(format!("wedge {number}"), shape)
        }
    };
    (0..count).map(wedge).collect()
}

/// With a slanted outline, a hole, and a zone of quality 1.
pub fn hide() -> Stock {
    let outline = Ring::new([(0.0, 12.0), (70.0, 0.0), (141.0, 9.0), (133.0, 88.0), (60.0, 97.0), (7.0, 80.0)]);
    let zone = Zone { quality: 1, outline: Ring::rectangle(Rect::new(0.0, 0.0, 38.0, 45.0)), holes: Vec::new() };
    Stock {
        holes: vec![Ring::rectangle(Rect::new(81.0, 42.0, 87.0, 49.0))],
        zones: vec![zone],
        ..Stock::new("hide", outline)
    }
}

pub fn spaced(pieces: Vec<Piece>, material: Material) -> JobDraft {
    JobDraft { spacing: 0.6, margin: 1.1, ..JobDraft::new(pieces, material) }
}

pub fn constructed(draft: &JobDraft) -> (Problem, Vec<Sheet>) {
    let problem = Problem::new(&Job::new(draft.clone()).unwrap());
    let options = construct::Options { backend: Backend::Cpu, ..Default::default() };
    let sheets = construct::construct(&problem, &options, &Stop::default(), &|_| ()).unwrap().sheets;
    (problem, sheets)
}

pub fn checked(problem: &Problem, sheets: &[Sheet]) -> Layout {
    let layout = Layout::new(problem.job.clone(), sheets.to_vec()).unwrap();
    assert_eq!(crate::check::faults(&layout).iter().map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
    layout
}

pub struct Searched {
    pub start: Layout,
    /// It has passed the check.
    pub best: Layout,
    pub counts: Arc<Counts>,
}

pub fn searched(draft: &JobDraft, crew: Crew, iterations: u64) -> Searched {
    searched_until(draft, crew, Some(iterations), &Stop::default(), &|_| ())
}

/// On two threads. `after_round` sees the counts so far.
pub fn searched_until(
    draft: &JobDraft,
    crew: Crew,
    iterations: Option<u64>,
    stop: &Stop,
    after_round: &(dyn Fn(&Counts) + Sync),
) -> Searched {
    let options = Options { iterations, seed: 1, vectors: fearless_simd::Level::new(), crew, counts: Arc::default() };
    rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(|| {
        let (problem, start) = constructed(draft);
        let mut best = start.clone();
        improve(&problem, std::slice::from_ref(&start), &options, stop, &mut |event| match event {
            Event::Improved(sheets) => best = sheets.to_vec(),
            Event::Done(_) => after_round(&options.counts),
        });
        Searched {
            start: checked(&problem, &start),
            best: checked(&problem, &best),
            counts: Arc::clone(&options.counts),
        }
    })
}
