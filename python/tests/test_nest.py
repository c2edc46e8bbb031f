"""The installed package, judged with shapely."""

import itertools
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy
import pytest
from shapely import Geometry, LineString, MultiPolygon, Point, Polygon, affinity, box, buffer

import hornero

POINTS = [(0, 0), (100, 0), (0, 50)]
TRIANGLE = Polygon(POINTS)
FRAME = box(0, 0, 60, 60).difference(box(10, 10, 50, 50))
COMMAND = Path(sys.executable).with_name("hornero")


def drawing(path: Path, elements: str) -> Path:
    size = 'width="500mm" height="500mm" viewBox="0 0 500 500"'
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {size} fill="none" stroke="black">{elements}</svg>')
    return path


def command(*words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *words], capture_output=True, text=True, check=False)


def assert_legal(layout: hornero.Layout, material: Geometry, spacing: float = 0) -> None:
    assert not layout.faults()
    assert all(buffer(material, 1e-6).contains(placement.polygon) for placement in layout.placements)
    for one, other in itertools.combinations(layout.placements, 2):
        if one.sheet == other.sheet:
            assert one.polygon.buffer(-1e-6).disjoint(other.polygon)
            assert one.polygon.distance(other.polygon) >= spacing - 1e-6


def test_six_triangles_fill_a_roll() -> None:
    layout = hornero.nest([TRIANGLE] * 6, roll=150, iterations=1000, threads=2)
    assert layout.density > 90
    assert layout.density == pytest.approx(100 * 6 * TRIANGLE.area / (150 * layout.length))
    assert sorted(placement.piece for placement in layout.placements) == list("012345")
    assert layout.unplaced == []
    assert_legal(layout, box(0, 0, layout.length, 150))


@pytest.mark.parametrize(
    ("shapes", "copies"),
    [
        (TRIANGLE, 1),
        (POINTS, 1),
        (numpy.array(POINTS), 1),
        ((TRIANGLE, 3), 3),
        ((POINTS, 2), 2),
        ([POINTS, POINTS], 2),
        ([(POINTS, numpy.int64(2)), TRIANGLE.exterior, MultiPolygon([TRIANGLE])], 4),
        ([[(x, y, 7) for x, y in POINTS]], 1),
        (iter([TRIANGLE, (hornero.Piece(POINTS, 2), 2), (TRIANGLE, 0)]), 5),
    ],
)
def test_shapes_come_in_many_forms(shapes: Any, copies: int) -> None:
    layout = hornero.nest(shapes, roll="15cm", time=0)
    assert [placement.polygon.area for placement in layout.placements] == pytest.approx([2500] * copies)


def test_a_polygon_is_its_shape_mirrored_turned_and_moved() -> None:
    shapes = {"wedge": TRIANGLE, "frame": FRAME}
    pieces = [hornero.Piece(TRIANGLE, name="wedge", mirror="pair"), hornero.Piece(FRAME, name="frame", rotations=[30])]
    layout = hornero.nest(pieces, roll=140, spacing=2, margin=3, rotations=[90, 270], time=0)
    assert sorted((one.piece, one.mirrored, one.angle % 180) for one in layout.placements) == [
        ("frame", False, 30),
        ("wedge", False, 90),
        ("wedge", True, 90),
    ]
    for one in layout.placements:
        flipped = affinity.scale(shapes[one.piece], -1 if one.mirrored else 1, origin=(0, 0))
        expected = affinity.translate(affinity.rotate(flipped, one.angle, origin=(0, 0)), *one.offset)
        assert expected.symmetric_difference(one.polygon).area < 1e-6
    assert_legal(layout, box(3, 3, layout.length, 137), spacing=2)


def test_files_and_polygons_nest_together(tmp_path: Path) -> None:
    tab = drawing(tmp_path / "tab.svg", '<rect id="tab" width="20" height="10"/>')
    layout = hornero.nest(((tab, 3), str(tab), TRIANGLE), roll=100, time=0)
    assert sorted(round(one.polygon.area) for one in layout.placements) == [200] * 4 + [2500]
    with pytest.raises(hornero.Error, match="it is an input"):
        layout.save(tab)


