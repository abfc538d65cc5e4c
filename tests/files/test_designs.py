"""A design as JSON, written and read."""

import json
from dataclasses import fields

import pytest

import sixdma
from sixdma import InputError, Scenario, read_design, write_design
from tests.conftest import ROOT
from tests.model.test_design import DEFAULT, assert_same, batch  # noqa: F401

RELEASED = ROOT / "tests" / "data" / "released" / "design.json"


def test_a_design_reads_back_exactly(tmp_path, batch):  # noqa: F811
    bare = sixdma.Design(batch.centers[0], batch.angles[0], batch.analog, -0.0 * batch.digital)
    for design, scenario in [(batch, DEFAULT), (batch[1], None), (bare, DEFAULT)]:
        write_design(tmp_path / "design.json", design, scenario)
        assert_same(back := read_design(tmp_path / "design.json"), design)
        assert back.digital.tobytes() == design.digital.tobytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_released_file_reads_whole_however_it_was_saved(tmp_path, encoding):
    (file := tmp_path / "d.json").write_text(RELEASED.read_text(), encoding, newline="\r\n")
    stored, result = json.loads(RELEASED.read_text()), read_design(file)
    write_design(file, result, Scenario(**stored["scenario"]))
    again = json.loads(file.read_text())
    for key in stored.keys() & again.keys() - {"precoder", "panel_centers", "panel_angles"}:
        assert again[key] == stored[key], key
    assert {field.name for field in fields(result)} <= again.keys()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda d: json.dumps(d, indent=1)[:900], r"line \d+: this is not JSON, or is cut short"),
        (lambda d: "", "not JSON"),
        (lambda d: "[" * 10**5, "not JSON"),
        (lambda d: [1, 2], "not a design"),
        (lambda d: RELEASED.with_name("users.json").read_text(), "not a design"),
        (lambda d: d | {"format_version": 2}, "format_version is 2"),
        (lambda d: {k: v for k, v in d.items() if k != "angles"}, "has no angles"),
        (lambda d: {k: v for k, v in d.items() if k != "history"}, "has no history"),
        (lambda d: d | {"angles": d["angles"][:2]}, "a row of three for each"),
        (lambda d: d | {"centers": [[1, "x", 3]]}, "centers must be a rectangular"),
        (lambda d: d | {"centers": [[float("nan")] * 3] * 4}, "NaN"),
        (lambda d: d | {"analog": {"re": d["analog"]["re"]}}, "analog, in its re and im"),
        (lambda d: d | {"digital": d["digital"] | {"im": d["digital"]["re"]}}, "precoder is not"),
        (lambda d: d | {"rates": d["rates"][1:]}, "do not match"),
        (lambda d: d | {"labels": "abcd"}, "labels must be"),
        (lambda d: d | {"stop": "done"}, "Unknown stop"),
    ],
)
def test_a_damaged_or_foreign_file_is_refused(tmp_path, change, words):
    content = change(json.loads(RELEASED.read_text()))
    (file := tmp_path / "bad.json").write_text(
        content if isinstance(content, str) else json.dumps(content)
    )
    with pytest.raises(InputError, match=f"bad.json.*{words}"):
        read_design(file)
