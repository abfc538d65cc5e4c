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
# # Hybrid beamforming and the problem
#
# We know the channel in any pose. What should the base station send through it? This chapter builds
# one beam, then two, then looks at the hardware that forms them, and ends with the problem that the
# rest of the book solves. From [the last chapter](proposition.ipynb) you need only the function
# `channel`: it gives a vector $h_k$ for each user, with an entry for each antenna.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma import Paths
from sixdma.teaching import example, exercises
from sixdma.teaching.example import scenario
from sixdma.reference import channel

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
from scipy.linalg import block_diag

import sixdma
from sixdma import widgets
from sixdma.plots import BLUE, GREEN, GREY, INK, ORANGE, RED, WIDTH
from sixdma.teaching.sketch import canvas, label, line
from sixdma.teaching.notebook import begin, check, check_at_most, show, table

begin()
rng = np.random.default_rng(5)
default = sixdma.Scenario()

# %% [markdown]
# Only the *ratio* of signal to noise will matter. So we divide every path's gain by the root of the
# noise power, once and for all. **From here on the noise has a power of 1,** and $|h|^2$ is the SNR
# that one milliwatt would give. (The paper keeps the noise in its formulas, as $\sigma^2$.)


# %%
def normalize_noise(paths: Paths, noise_mw: float) -> Paths:
    """The same paths, in units in which the noise has a power of 1."""
    return Paths(paths.directions, paths.gains / np.sqrt(noise_mw), paths.polarizations)


paths = normalize_noise(example.paths, scenario.noise_mw)
h = channel(paths, scenario.home, np.zeros((2, 3)), scenario.offsets)
power = scenario.power_mw

# %% [markdown]
# ## One user, one beam
#
# Data are sent as a stream of complex numbers, called *symbols*. Let $s$ be one of them, with an
# average power of 1. Each antenna sends $s$ times a complex weight of its own. The vector of those
# weights is the **beam**, $f$, and the power that it takes is $\|f\|^2$. Each antenna's signal
# reaches the user multiplied by the conjugate of its channel, and they all add. So the user receives
# $h^H f$ times the symbol, and noise.
#
# Which beam makes $|h^H f|$ largest, for a power of $P$? By the Cauchy–Schwarz inequality,
# $|h^H f| \le \|h\|\,\|f\|$, with equality when the two vectors are parallel. So the best beam is the
# channel itself, scaled:
#
# $$ f = \sqrt{P}\; \frac{h}{\|h\|}, \qquad \text{SNR} = P\,\|h\|^2. $$
#
# This is the **matched filter**. It undoes each antenna's phase, so that all the copies arrive in
# step, and it spends more on the antennas that the user hears well.
#
# An SNR becomes a data rate through Shannon's formula. With the best possible coding, a link carries
# $\log_2(1 + \text{SNR})$ bit/s/Hz. At a low SNR the rate is proportional to the power. At a high
# one, each doubling of the power adds only one more bit.
#
# ## Two users
#
# That logarithm is the reason to serve several users at once. Halving a strong user's power costs it
# one bit, and the other half may earn several from someone else. So send two symbols, each on its
# own beam. The trouble is that each user now hears the other's beam too. One cure is **zero
# forcing**: lean each beam away from the other user, until that user hears none of it.

# %% tags=["hide-input"]
figure, axes = plt.subplots(2, 1, figsize=(WIDTH, 4), sharex=True, sharey=True)
places, degrees, targets = (
    np.arange(4) / 2,
    np.linspace(0, 180, 721),
    np.array([85, 65]),
)
probes, two = (
    np.exp(-2j * np.pi * np.cos(np.radians(x))[:, None] * places)
    for x in (degrees, targets)
)
for ax, beams, name in zip(
    axes,
    [two.T, np.linalg.pinv(two.conj())],
    ["Matched filters", "Zero forcing"],
    strict=True,
):
    sent = abs(probes.conj() @ (beams / np.linalg.norm(beams, axis=0))) ** 2
    for k, (color, style) in enumerate([(BLUE, "-"), (ORANGE, "--")]):
        ax.plot(degrees, sent[:, k], style, color=color, label=f"Beam {k + 1}")
        ax.axvline(targets[k], color=color, lw=1, ls=":")
        ax.plot(targets, sent[4 * targets, k], "o", color=color)
    ax.set(
        ylabel="Power gain", xticks=range(0, 181, 30), ylim=(-0.2, 4.9), xlim=(0, 180)
    )
    ax.set_title(name, loc="left")
