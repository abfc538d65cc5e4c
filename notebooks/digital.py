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
# Hold the poses, the phase shifters and [the slack variables](fractional.ipynb) fixed. What is the
# best $W_D$? The surrogate is then a concave quadratic function of $W_D$, and the only constraint
# is on the power. So this step has an exact solution, as the updates (18) and (19) have. To find
# it, we learn to differentiate with respect to a complex variable, which the next two chapters need
# as well.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma.teaching import example, exercises
from sixdma.teaching.example import scenario
from sixdma.reference import analog_matrix, channel, normalize_noise, slack, sum_rate

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from scipy.optimize import minimize

from sixdma import widgets
from sixdma.plots import BLUE, GREY, INK, WIDTH
from sixdma.plots.things import FEASIBLE, LIMIT, SURROGATE
from sixdma.teaching.sketch import arc, canvas, label, line
from sixdma.teaching.notebook import begin, check, show
from sixdma.reference import surrogate

begin()
rng = np.random.default_rng(7)

# %% [markdown]
# ## Complex derivatives
#
# Our objective is a real number that depends on complex ones. A complex $w = x + jy$ is a point of
# a plane, and a real function $J(w)$ is a surface over that plane. It increases fastest along its
# gradient, the vector with the components $\partial J/\partial x$ and $\partial J/\partial y$. We
# write *half* of that vector as one complex number:
#
# $$ \frac{\partial J}{\partial w^*} = \frac12\Big(\frac{\partial J}{\partial x} + j\,\frac{\partial J}{\partial y}\Big). $$
#
# This is a **Wirtinger derivative**. The notation comes from a simple rule: write $J$ in terms of
# $w$ and $w^*$, and differentiate with respect to $w^*$ as if $w$ were a constant. Test it on
# $J = |w|^2 = w^* w$. The rule gives $w$. The definition, applied to $x^2 + y^2$, gives
# $\tfrac12(2x + 2jy)$, which is the same.
#
# For a vector $w$, do this for each entry. We need only three facts.
#
# 1. The derivative of $2\operatorname{Re}(\omega^H w) = \omega^H w + w^H \omega$ with respect to
#    $w^*$ is $\omega$, for any fixed vector $\omega$.
# 2. The derivative of $w^H \Psi w$ with respect to $w^*$ is $\Psi w$, for any fixed matrix with
#    $\Psi^H = \Psi$. Such a matrix is called *Hermitian*.
# 3. A small step $\Delta$ changes $J$ by $2\operatorname{Re}(\Delta^H\, \partial J/\partial w^*)$.
#    The 2 cancels the half in the definition. So the derivative points in the direction of steepest
#    ascent, and it is zero at a maximum.
#
# ## One user, one RF chain
#
# In the smallest case $W_D$ is a single number, $w$. Whatever the channel, the surrogate is then a
# constant plus
#
# $$ 2\operatorname{Re}(\omega^* w) - \Psi\,|w|^2, $$
#
# for some complex $\omega$ and some positive $\Psi$. Take $\omega = 2 + j$ and $\Psi = 1$. By the
# first two facts the derivative is $\omega - \Psi w$, so the maximum is at
# $w = \omega/\Psi = 2 + j$. It uses a power of $|w|^2 = 5$.
#
# If the power budget is 5 or more, that is the solution. If it is only $\tfrac54$, the feasible
# points form a smaller disc, and the best of them is the one nearest to the unconstrained maximum.

# %% tags=["hide-input"]
figure, axes = canvas(2.9, 1, 2)
for ax, budget, best, name in zip(
    axes,
    [7, 1.25],
    [2 + 1j, 1 + 0.5j],
    ["A budget of 7", "A budget of 5/4"],
    strict=True,
):
    disc = np.sqrt(budget) * np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    ax.fill(disc.real, disc.imag, **FEASIBLE)
    for radius in np.sqrt(1.25) * np.array([0.5, 1, 1.5]):
        arc(ax, 2 + 1j, radius, 0, 2 * np.pi, SURROGATE)
    line(ax, [0, 2 + 1j], INK, "+:", ms=8)
    line(ax, best, INK, "o", ms=9)
    (
        label(ax, -0.3 - 0.3j, "0"),
        label(ax, -0.1 - 1j * (1.7 if budget > 5 else 1.55), "Feasible", GREY),
    )
    ax.set(xlim=(-2.8, 3.9), ylim=(-2.8, 2.9))
    ax.set_title(name, fontsize=11)
