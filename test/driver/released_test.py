"""Parameter files of earlier releases. Those in released/ are frozen: add to them, never edit."""

from pathlib import Path

from program_case import ProgramCase

RELEASED = Path(__file__).resolve().parent / "released"


class ReleasedTest(ProgramCase):
    def test_the_defaults_of_version_0_1_still_solve_the_same_problem(self):
        # The second problem and its answers are the first of program_test.py.
        for ranks, settings, blocks in (1, [], 4), (3, ["Basis/Dimension=3", "Basis/Order=4"], 35):
            summary = self.solve(RELEASED / "0.1" / "defaults.xml", settings=settings, ranks=ranks)
            self.assertEqual((summary["converged"], summary["warnings"]), (True, []))
            self.assertEqual(summary["unknowns"], 121 * blocks)
        self.assertAlmostEqual(summary["max_mean"], 0.0769301414, delta=1e-7)
        self.assertAlmostEqual(summary["max_std_dev"], 0.0135991113, delta=1e-7)