(
    axes[0].text(86.5, 4.4, "User 1", color=BLUE),
    axes[0].text(63.5, 4.4, "User 2", color=ORANGE, ha="right"),
)
axes[0].legend(loc="upper right")
axes[1].set_xlabel("Azimuth (degrees)")
show(
    figure,
    "Four bare antennas in a row, and two users with one path each. A matched filter gives its own user the full gain of four, but spills on the other. Zero forcing leans each beam away until the other user is in a null, and loses some gain.",
    "Two plots of power against azimuth, each with two beams. In the upper, each beam peaks at its user and is still high at the other. In the lower, each beam is zero at the other user, and is lower at its own.",
)

# %% [markdown]
# We need a name for who hears what. Let $g_{kj} = h_k^H f_j$ be the amplitude at which user $k$
# receives stream $j$; in a subscript, $j$ is only an index. In code these numbers form the matrix
# `received`. Its diagonal is wanted, and the rest is **interference**. With $n_k$ for the noise,
# which is a random complex number of mean power 1, and $K$ users in all, user $k$ receives
#
# $$ y_k = \underbrace{g_{kk}\, s_k}_{\text{wanted}} + \underbrace{\sum_{j \ne k} g_{kj}\, s_j}_{\text{interference}} + \underbrace{n_k}_{\text{noise}}. \tag{3} $$
#
# A simple receiver cannot tell interference from noise. The symbols and the noise are independent, so
# their powers add, and the SNR gives way to the *signal to interference plus noise ratio*, or
# **SINR**, which we write $\Gamma_k$. The user's rate follows:
#
# $$ \begin{aligned} \Gamma_k &= \frac{|g_{kk}|^2}{1 + \sum_{j \ne k} |g_{kj}|^2}, \cr \text{rate}_k &= \log_2(1 + \Gamma_k). \end{aligned} \tag{15} $$


# %%
def sinr(received: Array) -> Array:
    """The ratio in (15). received[k, j] is what user k receives of stream j."""
    powers = abs(received) ** 2
    wanted = powers.diagonal()
    return wanted / (1 + (powers - np.diag(wanted)).sum(axis=1))


# %%
def sum_rate(received: Array) -> float:
    """The sum of (15) over the users, in bit/s/Hz."""
    return np.log2(1 + sinr(received)).sum()


# %% [markdown]
# The matrix whose columns are the beams is called the **precoder**. Let us try two precoders on the
# courtyard, each scaled to the full power. The first is a matched filter for each user. The second
# is zero forcing. Stack the rows $h_k^H$ into a matrix, so that `received` is that matrix times the
# precoder. We want the product to be diagonal. Many precoders make it the identity, and the
# *pseudo-inverse*, `pinv`, is the one with the least power. We try both with the boards at rest, and
# in two other places.

# %%
for left, right in [(-1.5, 1.5), (-2.0, 2.0), (-1.0, 2.0)]:
    print(f"Boards at {left} and {right}")
    centers = np.array([[left, 0, 0], [right, 0, 0]])
    moved = channel(paths, centers, np.zeros((2, 3)), scenario.offsets)
    precoders = {"matched": moved.T, "zero forcing": np.linalg.pinv(moved.conj())}
    for name, beams in precoders.items():
        received = moved.conj() @ beams * np.sqrt(power) / np.linalg.norm(beams)
        powers = (abs(received) ** 2).round(1).tolist()  # a row for each user
        print(f"  {name}: {sum_rate(received):.2f} bit/s/Hz, from {powers}")

