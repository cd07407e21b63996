"""HiSchur builds, passes tests and installs as a package of the host project in test/tribits."""

import os

from adoption_case import CMAKE, LAUNCHER, ROOT, TRILINOS, VERSION, AdoptionCase


class TribitsPackage(AdoptionCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        launcher, *flags, ranks_flag = LAUNCHER
        cls.prefix = cls.folder / "prefix"
        cls.call(CMAKE, "-S", ROOT / "test/tribits", "-B", "host", TRILINOS,
                 "-DHost_TRIBITS_DIR=" + os.environ["HISCHUR_TRIBITS_DIR"],
                 f"-DCMAKE_INSTALL_PREFIX={cls.prefix}", "-DCMAKE_UNITY_BUILD=ON",
                 "-DCMAKE_BUILD_TYPE=NONE", "-DCMAKE_CXX_FLAGS=-O0", f"-DMPI_EXEC={launcher}",
                 "-DMPI_EXEC_PRE_NUMPROCS_FLAGS=" + ";".join(flags),
                 f"-DMPI_EXEC_NUMPROCS_FLAG={ranks_flag}")
        cls.compile("host", "HiSchur_program", "operatorTests", "HiSchur_shortest",
                    "HiSchur_newton")

    def test_its_tests_pass_on_four_ranks(self):
        self.call(CMAKE.with_name("ctest"), "--test-dir", "host", "--output-on-failure",
                  "--no-tests=error", "-R", "^HiSchur_operatorTests_MPI_4$")

    def test_a_linear_and_a_nonlinear_example_run(self):
        for name in "shortest_MPI_2", "newton_MPI_3":
            self.call(CMAKE.with_name("ctest"), "--test-dir", "host", "--output-on-failure",
                      "--no-tests=error", "-R", f"^HiSchur_{name}$")

    def test_an_application_solves_with_what_it_installs(self):
        self.call(CMAKE, "--install", "host")
        self.assertIn(VERSION, self.call(self.prefix / "bin/hischur", "--version"))
        self.call(CMAKE, "-S", self.application, "-B", "build", TRILINOS,
                  f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.assert_application_solves("build", ["Amesos2", "MueLu"])
