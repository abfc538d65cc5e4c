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
# # Algorithm 2
#
# We have almost all the parts. We can update the slack variables, solve for the digital beamformer,
# improve the phases, and find the direction in which each sub-array should move and rotate. This
# chapter adds the one thing that is missing, the *length* of that step. It then joins the parts into
# the paper's **Algorithm 2**. We run it, compare it with the package's compiled solver, and change a
# line to see what happens.

# %%
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray as Array

import sixdma
from sixdma import Design, Element, InputError, Paths, Scenario
from sixdma.model.elements import as_element
from sixdma.teaching import exercises
from sixdma.teaching.example import paths, scenario
from sixdma.reference import (
    analog_beamformer,
    analog_cost,
    analog_matrix,
    channel,
    channel_gradient,
    digital_beamformer,
    normalize_noise,
    pose_gradients,
    slack,
    subarray_channel,
    sum_rate,
    surrogate,
)

# %% tags=["hide-input"]
import cProfile
import pstats
import time

import matplotlib.pyplot as plt

from sixdma.experiments.statistics import gain
from sixdma import widgets
from sixdma.plots import GREEN, GREY, INK, LINE_STYLES, RED, WIDTH
from sixdma.plots.things import FEASIBLE
from sixdma.teaching.notebook import begin, check, check_at_most, say, show, table

begin()

# %% [markdown]
# ## The constants
#
# This chapter uses four constants. [A box further down](#algorithm-2-in-one-box) lists them again,
# together with those of the earlier chapters.
#
# | Name | Value | What it does | From |
# |---|---|---|---|
# | $\varepsilon$ | $10^{-3}$ | A smaller change ends a loop: in bit/s/Hz here, in nats in Algorithm 1 | The paper |
# | $I_\text{max}$ | 200 | The most iterations, and the most steps of Algorithm 1 | The paper |
# | $\kappa$ | 10 | The first step size to try, for lengths in wavelengths and angles in radians | The paper; the units are ours |
# | | 40 | The most trials of one step | Ours |
#
# These numbers have a meaning only in our units. The surrogate is in nats, the noise has a power of
# 1, and the budget $P$ is in milliwatts, so that the default 10 dBm is $P = 10$. (This $\kappa$ is
# the paper's name for a step size. It is not related to the exponent of the radiation pattern.)

# %%
TOLERANCE, MAX_ITERATIONS, HALVINGS = 1e-3, 200, 40
FIRST_STEP = 10.0

# %% [markdown]
# ## How far to go
#
# A gradient gives an ascent direction, but it describes the objective only near the present point.
# Choosing the length of a step along a given direction is called a *line search*. The paper uses a
# **backtracking line search**: try a long step, and halve it until the new pose is feasible and the
# objective is no lower.
#
# Try it on [the rail](poses.ipynb#one-antenna-on-a-rail), where the power is $\cos^2(\pi x/2)$. The
# antenna is at $x = \tfrac12$, where the power is a half and its derivative is $-\pi/2$. Let every
# position within one wavelength of the origin be feasible. The step sizes $10$, $5$, $\tfrac52$ and
# $\tfrac54$ all lead outside. The size $\tfrac58$ leads to $x = \tfrac12 - \tfrac{5\pi}{16}$, which
# is just to the right of $-\tfrac12$. This step passes the maximum at $x = 0$, and ends on its other
# side. But the power there is a little higher than at the start, so the step is accepted.

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(WIDTH, 2.8))
x = np.linspace(-3.8, 1.4, 400)
ax.axvspan(-1, 1, -0.1, 1.1, **FEASIBLE)
ax.plot(x, np.cos(np.pi * x / 2) ** 2, color=INK)
ax.axhline(0.5, color=GREY, ls="--", lw=1)
for size, name, marker, color, shift in [
    (2.5, "κ = 5/2", "X", RED, (8, -14)),
    (1.25, "κ = 5/4", "X", RED, (-46, -14)),
    (0.625, "κ = 5/8", "o", GREEN, (7, -14)),
    (0, "Start", "o", INK, (3, 8)),
]:
    at = 0.5 - size * np.pi / 2
    ax.plot(at, np.cos(np.pi * at / 2) ** 2, marker, color=color, ms=9)
    ax.annotate(
        name,
        (at, np.cos(np.pi * at / 2) ** 2),
        shift,
        textcoords="offset points",
        color=color,
        fontsize=10,
    )
ax.text(0, 0.04, "Feasible", ha="center", fontsize=11)
ax.set(xlabel="$x$ (wavelengths)", ylabel="Power $|h|^2$")
ax.grid(False)
show(
    figure,
    "The last three trials of one backtracking search. It accepts the first that is feasible and not below the horizontal line. Both crosses are infeasible, so the power there is never computed. The green dot need not be the best step. It must only be no worse than the start.",
    "A wavy curve with a shaded band of feasible positions. Two crosses lie outside the band. A green dot lies inside, on the far side of the peak from the start.",
)