# %% [markdown]
# Each inner list is what one user receives of the two streams, in units of the noise. At rest the
# two channels happen to be almost at right angles, so even matched filters hardly interfere. Slide
# both boards outwards, and user 1's channel is stronger, but the two are more alike: matched filters
# lose more to interference than they gain. Slide both to the right, and the users stay apart while
# the weaker one gains. That beats the place of rest with either precoder. So poses decide not only
# how strong the users are, but how easily they are told apart.
#
# Zero forcing causes no interference, and pays for that in wanted power. Where noise is the main
# trouble matched filters are better, and where interference is, zero forcing. The best precoder lies
# between them, and [we shall find it](digital.ipynb).
#
# To check (3) and (15), we send a million symbols through a *random* precoder, which has plenty of
# interference. Then we do what a receiver would: estimate the wanted part, and measure what is left
# over.

# %% tags=["hide-input"]
beams = rng.normal(size=(4, 2, 2)) @ [1, 1j]
symbols = np.exp(2j * np.pi * rng.random((2, 500_000)))
at_antennas = beams @ symbols
arriving = np.array(
    [sum(np.conj(h[k, m]) * at_antennas[m] for m in range(4)) for k in range(2)]
)
g = h.conj() @ beams
check(
    "(3) agrees with adding up the antennas",
    g.diagonal()[:, None] * symbols + (g - np.diag(g.diagonal())) @ symbols,
    arriving,
)
y = arriving + rng.normal(scale=np.sqrt(0.5), size=(*arriving.shape, 2)) @ [1, 1j]
wanted = (y * symbols.conj()).mean(axis=1, keepdims=True) * symbols
measured = wanted.var(axis=1) / (y - wanted).var(axis=1)
check(
    "(15) agrees with a simulated receiver",
    sum_rate(g),
    np.log2(1 + measured).sum(),
    within=5e-3,
)

# %% [markdown]
# ## Three ways to wire an array
#
# So far we could choose every entry of the precoder freely. That takes an RF chain for each antenna,
# and such an array is called **fully digital**. A hybrid array has only $N$ chains, and forms its
# beams in two stages. The digital beamformer $W_D$ mixes the $K$ streams onto the $N$ chains; its
# column for user $k$ is $w_k$. The analog beamformer $W_A$ spreads the chains over the antennas. So
# the precoder is $W_A W_D$, and $f_k = W_A w_k$.

# %% tags=["hide-input"]
figure, axes = canvas(3.2, 1, 3)
heights = np.arange(4.0)
wirings = {
    "Fully digital": [(y, y) for y in heights],
    "Fully connected": [(c, y) for c in (0.5, 2.5) for y in heights],
    "Sub-connected": [(0.5, 0), (0.5, 1), (2.5, 2), (2.5, 3)],
}
for ax, (name, links) in zip(axes, wirings.items(), strict=True):
    hybrid = name != "Fully digital"
    for chain, antenna in links:
        lane = antenna + 0.2 * np.sign(chain - 1.5) * (name == "Fully connected")
        line(
            ax,
            [
                chain * 1j,
                0.45 + chain * 1j,
                1.35 + lane * 1j,
                1.95 + lane * 1j,
                2.3 + antenna * 1j,
                2.6 + antenna * 1j,
            ],
            lw=0.9,
        )
        if hybrid:
            line(ax, 1.65 + lane * 1j, GREEN, "o", mfc="white", ms=8, mew=1.5)
    chains = {chain for chain, _ in links}
    for chain in chains:
        label(
            ax, chain * 1j, "RF", bbox={"boxstyle": "round", "fc": "white", "ec": GREY}
        )
    for low in (0, 2):
        ax.fill_betweenx([low - 0.35, low + 1.35], 2.4, 2.85, fc="#dcebf5", ec=BLUE)
    line(ax, 2.6 + heights * 1j, RED, "<", ms=9)
    label(
        ax,
        1.2 - 1.05j,
        f"{len(chains)} chains,\n{len(links) if hybrid else 'no'} shifters",
    )
    ax.set(xlim=(-0.6, 3), ylim=(-1.6, 3.5))
    ax.set_title(name, fontsize=11)
