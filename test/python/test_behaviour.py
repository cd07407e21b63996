"""Bad input, failures, signals and ranks."""

import os
import signal
import traceback

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, stats

import hischur
import rod

INPUTS = {"k": stats.uniform(1, 1), "s": rod.SOURCE}
MEAN = 2 * np.log(2) * rod.solution(1, 1)


def scrambled(K):
    """Each entry twice, with falling columns and 64-bit indices."""
    own = sparse.csr_matrix(K.shape)
    rows = [slice(*ends) for ends in zip(K.indptr, K.indptr[1:])]
    own.data = np.concatenate([np.tile(K.data[row][::-1] / 2, 2) for row in rows])
    own.indices = np.concatenate([np.tile(K.indices[row][::-1], 2)
                                  for row in rows]).astype(np.int64)
    own.indptr = 2 * K.indptr.astype(np.int64)
    return own


def with_entry(array, value):
    def change(K, f):
        K = K.tocsr()
        getattr(K, array)[1] = value
        return K, f
    return change


@pytest.mark.parametrize("form", [
    sparse.csc_matrix, sparse.coo_array, sparse.lil_matrix, sparse.dok_matrix, sparse.dia_matrix,
    lambda K: K.tobsr((2, 2)), lambda K: K.toarray(), lambda K: scrambled(K.tocsr()),
    lambda K: K.astype(np.float32), lambda K: K.astype(np.longdouble)])
def test_any_form_of_matrix_and_load_gives_the_answer(form):
    def assemble(k, s):
        K, f = rod.assemble(k, s)
        return form(K), np.c_[f, f][:, :1]

    assert_allclose(hischur.solve(assemble, INPUTS).mean, MEAN, rtol=1e-3)


@pytest.mark.parametrize("change, kind, words", [
    (lambda K, f: (K[:, 1:], f), hischur.Error, r"shape \(20, 19\), but must have \(20, 20\)"),
    (lambda K, f: (K, f[1:]), hischur.Error, "load has 19 entries"),
    (lambda K, f: (K, np.c_[f, f]), hischur.Error, r"shape \(20, 2\)"),
    (lambda K, f: (f, K), hischur.Error, "SciPy sparse matrix"),
    (lambda K, f: (K[:0, :0], f[:0]), hischur.Error, "no rows"),
    (lambda K, f: K, TypeError, "return K, f"),
    (lambda K, f: (K, None), TypeError, "NoneType"),
    (lambda K, f: (1j * K, f), TypeError, "complex"),
    (lambda K, f: (K, 1j * f), TypeError, "complex"),
    (lambda K, f: (K, np.nan * f), hischur.Error, "load holds NaN or Inf"),
    (with_entry("data", np.inf), hischur.Error, "matrix holds NaN or Inf in the row with index 0"),
    (with_entry("indices", 10 ** 6), hischur.Error, "column 1000000"),
    (with_entry("indptr", -5), hischur.Error, "do not rise")])
def test_a_bad_system_is_an_exception(change, kind, words):
    with pytest.raises(kind, match=words):
        hischur.solve(lambda k, s: change(*rod.assemble(k, s)), INPUTS)


@pytest.mark.parametrize("given, kind, words", [
    (stats.poisson(3), hischur.Error, "discrete"),
    (stats.cauchy(), hischur.Error, "no finite variance"),
    (stats.t(2), hischur.Error, "no finite variance"),
    (stats.norm(0, -1), hischur.Error, "out of range"),
    (stats.norm([0, 1]), hischur.Error, "arrays"), (stats.gamma, TypeError, "frozen"),
    (2.0, TypeError, "float"),
    (stats.multivariate_normal([0, 0]), TypeError, "frozen"),
    (hischur.Sample([2, 2]), hischur.Error, "too few distinct values")])
def test_a_bad_input_is_an_exception(given, kind, words):
    with pytest.raises(kind, match=words):
        hischur.solve(rod.assemble, {**INPUTS, "s": given})


