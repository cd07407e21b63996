#!/usr/bin/env python3
"""Times lognormal fields with many variables, in fresh processes on one core.

The first comparison is with the uniform problem of the same size, in the program. The second is
with quasi-Monte Carlo sampling at the same error of the standard deviation. Errors hardly depend on
the mesh, so they are found on a coarse one, and a few timed samples stand for all.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scipy import stats

ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def spread(values: list[float]) -> str:
    return f"{median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


def run_program(program: Path, settings: list[str]) -> tuple[float, float]:
    """The seconds from the start of the assembly to the solution, and the peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(program), "--output", folder]
        command += [word for setting in settings for word in ("--set", setting)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                   env=ONE_THREAD)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"This failed: {command}")
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return sum(summary["seconds"].values()), usage.ru_maxrss


def compare_with_uniform(options: argparse.Namespace) -> None:
    settings = [f"Problem/Elements per Side={8 if options.tiny else 64}", "Basis/Order=3",
                f"Basis/Dimension={4 if options.tiny else 20}", "Basis/Normalize=true",
                "Preconditioner/Preconditioner Method=Auto", "Output/Write Fields=false"]
    lognormal = ["Problem/Distribution=Lognormal", "Problem/Coefficient of Variation=1"]
    program = options.build / "bin" / "hischur"
    pairs = [(run_program(program, settings + lognormal), run_program(program, settings))
             for _ in range(options.repeats)]
    print("Lognormal, order 3:", spread([ours[0] for ours, _ in pairs]), "s")
    for k, name in enumerate(["time", "memory"]):
        print(f"  Its {name} over H2's:", spread([ours[k] / other[k] for ours, other in pairs]))


def compare_with_sampling(options: argparse.Namespace) -> None:
    cells, coarse, modes, most = (8, 8, 4, 256) if options.tiny else (256, 16, 50, 32768)
    timed = 32

    def run(size: int, method: str, amount: float, seed: int = 0) -> Any:
        points = np.empty((0, 0)) if method == "Galerkin" else stats.norm.ppf(
            stats.qmc.Sobol(modes, seed=seed).random(int(amount)))
        worker = options.build / "test" / "performance" / "benchmark_sampling"
        return json.loads(subprocess.run(
            [worker, str(size), str(modes), str(options.length), method, str(amount)], check=True,
            input=" ".join(map(str, points.ravel())), stdout=subprocess.PIPE, text=True,
            env=ONE_THREAD).stdout)

    sampled = [np.array(run(coarse, "Mean", most, seed)["deviations"]) for seed in range(4)]
    # The reference has sixteen times the samples of any run that is compared with it.
    reference = np.mean([deviations[-1] for deviations in sampled], axis=0)
    galerkin = run(coarse, "Galerkin", options.tolerance)["deviations"]

    def errors(deviations: Any, norm: float) -> Any:
        return (np.linalg.norm(deviations - reference, norm, axis=1)
                / np.linalg.norm(reference, norm))

    def samples_for(error: float, norm: float) -> float:
        theirs = np.sqrt(np.mean([errors(own, norm) ** 2 for own in sampled], axis=0))[:-2]
        # A straight line through five powers of two evens out the noise of four scramblings.
        slope, offset = np.polyfit(np.arange(len(theirs))[-5:], np.log2(theirs[-5:]), 1)
        return float(2 ** ((np.log2(error) - offset) / slope))

    runs = [(run(cells, "Galerkin", options.tolerance),
             min(run(cells, method, timed)["seconds"] / timed for method in ("Mean", "Aggregates")))
            for _ in range(options.repeats)]
    first = runs[0][0]
    print(f"{modes} modes with {first['variance_share']:.1%} of the variance, found in",
          f"{first['field_seconds']:.1f} s: {first['calls']} calls, {first['polynomials']}",
          f"polynomials, {first['peak_bytes'] / 1e9:.2f} GB,",
          spread([own["seconds"] for own, _ in runs]), "s")
    for name, norm in ("Euclidean", 2), ("maximum", np.inf):
        for error in errors(galerkin, norm)[0], 1e-2:
            samples = samples_for(error, norm)
            print(f"  Speed against {samples:.0f} samples, whose error in the {name} norm is",
                  f"{error:.2g}:", spread([samples * each / own["seconds"] for own, each in runs]))
    print("  In each norm, the first error is ours.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--length", type=float, default=0.2, help="the correlation length")
    parser.add_argument("--tolerance", type=float, default=1e-2, help="our Statistics Tolerance")
    parser.add_argument("--tiny", action="store_true", help="the sizes for tests")
    options = parser.parse_args()
    compare_with_uniform(options)
    compare_with_sampling(options)


if __name__ == "__main__":
    main()