show(
    figure,
    "The three wirings, for the courtyard's four antennas. Green rings are phase shifters, and the blue plates are the boards. In the sub-connected array each board has an RF chain to itself, and can carry its own shifters, which leaves each free to move.",
    "Three wiring diagrams. In the first, four RF chains each feed one antenna. In the second, two chains each feed all four antennas through eight phase shifters. In the third, two chains each feed their own pair through four.",
)

# %% [markdown]
# A phase shifter multiplies by a complex number of length one, a *phase factor*. In a
# **fully-connected** array every chain reaches every antenna, so every entry of $W_A$ is a phase
# factor. In a **sub-connected** array, which is the paper's, a chain reaches only its own board. Let
# the column $b_n$ hold the $M$ phase factors of board $n$. Then $W_A$ has these columns down its
# diagonal, and zeros elsewhere. Such a matrix is *block-diagonal*:
#
# $$ W_A = \begin{bmatrix} b_1 & & 0 \cr & \ddots & \cr 0 & & b_N \end{bmatrix}. \tag{4} $$
#
# In code we keep all the phase factors in one vector, `shifts`, in the order of the antennas.


# %%
def analog_matrix(shifts: Array, subarrays: int) -> Array:
    """(4): each RF chain is connected only to its own sub-array. (N·M, N)"""
    connected = np.repeat(np.eye(subarrays), len(shifts) // subarrays, axis=0)
    return shifts[:, None] * connected


print(analog_matrix(np.array([1, 1j, 1, -1]), subarrays=2))

# %% tags=["hide-input"]
b = np.exp(2j * np.pi * rng.random((3, 4)))
check("(4) agrees with SciPy", analog_matrix(b.ravel(), 3), block_diag(*b[:, :, None]))

# %% [markdown]
# Notice what has been lost. A board's antennas all send the same mix of streams, at the same
# strength. And one set of phases must do for all the users: a board that is aimed at one user is
# seldom well aimed at another.
#
# The widget compares the wirings on a row of eight bare antennas, with two RF chains for the hybrid
# ones. Each chain's phases are aimed at one user, and the two beams share a power of 10 equally.
# Each user has a direct path of gain 1, and may have an echo as well.

# %% tags=["remove-input"]
widgets.beams()

# %% [markdown]
# ## The problem
#
# We can now say what the base station wants. It chooses the centres $c_n$, the angles $r_n$ and both
# beamformers:
#
# $$ \begin{aligned} \text{maximise} \quad & \textstyle\sum_k \text{rate}_k \cr \text{such that} \quad & c_n \in \mathcal C_n,\ \ r_n \in \mathcal R, \cr & \|W_A W_D\|_F^2 \le P, \cr & |[b_n]_m| = 1. \end{aligned} \tag{16} $$
#
# Here $\mathcal C_n$ is the square region of board $n$, and $\mathcal R$ holds all angles within
# $\pm\zeta$. The *Frobenius norm* $\|\cdot\|_F$ treats a matrix as one long vector: its square is the
# sum of all the entries' squared lengths. For the precoder that is the power of all the beams
# together, and $P$ is the budget.
#
# The package can solve this already, and we can hold its answer to our own formulas.

# %% tags=["hide-input"]
draw = default.draw()
design = sixdma.solve(default, draw)
solved = channel(
    normalize_noise(draw, default.noise_mw),
    design.centers,
    design.angles,
    default.offsets,
)
check(
    "The objective of (16) is the rate that the package reports",
    sum_rate(solved.conj() @ design.analog @ design.digital),
    design.sum_rate,
    within=1e-10,
)

# %% tags=["hide-input"]
better = sixdma.solve(default, draw, solver="joint")
figure, ax = plt.subplots(figsize=(WIDTH, 2.8))
users = np.arange(1, 5)
for shift, result, name, look in [
    (-0.2, design, "The paper's algorithm", {"color": RED}),
    (0.2, better, "Our joint solver", {"color": "white", "ec": BLUE, "hatch": "///"}),
]:
    bars = ax.bar(
        users + shift,
        result.rates,
        0.38,
        label=f"{name}: {result.sum_rate:.1f} in all",
        **look,
    )
    ax.bar_label(bars, fmt="%.1f", color=INK)
strength = 10 * np.log10(
    default.power_mw / default.noise_mw * (abs(draw.gains) ** 2).sum(axis=1)
)
ax.set_xticks(
    users,
    [
        f"User {k}\nSNR {db:.0f} dB".replace("-", "−")
        for k, db in zip(users, strength, strict=True)
    ],
)
ax.set(ylabel="Rate (bit/s/Hz)"), ax.margins(y=0.15), ax.grid(axis="x")
figure.legend(loc="outside upper center", ncols=2, columnspacing=1)
show(
    figure,
    "Two designs for the first draw of the default set-up. Each obeys (16), and each is where its method could climb no further, yet they serve different users. [The joint solver](joint.ipynb) searches from many starts. Under each user is the SNR of its paths at one bare antenna.",
    "A bar chart of four users' rates under two solvers. The first gives user 4 nothing, although its paths are strong. The second serves it, and has the higher sum.",
)

# %% [markdown]
# The illustration shows why (16) is hard. The paper's algorithm gives user 4 nothing, and not
# because that user is weak. It improves a design in small steps, and has come to rest where its
# steps no longer help. At best, such a place is a **local optimum**: a design that is better than
# all its neighbours, but not the best. The problem has many, for three reasons.
#
# 1. Each beam is signal to one user and interference to the rest. So the sum rate is not a single
#    hill over the precoders; there can be a peak for each choice of whom to serve.
# 2. The phase factors must stay on circles. The point half-way between two allowed values is not
#    allowed, so we cannot just walk in straight lines.
# 3. The poses act through [a landscape](field-response.ipynb) with a peak every wavelength or two.
#
# No practical method is known that is sure to find the best design. The paper's plan is to improve
# one group of variables at a time while the others are held, and to go round until nothing improves.
# The next chapter makes the objective simple enough for that. The three after it each treat one
# group.
#
# ## The nine schemes
#
# To see what each freedom is worth, the results compare nine *schemes*. Each is (16) with some
# variables frozen, or with another wiring. The last one designs as if $A_P$ were always 1, and is
# then rated on the true channel. FA stands for fixed antennas, and MA for movable ones. Both 6DMA
# schemes are sub-connected.

# %% tags=["remove-input"]
from sixdma.paper.figures import PAPER_NAMES

table(
    ["The paper's name", "In the package", "Moves", "Rotates", "Knows $A_P$"],
    [
        [
            PAPER_NAMES[name],
            f"`{name}`",
            *("yes" if flag else "no" for flag in (s.moves, s.turns, s.polarized)),
        ]
        for name, s in sixdma.SCHEMES.items()
    ],
)

# %% [markdown]
# ## What it means for a designer
#
# The sum rate knows nothing of fairness. It will leave a user with nothing if the power does more
# elsewhere, and a solver that stops short may drop a user whom the best design would serve. Look at
# the users' own rates as well as their sum, as [a later chapter](fairness.ipynb) does.
#
# ## Summary
#
# - A beam is a vector of weights. The matched filter is best for one user, and several users must
#   trade gain against interference.
# - The matrix `received` holds all that the rates depend on.
# - A sub-connected precoder is a block-diagonal matrix of phase factors times a small digital matrix.
#
# **Further reading.** PySDR introduces analog, digital and hybrid arrays in code {cite:p}`pysdr`.
# {cite:t}`heath2016` survey signal processing for millimetre waves, and {cite:t}`yu2016` design
# precoders for both hybrid wirings.
#
# ## Exercises
#
# **1.** Serve only the courtyard's user 1, with a fully-digital array at rest. What is its rate?

# %% tags=["answer"]
exercises.check_number("problem-one-user", ...)  # in bit/s/Hz

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# Its channel is $\sqrt{3/2}\,(\tfrac12 + \tfrac14 e^{-j\pi x})$, whose squared length is
# $\tfrac32(\tfrac{5}{16} + \tfrac14\cos\pi x)$. The antennas stand at $x = \pm\tfrac54$ and
# $\pm\tfrac74$, where the cosines cancel in pairs. So
# $\|h\|^2 = 4 \cdot \tfrac32 \cdot \tfrac{5}{16} = \tfrac{15}{8}$. With $P = 10$, the matched filter
# gives $\log_2(1 + 18.75)$, or about 4.3 bit/s/Hz.
#
# </details>

# %% tags=["solution"]
alone = Paths(paths.directions[:1], paths.gains[:1], paths.polarizations[:1])
unit_noise = replace(scenario, noise_dbm=0)
found = sixdma.solve(unit_noise, alone, "fully-digital-fixed")
check(
    "The package's solver finds it",
    found.sum_rate,
    exercises.answer("problem-one-user"),
)

# %% [markdown]
# **2.** Now do the same with the sub-connected array. What is the best rate for any one user?
#
# <details class="solution"><summary>Solution</summary>
#
# The phase shifters can bring a board's antennas into step, but cannot favour the stronger one. So
# chain $n$ reaches the user with the amplitude $S_n = \sum_m |h_{m,n}|$. A chain that sends $w_n$
# uses the power $M|w_n|^2$, since $M$ antennas repeat it. The digital stage is then a matched filter
# for the vector of the $S_n$, with a budget of $P/M$, and
#
# $$ \text{SNR} = \frac{P}{M}\sum_n S_n^2. $$
#
# By the Cauchy–Schwarz inequality this is at most $P\|h\|^2$, with equality when a board's antennas
# are all heard equally well. For a single user, little is lost.
#
# </details>

# %% tags=["solution"]
sums = [abs(board).sum() for board in np.split(h[0], 2)]
best = np.log2(1 + power / 2 * np.sum(np.square(sums)))
exact = sixdma.Settings(tolerance=1e-12)
found = sixdma.solve(unit_noise, alone, "sub-connected-fixed", settings=exact)
check(f"The solver finds {best:.2f} bit/s/Hz", found.sum_rate, best, within=1e-6)

# %% [markdown]
# **3.** Two users have the very same channel, with $P\|h\|^2 = 10$. One gets a share $\epsilon$ of
# the power, and the other the rest. Which share is best? Which is worst?
#
# <details class="solution"><summary>Solution</summary>
#
# Both beams should be parallel to $h$. Each user then receives a total of $1 + 10$, of which
# $10\epsilon$ or $10(1 - \epsilon)$ is wanted. One plus the SINR is the total over the unwanted part,
# so the sum rate is
#
# $$ \log_2 \frac{11^2}{(11 - 10\epsilon)(1 + 10\epsilon)}. $$
#
# The two factors below add up to 12, so their product is largest when they are equal. The even split
# is therefore the *worst*, with $\log_2(121/36)$, and the best is to give one user everything, with
# $\log_2 11$. There are two peaks, with a valley between them: the first of our three difficulties,
# in its simplest form.
#
# </details>

# %% tags=["solution"]
shares = np.linspace(0, 1, 101)
rates = np.array([sum_rate(np.sqrt(10 * np.array([[x, 1 - x]] * 2))) for x in shares])
check("The ends, and the middle", rates[[0, 50, 100]], np.log2([11, 121 / 36, 11]))
check_at_most("No share is worse than the even one", np.log2(121 / 36), rates)

# %% [markdown]
# **4.** Write zero forcing for a fully-digital array, with the same power in every beam. The channels
# are linearly independent. Of all the beams that a user alone receives, take the shortest one.


# %% tags=["exercise"]
def zero_forcing(h: Array, power: float) -> Array:
    """The zero-forcing precoder whose K beams have equal powers that add up to `power`.

    h : (K, antennas), with h_k as row k. Returns (antennas, K), with a beam in each column.
    """
    ...  # write your code here


exercises.check(zero_forcing)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The users receive `h.conj() @ beams`, which must be diagonal. The pseudo-inverse, `np.linalg.pinv`,
# makes it the identity. Then scale each column.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Scaling a beam does not move its nulls. So divide each column of the pseudo-inverse by its own
# length, and multiply it by $\sqrt{P/K}$.
#
# </details>

# %% tags=["solution"]
exercises.solution("zero_forcing")
