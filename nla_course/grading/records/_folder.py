"""The output folder: an nbgrader course directory, with a record of what has been graded."""

import contextlib
import json
import re
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from nla_course._storage import write
from nla_course.grading._outcome import Limits, Problem, Score
from nla_course.grading.intake._student import Student

_FORMAT = 1
_MANIFEST = "nla-course.json"
_OWN_FILES = ("grades.csv", "summary.html", "gradebook.db", "nbgrader_config.py")
OWN_FOLDERS = ("feedback", "records", "source", "submitted", "autograded")
_WINDOWS_DEVICES = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")
_CONFIG = """\
# Lets nbgrader and its Formgrader, started in this folder, use the gradebook here.
from pathlib import Path

c = get_config()  # noqa: F821
c.CourseDirectory.root = str(Path(__file__).resolve().parent)
c.CourseDirectory.course_id = "{course}"
"""
COURSE_ID = "nla-course"


@dataclass
class Settings:
    """What a run leaves for the next.

    `proven` is a digest of the seed, master and checks with which the master last passed, and
    `csv_digest` tells whether grades.csv has been edited since it was written. `masters` is the
    folder that was last given as ``--masters``.
    """

    lab: str
    master: str
    seed: int
    decimal_comma: bool = False
    proven: str = ""
    csv_digest: str = ""
    masters: str = ""
    format: int = _FORMAT


@dataclass
class Result:
    """The outcome of running a submission. `digests` tell when the work under a mark changes."""

    limits: Limits
    scores: dict[str, Score]
    problems: list[Problem]
    unanswered: list[str]
    digests: dict[str, str]


@dataclass
class Record:
    """One student. `id` names their files and their row in the gradebook, and never changes."""

    key: str
    id: str
    name: str = ""
    lms_id: str = ""
    late: bool = False
    file: str = ""
    problems: list[Problem] = field(default_factory=list)
    arrived: str = ""  # A digest of the chosen file and of the problems in choosing it.
    pending: bool = True
    result: Result | None = None

    @property
    def platform(self) -> str:
        """Where the submission was downloaded from, or "name" if no platform has named it."""
        return self.key.partition(":")[0]


class Folder:
    """One lab's grading. Open it with `open_folder`."""

    def __init__(self, root: Path, settings: Settings) -> None:
        self.root = root
        self.settings = settings
        records = map(_read_record, sorted((root / "records").glob("*.json")))
        self.records = {record.key: record for record in records}

    @property
    def master(self) -> Path:
        return self.root / "source" / self.settings.lab / self.settings.master

    def notebook(self, stage: str, record: Record) -> Path:
        return self.root / stage / record.id / self.settings.lab / self.settings.master

    def keep(self, record: Record, notebook: bytes | None, beside: dict[str, bytes]) -> None:
        """Replace the copy of the student's work, which is what gets graded."""
        copy = self.notebook("submitted", record)
        if copy.parent.exists():
            shutil.rmtree(copy.parent)
        if notebook is not None:
            write(copy, notebook)
        for name, data in beside.items():
            # Not every system allows every name, and on Windows C:name would lead elsewhere.
            with contextlib.suppress(OSError, ValueError):
                if (copy.parent / name).resolve().is_relative_to(copy.parent.resolve()):
                    write(copy.parent / name, data)

    def handed_in(self, record: Record) -> list[str]:
        """The paths of the student's files in the download, the graded one first."""
        listing = self._listing(record)
        others = listing.read_text(encoding="utf-8").splitlines() if listing.exists() else []
        return [record.file, *others]

    def _listing(self, record: Record) -> Path:
        return self.root / "submitted" / record.id / "files.txt"

    def records_for(self, students: list[Student]) -> list[Record]:
        """Each student's record. Marks follow a file that is now read as someone else's."""
        keys = {student.key for student in students}
        unclaimed = {r.file: r for r in self.records.values() if r.file and r.key not in keys}
        for student in students:
            paths = [file.entry.path for file in sorted(student.files, key=lambda file: file.age)]
            known = [f for p in paths for f in unclaimed if f == p or f.startswith(f"{p}/")]
            if known and student.key not in self.records:
                record = self.records.pop(unclaimed.pop(known[-1]).key)
                record.key, self.records[student.key] = student.key, record
        return [self._record_for(student) for student in students]

    def _record_for(self, student: Student) -> Record:
        if student.key not in self.records:
            self.records[student.key] = Record(student.key, self._new_id(student))
        record = self.records[student.key]
        record.name, record.lms_id, record.late = student.name, student.lms_id, student.late
        paths = [file.entry.path for file in student.files if file.entry.read]
        write(self._listing(record), "\n".join(paths))
        return record

    def _new_id(self, student: Student) -> str:
        """A name that is safe in paths and in Formgrader's pages, which escape nothing."""
        number = "" if student.lms_id in student.name else student.lms_id
        stem = "_".join(re.findall(r"[^\W_]+(?:-[^\W_]+)*", f"{student.name[:50]} {number}"))
        if not stem or _WINDOWS_DEVICES.fullmatch(stem):
            stem = f"student_{stem}".rstrip("_")
        taken = {record.id.casefold() for record in self.records.values()}
        name, count = stem, 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem}_{count}"
        return name

    def save(self, record: Record) -> None:
        write(self.root / "records" / f"{record.id}.json", json.dumps(asdict(record), indent=1))

    def save_settings(self) -> None:
        write(self.root / _MANIFEST, json.dumps(asdict(self.settings), indent=1) + "\n")


