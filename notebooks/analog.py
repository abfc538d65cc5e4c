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
# Now hold the poses, $W_D$ and the slack variables fixed, and choose the phase shifters. [The
# surrogate](fractional.ipynb) is quadratic again. But the unit-modulus constraint keeps each
# variable on the unit circle, and there is no formula for the best point. We shall have to approach
# it in small steps, on a curved set. This chapter builds the paper's **Algorithm 1**, which does
# that. You need [the complex derivatives](digital.ipynb#complex-derivatives) of the last chapter.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma.teaching import example, exercises
from sixdma.teaching.example import scenario
from sixdma.reference import (
    analog_matrix,
    channel,
    digital_beamformer,
    normalize_noise,
    slack,
    sum_rate,
)

# %% tags=["hide-input"]
from sixdma import widgets
from sixdma.plots import BLUE, GREY, INK
from sixdma.plots.things import GRADIENT
from sixdma.teaching.sketch import arc, arrow, canvas, label, line
from sixdma.teaching.notebook import begin, check, check_at_most, show
from sixdma.reference import surrogate
from sixdma.solvers.analog import update_analog

begin()
rng = np.random.default_rng(8)

# %% [markdown]
# ## One phase shifter
#
# Following the paper, we change the surrogate's sign, and call it a *cost*, $J$, to be minimised.
# For a single phase factor $b$ it has the form
#
# $$ J(b) = Q\,|b|^2 - 2\operatorname{Re}(p^* b), $$
#
# with a positive $Q$ and a complex $p$. (This $p$ has nothing to do with polarization.) Take
# $Q = 1$ and $p = 2 + j$. On the circle the first term is constant, and the second is least when
# $b$ points along $p$. So the answer is a phase of $\arctan\tfrac12$, about $26.6°$. With many
# shifters we will not be able to see the answer so directly. So let us find it by a method that
# works for many, starting from $b = 1$.
#
# **Find a descent direction.** The derivative with respect to $b^*$ is $Qb - p = -1 - j$. The cost
# falls fastest in the opposite direction, $1 + j$.
#
# **Keep the part along the circle.** At $b = 1$ the circle's tangent is vertical, in the direction
# $j$. The real part of our direction points off the circle, so we remove it, and $j$ is left.
#
# **Step, and return to the circle.** A step of $\tfrac14$ takes us to $1 + j/4$. That is slightly
# outside the circle, so we divide by its length. The phase is now $\arctan\tfrac14$, about $14°$,
# which is about half of the way.

# %% tags=["hide-input"]
figure, ax = canvas(3.2)
arc(ax, 0j, 1, -0.35, 1.25, INK)
landing, aim = (1 + 0.6j) / abs(1 + 0.6j), 1 + 0.6j
line(ax, [1 - 0.35j, 1 + 0.95j], GREY, "--", lw=1)
line(ax, [1, 0, landing], GREY, ":"), line(ax, [1.6 + 0.6j, aim], GREY, ":")
(
    arrow(ax, 1 + 0j, 1.6 + 0.6j, GREY, 2.2),
    arrow(ax, 1 + 0j, aim, GRADIENT, 2.2),
    arrow(ax, aim, landing, BLUE, 2.2),
)
line(ax, [1, landing], INK, "o", ms=6), line(ax, 0j, INK, "+", ms=8)
label(ax, 1.07 - 0.08j, "$b$"), label(ax, -0.06 - 0.07j, "0")
label(ax, 1.72 + 0.22j, "1. Descent\nin the plane", GREY)
label(ax, 1.48 + 0.78j, "2. Its part along\nthe tangent", GRADIENT)
label(ax, 0.4 + 0.56j, "3. Back to\nthe circle", BLUE)
line(ax, [-0.2 - 0.35j, 2.1 + 1j], alpha=0)
show(
    figure,
    "One step for one phase shifter, drawn longer than in the text. The part of the direction that points off the circle is removed. The straight step leaves the circle slightly, and the last operation corrects that.",
    "An arc of the unit circle with a point on it. A grey arrow leads outwards and up, a pink arrow runs along the tangent to the same height, and a short blue arrow returns from there to the circle.",
)