show(
    figure,
    "The plane of $w$. The red rings are contours of the surrogate around its unconstrained maximum, and the black dot is the best feasible point. It is either that maximum itself, or that maximum scaled down until it meets the budget.",
    "Two panels, each with a grey disc with a dashed edge about the origin and rings about another point. In the first the disc contains the rings' centre. In the second it does not, and the best point is on its edge, on the line towards that centre.",
)

# %% [markdown]
# There is a way to find that point which also works in many dimensions. Remove the constraint, and
# instead subtract a **penalty term** $\lambda|w|^2$ from the objective, with $\lambda \ge 0$. You
# may think of $\lambda$ as a price for each unit of power. Its name is the **Lagrange multiplier**.
# (It has nothing to do with the wavelength.) The penalty term moves the maximum to
#
# $$ w = \frac{\omega}{\Psi + \lambda}. $$
#
# The larger the multiplier, the less power this $w$ uses. Increase it until the power just equals
# the budget. Here $\lambda = 1$ gives $w = 1 + j/2$, with the power $\tfrac54$.
#
# ## The power does not depend on the phases
#
# Now the general case. The power constraint in (16) is on the precoder $W_A W_D$. But each chain's
# signal is simply copied to $M$ antennas, with phases that do not change its power, and no antenna
# has two chains. In symbols, $W_A^H W_A = M I$. So
#
# $$ \|W_A W_D\|_F^2 = M\, \|W_D\|_F^2 \le P. \tag{20} $$
#
# The digital beamformer has the budget $P/M$, whatever the phases are.
#
# ## Sorting the surrogate by streams
#
# The phase shifters are fixed, so we may count them as a part of the channel. Let
# $\psi_k = W_A^H h_k$ be user $k$'s **effective channel**: the channel from the RF chains to that
# user, with one entry for each of the $N$ chains. Then $g_{kj} = \psi_k^H w_j$. Let us also give a
# name to the weight in the last line of (17):
#
# $$ \mu_k = (1 + u_k)\,|v_k|^2. $$
#
# Drop from (17) the terms that do not depend on $W_D$. What remains is
#
# $$ \begin{aligned} & \sum_k 2(1 + u_k)\operatorname{Re}(v_k^*\, \psi_k^H w_k) \cr & - \sum_k \mu_k \sum_j |\psi_k^H w_j|^2. \end{aligned} $$
#
# The double sum is sorted by *user*: for each user $k$, it adds up all the streams that this user
# receives. We want it sorted by *stream*. Write $|\psi_k^H w_j|^2$ as $w_j^H \psi_k \psi_k^H w_j$,
# and exchange the two sums:
#
# $$ \sum_j w_j^H \Big( \sum_k \mu_k\, \psi_k \psi_k^H \Big) w_j. $$
#
# The matrix in the middle is the same for every stream. It measures the power that a beam delivers
# to all the users, with the weight $\mu_k$ for user $k$. Call it $\Psi$, and name the vector in the
# first line too:
#
# $$ \begin{aligned} \Psi &= \textstyle\sum_k \mu_k\, \psi_k \psi_k^H, \cr \omega_k &= (1 + u_k)\, v_k\, \psi_k. \end{aligned} $$
#
# After renaming $j$ as $k$, our problem is
#
# $$ \begin{aligned} \max_{W_D}\ & \sum_k \big[2\operatorname{Re}(\omega_k^H w_k) - w_k^H \Psi\, w_k\big] \cr & \text{with } \|W_D\|_F^2 \le P/M. \end{aligned} \tag{21} $$
#
# The interference is still there: it is inside $\Psi$. But each column $w_k$ now has its own
# quadratic function, and only the power constraint couples the columns.
#
# ## The solution
#
# Subtract the penalty term $\lambda\|W_D\|_F^2$, which takes $\lambda\, w_k^H w_k$ from each term
# of the sum. The result is again a concave quadratic function, so it is largest where its
# derivative is zero. By our first two facts, the derivative with respect to $w_k^*$ is
# $\omega_k - \Psi w_k - \lambda w_k$. It is zero at
#
# $$ w_k = (\Psi + \lambda I)^{-1} \omega_k. \tag{22} $$
#
# If this is within the budget at $\lambda = 0$, it is the unconstrained maximum, and we are
# finished. Otherwise, choose $\lambda > 0$ so that it uses the budget exactly. Why is that the best
# feasible point? Among all matrices, it has the highest value of the objective *minus the penalty
# term*. Any other feasible matrix uses no more power, so its penalty term is no larger. If its
# objective were higher, then its objective minus its penalty term would be higher too. That is
# impossible.
#
# We have shown that $W_D$ solves (21) if, for some $\lambda$, four conditions hold. They are called
# the **Karush–Kuhn–Tucker (KKT) conditions**, and each has a name.
#
# 1. *Stationarity.* The derivative is zero: $(\Psi + \lambda I)\, w_k = \omega_k$ for every $k$.
# 2. *Primal feasibility.* The constraint holds: $\|W_D\|_F^2 \le P/M$.
# 3. *Dual feasibility.* The multiplier is not negative: $\lambda \ge 0$.
# 4. *Complementary slackness.* Either the multiplier is zero, or the whole budget is used:
#    $\lambda\,(\|W_D\|_F^2 - P/M) = 0$.
#
# Our argument used the fact that the objective is concave. In a non-convex problem such as (16), a
# point can satisfy its KKT conditions and still not be the best.
#
# ## Finding the multiplier
#
# We do not want to invert a matrix for every $\lambda$ that we try. A Hermitian matrix has
# perpendicular *eigenvectors*: directions that it only scales, each by an *eigenvalue* $d_i$. No
# eigenvalue of $\Psi$ is negative, because $z^H \Psi z = \sum_k \mu_k |\psi_k^H z|^2$ for any
# vector $z$. Let $z_i$ be the eigenvectors, with a length of 1, and let
# $\omega_{ik} = z_i^H \omega_k$ be the component of $\omega_k$ along $z_i$. Then (22) divides each
# component by $d_i + \lambda$, just as in the smallest case:
#
# $$ w_k = \sum_i \frac{\omega_{ik}}{d_i + \lambda}\, z_i. $$
#
# The powers of perpendicular components add, so
#
# $$ \|W_D\|_F^2 = \sum_{i,k} \frac{|\omega_{ik}|^2}{(d_i + \lambda)^2}. $$
#
# First try $\lambda = 0$. If the power is then within the budget, no search is needed. Otherwise,
# note that the power always falls as $\lambda$ rises. So we can find where it meets the budget by
# **bisection**, which halves an interval again and again. Keep one multiplier that is too low, and
# one that is high enough. Try the midpoint. If its power is over the budget, it replaces the low
# one, and otherwise the high one. The low multiplier starts at 0. For the high one, leave out the
# $d_i$: that can only raise the power, so it is enough to take
#
# $$ \lambda^2 = \frac{\sum_{i,k} |\omega_{ik}|^2}{P/M}. $$
#
# We stop when the two multipliers differ by less than $10^{-13}$ of the higher, which is close to
# the precision of the computer's numbers. We then use the higher one, because its power is within
# the budget.
#
# One difficulty remains. With fewer users than chains, some $d_i$ are zero, and at $\lambda = 0$ we
# would divide by them. The same happens when a user is *dropped*: its beam shrinks from one
# iteration to the next, and its $v_k$ and $\mu_k$ with it, until they are zero. No served user
# receives anything that is sent along these eigenvectors. No $\omega_k$ has a component along them,
# so we leave them out of both sums. Because of rounding errors a computed eigenvalue is seldom
# exactly zero, so we count as zero any $d_i$ that is at most $10^{-14}$ of the largest. If $\Psi$ is
# zero, as it is for a channel of zero, that leaves out every eigenvector, and $W_D$ is all zeros.
#
# The function `np.linalg.eigh` returns the eigenvalues of a Hermitian matrix, and a matrix with its
# eigenvectors as columns. A product with the conjugate transpose of that matrix gives the components
# along the eigenvectors. A product with the matrix itself converts them back to the RF chains.


