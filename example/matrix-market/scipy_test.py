"""Runs the example, and compares hischur's result with SciPy's solve of the assembled system."""

import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.polynomial import legendre
from scipy import io, sparse
from scipy.sparse.linalg import spsolve

ORDER = 4


def assembled_solution(folder, degrees):
    """The u_k as columns, and E[psi_k^2], for the polynomials with the given pairs of degrees."""
    points, weights = legendre.leggauss(ORDER + 1)
    values = legendre.legvander(points, ORDER)
    # E[P_j P_k] and E[xi P_j P_k] in one variable.
    plain, linear = (values.T @ np.diag(weights / 2 * points**p) @ values for p in (0, 1))
    first, second = (np.ix_(column, column) for column in degrees.T)
    G = [plain[first] * plain[second], linear[first] * plain[second], plain[first] * linear[second]]
    A = sum(sparse.kron(g, io.mmread(str(folder / f"K{i}.mtx"))) for i, g in enumerate(G))
    b = np.kron(G[0][:, 0], io.mmread(str(folder / "f.mtx")).ravel())
    return spsolve(A.tocsc(), b).reshape(len(degrees), -1).T, np.diag(G[0])


class MatrixMarketExample(unittest.TestCase):
    def test_the_result_equals_the_assembled_direct_solve(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        folder = Path(scratch.name)
        subprocess.run([sys.executable, Path(__file__).with_name("write.py"), folder], check=True)
        for ranks in (1, 2):
            with self.subTest(ranks=ranks):
                output = folder / f"results-{ranks}"
                subprocess.run([*shlex.split(os.environ["HISCHUR_MPIEXEC"]), str(ranks),
                                os.environ["HISCHUR_PROGRAM"], folder / "problem.xml",
                                "--output", output],
                               check=True, timeout=300, stdin=subprocess.DEVNULL)
                degrees = np.loadtxt(output / "basis.csv", delimiter=",", skiprows=1,
                                     usecols=(1, 2), dtype=int)
                self.assertEqual(len(degrees), (ORDER + 1) * (ORDER + 2) // 2)
                u, norms = assembled_solution(folder, degrees)
                expected = {"coefficients": u, "mean": u[:, :1],
                            "std_dev": np.sqrt(u[:, 1:]**2 @ norms[1:, None])}
                for name, field in expected.items():
                    np.testing.assert_allclose(io.mmread(str(output / f"{name}.mtx")), field,
                                               rtol=0, atol=1e-10, err_msg=name)
