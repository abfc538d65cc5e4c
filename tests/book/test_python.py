"""Python in the page, in a browser. Loading it is slow, so each test does so seldom."""

import json
import runpy

import pytest
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import sixdma
from sixdma.teaching import example
from sixdma.teaching.exercises.catalogue import EXERCISES
from tests.conftest import TRACED
from tests.teaching.test_exercises import CHAPTERS, tagged

PATIENCE = 120_000  # ms, for a run that first loads Python
ASK = """(request) => new Promise((resolve) => {
  window.worker ??= new Worker("../_static/python/worker.js", { type: "module" });
  const messages = [];
  worker.onmessage = ({ data }) => {
    messages.push(data);
    if (["done", "crashed", "unavailable"].includes(data.kind)) resolve(messages);
  };
  worker.postMessage(request);
})"""
HEAVY = ("worker.js", "files.json", "pyodide", "python_stdlib", ".whl")
SINR = """\
def sinr(received):
    powers = abs(received) ** 2
    return powers.diagonal() / (1 + powers.sum(axis=1) - powers.diagonal())"""


def press(cell, name):
    cell.locator(f"button:text-is('{name}')").click()


def write(cell, text):
    cell.locator(".cm-content").focus()
    cell.page.keyboard.press("Control+a")
    cell.page.keyboard.insert_text(text)


def run(cell, text=None, name="Run"):
    """Run a cell, perhaps with a new text. Returns what it shows."""
    if text is not None:
        write(cell, text)
    press(cell, name)
    expect(cell.locator("button.stop")).to_be_hidden(timeout=PATIENCE)
    return cell.locator(".sixdma-output").inner_text()


def leave(page, address=None):
    """Reload, or go elsewhere, once no request is under way: `visit` counts a cut one as failed."""
    page.wait_for_load_state("networkidle")
    page.goto(address or page.url)


def code(cell):
    cell.scroll_into_view_if_needed()
    return "\n".join(cell.locator(".cm-line").all_text_contents())


def cell_with(page, text):
    """The first cell that has this text at present."""
    cells = page.locator(".sixdma-cell")
    return cells.nth(next(i for i, each in enumerate(cells.all_text_contents()) if text in each))


def test_every_visible_cell_and_every_solution_runs_in_the_pages_python(visit, built):
    page, checked = visit("book/python"), set()

    def ask(task, texts, name=None):
        cells = [{"text": text, "original": text} for text in texts]
        messages = page.evaluate(ASK, {"task": task, "name": name, "cells": cells, "written": {}})
        faults = [m for m in messages if m["kind"] in ("error", "crashed", "unavailable", "note")]
        assert not faults, texts[-1]
        return lambda kind: [message for message in messages if message["kind"] == kind]

    for chapter in CHAPTERS:
        html = BeautifulSoup((built / f"notebooks/{chapter}.html").read_text(), "html.parser")
        texts, plain = [], []
        for cell in html.select(".sixdma-cell"):
            about = json.loads(cell.select_one(":scope > script").text)
            texts.append(cell.select_one(".cell_input pre").text.rstrip())
            if name := about.get("exercise"):
                (verdict,) = ask("check", [*texts[:-1], EXERCISES[name].source], name)("verdict")
            else:
                plain.append(texts[-1])
                name = about.get("own", {}).get("name")
                sent = ask("check" if name else "run", texts, name)
                shown = "".join(pre.text for pre in cell.select(".cell_output pre"))
                assert "".join(each["text"] for each in sent("text")) == shown, texts[-1]
                assert len(sent("chart")) == len(cell.select("figure"))
                (verdict,) = sent("verdict") if name else [None]
            if name:
                assert verdict["passed"], verdict["text"]
                checked.add(name)
        assert plain == [*tagged(chapter).values()]
    assert checked == set(EXERCISES)


def test_a_reader_edits_runs_stops_and_resets_a_cell(visit):
    page, asked = visit("notebooks/geometry"), []
    page.context.on("request", lambda request: asked.append(request.url))
    cell, above = cell_with(page, "print(antenna_positions("), page.locator("#function-rotation")
    book, output = code(cell), cell.locator(".cell_output").inner_text()
    write(cell, "print('<img src=x>', rotation([0, 0, np.pi])[0, 0])\nplot([1, 2], caption='<b>')")
    leave(page)
    page.wait_for_load_state("networkidle")
    assert asked and not [url for url in asked if any(word in url for word in HEAVY)]

    press(cell, "Run")  # the edit has survived the reload
    expect(cell.get_by_role("progressbar")).to_be_visible()
    expect(cell.locator(".sixdma-text")).to_have_text("<img src=x> -1.0", timeout=PATIENCE)
    expect(cell.locator(".sixdma-chart p")).to_have_text("<b>")
    expect(cell.locator(".cell_output")).to_be_hidden()

    write(above, "def rotation(angles):\n    return 1 / 0")
    assert "ZeroDivisionError" in run(cell)
    expect(above.locator(".sixdma-fault")).to_have_text("    return 1 / 0")
    press(above, "Reset")

    write(cell, "while")
    page.keyboard.type(" True:\nprint(1 / 2)")  # the editor indents, and keeps the slash
    page.keyboard.press("Shift+Enter")
    expect(cell.locator(".sixdma-note")).to_contain_text("cut")
    assert cell.locator(".sixdma-text").inner_text().split() == ["0.5"] * 200
    press(cell, "Stop")
    expect(cell.get_by_role("status")).to_contain_text("Stopped")

    press(cell, "Reset")
    assert code(cell) == book and "sixdma/" not in page.evaluate("Object.keys(localStorage) + ''")
    expect(cell.locator(".cell_output")).to_be_visible()
    assert run(cell).strip() == output.strip()


