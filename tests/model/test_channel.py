import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

from sixdma import Element, InputError, Paths, channel, read_paths
from sixdma.model.geometry import euler_angles, rotation_matrix
from sixdma.model.rate import user_rates
from tests.conftest import TRACED

ORIGIN = UPRIGHT = ONE_ANTENNA = np.zeros((1, 3))


def heard(direction, polarization, element="dipole", angles=UPRIGHT):
    paths = Paths([[direction]], [[1.0]], [[polarization]])
    return channel(paths, ORIGIN, angles, ONE_ANTENNA, element).item()


@pytest.mark.parametrize("element", ["dipole", "tr38901"])
def test_the_channel_is_the_ray_tracers(element):
    traced = json.loads((TRACED / "street_channel.json").read_text())
    poses = traced["centers"], traced["angles"], traced["offsets"]
    ours = channel(read_paths(TRACED / "street_paths.csv"), *poses, element)
    theirs = np.array(traced[element]["h_re"]) + 1j * np.array(traced[element]["h_im"])
    assert np.linalg.norm(ours - theirs) < 1e-5 * np.linalg.norm(theirs)


def test_the_rotation_is_scipys_and_is_inverted_even_at_gimbal_lock():
    angles = np.vstack([np.random.default_rng(0).uniform(-3, 3, (50, 3)), [[0.3, np.pi / 2, 1]]])
    expected = Rotation.from_euler("xyz", angles).as_matrix()
    assert_allclose(rotation_matrix(angles), expected, atol=1e-14)
    assert_allclose(rotation_matrix(euler_angles(expected)), expected, atol=1e-14)


def test_a_crossed_receiver_hears_nothing_and_a_matched_one_the_dipoles_gain():
    assert_allclose(heard([0, 1, 0], [1, 0, 0]), 0, atol=1e-15)
    assert_allclose(heard([0, 1, 0], [0, 0, -1]), np.sqrt(1.5))


def test_a_positive_slant_leans_towards_e_phi():
    e_phi = [-1, 0, 0]
    assert_allclose(heard([0, 1, 0], e_phi, Element(slant_deg=45)), np.sqrt(0.75))
    assert_allclose(heard([0, 1, 0], e_phi, Element(slant_deg=-45)), -np.sqrt(0.75))


@pytest.mark.parametrize("kappa", [0, 0.5, 1, 2, 6, 40, 900])
def test_the_cosine_pattern_radiates_as_much_as_an_isotropic_one(kappa):
    amplitude = Element("cosine", kappa).amplitude
    total = quad(lambda x: amplitude(x, 0) ** 2 * np.cos(x), 0, np.pi / 2, points=[0.1])[0]
    assert_allclose(total, 1, rtol=1e-8)


def test_the_sector_has_8_dbi_ahead_3_less_at_its_edge_and_30_less_behind():
    edge = np.radians(32.5)
    directions = [0, 1, 0], [np.sin(edge), np.cos(edge), 0], [0, -1, 0]
    gains = [20 * np.log10(abs(heard(d, [0, 0, 1], "tr38901"))) for d in directions]
    assert_allclose(gains, [8, 5, -22])


def test_leading_axes_broadcast():
    rng = np.random.default_rng(1)
    paths = read_paths(TRACED / "street_paths.csv")
    centers, angles = rng.normal(size=(2, 2, 5, 3, 3))
    batch = channel(paths, centers, angles, np.eye(3))
    assert batch.shape == (2, 5, 4, 9)
    assert_allclose(batch[1, 3], channel(paths, centers[1, 3], angles[1, 3], np.eye(3)))


def test_the_rate_of_a_case_worked_by_hand():
    # User 1 gets 4 wanted and 1 unwanted; user 2 gets 9 and 0. The noise is 1.
    assert_allclose(user_rates(np.array([[2, 1j], [0, 3]]), np.eye(2), 1), np.log2([3, 10]))


@pytest.mark.parametrize(
    ("poses", "named"),
    [
        ((np.zeros((2, 3)), UPRIGHT, ONE_ANTENNA), "angles"),
        ((ORIGIN, UPRIGHT, np.zeros(3)), "offsets"),
        ((ORIGIN + np.nan, UPRIGHT, ONE_ANTENNA), "centers"),
        ((np.zeros((2, 1, 3)), np.zeros((3, 1, 3)), ONE_ANTENNA), "leading axes"),
    ],
)
def test_senseless_poses_are_named(poses, named):
    with pytest.raises(InputError, match=named):
        channel(Paths([[[0, 1, 0]]], [[1]], [[[0, 0, 1]]]), *poses)
