"""The result of a nest."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from shapely import Polygon

from . import _native


@dataclass(frozen=True)
class Placement:
    """One copy of a piece: mirrored (x to -x) if so marked, then turned about its own (0, 0), then moved."""

    piece: str
    """The piece's id: its name, with a number added if that is shared."""
    sheet: int
    """Which sheet it lies on, from 0."""
    stock: str | None
    """The id of that sheet's stock; None on a roll."""
    mirrored: bool
    angle: float
    offset: tuple[float, float]
    polygon: Polygon = field(repr=False)
    """Where it lies on its sheet, with its holes. For a curved piece it lies just outside the curves."""


@dataclass(frozen=True)
class Unplaced:
    """Copies of one piece that found no room."""

    piece: str
    count: int
    reason: str


class Layout:
    """A job with its pieces placed, from `nest` or `Layout.open`. In a notebook it draws itself."""

    def __init__(self, native: _native.Layout) -> None:
        self._native = native

    @classmethod
    def open(cls, path: str | PathLike[str]) -> Layout:
        """Reads a layout that was saved as JSON. It may be illegal: see `faults`."""
        return cls(_native.Layout.open(path))

    @property
    def density(self) -> float:
        """The pieces' net area, in percent of the material used: whole sheets, or the length of roll."""
        return self._native.density()

    @property
    def length(self) -> float:
        """The length used of the roll, or of the last sheet."""
        return self._native.length()

    @property
    def sheet_count(self) -> int:
        """How many sheets or hides are used. A roll counts as one."""
        return self._native.sheet_count()

    @cached_property
    def placements(self) -> list[Placement]:
        """Every placed copy, sheet by sheet."""
        return [
            Placement(
                piece=data["piece"],
                sheet=data["sheet"],
                stock=data["stock"],
                mirrored=data["mirrored"],
                angle=data["angle"],
                offset=data["offset"],
                polygon=Polygon(data["outline"], data["holes"]),
            )
            for data in self._native.placements()
        ]

    @cached_property
    def unplaced(self) -> list[Unplaced]:
        """Each piece that is short of its quantity."""
        return [Unplaced(*short) for short in self._native.unplaced()]

    def faults(self) -> list[str]:
        """Every rule that the layout breaks. Unplaced pieces break none."""
        return self._native.faults()

    def save(self, path: str | PathLike[str]) -> list[Path]:
        """Checks the layout, then writes it atomically in the format that the extension names.

        Returns the files written, since the cutting formats make one for each sheet. It never overwrites an input.
        """
        return self._native.save(path)

    def __repr__(self) -> str:
        missing = sum(short.count for short in self.unplaced)
        return f"<hornero.Layout: {len(self.placements)} placed, {missing} unplaced, density {self.density:.2f}%>"

    def _repr_png_(self) -> bytes | None:
        if self.faults():
            return None
        with TemporaryDirectory() as folder:
            return self.save(Path(folder, "layout.png"))[0].read_bytes()
