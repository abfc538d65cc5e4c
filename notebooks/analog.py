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
# # The analog beamformer
#
# The phase shifters must stay on the unit circle. How do we run a gradient method on a curved set? You
# need [the surrogate](fractional.ipynb), and the idea of conjugate gradients helps.

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

from sixdma.model.rate import analog_matrix
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, check, check_at_most
from sixdma.solvers.analog import euclidean_gradient, project, retract, update_analog
from sixdma.solvers.fractional import surrogate, update_slack

begin()
rng = np.random.default_rng(8)
H, W_D = rng.normal(size=(4, 16, 2)) @ [1, 1j], rng.normal(size=(4, 4, 2)) @ [0.1, 0.1j]
b, other = np.exp(2j * np.pi * rng.random((2, 16)))


def heard(b: np.ndarray) -> np.ndarray:
    """What each user receives of each stream."""
    return H.conj() @ analog_matrix(b.reshape(4, 4)) @ W_D


u, v = np.empty(4), np.empty(4, complex)
_ = update_slack(heard(b), u, v)

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(7.2, 3.1))
ax.plot(np.cos(arc := np.linspace(-0.15, 2.3, 100)), np.sin(arc), color=plots.INK)
point = np.exp(0.45j)
downhill, tangent = (0.5 + 0.8j) * point, 0.8j * point
landing = (point + tangent) / abs(point + tangent)
for a, z, color in [
    (point, point + downhill, plots.GREY),
    (point, point + tangent, plots.RED),
    (point + tangent, landing, plots.BLUE),
]:
    ax.annotate(
        "",
        (z.real, z.imag),
        (a.real, a.imag),
        arrowprops={
            "arrowstyle": "-|>",
            "color": color,
            "lw": 2,
            "shrinkA": 0,
            "shrinkB": 0,
        },
    )
for a, z in [(point + downhill, point + tangent), (0, landing), (0, point)]:
    ax.plot(np.real([a, z]), np.imag([a, z]), ":", color=plots.GREY)
ax.plot([point.real, landing.real], [point.imag, landing.imag], "o", color=plots.INK)
ax.text(1.02, 1.0, "1. Downhill in the plane", color=plots.GREY)
ax.text(0.55, 1.22, "2. Project on the tangent (25)", color=plots.RED, ha="right")
ax.text(0.42, 1.05, "3. Retract to the circle (28)", color=plots.BLUE, ha="right")
ax.text(0.97, 0.38, "One phase shifter")
ax.set(aspect="equal", xlim=(-1.1, 2.2), ylim=(-0.15, 1.45))
ax.axis("off")
plt.show()

# %% [markdown]
# One step, for one entry. Follow the three arrows: the part of the gradient that points off the circle is
# thrown away, and the small error of walking along a straight line is repaired at the end.
#
# ## Another quadratic
#
# Stack all $MN$ phase factors in one vector $b$. What user $k$ receives of stream $k'$ is linear in it:
# $h_k^H W_A w_{k'} = \bar h_{k,k'}^H\, b$, where $\bar h_{k,k'}$ is $h_k$ with the entries of sub-array $n$
# multiplied by $[w_{k'}]_n^*$. Put this into (17) and change the sign:
#
# $$ \min_{|b_s| = 1} \ f(b) = b^H Q\, b - 2\operatorname{Re}(q^H b), \tag{23} $$
#
# where $Q = \sum_{k,k'} \mu_k\, \bar h_{k,k'} \bar h_{k,k'}^H$ and $q = \sum_k (1 + u_k)\, v_k\, \bar h_{k,k}$.

# %%
bar = H[:, None] * np.repeat(W_D.T, 4, axis=1).conj()
Q = np.einsum("k,kjs,kjt->st", (1 + u) * abs(v) ** 2, bar, bar.conj())
q = np.einsum("k,kks->s", (1 + u) * v, bar)


def f(b: np.ndarray) -> float:
    return np.vdot(b, Q @ b - 2 * q).real


check(
    "(23) falls as (17) rises",
    surrogate(heard(other), u, v) - surrogate(heard(b), u, v),
    f(b) - f(other),
)

# %% [markdown]
# ## The gradient on the circles
#
# A small change $z$ keeps $|b_s|^2$ at one, to first order, when it is at right angles to $b_s$. Such
# changes form the tangent space:
#
# $$ T_b = \{\, z : \operatorname{Re}(z \odot b^*) = 0 \,\}. \tag{24} $$
#
# To project any vector on it, subtract each entry's radial part. Doing so to the ordinary gradient gives
# the *Riemannian* gradient:
#
# $$ \operatorname{grad} f = \nabla f - \operatorname{Re}(\nabla f \odot b^*) \odot b, \tag{25} $$
#
# $$ \nabla f = \frac{\partial f}{\partial b^*} = Q\, b - q. \tag{26} $$
#
# This is a Wirtinger derivative: a step $z$ changes $f$ by $2\operatorname{Re}(z^H \nabla f)$. Mind that two when
# you hand the gradient to a library.

