#!/usr/bin/python3
"""Times example/groundwater against the same study in C++, and against plain Monte Carlo.

    PYTHONPATH=build/python test/performance/groundwater.py --build build

Each run is a fresh process on one thread. Monte Carlo would take hours, so its time is that of
some samples, scaled to the number that gives the standard deviation the tolerance as its
root-mean-square error.
"""

import argparse
import os
import runpy
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

EXAMPLE = Path(__file__).resolve().parents[2] / "example" / "groundwater" / "groundwater.py"


def study(tolerance: float) -> list[float]:
    """The seconds without and with the assembly, and the head's mean, deviation and kurtosis."""
    import hischur
    example = runpy.run_path(str(EXAMPLE))
    in_callback = 0.0

    def assemble(**inputs: Any) -> Any:
        nonlocal in_callback
        called = time.perf_counter()
        system = example["assemble"](**inputs)
        in_callback += time.perf_counter() - called
        return system

    start = time.perf_counter()
    T = hischur.RandomField(example["links"], length=300, mean=50, cov=0.6, modes=12,
                            preserve_variance=True)
    head = hischur.solve(assemble, {**example["inputs"], "T": T}, tolerance=tolerance,
                         progress=False,
                         quantities={"head": example["well"]}).quantities["head"]
    seconds = time.perf_counter() - start
    return [seconds - in_callback, head.mean, head.std, seconds, head.kurtosis]


def seconds_of_sample(samples: int) -> list[float]:
    import numpy as np
    from scipy.sparse.linalg import splu
    example = runpy.run_path(str(EXAMPLE))
    random = np.random.default_rng(0)
    start = time.perf_counter()
    for recharge in example["inputs"]["recharge"].rvs(samples, random_state=random):
        K, f = example["assemble"](example["T"].realization(random.standard_normal(12)), recharge)
        splu(K.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve(f)
    return [(time.perf_counter() - start) / samples]


def figures_of(*command: object) -> list[float]:
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(list(map(str, command)), env=environment, check=True,
                         stdout=subprocess.PIPE)
    return list(map(float, run.stdout.split()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--tolerance", type=float, default=2e-3)
    parser.add_argument("--samples", type=int, default=100)
    parser.add_argument("--worker", choices=["study", "sampling"], help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.worker:
        return print(*(study(given.tolerance) if given.worker == "study"
                       else seconds_of_sample(given.samples)))

    own = [sys.executable, __file__, "--tolerance", given.tolerance, "--samples", given.samples,
           "--worker"]
    rows: dict[str, list[float]] = {}
    for _ in range(given.repeats):
        cpp = figures_of(given.build / "test/performance/benchmark_groundwater", 99,
                         given.tolerance)
        seconds, mean, std, whole, kurtosis = figures_of(*own, "study")
        if max(abs(mean - cpp[1]), abs(std - cpp[2])) > given.tolerance * std:
            sys.exit(f"Python finds {mean} and {std}, but C++ finds {cpp[1]} and {cpp[2]}.")
        samples = (kurtosis - 1) / 4 / given.tolerance ** 2
        sampling = samples * figures_of(*own, "sampling")[0]
        for name, value in [("Seconds in Python", whole),
                            ("Seconds in C++, without the assembly", cpp[0]),
                            ("Python / C++, without the assembly", seconds / cpp[0]),
                            ("Samples of Monte Carlo", samples),
                            ("Seconds of Monte Carlo", sampling),
                            ("Monte Carlo / Python", sampling / whole)]:
            rows.setdefault(name, []).append(value)
    for name, values in rows.items():
        print(f"{name}: {statistics.median(values):.4g} ({min(values):.4g} to {max(values):.4g})")


if __name__ == "__main__":
    main()
