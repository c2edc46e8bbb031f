"""Nests seeded random jobs, and judges the files that are written with shapely and ezdxf.

    pip install shapely ezdxf
    python benches/prove.py --jobs 1000

The shapes and rules come from the generator, and never from hornero. It ends with status 1 if any job is illegal.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from multiprocessing import Pool
from pathlib import Path

from ezdxf.addons.iterdxf import modelspace
from ezdxf.path import make_path
from judge import IllegalLayout, Json, area_of, require
from random_job import WIDTH, Job, Piece, random_job
from shapely import Geometry, LineString, MultiLineString, Point, Polygon, box
from shapely.affinity import affine_transform, scale

# In millimetres: what rounding may cost a position, what chords may cost a curve, and the two plies' tolerance.
ROUNDING = 1e-4
FLATNESS = 0.02
SYMMETRY = 0.1
SECONDS = 600


@dataclass(frozen=True)
class Copy:
    piece: Piece
    matrix: list[float]
    is_on_fold: bool

    def placed(self, shape: Geometry) -> Geometry:
        return affine_transform(shape, self.matrix)

    def shape(self) -> Geometry:
        return self.placed(self.piece.drawn if self.is_on_fold else self.piece.whole())


def folds_of(job: Job) -> list[float]:
    return {"folded": [0.0], "tubular": [0.0, WIDTH]}.get(job.spread, [])


def piece_of(job: Job, entry: Json) -> Piece:
    """A bundle's letter follows the id."""
    return job.pieces[int(entry["piece"].split()[0])]


def copy_of(job: Job, at: Json) -> Copy:
    piece, hand = piece_of(job, at), -1 if at["mirrored"] else 1
    require(hand == 1 or job.may_flip or job.spread != "single", "a piece is mirrored")
    # A mirror image that keeps its direction lies half a turn from its listed angle.
    turn = 360 if hand == 1 else 180
    is_listed = any(abs(math.remainder(at["angle"] - angle, turn)) < 1e-6 for angle in piece.angles or [])
    require(is_listed or piece.angles is None, "an angle is not allowed")
    cos, sin = math.cos(math.radians(at["angle"])), math.sin(math.radians(at["angle"]))
    return Copy(piece, [hand * cos, -sin, hand * sin, cos, at["x"], at["y"]], piece.is_half and bool(folds_of(job)))


def check_cloth(job: Job, copies: list[Copy]) -> None:
    for copy in copies:
        _, bottom, _, top = copy.shape().bounds
        require(not folds_of(job) or -ROUNDING <= bottom and top <= WIDTH + ROUNDING, "a piece crosses a fold")
        _, low, _, high = copy.placed(LineString([(-100, 0), (100, 0)])).bounds
        on_fold = any(abs(low - fold) + abs(high - fold) < ROUNDING for fold in folds_of(job))
        require(on_fold or not copy.is_on_fold, "a half is off the fold")
        if copy.piece.match:
            for value, repeat in zip(copy.placed(Point(copy.piece.match)).bounds, job.repeat, strict=False):
                is_matched = not repeat or abs(math.remainder(value, repeat)) <= job.tolerance + ROUNDING
                require(is_matched, "a point is off the repeat")
    ways = {copy.matrix[0] > 0 for copy in copies if copy.piece.angles and abs(copy.matrix[0]) > 1e-6}
    require(len(ways) < 2 or not job.bundles, "a bundle runs both ways")


def check_places(job: Job, copies: list[Copy], material: Geometry, zones: list[Json]) -> None:
    shapes = [copy.shape() for copy in copies]
    cores = [shape.buffer(-ROUNDING) for shape in shapes]
    gap = job.kerf if job.common_line else max(job.spacing, job.kerf)
    for one, other in combinations(cores, 2):
        require(not one.intersects(other) and one.distance(other) >= gap, "pieces overlap, or are too near")
    for copy, core in zip(copies, cores, strict=True):
        is_inside = material.contains(core) and core.distance(material.boundary) >= max(job.margin, job.kerf / 2)
        require(is_inside, "a piece is off the material, or in its margin")
        for zone in zones:
            is_admitted = copy.piece.min_quality is not None and zone["quality"] >= copy.piece.min_quality
            require(is_admitted or not area_of(zone["shape"]).intersects(core), "a piece lies on a lower grade")