@pytest.mark.parametrize("options, kind, words", [
    ({"tolerance": 0}, hischur.Error, "between 0 and 1"),
    ({"tolerence": 1}, TypeError, "tolerence"),
    ({"settings": {"Solver": {"Typ": "CG"}}}, hischur.Error, "Type"),
    ({"settings": {"Output": {"Sample": 5}}}, hischur.Error, "Output/Sample"),
    ({"settings": {"Solver": {"Type": None}}}, TypeError, "Type"),
    ({"settings": {"Output/Seed": 1, "Output": {"Seed": 2}}}, hischur.Error, "twice"),
    ({"settings": {"Output/Seed": 1, "Output": 2}}, hischur.Error, "no dict"),
    ({"quantities": {"q": lambda u: u[0]}}, TypeError, r"'q' takes \(u\), but gets \(u, k, s\)"),
    ({"comm": 0}, TypeError, "mpi4py"),
    ({"quantities": {"q": [1, 2]}}, hischur.Error, '"q" has 2 entries. .* 20 unknowns'),
    ({"quantities": {"q": lambda u, k, s: u}}, hischur.Error, "Return one number"),
    ({"constrain": lambda u: u[1:]}, hischur.Error, "19 entries"),
    ({"coordinates": np.zeros((20, 5))}, hischur.Error, "coordinates")])
def test_a_bad_option_is_an_exception(options, kind, words):
    with pytest.raises(kind, match=words):
        hischur.solve(rod.assemble, INPUTS, **options)


@pytest.mark.parametrize("options, words", [
    ({"weights": [1]}, "1 weights"), ({"covariance": "matern"}, "matern52"),
    ({"length": -1}, "Length"), ({"points": [rod.CENTRES] * 2}, r"\(2, 20\). Transpose"),
    ({"mean": rod.CENTRES}, "multiply the field"),
    ({"points": []}, "point"), ({"points": [0, np.nan]}, "NaN|nan"), ({"modes": 50}, "50")])
def test_a_bad_field_is_an_exception(options, words):
    with pytest.raises(hischur.Error, match=words):
        hischur.RandomField(**{"points": rod.CENTRES, "length": 1, **options})


def test_a_callback_must_take_the_inputs_by_their_names():
    with pytest.raises(TypeError, match=r"assemble takes \(k, s\), but gets \(k, q\)"):
        hischur.solve(rod.assemble, {"k": rod.SOURCE, "q": rod.SOURCE})
    with pytest.raises(TypeError, match=r"jacobian takes \(k, s\), but gets \(u, k, s\)"):
        hischur.solve_nonlinear(lambda u, **others: u, rod.assemble, rod.END, INPUTS)


@pytest.mark.skipif("HISCHUR_WITH_NOX" not in os.environ, reason="needs NOX")
def test_a_guess_of_the_wrong_length_is_named():
    with pytest.raises(hischur.Error, match="of the guess"):
        hischur.solve_nonlinear(lambda u, k, s: rod.END, lambda u, k, s: rod.G, 0, INPUTS)


def test_a_setting_may_be_named_by_its_path():
    r = hischur.solve(rod.assemble, INPUTS, quantities={"end": rod.END}, settings={
        "Output/Samples": 123, "Output": {"Seed": 2}, "Solver/Type": "Block GMRES"})
    assert len(r.quantities["end"].samples) == 123 and r.reasons["solver"] == "as requested"
    with pytest.raises(KeyError, match=r"no quantity 'ned'.*\['end'\]"):
        r.quantities["ned"]


def test_a_failure_names_a_gaussian_field_that_changes_its_sign():
    k = hischur.RandomField(rod.CENTRES, distribution="gaussian", length=1, cov=0.6, modes=1)
    with pytest.raises(hischur.NotConverged, match='sign in its tail, as here "k"'):
        hischur.solve(rod.assemble, {"k": k, "s": rod.SOURCE})


@pytest.mark.parametrize("where", ["assemble", "quantities", "progress"])
def test_a_callbacks_own_exception_and_traceback_survive(where):
    def deep_in_the_model(*arguments, **inputs):
        raise ZeroDivisionError("mine")

    options = {"assemble": rod.assemble,
               where: {"q": deep_in_the_model} if where == "quantities" else deep_in_the_model}
    with pytest.raises(ZeroDivisionError, match="^mine$") as caught:
        hischur.solve(inputs=INPUTS, **options)
    assert traceback.extract_tb(caught.tb)[-1].name == "deep_in_the_model"


