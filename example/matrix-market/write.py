"""Writes a problem for hischur with SciPy.

    python3 example/matrix-market/write.py build/rod
    mpirun -np 2 build/bin/hischur build/rod/problem.xml --output build/rod/results

The problem is -(a u')' = 1, u(0) = u(1) = 0, where the xi_i are uniform on [-1, 1] and
a = 1 + 0.4 xi_1 cos(pi x) + 0.2 xi_2 cos(2 pi x).
"""

import sys
from pathlib import Path

import numpy as np
from scipy import io, sparse

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "rod")
folder.mkdir(parents=True, exist_ok=True)

# 1. D takes differences of the values at n points. They belong to the midpoints x.
n = 50
D = (n + 1) * (sparse.eye(n + 1, n) - sparse.eye(n + 1, n, k=-1))
x = (np.arange(n + 1) + 0.5) / (n + 1)

# 2. One matrix for each term of a: K0.mtx multiplies 1, K1.mtx xi_1, and K2.mtx xi_2.
for i, size in enumerate([1.0, 0.4, 0.2]):
    io.mmwrite(str(folder / f"K{i}.mtx"), D.T @ sparse.diags(size * np.cos(i * np.pi * x)) @ D)

# 3. The load, and the parameter file, which names the files and the basis.
io.mmwrite(str(folder / "f.mtx"), np.ones((n, 1)))
(folder / "problem.xml").write_bytes(Path(__file__).with_name("problem.xml").read_bytes())