def check_cuts(job: Job, copies: list[Copy], material: Geometry, drawing: Path) -> None:
    """No cut bites a piece or leaves the material, every edge is cut, and no fold is."""
    entities = (entity for entity in modelspace(drawing) if entity.dxf.layer == "CUT")
    cuts = MultiLineString([[(v.x, v.y) for v in make_path(one).flattening(FLATNESS / 4)] for one in entities])
    require(material.buffer(FLATNESS).contains(cuts), "a cut leaves the material")
    # Where a common line is run out to a point, it leaves the arc that would go round the corner.
    reached = cuts.buffer(FLATNESS + job.kerf / 2 * job.common_line)
    for copy in copies:
        shape = copy.shape()
        require(shape.buffer(-FLATNESS).distance(cuts) >= max(job.kerf / 2, ROUNDING), "a cut bites a piece")
        whole = copy.placed(copy.piece.whole()).buffer(job.kerf / 2)
        path = Polygon(whole.exterior).boundary if copy.is_on_fold else whole.boundary
        if folds_of(job):
            path = path.intersection(box(-1e6, job.kerf, 1e6, WIDTH - job.kerf))
        require(path.difference(reached).length < FLATNESS, "an edge is not cut")
        if copy.is_on_fold:
            require(copy.placed(Point(0, 0)).distance(cuts) > 1, "a half is cut along its fold")


def asymmetry(shape: Polygon) -> float:
    return min(float(shape.hausdorff_distance(scale(shape, *flip))) for flip in [(1, -1), (-1, 1)])


def check_counts(job: Job, layout: Json) -> None:
    asked: Counter[int] = Counter(id(piece_of(job, at)) for sheet in layout["sheets"] for at in sheet["placements"])
    for short in layout["unplaced"]:
        asked[id(piece_of(job, short))] += short["count"]
    for piece in job.pieces:
        # A random shape may come near enough to its mirror image to pass for it.
        is_near = asked[id(piece)] < piece.demand and asymmetry(piece.whole()) <= SYMMETRY
        is_twice = job.spread != "single" and (piece.is_symmetric or job.may_flip or is_near)
        is_twice &= not (piece.is_half and folds_of(job))
        require(asked[id(piece)] == (math.ceil(piece.demand / 2) if is_twice else piece.demand), "a count is wrong")
    used = Counter(sheet["stock"] for sheet in layout["sheets"])
    require(all(used[str(stock["id"])] <= stock["stock"] for stock in job.bins), "more stock is used than is on hand")


def check(job: Job, folder: Path) -> None:
    layout = json.loads((folder / "layout.json").read_text())
    check_counts(job, layout)
    for number, sheet in enumerate(layout["sheets"], 1):
        copies = [copy_of(job, at) for at in sheet["placements"]]
        stock = job.bins[int(sheet["stock"])] if job.bins else {}
        # A fold is no edge: the cloth goes on beyond it.
        bottom, top = (-WIDTH if folds_of(job) else 0), WIDTH * max(len(folds_of(job)), 1)
        material = area_of(stock["shape"]) if stock else box(0, bottom, Polygon(sheet["outline"]).bounds[2], top)
        check_places(job, copies, material, stock.get("zones", []))
        check_cloth(job, copies)
        check_cuts(job, copies, material, folder / (f"cut-{number}.dxf" if len(layout["sheets"]) > 1 else "cut.dxf"))


def verdict(binary: Path, keep: Path | None, seed: int) -> str | None:
    """What is wrong with this seed's job, if anything."""
    job = random_job(seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep / str(seed) if keep else Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        outputs = ["-o", str(folder / "layout.json"), "-o", str(folder / "cut.dxf")]
        command = [str(binary), "nest", *job.write(folder), *outputs]
        try:
            run = subprocess.run(command, capture_output=True, text=True, timeout=SECONDS, check=False)
            require(run.returncode in (0, 1), f"status {run.returncode}: {run.stderr.strip()[-300:]}")
            check(job, folder)
        except (IllegalLayout, subprocess.TimeoutExpired) as fault:
            return f"seed {seed}: {fault}" + (f"\n{' '.join(command)}" if keep else "")
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, default=Path("target/release/hornero"))
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep each job's files")
    options = parser.parse_args()
    seeds, illegal = range(options.first, options.first + options.jobs), 0
    with Pool() as pool:
        for fault in filter(None, pool.imap_unordered(partial(verdict, options.binary, options.keep), seeds, 8)):
            illegal += 1
            print(fault, flush=True)
    print(f"{illegal} of {options.jobs} jobs are illegal")
    return int(illegal > 0)


if __name__ == "__main__":
    sys.exit(main())
