#!/usr/bin/env python3
"""Times HiSchur beside its peers, checks that their results agree, and prints and saves the ratios.

Each configuration runs in a process of its own. A solve is timed from having the K_i and the
tensor to a true residual of 1e-8. The exit status is 1 if a run fails or a result disagrees.
"""

import argparse
import json
import os
import platform
import shlex
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Optional

from configurations import (
    CONFIGURATIONS, GROWN_FROM, LEADERS, OURS_ONLY, QUICK, WORKLOADS, Configuration)
from report import Row, find_faults, find_growth, find_ratios, format_workload

ROOT = Path(__file__).resolve().parents[2]


class RunFailed(Exception):
    pass


class Workers:
    """The worker programs of one build."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.folder: Path = options.build / "test" / "performance"
        listing = self.folder / "workers.txt"
        if options.compile and not listing.exists():
            self.set_up(options, "configure -DHiSchur_ENABLE_TESTS=ON")
        if not listing.exists():
            sys.exit(f"{options.build} holds no build of the benchmark. Leave out --no-compile.")
        names, launcher = listing.read_text().splitlines()
        self.launcher = launcher.split()
        self.names = set(names.split())
        if options.compile:
            self.names &= {"machine"} | {CONFIGURATIONS[c].worker for c in options.configurations}
            targets = " ".join(f"benchmark_{name}" for name in sorted(self.names))
            self.set_up(options, f"compile --target {targets}")
        self.names = {name for name in self.names if (self.folder / f"benchmark_{name}").exists()}

    @staticmethod
    def set_up(options: argparse.Namespace, command: str) -> None:
        script = f"set -e; source {shlex.quote(str(ROOT / 'cmake' / 'setup.sh'))}; {command}"
        environment = {**os.environ, "HISCHUR_BUILD_DIR": str(options.build)}
        if subprocess.run(["bash", "-c", script], env=environment, stdout=sys.stderr).returncode:
            sys.exit("The benchmark did not build.")

    def run(self, name: str, ranks: int, arguments: list[str], limit: Optional[float]) -> Row:
        """The worker's JSON line. Raises TimeoutExpired after `limit` seconds."""
        command = [str(self.folder / f"benchmark_{name}"), *arguments]
        if ranks > 1:
            command = [*self.launcher, str(ranks), *command]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as process:
            try:
                output, errors = process.communicate(timeout=limit)
            except subprocess.TimeoutExpired:
                process.terminate()  # Unlike a kill, this lets the launcher end its ranks.
                process.communicate()
                raise
        lines = [line for line in output.splitlines() if line.startswith("{")]
        if process.returncode != 0 or not lines:
            raise RunFailed(f"status {process.returncode} from {shlex.join(command)}\n{errors}")
        return json.loads(lines[-1])


def worker_arguments(
    options: argparse.Namespace, workload: str, configuration: Configuration
) -> list[str]:
    arguments = ["--workload", workload, "--method", configuration.method, "--samples"]
    if options.tiny:
        arguments.append("--tiny")
    for size in ("grid", "variables", "order"):
        if getattr(options, size) is not None:
            arguments += [f"--{size}", str(getattr(options, size))]
    for setting in (*configuration.settings, *(options.set if configuration.ours else ())):
        arguments += ["--set", setting]
    return arguments


def seconds_of(run: Row) -> float:
    return run.get("product_seconds") or run["setup_seconds"] + run["solve_seconds"]


def is_outrun(name: str, runs: dict[str, list[Row]]) -> bool:
    """Whether a peer is too slow to enter any ratio, so that one run of it is enough."""
    own = CONFIGURATIONS[name]
    if own.ours or own.is_product:
        return False
    best = {
        rival: min(map(seconds_of, done))
        for rival, done in runs.items()
        if done and not CONFIGURATIONS[rival].ours and not CONFIGURATIONS[rival].is_product
        and CONFIGURATIONS[rival].is_galerkin == own.is_galerkin
        and (own.method != "Schur" or CONFIGURATIONS[rival].method == "Schur")
    }
    return name not in best or best[name] > 1.2 * min(best.values())


def summarise(runs: list[Row]) -> Row:
    """The first run, with medians in place of its times and its memory."""
    for run in runs:
        run["seconds"] = seconds_of(run)
    row = dict(runs[0])
    for key in row:
        if key.endswith("seconds") or key == "peak_bytes":
            row[key] = statistics.median(run[key] for run in runs)
    row["seconds_of_each_run"] = [run["seconds"] for run in runs]
    return row