def read_settings(root: Path) -> Settings:
    path = root / _MANIFEST
    if not path.is_file():
        raise ValueError(f"{root} is not a folder that nla-course grade has written")
    with _reading(path) as stored:
        if stored["format"] <= _FORMAT:
            return Settings(**stored)
    raise ValueError(
        f"{root} was written by a newer nla-course (format {stored['format']}, and this one "
        f"reads up to {_FORMAT}); upgrade nla-course to use it"
    )


def graded_settings(root: Path) -> Settings:
    """The settings of a folder that has something to mark or to export."""
    settings = read_settings(root)
    for name in ("gradebook.db", "autograded"):
        if not (root / name).exists():
            raise ValueError(f"{root} has no {name}; run nla-course grade first")
    return settings


def remembered_masters(root: Path) -> Path | None:
    """The folder of masters that the instructor chose for the grades in `root`, if any."""
    if not (root / _MANIFEST).is_file() or not (masters := read_settings(root).masters):
        return None
    if not Path(masters).is_dir():
        raise ValueError(
            f"{root} was graded with the masters in {masters}, which is gone; pass --masters"
        )
    return Path(masters)


def prepare_folder(root: Path, lab: str, master: str) -> None:
    """Make `root` the grading folder of `lab`, unless that would replace anything."""
    if (root / _MANIFEST).exists():
        if (other := read_settings(root).lab) != lab:
            raise ValueError(f"{root} holds the grades of {other}; give {lab} a folder of its own")
        return
    if clashes := [name for name in _OWN_FILES + OWN_FOLDERS if (root / name).exists()]:
        raise ValueError(
            f"{root} already holds {', '.join(clashes)}, which nla-course grade did not write; "
            "choose another --out"
        )
    Folder(root, Settings(lab, master, seed=secrets.randbelow(10**9))).save_settings()
    write(root / "nbgrader_config.py", _CONFIG.format(course=COURSE_ID))


@contextlib.contextmanager
def open_folder(root: Path) -> Iterator[Folder]:
    """The folder, for this process alone."""
    # SQLite's lock works on every system, and ends with the process however that ends.
    with contextlib.closing(sqlite3.connect(root / ".lock", timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise ValueError(f"another nla-course command is working in {root}") from error
        yield Folder(root, read_settings(root))


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[dict[str, Any]]:
    try:
        yield json.loads(path.read_text(encoding="utf-8-sig"))
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is damaged ({error}); restore it from a backup") from error


def _read_record(path: Path) -> Record:
    with _reading(path) as stored:
        record = Record(**stored)
        record.problems = [Problem(*problem) for problem in record.problems]
        if stored["result"]:
            record.result = result = Result(**stored["result"])
            result.limits = Limits(*result.limits)
            result.scores = {name: Score(*score) for name, score in result.scores.items()}
            result.problems = [Problem(*problem) for problem in result.problems]
        return record
