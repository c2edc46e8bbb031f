from os import PathLike
from pathlib import Path
from typing import TypedDict, final, type_check_only

__all__ = ["VERSION", "Error", "Job", "Layout", "Search", "run_command"]

VERSION: str

class Error(ValueError): ...

@type_check_only
class PlacementData(TypedDict):
    piece: str
    sheet: int
    stock: str | None
    mirrored: bool
    angle: float
    offset: tuple[float, float]
    outline: list[list[float]]
    holes: list[list[list[float]]]

@final
class Job:
    def __new__(
        cls,
        files: list[tuple[str, int | None]],
        pieces: list[dict[str, object]],
        stock: list[dict[str, object]],
        options: list[tuple[str, str]],
        resume: str | PathLike[str] | None,
    ) -> Job: ...
    def warnings(self) -> list[str]: ...

@final
class Search:
    def __new__(
        cls, seconds: float | None, iterations: int | None, seed: int, threads: int, backend: str, adapter: str | None
    ) -> Search: ...
    def run(self, job: Job) -> Layout: ...
    def cancel(self) -> None: ...

@final
class Layout:
    @staticmethod
    def open(path: str | PathLike[str]) -> Layout: ...
    def density(self) -> float: ...
    def length(self) -> float: ...
    def sheet_count(self) -> int: ...
    def placements(self) -> list[PlacementData]: ...
    def unplaced(self) -> list[tuple[str, int, str]]: ...
    def faults(self) -> list[str]: ...
    def save(self, path: str | PathLike[str]) -> list[Path]: ...

def run_command(words: list[str]) -> int: ...
