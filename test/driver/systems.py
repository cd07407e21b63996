"""Systems as finite element and circuit codes export them, each with about `rows` rows."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import hermite_e, legendre
from scipy import io, sparse
from scipy.sparse.linalg import splu

from elements import Grid, eliminated, penalised, rows_only

PARAMETERS = """<ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Matrix Market"/>
  </ParameterList>
  <ParameterList name="Basis">
    <Parameter name="Dimension" type="int" value="1"/>
    <Parameter name="Type" type="string" value="{}"/>
    <Parameter name="Order" type="int" value="{}"/>
  </ParameterList>
</ParameterList>
"""


def write_array(path, values):
    values = np.reshape(values, (len(values), -1))
    np.savetxt(path, values.T.ravel(), "%.17g", comments="",
               header="%%MatrixMarket matrix array real general\n{} {}".format(*values.shape))


def refined_solve(matrix, load, sweeps=12):
    """Equilibrated, and refined with residuals in extended precision."""
    scaled = sparse.csc_matrix(matrix, dtype=float, copy=True)
    scaled.eliminate_zeros()
    row_of, column_of = scaled.indices, np.repeat(np.arange(len(load)), np.diff(scaled.indptr))
    by_rows = np.argsort(row_of)
    row_starts = np.searchsorted(row_of[by_rows], np.arange(len(load)))
    exact = scaled.astype(np.longdouble)
    rows, columns = np.ones((2, len(load)))
    for _ in range(sweeps):
        size = abs(rows[row_of] * scaled.data * columns[column_of])
        rows /= np.sqrt(np.maximum.reduceat(size[by_rows], row_starts))
        columns /= np.sqrt(np.maximum.reduceat(size, scaled.indptr[:-1]))
    scaled.data = rows[row_of] * scaled.data * columns[column_of]
    factors = splu(scaled)
    u = np.zeros(len(load), np.longdouble)
    for _ in range(4):
        u += columns * factors.solve((rows * (load - exact @ u)).astype(float))
    return u.astype(float)


@dataclass
class System:
    """In one variable: K(xi) = sum K_i psi_i(xi), with unnormalised polynomials."""
    matrices: list
    load: np.ndarray
    # Which physical field each row belongs to.
    fields: np.ndarray = None
    coordinates: np.ndarray = None
    family: str = "Legendre"
    order: int = 3

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        for i, K in enumerate(self.matrices):
            K = sparse.csr_matrix(K)
            K.eliminate_zeros()
            K = K.tocoo()
            lines = map("{} {} {!r}\n".format, (K.row + 1).tolist(), (K.col + 1).tolist(),
                        K.data.tolist())
            (folder / f"K{i}.mtx").write_text(
                "%%MatrixMarket matrix coordinate real general\n"
                f"{K.shape[0]} {K.shape[1]} {K.nnz}\n" + "".join(lines))
        write_array(folder / "f.mtx", self.load)
        (folder / "problem.xml").write_text(PARAMETERS.format(self.family, self.order))
        return folder / "problem.xml"

    def quadrature(self, points):
        """The weights of a Gauss rule, and [point, degree] the polynomials there."""
        module = {"Legendre": (legendre.leggauss, legendre.legvander),
                  "Hermite": (hermite_e.hermegauss, hermite_e.hermevander)}[self.family]
        xi, weights = module[0](points)
        return weights / weights.sum(), module[1](xi, max(self.order, len(self.matrices) - 1))

    def norms(self):
        weights, psi = self.quadrature(self.order + 1)
        return weights @ psi[:, :self.order + 1] ** 2

    def solution(self):
        """The Galerkin coefficients, one column for each polynomial."""
        blocks = self.order + 1
        if len(self.matrices) == 2:  # Then the Galerkin solution interpolates at the Gauss points.
            weights, psi = self.quadrature(blocks)
            K0, K1 = self.matrices
            samples = np.array([refined_solve(K0 + xi * K1, self.load) for xi in psi[:, 1]])
            return samples.T @ (weights[:, None] * psi[:, :blocks]) / self.norms()
        weights, psi = self.quadrature(2 * blocks)
        A = sum(sparse.kron(K, psi[:, :blocks].T * weights * psi[:, i] @ psi[:, :blocks])
                for i, K in enumerate(self.matrices))
        return refined_solve(A, np.kron(self.load, np.eye(blocks)[0])).reshape(-1, blocks)

    def error(self, folder, expected):
        """The worst relative error of any field's mean or fluctuation in an output folder."""
        roots = np.sqrt(self.norms())
        actual = io.mmread(folder / "coefficients.mtx") * roots
        expected = expected * roots
        fields = np.zeros(len(self.load)) if self.fields is None else self.fields
        return max(abs(actual - expected)[fields == f][:, part].max() / size
                   for f in np.unique(fields) for part in (slice(0, 1), slice(1, None))
                   if (size := abs(expected[fields == f][:, part]).max()) > 0)

    def scaled(self, rows, unknowns):
        """The same problem in other units."""
        matrices = [sparse.diags(rows) @ K @ sparse.diags(unknowns) for K in self.matrices]
        return System(matrices, rows * self.load, self.fields, self.coordinates)


