# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Errata
#
# This page is for a reader who has the paper (arXiv:2412.17088) open beside the book. It lists what
# we found while implementing it, each with a small demonstration whose code can be unfolded.
# Nothing here changes its method. *Corrections* are for places where a formula, taken literally,
# does not work. *Clarifications* are for places where the paper is right, or can be read so, but a
# reader may still misunderstand it. What it leaves open is under
# [Conventions](../book/conventions.md).

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

import sixdma
from sixdma.model.channel import field_response
from sixdma.model.elements import pattern_gain, polarization_gain
from sixdma.model.geometry import direction, rotation_matrix, spherical_basis
from sixdma.model.rate import analog_matrix
from sixdma.teaching.notebook import begin, check
from sixdma.solvers.analog import euclidean_gradient
from sixdma.solvers.fractional import surrogate, update_slack

begin()
rng = np.random.default_rng(12)
scenario = sixdma.Scenario()
paths = scenario.draw()

# %% [markdown]
# ## Corrections

# %% [markdown]
# ### The derivatives in (9)
#
# A path at the elevation $\theta$ and the azimuth $\phi$ has the direction
#
# $$ \rho = \begin{pmatrix} \cos\theta \cos\phi \\ \cos\theta \sin\phi \\ \sin\theta \end{pmatrix}. $$
#
# The two unit vectors $e_\theta$ and $e_\phi$ across it are printed correctly, but they are not the
# derivatives of $\rho$ that they are said to be. Raising the elevation moves $\rho$ upwards, while
# $e_\theta$ points down. And changing the azimuth moves $\rho$ along a circle of radius
# $\cos\theta$, not 1. So
#
# $$ \frac{\partial\rho}{\partial\theta} = -e_\theta, \quad \frac{\partial\rho}{\partial\phi} = e_\phi \cos\theta. $$

# %% tags=["hide-input"]
theta, phi, step = 0.6, 1.1, np.array([1e-6, -1e-6])
e_theta, e_phi = spherical_basis(theta, phi)
check(
    "The derivative with respect to θ is −e_θ",
    [1, -1] @ direction(theta + step, phi) / 2e-6,
    -e_theta,
    within=1e-8,
)
check(
    "The derivative with respect to φ is cos θ e_φ",
    [1, -1] @ direction(theta, phi + step) / 2e-6,
    np.cos(theta) * e_phi,
    within=1e-8,
)

# %% [markdown]
# ### The Kronecker product in (14)
#
# The matrix of gains has a row for each sub-array and a column for each path. It is to multiply
# $G_k^H$, the matrix of phases, entry by entry, and that has a row for each *antenna*. So each row
# must be repeated $M$ times, which takes a Kronecker product with a column of $M$ ones. The paper
# prints a row of ones, which repeats the columns. [With the column](polarization.ipynb), the shapes
# agree and the formula gives the channel.

# %% tags=["hide-input"]
A, G = np.ones((4, 6)), field_response(np.zeros((16, 3)), paths.directions[0])
print("The phases:            ", G.T.shape)
print("The gains, with a row: ", np.kron(A, np.ones((1, 4))).shape)
print("With a column:         ", np.kron(A, np.ones((4, 1))).shape)

# %% [markdown]
# ### The rows and columns of Σ
#
# The matrix $\Sigma$ holds the gain from each path that leaves the base station to each path that arrives at the user. The text gives its rows to the arriving
# paths. Its stated size, (6) and Proposition 1 all give them to the leaving ones. With unequal numbers of paths, only the latter can be multiplied.

# %% tags=["hide-input"]
Sigma = np.ones((6, 3))  # six transmit paths as rows, three receive paths as columns
print("Transmit paths as rows: h has shape", (G.conj().T @ Sigma @ np.ones(3)).shape)
try:
    G.conj().T @ Sigma.T
except ValueError:
    print("Receive paths as rows: the shapes do not match")

# %% [markdown]
# ### The stacked vector before (23)
#
# The vector stacks the phase shifts $b_n$ of the sub-arrays, but lists $b_1$ twice. The second
# should be $b_2$, or the second sub-array gets the first one's phases.

