"""The program names numerical trouble once, on any number of ranks, and saves what it has."""

from program_case import ProgramCase


class TroubleTest(ProgramCase):
    def assert_named(self, words, *settings):
        for ranks in (1, 3):
            with self.subTest(ranks=ranks):
                run = self.run_program("--output", self.output, settings=settings, ranks=ranks)
                self.assertEqual(run.returncode, 1, run.stderr)
                self.assertEqual((run.stdout + run.stderr).count(words), 1, run.stderr)
                self.assertFalse(self.summary()["converged"])
                self.assertIn(words, self.summary()["failure"])

    def test_a_coefficient_that_takes_negative_values(self):
        self.assert_named("Galerkin matrix is not positive definite", "Basis/Dimension=4",
                          "Problem/Coefficient of Variation=2", "Solver/Type=CG")

    def test_a_tolerance_below_rounding(self):
        self.assert_named("stagnated", "Solver/Convergence Tolerance=1e-20")

    def test_no_advice_names_a_setting_that_is_in_use(self):
        for setting, absent in (("Preconditioner Method=Auto", "= Auto"),
                                ("Level Solve=Direct", "= Direct")):
            self.run_program("--output", self.output,
                             settings=["Preconditioner/" + setting, "Solver/Maximum Iterations=2"])
            self.assertIn("too strong for this method", self.summary()["failure"])
            self.assertNotIn(absent, self.summary()["failure"])
            self.assertNotIn("Restart Length", self.summary()["failure"])
