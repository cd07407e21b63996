"""-(k u')' = s on (0, 1), with u(0) = 0 and a free end, and its statistics by quadrature."""

import itertools

import numpy as np
from scipy import sparse, stats

import hischur

N = 20
CENTRES = (np.arange(N) + 0.5) / N
G = (sparse.eye(N) - sparse.eye(N, k=-1)).tocsr()
END = np.eye(N)[-1]
SOURCE = stats.uniform(1, 2)


def assemble(k, s):
    return G.T @ sparse.diags(N * k * np.ones(N)) @ G, np.full(N, s / N)


def solution(k, s):
    return np.cumsum(s * np.arange(N, 0, -1) / N / N / k)


def field(modes=2, **options):
    return hischur.RandomField(CENTRES, np.full(N, 1 / N), distribution="lognormal", length=0.6,
                               covariance="matern52", cov=0.5, modes=modes, preserve_variance=True,
                               **options)


def moments(k, value=lambda u, k, s: u):
    """The mean, the deviation, and the first-order Sobol index of the field."""
    z, of_z = np.polynomial.hermite_e.hermegauss(12)
    t, of_t = np.polynomial.legendre.leggauss(8)
    fields = [k.realization(xi) for xi in itertools.product(z, z)]
    of_k = np.outer(of_z, of_z).ravel() / of_z.sum() ** 2
    values = np.array([[value(solution(own, s), own, s) for s in 2 + t] for own in fields])
    given_k = np.tensordot(of_t / 2, values, (0, 1))
    mean = of_k @ given_k
    variance = of_k @ np.tensordot(of_t / 2, (values - mean) ** 2, (0, 1))
    return mean, np.sqrt(variance), of_k @ (given_k - mean) ** 2 / variance
