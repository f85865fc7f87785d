"""Finding the students in folders, zips and the platforms' bulk downloads."""

import os
import unicodedata
import zipfile

import nbformat
import pytest

from nla_course.grading._masters import read_master
from nla_course.grading.intake._choice import take_in
from nla_course.grading.intake._layouts import find_students
from nla_course.grading.intake._sources import open_source
from tests.grading.course import contents, make_zip
from tests.grading.notebooks import insert, save, small_answer, small_master

RIGHT = nbformat.v4.writes(small_answer())
WRONG = nbformat.v4.writes(small_answer("return 0"))
MOODLE = "Åsa Öberg_123_assignsubmission"
DATED = ["Lab_2_20231001_Ann_Lee", "Lab_2_20231002_Bo_Ek", "Lab_2_20231003_Cy_Oh"]
BLACKBOARD = [
    "ann_lee_attempt_2025-10-01-23-59-00.txt",
    "ann_lee_attempt_2025-10-01-23-59-00_lab2.ipynb",
    "ann_lee_attempt_2025-10-02-08-00-00_lab2.ipynb",
    "bo7_attempt_2025-10-01-10-00-00_helpers.py",
    "bo7_attempt_2025-10-01-10-00-00_lab_2.ipynb",
]

# File names, and the name, platform id and lateness of the students that they belong to.
LAYOUTS = {
    "flat": (["ann.ipynb", "ann.pdf", "b.o.IPYNB", "cy.ipynb.txt"], ["ann", "b.o", "cy"]),
    "folders": (["ann/lab2.ipynb", "bo/deep/er/x.ipynb"], ["ann", "bo"]),
    "one folder": (["ann/mine.ipynb"], ["ann"]),
    "one folder, two files": (["ann/lab2.ipynb", "ann/lab2 (1).ipynb"], ["ann"]),
    "one whole course": ([f"ann/lab{n}_x.ipynb" for n in range(1, 7)], ["ann"]),
    "wrapped": ([f"week 3/{name}.ipynb" for name in "abc"], ["a", "b", "c"]),
    "wrapped folders": (["week 3/ann/lab2.ipynb", "week 3/bo/lab2.ipynb"], ["ann", "bo"]),
    "wrapped alone": (["submissions/ann.ipynb"], ["ann"]),
    "clutter": (
        [
            "ann.ipynb",
            "__MACOSX/._ann.ipynb",
            ".DS_Store",
            "Thumbs.db",
            "roster.csv",
            ".ipynb_checkpoints/ann-checkpoint.ipynb",
        ],
        ["ann"],
    ),
    "decomposed": ([unicodedata.normalize("NFD", "Åsa.ipynb"), "Åsa/x.pdf"], ["Åsa"]),
    "canvas": (
        ["öbergåsa_12_900_lab_2_1_x.ipynb", "lee_ann_LATE_13_901_lab2-1.ipynb", "bo_14_text.html"],
        [("öbergåsa", "12", False), ("lee_ann", "13", True), ("bo", "14", False)],
    ),
    "canvas without names": (
        ["ann_11_899_lab2.ipynb", "_12_900_2_lab.ipynb", "_LATE_13_901_lab2.ipynb"],
        [("ann", "11", False), ("user12", "12", False), ("user13", "13", True)],
    ),
    "canvas anonymous": (
        ["anon_aB3x9_900_lab2.ipynb", "LATE_anon_Zz0q1_901_lab2.ipynb"],
        [("anon_aB3x9", "aB3x9", False), ("anon_Zz0q1", "Zz0q1", True)],
    ),
    "not canvas": (
        ["lab_2_2025_ann.ipynb", "lab_2_2025_bo.ipynb"],
        ["lab_2_2025_ann", "lab_2_2025_bo"],
    ),
    "dated": (
        [f"{name}.ipynb" for name in DATED],
        DATED,
    ),
    "dated by project": (
        ["qr_2_1001_ann.ipynb", "qr_2_1002_bo.ipynb"],
        ["qr_2_1001_ann", "qr_2_1002_bo"],
    ),
    "dated in folders": (["ann/qr_2_1001_a.ipynb", "bo/givens_3_1002_b.ipynb"], ["ann", "bo"]),
    "two wrapped": (["week 3/ann.ipynb", "week 3/bo.ipynb", "list.csv"], ["ann", "bo"]),
    "sections": (
        ["mon/ann.ipynb", "mon/bo.ipynb", "tue/cy.ipynb", "tue/di.ipynb"],
        ["ann", "bo", "cy", "di"],
    ),
    "versions": (
        ["ann/lab2.ipynb", "ann/lab2 (1).ipynb", "bo/draft.ipynb", "bo/final.ipynb"],
        ["ann", "bo"],
    ),
    "canvas in hindi": (
        ["शर्मारवि_12_900_lab2.ipynb", "वर्मानीता_LATE_13_901_lab2.ipynb"],
        [("शर्मारवि", "12", False), ("वर्मानीता", "13", True)],
    ),
    "canvas groups": (
        ["mon_1_501_9001_lab2.ipynb", "tue_1_502_9002_lab2.ipynb", "tue_2_LATE_503_9003_x.ipynb"],
        [("mon_1", "501", False), ("tue_1", "502", False), ("tue_2", "503", True)],
    ),
    "canvas groups alone": (
        ["mon_1_501_9001_lab2.ipynb", "mon_2_502_9002_lab2.ipynb"],
        [("mon_1", "501", False), ("mon_2", "502", False)],
    ),
    "canvas, numbered files": (
        ["ann_501_9001_2_lab.ipynb", "bo_502_9002_20231001_x.ipynb", "cy_503_9003_lab.ipynb"],
        [("ann", "501", False), ("bo", "502", False), ("cy", "503", False)],
    ),
    "canvas sections, and a mail": (
        ["a/ann_1_90_x.ipynb", "a/bo_2_91_x.ipynb", "b/cy_3_92_x.ipynb", "b/di.ipynb"],
        [("ann", "1", False), ("bo", "2", False), ("cy", "3", False), "di"],
    ),
    "blackboard": (
        [f"Lab_2_{rest}" for rest in BLACKBOARD],
        [("ann_lee", "ann_lee", False), ("bo7", "bo7", False)],
    ),
    "brightspace folders": (
        [
            "301-77 - Ann Lee - Oct 1, 2025 959 PM/lab2.ipynb",
            "301-77 - Ann Lee - Oct 2, 2025 1001 AM/lab2.ipynb",
            "302-77 - Bo Berg-Ek - 02 oktober 2025 14_05/a - b.ipynb",
            "index.html",
        ],
        [("Ann Lee", "301", False), ("Bo Berg-Ek", "302", False)],
    ),
    "brightspace flat": (
        [
            "301-77 - Ann Lee- Oct 1, 2025 959 PM - lab2 - final.ipynb",
            "301-77 - Ann Lee- Oct 1, 2025 959 PM - helpers.py",
        ],
        [("Ann Lee", "301", False)],
    ),
    "moodle folders": (
        [f"{MOODLE}_file_/lab2.ipynb", f"{MOODLE}_onlinetext_/onlinetext.html"],
        [("Åsa Öberg", "123", False)],
    ),
    "moodle 4 folder": ([f"{MOODLE}_file/a.ipynb"], [("Åsa Öberg", "123", False)]),
    "moodle flat": (
        [f"{MOODLE}_file_lab_2_1_x.ipynb", "Participant_7_assignsubmission_file_a.ipynb"],
        [("Åsa Öberg", "123", False), ("Participant", "7", False)],
    ),
}


