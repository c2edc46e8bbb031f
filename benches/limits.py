"""Tries each stated limit at a quarter of it, just under it and just over it, with caps on time and memory.

    python benches/limits.py [NAME...]

Under a limit the command must succeed, at a cost that grows no faster than the input. Over it, it must refuse with
status 2 and name the limit. Times are the command's own CPU time. It needs Linux and GNU time, and ends with status 1 on a failure.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from limit_cases import CASES, Case

MOST_SECONDS = 120
MOST_BYTES = 6 << 30
# Four times the input may cost this much more, which leaves room for sorting and for caches.
MOST_GROWTH = 8
# Costs below these say nothing of growth.
SLIGHT_SECONDS = 0.25
SLIGHT_MEGABYTES = 30


@dataclass(frozen=True)
class Run:
    status: int
    message: str
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB"


def run(binary: Path, case: Case, amount: int) -> Run:
    arguments, files = case.trial(amount)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, content in files.items():
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        meter = ["time", "--quiet", "--format", "%U %S %M", "--output", "cost"]
        caps = ["prlimit", f"--cpu={MOST_SECONDS}", f"--data={MOST_BYTES}", "--core=0"]
        command = [*meter, *caps, str(binary.resolve()), *arguments.split()]
        ended = subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
        user, system, kilobytes = map(float, (folder / "cost").read_text().split())
    return Run(ended.returncode, ended.stderr.decode(errors="replace").strip()[-300:], user + system, kilobytes / 1024)


def failures(case: Case, quarter: Run, under: Run, over: Run) -> list[str]:
    names_limit = (case.words or f"limit of {case.most} ") in over.message
    rules = [
        (quarter.status == under.status == 0, f"under, it ends with {under.status}: {under.message or quarter.message}"),
        (over.status == 2 and names_limit, f"over, it ends with {over.status}: {over.message}"),
        (under.seconds <= MOST_GROWTH * max(quarter.seconds, SLIGHT_SECONDS) or not case.is_linear, "time grows too fast"),
        (under.megabytes <= MOST_GROWTH * max(quarter.megabytes, SLIGHT_MEGABYTES), "memory grows too fast"),
    ]
    return [failure for holds, failure in rules if not holds]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only the cases whose names hold one of these")
    parser.add_argument("--binary", type=Path, default=Path("target/release/hornero"))
    options = parser.parse_args()
    cases = [case for case in CASES if any(name in case.name for name in options.names or [""])]
    print(f"{'':18}{'a quarter':>19}{'under':>19}{'over':>19}")
    failed = 0
    for case in cases:
        step = round(case.most * case.slack)
        runs = [run(options.binary, case, n) for n in (case.most // 4, case.most - step, case.most + max(step, 1))]
        found = failures(case, *runs)
        failed += bool(found)
        print(f"{case.name:18}" + "".join(f"{one!s:>19}" for one in runs), *found, sep="\n    ", flush=True)
    print(f"{failed} of {len(cases)} cases failed")
    return int(failed > 0 or not cases)


if __name__ == "__main__":
    sys.exit(main())
