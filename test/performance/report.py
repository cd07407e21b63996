"""Checks, ratios and the table for the results of one workload."""

import math
import statistics
from typing import Any, Optional

from configurations import CONFIGURATIONS, KNOWN_MAXIMA

Row = dict[str, Any]

RESIDUAL = 1e-8
# Relative to the largest entry. Products differ by rounding, solutions by their tolerance.
PRODUCT_AGREEMENT = 1e-12
SOLUTION_AGREEMENT = 1e-6
# An adaptive solve has another basis.
ADAPTIVE_AGREEMENT = 2e-3


def finished(rows: dict[str, Row]) -> dict[str, Row]:
    return {name: row for name, row in rows.items() if "seconds" in row}


def difference(values: list[Optional[float]], reference: list[Optional[float]]) -> float:
    """The largest difference over the largest entry. A worker writes null for NaN."""
    pairs = [(a, b) for a, b in zip(values, reference) if a is not None and b is not None]
    scale = max((abs(b) for _, b in pairs), default=0)
    if len(pairs) < max(len(values), len(reference)) or scale == 0:
        return math.inf
    return max(abs(a - b) for a, b in pairs) / scale


def find_faults(rows: dict[str, Row], standard_workload: Optional[str]) -> list[str]:
    """Compares each product, and each solution, with the first. Notes the difference in its row."""
    faults = [f"{name}: {row['failure']}" for name, row in rows.items() if "failure" in row]
    first: dict[bool, str] = {}
    for name, row in finished(rows).items():
        if not CONFIGURATIONS[name].is_galerkin:
            continue
        is_product = CONFIGURATIONS[name].is_product
        is_adaptive = CONFIGURATIONS[name].is_adaptive
        reference = first.get(False, name) if is_adaptive else first.setdefault(is_product, name)
        values, wanted = (
            [*one["samples"], one["max_mean"], one["max_std_dev"]] for one in (row, rows[reference])
        )
        gap = difference(values, wanted)
        row["difference"] = gap if math.isfinite(gap) else None
        allowed = PRODUCT_AGREEMENT if is_product else SOLUTION_AGREEMENT
        if gap > (ADAPTIVE_AGREEMENT if is_adaptive else allowed):
            faults.append(f"{name} differs from {reference} by {gap:.1e}")
        if is_product or is_adaptive:
            continue
        if row["residual"] is None or row["residual"] > RESIDUAL:
            faults.append(f"{name} ended at a residual of {row['residual']}")
        if standard_workload in KNOWN_MAXIMA:
            for key, known in zip(("max_mean", "max_std_dev"), KNOWN_MAXIMA[standard_workload]):
                if difference([row[key]], [known]) > SOLUTION_AGREEMENT:
                    faults.append(f"{name} has {key} {row[key]}, not {known}")
    return faults


def speed(ours: Row, other: Row, growth: float = 1) -> Row:
    """The median and the range over the rounds, in each of which both ran once."""
    mine, theirs = (row.get("seconds_of_each_run", [row["seconds"]]) for row in (ours, other))
    if len(mine) != len(theirs):
        theirs = [other["seconds"]] * len(mine)
    each = [growth * peer / own for own, peer in zip(mine, theirs)]
    return {"speed": statistics.median(each), "speed_range": [min(each), max(each)]}


def find_ratios(rows: dict[str, Row], machine: Optional[Row], fewest: Optional[Row]) -> list[Row]:
    """Ours against the peers, against the machine's peak, and against `fewest` ranks."""
    rows = finished(rows)
    peers = [name for name in rows if not CONFIGURATIONS[name].ours]
    sampling = [name for name in peers if not CONFIGURATIONS[name].is_galerkin]
    peers = [name for name in peers if name not in sampling]
    ratios: list[Row] = []

    def compare(name: str, against: str, other: Row) -> None:
        ratios.append({
            "ours": name, "against": against, **speed(rows[name], other),
            "memory": rows[name]["peak_bytes"] / other["peak_bytes"],
        })

    def compare_with_fastest(name: str, title: str, rivals: list[str]) -> None:
        if rivals:
            best = min(rivals, key=lambda rival: rows[rival]["seconds"])
            compare(name, f"{title} ({best})", rows[best])

    for name, row in rows.items():
        configuration = CONFIGURATIONS[name]
        if not configuration.ours:
            continue
        if configuration.varies:
            if configuration.varies in rows:
                compare(name, configuration.varies, rows[configuration.varies])
        elif configuration.is_product:
            for peer in peers:
                if CONFIGURATIONS[peer].is_product:
                    compare(name, peer, rows[peer])
            if machine:
                for unit in ("flops", "bytes"):
                    rate = row[f"product_{unit}"] / row["seconds"]
                    row[f"share_of_peak_{unit}"] = rate / machine[f"{unit}_per_second"]
        else:
            solves = [peer for peer in peers if not CONFIGURATIONS[peer].is_product]
            if configuration.method == "Hierarchical Schur":
                schur = [peer for peer in solves if CONFIGURATIONS[peer].method == "Schur"]
                compare_with_fastest(name, "Stokhos' Schur", schur)
            compare_with_fastest(name, "Stokhos' fastest", solves)
            if configuration.is_adaptive and "auto" in rows:
                compare(name, "auto", rows["auto"])
            # Collocation is held to the error of the adaptive solve, where there is one.
            if configuration.is_adaptive or "adaptive" not in rows:
                compare_with_fastest(name, "collocation", sampling)
        if fewest and name in finished(fewest["configurations"]):
            compare(name, f"itself on {fewest['ranks']} rank(s)", fewest["configurations"][name])
    return ratios


