//! One answer from every back end and thread count.

use super::*;
use crate::backend::testing::{adapter_or_skip, private_engine};
use crate::construct::passes::construct_on;
use crate::model::Zone;

/// Graded pieces on three flawed hides, so that trials are batched.
fn on_hides() -> Problem {
    let mut pieces = irregular().pieces[..9].to_vec();
    pieces.iter_mut().step_by(2).for_each(|piece| piece.min_quality = Some(1));
    let hide = |(index, piece): (usize, &Piece)| Stock {
        holes: vec![Ring::rectangle(Rect::new(-20.0, 10.0, -5.0, 14.0))],
        zones: vec![Zone { quality: 1, outline: Ring::rectangle(Rect::new(0.0, -60.0, 40.0, 0.0)), holes: Vec::new() }],
        ..Stock::new(
            index.to_string(),
            piece.shape.outline().transformed(Affine::scale(190.0 / piece.shape.area().sqrt())),
        )
    };
    let hides: Vec<Stock> = pieces.iter().enumerate().take(3).map(hide).collect();
    Problem::new(&Job::new(JobDraft { spacing: 1.0, ..on(hides, pieces) }).unwrap())
}

fn run(problem: &Problem, options: &Options) -> Construction {
    construct(problem, options, &Stop::default(), &|_| ()).unwrap()
}

#[test]
fn any_number_of_threads_gives_the_same_layout() {
    // Fine enough for each placement to be shared out.
    let (problem, options) = (on_hides(), Options { cell: Some(0.15), ..cpu() });
    let layouts = [1, 2, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run(&problem, &options).sheets)
    });
    assert!(layouts[0].len() > 1 && layouts.iter().all(|sheets| *sheets == layouts[0]));
}

#[test]
fn the_gpu_gives_the_cpus_layout() {
    let Some(adapter) = adapter_or_skip() else { return };
    let problem = on_hides();
    for (&candidates, metric) in Candidates::ALL.iter().zip([Metric::Proximal, Metric::Gravity, Metric::Length]) {
        let options = Options { cell: Some(4.0), candidates, metric, ..cpu() };
        let gpu = run(&problem, &Options { backend: Backend::Gpu, ..options.clone() });
        assert!(gpu.on_gpu && gpu.backend.contains("software") == adapter.software, "{}", gpu.backend);
        assert_eq!(gpu.sheets, run(&problem, &options).sheets, "{candidates}");
    }
}

#[test]
fn a_lost_gpu_finishes_on_the_cpu_with_the_same_layout() {
    let Some(adapter) = adapter_or_skip() else { return };
    let (problem, options) = (on_hides(), Options { cell: Some(4.0), ..cpu() });
    let (engine, device) = private_engine(&adapter, usize::MAX);
    let lose_it_midway = |placed: usize| {
        if placed == 6 {
            device.lose();
        }
    };
    let rescued = construct_on(engine, &problem, &options, &Stop::default(), &lose_it_midway).unwrap();
    assert!(rescued.profile.dispatches > 0 && rescued.backend.starts_with("cpu: took over"), "{}", rescued.backend);
    assert_eq!(rescued.sheets, run(&problem, &options).sheets);
}