def students_in(source, layout=None):
    with open_source(source) as entries:
        students = find_students(entries, source.stem, layout).students
    return {(s.name, s.lms_id, s.late) if s.lms_id else s.name for s in students}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_reads_alike_zipped_and_unzipped(tmp_path, layout):
    names, expected = LAYOUTS[layout]
    archive = make_zip(tmp_path / "download.zip", dict.fromkeys(names, "{}"))
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(tmp_path / "download")
    assert students_in(archive) == students_in(tmp_path / "download") == set(expected)


@pytest.mark.parametrize("encoding", ["utf-8", "cp850", "cp1252"])
@pytest.mark.parametrize("name", ["Åsa Öberg", "Søren Müller", "José"])
def test_zip_names_without_the_utf8_flag(tmp_path, encoding, name):
    raw = name.encode(encoding)
    archive = make_zip(tmp_path / "a.zip", {"Q" * len(raw) + ".ipynb": "{}"})
    archive.write_bytes(archive.read_bytes().replace(b"Q" * len(raw), raw))
    assert students_in(archive) == {name}


def test_an_option_overrules_the_layout(tmp_path):
    names = ["mon/ann.ipynb", "mon/bo_1_2_x.ipynb", "tue/ann.ipynb"]
    archive = make_zip(tmp_path / "a.zip", dict.fromkeys(names, "{}"))
    assert students_in(archive) == students_in(archive, "folders") == {"mon", "tue"}
    assert students_in(archive, "files") == {"mon/ann", "bo_1_2_x", "tue/ann"}
    assert ("bo", "1", False) in students_in(archive, "canvas")
    with pytest.raises(ValueError, match="no file in a is named as in a download from Moodle"):
        students_in(archive, "moodle")


