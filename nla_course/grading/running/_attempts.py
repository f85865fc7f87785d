"""Scoring a submission: run it, and when a limit ends it, run it again without the culprit."""

import queue
import threading
from pathlib import Path
from typing import Any, NamedTuple

from nbgrader import utils

from nla_course.grading._masters import Master, grade_id, is_test, points
from nla_course.grading._outcome import Limits, Problem, Score, Status, step_name
from nla_course.grading.intake._answers import Work
from nla_course.grading.intake._sources import MEGABYTE
from nla_course.grading.running._sandbox import Sandbox
from nla_course.grading.running._supervisor import MAX_OUTPUT_BYTES, Event, Host
from nla_course.labs import Lab

# After this many stopped statements only definitions are run, and after twice as many, nothing.
_PATIENCE = 2
_MAX_REMARKS = 20


class _Judgement(NamedTuple):
    score: Score
    problems: list[Problem]
    at_end: bool

    @property
    def merit(self) -> tuple[float, bool, bool]:
        """Between equal scores, the verdict that the student saw is the one to hand back."""
        return self.score.fraction, self.score.status != Status.NOT_ATTEMPTED, not self.at_end


class Scorer:
    """Scores the submissions of one lab, from any number of threads, until it is closed."""

    def __init__(self, master: Master, seed: int, limits: Limits, sandbox: Sandbox | None) -> None:
        self.master, self.limits, self.sandbox = master, limits, sandbox
        self.stop = threading.Event()
        self.idle: queue.SimpleQueue[Host] = queue.SimpleQueue()
        code = [cell for cell in master.blank.cells if cell.cell_type == "code"]
        demos = [cell for cell in code if "demo" in cell.metadata.get("tags", [])]
        locked = [cell for cell in code if utils.is_locked(cell) and cell not in demos]
        given = [cell.source for cell in locked if not is_test(cell)]
        self.checks = {grade_id(c): (c.get("id"), c.source.strip()) for c in code if is_test(c)}
        self.not_theirs = {cell.source.strip() for cell in locked}
        self.lab: dict[str, Any] = {
            "lab": master.lab,
            "seed": seed,
            "max_bytes": limits.megabytes * MEGABYTE,
            "given": given,
            "demos": [cell.source.strip() for cell in demos],
            "stubs": [cell.source for cell in code if utils.is_solution(cell)],
            "tests": {grade_id(cell): cell.source for cell in master.tests},
            "points": {grade_id(cell): points(cell) for cell in master.tests},
        }

    def close(self) -> None:
        self.stop.set()
        while not self.idle.empty():
            self.idle.get().close()

    def score(
        self, work: Work, beside: Path | None = None
    ) -> tuple[dict[str, Score], list[Problem]]:
        """The score of each of the master's test cells, and what went wrong on the way.

        A step is judged at its check cell and, unless it passes there, once more at the end. The
        files in the folder `beside` are copied to where the notebook runs.
        """
        job: dict[str, Any] = {"cells": self._cells(work), "tests": list(self.lab["tests"])}
        job.update(skip=[], judged=[], definitions_only=False)
        found: dict[str, list[_Judgement]] = {name: [] for name in job["tests"]}
        problems: list[Problem] = []

        def enter(task: Event, score: Score, notes: list[Problem]) -> None:
            at_end = "index" not in task
            found[task["test"]].append(_Judgement(score, notes, at_end))
            job["judged"].append(task.get("index"))
            if at_end or score.fraction == 1:
                job["tests"].remove(task["test"])

        while job["tests"]:
            task: Event = {"where": "Starting the notebook"}
            for event in self._run(job, beside):
                if "task" in event:
                    task = event["task"]
                elif "problem" in event:
                    problems.append(Problem(*event["problem"]))
                elif "score" in event:
                    enter(task, Score(*event["score"]), [Problem(*p) for p in event["problems"]])
                    task = {"where": task["where"], "between": True}
                else:
                    status = event["stopped"]
                    note = f"{task['where']} {self._describe(status)}. {event.get('output', '')}"
                    note = note.strip()
                    problems.append(Problem(status, note))
                    if "test" in task:
                        enter(task, Score(status, 0.0, note), [])
                    elif "index" in task and len(job["skip"]) < 2 * _PATIENCE:
                        job["skip"].append(task["index"])
                        job["definitions_only"] = len(job["skip"]) >= _PATIENCE
                    elif "between" not in task:
                        for name in list(job["tests"]):
                            enter({"test": name}, Score(status, 0.0, note), [])

        best = {name: max(reversed(tries), key=lambda j: j.merit) for name, tries in found.items()}
        scores = {name: judgement.score for name, judgement in best.items()}
        problems += [problem for judgement in best.values() for problem in judgement.problems]
        problems = list(dict.fromkeys(problems + self._shortfalls(work, scores)))
        remarks = [problem for problem in problems if not problem.status]
        return scores, [problem for problem in problems if problem.status] + remarks[:_MAX_REMARKS]

    def _cells(self, work: Work) -> list[tuple[int, str, list[str]]]:
        """Each code cell's number, the student's code in it, and the tests whose place it marks."""
        cells = []
        for cell in work.cells:
            source = cell.source.strip()
            tests = [
                name
                for name, (cell_id, text) in self.checks.items()
                if name in cell.names or cell_id in cell.names or (source == text and text)
            ]
            if cell.is_code:
                cells.append((cell.number, "" if source in self.not_theirs else cell.source, tests))
        return cells

    def _run(self, job: dict[str, Any], beside: Path | None) -> list[Event]:
        try:
            host = self.idle.get_nowait()
        except queue.Empty:
            host = Host(self.lab, self.limits, self.sandbox, self.stop)
        try:
            return host.run(job, beside)
        finally:
            if host.ready:
                self.idle.put(host)
            else:
                host.close()

    def _shortfalls(self, work: Work, scores: dict[str, Score]) -> list[Problem]:
        """The steps that earn less than a verdict saved in the notebook says."""
        numbers = {step: n for n, step in enumerate(Lab(self.master.lab).steps, start=1)}
        problems = []
        for name, score in scores.items():
            shown = work.shown.get(numbers.get(step_name(name), 0), 0.0)
            if score.fraction < shown:
                most = self.lab["points"][name]
                note = (
                    f"{step_name(name)} earns {score.fraction * most:g} of {most:g} points, but a "
                    f"verdict saved in the notebook shows {shown * most:g}."
                )
                problems.append(Problem(Status.BELOW_SAVED, note))
        return problems

    def _describe(self, status: Status) -> str:
        limits = self.limits
        return {
            Status.TIMEOUT: f"was stopped after {limits.seconds:g} seconds",
            Status.MEMORY: f"was stopped for using more than {limits.megabytes} MB of memory",
            Status.FLOOD: f"was stopped after printing {MAX_OUTPUT_BYTES // MEGABYTE} MB",
            Status.DEAD_KERNEL: "ended the Python process",
        }[status]
