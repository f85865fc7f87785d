"""Run the lessons and record what is live in them. Frames are kept until their source changes."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from importlib import metadata
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest import mock

import nbformat
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from nla_course import explore, practice
from nla_course.checking._verdict import Verdict
from tools.lessons import LessonRun
from tools.notebooks import ROOT
from tools.site import frames

Record = dict[str, Any]  # of one cell: its "explorer", "question", "held", "problem" or "task"

VARIANTS = 5
_PACKAGE = ROOT / "nla_course"
# Every picture may depend on these. Of the explorers' own modules, only those that it reaches.
_SHARED_SOURCE = (
    *(f"nla_course/{part}/**/*.py" for part in ("linalg", "applications", "files")),
    "nla_course/explorers/toolkit/*.py",
    "nla_course/explorers/style.py",
    "data/**/*.*",
    *(f"tools/{name}.py" for name in ("lessons", "site/frames", "site/grid", "site/patches")),
)
_LIBRARIES = ("numpy", "scipy", "matplotlib", "pillow")


def try_it(cells: Sequence[Any], cell_id: str, explorers: Iterable[str]) -> str:
    """The "Try it" that follows an explorer, with its folded answer."""
    after = cells[[cell.id for cell in cells].index(cell_id) + 1 :]
    for cell in after:
        if cell.id in explorers:
            break
        if found := re.search(r"\*\*Try it.*?(</details>|\Z)", cell.source, re.S):
            return found[0]
    return ""


@cache
def _shared_digest() -> str:
    files = sorted(file for pattern in _SHARED_SOURCE for file in ROOT.glob(pattern))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files))
    return digest.hexdigest() + str([metadata.version(name) for name in _LIBRARIES])


def _explorer_modules(code: str) -> list[Path]:
    """The modules of the `explore` functions that some code calls, and those that they import."""
    called = [getattr(explore, name, None) for name in re.findall(r"\bexplore\.(\w+)", code)]
    waiting = {function.__module__.rpartition(".")[2] for function in called if function}
    folder, found = _PACKAGE / "explorers", set()
    while waiting:
        file = folder / f"{waiting.pop()}.py"
        if file.is_file() and file not in found:
            found.add(file)
            imports = re.findall(r"nla_course\.explorers\b(.*)", file.read_text(encoding="utf-8"))
            waiting |= set(re.findall(r"\w+", " ".join(imports)))
    return sorted(found)


def source_key(cells: Sequence[Any], cell_id: str, text: str, budget: frames.Budget) -> str:
    """A name for an explorer's frames, which changes with anything that they are made from."""
    so_far = cells[: [cell.id for cell in cells].index(cell_id) + 1]
    code = "\n".join(cell.source for cell in so_far if cell.cell_type == "code")
    modules = [file.read_text(encoding="utf-8") for file in _explorer_modules(code)]
    source = json.dumps([_shared_digest(), modules, code, text, budget])
    return hashlib.sha256(source.encode()).hexdigest()[:16]


def _variants(problem: practice.Problem) -> list[tuple[str, str]]:
    drawn = (practice.Problem(problem._kind, seed) for seed in range(10 * VARIANTS))
    found: dict[str, str] = {}
    while len(found) < VARIANTS and (variant := next(drawn, None)):
        found[variant.question] = variant.solution
    return list(found.items())


def record(path: Path, store: Path, budget: frames.Budget) -> dict[str, Record]:
    """What is live in a lesson, by cell id. Frames that `store` lacks are rendered into it."""
    cells, run = nbformat.read(path, as_version=4).cells, LessonRun(path)
    records: dict[str, Record] = {cell_id: {} for cell_id in run.shown}
    for cell_id, shown in run.shown.items():
        if isinstance(shown, practice.Problem):
            records[cell_id]["problem"] = _variants(shown)
        elif isinstance(shown, Verdict):
            records[cell_id]["task"] = True
    for cell_id, asked in run.questions.items():
        records[cell_id] |= {"question": asked.question, "held": asked.outputs}
    for cell_id, explorer in run.explorers.items():
        text = try_it(cells, cell_id, run.explorers)
        folder = store / source_key(cells, cell_id, text, budget)
        index = folder / "index.json"  # written last, so a build that was cut short is redone
        if not index.exists():
            folder.mkdir(parents=True, exist_ok=True)
            try:
                described = frames.render(explorer, text, budget, folder)
            except Exception as error:
                error.add_note(f"in the explorer of {path.name}, cell {cell_id}")
                raise
            index.with_suffix(".part").write_text(json.dumps(described), encoding="utf-8")
            index.with_suffix(".part").replace(index)
        described = json.loads(index.read_text(encoding="utf-8"))
        records[cell_id]["explorer"] = described | {"folder": folder.name}
    return {cell_id: each for cell_id, each in records.items() if each}


def _start_shell() -> None:
    # Only under IPython does a question hold back pictures and formulas, and not their text.
    InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))


def record_all(
    lessons: Sequence[Path], store: Path, budget: frames.Budget
) -> dict[Path, dict[str, Record]]:
    """`record` for each lesson, side by side."""
    lessons = sorted(lessons, key=lambda path: -path.stat().st_size)  # the slow ones first
    environment = {
        "OPENBLAS_NUM_THREADS": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }
    workers = min(os.cpu_count() or 1, 8)
    with (
        mock.patch.dict(os.environ, environment),
        ProcessPoolExecutor(workers, get_context("spawn"), _start_shell) as pool,
    ):
        done = pool.map(partial(record, store=store, budget=budget), lessons)
        return dict(zip(lessons, done, strict=True))


def publish(records: Iterable[Record], store: Path, out: Path, *, prune: bool) -> None:
    """Copy the frames that these records use to `out`. With `prune`, `store` keeps no others."""
    used = {record["explorer"]["folder"] for record in records if "explorer" in record}
    for name in used:
        shutil.copytree(store / name, out / name, ignore=shutil.ignore_patterns("index.json"))
    for folder in store.iterdir() if prune else ():
        if folder.name not in used:
            shutil.rmtree(folder)
