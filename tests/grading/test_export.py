"""From a platform's download to the two files that go back. All people here are made up."""

import csv
import re
import zipfile

import nbformat
import pytest

from nla_course.cli import main
from tests.grading.course import contents, make_zip
from tests.grading.notebooks import small_answer

RIGHT = nbformat.v4.writes(small_answer())
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (70),Lab 2 (71),Lab 2 Current Score,Team
,,,,,Manual Posting,Manual Posting,,
    Points Possible,,,,,25.00,3.00,(read only),
"Lee, Ann",11,0041,al,A,20.50,,,
"Lee, Ann",12,0042,al2,A,EX,1.00,,
"Öberg, Åsa",13,0043,ao,A,,,,
"Oh, Cy",14,0044,co,A,,,,
"Wu, Di",15,0045,dw,A,,,,mon_1
"Ek, Ed",16,0046,ee,A,,,,mon_1
"Fa, Flo",17,0047,ff,A,,,,
"""
MOODLE = """\
Identifier,"Full name","Email address",Status,Group,Grade,"Maximum Grade","Grade can be changed",\
"Last modified (submission)","Last modified (grade)","Feedback comments"
"Participant 7","Cy Oh",cy@example.org,"No submission",Blue,,30.00,Yes,-,-,
"Participant 8","Di_Wu",di@example.org,Submitted,Red,,30.00,Yes,"Monday, 6 October 2025",-,
"Participant 9","Ed Ek",ed@example.org,Submitted,Red,,30.00,Yes,"Monday, 6 October 2025",-,
"""


def export(course, sheet, *options):
    roster, out = course.out.with_name("sheet.csv"), course.out.with_name("return")
    roster.write_bytes(sheet.encode() if isinstance(sheet, str) else sheet)
    return main(["export", str(course.out), "--roster", str(roster), "--out", str(out), *options])


def exported(course):
    out = course.out.with_name("return")
    with zipfile.ZipFile(out / "lab2-feedback.zip") as archive:
        pages = {name: archive.read(name).decode() for name in archive.namelist()}
    return table((out / "lab2-grades.csv").read_text(encoding="utf-8")), pages


def table(text):
    return list(csv.reader(text.splitlines()))


def listed(printed, heading):
    return re.search(rf"(?s){heading}[^\n]*\n(.*?)\n\n", printed)[1]


def test_canvas(small, tmp_path, capsys):
    files = {
        "leeann_11_901_lab2.ipynb": RIGHT,
        "leeann_LATE_12_902_lab2.ipynb": RIGHT,
        "öbergåsa_13_903_lab2.ipynb": RIGHT,
        "mon_1_15_904_lab2.ipynb": RIGHT,
        "_17_905_lab2.pdf": "",
    }
    assert small.grade(source=make_zip(tmp_path / "submissions.zip", files)) == 0
    for student, mark in [("leeann_11", 0.5), ("leeann_12", 1), ("mon_1_15", 0)]:
        small.mark(student, "explain", mark, f"For {student}.")
    before = contents(small.out)
    assert export(small, CANVAS) == 0
    assert contents(small.out) == before

    cells, pages = exported(small)
    expected = table(CANVAS)
    for row, points in [(3, "2.5"), (4, "3"), (7, "2"), (8, "2")]:
        expected[row][6] = points
    assert cells == expected
    # Canvas takes the first two numbers in a name as the user and the file that they handed in.
    owners = {tuple(w for w in n.split("_") if w.isdigit())[:2]: page for n, page in pages.items()}
    assert set(owners) == {("11", "901"), ("12", "902"), ("15", "904")}
    assert "For leeann_12." in owners["12", "902"]

    printed = capsys.readouterr().out
    assert listed(printed, "Handed in nothing") == "  Oh, Cy, 14"
    assert listed(printed, "Could not be matched") == "  ann: no row fits\n  bo: no row fits"
    assert listed(printed, "Written answer unmarked") == "  öbergåsa"
    assert "user17: no notebook" in listed(printed, "Not exported until")
    assert listed(printed, "The sheet had another value") == "  Lee, Ann, 12: was 1.00"

    small.mark("user17", "explain", 1)
    assert export(small, CANVAS) == 0
    cells, pages = exported(small)
    assert cells[9][6] == "1" and "user17_17_905_feedback.html" in pages
    assert table((tmp_path / "course/return/lab2-grades.csv.1.bak").read_text("utf-8")) == expected

    assert export(small, CANVAS.replace("Lab 2 (71)", "Givens (71)")) == 1
    assert "--column with one of 'Lab 1 (70)', 'Givens (71)'" in capsys.readouterr().err
    assert export(small, CANVAS, "--column", "lab 1") == 0
    assert [row[5] for row in exported(small)[0][3:5]] == ["20.83", "EX"]


def test_moodle_group_work(small, tmp_path, capsys):
    files = {"Red_55_assignsubmission_file/lab2.ipynb": RIGHT}
    assert small.grade(source=make_zip(tmp_path / "a.zip", files)) == 0
    small.mark("Red_55", "explain", 0.5)
    assert export(small, MOODLE) == 0
    assert "The lab has 3 points and the sheet 30" in capsys.readouterr().out
    cells, pages = exported(small)
    assert cells == table(MOODLE.replace("Red,,", "Red,25,"))
    # Moodle splits a name at its first four underscores.
    assert sorted(name.split("_", 4)[1:4] for name in pages) == [
        [number, "assignsubmission", "file"] for number in ("55", "8", "9")
    ]
    assert export(small, MOODLE, "--no-scale") == 0
    assert exported(small)[0][2][5] == "2.5"


def test_a_list_without_headings_and_a_mark_that_is_out_of_date(small, capsys):
    for student in ("ann", "bo"):
        small.mark(student, "explain", 1)
    small.hand_in("bo", explain="Second thoughts.")
    assert small.grade() == export(small, "ann\nbo\ncy\n") == 0
    cells, pages = exported(small)
    assert (cells, list(pages)) == ([["ann", "3"], ["bo", ""], ["cy", ""]], ["ann.html"])
    assert "bo: recheck marks" in listed(capsys.readouterr().out, "Not exported until")


@pytest.mark.parametrize(
    ("sheet", "options", "cause"),
    [
        (b"PK\x03\x04\x14\x00\x06\x00[Content_Types].xml", [], "save the sheet as CSV"),
        ("\n", [], "is empty"),
        ("Name\nzed\n", [], "no submission fits a row"),
        ("Name\nann\n", ["--group-column", "Team"], "has no column 'Team'"),
        ("Name,Lab 2,Lab 2 again\nann,,\n", [], "pass --column"),
        ('Name,Note\nann,"Late\nbo,\ncy,\n', [], "quotation mark"),
        (CANVAS.replace("Student,ID", "ID,Student"), [], "columns have been moved"),
        (MOODLE.replace("30.00", "Pass"), [], "set the assignment to points"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(small, capsys, sheet, options, cause):
    assert export(small, sheet, *options) == 1
    assert cause in capsys.readouterr().err
    assert not small.out.with_name("return").exists()
