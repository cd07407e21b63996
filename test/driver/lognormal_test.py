"""Lognormal fields in the program: the pointwise form, and the options of a field."""

import math

from program_case import ProgramCase

FIELD = ["Problem/Distribution=Lognormal", "Basis/Normalize=true"]
AUTO = "Preconditioner/Preconditioner Method=Auto"


class LognormalTest(ProgramCase):
    def test_many_variables_give_the_values_of_an_independent_solve(self):
        for variables, order, variation, length, iterations, mean, deviation in [
                (20, 2, 1, 0.5, 17, 0.11141169, 0.05370560),
                (20, 3, 1, 0.5, 20, 0.11220285, 0.05818090),
                (50, 2, 1, 0.2, 21, 0.10247190, 0.02872149),
                (10, 4, 2, 0.2, 36, 0.16594094, 0.07785742)]:
            for ranks, precision in (1, "Double"), (3, "Double"), (1, "Auto"), (3, "Auto"):
                summary = self.solve(ranks=ranks, settings=[
                    f"Preconditioner/Precision={precision}",
                    *FIELD, AUTO, "Problem/Elements per Side=16", f"Basis/Dimension={variables}",
                    f"Basis/Order={order}", f"Problem/Coefficient of Variation={variation}",
                    f"Problem/Correlation Length={length}", "Output/Write Fields=false"])
                self.assertAlmostEqual(summary["max_mean"] / mean, 1, delta=1e-6)
                self.assertAlmostEqual(summary["max_std_dev"] / deviation, 1, delta=1e-6)
                # The counts are those from a zero guess, so a start on the low degrees beats them.
                if "start" in summary:
                    self.assertLess(summary["iterations"], iterations)
                else:
                    self.assertAlmostEqual(summary["iterations"], iterations, delta=2)

    def test_both_forms_agree_and_an_export_has_the_expansion(self):
        for more in (["Problem/Spatial Dimension=3", "Problem/Elements per Side=4"],
                     ["Problem/Covariance=Matern 3/2", "Problem/Dirichlet Boundary=Left",
                      "Random Field/Preserve Variance=true", "Basis/Normalize=false"]):
            settings = [*FIELD, AUTO, "Basis/Dimension=3", "Basis/Order=3", *more]
            run = self.run_program("--output", self.output, settings=settings, ranks=3)
            self.assertIn("in the pointwise form", run.stdout)
            pointwise = sum(self.columns("coefficients.mtx"), [])
            self.assertEqual(self.run_program("--export", "copy", settings=settings).returncode, 0)
            self.assertTrue((self.folder / "copy" / "K83.mtx").exists())
            self.solve("copy/problem.xml")
            self.assert_close(pointwise, sum(self.columns("coefficients.mtx"), []), 1e-7)

    def test_an_adaptive_solve_in_many_variables(self):
        settings = [*FIELD, AUTO, "Basis/Dimension=20", "Problem/Coefficient of Variation=1"]
        self.solve(settings=[*settings, "Basis/Order=0", "Adaptivity/Statistics Tolerance=1e-3"])
        expected = self.columns("std_dev.mtx")[0]
        summary = self.solve(ranks=3, settings=[*settings, "Basis/Order=0",
                                                "Adaptivity/Statistics Tolerance=2e-2"])
        self.assert_close(self.columns("std_dev.mtx")[0], expected, 2e-2 * max(expected))
        self.assertEqual(summary["error_estimate"]["model_error"], 0)

    def test_a_method_whose_expansion_does_not_fit_is_refused(self):
        self.assert_refused('Kronecker Product needs them, but "Preconditioner Method" = Auto',
                            settings=[*FIELD, "Basis/Dimension=80", "Basis/Order=2",
                                      "Problem/Elements per Side=40",
                                      "Preconditioner/Preconditioner Method=Kronecker Product"])

    def test_a_truncated_field_says_that_it_lacks_its_mean_or_preserves_it(self):
        # A single mode that is scaled to the whole variance is constant, and then u is u_0 / k.
        settings = [*FIELD, "Basis/Dimension=1", "Basis/Order=10",
                    "Problem/Coefficient of Variation=1"]
        self.assertIn("its mean is as low as 0.7", self.solve(settings=settings)["warnings"][0])
        plain = self.solve(settings=["Problem/Coefficient of Variation=0"])["max_mean"]
        summary = self.solve(settings=[*settings, "Random Field/Preserve Variance=true"], ranks=3)
        self.assertEqual(summary["warnings"], [])
        self.assertAlmostEqual(summary["max_mean"] / plain, 2, delta=1e-5)
        self.assertAlmostEqual(summary["max_std_dev"] / plain, 2, delta=1e-3)

    def test_a_correlation_length_for_each_coordinate(self):
        for covariance in "Separable Exponential", "Matern 5/2":
            def deviation(lengths, ranks=1):
                self.solve(ranks=ranks, settings=[
                    *FIELD, "Basis/Dimension=3", "Basis/Order=2",
                    f"Problem/Covariance={covariance}", f"Problem/Correlation Length={lengths}"])
                return self.columns("std_dev.mtx")[0]

            along, across = deviation("2, 0.2"), deviation("{0.2, 2}", ranks=3)
            mirrored = [across[11 * (node % 11) + node // 11] for node in range(121)]
            self.assert_close(along, mirrored, 1e-6)
            self.assertGreater(math.dist(along, across), 1e-3)
            self.assert_close(deviation("0.4 0.4"), deviation("0.4"), 1e-12)
        self.assert_refused("has 3 values, but the points have 2",
                            settings=["Problem/Correlation Length=1 2 3"])
        self.assert_refused("with a decimal point", settings=["Problem/Correlation Length=1,5"])
        self.assert_refused("Give a value from", settings=["Problem/Correlation Length=1, 0"])
