#!/usr/bin/env python3
"""Draws the solve times in the JSON file of run.py:  plot.py build/benchmark.json times.svg"""

import json
import sys
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt

from configurations import CONFIGURATIONS, OURS_ONLY
from report import Row, finished


def fastest(rows: dict[str, Row], ours: bool, method: str) -> float:
    """The least time among the solves of one side, with `method` unless that is empty."""
    solves = [(CONFIGURATIONS[name], row["seconds"]) for name, row in finished(rows).items()]
    return min(
        (seconds for one, seconds in solves
         if one.ours == ours and one.is_galerkin and not one.is_product
         and not (ours and one.varies) and method in ("", one.method)),
        default=0.0,
    )


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    results = json.loads(Path(sys.argv[1]).read_text())["results"]
    fewest = min(one["ranks"] for one in results)
    results = [r for r in results
               if r["ranks"] == fewest and r["workload"] not in {"A2", "N2", *OURS_ONLY}]
    bars = [
        ("Stokhos, Schur", False, "Schur", "#c4c4c4"),
        ("Stokhos, fastest", False, "", "#7f7f7f"),
        ("HiSchur, Hierarchical Schur", True, "Hierarchical Schur", "#8fbbdb"),
        ("HiSchur, Auto", True, "Auto", "#1f66a8"),
    ]
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "HiSchur"})
    figure, axes = plt.subplots(figsize=(8, 3.6), constrained_layout=True)
    for place, (label, ours, method, colour) in enumerate(bars):
        times = [fastest(result["configurations"], ours, method) for result in results]
        drawn = axes.bar([i + 0.21 * (place - 1.5) for i in range(len(times))], times, 0.2,
                         label=label, color=colour)
        axes.bar_label(drawn, [f"{time:.1f}" if time else "" for time in times], fontsize=8,
                       rotation=90, padding=2)
    axes.set_xticks(range(len(results)), [result["workload"] for result in results])
    axes.set_ylabel("seconds, set-up and solve")
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(y=0.28)
    axes.legend(frameon=False, ncol=4, fontsize=8.5, loc="upper center")
    figure.savefig(sys.argv[2], metadata={"Date": None} if sys.argv[2].endswith(".svg") else None)


if __name__ == "__main__":
    main()
