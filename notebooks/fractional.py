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
# The [sum rate](problem.ipynb) is a sum of logarithms of ratios. Every beam appears in the
# numerator of one ratio, and in the denominators of all the others. No formula gives its maximum.
# Can we maximise something simpler in its place, and still be sure that the rate increases? We can,
# and the simpler function is a parabola. The optimisation of ratios is called **fractional
# programming (FP)**, and this chapter derives the form of it that the paper uses.
#
# You need the matrix `received`, whose entry $g_{kj}$ is what user $k$ receives of stream $j$. The
# noise has a power of 1.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma.teaching import example, exercises
from sixdma.teaching.example import scenario
from sixdma.reference import channel, normalize_noise, sinr, sum_rate

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from scipy.optimize import minimize, minimize_scalar

from sixdma import widgets
from sixdma.plots import INK, WIDTH
from sixdma.plots.things import SURROGATE
from sixdma.teaching.notebook import begin, check, check_at_most, show

begin()
rng = np.random.default_rng(6)

# %% [markdown]
# ## The idea, with one user
#
# Take a single user, who receives its stream with the real amplitude $g$. Its rate is
# $\ln(1 + g^2)$. We use the natural logarithm in this chapter, because we shall differentiate it. A
# rate is then in *nats*, and dividing by $\ln 2$ converts it to bits.
#
# Suppose that the present amplitude is $g = 2$, where the rate is $\ln 5$. Here is a parabola that
# we shall soon learn to find:
#
# $$ \ln 5 + 0.2 - 0.8\,(g - 2.5)^2. $$
#
# It has two properties. First, it is never above the rate: it is a **lower bound**. Second, at
# $g = 2$ it equals the rate, since $0.8 \times 0.5^2 = 0.2$. We say that the bound touches the rate
# there, or is **tight**. A lower bound that is tight at the present point is called a
# **surrogate**.

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(WIDTH, 3.3))
g, here = np.linspace(1.2, 3.9, 300), 2.0
ax.plot(g, np.log1p(g**2), color=INK, lw=2.2, label="The rate")
for i, style in enumerate(["--", "-.", ":"], 1):
    top, curvature = here + 1 / here, here**2 / (1 + here**2)
    peak = np.log1p(here**2) + curvature / here**2
    ax.plot(
        g,
        peak - curvature * (g - top) ** 2,
        style,
        color=SURROGATE,
        label=f"Surrogate {i}",
    )
    ax.plot(here, np.log1p(here**2), "o", color=SURROGATE, ms=7, zorder=4)
    ax.annotate(
        "",
        (top, np.log1p(top**2)),
        (top, peak),
        arrowprops={"arrowstyle": "->", "color": INK, "shrinkA": 0, "shrinkB": 2},
    )
    here = top
ax.set(xlabel="Amplitude $g$", ylabel="Nats", ylim=(1.2, 2.8), xlim=(1.4, 3.8))
ax.legend(loc="upper left")
show(
    figure,
    "Each parabola touches the rate at its dot, and lies below it elsewhere. At its maximum, the rate is higher still. The next parabola is made tight at that amplitude.",
    "A rising curve, and three downward parabolas that each touch it from beneath, one after another. An arrow rises from the top of each to the curve, where the next one touches.",
)

# %% [markdown]
# The maximum of a parabola is easy to find: here it is at $g = 2.5$. The surrogate has gained $0.2$
# there. The rate was equal to it at the start and cannot be below it, so the rate has gained *at
# least* $0.2$. In fact it has reached $\ln 7.25$. We now take a new parabola that is tight at
# $2.5$, and repeat.
#
# This method is called **minorise–maximise (MM)**. To *minorise* a function is to find a surrogate
# for it. Each iteration minorises the objective at the present point, and then maximises the
# surrogate.
#
# With one user and no limit on the power, the result is no surprise: a larger amplitude is always
# better. But the same construction works for many users, where the best direction is not obvious.
# It takes two steps, and each introduces one new variable.
#
# Before we build it, try it. In the widget the amplitude is limited to 6. A second picture shows
# only the next step, which is shaded on the chart. Its two bars are the gain that the surrogate
# *promises* at its maximum, and the *actual* gain of the rate there. The picture's scale follows the
# step, so that you can compare the two gains even when both are very small.

