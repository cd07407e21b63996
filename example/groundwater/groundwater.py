"""The water table between two rivers, 1 km apart:  python3 groundwater.py [PICTURE]"""
import sys
import numpy as np
from scipy import sparse, stats
import hischur

n, h = 99, 10.0  # There are n x n nodes, h metres apart. No water leaves to the north or the south.
across, along = sparse.eye(n + 1, n) - sparse.eye(n + 1, n, -1), np.diff(np.eye(n), axis=0)
G = sparse.vstack([sparse.kron(across, np.eye(n)), sparse.kron(np.eye(n), along)]).tocsr()
links = abs(G) @ (h * np.mgrid[:n, :n].reshape(2, -1).T) / (abs(G) @ np.ones((n * n, 1)))


def assemble(T: np.ndarray, recharge: float) -> tuple[sparse.spmatrix, np.ndarray]:
    return G.T @ sparse.diags(T) @ G, np.full(n * n, recharge * h * h)


T = hischur.RandomField(links, length=300, mean=50, cov=0.6, modes=12, preserve_variance=True)
inputs = {"T": T, "recharge": stats.gamma(9, scale=1e-4)}  # They are in m²/day and in m/day.
well = np.eye(1, n * n, n * n // 2)
if __name__ == "__main__":
    result = hischur.solve(assemble, inputs, tolerance=2e-3, quantities={"head in m": well})
    print(result)
    result.plot().savefig(sys.argv[1] if sys.argv[1:] else "groundwater.png")