def test_marks_follow_a_student_to_another_layout(small, tmp_path, capsys):
    archive = make_zip(tmp_path / "a.zip", {"cy_12_900_lab2.ipynb": RIGHT})
    assert small.grade("--layout", "files", source=archive) == 0
    small.mark("cy_12_900_lab2", "explain", 1)
    assert small.grade(source=archive) == 0
    assert "Layout: a download from Canvas" in capsys.readouterr().out
    assert set(small.grades) == {"ann", "bo", "cy"} and small.grades["cy"]["total"] == "3"


USES_HELPER = nbformat.v4.writes(small_answer("from helpers import twice; return twice(x)"))
HELPER = "def twice(x):\n    return 2 * x"
RECEIPT = (
    "Name: Ann Lee (ann_lee)\r\nAssignment: Lab_2\r\n\r\nSubmission Field:\r\nThere is no student "
    "submission text data for this assignment.\r\n\r\nComments:\r\nThere are no student comments"
)
BLACKBOARD_FIRST = "Lab_2_ann_lee_attempt_2025-10-01-23-59-00"
WITH_HELPERS = {
    "blackboard": {
        f"{BLACKBOARD_FIRST}.txt": RECEIPT,
        f"{BLACKBOARD_FIRST}_z.ipynb": WRONG,
        f"{BLACKBOARD_FIRST}_helpers.py": HELPER,
        "Lab_2_ann_lee_attempt_2025-10-02-08-00-00_a.ipynb": USES_HELPER,
    },
    "brightspace": {
        "301-77 - Ann Lee - Oct 2, 2025 1001 AM/lab2.ipynb": USES_HELPER,
        "301-77 - Ann Lee - Oct 2, 2025 1001 AM/helpers.py": HELPER,
        "301-77 - Ann Lee - Oct 2, 2025 959 AM/lab2.ipynb": WRONG,
        "301-77 - Ann Lee - Oct 2, 2025 959 AM/helpers.py": "",
    },
    "canvas": {
        "lee_1_90_helpers.py": "",
        "lee_1_91_helpers-1.py": HELPER,
        "lee_1_92_a.ipynb": USES_HELPER,
    },
    "moodle": {f"{MOODLE}_file_helpers.py": HELPER, f"{MOODLE}_file_a.ipynb": USES_HELPER},
    "folders": {"ann/w/helpers.py": HELPER, "ann/w/a.ipynb": USES_HELPER, "ann/other/x.py": ""},
}


@pytest.mark.parametrize("layout", WITH_HELPERS)
def test_the_last_attempt_gets_the_newest_of_the_files_beside_it(tmp_path, layout):
    master = read_master(save(small_master(), tmp_path / "master.ipynb"))
    with open_source(make_zip(tmp_path / "a.zip", WITH_HELPERS[layout])) as entries:
        found, (student,) = find_students(entries, "a")
        intake = take_in(student, master)
    assert (found, intake.data) == (layout, USES_HELPER.encode())
    assert intake.beside["helpers.py"] == HELPER.encode() and "x.py" not in intake.beside
    assert layout != "blackboard" or (student.name, student.lms_id) == ("Ann Lee", "ann_lee")


