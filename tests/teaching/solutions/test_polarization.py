"""The solutions of the chapter `polarization`, each by an independent route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sixdma
from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES
from sixdma.teaching.exercises.chapters.polarization import (
    mismatch_loss_db,
    polarization_ellipse,
    user_channel,
)
from sixdma.teaching.exercises.tasks import Slip


def test_a_users_channel_is_its_row_of_the_models_channel():
    for paths, k, *array in EXERCISES["user_channel"].cases().values():
        expected = sixdma.channel(paths, *array)[k]
        assert_allclose(user_channel(paths, k, *array), expected, atol=1e-12)


def test_a_weight_from_the_textbook_field_of_a_dipole_passes():
    def path_weight(angles, direction, receiver):
        axis = Rotation.from_euler("xyz", angles).apply([0, 0, 1])
        return np.sqrt(1.5) * np.cross(direction, np.cross(direction, axis)) @ receiver

    assert exercises.mark(path_weight).passed


@pytest.mark.parametrize(
    ("sent", "receiver", "share"),
    [
        ([0, 0, 2], [np.sqrt(3), 0, 1], 1 / 4),
        ([0, 0, 1], [1j, 0, 1], 1 / 2),
        ([1j, 0, 1], [-3j, 0, 3], 1),
    ],
)
def test_the_mismatch_loss_gives_the_share_worked_by_hand(sent, receiver, share):
    loss = mismatch_loss_db(np.array(sent), np.array(receiver))
    assert 10 ** (-loss / 10) == pytest.approx(share)


def test_the_ellipse_is_the_curve_that_the_field_traces():
    cycle = np.exp(2j * np.pi * np.linspace(0, 1, 40_000, endpoint=False))
    for field in EXERCISES["polarization_ellipse"].cases().values():
        south, east = np.outer(field, cycle).real
        radius = np.hypot(south, east)
        far = radius.argmax()
        sense = np.sign(east[0] * south[1] - south[0] * east[1])  # + from east towards south
        traced = np.arctan(east[far] / south[far]), sense * np.arctan(radius.min() / radius.max())
        assert_allclose(polarization_ellipse(*field), traced, atol=1e-3)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("polarizations[k]", "polarizations[k].conj()"),
        ("polarizations[k]", "polarizations[k].real"),
        ("directions[k]", "directions[-1]"),
        ("gains[k]", "gains[min(k, 1)]"),
    ],
)
def test_a_wrong_users_channel_fails(right, wrong):
    changed = EXERCISES["user_channel"].with_slip(Slip(right, wrong, ""))
    assert not exercises.mark(changed).passed


def test_a_length_without_a_conjugate_is_named_when_the_division_comes_last():
    def mismatch_loss_db(sent, receiver):
        lengths = np.sqrt(sent @ sent) * np.sqrt(receiver @ receiver)
        return -20 * np.log10(abs(sent @ receiver) / abs(lengths))

    assert "without a conjugate" in exercises.mark(mismatch_loss_db).message
