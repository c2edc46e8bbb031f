"""Plots density against the time allowed, for hornero and sparrow, from the rows of density.py.

    pip install matplotlib
    python benches/plot.py PLOT.png ROWS.tsv...

It shows the instances that were run for every length of time, and their mean.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

COLOURS = {"hornero": "#b4532a", "sparrow": "#4a6fa5"}
PANELS_ACROSS = 3


def main() -> None:
    picture, *tables = map(Path, sys.argv[1:])
    runs: dict[tuple[str, int], list[dict[str, str]]] = defaultdict(list)
    for table in tables:
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
            runs[row["instance"], int(row["time"])].append(row)
    times = sorted({seconds for _, seconds in runs})
    names = sorted({name for name, _ in runs if all((name, seconds) in runs for seconds in times)})
    panels = [(f"mean of {len(names)}", names)] + [(name, [name]) for name in names]
    rows = -(-len(panels) // PANELS_ACROSS)
    figure = Figure(figsize=(10, 2.4 * rows), layout="constrained")
    for index, (title, shown) in enumerate(panels):
        axes = figure.add_subplot(rows, PANELS_ACROSS, index + 1, title=title, xscale="log")
        for program, colour in COLOURS.items():
            means = [mean(mean(float(run[program]) for run in runs[name, at]) for name in shown) for at in times]
            axes.plot(times, means, "o-", color=colour, label=program)
        axes.set_xticks(times, [f"{seconds} s" for seconds in times])
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.axes[0].legend()
    figure.supylabel("density, %")
    figure.supxlabel("time allowed")
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
