"""Running the program on a System."""

from program_case import ProgramCase


class SystemCase(ProgramCase):
    def assert_solves(self, system, expected=None, **options):
        """Every field's mean and fluctuation are right to 1e-5. Returns the summary."""
        summary = self.solve(system.write(self.folder / "system"), **options)
        expected = system.solution() if expected is None else expected
        self.assertLess(system.error(self.output, expected), 1e-5)
        return summary
