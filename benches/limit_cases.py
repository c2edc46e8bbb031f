"""For each limit in docs/reference.md that a file or a flag can reach, a command whose input can be made as large as is wanted."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random

import limit_files as f
from limit_files import SQUARE

MIB = 1 << 20
Files = Mapping[str, str | bytes]
Trial = tuple[str, Files]


@dataclass(frozen=True)
class Case:
    name: str
    most: int
    trial: Callable[[int], Trial]
    """The arguments and the files, for an amount of what is limited."""
    slack: float = 0.01
    """How near the limit a trial can aim. With none, it is tried at the limit and one over."""
    words: str = ""
    """What the refusal says, if that is not "limit of" and the amount."""
    is_linear: bool = True


def read(name: str, content: str | bytes, flags: str = "") -> Trial:
    return f"inspect {name} {flags}", {name: content}


def nested(flags: str, ring: f.Ring = SQUARE, copies: int = 1) -> Trial:
    return f"nest a.dxf:{copies} --time 0 --backend cpu {flags}", {"a.dxf": f.dxf([f.dxf_ring(ring)])}


def drawn(body: str = "", before: str = "", attributes: str = "") -> Trial:
    return read("a.svg", f.svg(body + f.svg_ring(SQUARE, attributes), before))


def stock(body: str) -> Trial:
    return "inspect --material a.svg", {"a.svg": f.svg(body)}


def graded(points: int = 4, sizes: int = 2, rules: int = 1) -> Trial:
    return "inspect a.dxf --sizes 1", {"a.dxf": f.style(points), "a.rul": f.grade_rules(sizes, rules)}


def blocks(levels: int) -> Trial:
    bodies = [*map(f.dxf_insert, range(1, levels)), f.dxf_ring(SQUARE)]
    return read("a.dxf", f.dxf([f.dxf_insert(0)], (f.dxf_block(*block) for block in enumerate(bodies))))


def clones(count: int, body: str) -> Trial:
    uses = "".join(f'<use href="#a" x="{x}" y="{y}"/>' for x, y in f.spots(count))
    return drawn(f'<defs><g id="a">{body}</g></defs>{uses}')


def loose_lines(count: int) -> Trial:
    return read("a.dxf", f.dxf(f.dxf_line(*edge) for ring in f.polygons(count, 20) for edge in f.edges(ring)))


def hatching(count: int) -> Trial:
    """Slanting lines on a plate. The box of each holds one end of every other."""
    lines = (f.dxf_line((1, 1 + 0.65 * line), (3999, 3001 + 0.65 * line)) for line in range(count))
    return read("a.dxf", f.dxf([f.dxf_ring([(0, 0), (4000, 0), (4000, 6000), (0, 6000)]), *lines]))


def scribble(crossings: int) -> f.Ring:
    """Two random edges cross with a chance of 25/108."""
    draws = Random(1)
    return [(draws.uniform(1, 999), draws.uniform(1, 999)) for _ in range(math.isqrt(crossings * 216 // 25))]


def web(junctions: int) -> Trial:
    """An open scribble on a plate. It ends on itself, and each crossing is a place on two lines."""
    points = scribble(junctions // 2)
    lines = f.svg_ring([*points, points[2]]).replace("polygon", "polyline")
    plate = f.svg_ring([(0, 0), (1000, 0), (1000, 1000), (0, 1000)])
    return read("a.svg", f.svg(plate + lines), "--mark doubt:divided")


def slanting_comb(edges: int) -> Trial:
    teeth = [(corner / 4 + corner % 2 * 3000, corner % 2 * 3000 + 10) for corner in range(edges | 1)]
    return read("a.json", f.instance([[*teeth, (teeth[-1][0], 0), (0, 0)]]))


def concentric(count: int) -> Trial:
    return read("a.dxf", f.dxf(f.dxf_ring(f.polygon(4, 3 * ring + 3)) for ring in range(count)))


def spline(degree: int) -> Trial:
    ring = f.polygon(100, 50)
    return read("a.dxf", f.dxf([f"0\nSPLINE\n71\n{degree}\n{f.dxf_points([*ring, ring[0]])}"]))


def entities(count: int, length: int = 1, uses: int = 0) -> Trial:
    declared = "".join(f'<!ENTITY e{number} "{"x" * length}">' for number in range(count))
    return drawn("<desc>&e0;</desc>" * uses, f"<!DOCTYPE svg [{declared}]>")


def styled(sheet: str, pieces: int = 0) -> Trial:
    return drawn(f"<style>{sheet}</style>" + "".join(map(f.svg_ring, f.polygons(4 * pieces, 4))))


def classes(count: int) -> str:
    return "".join(f".c{rule:07}{{fill:none}}" for rule in range(count))


def hpgl(lines: int, corners: int) -> Trial:
    return read("a.plt", "IN;SP1;" + f.plotted(f.polygons(lines, corners), "PU{},{};", "PD{},{};", "\n"))


def iso(lines: int) -> Trial:
    return read("a.iso", "H1*G71*" + f.plotted(f.polygons(lines, 100), "X{}Y{}*M14*", "X{}Y{}*", "M15*\n") + "M0*")


def pdf(operators: str = "", blank_pages: int = 0, forms: int = 0) -> Trial:
    return read("a.pdf", f.pdf(operators + f.pdf_ring(f.polygon(4, 300, (400, 400))), blank_pages, forms))


def flaws(count: int) -> Trial:
    far = 30 * math.isqrt(count) + 90
    hide = f.svg_ring([(0, 0), (far, 0), (far, far), (0, far)])
    return stock(hide + "".join(map(f.svg_ring, f.polygons(8 * (count - 1), 8))))


def job_file(size: int) -> Trial:
    table = "[[piece]]\nname = 'a'\nquantity = 2\n"
    text = "version = 1\ninputs = ['a.svg']\n" + table * (size // len(table))
    return "inspect a.toml", {"a.toml": text, "a.svg": f.svg(f.svg_ring(SQUARE))}


def tiles(count: int) -> Trial:
    """A strip that needs one row of A4 tiles."""
    length = count * 273
    return nested("--roll 100 --rotations 0 -o a.pdf --paper a4", [(0, 0), (length, 0), (length, 90), (0, 90)])


def rasters(size: int) -> Trial:
    """At each angle, 16 bytes for every pi cells of the perimeter."""
    return nested(f"--roll 30 --rotations 0:359.5:0.5 --cell {720 * 16 * 80 / math.pi / size}")


def proximal(cost: int) -> Trial:
    """The piece's cells, times the sheet's."""
    return nested(f"--sheet {cost / 4e16}x100 --cell 0.001 --metric proximal --rotations 0")


def long_list(size: int) -> Trial:
    return read("a.csv", "name,length,width\n" + "".join(f"{row:093},50,40\n" for row in range(size // 100)))


CASES = [
    Case("file bytes", 256 * MIB, lambda n: drawn(f"<!--{' ' * n}-->")),
    Case("list bytes", 16 * MIB, long_list),
    Case("list rows", 200_000, lambda n: read("a.csv", "length,width\n" + "50,40\n" * n), 0),
    Case("workbook bytes", 64 * MIB, lambda n: read("a.xlsx", f.workbook(1, padding=n))),
    Case("workbook cells", 2_000_000, lambda n: read("a.xlsx", f.workbook(n // 20, columns=20))),
    Case("worksheets", 200, lambda n: read("a.xlsx", f.workbook(1, sheets=n)), 0),
    Case("job file bytes", 4 * MIB, job_file),
    Case("pixels", 120_000_000, lambda n: ("inspect --material a.png --scale 0.2mm", {"a.png": f.photo(n)})),
    Case("DXF levels", 200, blocks),
    Case("SVG levels", 200, lambda n: drawn("<g>" * n + "</g>" * n), 0),
    Case("PDF levels", 200, lambda n: pdf(forms=n), 0),
    Case("DXF entities", 1_000_000, loose_lines),
    Case("SVG elements", 1_000_000, lambda n: clones(n // 7, f.svg_ring(SQUARE) + '<path d="M5,5h9"/>' * 4)),
    Case("SVG lines", 3_000_000, lambda n: clones(n // 100, f.svg_ring(f.polygon(100)))),
    Case("PDF lines", 3_000_000, lambda n: pdf("".join(map(f.pdf_ring, f.polygons(n * 100 // 99, 100))))),
    Case("HPGL lines", 3_000_000, lambda n: hpgl(n, 100)),
    Case("ISO lines", 3_000_000, iso),
    Case("ESICUP lines", 3_000_000, lambda n: read("a.xml", f.esicup(f.polygon(100), n // 100))),
    Case("cloned bytes", 256 * MIB, lambda n: clones(n // 100_000, f.svg_ring(SQUARE, f'class="{"a" * 100_000}"'))),
    Case("style bytes", 16 * MIB, lambda n: styled(classes(n // 20))),
    Case("style tries", 100_000_000, lambda n: styled(classes(math.isqrt(n)), math.isqrt(n))),
    Case("styled bytes", 512 * MIB, lambda n: styled(f"polygon {{a: {'b' * 100_000}}}", n // 100_100)),
    Case("style properties", 2_000, lambda n: styled(f"polygon {{{''.join(f'a{k}:b;' for k in range(n))}}}"), 0),
    Case("PDF pages", 1_000, lambda n: pdf(blank_pages=n - 1), 0),
    Case("PDF bytes", 512 * MIB, lambda n: pdf(" " * n)),
    Case("PDF operations", 20_000_000, lambda n: pdf("q Q " * (n // 2))),
    Case("PDF states", 1_000, lambda n: pdf("q " * n), 0),
    Case("attributes", 500, lambda n: drawn(attributes=" ".join(f'a{k}=""' for k in range(n - 1))), 0),
    Case("XML entities", 1_000, entities, 0),
    Case("XML entity bytes", 64 * MIB, lambda n: entities(1, 10_000, n // 10_000)),
    Case("loose lines", 20_000_000, lambda n: hatching(math.isqrt(n))),
    Case("junctions", 1_000_000, web, 0.1),
    Case("self-crossings", 1_000_000, lambda n: read("a.dxf", f.dxf([f.dxf_ring(scribble(n))])), 0.1),
    Case("near edges", 50_000_000, lambda n: slanting_comb(math.isqrt(2 * n))),
    Case("heaped outlines", 100_000_000, lambda n: concentric(math.isqrt(2 * n))),
    Case("grade sizes", 500, lambda n: graded(sizes=n), 0),
    Case("grade steps", 5_000_000, lambda n: graded(sizes=100, rules=n // 100)),
    Case("graded points", 20_000, graded),
    Case("spline degree", 25, spline, 0),
    Case("hides", 1_000, lambda n: stock("".join(map(f.svg_ring, f.polygons(50 * n, 50)))), 0),
    Case("flaws", 10_000, flaws, 0),
    Case("coordinate", 10**9, lambda n: nested("--roll 50", [(n - x, n - y) for x, y in SQUARE]), 0, "limit of 1e9"),
    Case("group", 2_000, lambda n: read("a.dxf", f.dxf(map(f.dxf_ring, f.polygons(20 * n, 20))), "--group *"), 0),
    Case("outline vertices", 500_000, lambda n: nested("--roll 3000", f.polygon(n, 500), 2)),
    Case("job vertices", 10_000_000, lambda n: read("a.json", f.instance([f.polygon(1000, 100)] * (n // 1000)))),
    Case("copies", 200_000, lambda n: nested("--roll 1000 --rotations 0,180", f.polygon(5), n), 0),
    Case("angles", 3_601, lambda n: nested(f"--roll 50 --rotations 0:{(n - 1) / 20}:0.05", f.polygon(5), 4), 0),
    # Each idle thread of rayon's looks to every other for work.
    Case("threads", 1_024, lambda n: nested(f"--roll 50 --threads {n}", copies=4), 0, "1024", is_linear=False),
    Case("tiles", 5_000, tiles, 0.03),
    Case("cells across", 1_000_000, lambda n: nested(f"--roll {n} --cell 1 --rotations 0", copies=4)),
    Case("cells along", 10**9, lambda n: nested(f"--sheet {n // 10}x20 --cell 0.1 --rotations 0", copies=4)),
    Case("cells of a piece", 60_000, lambda n: nested(f"--roll 20 --rotations 0 --cell {math.hypot(20, 20) / n}")),
    Case("raster bytes", 512 * MIB, rasters),
    Case("proximal cost", 2**63, proximal),
]