# %% [markdown]
# For sub-array $n$ the objective is the surrogate $\mathcal L$, with all other variables fixed. Start
# from $\kappa = 10$, and halve it until the trial centre $\hat c$ passes both tests:
#
# $$ \begin{gathered} \hat c = c_n + \kappa\, \nabla_{c_n}\mathcal L, \cr \hat c \in \mathcal C_n, \quad \mathcal L(\hat c) \ge \mathcal L(c_n). \end{gathered} \tag{36} $$
#
# Then do the same for the angles, again from $\kappa = 10$:
#
# $$ \begin{gathered} \hat r = r_n + \kappa\, \nabla_{r_n}\mathcal L, \cr \hat r \in \mathcal R, \quad \mathcal L(\hat r) \ge \mathcal L(r_n). \end{gathered} \tag{37} $$
#
# Both feasible sets are *boxes*: each coordinate may differ from that of a point `middle` by at most
# `limit`. For the centre, `middle` is the centre of the movable region, and `limit` is half its side,
# $D/2$. For the angles, `middle` is zero, and `limit` is the rotation range $\zeta$, in radians. So
# one function can do both searches. If none of 40 trials passes, the sub-array stays where it is.


# %%
def backtrack(
    objective: Callable, start: Array, gradient: Array, middle: Array, limit: float
) -> Array:
    """(36) and (37): halve a step until it is within `limit` of `middle`, and no worse."""
    before, step = objective(start), FIRST_STEP
    for _ in range(HALVINGS):
        trial = start + step * gradient
        if abs(trial - middle).max() <= limit and objective(trial) >= before:
            return trial
        step /= 2
    return start


# %% [markdown]
# ## Moving one sub-array
#
# Two details decide whether this works. The paper states neither, so both are our interpretation.
#
# **Set the gradient's $y$ component to zero.** A region is flat, but [the gradient has a component
# along $y$](poses.ipynb#the-running-example). Any step along the whole gradient, however short,
# leaves the region. Used exactly as printed, (36) would never move a sub-array. So we set that
# component to zero first. This also keeps the centre in the plane of its region, which `backtrack`
# does not test: its box has the same limit along $y$ as along $x$ and $z$.
#
# **Compute the gradient for the angles after the move.** The paper lists both gradients before both
# steps. But the move changes the phases, so a gradient from the old position may not be an ascent
# direction at the new one. We therefore compute it again at the new centre, and with it the channel
# gradient. The slack variables stay as they are. `Settings(orientation_gradient="before")` gives the
# printed order.
#
# While we try poses for one sub-array, what the users receive from the others does not change. So we
# compute that once, and for each trial add the contribution of this sub-array. A `Design` holds the
# centres, the angles, $W_A$ and $W_D$, and its `precoder` is $W_A W_D$. In the `Scenario`, $D$ is
# `region_wavelengths`, $\zeta$ is `rotation_deg`, in degrees, and the centres of the regions are
# `home`.


# %%
def improve_pose(
    scenario: Scenario, paths: Paths, design: Design, n: int, u: Array, v: Array
) -> tuple[Array, Array]:
    """Move sub-array n, and then rotate it. Returns its new centre and angles."""
    c, r, offsets = design.centers[n], design.angles[n], scenario.offsets
    max_shift = scenario.region_wavelengths / 2
    max_angle = np.radians(scenario.rotation_deg)
    beams = np.split(design.precoder, len(design.centers))[n]  # this sub-array's rows
    h = channel(paths, design.centers, design.angles, offsets)
    others = (
        h.conj() @ design.precoder
        - subarray_channel(paths, c, r, offsets).conj() @ beams
    )

    def received(c: Array, r: Array) -> Array:
        return others + subarray_channel(paths, c, r, offsets).conj() @ beams

    def value(c: Array, r: Array) -> float:
        return surrogate(received(c, r), u, v)

    def gradients(c: Array, r: Array) -> tuple[Array, Array]:
        grad_h = channel_gradient(received(c, r), beams, u, v)
        return pose_gradients(paths, c, r, offsets, grad_h)

    grad = gradients(c, r)[0] * [1, 0, 1]  # the region is flat: drop the y part
    c = backtrack(lambda trial: value(trial, r), c, grad, scenario.home[n], max_shift)
    grad = gradients(c, r)[1]  # computed again, at the new centre
    r = backtrack(lambda trial: value(c, trial), r, grad, np.zeros(3), max_angle)
    return c, r


