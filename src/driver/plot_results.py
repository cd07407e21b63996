#!/usr/bin/env python3
"""Draws the mean, the standard deviation and the convergence from an output folder of hischur."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any, Optional

try:
    import numpy as np
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
except ImportError as missing:
    print(f"hischur-plot: error: {missing}. Install matplotlib (Debian: python3-matplotlib).",
          file=sys.stderr)
    sys.exit(2)

FIELDS = [("mean.mtx", "Mean", "viridis"), ("std_dev.mtx", "Standard deviation", "magma")]


def read_field(path: Path) -> Any:
    """A Matrix Market array with one column."""
    with open(path, encoding="utf-8") as file:
        lines = [line for line in file if not line.startswith("%")]
    if not lines or lines[0].split() != [str(len(lines) - 1), "1"]:
        raise ValueError(f"{path} is not a whole array with one column")
    return np.array([float(line) for line in lines[1:]])


def draw_field(axes: Any, values: Any, mesh: Optional[dict[str, int]], title: str, colours: str,
               height: float) -> None:
    if mesh is None:
        axes.plot(np.arange(1, len(values) + 1), values, linewidth=0.8,
                  marker="." if len(values) <= 100 else None)
        axes.set(title=title, xlabel="Row")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        return
    elements = mesh["elements_per_side"]
    # x is the fastest index, and so the last.
    values = values.reshape([elements + 1] * mesh["dimension"])
    if mesh["dimension"] == 3:
        layer = round(height * elements)
        values = values[layer]
        title += f" at z = {layer / elements:.3g}"
    # The pixels' centres are the nodes.
    edge = 0.5 / elements
    image = axes.imshow(values, origin="lower", extent=[-edge, 1 + edge] * 2, cmap=colours,
                        interpolation="bilinear")
    axes.set(title=title, xlabel="x", ylabel="y", xlim=(0, 1), ylim=(0, 1))
    axes.figure.colorbar(image, cax=axes.inset_axes([1.04, 0, 0.05, 1]))


def draw_convergence(axes: Any, summary: dict[str, Any]) -> None:
    # A null becomes NaN. A logarithmic axis can show neither that nor zero.
    history = np.array(summary["residual_history"], dtype=float)
    shown = np.flatnonzero(history > 0)
    axes.semilogy(shown, history[shown], marker="o" if len(shown) <= 40 else None, markersize=4)
    newton = summary.get("newton")
    count = summary["iterations"] if newton is None else len(newton)
    unit = "iteration" if newton is None else "Newton step"
    outcome = "Converged in" if summary["converged"] else "NOT CONVERGED after"
    axes.set(title=f"{outcome} {count} {unit}{'' if count == 1 else 's'}",
             xlabel=unit.capitalize(), ylabel="Relative residual")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.grid(alpha=0.3)


def draw_adaptivity(history: Any, degrees: Any, summary: dict[str, Any]) -> None:
    steps = summary["adaptivity"]
    blocks = np.array([step["blocks"] for step in steps])
    errors = np.array([step["error_estimate"]["relative"] for step in steps], dtype=float)
    shown = errors > 0
    kind = "Indicator" if summary["error_estimate"]["indicator"] else "Energy norm"
    history.loglog(blocks[shown], errors[shown], marker="o", markersize=4, label=kind)
    errors = errors[shown]
    # The summaries of release 0.2 have no errors of the statistics.
    if steps[0]["error_estimate"].get("statistics"):
        worst = np.array([max(step["error_estimate"]["statistics"].values()) for step in steps])
        history.loglog(blocks[worst > 0], worst[worst > 0], marker="s", markersize=4,
                       label="Mean and standard deviation")
        errors = np.append(errors, worst[worst > 0])
    history.legend()
    saved = summary["blocks"]
    outcome = "Converged with" if summary["converged"] else "NOT CONVERGED with"
    history.set(title=f"{outcome} {saved} polynomial{'' if saved == 1 else 's'}",
                xlabel="Polynomials", ylabel="Estimated relative error")
    for axis, values in (history.xaxis, blocks), (history.yaxis, errors):
        narrow = len(values) > 0 and values.max() < 300 * values.min()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    history.grid(alpha=0.3)
    reached = steps[blocks.tolist().index(saved)]["degrees"]
    degrees.bar(range(len(reached)), reached, width=0.8 if len(reached) <= 60 else 1)
    degrees.set(title="Degree reached", xlabel="Variable", ylabel="Degree")
    for axis in degrees.xaxis, degrees.yaxis:
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))


def draw(folder: Path, height: float = 0.5) -> Any:
    """The figure. It has only the convergence if the run wrote no fields."""
    if not (folder / "summary.json").is_file():
        raise ValueError(f"{folder} has no summary.json. Give the --output folder of a hischur run")
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    fields = [field for field in FIELDS if (folder / field[0]).exists()]
    adaptive = bool(summary.get("adaptivity"))
    count = len(fields) + (2 if adaptive else 1)
    figure = Figure(figsize=(4 * count, 3.3), constrained_layout=True)
    panels = figure.subplots(1, count, squeeze=False)[0]
    for axes, (name, title, colours) in zip(panels, fields):
        draw_field(axes, read_field(folder / name), summary.get("mesh"), title, colours, height)
    if adaptive:
        draw_adaptivity(panels[-2], panels[-1], summary)
    else:
        draw_convergence(panels[-1], summary)
    return figure


def main() -> int:
    parser = argparse.ArgumentParser(prog="hischur-plot", description=__doc__)
    parser.add_argument("folder", type=Path, help="the --output folder of a run")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="the picture, as .png, .svg or .pdf (default: plot.png)",
                        default=Path("plot.png"))
    parser.add_argument("--slice", type=float, default=0.5, metavar="Z",
                        help="in 3D, the height of the plane shown, from 0 to 1 (default: 0.5)")
    options = parser.parse_args()
    if not 0 <= options.slice <= 1:
        parser.error("--slice must be from 0 to 1")
    try:
        draw(options.folder, options.slice).savefig(options.output, dpi=100)
    except (OSError, ValueError, KeyError) as error:
        cause = f"summary.json lacks {error}" if isinstance(error, KeyError) else error
        print(f"hischur-plot: error: {cause}.", file=sys.stderr)
        return 2
    print(f"Wrote {options.output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
