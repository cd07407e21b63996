"""The three ways to describe a model."""

from __future__ import annotations

import inspect
import sys
import threading
import time
import warnings
from collections.abc import Callable, Mapping
from typing import Any, Optional, Union

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array, Csr
from ._inputs import RandomField, variable_of
from ._results import ConvergenceWarning, NotConverged, Result, StudyWarning

Progress = Union[None, bool, Callable[[str], object]]

# Trilinos' timers and reference counts are not made for two threads.
_ONE_AT_A_TIME = threading.RLock()
_LONG_RUN_SECONDS = 3


def _printer(progress: Progress) -> Callable[[str], object]:
    if callable(progress):
        return progress
    start = time.monotonic()

    def show(line: str) -> None:
        seconds = time.monotonic() - start
        if progress or (progress is None and seconds > _LONG_RUN_SECONDS):
            print(f"hischur, after {seconds:.0f} s: {line}", file=sys.stderr, flush=True)

    return show


def _checkpoint() -> None:
    """The interpreter handles Ctrl-C only while it runs some Python code, such as this."""


def _named(given: Any, what: str) -> dict[str, Any]:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise TypeError(f"{what} must be a dict whose keys are names.")
    return dict(given)


def _nested(settings: Optional[Mapping[str, Any]]) -> dict[str, Any]:
    """The parameter list for settings whose keys may be paths, such as "Output/Samples"."""
    lists = _arrays.parameters({} if settings is None else settings)
    for path in [key for key in lists if "/" in key]:
        *sublists, name = path.split("/")
        own = lists
        for key in sublists:
            own = own.setdefault(key, {})
            if not isinstance(own, dict):
                raise _core.Error(f"settings has {path!r}, but {key!r} is no dict. Remove one.")
        if name in own:
            raise _core.Error(f"settings has {path!r} twice. Remove one.")
        own[name] = lists.pop(path)
    return lists


def _require_keywords(function: Any, what: str, first: list[str], inputs: Any) -> None:
    """Raises a TypeError unless `function` takes the arguments `first`, and then the inputs."""
    names = _named(inputs, "inputs")
    if not callable(function):
        raise TypeError(f"{what} is of type {type(function).__name__}. Give a function.")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return  # A compiled function may not say what it takes.
    try:
        signature.bind(*first, **names)
    except TypeError as error:
        raise TypeError(f"{what} takes {signature}, but gets ({', '.join([*first, *names])}), with "
                        "each input by keyword. Make the names agree, or add **others for the "
                        f"inputs that it does not need ({error}).") from None


def _quantity(name: str, value: Callable[..., Any]) -> Callable[[Array, dict[str, Any]], float]:
    def number(u: Array, inputs: dict[str, Any]) -> float:
        found = _arrays.real(value(u, **inputs), f"The quantity {name!r}")
        if found.size != 1:
            raise _core.Error(f"The quantity {name!r} has {found.size} values. Return one number.")
        return float(found.item())

    return number


