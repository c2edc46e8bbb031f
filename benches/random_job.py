"""Seeded jobs that mix hornero's features, with the facts that a judge needs to know of each."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from random import Random

from judge import Json
from shapely import Polygon, box
from shapely.affinity import scale

WIDTH = 150.0
Point = tuple[float, float]


@dataclass(frozen=True)
class Piece:
    drawn: Polygon
    demand: int
    angles: list[float] | None
    min_quality: int | None
    is_half: bool
    """It is drawn as the half above y = 0."""
    is_symmetric: bool
    match: Point | None

    def whole(self) -> Polygon:
        return Polygon(self.drawn.union(scale(self.drawn, 1, -1, origin=(0, 0)))) if self.is_half else self.drawn


@dataclass(frozen=True)
class Job:
    pieces: list[Piece]
    bins: list[Json]
    """Empty for a roll."""
    spacing: float
    margin: float
    kerf: float
    common_line: bool
    may_flip: bool
    spread: str
    repeat: Point
    tolerance: float
    bundles: bool
    search: list[str]

    def write(self, folder: Path) -> list[str]:
        """Writes its files, and gives the arguments of `hornero nest`."""
        material = {"bins": self.bins} if self.bins else {"strip_height": WIDTH}
        items = [item(number, piece) for number, piece in enumerate(self.pieces)]
        (folder / "instance.json").write_text(json.dumps({"items": items, **material}))
        tables = [table(number, piece) for number, piece in enumerate(self.pieces)]
        (folder / "job.toml").write_text("version = 1\ninputs = ['instance.json']\n" + "".join(tables))
        values = {
            "spacing": self.spacing,
            "margin": self.margin,
            "kerf": self.kerf,
            "common-line": str(self.common_line).lower(),
            "mirror": "may-flip" if self.may_flip else "never",
            "spread": self.spread,
            "repeat": "{}x{}".format(*self.repeat),
            "match-tolerance": self.tolerance,
        }
        flags = [f"--{name}={value}" for name, value in values.items()]
        return [str(folder / "job.toml"), *flags, *["--bundles"] * self.bundles, *self.search]


def shape(polygon: Polygon) -> Json:
    holes = [list(hole.coords) for hole in polygon.interiors]
    return {"type": "polygon", "data": {"outer": list(polygon.exterior.coords), "inner": holes}}


def item(number: int, piece: Piece) -> Json:
    rules = {"demand": piece.demand, "allowed_orientations": piece.angles, "min_quality": piece.min_quality}
    return {"id": number, "shape": shape(piece.drawn), **rules}


def table(number: int, piece: Piece) -> str:
    match = f"match = {list(piece.match)}\n" if piece.match else ""
    return f"[[piece]]\nname = '{number}'\n" + match + "fold = 'bottom'\n" * piece.is_half


def star(draws: Random, radius: float, centre: Point = (0, 0), turn: float = math.tau) -> list[Point]:
    """Points that the centre can see all of, so that they cannot cross. They clear a third of `radius`."""
    count = draws.randint(5, 10)
    angles = [turn * number / (count if turn == math.tau else count - 1) for number in range(count)]
    reaches = [(radius * draws.uniform(0.5, 1), angle) for angle in angles]
    return [(round(centre[0] + r * math.cos(a), 4), round(centre[1] + r * math.sin(a), 4)) for r, a in reaches]


def random_piece(draws: Random, is_cloth: bool) -> Piece:
    kind = draws.choice(["star", "star", "frame", "panel", "panel"] + ["half"] * 2 * is_cloth)
    radius, far = draws.uniform(8, 45), draws.choice([0.0, 0.0, -300.0, 1e4])
    if kind == "panel":
        drawn = box(0, 0, 7.5 * draws.randint(1, 10), 7.5 * draws.randint(1, 8))
    elif kind == "half":
        drawn = Polygon(star(draws, radius, turn=math.pi))
    else:
        holes = [star(draws, radius / 3, (far, -far))] * (kind == "frame")
        drawn = Polygon(star(draws, radius, (far, -far)), holes)
    grained: list[list[float] | None] = [[0.0], [0.0, 180.0]]
    angles = draws.choice(grained if kind == "half" else [*grained, None, [0.0, 90.0, 180.0, 270.0], [17.3, 200.0]])
    x = round(drawn.centroid.x, 3)
    match = (x, 0.0 if kind == "half" else round(drawn.centroid.y, 3)) if is_cloth and draws.random() < 0.5 else None
    quality = draws.choice([None, 1, 2])
    return Piece(drawn, draws.randint(1, 4), angles, quality, kind == "half", kind in ("half", "panel"), match)


def random_bin(draws: Random, number: int) -> Json:
    def patch() -> list[Point]:
        return star(draws, draws.uniform(3, 30), (draws.uniform(-90, 90), draws.uniform(-90, 90)))

    stock = {"id": number, "stock": draws.choice([1, 2, 50])}
    if draws.random() < 0.5:
        return stock | {"shape": shape(box(0, 0, draws.uniform(60, 250), draws.uniform(60, WIDTH)))}
    zones = [{"quality": draws.randint(0, 2), "shape": shape(Polygon(patch()))} for _ in range(draws.randint(0, 2))]
    return stock | {"shape": shape(Polygon(star(draws, WIDTH), [patch()])), "zones": zones}


def random_job(seed: int) -> Job:
    draws = Random(seed)

    def some(most: float) -> float:
        return draws.choice([0.0, round(draws.uniform(0.1, most), 2)])

    material = draws.choice(["roll", "cloth", "cloth", "stock", "stock"])
    is_cloth = material == "cloth"
    moves = draws.choice(["in-turn", "in-turn", "together"])
    iterations = draws.choice([0, 3, 10, 30])
    return Job(
        pieces=[random_piece(draws, is_cloth) for _ in range(draws.randint(1, 4))],
        bins=[random_bin(draws, number) for number in range(draws.randint(1, 2))] if material == "stock" else [],
        spacing=some(4),
        margin=some(4),
        kerf=some(1),
        common_line=draws.random() < 0.2,
        may_flip=draws.random() < 0.3,
        spread=draws.choice(["single", "faced", "folded", "tubular"]) if is_cloth else "single",
        repeat=(some(40), some(40)) if is_cloth else (0.0, 0.0),
        tolerance=some(2),
        bundles=is_cloth and draws.random() < 0.3,
        search=[f"--seed={seed}", f"--iterations={iterations}", f"--moves={moves}", "--threads=1", "--backend=cpu"],
    )
