"""Pieces and stock as a caller gives them, and as the native module takes them."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import Any, Literal, TypeAlias, get_args

from shapely import LinearRing, MultiPolygon, Polygon, box
from shapely.geometry.base import BaseGeometry

from ._native import Error

File: TypeAlias = str | os.PathLike[str]
Outline: TypeAlias = BaseGeometry | Iterable[Sequence[float]]
Mirror: TypeAlias = Literal["never", "may-flip", "pair"]
Ring: TypeAlias = list[tuple[float, float]]

LARGEST_COUNT = 2**31 - 1


@dataclass(frozen=True)
class Piece:
    """A shape to be cut, with settings of its own."""

    shape: Outline
    quantity: int = 1
    _: KW_ONLY
    name: str | None = None
    """By default, its index among the shapes."""
    rotations: Sequence[float] | None = None
    """The only angles allowed, whatever the job allows other pieces."""
    mirror: Mirror = "never"
    """`pair` gives every copy a mirror image as well."""
    priority: int = 0
    """Higher goes first when stock runs short."""
    quality: int | None = None
    """The least grade of zone that it may lie on. By default it avoids every zone."""


@dataclass(frozen=True)
class Stock:
    """A kind of sheet, or a hide: `(length, width)`, or an outline whose holes no piece may cover."""

    shape: Outline | tuple[float, float]
    count: int | None = None
    """By default one hide, or as many sheets as are needed."""
    _: KW_ONLY
    name: str | None = None
    cost: float | None = None
    """Of one. By default, its area in square metres."""
    zones: Sequence[tuple[int, Outline]] = ()
    """Patches of lower grade, as `(quality, outline)`."""


Shape: TypeAlias = Piece | Outline | File | tuple[Piece | Outline | File, int]
Kind: TypeAlias = Stock | Outline | tuple[float, float] | File
Material: TypeAlias = Kind | tuple[Kind, int]


def whole(number: int, place: str, least: int = 0, most: int = LARGEST_COUNT) -> int:
    try:
        if least <= operator.index(number) <= most:
            return operator.index(number)
    except TypeError:
        pass
    raise Error(f"{place}: `{number}` is not in range; give a whole number from {least} to {most}")


def is_file(thing: object) -> bool:
    return isinstance(thing, str | os.PathLike)


def is_point(thing: Any) -> bool:
    return hasattr(thing, "__len__") and len(thing) in (2, 3) and all(isinstance(part, Real) for part in thing)


def is_counted(thing: object) -> bool:
    """Whether it is `(shape, quantity)`."""
    return isinstance(thing, tuple | list) and len(thing) == 2 and isinstance(thing[1], Real) and not is_point(thing)


def listed(things: Any) -> list[Any]:
    """One thing may stand for a list of it."""
    if is_file(things) or is_counted(things) or not isinstance(things, Iterable):
        return [things]
    return list(things)


def rings(shape: Any, place: str) -> list[Ring]:
    """The outline, then the holes."""
    if isinstance(shape, MultiPolygon) and len(shape.geoms) == 1:
        shape = shape.geoms[0]
    if isinstance(shape, Polygon):
        found = [list(ring.coords) for ring in (shape.exterior, *shape.interiors)]
    elif isinstance(shape, LinearRing):
        found = [list(shape.coords)]
    elif isinstance(shape, BaseGeometry):
        raise Error(f"{place}: it is a {shape.geom_type}; give a Polygon, or each of its `.geoms` that is one")
    else:
        found = [listed(shape)]
    if not all(is_point(point) for ring in found for point in ring):
        raise TypeError(f"{place}: a {type(shape).__name__} is neither a polygon nor a list of (x, y) points")
    return [[(float(x), float(y)) for x, y, *_ in ring] for ring in found]


def files_and_pieces(shapes: Shape | Iterable[Shape]) -> tuple[list[tuple[str, int | None]], list[dict[str, object]]]:
    entries = listed(shapes)
    if entries and all(map(is_point, entries)):
        entries = [entries]
    files, pieces = [], []
    for index, entry in enumerate(entries):
        shape, quantity = entry if is_counted(entry) else (entry, None)
        times = None if quantity is None else whole(quantity, f"the quantity of shape {index}")
        if is_file(shape):
            files.append((os.fspath(shape), times))
        else:
            pieces.append(piece_data(shape if isinstance(shape, Piece) else Piece(shape), str(index), times))
    return files, pieces


def piece_data(piece: Piece, default_name: str, times: int | None) -> dict[str, object]:
    name = piece.name or default_name
    place = f"piece `{name}`"
    if piece.mirror not in get_args(Mirror):
        raise Error(f"{place}: `{piece.mirror}` is no rule for mirroring; give never, may-flip or pair")
    outline, *holes = rings(piece.shape, place)
    return {
        "name": name,
        "outline": outline,
        "holes": holes,
        "quantity": whole(piece.quantity if times is None else piece.quantity * times, place),
        "rotations": None if piece.rotations is None else [float(angle) for angle in piece.rotations],
        "mirror": piece.mirror,
        "priority": whole(piece.priority, place, least=-LARGEST_COUNT),
        "quality": None if piece.quality is None else whole(piece.quality, place),
    }


def words_and_stock(
    materials: Material | Iterable[Material], kind: Literal["sheet", "hide"]
) -> tuple[list[str], list[dict[str, object]]]:
    """What is given as text is left for the command's flags to read."""
    entries = listed(materials)
    # A list of pairs is the sizes of several sheets, but the outline of one hide.
    if is_point(entries) or (kind == "hide" and entries and all(map(is_point, entries))):
        entries = [entries]
    default_count = 1 if kind == "hide" else None
    words, stock = [], []
    for index, entry in enumerate(entries):
        shape, count = entry if is_counted(entry) else (entry, None)
        if is_file(shape):
            words.append(os.fspath(shape) + ("" if count is None else f":{count}"))
        else:
            one = shape if isinstance(shape, Stock) else Stock(shape)
            count = next((given for given in (count, one.count) if given is not None), default_count)
            stock.append(stock_data(replace(one, count=count), f"{kind}-{index}"))
    return words, stock


def stock_data(stock: Stock, default_name: str) -> dict[str, object]:
    name = stock.name or default_name
    place = f"stock `{name}`"
    shape: Any = stock.shape
    if is_point(shape):
        if len(shape) != 2 or min(shape) <= 0:
            raise Error(f"{place}: `{shape}` is not a sheet; give (length, width) above zero, or a Polygon")
        shape = box(0, 0, shape[0], shape[1])
    outline, *holes = rings(shape, place)
    return {
        "name": name,
        "outline": outline,
        "holes": holes,
        # A zone's own holes count as zone, which can only waste material.
        "zones": [(whole(quality, place), rings(zone, place)[0]) for quality, zone in stock.zones],
        "count": None if stock.count is None else whole(stock.count, place),
        "cost": stock.cost,
    }
