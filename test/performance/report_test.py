"""The benchmark's checks catch wrong results, and its ratios take the right peer."""

import unittest

from report import find_faults, find_growth, find_ratios


def row(**changes):
    return {"seconds": 1.0, "peak_bytes": 100.0, "residual": 5e-9, "samples": [0.5, -0.25],
            "max_mean": 1.0, "max_std_dev": 0.1, **changes}


def faults_with_peer(**changes):
    return find_faults({"schur": row(), "stokhos-gs-ml": row(**changes)}, None)


class ReportTest(unittest.TestCase):
    def test_solutions_within_the_tolerance_agree(self):
        self.assertEqual(faults_with_peer(samples=[0.5 + 1e-8, -0.25]), [])

    def test_one_wrong_entry_is_a_fault(self):
        for wrong in (0.5 + 1e-5, None):
            self.assertIn("differs from schur", faults_with_peer(samples=[wrong, -0.25])[0])

    def test_products_must_agree_to_rounding(self):
        rows = {"operator": row(), "stokhos-operator": row(samples=[0.5 + 1e-10, -0.25])}
        self.assertIn("differs from operator", find_faults(rows, None)[0])

    def test_a_residual_above_the_tolerance_is_a_fault(self):
        for residual in (2e-8, None):
            self.assertIn("residual", faults_with_peer(residual=residual)[0])

    def test_maxima_other_than_the_known_ones_are_a_fault(self):
        self.assertIn("not 0.07691585", find_faults({"schur": row()}, "U2")[0])

    def test_a_failed_run_is_a_fault_and_a_stopped_one_is_not(self):
        rows = {"schur": {"failure": "status 2"}, "stokhos-gs-klu": {"stopped_after_seconds": 9}}
        self.assertEqual(find_faults(rows, None), ["schur: status 2"])

    def test_ratios_are_against_the_fastest_peer_of_each_kind(self):
        rows = {"schur": row(), "stokhos-operator": row(seconds=0.1),
                "stokhos-schur-ml": row(seconds=8.0, peak_bytes=200.0),
                "stokhos-schur-klu": row(seconds=9.0), "stokhos-mean-klu": row(seconds=6.0)}
        ratios = find_ratios(rows, None, None)
        self.assertEqual([(one["speed"], one["memory"]) for one in ratios], [(8, 0.5), (6, 1)])

    def test_a_ratio_is_the_median_of_the_rounds_and_collocation_is_no_stokhos(self):
        rows = {"auto": row(seconds_of_each_run=[1.0, 2.0, 4.0]),
                "stokhos-mean-ml": row(seconds=20.0, seconds_of_each_run=[10.0, 30.0, 20.0]),
                "collocation-mean": row(seconds=8.0, samples=[])}
        ratios = find_ratios(rows, None, None)
        self.assertEqual([(one["speed"], one["speed_range"]) for one in ratios],
                         [(10, [5, 15]), (4, [2, 8])])
        self.assertEqual(find_faults(rows, None), [])

    def test_growth_is_per_unknown(self):
        smaller = {"workload": "U2", "configurations": {"auto": row(unknowns=10)}}
        [ratio] = find_growth({"auto": row(unknowns=100, seconds=20.0, peak_bytes=800.0)}, smaller)
        self.assertEqual((ratio["speed"], ratio["memory"]), (0.5, 0.8))


if __name__ == "__main__":
    unittest.main()
