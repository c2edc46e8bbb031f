"""Nests jagua-rs instances for a fixed time and prints a row for each run; sparrow too, if asked.

    pip install shapely spyrrow==0.10.0
    python benches/density.py --time 10 --seeds 1 2 3 --sparrow INSTANCES/*.json

The programs run one after the other on the same cores. An illegal layout ends the benchmark.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from judge import Json, measure

COLUMNS = ["instance", "time", "seed", "hornero", "sparrow", "sheets", "used_sheets", "took", "peak_mb"]

# sparrow works in 32-bit floats.
SPARROW_SLACK = 1e-5


def run_hornero(binary: Path, path: Path, seconds: int, seed: int) -> tuple[Json, float, float]:
    """The layout, the seconds taken and the peak memory in megabytes, which GNU time reports."""
    with tempfile.TemporaryDirectory() as folder:
        layout, memory = Path(folder, "layout.json"), Path(folder, "memory")
        nest = [str(binary), "nest", str(path), f"--time={seconds}s", f"--seed={seed}", "--quiet", "-o", str(layout)]
        began = time.monotonic()
        subprocess.run(["time", "-f", "%M", "-o", str(memory), *nest], check=True)
        took = time.monotonic() - began
        return json.loads(layout.read_text()), took, int(memory.read_text()) / 1024


def run_sparrow(instance: Json, seconds: int, seed: int) -> Json:
    import spyrrow

    def item(entry: Json) -> spyrrow.Item:
        outline = [(x, y) for x, y in entry["shape"]["data"]]
        return spyrrow.Item(str(entry["id"]), outline, entry["demand"], entry.get("allowed_orientations"))

    strip = spyrrow.StripPackingInstance(instance["name"], instance["strip_height"], list(map(item, instance["items"])))
    cores = len(os.sched_getaffinity(0))
    settings = spyrrow.StripPackingConfig(
        early_termination=False, total_computation_time=seconds, num_workers=cores, seed=seed
    )
    placements = []
    for placed in strip.solve(settings).placed_items:
        x, y = placed.translation
        placements.append({"piece": placed.id, "angle": placed.rotation, "x": x, "y": y})
    return {"sheets": [{"placements": placements}]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--binary", type=Path, default=Path("target/release/hornero"))
    parser.add_argument("--time", type=int, default=10, help="seconds for each run")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--sparrow", action="store_true", help="also run sparrow, which nests on rolls only")
    options = parser.parse_args()
    print(*COLUMNS, sep="\t")
    for seed in options.seeds:
        for path in options.instances:
            instance = json.loads(path.read_text())
            layout, took, peak = run_hornero(options.binary, path, options.time, seed)
            ours, theirs = measure(instance, layout), ""
            if options.sparrow:
                theirs = f"{measure(instance, run_sparrow(instance, options.time, seed), SPARROW_SLACK).density:.2f}"
            figures = [f"{ours.density:.2f}", theirs, ours.sheets, f"{ours.used_sheets:.3f}", f"{took:.2f}", f"{peak:.0f}"]
            print(path.stem, options.time, seed, *figures, sep="\t", flush=True)


if __name__ == "__main__":
    main()
