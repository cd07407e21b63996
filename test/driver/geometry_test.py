"""Coordinates and null spaces reach MueLu, so that elasticity needs no factorisation."""

import numpy as np
import scipy  # noqa: F401 (systems needs it)

import systems
from elements import rows_only
from program_case import needs
from system_case import SystemCase

COORDINATES = "Problem/Coordinates File=given.mtx"
NULL_SPACE = "Problem/Null Space File=given.mtx"
LABELS = "Problem/Component File=labels.mtx"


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
    def test_any_numbering_of_the_components_does(self):
        beam = systems.beam(3000, 3, slenderness=20)
        expected, rows = beam.solution(), np.arange(len(beam.load))
        by_component = np.argsort(rows % 3, kind="stable")
        two_then_one = np.argsort(rows % 3 == 2, kind="stable")
        shuffled = np.random.default_rng(1).permutation(rows)
        for order, of_nodes, labelled, ranks in (
                (by_component, True, False, 1), (by_component, True, False, 3),
                (by_component, False, False, 2), (two_then_one, True, True, 3),
                (shuffled, False, True, 1), (rows, True, True, 2)):
            with self.subTest(of_nodes=of_nodes, labelled=labelled, ranks=ranks):
                system = systems.System([K.tocsr()[order][:, order] for K in beam.matrices],
                                        beam.load[order])
                path = self.give(system, beam.coordinates[rows[:len(rows) // 3] if of_nodes
                                                          else order // 3])
                systems.write_array(path.parent / "labels.mtx", order % 3)
                summary = self.solve(path, ranks=ranks, settings=[
                    COORDINATES, "Preconditioner/Mean Preconditioner Type=MueLu",
                    *[LABELS] * labelled])
                self.assertLess(system.error(self.output, expected[order]), 1e-5)
                self.assertEqual("numbering" in summary["reasons"], order is not rows)
                # Where ranks split the nodes, no aggregate or smoother sees a whole one.
                self.assertLessEqual(summary["iterations"],
                                     30 if ranks == 1 or order is rows else 50)

    def test_bad_labels_are_refused(self):
        beam = systems.beam(300)
        rows = np.arange(len(beam.load))
        path = self.give(beam, beam.coordinates)
        for labels, words in ((rows % 2 + 1, "No row has the component label 0"),
                              (rows % 2 / 2, "A component label is 0.5"),
                              (rows[1:] % 2, "the component labels are"),
                              (rows > 5, "but 6 rows have the component label 0")):
            systems.write_array(path.parent / "labels.mtx", 1.0 * labels)
            self.assert_refused(words, path, settings=[COORDINATES, LABELS], ranks=(2,))

    @needs("MUELU")
    def test_repartitioning_needs_coordinates_and_ends_reuse(self):
        system = systems.diffusion(5000)
        path = self.give(system, systems.square(5000).points)
        settings = ["Preconditioner/Reuse=Aggregates"] + [
            "Preconditioner/Mean Preconditioner Parameters/repartition: " + setting
            for setting in ("enable=true", "start level=1", "min rows per proc=2000")]
        self.assert_refused("needs the coordinates", path, settings=settings, ranks=(2,))
        summary = self.solve(path, settings=[*settings, COORDINATES], ranks=2)
        self.assertIn("as after repartitioning", summary["warnings"][0])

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