def test_a_changed_module_is_graded_again(small):
    notebook = insert(small_answer("return twice(x)"), "title", "from helpers import twice")
    save(notebook, small.handed_in / "cy.ipynb")
    for code, score in [("def twice(x):\n    return 0", "0"), (HELPER, "2")]:
        (small.handed_in / "helpers.py").write_text(code, encoding="utf-8")
        assert small.grade() == 0
        assert set(small.grades) == {"ann", "bo", "cy"}
        assert (small.grades["cy"]["status"], small.grades["cy"]["auto_score"]) == ("ok", score)


def test_canvas_download(small, tmp_path):
    own_zip = make_zip(tmp_path / "own.zip", {"work/lab2.ipynb": RIGHT}).read_bytes()
    files = {
        "leeann_LATE_11_1000_lab2-1.ipynb": RIGHT,
        "leeann_LATE_11_999_lab2.ipynb": WRONG,
        "leeann_12_500_lab2.ipynb": WRONG,
        "zipper_13_501_work.zip": own_zip,
        "torn_14_502_work.zip": own_zip[:50],
    }
    assert small.grade(source=make_zip(tmp_path / "submissions.zip", files)) == 0
    found = {name: (r["status"], r["auto_score"], r["late"]) for name, r in small.grades.items()}
    assert found == {
        "leeann (11)": ("multiple files", "2", "yes"),
        "leeann (12)": ("ok", "0", ""),
        "zipper": ("ok", "2", ""),
        "torn": ("corrupt file", "0", ""),
        "ann": ("ok", "2", ""),  # From the earlier run.
        "bo": ("ok", "0", ""),
    }


def test_moodle_download(small, tmp_path):
    files = {f"{MOODLE}_file_/lab2.ipynb": RIGHT.encode("utf-16")}
    assert small.grade(source=make_zip(tmp_path / "NLA-Lab 2-77.zip", files)) == 0
    row = small.grades["Åsa Öberg"]
    assert (row["auto_score"], row["lms_id"]) == ("2", "123")
    assert row["feedback"] == "feedback/Åsa_Öberg_123.html"


def test_awkward_names_get_safe_and_distinct_files(small, tmp_path):
    names = ["ANN", "con", "<b>&'", "*", "x" * 300]
    assert small.grade(source=make_zip(tmp_path / "a.zip", {f"{n}.pdf": "" for n in names})) == 0
    pages = {path.stem for path in (small.out / "feedback").iterdir()}
    assert pages == {"ann", "bo", "ANN_2", "student_con", "b", "student", "x" * 50}
    assert "<b>" not in (small.out / "summary.html").read_text(encoding="utf-8")


def test_zip_cannot_write_outside(small, tmp_path, capsys):
    escapes = ["../up.ipynb", "a/../../up.ipynb", r"..\up.ipynb", str(tmp_path / "up.ipynb")]
    archive = make_zip(tmp_path / "a.zip", dict.fromkeys([*escapes, "cy.pdf"], RIGHT))
    before = contents(tmp_path)
    assert small.grade(source=archive) == 0
    changed = [path for path, data in contents(tmp_path).items() if before.get(path) != data]
    assert all(path.is_relative_to(small.out) for path in changed)
    assert set(small.grades) == {"ann", "bo", "cy"}
    assert capsys.readouterr().out.count("leads out of the zip") == len(escapes)


def test_zip_past_the_stated_size_is_refused(small, tmp_path, capsys):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("cy.ipynb", RIGHT)
        archive.getinfo("cy.ipynb").file_size = 2**31 + 1
    assert small.grade(source=tmp_path / "a.zip") == 1
    assert "at most 2048 MB" in capsys.readouterr().err


def test_huge_or_shapeless_notebooks_are_named(small):
    (small.handed_in / "huge.ipynb").touch()
    os.truncate(small.handed_in / "huge.ipynb", 101 * 2**20)
    texts = {
        "list": "[]",
        "deep": "[" * 10**5,
        "odd": '{"cells": [1, {"source": 2}], "metadata": 3}',
    }
    for name, text in texts.items():
        (small.handed_in / f"{name}.ipynb").write_text(text, encoding="utf-8")
    (small.handed_in / "nothing").mkdir()
    assert small.grade() == 0
    assert {
        name: row["status"] for name, row in small.grades.items() if name not in ("ann", "bo")
    } == {
        "huge": "file too large",
        "list": "corrupt file",
        "deep": "corrupt file",
        "odd": "wrong lab",
        "nothing": "no notebook",
    }
