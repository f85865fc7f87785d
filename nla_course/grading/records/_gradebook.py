"""nbgrader's gradebook: automatic scores go in, and the marks given in Formgrader come out."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from nbgrader import api, dbutil, utils
from sqlalchemy import URL
from sqlalchemy.exc import DatabaseError

from nla_course._storage import set_aside
from nla_course.grading._masters import Master, grade_id, points, read_master
from nla_course.grading.records._folder import COURSE_ID, Folder, Record, Result, open_folder


class Mark(NamedTuple):
    """One graded cell. `points` is None while it waits to be marked."""

    points: float | None
    by_hand: bool
    stale: bool


class Book:
    """One lab in the gradebook. Nothing here changes or removes what a person entered."""

    def __init__(self, gradebook: api.Gradebook, master: Master, notebook: str) -> None:
        self.gradebook = gradebook
        self.master = master
        self.place = (notebook, master.lab)

    def register_master(self) -> None:
        """Enter the master's cells. Unlike nbgrader's SaveCells, this works after grading too."""
        book, notebook = self.gradebook, self.master.notebook
        book.update_or_create_assignment(self.master.lab)
        kernel = json.dumps(notebook.metadata.get("kernelspec", {}))
        entry = book.update_or_create_notebook(*self.place, kernelspec=kernel)
        cells = {grade_id(cell): cell for cell in notebook.cells if grade_id(cell)}
        self._drop_cells(entry, keep=set(cells))
        for name, cell in cells.items():
            kind = {"cell_type": cell.cell_type}
            if utils.is_grade(cell):
                book.update_or_create_grade_cell(name, *self.place, max_score=points(cell), **kind)
            if utils.is_task(cell):
                book.update_or_create_task_cell(name, *self.place, max_score=points(cell), **kind)
            if utils.is_solution(cell):
                book.update_or_create_solution_cell(name, *self.place)
            text = {"source": cell.source, "checksum": utils.compute_checksum(cell)}
            locked = utils.is_locked(cell)
            book.update_or_create_source_cell(name, *self.place, locked=locked, **text, **kind)
        for submission in entry.submissions:
            for rows, row_type, wanted in (
                (submission.grades, api.Grade, entry.grade_cells + entry.task_cells),
                (submission.comments, api.Comment, entry.solution_cells + entry.task_cells),
            ):
                for cell_id in {cell.id for cell in wanted} - {row.cell_id for row in rows}:
                    book.db.add(row_type(cell_id=cell_id, notebook_id=submission.id))
        book.db.commit()

    def _drop_cells(self, entry: api.Notebook, keep: set[str]) -> None:
        cells = entry.grade_cells + entry.solution_cells + entry.task_cells + entry.source_cells
        gone = [cell for cell in cells if cell.name not in keep]
        grades = [g for s in entry.submissions for g in s.grades if g.name not in keep]
        comments = [c for s in entry.submissions for c in s.comments if c.name not in keep]
        marked = {g.name for g in grades if _by_hand(g)} | {
            c.name for c in comments if c.manual_comment
        }
        if marked:
            raise ValueError(
                f"the master no longer has the cell {', '.join(sorted(marked))}, which you have "
                "marked; restore its grade id, or grade into a new folder"
            )
        for row in grades + comments + gone:
            self.gradebook.db.delete(row)
        self.gradebook.db.commit()

    def holds(self, record: Record) -> bool:
        """Whether the gradebook has the record's scores. Other tools may have written to it."""
        assert record.result is not None
        try:
            stored = {grade.name: grade.auto_score for grade in self._submission(record).grades}
        except api.MissingEntry:
            return False
        return self._auto_scores(record.result).items() <= stored.items()

    def store(self, record: Record, result: Result) -> None:
        """Enter a new result, and flag the marks that were given to work that has now changed."""
        book, before = self.gradebook, record.result
        book.update_or_create_student(record.id, lms_user_id=record.lms_id or None)
        with book.db.no_autoflush:  # Or SQLAlchemy warns of the order in which nbgrader adds rows.
            book.update_or_create_submission(self.master.lab, record.id)
        submission, scores = self._submission(record), self._auto_scores(result)
        for grade in submission.grades:
            score = scores.get(grade.name, 0.0 if grade.name in result.unanswered else None)
            changed = grade.name in scores and score != grade.auto_score
            if before and before.digests.get(grade.name) != result.digests.get(grade.name):
                changed = True
            grade.auto_score = score
            if not _by_hand(grade):
                grade.needs_manual_grade = score is None
            elif changed:
                grade.needs_manual_grade = True  # Formgrader then offers its Resolve button.
        for comment in submission.comments:
            comment.auto_comment = "No response." if comment.name in result.unanswered else None
        book.db.commit()

    def marks(self, record: Record) -> tuple[dict[str, Mark], dict[str, str]]:
        """The student's marks and the instructor's comments, by grade id."""
        submission = self._submission(record)
        marks = {}
        for grade in submission.grades:
            waiting = grade.manual_score is None and grade.auto_score is None
            stale = _by_hand(grade) and grade.needs_manual_grade and not waiting
            marks[grade.name] = Mark(None if waiting else grade.score, _by_hand(grade), stale)
        return marks, {c.name: c.manual_comment for c in submission.comments if c.manual_comment}

    def _auto_scores(self, result: Result) -> dict[str, float]:
        tests = {grade_id(cell): points(cell) for cell in self.master.tests}
        earned = {name: score.fraction for name, score in result.scores.items()}
        return {name: round(most * earned.get(name, 0.0), 4) for name, most in tests.items()}

    def _submission(self, record: Record) -> api.SubmittedNotebook:
        return self.gradebook.find_submission_notebook(*self.place, record.id)


def _by_hand(grade: api.Grade) -> bool:
    return grade.manual_score is not None or bool(grade.extra_credit)


@contextlib.contextmanager
def open_graded(root: Path) -> Iterator[tuple[Folder, Book]]:
    """A folder that has been graded, with its gradebook and the master that it was graded by."""
    with open_folder(root) as folder, open_book(folder, read_master(folder.master)) as book:
        yield folder, book


@contextlib.contextmanager
def open_book(folder: Folder, master: Master) -> Iterator[Book]:
    path = folder.root.resolve() / "gradebook.db"
    try:
        if not path.exists():
            _keep_reports(folder.root)
            # Built aside, because nbgrader cannot mend a gradebook whose creation was cut short.
            new = path.with_name(".gradebook.partial")
            new.unlink(missing_ok=True)
            # nbgrader would ask the program "alembic", which is slow and may not be on the PATH.
            with mock.patch.object(api, "get_alembic_version", _schema_version):
                api.Gradebook(_url(new), COURSE_ID).close()
            new.replace(path)
        with api.Gradebook(_url(path), COURSE_ID) as gradebook:
            yield Book(gradebook, master, folder.master.stem)
    except DatabaseError as error:
        raise ValueError(f"{path} cannot be used: {error.orig}") from error


def _keep_reports(root: Path) -> None:
    """When the gradebook is lost, the reports hold the last copy of the marks and comments."""
    reports = [root / name for name in ("grades.csv", "feedback") if (root / name).exists()]
    if kept := [set_aside(path, path.name + ".{}.bak").name for path in reports]:
        print(
            "Warning: gradebook.db is gone, and any marks with it. Restore it from a backup, or "
            f"mark again. The earlier reports are kept as {' and '.join(kept)}."
        )


def _schema_version() -> str | None:
    from alembic.script import ScriptDirectory

    return ScriptDirectory(dbutil.ALEMBIC_DIR).get_current_head()


def _url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path))
