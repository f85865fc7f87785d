"""The ``nla-course`` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from nla_course._console import add_command, add_path, escape_what_cannot_be_printed
from nla_course._workspace import copy_course, open_lab
from nla_course._workspace._update import update, waiting
from nla_course.grading.commands import add_commands

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or the program's own, and return its exit status."""
    escape_what_cannot_be_printed()
    words = list(sys.argv[1:] if argv is None else argv)
    for_jupyter: list[str] = []
    if words[:1] == ["start"] and "--" in words:
        words, for_jupyter = words[: words.index("--")], words[words.index("--") + 1 :]
    args = _parser().parse_args(words, argparse.Namespace(for_jupyter=for_jupyter))
    try:
        return int(args.run(args))
    except (ValueError, OSError) as error:
        print(f"nla-course: {error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nla-course", description="A course in numerical linear algebra, in notebooks."
    )
    parser.add_argument("--version", action="version", version=version("nla-course"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    about = "copy the course to a folder and open it in JupyterLab"
    start = add_command(commands, "start", _start, about)
    start.epilog = "Options after -- go to JupyterLab, as in: nla-course start -- --port 8890"
    add_path(start, "folder", "default: my-course", nargs="?", default="my-course")

    about = "copy lessons and labs, never over an existing file"
    add_path(add_command(commands, "copy", _copy, about), "folder", "where the copy goes")

    about = "bring the course's corrections into your copy; your edits and answers stay"
    renew = add_command(commands, "update", lambda args: update(args.folder), about)
    add_path(renew, "folder", "your copy, such as my-course")

    add_commands(commands)
    return parser


def _copy(args: argparse.Namespace) -> int:
    copied, kept = copy_course(args.folder)
    left = f"; already there and left untouched: {len(kept)}" if kept else ""
    noun = "notebook" if len(copied) == 1 else "notebooks"
    print(f"Copied {len(copied)} {noun} to {args.folder}{left}.", flush=True)
    return 0


def _start(args: argparse.Namespace) -> int:
    _copy(args)
    if behind := waiting(args.folder):
        # The bare command is not on the PATH of someone who came here through make.
        print(
            f"An update is waiting for {len(behind)} of your notebooks. It keeps your work. "
            f'To get it, run:\n    "{sys.executable}" -m nla_course update "{args.folder}"',
            flush=True,
        )
    open_lab(args.folder, args.for_jupyter)
    return 0
