"""Index sets, term files, the error estimate and adaptive runs of the program."""

import gzip
import math
import os
import resource
import subprocess

import numpy as np
from scipy import sparse

from answers_test import draw
from elements import Grid, eliminated, penalised, rows_only
from program_case import ProgramCase
from systems import System

ESTIMATE = "Output/Error Estimate=true"


def line_matrices(frequency, cells):
    """Stiffness and mass with the weight cos(2 pi frequency x), by three Gauss points."""
    points, weights = np.polynomial.legendre.leggauss(3)
    points, weights = (points + 1) / 2, weights / 2
    shapes = np.array([1 - points, points])
    stiffness, mass = np.zeros((2, cells + 1, cells + 1))
    for cell in range(cells):
        own = weights * np.cos(2 * np.pi * frequency * (cell + points) / cells)
        stiffness[cell:cell + 2, cell:cell + 2] += own.sum() * cells * np.array([[1, -1], [-1, 1]])
        mass[cell:cell + 2, cell:cell + 2] += (shapes * own) @ shapes.T / cells
    return stiffness[1:-1, 1:-1], mass[1:-1, 1:-1]


def eigel(variables, cells=16):
    """The benchmark of Eigel, Gittelson, Schwab and Zander, on its inner nodes."""
    matrices = []
    for m in range(variables + 1):
        j = int(math.sqrt(0.25 + 2 * m) - 0.5)
        a = m - j * (j + 1) // 2
        (sx, mx), (sy, my) = line_matrices(a, cells), line_matrices(j - a, cells)
        matrices.append((0.547 / m ** 2 if m else 1) * (sparse.kron(my, sx) + sparse.kron(sy, mx)))
    return System(matrices, np.full((cells - 1) ** 2, cells ** -2.0))


def true_error(summary, finer_norm):
    """Relative, by Galerkin orthogonality."""
    return math.sqrt(finer_norm ** 2 - summary["energy_norm"] ** 2) / finer_norm