def square(rows):
    return Grid([round(math.sqrt(rows)) - 1] * 2)


def wave(grid):
    return 0.4 * np.cos(np.pi * grid.centres[:, 0] / grid.lengths[0])


def diffusion_terms(grid, mean=1.0, tensor=1.0):
    return [grid.diffusion(mean, tensor), grid.diffusion(mean * wave(grid), tensor)]


def diffusion(rows, mean=1.0, tensor=1.0):
    grid = square(rows)
    return System(*eliminated(diffusion_terms(grid, mean, tensor), grid.load(), grid.boundary()))


def penalty(rows, size=1e30):
    grid = square(rows)
    return System(*penalised(diffusion_terms(grid), grid.load(), grid.side(0) | grid.side(0, True),
                             grid.side(0), size))


def darcy(rows, permeability=1e-12, inlet=1e5, outlet=0.0):
    grid = square(rows)
    return System(*rows_only(diffusion_terms(grid, permeability), 0 * grid.load(),
                             grid.side(0) | grid.side(0, True),
                             np.where(grid.side(0), inlet, outlet)))


def prescribed_displacement(rows):
    grid = square(rows / 2)
    left, right = (np.repeat(grid.side(0, upper), 2) for upper in (False, True))
    pull = right * np.tile([1e-3, 0], len(grid.points))
    return System(*rows_only([grid.elasticity(2e11), grid.elasticity(2e11 * wave(grid))], 0 * pull,
                             left | right, pull), fields=np.arange(len(pull)) % 2)


def beam(rows, dimension=2, impose=eliminated, slenderness=12):
    across = round((rows / dimension / slenderness) ** (1 / dimension) - 0.7)
    grid = Grid([slenderness * across] + [across] * (dimension - 1),
                [slenderness] + [1] * (dimension - 1))
    weight = np.kron(grid.load(), -np.eye(dimension)[-1])
    return System(*impose([grid.elasticity(1.0), grid.elasticity(wave(grid))], weight,
                          np.repeat(grid.side(0), dimension)), coordinates=grid.points)


def two_fields(rows, coupling=0.3, second_load=1.0):
    """Two diffusing species that react, one after the other in the numbering."""
    grid = square(rows / 2)
    first, second = diffusion_terms(grid), diffusion_terms(grid, 1 + grid.centres[:, 1], [1, 2])
    link = coupling * grid.mass(20)
    matrices = [sparse.bmat([[first[0], link], [link, second[0]]]),
                sparse.block_diag([first[1], -1.5 * second[1]])]
    load = np.concatenate([grid.load(), second_load * grid.load() * grid.points[:, 0]])
    return System(*rows_only(matrices, load, np.tile(grid.boundary(), 2),
                             np.kron([0.02, 0.01 * second_load], grid.points[:, 1])),
                  fields=np.repeat([0, 1], len(grid.points)))


def mixed_units(rows):
    """Elasticity in pascals, beside a potential with a permittivity in farads per metre."""
    grid = square(rows / 3)
    matrices = [sparse.block_diag(pair) for pair in zip(
        [grid.elasticity(1e11), grid.elasticity(1e10 * wave(grid))], diffusion_terms(grid, 1e-8))]
    load = np.concatenate([np.kron(grid.load(), [0, -1e6]), 1e-6 * grid.load()])
    fixed = np.concatenate([np.repeat(grid.side(0), 2), grid.side(0)])
    return System(*eliminated(matrices, load, fixed), fields=np.repeat([0, 0, 1], len(grid.points)))


def diagonal(rows):
    t = np.linspace(0, 1, rows)
    return System([sparse.diags(1 + t), sparse.diags(0.3 * np.sin(9 * t))], np.ones(rows))


def convection(rows, viscosity=5e-4):
    grid = square(rows)
    x, y = 2 * grid.centres.T - 1
    K0, K1 = diffusion_terms(grid, viscosity)
    wind = grid.convection(np.array([2 * y * (1 - x * x), -2 * x * (1 - y * y)]).T)
    return System(*rows_only([K0 + wind, K1], grid.load(), grid.boundary()))


def differences(n, ends=0):
    """From n values to the differences between neighbours, and to `ends` values of zero."""
    return sparse.diags([1.0, -1.0], [-ends, 1 - ends], (n - 1 + 2 * ends, n))


def circuit(rows):
    """A grid of resistors with voltage sources, by modified nodal analysis."""
    n = round(math.sqrt(rows))
    edges = sparse.vstack([sparse.kron(differences(n), sparse.eye(n)),
                           sparse.kron(sparse.eye(n), differences(n))])
    conductance = 10 * (1 + 0.5 * np.sin(np.arange(edges.shape[0])))
    change = 0.3 * conductance * np.cos(np.linspace(0, 7, len(conductance)))
    sources = sparse.eye(n * n, format="csr")[[0, n - 1, n * n - n, n * n - 1]]
    G0, G1 = (edges.T @ sparse.diags(c) @ edges for c in (conductance, change))
    return System([sparse.bmat([[G0, sources.T], [sources, None]]),
                   sparse.block_diag([G1, sparse.csr_matrix((4, 4))])],
                  np.concatenate([np.full(n * n, -1 / n ** 2), np.full(4, 1.8)]),
                  fields=np.repeat([0, 1], [n * n, 4]))


