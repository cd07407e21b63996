"""The Python code of the manual gives what its pages say."""

import os
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.sparse.linalg import spsolve

ROOT = Path(__file__).resolve().parents[2]
DAM = ROOT / "example" / "dam"


def test_the_shortest_study_gives_its_closed_form(capsys):
    runpy.run_path(str(ROOT / "example" / "study" / "study.py"))
    mean, square = 1.09, 1.09 ** 3 * (64 + 1 / 3) / 64
    assert capsys.readouterr().out == f"{mean:.3f} +- {(square - mean ** 2) ** 0.5:.3f}\n"


@pytest.mark.skipif("HISCHUR_WITH_NOX" not in os.environ, reason="needs NOX")
def test_the_nonlinear_example_gives_its_closed_form(capsys):
    runpy.run_path(str(ROOT / "example" / "newton" / "newton.py"))
    assert capsys.readouterr().out == "largest mean: 0.85647\n"


def test_the_tutorial_agrees_with_sampling_and_draws_its_pictures(monkeypatch, capsys, tmp_path):
    monkeypatch.syspath_prepend(DAM)
    monkeypatch.setattr("sys.argv", ["tutorial.py", str(tmp_path)])
    study = runpy.run_path(str(DAM / "tutorial.py"))
    first_line = capsys.readouterr().out.splitlines()[0]
    assert first_line in (ROOT / "doc" / "tutorial.md").read_text(encoding="utf-8")
    assert {path.name for path in tmp_path.iterdir()} == {"dam.png", "dam-uplift.png"}

    dam, soil, result = study["dam"], study["soil"], study["result"]
    uplift, flow = result.quantities["uplift"], result.quantities["flow"]
    # The soil is as likely as its mirror image, so on average the base gets half of the head.
    assert abs(uplift.mean / (9.81 * 20 * 10 / 2) - 1) < 1e-4
    true, ours = [], []
    for z in stats.norm.ppf(stats.qmc.Sobol(17, seed=1).random(128)):
        k, level = soil.realization(z[1:]), 10 + 0.5 * z[0]
        u = spsolve(*dam.assemble(k, level))
        true.append([dam.uplift @ u, dam.flow(u, k, level)])
        ours.append([own.at(k=z[1:], level=level) for own in (uplift, flow)])
    # At the same points, most of the error of sampling cancels.
    np.testing.assert_allclose(np.mean(ours, axis=0), np.mean(true, axis=0), rtol=1e-2)
    np.testing.assert_allclose(np.std(ours, axis=0), np.std(true, axis=0), rtol=1e-2)


def test_the_table_of_errors_has_the_mean_uplift_on_a_coarse_mesh(monkeypatch, capsys):
    monkeypatch.syspath_prepend(DAM)
    runpy.run_path(str(DAM / "errors.py"))["row"]("Coarse", h=2, modes=4)
    assert capsys.readouterr().out.startswith("| Coarse | 981.0 ± ")
