"""Mean matrices that multigrid cannot take as they are, with default settings."""

import numpy as np
import scipy  # noqa: F401 (systems needs it)

import constrained_systems as constrained
import systems
from program_case import needs
from system_case import SystemCase

CELLS = 11


class ConstraintsTest(SystemCase):
    @needs("MUELU")
    def test_constraints_stay_out_of_multigrid(self):
        for name, system, ranks in (
                ("ties", constrained.with_ties(CELLS), 1),
                ("ties without columns", constrained.with_ties(CELLS, False), 3),
                ("multipliers", constrained.with_multipliers(CELLS), 2),
                ("average", constrained.with_average(CELLS), 1),
                ("average and multipliers", constrained.with_average(CELLS, (0, 1, 2)), 3),
                ("wind", constrained.with_wind(13), 2)):
            with self.subTest(name):
                # A factorisation is cheaper at this size, so MueLu is named.
                summary = self.assert_solves(
                    system, ranks=ranks, settings=["Preconditioner/Mean Preconditioner Type=MueLu"])
                self.assertLessEqual(summary["iterations"], 30)

    @needs("MUELU")
    def test_auto_takes_them_out_too(self):
        for system, ranks in ((constrained.with_ties(16), 2), (constrained.with_average(16), 1)):
            system.order = 1
            summary = self.assert_solves(system, ranks=ranks,
                                         settings=["Preconditioner/Precision=Single"])
            self.assertEqual(summary["mean_preconditioner"], "MueLu")
            self.assertIn("constraints are taken out", summary["reasons"]["mean_preconditioner"])

    @needs("MUELU")
    def test_a_weak_multigrid_cycle_gives_way_to_a_factorisation(self):
        system = systems.edge_elements(10000, mass=1.0)
        system.order = 1
        path, limit = system.write(self.folder / "system"), "Solver/Maximum Iterations=100"
        summary = self.assert_solves(system, settings=[limit])
        self.assertEqual(summary["mean_preconditioner"], "Amesos2 KLU2")
        self.assertIn("was slow with the first choice", summary["reasons"]["mean_preconditioner"])
        # A package that the user names stays, and no advice repeats a setting that is in use.
        for setting, advice, absent in (
                ("Preconditioner/Mean Preconditioner Type=MueLu", "= Auto tries", "to MueLu"),
                ("Preconditioner/Mean Preconditioner Type=Auto", "to Amesos2", "Auto")):
            self.run_program(path, "--output", self.output,
                             settings=[setting, "Solver/Maximum Iterations=30"])
            self.assertIn(advice, self.summary()["failure"])
            self.assertNotIn(absent, self.summary()["failure"])

    def test_the_pressure_of_an_enclosed_flow_gets_the_average_zero(self):
        enclosed = systems.stokes(300, enclosed=True)
        expected = systems.stokes(300).solution()
        expected = np.vstack([expected, 0 * expected[:1]])
        expected[enclosed.fields == 1] -= expected[enclosed.fields == 1].mean(axis=0)
        for ranks, unit in ((1, 1.0), (3, 1e-6)):
            units = np.where(enclosed.fields == 1, unit, 1.0)
            summary = self.assert_solves(enclosed.scaled(units, units), expected / units[:, None],
                                         ranks=ranks)
            self.assertIn("such as the pressures", summary["warnings"][0])

    def test_an_enclosed_flow_with_a_source_is_not_converged(self):
        enclosed = systems.stokes(300, enclosed=True)
        enclosed.load[enclosed.fields == 1] = 1e-3
        run = self.run_program(enclosed.write(self.folder / "system"))
        self.assertEqual(run.returncode, 1)
        self.assertIn("the load is in balance", run.stdout + run.stderr)