def stokes(rows, enclosed=False):
    """On a staggered grid, with a random viscosity. The last pressure is left out, as zero, unless
    the flow is `enclosed`."""
    n = round(math.sqrt(rows / 3))
    along, across, eye = differences(n - 1, 1), differences(n, 1), sparse.eye
    gradient = sparse.block_diag([
        sparse.vstack([sparse.kron(eye(n), along), sparse.kron(across, eye(n - 1))]),
        sparse.vstack([sparse.kron(along, eye(n)), sparse.kron(eye(n - 1), across)])])
    B = sparse.hstack([sparse.kron(eye(n), along), sparse.kron(along, eye(n))]).tocsr() / n
    B = B if enclosed else B[:-1]
    change = sparse.diags(0.4 * np.cos(np.linspace(0, 9, gradient.shape[0])))
    velocities, pressures = B.shape[1], B.shape[0]
    force = np.concatenate([np.repeat(np.linspace(0, 1, n) ** 2, n - 1) / n ** 2,
                            np.zeros(velocities // 2 + pressures)])
    return System([sparse.bmat([[gradient.T @ gradient, B.T], [B, None]]),
                   sparse.block_diag([gradient.T @ change @ gradient, 0 * eye(pressures)])],
                  force, fields=np.repeat([0, 1], [velocities, pressures]))


def edge_elements(rows, mass=0.3):
    """curl curl + mass on the edges of a unit cube's cells, with a lumped mass matrix."""
    n = round((rows / 3) ** (1 / 3) + 0.6)
    step, cells, nodes = n * differences(n - 1, 1), sparse.eye(n), sparse.eye(n - 1)

    def product(x, y, z):
        return sparse.kron(x, sparse.kron(y, z))
    curl = sparse.bmat([[None, -product(nodes, cells, step), product(nodes, step, cells)],
                        [product(cells, nodes, step), None, -product(step, nodes, cells)],
                        [-product(cells, step, nodes), product(step, cells, nodes), None]])
    faces, edges = curl.shape
    change = sparse.diags(0.4 * np.cos(np.linspace(0, 9, faces)))
    return System([curl.T @ curl + mass * sparse.eye(edges), curl.T @ change @ curl],
                  np.sin(np.linspace(0, 40, edges)) + np.cos(np.arange(edges) ** 2.0))


def helmholtz(rows):
    grid = square(rows)
    load = grid.load() * np.exp(-50 * ((grid.points - 0.3) ** 2).sum(axis=1))
    return System(*eliminated([grid.diffusion(1.0) - grid.mass(115), grid.mass(2 + wave(grid))],
                              load, grid.boundary()))


def negative(rows):
    grid = square(rows)
    return System(*eliminated(diffusion_terms(grid, -1.0), grid.load(), grid.boundary()))


def contrast(rows):
    return diffusion(rows, 10 ** np.random.default_rng(1).uniform(-4, 4, len(square(rows).centres)))


def disc(grid, centre=0.4):
    return ((grid.centres - centre) ** 2).sum(axis=1) < 0.04


def inclusion(rows):
    return diffusion(rows, np.where(disc(square(rows)), 1e8, 1.0))


def anisotropy(rows):
    return diffusion(rows, tensor=[1, 1e-4])


def lognormal_disc(rows):
    """exp(xi) within a disc, and 1 outside."""
    grid = square(rows)
    inside = disc(grid)
    terms = [inside * math.exp(0.5) / math.factorial(i) + (i == 0) * ~inside for i in range(9)]
    return System(*eliminated([grid.diffusion(k) for k in terms], grid.load(), grid.boundary()),
                  family="Hermite", order=4)


KINDS = {
    "diffusion": diffusion,
    "penalty": penalty,
    "mild penalty": lambda rows: penalty(rows, 1e5),
    "darcy": darcy,
    "small pressure drop": lambda rows: darcy(rows, 1.0, 1e5 + 1, 1e5),
    "prescribed displacement": prescribed_displacement,
    "mixed units": mixed_units,
    "faint second field": lambda rows: two_fields(rows, 0.0, 1e-14),
    "diagonal": diagonal,
    "convection": convection,
    "circuit": circuit,
    "stokes": stokes,
    "helmholtz": helmholtz,
    "negative": negative,
    "beam": beam,
    "beam with columns": lambda rows: beam(rows, impose=rows_only),
    "slender beam in 3D": lambda rows: beam(rows, 3, slenderness=30),
    "contrast": contrast,
    "inclusion": inclusion,
    "anisotropy": anisotropy,
    "lognormal disc": lognormal_disc,
}
