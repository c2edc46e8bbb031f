//! The paper's first case: 76 pieces on a 500 mm square, at 72 angles, with `raster` candidates.
//!
//! `HORNERO_INSTANCES` names the folder with `sheets/paper-76.json`; without it the pieces are
//! generated. `HORNERO_RIVAL` names a program to time in the same run, as `PROGRAM JOB.json CELL`.

mod jobs;

use std::process::Command;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use hornero::{Backend, Job, JobBuilder, Metric, Nester, Stock};

const INSTANCE: &str = "sheets/paper-76.json";
const PIECES: usize = 76;

fn job() -> Job {
    let generated = || {
        let pieces = jobs::pieces(19, 12, 110.0).map(|piece| piece.quantity(4));
        pieces.fold(Job::builder(), JobBuilder::piece).stock(Stock::rectangle("sheet", 500.0, 500.0).count(1))
    };
    let builder = jobs::instance(INSTANCE).map_or_else(generated, |path| Job::builder().file(path));
    builder.rotations((0..72).map(|step| f64::from(step) * 5.0)).build().unwrap()
}

fn first_case(criterion: &mut Criterion) {
    let job = job();
    let mut group = criterion.benchmark_group("first case");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    for cell in [1.0, 0.1] {
        let nester = Nester::new().time(Duration::ZERO).cell(cell).metric(Metric::Proximal).backend(Backend::Cpu);
        for (name, nester) in [("one thread", nester.clone().threads(1)), ("all threads", nester)] {
            group.bench_function(BenchmarkId::new(name, cell), |bencher| {
                bencher.iter(|| assert_eq!(nester.nest(&job).unwrap().placements().count(), PIECES));
            });
        }
        if let Some((rival, path)) = std::env::var_os("HORNERO_RIVAL").zip(jobs::instance(INSTANCE)) {
            group.bench_function(BenchmarkId::new("rival", cell), |bencher| {
                bencher.iter(|| {
                    assert!(Command::new(&rival).arg(&path).arg(cell.to_string()).output().unwrap().status.success());
                });
            });
        }
    }
    group.finish();
}

criterion_group!(benches, first_case);
criterion_main!(benches);