# %%
def digital_beamformer(effective: Array, u: Array, v: Array, budget: float) -> Array:
    """(22): the best W_D with a power up to `budget`. Column k of `effective` is ψ_k."""
    mu = (1 + u) * abs(v) ** 2
    values, vectors = np.linalg.eigh((mu * effective) @ effective.conj().T)
    kept = values > 1e-14 * values.max()  # no user receives the other directions
    values, vectors = values[kept, None], vectors[:, kept]
    omega = vectors.conj().T @ ((1 + u) * v * effective)

    def too_strong(multiplier: float) -> bool:
        return (abs(omega / (values + multiplier)) ** 2).sum() > budget

    low = 0.0
    high = np.linalg.norm(omega) / np.sqrt(budget) if too_strong(0) else 0.0
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if too_strong(middle) else (low, middle)
    return vectors @ (omega / (values + high))


# %% [markdown]
# The widget shows (22) for four antennas that each have an RF chain, and [the two users of the
# earlier picture](problem.ipynb#two-users). Their channels are linearly independent, so each beam
# can have a null at the other user. The surrogate is tight at the beams of maximum ratio
# transmission (MRT), and the budget is 10. The picture shows the beam of user 1, at a fixed power
# so that you can see its shape. It has several nulls, and a cross marks the direction of the one that
# is nearest to user 2. The beam of user 2 behaves in the same way.

