"""The program reads YAML as it reads XML, and reports more when asked to."""

from program_case import ProgramCase, needs


class YamlTest(ProgramCase):
    @needs("YAMLCPP")
    def test_a_yaml_file_gives_the_same_result_as_its_settings(self):
        expected = self.solve(settings=["Basis/Order=2", "Problem/Coefficient of Variation=0.3"])
        text = "Basis:\r\n  Order: 2\r\nProblem:\r\n  Coefficient of Variation: 0.3"
        (self.folder / "p.YML").write_text(text, encoding="utf-16")
        summary = self.solve("p.YML", ranks=2)
        self.assertEqual(summary["blocks"], expected["blocks"])
        self.assertAlmostEqual(summary["max_std_dev"], expected["max_std_dev"], delta=1e-8)

    @needs("YAMLCPP")
    def test_a_misspelt_name_is_refused(self):
        (self.folder / "p.yaml").write_text("Solver:\n  Typ: CG\n")
        self.assert_refused('Did you mean "Type"', "p.yaml")

    def test_high_verbosity_adds_one_timer_summary(self):
        self.assertNotIn("HiSchur: Solver solve", self.run_program().stdout)
        report = self.run_program(settings=["Solver/Verbosity=high"], ranks=2).stdout
        self.assertEqual(report.count("HiSchur: Solver solve"), 1, report)
