"""The tables that the chapters show."""

import pytest

from sixdma.teaching import notebook


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("+5% (−1% to +11%)", "+5%<br><small>−1%&nbsp;to +11%</small>"),
        ("-98% (-120% to -76%)", "−98%<br><small>−120%&nbsp;to −76%</small>"),
        ("12 (under 0.5 to over 16)", "12<br><small>under 0.5&nbsp;to over 16</small>"),
        ("3% (-inf% to inf%)", "3%<br><small>−inf%&nbsp;to inf%</small>"),
        ("**-0.5**", "**−0.5**"),
    ],
)
def test_a_table_has_minus_signs_and_every_interval_in_small_type(monkeypatch, cell, shown):
    said = []
    monkeypatch.setattr(notebook, "say", said.append)
    notebook.table(["Gain"], [[cell]])
    assert said == [f"| Gain |\n| --- |\n| {shown} |"]


@pytest.mark.parametrize("cell", ["3-bit", "1e-05", "`--jobs -1`", "$x = -1$", "Left (up to down)"])
def test_a_table_leaves_words_code_and_mathematics_alone(monkeypatch, cell):
    said = []
    monkeypatch.setattr(notebook, "say", said.append)
    notebook.table(["Name"], [[cell]])
    assert said == [f"| Name |\n| --- |\n| {cell} |"]