# %% tags=["remove-input"]
widgets.price()

# %% [markdown]
# ## The running example
#
# Start with the sub-arrays in their initial poses, and all phase factors equal to 1. For a first
# $W_D$ we take MRT on the effective channels, $w_k = \psi_k$, scaled as a whole to use the budget.
# Then we update the slack variables and solve (21), and repeat this a few times.

# %%
paths = normalize_noise(example.paths, scenario.noise_mw)
h = channel(paths, scenario.home, np.zeros((2, 3)), scenario.offsets)
analog = analog_matrix(np.ones(4), subarrays=2)
effective = analog.conj().T @ h.T  # column k is ψ_k
budget = scenario.power_mw / len(scenario.offsets)

start = digital = effective * np.sqrt(budget) / np.linalg.norm(effective)
for iteration in range(5):
    received = effective.conj().T @ digital
    print(f"Iteration {iteration}: {sum_rate(received):.3f} bit/s/Hz")
    digital = digital_beamformer(effective, *slack(received), budget)

# %% [markdown]
# The rate rises in every iteration, as the last chapter showed that it must, and the gains soon
# become small. With these phases, the digital beamformer can do little more. Here is the search for
# the multiplier in the first of those iterations.

# %% tags=["hide-input"]
u, v = slack(effective.conj().T @ start)
Psi = sum(
    (1 + u[k]) * abs(v[k]) ** 2 * np.outer(effective[:, k], effective[:, k].conj())
    for k in range(2)
)
omegas = (1 + u) * v * effective


def used(multiplier: float) -> float:
    return np.linalg.norm(np.linalg.solve(Psi + multiplier * np.eye(2), omegas)) ** 2


