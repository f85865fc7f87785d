"""Untidy notebooks, made by seeded edits, get the grade that Run All shows in a real kernel.

NLA_UNTIDY_NOTEBOOKS sets how many are tried.
"""

import os
import random
import re

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from nla_course.cli import main
from nla_course.labs import Lab
from tests.grading.awkward_class import NAIVE_ROTATION
from tests.grading.course import read_grades
from tests.grading.notebooks import blank, cell, insert, save, solved

STEPS = list(Lab("lab2").steps)
SCRATCH = [
    "err = np.ones(3)\nmin, max = err.min(), err.max()",
    "from numpy import *",
    "from math import *",
    "abs = 1.5",
    "len = 4",
    "range = (0, 1)",
    "import math as np",
    "del np",
    "rotate = rotation",
    "rotation = rotation(3.0, 4.0)",
    NAIVE_ROTATION,
    "%time total = 1 + 1",
    "1 / 0",
]


def scratch_cell(notebook, step, rng):
    insert(notebook, rng.choice([f"{step}_check", "closing"]), rng.choice(SCRATCH))


def shared_helper(notebook, step, rng):
    answer = cell(notebook, step)
    answer.source = answer.source.replace(f"def {step}(", "def work(")
    answer.source += f"\n\ndef {step}(*args):\n    return work(*args)"


def slip(notebook, step, rng):
    answer = cell(notebook, step)
    answer.source = answer.source.replace(*rng.choice([(" + ", " - "), ("(c, s, ", "(c, -s, ")]))


def skipped(notebook, step, rng):
    cell(notebook, step).source = cell(blank(), step).source


def mended_later(notebook, step, rng):
    slip(notebook, step, rng)
    insert(notebook, "closing", f'{cell(solved(), step).source}\nlab.check("{step}")')


def spoiled_later(notebook, step, rng):
    insert(notebook, f"{step}_check", f"def {step}(*args):\n    return args")


def checked_in_its_own_cell(notebook, step, rng):
    cell(notebook, step).source += f"\n\nlab.check('{step}')"


def copied_cells(notebook, step, rng):
    notebook.cells += [new_code_cell(cell(notebook, n).source) for n in (step, f"{step}_check")]
    notebook.cells.insert(rng.randrange(len(notebook.cells)), new_markdown_cell("Note to self"))


EDITS = [scratch_cell] * 4 + [shared_helper] * 3
EDITS += [slip, skipped, mended_later, spoiled_later, checked_in_its_own_cell, copied_cells]


def untidy(seed):
    rng, notebook = random.Random(seed), solved()
    notebook.cells.remove(cell(notebook, "stream"))  # It takes seconds, and defines no answer.
    for edit in rng.choices(EDITS, k=5):
        edit(notebook, rng.choice(STEPS), rng)
    return notebook


def run_all(notebooks):
    """The best points that each step shows, if the student also checks it once more at the end."""
    last_look = [f"lab.check('{step}')" for step in STEPS]
    session, owners = new_notebook(), []
    for name, notebook in notebooks.items():
        sources = [c.source for c in notebook.cells if c.cell_type == "code"]
        for source in ["%reset -f", *sources, *last_look]:
            session.cells.append(new_code_cell(source))
            owners.append(name)
    NotebookClient(session, kernel_name="python3", allow_errors=True).execute()
    seen = {name: dict.fromkeys(STEPS, 0.0) for name in notebooks}
    for name, executed in zip(owners, session.cells, strict=True):
        for text in (output.get("data", {}).get("text/plain", "") for output in executed.outputs):
            if verdict := re.match(r". Step (\d).*\(([\d.]+) of", text):
                step = STEPS[int(verdict[1]) - 1]
                seen[name][step] = max(seen[name][step], float(verdict[2]))
    return seen


def test_the_grade_is_what_the_student_saw(tmp_path):
    count = int(os.environ.get("NLA_UNTIDY_NOTEBOOKS", "10"))
    notebooks = {f"seed{seed}": untidy(seed) for seed in range(count)}
    for name, notebook in notebooks.items():
        save(notebook, tmp_path / "in" / f"{name}.ipynb")
    out = tmp_path / "out"
    assert (
        main(["grade", "lab2", str(tmp_path / "in"), f"--out={out}", "--seed=1", "--jobs=1"]) == 0
    )
    graded = {name: {s: float(row[s]) for s in STEPS} for name, row in read_grades(out).items()}
    assert graded == run_all(notebooks)
    assert len({sum(points.values()) for points in graded.values()}) > 2