def test_a_reader_fails_and_passes_and_runs_algorithm_2_with_their_function(visit, site):
    page = visit("notebooks/problem")
    exercise = cell_with(page, "def zero_forcing")
    assert "sixdma-exercise" in exercise.get_attribute("class")
    right, slip = EXERCISES["zero_forcing"].source, EXERCISES["zero_forcing"].slips[0]
    assert "returns nothing" in run(exercise, name="Check")
    assert slip.cause in run(exercise, right.replace(slip.right, slip.wrong), "Check")
    assert "Correct" in run(exercise, right, "Check")

    page.get_by_role("switch", name="Let me write it").check()
    own = page.locator("#function-sinr.sixdma-exercise")
    assert "def sinr(" in code(own) and "return" not in code(own)
    assert "own stream" in run(own, SINR.replace(" - powers.diagonal()", ""), "Check")
    marked = SINR.replace("\n", "\n    if not vars(sinr): sinr.said = print('Mine')\n", 1)
    assert "Correct" in run(own, marked, "Check")

    leave(page, f"{site}notebooks/algorithm.html")
    panel = page.locator(".sixdma-own")
    expect(panel.locator("a.passed")).to_have_text(["✓ sinr"])
    said = run(panel, name="Run my Algorithm 2").splitlines()
    theirs = sixdma.solve(example.scenario, example.paths)
    line = f"to {theirs.sum_rate:.4f} bit/s/Hz, in {theirs.iterations} iterations"
    assert said[0] == "Mine" and said[1].endswith(line) and said[2].endswith(line)
    expect(panel.locator(".legend span")).to_have_text(["Yours", "The book's"])
    assert "Mine" in run(cell_with(page, "= algorithm_2(scenario, paths)"))

    with page.expect_download() as download:
        press(panel, "Download my_algorithm.py")
    assert download.value.suggested_filename == "my_algorithm.py"
    names = runpy.run_path(download.value.path())
    ours = sixdma.solve(example.scenario, example.paths, solver=names["solve"])
    assert_allclose(ours.sum_rate, theirs.sum_rate, rtol=1e-7)
    assert vars(names["sinr"]) == {"said": None}


def test_a_number_is_checked_without_python(visit):
    page = visit("notebooks/problem")
    question = page.locator(".sixdma-answer", has_text="Rate of user 1").first
    for text, words in [("18.75", "SNR"), ("four", "one number"), ("43/10", "Correct")]:
        question.get_by_role("textbox").fill(text)
        press(question, "Check")
        expect(question.get_by_role("status")).to_contain_text(words)
    leave(page)
    expect(question.get_by_role("status")).to_contain_text("Correct")
    assert not page.workers


def test_work_that_a_browser_has_kept_in_format_1_opens_and_does_not_run(visit):
    kept = json.loads((TRACED / "released" / "browser.json").read_text("utf-8"))
    page = visit("notebooks/problem")
    entries = {key: json.dumps(value) for key, value in kept.items()}
    entries |= {"sixdma/v1/own/sum_rate": "{damaged", "sixdma/v9/own/sum_rate": '{"text": "9"}'}
    page.evaluate("(entries) => Object.assign(localStorage, entries)", entries)
    leave(page)
    expect(page.get_by_role("switch")).to_be_checked()
    assert code(page.locator("#function-sinr.passed")) == kept["sixdma/v1/own/sinr"]["text"]
    assert "write your code here" in code(page.locator("#function-sum_rate"))
    assert code(cell_with(page, "def zero_forcing")).endswith("# to do")
    expect(page.get_by_label("Rate of user 1").first).to_have_value("4,3")
    expect(page.locator(".sixdma-guide details pre")).to_have_text("print('<b>an old edit')")
    assert page.evaluate("({ ...localStorage })").items() >= entries.items()
    assert not page.workers


@pytest.mark.parametrize("cause", ["python_stdlib.zip did not arrive whole", "opened as a file"])
def test_a_page_says_why_it_cannot_run_and_keeps_the_books_output(browser, built, site, cause):
    page, errors = browser.new_page(), []
    page.on("pageerror", errors.append)
    page.context.route("**/python_stdlib.zip*", lambda route: route.fulfill(body="<html>"))
    page.goto((f"{built.as_uri()}/" if "file" in cause else site) + "notebooks/setup.html")
    cell = page.locator(".sixdma-cell:has(.cell_output pre)").first
    assert cause in run(cell) and not errors
    expect(cell.locator(".cell_output")).to_be_visible()
    page.close()


def test_a_page_says_when_it_cannot_keep_an_edit(visit):
    page = visit("notebooks/setup")
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('Full'); }; }")
    write(cell := page.locator(".sixdma-cell").first, "1")
    expect(cell).to_contain_text("cannot keep it")


def test_without_scripts_a_chapter_reads_as_text_and_says_so(visit):
    page = visit("notebooks/problem", java_script_enabled=False, wait=False)
    text = page.locator("article").inner_text()
    assert "JavaScript is off" in text and "def sinr(" in text and "def zero_forcing(" in text
    assert "exercises.check" not in text and page.locator(".sixdma-bar").count() == 0


def test_a_chapter_prints_with_its_pictures_and_without_buttons(visit):
    page = visit("notebooks/problem", theme="dark")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    expect(page.locator("svg.picture:visible").first).to_be_visible()
    expect(page.locator("article :is(button, summary):visible")).to_have_count(0)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
