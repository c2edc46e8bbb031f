"""From shapes and settings to a layout."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta
from typing import Literal

from . import _native
from ._layout import Layout
from ._native import Error
from ._shapes import File, Material, Mirror, Shape, files_and_pieces, listed, whole, words_and_stock

LARGEST_SEED = 2**64 - 1


class JobWarning(UserWarning):
    """Something was guessed, mended or left out in reading the job. Show it to whoever will cut the layout."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a nest. `layout` is its best so far."""

    layout: Layout


def nest(
    shapes: Shape | Iterable[Shape] = (),
    *,
    roll: float | str | None = None,
    sheets: Material | Iterable[Material] = (),
    hides: Material | Iterable[Material] = (),
    spacing: float | str | None = None,
    margin: float | str | None = None,
    rotations: Iterable[float] | str | None = None,
    mirror: Mirror | None = None,
    time: float | timedelta | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    backend: Literal["auto", "cpu", "gpu"] = "auto",
    adapter: int | str | None = None,
    resume: File | None = None,
    **options: object,
) -> Layout:
    """Lays shapes out on a roll, on sheets or on hides. Those that find no room are in the layout's `unplaced`.

    Args:
        shapes: Shapely polygons, lists of points, `Piece`s, or paths of anything that the command reads.
            `(shape, 4)` takes one four times.
        roll: The width of a roll, which starts at (0, 0) and runs along x. Any length may be text, such as "60in".
        sheets: `(length, width)`, "48x24in:3@7.50", polygons or `Stock`; as many of each are used as needed.
        hides: Polygons, `Stock`, or paths of drawings and photos; there is one of each.
        spacing: The least gap between two pieces.
        margin: The least gap between a piece and an edge of the material.
        rotations: The angles allowed, or "MIN:MAX:STEP". By default, any.
        mirror: "may-flip" lets any copy be flipped, and "pair" adds a mirror image of each.
        time: Seconds to search for, 10 by default. Zero only constructs a first layout.
        iterations: Sweeps of the search, in place of a time. A seed and a number of threads then fix the layout.
        seed: Seeds the search.
        threads: By default, one for each core.
        backend: "auto" adds a hardware GPU to the CPU.
        adapter: A GPU's number, or part of its name, in `hornero devices`.
        resume: A saved layout to go on from, which needs no shapes.
        options: Any other flag of `hornero nest` for stock, rules or reading, such as `kerf=0.2`, `fill=True`,
            `cut=["red", "blue"]` or `sizes={"S": 1, "M": 2}`.

    Raises:
        Error: The job is wrong, or a file cannot be read.
        Interrupted: Ctrl-C was pressed.
    """
    if time is not None and iterations is not None:
        raise Error("both time and iterations are given; give one of them")
    search = _native.Search(
        seconds=None if time is None else seconds(time),
        iterations=None if iterations is None else whole(iterations, "iterations", most=LARGEST_SEED),
        seed=whole(seed, "seed", most=LARGEST_SEED),
        threads=0 if threads is None else whole(threads, "threads", least=1),
        backend=backend,
        adapter=None if adapter is None else str(adapter),
    )
    files, pieces = files_and_pieces(shapes)
    sheet_words, sheet_stock = words_and_stock(sheets, "sheet")
    hide_words, hide_stock = words_and_stock(hides, "hide")
    angles = None if rotations is None else ",".join(map(str, listed(rotations)))
    named = {"roll": roll, "spacing": spacing, "margin": margin, "rotations": angles, "mirror": mirror}
    words = [*flags({"sheet": sheet_words, "material": hide_words, **named}), *flags(options)]
    job = _native.Job(files, pieces, sheet_stock + hide_stock, words, resume)
    for warning in job.warnings():
        warnings.warn(warning, JobWarning, stacklevel=2)
    return run(search, job)


def seconds(time: float | timedelta) -> float:
    number = time.total_seconds() if isinstance(time, timedelta) else time
    if isinstance(number, str) or not number >= 0:
        raise Error(f"time: `{time}` is not a length of time; give a number of seconds, zero or more")
    return number


def flags(options: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Names and values as the command line spells them. A list repeats its flag."""
    for name, values in options.items():
        for value in [values] if isinstance(values, Mapping) else listed(values):
            if value is not None:
                yield name.replace("_", "-"), word(value)


def word(value: object) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{key}={item}" for key, item in value.items())
    return str(value).lower() if isinstance(value, bool) else str(value)


def run(search: _native.Search, job: _native.Job) -> Layout:
    """Searches on another thread, because only Python code on the main one hears signals."""
    with ThreadPoolExecutor(max_workers=1) as pool:
        running = pool.submit(search.run, job)
        try:
            # On Windows, Ctrl-C does not end a wait that has no timeout.
            while not running.done():
                wait([running], timeout=0.1)
        except KeyboardInterrupt:
            search.cancel()
            interrupted = Interrupted()
            interrupted.layout = Layout(running.result())
            raise interrupted from None
        finally:
            # Another signal's handler may raise too.
            search.cancel()
    return Layout(running.result())