def find_growth(rows: dict[str, Row], smaller: Row) -> list[Row]:
    """Speed and memory per unknown, against the same configurations on a smaller workload."""
    before = finished(smaller["configurations"])
    ratios: list[Row] = []
    for name, row in finished(rows).items():
        if name not in before:
            continue
        growth = row["unknowns"] / before[name]["unknowns"]
        ratios.append({
            "ours": name, "against": f"itself on {smaller['workload']}, per unknown",
            **speed(row, before[name], growth),
            "memory": row["peak_bytes"] / before[name]["peak_bytes"] / growth,
        })
    return ratios


def format_row(name: str, row: Row) -> str:
    if "stopped_after_seconds" in row:
        return f"  {name:<28} stopped after {row['stopped_after_seconds']:.0f} s"
    if "failure" in row:
        return f"  {name:<28} failed"
    cells = [
        (row["seconds"], ".5f"), (row.get("setup_seconds"), ".3f"), (row.get("iterations"), "d"),
        (row["peak_bytes"] / 1e6, ".0f"), (row.get("residual"), ".1e"),
        (row.get("difference"), ".1e"),
    ]
    return f"  {name:<28}" + "".join(
        f"{'' if value is None else format(value, form):>11}" for value, form in cells
    )


def format_workload(result: Row) -> str:
    rows = result["configurations"]
    title = f"{result['workload']} on {result['ranks']} rank(s)"
    for row in list(finished(rows).values())[:1]:
        title += (f": grid {row['grid']}, N = {row['variables']}, P = {row['order']}, "
                  f"{row['blocks']} blocks, {row['unknowns']:,} unknowns")
    headings = ("seconds", "set-up", "iterations", "peak MB", "residual", "difference")
    lines = [title, " " * 30 + "".join(f"{heading:>11}" for heading in headings)]
    lines += [format_row(name, row) for name, row in rows.items()]
    for ratio in result["ratios"]:
        least, most = ratio["speed_range"]
        lines.append(f"  {ratio['ours']} against {ratio['against']}: {ratio['speed']:.2f}x the "
                     f"speed ({least:.2f} to {most:.2f}), {ratio['memory']:.2f}x the memory")
    machine = result["machine"]
    for name, row in rows.items():
        if "points" in row:
            lines.append(f"  {name} takes {row['points']} points for the Galerkin error of "
                         f"{row['galerkin_error']:.1e}")
        if "polynomials" in row:
            lines.append(f"  {name} ends with {row['polynomials']} polynomials after "
                         f"{row['steps']} steps, at an estimate of {row['error_estimate']:.1e}")
        if "newton_steps" in row:
            lines.append(f"  {name} takes {row['newton_steps']} steps with a rule of "
                         f"{row['rule_points']} points")
        if "residual_calls" in row:
            lines.append(f"  {name} calls the model for {row['residual_calls']} residuals and "
                         f"{row['jacobian_calls']} Jacobians")
        if "recompute_seconds" in row:
            share = row["recompute_seconds"] / row["warm_setup_seconds"]
            lines.append(f"  {name} computes again in {share:.2f} of a warm first set-up")
        if "share_of_peak_flops" in row:
            lines.append(
                f"  {name} reaches {row['share_of_peak_flops']:.0%} of "
                f"{machine['flops_per_second'] / 1e9:.0f} GFlop/s and "
                f"{row['share_of_peak_bytes']:.0%} of {machine['bytes_per_second'] / 1e9:.0f} GB/s"
            )
    lines += [f"  FAULT: {fault}" for fault in result["faults"]]
    return "\n".join(lines) + "\n"
