"""A notebook's record of its cells as the course gave them, which tells an edit from the rest.

The record is in the notebook's own metadata. So it follows the file wherever that is moved, and
the two are never out of step after an interruption. Notebooks are plain JSON here: nbformat would
give new ids to cells that lack one.
"""

import functools
import json
from pathlib import Path
from typing import Any

from nla_course._storage import digest

Cell = dict[str, Any]
Notebook = dict[str, Any]

_KEY = "nla_course_origin"


def source(cell: Cell) -> str:
    return "".join(cell.get("source", ""))


def fingerprint(cell: Cell) -> str:
    """What was typed or pasted in a cell. Running it, or an editor's tidying, changes nothing."""
    lines = [line.rstrip() for line in source(cell).rstrip().splitlines()]
    return digest([cell["cell_type"], lines, sorted(cell.get("attachments") or ())])[:12]


def fingerprints(notebook: Notebook) -> dict[str, str]:
    """Each cell's fingerprint by its id, in the notebook's order."""
    return {cell["id"]: fingerprint(cell) for cell in notebook["cells"]}


def stamp(notebook: Notebook, given: Notebook | None = None) -> None:
    """Record in `notebook` the cells of `given`, or its own."""
    marks = fingerprints(given or notebook)
    notebook["metadata"][_KEY] = [f"{key} {mark}" for key, mark in marks.items()]


def text_digest(notebook: Notebook) -> str:
    """A fingerprint of all that is typed in a notebook. A blank lab holds its own as "released"."""
    return digest([source(cell) for cell in notebook["cells"]])


def is_blank(lab: Notebook) -> bool:
    """Whether nobody has typed in this lab since it was released, however old it is."""
    return lab["metadata"].get("nla_course", {}).get("released") == text_digest(lab)


def origin(notebook: Notebook, name: str) -> dict[str, str]:
    """The `fingerprints` that the copy of the course's notebook `name` began with."""
    record = notebook["metadata"].get(_KEY) or _unstamped().get(name, "").split(",")
    return {key: mark for key, _, mark in (line.partition(" ") for line in record) if key}


@functools.cache
def _unstamped() -> dict[str, str]:
    """The records of version 1.0.0, whose notebooks carry none."""
    return json.loads(Path(__file__).with_name("origin-1.0.0.json").read_bytes())


def read(path: Path) -> Notebook:
    try:
        notebook = json.loads(path.read_bytes())
        notebook.setdefault("metadata", {}).get(_KEY)
        for cell in notebook["cells"]:
            fingerprint(cell)
            cell.setdefault("metadata", {}).get("nbgrader")
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        reason = error if isinstance(error, ValueError) else "it does not have a notebook's form"
        raise ValueError(f"it cannot be read as a notebook: {reason}") from error
    return notebook


def to_bytes(notebook: Notebook) -> bytes:
    """The file as Jupyter would write it."""
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
    return text.encode("utf-8", "backslashreplace")  # half a surrogate pair becomes JSON's escape
