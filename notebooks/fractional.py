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
# # Fractional programming
#
# The [sum rate](problem.ipynb) is a sum of logarithms of ratios, and no step in closed form improves it.
# Can we climb something simpler in its place, and still be sure that the rate goes up?

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize, minimize_scalar

from sixdma.model.rate import received, user_rates
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, check, check_at_most
from sixdma.solvers.fractional import surrogate, update_slack

begin()
rng = np.random.default_rng(6)
H, W, away = rng.normal(size=(3, 3, 3)) + 1j * rng.normal(size=(3, 3, 3))
W = 0.25 * H.T + 0.1 * W  # three users, three antennas, and unit noise


def slack(precoder: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The package's u and v for a precoder."""
    u, v = np.empty(3), np.empty(3, complex)
    update_slack(received(H, precoder), u, v)
    return u, v


def bound(precoder: np.ndarray, u: np.ndarray, v: np.ndarray) -> float:
    """The package's objective (17), in bits."""
    return (surrogate(received(H, precoder), u, v) + np.log1p(u).sum()) / np.log(2)


def rate(precoder: np.ndarray) -> float:
    """The sum rate (15)."""
    return user_rates(H, precoder, 1.0).sum()


# %% tags=["hide-input"]
poor = np.linalg.inv(H.conj())
poor *= np.linalg.norm(W) / np.linalg.norm(poor)
line, here = np.linspace(-0.3, 2.2, 400), 0.1
figure, ax = plt.subplots(figsize=(7.2, 3.4))
true = [rate(poor + t * (W - poor)) for t in line]
ax.plot(line, true, color=plots.INK, lw=2.2, label="The sum rate")
for j, color in enumerate([plots.RED, plots.BLUE, plots.GREEN]):
    u, v = slack(poor + here * (W - poor))
    curve = [bound(poor + t * (W - poor), u, v) for t in line]
    ax.plot(
        line, curve, color=color, ls=["--", "-.", ":"][j], label=f"Surrogate {j + 1}"
    )
    ax.plot(here, rate(poor + here * (W - poor)), "o", color=color)
    here = line[np.argmax(curve)]
ax.set(
    xlabel="Position along a line of precoders",
    ylabel="bit/s/Hz",
    ylim=(min(true) - 0.3, max(true) + 0.3),
)
ax.legend()
plt.show()

# %% [markdown]
# Each parabola touches the rate at a dot and lies below it everywhere else. Go to the top of one, and the
# rate there is at least as high. Then fit the next. We now build these parabolas.
#
# ## Out of the logarithm
#
# Give user $k$'s wanted amplitude and total received power short names:
#
# $$ \omega_k = h_k^H W_A w_k, \qquad \nu_k = \sigma^2 + \sum_{k'} |h_k^H W_A w_{k'}|^2. $$
#
# With $\Gamma$ for the SINR, $|\omega|^2/\nu = \Gamma/(1 + \Gamma)$. Now consider, for a new variable $u$,
#
# $$ \ln(1 + u) - u + (1 + u)\,\frac{|\omega|^2}{\nu}. $$
#
# It is concave in $u$, with derivative $1/(1 + u) - 1/(1 + \Gamma)$. So its maximum is at $u = \Gamma$, where
# the last two terms cancel and $\ln(1 + \Gamma)$ is left. The ratio is now outside the logarithm.
#
# ## Out of the ratio
#
# For any complex $v$, $|\omega - v\nu|^2 \ge 0$. Expand this and divide by $\nu$:
#
# $$ \frac{|\omega|^2}{\nu} \ge 2\operatorname{Re}(v^*\omega) - |v|^2\nu, $$
#
# with equality at $v = \omega/\nu$. This is the *quadratic transform* of
# [Shen and Yu](../book/bibliography.md). Together, the two steps give the surrogate
#
# $$ \mathcal L = \sum_k \ln(1 + u_k) - u_k + (1 + u_k)\big(2\operatorname{Re}(v_k^*\omega_k) - |v_k|^2\nu_k\big). \tag{17} $$
#
# It is in nats, because the derivative above needs the natural logarithm.

# %%
u, v = slack(W)
G = H.conj() @ (W + 0.3 * away)  # any other precoder
omega, nu = G.diagonal(), 1 + (abs(G) ** 2).sum(axis=1)
printed = np.log(1 + u) - u + (1 + u) * (2 * (v.conj() * omega).real - abs(v) ** 2 * nu)
check(
    "(17) is what the package climbs",
    bound(W + 0.3 * away, u, v),
    printed.sum() / np.log(2),
)

others = W + rng.normal(scale=0.1, size=(500, 3, 3, 2)) @ [1, 1j]
check_at_most(
    "(17) is never above the rate",
    [bound(x, u, v) for x in others],
    [rate(x) for x in others],
)

# %% [markdown]
# ## The slack variables
#
# We have already found the values that make the surrogate touch:
#
# $$ u_k^\star = \frac{|\omega_k|^2}{\nu_k - |\omega_k|^2}, \tag{18} $$
#
# $$ v_k^\star = \frac{\omega_k}{\nu_k}. \tag{19} $$
#
# A general-purpose optimiser, told nothing of this, finds the same.

# %%
search = minimize(
    lambda x: -bound(W, np.exp(x[:3]), x[3:6] + 1j * x[6:]),
    np.zeros(9),
    jac="3-point",
    tol=1e-10,
)
check("(18) is the maximiser", u, np.exp(search.x[:3]), within=1e-5)
check("(19) is the maximiser", v, search.x[3:6] + 1j * search.x[6:], within=1e-5)
check("There the surrogate touches the rate", bound(W, u, v), rate(W))

# %% [markdown]
# ## What it means for a designer
#
# For fixed $u$ and $v$, $\mathcal L$ is a concave quadratic in whichever of $W_D$, $W_A$ or $h_k$ we pick. Any
# step that raises it also raises the rate:
#
# $$ \text{rate}_\text{new} \ \ge\ \mathcal L(\text{new}) \ \ge\ \mathcal L(\text{old}) \ =\ \text{rate}_\text{old}. $$
#
# The price is caution. The parabola's curvature grows with $1 + u$, so at a high SINR it is far narrower than
# the rate, and the steps are short. [Figure 3](convergence.ipynb) shows the result.
#
# ## Exercises
#
# **1.** Show that $v_k^* y_k$ is the linear estimate of $s_k$ with the least mean squared error, and that
# this error is $1/(1 + u_k)$.

# %% tags=["solution"]
# E|s − v* y|² = 1 − 2 Re(v* ω) + |v|² ν, which is 1 minus the bracket of (17).
G = H.conj() @ W
error = (
    1
    - 2 * (v.conj() * G.diagonal()).real
    + abs(v) ** 2 * (1 + (abs(G) ** 2).sum(axis=1))
)
check("The error is 1 / (1 + u)", error, 1 / (1 + u))

# %% [markdown]
# **2.** One user has a real amplitude $\omega$ and unit noise. How far does one step move $\omega$?

# %% tags=["solution"]
# The parabola peaks at 1 / v = ω + 1 / ω: the stronger the signal, the shorter the step.
u1, v1 = np.empty(1), np.empty(1, complex)
update_slack(np.array([[10 + 0j]]), u1, v1)
top = minimize_scalar(lambda x: -surrogate(np.array([[x + 0j]]), u1, v1)).x
check("From 10 to 10.1", top, 10 + 1 / 10, within=1e-7)
