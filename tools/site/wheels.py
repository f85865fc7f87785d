"""The packages that the browser edition's kernel loads, found from pyproject.toml."""

import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.notebooks import ROOT

# Pyodide's own builds serve for what is compiled, and for what those or its IPython bring along.
FROM_PYODIDE = {
    *("numpy", "scipy", "matplotlib", "pillow"),
    *("ipython", "packaging", "python-dateutil", "traitlets"),
}
# Only a Jupyter server, or the commands, import these.
NOT_IN_THE_KERNEL = {"jupyterlab", "jupyterlab-widgets", "nbformat", "widgetsnbextension"}
_PLATFORM = {"sys_platform": "emscripten", "python_version": "3.12", "extra": ""}


def _project() -> dict[str, Any]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def needed(requirements: Iterable[str] | None = None) -> set[str]:
    """The names of all that the kernel needs, by default for the course's dependencies."""
    names = set()
    for text in _project()["project"]["dependencies"] if requirements is None else requirements:
        requirement = Requirement(text)
        name = canonicalize_name(requirement.name)
        applies = requirement.marker is None or requirement.marker.evaluate(_PLATFORM)
        if applies and name not in NOT_IN_THE_KERNEL:
            names.add(name)
            if name not in FROM_PYODIDE:
                names |= needed(metadata.requires(name) or [])
    return names


def course_wheel(folder: Path) -> Path:
    """Build the package with its data, but with no notebook, and so with no lab's solution."""
    config = _project()
    target = config["tool"]["hatch"]["build"]["targets"]["wheel"]
    target["force-include"] = {"data": target["force-include"]["data"]}
    target["exclude"] = ["nla_course/grading"]
    target["shared-data"] = {"tools/site/ipython_config.py": "etc/ipython/ipython_config.py"}
    (wheel,) = WheelBuilder(str(ROOT), config=config).build(
        directory=str(folder), versions=["standard"]
    )
    return Path(wheel)


def pure_wheel(name: str, cache: Path) -> Path:
    """The pure-Python wheel of the version that is installed here. It is downloaded once."""
    version = metadata.version(name)
    folder = cache / f"{name}-{version}"
    if not any(folder.glob("*.whl")):
        command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "-d", folder]
        command += ["--only-binary=:all:", "--platform=any", f"{name}=={version}"]
        pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if pip.returncode:
            raise ValueError(
                f"pip found no pure-Python wheel of {name} {version}. If there is none, enter it "
                f"in FROM_PYODIDE or NOT_IN_THE_KERNEL in {Path(__file__).name}.\n{pip.stderr}"
            )
    return next(folder.glob("*.whl"))


def gather(folder: Path, cache: Path) -> list[Path]:
    """Put the course's wheel into `folder`, with those of the dependencies that Pyodide lacks."""
    wheels = [course_wheel(folder)]
    for name in sorted(needed() - FROM_PYODIDE):
        wheels.append(Path(shutil.copy(pure_wheel(name, cache), folder)))
    return wheels
