"""The program warns of input that is probably not what was meant."""

import numpy as np
from scipy import io, sparse

import systems
from elements import rows_only
from system_case import SystemCase


class MistakesTest(SystemCase):
    def assert_warns(self, system, *phrases, expected=None):
        for ranks in (1, 3):
            with self.subTest(ranks=ranks):
                (warning,) = self.assert_solves(system, expected, ranks=ranks)["warnings"]
                for words in phrases:
                    self.assertIn(words, warning)

    def test_ones_on_the_dirichlet_rows_of_every_term(self):
        grid = systems.square(100)
        (K0, K1), load = rows_only(systems.diffusion_terms(grid), grid.load(), grid.side(0), 1.0)
        self.assert_warns(systems.System([K0, K1 + sparse.diags(1.0 * grid.side(0))], load),
                          "rows 1, 11, 21, 31, 41 and 5 more", "K_0 alone")

    def test_one_triangle_of_a_symmetric_matrix(self):
        system = systems.diffusion(100)
        system.matrices = [sparse.tril(K).tocsr() for K in system.matrices]
        self.assert_warns(system, "lower triangular", '"symmetric"')

    def test_a_singular_matrix_with_a_load_in_balance(self):
        for rows in (100, 12000):
            grid = systems.square(rows)
            terms, load = systems.diffusion_terms(grid), grid.load() * (grid.points[:, 0] - 0.5)
            pinned = systems.System(*rows_only(terms, load, np.arange(len(load)) == 0)).solution()
            self.assert_warns(systems.System(terms, load), "singular", "average zero",
                              expected=pinned - pinned.mean(axis=0))

    def test_a_singular_matrix_with_a_load_out_of_balance(self):
        grid = systems.square(100)
        path = systems.System(systems.diffusion_terms(grid), grid.load()).write(self.folder / "in")
        for ranks in (1, 3):
            run = self.run_program(path, "--output", self.output, ranks=ranks)
            self.assertNotEqual(run.returncode, 0)
            self.assertIn("singular", run.stderr)
            self.assertIn("boundary condition", run.stderr)

    def test_a_load_that_is_a_row(self):
        system = systems.diffusion(100)
        path = system.write(self.folder / "in")
        with open(path.parent / "f.mtx", "wb") as file:
            io.mmwrite(file, system.load[None, :])
        self.solve(path, ranks=2)
        self.assertLess(system.error(self.output, system.solution()), 1e-5)
