"""The plots of a result. Only they need matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Optional

import numpy as np

if TYPE_CHECKING:
    from ._results import Result


def _new_axes(count: int) -> Any:
    import matplotlib.pyplot as plt
    return plt.subplots(1, count, figsize=(4 * count, 3.2), constrained_layout=True)[1]


def _as_text(name: str) -> str:
    """matplotlib would read dollar signs as a formula."""
    return name.replace("$", r"\$")


def _entitle(axes: Any, result: Result, title: str) -> Any:
    axes.set_title(_as_text(title) + ("" if result.converged else " (NOT CONVERGED)"))
    return axes


def _chosen(result: Result, quantity: Optional[str]) -> str:
    return next(iter(result.quantities), "") if quantity is None else quantity


def convergence(result: Result, axes: Any) -> Any:
    axes = axes or _new_axes(1)
    # A study that is refined further starts its estimate anew, on the basis that it has.
    errors: dict[int, tuple[float, float]] = {}
    for step in result.steps:
        errors.setdefault(step.polynomials, step.error)
    for k, label in enumerate(["mean", "standard deviation"]):
        # A logarithmic axis has no place for the error of an exact solution.
        axes.loglog(list(errors), [max(e[k], 1e-16) for e in errors.values()], "o-", label=label)
    axes.set(xlabel="polynomials", ylabel="estimated relative error")
    axes.legend()
    return _entitle(axes, result, "Convergence")


def density(result: Result, quantity: Optional[str], axes: Any) -> Any:
    name = _chosen(result, quantity)
    samples = result.quantities[name].samples
    axes = axes or _new_axes(1)
    low, high = np.quantile(samples, [0.001, 0.999])
    margin = (high - low) / 50 or abs(high) / 50 or 1
    edges = np.linspace(low - margin, high + margin, 51)
    axes.hist(samples, edges, weights=np.full(len(samples), 1 / len(samples) / np.diff(edges)[0]))
    axes.set(xlabel=_as_text(name), ylabel="probability density")
    return _entitle(axes, result, f"Density of {name}")


def sobol(result: Result, quantity: Optional[str], axes: Any) -> Any:
    if quantity is None and not result.quantities:
        name = "the solution"
        weights = result.variance / (result.variance.sum() or 1)
        shares = [[float(weights @ row) for row in own.values()]
                  for own in (result.sobol, result.sobol_total)]
    else:
        name = _chosen(result, quantity)
        q = result.quantities[name]
        shares = [list(q.sobol.values()), list(q.sobol_total.values())]
    axes = axes or _new_axes(1)
    shown = np.argsort(shares[1])[-12:]
    places = np.arange(len(shown))
    for offset, own, label in zip([0.2, -0.2], shares, ["first order", "total"]):
        axes.barh(places + offset, np.array(own)[shown], 0.4, label=label)
    axes.set_yticks(places, [_as_text(result.inputs[i]) for i in shown])
    axes.set(xlabel="share of the variance", xlim=(0, 1))
    axes.legend()
    return _entitle(axes, result, f"Sobol indices of {name}")


def overview(result: Result, quantity: Optional[str]) -> Any:
    all_axes = _new_axes(3 if result.quantities else 2)
    convergence(result, all_axes[0])
    if result.quantities:
        density(result, quantity, all_axes[1])
    return sobol(result, quantity, all_axes[-1]).figure