# %% [markdown]
# > **What a manifold is.** A circle is curved, but a small piece of it is almost a straight line. A
# > set that is almost flat near each of its points is called a **manifold**; a sphere is another.
# > The flat approximation at a point is its **tangent space**, and a rule for returning from there
# > to the set is a **retraction**. Sixteen phase factors lie on sixteen circles, and together those
# > are a manifold too, which papers call the *complex circle manifold*. **Manifold optimisation**
# > repeats these three operations: project, step, retract.
#
# Why not simply take the phases as the variables? They are unconstrained real numbers, so any
# ordinary method could be used. That works, and on circles it is very nearly the same thing, as the
# second exercise shows. The paper's method needs no sines or cosines, and it also applies to
# constraints that have no such simple coordinates.
#
# ## The cost for all the shifters
#
# Stack all $NM$ phase factors in one vector $b$, in the order of the antennas, and let $i$ count
# them. So $b_i$ is one number, whereas the $b_n$ of (4) was the vector of a whole sub-array. The
# first $M$ shifters are fed by the first RF chain, the next $M$ by the second, and so on. Write
# $x_{ij}$ for what the chain of shifter $i$ sends of stream $j$. It is the entry of $W_D$ in that
# chain's row and in column $j$, so it is the same for all the antennas of a sub-array. Antenna $i$
# then sends $b_i x_{ij}$ of that stream, and user $k$ receives
#
# $$ g_{kj} = \sum_i [h_k]_i^*\, x_{ij}\, b_i = \bar h_{kj}^H\, b. $$
#
# The second form just gathers the fixed factors into one vector, with the entries
# $[\bar h_{kj}]_i = [h_k]_i\, x_{ij}^*$. So every amplitude is linear in $b$. Put this into (17),
# with $\mu_k = (1 + u_k)|v_k|^2$ as before. Drop the terms that do not depend on $b$, and change
# the sign:
#
# $$ \begin{aligned} \min_b\ & J(b) = b^H Q\, b - 2\operatorname{Re}(p^H b) \cr & \text{with every } |b_i| = 1, \end{aligned} \tag{23} $$
#
# $$ \begin{aligned} Q &= \textstyle\sum_{k,j} \mu_k\, \bar h_{kj}\, \bar h_{kj}^H, \cr p &= \textstyle\sum_k (1 + u_k)\, v_k\, \bar h_{kk}. \end{aligned} $$
#
# By (20), the power does not depend on the phases, so the power constraint does not appear. To
# compute $Q$, look at one entry. The sum over users and the sum over streams separate:
#
# $$ Q_{ii'} = \Big(\sum_k \mu_k [h_k]_i [h_k]_{i'}^*\Big) \Big(\sum_j x_{ij}^*\, x_{i'j}\Big). $$
#
# Each bracket is a matrix product, and the two are multiplied entry by entry. In the book's
# function, the variable `fed` holds the $x_{ij}$.


