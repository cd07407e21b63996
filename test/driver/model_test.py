"""The program with other covariances, and with a nonlinear coefficient."""

import math

from program_case import ProgramCase, needs

# The largest mean and standard deviation on 10 x 10 elements, from independent SciPy solvers: a
# Galerkin one for the covariances, and converged collocation for the nonlinear problems.
COVARIANCES = {
    "Exponential": (0.10301773, 0.04939254),
    "Matern 3/2": (0.10544428, 0.05757137),
    "Matern 5/2": (0.10627523, 0.05993412),
    "Squared Exponential": (0.10801391, 0.06419903),
}
NONLINEARITIES = {100: (0.06645878, 0.00922685), 400: (0.05450309, 0.00606849)}
LOGNORMAL = ["Problem/Distribution=Lognormal", "Problem/Coefficient of Variation=0.8",
             "Basis/Dimension=3", "Basis/Order=3"]


class ModelCase(ProgramCase):
    def assert_maxima(self, summary, maxima, tolerance):
        for key, value in zip(("max_mean", "max_std_dev"), maxima):
            self.assertAlmostEqual(summary[key] / value, 1, delta=tolerance)

    def assert_same_coefficients(self, first, second, tolerance, ranks=1):
        self.solve(settings=first)
        expected = self.columns("coefficients.mtx")
        summary = self.solve(settings=second, ranks=ranks)
        self.assert_close(sum(self.columns("coefficients.mtx"), []), sum(expected, []), tolerance)
        return summary


class CovarianceTest(ModelCase):
    def test_each_covariance_matches_its_reference_values(self):
        for name, maxima in COVARIANCES.items():
            for ranks in 1, 3:
                with self.subTest(covariance=name, ranks=ranks):
                    summary = self.solve(settings=[*LOGNORMAL, f"Problem/Covariance={name}",
                                                   f"Basis/Normalize={ranks > 1}"], ranks=ranks)
                    self.assert_maxima(summary, maxima, 1e-5)
                    self.assertIsNone(summary["newton"])

    def test_the_solution_is_the_same_on_any_number_of_ranks(self):
        for dimension, side in (2, 24), (3, 4), (2, 1):
            settings = ["Problem/Covariance=Exponential", "Basis/Dimension=2", "Basis/Order=2",
                        f"Problem/Spatial Dimension={dimension}", "Problem/Dirichlet Boundary=Left",
                        f"Problem/Elements per Side={side}", "Solver/Convergence Tolerance=1e-11"]
            self.assert_same_coefficients(settings, settings, 1e-9, ranks=5)

    def test_an_adaptive_solve_and_an_export_take_the_field(self):
        settings = [*LOGNORMAL, "Problem/Covariance=Matern 3/2"]
        fine = self.solve(settings=[*settings, "Basis/Order=6"])
        adaptive = self.solve(settings=[*settings, "Basis/Order=0", "Adaptivity/Tolerance=1e-3"])
        self.assert_maxima(adaptive, (fine["max_mean"], fine["max_std_dev"]), 1e-3)
        self.assertEqual(self.run_program("--export", "files", settings=settings).returncode, 0)
        self.assert_maxima(self.solve("files/problem.xml"), COVARIANCES["Matern 3/2"], 1e-5)

    def test_too_many_modes_or_terms_are_refused(self):
        rough = ["Problem/Covariance=Exponential", "Problem/Distribution=Lognormal"]
        self.assert_refused("cannot have 5 modes",
                            settings=[*rough, "Problem/Elements per Side=1", "Basis/Dimension=5"])
        self.assert_refused("Take fewer variables",
                            settings=[*rough, "Basis/Dimension=100", "Basis/Order=2",
                                      "Random Field/Operator Form=Expansion"], ranks=[1])


