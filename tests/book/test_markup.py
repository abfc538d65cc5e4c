"""What the build makes of a chapter's plain Markdown, in a book of one made-up chapter."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup

from book.chapters import execute
from book.launch import BRANCH
from book.scripts import install_scripts
from tests.conftest import ROOT, python

SITE = "https://example.org/book/"
INDEX = """# Index

| Equation | What it is | Chapter |
|---|---|---|
| (9) | Basis | [](../notebooks/sample.ipynb) |
| (15) | Rate | [](../notebooks/sample.ipynb) |

```{bibliography}
```

```{py:function} sixdma.solvers.analog.retract()
```
"""
CHAPTER = r"""
# %% [markdown]
# # A sample
#
# ## What's in (15)
#
# Linked: (15), (9b) and *(9c)*.
#
# Left: (2024), (43), O(15), `(15)`, $(15)$ and [see (15)](#whats-in-15).
#
# $$ a = 1 \tag{9a} $$
#
# $$ b = 2 \tag{9b} $$
#
# $$ R = \log_2(1 + x) \tag{15} $$
#
# > **A side note.** It may hold $z^*$ and
# >
# > $$ a + b + c + d + e + f + g + h + i + j + k + l + m + n + o + p = q. $$
#
# See [](../book/equations.md), {cite:t}`shen2025`, {cite:p}`heath2016, kreutz2009` and
# {py:obj}`~sixdma.solvers.analog.retract`.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

from sixdma.teaching.notebook import check, say, show, table

say("Said: (15), in [the index](../book/equations.md).")
table(["Equation"], [["(15)"]])

# %% tags=["hide-input"]
show(plt.subplots(figsize=(3, 1))[0], "A plot of (15).", "Two axes with nothing on them")

# %% tags=["hide-input"]
check("(15) holds", 1, 1)

# %% [markdown]
# **1.** An exercise.
#
# <details class="solution"><summary>Solution</summary>
#
# In words, with $x^2$:
#
# $$ R = \log_2(1 + x) \tag{15} $$
#
# </details>

# %% tags=["solution"]
check("Inside", 1, 1)

# %% [markdown]
# **2.** Another.
#
# <details><summary>A hint</summary>
#
# No solution.
#
# </details>

# %% tags=["solution"]
check("Outside", 1, 1)
"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    out = tmp_path_factory.mktemp("sample")
    stage, header = out / "source", (ROOT / "notebooks/geometry.py").read_text().split("# %%")[0]
    shutil.copytree(ROOT / "book", stage / "book")
    shutil.copy(ROOT / "_config.yml", stage)
    (stage / "book/equations.md").write_text(INDEX)
    toc = "format: jb-book\nroot: book/equations\nchapters: [file: notebooks/sample]"
    (stage / "_toc.yml").write_text(toc)
    (out / "sample.py").write_text(header + CHAPTER.lstrip())
    execute(out / "sample.py", stage / "notebooks/sample.ipynb", {}, out)
    command = Path(sys.executable).with_name("jupyter-book")
    subprocess.run([command, "config", "sphinx", stage], check=True, capture_output=True)
    settings = f"-Dnode_modules={install_scripts()}", "-Drepository=ada/book", f"-Dsite={SITE}"
    run = python("-m", "sphinx", "-q", "-W", *settings, stage, out / "html", cwd=ROOT)
    assert run.returncode == 0, run.stderr
    return out


def read(sample, name="notebooks/sample"):
    return BeautifulSoup((sample / "html" / f"{name}.html").read_text(), "html.parser")