@pytest.mark.parametrize(
    ("sheets", "used"),
    [
        ((70, 70), 3),
        ([(70, 70), (10, 10), (20, 20)], 3),
        ("7x7cm:2", 2),
        ([((70, 70), 2)], 2),
        (box(0, 0, 70, 70), 3),
        ([[(0, 0), (70, 0), (70, 70), (0, 70)]], 3),
        (hornero.Stock((70, 70), 1), 1),
    ],
)
def test_sheets_come_in_many_forms(sheets: Any, used: int) -> None:
    layout = hornero.nest((FRAME, 3), sheets=sheets, time=0)
    assert [one.sheet for one in layout.placements] == list(range(used))
    assert (layout.sheet_count, sum(short.count for short in layout.unplaced)) == (used, 3 - used)
    assert_legal(layout, box(0, 0, 70, 70))


def test_the_cheaper_stock_is_used() -> None:
    sheets = [hornero.Stock((70, 70), name="small", cost=9), hornero.Stock((90, 90), name="large", cost=2)]
    assert hornero.nest(FRAME, sheets=sheets, time=0).placements[0].stock == "large"


def test_a_hide_is_used_once_and_its_flaws_are_avoided() -> None:
    leather, belly = Point(0, 0).buffer(60).difference(Point(0, 30).buffer(8)), box(-60, -60, 60, 0)
    tile = box(0, 0, 20, 20)
    pieces = [hornero.Piece(tile, 3, name="vamp", priority=1), hornero.Piece(tile, 40, name="lining", quality=1)]
    layout = hornero.nest(pieces, hides=[hornero.Stock(leather, zones=[(1, belly)])], rotations=[0], time=0)
    on_belly = {one.piece for one in layout.placements if one.polygon.intersection(belly).area > 1e-6}
    assert (layout.sheet_count, on_belly) == (1, {"lining"})
    [short] = layout.unplaced
    assert (short.piece, short.count) == ("lining", 43 - len(layout.placements))
    assert short.reason
    assert_legal(layout, leather)


def test_hides_come_from_points_and_files(tmp_path: Path) -> None:
    assert hornero.nest((FRAME, 3), hides=[(5, 5), (75, 5), (75, 75), (5, 75)], time=0).sheet_count == 1
    hide = drawing(tmp_path / "hide.svg", '<circle cx="60" cy="60" r="50"/>')
    assert hornero.nest((FRAME, 3), hides=hide, time=0).sheet_count == 1
    assert hornero.nest((FRAME, 3), hides=[(hide, 2)], time=0).sheet_count == 2


def test_other_flags_are_keywords_and_advice_is_a_warning() -> None:
    tile = box(0, 0, 10, 10)
    assert len(hornero.nest(tile, sheets="21x21:1", fill=True, rotations=[0], time=0).placements) == 4
    assert hornero.nest([FRAME, tile], roll=61, no_holes=True, time=0).length >= 70
    assert hornero.nest([FRAME, tile], roll=61, no_holes=False, time=0).length < 62
    with pytest.warns(hornero.JobWarning, match="a roll has no end"):
        hornero.nest(tile, roll=20, fill=True, time=0)


def test_a_seed_fixes_the_layout() -> None:
    def placements(seed: int) -> list[hornero.Placement]:
        shapes = [(Polygon([(0, 0), (70, 10), (10, 45)]), 3), (box(0, 0, 60, 50) - box(15, 15, 60, 50), 3)]
        return hornero.nest(shapes, roll=130, iterations=30, seed=seed, threads=1, backend="cpu").placements

    assert placements(1) == placements(1) != placements(2)


def test_a_layout_is_saved_opened_resumed_and_drawn(tmp_path: Path) -> None:
    layout = hornero.nest((FRAME, 2), sheets=(70, 70), time=0)
    assert layout.save(tmp_path / "cut.dxf") == [tmp_path / "cut-1.dxf", tmp_path / "cut-2.dxf"]
    [saved] = layout.save(str(tmp_path / "layout.json"))
    assert hornero.Layout.open(saved).placements == layout.placements
    assert hornero.nest(resume=saved, time=0).density == layout.density
    assert json.loads(command("check", saved, "--json").stdout)["legal"] is True
    assert (layout._repr_png_() or b"").startswith(b"\x89PNG")
    assert repr(layout) == "<hornero.Layout: 2 placed, 0 unplaced, density 40.82%>"

    edited = json.loads(saved.read_text())
    edited["sheets"][0]["placements"][0]["x"] += 500
    saved.write_text(json.dumps(edited))
    assert hornero.Layout.open(saved).faults()
    assert hornero.Layout.open(saved)._repr_png_() is None


