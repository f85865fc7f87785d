"""Run notebooks in place and tidy them for a commit: ``python -m tools.notebooks [PATH...]``."""

import argparse
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from nla_course._workspace._origin import stamp
from nla_course.explorers.toolkit._pictures import WIDGET_VIEW

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("*.ipynb")) + sorted(NOTEBOOKS.glob("extras/*.ipynb"))
MASTERS = sorted(NOTEBOOKS.glob("solutions/*.ipynb"))


def tidy(notebook: NotebookNode) -> None:
    """Remove what belongs to one run or one computer."""
    # With saved widget state GitHub can refuse the file; a view without it says "model not found".
    notebook.metadata.pop("widgets", None)
    notebook.metadata.kernelspec = {
        "display_name": "Python 3 (ipykernel)",
        "language": "python",
        "name": "python3",
    }
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def refresh(path: Path) -> None:
    """Run a notebook and save it with its new outputs. A failure leaves the file as it was."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        timeout=600,
        kernel_name="python3",
        coalesce_streams=True,
        store_widget_state=False,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    tidy(notebook)
    if "nla_course" not in notebook.metadata:  # a master's record goes into its blank copy
        stamp(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="default: all lessons and lab masters")
    for path in parser.parse_args().paths or LESSONS + MASTERS:
        refresh(path)
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")
