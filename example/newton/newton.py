"""The problem of main.cpp in Python: -(a (1 + u^2) u')' = 8 on (0, 1), with u = 0 at both ends."""

import numpy as np
from scipy import sparse, stats
import hischur

n = 99
D = sparse.diags([-1, 2, -1], [-1, 0, 1], (n, n)) * (n + 1) ** 2
result = hischur.solve_nonlinear(lambda u, a: a * (D @ (u + u ** 3 / 3)) - 8,
                                 lambda u, a: a * D @ sparse.diags(1 + u ** 2),
                                 np.zeros(n), {"a": stats.uniform(0.5, 1)}, tolerance=1e-6)
print(f"largest mean: {result.mean.max():.5f}")
