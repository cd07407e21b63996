"""The program on Matrix Market files."""

import gzip

from program_case import ProgramCase, needs

PARAMETERS = """<ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Matrix Market"/>
  </ParameterList>
  <ParameterList name="Basis">
    <Parameter name="Dimension" type="int" value="2"/>
    <Parameter name="Order" type="int" value="1"/>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-12"/>
  </ParameterList>
</ParameterList>
"""
COORDINATE = "%%MatrixMarket matrix coordinate real general\n"
ARRAY = "%%MatrixMarket matrix array real general\n"


class FilesTest(ProgramCase):
    """(1 + xi_0 / 2) K u = f, with K = [2 1; 0 4] and f = K (1, 2). A third rank has no row."""

    def setUp(self):
        super().setUp()
        self.files = self.folder / "données 1"
        self.files.mkdir()
        self.problem = self.files / "problem.xml"
        self.write("problem.xml", PARAMETERS)
        self.write("K0.mtx", COORDINATE + "2 2 3\n1 1 2\n1 2 1\n2 2 4\n")
        self.write("K1.mtx", ARRAY + "2 2\n1\n0\n0.5\n2\n")
        self.write("K2.mtx", COORDINATE + "2 2 0\n")
        self.write("f.mtx", ARRAY + "2 1\n4\n8\n")

    def write(self, name, text):
        (self.files / name).write_text(text)

    def assert_solution(self, factors, *settings):
        for ranks in 1, 3:
            self.solve(self.problem, settings=settings, ranks=ranks)
            self.assert_close(sum(self.columns("coefficients.mtx"), []),
                              [factor * value for factor in factors for value in (1, 2)], 1e-10)

    def test_a_deterministic_load_gives_the_closed_form(self):
        # u_0 + u_1 / 6 = 1 and u_0 / 6 + u_1 / 3 = 0.
        self.assert_solution([12 / 11, -6 / 11, 0])

    def test_a_sparse_load_per_polynomial_and_padded_numbers_are_read(self):
        self.write("g.mtx", COORDINATE + "2 3 2\n1 3 4\n2 3 8\n")
        for i in range(3):
            (self.files / f"term 00{i}").mkdir()
            (self.files / f"K{i}.mtx").rename(self.files / f"term 00{i}" / "K.mtx")
        self.assert_solution([0, 0, 3], "Problem/Right-Hand Side File=g.mtx",
                             "Problem/Matrix Files=term {}/K.mtx")

    def test_a_linear_load_serves_every_order(self):
        # With the load (1 + xi_0 / 2) K (1, 2), u does not vary. A column holds E[f psi].
        self.write("f.mtx", ARRAY + f"2 3\n4\n8\n{4 / 6!r}\n{8 / 6!r}\n0\n0\n")
        self.assert_solution([1] + [0] * 9, "Basis/Order=3")
        self.assertEqual(self.summary()["warnings"], [])
        self.assert_solution([1], "Basis/Order=0")
        self.assertIn("lacks the polynomial of column 2", self.summary()["warnings"][0])

    @needs("EXPAT")
    def test_files_from_other_systems_give_the_same_result(self):
        def save(name, text, encoding):
            (self.files / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))

        save("K0.mtx", COORDINATE + "% é\n2 2 3\n1 1 2D0\n1\u00a02 1\n2 2 4", "utf-16")
        save("K1.mtx", ARRAY.upper() + "2 2\n1\n0\n.5\n2\n\n", "utf-8-sig")
        (self.files / "f.mtx").rename(self.files / "é€.mtx")
        load = '<Parameter name="Right-Hand Side File" type="string" value="é€.mtx"/>'
        text = PARAMETERS.replace('Matrix Market"/>', 'matrix\u00a0market"/>' + load)
        for encoding in "cp1252", "utf-8":
            save("problem.xml", "<?xml version='1.0' encoding='windows-1252'?>\n" + text, encoding)
            self.assert_solution([12 / 11, -6 / 11, 0])

    @needs("ZLIB")
    def test_compressed_files_are_recognised_by_their_content(self):
        for name, packed in [("K0.mtx", "K0.mtx.gz"), ("K1.mtx", "K1.mtx.gz"), ("f.mtx", "f.mtx")]:
            # The comment makes the content longer than any buffer.
            content = (self.files / name).read_bytes() + b"%" * 1000000
            (self.files / packed).write_bytes(gzip.compress(content, compresslevel=0, mtime=0))
        (self.files / "K2.mtx").rename(self.files / "K2.mtx.gz")
        self.assert_solution([12 / 11, -6 / 11, 0], "Problem/Matrix Files=K{}.mtx.gz")

    @needs("ZLIB")
    def test_damaged_compressed_files_are_named(self):
        packed = gzip.compress((self.files / "K1.mtx").read_bytes())
        for content, words in [(packed[:-9], "K1.mtx: the gzip file is truncated"),
                               (packed[:-8] + bytes(8), "K1.mtx: the gzip file is corrupt"),
                               (gzip.compress(ARRAY.encode() + b"2 2\nx"), "K1.mtx, line 3")]:
            (self.files / "K1.mtx").write_bytes(content)
            self.assert_refused(words, self.problem, ranks=[3])

    def test_a_solution_that_overflows_is_named_without_a_signed_nan(self):
        self.write("K0.mtx", COORDINATE + "2 2 3\n1 1 2e-100\n1 2 1e-100\n2 2 4e-100\n")
        self.write("K1.mtx", COORDINATE + "2 2 1\n1 1 1e-100\n")
        self.write("f.mtx", ARRAY + "2 1\n4e300\n8e300\n")
        run = self.run_program(self.problem, settings=["Output/Sobol Indices=true"])
        self.assertEqual(run.returncode, 1)
        self.assertIn("NaN or Inf arose", run.stderr)
        self.assertNotIn("-nan", run.stdout + run.stderr)

    def test_the_mean_matrix_alone_is_a_deterministic_problem(self):
        (self.files / "K1.mtx").unlink()
        (self.files / "K2.mtx").unlink()
        self.assert_solution([1, 0, 0], "Basis/Basis 0/Type=Hermite")

    def test_missing_files_are_named(self):
        self.assert_refused('g.mtx": No such file', self.problem,
                            settings=["Problem/Right-Hand Side File=g.mtx"])
        self.assert_refused("A0.mtx", self.problem, settings=["Problem/Matrix Files=A{}.mtx"])
        self.assert_refused("There are 3 matrix files", self.problem,
                            settings=["Basis/Dimension=3"])
        (self.files / "K1.mtx").rename(self.files / "K02.mtx")
        self.assert_refused("have the same number", self.problem, ranks=[1])
        (self.files / "K02.mtx").unlink()
        self.assert_refused('K1.mtx" is missing', self.problem)

    def test_mismatched_sizes_and_bad_entries_are_named(self):
        self.write("K2.mtx", COORDINATE + "3 3 0\n")
        self.assert_refused("K2.mtx: the matrix is 3 x 3", self.problem)
        self.write("K1.mtx", COORDINATE + "2 2 1\n1 1 0,5\n")
        self.assert_refused("K1.mtx, line 3", self.problem)
        self.write("f.mtx", COORDINATE + "2 1 1000000000000\n1 1 1\n")
        self.assert_refused("1000000000000 entries (16 TB in memory)", self.problem)
        self.write("f.mtx", COORDINATE + "2 2 0\n")
        self.assert_refused("is 2 x 2. Give a column for each of the 3 polynomials", self.problem)
        self.write("K0.mtx", COORDINATE + "2000000000 2000000000 1\n1 1 1\n")
        self.assert_refused("K0.mtx: row 2 of 2000000000 is empty", self.problem)