# %% [markdown]
# ## The whole algorithm
#
# **The initial point.** We first scale the paths so that the noise has a power of 1. Every sub-array
# is upright, at the centre of its region, and every phase factor is 1. The digital beamformer is MRT
# for the effective channels $\psi_k = W_A^H h_k$, scaled by one common factor to use the budget (20):
#
# $$ W_D = \sqrt{\frac{P}{M}}\; \frac{[\psi_1, \dots, \psi_K]}{\|[\psi_1, \dots, \psi_K]\|_F}. $$
#
# If every channel is zero, so is $W_D$. The paper gives only the initial poses. It is important that
# every user starts with a beam, since [a beam of zero stays zero](fractional.ipynb#exercises).
#
# **An iteration** is one pass of alternating optimisation, and has four steps. The slack variables
# are updated in the first, and are held fixed in the other three.
#
# 1. Set $u$ and $v$ by (18) and (19), so that the surrogate is tight.
# 2. Set $W_D$ by (22).
# 3. Improve the phases by Algorithm 1, starting from their present values.
# 4. Take the sub-arrays in [the order of their numbers](geometry.ipynb#the-limits-of-the-motors).
#    Move each one once by (36), and then rotate it once by (37). Each uses the new poses of those
#    before it.
#
# **The algorithm stops** when an iteration changes the sum rate by less than $\varepsilon$, or after
# $I_\text{max}$ iterations. The result of that last iteration is kept.
#
# ### Algorithm 2 in one box
#
# The box collects the steps and the constants of five chapters: [the problem](problem.ipynb), [the
# surrogate](fractional.ipynb), [the digital beamformer](digital.ipynb), [the analog
# beamformer](analog.ipynb) and this one. The gradients are those of [the last chapter](poses.ipynb).
#
# > **Input:** the paths, the power budget $P$, the noise power, the side $D$ of a region, and
# > the rotation range $\zeta$.
# >
# > **Start:** divide every path gain by the square root of the noise power. Put each sub-array
# > upright at the centre of its region. Set every phase factor to 1, and $W_D$ to MRT with the power
# > $P/M$. Record the sum rate.
# >
# > **Repeat** at most $I_\text{max}$ times:
# >
# > 1. **Slack variables.** Set $u$ by (18) and $v$ by (19).
# > 2. **Digital beamformer.** Set $W_D$ by (22). Use $\lambda = 0$ if the power is then at most
# >    $P/M$. Otherwise find $\lambda$ by bisection, and use the upper end of the last interval.
# > 3. **Analog beamformer** (Algorithm 1). Form the cost (23). Then, at most $I_\text{max}$ times:
# >    - Find the Riemannian gradient (25). Stop if it is zero.
# >    - Find the direction $\eta$ by (27), with $\xi \ge 0$. Use minus the gradient in the first
# >      step, and whenever $\eta$ is not a descent direction.
# >    - Halve $\tau$ until the step (28) passes Armijo's rule, and take it. Stop if no trial passes.
# >    - Stop if the cost fell by less than $\varepsilon$.
# > 4. **Poses.** For each sub-array in turn:
# >    - Find the gradient (30), and set its $y$ component to zero.
# >    - Halve $\kappa$ until (36) holds, and move. Stay if no trial passes.
# >    - Find the gradient (31), at the new centre.
# >    - Halve $\kappa$ until (37) holds, and rotate. Stay if no trial passes.
# > 5. **Test.** Compute the channel in the new poses, and record the sum rate. Stop if it changed by
# >    less than $\varepsilon$.
# >
# > **Output:** the poses, $W_A$, $W_D$ and the recorded sum rates.
# >
# > | Step | Constant | Value |
# > |---|---|---|
# > | Input | $P$, by default | 10 mW |
# > | Input | The noise power, by default | $10^{-8}$ mW |
# > | Input | $D$ in wavelengths, by default | 2 |
# > | Input | $\zeta$, by default | 20° |
# > | 2 | An eigenvalue of $\Psi$ is left out if it is at most this share of the largest | $10^{-14}$ |
# > | 2 | The bisection ends when its interval is this share of its upper end | $10^{-13}$ |
# > | 3 | A gradient counts as zero below this norm | $10^{-100}$ |
# > | 3 | The first $\tau$ of a step is this multiple of the last accepted one | 2 |
# > | 3 | The largest $\tau$, which the first step starts from | $1/\Vert\eta\Vert$ |
# > | 3 | Armijo's rule asks for this share of the predicted decrease, `ARMIJO` | 0.25 |
# > | 4 | The first $\kappa$ of every search, `FIRST_STEP` | 10 |
# > | 3, 4 | The most trials of one search, `HALVINGS` | 40 |
# > | 3, 5 | The tolerance $\varepsilon$, `TOLERANCE` | 0.001 |
# > | 3, 5 | The most repetitions $I_\text{max}$ of Algorithm 1 and of the main loop, `MAX_ITERATIONS` | 200 |
# >
# > Lengths are in wavelengths, and angles in radians. The surrogate and the cost are in nats, and the
# > sum rate is in bit/s/Hz.


