"""The sublist Variables: files for physical values, against SciPy's distributions."""

import gzip
import itertools
from xml.sax.saxutils import quoteattr

import numpy as np
import scipy.io
import scipy.sparse
from scipy import stats

from program_case import ProgramCase, needs

VALUES = [2.1, 1.9, 2.4, 2.0, 2.0, 3.1, 1.4]
ODD_NAME = 'a "b" <c> & \\ é/../x'


def rule(law, count):
    """Gauss-Hermite points, taken to the distribution by its quantiles."""
    z, weights = np.polynomial.hermite_e.hermegauss(count)
    points = np.where(z < 0, law.ppf(stats.norm.cdf(z)), law.isf(stats.norm.sf(z)))
    return list(zip(points, weights / weights.sum()))


def lognormal(mean, deviation):
    s = np.sqrt(np.log1p((deviation / mean) ** 2))
    return stats.lognorm(s, scale=mean * np.exp(-s * s / 2))


class VariablesTest(ProgramCase):
    def write(self, variables, matrices, load):
        lists = "".join(
            f"<ParameterList name={quoteattr(name)}>"
            + "".join(f'<Parameter name="{key}" type="string" value="{value}"/>'
                      for key, value in own.items()) + "</ParameterList>"
            for name, own in variables.items())
        (self.folder / "p.xml").write_text(
            '<ParameterList name="HiSchur"><ParameterList name="Problem">'
            '<Parameter name="Type" type="string" value="Matrix Market"/></ParameterList>'
            f'<ParameterList name="Variables">{lists}</ParameterList></ParameterList>',
            encoding="utf-8")
        for i, K in enumerate(matrices):
            scipy.io.mmwrite(self.folder / f"K{i}.mtx", scipy.sparse.coo_matrix(K), precision=17)
        scipy.io.mmwrite(self.folder / "f.mtx", np.array(load, dtype=float), precision=17)
        return "p.xml"

    def write_sample(self):
        return self.write({"x": {"Distribution": "Sample", "File": "x.txt"}},
                          [[[0.0]], [[1.0]]], [[1.0]])

    def test_each_distribution_gives_its_integral_in_any_units(self):
        for unit in 1e-12, 1e9:
            laws = [
                (stats.uniform(1, 2), {"Lower": unit, "Upper": 3 * unit}, "Uniform"),
                (stats.loguniform(0.1, 30), {"Lower": unit / 10, "Upper": 30 * unit},
                 "log-uniform"),
                (stats.norm(2, 0.2), {"Mean": 2 * unit, "Standard Deviation": unit / 5}, "Normal"),
                (stats.truncnorm(-1, 30, 1), {"Mean": unit, "Standard Deviation": unit, "Lower": 0},
                 "Normal"),
                (lognormal(1, 0.8), {"Mean": unit, "Standard Deviation": 0.8 * unit}, "Lognormal"),
                (stats.beta(2, 3, 1, 2), {"Alpha": 2, "Beta": 3, "Lower": unit, "Upper": 3 * unit},
                 "Beta"),
                (stats.gamma(1.5), {"Shape": 1.5, "Scale": unit}, "Gamma"),
                (stats.weibull_min(0.8), {"Shape": 0.8, "Scale": unit}, "Weibull")]
            for law, given, name in laws:
                with self.subTest(name=name, unit=unit):
                    file = self.write({"x": {"Distribution": name, **given}},
                                      [[[1.0]], [[1 / unit]]], [[1.0]])
                    summary = self.solve(file, settings=["Adaptivity/Statistics Tolerance=1e-5"])
                    mean = law.expect(lambda x: 1 / (1 + x))
                    deviation = np.sqrt(law.expect(lambda x: (1 / (1 + x) - mean) ** 2))
                    np.testing.assert_allclose([summary["max_mean"], summary["max_std_dev"]],
                                               [mean, deviation], rtol=1e-5)
                    self.assertAlmostEqual(summary["variables"][0]["std_dev"] / unit, law.std())

    def test_a_rod_comes_out_right_and_its_export_keeps_names_as_text(self):
        n = 7
        left, right = np.zeros((2, n, n))
        for e in range(n - 1):
            (left if e < 3 else right)[e:e + 2, e:e + 2] += [[1, -1], [-1, 1]]
        left[0] = 0
        matrices = [np.diag(np.eye(n)[0]), left, np.zeros((n, n)), right]
        load = np.array([300 * np.eye(n)[0], np.zeros(n), np.eye(n)[-1], np.zeros(n)]).T
        (self.folder / "x.txt").write_text("\n".join(map(str, VALUES)))
        file = self.write({"k": {"Distribution": "Lognormal", "Mean": 3, "Standard Deviation": 1},
                           "flux": {"Distribution": "Gamma", "Shape": 3, "Scale": 2},
                           ODD_NAME: {"Distribution": "Sample", "File": "x.txt"}}, matrices, load)

        def solution(x):
            return np.linalg.solve(np.tensordot([1, *x], matrices, 1), load @ [1, *x])

        grid = [list(zip(*point)) for point in itertools.product(
            rule(lognormal(3, 1), 15), rule(stats.gamma(3, scale=2), 15),
            [(value, 1 / len(VALUES)) for value in VALUES])]
        weights = np.array([np.prod(own) for _, own in grid])
        samples = np.array([solution(x) for x, _ in grid])
        settings = ["Adaptivity/Statistics Tolerance=1e-5", "Output/Point=2.5, 7, 2.1"]
        for source, ranks in ([file, "--export", "copy"], 3), (["copy/problem.xml"], 1):
            summary = self.solve(*source, settings=settings, ranks=ranks)
            self.assertEqual(summary["warnings"], [])
            self.assertEqual([x["name"] for x in summary["variables"]], ["k", "flux", ODD_NAME])
            mean = weights @ samples
            np.testing.assert_allclose(self.columns("mean.mtx")[0], mean, rtol=1e-6)
            np.testing.assert_allclose(self.columns("std_dev.mtx")[0],
                                       np.sqrt(weights @ (samples - mean) ** 2), 1e-5, 1e-9)
            np.testing.assert_allclose(self.columns("realization.mtx")[0],
                                       solution([2.5, 7, 2.1]), rtol=1e-3)
        matrices[1][0, 0] = 1
        scipy.io.mmwrite(self.folder / "K1.mtx", scipy.sparse.coo_matrix(matrices[1]))
        self.assertIn("makes the boundary value random", self.solve(file)["warnings"][0])

    @needs("ZLIB")
    def test_a_sample_is_read_as_programs_save_it(self):
        column = "\n".join(map(str, VALUES))
        variants = [
            column.encode(), gzip.compress(column.encode()), column.encode("utf-16"),
            ("\ufeffE (GPa)\r\n" + column.replace("\n", "\r\n") + "\r\n\r\n").encode(),
            ("# measured\r" + column.replace("\n", " % checked\r")).encode(),
            "".join(f'"{value}",\n' for value in VALUES).encode(),
            str(VALUES).encode(), ",".join(map(str, VALUES)).encode(),
            "\t".join(f"+{value}D0\u00a0" for value in VALUES).encode(),
            f"%%MatrixMarket matrix array real general\n7 1\n{column}\n".encode()]
        file = self.write_sample()
        for number, content in enumerate(variants):
            with self.subTest(variant=number):
                (self.folder / "x.txt").write_bytes(content)
                summary = self.solve(file, settings=["Basis/Order=5"])
                self.assertAlmostEqual(summary["max_std_dev"], np.std(1 / np.array(VALUES)))

    def test_a_bad_sample_is_refused(self):
        file = self.write_sample()
        self.assert_refused("sample file", file)
        for content, words in [
                ("2\n2\n", "too few distinct values: 1 among 2"), ("", "too few distinct values"),
                ("1\n2\n3\n", "too few distinct values for the order 3"),
                ("1,5\n2,5\n", "has a comma"), ("0,1.5\n1,2.5\n", "several columns"),
                ("NaN\n1\n2\n", "line 1"), ("x\n1\ntwo\n", "line 3"),
                ("%%MatrixMarket matrix coordinate real general\n2000000000 1 1\n1 1 2\n",
                 "lists few of them")]:
            (self.folder / "x.txt").write_text(content)
            self.assert_refused(words, file, ranks=[1] if content else [3])

    def test_a_bad_list_is_refused(self):
        good = {"Distribution": "Uniform", "Lower": 1, "Upper": 2}
        file = self.write({"x": good}, [[[1.0]], [[1.0]]], [[1.0]])
        for setting, words in [
                ("Variables/x/Upper=0", "reaches from 1 to 0"), ("Variables/x/Lowr=0", "Lower"),
                ("Variables/x/Distribution=Uniforn", "Uniforn"), ("Variables/y=1", "single value"),
                ("Variables/y/Mean=1", 'no "Distribution"'), ("Basis/Dimension=3", "lists 1"),
                ("Variables/y/Distribution=Gamma", 'lacks "Shape"'),
                ("Output/Point=3", '"x" cannot be 3'), ("Problem/Type=Diffusion", "Matrix Market")]:
            self.assert_refused(words, file, settings=[setting], ranks=[1])
        self.assert_refused("2 matrix files for 2 variables",
                            self.write({"x": good, "y": good}, [[[1.0]], [[1.0]]], [[1.0]]))

    @needs("EXPAT")
    def test_a_repeated_name_is_refused(self):
        file = self.folder / self.write({"x": {}, "y": {}}, [[[1.0]]], [[1.0]])
        file.write_text(file.read_text().replace('"y"', '"x"'))
        self.assert_refused("is given twice", file)