low, high = 0.0, np.linalg.norm(omegas) / np.sqrt(budget)
figure, (ax, below) = plt.subplots(
    2, 1, figsize=(WIDTH, 3.9), sharex=True, height_ratios=[1.7, 1]
)
multipliers = np.linspace(0, high, 200)
ax.plot(
    multipliers,
    [used(multiplier) for multiplier in multipliers],
    color=INK,
    lw=2,
    label="The power that (22) uses",
)
ax.axhline(budget, label="The budget, $P/M$", **LIMIT)
for step in range(40):
    middle = (low + high) / 2
    if step < 6:
        below.plot([low, high], [step + 1] * 2, "|-", color=BLUE, lw=2)
        below.plot(middle, step + 1, "o", color=BLUE, mfc="white", ms=4)
    low, high = (middle, high) if used(middle) > budget else (low, middle)
for each in (ax, below):
    each.axvline(high, color=GREY, ls=":")
ax.set(ylabel="Power (mW)", ylim=(0, None))
ax.legend()
below.set(
    xlabel="Lagrange multiplier λ", ylabel="Trial", ylim=(6.6, 0.4), yticks=range(1, 7)
)
show(
    figure,
    "Above, the power falls as the multiplier rises, and meets the budget once. Below, the first six intervals of the bisection, each half as wide as the last.",
    "A falling curve crosses a dashed horizontal line. Beneath it, six horizontal bars shrink by halves around the crossing.",
)

# %% [markdown]
# The checks use a larger, random case, with three users and four chains, so that $\Psi$ has a zero
# eigenvalue. One of them gives the surrogate (17) itself to a general-purpose solver, with the
# power constraint as (16) states it.

# %% tags=["hide-input"]
H = rng.normal(size=(3, 16, 2)) @ [0.5, 0.5j]
W_A = analog_matrix(np.exp(2j * np.pi * rng.random(16)), 4)
psi, P, M = W_A.conj().T @ H.T, 1.0, 4
first = rng.normal(size=(4, 3, 2)) @ [0.1, 0.1j]
u, v = slack(psi.conj().T @ first)
W_D = digital_beamformer(psi, u, v, P / M)
check(
    "(20): with a budget of P/M, the antennas send P", np.linalg.norm(W_A @ W_D) ** 2, P
)


def value(W: Array) -> float:
    return surrogate(H.conj() @ W_A @ W, u, v)


def by_stream(W: Array) -> float:
    Psi = ((1 + u) * abs(v) ** 2 * psi) @ psi.conj().T
    return np.vdot(W, 2 * (1 + u) * v * psi - Psi @ W).real


def unpack(x: Array) -> Array:
    return x.view(complex).reshape(4, 3)


check(
    "(21) changes as (17) does",
    by_stream(W_D) - by_stream(first),
    value(W_D) - value(first),
)
constraint = {"type": "ineq", "fun": lambda x: P - np.linalg.norm(W_A @ unpack(x)) ** 2}
search = minimize(
    lambda x: -value(unpack(x)), np.zeros(24), constraints=constraint, tol=1e-13
)
check("(22) is what a general solver finds", W_D, unpack(search.x), within=1e-5)
free = minimize(lambda x: -value(unpack(x)), np.zeros(24), jac="3-point", tol=1e-11)
check(
    "(22) with a large budget is the unconstrained maximum",
    digital_beamformer(psi, u, v, 1e6),
    unpack(free.x),
    within=1e-5,
)

