"""Running ``nla-course grade`` again: after marking, changes, mistakes and interruptions."""

import contextlib
import json
import pathlib
import signal
import subprocess
import sys

import psutil
import pytest

from nla_course.cli import main
from nla_course.grading.records._folder import open_folder
from tests.grading.course import contents, read_grades, read_page, running, sleeper, wait_until
from tests.grading.notebooks import cell, graded_cell, insert, read, save, small_answer


def summary(row):
    return row["status"], row["auto_score"], row["manual_score"], row["total"]


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def change_master(small, change):
    master = read(small.master)
    change(master)
    save(master, small.master)


def test_instructors_own_hidden_assertions_count_and_stay_hidden(small):
    assert summary(small.grades["ann"]) == ("ok", "2", "", "")
    assert summary(small.grades["bo"]) == ("ok", "0", "", "")  # It passes the visible test.
    page = read_page(small.out, "bo")
    assert "AssertionError" in page and "double(21)" not in page


def test_marks_reach_the_reports_and_nothing_is_graded_twice(small, capsys):
    small.mark("ann", "explain", 0.5, "Say <why>.")
    small.mark("bo", "double_check", 1.5)
    assert small.grade() == 0
    assert "0 to grade, 2 unchanged" in capsys.readouterr().out
    assert summary(small.grades["ann"]) == ("ok", "2", "0.5", "2.5")
    assert "Say &lt;why&gt;." in read_page(small.out, "ann")
    assert (small.grades["bo"]["double"], small.grades["bo"]["auto_score"]) == ("1.5", "1.5")


def test_marks_survive_a_resubmission_and_are_flagged_if_the_answer_changed(small, capsys):
    for student in ("ann", "bo"):
        small.mark(student, "explain", 1)
    small.hand_in("ann", explain="Second thoughts.")
    small.hand_in("bo")
    assert small.grade() == small.grade() == 0
    assert summary(small.grades["ann"]) == ("recheck marks", "2", "1", "3")
    assert summary(small.grades["bo"]) == ("ok", "2", "1", "3")

    small.mark("ann", "explain", 1)
    small.hand_in("cy", explain="YOUR ANSWER HERE")
    assert small.grade() == 0
    assert "1 to grade, 2 unchanged" in capsys.readouterr().out
    assert small.grades["ann"]["status"] == "ok"
    assert summary(small.grades["cy"]) == ("ok", "2", "0", "2")


def test_a_new_seed_reaches_the_tests_but_not_the_students_cells(small, capsys):
    def seeded(master):
        test = "import os\nassert double(int(os.environ['NLA_COURSE_SEED'])) == 2 * 21"
        cell(master, "double_check").source = test

    change_master(small, seeded)
    small.mark("ann", "explain", 1)
    peek = "import os\nassert 'NLA_COURSE_SEED' not in os.environ"
    save(insert(small_answer(), "title", peek), small.handed_in / "bo.ipynb")
    assert small.grade("--seed", 21) == small.grade() == 0
    assert "seed 21: 0 to grade" in capsys.readouterr().out
    assert summary(small.grades["ann"]) == ("ok", "2", "1", "3")
    assert "AssertionError" not in read_page(small.out, "bo")

    before = contents(small.out)
    assert small.grade("--seed", 22) == 1
    assert "master lab2_small.ipynb does not pass its own step double" in capsys.readouterr().err
    assert contents(small.out) == before


def test_a_changed_master_grades_everyone_again_and_keeps_the_marks(small, capsys):
    def extended(master):
        master.cells[2] = graded_cell("half_check", "double(2) / 4 * 3", points=3)

    small.mark("ann", "explain", 1, "Good.")
    (small.handed_in / "bo.ipynb").unlink()  # Graded from the copy in the output folder.
    change_master(small, extended)
    assert small.grade() == 0
    assert summary(small.grades["ann"]) == ("ok", "3", "1", "4")
    assert small.grades["bo"]["half"] == "1.5" and "double" not in small.grades["bo"]

    change_master(small, lambda master: master.cells.pop())
    assert small.grade() == 1
    assert "no longer has the cell explain, which you have marked" in capsys.readouterr().err


def test_higher_limits_grade_again_only_those_that_were_stopped(small, capsys):
    small.hand_in("cy", body="import time; time.sleep(0.8); return 2 * x")
    assert small.grade("--timeout", 1) == 0
    assert summary(small.grades["cy"])[:2] == ("timeout", "0")
    assert small.grade() == 0
    assert capsys.readouterr().out.count("1 to grade, 2 unchanged") == 2
    assert summary(small.grades["cy"])[:2] == ("ok", "2")


def test_many_fatal_cells_do_not_cost_a_step_that_needs_none_of_them(small):
    cells = ["import os", "print('x' * 2**21)", *["os._exit(3)"] * 20]
    save(insert(small_answer(), "title", *cells), small.handed_in / "cy.ipynb")
    assert small.grade() == 0
    assert summary(small.grades["cy"])[:2] == ("dead kernel; output flood", "2")


def test_an_endless_loop_does_not_cost_the_answer_below_it_in_the_cell(small):
    notebook = small_answer()
    cell(notebook, "double").source = "while True:\n    pass\n" + cell(notebook, "double").source
    save(notebook, small.handed_in / "cy.ipynb")
    assert small.grade("--timeout", 2) == 0
    assert summary(small.grades["cy"])[:2] == ("timeout", "2")
    assert "(while True:) was stopped after 2 seconds" in small.grades["cy"]["notes"]


