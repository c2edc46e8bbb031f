"""Tells whether a change to the search gains density: runs each rival on the same instances and seeds.

    python benches/paired.py --time 5 --seeds 6 --rival ./before --rival target/quick/hornero INSTANCES/strip/*.json

A rival is a program, perhaps with NAME=VALUE settings before it and flags of `nest` after it. Each is
compared with the first. Every third instance of a folder is held out: tune without those, and then confirm
the result on them alone, with --held-out.
"""

import argparse
import json
import os
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from itertools import takewhile
from math import sqrt
from pathlib import Path
from statistics import mean, variance

HELD_OUT_EVERY = 3


@dataclass(frozen=True)
class Run:
    rival: str
    instance: str
    seconds: float
    threads: int
    seed: int

    def density(self) -> float:
        """Percent of the material used. A layout that fails hornero's check, or lacks a piece, ends the benchmark."""
        words = shlex.split(self.rival)
        settings = dict(word.split("=", 1) for word in takewhile(lambda word: "=" in word, words))
        program, *flags = words[len(settings) :]
        budget = [f"--time={self.seconds}s", f"--threads={self.threads}", f"--seed={self.seed}"]
        command = [program, "nest", self.instance, *budget, "--json", "--quiet", *flags]
        summary = subprocess.run(command, env=os.environ | settings, stdout=subprocess.PIPE, check=True).stdout
        return float(json.loads(summary)["used_density"])


def is_held_out(instance: Path) -> bool:
    return sorted(instance.parent.glob("*.json")).index(instance) % HELD_OUT_EVERY == HELD_OUT_EVERY - 1


def measure(runs: list[Run], side_by_side: int, log: Path | None) -> dict[Run, float]:
    """Runs that the log has are not made again."""
    lines = log.read_text().splitlines() if log and log.exists() else []
    densities = {Run(*row[:-1]): row[-1] for row in map(json.loads, lines)}
    missing = [run for run in runs if run not in densities]
    with ThreadPoolExecutor(side_by_side) as pool, open(log or os.devnull, "a") as out:
        for run, density in zip(missing, pool.map(Run.density, missing), strict=True):
            densities[run] = density
            print(json.dumps([*astuple(run), density]), file=out, flush=True)
    return densities


def mean_and_error(gains: list[list[float]]) -> tuple[float, float]:
    """Of a gain for each instance and seed. The error is that of the seeds, on these instances."""
    error = sqrt(sum(variance(seeds) / len(seeds) for seeds in gains)) / len(gains)
    return mean(map(mean, gains)), error


def report(instances: list[Path], rivals: list[str], densities: list[list[list[float]]]) -> None:
    """`densities` are by rival, instance and seed."""
    print("rival", *(instance.stem for instance in instances), "mean", "error", sep="\t")
    first = densities[0]
    print(rivals[0], *(f"{mean(seeds):.2f}" for seeds in first), f"{mean(map(mean, first)):.2f}", sep="\t")
    for rival, own in zip(rivals[1:], densities[1:], strict=True):
        gains = [[a - b for a, b in zip(*pair, strict=True)] for pair in zip(own, first, strict=True)]
        gain, error = mean_and_error(gains)
        print(rival, *(f"{mean(seeds):+.2f}" for seeds in gains), f"{gain:+.2f}", f"{error:.2f}", sep="\t")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--rival", action="append", required=True, dest="rivals")
    parser.add_argument("--time", type=float, default=5, help="seconds for each run")
    parser.add_argument("--seeds", type=int, default=4, help="how many, from 1 up")
    parser.add_argument("--threads", type=int, default=1, help="for each run; the cores are filled with runs")
    parser.add_argument("--held-out", action="store_true", help="use the held-out instances, and no others")
    parser.add_argument("--log", type=Path, help="keeps the runs; give a rebuilt program a new name")
    options = parser.parse_args()
    instances = [instance for instance in options.instances if is_held_out(instance) == options.held_out]
    if not instances or options.seeds < 2:
        parser.error("give at least 2 seeds, and an instance on the chosen side of --held-out")
    seeds = range(1, options.seeds + 1)

    def run(rival: str, instance: Path, seed: int) -> Run:
        return Run(rival, str(instance), options.time, options.threads, seed)

    # Rivals alternate, so that a slow spell of the machine falls on all alike.
    runs = [run(rival, instance, seed) for seed in seeds for instance in instances for rival in options.rivals]
    found = measure(runs, max(len(os.sched_getaffinity(0)) // options.threads, 1), options.log)
    table = [[[found[run(rival, path, seed)] for seed in seeds] for path in instances] for rival in options.rivals]
    report(instances, options.rivals, table)


if __name__ == "__main__":
    main()