# %% tags=["hide-input"]
H, W_D = rng.normal(size=(4, 16, 2)) @ [1, 1j], rng.normal(size=(4, 4, 2)) @ [0.2, 0.2j]
b = np.exp(2j * np.pi * rng.random((4, 4)))
row, true = (
    H[0].conj() @ np.kron(np.diag(W_D[:, 0]), np.eye(4)),
    H[0].conj() @ analog_matrix(b) @ W_D[:, 0],
)
check("With b₁, b₂, b₃, b₄", row @ b.ravel(), true)
print(
    f"With b₁, b₁, b₃, b₄ the error is {abs(row @ b[[0, 0, 2, 3]].ravel() / true - 1):.0%}"
)

# %% [markdown]
# ### Amplitudes, not powers
#
# Proposition 1 calls the pattern's factor $A_E$ and the polarization's factor $A_P$ power gains. They multiply the field, and $A_P$ can be negative. The power gain is the square.

# %% tags=["hide-input"]
check(
    "The square of A_E is the 3/2 of (7)",
    pattern_gain(np.eye(3), direction(0, 0)) ** 2,
    1.5,
)

# %% [markdown]
# ## Clarifications

# %% [markdown]
# ### The path variance
#
# A user at the distance $d$ has $L$ paths, and the variance of each one's gain is printed as
# $(\rho_0 d^{-\alpha})^2 / L$, where $\rho_0$ and $\alpha$ are the constants of the path loss. A
# link budget would have no square, since $\rho_0 d^{-\alpha}$ is usually a power. With the square
# the link is too weak to use, but several of the paper's percentages reproduce, so we do not call
# it an error. The book shows [both readings](readings.ipynb).

# %% tags=["hide-input"]
for name, reading in [
    ("Usual link budget", scenario),
    ("As printed", replace(scenario, path_gain_db=-80, path_loss_exponent=5.6)),
]:
    snr = (
        (abs(reading.draw(draws=200).gains) ** 2).sum(axis=-1)
        * reading.power_mw
        / reading.noise_mw
    )
    print(
        f"{name}: the median SNR at one antenna is {10 * np.log10(np.median(snr)):.0f} dB"
    )

# %% [markdown]
# ### The logarithm in (17)
#
# The paper writes $\log$ here and $\log_2$ in (15). Both are right, as long as the first is read as the natural logarithm. With the SINR $\Gamma$, the terms that depend on the slack variable $u$ are
#
# $$ \ln(1 + u) - u + (1 + u)\, \frac{\Gamma}{1 + \Gamma}. $$
#
# Their derivative is $1/(1 + u) - 1/(1 + \Gamma)$, which is zero at $u = \Gamma$, as (18) says.
# With base two the first term's derivative is larger by the factor $1/\ln 2$, and the maximum is
# elsewhere.

# %% tags=["hide-input"]
u, v = np.empty(1), np.empty(1, complex)
signal = np.array([[2 + 0j]])
update_slack(signal, u, v)
natural, binary = (
    minimize_scalar(
        lambda x, log=log: -log(1 + x) - surrogate(signal, np.array([x]), v),
        bounds=(0, 50),
        options={"xatol": 1e-9},
    ).x
    for log in (np.log, np.log2)
)
check("With ln, the best u is the SINR", natural, u[0], within=1e-6)
print(f"With log₂ it is {binary:.2f}, where the SINR is {u[0]:.2f}")

# %% [markdown]
# ### The gradient in (26)
#
# As the paper's notation marks, it is the Wirtinger derivative with respect to the conjugate, which
# is half of the real gradient. That leaves the direction as it is, but Armijo's rule and any
# library need the factor.


# %% tags=["hide-input"]
def received(b: np.ndarray) -> np.ndarray:
    return H.conj() @ analog_matrix(b.reshape(4, 4)) @ W_D


b, u, v, printed = b.ravel(), np.empty(4), np.empty(4, complex), np.empty(16, complex)
update_slack(received(b), u, v)
euclidean_gradient(H, W_D, received(b), u, v, printed)
real = [
    np.dot([-1, 1], [surrogate(received(b + s * e), u, v) for s in step]) / 2e-6
    for e in np.eye(16)
]
check("The real gradient is twice (26)", 2 * printed.real, real, within=1e-7)

