"""The exercises of the chapter `setup`."""

import numpy as np
from numpy import ndarray as Array

from sixdma.model.scenario import Scenario
from sixdma.teaching import example
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def mean_snr_db(power_dbm: float, distance: float, noise_dbm: float) -> float:
    """The mean SNR, in dB, of a user at this distance in metres."""
    fraction = 1e-4 * distance**-2.8
    path_loss_db = -10 * np.log10(fraction)
    received_dbm = power_dbm - path_loss_db
    return received_dbm - noise_dbm


def departure_angles(directions: Array) -> tuple[Array, Array]:
    """The elevations and the azimuths of some paths, in degrees.

    directions : (L, 3), with a unit vector in each row. Returns two arrays (L,).
    """
    x, y, z = directions.T
    elevations = np.arcsin(z)
    azimuths = np.arctan2(y, x)
    return np.degrees(elevations), np.degrees(azimuths)


def monte_carlo_rate(gains: Array, power: float, noise: float) -> tuple[float, float]:
    """One user's mean rate over the draws, and its standard error, in bit/s/Hz.

    gains : (draws, L), complex. `power` and `noise` are in milliwatts.
    """
    h = gains.sum(axis=1)  # one channel for each draw
    snr = power * abs(h) ** 2 / noise
    rates = np.log2(1 + snr)
    deviation = rates.std(ddof=1)
    return rates.mean(), deviation / np.sqrt(len(rates))


def _links() -> Cases:
    return {
        "For a user at 10 m": (0.0, 10.0, -80.0),
        "For the nearest user of the default set-up": (10.0, 20.0, -80.0),
        "For the furthest user of the default set-up": (10.0, 100.0, -80.0),
        "For another power and noise": (23.0, 57.5, -94.0),
        "For a power of less than one milliwatt": (-7.0, 35.0, -101.0),
    }


def _directions() -> Cases:
    return {
        "For two simple directions": (np.array([[0.0, 1.0, 0.0], [0.6, 0.0, 0.8]]),),
        "For user 2 of the running example": (example.paths.directions[1],),
        "For six random paths": (Scenario().draw(seed=1).directions[0],),
        "For a path that leaves behind the panel": (np.array([[-0.48, -0.64, -0.6]]),),
    }


def _draws() -> Cases:
    default = Scenario()
    gains = default.draw(seed=0, draws=20).gains[:, 0]
    return {
        "For two draws of two paths": (np.array([[0.5, 0.5], [1.0, -1.0]]), 3.0, 1.0),
        "For 20 draws of the default set-up": (gains, default.power_mw, default.noise_mw),
        "For five draws of one path": (gains[:5, :1], 200.0, 1e-9),
    }


def _nearest_quarter(exponent: float) -> float:
    """The percentage from 20 to 40 m of an integral whose antiderivative is d^exponent."""
    return 100 * (20**exponent - 40**exponent) / (20**exponent - 100**exponent)


_FRACTION = "the answer is given as a fraction, and not in per cent"
EXERCISES = [
    Exercise(
        mean_snr_db,
        "the link budget",
        _links,
        [
            Slip(
                "-10 * np",
                "-20 * np",
                "20 log is used in place of 10 log, or the fraction of the power is squared. "
                "Both double the path loss in dB",
            ),
            Slip("np.log10", "np.log", "the natural logarithm is used in place of `np.log10`"),
            Slip("1e-4 * ", "", "the loss of 40 dB over the first metre is left out"),
            Slip("- path_loss_db", "+ path_loss_db", "the path loss is added, and not subtracted"),
            Slip("- noise_dbm", "/ noise_dbm", "powers in dBm are divided, and not subtracted"),
        ],
    ),
    Exercise(
        departure_angles,
        "the formula for ρ",
        _directions,
        [
            Slip(
                "np.degrees(elevations), np.degrees(azimuths)",
                "elevations, azimuths",
                "the angles are left in radians",
            ),
            Slip("arcsin", "arccos", "the elevation is measured from the vertical"),
            Slip("arctan2(y, x)", "arctan2(x, y)", "x comes before y in `np.arctan2`"),
            Slip(
                "arctan2(y, x)",
                "arctan(y / x)",
                "the azimuth is found from y / x, which is the same for opposite directions",
            ),
            Slip(
                "arctan2(y, x)",
                "arccos(x / np.cos(elevations))",
                "the azimuth is found from its cosine alone, which loses the sign of y",
            ),
        ],
    ),
    Exercise(
        monte_carlo_rate,
        "the Monte Carlo estimate",
        _draws,
        [
            Slip(
                "abs(h) ** 2",
                "(abs(gains) ** 2).sum(axis=1)",
                "the paths' powers are added, and not their complex gains",
            ),
            Slip("abs(h) ** 2", "h**2", "the complex channel is squared without abs"),
            Slip("np.log2", "np.log", "the natural logarithm is used in place of `np.log2`"),
            Slip(
                "rates.mean()",
                "np.log2(1 + snr.mean())",
                "the SNRs are averaged, and not the rates",
            ),
            Slip("ddof=1", "", "the variance is divided by n, and not by n − 1"),
            Slip(
                " / np.sqrt(len(rates))",
                "",
                "the standard deviation is not divided by the square root of n",
            ),
        ],
    ),
]
QUESTIONS = [
    Question(
        "setup-snr",
        "SNR",
        "dB",
        10 * np.log10(10 * 0.5**2),
        {
            10 * 0.5**2: "the SNR is left as a ratio, and not converted to dB",
            20 * np.log10(10 * 0.5**2): "20 log is used for a ratio of powers, in place of 10 log",
            10 * np.log10(10 * 0.5): "the gain is not squared",
        },
    ),
    Question(
        "setup-horizon",
        "Paths within 30° of the horizon",
        "%",
        100 * np.sin(np.radians(30)),
        {
            0.5: _FRACTION,
            100 / 3: "the elevation is taken to be uniform, and not its sine",
            25: "only the paths above the horizon are counted",
        },
    ),
    Question(
        "setup-nearest",
        "Power of the nearest quarter",
        "%",
        _nearest_quarter(-1.8),
        {
            _nearest_quarter(-1.8) / 100: _FRACTION,
            _nearest_quarter(-2.8): "the power is not integrated over the distance",
            _nearest_quarter(-1): "the path-loss exponent is 2, and not 2.8",
        },
    ),
]
