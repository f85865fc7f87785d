"""Finding and reading a lab's master, and making the student's copy of it."""

import copy
import logging
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils

from nla_course._workspace._origin import stamp, text_digest

# The steps of ``nbgrader generate_assignment`` in its order, without the one that needs a database.
_TO_BLANK = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.CheckCellMetadata,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
    preprocessors.CheckCellMetadata,
)
_FORMAT = 1


@dataclass(frozen=True)
class Master:
    """A lab as the instructor keeps it (`notebook`) and as a student gets it (`blank`)."""

    path: Path
    notebook: NotebookNode
    blank: NotebookNode

    @property
    def lab(self) -> str:
        return self.notebook.metadata.nla_course.lab

    @property
    def title(self) -> str:
        first = self.notebook.cells[0].source.partition("\n")[0]
        return first.removeprefix("# ") if first.startswith("# ") else self.path.stem

    @property
    def tests(self) -> list[NotebookNode]:
        """The cells that are scored automatically, hidden tests included."""
        return [cell for cell in self.notebook.cells if is_test(cell)]

    @property
    def written(self) -> list[NotebookNode]:
        """The cells that the instructor marks, as the student gets them."""
        graded = [cell for cell in self.blank.cells if utils.is_grade(cell) or utils.is_task(cell)]
        return [cell for cell in graded if not is_test(cell)]


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


def grade_id(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def points(cell: NotebookNode) -> float:
    return float(cell.metadata.nbgrader.points)


def master_paths(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.glob("*.ipynb") if not path.name.startswith("."))
    if not paths:
        raise ValueError(f"there are no lab masters (.ipynb files) in {folder}")
    return paths


def find_master(lab: str, folder: Path) -> Master:
    """The master named ``lab2``, ``lab2_givens_qr`` or ``lab2_givens_qr.ipynb`` in `folder`."""
    paths = master_paths(folder)
    found = [path for path in paths if lab in (path.name, path.stem)]
    found = found or [path for path in paths if path.stem.partition("_")[0] == lab]
    if len(found) != 1:
        problem = "more than one lab is" if found else "no lab is"
        names = ", ".join(path.stem for path in found or paths)
        raise ValueError(f"{problem} named {lab!r}; choose from {names}")
    return read_master(found[0])


def read_master(path: Path) -> Master:
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        mark = notebook.metadata.get("nla_course", {})
        if "lab" not in mark:
            raise ValueError('its metadata lacks "nla_course": {"lab": ..., "format": 1}')
        if mark.get("format", _FORMAT) > _FORMAT:
            raise ValueError("it was written for a newer nla-course")
        return Master(path, notebook, _blank(notebook))
    except (ValueError, RuntimeError, nbformat.ValidationError) as error:
        reason = str(error).partition("\n")[0]
        raise ValueError(f"{path} is not a valid lab master: {reason}") from error


def _blank(master: NotebookNode) -> NotebookNode:
    notebook = copy.deepcopy(master)
    for step in _TO_BLANK:
        notebook, _ = step(log=logging.getLogger(__name__)).preprocess(notebook, {})
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        if utils.is_solution(cell) and "attachment:" not in cell.source:
            cell.pop("attachments", None)  # A picture in the model answer is part of the answer.
    notebook.metadata.pop("widgets", None)
    # Lets a later release tell a copy that is merely out of date from one that was worked in.
    notebook.metadata.nla_course["released"] = text_digest(notebook)
    if all("id" in cell for cell in notebook.cells):
        stamp(notebook)
    return notebook
