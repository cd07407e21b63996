"""Builds the extension with the project's CMake files, and links the library into it.

CMAKE_ARGS holds further options for CMake, such as -DTrilinos_DIR=...
"""

import importlib.util
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parents[2]


def jobs() -> int:
    """One for each core, within the memory: a compiler that reads Trilinos takes up to 2 GB."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return max(1, min(os.cpu_count() or 1, memory // 2_000_000_000))


class CMakeBuild(build_ext):
    def build_extension(self, extension: Extension) -> None:
        options = ["-DHiSchur_ENABLE_Python=ON", f"-DPython3_EXECUTABLE={sys.executable}",
                   "-DCMAKE_UNITY_BUILD=ON", "-DHiSchur_STATIC_LIBRARY=ON"]
        options += [f"-DHiSchur_ENABLE_{part}=OFF"
                    for part in ("TESTS", "EXAMPLES", "Stratimikos", "Expat", "YamlCpp", "Zlib")]
        if importlib.util.find_spec("pybind11"):
            options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        package = Path(self.get_ext_fullpath(extension.name)).resolve().parent
        with tempfile.TemporaryDirectory() as build:
            for arguments in (
                    ["-S", str(ROOT), "-B", build, *options],
                    ["--build", build, "--target", "hischur_python", "--parallel",
                     os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(jobs()))],
                    ["--install", build, "--component", "python", "--prefix", str(package)]):
                subprocess.run(["cmake", *arguments], check=True)


if not (ROOT / "src" / "HiSchur.hpp").exists():
    sys.exit("The module is built from the whole repository. Give pip its URL with "
             "#subdirectory=src/python, or that folder of a clone.")
[version] = re.findall(r"set\(HiSchur_VERSION (.*)\)", (ROOT / "CMakeLists.txt").read_text())
setup(version=version, ext_modules=[Extension("hischur._core", [])],
      cmdclass={"build_ext": CMakeBuild})