@needs("NOX")
class NonlinearityTest(ModelCase):
    def test_each_nonlinearity_matches_converged_collocation(self):
        for beta, maxima in NONLINEARITIES.items():
            for ranks in 1, 3:
                with self.subTest(beta=beta, ranks=ranks):
                    run = self.run_program("--output", self.output, ranks=ranks, settings=[
                        f"Problem/Nonlinearity={beta}", "Basis/Dimension=2", "Basis/Order=6"])
                    summary = self.summary()
                    self.assertTrue(summary["converged"])
                    self.assert_maxima(summary, maxima, 1e-4)
                    steps = summary["newton"]
                    self.assertEqual(run.stdout.count("\n  Newton step "), len(steps))
                    self.assertEqual(sum(step["iterations"] for step in steps),
                                     summary["iterations"])
                    residuals = [step["relative_residual"] for step in steps]
                    self.assertEqual(residuals, summary["residual_history"][1:])
                    self.assertLessEqual(residuals[-1], 1e-8)
                    calls = summary["model_calls"]
                    self.assertIn(f"{calls['residual']} residuals and {calls['jacobian']} Jac",
                                  run.stdout)
                    self.assertLess(5 * calls["jacobian"], calls["residual"])

    def test_the_full_jacobian_converges_quadratically(self):
        summary = self.solve(settings=["Problem/Nonlinearity=400", "Basis/Dimension=2",
                                       "Newton/Jacobian Degree=-1"])
        residuals = summary["residual_history"][1:]
        for before, after in zip(residuals, residuals[1:]):
            self.assertLessEqual(after, max(5 * before**2, 1e-8))

    def test_an_adaptive_solve_reaches_the_values_of_collocation(self):
        for ranks in 1, 3:
            summary = self.solve(ranks=ranks, settings=[
                "Problem/Nonlinearity=400", "Basis/Dimension=2", "Basis/Order=0",
                "Adaptivity/Statistics Tolerance=1e-5"])
            self.assert_maxima(summary, (0.05450309, 0.00606849), 1e-5)
            self.assertEqual(summary["adaptivity"][-1]["blocks"], summary["blocks"])

    def test_a_vanishing_nonlinearity_gives_the_linear_solution(self):
        for more in ([], ["Problem/Spatial Dimension=3", "Problem/Elements per Side=4"],
                     ["Problem/Distribution=Lognormal", "Projection/Degree=8"]):
            settings = ["Basis/Dimension=2", "Basis/Order=2", "Problem/Dirichlet Boundary=Left",
                        "Solver/Convergence Tolerance=1e-11", *more]
            self.assert_same_coefficients(settings, [*settings, "Problem/Nonlinearity=1e-30"],
                                          1e-9, ranks=2)

    def test_a_smolyak_rule_is_raised_until_it_is_right_to_a_hundredth(self):
        settings = ["Problem/Nonlinearity=400", "Problem/Distribution=Lognormal", "Basis/Order=2",
                    "Problem/Coefficient of Variation=1", "Basis/Dimension=5", "Basis/Normalize=1"]

        def fluctuation(*more):
            self.solve(settings=[*settings, *more])
            return sum(self.columns("coefficients.mtx")[1:], [])

        fine = fluctuation("Projection/Rule=Tensor", "Projection/Degree=4")
        self.assertGreater(math.dist(fluctuation("Projection/Degree=2"), fine),
                           0.01 * math.hypot(*fine))
        self.assertLess(math.dist(fluctuation(), fine), 0.01 * math.hypot(*fine))
        self.assertIn("Smolyak rule of degree 3", self.summary()["quadrature"])

    @needs("MUELU")
    def test_multigrid_keeps_its_aggregates_between_steps(self):
        settings = ["Problem/Nonlinearity=400", "Problem/Elements per Side=72", "Basis/Dimension=3",
                    "Basis/Order=3", "Problem/Covariance=Squared Exponential"]
        package = "Preconditioner/Mean Preconditioner Type="
        summary = self.assert_same_coefficients(
            [*settings, package + "Amesos2"],
            [*settings, package + "MueLu", "Preconditioner/Preconditioner Method=Auto",
             "Newton/Jacobian Degree=2"], 1e-8, ranks=2)
        self.assertEqual(summary["reuse"], "Aggregates")

    def test_a_run_that_fails_saves_its_last_iterate(self):
        run = self.run_program("--output", self.output, ranks=2, settings=[
            "Problem/Nonlinearity=-60", "Basis/Dimension=2", "Basis/Order=4"])
        summary = self.summary()
        self.assertEqual((run.returncode, summary["converged"]), (1, False))
        self.assertIn("Newton steps the relative residual is", summary["failure"])
        self.assertIn(summary["failure"], run.stderr)
        self.assertGreater(max(self.columns("mean.mtx")[0]), 0.07)

    def test_what_a_nonlinear_problem_cannot_do_is_refused(self):
        beta = "Problem/Nonlinearity=1"
        self.assert_refused("no matrices to export", "--export", "files", settings=[beta])
        self.assert_refused("deterministic load", settings=[beta, "Problem/Load=Every Block"])
        self.assert_refused("Maximum Points", settings=[beta, "Projection/Maximum Points=3"])
        many = [beta, "Basis/Dimension=200"]
        self.assert_refused("A rule for 1373701 polynomials", settings=[*many, "Basis/Order=3"])
        self.assert_refused("too large", settings=[*many, "Basis/Order=2",
                                                   "Problem/Elements per Side=2000"])
