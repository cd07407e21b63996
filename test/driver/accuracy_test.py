"""The statistics of adaptive runs against Gauss quadrature, on many kinds of problem."""

from dataclasses import replace

import numpy as np
from scipy import io, sparse

import random_systems as kinds
from elements import penalised, rows_only
from program_case import ProgramCase, needs


def tolerance(value):
    return f"Adaptivity/Statistics Tolerance={value}"


class AccuracyTest(ProgramCase):
    def write(self, system):
        return system.write(self.folder / "system")

    def test_every_kind_meets_the_tolerance_on_a_basis_that_is_not_wasteful(self):
        for number, (name, make) in enumerate(kinds.KINDS.items()):
            with self.subTest(kind=name):
                system = make()
                problem, expected = self.write(system), system.statistics()
                asked = [1e-2, 1e-3, 1e-4][number % 3]
                blocks = []
                for ranks in 1, 3:
                    summary = self.solve(*problem, settings=[tolerance(asked)], ranks=ranks)
                    error = system.error(self.output, expected)
                    self.assertLess(error, asked)
                    estimate = max(summary["error_estimate"]["statistics"].values())
                    self.assertLess(error, 1.5 * estimate)
                    blocks.append(summary["blocks"])
                self.assertEqual(*blocks)
                early = [step["blocks"] for step in summary["adaptivity"]
                         if 1 < step["blocks"] < summary["blocks"] / 4]
                if early:
                    self.run_program(*problem, "--output", self.output, settings=[
                        tolerance(asked), f"Adaptivity/Maximum Blocks={early[-1]}"])
                    self.assertGreater(system.error(self.output, expected), asked)

                self.solve(*problem, settings=["Adaptivity/Tolerance=1e-3"])
                self.assertLess(system.error(self.output, expected), 1e-2)

    def test_offsets_and_units_change_neither_the_basis_nor_its_accuracy(self):
        random = np.random.default_rng(7)
        first, second = kinds.stiffness(), kinds.stiffness(sizes=(0.05, 0.1, 0.5))
        matrices = [sparse.block_diag(pair) for pair in zip(first, second)]
        components = np.repeat([0, 1], len(kinds.WALLS))
        values = np.tile(1.0 * kinds.GRID.side(0), 2)

        def system(impose, offsets):
            return kinds.RandomSystem(*impose(matrices, 0 * values, np.tile(kinds.WALLS, 2),
                                              values + offsets), components, points=8)

        plain = system(rows_only, 0)
        expected = plain.statistics()
        blocks = self.solve(*self.write(plain), settings=[tolerance(1e-3)])["blocks"]
        for case in range(9):
            offsets = (random.choice([-1, 1], 2) * 10 ** random.uniform(0, 6, 2))[components]
            rows, unknowns = 10 ** random.uniform(-12, 12, (2, 2))[:, components]
            impose = [rows_only, penalised, kinds.lifted][case % 3]
            with self.subTest(case=case):
                changed = system(impose, offsets).scaled(rows, unknowns)
                summary = self.solve(*self.write(changed), settings=[tolerance(1e-3)],
                                     ranks=1 + 2 * (case % 2))
                found = np.hstack([io.mmread(self.output / name)
                                   for name in ("mean.mtx", "std_dev.mtx")]) * unknowns[:, None]
                found[:, 0] -= offsets
                self.assertLess(plain.distance(found, expected), 1e-3)
                self.assertAlmostEqual(summary["blocks"], blocks, delta=0.25 * blocks)

    def test_boundary_values_do_not_inflate_the_energy_norm(self):
        def estimate(system):
            summary = self.solve(*self.write(system), settings=["Output/Error Estimate=true"])
            return summary["energy_norm"], summary["error_estimate"]["relative"]

        # With k = 1 on average, the energy of a slope s is s^2, less that of the outer cells.
        for cells in 100, 1000:
            self.assertAlmostEqual(estimate(kinds.rod(cells))[0], 1, delta=1.1 / cells)
        for impose in rows_only, penalised, kinds.robin:
            np.testing.assert_allclose(estimate(kinds.walls(293, 300, impose)),
                                       estimate(kinds.walls(-1e6, 7 - 1e6, impose)), 1e-4)
        np.testing.assert_allclose(estimate(kinds.walls(293, 300)), estimate(kinds.walls(0, 7)))

    def test_a_component_without_variance_ends_the_run(self):
        # A factor that is constant in space cancels between fixed temperatures.
        K = kinds.stiffness(mean=1 + kinds.GRID.centres[:, 0])[0]
        steady = kinds.RandomSystem(*rows_only([K, 0.3 * K, 0.2 * K, 0.1 * K], 0 * kinds.WALLS,
                                               kinds.WALLS, 293 + 7 * kinds.GRID.side(0)))
        heated = kinds.heated()
        both = kinds.RandomSystem(list(map(sparse.block_diag, zip(steady.matrices,
                                                                  heated.matrices))),
                                  np.vstack([steady.load, heated.load]))
        expected = heated.statistics()
        for asked, ranks in (tolerance(1e-3), 1), ("Adaptivity/Tolerance=1e-4", 3):
            for more in [], ["Preconditioner/Mean Preconditioner Type=Ifpack2"]:
                summary = self.solve(*self.write(steady), settings=[asked, *more], ranks=ranks)
                self.assertEqual((summary["blocks"], summary["max_std_dev"]), (1, 0))
                self.solve(*self.write(both), settings=[asked, *more], ranks=ranks)
                none, some = np.split(io.mmread(self.output / "std_dev.mtx").ravel(), 2)
                self.assertLess(none.max(), 1e-10)
                self.assert_close(some, expected[:, 1], 1e-3 * some.max())

    def test_a_tiny_variance_is_still_found(self):
        system = kinds.heated()
        system = replace(system, matrices=[system.matrices[0],
                                           *(1e-9 * K for K in system.matrices[1:])], points=2)
        self.solve(*self.write(system), settings=[tolerance(1e-3)])
        self.assertLess(system.error(self.output, system.statistics()), 1e-3)

    def test_the_absolute_tolerance_excuses_what_lies_below_it(self):
        system = kinds.heated()
        problem, expected = self.write(system), system.statistics()
        strict = self.solve(*problem, settings=[tolerance(1e-5)])
        summary = self.solve(*problem, ranks=3,
                             settings=[tolerance(1e-5), "Adaptivity/Absolute Tolerance=1e-4"])
        self.assertLess(4 * summary["blocks"], strict["blocks"])
        for column, name in enumerate(["mean.mtx", "std_dev.mtx"]):
            self.assert_close(self.columns(name)[0], expected[:, column], 1e-4)
        self.assert_refused("only adds to a relative tolerance", *problem,
                            settings=["Adaptivity/Absolute Tolerance=1e-4"])

    def test_a_deviation_near_rounding_is_found_as_far_as_it_can_be_or_refused(self):
        expected = kinds.walls(0, 1).statistics()[:, 1]
        summary = self.solve(*self.write(kinds.walls(1e10, 1e10 + 1)), settings=[tolerance(1e-5)])
        self.assert_close(self.columns("std_dev.mtx")[0], expected, 0.01 * expected.max())
        self.assertIn("rounding errors hide it", summary["warnings"][0])
        run = self.run_program(*self.write(kinds.walls(1e7, 1e7 + 1)), settings=[tolerance(1e-9)])
        self.assertEqual(run.returncode, 1, run.stdout)
        self.assertIn("Rounding errors of the linear solve", run.stderr)

    @needs("MUELU")
    def test_dirichlet_rows_with_random_diagonals_and_loads_under_multigrid(self):
        system = kinds.quadratic_elements(16)
        problem, expected = self.write(system), system.statistics()
        # A file with eleven digits no longer gives those rows their values exactly.
        rounded = replace(system, load=np.vectorize(lambda f: float(f"{f:.10e}"))(system.load))
        for given, ranks in (system, 1), (system, 3), (rounded, 1):
            for asked in tolerance(1e-3), "Adaptivity/Tolerance=1e-4":
                self.solve(*self.write(given), ranks=ranks,
                           settings=[asked, "Preconditioner/Mean Preconditioner Type=MueLu"])
                self.assertLess(system.error(self.output, expected), 1e-3)
        self.solve(*problem, settings=["Solver/Convergence Tolerance=1e-3"])

    def test_lognormal_fields_of_the_model_problem(self):
        for variation, variables, order in (0.5, 4, 5), (1.5, 2, 11):
            field = ["Problem/Distribution=Lognormal", f"Basis/Dimension={variables}",
                     f"Problem/Coefficient of Variation={variation}", "Basis/Normalize=true"]
            self.solve(settings=[*field, f"Basis/Order={order}"])
            expected = [self.columns(name)[0] for name in ("mean.mtx", "std_dev.mtx")]
            for asked, ranks in (1e-2, 1), (2e-3, 3):
                run = self.run_program("--output", self.output, ranks=ranks,
                                       settings=[*field, "Basis/Order=0", tolerance(asked)])
                self.assertEqual(run.returncode, 0, run.stderr)
                for name, values in zip(("mean.mtx", "std_dev.mtx"), expected):
                    self.assert_close(self.columns(name)[0], values, asked * max(values))
                estimate = self.summary()["error_estimate"]
                self.assertTrue(0 < estimate["model_error"] <= asked / 4)
                self.assertEqual(run.stdout.count("the standard deviation to about"), 1)
                self.assertIn(f"leave out {100 * estimate['variance_left_out']:.0f}%", run.stdout)
