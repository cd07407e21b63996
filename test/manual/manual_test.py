"""The manual says what the code does, where a program can tell."""

import os
import re
import textwrap
import unittest
from pathlib import Path

from parameter_page import parameter_page

ROOT = Path(__file__).resolve().parents[2]


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def anchors(page):
    titles = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


class ManualTest(unittest.TestCase):
    def test_the_parameter_page_is_current(self):
        self.assertEqual(read("doc/parameters.md"), parameter_page(os.environ["HISCHUR_PROGRAM"]),
                         "Regenerate it with test/manual/parameter_page.py.")

    def test_the_readme_shows_the_shortest_example_as_it_is(self):
        [source] = (ROOT / "example" / "shortest").glob("*.cpp")
        code = read(source)
        self.assertIn(code[code.index("#include"):], read("README.md"))

    def test_getting_started_shows_the_steps_of_its_example_as_they_are(self):
        shown = re.search(r"```cpp\n(.*?)```", read("doc/getting-started.md"), re.DOTALL)[1]
        self.assertIn(textwrap.indent(shown, "  "), read("example/random-field/main.cpp"))

    def test_the_python_page_shows_its_example_as_it_is(self):
        code = read("example/groundwater/groundwater.py")
        self.assertIn(code[code.index("import"):], read("doc/python.md"))

    def test_the_readme_lists_every_page(self):
        for page in (ROOT / "doc").glob("*.md"):
            self.assertIn(f"(doc/{page.name})", read("README.md"))

    def test_every_link_leads_somewhere(self):
        for page in [ROOT / "README.md", *(ROOT / "doc").glob("*.md")]:
            prose = re.sub(r"```.*?```", "", read(page), flags=re.DOTALL)
            for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose):
                with self.subTest(page=page.name, link=name, anchor=anchor):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
