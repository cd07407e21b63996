"""An application builds HiSchur through FetchContent, here without the optional packages."""

import gzip
import json
import shutil

from adoption_case import CMAKE, ROOT, TRILINOS, AdoptionCase

XML = """<ParameterList name="Run">
  <ParameterList name="Basis">
    <Parameter name="Dimension" type="int" value="3"/>
    <Parameter name="Order" type="int" value="2"/>
  </ParameterList>
</ParameterList>
"""
YAML = "Run:\n  Basis:\n    Dimension: 3\n    Order: 2\n"


class Fetched(AdoptionCase):
    def commit_working_tree(self):
        """A new repository, since the tree may hold uncommitted work or be no git checkout."""
        repository = self.folder / "repository"
        for name in "cmake", "doc", "example", "src", "test":
            shutil.copytree(ROOT / name, repository / name)
        for name in "CMakeLists.txt", "LICENSE", "README.md":
            shutil.copy(ROOT / name, repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=",
               "-c", "commit.gpgsign=false"]
        self.call(*git, "init", "--quiet", "--initial-branch=main")
        self.call(*git, "add", "--all", "--force")
        self.call(*git, "commit", "--quiet", "--no-verify", "--message=Working tree")
        return repository

    def test_an_application_solves_on_two_ranks(self):
        if not shutil.which("git"):
            self.skipTest("needs git")
        url = self.commit_working_tree().as_uri()
        off = [f"-DHiSchur_ENABLE_{name}=OFF"
               for name in ("MueLu", "Stratimikos", "NOX", "Epetra", "Expat", "YamlCpp", "Zlib")]
        self.call(CMAKE, "-S", self.application, "-B", "build", f"-DREPOSITORY={url}", TRILINOS,
                  *off, "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_BUILD_TYPE=None",
                  "-DCMAKE_CXX_FLAGS=-O0")
        built = self.folder / "build/_deps/hischur-build"
        self.assertNotIn("#define HAVE_HISCHUR_", (built / "src/HiSchur_config.h").read_text())
        for name in "test", "example", "../../CPackConfig.cmake":
            self.assertFalse((built / name).exists(), f"the application was given {name}")
        self.assert_application_solves("build", ["Amesos2"])
        self.compile("build", "HiSchur_program")
        self.assert_teuchos_reads_the_files(built / "bin/hischur")
        run = self.attempt(built / "bin/hischur", "--set", "Problem/Nonlinearity=1")
        self.assertEqual(run.returncode, 2, run.stdout)
        self.assertIn("-DHiSchur_ENABLE_NOX=ON", run.stdout)

    def assert_teuchos_reads_the_files(self, program):
        for name, text in [("p.xml", XML), ("p.yaml", YAML)]:
            (self.folder / name).write_text(text)
            self.call(program, name, "--output", name + ".out", "--export", "files")
            summary = json.loads((self.folder / (name + ".out") / "summary.json").read_text())
            self.assertEqual(summary["blocks"], 10)
        self.call(program, "files/problem.xml")
        (self.folder / "p.xml").write_text(XML[:-5])
        (self.folder / "p.yaml").write_text(YAML + "    Type: a: b")
        (self.folder / "files/f.mtx").write_bytes(gzip.compress(b"1"))
        for name, words in [("p.xml", "p.xml, line 6: Teuchos cannot read the XML"),
                            ("p.yaml", "p.yaml, line 5: Teuchos cannot read the YAML"),
                            ("files/problem.xml", "built without zlib")]:
            run = self.attempt(program, name)
            self.assertEqual(run.returncode, 2, run.stdout)
            self.assertIn(words, run.stdout)