# %% tags=["remove-input"]
widgets.surrogate()

# %% [markdown]
# ## The rate as an error
#
# Both steps are natural if we look at the rate from the receiver's side. We omit the user's index
# for now. The user receives $y$, in which its own symbol $s$ has the amplitude $g$. Let $T$ be the
# *total* power of $y$: wanted signal, interference and noise. The SINR is the wanted part over the
# rest, $\Gamma = |g|^2/(T - |g|^2)$, and so
#
# $$ 1 + \Gamma = \frac{T}{T - |g|^2}. $$
#
# Let $E = 1/(1 + \Gamma)$, which is $1 - |g|^2/T$. It is the share of the received power that is
# *not* wanted, and we shall see below that it is the receiver's error. The rate is $-\ln E$.
#
# ## Step one: out of the logarithm
#
# The curve $-\ln E$ is *convex*: it bends upwards, so it lies above every one of its tangents. Each
# tangent is therefore a lower bound, and a very simple one, since it is a straight line.

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(WIDTH, 2.8))
error = np.linspace(0.02, 1, 300)
ax.plot(error, -np.log(error), color=INK, lw=2.2, label=r"The rate, $-\ln E$")
for u, style in [(4, "--"), (1, ":")]:
    ax.plot(
        error,
        np.log1p(u) + 1 - (1 + u) * error,
        style,
        color=SURROGATE,
        label=f"The tangent for $u = {u}$",
    )
    ax.plot(1 / (1 + u), np.log1p(u), "o", color=SURROGATE, ms=7)
ax.set(xlabel="Error $E$", ylabel="Nats", ylim=(0, 3.4), xlim=(0, 1))
ax.legend()
show(
    figure,
    "Every tangent lies below the rate. The variable $u$ chooses one, and the best is the one that touches at the present error. At $g = 2$ the error is $1/5$, and that is the dashed one.",
    "A falling curve that bends upwards, with two straight lines that touch it from below at different points.",
)

# %% [markdown]
# Take the tangent at the point $E = 1/(1 + u)$, for any $u \ge 0$. The curve's height there is
# $\ln(1 + u)$, and its slope is $-(1 + u)$. So for every $E$,
#
# $$ -\ln E \ \ge\ \ln(1 + u) + 1 - (1 + u)\,E. $$
#
# The two sides are equal where the tangent touches, which is when $u = \Gamma$. The logarithm now
# contains only $u$, which we will keep fixed. This step is the **Lagrangian dual transform**
# {cite:p}`shen2018b`: it moves a ratio out of a logarithm. (The name comes from another derivation
# of it, by Lagrange multipliers.) Papers usually write it with $1 - |g|^2/T$ in place of $E$:
#
# $$ \begin{aligned} \ln(1 + \Gamma) \ \ge\ & \ln(1 + u) - u \cr & + (1 + u)\,\frac{|g|^2}{T}. \end{aligned} $$
#
# ## Step two: out of the ratio
#
# The error $E$ still contains a ratio. Let the receiver estimate its symbol by scaling what it
# receives, as $v^* y$, for some complex number $v$. How large is the error, on average? The symbol
# has a power of 1, and $y$ has the power $T$. The average of $y s^*$ is $g$, since the other
# symbols and the noise are independent of $s$, and average to zero. Expand the square:
#
# $$ \overline{|s - v^* y|^2} = 1 - 2\operatorname{Re}(v^* g) + |v|^2\, T, $$
#
# where the bar is the average. This is the *mean squared error* (MSE). Complete the square in $v$,
# and the right side becomes
#
# $$ 1 - \frac{|g|^2}{T} + T\,\Big|v - \frac{g}{T}\Big|^2. $$
#
# The first two terms are $E$, and the last is never negative. So $E$ is the least mean squared
# error that any such receiver can have, and $v = g/T$ attains it. For every $v$,
#
# $$ E \ \le\ 1 - 2\operatorname{Re}(v^* g) + |v|^2\, T. $$
#
# There is no ratio on the right. This step is the **quadratic transform** {cite:p}`shen2018`: it
# separates the numerator of a ratio from its denominator. Papers usually write it for the ratio
# itself:
#
# $$ \frac{|g|^2}{T} \ \ge\ 2\operatorname{Re}(v^* g) - |v|^2\, T. $$
#
# ## The surrogate
#
# In step one, $E$ has a minus sign in front. So we may put the larger expression of step two in its
# place, and still have a lower bound. The constants combine as $1 - (1 + u) = -u$. Give every user
# its own $u_k$ and $v_k$, and add:
#
# $$ \begin{aligned} \mathcal L = \sum_k \Big[ & \ln(1 + u_k) - u_k \cr & + 2(1 + u_k)\operatorname{Re}(v_k^*\, g_{kk}) \cr & - (1 + u_k)\,|v_k|^2\, T_k \Big], \end{aligned} \tag{17} $$
#
# where $T_k = 1 + \sum_j |g_{kj}|^2$. The first line does not depend on the design. The second is
# large when the wanted signal is strong, and has the same phase as $v_k$. The third is a penalty on
# all the power that a user receives.