# %% [markdown]
# ## What it means for a designer
#
# Equation (22) is the compromise between MRT and zero forcing that [we were looking
# for](problem.ipynb#two-users). When the budget is small, the multiplier is large. Then $\lambda I$
# is much larger than $\Psi$, and each beam is MRT. When the budget is more than the unconstrained
# maximum needs, the multiplier is zero. Each beam then has a null at every other user, as in zero
# forcing, *provided that the effective channels are linearly independent*. They have $N$ entries
# each, so this needs $K \le N$. With more users than RF chains, no multiplier gives all those
# nulls. The exercises work out both extremes.
#
# Between the extremes, $\lambda I$ *regularises* the inverse: it prevents a division by a small
# eigenvalue, which would take much power. A precoder of this form is called **regularised zero
# forcing (RZF)**. In its usual version all the users have the same weight, and $\lambda$ comes from
# a formula. In (22), each user has its own weight $\mu_k$.
#
# A fully-digital array is the same problem with $W_A = I$ and $M = 1$. So this one function also
# solves the fully-digital schemes.
#
# ## Summary
#
# - To differentiate a real function of complex variables, differentiate with respect to the
#   conjugate.
# - Sorted by streams, the surrogate is one concave quadratic function for each column of $W_D$.
# - The KKT conditions give the solution (22), a form of regularised zero forcing. Bisection finds
#   its Lagrange multiplier.
#
# **Further reading.** {cite:t}`kreutz2009` teaches complex derivatives. {cite:t}`bjornson2014` show
# that the best multi-user beams have a simple structure of this kind.
#
# ## Exercises
#
# **1.** One user has one RF chain, with $\psi = 1$, and its present beamformer is $w = 2$. The
# budget is $\tfrac{121}{25}$. Update the slack variables. Then find the next $w$, and the Lagrange
# multiplier.

# %% tags=["answer"]
exercises.check_number("digital-next-w", ...)  # the next w
exercises.check_number("digital-multiplier", ...)  # the Lagrange multiplier λ

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# This is the last chapter's example, with $u = 4$ and $v = 0.4$. So $\Psi = 5 \times 0.16 = 0.8$,
# and $\omega = 5 \times 0.4 = 2$. The unconstrained maximum is at $2/0.8 = 2.5$, but the budget
# allows only $|w| \le 2.2$. So $w = 2.2$, and $2/(0.8 + \lambda) = 2.2$ gives
# $\lambda = \tfrac{6}{55}$, or about 0.109.
#
# </details>

# %% tags=["solution"]
w = digital_beamformer(np.ones((1, 1)), np.array([4.0]), np.array([0.4]), 121 / 25)
check(
    "The next w, and the multiplier",
    [w.item(), 2 / w.item() - 0.8],
    [exercises.answer("digital-next-w"), exercises.answer("digital-multiplier")],
)

# %% [markdown]
# **2.** Show that for a very small budget each beam is parallel to its own user's effective
# channel.
#
# <details class="solution"><summary>Solution</summary>
#
# A very small budget needs a very large multiplier. Then $\Psi + \lambda I$ is nearly $\lambda I$,
# and (22) tends to $\omega_k/\lambda$. That is a multiple of $\psi_k$, which is MRT. The
# interference is far below the noise, so avoiding it would gain almost nothing.
#
# </details>

# %% tags=["solution"]
tiny = digital_beamformer(psi, u, v, 1e-12)
lengths = np.linalg.norm(psi, axis=0) * np.linalg.norm(tiny, axis=0)
cosines = abs((psi.conj() * tiny).sum(axis=0)) / lengths
check("The beams are those of MRT", cosines, 1, within=1e-9)

# %% [markdown]
# **3.** Suppose that the multiplier is zero, and that no $v_k$ is zero. Suppose also that the
# effective channels are linearly independent, which needs $K \le N$. Show that no user receives
# another's stream, and find what each receives of its own.
#
# <details class="solution"><summary>Solution</summary>
#
# Go back to the surrogate as a function of the amplitudes. An unwanted $g_{kj}$ appears only as
# $-\mu_k |g_{kj}|^2$, which is largest at zero. A wanted one appears as
#
# $$ (1 + u_k)\big(2\operatorname{Re}(v_k^* g_{kk}) - |v_k|^2 |g_{kk}|^2\big), $$
#
# whose derivative with respect to $g_{kk}^*$ is zero at $g_{kk} = 1/v_k^*$. With independent
# channels and no limit on power, the equations $\psi_k^H w_j = g_{kj}$ can be solved for any right
# side. So every amplitude takes its own best value. This is zero forcing.
#
# With $K > N$, each beam would have to satisfy $K$ equations with only $N$ unknowns. That cannot be
# done for all the beams, so some interference remains.
#
# </details>

