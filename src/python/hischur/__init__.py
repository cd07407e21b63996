"""The statistics of a PDE with random inputs, by the stochastic Galerkin method.

    k = hischur.RandomField(points, weights, length=0.6, cov=0.6, modes=6)
    result = hischur.solve(assemble, {"k": k, "s": scipy.stats.uniform(1, 2)})
    result.mean, result.std, result.sobol["k"], result.quantile(0.95)

Here assemble(k, s) returns a SciPy sparse matrix and a load. See solve() for the rest.
"""

from ._core import Error, version as __version__
from ._files import load
from ._inputs import RandomField, Sample
from ._results import ConvergenceWarning, NotConverged, Quantity, Result, StudyWarning
from ._study import solve, solve_affine, solve_nonlinear

__all__ = ["ConvergenceWarning", "Error", "NotConverged", "Quantity", "RandomField", "Result",
           "Sample", "StudyWarning", "__version__", "load", "solve", "solve_affine",
           "solve_nonlinear"]