class AdaptivityTest(ProgramCase):
    def eigel(self, variables):
        return [eigel(variables).write(self.folder / "eigel"), "--set",
                f"Basis/Dimension={variables}"]

    def assert_estimates(self, summary, error):
        ratio = summary["error_estimate"]["relative"] / error
        self.assertTrue(0.6 < ratio < 1.2, ratio)

    def test_the_published_values_of_the_eigel_benchmark(self):
        problem = self.eigel(6)
        (self.folder / "eigel" / "set.txt").write_text("0 0 0 0 0 0\n1 0 0 0 0 0\n")
        for ranks in 1, 3:
            summary = self.solve(*problem, ranks=ranks, settings=[
                ESTIMATE, "Basis/Multivariate Type=Index Set", "Basis/Index File=set.txt"])
            estimate = summary["error_estimate"]
            self.assertEqual(f"{summary['energy_norm']:.9f}", "0.189178868")
            self.assertEqual(f"{estimate['absolute']:.4e}", "1.0300e-02")
            self.assertAlmostEqual(math.hypot(*estimate["by_variable"]), estimate["absolute"], 14)
            self.assertEqual((estimate["indicator"], summary["adaptivity"]), (False, None))

    def test_twenty_variables_of_that_benchmark(self):
        problem = [*self.eigel(20), "--set", "Output/Write Fields=false"]
        limit = 0.18949708
        for ranks in 1, 3:
            second, third = (self.solve(*problem, ranks=ranks,
                                        settings=[ESTIMATE, f"Basis/Order={order}"])
                             for order in (2, 3))
            self.assertAlmostEqual(second["energy_norm"], 0.189487099, delta=1e-9)
            self.assertAlmostEqual(third["energy_norm"], 0.189496195, delta=1e-9)
            self.assertAlmostEqual(second["error_estimate"]["relative"] / 9.4013e-3, 1, delta=1e-4)
            self.assert_estimates(second, true_error(second, limit))
            self.assert_estimates(third, true_error(third, limit))

            steps = self.solve(*problem, ranks=ranks, settings=[
                "Basis/Order=0", "Adaptivity/Tolerance=6e-4"])["adaptivity"]
            self.assertEqual([step["blocks"] for step in steps], [1, 2, 5, 11, 23, 44, 76, 129])
            self.assertAlmostEqual(steps[-1]["energy_norm"], limit, delta=1e-6)
            self.assert_estimates(steps[5], 2.15e-3)
            self.assert_estimates(steps[7], 5.6e-4)
            summary = self.solve(*problem, ranks=ranks,
                                 settings=["Basis/Order=0", "Adaptivity/Tolerance=2e-3"])
            self.assertLessEqual(summary["blocks"], 90)

    def test_the_estimate_on_the_model_problems(self):
        lognormal = ["Problem/Distribution=Lognormal", "Problem/Coefficient of Variation=1"]
        for settings in ["Problem/Coefficient of Variation=0.6"], lognormal:
            settings = [*settings, "Basis/Dimension=3", "Basis/Normalize=true"]
            finer = self.solve(settings=[*settings, "Basis/Order=8"])
            self.assertIsNone(finer["error_estimate"])
            deviation = self.columns("std_dev.mtx")[0]
            for order in 0, 1, 3:
                summary = self.solve(settings=[*settings, ESTIMATE, f"Basis/Order={order}"])
                self.assert_estimates(summary, true_error(summary, finer["energy_norm"]))
            summary = self.solve(ranks=3, settings=[*settings, "Basis/Order=1",
                                                    "Adaptivity/Tolerance=3e-3"])
            self.assert_close(self.columns("std_dev.mtx")[0], deviation, 3e-3 * max(deviation))
            # The same basis, solved in full and with all the terms that it needs.
            again = self.solve(settings=[*settings, ESTIMATE, "Basis/Index File=out/run/basis.csv"])
            self.assertEqual(again["blocks"], summary["blocks"])
            for one in summary, again:
                self.assert_estimates(one, true_error(again, finer["energy_norm"]))

    def test_the_way_that_a_code_imposes_dirichlet_rows_changes_nothing(self):
        grid = Grid([6, 6])
        fixed = grid.points[:, 0] == 0
        matrices = [grid.diffusion(1.0), grid.diffusion(0.8 * grid.centres[:, 1])]
        given = matrices, grid.load(), fixed
        values = 0.3 * grid.points[:, 1]
        for ways in ([eliminated(*given), rows_only(*given), penalised(*given, 0)],
                     [rows_only(*given, values), penalised(*given, values)]):
            first, *others = (
                self.solve(System(*way, order=1).write(self.folder / "s"), settings=[ESTIMATE])
                ["error_estimate"] for way in ways)
            for estimate in others:
                self.assertFalse(estimate["indicator"])
                self.assertAlmostEqual(estimate["relative"] / first["relative"], 1, delta=1e-5)

    def test_a_limit_saves_the_best_result_and_a_second_run_goes_on(self):
        settings = ["Basis/Dimension=5", "Basis/Order=0", "Adaptivity/Tolerance=3e-3",
                    "Output/Sobol Indices=true", "Output/Quantiles=0.9"]
        run = self.run_program("--output", self.output, ranks=3,
                               settings=[*settings, "Adaptivity/Maximum Blocks=9"])
        self.assertEqual(run.returncode, 1, run.stderr)
        self.assertEqual(run.stderr.count('"Adaptivity/Maximum Blocks" is 9'), 1)
        first = self.summary()
        self.assertEqual((first["converged"], first["blocks"]), (False, 9))
        self.assertEqual(run.stdout.count("  Step "), len(first["adaptivity"]))
        self.assertEqual(run.stdout.count("the mesh's error is not included"), 1)
        self.assertEqual(len(self.columns("coefficients.mtx")), 9)

        second = self.solve(settings=[*settings, "Basis/Index File=out/run/basis.csv"])
        steps = second["adaptivity"]
        self.assertEqual(steps[0]["blocks"], 9)
        self.assertAlmostEqual(steps[0]["error_estimate"]["relative"]
                               / first["error_estimate"]["relative"], 1, delta=0.05)
        self.assertLessEqual(second["error_estimate"]["relative"], 3e-3)
        history, degrees = draw(self.output)[2:4]
        self.assertEqual(history.lines[0].get_xydata().tolist(),
                         [[s["blocks"], s["error_estimate"]["relative"]] for s in steps])
        table = np.loadtxt(self.output / "basis.csv", delimiter=",", skiprows=1)
        self.assertEqual([bar.get_height() for bar in degrees.patches],
                         table[:, 1:-1].max(axis=0).tolist())

    def run_in_little_memory(self, *settings):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20))

        settings = [*settings, "Output/Write Fields=false"]
        return subprocess.run(
            [os.environ["HISCHUR_PROGRAM"], "--output", self.output,
             *(word for setting in settings for word in ("--set", setting))],
            capture_output=True, encoding="utf-8", timeout=300, preexec_fn=limit)

    def test_the_end_of_memory_loses_no_result(self):
        run = self.run_in_little_memory("Problem/Elements per Side=200", "Basis/Dimension=6",
                                        "Basis/Order=3", "Adaptivity/Tolerance=1e-10")
        self.assertEqual(run.returncode, 1, run.stderr)
        self.assertIn("memory", self.summary()["failure"])
        self.assertAlmostEqual(self.summary()["max_mean"], 0.0768, delta=2e-4)

    def test_a_margin_of_millions_is_estimated_in_little_memory(self):
        def estimate(variables):
            run = self.run_in_little_memory(
                "Problem/Elements per Side=2", f"Basis/Dimension={variables}", "Basis/Order=1",
                "Basis/Multivariate Type=Total Order", ESTIMATE)
            self.assertEqual(run.returncode, 0, run.stderr)
            return self.summary()["error_estimate"]["relative"]

        self.assertGreater(estimate(2000), estimate(20))

    def test_a_lognormal_coefficient_with_too_many_terms_is_refused(self):
        run = self.run_in_little_memory("Problem/Distribution=Lognormal", "Basis/Dimension=200",
                                        "Basis/Order=0", "Adaptivity/Tolerance=1e-3",
                                        "Random Field/Operator Form=Expansion")
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertIn("The problem is too large", run.stderr)

    def test_a_term_file_with_an_index_set_and_their_export(self):
        # (2 + P_2(xi_1) + xi_0 xi_1 / 2) u = 1, on the polynomials 1, xi_0 xi_1 and P_2(xi_1).
        problem = System([[[2.0]], [[1.0]], [[0.5]]], np.ones(1)).write(self.folder / "s")
        (problem.parent / "terms.txt").write_bytes("0, 0\r\n0, 2\r\n1, 1\r\n".encode("utf-16"))
        (problem.parent / "set.gz").write_bytes(gzip.compress(b"0 0\n1 1\n0 2\n")
                                                if "HISCHUR_WITH_ZLIB" in os.environ
                                                else b"0 0\n1 1\n0 2\n")
        settings = ["Basis/Dimension=2", "Problem/Term File=terms.txt", "Basis/Index File=set.gz"]
        xi, weights = np.polynomial.legendre.leggauss(5)
        x, y = np.meshgrid(xi, xi)
        psi = np.array([1 + 0 * x, x * y, 1.5 * y * y - 0.5])
        k = (2 + psi[2] + psi[1] / 2) * np.outer(weights, weights) / 4
        expected = np.linalg.solve(np.einsum("ab,jab,kab->jk", k, psi, psi), [1, 0, 0])
        self.solve(problem, "--export", "copy", settings=settings, ranks=3)
        self.assert_close(sum(self.columns("coefficients.mtx"), []), expected, 1e-9)
        self.solve("copy/problem.xml")
        self.assert_close(sum(self.columns("coefficients.mtx"), []), expected, 1e-9)

        for text, words in [
                ("0 0\n0 2\n", "terms.txt, line 2: the file lists 2 terms, but there are 3"),
                ("0 0\n0 2\n1 1\n2 2\n3 3\n", "terms.txt, line 4: the file lists 5 terms"),
                ("0 2\n0 0\n1 1\n", "terms.txt, line 1: the first term is not the constant"),
                ("0 0\n0 2\n0 2\n", "terms.txt, line 3: the multi-index repeats")]:
            (problem.parent / "terms.txt").write_text(text)
            self.assert_refused(words, problem, settings=settings, ranks=[3])
        self.assert_refused("Cannot read the index file", settings=["Basis/Index File=none"])
        self.assert_refused("needs its multi-indices", ranks=[1],
                            settings=["Basis/Multivariate Type=Index Set"])

    def test_every_family_grows_from_the_constant(self):
        # (3 + 0.3 psi_1) u = 1, against a basis of order 12.
        problem = System([[[3.0]], [[0.3]]], np.ones(1)).write(self.folder / "s")
        for family in "Hermite", "Jacobi", "Rys", "Clenshaw-Curtis":
            settings = [f"Basis/Type={family}", "Basis/Jacobi Alpha=1.5"]
            finer = self.solve(problem, settings=[*settings, "Basis/Order=12"])
            summary = self.solve(problem, settings=[*settings, "Basis/Order=0",
                                                    "Adaptivity/Tolerance=1e-5"])
            for key in "max_mean", "max_std_dev":
                self.assertAlmostEqual(summary[key], finer[key], delta=1e-5 * finer["max_mean"])
