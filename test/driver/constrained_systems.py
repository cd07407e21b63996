"""Systems with linear constraints, in the forms that finite element codes give them."""

import numpy as np
from scipy import sparse

from elements import Grid, eliminated
from systems import System, diffusion_terms


def periodic_cube(cells, directions):
    """Diffusion with a load of zero average, and the rows u_s - u_m of its periodic faces. The
    master of a node on an edge is a slave itself, so the constraints form chains."""
    grid = Grid([cells] * 3)
    n = len(grid.points)
    master = np.arange(n)
    for d in directions:
        upper = grid.side(d, True)
        master[upper] = np.flatnonzero(upper) - cells * (cells + 1) ** d
    slaves = np.flatnonzero(master != np.arange(n))
    unit = sparse.eye(n, format="csr")
    load = grid.load() * np.sin(2 * np.pi * grid.points @ [1, 1, 1])
    return grid, load, slaves, unit[slaves] - unit[master[slaves]]


def walled(cells):
    """The cube is periodic in x and y. The masters of its bottom are held at zero."""
    grid, load, slaves, ties = periodic_cube(cells, (0, 1))
    held = grid.side(2) & ~np.isin(np.arange(len(load)), slaves)
    return grid, load + grid.load(), slaves, ties, held


def with_ties(cells, keep_columns=True):
    """Each slave's equation is added to that of its last master, and gives way to the tie."""
    grid, load, slaves, ties, held = walled(cells)
    rows = sparse.eye(len(load), format="csr")[slaves].T @ ties
    spread = sparse.eye(len(load)) - rows
    spread = spread @ spread
    matrices = [spread.T @ (K if keep_columns else K @ spread) for K in diffusion_terms(grid)]
    (K0, K1), load = eliminated(matrices, spread.T @ load, held)
    return System([K0 + rows, K1], load)


def bordered(matrices, load, constraints, values=0.0):
    count = constraints.shape[0]
    return System([sparse.bmat([[matrices[0], constraints.T], [constraints, None]]),
                   sparse.block_diag([matrices[1], sparse.csr_matrix((count, count))])],
                  np.concatenate([load, np.broadcast_to(values, count)]),
                  fields=np.repeat([0, 1], [len(load), count]))


def with_multipliers(cells):
    """The faces differ by a given jump."""
    grid, load, _, ties, held = walled(cells)
    return bordered(*eliminated(diffusion_terms(grid), load, held), ties, 0.01)


def with_average(cells, directions=()):
    """Nothing but a multiplier for the average holds the solution."""
    grid, load, _, ties = periodic_cube(cells, directions)
    average = sparse.csr_matrix(grid.load())
    system = bordered(diffusion_terms(grid), load + grid.load(), sparse.vstack([ties, average]),
                      np.append(np.zeros(ties.shape[0]), 0.02))
    system.fields = None  # The multiplier of the average has no variance.
    return system


def with_wind(cells):
    """A nonsymmetric matrix in other units, with multipliers and a second, long constraint."""
    grid, load, _, ties, held = walled(cells)
    K0, K1 = diffusion_terms(grid, 1e9)
    K0 += grid.convection(np.tile([4e9, 0, 2e9], (len(grid.centres), 1)))
    long = sparse.csr_matrix(grid.load() * grid.side(2, True))
    return bordered(*eliminated([K0, K1], 1e9 * load, held), sparse.vstack([ties, long]))
