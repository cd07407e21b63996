"""Coordinates and null spaces reach MueLu, so that elasticity needs no factorisation."""

import numpy as np
import scipy  # noqa: F401 (systems needs it)

import systems
from elements import rows_only
from program_case import needs
from system_case import SystemCase

COORDINATES = "Problem/Coordinates File=given.mtx"
NULL_SPACE = "Problem/Null Space File=given.mtx"


def rigid_motions(points):
    shifts = [np.tile(axis, len(points)) for axis in np.eye(3)]
    return np.array(shifts + [np.cross(axis, points).ravel() for axis in np.eye(3)]).T


class GeometryTest(SystemCase):
    def give(self, system, values):
        path = system.write(self.folder / "system")
        systems.write_array(path.parent / "given.mtx", values)
        return path

    @needs("MUELU")
    def test_a_slender_beam_goes_through_multigrid(self):
        beam = systems.beam(9000, 3, rows_only, slenderness=20)
        expected, points = beam.solution(), beam.coordinates
        for ranks, (setting, values) in enumerate(
                [(COORDINATES, points), (COORDINATES, np.repeat(points, 3, axis=0)),
                 (NULL_SPACE, rigid_motions(points)), (COORDINATES, 1e-6 * points + 1)], 1):
            with self.subTest(ranks=ranks):
                summary = self.solve(self.give(beam, values), settings=[setting], ranks=ranks)
                self.assertLess(beam.error(self.output, expected), 1e-5)
                self.assertEqual(summary["mean_preconditioner"], "MueLu")
                self.assertLessEqual(summary["iterations"], 30)

    @needs("MUELU")
    def test_an_export_keeps_them(self):
        beam = systems.beam(3000, 3, slenderness=4)
        for setting, values in ((COORDINATES, beam.coordinates),
                                (NULL_SPACE, rigid_motions(beam.coordinates))):
            path, copy = self.give(beam, values), self.folder / "copy"
            first = self.solve(path, settings=[setting])
            self.assertEqual(self.run_program(path, "--export", copy, settings=[setting],
                                              ranks=2).returncode, 0)
            again = self.solve(copy / "problem.xml")
            self.assertIn("the given geometry", again["reasons"]["mean_preconditioner"])
            self.assertEqual(again["iterations"], first["iterations"])

    def test_files_of_the_wrong_size_are_refused(self):
        beam = systems.beam(300)
        rows = len(beam.load)
        for setting, shape, words in ((COORDINATES, (rows - 1, 2), "the coordinates are"),
                                      (COORDINATES, (rows, 4), "Give 1 to 3 columns"),
                                      (NULL_SPACE, (rows // 2, 3), "the null space is")):
            self.assert_refused(words, self.give(beam, np.ones(shape)), settings=[setting])
        self.assert_refused("absent.mtx", self.folder / "system" / "problem.xml",
                            settings=["Problem/Coordinates File=absent.mtx"])
