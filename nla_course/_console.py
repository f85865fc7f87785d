"""What the commands share: their arguments, and output that cannot fail on a character."""

import io
import os
import sys
from argparse import ArgumentParser, Namespace, _SubParsersAction
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

Commands: TypeAlias = "_SubParsersAction[ArgumentParser]"


def add_command(
    commands: Commands, name: str, run: Callable[[Namespace], int], about: str
) -> ArgumentParser:
    parser = commands.add_parser(name, help=about, description=about)
    parser.set_defaults(run=run)
    return parser


def add_path(
    parser: ArgumentParser, name: str, about: str, metavar: str = "DIR", **options: Any
) -> None:
    parser.add_argument(name, type=_path, metavar=metavar, help=about, **options)


def _path(text: str) -> Path:
    """With ~ expanded, which no shell does in --out=~/x, and Windows never does."""
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path's own raises on a name like ~x.zip)


def escape_what_cannot_be_printed() -> None:
    """Have a stream in a legacy encoding, such as a pipe on Windows, escape ✗ and Ł, not raise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
