"""The manual says what the code does, where a program can tell."""

import os
import re
import textwrap
import unittest
from pathlib import Path

from parameter_page import parameter_page

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *(ROOT / "doc").glob("*.md")]


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def anchors(page):
    titles = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


class ManualTest(unittest.TestCase):
    def test_the_parameter_page_is_current(self):
        self.assertEqual(read("doc/parameters.md"), parameter_page(os.environ["HISCHUR_PROGRAM"]),
                         "Regenerate it with test/manual/parameter_page.py.")

    def test_code_from_an_example_stands_there_as_it_is_shown(self):
        pages = set()
        for page in PAGES:
            for source, shown in re.findall(r"<!-- From (\S+) -->\n```\w+\n(.*?)```", read(page),
                                            re.DOTALL):
                pages.add(page.stem)
                with self.subTest(page=page.name, source=source):
                    self.assertTrue(any(textwrap.indent(shown, margin) in read(source)
                                        for margin in ("", "  ", "    ")), shown)
        self.assertLessEqual({"README", "tutorial", "own-loop", "nonlinear", "python"}, pages)

    def test_the_worked_pages_show_no_code_that_is_not_run(self):
        for page in "README.md", "doc/tutorial.md", "doc/own-loop.md":
            self.assertEqual(re.findall(r"(?<!-->)\n```(?:cpp|python)\n.*", read(page)), [], page)

    def test_the_glossary_lists_the_keys_of_the_choices(self):
        source = "".join(read(path) for path in (ROOT / "src").glob("*/*.cpp"))
        keys = set(re.findall(r'(?:decide\(\s*|choices\[)"(\w+)"', source))
        listed = re.findall(r"^\| `(\w+)` \|", read("doc/glossary.md"), re.MULTILINE)
        self.assertCountEqual(listed, keys)

    def test_the_readme_lists_every_page(self):
        for page in (ROOT / "doc").glob("*.md"):
            self.assertIn(f"(doc/{page.name})", read("README.md"))

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", read(page), flags=re.DOTALL)
            for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose):
                with self.subTest(page=page.name, link=name, anchor=anchor):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
