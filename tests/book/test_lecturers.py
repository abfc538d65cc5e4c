"""The page for lecturers: its homework, its starting code and its marks."""

import inspect
import re
import sys

from sixdma import reference
from tests.conftest import ROOT

PAGE = (ROOT / "book" / "lecturers.md").read_text()


def test_the_homework_has_every_function_of_algorithm_2_in_its_own_chapter():
    assigned = set()
    for chapter, names in re.findall(r"(?m)^\| \[.*/([\w-]+)\.ipynb\) \| (.*) \|$", PAGE):
        text = (ROOT / "notebooks" / f"{chapter}.py").read_text()
        for name in re.findall(r"`(\w+)`", names):
            assert f"\ndef {name}(" in text
            assigned.add(name)
    functions = inspect.getmembers(reference, inspect.isfunction)
    own = {name for name, function in functions if function.__module__ == reference.__name__}
    assert assigned == own - {"solve"}


def test_the_starting_code_prints_what_the_page_says(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "my_algorithm", reference)
    first, second = re.findall(r"(?s)```python\n(.*?)```", PAGE)
    exec(first.replace("draws=10", "draws=2"), {})
    assert capsys.readouterr().out.startswith("+0.0%")
    exec(second, {})
    moving, fixed = map(float, capsys.readouterr().out.split()[1::2])
    assert f"about {moving:.1f} and {fixed:.1f} bit/s/Hz" in PAGE


def test_the_marks_of_each_project_add_up_to_100():
    guides = PAGE.split("| Criterion | Marks |")[1:]
    assert [sum(map(int, re.findall(r"\| (\d+) \|", guide))) for guide in guides] == [100, 100]
