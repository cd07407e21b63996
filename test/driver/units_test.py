"""Other units for one field, or for the Dirichlet rows, leave the answer as it was."""

import itertools

import numpy as np
import scipy  # noqa: F401 (systems needs it)

import systems
from system_case import SystemCase


class UnitsTest(SystemCase):
    def check_scalings(self, rows, seed, cases):
        system = systems.two_fields(rows)
        expected = system.solution()
        second = system.fields == 1
        dirichlet = np.asarray(abs(system.matrices[1]).sum(axis=1)).ravel() == 0
        # The rows that change, and the powers of the factor for their equations and unknowns.
        ways = [(second, 1, 1), (second, 1, 0), (second, 0, 1), (second, 1, -1), (dirichlet, 1, 0)]
        random = np.random.default_rng(seed)
        every = list(itertools.product(range(len(ways)), (1e12, 1e-12)))
        for k in random.permutation(len(every))[:cases]:
            way, size = every[k]
            chosen, of_rows, of_unknowns = ways[way]
            factor = np.where(chosen, size * random.uniform(1, 2), 1.0)
            ranks = int(random.integers(1, 5))
            with self.subTest(way=way, size=size, ranks=ranks):
                unknowns = factor ** of_unknowns
                self.assert_solves(system.scaled(factor ** of_rows, unknowns),
                                   expected / unknowns[:, None], ranks=ranks)

    def test_with_a_direct_mean_solver(self):
        self.check_scalings(600, seed=1, cases=10)

    def test_with_multigrid(self):
        self.check_scalings(12000, seed=2, cases=10)