# %% [markdown]
# ### What makes Algorithm 1 descend
#
# The paper credits both the Polak–Ribière weight in (27) and Armijo's step in (28) with keeping the
# cost from rising. The guarantee comes from Armijo's step, and it needs a *descent direction*,
# along which the cost falls at first. The weight, which mixes the last direction into the new one,
# does not always give such a direction.
#
# One phase shifter is enough to see it. Let its phase be $\phi$ and its cost $1 - \cos\phi$, and
# start at $\phi = 0.2$. A step of length 1.5 along the negative gradient lowers the cost enough for
# Armijo's rule, but passes the minimum at zero. The new negative gradient points back. The weight
# then adds so much of the old direction that the sum points onwards, where the cost rises, and no
# shortening of the step can help. The usual solution, which the package uses, is to restart from
# the negative gradient whenever that happens.


# %% tags=["hide-input"]
def tangent(b: complex, vector: complex) -> complex:
    """The part of a vector that lies along the unit circle at b."""
    return vector - (vector * np.conj(b)).real * b


def move(b: complex, change: complex) -> complex:
    """Step from b, and return to the circle, as (28) does."""
    return (b + change) / abs(b + change)


start = np.exp(0.2j)
old = tangent(start, -1)  # the cost is 1 − Re b, so its gradient in the plane is −1
b = move(start, -1.5 * old)
new = tangent(b, -1)
weight = (np.conj(new) * (new - tangent(b, old))).real / abs(old) ** 2
mixed = -new + weight * tangent(b, -old)
print(f"The first step takes the cost from {1 - start.real:.4f} to {1 - b.real:.4f}.")
print(f"The weight is {weight:.2f}. The next step changes the cost by:")
print("Length  With the weight  Without")
for length in (1, 0.1, 0.01):
    up, down = (b.real - move(b, length * way).real for way in (mixed, -new))
    print(f"{length:<8}{up:<+17.1e}{down:+.1e}")

# %% [markdown]
# ### The singularity of (32b)
#
# This is the formula for $A_P$. For a path along the dipole's axis it is zero over zero, and its limit depends on the side. The product in (33) is smooth, so never divide.

# %% tags=["hide-input"]
tilts, up, receiver = (
    rotation_matrix([[0, -1e-7, 0], [0, 1e-7, 0]]),
    np.array([0.0, 0, 1]),
    np.array([1.0, 0, 0]),
)
A_P = polarization_gain(tilts, up, receiver)
check("A_P jumps from +1 to −1", A_P, [1, -1])
check("The product passes through zero", pattern_gain(tilts, up) * A_P, 0, within=1e-6)

# %% [markdown]
# ### The fully-connected baseline
#
# The paper chooses its two beamformers so that their product comes close to the fully-digital one.
# The error of this approximation causes interference, which loses little rate at its default
# set-up, and much at a high SNR or with more users than RF chains. To be fair to this baseline we
# keep the phases of that approximation, and solve for the digital beamformer again.

# %% tags=["hide-input"]
eight_users = sixdma.Scenario(users=8, power_dbm=20)
for how in ("approximated", "fitted"):
    result = sixdma.solve(
        eight_users,
        eight_users.draw(draws=20),
        "fully-connected-fixed",
        settings=sixdma.Settings(connected=how),
    )
    print(f"Eight users, {how}: {result.sum_rate.mean():.1f} bit/s/Hz")

# %% [markdown]
# ### Symbols and counts
#
# The discussion of Figure 8 speaks of five baselines, where six are listed. We take it to leave out the unpolarized one.
#
# Several letters have two meanings in the paper, and only the context shows which is meant.
#
# | Letter | First meaning | Second meaning |
# |---|---|---|
# | $\lambda$ | The wavelength, (5) | The Lagrange multiplier, (22) |
# | $u$ | A slack variable, (18) | The Polak–Ribière weight, (27) |
# | $v$ | A slack variable, (19) | The step length, (28) |
# | $\kappa$ | The pattern's exponent, (7) | The step length, (36) and (37) |
# | $\alpha$ | The angle about $x$, (1) | The exponent of the path loss |
# | $\sigma$ | A path's gain, (33) | The noise, (15) |
# | $\rho$ | A path's direction, (5) | The path loss at one metre, $\rho_0$ |
