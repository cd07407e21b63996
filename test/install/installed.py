"""An installation works after it has been moved, and without the checkout."""

import json
import os
import shutil
import sys

from adoption_case import BUILD, CMAKE, LAUNCHER, ROOT, VERSION, AdoptionCase


class Installed(AdoptionCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.keep_manifest()
        cls.call(CMAKE, "--install", BUILD, "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved prefix")
        cls.headers = sorted(path.name for path in (cls.prefix / "include/hischur").iterdir())
        cls.config = (cls.prefix / "include/hischur/HiSchur_config.h").read_text()
        cls.configure = [CMAKE, "-S", cls.application, f"-DCMAKE_PREFIX_PATH={cls.prefix}"]
        cls.configured = cls.call(*cls.configure, "-B", "build", f"-DWANTED_VERSION={VERSION}",
                                  "-DHEADERS=" + ";".join(cls.headers))

    def test_finding_the_package_prints_no_warning(self):
        self.assertNotIn("Warning", self.configured)

    def test_an_application_solves_on_two_ranks(self):
        with_muelu = "#define HAVE_HISCHUR_MUELU" in self.config
        self.assert_application_solves("build", ["Amesos2"] + ["MueLu"] * with_muelu)

    def test_each_header_compiles_with_only_the_installed_ones(self):
        self.compile("build", "headers")

    def test_the_public_headers_and_no_others_are_installed(self):
        public = {path.name for path in ROOT.glob("src/*/HiSchur_*.hpp")}
        if "#define HAVE_HISCHUR_STRATIMIKOS" not in self.config:
            public = {name for name in public if "Stratimikos" not in name and "Thyra" not in name}
        if "#define HAVE_HISCHUR_NOX" not in self.config:
            public.remove("HiSchur_Newton.hpp")
        self.assertEqual(set(self.headers), public | {"HiSchur.hpp", "HiSchur_config.h"})

    def test_the_package_files_name_neither_the_checkout_nor_the_first_prefix(self):
        files = list(self.prefix.glob("**/cmake/HiSchur/*.cmake"))
        self.assertIn("HiSchurConfig.cmake", [path.name for path in files])
        for path in files:
            for folder in ROOT / "src", ROOT / "cmake", BUILD, self.folder / "first":
                self.assertNotIn(str(folder), path.read_text(), path.name)

    def test_an_application_needs_none_of_the_programs_file_libraries(self):
        texts = [path.read_text() for path in self.prefix.glob("**/cmake/HiSchur/*.cmake")]
        for text in self.config, *texts:
            self.assertNotRegex(text.lower(), "expat|yaml|zlib|libz")

    def test_the_program_loads_the_versioned_library_beside_it(self):
        if not shutil.which("ldd") or list(self.prefix.glob("**/libhischur.a")):
            self.skipTest("needs ldd and a shared library")
        name = "libhischur.so." + VERSION.rsplit(".", 1)[0]
        self.assertIn(f"{name} => {self.prefix}/", self.call("ldd", self.prefix / "bin/hischur"))

    def test_the_program_solves_the_main_job_as_the_one_in_the_build_does(self):
        job = self.prefix / "share/doc/hischur/example/diffusion/problem.xml"
        self.call(*LAUNCHER, 2, self.prefix / "bin/hischur", job, "--output", "installed")
        self.call(os.environ["HISCHUR_PROGRAM"], job, "--output", "built",
                  "--set", "Output/Write Fields=false")
        installed, built = (json.loads((self.folder / name / "summary.json").read_text())
                            for name in ("installed", "built"))
        self.assertTrue(installed["converged"])
        self.assertLessEqual(installed["relative_residual"], 1e-8)
        for name in "max_mean", "max_std_dev":
            self.assertAlmostEqual(installed[name] / built[name], 1, delta=1e-6)

    def test_the_plot_script_is_installed(self):
        script = self.prefix / "bin/hischur-plot"
        if not (ROOT / "src/driver/plot_results.py").exists():
            self.skipTest("there is no plot script")
        self.assertTrue(os.access(script, os.X_OK))
        self.call(sys.executable, "-m", "py_compile", script)

    def test_an_application_may_have_found_a_part_of_trilinos_before(self):
        # Generating fails if a library of the other packages is no target.
        self.call(*self.configure, "-B", "partial", "-DTRILINOS_COMPONENTS=Teuchos")
        self.assertIn("Stokhos", (self.folder / "partial/CMakeCache.txt").read_text())

    def test_another_version_or_an_unknown_component_is_refused(self):
        for option, words in [("-DWANTED_VERSION=99.0", f"version: {VERSION}"),
                              ("-DWANTED_COMPONENTS=Nothing", "has no component Nothing")]:
            run = self.attempt(*self.configure, "-B", "refused", "-UWANTED_*", option)
            self.assertNotEqual(run.returncode, 0)
            self.assertIn(words, " ".join(run.stdout.split()))