# %%
def surrogate(received: Array, u: Array, v: Array) -> float:
    """(17), in nats."""
    total = 1 + (abs(received) ** 2).sum(axis=1)
    bracket = 2 * (v.conj() * received.diagonal()).real - abs(v) ** 2 * total
    return (np.log(1 + u) - u + (1 + u) * bracket).sum()


# %% [markdown]
# The paper calls $u$ and $v$ **slack variables**, and other papers call them **auxiliary
# variables**. They are not part of the design, and are discarded at the end. Whatever their values,
# $\mathcal L$ is at most the sum rate. It equals the sum rate when both steps are tight, and we
# have already seen when that is:
#
# $$ u_k = \Gamma_k, \tag{18} $$
#
# $$ v_k = \frac{g_{kk}}{T_k}. \tag{19} $$
#
# To *update* the slack variables is to apply these two equations at the present design.


# %%
def slack(received: Array) -> tuple[Array, Array]:
    """(18) and (19): the u and v at which the surrogate touches the rate."""
    total = 1 + (abs(received) ** 2).sum(axis=1)
    return sinr(received), received.diagonal() / total


# %% [markdown]
# For our one user at $g = 2$, the total is $T = 5$, so $u = 4$ and $v = 0.4$. Then (17) is
#
# $$ \ln 5 - 4 + 4g - 0.8\,(1 + g^2), $$
#
# and completing the square gives the parabola with which we began.
#
# Now take the running example, with maximum ratio transmission (MRT) for each user. We update the
# slack variables, so that the surrogate is tight at that precoder. Then we evaluate both functions
# at another precoder, in which a tenth of each beam has been subtracted from the other.

# %%
paths = normalize_noise(example.paths, scenario.noise_mw)
h = channel(paths, scenario.home, np.zeros((2, 3)), scenario.offsets)
mrt = h.T * np.sqrt(scenario.power_mw) / np.linalg.norm(h)
u, v = slack(h.conj() @ mrt)

other = mrt @ np.array([[1, -0.1], [-0.1, 1]])
for name, precoder in [("At MRT", mrt), ("Elsewhere", other)]:
    received = h.conj() @ precoder
    rate = sum_rate(received) * np.log(2)
    print(f"{name}: rate {rate:.4f}, surrogate {surrogate(received, u, v):.4f}")

# %% [markdown]
# They agree at the first precoder, and the surrogate is lower at the second. The checks try a
# thousand more. They also use a general-purpose optimiser, which is independent of our derivation,
# to find the $u$ and $v$ that make (17) largest.

