"""Systems in several random variables, with their statistics from Gauss quadrature."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import hermite_e, legendre
from scipy import io, sparse

from elements import Grid, penalised, rows_only
from systems import System, differences, refined_solve, write_array


@dataclass
class RandomSystem:
    """K(xi) = sum K_i psi_i(xi) and f(xi) likewise, with unnormalised polynomials."""
    matrices: list
    # One vector, or one for each of the constant and the linear terms.
    load: np.ndarray
    # The physical component of each row.
    components: np.ndarray = None
    # By default, the constant and the linear terms.
    terms: list = None
    family: str = "Legendre"
    # So many Gauss points in each variable give the statistics to five digits or more.
    points: int = 8

    def __post_init__(self):
        if self.terms is None:
            self.terms = np.eye(len(self.matrices), len(self.matrices) - 1, -1, int).tolist()
        if self.components is None:
            self.components = np.zeros(len(self.load))
        self.load = np.reshape(self.load, (len(self.load), -1))

    def write(self, folder):
        """Returns the arguments of the program, for a start from the least basis."""
        for earlier in folder.glob("K*.mtx"):
            earlier.unlink()
        variables = len(self.terms[0])
        order = int(self.load.shape[1] > 1)
        # A column of the file is E[f psi].
        norms = [1] + [1 / 3 if self.family == "Legendre" else 1] * (self.load.shape[1] - 1)
        problem = System(self.matrices, self.load * norms, family=self.family,
                         order=order).write(folder)
        np.savetxt(folder / "terms.txt", self.terms, "%d")
        return [problem, "--set", f"Basis/Dimension={variables}",
                "--set", "Problem/Term File=terms.txt"]

    def samples(self):
        """The weights of a tensor rule, and [point, row] the solutions there."""
        rule, values = {"Legendre": (legendre.leggauss, legendre.legvander),
                        "Hermite": (hermite_e.hermegauss, hermite_e.hermevander)}[self.family]
        xi, weights = rule(self.points)
        terms = np.array(self.terms)
        table = values(xi, terms.max())
        points = list(itertools.product(range(self.points), repeat=terms.shape[1]))
        matrices = [sparse.csr_matrix(K) for K in self.matrices]
        solutions = []
        for point in map(list, points):
            K = sum(psi * K for psi, K in zip(table[point, terms].prod(axis=1), matrices))
            factors = np.append(1, xi[point])[:self.load.shape[1]]
            solutions.append(refined_solve(K, self.load @ factors, sweeps=3))
        return (weights / weights.sum())[points].prod(axis=1), np.array(solutions)

    def statistics(self, quantities=None):
        """[row or quantity, 0] is the mean, and [.., 1] the standard deviation."""
        weights, u = self.samples()
        u = u if quantities is None else u @ quantities
        changes = u - u[0]
        mean = weights @ changes
        return np.array([u[0] + mean, np.sqrt(weights @ (changes - mean) ** 2)]).T

    def error(self, folder, expected):
        """The distance of the statistics in an output folder."""
        found = np.hstack([io.mmread(folder / name) for name in ("mean.mtx", "std_dev.mtx")])
        return self.distance(found, expected)

    def distance(self, found, expected):
        """The worst relative error of a component's mean or deviation, in the Euclidean or in the
        maximum norm."""
        return max((np.linalg.norm((found - expected)[self.components == c], norm, axis=0)
                    / np.linalg.norm(expected[self.components == c], norm, axis=0)).max()
                   for c in np.unique(self.components) for norm in (2, np.inf))

    def scaled(self, rows, unknowns):
        """The same problem, with the equations and the unknowns in other units."""
        matrices = [sparse.diags(rows) @ K @ sparse.diags(unknowns) for K in self.matrices]
        return replace(self, matrices=matrices, load=rows[:, None] * self.load)


def write_quantities(folder, weights):
    write_array(folder / "weights.mtx", weights)
    return "Problem/Quantity File=weights.mtx"


GRID = Grid([10, 10])
WALLS = GRID.side(0) | GRID.side(0, True)


def modes(grid=GRID, sizes=(0.4, 0.25, 0.15)):
    """The mean one, and a cosine for each variable."""
    x, y = grid.centres.T / grid.lengths[:, None] * np.pi
    return [1 + 0 * x] + [size * shape for size, shape in
                          zip(sizes, [np.cos(x), np.cos(2 * x) * np.cos(y), np.cos(2 * y)])]


def stiffness(mean=1.0, **arguments):
    return [GRID.diffusion(mean * k) for k in modes(**arguments)]


def lifted(matrices, load, fixed, values, scales=None):
    """Symmetric elimination, which makes the load random. Each K_i has its entry of `scales` on
    the diagonal of the Dirichlet rows, and the load is that times the value."""
    free = sparse.diags(1.0 * ~fixed)
    scales = scales or [1.0] + [0.0] * (len(matrices) - 1)
    values = fixed * values
    loads = [~fixed * ((i == 0) * load - K @ values) + d * values
             for i, (K, d) in enumerate(zip(matrices, scales))]
    return ([free @ K @ free + sparse.diags(d * fixed) for K, d in zip(matrices, scales)],
            np.array(loads).T)


def own_diagonal(matrices, load, fixed, values):
    """The same with the diagonal entries that were there, as deal.II can leave them."""
    return lifted(matrices, load, fixed, values, [K.diagonal() for K in matrices])


def robin(matrices, load, fixed, values):
    return penalised(matrices, load, fixed, values, 0.5)


def walls(left=293.0, right=300.0, impose=rows_only, mean=1.0):
    return RandomSystem(*impose(stiffness(mean), 0 * GRID.load(), WALLS,
                                np.where(GRID.side(0), left, right)))


def quadratic_elements(cells):
    """Q2 elements between two walls, with the diagonals and the loads that deal.II gives them."""
    def along(element, frequency):
        nodes = 2 * np.arange(cells)[:, None] + np.arange(3)
        values = np.cos(frequency * np.pi * (np.arange(cells) + 0.5) / cells)[:, None] * element
        return sparse.csr_matrix((values.ravel(), (np.repeat(nodes, 3), np.tile(nodes, 3).ravel())))

    S, M = np.array([7, -8, 1, -8, 16, -8, 1, -8, 7]), np.array([4, 2, -1, 2, 16, 2, -1, 2, 4]) / 90
    matrices = [size * (sparse.kron(along(M, b), along(S, a))
                        + sparse.kron(along(S, b), along(M, a)))
                for size, a, b in [(1, 0, 0), (0.4, 1, 0), (0.25, 2, 1)]]
    x = np.tile(np.linspace(0, 1, 2 * cells + 1), 2 * cells + 1)
    return RandomSystem(*own_diagonal(matrices, 0 * x, (x == 0) | (x == 1), 1 + x), points=7)


def heated(mean=1.0):
    return RandomSystem(*rows_only(stiffness(mean), GRID.load(), GRID.boundary()))


def rod(cells):
    x = (np.arange(cells) + 0.5) / cells
    D = differences(cells + 1)
    matrices = [D.T @ sparse.diags(cells * k) @ D
                for k in (1 + 0 * x, 0.5 * np.cos(np.pi * x), 0.3 * np.cos(2 * np.pi * x))]
    ends = np.isin(np.arange(cells + 1), [0, cells])
    return RandomSystem(*rows_only(matrices, np.zeros(cells + 1), ends,
                                   1.0 * (np.arange(cells + 1) == 0)), points=14)


def elasticity(pulled):
    grid = Grid([12, 4], [3.0, 1.0])
    left, right = (np.repeat(grid.side(0, upper), 2) for upper in (False, True))
    pull = right * np.tile([1e-3, 0], len(grid.points))
    weight = np.kron(grid.load(), [0, -8e4])
    return RandomSystem(*rows_only([grid.elasticity(2e11 * k) for k in modes(grid)],
                                   weight * (not pulled), left | (right & pulled), pull * pulled),
                        components=np.arange(len(pull)) % 2)


def convection():
    matrices = stiffness(0.02)
    x, y = 2 * GRID.centres.T - 1
    matrices[0] += GRID.convection(np.array([2 * y * (1 - x * x), -2 * x * (1 - y * y)]).T)
    matrices[3] = GRID.convection(np.array([0.2 + 0 * x, 0 * x]).T)
    return RandomSystem(*rows_only(matrices, 0 * GRID.load(), WALLS, 280 + 5 * GRID.side(0)))


def channel(n=6):
    """Stokes flow on a staggered grid, from a parabolic inflow to an open end."""
    eye, inner, walled = sparse.eye, differences(n + 1), differences(n, 1)
    gradient = sparse.block_diag([
        sparse.vstack([sparse.kron(eye(n), inner), sparse.kron(walled, eye(n + 1))]),
        sparse.vstack([sparse.kron(differences(n - 1, 1), eye(n)),
                       sparse.kron(eye(n - 1), differences(n))])])
    B = sparse.hstack([sparse.kron(eye(n), inner), sparse.kron(differences(n - 1, 1), eye(n))]) / n
    t = np.linspace(0, 1, gradient.shape[0])
    viscous = [1e-3 * gradient.T @ sparse.diags(k) @ gradient
               for k in (1 + 0 * t, 0.4 * np.cos(9 * t), 0.3 * np.sin(20 * t))]
    matrices = [sparse.bmat([[A, (i == 0) * B.T], [(i == 0) * B, None]])
                for i, A in enumerate(viscous)]
    components = np.repeat([0, 1, 2], [n * (n + 1), n * (n - 1), n * n])
    inflow, y = np.zeros(len(components)), (np.arange(n) + 0.5) / n
    inflow[:n * (n + 1):n + 1] = 4 * y * (1 - y)
    return RandomSystem(*rows_only(matrices, 0 * inflow, inflow > 0, inflow), components, points=12)


def mixed_flow(cells=30):
    """Fluxes and pressures between 101 and 100 bar."""
    x = np.linspace(0, 1, cells + 1)
    B = differences(cells + 1)
    matrices = [sparse.bmat([[sparse.diags(1e9 * k / cells), (i == 0) * B.T], [(i == 0) * B, None]])
                for i, k in enumerate([1 + 0 * x, 0.5 * np.cos(2 * x), 0.3 * np.cos(7 * x)])]
    load = np.zeros(2 * cells + 1)
    load[[0, cells]] = 101e5, -100e5
    return RandomSystem(matrices, load, np.repeat([0, 1], [cells + 1, cells]), points=12)


def two_components():
    """Steel that is hardly random, beside a potential of little energy that is very much so."""
    steel = [GRID.elasticity(2e11 * k) for k in modes(sizes=(0.01, 0, 0))]
    matrices = map(sparse.block_diag, zip(steel, stiffness(1e-11, sizes=(0, 0.5, 0.3))))
    load = np.concatenate([np.kron(GRID.load(), [0, -1e6]), 1e-9 * GRID.load()])
    fixed = np.concatenate([np.repeat(GRID.side(0), 2), GRID.side(0)])
    return RandomSystem(*rows_only(list(matrices), load, fixed),
                        np.repeat([0, 0, 1], len(GRID.points)))


def graded_units():
    """A second degree that is small in the units of the first component, and large in its own."""
    L = differences(20, 1).T @ differences(20, 1)
    matrices = [sparse.block_diag([a * L, b * L]) for a, b in [(1e8, 1), (1e4, 0), (0, 0.5)]]
    return RandomSystem(matrices, np.ones(40), np.repeat([0, 1], 20), [[0], [1], [2]], points=40)


def lone_term(term):
    """A coefficient with small linear terms, and one large term above them."""
    K = stiffness(sizes=(0.01, 0.01))
    return RandomSystem(*rows_only([*K, 0.6 * K[0]], GRID.load(), GRID.boundary()),
                        terms=[[0, 0], [1, 0], [0, 1], term], points=36 if max(term) > 1 else 14)


def hidden_term():
    """The linear term scales the whole coefficient, which leaves the solution as it is."""
    K = stiffness(sizes=(0.02,))
    return RandomSystem(*rows_only([K[0], 0.4 * K[0], K[1]], 0 * GRID.load(), WALLS, GRID.side(0)),
                        terms=[[0], [1], [2]], points=20)


def waves():
    matrices = [GRID.diffusion(1.0) - GRID.mass(33), *(GRID.mass(10 * k) for k in modes()[1:])]
    return RandomSystem(*rows_only(matrices, GRID.load() * GRID.points[:, 0], GRID.boundary()))


def lognormal():
    g = modes(sizes=(0.6, 0.4))[1:]
    terms = [[a, b] for a in range(15) for b in range(15 - a)]
    matrices = [GRID.diffusion(g[0] ** a * g[1] ** b / math.factorial(a) / math.factorial(b))
                for a, b in terms]
    return RandomSystem(*rows_only(matrices, GRID.load(), WALLS, 1.0 * GRID.side(0)), terms=terms,
                        family="Hermite", points=10)


KINDS = {
    "a source": heated,
    "walls in kelvin": walls,
    "walls with a penalty": lambda: walls(impose=penalised),
    "eliminated walls": lambda: walls(impose=lifted),
    "walls with random diagonals": lambda: walls(impose=own_diagonal),
    "Robin conditions": lambda: walls(impose=robin),
    "pressures in pascals": lambda: walls(1e7 + 1e3, 1e7, mean=1e-12),
    "a fine rod": lambda: rod(1000),
    "a conductivity from 0.01 to 100": lambda: heated(100 ** np.cos(5 * GRID.centres.sum(axis=1))),
    "a rough conductivity": lambda: heated(100 ** np.random.default_rng(3).uniform(-1, 1, 100)),
    "a cantilever": lambda: elasticity(False),
    "a pulled plate": lambda: elasticity(True),
    "convection": convection,
    "Stokes flow": channel,
    "mixed flow": mixed_flow,
    "two components": two_components,
    "graded units": graded_units,
    "a product term": lambda: lone_term([1, 1]),
    "a quartic term": lambda: lone_term([4, 0]),
    "a hidden term": hidden_term,
    "waves": waves,
    "a lognormal field": lognormal,
}
