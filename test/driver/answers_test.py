"""The program's statistics, its VTK file and the pictures of them."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np

from program_case import ProgramCase

PLOT = Path(__file__).resolve().parents[2] / "src" / "driver" / "plot_results.py"
EVERYTHING = ["Basis/Dimension=2", "Output/Variance=true", "Output/Sobol Indices=true",
              "Output/Point=0.5, -1", "Output/Quantiles={0.1, 0.9}",
              "Output/Exceedance Thresholds=0.25", "Output/Seed=3"]


def draw(folder, *arguments):
    spec = importlib.util.spec_from_file_location("plot_results", PLOT)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.draw(folder, *arguments).axes


class AnswersTest(ProgramCase):
    def file_problem(self):
        """u = (1 + 3 xi_0 xi_1, 2 xi_1), whose f_k are u_k E[psi_k^2]. A third rank has no row."""
        array = "%%MatrixMarket matrix array real general\n"
        (self.folder / "K0.mtx").write_text(array + "2 2\n1\n0\n0\n1\n")
        load = [1, 0, 0, 0, 0, 2 / 3, 0, 0, 3 / 9, 0, 0, 0]
        (self.folder / "f.mtx").write_text(array + "2 6\n" + "\n".join(map(str, load)))
        return ["Problem/Type=Matrix Market", "Basis/Order=2", *EVERYTHING]

    def test_every_statistic_has_its_closed_form(self):
        sampled = []
        for ranks in 1, 3:
            statistics = self.solve(settings=self.file_problem(), ranks=ranks)["statistics"]
            for name, expected in [("variance", [1, 4 / 3]), ("sobol_first", [0, 0, 0, 1]),
                                   ("sobol_total", [1, 0, 1, 1]), ("realization", [-0.5, -2])]:
                self.assert_close(sum(self.columns(name + ".mtx"), []), expected, 1e-10)
            self.assert_close(statistics["sobol_first"]["overall"], [0, 4 / 7], 1e-10)
            self.assert_close(statistics["sobol_total"]["overall"], [3 / 7, 1], 1e-10)
            self.assertEqual(statistics["quantiles"]["probabilities"], [0.1, 0.9])
            self.assertEqual((statistics["samples"], statistics["seed"]), (10000, 3))
            # Four standard errors.
            quantiles = self.columns("quantiles.mtx")
            self.assert_close([column[1] for column in quantiles], [-1.6, 1.6], 0.048)
            self.assertAlmostEqual(self.columns("exceedance.mtx")[0][1], 1.75 / 4, delta=0.02)
            sampled.append(sum(quantiles, []))
        self.assert_close(*sampled, 1e-10)
        self.assertFalse((self.output / "solution.vtk").exists())
        self.assert_close(draw(self.output)[0].lines[0].get_ydata(), [1, 0], 1e-10)

    def test_the_vtk_file_and_the_picture_put_each_value_at_its_node(self):
        for dimension, ranks in (2, 1), (3, 3):
            summary = self.solve(ranks=ranks, settings=[
                *EVERYTHING, f"Problem/Spatial Dimension={dimension}",
                "Problem/Elements per Side=4", "Problem/Dirichlet Boundary=Left",
                "Problem/Coefficient of Variation=0.01"])
            mesh = meshio.read(self.output / "solution.vtk")
            self.assertEqual(len(mesh.cells[0].data), 4 ** dimension)
            self.assertEqual(mesh.points.max(axis=0).tolist(), [1, 1, dimension - 2])
            data = {name: values.ravel().tolist() for name, values in mesh.point_data.items()}
            # -u'' = 1 with u(0) = 0 and u'(1) = 0.
            x = mesh.points[:, 0]
            self.assert_close(data["mean"], x - x * x / 2, 1e-4)
            self.assertEqual(len(data), 11)
            for label, name, column in [("std_dev", "std_dev", 0), ("quantile_0.9", "quantiles", 1),
                                        ("sobol_total_1", "sobol_total", 1),
                                        ("exceedance_0.25", "exceedance", 0)]:
                self.assertEqual(data[label], self.columns(name + ".mtx")[column])

            mean, deviation, convergence = draw(self.output, 0.25)[:3]
            self.assert_close(mean.images[0].get_array()[2], (x - x * x / 2)[:5], 1e-4)
            first = 25 if dimension == 3 else 0
            self.assertEqual(np.ravel(deviation.images[0].get_array()).tolist(),
                             data["std_dev"][first:first + 25])
            self.assertEqual(convergence.lines[0].get_ydata().tolist(), summary["residual_history"])

    def test_files_of_an_earlier_run_are_removed(self):
        self.solve(settings=EVERYTHING)
        self.assertIsNone(self.solve(settings=["Output/Write VTK=false"])["statistics"])
        self.assertEqual(sorted(path.name for path in self.output.iterdir()),
                         ["basis.csv", "coefficients.mtx", "mean.mtx", "std_dev.mtx",
                          "summary.json"])

    def test_lists_of_any_type_keep_all_digits(self):
        (self.folder / "p.xml").write_text("""<ParameterList><ParameterList name="Output">
            <Parameter name="Point" type="double" value="0.12345678901234566"/>
            <Parameter name="Quantiles" type="Array(double)" value="{0.123456789012, 1}"/>
            </ParameterList></ParameterList>""")
        statistics = self.solve("p.xml")["statistics"]
        self.assertEqual(statistics["realization"]["point"], [0.12345678901234566])
        self.assertEqual(statistics["quantiles"]["probabilities"], [0.123456789012, 1])

    def test_bad_settings_are_refused_before_the_solve(self):
        self.assert_refused("has the length 2", settings=["Output/Point=1 2"], ranks=[3])
        self.assert_refused("from 0 to 1", settings=["Output/Quantiles=0.5, 95"], ranks=[1])
        self.assert_refused('"high"', settings=["Output/Exceedance Thresholds=high"], ranks=[1])

    def test_the_script_writes_a_picture_or_says_why_not(self):
        def plot():
            return subprocess.run([sys.executable, PLOT, self.output], cwd=self.folder,
                                  capture_output=True, encoding="utf-8", timeout=300)

        run = plot()
        self.assertEqual(run.returncode, 2)
        self.assertIn("has no summary.json", run.stderr)
        self.solve(settings=["Output/Write Fields=false"])
        run = plot()
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertEqual((self.folder / "plot.png").read_bytes()[:4], b"\x89PNG")