def test_a_lost_gradebook_is_rebuilt_and_the_last_copy_of_the_marks_is_kept(small, capsys):
    unmarked = small.grades
    small.mark("ann", "explain", 0.5, "Half way.")
    assert small.grade() == 0
    marked = (small.out / "grades.csv").read_bytes()
    (small.out / "gradebook.db").unlink()
    assert main(["formgrader", str(small.out)]) == 1
    assert small.grade() == 0
    assert "gradebook.db is gone" in capsys.readouterr().out
    assert small.grades == unmarked
    assert (small.out / "grades.csv.1.bak").read_bytes() == marked
    assert b"Half way." in (small.out / "feedback.1.bak/ann.html").read_bytes()


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("how", "options"), [("SIGINT", []), ("SIGKILL", []), ("SIGKILL", ["--no-sandbox"])]
)
def test_an_interrupted_run_leaves_no_process_and_resumes(small, tmp_path, capsys, how, options):
    small.hand_in("cy")
    endless = insert(small_answer(), "title", sleeper(tmp_path), "while True: pass")
    save(endless, small.handed_in / "di.ipynb")
    # A test run in the background of a shell would pass on its deafness to SIGINT.
    start = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from nla_course.cli import main; sys.exit(main())"
    )
    with subprocess.Popen([sys.executable, "-c", start, *small.command(*options)]) as grader:
        try:
            wait_until(lambda: running(tmp_path))
            wait_until(lambda: b'"pending": false' in (small.out / "records/cy.json").read_bytes())
            family = psutil.Process(grader.pid).children(recursive=True)
        finally:
            grader.send_signal(getattr(signal, how))
    wait_until(lambda: not any(map(is_alive, family)))
    if how == "SIGINT":
        assert grader.returncode == 130
        assert summary(small.grades["di"]) == ("pending", "", "", "")

    small.hand_in("di")
    assert small.grade() == 0
    assert "1 to grade, 3 unchanged" in capsys.readouterr().out
    assert small.grades["cy"]["auto_score"] == small.grades["di"]["auto_score"] == "2"


def test_csv_that_is_open_in_excel(small, monkeypatch, capsys):
    def replace_as_windows_does(path, target, replace=pathlib.Path.replace):
        if target.name == "grades.csv":
            raise PermissionError(13, "in use by another process")
        return replace(path, target)

    small.mark("ann", "explain", 1)
    with monkeypatch.context() as patch:
        patch.setattr(pathlib.Path, "replace", replace_as_windows_does)
        assert small.grade() == 1
    assert "open in Excel" in capsys.readouterr().err
    assert small.grade() == 0
    assert small.grades["ann"]["total"] == "3"
    assert [path.name for path in small.out.glob("*grades*")] == ["grades.csv"]


def test_edits_to_the_csv_are_kept(small):
    edited = (small.out / "grades.csv").read_bytes() + b"typed in by hand\r\n"
    (small.out / "grades.csv").write_bytes(edited)
    assert small.grade() == 0
    assert (small.out / "grades-edited-1.csv").read_bytes() == edited
    assert set(small.grades) == {"ann", "bo"}


def test_decimal_comma_is_remembered(small):
    small.mark("ann", "explain", 0.5)
    assert small.grade("--decimal-comma") == small.grade() == 0
    assert read_grades(small.out, delimiter=";")["ann"]["total"] == "2,5"


def test_refusals_name_the_cause_and_change_nothing(small, tmp_path, capsys):
    def refused(cause, *words):
        before = contents(tmp_path)
        assert main([str(word) for word in words]) == 1
        assert cause in capsys.readouterr().err
        assert contents(tmp_path) == before

    refused("inside the submissions", *small.command("--out", small.handed_in / "out"))
    refused("a folder that grading writes to", *small.command(source=small.out / "submitted"))
    refused("does not exist", *small.command(source=tmp_path / "typo"))
    refused("neither a folder nor a readable zip", *small.command(source=small.master))
    refused("no lab is named 'lab9'", "grade", "lab9", *small.command()[2:])
    refused("not a folder that nla-course grade has written", "formgrader", tmp_path)

    (tmp_path / "other").mkdir()
    refused("there are no submissions", *small.command(source=tmp_path / "other"))
    (tmp_path / "other" / "grades.csv").write_text("mine", encoding="utf-8")
    refused("already holds grades.csv", *small.command("--out", tmp_path / "other"))

    with open_folder(small.out):
        assert small.grade() == 1
    assert "another nla-course command is working" in capsys.readouterr().err

    manifest = small.out / "nla-course.json"
    settings = json.loads(manifest.read_text(encoding="utf-8"))
    assert settings["format"] == 1
    for cause, change in [
        ("holds the grades of lab1", {"lab": "lab1"}),
        ("written by a newer nla-course", {"format": 2, "novelty": True}),
        ("is damaged", {"format": None}),
    ]:
        manifest.write_text(json.dumps(settings | change), encoding="utf-8")
        refused(cause, *small.command())


def test_late_work_is_graded_by_the_same_masters_without_the_option(small, capsys):
    assert small.grade() == 0
    small.hand_in("cy")
    command = ["grade", "lab2", str(small.handed_in), "--out", str(small.out)]
    assert main(command) == 0
    assert "1 to grade, 2 unchanged" in capsys.readouterr().out
    assert summary(small.grades["cy"]) == ("ok", "2", "", "")

    small.master.parent.rename(small.master.parent.with_name("moved"))
    assert main(command) != 0
    assert "pass --masters" in capsys.readouterr().err
