"""Build the book in build/book, from the notebooks, docs and docstrings. See docs/site.md."""

import argparse
import shutil
from collections.abc import Sequence
from pathlib import Path

from sphinx.cmd.build import build_main

from nla_course._workspace import copy_course
from tools.notebooks import LESSONS, NOTEBOOKS, ROOT
from tools.site import frames, pages, recording

BUILD = ROOT / "build"


def gather(source: Path, browser_edition: bool) -> list[Path]:
    """Lay out the pages as in the repository, so that relative links hold. Gives the notebooks."""
    shutil.copytree(ROOT / "docs/book", source)
    shutil.copy(ROOT / "nla_course/explorers/toolkit/handles.css", source / "static")
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("book"))
    (source / "data").mkdir()
    shutil.copy(ROOT / "data/README.md", source / "data")
    index = (source / "contents.md").rename(source / "index.md")
    front = pages.front_page((ROOT / "README.md").read_text(encoding="utf-8"), browser_edition)
    index.write_text(f"{front}\n{index.read_text(encoding='utf-8')}", encoding="utf-8")
    # The book gets just what a student gets, and so none of the labs' solutions.
    return copy_course(source / "notebooks")[0]


def build(
    out: Path,
    cache: Path,
    *,
    quick: bool = False,
    live: Sequence[Path] = LESSONS,
    browser_edition: bool = False,
) -> None:
    """Build the book as `out`, with the lessons `live` and the rest still. A warning fails it."""
    work = out.with_name(f"{out.name}-work")
    shutil.rmtree(work, ignore_errors=True)
    store = cache / ("quick-frames" if quick else "frames")
    records = recording.record_all(live, store, frames.QUICK if quick else frames.FULL)
    for path in gather(work / "source", browser_edition):
        name = path.relative_to(work / "source/notebooks").as_posix()
        pages.adapt(path, name, records.get(NOTEBOOKS / name, {}), browser_edition)
    options = ["--quiet", "--fail-on-warning", "--keep-going", "-d", str(work / "doctrees")]
    if build_main([*options, str(work / "source"), str(work / "html")]):
        raise SystemExit("Sphinx did not build the book without a warning.")
    cells = [record for lesson in records.values() for record in lesson.values()]
    recording.publish(cells, store, work / "html/_frames", prune=set(live) == set(LESSONS))
    shutil.rmtree(out, ignore_errors=True)
    (work / "html").rename(out)
    shutil.rmtree(work)


def _lesson(text: str) -> Path:
    if (path := Path(text).resolve()) not in LESSONS:
        raise argparse.ArgumentTypeError(f"{text} is not a lesson; name one in notebooks/")
    return path


def parser(description: str | None) -> argparse.ArgumentParser:
    """The options that the book and the whole site share."""
    made = argparse.ArgumentParser(description=description)
    made.add_argument("--quick", action="store_true", help="render only the ends of each control")
    made.add_argument("live", nargs="*", type=_lesson, help="leave all other lessons still")
    return made


if __name__ == "__main__":
    chosen = parser(__doc__).parse_args()
    build(BUILD / "book", BUILD / "cache", quick=chosen.quick, live=chosen.live or LESSONS)
    print(f"The book is at {BUILD / 'book/index.html'}")