# %% tags=["hide-input"]
g = h.conj() @ mrt
check(
    "(17) is the parabola that we worked by hand",
    [surrogate(np.array([[x]]), np.array([4.0]), np.array([0.4])) for x in (1, 2, 3)],
    np.log(5) + 0.2 - 0.8 * (np.array([1, 2, 3]) - 2.5) ** 2,
)
search = minimize(
    lambda x: -surrogate(g, np.exp(x[:2]), x[2:4] + 1j * x[4:]),
    np.zeros(6),
    jac="3-point",
    tol=1e-10,
)
check(
    "(17), maximised over u and v, is the sum rate",
    -search.fun,
    sum_rate(g) * np.log(2),
    within=1e-9,
)
check("(18) is the best u", u, np.exp(search.x[:2]), within=1e-5)
shifted = g * np.exp([0.7j, -2j])  # the same rates, with complex amplitudes
again = minimize(
    lambda x: -surrogate(shifted, u, x[:2] + 1j * x[2:]),
    np.zeros(4),
    jac="3-point",
    tol=1e-10,
)
check(
    "(19) is the best v", slack(shifted)[1], again.x[:2] + 1j * again.x[2:], within=1e-5
)
others = g + rng.normal(scale=0.2, size=(1000, 2, 2, 2)) @ [1, 1j]
check_at_most(
    "(17) is never above the rate",
    [surrogate(x, u, v) for x in others],
    [sum_rate(x) * np.log(2) for x in others],
)

# %% [markdown]
# ## Why this helps
#
# Hold $u$ and $v$ fixed. Then (17) is a *concave quadratic* function of the amplitudes $g_{kj}$: a
# downward parabola, in many variables. Each amplitude is $h_k^H W_A w_j$, a product of three
# things: the channel, the phase shifters and the digital beamformer. Hold any two fixed, and it is
# linear in the third. So $\mathcal L$ is a concave quadratic function of whichever one we choose.
#
# This suggests a method. Divide the variables into groups, or *blocks*. Improve one block while the
# others are fixed, then the next, and so on, and repeat. This is **alternating optimisation (AO)**,
# also called **block coordinate ascent**. Our blocks are the slack variables, the digital
# beamformer, the phase shifters and the poses, which determine the channel. Equations (18) and (19)
# solve the first block exactly, and the next three chapters treat the others in turn.
#
# We do not even have to reach the maximum in each block. Any change that raises the surrogate is
# enough:
#
# $$ \begin{aligned} \text{new rate} &\ge \mathcal L(\text{new}) && \text{(lower bound)} \cr &\ge \mathcal L(\text{old}) && \text{(we raised it)} \cr &= \text{old rate} && \text{(it was tight)}. \end{aligned} $$
#
# ## What it means for a designer
#
# The rate never falls, but it may rise slowly. For one user, the parabola's curvature is the factor
# in front of $g^2$, which is $(1 + u)|v|^2 = \Gamma/(1 + \Gamma)$. However strong the signal, that
# stays near 1. But the rate itself flattens: its slope, $2g/(1 + g^2)$, falls towards zero. A
# parabola with a fixed curvature and a small slope has its maximum nearby. So at a high SINR the
# steps are short, and many iterations are needed. You can see the steps shrinking in the first
# illustration, and [Figure 3](convergence.ipynb) shows the result.
#
# ## Summary
#
# - A surrogate is a lower bound on the objective that is tight at the present design. Raising it
#   raises the objective: this is minorise–maximise.
# - The Lagrangian dual transform removes the logarithm, and the quadratic transform removes the
#   ratio.
# - The result, (17), is quadratic in the received amplitudes. Updating the slack variables by (18)
#   and (19) makes it tight.
# - Alternating optimisation raises it in one block of variables at a time.
#
# **Further reading.** {cite:t}`shen2025` review fractional programming. As our derivation shows,
# maximising (17) over the design minimises a weighted sum of the users' mean squared errors, with
# the weights $1 + u_k$. In that form the method is known as *WMMSE*, for weighted minimum mean
# squared error {cite:p}`shi2011,shen2018b`.
#
# ## Exercises
#
# **1.** Two users receive the amplitudes $g_{11} = 2$, $g_{12} = 1$, $g_{21} = 0$ and $g_{22} = j$.
# Find the slack variables $u$ and $v$ that make the surrogate tight. You will find that $v_1$ is
# real and $v_2$ is imaginary, so give the imaginary part of $v_2$.

