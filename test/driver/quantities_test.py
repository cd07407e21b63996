"""Quantities of interest in the program, against Gauss quadrature."""

import numpy as np
from scipy import io

import random_systems as kinds
from adaptivity_test import eigel
from program_case import ProgramCase

TOLERANCE = "Adaptivity/Statistics Tolerance=1e-3"


class QuantitiesTest(ProgramCase):
    def write(self, system, weights):
        folder = self.folder / "system"
        return [*system.write(folder), "--set", kinds.write_quantities(folder, weights)]

    def figures(self, *keys):
        return np.array([[quantity[key] for key in keys]
                         for quantity in self.summary()["quantities"]])

    def test_they_meet_the_tolerance_and_their_estimates_hold(self):
        for number, name in enumerate(["walls in kelvin", "walls with a penalty", "a cantilever",
                                       "convection", "Stokes flow", "mixed flow", "two components",
                                       "a product term", "a lognormal field"]):
            system = kinds.KINDS[name]()
            rows = np.eye(len(system.load))
            # A value, a difference between neighbours, and an average in other units.
            k = len(rows) * 6 // 7 - 2
            weights = np.array([rows[k], rows[k] - rows[k - 2], 1e9 * rows[k - 9:].mean(axis=0)]).T
            expected = system.statistics(weights)
            for chosen, ranks in ([number % 3], 1), ([0, 1, 2], 3):
                with self.subTest(kind=name, quantities=chosen):
                    self.solve(*self.write(system, weights[:, chosen]), settings=[TOLERANCE],
                               ranks=ranks)
                    errors = abs(self.figures("mean", "std_dev") - expected[chosen])
                    np.testing.assert_array_less(errors, 1e-3 * abs(expected[chosen]))
                    estimates = self.figures("mean_error", "std_dev_error")
                    np.testing.assert_array_less(errors[:, 1], 1.5 * estimates[:, 1])
                    np.testing.assert_array_less(errors[:, 0], 1.5 * estimates.max(axis=1))

    def test_one_value_takes_no_more_polynomials_than_the_whole_field(self):
        folder = self.folder / "eigel"
        problem = [eigel(20).write(folder), "--set", "Basis/Dimension=20", "--set", "Basis/Order=0"]
        self.solve(*problem, settings=["Adaptivity/Statistics Tolerance=1e-5"])
        expected = io.mmread(self.output / "std_dev.mtx").ravel()
        whole = self.solve(*problem, settings=[TOLERANCE])["blocks"]
        for row, ranks in (112, 1), (48, 3):
            weights = kinds.write_quantities(folder, np.eye(225)[row])
            summary = self.solve(*problem, settings=[TOLERANCE, weights], ranks=ranks)
            self.assertLessEqual(summary["blocks"], whole)
            self.assertAlmostEqual(summary["quantities"][0]["std_dev"] / expected[row], 1,
                                   delta=1e-3)

    def test_one_that_no_linear_term_moves_and_one_that_nothing_moves(self):
        # The only mode is odd about the middle, so the middle feels only its even powers.
        matrices = kinds.stiffness(sizes=(0.5,))
        system = kinds.RandomSystem(*kinds.rows_only(matrices, kinds.GRID.load(),
                                                     kinds.GRID.boundary()), points=16)
        rows = np.eye(len(system.load))
        expected = system.statistics(rows[:, [60]])[0]
        for more in [], ["Adaptivity/Absolute Tolerance=1e-7"]:
            self.solve(*self.write(system, rows[60]), settings=[TOLERANCE, *more])
            np.testing.assert_allclose(self.figures("mean", "std_dev")[0], expected, 1e-3)
        self.solve(*self.write(system, np.array([rows[0], 0 * rows[0]]).T), settings=[TOLERANCE])
        self.assertEqual(self.figures("mean", "std_dev").tolist(), [[0, 0], [0, 0]])

    def test_their_statistics_on_a_given_basis_and_their_export(self):
        system = kinds.heated()
        weights = np.eye(len(system.load))[:, [37, 60]]
        problem = self.write(system, weights)
        settings = ["Basis/Order=2", "Output/Sobol Indices=true", "Output/Quantiles=0.1 0.9",
                    "Output/Exceedance Thresholds=0.05"]
        summary = self.solve(*problem, "--export", "copy", settings=settings, ranks=3)
        for key in "coefficients", "sobol_first", "sobol_total", "quantiles", "exceedance":
            np.testing.assert_allclose(self.figures(key)[:, 0],
                                       weights.T @ io.mmread(self.output / f"{key}.mtx"), 1e-12)
        self.assertEqual(summary["quantities"][0]["probabilities"], [0.1, 0.9])
        self.assertIsNone(summary["quantities"][0]["mean_error"])

        run = self.run_program("copy/problem.xml", "--output", self.output,
                               settings=["Output/Error Estimate=true"])
        self.assertEqual(run.stdout.count(" +- "), 4, run.stdout)
        errors = abs(self.figures("mean", "std_dev") - system.statistics(weights))
        ratios = self.figures("mean_error", "std_dev_error") / errors
        self.assertTrue(((0.9 < ratios) & (ratios < 3)).all(), ratios)

    def test_the_model_problem_takes_them_and_bad_files_are_refused(self):
        file = self.folder / "l.mtx"
        settings = ["Problem/Quantity File=l.mtx"]
        file.write_text("%%MatrixMarket matrix coordinate real general\n121 1 1\n61 1 2\n")
        summary = self.solve(settings=settings, ranks=3)
        self.assertEqual(summary["quantities"][0]["mean"], 2 * summary["max_mean"])
        self.assertEqual(summary["warnings"], [])
        for text, words in [("120 1 1\n1 1 1\n", "Give one row for each of the 121 unknowns"),
                            ("121 2000000000 1\n1 1 1\n", "are too many"),
                            ("121 1 1\n1 1 nan\n", "l.mtx, line 3")]:
            file.write_text("%%MatrixMarket matrix coordinate real general\n" + text)
            self.assert_refused(words, settings=settings)
        self.assert_refused("Cannot read the quantity file", settings=["Problem/Quantity File=no"])