# %%
def algorithm_2(scenario: Scenario, paths: Paths) -> tuple[Design, list[float]]:
    """The design, and the sum rate at the start and after each iteration."""
    paths, offsets = normalize_noise(paths, scenario.noise_mw), scenario.offsets
    subarrays, budget = len(scenario.home), scenario.power_mw / len(offsets)  # (20)
    centers, angles = scenario.home.copy(), np.zeros_like(scenario.home)
    shifts = np.ones(subarrays * len(offsets), complex)
    h = channel(paths, centers, angles, offsets)
    analog = analog_matrix(shifts, subarrays)
    digital = analog.conj().T @ h.T  # MRT, scaled to full power
    digital *= np.sqrt(budget) / (np.linalg.norm(digital) or 1)
    history = [sum_rate(h.conj() @ analog @ digital)]

    for _ in range(MAX_ITERATIONS):
        u, v = slack(h.conj() @ analog @ digital)
        digital = digital_beamformer(analog.conj().T @ h.T, u, v, budget)
        shifts = analog_beamformer(*analog_cost(h, digital, u, v), shifts)
        analog = analog_matrix(shifts, subarrays)
        for n in range(subarrays):
            design = Design(centers, angles, analog, digital)
            centers[n], angles[n] = improve_pose(scenario, paths, design, n, u, v)
        h = channel(paths, centers, angles, offsets)
        history.append(sum_rate(h.conj() @ analog @ digital))
        if abs(history[-1] - history[-2]) < TOLERANCE:
            break
    return Design(centers, angles, analog, digital), history


# %% [markdown]
# That is the whole algorithm. Here it is on the running example.

# %%
design, history = algorithm_2(scenario, paths)
iterations = len(history) - 1
print(f"From {history[0]:.2f} to {history[-1]:.2f} bit/s/Hz in {iterations} iterations")
print("Moves (wavelengths):\n", (design.centers - scenario.home).round(2))
print("Angles (degrees):\n", np.degrees(design.angles).round(1))

# %% tags=["hide-input"]
fixed = algorithm_2(
    replace(
        scenario, region_wavelengths=0, rotation_deg=0, pitch_wavelengths=scenario.pitch
    ),
    paths,
)[1]
figure, ax = plt.subplots(figsize=(WIDTH, 2.9))
ax.plot(history, label="Poses optimised", **LINE_STYLES["6dma"])
ax.plot(fixed, label="Poses fixed", **LINE_STYLES["sub-connected-fixed"])
ax.set(
    xlabel="Iteration", ylabel="Sum rate (bit/s/Hz)", xticks=range(0, len(history), 3)
)
ax.legend()
show(
    figure,
    f"Algorithm 2 on the running example. The sum rate never falls. With optimised poses it ends {history[-1] / fixed[-1] - 1:.0%} higher than with the beamformers alone.",
    "Two rising curves that start from the same point and become flat. The one with optimised poses ends clearly higher.",
)

# %% [markdown]
# Both sub-arrays have rolled to the limit of their rotation range, towards the slanted receivers.
#
# The package's own solver was written separately, for speed. It is compiled, and shares none of this
# code. If both are right, they must take the same steps. We compare them on the running example, and
# on three draws of the default set-up.

# %% tags=["hide-input"]
compiled = sixdma.solve(scenario, paths)
check(
    "(36): the running example's centres are the compiled solver's",
    design.centers,
    compiled.centers,
    within=1e-6,
)
check("(37): so are its angles", design.angles, compiled.angles, within=1e-6)
check("Algorithm 2 takes as many iterations", len(history) - 1, compiled.iterations)
check(
    "Algorithm 2 has the same rate after each", history, compiled.history, within=1e-8
)

# %% tags=["hide-input"]
default, profile = sixdma.Scenario(), cProfile.Profile()
draws = default.draw(seed=0, draws=3)
histories = [profile.runcall(algorithm_2, default, draws[i])[1] for i in range(3)]
theirs = sixdma.solve(default, draws)
check(
    "On the default set-up, the first five iterations agree",
    [each[:6] for each in histories],
    theirs.history[:, :6],
    within=1e-8,
)
check(
    "So do the final rates",
    [each[-1] for each in histories],
    theirs.sum_rate,
    within=1e-3,
)

