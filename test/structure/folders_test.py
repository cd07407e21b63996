"""A folder of the source includes only itself and the folders before it."""

import re
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"


class FoldersTest(unittest.TestCase):
    def test_no_folder_includes_a_later_one(self):
        listed = re.search(r"set\(folders ([^)]*)\)", (SOURCE / "CMakeLists.txt").read_text())
        order = listed[1].split() + ["io", "problem", "driver", "python"]
        self.assertEqual(set(order), {path.parent.name for path in SOURCE.glob("*/*.cpp")})
        homes = {path.name: path.parent.name for path in SOURCE.glob("*/HiSchur_*.hpp")}
        for path in SOURCE.glob("*/*.[ch]pp"):
            allowed = order[:order.index(path.parent.name) + 1]
            for name in re.findall(r'#include "(.*)"', path.read_text()):
                folder = name.split("/")[0] if "/" in name else homes.get(name, "core")
                self.assertIn(folder, allowed, f"{path} includes {name}")
