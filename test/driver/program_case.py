"""Running the hischur program from a test."""

import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path


def needs(*libraries):
    """Skips a test unless the program has these of EXPAT, YAMLCPP, ZLIB and MUELU."""
    present = all(f"HISCHUR_WITH_{name}" in os.environ for name in libraries)
    return unittest.skipUnless(present, "needs " + " and ".join(libraries))


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class ProgramCase(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="hischur test é ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.output = self.folder / "out" / "run"

    def run_program(self, *arguments, settings=(), ranks=1):
        command = [os.environ["HISCHUR_PROGRAM"], *map(str, arguments)]
        for setting in settings:
            command += ["--set", setting]
        if ranks > 1:
            command = [*shlex.split(os.environ["HISCHUR_MPIEXEC"]), str(ranks), *command]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300,
                              stdin=subprocess.DEVNULL, cwd=self.folder)

    def summary(self):
        text = (self.output / "summary.json").read_text(encoding="utf-8")
        return json.loads(text, parse_constant=refuse_constant)

    def solve(self, *arguments, **options):
        run = self.run_program(*arguments, "--output", self.output, **options)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return self.summary()

    def columns(self, name):
        """The columns of an array file in the output folder."""
        lines = (self.output / name).read_text().splitlines()
        self.assertEqual(lines[0], "%%MatrixMarket matrix array real general")
        sizes, *values = [line for line in lines if not line.startswith("%")]
        rows, count = map(int, sizes.split())
        self.assertEqual(len(values), rows * count)
        return [list(map(float, values[j * rows:(j + 1) * rows])) for j in range(count)]

    def assert_close(self, actual, expected, tolerance):
        self.assertEqual(len(actual), len(expected))
        for a, e in zip(actual, expected):
            self.assertAlmostEqual(a, e, delta=tolerance)

    def assert_refused(self, words, *arguments, settings=(), ranks=(1, 3)):
        """The program gives status 2 and one message, which holds `words`."""
        for count in ranks:
            with self.subTest(words=words, ranks=count):
                run = self.run_program(*arguments, settings=settings, ranks=count)
                self.assertEqual(run.returncode, 2, run.stderr)
                self.assertEqual(run.stderr.count("hischur: error: "), 1, run.stderr)
                self.assertEqual(run.stderr.count(words), 1, run.stderr)
                self.assertNotIn("Result", run.stdout)
