//! The ways of moving pieces, and the back ends that search.

use crate::common::{list, number};
use crate::with_shapes;

const JOB: &str = "nest shapes.svg:3 --roll 100 --rotations 0,180 --threads 2 --iterations 60";

#[test]
fn the_layout_of_either_way_of_moving_is_the_same_on_every_back_end() {
    let scratch = with_shapes();
    if list(&scratch.report("devices", 0)["adapters"]).is_empty() {
        return assert!(std::env::var_os("HORNERO_REQUIRE_GPU").is_none(), "no adapter was found");
    }
    for (moves, runs_on_gpu) in [("", false), (" --moves together", true)] {
        let [cpu, gpu] = ["cpu", "gpu"].map(|backend| {
            scratch.report(&format!("{JOB}{moves} --backend {backend} -o {backend}.json"), 0)["search"].clone()
        });
        assert_eq!(scratch.json("gpu.json")["sheets"], scratch.json("cpu.json")["sheets"]);
        assert!(number(&cpu["moves"]) > 0.0 && cpu["moves"] == gpu["moves"] && cpu["gpu_moves"] == 0, "{cpu} {gpu}");
        assert_eq!(number(&gpu["gpu_moves"]), if runs_on_gpu { number(&gpu["moves"]) } else { 0.0 });
    }
}

#[test]
fn an_unknown_way_of_moving_is_refused() {
    with_shapes().refuse(&format!("{JOB} --moves sideways"), "together");
}
