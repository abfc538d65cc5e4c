import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sixdma
from tests.conftest import lacking, python

MAST = [-45.0, 0.0, 10.0]
USERS = {"near": [-20, 3, 1.5], "middle": [0, -4, 1.5], "far": [25, 5, 1.5]}


@pytest.fixture(scope="module")
def rt():
    # In a process of its own first, because too old an LLVM aborts and does not raise.
    probe = python("-c", "import sionna.rt as rt; rt.load_scene(rt.scene.box)")
    if probe.returncode:
        lacking(f"Sionna RT cannot run; it needs LLVM (Debian: libllvm19). {probe.stderr[-200:]}")
    import sionna.rt

    return sionna.rt


def street(rt, pattern="iso", polarization="VH"):
    scene = rt.load_scene(rt.scene.simple_street_canyon)
    scene.frequency = 30e9
    scene.tx_array = rt.PlanarArray(
        num_rows=1, num_cols=1, pattern=pattern, polarization=polarization
    )
    scene.rx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="dipole", polarization="V")
    scene.add(rt.Transmitter("mast", MAST, orientation=[0.4, 0.2, -0.3]))
    for i, (name, position) in enumerate(USERS.items()):
        scene.add(rt.Receiver(name, position, orientation=[0.0, 0.2, 0.5 * i]))
    return scene


def trace(rt, scene, **options):
    return rt.PathSolver(deterministic=True)(scene, max_depth=2, samples_per_src=10**5, **options)


@pytest.mark.parametrize("element", ["dipole", "tr38901"])
def test_tracing_again_at_the_solved_poses_gives_the_same_channel_and_rates(rt, element):
    scene = street(rt)
    paths = sixdma.from_sionna(scene, trace(rt, scene))
    site = sixdma.Scenario(power_dbm=20, facing_deg=0, downtilt_deg=10, element=element)
    result = sixdma.solve(site, paths, solver="joint")
    assert result.labels == tuple(USERS) and (paths.gains != 0).sum(axis=1).min() > 1

    scene, blocks = street(rt, element, "V"), []
    for center, angles in zip(result.centers, result.angles, strict=True):
        # Sionna's element faces +x, and ours +y.
        pose = Rotation.from_euler("xyz", angles.copy())
        frame = pose * Rotation.from_euler("z", 90, degrees=True)
        scene.get("mast").orientation = frame.as_euler("xyz")[::-1].tolist()
        places = frame.inv().apply(pose.apply(site.offsets.copy()) + center)
        scene.tx_array.normalized_positions = places.T.tolist()
        a = trace(rt, scene).cir(normalize_delays=False, out_type="numpy")[0]
        blocks.append(a[:, 0, 0, :, :, 0].sum(axis=-1).conj())
    traced = np.hstack(blocks)

    ours = sixdma.channel(paths, result.centers, result.angles, site.offsets, element)
    assert np.linalg.norm(ours - traced) < 1e-5 * np.linalg.norm(traced)
    powers = abs(traced.conj() @ result.precoder) ** 2
    total = powers.sum(axis=1) + site.noise_mw
    assert_allclose(result.rates, np.log2(total / (total - powers.diagonal())), atol=1e-3)


@pytest.mark.parametrize(
    ("pattern", "polarization"), [("iso", "V"), ("dipole", "VH"), ("iso", "cross")]
)
def test_a_transmitter_that_hides_the_field_is_refused(rt, pattern, polarization):
    scene = street(rt, pattern, polarization)
    with pytest.raises(sixdma.InputError, match="VH"):
        sixdma.from_sionna(scene, trace(rt, scene))


def test_a_scene_with_no_paths_gives_blocked_users(rt):
    scene = street(rt)
    traced = trace(rt, scene, los=False, specular_reflection=False, refraction=False)
    assert sixdma.from_sionna(scene, traced).gains.tolist() == [[0], [0], [0]]