# %% [markdown]
# The final rates have the wider limit because rounding errors grow from one iteration to the next.
# In a long run, the two programs may then decide one backtracking test differently.
#
# ## Your own Algorithm 2
#
# Each teaching chapter has a switch at its top, **Let me write it**. With it, you write the
# chapter's functions yourself, and each is checked. Together they are the whole algorithm.
#
# Here are all of them, with a ✓ at those that you have written. Choose a name to go to that
# function. You can run your Algorithm 2 at any time: where you have not written a function, the
# book's is used. If your functions are right, your curve lies on the book's. You can also download
# them as the file `my_algorithm.py`, to change it and to use it in your own work.
#
# The list leaves out `projecting`, `bare_channel` and `user_channel`, because Algorithm 2 does not
# use them. The function `path_weight` is the long form that `couplings` replaces.
#
# <div class="sixdma-own">
#
# *This list needs the book's website, with scripts on.* In Jupyter, replace the body of any of the
# chapters' functions with your own, and check it with, for example, `exercises.check(backtrack)`. To
# run your functions together, put them into a copy of `sixdma/reference.py` named `my_algorithm.py`.
#
# </div>
#
# To use the file on your computer, first install the package: run `pip install .` in a copy of the
# repository, or run the install cell of any downloaded chapter. Then save this script in the same
# folder as `my_algorithm.py`, and run it. The file's function `solve`, which the next section
# explains, calls your `algorithm_2`.
#
# ```python
# import sixdma
# from my_algorithm import solve
#
# scenario = sixdma.Scenario(users=3)
# draws = scenario.draw(seed=0, draws=5)
# result = sixdma.solve(scenario, draws, solver=solve)
# print(f"Mean sum rate: {result.sum_rate.mean():.2f} bit/s/Hz")
# ```
#
# ## Change a line
#
# Consider a sub-array with one angle at its limit. If the gradient still points outwards, no step is
# feasible, however short. So its *other* two angles cannot change either. There is a simple remedy.
# Do not reject a trial that is outside the box, but *project* it onto the box: set each coordinate
# that is beyond a limit to that limit. This is a **projected gradient** step. For the angles it is
#
# $$ \hat r = \operatorname{clip}(r_n + \kappa\, \nabla_{r_n}\mathcal L,\ -\zeta,\ \zeta), $$
#
# where $\operatorname{clip}$ limits each coordinate separately, as `np.clip` does. For the centre,
# the limits are those of its region. Every trial is then feasible. As before, we halve $\kappa$ until
# the objective at the projected trial is no lower than at the start, for at most 40 trials.


# %%
def projecting(
    objective: Callable, start: Array, gradient: Array, middle: Array, limit: float
) -> Array:
    """Like `backtrack`, but a trial outside the box is moved back to it."""
    before, step = objective(start), FIRST_STEP
    for _ in range(HALVINGS):
        trial = np.clip(start + step * gradient, middle - limit, middle + limit)
        if objective(trial) >= before:
            return trial
        step /= 2
    return start


# %% [markdown]
# To compare a variant fairly with the rest of the book, we give it the form of a *solver*. That is
# any function that takes a scenario and one draw, and returns a `Design`. Here is the solver for our
# functions. It rejects the inputs that they do not cover. It also lets the panel face in any
# direction, by converting the paths to the panel's coordinate system, and the poses back.


# %%
def solve(scenario: Scenario, paths: Paths) -> Design:
    """Algorithm 2 for one draw of ``6dma``, however the panel is mounted."""
    if paths.shape or as_element(scenario.element) != Element("dipole"):
        raise InputError("This solver takes one draw, and dipoles. Use sixdma.solve.")
    mount, upright = scenario.mount, replace(scenario, facing_deg=90, downtilt_deg=0)
    on_panel = Paths(paths.directions @ mount, paths.gains, paths.polarizations @ mount)
    found, _ = algorithm_2(upright, on_panel)
    centers, angles = scenario.to_site(found.centers, found.angles)
    return Design(centers, angles, found.analog, found.digital)


# %% [markdown]
# Python looks up the name `backtrack` each time that `improve_pose` runs. So we can give that name to
# `projecting` for one run, and then restore it. The function `sixdma.evaluate` computes each user's
# rate with the package's own model, so the result does not depend on our `channel` or `sum_rate`.

# %%
halving, backtrack = backtrack, projecting
try:
    changed = solve(scenario, paths)
finally:  # restore the name, even after an error
    backtrack = halving
changed_rate = sixdma.evaluate(scenario, paths, changed).sum()
print(f"{history[-1]:.2f} bit/s/Hz has become {changed_rate:.2f}")

# %% [markdown]
# With the package installed on your computer, you can pass the solver to `sixdma.solve`. The package
# then calls it for every draw, checks that each design is feasible, and computes the rates. This call
# needs compiled code, so it does not run in the web page.
#
# ```python
# draws = scenario.draw(seed=0, draws=10)
# result = sixdma.solve(scenario, draws, solver=solve)
# print(result.sum_rate.mean())
# ```

# %% tags=["hide-input"]
project = sixdma.Settings(boundary="project")
check(
    "The package's own projection agrees",
    changed_rate,
    sixdma.solve(scenario, paths, settings=project).sum_rate,
    within=1e-6,
)
ten = scenario.draw(seed=0, draws=10)
check(
    "With solver=solve, the mean rate of ten draws is the compiled solver's",
    sixdma.solve(scenario, ten, solver=solve, progress=False).sum_rate.mean(),
    sixdma.solve(scenario, ten).sum_rate.mean(),
    within=1e-3,
)

