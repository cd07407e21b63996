"""With default settings, the program solves systems as real codes export them. Each answer is
compared with SciPy's, field by field, in its mean and in its fluctuation."""

import numpy as np
from scipy import sparse

import systems
from elements import Grid, eliminated
from program_case import needs
from system_case import SystemCase

AUTO = "Preconditioner/Preconditioner Method=Auto"


class KindsTest(SystemCase):
    def check_kinds(self, rows):
        """Each kind runs twice. The numbers of ranks take turns."""
        for turn, (name, make) in enumerate(systems.KINDS.items()):
            system = make(rows)
            path, expected = system.write(self.folder / name), system.solution()
            for ranks, settings in ((1 + turn % 2, []), (3 + turn // 2 % 2, [AUTO])):
                with self.subTest(kind=name, ranks=ranks):
                    summary = self.solve(path, settings=settings, ranks=ranks)
                    self.assertLess(system.error(self.output, expected), 1e-5)
                    self.assertLessEqual(summary["iterations"], 100 if "lognormal" in name else 70)
                    self.assertEqual(summary["warnings"], [])

    def test_small_systems(self):
        self.check_kinds(600)

    @needs("MUELU")
    def test_systems_past_the_size_of_an_unconditional_direct_solve(self):
        self.check_kinds(11000)

    @needs("MUELU")
    def test_kept_columns_leave_a_symmetric_problem(self):
        for ranks in (1, 3):
            summary = self.assert_solves(systems.darcy(30000), ranks=ranks)
            self.assertEqual((summary["solver"], summary["precision"]), ("CG", "single"))

    def test_rounding_in_large_rows_waives_the_plain_test_and_says_so(self):
        summary = self.assert_solves(systems.prescribed_displacement(600))
        self.assertGreater(summary["relative_residual"], 1e-8)
        self.assertEqual(summary["plain_residual_test"], "waived")

    @needs("MUELU")
    def test_multigrid_follows_anisotropy_and_contrast_in_three_dimensions(self):
        grid = Grid([22] * 3)
        rough = 10 ** np.random.default_rng(2).uniform(-4, 4, len(grid.centres))
        for words, mean, tensor in (("anisotropic", 1, [1, 1e-4, 1e-4]), ("contrast", rough, 1)):
            terms = systems.diffusion_terms(grid, mean, tensor)
            summary = self.assert_solves(
                systems.System(*eliminated(terms, grid.load(), grid.boundary()), order=1), ranks=2)
            self.assertEqual(summary["mean_preconditioner"], "MueLu")
            self.assertIn(words, summary["reasons"]["mean_preconditioner"])
            self.assertLessEqual(summary["iterations"], 25)

    @needs("MUELU")
    def test_an_explicit_mean_preconditioner_stays_and_gets_the_blame(self):
        path = systems.beam(4000).write(self.folder / "beam")
        run = self.run_program(path, "--output", self.output, ranks=2, settings=[
            "Preconditioner/Mean Preconditioner Type=MueLu", "Solver/Maximum Iterations=30"])
        self.assertEqual(run.returncode, 1, run.stderr)
        self.assertIn("M_0 (MueLu) is to blame", self.summary()["failure"])
        self.assertIn("Coordinates File", self.summary()["failure"])

    def test_a_coefficient_that_takes_negative_values_is_solved_with_a_warning(self):
        system = systems.diffusion(150)
        system.matrices[1] = sparse.csr_matrix(4 * system.matrices[1])
        for ranks in (1, 3):
            summary = self.assert_solves(system, ranks=ranks)
            self.assertEqual(summary["solver"], "MINRES")
            self.assertIn("takes negative values", summary["warnings"][0])
