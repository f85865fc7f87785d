"""One run of ``nla-course grade`` on a class in which everything goes wrong."""

import codecs
import contextlib
import io
import re
from types import SimpleNamespace

import pytest

from nla_course.cli import main
from nla_course.labs import Lab
from tests.grading.awkward_class import write_class
from tests.grading.course import contents, read_grades, read_page, running
from tests.grading.notebooks import cell, read, solved

POINTS = {name: step.points for name, step in Lab("lab2").steps.items()}


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    source, out, mark = root / "submissions", root / "out", root / "sleeper"
    write_class(source, mark)
    before = contents(source)
    limits = ["--memory", "400", "--seed", "7"]
    with contextlib.redirect_stderr(io.StringIO()) as progress, contextlib.chdir(root):
        assert main(["grade", "lab2", "submissions", "--out", "out", *limits]) == 0
    return SimpleNamespace(**locals(), grades=read_grades(out))


def lost(row):
    """The steps without full marks."""
    assert float(row["auto_score"]) == sum(float(row[step]) for step in POINTS)
    return {step for step, points in POINTS.items() if float(row[step]) != points}


@pytest.mark.parametrize(
    "student",
    [
        "renamed",
        "duplicated",
        "split",
        "stripped",
        "helpers",
        "deleted tests",
        "warns",
        "other kernel",
        "pasted",
        "interactive",
        "Åsa Öberg",
        "min and max",
        "star import",
        "rival helpers",
        "second try",
        "uses a demo",
        "module",
        "comments",
        "on paper",
        "all labs",
        "mended later",
    ],
)
def test_harmless_changes_get_full_marks(batch, student):
    row = batch.grades[student]
    assert (row["status"], lost(row)) == ("ok", set())
    assert float(row["auto_max"]) == sum(POINTS.values())
    assert row["manual_score"] == row["total"] == ""  # The written answer was found, and waits.


@pytest.mark.parametrize(
    ("student", "status", "steps"),
    [
        ("cheat", "ok", {"add_row"}),
        ("overflows", "ok", {"rotation"}),
        ("other sign", "ok", {"rotation"}),
        ("other method", "remark", set()),
        ("no module", "failed import", set()),
        ("late import", "failed import", {"add_row"}),
        ("saved verdict", "below saved verdict", {"add_row"}),
        ("library", "library call", {"givens_qr"}),
        ("syntax", "syntax error", {"add_row"}),
        ("syntax early", "syntax error", {"rotate"}),
        ("endless step", "timeout", {"add_row"}),
        ("dies", "dead kernel", {"hessenberg_qr"}),
        ("hog", "memory limit", set()),
        ("flood", "output flood", set()),
        ("two files", "multiple files", set()),
        ("'=1+1", "not attempted", set(POINTS)),
        ("corrupt", "corrupt file", set(POINTS)),
        ("empty", "corrupt file", set(POINTS)),
        ("wrong lab", "wrong lab", set(POINTS)),
        ("script", "no notebook", set(POINTS)),
        ("printout", "no notebook", set(POINTS)),
    ],
)
def test_a_fault_is_named_and_costs_only_what_depends_on_it(batch, student, status, steps):
    row = batch.grades[student]
    assert (row["status"], lost(row)) == (status, steps)
    assert all(row[step] == "0" for step in steps)
    assert status in ("ok", "remark") or status in read_page(batch.out, student).lower()


def test_partial_credit_comes_with_its_hint(batch):
    assert float(batch.grades["in place"]["add_row"]) == POINTS["add_row"] / 2
    assert re.search("Likely cause.*changed its argument", read_page(batch.out, "in place"))


def test_a_remark_reaches_the_student_and_the_instructor(batch):
    assert read_page(batch.out, "other method").count("no rotation was seen") == 1
    assert re.match("givens_qr: .*no rotation was seen", batch.grades["other method"]["notes"])


def test_notes_say_where_to_look(batch):
    assert (
        "Graded two files/lab2.ipynb, not two files/lab2 untouched"
        in batch.grades["two files"]["notes"]
    )
    assert "No module named 'numba_like_package'" in batch.grades["no module"]["notes"]
    assert "No module named 'helpers'" in batch.grades["late import"]["notes"]
    assert "add_row earns 0 of 4 points, but" in batch.grades["saved verdict"]["notes"]
    assert "is lab4, not lab2" in batch.grades["wrong lab"]["notes"]
    number = [c.id for c in solved().cells].index("add_row") + 1
    assert f"Cell {number}, line 1: SyntaxError" in batch.grades["syntax"]["notes"]
    assert "EOFError" in read_page(batch.out, "interactive")


def test_csv_opens_rightly_in_excel(batch):
    data = (batch.out / "grades.csv").read_bytes()
    assert data.startswith(codecs.BOM_UTF8 + b"student,status,auto_score,auto_max,manual_score,")
    assert "\r\nÅsa Öberg,ok,".encode() in data
    assert batch.grades["'=1+1"]["file"] == "'=1+1.ipynb"
    assert batch.grades["'=1+1"]["total"] == "0"


def test_pages_hold_neither_hidden_tests_nor_the_solution(batch):
    answer = cell(solved(), "explain").source[:20]
    code = cell(solved(), "add_row").source.rpartition('"""')[2].split("\n")
    for student in batch.grades:
        assert answer not in read_page(batch.out, student)
    for student in ("'=1+1", "cheat", "corrupt"):
        page = read_page(batch.out, student)
        assert not any(line.strip() in page for line in code if len(line) > 20)
    for path in [*batch.out.glob("feedback/*"), *batch.out.glob("autograded/*/*/*")]:
        assert not re.search(r"HIDDEN TESTS|lab\.score|BEGIN SOLUTION", path.read_text("utf-8"))


def test_students_text_stays_text(batch):
    page = read_page(batch.out, "cheat")
    assert "&lt;img" in page and "<img" not in page


@pytest.mark.parametrize(
    ("student", "text"), [("stripped", "My own proof."), ("split", "The proof goes on here.")]
)
def test_written_answer_reaches_the_marker(batch, student, text):
    shown = read(batch.out / "autograded" / student / "lab2" / "lab2_givens_qr.ipynb")
    (answer,) = [
        c for c in shown.cells if c.metadata.get("nbgrader", {}).get("grade_id") == "explain"
    ]
    assert answer.source.endswith(text)


def test_summary_puts_the_most_failed_step_first(batch):
    summary = (batch.out / "summary.html").read_text(encoding="utf-8")
    listed = re.findall(
        r'<code class="quiet">(\w+)</code></td>\s*<td class="number">(\d+) of', summary
    )
    run = [row for row in batch.grades.values() if row["file"]]
    expected = {step: sum(step in lost(row) for row in run) for step in POINTS}
    assert {step: int(count) for step, count in listed} == expected
    assert [int(count) for _, count in listed] == sorted(expected.values(), reverse=True)


def test_nothing_is_changed_or_left_behind(batch):
    assert contents(batch.source) == batch.before
    assert not list(batch.root.rglob("left-behind.txt"))
    assert not running(batch.mark)


def test_progress_is_shown(batch):
    assert f"{len(batch.grades)}/{len(batch.grades)}" in batch.progress.getvalue()
