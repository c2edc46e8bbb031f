"""Writes jagua-rs instances many times over, with every copy a slightly different size.

    python benches/enlarge.py --times 20 --into large INSTANCES/strip/swim.json

No two pieces of the result are alike, so it has no batch to repeat. The stock is multiplied too.
"""

import argparse
import json
import random
from pathlib import Path

from judge import Json

# Each copy is scaled by a factor in this range along x, and by another along y.
SCALES = (0.96, 1.04)


def variant(item: Json, number: int, draws: random.Random) -> Json:
    along, across = draws.uniform(*SCALES), draws.uniform(*SCALES)
    outline = [[round(x * along, 4), round(y * across, 4)] for x, y in item["shape"]["data"]]
    return item | {"id": number, "demand": 1, "shape": {"type": "simple_polygon", "data": outline}}


def enlarge(instance: Json, times: int) -> Json:
    draws = random.Random(0)
    copies = (item for _ in range(times) for item in instance["items"] for _ in range(item["demand"]))
    large = instance | {"items": [variant(item, number, draws) for number, item in enumerate(copies)]}
    if "bins" in instance:
        large["bins"] = [kind | {"stock": times * kind["stock"]} for kind in instance["bins"]]
    return large


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instances", nargs="+", type=Path, help="whose items are simple polygons")
    parser.add_argument("--times", type=int, default=20)
    parser.add_argument("--into", type=Path, required=True, help="the folder to write to")
    options = parser.parse_args()
    options.into.mkdir(parents=True, exist_ok=True)
    for path in options.instances:
        large = enlarge(json.loads(path.read_text()), options.times)
        (options.into / f"{path.stem}-x{options.times}.json").write_text(json.dumps(large))


if __name__ == "__main__":
    main()