# %% tags=["answer"]
exercises.check_number("fractional-u1", ...)  # u₁
exercises.check_number("fractional-u2", ...)  # u₂
exercises.check_number("fractional-v1", ...)  # v₁
exercises.check_number("fractional-v2", ...)  # the imaginary part of v₂

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The totals are $T_1 = 1 + 4 + 1 = 6$ and $T_2 = 1 + 0 + 1 = 2$. User 1 has the SINR $4/2$, and
# user 2 has $1/1$. So $u = (2, 1)$, and $v = (\tfrac13, \tfrac{j}{2})$. The second receiver
# multiplies by $v_2^* = -j/2$, which removes the phase of $90°$ from its signal.
#
# </details>

# %% tags=["solution"]
best_u, best_v = slack(np.array([[2, 1], [0, 1j]]))
check(
    "u and v",
    [*best_u, *best_v],
    [
        exercises.answer("fractional-u1"),
        exercises.answer("fractional-u2"),
        exercises.answer("fractional-v1"),
        exercises.answer("fractional-v2") * 1j,
    ],
)

# %% [markdown]
# **2.** One user has the real amplitude $g_0$. Where is the maximum of its surrogate? Going from
# $g = 10$ to $g = 20$ adds about two bits to the rate. How many iterations of minorise–maximise
# does it take until $g$ is at least 20?

# %% tags=["answer"]
exercises.check_number("fractional-iterations", ...)  # the number of iterations

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The part of (17) that depends on $g$ is proportional to $2vg - v^2 g^2$, whose maximum is at
# $g = 1/v$. By (19), that is $(1 + g_0^2)/g_0 = g_0 + 1/g_0$. Square this: each iteration adds
# $2 + 1/g_0^2$ to the SNR, which is very nearly 2. To go from 100 to 400 takes 150 iterations:
# the small terms add up to less than 1, so 149 are not enough.
#
# </details>

# %% tags=["solution"]
amplitude, iterations = 10.0, 0
while amplitude < 20:
    tight = slack(np.array([[amplitude]]))
    amplitude = minimize_scalar(lambda x, at=tight: -surrogate(np.array([[x]]), *at)).x
    iterations += 1
check("It takes 150 iterations", iterations, exercises.answer("fractional-iterations"))

# %% [markdown]
# **3.** Show that the surrogate has the same *gradient* as the rate at the point where it is tight.
# Why does that matter?
#
# <details class="solution"><summary>Solution</summary>
#
# The difference, rate minus surrogate, is smooth and never negative. Where the surrogate is tight,
# the difference is zero, so it is at a minimum. The gradient of a smooth function is zero at a
# minimum. The two gradients are therefore equal.
#
# So if the rate has a positive derivative in some feasible direction, the surrogate has too.
# Suppose that we have just updated the slack variables, and that no feasible change raises the
# surrogate. Then the rate has no such direction either: the design is a *stationary point*. The
# surrogate makes the steps shorter, but it creates no false stationary points.
#
# </details>

# %% tags=["solution"]
delta = 1e-6 * (rng.normal(size=(2, 2, 2)) @ [1, 1j])
check(
    "The derivatives agree in a random direction",
    surrogate(g + delta, u, v) - surrogate(g - delta, u, v),
    (sum_rate(g + delta) - sum_rate(g - delta)) * np.log(2),
    within=1e-7,
)

# %% [markdown]
# **4.** A user's beam is switched off, so that $g_{kk} = 0$. Will maximising the surrogate ever
# switch it on again?
#
# <details class="solution"><summary>Solution</summary>
#
# No. By (18) and (19), $u_k = v_k = 0$, and all of that user's terms in (17) vanish. Its stream
# then appears only in the other users' totals, where it lowers the surrogate. So the beam is still
# off at the surrogate's maximum, and $u_k = v_k = 0$ in the next iteration too. This does not
# contradict the last exercise: the rate grows as $|g_{kk}|^2$, so its derivative at zero is zero as
# well. It is why the algorithm must start with a beam for every user, and one reason why a user who
# has lost its beam does not get it back.
#
# </details>

