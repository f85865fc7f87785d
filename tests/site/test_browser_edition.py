"""The self-contained browser edition in Chromium, under a subpath, with only loopback in reach."""

import json
import re
import zipfile
from urllib.parse import urljoin

import nbformat
import pytest
from playwright.sync_api import expect

from nla_course.cli import main
from nla_course.labs import Lab
from tests.grading.course import read_grades
from tests.labs.answers import LABS, cell, notebook
from tests.labs.test_answers import RIGHT, WRONG
from tools.browser import browser_page
from tools.jupyterlab import drag, explorers, run_all, skip_questions
from tools.notebooks import LESSONS, NOTEBOOKS
from tools.site import lite
from tools.site.visit import in_kernel, open_in_browser_edition, served

pytestmark = pytest.mark.slow

NOTEBOOK = "jupyterapp.shell.currentWidget.content.model"
# Run in the browser's kernel: both ends and the middle of each control of each explorer.
SWEEP = """
import gc
from nla_course.explorers.toolkit._explorer import Explorer
for explorer in [each for each in gc.get_objects() if type(each) is Explorer]:
    for control in [*explorer._scene.controls.values(), *explorer._input_widgets]:
        if hasattr(control, "options"):
            trait, values = "index", {0, len(control.options) // 2, len(control.options) - 1}
        elif hasattr(control, "step"):
            values = [control.min, (control.min + control.max) // 2, control.max]
            trait, values = "value", [10**v for v in values] if hasattr(control, "base") else values
        else:
            continue
        for value in [*values, getattr(control, trait)]:
            setattr(control, trait, value)
            if explorer._error or "nan" in explorer._words.lower().split():
                print(explorer._scene.alt, control.description, value, explorer._words)
"""
# Run in both places.
JUDGE = """
import linecache, textwrap
import numpy as np, scipy.linalg, nla_course as nla
from nla_course.labs import Lab

def verdicts(lab, masters, answers):
    found = {}
    for name, (step, source, hint) in answers.items():
        namespace = {"__name__": "answer", "np": np, "nla": nla, "scipy": scipy}
        for i, text in enumerate([*masters, textwrap.dedent(source)]):
            file = f"<{lab} {name} {i}>"
            linecache.cache[file] = len(text), None, text.splitlines(True), file
            exec(compile(text, file, "exec"), namespace)
        verdict = Lab(lab).judge(step, namespace)
        found[name] = [verdict.status, verdict.points, hint in verdict.hint]
    return found
"""


@pytest.fixture
def page(site):
    with browser_page() as page:
        requested = []
        page.context.on("request", lambda request: requested.append(request.url))
        yield page
    own = site, "blob:", "data:", urljoin(site, "/api/service-worker-heartbeat")
    assert not [url for url in requested if not url.startswith(own)]


def outputs(page):
    cells = page.evaluate(f"{NOTEBOOK}.toJSON().cells")
    return [output for cell in cells for output in cell.get("outputs", [])]


def assert_ran_cleanly(page):
    for output in outputs(page):
        assert output["output_type"] != "error", output["traceback"]
        assert output.get("name") != "stderr", output["text"]
    assert not re.search(r".*\(.*NOT (above|below).*", page.inner_text(".jp-Notebook"))


def type_into(page, cell_id, source):
    script = f"([id, text]) => [...{NOTEBOOK}.cells].find(c => c.id === id).sharedModel"
    page.evaluate(f"{script}.setSource(text)", [cell_id, source])


def name_of(start):
    """The path in the course of the lesson or blank lab whose name begins like this."""
    (path,) = (p for p in [*LESSONS, *NOTEBOOKS.glob("labs/*.ipynb")] if p.stem.startswith(start))
    return path.relative_to(NOTEBOOKS).as_posix()


