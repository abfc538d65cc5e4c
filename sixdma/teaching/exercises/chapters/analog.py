"""The exercises of the chapter `analog`."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.teaching.exercises.inputs import example_channel, example_design, gaussian
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question, Slip


def quantize_phases(b: Array, bits: int) -> Array:
    """The nearest phase factors that shifters with this many bits can produce.

    b : (NM,), complex, each entry of length 1. Returns (NM,), complex.
    """
    spacing = 2 * np.pi / 2**bits
    phases = spacing * np.round(np.angle(b) / spacing)
    return np.exp(1j * phases)


def majorize_minimize(quadratic: Array, linear: Array, b: Array, updates: int) -> Array:
    """The phase factors after `updates` updates of majorise–minimise on (23), from b.

    quadratic : Q, (NM, NM). linear : p, (NM,). b : (NM,). Returns (NM,).
    """
    largest = np.linalg.eigvalsh(quadratic).max()
    for _ in range(updates):
        gradient = quadratic @ b - linear  # (26)
        z = largest * b - gradient
        b = z / abs(z)
    return b


def _phase_factors(seed: int, count: int) -> Array:
    return np.exp(1j * np.angle(gaussian(seed, count)))


def _example_state() -> tuple[Array, Array, Array, Array]:
    """The channel, W_D, u and v from which the chapter runs Algorithm 1."""
    h, initial = example_channel(), example_design()
    effective = initial.analog.T @ h.T
    u, v = reference.slack(h.conj() @ initial.precoder)
    return h, reference.digital_beamformer(effective, u, v, 5.0), u, v


def _random_design(
    seed: int, users: int, subarrays: int, antennas: int
) -> tuple[Array, Array, Array, Array]:
    """A channel, W_D, and the u and v that are tight when every phase is zero."""
    h = gaussian(seed, users, subarrays * antennas)
    digital = gaussian(seed + 1, subarrays, users)
    analog = reference.analog_matrix(np.ones(subarrays * antennas), subarrays)
    u, v = reference.slack(h.conj() @ analog @ digital)
    return h, digital, u, v


def _example_cost() -> tuple[Array, Array, Array]:
    """The Q, p and initial b of the running example."""
    quadratic, linear = reference.analog_cost(*_example_state())
    return quadratic, linear, np.ones(4, complex)


def _random_cost(seed: int, shifters: int) -> tuple[Array, Array, Array]:
    """A random Q, p and initial b."""
    factor = gaussian(seed, shifters, 3)
    return (
        factor @ factor.conj().T,
        gaussian(seed + 1, shifters),
        _phase_factors(seed + 2, shifters),
    )


def _designs() -> Cases:
    one, zeros = np.ones(1), np.zeros(2)
    return {
        "For one user and two shifters": (np.array([[1, 1j]]), np.array([[2.0]]), one, one / 2),
        "On the running example": _example_state(),
        "For two users and three sub-arrays of four antennas": _random_design(0, 2, 3, 4),
        "For five users and two sub-arrays of three antennas": _random_design(2, 5, 2, 3),
        "For a channel of zero": (*(np.zeros((2, n), complex) for n in (4, 2)), zeros, 0j * zeros),
    }


def _vectors() -> Cases:
    quadratic, linear, b = _example_cost()
    return {
        "For two shifters": (np.array([1, 1j]), np.array([1 + 1j, 2 + 3j])),
        "On the running example": (b, quadratic @ b - linear),
        "For seven shifters with random phases": (_phase_factors(4, 7), gaussian(5, 7)),
        "For a vector of zeros": (np.array([1, 1j]), np.zeros(2, complex)),
    }


def _moves() -> Cases:
    _, (example_b, gradient), (b, vector), _ = _vectors().values()
    return {
        "For two shifters": (np.array([1, 1j]), np.array([0.75j, 0])),
        "On the running example": (example_b, -reference.tangent(example_b, gradient)),
        "For seven shifters with random phases": (b, reference.tangent(b, vector)),
    }


def _second_iteration(quadratic: Array, linear: Array, b: Array, step: float) -> tuple[Array, ...]:
    """The arguments of `conjugate_direction` after one step of steepest descent."""
    last_grad = reference.tangent(b, quadratic @ b - linear)
    b = reference.retract(b, -step * last_grad)
    return b, reference.tangent(b, quadratic @ b - linear), last_grad, -last_grad


def _directions() -> Cases:
    def at_zero_phase(*tangents: list[int]) -> tuple[Array, ...]:
        return np.ones(2, complex), *(1j * np.array(tangents))

    return {
        "For two shifters": at_zero_phase([1, 2], [1, -1], [-1, 0]),
        "On the running example": _second_iteration(*_example_cost(), step=1.0),
        "For six shifters with a random cost": _second_iteration(*_random_cost(6, 6), step=0.3),
        "Where the weight is negative": at_zero_phase([1, 0], [2, 1], [-2, -1]),
        "Where (27) is not a descent direction": at_zero_phase([1, 0], [-1, 1], [3, -1]),
        "Where (27) is at right angles to the gradient": at_zero_phase([1, 0], [0, 1], [1, 1]),
    }


def _costs() -> Cases:
    one = np.ones(1, complex)
    quadratic, linear, b = _random_cost(6, 6)
    return {
        "For the chapter's single shifter": (np.eye(1), np.array([2 + 1j]), one),
        "On the running example": _example_cost(),
        "For six shifters with a random cost": _random_cost(6, 6),
        "For nine shifters with a random cost": _random_cost(9, 9),
        "Where the gradient is zero at the start": (np.eye(1), 2 * one, one),
        "For a cost multiplied by 1e-20": (1e-20 * quadratic, 1e-20 * linear, b),
        "For a cost multiplied by 1e-120": (1e-120 * quadratic, 1e-120 * linear, b),
        "For a channel of zero": (np.zeros((2, 2), complex), np.zeros(2, complex), one.repeat(2)),
    }


def _phases() -> Cases:
    return {
        "For two shifters with two bits": (np.array([0.8 + 0.6j, -0.6 - 0.8j]), 2),
        "On the running example": (reference.analog_beamformer(*_example_cost()), 5),
        "For five shifters with one bit": (_phase_factors(12, 5), 1),
        "For twelve shifters with three bits": (_phase_factors(13, 12), 3),
    }


def _updates() -> Cases:
    return {
        "For two shifters": (np.diag([1.0, 4.0]), np.array([4j, 3j]), np.ones(2, complex), 1),
        "On the running example": (*_example_cost(), 3),
        "For six shifters with a random cost": (*_random_cost(6, 6), 10),
    }


EXERCISES = [
    Exercise(
        reference.analog_cost,
        "(23)",
        _designs,
        [
            Slip("mu = (1 + u) * abs", "mu = abs", "the factor 1 + u is left out of μ"),
            Slip(
                "np.repeat(digital, h.shape[1] // len(digital), axis=0)",
                "np.tile(digital, (h.shape[1] // len(digital), 1))",
                "neighbouring shifters are fed by different RF chains. The first M share the first",
            ),
            Slip(
                "fed.conj() @ fed.T",
                "fed @ fed.conj().T",
                "the wrong x is conjugated in the second bracket of Q",
            ),
            Slip(") * (fed", ") @ (fed", "the brackets of Q are not multiplied entry by entry"),
            Slip("h.T * fed.conj()", "h.T * fed", "the conjugate of x is left out of p"),
        ],
        arguments="h : (K, NM), complex, with h_k as row k.\n"
        "digital : W_D, (N, K), complex. The shapes of h and W_D give you M.\n"
        "u : (K,), real, and v : (K,), complex: the slack variables.\n"
        "Returns Q, (NM, NM), and then p, (NM,).",
        hint="Build the x_ij first: each row of W_D appears M times, one after another. Then form "
        "the two brackets of Q as matrix products, or loop over k and j and add outer products.",
    ),
    Exercise(
        reference.tangent,
        "(25)",
        _vectors,
        [
            Slip("b.conj()", "b", "the conjugate of b is left out"),
            Slip(").real * b", ") * b", "the real part is not taken"),
            Slip(".real * b", ".real", "the real part is not multiplied by b"),
            Slip(
                "(vector * b.conj()).real",
                "np.vdot(b, vector).real",
                "one inner product is taken over all the entries, and not one for each",
            ),
        ],
        arguments="b : (NM,), the phase factors, each of length 1.\n"
        "vector : (NM,), complex. Returns Proj(vector) at b, (NM,).",
        hint="Treat each entry separately. Its part along b_i is b_i times a real number, their "
        "inner product in the plane.",
    ),
    Exercise(
        reference.retract,
        "(28)",
        _moves,
        [
            Slip(
                "abs(b + move)",
                "np.linalg.norm(b + move)",
                "the whole vector is given a length of 1, and not each entry",
            ),
            Slip(" / abs(b + move)", "", "the entries are not returned to their circles"),
            Slip(
                "abs(b + move)", "abs(b + move) ** 2", "each entry is divided by its length squared"
            ),
        ],
        arguments="b : (NM,), the phase factors, each of length 1.\n"
        "move : (NM,), complex, the step τη. Returns the new phase factors, (NM,).",
        hint="Every entry of the result must have a length of 1. For a complex array, abs gives "
        "the length of each entry.",
    ),
    Exercise(
        reference.conjugate_direction,
        "(27)",
        _directions,
        [
            Slip("grad - last_grad", "grad", "the previous gradient is left out of the numerator"),
            Slip(
                "np.vdot(last_grad, last_grad).real",
                "np.linalg.norm(last_grad)",
                "the norm in the denominator is not squared",
            ),
            Slip("tangent(b, last)", "last", "the previous direction is not projected at b"),
            Slip("max(weight, 0)", "weight", "a negative weight is not replaced by zero"),
            Slip(
                " if np.vdot(grad, direction).real < 0 else -grad",
                "",
                "there is no restart for a direction that is not a descent direction",
            ),
            Slip(".real < 0", ".real <= 0", "an inner product of exactly zero causes no restart"),
        ],
        arguments="b : (NM,), the new phase factors. grad : (NM,), the Riemannian gradient there.\n"
        "last_grad, last : (NM,), the previous grad J′ and η′, not yet projected at b.\n"
        "Returns η, (NM,), with both safeguards applied. You can use tangent.",
        hint="The inner product ⟨a, z⟩ is np.vdot(a, z).real. Find the Polak–Ribière weight, and "
        "apply the first safeguard. Then form (27), and test it against the gradient.",
    ),
    Exercise(
        reference.analog_beamformer,
        "Algorithm 1",
        _costs,
        [
            Slip("predicted = -2 *", "predicted = -1 *", "the factor 2 is left out of Λ"),
            Slip(
                "min(2 * step, 1 / np.linalg.norm(direction))",
                "1 / np.linalg.norm(direction)",
                "every iteration first tries 1/‖η‖, even if twice the last step is smaller",
            ),
            Slip("ARMIJO * step * predicted", "0", "any step that lowers the cost is accepted"),
            Slip(
                "conjugate_direction(b, grad, last_grad, direction)",
                "-grad",
                "every direction is that of steepest descent",
            ),
            Slip(
                "b, last_grad = trial, grad",
                "b, last_grad = (b if decrease < TOLERANCE else trial), grad",
                "the last step, whose decrease is less than ε, is not kept",
            ),
            Slip("min(2 * step,", "min(step,", "τ is not doubled at the start of an iteration"),
            Slip(
                "(b, grad, last_grad, direction)",
                "(b, last_grad, grad, direction)",
                "`conjugate_direction` gets the old and the new gradient in the wrong order",
            ),
            Slip(
                "np.linalg.norm(grad) < 1e-100",
                "False",
                "step 1, the test for a gradient that counts as zero, is left out",
            ),
            Slip("1e-100", "1e-12", "step 1 has a larger threshold than 1e-100"),
        ],
        arguments="quadratic : Q, (NM, NM). linear : p, (NM,).\n"
        "b : (NM,), the initial phase factors. Returns the final ones, (NM,).\n"
        "You can use tangent, retract and conjugate_direction, and the constants TOLERANCE (ε), "
        "MAX_ITERATIONS (I_max), HALVINGS (the 40 trials) and ARMIJO (¼).",
        hint="Follow the box line by line. Write the cost J(b) as a small function, and take its "
        "real part. Steps 3 and 4 are an inner loop. Keep τ from one iteration to the next; "
        "np.inf can be its first value.",
    ),
    Exercise(
        quantize_phases,
        "the nearest setting",
        _phases,
        [
            Slip("np.round", "np.floor", "the phases are rounded down, and not to the nearest"),
            Slip("2 * np.pi", "np.pi", "the settings are spaced by π/2^B, and not 2π/2^B"),
            Slip("2**bits", "(2 * bits)", "there are 2B settings, and not 2^B"),
            Slip("np.exp(1j * phases)", "phases", "the phases are returned, not the phase factors"),
        ],
    ),
    Exercise(
        majorize_minimize,
        "the minimum of the surrogate",
        _updates,
        [
            Slip(
                ".max()", ".min()", "d is the smallest eigenvalue. `eigvalsh` lists that one first"
            ),
            Slip(
                "b - gradient", "b + gradient", "the step goes along the gradient, not against it"
            ),
            Slip("b - gradient", "b - 2 * gradient", "the step is twice as long as it should be"),
            Slip("abs(z)", "np.linalg.norm(z)", "the whole vector is given a length of 1"),
            Slip("range(updates)", "range(1)", "only one update is made"),
        ],
    ),
]
QUESTIONS = [
    Question(
        "analog-gradient",
        "Length of the Riemannian gradient",
        "",
        2 / np.sqrt(17),
        {
            abs((4 + 1j) / np.sqrt(17) - (2 + 1j)): "the Euclidean gradient is not projected",
            4 / np.sqrt(17): "the gradient is taken as 2(Qb − p), which is twice (26)",
            2: "b is not divided by √17",
        },
    ),
    Question(
        "analog-retraction",
        "Difference of phase",
        "mrad",
        1000 * (0.1 - np.arctan(0.1)),
        {
            0.1 - np.arctan(0.1): "the difference is given in radians",
            np.degrees(0.1 - np.arctan(0.1)): "the difference is given in degrees",
            1000 * (0.1 - np.sin(0.1)): "the new phase is taken as sin τ, and not arctan τ",
        },
    ),
]
