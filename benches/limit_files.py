"""Files of any size for `limits.py`, as text or bytes."""

import io
import json
import math
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence

Point = tuple[float, float]
Ring = Sequence[Point]

SQUARE: Ring = [(0, 0), (20, 0), (20, 20), (0, 20)]


def polygon(corners: int, radius: float = 10, centre: Point = (0, 0)) -> Ring:
    angles = (math.tau * corner / corners for corner in range(corners))
    return [(round(centre[0] + radius * math.cos(a), 5), round(centre[1] + radius * math.sin(a), 5)) for a in angles]


def spots(count: int, pitch: int = 30) -> Iterator[Point]:
    side = math.isqrt(count) + 1
    return ((pitch * (1 + number % side), pitch * (1 + number // side)) for number in range(count))


def polygons(vertices: int, corners: int) -> Iterator[Ring]:
    """Pieces that lie apart, and have about this many vertices in all."""
    return (polygon(corners, 10, spot) for spot in spots(vertices // corners))


def edges(ring: Ring) -> Iterator[tuple[Point, Point]]:
    return zip(ring, [*ring[1:], ring[0]], strict=True)


def svg(body: str, before: str = "") -> str:
    size = 'width="40000mm" height="40000mm" viewBox="0 0 40000 40000"'
    return f'{before}<svg xmlns="http://www.w3.org/2000/svg" {size} fill="none" stroke="black">{body}</svg>'


def svg_ring(ring: Ring, attributes: str = "") -> str:
    return f'<polygon {attributes} points="{" ".join(f"{x},{y}" for x, y in ring)}"/>\n'


def dxf(entities: Iterable[str], blocks: Iterable[str] = ()) -> str:
    sections = {"HEADER": "9\n$INSUNITS\n70\n4\n", "BLOCKS": "".join(blocks), "ENTITIES": "".join(entities)}
    return "".join(f"0\nSECTION\n2\n{name}\n{body}0\nENDSEC\n" for name, body in sections.items()) + "0\nEOF\n"


def dxf_points(points: Ring) -> str:
    return "".join(f"10\n{x}\n20\n{y}\n" for x, y in points)


def dxf_ring(ring: Ring) -> str:
    return f"0\nLWPOLYLINE\n8\n1\n90\n{len(ring)}\n70\n1\n{dxf_points(ring)}"


def dxf_line(start: Point, end: Point) -> str:
    return f"0\nLINE\n{dxf_points([start])}11\n{end[0]}\n21\n{end[1]}\n"


def dxf_text(text: str, at: Point = (0, 0)) -> str:
    return f"0\nTEXT\n8\n1\n{dxf_points([at])}40\n2\n1\n{text}\n"


def dxf_block(name: object, body: str) -> str:
    return f"0\nBLOCK\n2\n{name}\n{body}0\nENDBLK\n"


def dxf_insert(name: object) -> str:
    return f"0\nINSERT\n2\n{name}\n10\n0\n20\n0\n"


def style(points: int) -> str:
    """A garment DXF of one piece in the size 0, which is graded by the rule 1."""
    ring = polygon(points, 300)
    piece = dxf_ring(ring) + dxf_text("Piece Name: Front") + dxf_text("Size: 0") + dxf_text("# 1", ring[0])
    notes = [dxf_text("Units: METRIC"), dxf_text("Sample Size: 0")]
    return dxf([dxf_insert("FRONT"), *notes], [dxf_block("FRONT", piece)])


def grade_rules(sizes: int, rules: int) -> str:
    head = f"UNITS: METRIC\nSIZE LIST: {' '.join(map(str, range(sizes)))}\nSAMPLE SIZE: 0\n"
    return head + "".join(f"RULE: DELTA {rule + 1}\n0,0{' 1,2' * (sizes - 1)}\n" for rule in range(rules))


def plotted(rings: Iterable[Ring], start: str, step: str, end: str) -> str:
    """Each ring as plotter commands, in units of a hundredth of its own."""

    def move(command: str, point: Point) -> str:
        return command.format(round(100 * point[0]), round(100 * point[1]))

    return "".join(move(start, ring[-1]) + "".join(move(step, point) for point in ring) + end for ring in rings)


def esicup(ring: Ring, pieces: int) -> str:
    def shape(name: str, points: Ring) -> str:
        segments = "".join(f'<segment x0="{x}" y0="{y}"/>' for x, y in points)
        return f'<polygon id="{name}"><lines>{segments}</lines></polygon>'

    lot = "".join(f'<piece id="{n}" quantity="1"><component idPolygon="p"/></piece>' for n in range(pieces))
    problem = f'<boards><piece id="b" quantity="1"><component idPolygon="b"/></piece></boards><lot>{lot}</lot>'
    return f"<nesting><problem>{problem}</problem><polygons>{shape('b', SQUARE)}{shape('p', ring)}</polygons></nesting>"


def instance(rings: Iterable[Ring], more: str = "") -> str:
    items = [{"id": n, "demand": 1, "shape": {"type": "simple_polygon", "data": ring}} for n, ring in enumerate(rings)]
    return f'{{{more}"strip_height": 1000, "items": {json.dumps(items)}}}'


def pdf_ring(ring: Ring) -> str:
    return f"{ring[0][0]} {ring[0][1]} m " + "".join(f"{x} {y} l " for x, y in ring[1:]) + "s\n"


def pdf(operators: str, blank_pages: int = 0, forms: int = 0) -> bytes:
    """The operators lie on the first page, within this many forms."""

    def stream(text: str, entries: str = "") -> bytes:
        packed = zlib.compress(text.encode(), 1)
        return f"<<{entries}/Filter/FlateDecode/Length {len(packed)}>>\nstream\n".encode() + packed + b"\nendstream"

    def resources(form: int) -> str:
        return f"/Resources<</XObject<</X {5 + form} 0 R>>>>" if form < forms else ""

    page, paper = "/Type/Page/Parent 2 0 R/MediaBox", "[0 0 40000 40000]"
    blanks = "".join(f" {5 + forms + number} 0 R" for number in range(blank_pages))
    texts = ["/X Do"] * forms + [operators]
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {1 + blank_pages}/Kids[3 0 R{blanks}]>>".encode(),
        f"<<{page}{paper}/Contents 4 0 R{resources(0)}>>".encode(),
        stream(texts[0]),
        *(stream(texts[form], f"/Subtype/Form/BBox{paper}{resources(form)}") for form in range(1, forms + 1)),
        *[f"<<{page}{paper}>>".encode()] * blank_pages,
    ]
    file, offsets = b"%PDF-1.6\n", ""
    for number, body in enumerate(objects, 1):
        offsets += f"{len(file):010} 00000 n \n"
        file += f"{number} 0 obj\n".encode() + body + b"\nendobj\n"
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n{offsets}"
    trailer = f"trailer\n<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n"
    return file + (table + trailer).encode()


def workbook(rows: int, columns: int = 2, sheets: int = 1, padding: int = 0) -> bytes:
    """An .xlsx file, each of whose worksheets lists this many rows of parts."""

    def row(cells: Iterable[str]) -> str:
        return f"<row>{''.join(cells)}</row>"

    names = ["length", "width", *(f"note {column}" for column in range(2, columns))]
    head = row(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in names)
    table = f"<worksheet><sheetData>{head}{row(['<c><v>50</v></c>'] * columns) * rows}</sheetData></worksheet>"
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def links(targets: Mapping[str, str], to: str) -> str:
        each = (f'<Relationship Id="{name}" Type="{kind}/{to}" Target="{path}"/>' for name, path in targets.items())
        return f"<Relationships>{''.join(each)}</Relationships>"

    paths = {f"s{number}": f"worksheets/s{number}.xml" for number in range(sheets)}
    listed = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in paths)
    parts = {
        "_rels/.rels": links({"book": "xl/workbook.xml"}, "officeDocument"),
        "xl/workbook.xml": f'<workbook xmlns:r="{kind}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": links(paths, "worksheet"),
        **{f"xl/{path}": " " * padding + table for path in paths.values()},
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def photo(pixels: int) -> bytes:
    """A PNG of a brown square on a white table."""

    def chunk(name: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))

    side = math.isqrt(pixels)
    rim, white, brown = side // 8, b"\xf0\xf0\xf0", b"\x70\x40\x20"
    table, across = b"\0" + white * side, b"\0" + white * rim + brown * (side - 2 * rim) + white * rim
    rows = zlib.compress(table * rim + across * (side - 2 * rim) + table * rim, 1)
    head = struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
