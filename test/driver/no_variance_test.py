"""Rounding errors are not reported as a variance, and a tiny variance is not taken for them."""

import numpy as np
import scipy  # noqa: F401 (systems needs it)

import systems
from elements import rows_only
from system_case import SystemCase


def between_walls(rows, change, cold):
    grid = systems.square(rows)
    mean = 1 + grid.centres[:, 1]
    return systems.System(*rows_only(
        [grid.diffusion(mean), grid.diffusion(mean * change(grid))], 0 * grid.load(),
        grid.side(0) | grid.side(0, True), np.where(grid.side(0), 300.0, cold)))


class NoVarianceTest(SystemCase):
    def test_a_random_factor_cancels_between_fixed_temperatures(self):
        for rows, cold, ranks in ((100, 293.0, 1), (4000, 0.0, 3)):
            path = between_walls(rows, lambda grid: 0.3, cold).write(self.folder / "system")
            summary = self.solve(path, settings=["Output/Sobol Indices=true"], ranks=ranks)
            self.assertEqual(summary["max_std_dev"], 0)
            self.assertEqual(summary["statistics"]["sobol_total"]["max"], [0])

    def test_a_deviation_of_a_trillionth_of_the_mean_stays(self):
        system = between_walls(100, lambda grid: 1e-9 * systems.wave(grid), 293.0)
        summary = self.solve(system.write(self.folder / "system"))
        expected = np.sqrt(system.solution()[:, 1:] ** 2 @ system.norms()[1:]).max()
        self.assertAlmostEqual(summary["max_std_dev"] / expected, 1, delta=1e-3)
