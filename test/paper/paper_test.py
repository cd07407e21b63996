"""Holds the quick rows of the paper's tables to an independent solver, and the work to the paper.

example/paper/run.sh checks the slow rows too.
"""

import math
import os
import subprocess
import sys
import unittest
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[2] / "example" / "paper"
sys.path.insert(0, str(EXAMPLE))

import figures  # noqa: E402
import tables  # noqa: E402

PROGRAM = os.environ["HISCHUR_PROGRAM"]


def is_quick(case):
    """On fine lognormal grids, factoring coupled levels and unpreconditioned CG are slow."""
    return case.distribution == "Uniform" or case.elements <= 10


def run_script(*arguments):
    return subprocess.run([sys.executable, "-B", str(EXAMPLE / "tables.py"), *arguments],
                          capture_output=True, text=True, check=False)


class PaperTest(unittest.TestCase):
    def test_the_tables_list_every_published_entry(self):
        cases = [case for table in tables.TABLES for case in table.cases()]
        self.assertEqual(len(cases) * len(figures.METHODS), 192)
        self.assertEqual(set(cases), set(figures.PUBLISHED))
        self.assertEqual(set(cases), set(figures.REFERENCE))

    def test_quick_entries_agree_with_the_independent_solver(self):
        for case, row in figures.REFERENCE.items():
            for method, reference in zip(figures.METHODS, row):
                if is_quick(case):
                    with self.subTest(case=case, method=method):
                        measured = tables.measure(PROGRAM, case, method)
                        self.assertTrue(tables.agrees(method, measured, reference),
                                        f"measured {measured}, reference {reference}")

    def test_an_entry_just_outside_its_tolerance_is_a_miss(self):
        for method, reference, inside, outside in (
                ("Mean-based", (10, 2.0), (11, 2.05), [(12, 2.0), (8, 2.0), (10, 2.07)]),
                ("Mean-based", (100, 2.0), (97, 1.95), [(104, 2.0), (100, 1.93)]),
                ("None", (100, 1000.0), (109, 910.0), [(111, 1000.0), (100, 890.0)])):
            self.assertTrue(tables.agrees(method, inside, reference))
            for measured in outside:
                self.assertFalse(tables.agrees(method, measured, reference), measured)

    def test_counted_work_equals_the_work_table(self):
        for other in range(1, 9):
            for variables, order in ((other, 4), (4, other)):
                with self.subTest(variables=variables, order=order):
                    self.assertEqual(tables.measure_work(PROGRAM, variables, order),
                                     tables.published_work(other))

    def test_counted_work_follows_the_closed_form_off_the_table(self):
        for variables, order in ((1, 1), (1, 8), (8, 1), (6, 5)):
            # Each polynomial below the top level has one neighbour above it per variable.
            products = 2 * variables * math.comb(variables + order - 1, variables)
            solves = 2 * math.comb(variables + order, variables) - 1
            self.assertEqual(tables.measure_work(PROGRAM, variables, order), (products, solves))

    def test_the_script_prints_published_beside_measured(self):
        run = run_script("--program", PROGRAM, "--only", "work")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("| 4 | 350 | 70 | 280 / 280 | 139 / 139 | 280 / 280 | 139 / 139 |",
                      run.stdout)

    def test_a_missing_program_gets_one_clear_error(self):
        run = run_script("--program", str(EXAMPLE / "absent"))
        self.assertEqual(run.returncode, 2)
        self.assertRegex(run.stderr, r"\Aerror: cannot start .*absent.*\n\Z")
