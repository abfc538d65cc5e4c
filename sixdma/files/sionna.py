"""Take paths from Sionna RT. Importing this module does not need it."""

from typing import Any

import numpy as np

from sixdma.files.paths import from_coefficients
from sixdma.model.checks import InputError
from sixdma.model.elements import Element, transmit_polarization
from sixdma.model.geometry import direction, rotation_matrix, spherical_basis
from sixdma.model.paths import Paths


def from_sionna(scene: Any, traced: Any) -> Paths:
    """Convert what Sionna RT's ``PathSolver`` returned. Users are named after the receivers.

    The scene needs one transmitter, at the array's origin, and one antenna per receiver. Its
    ``tx_array`` must be ``PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="VH")``,
    which samples both field components and leaves the pattern to this package.
    """
    if traced.num_tx != 1 or traced.rx_array.num_ant != 1:
        raise InputError("Trace with one transmitter, and with one antenna at each receiver.")
    if traced.tx_array.num_ant != 2 or not samples_both_components(traced.tx_array):
        raise InputError(
            'Trace with tx_array = PlanarArray(num_rows=1, num_cols=1, pattern="iso", '
            'polarization="VH").'
        )
    users, labels = traced.num_rx, list(scene.receivers)
    # Normalised delays would drop each user's carrier phase.
    a = traced.cir(normalize_delays=False, out_type="numpy")[0]
    if a.size == 0:
        nothing = np.zeros((users, 1, 3))
        return Paths(nothing, nothing[..., 0], nothing, labels)
    a = a.reshape(users, 2, -1).astype(complex)
    zenith, azimuth = (
        np.array(angle, float).reshape(users, -1, a.shape[-1])
        for angle in (traced.theta_t, traced.phi_t)
    )
    if zenith.shape[1] != 1:
        raise InputError("Trace with synthetic_array=True, which is the default.")
    elevation, azimuth = np.pi / 2 - zenith[:, 0], azimuth[:, 0]

    # V and H belong to the transmitter's frame, whose angles Sionna orders (γ, β, α).
    (transmitter,) = scene.transmitters.values()
    turned = rotation_matrix(np.array(transmitter.orientation, float).ravel()[::-1])
    rho = direction(elevation, azimuth)
    field = sum(
        a[:, port, :, None] * transmit_polarization(turned, rho, Element(slant_deg=slant))
        for port, slant in enumerate((0, 90))
    )
    parts = np.stack([(field * e).sum(axis=-1) for e in spherical_basis(elevation, azimuth)], -1)
    return from_coefficients(elevation, azimuth, parts, labels=labels)


def samples_both_components(array: Any) -> bool:
    """Whether the array's two patterns are unit fields along e_θ and e_φ, in a skew direction."""
    import mitsuba

    fields = [
        [
            complex(part.real[0], part.imag[0])
            for part in pattern(mitsuba.Float(1), mitsuba.Float(1))
        ]
        for pattern in array.antenna_pattern.patterns
    ]
    return len(fields) == 2 and np.allclose(fields, np.eye(2), atol=1e-5)
