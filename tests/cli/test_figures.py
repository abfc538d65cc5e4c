"""A figure with your own parameters, from a shell and from a notebook."""

import csv
import json
import shlex

import pytest
from numpy.testing import assert_allclose

import sixdma
from sixdma.cli.main import main
from sixdma.files.scenarios import as_toml, read_value
from sixdma.plots.export import make_figure

SMALL = ["--draws", "2", "--jobs", "1"]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_changed_figure_is_what_solve_gives_and_its_command_makes_it_again(tmp_path, capsys):
    (tmp_path / "site.toml").write_text("users = 2\npaths = 3\npower_dbm = 5\n")
    flags = """--scenario site.toml --reading printed --schemes unpolarized,6dma --set users=3
        'element={pattern=cosine, kappa=6}' --set 'subarrays=[3, 1]' boundary=project 4"""
    assert main(["figures", *SMALL, *shlex.split(flags)]) == 0
    assert "does not use the 5 in site.toml" in capsys.readouterr().err
    scenario = sixdma.Scenario(
        users=3, paths=3, power_dbm=20, element=sixdma.Element("cosine", 6), subarrays=(3, 1),
        path_gain_db=-80, path_loss_exponent=5.6,
    )  # fmt: skip
    settings = sixdma.Settings(scale_free=True, boundary="project")
    blind, ours = (
        sixdma.solve(scenario, scenario.draw(0, 2), name, settings=settings)
        for name in ("unpolarized", "6dma")
    )
    record = json.loads((tmp_path / "figures/power.json").read_text())
    assert_allclose(record["results"]["mean"][-2:], [blind.sum_rate.mean(), ours.sum_rate.mean()])
    row = list(csv.DictReader((tmp_path / "figures/power-gains.csv").read_text().splitlines()))[-2]
    assert_allclose(float(row["gain"]), ours.sum_rate.sum() / blind.sum_rate.sum() - 1)
    assert float(row["served"]) == blind.served.mean()

    chart, panels = ((tmp_path / f"figures/power{end}.pdf").read_bytes() for end in ("", "-gains"))
    assert b"/MediaBox [ 0 0 252 " in chart and b"/MediaBox [ 0 0 518.4 " in panels  # in points
    assert b"/FontFile2" in chart and b"/Type3" not in chart and b"as printed" in chart

    (tmp_path / "site.toml").unlink()
    assert main([*shlex.split(record["command"])[1:], "--jobs", "1", "--out", "again"]) == 0
    for file in (tmp_path / "figures").glob("power*"):
        assert file.read_bytes() == (tmp_path / "again" / file.name).read_bytes()


def test_settings_given_from_python_are_recorded(tmp_path):
    settings = sixdma.Settings(max_iterations=3)
    result = make_figure("convergence", draws=1, jobs=1, settings=settings)
    record = json.loads((tmp_path / "figures/convergence.json").read_text())
    assert len(result.values) == 4 and record["command"].endswith("--set max_iterations=3")


@pytest.mark.parametrize(
    "value",
    [1e-05, 1e22, -3.5, 20.0, True, False, (4, 2), "tr38901", sixdma.Element("cosine", 1e-7, -45)],
)
def test_a_value_survives_the_command_line(value):
    back = read_value("element", as_toml(value))
    assert (tuple(back) if isinstance(back, list) else back) == value


@pytest.mark.filterwarnings("error:.*(divide|invalid)")
def test_a_figure_of_silence_has_no_gains_and_says_why(tmp_path, capsys):
    assert main(["figures", "6", *SMALL, "--set", "polarization=horizontal"]) == 0
    record = json.loads(
        (tmp_path / "figures/rotation.json").read_text(), parse_constant=pytest.fail
    )
    assert record["gains"]["gain"][1] is None and "joint solver" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("8 --set users=4", "hold it fixed: 3 4 5 6 7"),
        ("--set users=8", "Figure 8 sweeps users"),
        ("3 --set power_dbm=5", "hold it fixed: 5 6 7 8"),
        ("4 --set user=8", "Did you mean 'users'"),
        ("4 --set users 8", "KEY=VALUE"),
        ("4 --set users=2 users=3", "twice"),
        ("4 --set users=many", "users must be a whole number"),
        ("4 --set subarrays=4,2", "two numbers"),
        ("4 --set 'element={patern=cosine}'", "'pattern'"),
        ("5 --set pitch_wavelengths=3.5", "pitch_wavelengths"),
        ("4 --reading print", "'printed'"),
        ("4 --schemes 6dma,7dma", "7dma"),
        ("9", "'9'"),
    ],
)
def test_a_senseless_figure_is_refused_before_any_work(tmp_path, capsys, flags, named):
    assert main(["figures", *SMALL, *shlex.split(flags)]) == 2
    assert named in capsys.readouterr().err and not list(tmp_path.iterdir())
