"""``nla-course release``: write the students' copies of the labs."""

from pathlib import Path

import nbformat

from nla_course._storage import set_aside, write
from nla_course._workspace._origin import is_blank, read
from nla_course.grading._masters import master_paths, read_master


def release(masters: Path, out: Path, *, check: bool, force: bool) -> int:
    """Bring `out` up to date with `masters`, or with `check` only say whether it is."""
    if out.resolve() == masters.resolve():
        raise ValueError(f"{out} holds the masters; release into another folder")
    copies = {
        out / path.name: nbformat.writes(read_master(path).blank) + "\n"
        for path in master_paths(masters)
    }
    stale = [path for path, text in copies.items() if not _holds(path, text)]
    if check:
        for path in stale:
            print(f"{path} is out of date: run nla-course release")
        return int(bool(stale))

    worked_in = [path for path in stale if path.exists() and not _untouched(path)]
    if worked_in and not force:
        raise ValueError(
            f"nothing was released, because someone has worked in {', '.join(map(str, worked_in))}"
            ". Move that work away, or pass --force to keep it as a backup beside the new copy"
        )
    for path in stale:
        if path in worked_in:
            print(f"Kept the edited {path.name} as {set_aside(path, path.name + '.{}.bak')}")
        write(path, copies[path])
        print(f"Wrote {path}")
    if not stale:
        print(f"The labs in {out} are up to date.")
    return 0


def _holds(path: Path, text: str) -> bool:
    # Read as text, so that the line endings of a Windows checkout make no difference.
    return path.is_file() and path.read_text(encoding="utf-8", errors="replace") == text


def _untouched(path: Path) -> bool:
    try:
        return is_blank(read(path))
    except ValueError:
        return False
