"""The findings on the paper's claims, as a chart and as tables. Needs IPython."""

from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from sixdma import plots
from sixdma.paper.claims import (
    LIKELY_DRAWS,
    PERCENTAGES,
    STATEMENTS,
    Finding,
    Percentage,
    Statement,
    with_more_draws,
)
from sixdma.paper.readings import READINGS
from sixdma.paper.study import Study
from sixdma.plots.panels import percent
from sixdma.teaching.notebook import say, table
from sixdma.teaching.results import Computed

WORDS = {"holds": "yes", "cannot tell": "open", "does not hold": "no"}
MARKER_STYLES = {"usual": (plots.BLUE, "s", -0.1), "printed": (plots.RED, "o", 0.1)}


def badge(finding: Finding) -> str:
    """A verdict in one word, which the book's style sheet colours."""
    word = WORDS[finding.verdict]
    return f'<b class="verdict {word}">{word}</b>'


def show_percentages(claims: Sequence[Percentage], studies: Sequence[Study]) -> None:
    """A table of stated gains, each beside what every study measures on five times its draws."""
    rows = []
    for claim in claims:
        findings = [claim.judge(with_more_draws(study)) for study in studies]
        cells = [f"{badge(found)} {found.gain:+.0%}" for found in findings]
        gain = f"{claim.comparison}, at {claim.power_dbm:g} dBm"
        rows.append([gain, f"**+{100 * claim.value:g}%**", *cells])
    _table(claims, ["Gain in sum rate", "The paper"], rows, studies)


def show_statements(claims: Sequence[Statement], studies: Sequence[Study]) -> None:
    """A table of rankings and trends. Where one is not confirmed, it has the worst case."""

    def cell(found: Finding) -> str:
        if found.verdict == "holds":
            return badge(found)
        gain = f"{found.gain.value:+z.1%}".replace("-", "−")
        return f"{badge(found)} {gain}<br><small>{found.case}</small>"

    rows = [[claim.text, *(cell(claim.judge(study)) for study in studies)] for claim in claims]
    _table(claims, ["The paper reports, in our words"], rows, studies)


def _table(
    claims: Sequence[Percentage | Statement],
    header: list[str],
    rows: list[list[str]],
    studies: Sequence[Study],
) -> None:
    """A row for each claim, with its figure's number if the claims are from several figures."""
    header = header + [f"We measure: {READINGS[study.reading]}" for study in studies]
    if len({claim.figure for claim in claims}) > 1:
        header = ["Figure", *header]
        rows = [[str(claim.figure), *row] for claim, row in zip(claims, rows, strict=True)]
    table(header, rows)


def show_report(made: Computed) -> None:
    """What the paper reports about one figure, beside what we measure under each reading."""
    first = made[0][0]
    if first.changes or first.solver != "paper" or first.schemes != first.all_schemes:
        say(
            "You have changed the parameters, so this is no longer the paper's experiment. "
            "[Does the paper reproduce?](claims.ipynb) has the comparison."
        )
        return
    studies = [Study(recipe.reading, draws=first.draws, seed=first.seed) for recipe, _ in made]
    percentages = [claim for claim in PERCENTAGES if claim.figure == first.figure.number]
    statements = [claim for claim in STATEMENTS if claim.figure == first.figure.number]
    more = f"{with_more_draws(studies[0]).draws:,}"
    if percentages:
        say(
            f"We measure the paper's gains on {more} channel realisations, or *draws*. The chart "
            f"has only the first {first.draws:,} of them, so a gain that you read from it differs."
        )
        show_percentages(percentages, studies)
        say(
            f"The small numbers are the range in which 95% of experiments of {LIKELY_DRAWS} draws "
            "would fall, and *yes* means that the paper's value lies in that range."
        )
    show_statements(statements, studies)
    words = [
        "*Yes* means that our draws confirm the statement, *no* that they contradict it, and "
        f"*open* that they cannot tell. Beside *no* and *open* is the worst case, on {more} draws.",
        "Where the paper names no point for a trend, we chose one.",
    ]
    if any("baselines" in claim.text for claim in statements):
        words.append("The *baselines* are the three FA and the two MA schemes of the chart.")
    words.append(
        "The paper has no public code, so [these verdicts](claims.ipynb) are about our "
        "implementation, and not about the authors' simulations."
    )
    say(" ".join(words))


def plot_percentages(
    claims: Sequence[Percentage], findings: Mapping[str, Sequence[Finding]]
) -> Figure:
    """Each stated gain, beside where experiments would put it under each reading."""
    with matplotlib.rc_context(plots.STYLE):
        ax = (figure := Figure(figsize=(plots.WIDTH, 0.9 + 0.52 * len(claims)))).add_subplot()
        rows = np.arange(len(claims))
        for reading, found in findings.items():
            colour, marker, aside = MARKER_STYLES[reading]
            value, low, high = 1 + np.transpose([each.gain for each in found])
            ax.hlines(rows + aside, low, high, color=colour, linewidth=5, alpha=0.35)
            ax.plot(value, rows + aside, marker, color=colour, label=READINGS[reading].capitalize())
        stated = [1 + claim.value for claim in claims]
        ax.plot(stated, rows, "|", color=plots.GREEN, ms=15, mew=2.2, label="The paper")
        for row, claim in enumerate(claims):
            place = {"transform": ax.get_yaxis_transform(), "bbox": {"color": "white", "pad": 0}}
            ax.text(0, row - 0.3, claim.comparison, size=8.7, **place)  # type: ignore[arg-type]
            ax.axhline(row + 0.36, color="#d0d0d0", linewidth=0.6)
        ticks = np.array([0.75, 1, 1.5, 2, 3, 4, 6])
        ax.set(xscale="log", yticks=[], ylim=(len(claims) - 0.64, -0.65))
        ax.set_xticks(ticks, [percent(tick - 1) for tick in ticks])
        ax.set_xlabel("Gain in mean sum rate")
        ax.minorticks_off()
        ax.spines["left"].set_visible(False)
        figure.legend(loc="outside upper center", ncols=3, columnspacing=1, handletextpad=0.2)
    return figure
