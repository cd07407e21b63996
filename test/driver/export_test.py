"""Problems exported as Matrix Market files, and solved again from those."""

import numpy as np
import scipy.io

from program_case import ProgramCase

SMALL = ["Problem/Elements per Side=3", "Basis/Dimension=2", "Basis/Order=2",
         "Solver/Convergence Tolerance=1e-13"]


class ExportTest(ProgramCase):
    def export(self, folder, *arguments, **options):
        run = self.run_program(*arguments, "--export", folder, **options)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertNotIn("Result", run.stdout)
        return {path.name: path.read_text() for path in (self.folder / folder).iterdir()}

    def assert_round_trip(self, settings, matrices, writers, readers):
        self.solve("--export", "files", settings=SMALL + settings, ranks=writers)
        expected = sum(self.columns("coefficients.mtx"), [])
        basis = (self.output / "basis.csv").read_text()
        self.assertEqual(len(list((self.folder / "files").glob("K*.mtx"))), matrices)
        summary = self.solve("files/problem.xml", ranks=readers)
        self.assertIsNone(summary["mesh"])
        self.assertEqual(summary["warnings"], [])
        self.assert_close(sum(self.columns("coefficients.mtx"), []), expected, 1e-12)
        self.assertEqual((self.output / "basis.csv").read_text(), basis)

    def test_diffusion_problems_come_back_and_replace_a_larger_export(self):
        self.assert_round_trip(["Problem/Distribution=Lognormal", "Basis/Normalize=true",
                                "Basis/Basis 1/Type=Jacobi", "Basis/Basis 1/Order=1"], 15, 3, 1)
        self.assert_round_trip(["Problem/Load=Every Block", "Basis/Multivariate Type=Total Order",
                                "Basis/Coefficient Ordering=Lexicographical"], 3, 1, 3)

    def test_a_file_problem_is_exported_exactly_also_with_empty_ranks(self):
        matrices = [np.array([[2, 1 / 3], [0, 4]]), np.zeros((2, 2))]
        (self.folder / "A0.mtx").write_text(
            f"%%MatrixMarket matrix array real general\n2 2\n2\n0\n{1 / 3}\n4\n")
        (self.folder / "A1.mtx").write_text(
            "%%MatrixMarket matrix coordinate real general\n2 2 0\n")
        scipy.io.mmwrite(self.folder / "f.mtx", np.array([[1.0], [2.0]]))
        first = self.export("a", ranks=3, settings=[
            "Problem/Type=Matrix Market", "Problem/Matrix Files=A{}.mtx", "Basis/Type=Hermite",
            'Preconditioner/Mean Preconditioner Parameters/note=<"a" & b>'])
        for i, matrix in enumerate(matrices):
            read = scipy.io.mmread(self.folder / "a" / f"K{i}.mtx")
            self.assertEqual(read.toarray().tolist(), matrix.tolist())
        self.assertIn("Hermite", first["problem.xml"])
        self.assertEqual(self.export("b", "a/problem.xml"), first)

    def test_files_that_no_export_wrote_are_kept(self):
        (self.folder / "problem.xml").write_text("<ParameterList/>")
        self.assert_refused("not part of an earlier export", "problem.xml", "--export", ".")
        self.assertEqual((self.folder / "problem.xml").read_text(), "<ParameterList/>")
        self.assert_refused("Give another --export", "--export", "problem.xml/a", ranks=[1])
