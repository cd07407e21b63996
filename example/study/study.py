"""The Python study of the README:  PYTHONPATH=build/python python3 example/study/study.py"""
import numpy as np
from scipy import sparse, stats
import hischur

n = 99
D = sparse.diags([-1, 2, -1], [-1, 0, 1], (n, n)) * (n + 1) ** 2
inputs = {"k": stats.lognorm(0.29356, scale=0.95783), "q": stats.uniform(7, 2)}
u = hischur.solve(lambda k, q: (k * D, np.full(n, q)), inputs)
print(f"{u.mean.max():.3f} +- {u.std.max():.3f}")
