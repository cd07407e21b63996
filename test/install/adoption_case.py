"""Building and running against HiSchur from outside its checkout."""

import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["HISCHUR_BUILD"])
VERSION = os.environ["HISCHUR_VERSION"]
CMAKE = Path(os.environ["HISCHUR_CMAKE"])
TRILINOS = "-DTrilinos_DIR=" + os.environ["HISCHUR_TRILINOS_DIR"]
LAUNCHER = shlex.split(os.environ["HISCHUR_MPIEXEC"])
JOBS = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "2")

# With a linear coefficient, Galerkin's method of order 2 collocates at the three Gauss points.
GAUSS_RULE = [(-0.6**0.5, 5 / 18), (0, 8 / 18), (0.6**0.5, 5 / 18)]
MEAN_FACTOR = sum(weight / (1 + point / 2) for point, weight in GAUSS_RULE)


class AdoptionCase(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="hischur-")
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name).resolve()
        cls.application = shutil.copytree(ROOT / "test/install/application", cls.folder / "source")

    @classmethod
    def keep_manifest(cls):
        """The list of files from the user's own installation survives ours."""
        manifest = BUILD / "install_manifest.txt"
        if manifest.exists():
            cls.addClassCleanup(manifest.write_bytes, manifest.read_bytes())
        else:
            cls.addClassCleanup(manifest.unlink, missing_ok=True)

    @classmethod
    def attempt(cls, *command):
        # Git's variables, which a hook sets, would point it at the checkout.
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("GIT_") and name != "DESTDIR"}
        return subprocess.run(list(map(str, command)), cwd=cls.folder, env=environment,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8", errors="replace")

    @classmethod
    def call(cls, *command):
        run = cls.attempt(*command)
        if run.returncode != 0:
            raise AssertionError(f"{shlex.join(run.args)} gave {run.returncode}:\n{run.stdout}")
        return run.stdout

    @classmethod
    def compile(cls, build, *targets):
        cls.call(CMAKE, "--build", build, "--parallel", JOBS, "--target", *targets)

    def assert_application_solves(self, build, mean_solvers):
        self.compile(build, "application")
        output = self.call(*LAUNCHER, 2, self.folder / build / "application")
        rows = [line.split()[1:] for line in output.splitlines() if line.startswith("result ")]
        self.assertEqual([row[0] for row in rows], mean_solvers, output)
        for name, ranks, iterations, least, greatest in rows:
            self.assertEqual(int(ranks), 2)
            self.assertAlmostEqual(float(least), MEAN_FACTOR, delta=1e-8)
            self.assertAlmostEqual(float(greatest), MEAN_FACTOR, delta=1e-8)
            if name == "Amesos2":
                # An exact mean solve leaves three distinct eigenvalues.
                self.assertEqual(int(iterations), 3)
