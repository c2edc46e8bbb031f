//! `hornero._native`: the Rust library as Python sees it. The package round it gives it a friendlier face.

use pyo3::prelude::*;

pyo3::create_exception!(
    hornero,
    Error,
    pyo3::exceptions::PyValueError,
    "A failure, in the command's words: the file, the place, the problem and the remedy."
);

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::time::Duration;

    use hornero::{JobBuilder, Nester};
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::Error;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    type Ring = Vec<[f64; 2]>;

    fn raised(error: hornero::Error) -> PyErr {
        Error::new_err(error.to_string())
    }

    /// Applies a builder's method if there is a value for it.
    fn given<B, T>(builder: B, value: Option<T>, method: impl FnOnce(B, T) -> B) -> B {
        match value {
            Some(value) => method(builder, value),
            None => builder,
        }
    }

    #[derive(FromPyObject)]
    #[pyo3(from_item_all)]
    struct PieceData {
        name: String,
        outline: Ring,
        holes: Vec<Ring>,
        quantity: u32,
        rotations: Option<Vec<f64>>,
        mirror: String,
        priority: i32,
        quality: Option<u32>,
    }

    impl PieceData {
        fn into_piece(self) -> hornero::Piece {
            use hornero::Piece;
            let piece = Piece::polygon(self.name, self.outline).quantity(self.quantity).priority(self.priority);
            let piece = self.holes.into_iter().fold(piece, Piece::hole);
            let piece = given(given(piece, self.rotations, Piece::rotations), self.quality, Piece::quality);
            match &*self.mirror {
                "may-flip" => piece.may_flip(),
                "pair" => piece.in_pairs(),
                _ => piece,
            }
        }
    }

    #[derive(FromPyObject)]
    #[pyo3(from_item_all)]
    struct StockData {
        name: String,
        outline: Ring,
        holes: Vec<Ring>,
        zones: Vec<(u32, Ring)>,
        count: Option<u32>,
        cost: Option<f64>,
    }

    impl StockData {
        fn into_stock(self) -> hornero::Stock {
            use hornero::Stock;
            let stock = self.holes.into_iter().fold(Stock::polygon(self.name, self.outline), Stock::hole);
            let stock = self.zones.into_iter().fold(stock, |stock, (quality, outline)| stock.zone(quality, outline));
            given(given(stock, self.count, Stock::count), self.cost, Stock::cost)
        }
    }

    #[pyclass(frozen)]
    struct Job(hornero::Job);

    #[pymethods]
    impl Job {
        #[new]
        fn new(
            py: Python<'_>,
            files: Vec<(PathBuf, Option<u32>)>,
            pieces: Vec<PieceData>,
            stock: Vec<StockData>,
            options: Vec<(String, String)>,
            resume: Option<PathBuf>,
        ) -> PyResult<Self> {
            let mut job = given(hornero::Job::builder(), resume, JobBuilder::resume);
            for (path, times) in files {
                job = if let Some(times) = times { job.file_times(path, times) } else { job.file(path) };
            }
            job = pieces.into_iter().map(PieceData::into_piece).fold(job, JobBuilder::piece);
            job = stock.into_iter().map(StockData::into_stock).fold(job, JobBuilder::stock);
            job = options.into_iter().fold(job, |job, (name, value)| job.option(name, value));
            py.detach(|| job.build()).map(Self).map_err(raised)
        }

        fn warnings(&self) -> &[String] {
            self.0.warnings()
        }
    }

    /// One nest, which another thread may cancel.
    #[pyclass(frozen)]
    struct Search {
        nester: Nester,
        cancel: hornero::Cancel,
    }

    #[pymethods]
    impl Search {
        #[new]
        fn new(
            seconds: Option<f64>,
            iterations: Option<u64>,
            seed: u64,
            threads: usize,
            backend: &str,
            adapter: Option<String>,
        ) -> PyResult<Self> {
            let cancel = hornero::Cancel::default();
            let time = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
            let nester = Nester::new().seed(seed).threads(threads).backend(backend.parse().map_err(raised)?);
            let nester = given(given(nester, time, Nester::time), iterations, Nester::iterations);
            Ok(Self { nester: given(nester, adapter, Nester::adapter).cancel_with(cancel.clone()), cancel })
        }

        fn run(&self, py: Python<'_>, job: &Job) -> PyResult<Layout> {
            py.detach(|| self.nester.nest(&job.0)).map(Layout).map_err(raised)
        }

        fn cancel(&self) {
            self.cancel.cancel();
        }
    }

    #[derive(IntoPyObject)]
    struct PlacementData<'a> {
        piece: &'a str,
        sheet: usize,
        stock: Option<&'a str>,
        mirrored: bool,
        angle: f64,
        offset: (f64, f64),
        outline: Ring,
        holes: Vec<Ring>,
    }

    #[pyclass(frozen)]
    struct Layout(hornero::Layout);

    #[pymethods]
    impl Layout {
        #[staticmethod]
        fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
            py.detach(|| hornero::Layout::open(path)).map(Self).map_err(raised)
        }

        fn density(&self) -> f64 {
            self.0.density()
        }

        fn length(&self) -> f64 {
            self.0.length()
        }

        fn sheet_count(&self) -> usize {
            self.0.sheet_count()
        }

        fn placements(&self) -> Vec<PlacementData<'_>> {
            let placements = self.0.placements().map(|placement| PlacementData {
                piece: placement.piece(),
                sheet: placement.sheet(),
                stock: placement.stock(),
                mirrored: placement.is_mirrored(),
                angle: placement.angle(),
                offset: placement.offset().into(),
                outline: placement.outline(),
                holes: placement.holes(),
            });
            placements.collect()
        }

        fn unplaced(&self, py: Python<'_>) -> Vec<(&str, u32, String)> {
            py.detach(|| self.0.unplaced().map(|short| (short.piece(), short.count(), short.reason())).collect())
        }

        fn faults(&self, py: Python<'_>) -> Vec<String> {
            py.detach(|| self.0.faults().iter().map(ToString::to_string).collect())
        }

        fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<PathBuf>> {
            py.detach(|| self.0.save(path)).map_err(raised)
        }
    }

    #[pyfunction]
    fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| hornero::run_command(words))
    }
}