# %%
gradient = np.empty(16, complex)
euclidean_gradient(H, W_D, heard(b), u, v, gradient)
check("(26)", gradient, Q @ b - q)
project(b, gradient)
check("(24): the result is tangent", (gradient * b.conj()).real, 0)
nudges = np.exp(1e-6j * np.eye(16))
by_phase = np.array([f(b * nudge) - f(b / nudge) for nudge in nudges]) / 2e-6
check(
    "(25) is half the derivative by each phase",
    gradient,
    1j * b * by_phase / 2,
    within=1e-7,
)

# %% [markdown]
# ## Algorithm 1
#
# Steepest descent zigzags in a narrow valley. Conjugate gradients keep some of the last direction. That
# direction was tangent at the last point, so it is projected first:
#
# $$ \eta_{i+1} = -g_{i+1} + \beta_{i+1} \operatorname{Proj}(\eta_i), \tag{27} $$
#
# $$ \beta_{i+1} = \max\left(0,\ \frac{\operatorname{Re}\, g_{i+1}^H (g_{i+1} - g_i)}{\|g_i\|^2}\right). $$
#
# Here $g$ is (25), and $\beta$ is the Polak–Ribière weight. A step of length $t$ along the tangent leaves
# the circles, and dividing by the modulus *retracts* it:
#
# $$ [b_{i+1}]_s = \frac{[b_i + t\,\eta_i]_s}{\big|[b_i + t\,\eta_i]_s\big|}. \tag{28} $$
#
# *Armijo's rule* picks $t$: halve it until $f$ falls by a set share of what the slope promises. It is this
# rule that makes every step a descent. The loop ends when a step gains less than $\varepsilon$.

# %%
moved = np.empty(16, complex)
retract(b, 0.3, -gradient, moved)
check(
    "(28) turns each phase by an arctangent",
    moved,
    b * np.exp(-1j * np.arctan(0.3 * by_phase / 2)),
    within=1e-7,
)


def after(steps: int) -> np.ndarray:
    shifts = b.copy()
    update_analog(H, W_D, u, v, shifts, 0.0, steps)
    return shifts


costs = np.array([f(after(steps)) for steps in range(80)])
check_at_most("No step raises the cost", costs[1:], costs[:-1])
search = minimize(lambda phases: f(np.exp(1j * phases)), np.angle(b), tol=1e-9)
check("(27) ends where BFGS on the phases does", f(after(500)), search.fun, within=1e-9)

# %% tags=["hide-input"]
plain, slow = b, []
for _ in costs:
    slow.append(f(plain))
    down = q - Q @ plain
    project(plain, down)
    plain = min(
        (
            (plain + t * down) / abs(plain + t * down)
            for t in 2.0 ** np.arange(4, -12, -1)
        ),
        key=f,
    )
figure, ax = plt.subplots(figsize=(7.2, 3))
ax.semilogy(np.maximum(costs - search.fun, 1e-13), label="Algorithm 1")
ax.semilogy(
    np.maximum(np.array(slow) - search.fun, 1e-13), "--", label="Steepest descent"
)
ax.set(xlabel="Step", ylabel="Cost above the minimum (nats)")
ax.legend()
plt.show()

# %% [markdown]
# ## What it means for a designer
#
# Algorithm 1 finds a local minimum, and that is enough: the outer loop needs only an improvement. It starts
# from the last iteration's phases, so after the first few rounds a step or two will do.
#
# ## Exercises
#
# **1.** Hold all entries but one. Find that entry's best value in closed form, and confirm that Algorithm 1
# has ended there for every entry.

# %% tags=["solution"]
# |b_s| is fixed, so f is linear in b_s. It should point along q_s − Σ_{t≠s} Q_st b_t.
end = after(500)
pull = q - Q @ end + Q.diagonal() * end
check("Each entry is at its best", end, pull / abs(pull), within=1e-5)

# %% [markdown]
# **2.** The exact way to move on a circle is $b\, e^{j\tau}$. How far from that is the retraction of $j\tau b$?

# %% tags=["solution"]
# It turns by arctan τ = τ − τ³/3, so the error is of third order.
retract(b, 1e-2, 1j * b, moved)
check("The error is τ³/3", np.angle(b * np.exp(1e-2j) / moved), 1e-6 / 3, within=1e-3)
