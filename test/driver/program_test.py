"""The program on the diffusion problem: answers, options, output and exit status."""

import csv
import xml.etree.ElementTree as ElementTree

from program_case import ProgramCase

# The largest nodal mean and standard deviation, from an independent SciPy solver.
# Distribution, spatial dimension, elements per side, N, P, coefficient of variation.
MODEL_PROBLEMS = [
    (("Uniform", 2, 10, 3, 4, 0.5), 0.0769301414, 0.0135991113),
    (("Uniform", 2, 32, 8, 3, 0.5), 0.0769717595, 0.0137893946),
    (("Uniform", 3, 8, 4, 3, 0.5), 0.0590404504, 0.00855579203),
    (("Lognormal", 2, 12, 3, 3, 1.0), 0.114102464, 0.0590687239),
    (("Lognormal", 3, 6, 4, 2, 1.0), 0.0875808769, 0.0362210205),
]
NAMES = ["Problem/Distribution", "Problem/Spatial Dimension", "Problem/Elements per Side",
         "Basis/Dimension", "Basis/Order", "Problem/Coefficient of Variation"]


class ProgramTest(ProgramCase):
    def test_the_model_problems_match_their_reference_values(self):
        for values, mean, deviation in MODEL_PROBLEMS:
            for ranks, normalize in (1, False), (3, True):
                with self.subTest(problem=values, ranks=ranks):
                    settings = [f"{name}={value}" for name, value in zip(NAMES, values)]
                    summary = self.solve(settings=[*settings, f"Basis/Normalize={normalize}"],
                                         ranks=ranks)
                    self.assertEqual(summary["ranks"], ranks)
                    self.assertAlmostEqual(summary["max_mean"] / mean, 1, delta=1e-6)
                    self.assertAlmostEqual(summary["max_std_dev"] / deviation, 1, delta=1e-6)

    def test_the_output_files_agree_with_each_other_and_across_ranks(self):
        settings = ["Basis/Dimension=2", "Basis/Order=2", "Solver/Convergence Tolerance=1e-12"]
        self.solve(settings=settings)
        serial = self.columns("coefficients.mtx")
        summary = self.solve(settings=settings, ranks=3)
        u = self.columns("coefficients.mtx")
        self.assert_close(sum(u, []), sum(serial, []), 1e-11)
        self.assertEqual((summary["format_version"], summary["converged"]), (1, True))
        self.assertEqual((summary["unknowns"], summary["blocks"]), (6 * 121, 6))
        self.assertEqual(len(summary["residual_history"]), summary["iterations"] + 1)
        self.assertLessEqual(summary["relative_residual"], 1e-12)
        self.assertGreaterEqual(summary["condition_estimate"], 1)
        self.assertGreater(summary["block_solves"], 0)
        self.assertEqual(sorted(summary["seconds"]), ["input", "setup", "solve"])
        self.assertEqual(summary["preconditioner_method"], "Hierarchical Schur")
        self.assertIn("symmetric", summary["reasons"]["solver"])

        with open(self.output / "basis.csv", newline="") as file:
            basis = list(csv.DictReader(file))
        self.assertEqual([row["degree_0"] + row["degree_1"] for row in basis],
                         ["00", "10", "01", "20", "11", "02"])
        norms = [float(row["norm_squared"]) for row in basis]
        self.assert_close(norms, [1, 1 / 3, 1 / 3, 1 / 5, 1 / 9, 1 / 5], 1e-15)
        deviation = [sum(norms[j] * u[j][r] ** 2 for j in range(1, 6)) ** 0.5 for r in range(121)]
        self.assertEqual(self.columns("mean.mtx"), u[:1])
        self.assert_close(self.columns("std_dev.mtx")[0], deviation, 1e-16)
        self.assertEqual(summary["max_mean"], max(u[0]))

    def test_the_defaults_are_an_input_file_that_gives_the_default_run(self):
        defaults = self.run_program("--defaults", ranks=2).stdout
        self.assertEqual([child.get("name") for child in ElementTree.fromstring(defaults)],
                         ["Problem", "Basis", "Variables", "Preconditioner", "Solver", "Adaptivity",
                          "Random Field", "Projection", "Newton", "Output"])
        expected = {**self.solve(), "seconds": None}
        for encoding in "utf-8", "utf-8-sig", "utf-16":
            (self.folder / "p.xml").write_bytes(defaults.replace("\n", "\r\n").encode(encoding))
            self.assertEqual({**self.solve("p.xml"), "seconds": None}, expected)
        changed = self.solve("p.xml", settings=["Problem/Distribution=lognormal",
                                                "Random Field/Preserve Variance=true",
                                                "Basis/Dimension=2", "Basis/Basis 1/Order=1"])
        self.assertEqual((changed["blocks"], changed["warnings"]), (7, []))

    def test_help_and_version_print_once_and_nothing_is_written_unasked(self):
        self.assertEqual(self.run_program("--help", ranks=3).stdout.count("Usage: hischur"), 1)
        self.assertRegex(self.run_program("--version").stdout, r"^hischur \d+\.\d+")
        run = self.run_program()
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertIn("converged in", run.stdout)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_without_fields_only_the_summary_remains(self):
        self.solve()
        self.solve(settings=["Output/Write Fields=false"])
        self.assertEqual([path.name for path in self.output.iterdir()], ["summary.json"])

    def test_a_run_that_does_not_converge_gives_status_1_and_saves_its_iterate(self):
        for ranks in 1, 3:
            run = self.run_program("--output", self.output, ranks=ranks,
                                   settings=["Solver/Maximum Iterations=1"])
            summary = self.summary()
            self.assertEqual((run.returncode, summary["converged"]), (1, False))
            self.assertEqual(run.stderr.count(summary["failure"]), 1)
            self.assertIn("NOT CONVERGED", (self.output / "mean.mtx").read_text())
            self.assertAlmostEqual(max(self.columns("mean.mtx")[0]), 0.076, delta=0.005)

    def test_a_warning_is_printed_once_and_recorded(self):
        run = self.run_program("--output", self.output, settings=["Basis/Type=Hermite"], ranks=3)
        (warning,) = self.summary()["warnings"]
        self.assertIn("Hermite", warning)
        self.assertEqual(run.stderr.count(warning), 1)

    def test_bad_input_gives_status_2_and_one_message(self):
        self.assert_refused('Did you mean "Maximum Iterations"',
                            settings=["Solver/Maximum Iteration=5"])
        self.assert_refused('Did you mean "Order"', settings=["Basis/Ordre=2"])
        self.assert_refused('Did you mean "Basis/Order"', settings=["Order=2"], ranks=[1])
        self.assert_refused("whole number", settings=["Basis/Order=two"], ranks=[1])
        self.assert_refused("too large", settings=["Basis/Dimension=200", "Basis/Order=10"])
        self.assert_refused('"absent.xml": No such file', "absent.xml")
        self.assert_refused("Is a directory", ".", ranks=[1])
        self.assert_refused("Unknown option", "--sett", ranks=[3])
        (self.folder / "file").write_text("<ParameterList>\n<Parameter>")
        self.assert_refused("file, line 2", "file")
        self.assert_refused("Cannot write to the output folder", "--output", "file/out")
