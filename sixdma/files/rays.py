"""Paths from arrays that are laid out like the table's columns."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sixdma.files import columns
from sixdma.files.paths import as_gains, assemble
from sixdma.model import checks
from sixdma.model.checks import InputError
from sixdma.model.paths import Paths


class Names:
    """Stands in for a table, so that the arrays meet the checks of its columns."""

    def __init__(self, names: list[str]) -> None:
        self.names, self.place = ["user", *names], ""

    def fault(self, cause: str) -> InputError:
        """An error at the entry that is being looked at."""
        return InputError(f"from_rays{self.place}: {cause}")

    def number(self, name: str, cell: str) -> float:
        """The number in a cell."""
        return float(cell)


def from_rays(
    *,
    labels: Sequence[object] | None = None,
    positions: ArrayLike | None = None,
    tx_power_dbm: float | None = None,
    **arrays: ArrayLike,
) -> Paths:
    """Paths from (users, paths) arrays that are padded with NaN, as DeepMIMO holds them.

    The arrays have the names of the table's columns, such as ``zenith_deg``, ``azimuth_deg``,
    ``gain_db`` and ``phase_deg``. One number stands for a whole array, and a masked entry for NaN.

    Parameters
    ----------
    labels, positions : as for `Paths`
    tx_power_dbm : the transmitter's power, which ``received_dbm`` needs
    """
    names = Names([checks.choice("column", name, columns.READ[1:]) for name in arrays])
    places = columns.find_columns(names)
    places.pop("user")
    given = {names.names[place]: quantity for quantity, place in places.items()}
    try:
        masked = (np.ma.asarray(arrays[name]).astype(float, casting="same_kind") for name in given)
        values = [np.ma.filled(each, np.nan) for each in masked]
        grids = dict(zip(given, np.broadcast_arrays(*values), strict=True))
    except (TypeError, ValueError):
        raise names.fault("the arrays must hold real numbers, and have one shape.") from None
    if len(shape := next(iter(grids.values())).shape) != 2 or not all(shape):
        raise names.fault(f"the arrays must be (users, paths), not {shape}.")
    checks.count("users × paths", shape[0] * shape[1], high=checks.MAX_ENTRIES)
    present = ~np.all(
        [np.isnan(grids[n]) for n, x in zip(given, values, strict=True) if x.ndim == 2], 0
    )

    column = {}
    for name, grid in grids.items():
        kept = np.where(present, grid, 0)
        for at in (kept.argmin(), kept.argmax()):  # these find a NaN first
            names.place = f", at {[*map(int, np.unravel_index(at, shape))]}"
            if not np.isfinite(value := kept.flat[at]):
                raise names.fault(f"{name} is {value}, but the path has other values.")
            columns.read_value(names, given[name], name, str(value))
        column[given[name]] = np.radians(kept) if name.endswith("_deg") else kept
    names.place = ""
    for doubt in columns.doubts(column, present):
        warnings.warn(f"from_rays: {doubt}", stacklevel=2)
    return assemble(as_gains(column, tx_power_dbm, names.fault), present * 1.0, labels, positions)
