"""``nla-course grade``: take in a class's submissions, and grade those that are new or changed."""

import contextlib
import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

import nbformat
import psutil
from tqdm import tqdm

from nla_course._paths import MASTERS
from nla_course._storage import digest, write
from nla_course.grading._masters import Master, find_master, grade_id
from nla_course.grading._outcome import Limits, Problem, Score, Status, step_name
from nla_course.grading.intake._answers import Work, read_work
from nla_course.grading.intake._choice import may_hold_an_answer, take_in
from nla_course.grading.intake._layouts import find_students
from nla_course.grading.intake._sources import open_source
from nla_course.grading.intake._student import Student
from nla_course.grading.records._folder import (
    OWN_FOLDERS,
    Folder,
    Record,
    Result,
    open_folder,
    prepare_folder,
    remembered_masters,
)
from nla_course.grading.records._gradebook import Book, open_book
from nla_course.grading.records._review import review_notebook
from nla_course.grading.reports._pages import write_reports
from nla_course.grading.running._attempts import Scorer
from nla_course.grading.running._sandbox import Sandbox, Unavailable
from nla_course.labs import Lab

_STOPPED = {Status.TIMEOUT, Status.MEMORY, Status.DEAD_KERNEL}


@dataclass(frozen=True)
class Options:
    """The command's options. None keeps what an earlier run in the folder used."""

    seed: int | None
    decimal_comma: bool | None
    limits: Limits
    jobs: int | None
    force: bool
    layout: str | None
    sandbox: str
    masters: Path | None


def grade(lab: str, source: Path, out: Path, options: Options) -> int:
    master = find_master(lab, options.masters or remembered_masters(out) or MASTERS)
    Lab(master.lab)  # Fails now, before anything is written, if there are no checks of this name.
    _check_apart(source.resolve(), out.resolve())
    with open_source(source) as entries:
        download = find_students(entries, source.stem, options.layout)
        if not download.students:
            raise ValueError(f"there are no submissions in {source}")
        print(download)
        sandbox = _sandbox(options.sandbox, private=[master.path.parent, source, out])
        prepare_folder(out, master.lab, master.path.name)
        with open_folder(out) as folder, open_book(folder, master) as book:
            batch = _Batch(master, folder, book, options, sandbox)
            with contextlib.closing(batch.scorer):
                return batch.run(download.students)


def _sandbox(wish: str, private: list[Path]) -> Sandbox | None:
    reason = "you passed --no-sandbox"
    if wish != "off":
        try:
            sandbox = Sandbox(private)
        except Unavailable as error:
            reason = str(error)
        else:
            print("Submitted code runs in a sandbox: no network, and none of your files.")
            return sandbox
    if wish == "required":
        raise ValueError(f"nothing was graded, because there is no sandbox: {reason}")
    print(
        f"Warning: submitted code runs with no sandbox, because {reason}. It can read and delete "
        "your files and use the network. --require-sandbox refuses to grade like this.",
        flush=True,
    )
    return None


def _check_apart(source: Path, out: Path) -> None:
    if out.is_relative_to(source):
        raise ValueError(
            f"--out {out} lies inside the submissions, which are never changed; "
            "choose a folder beside them"
        )
    if any(source.is_relative_to(out / name) for name in OWN_FOLDERS):
        raise ValueError(f"{source} is a folder that grading writes to; keep submissions elsewhere")


def _cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def _overlooked(work: Work, master: Master, scores: dict[str, Score]) -> list[Problem]:
    """Remarks on the steps that earn nothing because the code for them was never tested."""
    failed = [step_name(name) for name, s in scores.items() if not s.fraction]
    notes = (work.misplaced_code(master, step) for step in failed)
    return [Problem(Status.REMARK, note) for note in notes if note]


