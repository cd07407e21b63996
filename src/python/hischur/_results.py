"""What a study finds."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, Optional, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _plots
from ._arrays import Array

Key = TypeVar("Key")
Value = TypeVar("Value", float, Array)


class StudyWarning(UserWarning):
    """Something about a study that may make its result less accurate, or the study slow."""


class ConvergenceWarning(StudyWarning):
    """A result has not converged, and is returned all the same."""


class NotConverged(RuntimeError):
    """A study has not reached its tolerance. `result` holds the best that it found."""

    def __init__(self, message: str, result: Optional[Result] = None) -> None:
        super().__init__(message)
        self.result = result


class Errors(NamedTuple):
    """The estimated errors of a mean and of a standard deviation."""

    mean: float
    std: float


class Step(NamedTuple):
    """One basis of a study, with the relative errors of the solution's statistics."""

    polynomials: int
    error: Errors
    seconds: float


class Indices(Mapping[Key, Value]):
    """Sobol indices by name. Each is computed when it is asked for."""

    def __init__(self, keys: Sequence[Key], compute: Callable[[Key], Value]) -> None:
        self._keys = keys
        self._compute: Callable[[Key], Value] = compute

    def __getitem__(self, key: Key) -> Value:
        try:
            return self._compute(key)
        except (_core.Error, TypeError) as error:
            raise KeyError(str(error) if isinstance(error, _core.Error) else key) from None

    def __iter__(self) -> Iterator[Key]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return repr(dict(self))


class Statistics(Generic[Value]):
    """What the solution and a quantity have in common.

    Attributes:
        inputs: The names of the inputs. A field counts as one, and so do correlated variables,
            whose names are joined by "+".
        sobol: For each name, the share of the variance that this input causes alone.
        sobol_total: The share that it causes alone or with any others.
        sobol_second: For each pair of names, the share that the two cause only together.
    """

    def __init__(self, core: _core._Statistics[Value], inputs: list[str], has_laws: bool) -> None:
        self._own: _core._Statistics[Value] = core
        self._has_laws = has_laws
        self.inputs = inputs
        self.sobol: Mapping[str, Value] = Indices(inputs, core.first_order)
        self.sobol_total: Mapping[str, Value] = Indices(inputs, core.total)
        self.sobol_second: Mapping[tuple[str, str], Value] = Indices(
            list(itertools.combinations(inputs, 2)), lambda pair: core.second_order(*pair))

    def _require_laws(self) -> None:
        if not self._has_laws:
            raise _core.Error("The files of this result do not say how its inputs are distributed. "
                              'Ask the program for this under "Output", or give it "Variables".')

    @cached_property
    def mean(self) -> Value:
        """The mean."""
        return self._own.mean()

    @cached_property
    def std(self) -> Value:
        """The standard deviation."""
        return self._own.std()

    @cached_property
    def variance(self) -> Value:
        """The variance."""
        return self._own.variance()

    @cached_property
    def skewness(self) -> Value:
        """The third standardised moment. It is NaN where the value is constant."""
        self._require_laws()
        return self._own.skewness()

    @cached_property
    def kurtosis(self) -> Value:
        """The fourth standardised moment, which is 3 for a normal distribution."""
        self._require_laws()
        return self._own.kurtosis()

    @property
    def error(self) -> Errors:
        """The estimated errors: relative ones for the solution, and in its units for a quantity."""
        return Errors(*self._own.error())

    def _for_each(self, compute: Callable[[float], Value], given: ArrayLike) -> Any:
        self._require_laws()
        numbers = _arrays.real(given, "The argument")
        if numbers.ndim == 0:
            return compute(float(numbers))
        return np.array([compute(number) for number in _arrays.vector(numbers, "The argument")])

    def quantile(self, probability: ArrayLike) -> Any:
        """The value that is not exceeded with this probability. A list gives a row for each."""
        return self._for_each(self._own.quantile, probability)

    def probability_above(self, threshold: ArrayLike) -> Any:
        """The probability that the value exceeds the threshold. A list gives a row for each."""
        return self._for_each(self._own.probability_above, threshold)

    def at(self, /, **values: ArrayLike) -> Value:
        """The value for given inputs: a number for a variable, and the xi of a field's realization.

        A variable that is left out takes its mean, and the xi of a field are zero.
        """
        self._require_laws()
        arrays = {name: _arrays.real(value, name) for name, value in values.items()}
        return self._own.at({name: float(x) for name, x in arrays.items() if x.ndim == 0},
                            {name: _arrays.vector(x, name) for name, x in arrays.items()
                             if x.ndim})