def test_no_file_holds_a_solution(edition):
    texts = [path.read_bytes() for path in edition.rglob("*.ipynb")]
    assert len(texts) >= len(LESSONS) + len(LABS)
    (wheel,) = edition.rglob("nla_course-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        texts += [archive.read(name) for name in archive.namelist()]
    assert not any(b"BEGIN SOLUTION" in text for text in texts)


@pytest.mark.parametrize("stem", [path.stem for path in LESSONS])
def test_a_lesson_runs_with_its_sliders_handles_and_practice(page, site, stem):
    open_in_browser_edition(page, site, name_of(stem))
    run_all(page)
    skip_questions(page)
    in_kernel(page, "pass")
    assert_ran_cleanly(page)

    explorer = explorers(page).filter(has=page.locator(".noUi-handle")).first
    picture, slider = explorer.locator("img").first, explorer.locator(".noUi-handle").first
    before = picture.get_attribute("src")
    at_end = slider.get_attribute("aria-valuenow") == slider.get_attribute("aria-valuemax")
    slider.press("ArrowLeft" if at_end else "ArrowRight")
    expect(picture).not_to_have_attribute("src", before)

    for handle in page.locator(".nla-handle[data-kind=point]").all()[:1]:
        before = handle.get_attribute("style")
        drag(handle, (-45, -35))
        expect(handle).not_to_have_attribute("style", before)

    for problem in page.locator(".nla-problem").all():
        problem.get_by_role("textbox").fill("12345")
        problem.get_by_role("textbox").press("Enter")
        expect(problem).to_contain_text("is not right")
    assert in_kernel(page, SWEEP) == ""


@pytest.mark.parametrize("lab", LABS)
def test_a_lab_runs_and_gives_the_verdicts_of_a_desktop(page, site, lab):
    steps = list(Lab(lab).steps)
    masters = [cell(lab, step).source for step in steps]
    open_in_browser_edition(page, site, name_of(lab))
    for step, source in zip(steps, masters, strict=True):
        type_into(page, step, source)
    run_all(page)
    assert_ran_cleanly(page)
    assert "This cell waits" not in json.dumps(outputs(page))

    answers = {f"master {step}": (step, "", "") for step in steps}
    for path in (path for path in RIGHT if path.stem.startswith(lab)):
        answers |= {f"{path.stem} {s}": (s, path.read_text(encoding="utf-8"), "") for s in steps}
    for wrong in WRONG[lab]:
        hint = "NaN" if wrong.hint == "0/0" else wrong.hint  # finding its line takes the flags
        answers[f"{wrong.step} {wrong.name}"] = wrong.step, wrong.source(lab), hint
    call = f"verdicts({lab!r}, {masters!r}, {answers!r})"
    there = in_kernel(page, f"{JUDGE}\nimport json\nprint('verdicts:', json.dumps({call}))")
    here = {}
    exec(JUDGE, here)
    assert json.loads(there.partition("verdicts:")[2]) == eval(call, here)


def test_work_survives_an_endless_loop_and_a_reload_and_is_graded(page, site, tmp_path):
    first, second, *_ = Lab("lab2").steps
    open_in_browser_edition(page, site, name_of("lab2"))
    type_into(page, first, cell("lab2", first).source)
    type_into(page, second, f"def {second}(*arguments):\n    while True:\n        pass")
    run_all(page)
    assert Lab("lab2").steps[second].title in json.dumps(outputs(page), ensure_ascii=False)
    judged = f"print(lab.judge({second!r}, globals()).status)"
    assert in_kernel(page, judged) == "timeout\n"
    type_into(page, second, cell("lab2", second).source)
    page.wait_for_function(f"!{NOTEBOOK}.dirty")  # by autosave: the student pressed nothing

    open_in_browser_edition(page, site, name_of("lab2"))
    with page.expect_download() as download:
        page.evaluate("async () => { await jupyterapp.commands.execute('docmanager:download'); }")
    download.value.save_as(tmp_path / "in/student.ipynb")
    saved = nbformat.read(tmp_path / "in/student.ipynb", as_version=4)
    assert [c.id for c in saved.cells] == [c.id for c in notebook("lab2", "labs").cells]
    assert main(["grade", "lab2", str(tmp_path / "in"), "--out", str(tmp_path / "out")]) == 0
    grade = read_grades(tmp_path / "out")["student"]
    for step, spec in Lab("lab2").steps.items():
        assert float(grade[step]) == (spec.points if step in (first, second) else 0)


def test_pyodide_can_come_from_another_host(chromium, pyodide, wheel_cache, tmp_path):
    """The default form, with a second loopback server in the place of the official one."""
    with served(pyodide) as elsewhere, served(tmp_path) as site, browser_page() as page:
        lite.build(tmp_path / "lite", wheel_cache, elsewhere)
        assert not (tmp_path / "lite/static/pyodide").exists()
        open_in_browser_edition(page, site, lite.START_PAGE)
        code = """
import numpy as np
try:
    np.linalg.inv(np.ones((2, 2)))
except np.linalg.LinAlgError as error:
    print(error)
import nla_course as nla
print(*nla.read_table(b"a,b\\n1,2\\n3,4").columns)
"""
        assert in_kernel(page, code) == "Singular matrix\na b\n"