class _Batch:
    def __init__(
        self, master: Master, folder: Folder, book: Book, options: Options, sandbox: Sandbox | None
    ) -> None:
        self.master, self.folder, self.book, self.options = master, folder, book, options
        self.seed = folder.settings.seed if options.seed is None else options.seed
        self.scorer = Scorer(master, self.seed, options.limits, sandbox)
        # A score depends on the checks and on the package that an answer may call, too.
        package = Path(__file__).parents[1]
        parts = ("applications", "checking", "grading/running", "labs", "linalg")
        code = sorted(path for part in parts for path in (package / part).rglob("*.py"))
        cells = [
            (c.source, c.metadata.get("nbgrader"), c.metadata.get("tags"))
            for c in master.notebook.cells
        ]
        self.rules = digest([self.seed, cells, [digest(path.read_bytes()) for path in code]])

    def run(self, students: list[Student]) -> int:
        folder = self.folder
        if folder.settings.proven != self.rules:
            self.prove_master()
        self.book.register_master()
        self.adopt_settings()
        try:
            self.take_in(students)
            self.grade_pending()
        except KeyboardInterrupt:
            self.book.gradebook.db.rollback()
            write_reports(folder, self.book)
            raise
        write_reports(folder, self.book)
        return int(any(record.pending for record in folder.records.values()))

    def prove_master(self) -> None:
        """Refuse to grade by tests that the master itself fails: the whole class would, too."""
        work = read_work(nbformat.v4.writes(self.master.notebook).encode())
        tests = {cell.source for cell in self.master.tests}
        work = Work([cell for cell in work.cells if cell.source not in tests])
        scores, _ = self.scorer.score(work)
        for name, score in scores.items():
            if score.fraction < 1:
                raise ValueError(
                    f"nothing was graded, because the master {self.master.path.name} does not pass "
                    f"its own step {step_name(name)} with seed {self.seed} ({score.status}). "
                    + score.hint.partition("\n")[0]
                )

    def adopt_settings(self) -> None:
        folder, settings = self.folder, self.folder.settings
        if settings.proven != self.rules and folder.records:
            print("The seed, the master or the checks have changed: grading everyone again.")
        for record in folder.records.values():
            if self.options.force or settings.proven != self.rules or not self.stands(record):
                record.pending = True
                folder.save(record)
        settings.seed, settings.proven = self.seed, self.rules
        if self.options.decimal_comma is not None:
            settings.decimal_comma = self.options.decimal_comma
        if self.options.masters:
            settings.masters = str(self.options.masters.resolve())
        write(folder.master, self.master.path.read_bytes())
        folder.save_settings()

    def stands(self, record: Record) -> bool:
        """Whether the result is still in the gradebook, and new limits could not change it."""
        if (result := record.result) is None or not self.book.holds(record):
            return False
        found = {p.status for p in result.problems} | {s.status for s in result.scores.values()}
        return not found & _STOPPED or result.limits == self.options.limits

    def take_in(self, students: list[Student]) -> None:
        for student, record in zip(students, self.folder.records_for(students), strict=True):
            intake = take_in(student, self.master)
            copy = self.folder.notebook("submitted", record)
            beside = [(name, digest(data)) for name, data in intake.beside.items()]
            arrived = digest([intake.data and digest(intake.data), intake.problems, *beside])
            record.pending |= arrived != record.arrived
            record.file, record.problems = intake.file, intake.problems
            self.folder.save(record)  # Pending before the copy changes, in case this is cut short.
            if record.pending or not copy.exists():
                self.folder.keep(record, intake.data, intake.beside)
            record.arrived = arrived
            self.folder.save(record)
        if absent := len(self.folder.records) - len(students):
            print(f"Students kept from earlier runs, though not among these submissions: {absent}")

    def grade_pending(self) -> None:
        records = self.folder.records.values()
        pending = [record for record in records if record.pending]
        print(
            f"{self.master.lab}, seed {self.seed}: {len(pending)} to grade, "
            f"{len(records) - len(pending)} unchanged",
            flush=True,
        )
        pool = ThreadPoolExecutor(self.options.jobs or _cores())
        try:
            running = {pool.submit(self.evaluate, record): record for record in pending}
            with tqdm(total=len(pending), desc="Grading", unit="", disable=not pending) as progress:
                for future in as_completed(running):
                    record = running.pop(future)
                    if error := future.exception():  # It stays pending; the others go on.
                        progress.write(f"Could not grade {record.name}: {error!r}")
                    else:
                        self.enter(record, *future.result())
                    progress.update()
        finally:
            self.scorer.stop.set()
            pool.shutdown(cancel_futures=True)

    def evaluate(self, record: Record) -> tuple[Work, Result]:
        master, limits = self.master, self.options.limits
        work, result = Work(), Result(limits, scores={}, problems=[], unanswered=[], digests={})
        if (copy := self.folder.notebook("submitted", record)).exists():
            work = read_work(copy.read_bytes())
            result.scores, result.problems = self.scorer.score(work, copy.parent)
            result.problems += _overlooked(work, master, result.scores)

        code = digest([cell.source for cell in work.cells if cell.is_code and cell.source.strip()])
        result.digests = dict.fromkeys(map(grade_id, master.tests), code)
        # Any text of the student's might be the answer, put in the wrong place: a person decides.
        for name in map(grade_id, master.written):
            answer = work.written_answer(master, name) or work.stray_text(master)
            result.digests[name] = digest([(cell.source, cell.attachments) for cell in answer])
            if not answer and not may_hold_an_answer(record.problems):
                result.unanswered.append(name)
        return work, result

    def enter(self, record: Record, work: Work, result: Result) -> None:
        self.book.store(record, result)
        review = review_notebook(work, self.master, record, result)
        write(self.folder.notebook("autograded", record), review)
        record.result, record.pending = result, False
        self.folder.save(record)
