"""Printing, plotting, saving and loading."""

import json
import os
import subprocess

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose
from scipy import stats

import hischur
import rod
from conftest import ENVIRONMENT

ODD_NAME = 'a "b" \\ $x_$ é\n'


@pytest.fixture(scope="module")
def result():
    inputs = {"k": rod.field(), ODD_NAME: stats.beta(2, 3, 1), "a": stats.lognorm(0.1),
              "b": stats.norm(1, 0.1),
              "c": hischur.Sample([1, 2, 4]), "d": stats.expon()}

    def assemble(k, **others):
        return rod.assemble(k, sum(others.values()))

    return hischur.solve(assemble, inputs, tolerance=0.01, correlations={("a", "b"): 0.3},
                         quantities={ODD_NAME: rod.END, "square": lambda u, **_: u[3] ** 2})


def figures(own):
    return [own.mean, own.std, own.skewness, own.sobol["a+b"], own.sobol_total[ODD_NAME],
            own.quantile(0.9),
            own.at(k=[1, 0.5], a=1.1, c=4, d=0.3)]


def test_a_result_comes_back_whole(result, tmp_path):
    result.save(tmp_path / "first")
    hischur.load(tmp_path / "first").save(str(tmp_path / "second"))
    again = hischur.load(tmp_path / "second")
    for ours, theirs in zip([result, *result.quantities.values()],
                            [again, *again.quantities.values()]):
        assert_allclose(figures(theirs), figures(ours), rtol=1e-8)
        assert theirs.error == ours.error
    assert (str(again), again.steps, again.choices) == (str(result), result.steps, result.choices)
    assert again.reasons == result.reasons != {}
    summary = json.loads((tmp_path / "second" / "summary.json").read_text(encoding="utf-8"))
    assert summary["variables"][1]["name"] == summary["quantities"][0]["name"] == ODD_NAME
    assert_allclose(scipy.io.mmread(tmp_path / "second" / "std_dev.mtx")[:, 0], result.std)


@pytest.mark.parametrize("name, change", [
    ("coefficients.mtx", lambda text: text[:len(text) // 2]), ("summary.json", lambda text: "[]"),
    ("basis.csv", lambda text: text.replace("\n1,", "\n1,7,")),
    ("study.json", lambda text: text[:99]),
    ("study.json", lambda text: text.replace('"points": [', '"points": [], "x": [')),
    ("study.json", lambda text: text.replace('"correlations": [[2', '"correlations": [[-9')),
    ("study.json", lambda text: text.replace('"dimension": 2', '"dimension": 0'))])
def test_a_damaged_file_is_an_exception(result, tmp_path, name, change):
    result.save(tmp_path)
    (tmp_path / name).write_text(change((tmp_path / name).read_text(encoding="utf-8")),
                                 encoding="utf-8")
    with pytest.raises(hischur.Error, match="no sound result"):
        hischur.load(tmp_path)


def test_a_bad_folder_is_an_os_error(result, tmp_path):
    with pytest.raises(FileNotFoundError):
        hischur.load(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(OSError):
        result.save(tmp_path / "file" / "below")


def test_a_result_of_the_program_is_read(tmp_path):
    scipy.io.mmwrite(tmp_path / "q.mtx", np.eye(121)[:, 60:61])
    settings = ["Basis/Dimension=2", "Output/Sobol Indices=true", "Problem/Quantity File=q.mtx"]
    subprocess.run([os.environ["HISCHUR_PROGRAM"], "--output", "out",
                    *(w for s in settings for w in ("--set", s))],
                   cwd=tmp_path, env=ENVIRONMENT, check=True)
    r = hischur.load(tmp_path / "out")
    assert_allclose(r.std, scipy.io.mmread(tmp_path / "out" / "std_dev.mtx")[:, 0])
    assert_allclose(r.sobol_total["xi1"],
                    scipy.io.mmread(tmp_path / "out" / "sobol_total.mtx")[:, 1])
    assert r.quantities["0"].std == pytest.approx(r.std[60])
    with pytest.raises(hischur.Error, match="how its inputs are distributed"):
        r.quantile(0.5)


def test_the_table_and_the_plots_show_the_figures(result, tmp_path):
    square = result.quantities["square"]
    assert [f"{square.mean:.6g}", f"{square.std:.6g}"] == str(result).splitlines()[-1].split()[1:3]
    result.plot().savefig(tmp_path / "all.png")
    # Each basis has one point, although a study that is refined further solves on some twice.
    first = {step.polynomials: step.error.std for step in reversed(result.steps)}
    assert len(first) < len(result.steps)
    points = result.plot_convergence().lines[1].get_xydata()
    assert [tuple(point) for point in points] == sorted(first.items())
    area = sum(bar.get_height() * bar.get_width() for bar in result.plot_density("square").patches)
    assert area == pytest.approx(1, abs=0.003)
    assert_allclose(sorted(bar.get_width() for bar in result.plot_sobol("square").patches),
                    sorted([*square.sobol.values(), *square.sobol_total.values()]))
    with pytest.raises(KeyError, match="squar"):
        result.plot_density("squar")