def test_a_failure_cannot_be_overlooked(tmp_path):
    options = {"tolerance": 1e-8, "settings": {"Adaptivity": {"Maximum Blocks": np.int64(3)}}}
    with pytest.raises(hischur.NotConverged, match="Maximum Blocks") as caught:
        hischur.solve(rod.assemble, INPUTS, **options)
    assert_allclose(caught.value.result.mean, MEAN, rtol=0.01)
    with pytest.warns(hischur.ConvergenceWarning):
        r = hischur.solve(rod.assemble, INPUTS, strict=False, **options)
    assert not r and not r.converged and str(r).startswith("NOT CONVERGED")
    assert "NOT CONVERGED" in r.plot_convergence().get_title()
    r.save(tmp_path)
    with pytest.warns(hischur.ConvergenceWarning):
        assert not hischur.load(tmp_path).converged


def test_warnings_and_progress_reach_python(capfd):
    k = hischur.RandomField(rod.CENTRES, length=0.1, cov=1, modes=2)
    with pytest.warns(hischur.StudyWarning, match="lacks the modes") as caught:
        hischur.solve(rod.assemble, {"k": k, "s": rod.SOURCE}, progress=False)
    assert caught[0].filename == __file__ and capfd.readouterr() == ("", "")
    hischur.solve(rod.assemble, INPUTS, progress=True)
    steps = [line for line in capfd.readouterr().err.splitlines() if "Step " in line]
    assert "Step 2 has" in steps[1]
    assert "not yet known" in steps[0] and "relative error of about" in steps[-1]


def test_ctrl_c_stops_a_solve_and_the_next_one_works(interpreter):
    run = interpreter("""
        import hischur, rod
        k = rod.field(modes=15)
        try:
            hischur.solve(rod.assemble, {"k": k, "s": rod.SOURCE}, tolerance=1e-11,
                          progress=lambda line: print(line, flush=True))
        except KeyboardInterrupt:
            again = hischur.solve(rod.assemble, {"k": rod.SOURCE, "s": rod.SOURCE})
            print("stopped", again.converged)
        """)
    assert any("Step 4" in line for line in run.stdout)
    run.send_signal(signal.SIGINT)
    assert run.stdout.read().endswith("stopped True\n")
    assert (run.wait(), run.stderr.read()) == (0, "")


def test_each_rank_gives_its_rows(interpreter):
    pytest.importorskip("mpi4py")
    run = interpreter("""
        import numpy as np, pytest, hischur, rod
        from mpi4py import MPI
        whole = rod.field(comm=MPI.COMM_SELF)
        mean, std, _ = rod.moments(whole)
        for comm in MPI.COMM_WORLD, MPI.COMM_WORLD.Split(MPI.COMM_WORLD.rank // 2):
            # Of three ranks, the first has nothing.
            cuts = {1: [0, 20], 2: [0, 13, 20], 3: [0, 0, 7, 20]}[comm.size]
            own = slice(*cuts[comm.rank:comm.rank + 2])
            k = hischur.RandomField(rod.CENTRES[own], length=0.6, modes=2, preserve_variance=True,
                                    comm=comm)

            def assemble(k, s):
                K, f = rod.assemble(np.concatenate(comm.allgather(k)), s)
                return K.tocsr()[own], f[own]

            def failing(k, s):
                system = assemble(k, s)
                return system if comm.rank > 0 else 1 / 0

            inputs = {"k": k, "s": rod.SOURCE}
            with pytest.raises(hischur.Error if comm.rank else ZeroDivisionError, match="by zero"):
                hischur.solve(failing, inputs, comm=comm)
            with pytest.raises(hischur.Error if comm.rank else TypeError, match="frozen"):
                hischur.solve(assemble, {"k": k, "s": rod.SOURCE if comm.rank else 1}, comm=comm)
            r = hischur.solve(assemble, inputs, comm=comm, quantities={
                "end": rod.END[own],
                "most": lambda u, k, s: comm.allreduce(u.max(initial=0), MPI.MAX)},
                settings={"Output": {"Samples": 3000}})
            np.testing.assert_allclose([r.mean, r.std], [mean[own], std[own]], atol=1e-3 * std[-1])
            np.testing.assert_allclose([q.std for q in r.quantities.values()], std[-1], rtol=2e-3)
            r.save(f"on {comm.size}")
            np.testing.assert_allclose(hischur.load(f"on {comm.size}").mean, mean, rtol=1e-3)
            print(repr(r).split()[0])
        """, ranks=3)
    output, errors = run.communicate(timeout=200)
    assert run.returncode == 0 and output.count("Converged") == 6, errors