class Quantity(Statistics[float]):
    """The statistics of one quantity. Every rank has them whole."""

    _own: _core.Number

    @property
    def samples(self) -> Array:
        """The samples that quantiles and probabilities come from."""
        self._require_laws()
        return self._own.samples()

    @property
    def unexplained_share(self) -> float:
        """The share of a callback's variance that its Sobol indices and at() do not see."""
        return self._own.unexplained_share()

    def __repr__(self) -> str:
        return f"<Quantity with the mean {self.mean:.6g} and the standard deviation {self.std:.6g}>"


class _Quantities(dict[str, Quantity]):
    def __missing__(self, name: str) -> Quantity:
        raise KeyError(f"There is no quantity {name!r}. The result has {list(self)}.")


class Result(Statistics[Array]):
    """The statistics of the solution, as arrays with an entry for each of this rank's rows.

    With several ranks, all of them must ask for the same statistics in the same order.

    Attributes:
        converged: Whether the estimated errors meet the tolerance. That holds for the quantities
            if there are any, and otherwise for the solution.
        failure: Why they do not, and what to try. It is empty if they do.
        warnings: All warnings of the study.
        quantities: Each Quantity by its name.
        steps: The bases that the study went through.
        calls: The calls of the assembly, or of the residual and the Jacobian.
        variance_left_out: For each field, the share of its variance that its modes lack.
        choices: What each automatic setting became.
        reasons: Why it did, under the same keys.
    """

    _own: _core.Result

    def __init__(self, core: _core.Result, has_laws: bool = True) -> None:
        super().__init__(core, core.inputs(), has_laws)
        self.converged = core.converged
        self.failure = core.failure
        self.warnings = core.warnings
        self.quantities: dict[str, Quantity] = _Quantities(
            (name, Quantity(core.quantity(name), self.inputs, has_laws))
            for name in core.quantity_names)
        self.steps = [Step(size, Errors(mean, std), time) for size, mean, std, time in core.steps()]
        self.calls = core.calls
        self.variance_left_out = core.variance_left_out
        self.choices = core.choices()
        self.reasons = core.reasons()

    def __bool__(self) -> bool:
        return self.converged

    def __repr__(self) -> str:
        unknowns, polynomials = self._own.size()
        lines = [f"{'Converged' if self.converged else 'NOT CONVERGED'} with {polynomials} "
                 f"polynomials for {unknowns} unknowns, after {self.calls} calls.",
                 *([self.failure] if self.failure else [])]
        rows = [["", "mean", "std", "relative error", "largest first-order Sobol indices"]]
        if len(self.mean) > 0:
            label = "largest entries" + ("" if len(self.mean) == unknowns else " on this rank")
            rows.append([label, f"{self.mean[abs(self.mean).argmax()]:.6g}",
                         f"{self.std.max():.6g}",
                         f"{max(self.error):.1e}", ""])
        for name, q in self.quantities.items():
            leading = sorted(q.sobol.items(), key=lambda item: -item[1])[:3]
            error = max(q.error.mean / (max(abs(q.mean), q.std) or 1), q.error.std / (q.std or 1))
            rows.append([name, f"{q.mean:.6g}", f"{q.std:.6g}", f"{error:.1e}",
                         ", ".join(f"{key} {share:.2f}" for key, share in leading)])
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join(lines + [f"Warning: {warning}" for warning in self.warnings])

    def save(self, folder: Union[str, os.PathLike[str]]) -> None:
        """Writes the files of the hischur program, which hischur.load() reads.

        They replace an earlier result in that folder only once all are whole.
        """
        self._require_laws()
        try:
            _core.save(self._own, os.fsencode(folder))
        except _core.Error as error:
            raise OSError(str(error).replace("--output", "folder")) from None

    def plot_convergence(self, axes: Any = None) -> Any:
        """Draws the estimated errors of each step on matplotlib axes, and returns those."""
        return _plots.convergence(self, axes)

    def plot_density(self, quantity: Optional[str] = None, axes: Any = None) -> Any:
        """Likewise the density of a quantity, which is the first by default."""
        return _plots.density(self, quantity, axes)

    def plot_sobol(self, quantity: Optional[str] = None, axes: Any = None) -> Any:
        """Likewise its Sobol indices. Without quantities, they are those of the whole solution."""
        return _plots.sobol(self, quantity, axes)

    def plot(self, quantity: Optional[str] = None) -> Any:
        """Returns a matplotlib figure with those plots side by side."""
        return _plots.overview(self, quantity)
