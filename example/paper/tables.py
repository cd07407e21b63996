"""Reruns the paper's tables with the hischur program and prints them as Markdown.

Rows appear as they are done. The exit status is 1 if a convergence entry is off the independent
solver's or the work is off the paper's, and 2 if a run fails. See doc/published-tables.md.
"""

import argparse
import functools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from figures import (METHODS, PUBLISHED, PUBLISHED_BLOCKS, REFERENCE, Case, Entry, lognormal,
                     uniform)

RECIPE = {
    "Problem/Correlation Length": "0.5",
    "Problem/Dirichlet Boundary": "Left",
    "Problem/Load": "Every Block",
    "Basis/Normalize": "false",
    "Preconditioner/Level Solve": "Direct",
    "Random Field/Operator Form": "Expansion",
    "Preconditioner/Mean Preconditioner Type": "Amesos2",
    "Solver/Type": "CG",
    "Solver/Convergence Tolerance": "1e-8",
    "Solver/Maximum Iterations": "20000",
    "Output/Write Fields": "false",
}

# For one rank, Open MPI need not probe networks or start a daemon. Other MPIs ignore these.
QUICK_START = {
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_ess_singleton_isolated": "1",
}

VARIED = {"variables": "N", "order": "P", "cov": "CoV (%)", "elements": "1/h"}


class RunError(Exception):
    """The program gave no converged result."""


class Table(NamedTuple):
    """The cases that differ from `base` in the field `varied`."""

    base: Case
    varied: str
    values: Sequence[int]

    def cases(self) -> list[Case]:
        changes: list[dict[str, Any]] = [{self.varied: value} for value in self.values]
        return [self.base._replace(**change) for change in changes]


UNIFORM = uniform(10, 4, 4, 50)
LOGNORMAL = lognormal(10, 4, 4, 100)
TABLES = (
    Table(UNIFORM, "variables", range(1, 9)),
    Table(UNIFORM, "order", range(1, 9)),
    Table(UNIFORM, "cov", range(5, 56, 10)),
    Table(UNIFORM, "elements", range(5, 31, 5)),
    Table(LOGNORMAL, "variables", range(1, 5)),
    Table(LOGNORMAL, "order", range(1, 5)),
    Table(LOGNORMAL, "cov", range(25, 151, 25)),
    Table(LOGNORMAL, "elements", range(5, 31, 5)),
)


@functools.cache
def solve(program: str, case: Case, method: str) -> dict[str, Any]:
    """Returns the summary of one run. Cases that several tables share are run once."""
    settings = {
        **RECIPE,
        "Problem/Distribution": case.distribution,
        "Problem/Elements per Side": case.elements,
        "Problem/Coefficient of Variation": case.cov / 100,
        "Basis/Dimension": case.variables,
        "Basis/Order": case.order,
        "Preconditioner/Preconditioner Method": method,
    }
    with tempfile.TemporaryDirectory() as output:
        command = [program, "--output", output]
        for name, value in settings.items():
            command += ["--set", f"{name}={value}"]
        try:
            run = subprocess.run(command, env={**QUICK_START, **os.environ}, check=False,
                                 capture_output=True, text=True)
        except OSError as error:
            raise RunError(f"cannot start {program}: {error.strerror}. "
                           "example/paper/run.sh builds the program.") from error
        if run.returncode != 0:
            raise RunError(f"{method} on {case} ended with status {run.returncode}.\n{run.stderr}")
        summary: dict[str, Any] = json.loads(Path(output, "summary.json").read_text("utf-8"))
    return summary


def measure(program: str, case: Case, method: str) -> Entry:
    summary = solve(program, case, method)
    if summary["condition_estimate"] is None:
        raise RunError(f"{method} on {case} gave no condition estimate.")
    return summary["iterations"], summary["condition_estimate"]


def measure_work(program: str, variables: int, order: int) -> tuple[float, float]:
    """Block products and block solves in one application of hierarchical Schur."""
    summary = solve(program, uniform(10, variables, order, 50), "Hierarchical Schur")
    applications = summary["iterations"]  # CG applies the preconditioner once per iteration.
    return summary["block_products"] / applications, summary["block_solves"] / applications


def published_work(other: int) -> tuple[int, int]:
    nonzero, diagonal = PUBLISHED_BLOCKS[other]
    return nonzero - diagonal, 2 * diagonal - 1


def agrees(method: str, measured: Entry, reference: Entry) -> bool:
    """Rounding errors shift the long unpreconditioned runs more than the others."""
    share = 0.10 if method == "None" else 0.03
    return (abs(measured[0] - reference[0]) <= max(1, share * reference[0])
            and abs(measured[1] - reference[1]) <= share * reference[1])


def print_row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_head(title: str, columns: Sequence[str]) -> None:
    print(f"### {title}\n")
    print_row(columns)
    print("|" + "--:|" * len(columns))


def print_convergence(program: str, table: Table) -> list[str]:
    """Prints one table, and returns its misses."""
    fixed = ", ".join(f"{label} = {getattr(table.base, field)}"
                      for field, label in VARIED.items() if field != table.varied)
    print_head(f"{table.base.distribution}: {fixed}",
               [VARIED[table.varied], *(name for method in METHODS for name in (method, "κ"))])
    misses = []
    for value, case in zip(table.values, table.cases()):
        cells = [str(value)]
        for method, published, reference in zip(METHODS, PUBLISHED[case], REFERENCE[case]):
            measured = measure(program, case, method)
            digits = 0 if method == "None" else 2 if published[1] >= 2 else 3
            cells += [f"{published[0]} / {measured[0]}",
                      f"{published[1]:.{digits}f} / {measured[1]:.{digits}f}"]
            if not agrees(method, measured, reference):
                misses.append(f"{method} on {case}: {measured}, but the reference is {reference}")
        print_row(cells)
    print()
    return misses


def print_work(program: str) -> list[str]:
    """Prints the work table, and returns its misses."""
    print_head("Work in one application of hierarchical Schur",
               ["k", "Nonzero blocks (paper)", "Diagonal blocks (paper)",
                "Products, N = k, P = 4", "Solves", "Products, N = 4, P = k", "Solves"])
    misses = []
    for other, blocks in PUBLISHED_BLOCKS.items():
        cells: list[object] = [other, *blocks]
        published = published_work(other)
        for variables, order in ((other, 4), (4, other)):
            measured = measure_work(program, variables, order)
            cells += [f"{theirs} / {ours:g}" for theirs, ours in zip(published, measured)]
            if measured != published:
                misses.append(f"work at N = {variables}, P = {order}: {measured}, not {published}")
        print_row(cells)
    print()
    return misses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", required=True, help="the path of the hischur program")
    parser.add_argument("--only", choices=("uniform", "lognormal", "work"),
                        help="print just these tables")
    options = parser.parse_args()
    tables = [table for table in TABLES if options.only in (None, table.base.distribution.lower())]
    print("Each cell is published / measured. Under a method's name stand its CG iterations, and\n"
          "under κ its condition estimate.\n")
    misses = []
    try:
        for table in tables:
            misses += print_convergence(options.program, table)
        if options.only in (None, "work"):
            misses += print_work(options.program)
    except RunError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    for miss in misses:
        print(f"miss: {miss}", file=sys.stderr)
    entries = len(METHODS) * sum(len(table.values) for table in tables)
    work = " and the work table" if options.only in (None, "work") else ""
    print(f"Checked {entries} convergence entries{work}: {len(misses)} missed.", file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
