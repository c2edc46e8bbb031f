"""Measures a layout of a jagua-rs instance with shapely, so that no program marks its own work."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from shapely import Geometry, Polygon, STRtree, box, make_valid, union_all
from shapely.affinity import rotate, translate

Json = dict[str, Any]


class IllegalLayout(Exception):
    """The layout breaks a rule of its instance."""


@dataclass(frozen=True)
class Measure:
    density: float
    """Percent of the roll's used length, or of all the sheets used."""
    sheets: int
    used_sheets: float
    """Sheets, with the last counted by the share of its length that is used."""


def area_of(shape: Json) -> Geometry:
    data = shape["data"]
    match shape["type"]:
        case "rectangle":
            return translate(box(0, 0, data["width"], data["height"]), data["x_min"], data["y_min"])
        case "polygon":
            holes = union_all([make_valid(Polygon(hole)) for hole in data.get("inner", [])])
            return make_valid(Polygon(data["outer"])).difference(holes)
        case _:
            return make_valid(Polygon(data))


def require(rule: bool, fault: str) -> None:
    if not rule:
        raise IllegalLayout(fault)


def check_sheet(material: Geometry, zones: list[Json], placed: list[tuple[Json, Geometry]], slack: float) -> None:
    left, bottom, right, top = material.bounds
    cores = [shape.buffer(-slack * max(right - left, top - bottom)) for _, shape in placed]
    first, second = STRtree(cores).query(cores, predicate="intersects")
    require(bool((first == second).all()), "pieces overlap")
    require(all(material.contains(core) for core in cores), "a piece leaves the material")
    for zone in zones:
        patch = area_of(zone["shape"])
        for (item, _), core in zip(placed, cores, strict=True):
            admitted = item.get("min_quality") is not None and zone["quality"] >= item["min_quality"]
            require(admitted or not patch.intersects(core), "a piece lies on a zone below its grade")


def measure(instance: Json, layout: Json, slack: float = 1e-7) -> Measure:
    """Raises `IllegalLayout` unless all is placed legally, give or take `slack` of the material's size."""
    items = {str(item["id"]): item for item in instance["items"]}
    shapes = {name: area_of(item["shape"]) for name, item in items.items()}
    bins = {str(stock["id"]): stock for stock in instance.get("bins", [])}
    copies: Counter[str] = Counter()
    material_area = last_share = 0.0
    for sheet in layout["sheets"]:
        placed = []
        for at in sheet["placements"]:
            item = items[at["piece"]]
            angles = item.get("allowed_orientations")
            turns = [abs((at["angle"] - angle + 180) % 360 - 180) for angle in angles or [0]]
            require(not at.get("mirrored") and (angles is None or min(turns) < 1e-3), "a pose is not allowed")
            placed.append((item, translate(rotate(shapes[at["piece"]], at["angle"], (0, 0)), at["x"], at["y"])))
            copies[at["piece"]] += 1
        end = max(shape.bounds[2] for _, shape in placed)
        stock = bins[sheet["stock"]] if bins else {}
        material = area_of(stock["shape"]) if bins else box(0, 0, end, instance["strip_height"])
        check_sheet(material, stock.get("zones", []), placed, slack)
        material_area += material.area
        last_share = (end - material.bounds[0]) / (material.bounds[2] - material.bounds[0])
    require(all(copies[name] == item["demand"] for name, item in items.items()), "copies are missing or extra")
    used = Counter(sheet.get("stock") for sheet in layout["sheets"])
    require(all(used[name] <= stock["stock"] for name, stock in bins.items()), "more stock is used than is on hand")
    piece_area = sum(shapes[name].area * count for name, count in copies.items())
    sheets = len(layout["sheets"])
    return Measure(100 * piece_area / material_area, sheets, sheets - 1 + last_share)