# %%
def analog_cost(h: Array, digital: Array, u: Array, v: Array) -> tuple[Array, Array]:
    """(23): the Q and p of the cost bᴴ Q b − 2 Re(pᴴ b)."""
    mu = (1 + u) * abs(v) ** 2
    fed = np.repeat(digital, h.shape[1] // len(digital), axis=0)  # into each shifter
    quadratic = ((mu * h.T) @ h.conj()) * (fed.conj() @ fed.T)
    return quadratic, (h.T * fed.conj()) @ ((1 + u) * v)


# %% [markdown]
# ## Projection and retraction
#
# **The tangent space.** A small change $z_i$ keeps $b_i$ on its circle if it is perpendicular to
# $b_i$. Two complex numbers are also two vectors in the plane, and $\operatorname{Re}(z b^*)$ is
# their inner product. With $\odot$ for a product entry by entry, the tangent space at $b$ consists
# of all $z$ with
#
# $$ \operatorname{Re}(z \odot b^*) = 0. \tag{24} $$
#
# **The projection.** To project any vector on the tangent space, subtract from each entry its part
# along $b_i$. We write that as $\operatorname{Proj}$. Applied to the ordinary, or *Euclidean*,
# gradient $\nabla J$, it gives the **Riemannian gradient**, the direction of steepest ascent along
# the circles:
#
# $$ \begin{aligned} \operatorname{grad} J &= \operatorname{Proj}(\nabla J) \cr &= \nabla J - \operatorname{Re}(\nabla J \odot b^*) \odot b. \end{aligned} \tag{25} $$
#
# The Euclidean gradient follows from the last chapter's first two facts:
#
# $$ \nabla J = \frac{\partial J}{\partial b^*} = Q\, b - p. \tag{26} $$
#
# **The retraction.** After a step of size $\tau$ along a direction $\eta$ in the tangent space,
# divide each entry by its length:
#
# $$ b_i \leftarrow \frac{b_i + \tau\,\eta_i}{|b_i + \tau\,\eta_i|}. \tag{28} $$
#
# Below, the function `tangent` is $\operatorname{Proj}$, and the argument `move` is $\tau\eta$.


# %%
def tangent(b: Array, vector: Array) -> Array:
    """(25): drop the part of each entry that points off its circle."""
    return vector - (vector * b.conj()).real * b


# %%
def retract(b: Array, move: Array) -> Array:
    """(28): move along the tangent, and return to the circles."""
    return (b + move) / abs(b + move)


# %% [markdown]
# ## Which direction?
#
# The obvious direction is that of *steepest descent*, $\eta = -\operatorname{grad} J$. It is a poor
# one where the cost has the shape of a long, narrow valley. There it points mostly across the
# valley, and the steps go from side to side. The **conjugate gradient** method adds a multiple of
# the previous direction. The parts of successive steps across the valley then cancel, and the parts
# along it add up. (The name has nothing to do with complex conjugates.)

# %% tags=["hide-input"]
figure, ax = canvas(2.2)
curvatures, around = np.array([1.0, 9.0]), np.linspace(0, 2 * np.pi, 200)
for size in (0.8, 1.6, 2.4, 3.16):
    line(ax, size * (np.cos(around) + 1j * np.sin(around) / 3), "#bbbbbb", lw=0.8)
for conjugate, color, style, steps in [
    (False, GREY, "o--", 12),
    (True, INK, "o-", 2),
]:
    points = [np.array([-3, 1 / 3])]
    eta = -curvatures * points[0]
    for _ in range(steps):
        gradient = curvatures * points[-1]
        points.append(points[-1] - eta * (gradient @ eta) / (eta @ (curvatures * eta)))
        new = curvatures * points[-1]
        eta = -new + conjugate * (new @ (new - gradient)) / (gradient @ gradient) * eta
    line(
        ax, np.array(points) @ [1, 1j], color, style, ms=4, lw=1.8 if conjugate else 1.2
    )
(
    label(ax, -1.6 + 1.25j, "Steepest descent (dashed)", GREY),
    label(ax, 1.5 + 1.25j, "Conjugate gradient", INK),
)
show(
    figure,
    "Two methods on a quadratic cost with a narrow valley. Each step goes to the lowest point along its line. Both take the same first step. The conjugate gradient method reaches the minimum with its second.",
    "Long elliptical contours. A dashed grey line zigzags towards their centre in many short steps, and a black one gets there in two.",
)

# %% [markdown]
# The previous direction was in the tangent space of the previous point, so it has to be projected
# at the new one. With a prime for the values of the previous iteration,
#
# $$ \eta = -\operatorname{grad} J + \xi\, \operatorname{Proj}(\eta'). \tag{27} $$
#
# ## The Polak–Ribière weight
#
# How large should the weight $\xi$ be? We derive it in the simplest setting, which is that of the
# illustration. Leave out the constraint, so that $b$ may be any vector, and nothing needs to be
# projected. The cost is the quadratic function of (23), and we suppose that it curves upwards in
# every direction. Suppose also that every step goes to the lowest point along its line, which is
# called an *exact line search*. We write the inner product of two complex vectors as
#
# $$ \langle a, z \rangle = \operatorname{Re}(a^H z). $$
#
# It is symmetric, and it is zero when the two are perpendicular. The previous step went from $b'$
# to $b = b' + \tau' \eta'$. The gradients at those two points are $\nabla J'$ and $\nabla J$.
#
# **How a step changes the gradient.** By (26), the gradient is $Qb - p$. Subtract its values at the
# two points, and $p$ cancels:
#
# $$ \nabla J - \nabla J' = \tau'\, Q\eta'. $$
#
# So a step along any direction changes the gradient by a multiple of $Q$ times that direction.
#
# **What an exact line search achieves.** By the last chapter's third fact, the derivative of the
# cost along $\eta'$ is $2\langle \eta', \nabla J \rangle$. At the lowest point of the line, that is
# zero:
#
# $$ \langle \eta', \nabla J \rangle = 0. $$
#
# The new gradient is perpendicular to the previous direction. With the change of the gradient
# above, this also gives the size of the step:
#
# $$ \tau' = -\frac{\langle \eta', \nabla J' \rangle}{\langle \eta', Q\eta' \rangle}. $$
#
# **Conjugate directions.** At $b$, nothing more can be gained along $\eta'$. We want that to remain
# true after the next step, so that we never have to search along $\eta'$ again. The next step,
# along $\eta$, adds $\tau Q\eta$ to the gradient. So the gradient stays perpendicular to $\eta'$
# only if
#
# $$ \langle \eta', Q\eta \rangle = 0. $$
#
# Two directions with this property are called **conjugate**. After exact line searches along both,
# the gradient is perpendicular to both. So we are at the lowest point of the whole plane that they
# span. In the illustration that plane is the whole space, and two steps are enough. Steepest
# descent makes $\eta$ perpendicular to $\eta'$ instead. After its step the gradient again has a
# component along $\eta'$, so it has to search in that direction once more.
#
# **The condition without $Q$.** The matrix $Q$ is Hermitian, so
# $\langle \eta', Q\eta \rangle = \langle \eta, Q\eta' \rangle$. And we saw that $Q\eta'$ is the
# change of the gradient, divided by $\tau'$. So the directions are conjugate if
#
# $$ \langle \eta,\ \nabla J - \nabla J' \rangle = 0. $$
#
# **Solving for the weight.** Put $\eta = -\nabla J + \xi \eta'$ into this condition. It is linear
# in $\xi$, and gives
#
# $$ \xi = \frac{\langle \nabla J,\ \nabla J - \nabla J' \rangle}{\langle \eta',\ \nabla J - \nabla J' \rangle}. $$
#
# **Simplifying the denominator.** Its first part, $\langle \eta', \nabla J \rangle$, is zero
# because the line search was exact. That leaves $-\langle \eta', \nabla J' \rangle$. Now $\eta'$
# was itself $-\nabla J'$, plus a multiple of the direction before it. That earlier direction is
# perpendicular to $\nabla J'$, because its line search was exact too. So the denominator is
# $\langle \nabla J', \nabla J' \rangle = \|\nabla J'\|^2$.
#
# The result contains only gradients, so we can use it on the circles too, with the Riemannian
# gradient in place of the Euclidean one. It is the **Polak–Ribière weight**:
#
# $$ \xi = \frac{\langle \operatorname{grad} J,\ \operatorname{grad} J - \operatorname{grad} J' \rangle}{\|\operatorname{grad} J'\|^2}. $$
#
# The previous gradient is used here as it is, with no new projection. In the numerator a projection
# would change nothing, because it removes only a part that is perpendicular to
# $\operatorname{grad} J$.
#
# Let us follow the illustration with numbers. Its cost is $b_1^2 + 9 b_2^2$ for two real variables,
# so $Q$ is diagonal, with the entries 1 and 9, and $p = 0$. It starts at $b' = (-3, \tfrac13)$,
# where $\nabla J' = (-3, 3)$ and $\eta' = (3, -3)$. The exact step is $\tau' = 18/90 = \tfrac15$.
# It leads to $b = (-2.4, -\tfrac{4}{15})$, where $\nabla J = (-2.4, -2.4)$. So
# $\xi = 11.52/18 = 0.64$, and
#
# $$ \begin{aligned} \eta &= (2.4,\ 2.4) + 0.64\,(3,\ -3) \cr &= (4.32,\ 0.48). \end{aligned} $$
#
# That is $-1.8\, b$, so it points exactly at the minimum, which is the origin.
#
# The checks repeat these numbers, and then test the derivation on a random cost in five complex
# variables. They also confirm a stronger result, which we do not prove: each direction is conjugate
# to *all* the earlier ones, so that five steps reach the minimum.


# %% tags=["hide-input"]
def inner(a: Array, z: Array) -> float:
    return np.vdot(a, z).real


def unconstrained_steps(Q: Array, p: Array, b: Array) -> tuple[Array, ...]:
    """The directions, new gradients, weights and new points of exact line searches."""
    gradient = Q @ b - p
    eta, rows = -gradient, []
    for _ in range(len(b)):
        b = b - eta * inner(eta, gradient) / inner(eta, Q @ eta)
        previous, gradient = gradient, Q @ b - p
        xi = inner(gradient, gradient - previous) / inner(previous, previous)
        rows.append((eta, gradient, xi, b))
        eta = -gradient + xi * eta
    return tuple(np.array(column) for column in zip(*rows, strict=True))


etas, _, xis, _ = unconstrained_steps(
    np.diag([1, 9]), np.zeros(2), np.array([-3, 1 / 3])
)
check("The weight and direction worked by hand", [xis[0], *etas[1]], [0.64, 4.32, 0.48])

factor = np.random.default_rng(0).normal(size=(5, 8, 2)) @ [0.25, 0.25j]
Q, p = factor @ factor.conj().T, factor[:, 0]
etas, gradients, xis, points = unconstrained_steps(Q, p, np.ones(5))
check(
    "An exact line search leaves the gradient perpendicular to its direction",
    [inner(eta, new) for eta, new in zip(etas, gradients, strict=True)],
    0,
    within=1e-10,
)
check(
    "The Polak–Ribière weight is the one that solves ⟨η′, Qη⟩ = 0",
    xis[:-1],
    [inner(etas[i], Q @ gradients[i]) / inner(etas[i], Q @ etas[i]) for i in range(4)],
    within=1e-10,
)
products = (etas.conj() @ Q @ etas.T).real
check(
    "All five directions are conjugate",
    products,
    np.diag(products.diagonal()),
    within=1e-10,
)
check("Five steps reach the minimum", points[-1], np.linalg.solve(Q, p), within=1e-10)

# %% [markdown]
# Along the circles our cost is not exactly quadratic, and our line search will not be exact. So the
# directions are only approximately conjugate, and we add two safeguards. First, a negative $\xi$ is
# replaced by zero. Second, the $\eta$ of (27) must be a **descent direction**, one along which the
# cost falls at first: $\langle \operatorname{grad} J, \eta \rangle < 0$. If it is not, we
# *restart*, with $\eta = -\operatorname{grad} J$. The very first direction is
# $-\operatorname{grad} J$ too.
#
# The function `np.vdot(a, z)` is $a^H z$, so its real part is $\langle a, z \rangle$.


# %%
def conjugate_direction(b: Array, grad: Array, last_grad: Array, last: Array) -> Array:
    """(27): minus the gradient, plus a share of `last` if the cost still falls."""
    weight = np.vdot(grad, grad - last_grad).real / np.vdot(last_grad, last_grad).real
    direction = -grad + max(weight, 0) * tangent(b, last)
    return direction if np.vdot(grad, direction).real < 0 else -grad


# %% [markdown]
# ## How far?
#
# Along a descent direction, the cost is sure to fall only for a short distance. By the last
# chapter's third fact, a small step $\tau$ lowers it by about $\tau \Lambda$, where
#
# $$ \Lambda = -2\,\langle \operatorname{grad} J, \eta \rangle $$
#
# is the *predicted decrease* per unit of step. **Armijo's rule** accepts a step if the actual
# decrease is at least a fixed share of the predicted one. We take a quarter:
#
# $$ J(b) - J(\text{new } b) \ \ge\ \tfrac14\, \tau \Lambda. $$
#
# If the step fails this test, halve $\tau$ and try again. A short enough step achieves nearly all
# of its predicted decrease, so some step is accepted, provided that $\Lambda$ is positive. The
# restart ensures that it is. Together, the two rules make every step lower the cost.
#
# The first size to try is twice the last accepted one, so that steps can grow as well as shrink.
# But it is never more than $1/\|\eta\|$, at which no phase changes by more than $45°$. The first
# iteration has no earlier step, and tries just that limit. The algorithm stops when a step lowers
# the cost by less than $\varepsilon$, and that last step is kept. The box has every rule and
# constant.
#
# > **Algorithm 1.** The inputs are $Q$, $p$ and the initial phase factors $b$. The constants are
# > $\varepsilon = 10^{-3}$ and $I_\text{max} = 200$.
# >
# > Compute $\operatorname{grad} J$ at $b$ by (26) and (25). Set $\eta = -\operatorname{grad} J$ and
# > $\tau = \infty$. Then repeat these steps, at most $I_\text{max}$ times:
# >
# > 1. If $\|\operatorname{grad} J\| < 10^{-100}$, the gradient counts as zero: return $b$.
# > 2. Set $\Lambda = -2\,\langle \operatorname{grad} J, \eta \rangle$, and
# >    $\tau \leftarrow \min(2\tau,\ 1/\|\eta\|)$.
# > 3. Compute a trial point from $b$ and $\tau\eta$ by (28). Its *decrease* is
# >    $J(b) - J(\text{trial})$.
# > 4. If the decrease is less than $\tfrac14 \tau \Lambda$, halve $\tau$ and go back to step 3. But
# >    if 40 trials have failed in this iteration, return $b$.
# > 5. Replace $b$ by the trial point. If the decrease is less than $\varepsilon$, return this new
# >    $b$.
# > 6. Keep the gradient and the direction as $\operatorname{grad} J'$ and $\eta'$. Compute
# >    $\operatorname{grad} J$ at the new $b$.
# > 7. Compute $\eta$ by (27), with the Polak–Ribière weight and both safeguards.
# >
# > After $I_\text{max}$ iterations, return $b$.
#
# The values of $\varepsilon$ and $I_\text{max}$ are the paper's. It names Armijo's rule but gives
# no numbers for it, so the other constants are our choices. In the book's function, the variable
# `predicted` is $\Lambda$.

# %%
TOLERANCE, MAX_ITERATIONS, HALVINGS = 1e-3, 200, 40  # ε, I_max, trials of one step
ARMIJO = 0.25  # the share of the predicted decrease that a step must achieve


# %%
def analog_beamformer(quadratic: Array, linear: Array, b: Array) -> Array:
    """Algorithm 1: from the phase factors b, minimize the cost (23)."""

    def cost(b: Array) -> float:
        return np.vdot(b, quadratic @ b - 2 * linear).real

    grad = tangent(b, quadratic @ b - linear)  # (26), then (25)
    direction, step = -grad, np.inf
    for _ in range(MAX_ITERATIONS):
        if np.linalg.norm(grad) < 1e-100:
            break
        predicted = -2 * np.vdot(grad, direction).real  # the decrease per unit of step
        step = min(2 * step, 1 / np.linalg.norm(direction))
        for _ in range(HALVINGS):
            trial = retract(b, step * direction)
            decrease = cost(b) - cost(trial)
            if decrease >= ARMIJO * step * predicted:
                break
            step /= 2
        else:  # no step was good enough
            break
        b, last_grad = trial, grad
        if decrease < TOLERANCE:
            break
        grad = tangent(b, quadratic @ b - linear)
        direction = conjugate_direction(b, grad, last_grad, direction)
    return b


# %% [markdown]
# In the book's function, the loop over the trials has an `else`. Python runs that part only if the
# loop ended without a `break`.
#
# ## The running example
#
# We start as in the last chapter, update the digital beamformer once, and then run Algorithm 1 on
# the phases. The slack variables keep the values that they had at the start.

# %%
paths = normalize_noise(example.paths, scenario.noise_mw)
h = channel(paths, scenario.home, np.zeros((2, 3)), scenario.offsets)
shifts, budget = np.ones(4, complex), scenario.power_mw / len(scenario.offsets)
effective = analog_matrix(shifts, subarrays=2).conj().T @ h.T
digital = effective * np.sqrt(budget) / np.linalg.norm(effective)
u, v = slack(effective.conj().T @ digital)
digital = digital_beamformer(effective, u, v, budget)

better = analog_beamformer(*analog_cost(h, digital, u, v), shifts)
for b in (shifts, better):
    rate = sum_rate(h.conj() @ analog_matrix(b, subarrays=2) @ digital)
    print(f"Phases of {np.degrees(np.angle(b)).round()} degrees: {rate:.3f} bit/s/Hz")

# %% [markdown]
# The two antennas of each sub-array now have different phases, which steers its beam to one side.
# The digital beamformer cannot do that, so the phase shifters have added a gain of their own.
#
# The widget has this same cost, and starts from poor phases. It uses steepest descent, and shows
# each iteration in three stages. The close view has an arrow for each. The grey arrow is the step
# $-\tau\nabla J$, with the $\tau$ that Armijo's rule accepts. The pink arrow is its projection (25)
# on the tangent, and the blue arrow is the retraction (28). The close view zooms to fit the arrows.
# An arrow that is too short to see has no label.

# %% tags=["remove-input"]
widgets.circles(*analog_cost(h, digital, u, v))

# %% [markdown]
# The checks use sixteen shifters and a random channel. One repeats the descent in the narrow
# valley, to see that (27) reaches the minimum in two steps. The last compares the whole of
# Algorithm 1 with the package's compiled version, which never forms $Q$.

# %% tags=["hide-input"]
H, W_D = rng.normal(size=(4, 16, 2)) @ [1, 1j], rng.normal(size=(4, 4, 2)) @ [0.1, 0.1j]
b, other = np.exp(2j * np.pi * rng.random((2, 16)))
u, v = slack(H.conj() @ analog_matrix(b, 4) @ W_D)
Q, p = analog_cost(H, W_D, u, v)


def J(b: Array) -> float:
    """Minus the surrogate, from its definition."""
    return -surrogate(H.conj() @ analog_matrix(b, 4) @ W_D, u, v)


check(
    "(23) falls as (17) rises",
    np.vdot(b, Q @ b - 2 * p).real - np.vdot(other, Q @ other - 2 * p).real,
    J(b) - J(other),
)
real, imaginary = (
    [(J(b + e) - J(b - e)) / 2e-6 for e in unit * np.eye(16)] for unit in (1e-6, 1e-6j)
)
check(
    "(26) agrees with a finite difference in each entry",
    Q @ b - p,
    (real + 1j * np.array(imaginary)) / 2,
    within=1e-7,
)
check(
    "(24): a projected step keeps every length, to first order",
    abs(b + 1e-7 * tangent(b, other)),
    1,
)
by_phase = np.array([J(b * e) - J(b / e) for e in np.exp(1e-6j * np.eye(16))]) / 2e-6
check(
    "(25) agrees with a finite difference in each phase",
    tangent(b, Q @ b - p),
    1j * b * by_phase / 2,
    within=1e-7,
)
check(
    "(28) changes the example's phase by arctan ¼",
    retract(np.ones(1), 0.25j),
    np.exp(1j * np.arctan(0.25)),
)

curvatures = np.array([1.0, 9.0])
place = np.array([-3.0, 0.5])  # small phases, near b = 1
gradient = curvatures * place
place = place - gradient * (gradient @ gradient) / (gradient @ (curvatures * gradient))
eta = conjugate_direction(
    np.ones(2), 1j * curvatures * place, 1j * gradient, 0.3 - 1j * gradient
)
check(
    "(27) points at the valley's minimum after one step",
    eta / np.linalg.norm(eta),
    -1j * place / np.linalg.norm(place),
)

initial = np.exp(2j * np.pi * rng.random((30, 16)))
ours = [analog_beamformer(Q, p, each) for each in initial]
for each in initial:
    update_analog(H, W_D, u, v, each, 1e-3, 200)
check(
    "Algorithm 1 ends where the compiled one does, from 30 initial points",
    ours,
    initial,
    within=1e-8,
)

# %% [markdown]
# ## What it means for a designer
#
# Algorithm 1 finds a local minimum, which need not be the lowest one. That is enough, since
# alternating optimisation needs only an improvement in each block. Each call begins from the phases
# that the previous call found, which are nearly right already. So after the first few calls it
# needs very few steps.
#
# Real phase shifters have only a few settings. [A later chapter](hardware.ipynb) quantises these
# phases to them.
#
# ## Summary
#
# - With everything else fixed, the cost is quadratic in the phase factors, which must stay on their
#   circles.
# - Each iteration projects the gradient on the tangent space, adds a multiple of the previous
#   direction, takes a step and retracts.
# - The Polak–Ribière weight makes successive directions conjugate, if the cost is quadratic and the
#   line search is exact.
# - Armijo's rule, with a descent direction, makes every step lower the cost.
#
# **Further reading.** {cite:t}`boumal2023` teaches optimisation on manifolds from the start.
# {cite:t}`yu2016` apply it to phase shifters. Pymanopt is a library for it {cite:p}`pymanopt`, and
# the package's tests compare Algorithm 1 with it.
#
# ## Exercises
#
# **1.** Take the second step of the example with one shifter, from $b = (4 + j)/\sqrt{17}$. What is
# the Riemannian gradient there? Give its length. At which points of the circle is it zero?

# %% tags=["answer"]
exercises.check_number("analog-gradient", ...)  # the length of the Riemannian gradient

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The term $Qb$ points along $b$, so the projection removes it. What is left of $-p$ is its part
# along $jb$, which is $-\operatorname{Im}(p\, b^*)\; jb$. Now
# $p\, b^* = (2 + j)(4 - j)/\sqrt{17} = (9 + 2j)/\sqrt{17}$. So the gradient is $-2jb/\sqrt{17}$.
# Its length is about 0.485, roughly half of what it was at the start.
#
# It is zero where $p\, b^*$ is real, at $b = \pm p/|p|$. One is the minimum of the cost on the
# circle, and the other is the maximum.
#
# </details>

# %% tags=["solution"]
one, aim = np.array([4 + 1j]) / np.sqrt(17), 2 + 1j
check(
    "The gradient",
    tangent(one, one - aim),
    -1j * one * exercises.answer("analog-gradient"),
)
ends = np.array([1, -1]) * aim / abs(aim)
check("It is zero at both points", tangent(ends, ends - aim), 0)

# %% [markdown]
# **2.** A method that works on the phases moves $b$ to $b\,e^{j\tau}$. Another takes the tangent
# step $j\tau b$, and retracts. By how much do the two new phases differ? Give the size of the
# difference for $\tau = 0.1$, in milliradians.

# %% tags=["answer"]
exercises.check_number("analog-retraction", ...)  # the difference of phase, in mrad

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The step leads to $b\,(1 + j\tau)$, and the retraction keeps only its phase. So it changes the
# phase of $b$ by $\arctan\tau = \tau - \tau^3/3 + \dots$ The two differ by about $\tau^3/3$, which
# is negligible for short steps: at $\tau = 0.1$ it is 0.33 mrad. For long steps the retraction
# moves much less: it never changes a phase by more than $90°$.
#
# </details>

# %% tags=["solution"]
gap = np.angle(b * np.exp(0.01j) / retract(b, 0.01j * b))
check("They differ by τ³/3", gap, 0.01**3 / 3, within=1e-3)
gap = np.angle(b * np.exp(0.1j) / retract(b, 0.1j * b))
check("At τ = 0.1", 1000 * gap, exercises.answer("analog-retraction"), within=1e-9)

# %% [markdown]
# **3.** Hold every entry of $b$ fixed but one. Find that entry's best value in closed form. What
# algorithm does this suggest?
#
# <details class="solution"><summary>Solution</summary>
#
# The term $Q_{ii}|b_i|^2$ is constant on the circle. The other terms that depend on $b_i$ add up to
# $-2\operatorname{Re}(b_i^*\, \tilde p_i)$, with
#
# $$ \tilde p_i = p_i - \sum_{i' \ne i} Q_{ii'}\, b_{i'}. $$
#
# That is our one-shifter problem, so the best value is $\tilde p_i/|\tilde p_i|$. Setting each
# entry in turn in this way never raises the cost, and needs no step size. It is called *coordinate
# descent*. When it has converged, no single phase can be improved. So the Riemannian gradient is
# zero, and Algorithm 1 would stop there too.
#
# </details>

# %% tags=["solution"]
entries, costs = b.copy(), [J(b)]
for i in np.tile(np.arange(16), 400):
    rest = p[i] - Q[i] @ entries + Q[i, i] * entries[i]
    entries[i] = rest / abs(rest)
    if len(costs) < 100:
        costs.append(J(entries))
check_at_most("No update raises the cost", costs[1:], costs[:-1])
check(
    "It converges to a point where the gradient is zero",
    tangent(entries, Q @ entries - p),
    0,
    within=1e-6,
)

# %% [markdown]
# **4.** A phase shifter with $B$ bits has only $2^B$ settings. Their phases are equally spaced
# around the circle, and one of them is 0. The simplest design for such shifters runs Algorithm 1,
# and then *quantises* the result: it replaces each phase factor by the nearest setting. Write that
# step. You may assume that no phase is exactly half-way between two settings.


# %% tags=["exercise"]
def quantize_phases(b: Array, bits: int) -> Array:
    """The nearest phase factors that shifters with this many bits can produce.

    b : (NM,), complex, each entry of length 1. Returns (NM,), complex.
    """
    ...  # write your code here


exercises.check(quantize_phases)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The function `np.angle` gives the phases in radians. Measure them in units of the spacing between
# two settings, and round them to whole numbers.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# The spacing of the settings is $\Delta = 2\pi/2^B$. The setting nearest to a phase $\phi$ is
# $\Delta \operatorname{round}(\phi/\Delta)$. The phases $\pi$ and $-\pi$ give the same phase
# factor, so they need no special treatment. No phase changes by more than $\Delta/2$, which is
# $22.5°$ for three bits.
#
# </details>

# %% tags=["solution"]
exercises.solution("quantize_phases")

# %% [markdown]
# **5.** Many papers solve (23) with a surrogate, which needs no line search. We are minimising, so
# the surrogate must lie *above* the cost, and the method is called *majorise–minimise*. Let $b'$ be
# the present point, and $\Delta = b - b'$. Expanding the cost gives exactly
#
# $$ \begin{aligned} J(b) = J(b') &+ 2\,\langle \Delta,\ Qb' - p \rangle \cr &+ \Delta^H Q\, \Delta. \end{aligned} $$
#
# The last term is at most $d\,\|\Delta\|^2$, where $d > 0$ is the largest eigenvalue of $Q$. Put
# that in its place, and the result is a surrogate that is tight at $b'$. Find the phase factors
# that minimise it, in closed form; you may assume that they are unique. Write a function that
# repeats this update a given number of times.


# %% tags=["exercise"]
def majorize_minimize(quadratic: Array, linear: Array, b: Array, updates: int) -> Array:
    """The phase factors after `updates` updates of majorise–minimise on (23), from b.

    quadratic : Q, (NM, NM). linear : p, (NM,). b : (NM,). Returns (NM,).
    """
    ...  # write your code here


exercises.check(majorize_minimize)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# On the circles, $\|b\|^2$ is constant. So the surrogate is a constant minus
# $2\langle b, z \rangle$, for a vector $z$ that you can find. Each entry is then the one-shifter
# problem. The function `np.linalg.eigvalsh` gives the eigenvalues of a Hermitian matrix.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# On the circles, $\|\Delta\|^2 = 2NM - 2\langle b, b' \rangle$. So the surrogate is a constant
# minus $2\langle b, z \rangle$, with
#
# $$ z = d\, b' - (Qb' - p). $$
#
# Each $b_i$ appears in one term only, and that term is least when $b_i$ points along $z_i$. So
# $b_i = z_i/|z_i|$.
#
# This is a step of size $1/d$ against the Euclidean gradient, followed by a return to the circles.
# It never raises the cost, for the reason that we saw in [fractional
# programming](fractional.ipynb). Each update is simpler than an iteration of Algorithm 1, but its
# steps are short when $d$ is large.
#
# </details>

# %% tags=["solution"]
exercises.solution("majorize_minimize")
