"""The solutions of the chapter `geometry`, each by another route."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from sixdma import Scenario
from sixdma.teaching import exercises
from sixdma.teaching.exercises.chapters.geometry import euler_angles, local_coordinates, upa_offsets


def test_local_coordinates_undo_scipys_rotation_and_a_move():
    rng = np.random.default_rng(0)
    (center, angles), offsets = rng.normal(size=(2, 3)), rng.normal(size=(5, 3))
    points = Rotation.from_euler("xyz", angles).apply(offsets) + center
    assert_allclose(local_coordinates(points, center, angles), offsets)


def test_upa_offsets_are_the_packages():
    assert_allclose(upa_offsets(3, 4, 1.5), 3 * Scenario(antennas=(3, 4)).offsets)


def test_euler_angles_are_scipys():
    for quaternion in np.random.default_rng(0).normal(size=(20, 4)):
        orientation = Rotation.from_quat(quaternion)
        assert_allclose(euler_angles(orientation.as_matrix()), orientation.as_euler("xyz"))


def test_rotation_axes_pass_when_written_from_the_later_rotations():
    def rotation_axes(angles):
        _, beta, gamma = angles
        later = Rotation.from_euler("xyz", [[0, beta, gamma], [0, 0, gamma], [0, 0, 0]])
        return later.apply(np.eye(3))

    assert exercises.mark(rotation_axes).passed


def test_the_small_angle_estimate_answers_the_question_on_the_order(capsys):
    exercises.check_number("geometry-order", 7)
    assert capsys.readouterr().out.startswith("✓ Correct")