# %% tags=["remove-input"]
batch = default.draw(seed=0, draws=100)
result = sixdma.solve(default, batch)
projected = sixdma.solve(default, batch, settings=project)
say(
    f"One channel realisation is not enough to compare two methods. Over {batch.shape[0]} draws of the default set-up the gain is {gain(projected.sum_rate, result.sum_rate):+.1%}, with its 95% confidence interval in brackets. The widget replays both rules on a typical draw, the one whose gain is the median."
)

# %% [markdown]
# Under each sub-array is the map that it climbs in step 4 of the next iteration. It is the surrogate
# against the position of that sub-array's centre, with the beamformers, the rotations and the other
# positions fixed. Each map has its own colour scale, and changes in every iteration. A brighter peak
# elsewhere does not attract a sub-array, because the gradient depends only on the slope under it.

# %% tags=["remove-input"]
typical = np.argsort(projected.sum_rate / result.sum_rate)[batch.shape[0] // 2]
widgets.replay(default, batch[int(typical)])

# %% [markdown]
# The functions of Algorithm 2 are collected in the file `sixdma/reference.py`. For your own research,
# copy it, change it, and pass its `solve` to [a sweep](sweeps.ipynb). A sweep runs a solver on many
# draws, for each value of a parameter such as the power.
#
# ## Why it converges
#
# Step 1 makes the surrogate equal to the sum rate. Step 2 maximises the surrogate over $W_D$, and
# steps 3 and 4 accept only changes that do not lower it. The sum rate is never below the surrogate.
# So no iteration lowers the sum rate.
#
# The power is limited, so the sum rate has an **upper bound**: a number that no feasible design can
# exceed. A sequence that never falls and has an upper bound must converge. This is called **monotone
# convergence**, and many papers on alternating optimisation prove it by this same argument.

# %% tags=["hide-input"]
check_at_most(
    "In 100 draws, no iteration lowers the sum rate",
    result.history[:, :-1],
    result.history[:, 1:],
)

# %% [markdown]
# That is a statement about the *rates*. It does not say that the last design is the best, or even
# that it is a local maximum. We have just seen that a sub-array can stop although a feasible ascent
# direction exists. [The chapter on the joint solver](joint.ipynb) measures how much more rate is
# possible. That solver is the package's second method: it changes all the variables together, and
# searches from many initial points.
#
# ## What it costs
#
# The **computational complexity** of an algorithm says how its number of operations grows with the
# size of the problem. Constant factors are left out, which papers show by writing
# $\mathcal O(\cdot)$. For one iteration, the paper counts
#
# $$ \underbrace{K N^3}_{W_D} + \underbrace{I_\text{MO}\, K^2 M N}_{W_A} + \underbrace{I_\text{GD}\, M N K L}_{\text{poses}}, $$
#
# where $I_\text{MO}$ is the number of steps in Algorithm 1, and $I_\text{GD}$ the number of trials of
# a pose. Such a count says how the time grows. It does not say which step takes the most time at a
# given size, so we measure that.

# %% tags=["remove-input"]
spent = {
    name: entry.cumtime
    for name, entry in pstats.Stats(profile).get_stats_profile().func_profiles.items()
}
parts = {
    "The poses": "improve_pose",
    "The phases": "analog_beamformer",
    "The digital beamformer": "digital_beamformer",
}
shares = {name: spent[each] / spent["algorithm_2"] for name, each in parts.items()}
shares["The rest"] = 1 - sum(shares.values())
table(
    ["In our three runs", "Share of the time"],
    [[name, f"{share:.0%}"] for name, share in shares.items()],
)

# %% [markdown]
# Most of the time is spent on trying poses. Next we measure how the time of one iteration of the
# compiled solver grows. Each size is doubled three times, on the machine that built this page.

# %% tags=["hide-input"]
factors = np.array([1, 2, 4, 8])
sizes = {
    "Users $K$": (2, lambda x: {"users": 4 * x}),
    "Paths $L$": (1, lambda x: {"paths": 6 * x}),
    "Antennas $M$": (1, lambda x: {"antennas": (2 * x, 2)}),
    "Sub-arrays $N$": (3, lambda x: {"subarrays": (2 * x, 2)}),
}
figure, axes = plt.subplots(1, 4, figsize=(WIDTH, 2.8), sharey=True)
for ax, (name, (power, change)) in zip(axes, sizes.items(), strict=True):
    cost = []
    for factor in factors:
        grown = replace(default, **change(int(factor)))
        sample, start = grown.draw(seed=0, draws=8), time.process_time()
        count = sixdma.solve(grown, sample).iterations.sum()
        cost.append((time.process_time() - start) / count)
    ax.loglog(
        factors, factors**power, "--", color=GREY, label="The paper's steepest term"
    )
    ax.loglog(factors, np.array(cost) / cost[0], "o-", label="Measured")
    ax.set(title=name, xticks=factors, xticklabels=[f"×{x}" for x in factors])
    ax.minorticks_off()
axes[0].set_ylabel("Relative time per iteration")
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
show(
    figure,
    "The time of an iteration, as one size grows from its default. The cubic term in $N$ does not appear, because the compiled solver works with the $K$ users' vectors and never with an $N \\times N$ matrix.",
    "Four small logarithmic plots. In each the measured time rises roughly in proportion to the size. For users and for sub-arrays, the dashed line of the paper's count is much steeper.",
)

# %% [markdown]
# ## What it means for a designer
#
# Algorithm 2 is simple, and it always returns a feasible design. It can be stopped after any
# iteration, and its design is then the best one so far. But it is a *local search*: it improves the
# design that it starts from, in small steps. So its rate is a lower bound on what movable antennas
# can achieve, and not an upper bound. In [the laboratory](laboratory.ipynb) you can try to find
# better poses by hand. [The page on speed](../book/speed.md) has the benchmark.
#
# ## Summary
#
# - An iteration updates the slack variables. It then improves the digital beamformer, the phases and
#   each pose in turn.
# - A centre, and then its angles, take one gradient step. A backtracking line search halves the step
#   until it is feasible and no worse.
# - The sum rate never falls and has an upper bound, so it converges. The last design need not be a
#   local maximum.
#
# **Further reading.** {cite:t}`razaviyayn2013` study when methods of this kind, with surrogates and
# one group of variables at a time, converge. The algorithm itself is in the third section of
# {cite:t}`zhang2024`.
#
# ## Exercises
#
# **1.** On the rail, start at $x = \tfrac12$ as before, but let only the positions within $\tfrac14$
# of that start be feasible. Which step size $\kappa$ does the backtracking search accept? What is the
# new position $x$, in wavelengths? Give three digits.

# %% tags=["answer"]
exercises.check_number("algorithm-step-size", ...)  # κ
exercises.check_number("algorithm-new-position", ...)  # x, in wavelengths

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The antenna moves by $\kappa\,\pi/2$ to the left, and that must be at most $\tfrac14$. So
# $\kappa \le 1/(2\pi)$, which is a little over $0.159$. The sizes are
# $10, 5, \dots, \tfrac{5}{16}, \tfrac{5}{32}$, and $\tfrac{5}{32} \approx 0.156$ is the first
# feasible one. It leads to $x = \tfrac12 - \tfrac{5\pi}{64} \approx 0.255$. That is between the start
# and the maximum, so the power is higher, and the step is accepted.
#
# </details>

# %% tags=["solution"]
half = np.array([0.5])
found = backtrack(
    lambda x: np.cos(np.pi * x[0] / 2) ** 2, half, np.array([-np.pi / 2]), half, 0.25
)
size = (0.5 - found) / (np.pi / 2)
check("The step size", size, exercises.answer("algorithm-step-size"))
check("The new position", found, exercises.answer("algorithm-new-position"))

# %% [markdown]
# **2.** Every path has a slant of $90°$, so that each user receives only a horizontal field. What does
# Algorithm 2 do, from its upright initial poses? Give its number of iterations. What would you
# change?
#
# To see what is lost, take one antenna and one such user, with a single path along $y$. With the
# dipole parallel to the receiver, the SNR would be 20 dB. What is the rate, in bit/s/Hz, if the
# dipole rolls from upright by $20°$?

# %% tags=["answer"]
exercises.check_number("algorithm-null-iterations", ...)  # how many iterations
exercises.check_number("algorithm-rolled-rate", ...)  # in bit/s/Hz

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The field of an upright dipole is along $e_\theta$, and each receiver is along $e_\phi$, at right
# angles to it. So every weight is zero, and so is the channel. Then $u = v = 0$, the surrogate is
# constant, and nothing moves. The algorithm stops after one iteration with a rate of zero, although
# a roll would raise the rate at once. It has started in a null, where the gradient is zero. The
# remedy is another initial point, such as a small roll. The package's [joint solver](joint.ipynb)
# tries many initial points.
#
# A roll is a rotation about $y$, so the single path stays at right angles to the dipole, and the
# pattern does not change. The polarization match grows from 0 to $\sin 20°$ in size. The SNR is then
# $100 \sin^2 20° \approx 11.7$, and the rate is $\log_2 12.7 \approx 3.67$ bit/s/Hz.
#
# </details>

# %% tags=["solution"]
crossed = replace(scenario, polarization="horizontal")
stuck = algorithm_2(crossed, crossed.draw())[1]
check("One iteration", len(stuck) - 1, exercises.answer("algorithm-null-iterations"))
check("No rate", stuck[-1], 0)
one_path, origin = Paths([[[0, 1, 0]]], [[1]], [[[1, 0, 0]]]), np.zeros((1, 3))
rolled, parallel = (
    channel(one_path, origin, np.radians([[0, roll, 0]]), origin) for roll in (20, 90)
)
rolled_rate = sum_rate(10 * rolled / parallel)  # an amplitude of 10 is 20 dB
check("After the roll", rolled_rate, exercises.answer("algorithm-rolled-rate"))
rate = sixdma.solve(crossed, crossed.draw(), solver="joint").sum_rate
print(f"The joint solver reaches {rate:.2f} bit/s/Hz.")

# %% [markdown]
# **3.** Make the noise of the running example 60 dB stronger. Why does the algorithm then stop at
# once, and how would you correct that?
#
# <details class="solution"><summary>Solution</summary>
#
# At a low SNR the rate is proportional to the SNR, and so are the surrogate and all its gradients.
# They are now about a million times smaller, but $\varepsilon$ and $\kappa$ are as before. So the
# steps are very short, the first iteration gains far less than $\varepsilon$, and the loop ends.
#
# The right value of each constant depends on the size of the objective. If we divide the objective
# by the initial sum rate, both constants have the same effect at any low SNR. That is the same as
# multiplying $\varepsilon$ by that rate, and dividing $\kappa$ by it. The package calls this
# `Settings(scale_free=True)`, and [one reading of the paper](readings.ipynb) needs it.
#
# </details>

# %% tags=["solution"]
low_snr = replace(scenario, noise_dbm=scenario.noise_dbm + 60)
early = algorithm_2(low_snr, paths)[1]
check("It stops after one iteration", len(early) - 1, 1)
scaled = sixdma.solve(low_snr, paths, settings=sixdma.Settings(scale_free=True))
print(
    f"Scaled, it runs {scaled.iterations} iterations, for {scaled.sum_rate / early[-1]:.1f} times the rate."
)

# %% [markdown]
# **4.** A small change of the rate does not prove that a design is near a local maximum. Without
# constraints, we would test whether the gradient is zero. In a box, the gradient at a maximum may
# instead point outwards. So add the gradient to the point, and project the sum onto the box. Return
# the Euclidean distance from the point to that projection. Where it is zero, the point is
# **stationary**: no feasible direction has a positive derivative. Many solvers use this number to
# decide when to stop.


# %% tags=["exercise"]
def stationarity(point: Array, gradient: Array, middle: Array, limit: float) -> float:
    """The length of a projected gradient step of size 1, for a maximisation.

    point, gradient, middle : (n,). The box is within `limit` of `middle`.
    """
    ...  # write your code here


exercises.check(stationarity)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# `np.clip` projects onto the box, whose limits are `middle - limit` and `middle + limit`.
# `np.linalg.norm` gives a Euclidean length.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# For the point $x$ and the objective $F$, the measure is
#
# $$ \|\operatorname{clip}(x + \nabla F) - x\|. $$
#
# Far from the limits, it is the norm of the gradient. A coordinate that is at a limit, with a
# derivative that points outwards, contributes nothing. So the measure is zero exactly where the KKT
# conditions of the box hold. It need not be zero where `backtrack` can find no step, because the
# other coordinates may still have derivatives.
#
# </details>

# %% tags=["solution"]
exercises.solution("stationarity")

# %% [markdown]
# **5.** The rule (36) accepts a step that gains almost nothing, as on the rail. Convergence proofs usually
# need a *sufficient increase*, such as Armijo's rule asks for. Write projected gradient ascent with
# that rule, for an objective $F$ on the box from `-limit` to `limit`.
#
# In each step, start from $\kappa = 10$, and halve it until the projected trial $\hat x$ gains at
# least a quarter of what the gradient at the present point $x$ predicts:
#
# $$ \begin{gathered} \hat x = \operatorname{clip}(x + \kappa\, \nabla F), \cr F(\hat x) - F(x) \ge \tfrac14\, (\hat x - x)^T \nabla F. \end{gathered} $$
#
# Then move to $\hat x$. If none of 40 trials passes, stay at $x$ for that step. Return the point
# after `steps` steps. Note that `gradient` is a function here.


# %% tags=["exercise"]
def projected_ascent(
    objective: Callable, gradient: Callable, start: Array, limit: float, steps: int
) -> Array:
    """The point after `steps` steps of projected gradient ascent with Armijo's rule.

    objective, gradient : functions of a point (n,). The box is within `limit` of zero.
    """
    ...  # write your code here


exercises.check(projected_ascent)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Use two loops. The outer one computes the objective and the gradient at the present point, and sets
# the step size to `FIRST_STEP`. The inner one is the loop of `projecting`, with the new test.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# The prediction uses the move that is really made, $\hat x - x$, and not $\kappa\nabla F$. A
# coordinate that is held at its limit cannot add to the objective, so it must not add to the
# prediction either. Each coordinate of $\hat x - x$ is zero or has the sign of its derivative. So the
# prediction is never negative, and the objective never falls.
#
# On the rail, the trials with $\kappa \ge \tfrac54$ are all projected to the null at $x = -1$. The
# trial with $\kappa = \tfrac58$ gains about $0.03$, where the rule asks for $0.39$, so it is rejected
# too. The next one is accepted, and ends at $x \approx 0.009$, very close to the maximum.
#
# </details>

# %% tags=["solution"]
exercises.solution("projected_ascent")
