"""Finite elements on boxes, and the ways in which codes impose Dirichlet conditions."""

import itertools

import numpy as np
from scipy import sparse


class Grid:
    """Multilinear elements on a box. Nodes are numbered with x fastest."""

    def __init__(self, cells, lengths=None):
        self.dimension = d = len(cells)
        self.lengths = np.array(lengths or [1.0] * d)
        self.h = self.lengths / cells
        shape = [n + 1 for n in cells]
        self.points = np.array(np.unravel_index(np.arange(np.prod(shape)), shape, "F")).T * self.h
        lowest = np.array(np.unravel_index(np.arange(np.prod(cells)), cells, "F")).T
        self.centres = (lowest + 0.5) * self.h
        corners = np.array(list(itertools.product([0, 1], repeat=d)))
        self.nodes = np.array([np.ravel_multi_index((lowest + c).T, shape, order="F")
                               for c in corners]).T
        # [Gauss point, corner], and the gradients [Gauss point, corner, direction].
        gauss = 0.5 + (corners - 0.5) / np.sqrt(3)
        factors = np.where(corners[None], gauss[:, None], 1 - gauss[:, None])
        self.shape = factors.prod(axis=2)
        self.gradient = self.shape[..., None] / factors * (2 * corners - 1) / self.h
        self.weight = self.h.prod() / 2 ** d

    def assemble(self, coefficient, element):
        """The sum over the cells of a number times an element matrix, whose size says how many
        unknowns a node has."""
        per_node = len(element) // 2 ** self.dimension
        unknowns = self.nodes[..., None] * per_node + np.arange(per_node)
        unknowns = unknowns.reshape(-1, len(element))
        values = np.broadcast_to(coefficient, len(unknowns))[:, None, None] * element
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        return sparse.csr_matrix((values.ravel(), (rows.ravel(), columns.ravel())))

    def diffusion(self, coefficient, tensor=1.0):
        g = self.gradient
        return self.assemble(coefficient, self.weight * np.einsum("qad,qbd->ab", g * tensor, g))

    def mass(self, coefficient=1.0):
        return self.assemble(coefficient, self.weight * self.shape.T @ self.shape)

    def convection(self, velocity):
        return sum(self.assemble(velocity[:, d], self.weight * self.shape.T @ self.gradient[..., d])
                   for d in range(self.dimension))

    def elasticity(self, modulus, poisson=0.3):
        g, d = self.gradient, self.dimension
        shear = 1 / (2 + 2 * poisson)
        pairs = self.weight * np.einsum("qai,qbj->aibj", g, g)
        element = 2 * shear * poisson / (1 - 2 * poisson) * pairs + shear * (
            pairs.transpose(0, 3, 2, 1) + np.einsum("akbk,ij->aibj", pairs, np.eye(d)))
        return self.assemble(modulus, element.reshape(d * 2 ** d, -1))

    def load(self):
        return self.mass() @ np.ones(len(self.points))

    def side(self, direction, upper=False):
        return np.isclose(self.points[:, direction], self.lengths[direction] if upper else 0)

    def boundary(self):
        return np.any([self.side(d, upper) for d in range(self.dimension) for upper in (0, 1)], 0)


def rows_only(matrices, load, fixed, values=0.0):
    """Ones on the Dirichlet rows of K_0, and zeros in the other K_i. The columns stay."""
    free = sparse.diags(1.0 * ~fixed)
    matrices = [free @ K for K in matrices]
    matrices[0] = matrices[0] + sparse.diags(1.0 * fixed)
    return matrices, np.where(fixed, values, load)


def eliminated(matrices, load, fixed):
    """The same for zero values, without the columns."""
    return rows_only([K @ sparse.diags(1.0 * ~fixed) for K in matrices], load, fixed)


def penalised(matrices, load, fixed, values, penalty=1e30):
    springs = penalty * fixed
    return [matrices[0] + sparse.diags(springs), *matrices[1:]], load + springs * values
