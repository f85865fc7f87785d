"""A student's own copy of the course, and JupyterLab opened on it."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from nla_course._paths import NOTEBOOKS
from nla_course._storage import write
from nla_course._workspace._origin import read, stamp, to_bytes

START_PAGE = "00_start_here.ipynb"
_FOR_STUDENTS = ("*.ipynb", "extras/*.ipynb", "labs/*.ipynb")
# An upload button sends its file as one message, and past 10 MB the default drops it silently.
# postBuild and docs/jupyterhub.md set the same for the servers that others start.
_TORNADO = {"websocket_max_message_size": 600_000_000}


def course_notebooks() -> list[str]:
    """The lessons and blank labs, by their paths inside a copy of the course."""
    paths = sorted(path for pattern in _FOR_STUDENTS for path in NOTEBOOKS.glob(pattern))
    return [path.relative_to(NOTEBOOKS).as_posix() for path in paths]


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks that `folder` lacks. Returns those copied and those left as they were."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder for the course")
    copied, kept = [], []
    for name in course_notebooks():
        target = folder / name
        if os.path.lexists(target):
            kept.append(target)
        else:
            notebook = read(NOTEBOOKS / name)
            stamp(notebook)  # it may have been edited since its record was made
            write(target, to_bytes(notebook))
            copied.append(target)
    return copied, kept


def open_lab(folder: Path, options: Sequence[str]) -> None:
    """Run JupyterLab on the start page until it is stopped. It keeps its own token and address."""
    from jupyterlab.labapp import LabApp  # slow to import, and only this command needs it

    # Kernels and terminals should find this installation's Python even if it was not activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # in a container there is no other user
        print("You are root, so the notebooks will run as root.", flush=True)
        options = ["--allow-root", *options]
    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url=/lab/tree/{START_PAGE}",
            f"--ServerApp.tornado_settings={_TORNADO}",
            *options,
        ]
    )
