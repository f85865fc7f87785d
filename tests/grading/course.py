"""Running ``nla-course grade`` on made-up classes, and reading what it writes."""

import csv
import time
import zipfile

import psutil
from nbgrader.api import Gradebook

from nla_course.cli import main
from tests.grading.notebooks import save, small_answer, small_master


def read_grades(out, **dialect):
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, **dialect))
    assert len({row["student"] for row in rows}) == len(rows)
    return {row["student"]: row for row in rows}


def read_page(out, student):
    return (out / read_grades(out)[student]["feedback"]).read_text(encoding="utf-8")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def make_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def sleeper(mark):
    """Code that leaves a process behind, which `running` finds from outside a sandbox too."""
    command = f"[sys.executable, '-c', 'import time; time.sleep(300)', {str(mark)!r}]"
    return f"import subprocess, sys\nchild = subprocess.Popen({command}, start_new_session=True)"


def running(mark):
    return any(str(mark) in (p.info["cmdline"] or ()) for p in psutil.process_iter(["cmdline"]))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class SmallCourse:
    """A class that is graded on `small_master`, which takes a fraction of a real lab's time."""

    def __init__(self, root):
        self.master = root / "masters" / "lab2_small.ipynb"
        self.handed_in = root / "handed in"
        self.out = root / "graded #1"

    def create(self):
        save(small_master(), self.master)
        self.hand_in("ann")
        self.hand_in("bo", body="return 2")

    def hand_in(self, student, **answer):
        save(small_answer(**answer), self.handed_in / f"{student}.ipynb")

    def command(self, *options, source=None):
        # A second job would spend longer on its imports than the class takes to grade.
        where = ["--out", self.out, "--masters", self.master.parent, "--jobs", 1]
        return [str(word) for word in ("grade", "lab2", source or self.handed_in, *where, *options)]

    def grade(self, *options, source=None):
        return main(self.command(*options, source=source))

    def mark(self, student, name, points, comment=None):
        """Write to the gradebook what Formgrader's own handlers write."""
        with Gradebook(f"sqlite:///{self.out / 'gradebook.db'}", "nla-course") as book:
            place = (name, "lab2_small", "lab2", student)
            grade = book.find_grade(*place)
            grade.manual_score, grade.needs_manual_grade = points, False
            if comment:
                book.find_comment(*place).manual_comment = comment
            book.db.commit()

    @property
    def grades(self):
        return read_grades(self.out)
