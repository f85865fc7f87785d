"""Writing files so that an interruption never leaves half of one, and nobody's edits are lost."""

import hashlib
import itertools
import json
import os
from pathlib import Path


def digest(value: object) -> str:
    """A short fingerprint of bytes, or of anything that JSON can hold."""
    data = value if isinstance(value, bytes) else json.dumps(value, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:20]


def write(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, unless it holds this already. Text becomes UTF-8."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def set_aside(path: Path, pattern: str) -> Path:
    """Rename the file to the first free name that `pattern` gives for 1, 2, 3, ..."""
    names = (path.with_name(pattern.format(n)) for n in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists()))
