"""An application builds HiSchur through FetchContent, here without the optional packages."""

import shutil

from adoption_case import CMAKE, ROOT, TRILINOS, AdoptionCase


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
        off = [f"-DHiSchur_ENABLE_{name}=OFF" for name in ("MueLu", "Stratimikos", "Epetra")]
        self.call(CMAKE, "-S", self.application, "-B", "build", f"-DREPOSITORY={url}", TRILINOS,
                  *off, "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_BUILD_TYPE=None",
                  "-DCMAKE_CXX_FLAGS=-O0")
        built = self.folder / "build/_deps/hischur-build"
        self.assertNotIn("#define HAVE_HISCHUR_", (built / "src/HiSchur_config.h").read_text())
        for name in "test", "example", "../../CPackConfig.cmake":
            self.assertFalse((built / name).exists(), f"the application was given {name}")
        self.assert_application_solves("build", ["Amesos2"])