def test_a_mention_links_to_its_equation_in_prose_outputs_tables_and_captions(sample):
    page = read(sample)
    links = page.select("a.equation-link")
    assert [(link.text, link["href"]) for link in links] == [
        ("(15)", "#equation-15"),
        ("(9b)", "#equation-9b"),
        ("(9c)", "#equation-9"),
        *[("(15)", "#equation-15")] * 3,
    ]
    assert links[0]["title"] == "The paper's equation (15): Rate"
    assert [len(page.select(f"#equation-{n}")) for n in ("9", "9a", "9b", "15")] == [1] * 4
    assert "b = 2" in page.select_one("#equation-9b").text
    from_afar = read(sample, "book/equations").select_one("a.equation-link")
    assert from_afar["href"] == "../notebooks/sample.html#equation-9"


def test_a_solutions_code_is_unfolded_at_the_end_of_its_words(sample):
    page = read(sample)
    solution = page.select_one("details.solution")
    assert "✓ Inside" in solution.find_all(recursive=False)[-1].text
    assert not solution.details and "Another" not in solution.text
    alone = page.select(".tag_solution")[-1]
    assert "✓ Outside" in alone.details.text and not alone.find_parent("details")


def test_a_fold_says_what_it_hides(sample):
    assert [words.text.strip() for words in read(sample).select("summary .collapsed")] == [
        "Show the code",
        "Show the drawing code",
        "Show the check",
        "Show the solution",
    ]


def test_a_download_has_plain_links_in_place_of_myst(sample):
    cells = nbformat.read(sample / "html/_sources/notebooks/sample.ipynb", as_version=4).cells
    for wanted in [
        f"[see (15)]({SITE}notebooks/sample.html#what-s-in-15)",
        f"[Index]({SITE}book/equations.html)",
        "[Shen and Yu (2025)](https://arxiv.org/abs/2503.09977)",
        "([Heath et al., 2016](https://arxiv.org/abs/1512.03007); [Kreutz-Delgado, 2009](",
        f"[`retract`]({SITE}book/equations.html#sixdma.solvers.analog.retract)",
    ]:
        assert wanted in cells[0].source
    link = f"[the index]({SITE}book/equations.html)"
    assert link in cells[3].source and link in cells[3].outputs[0].data["text/markdown"]


def test_a_download_folds_what_the_page_folds_under_a_title(sample):
    cells = nbformat.read(sample / "launch/sample.ipynb", as_version=4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.source.splitlines()[0].removeprefix("# @title ") for cell in code] == [
        "Install the book's package",
        "Code that writes the text below",
        "Drawing code",
        "A check",
        "Solution",
        "Solution",
    ]
    assert [cell.metadata.jupyter.get("outputs_hidden") for cell in code[-3:]] == [None, True, True]


def test_a_download_installs_the_sites_wheel_only_if_the_package_is_missing(sample, monkeypatch):
    code = nbformat.read(sample / "launch/sample.ipynb", as_version=4).cells[2].source
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, check: commands.append(command))
    exec(code, {})
    assert commands == []
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    exec(code, {})
    (wheel,) = (word for word in commands[0][1:] if "sixdma" in word)
    with zipfile.ZipFile(sample / "html" / wheel.removeprefix(SITE)) as archive:
        assert "sixdma/teaching/notebook.py" in archive.namelist()


def test_a_repository_adds_colab_binder_and_the_source(sample):
    assert {
        f"https://colab.research.google.com/github/ada/book/blob/{BRANCH}/sample.ipynb",
        f"https://mybinder.org/v2/gh/ada/book/{BRANCH}?urlpath=lab/tree/sample.ipynb",
        "https://github.com/ada/book/blob/HEAD/notebooks/sample.py",
    } <= {link["href"] for link in read(sample).select(".article-header-buttons a")}
    source = read(sample, "book/equations").select_one(".btn-source-button")["href"]
    assert source == "https://github.com/ada/book/blob/HEAD/book/equations.md"
    wheel = (sample / "launch/requirements.txt").read_text().removesuffix("[widgets]\n")
    assert (sample / "launch" / wheel).is_file()
    jobs = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text())["jobs"]
    assert jobs["notebooks"]["steps"][-1]["run"].split()[-1] == BRANCH