# %% tags=["solution"]
plenty = digital_beamformer(psi, u, v, 1e6)
check("What is received is diagonal", psi.conj().T @ plenty, np.diag(1 / v.conj()))

# %% [markdown]
# **4.** Many papers compare their method with the usual version of regularised zero forcing, which
# needs no iterations. Write it for a fully-digital array. In (22), put $h_k$ in place of both
# $\psi_k$ and $\omega_k$, set every $\mu_k$ to 1, and take $\lambda = K/P$. Then multiply the whole
# precoder by one positive number, so that its power is $P$.


# %% tags=["exercise"]
def regularized_zero_forcing(h: Array, power: float) -> Array:
    """The RZF precoder with λ = K / power, scaled as a whole to use `power`.

    h : (K, antennas), with h_k as row k. Returns (antennas, K), a beam in each column.
    """
    ...  # write your code here


exercises.check(regularized_zero_forcing)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The columns of `h.T` are the $h_k$, so $\sum_k h_k h_k^H$ is one matrix product. The function
# `np.linalg.solve(A, B)` gives $A^{-1} B$ for all the columns of $B$ at once.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Before the scaling, beam $k$ is
#
# $$ f_k = \Big(\sum_j h_j h_j^H + \frac{K}{P}\, I\Big)^{-1} h_k. $$
#
# Divide the matrix of these beams by its Frobenius norm, and multiply it by $\sqrt P$. At a low
# power the second term is the larger, and the result tends to MRT. At a high power it tends to zero
# forcing, if the channels are linearly independent. Unlike zero forcing, it exists even with more
# users than antennas.
#
# </details>

# %% tags=["solution"]
exercises.solution("regularized_zero_forcing")

# %% [markdown]
# **5.** The same method solves other problems with a power constraint. Suppose that the beams cause
# no interference, and that user $k$ has the SNR $a_k p_k$ when its beam has the power $p_k$. Every
# gain $a_k$ is positive. Which powers give the highest sum rate?
#
# $$ \begin{aligned} \max_{p_k \ge 0}\ & \sum_k \ln(1 + a_k p_k) \cr & \text{with } \textstyle\sum_k p_k \le P. \end{aligned} $$
#
# Subtract a penalty term, find the best $p_k$ for a given multiplier, and then find the multiplier.
# The result is called *water-filling*. Return the powers in the order of the gains, correct to at
# least eight digits.


# %% tags=["exercise"]
def water_filling(gains: Array, power: float) -> Array:
    """The powers p ≥ 0 that add up to `power` and maximise Σ ln(1 + gains · p).

    gains : (K,), positive. Returns (K,).
    """
    ...  # write your code here


exercises.check(water_filling)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# With the penalty term, each user has its own problem: maximise $\ln(1 + a_k p_k) - \lambda p_k$.
# Set the derivative to zero. What is best if that gives a negative power? The total power rises
# with $1/\lambda$, so you can find $1/\lambda$ by bisection.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# The derivative of $\ln(1 + a_k p_k) - \lambda p_k$ is $a_k/(1 + a_k p_k) - \lambda$, which is zero
# at $p_k = 1/\lambda - 1/a_k$. If that is negative, the function falls for all $p_k \ge 0$, and
# zero is best. So
#
# $$ p_k = \max\Big(\frac1\lambda - \frac{1}{a_k},\ 0\Big). $$
#
# Imagine a tank whose bottom has the height $1/a_k$ at user $k$, filled with water to the *level*
# $1/\lambda$. The depth of the water is the power, and a very weak user gets none.
#
# More power always raises the rate, so the whole budget is used. A level of 0 uses no power. At the
# level $P + \min_k 1/a_k$, the strongest user alone takes the whole budget. Bisection between these
# two finds the right level.
#
# </details>

# %% tags=["solution"]
exercises.solution("water_filling")
