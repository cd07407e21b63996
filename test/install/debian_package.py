"""cpack makes a Debian package that names what it needs."""

import os
import re
import shutil
import unittest

from adoption_case import BUILD, CMAKE, VERSION, AdoptionCase


@unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"),
                     "needs the packages dpkg-dev and file")
class DebianPackage(AdoptionCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.keep_manifest()
        cls.call(CMAKE.with_name("cpack"), "--config", BUILD / "CPackConfig.cmake")
        [cls.package] = cls.folder.glob(f"hischur_{VERSION}_*.deb")
        cls.call("dpkg-deb", "--extract", cls.package, "root")

    def field(self, name):
        return self.call("dpkg-deb", "--field", self.package, name).strip()

    def test_it_depends_on_what_running_and_linking_need(self):
        names = {entry.split()[0] for entry in self.field("Depends").split(",")}
        self.assertLessEqual({"libc6", "libstdc++6", "trilinos-all-dev", "libopenmpi-dev",
                              "libptscotch-dev"}, names)
        for package in "tpetra", "belos", "amesos2", "ifpack2":
            self.assertTrue(any(re.fullmatch(rf"libtrilinos-{package}-\d.*", name)
                                for name in names), f"{package} is not among {names}")
        for library, package in ("EXPAT", "libexpat"), ("YAMLCPP", "libyaml-cpp"), ("ZLIB", "zlib"):
            self.assertEqual(any(name.startswith(package) for name in names),
                             f"HISCHUR_WITH_{library}" in os.environ, package)
        self.assertNotIn("hischur", names)

    def test_the_machine_that_built_it_meets_its_dependencies(self):
        control = self.folder / "control"
        control.write_text(f"Source: hischur\nBuild-Depends: {self.field('Depends')}\n")
        self.call("dpkg-checkbuilddeps", "-I", control)

    def test_it_holds_a_working_program_and_the_files_for_applications(self):
        self.assertEqual(self.field("Maintainer"), "HiSchur developers")
        usr = self.folder / "root/usr"
        for pattern in ("include/hischur/HiSchur.hpp", f"lib/**/libhischur.so.{VERSION}",
                        "lib/**/HiSchurConfig.cmake", "share/doc/hischur/copyright"):
            self.assertTrue(list(usr.glob(pattern)), pattern)
        self.assertIn(VERSION, self.call(usr / "bin/hischur", "--version"))
