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
# # The digital beamformer
#
# With the poses, the phases and the [slack variables](fractional.ipynb) held, what is the best $W_D$? This
# is the one block with an exact answer. You need Lagrange multipliers.

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

from sixdma.model.rate import analog_matrix
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, check
from sixdma.solvers.digital import update_digital
from sixdma.solvers.fractional import surrogate, update_slack

begin()
rng = np.random.default_rng(7)
H = rng.normal(size=(3, 16, 2)) @ [0.5, 0.5j]  # three users, unit noise
W_A = analog_matrix(np.exp(2j * np.pi * rng.random((4, 4))))
psi = H @ W_A.conj()  # row k is ψ_k
P, M = 1.0, 4
start = psi.T * np.sqrt(P / M) / np.linalg.norm(psi)
u, v = np.empty(3), np.empty(3, complex)
update_slack(psi.conj() @ start, u, v)
W_D = np.empty((4, 3), complex)
multiplier = update_digital(psi, u, v, P / M, W_D)
Psi, Omega = (psi.T * (1 + u) * abs(v) ** 2) @ psi.conj(), psi.T * (1 + u) * v

# %% tags=["hide-input"]
trials = np.logspace(-2, 2, 100)
used = [
    np.linalg.norm(np.linalg.solve(Psi + x * np.eye(4), Omega)) ** 2 for x in trials
]
figure, ax = plt.subplots(figsize=(7.2, 3))
ax.loglog(trials, used, lw=2, label="Power of the solution")
ax.axhline(P / M, color=plots.INK, ls="--", label="Budget $P/M$")
ax.plot(multiplier, P / M, "o", color=plots.BLUE, ms=8, label="Found by bisection")
ax.set(xlabel="Multiplier λ", ylabel="$\\|W_D\\|_F^2$ (mW)")
ax.legend()
plt.show()

# %% [markdown]
# The whole search comes down to this curve. It only ever falls, so it meets the budget once at most. Notice
# that it levels off on the left: a budget above that level would not be used up.
#
# ## The budget does not see the phases
#
# The columns of $W_A$ do not overlap, and each has $M$ entries of modulus one. So $W_A^H W_A = M I$, and
#
# $$ \|W_A W_D\|_F^2 = M\, \|W_D\|_F^2 \le P. \tag{20} $$

# %%
check("(20)", np.linalg.norm(W_A @ W_D) ** 2, M * np.linalg.norm(W_D) ** 2)

# %% [markdown]
# ## A quadratic in a ball
#
# Let $\psi_k = W_A^H h_k$ be the channel as the RF chains see it. Set $\mu_k = (1 + u_k)|v_k|^2$, and
#
# $$ \Psi = \sum_k \mu_k\, \psi_k \psi_k^H, \qquad \boldsymbol\omega_k = (1 + u_k)\, v_k\, \psi_k. $$
#
# Drop from (17) whatever does not contain $W_D$, and group the rest by column:
#
# $$ \max_{\|W_D\|_F^2 \le P/M} \ \sum_k 2\operatorname{Re}(\boldsymbol\omega_k^H w_k) - w_k^H \Psi\, w_k. \tag{21} $$


# %%
def objective(W: np.ndarray) -> float:
    return np.vdot(W, 2 * Omega - Psi @ W).real


rise = surrogate(psi.conj() @ W_D, u, v) - surrogate(psi.conj() @ start, u, v)
check("(21) changes as (17) does", rise, objective(W_D) - objective(start))

# %% [markdown]
# Subtract $\lambda \|W_D\|_F^2$, and set the derivative by $w_k^*$ to zero:
#
# $$ w_k = (\Psi + \lambda I)^{-1} \boldsymbol\omega_k. \tag{22} $$
#
# Here $\lambda \ge 0$ is the multiplier, not the wavelength. Either it is zero and the solution lies inside
# the ball, or it puts the solution on the surface. The problem is convex, so these conditions are enough.

# %%
check("(22)", W_D, np.linalg.solve(Psi + multiplier * np.eye(4), Omega))
check("The budget is used up", np.linalg.norm(W_D) ** 2, P / M)
ball = {"type": "ineq", "fun": lambda x: P / M - x @ x}
search = minimize(
    lambda x: -objective(x.view(complex).reshape(4, 3)),
    np.zeros(24),
    constraints=ball,
    tol=1e-12,
)
check("A general solver gets the same value", objective(W_D), -search.fun, within=1e-8)

# %% [markdown]
# ## Finding the multiplier
#
# Let $\Psi$ have eigenvalues $d_i$, and let $E_i$ be the energy of all the $\boldsymbol\omega_k$ along
# eigenvector $i$. The power of (22) is $\sum_i E_i / (d_i + \lambda)^2$: the falling curve above. One
# eigendecomposition makes each trial of a bisection a few divisions.
#
# With fewer users than chains, as here, $\Psi$ is singular and has no inverse at $\lambda = 0$. But every
# $\boldsymbol\omega_k$ lies in its range, so the null directions have $E_i = 0$. Leave them out, which is the
# pseudo-inverse.

# %%
free = np.empty((4, 3), complex)
check("A huge budget has a zero multiplier", update_digital(psi, u, v, 1e6, free), 0)
check(
    "The solution is then the pseudo-inverse",
    free,
    np.linalg.pinv(Psi, rtol=1e-10) @ Omega,
)

# %% [markdown]
# ## What it means for a designer
#
# Equation (22) slides between two familiar beamformers. A large $\lambda$, at low power, gives the matched
# filter. A small one steers each beam away from the other users. The same formula with $\psi_k = h_k$ and
# $M = 1$ solves the fully-digital schemes.
#
# ## Exercises
#
# **1.** Show that with a zero multiplier and independent channels, no user hears another's stream.

# %% tags=["solution"]
# The square completes to Σ μ_k |ψ_kᴴ w_k' − δ/v_k*|², and every term can be made zero.
check("What is received is diagonal", psi.conj() @ free, np.diag(1 / v.conj()))

# %% [markdown]
# **2.** Show that for a tiny budget each beam is parallel to its own user's channel.

# %% tags=["solution"]
# λ then dwarfs Ψ, and w_k tends to ω_k / λ.
tiny = np.empty((4, 3), complex)
update_digital(psi, u, v, 1e-12, tiny)
cosine = (
    abs(np.vecdot(psi, tiny.T))
    / np.linalg.norm(psi, axis=1)
    / np.linalg.norm(tiny, axis=0)
)
check("The beams are matched filters", cosine, 1, within=1e-9)
