"""What steers Algorithm 2, and why a solver stops."""

import enum
from dataclasses import dataclass

from sixdma.model import checks


class Stop(enum.Enum):
    """Why a solver ended."""

    #: The sum rate stopped rising.
    CONVERGED = "converged"
    #: It ran out of iterations first.
    MAX_ITERATIONS = "max_iterations"
    #: A solver of your own returned a design, and gave no reason.
    RETURNED = "returned"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The constants of Algorithm 2, and the other ways to read it. The defaults are the paper's.

    Parameters
    ----------
    tolerance : ε, for the sum rate in Algorithm 2 and the cost in Algorithm 1
    max_iterations : I_max, for Algorithm 2
    max_analog_steps : I_max, for Algorithm 1
    position_step : the first trial step κ_c, for lengths in wavelengths. For lengths in metres
        it would be κ_c / λ², which is 1e5 at 30 GHz.
    rotation_step : the first trial step κ_r, for angles in radians
    boundary : ``"halve"`` a step until it is feasible, as printed, or ``"project"`` it
    orientation_gradient : taken ``"after"`` the move, or ``"before"`` it, as printed
    refit : let the unpolarized scheme keep its poses, but fit its beamformers to the true channel
    """

    tolerance: float = 1e-3
    max_iterations: int = 200
    max_analog_steps: int = 200
    position_step: float = 10.0
    rotation_step: float = 10.0
    boundary: str = "halve"
    orientation_gradient: str = "after"
    refit: bool = False

    def __post_init__(self) -> None:
        for name in ("tolerance", "position_step", "rotation_step"):
            object.__setattr__(self, name, checks.number(name, getattr(self, name), 0, 1e9))
        for name in ("max_iterations", "max_analog_steps"):
            object.__setattr__(self, name, checks.count(name, getattr(self, name), 0, 1_000_000))
        checks.choice("boundary", self.boundary, ("halve", "project"))
        checks.choice("orientation_gradient", self.orientation_gradient, ("after", "before"))
        if not isinstance(self.refit, bool):
            raise checks.InputError(f"refit must be True or False, not {self.refit!r}.")