def measure(
    options: argparse.Namespace, workers: Workers, workload: str, ranks: int
) -> dict[str, Row]:
    """Takes the configurations in turn, so that a drift in the machine's speed hits all alike."""
    chosen = {
        name: configuration
        for name, configuration in CONFIGURATIONS.items()
        if name in options.configurations
        and configuration.worker in workers.names
        and (not options.leaders or name == "auto" or name in LEADERS[workload])
        and configuration.applies(workload, ranks)
        and (ranks == min(options.ranks) or configuration.ours and workload not in OURS_ONLY)
    }
    runs: dict[str, list[Row]] = {name: [] for name in chosen}
    ended: dict[str, Row] = {}
    quickest: dict[str, float] = {}
    for repeat in range(1, options.repeats + 1):
        for name, configuration in chosen.items():
            if name in ended or (repeat > 1 and options.patience and is_outrun(name, runs)):
                continue
            twin = configuration.varies
            if options.patience and twin in runs and is_outrun(twin, runs):
                continue
            # Once one mean solver has finished a method, a far slower one need not.
            limit = None
            if options.patience and not configuration.ours and not options.tiny:
                if not runs[name] and configuration.family in quickest:
                    limit = options.patience * quickest[configuration.family] + 2
            arguments = worker_arguments(options, workload, configuration)
            start = time.monotonic()
            try:
                runs[name].append(workers.run(configuration.worker, ranks, arguments, limit))
            except subprocess.TimeoutExpired:
                ended[name] = {"stopped_after_seconds": limit}
            except RunFailed as failure:
                ended[name] = {"failure": str(failure)}
            wall = time.monotonic() - start
            if name not in ended:
                quickest[configuration.family] = min(wall, quickest.get(configuration.family, wall))
            print(f"{workload} {name}, run {repeat}: {wall:.1f} s", file=sys.stderr, flush=True)
    return {name: ended.get(name) or summarise(runs[name])
            for name in chosen if name in ended or runs[name]}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--workloads", nargs="+", choices=WORKLOADS, metavar="NAME",
        help="; ".join(f"{name}: {text}" for name, text in WORKLOADS.items()))
    add("--leaders", action="store_true", help="on one rank, beside the fastest peers only")
    add("--quick", action="store_true", help=f"the same for {', '.join(QUICK)} only")
    add("--configurations", nargs="+", metavar="NAME",
        choices=[*CONFIGURATIONS, "ours", "stokhos", "collocation"],
        default=[name for name, one in CONFIGURATIONS.items() if one.by_default],
        help=f"ours, stokhos, collocation, or some of {', '.join(CONFIGURATIONS)}")
    add("--repeats", type=positive, default=3, help="runs to take the median of (3)")
    add("--ranks", type=positive, nargs="+",
        help="numbers of MPI ranks (1 2); the peers run on the first")
    add("--set", action="append", default=[], metavar="SUBLIST/NAME=VALUE",
        help="a parameter for HiSchur's solves")
    add("--grid", type=positive, help="cells per side, in place of the workload's")
    add("--variables", "-N", type=positive, help="random variables, in place of the workload's")
    add("--order", "-P", type=positive, help="polynomial degree, in place of the workload's")
    add("--tiny", action="store_true", help="sizes for a test; the times mean nothing")
    add("--patience", type=float, default=1.3, metavar="FACTOR",
        help="stop a Stokhos run this many times slower than the same method with another mean "
        "solver, and do not repeat one that is clearly beaten (1.3; 0 runs all in full)")
    add("--build", type=lambda text: Path(text).resolve(), default=ROOT / "build",
        help="the build folder")
    add("--no-compile", dest="compile", action="store_false", help="use the workers that are built")
    add("--json", type=Path, help="where the results go (benchmark.json in the build folder)")
    options = parser.parse_args()
    options.leaders = options.leaders or options.quick
    offered = QUICK if options.quick else list(LEADERS) if options.leaders else list(WORKLOADS)
    options.workloads = options.workloads or offered
    options.ranks = options.ranks or ([1] if options.leaders else [1, 2])
    if set(options.workloads) - set(offered):
        parser.error(f"this run has only the workloads {', '.join(offered)}")
    options.configurations = [
        name
        for name, one in CONFIGURATIONS.items()
        if {name, "ours" if one.ours else name.split("-")[0]} & set(options.configurations)
    ]
    options.json = options.json or options.build / "benchmark.json"
    return options


def main() -> int:
    options = parse_options()
    workers = Workers(options)
    absent = {CONFIGURATIONS[name].worker for name in options.configurations} - workers.names
    for name in sorted(absent):
        print(f"Left out, since this build lacks it: benchmark_{name}")
    standard_size = not (options.tiny or options.grid or options.variables or options.order)
    results: list[dict[str, Any]] = []
    document = {"command": shlex.join(sys.argv), "processor": processor(), "results": results}
    for ranks in sorted(set(options.ranks)):
        machine = None
        if "machine" in workers.names:
            machine = workers.run("machine", ranks, ["--tiny"] if options.tiny else [], None)
        for workload in options.workloads:
            rows = measure(options, workers, workload, ranks)
            if not rows:
                continue
            faults = find_faults(rows, workload if standard_size else None)
            for row in rows.values():
                row.pop("samples", None)
            fewest = next((one for one in results if one["workload"] == workload), None)
            ratios = find_ratios(rows, machine, fewest)
            for smaller in results:
                if (smaller["workload"], smaller["ranks"]) == (GROWN_FROM.get(workload), ranks):
                    ratios += find_growth(rows, smaller)
            results.append({
                "workload": workload, "ranks": ranks, "machine": machine, "configurations": rows,
                "ratios": ratios, "faults": faults,
            })
            print(format_workload(results[-1]), flush=True)
            options.json.write_text(json.dumps(document, indent=1) + "\n")
    if not results:
        sys.exit("None of the chosen configurations can run on the chosen workloads.")
    print(f"{document['processor']}; median of {options.repeats}. Saved as {options.json}")
    return 1 if any(result["faults"] for result in results) else 0


if __name__ == "__main__":
    sys.exit(main())
