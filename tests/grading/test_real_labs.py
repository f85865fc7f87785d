"""Every lab of the course, graded with the master's answers and with none."""

import pytest

from nla_course._paths import NOTEBOOKS
from nla_course.cli import main
from nla_course.grading._masters import read_master
from nla_course.grading.reports._rows import blank_items
from nla_course.labs import Lab
from tests.grading.course import read_grades
from tests.grading.notebooks import blank, graded_cell, read, save, solved

LABS = sorted(path.name.partition("_")[0] for path in (NOTEBOOKS / "solutions").glob("*.ipynb"))


@pytest.mark.parametrize("lab", LABS)
def test_lab_is_graded(lab, tmp_path):
    source, out = tmp_path / "in", tmp_path / "out"
    save(solved(lab), source / "solved.ipynb")
    save(blank(lab), source / "blank.ipynb")
    for other in set(LABS) - {lab}:
        notebook = solved(other)
        notebook.metadata = {}
        save(notebook, source / f"{other}.ipynb")
    assert main(["grade", lab, str(source), f"--out={out}", "--seed=2025", "--jobs=1"]) == 0

    grades = read_grades(out)
    right, untouched = grades.pop("solved"), grades.pop("blank")
    points = {name: step.points for name, step in Lab(lab).steps.items()}
    assert right["status"] == "ok" and right["manual_score"] == ""
    assert {name: float(right[name]) for name in points} == points
    assert float(right["auto_max"]) == sum(points.values())
    assert (untouched["status"], untouched["total"]) == ("not attempted", "0")
    assert all(row["status"] == "wrong lab" for row in grades.values())


def test_a_test_of_the_instructors_does_not_shift_the_steps_numbers(tmp_path):
    master = read(NOTEBOOKS / "solutions" / "lab2_givens_qr.ipynb")
    master.cells.insert(2, graded_cell("mine", "assert True", points=1))
    steps, _ = blank_items(read_master(save(master, tmp_path / "lab2.ipynb")))
    assert [step.number for step in steps] == [None, 1, 2, 3, 4, 5]