def _run(solve_with: Callable[[_core.Study], _core.Result], inputs: Mapping[str, Any], *,
         tolerance: Optional[float] = None, quantities: Optional[Mapping[str, Any]] = None,
         correlations: Optional[Mapping[tuple[str, str], float]] = None,
         constrain: Optional[Callable[[Array], Optional[ArrayLike]]] = None,
         coordinates: Optional[ArrayLike] = None, null_space: Optional[ArrayLike] = None,
         components: Optional[ArrayLike] = None, settings: Optional[Mapping[str, Any]] = None,
         progress: Progress = None, strict: bool = True, comm: Any = None) -> Result:
    def constrained(u: Array) -> Array:
        found = constrain(u) if constrain else None
        return u if found is None else _arrays.vector(found, "The constrained vector")

    with _ONE_AT_A_TIME:
        ranks = _arrays.communicator(comm)
        with _arrays.together(ranks):
            lists = _nested(settings)
            if tolerance is not None:
                if not 0 < tolerance < 1:
                    raise _core.Error(f"tolerance is {tolerance}. Give one between 0 and 1.")
                lists.setdefault("Adaptivity", {})["Statistics Tolerance"] = float(tolerance)
            for key in set(lists.get("Output", ())) - {"Samples", "Seed"}:
                raise _core.Error(f'A study has no setting "Output/{key}". Give Samples or Seed.')
            given: dict[str, Any] = {
                name: own._field if isinstance(own, RandomField) else variable_of(name, own)
                for name, own in _named(inputs, "inputs").items()}
            pairs = [(str(a), str(b), float(rho)) for (a, b), rho in (correlations or {}).items()]
            wanted: dict[str, Any] = _named({} if quantities is None else quantities, "quantities")
            for name, own in wanted.items():
                if callable(own):
                    _require_keywords(own, f"The quantity {name!r}", ["u"], inputs)
                    wanted[name] = _quantity(name, own)
                else:
                    wanted[name] = _arrays.vector(own, f"The quantity {name!r}")
            tables = dict(coordinates=coordinates, null_space=null_space, components=components)
            geometry = [None if own is None else _arrays.table(own, name)
                        for name, own in tables.items()]

        study = _core.Study(ranks, lists)
        for name, own in given.items():
            if isinstance(own, _core.Field):
                study.add_field(name, own)
            else:
                study.add_variable(name, own)
        for pair in pairs:
            study.correlate(*pair)
        for name, quantity in wanted.items():
            if callable(quantity):
                study.add_callback(name, quantity)
            else:
                study.add_weights(name, quantity)
        study.set_options(constrained if constrain else None, _printer(progress), _checkpoint,
                          geometry)
        result = Result(solve_with(study))

    for warning in result.warnings:
        warnings.warn(warning, StudyWarning, 3)
    if not result.converged and strict:
        raise NotConverged(result.failure, result)
    if not result.converged:
        warnings.warn(f"The study has not converged. {result.failure}", ConvergenceWarning, 3)
    return result


def _linear(assemble: Callable[[dict[str, Any]], Any]) -> Callable[[_core.Study], _core.Result]:
    def system(inputs: dict[str, Any]) -> tuple[Csr, Array]:
        pair = assemble(inputs)
        if not isinstance(pair, (tuple, list)) or len(pair) != 2:
            raise TypeError(f"assemble has returned a {type(pair).__name__}. Return a matrix and a "
                            "load, as in: return K, f")
        return _arrays.csr(pair[0], "The matrix"), _arrays.vector(pair[1], "The load")

    return lambda study: study.solve(system)


def solve(assemble: Callable[..., tuple[Any, ArrayLike]], inputs: Mapping[str, Any], *,
          tolerance: Optional[float] = None, quantities: Optional[Mapping[str, Any]] = None,
          correlations: Optional[Mapping[tuple[str, str], float]] = None,
          constrain: Optional[Callable[[Array], Optional[ArrayLike]]] = None,
          coordinates: Optional[ArrayLike] = None, null_space: Optional[ArrayLike] = None,
          components: Optional[ArrayLike] = None, settings: Optional[Mapping[str, Any]] = None,
          progress: Progress = None, strict: bool = True, comm: Any = None) -> Result:
    """Finds the statistics of the solution u of K u = f.

    Args:
        assemble: Gets each input by keyword, and returns K as any SciPy sparse matrix, and f. Both
            must be smooth in the variables. It is fastest if they are affine in each field.
        inputs: For each name a RandomField, a Sample, or a frozen distribution of scipy.stats.
        tolerance: The relative error of the mean and of the standard deviation, 1e-3 by default.
            It holds for the quantities if there are any, and otherwise for the solution.
        quantities: For each name either weights w, which give w @ u, or a function that gets u and
            each input by keyword, and returns a number.
        correlations: For pairs of names, the correlation of two normal or lognormal variables.
        constrain: An affine function that sets constrained unknowns of u, in place or by returning
            the new vector.
        coordinates: A row for each node or unknown. Multigrid needs them for elasticity.
        null_space: Or the vectors that K maps to zero without boundary conditions, in columns.
        components: The number of each unknown's component, if they do not alternate.
        settings: Any other parameters, as in {"Adaptivity": {"Maximum Blocks": 500}} or
            {"Adaptivity/Maximum Blocks": 500}.
        progress: True or False, or a function that gets each line. By default, a study prints its
            progress on standard error once it has run for three seconds.
        strict: If False, a study that has not converged returns its result with a warning.
        comm: A communicator of mpi4py, or None for all ranks. Each rank returns its rows of K,
            with all columns, and of f. The rows are numbered rank by rank.

    Raises:
        NotConverged: The tolerance was not reached. Its `result` holds the best that was found.
        Error: Some input is bad. An exception of a callback is passed on as it is.
    """
    with _arrays.together(_arrays.communicator(comm)):
        _require_keywords(assemble, "assemble", [], inputs)
    return _run(_linear(lambda values: assemble(**values)), inputs, tolerance=tolerance,
                quantities=quantities, correlations=correlations, constrain=constrain,
                coordinates=coordinates, null_space=null_space, components=components,
                settings=settings, progress=progress, strict=strict, comm=comm)


