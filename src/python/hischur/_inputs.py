"""Random fields, measured samples, and SciPy's distributions."""

from collections.abc import Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array

_COVARIANCES = {"exponential": "Exponential", "separable_exponential": "Separable Exponential",
                "matern32": "Matern 3/2", "matern52": "Matern 5/2",
                "squared_exponential": "Squared Exponential"}


class RandomField:
    """A random coefficient on any points, by its Karhunen-Loève expansion.

    A callback gets it as an array with one value for each point.

    Args:
        points: A row of coordinates for each point, or a one-dimensional array.
        weights: The volume that each point stands for. By default all are equal.
        distribution: "lognormal", "uniform" or "gaussian".
        covariance: "matern52", "matern32", "exponential", "separable_exponential" or
            "squared_exponential".
        length: The correlation length in the units of the points, or one for each coordinate.
        cov: The coefficient of variation. That of a uniform field is in truth cov / sqrt(3).
        mean: The mean of the coefficient.
        modes: The number of modes. By default it is the fewest that hold `variance_share`.
        preserve_variance: Whether the modes are scaled so that every point has the mean and the
            variation asked for.
        settings: Further entries of the sublist "Random Field".
        comm: A communicator of mpi4py. Each of its ranks gives its own points.
    """

    def __init__(self, points: ArrayLike, weights: Optional[ArrayLike] = None, *,
                 distribution: str = "lognormal", covariance: str = "matern52", length: ArrayLike,
                 cov: float = 0.5, mean: float = 1.0, modes: Optional[int] = None,
                 variance_share: float = 0.9, preserve_variance: bool = False,
                 settings: Optional[Mapping[str, Any]] = None, comm: Any = None) -> None:
        ranks = _arrays.communicator(comm)
        with _arrays.together(ranks):
            cloud = _arrays.table(points, "points")
            volumes = np.ones(len(cloud)) if weights is None else _arrays.vector(weights, "weights")
            if len(volumes) != len(cloud):
                raise _core.Error(f"There are {len(cloud)} points, but {len(volumes)} weights. "
                                  "Give a row of points and a weight for each point.")
            if covariance not in [*_COVARIANCES, *_COVARIANCES.values()]:
                raise _core.Error(f"There is no covariance {covariance!r}. Give one of "
                                  f"{', '.join(_COVARIANCES)}.")
            if modes is not None and modes < 1:
                raise _core.Error(f"modes is {modes}. Give at least 1, or leave it out.")
            if np.ndim(mean) > 0 or np.ndim(cov) > 0:
                raise _core.Error("mean and cov must be single numbers. For a mean that varies in "
                                  "space, multiply the field by it in your assembly.")
            own = _arrays.parameters({
                "Distribution": distribution,
                "Covariance": _COVARIANCES.get(covariance, covariance),
                "Correlation Length": length, "Coefficient of Variation": cov, "Mean": mean,
                "Dimension": modes or 0, "Variance Share": variance_share,
                "Preserve Variance": preserve_variance, **(settings or {})}, "The field's setting ")
        self._field = _core.Field(ranks, cloud, volumes, {"Random Field": own})

    @property
    def eigenvalues(self) -> Array:
        """One for each mode, in descending order."""
        return np.array(self._field.eigenvalues())

    @property
    def modes(self) -> Array:
        """A row for each point, and a column for each mode."""
        return self._field.modes()

    @property
    def variance_share(self) -> float:
        """The share of the variance that the modes hold."""
        return self._field.variance_share()

    def realization(self, xi: ArrayLike) -> Array:
        """The field for one number per mode: standard normal, or in [-1, 1] if it is uniform."""
        return self._field.realization(_arrays.vector(xi, "xi"))

    def __repr__(self) -> str:
        return (f"<RandomField with {len(self.eigenvalues)} modes, which hold "
                f"{self.variance_share:.0%} of the variance>")


class Sample:
    """A variable that takes each of some measured values with equal probability."""

    def __init__(self, values: ArrayLike) -> None:
        self.values = _arrays.vector(values, "The sample").copy()


def variable_of(name: str, given: Any) -> _core.Variable:
    """The library's form of a Sample, or of a distribution of scipy.stats."""
    if isinstance(given, Sample):
        return _core.Variable.sample(given.values)
    # Importing it takes longer than a small study, so that waits until a user has done so.
    from scipy import special, stats
    law = given() if isinstance(given, stats.rv_continuous) and given.numargs == 0 else given
    family = getattr(law, "dist", law)
    if isinstance(family, stats.rv_discrete):
        raise _core.Error(f"The input {name!r} is discrete, and a polynomial in it needs a "
                          "continuous one. For equally likely values, give hischur.Sample(values).")
    if family is law or not isinstance(family, stats.rv_continuous):
        raise TypeError(f"The input {name!r} is of type {type(given).__name__}. Give a Sample, a "
                        "RandomField, or a frozen distribution such as scipy.stats.norm(2, 0.1).")
    lower, upper = law.support()
    if np.ndim(lower) > 0 or np.isnan(lower):
        raise _core.Error(f"The input {name!r} has parameters that are arrays or out of range. "
                          "Give one valid number for each.")
    mean, variance = map(float, law.stats("mv"))
    if not 0 < variance < np.inf:
        raise _core.Error(f"The input {name!r} has no finite variance. Truncate its distribution.")

    def is_a(*others: Any) -> bool:
        return any(type(family) is type(other) for other in others)

    if is_a(stats.uniform):
        return _core.Variable.uniform(lower, upper)
    if is_a(stats.norm):
        return _core.Variable.normal(mean, variance ** 0.5)
    if is_a(stats.lognorm) and lower == 0:
        return _core.Variable.lognormal(mean, variance ** 0.5)
    if is_a(stats.loguniform) and abs(lower * upper - law.median() ** 2) < 1e-12 * lower * upper:
        return _core.Variable.log_uniform(lower, upper)
    if is_a(stats.beta):
        shapes = {**dict(zip("ab", law.args)), **law.kwds}
        return _core.Variable.beta(shapes["a"], shapes["b"], lower, upper)
    # Quantiles are slow where SciPy must search for them, and they jump where a histogram is empty.
    searches = getattr(type(family), "_ppf", None) is getattr(stats.rv_continuous, "_ppf", None)
    if (searches or isinstance(family, stats.rv_histogram)) and np.isfinite(upper - lower):
        return _core.Variable.density(law.pdf, lower, upper)

    def quantiles(normal: list[float]) -> Array:
        z = np.array(normal)
        with np.errstate(all="ignore"):
            sides = law.ppf(special.ndtr(z[z < 0]))[::-1], law.isf(special.ndtr(-z[z >= 0]))
        # Far out in a tail, SciPy's quantiles may be rounding errors or not finite.
        below, above = (np.where(np.isfinite(side), side, np.nan) for side in sides)
        above = np.fmax.accumulate(above)
        return np.concatenate([np.fmin.accumulate(below)[::-1], above])

    return _core.Variable.transformed_normal(quantiles)
