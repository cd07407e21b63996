"""An application that asks for one version of HiSchur accepts every later one."""

from adoption_case import BUILD, CMAKE, ROOT, VERSION, AdoptionCase

PROJECT = f"""cmake_minimum_required(VERSION 3.18)
project(Versions NONE)
include("{ROOT}/cmake/VersionFile.cmake")
set(package ${{PROJECT_BINARY_DIR}}/package)
file(WRITE ${{package}}/HiSchurConfig.cmake "")
if(OFFERED)
  hischur_write_version_file(${{package}}/HiSchurConfigVersion.cmake ${{OFFERED}})
else()
  file(COPY "{BUILD}/package/HiSchurConfigVersion.cmake" DESTINATION ${{package}})
endif()
find_package(HiSchur ${{WANTED}} QUIET PATHS ${{package}} NO_DEFAULT_PATH)
message("Found: ${{HiSchur_FOUND}}")
"""


class LaterVersions(AdoptionCase):
    def accepts(self, wanted, offered=""):
        """With no version on offer, the file of this build answers."""
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        output = self.call(CMAKE, "-S", ".", "-B", f"build-{wanted}-{offered}",
                           f"-DWANTED={wanted}", f"-DOFFERED={offered}")
        return "Found: 1" in output

    def test_a_later_patch_minor_or_major_version_is_accepted(self):
        for offered in "0.1.0", "0.1.7", "0.2.0", "1.0.0", "3.4.5":
            self.assertTrue(self.accepts("0.1", offered), offered)

    def test_an_earlier_version_is_refused(self):
        self.assertFalse(self.accepts("0.2", "0.1.7"))

    def test_this_build_serves_those_who_ask_for_an_earlier_version(self):
        for wanted in "0.0.1", "0.1", VERSION:
            self.assertTrue(self.accepts(wanted), wanted)