# %% tags=["solution"]
u_off, v_off = slack(g * [1, 0])
values = np.array([surrogate(g * [1, x], u_off, v_off) for x in np.linspace(-1, 1, 21)])
check_at_most("The surrogate is largest with the second beam off", values, values[10])

# %% [markdown]
# **5.** An objective has many surrogates. Papers on power control often use one that is linear in
# the *logarithm* of the SINR:
#
# $$ \ln(1 + \Gamma) \ \ge\ a \ln\Gamma + c. $$
#
# Find the $a$ and $c$ for which this holds at every $\Gamma > 0$, and is tight at a given SINR
# $\Gamma_0 > 0$. Write a function that returns them for each user.


# %% tags=["exercise"]
def log_sinr_bound(sinrs: Array) -> tuple[Array, Array]:
    """The a and c of the bound ln(1 + Γ) ≥ a ln Γ + c that is tight at `sinrs`.

    sinrs : (K,), positive, not in dB. Returns a and c, each (K,).
    """
    ...  # write your code here


exercises.check(log_sinr_bound)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Put $x = \ln\Gamma$. The rate is then $\ln(1 + e^x)$, and the bound is a straight line in $x$.
# Proceed as in step one.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# With $x = \ln\Gamma$, the rate $\ln(1 + e^x)$ has the slope $e^x/(1 + e^x)$. That slope increases
# with $x$, so the curve is convex, and lies above its tangents. The tangent at $x = \ln\Gamma_0$
# has the curve's slope and the curve's height there:
#
# $$ \begin{aligned} a &= \frac{\Gamma_0}{1 + \Gamma_0}, \cr c &= \ln(1 + \Gamma_0) - a \ln\Gamma_0. \end{aligned} $$
#
# At a high SINR, $a$ tends to 1 and $c$ to 0. That is the common approximation
# $\ln(1 + \Gamma) \approx \ln\Gamma$.
#
# </details>

# %% tags=["solution"]
exercises.solution("log_sinr_bound")

# %% [markdown]
# **6.** A classic use of fractional programming is *power control*. There are $K$ transmitters with
# one antenna each, and transmitter $k$ serves user $k$. Transmitter $j$ sends the power $p_j$,
# which may not exceed $p_\text{max}$. Its power gain to user $k$ is $G_{kj}$, so the amplitudes are
# real: $g_{kj} = \sqrt{G_{kj}\, p_j}$.
#
# Write one iteration of minorise–maximise. Update the slack variables at the given powers. Then
# hold them fixed, and return the feasible powers that maximise (17). All the gains and the given
# powers are positive.


# %% tags=["exercise"]
def power_control_step(gains: Array, powers: Array, max_power: float) -> Array:
    """The powers up to `max_power` that maximise the surrogate, tight at `powers`.

    gains : (K, K), from transmitter j to user k at [k, j]. powers : (K,). Returns (K,).
    """
    ...  # write your code here


exercises.check(power_control_step)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Use `slack`. Then take $x_j = \sqrt{p_j}$ as the variables, and collect the terms of (17) that
# contain one $x_j$. They form a parabola. Remember that $x_j$ appears in the total $T_k$ of *every*
# user.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# With $x_j = \sqrt{p_j}$, the terms of (17) that contain $x_j$ are $2 A_j x_j - B_j x_j^2$, where
#
# $$ \begin{aligned} A_j &= (1 + u_j)\, v_j \sqrt{G_{jj}}, \cr B_j &= \textstyle\sum_k (1 + u_k)\, v_k^2\, G_{kj}. \end{aligned} $$
#
# No term contains two different $x_j$, so each transmitter has its own parabola, with its maximum
# at $x_j = A_j/B_j$. If that is not feasible, the parabola rises all the way to the limit, and the
# limit is best. So
#
# $$ p_j = \min\big(A_j^2/B_j^2,\ p_\text{max}\big). $$
#
# A transmitter that causes much interference has a large $B_j$, and so gets a low power. Repeating
# this step never lowers the sum rate.
#
# </details>

# %% tags=["solution"]
exercises.solution("power_control_step")
