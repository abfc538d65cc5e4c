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
# # The laboratory
#
# Can you place four boards better than Algorithm 2 does? And do you believe a curve more when you
# have watched it being made? On this page the paper's whole system runs in your browser, with no
# kernel and no network. The first bench holds one site, which you can change at will. The second
# averages over many, and makes the paper's figures.
#
# You need only the idea of [the problem](problem.ipynb): choose poses and beams that make the users'
# sum rate high. [Algorithm 2](algorithm.ipynb) explains your opponent.

# %% tags=["hide-input"]
from sixdma import widgets
from sixdma.teaching.notebook import begin

begin()

# %% [markdown]
# ## One site, by hand
#
# **The panel** shows the four boards from behind. Drag a board by its middle to slide it, and by the
# pale knob above to roll it. The sliders pitch, roll and yaw the board that you touched last. After
# every move, the digital beamformer and the phase shifters are fitted afresh to your poses, by
# Algorithm 2 with its motors held. The needle at each antenna is its phase.
#
# **The paths** are drawn by the directions in which they leave, in a colour for each user. A larger
# disc is a stronger path, and the stroke through it is the slant of its receiver. Drag a path to
# move it. The knob on the dotted line turns the slant of the path that you touched last.
#
# Beneath them are the sum rate, and each user's own rate in bit/s/Hz.

# %% tags=["remove-input"]
widgets.laboratory()

# %% [markdown]
# ### Things to try
#
# 1. **Beat it.** Move one board at a time through its whole region, and leave it where your line is
#    highest. Then roll it, and pitch it. One pass over the four boards should bring you about level
#    with Algorithm 2, and a second well ahead. Let it try. Its boards, in red, stay near the middle:
#    it climbs the nearest peak, and you have looked at them all.
# 2. **Take the fading away.** Go down to one user with one path. Sliding now does nothing at all,
#    and only turning helps. Raise the range to 60°, and roll the boards: the rate rises as they come
#    into line with the path's stroke.
# 3. **Cross the receiver.** Still with one path, put the boards to rest and turn the stroke until it
#    lies flat. The rate all but vanishes. Roll one board, and it comes back.
# 4. **Blind your opponent.** Reset, untick its knowledge of polarization, and let it try. It climbs
#    the dotted curve, which it believes in, and earns the solid one. Here that is far less than it
#    would get with no motors at all. Try ten other sites: it is so on most, but not on all.
#
# Algorithm 2 begins below the line for boards at rest, because in round 0 its beamformers have not
# been fitted yet. A user may get nothing from either of you, since the sum rate [does not care who
# is served](fairness.ipynb). And your line may jump as you slide. The beamformers are a local
# optimum too, and a small move can change which users they serve.
#
# ## A figure of your own
#
# One site proves nothing, so a result is a mean over many random ones. Choose what to sweep, the
# schemes and [the reading of the channel](readings.ipynb), and run it. Each draw is solved at every
# point, by every scheme, and the bands close in as the draws arrive. The slider of the quantity that
# you sweep has no effect.
#
# The second chart is the gain of the first ticked scheme over each of the others. It is *paired*:
# both schemes meet the same sites, so a lucky site lifts both, and mostly cancels from their ratio.
# Drag the knob on top to read off a point.

# %% tags=["remove-input"]
widgets.experiment()

# %% [markdown]
# ### Things to try
#
# 1. **How many draws are enough?** Drag the knob to −10 dBm. Run the figure, and stop as soon as the
#    gain over `sub-connected-fixed` is clear of zero there. The two schemes' bands of rate still
#    overlap. Overlapping bands do not mean that two schemes cannot be told apart.
# 2. **Find the paper's headline.** Choose the variance as printed. The gain no longer depends on the
#    power, and it is far larger. But look at the unit: the rates are almost nothing. The gain is
#    also far slower to settle: try a few seeds, at 100 draws each.
# 3. **Which motor earns more?** Tick the two sub-connected schemes that only slide and only turn,
#    and sweep the paths. Watch the rates: in the chart of gains, the better rival is the *lower*
#    curve. With one path sliding is worth little, and with many it is worth more than turning.
#
# ## Is this the real thing?
#
# Yes. The page has its own copy of Algorithm 2, in JavaScript, which follows `sixdma/reference.py`
# function for function, and its own copy of NumPy's random generator. So its draw number 7 is the
# package's draw number 7, and the command under the figure solves the same channels. It writes a CSV
# with the same columns.
#
# The project's tests hold the two together on the same paths: the first rounds to a millionth, and
# the mean final rate to 1%. They need not agree to the last digit, because rounding errors grow over
# a long run, and now and then one backtracking test goes the other way. With only ten draws, a point
# can then differ by a few percent. [Speed](../book/speed.md) compares their times.
#
# The page has all nine schemes. The same solver computes the new curves when you change a parameter
# on the page of a figure, such as [Figure 4](power.ipynb). For [the joint solver](joint.ipynb), and
# for thousands of draws, [use the package](../book/figures.md).