def solve_nonlinear(residual: Callable[..., ArrayLike], jacobian: Callable[..., Any],
                    guess: ArrayLike, inputs: Mapping[str, Any], **options: Any) -> Result:
    """The same as solve() for the equations F(u) = 0, by Newton's method from `guess`.

    `residual` and `jacobian` get u and then each input by keyword. They return F and the sparse
    matrix dF/du.
    """
    with _arrays.together(_arrays.communicator(options.get("comm"))):
        _require_keywords(residual, "residual", ["u"], inputs)
        _require_keywords(jacobian, "jacobian", ["u"], inputs)
        start = _arrays.vector(guess, "The guess")
    return _run(lambda study: study.solve_nonlinear(
        lambda u, values: _arrays.vector(residual(u, **values), "The residual"),
        lambda u, values: _arrays.csr(jacobian(u, **values), "The Jacobian"), start),
        inputs, **options)


def solve_affine(matrix: Any, load: ArrayLike, inputs: Mapping[str, Any], *,
                 matrices: Optional[Mapping[str, Any]] = None,
                 loads: Optional[Mapping[str, ArrayLike]] = None, **options: Any) -> Result:
    """The same as solve() for matrices that are assembled already.

    K is `matrix` plus the value of each variable times its entry in `matrices`, and f is made from
    `load` and `loads` likewise. A variable may be missing from either.
    """
    with _arrays.together(_arrays.communicator(options.get("comm"))):
        parts = _named(matrices or {}, "matrices")
        f = _arrays.vector(load, "load")
        sources = {name: _arrays.vector(own, f"loads[{name!r}]")
                   for name, own in _named(loads or {}, "loads").items()}
        for name in [*parts, *sources]:
            if name not in inputs or isinstance(inputs[name], RandomField):
                raise _core.Error(f"{name!r} is no variable. Give it a distribution in inputs.")
        terms = []
        for name, part in [("matrix", matrix), *parts.items()]:
            start, columns, entries, width = _arrays.csr(part, f"The matrix {name!r}")
            term = scipy.sparse.csr_matrix((entries, columns, start), (len(start) - 1, width))
            terms.append(term.tocoo())
        if len({t.shape for t in terms}) > 1 or any(s.shape != f.shape for s in sources.values()):
            raise _core.Error("The matrices or the loads differ in shape. Give them all one.")
        # Row j of `factors` holds what entry j of the joint pattern gets from each term.
        flat = np.concatenate([term.row.astype(np.int64) * width + term.col for term in terms])
        places, where = np.unique(flat, return_inverse=True)
        owners = np.repeat(np.arange(len(terms)), [term.nnz for term in terms])
        data = np.concatenate([term.data for term in terms])
        factors = scipy.sparse.csr_matrix((data, (where, owners)), (len(places), len(terms)))
        rows, columns = np.divmod(places, width)
        start = np.searchsorted(rows, np.arange(terms[0].shape[0] + 1))

    def assemble(values: dict[str, Any]) -> tuple[Any, Array]:
        entries = factors @ np.array([1, *(values[name] for name in parts)])
        return (scipy.sparse.csr_matrix((entries, columns, start), terms[0].shape),
                f + sum(values[name] * own for name, own in sources.items()))

    return _run(_linear(assemble), inputs, **options)