def test_an_error_is_the_commands_own(tmp_path: Path) -> None:
    for path in [tmp_path / "missing.svg", drawing(tmp_path / "broken.svg", "<rect")]:
        with pytest.raises(hornero.Error) as raised:
            hornero.nest(path, roll=100)
        ran = command("nest", path, "--roll", "100")
        assert (ran.returncode, ran.stderr) == (2, f"error: {raised.value}\n")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"roll": None}, "material"),
        ({"roll": -5}, "--roll: `-5` is zero or negative"),
        ({"spacing": float("nan")}, "--spacing"),
        ({"sheets": (70, 70)}, "roll"),
        ({"roll": None, "sheets": (70, -1)}, "is not a sheet"),
        ({"rotations": []}, "--rotations"),
        ({"backend": "tpu"}, "`tpu` is not a back end"),
        ({"time": -1}, "is not a length of time"),
        ({"iterations": 5}, "both time and iterations"),
        ({"seed": -1}, "seed: `-1` is not in range"),
        ({"spaceing": 2}, "`spaceing` is not an option"),
        ({"shapes": []}, "piece"),
        ({"shapes": (TRIANGLE, 1.5)}, "`1.5` is not in range"),
        ({"shapes": Polygon()}, "piece `0`"),
        ({"shapes": [(0, 0), (9, 9), (9, 0), (0, 9)]}, "its edges cross"),
        ({"shapes": [(0, 0), (float("inf"), 0), (0, 9)]}, "piece `0`"),
        ({"shapes": [TRIANGLE, LineString(POINTS)]}, "piece `1`: it is a LineString"),
        ({"shapes": MultiPolygon([TRIANGLE, box(-9, -9, -5, -5)])}, "it is a MultiPolygon"),
    ],
)
def test_bad_input_is_refused_in_words(settings: dict[str, Any], words: str) -> None:
    sound: dict[str, Any] = {"shapes": TRIANGLE, "roll": 100, "time": 0}
    with pytest.raises(hornero.Error, match=words):
        hornero.nest(**sound | settings)


@pytest.mark.parametrize("shape", [None, 5, {"a": 1}, [("0", "0")] * 3])
def test_what_is_no_shape_is_a_type_error(shape: Any) -> None:
    with pytest.raises(TypeError, match="piece `0`"):
        hornero.nest([shape], roll=100)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_other_threads_run_and_ctrl_c_keeps_the_best_layout() -> None:
    # The timer can fire only if the nest has let go of the GIL.
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    begun = time.monotonic()
    with pytest.raises(KeyboardInterrupt) as raised:
        hornero.nest([(FRAME, 2), (TRIANGLE, 3)], roll=130, time=600, threads=1, backend="cpu")
    assert time.monotonic() - begun < 120
    assert isinstance(raised.value, hornero.Interrupted)
    assert len(raised.value.layout.placements) == 5
    assert not raised.value.layout.faults()


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_the_command_keeps_its_layout_when_stopped(tmp_path: Path, stop: signal.Signals) -> None:
    parts = drawing(tmp_path / "parts.svg", '<path d="M0,0 H60 V15 H15 V50 H0 Z"/>')
    words = [f"{parts}:3", "--roll=130", "--time=10m", "--threads=1", "--save-every=20ms", "--json", "-o", "out.json"]
    with subprocess.Popen([str(COMMAND), "nest", *words], cwd=tmp_path, stdout=subprocess.PIPE) as running:
        while running.poll() is None and not (tmp_path / "out.json").exists():
            time.sleep(0.02)
        running.send_signal(stop)
        report = json.loads(running.communicate()[0])
    assert (running.returncode, report["stopped"], report["placed"]) == (0, True, 3)


def test_the_command_has_the_packages_version() -> None:
    assert command("--version").stdout == f"hornero {hornero.__version__}\n"
