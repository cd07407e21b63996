"""The module's answers, against quadrature, closed forms and sampling."""

import os
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve

import hischur
import rod

pytestmark = pytest.mark.filterwarnings("error")


def test_a_field_and_a_variable_agree_with_quadrature():
    k = rod.field()
    r = hischur.solve(rod.assemble, {"k": k, "s": rod.SOURCE}, tolerance=1e-4, quantities={
        "end": rod.END, "energy": lambda u, k, s: k @ (rod.G @ u) ** 2})
    mean, std, share = rod.moments(k)
    assert r.converged and r.inputs == ["k", "s"] and list(r.sobol_second) == [("k", "s")]
    assert_allclose([r.mean, r.std], [mean, std], atol=1e-4 * std.max())
    assert_allclose(r.sobol["k"], share, atol=1e-3)
    assert_allclose(r.sobol_total["s"], 1 - share, atol=1e-3)
    assert_allclose(r.sobol_second["s", "k"], r.sobol_total["k"] - share, atol=1e-3)
    assert_allclose(r.at(k=[0.5, -1], s=2.5), rod.solution(k.realization([0.5, -1]), 2.5),
                    rtol=0.01)
    end, energy = r.quantities["end"], r.quantities["energy"]
    assert_allclose([end.mean, end.std], [mean[-1], std[-1]], rtol=1e-4)
    assert_allclose([energy.mean, energy.std, energy.sobol["k"]],
                    rod.moments(k, lambda u, k, s: k @ (rod.G @ u) ** 2), rtol=5e-4)
    assert r.quantile([0.05, 0.95]).shape == (2, rod.N)
    assert r.quantile(0.95)[-1] == pytest.approx(end.quantile(0.95))
    assert end.probability_above(end.quantile(0.95)) == pytest.approx(0.05, abs=1e-3)


class Parabola(stats.rv_continuous):
    def _pdf(self, x):
        return 6 * x * (1 - x)


@pytest.mark.parametrize("law", [
    stats.uniform(1, 2), stats.norm(2, 0.2), stats.lognorm(0.5, scale=2), stats.lognorm(0.5, 1),
    stats.loguniform(0.1, 10), stats.loguniform(0.1, 10, loc=1), stats.beta(b=2, a=0.5, loc=1),
    stats.gamma(0.7, 1), stats.expon(), stats.weibull_min(1.5), stats.triang(0.3, 1, 4),
    stats.truncnorm(-1, 2, 1), stats.gumbel_r(3, 0.3), stats.pareto(6), stats.rayleigh(),
    stats.invgamma(8, scale=8), Parabola(a=0, b=1)(),
    stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3]))()], ids=lambda law: type(law.dist).__name__)
def test_a_distribution_of_scipy_gives_its_integral(law):
    r = hischur.solve(lambda x: ([[1 + x]], [1]), {"x": law}, tolerance=1e-4)
    least = law.ppf(0 if np.isfinite(law.support()[0]) else 1e-14)
    mean = law.expect(lambda x: 1 / (1 + x), lb=least)
    std = law.expect(lambda x: (1 / (1 + x) - mean) ** 2, lb=least) ** 0.5
    assert_allclose([r.mean[0], r.std[0]], [mean, std], rtol=1e-4)


@pytest.mark.parametrize("law", [stats.t(5, 1, 2), stats.laplace(), stats.logistic(1e9, 1e8),
                                 stats.gumbel_l(0, 1e-12)], ids=lambda law: law.dist.name)
def test_a_load_with_long_tails_keeps_its_moments_and_quantiles(law):
    r = hischur.solve(lambda x: ([[1.0]], [x]), {"x": law})
    assert_allclose([r.mean[0], r.std[0]], [law.mean(), law.std()], atol=1e-3 * law.std())
    assert law.cdf(r.quantile(0.9)[0]) == pytest.approx(0.9, abs=0.01)


def test_given_matrices_with_a_sample_and_a_correlation():
    values = np.array([1.0, 1.5, 1.5, 4.0])
    K, f = rod.assemble(1, 1)
    r = hischur.solve_affine(
        K, 0 * f, {"a": stats.norm(1, 0.3), "k": hischur.Sample(values), "b": stats.norm(2, 0.4)},
        matrices={"k": K.tocoo()}, loads={"a": f, "b": f}, correlations={("a", "b"): 0.5},
        tolerance=1e-8)
    mean = 3 * np.mean(1 / (1 + values))
    std = np.sqrt((9 + 0.09 + 0.16 + 0.12) * np.mean((1 + values) ** -2) - mean ** 2)
    assert_allclose([r.mean, r.std], np.outer([mean, std], rod.solution(1, 1)), rtol=1e-7)
    assert list(r.sobol) == ["a+b", "k"]
    with pytest.raises(KeyError, match="correlated"):
        r.sobol["a"]


@pytest.mark.skipif("HISCHUR_WITH_NOX" not in os.environ, reason="needs NOX")
def test_a_nonlinear_problem_agrees_with_its_closed_form():
    # v = u + u^3 solves the linear problem.
    def residual(u, k, s):
        K, f = rod.assemble(k, s)
        return K @ (u + u ** 3) - f

    def root(v, k, s):
        return np.cbrt(v / 2 + np.hypot(v / 2, 27 ** -0.5)) + np.cbrt(v / 2 - np.hypot(v / 2,
                                                                                       27 ** -0.5))

    k = rod.field()
    r = hischur.solve_nonlinear(residual, lambda u, k,
                                s: rod.assemble(k, s)[0] @ sparse.diags(1 + 3 * u * u),
                                np.zeros(rod.N), {"k": k, "s": rod.SOURCE}, tolerance=1e-2)
    mean, std, _ = rod.moments(k, root)
    assert_allclose([r.mean, r.std], [mean, std], atol=1e-2 * std.max())


def test_constraints_may_be_applied_in_place():
    def hold(u):
        u[0] = 300

    r = hischur.solve(lambda x: (sparse.eye(2), [0, x]), {"x": rod.SOURCE}, constrain=hold)
    assert_allclose([r.mean, r.std], [[300, 2], [0, 3 ** -0.5]])


def test_the_groundwater_example_is_short_and_agrees_with_sampling():
    path = Path(__file__).resolve().parents[2] / "example" / "groundwater" / "groundwater.py"
    assert len(path.read_text().splitlines()) <= 25
    example = runpy.run_path(str(path))
    T, well, recharge = example["T"], example["well"][0], example["inputs"]["recharge"]
    r = hischur.solve(example["assemble"], example["inputs"], tolerance=2e-3,
                      quantities={"head": well})
    head = r.quantities["head"]
    random = np.random.default_rng(1)
    points = [(random.standard_normal(12), recharge.rvs(random_state=random)) for _ in range(150)]
    true = np.array([well @ spsolve(*example["assemble"](T.realization(xi), q)) for xi,
                     q in points])
    ours = np.array([head.at(T=xi, recharge=q) for xi, q in points])
    # At the same points, most of the error of sampling cancels.
    assert abs(true.mean() - ours.mean()) < 0.01 * head.std
    assert abs(true.std() - ours.std()) < 0.01 * head.std
    assert abs(true.mean() - head.mean) < 3 * head.std / len(points) ** 0.5
