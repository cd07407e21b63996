"""Reads the output folder of a study, or of the hischur program."""

from __future__ import annotations

import json
import os
import warnings
from pathlib import Path
from typing import Any, Union

import numpy as np

from . import _core
from ._arrays import Array
from ._results import ConvergenceWarning, Result


def _read_json(path: Path) -> dict[str, Any]:
    content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
    if content["format_version"] != 1:
        raise ValueError(f"{path.name} has a later format, which needs a later HiSchur.")
    return content


def _read_array(path: Path) -> Array:
    with path.open() as file:
        sizes = next(line for line in file if not line.startswith("%"))
        rows, columns = map(int, sizes.split())
        return np.loadtxt(file, ndmin=1).reshape(columns, rows).T


def _unnamed_study(dimension: int, quantities: int) -> dict[str, Any]:
    """Means, variances and Sobol indices are the same for any orthonormal family."""
    inputs = [{"name": f"xi{d}", "dimension": 1, "value": None, "family": {"type": "Hermite"}}
              for d in range(dimension)]
    return {"samples": 1, "seed": 0, "calls": 0, "variance_left_out": {}, "correlations": [],
            "inputs": inputs, "fits": [None] * quantities}


def _read_result(folder: Path) -> Result:
    # The files of earlier releases lack some keys.
    summary: dict[str, Any] = {"error_estimate": None, "reasons": {}}
    summary.update(_read_json(folder / "summary.json"))
    for key in "adaptivity", "quantities":
        summary[key] = summary.get(key) or []
    for holder in summary, *summary["adaptivity"]:
        holder["error_estimate"] = {"statistics": None, **(holder["error_estimate"] or {})}
    basis = np.loadtxt(folder / "basis.csv", delimiter=",", skiprows=1, ndmin=2)
    terms, norms = basis[:, 1:-1].astype(int), np.sqrt(basis[:, -1])
    has_laws = (folder / "study.json").exists()
    study = (_read_json(folder / "study.json") if has_laws
             else _unnamed_study(terms.shape[1], len(summary["quantities"])))
    constant_first = np.argsort(terms.any(axis=1), kind="stable")

    def normalised(coefficients: Any) -> Array:
        return np.asarray(np.array(coefficients, dtype=float) * norms)[..., constant_first]

    for number, (quantity, fit) in enumerate(zip(summary["quantities"], study["fits"])):
        quantity.setdefault("name", str(number))
        if fit is None:
            quantity["coefficients"] = normalised(quantity["coefficients"])
    coefficients = normalised(_read_array(folder / "coefficients.mtx"))
    return Result(_core.restore(summary, study, terms[constant_first].tolist(), coefficients),
                  has_laws)


def load(folder: Union[str, os.PathLike[str]]) -> Result:
    """Reads what Result.save() or the hischur program has written. Each rank gets all rows.

    A result of the program without "Variables" names its inputs xi0, xi1 and so on, and has only
    means, variances and Sobol indices. A result that has not converged gives a ConvergenceWarning.
    """
    path = Path(folder)
    try:
        result = _read_result(path)
    except (ValueError, LookupError, TypeError, RuntimeError, StopIteration) as error:
        raise _core.Error(f"{path} holds no sound result ({type(error).__name__}: {error}). "
                          "Save it again.") from error
    if not result.converged:
        warnings.warn(f"This result has not converged. {result.failure}", ConvergenceWarning, 2)
    return result
