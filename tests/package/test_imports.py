"""Imports run one way."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from tools.notebooks import ROOT

PACKAGE = ROOT / "nla_course"
MAY_IMPORT = {
    "linalg": set(),
    "files": {"_paths"},
    "applications": {"linalg"},
    "explorers": {"linalg", "applications", "files"},
    "checking": {"linalg", "_console", "_pyodide"},
    "labs": {"checking", "linalg", "applications", "files"},
    "practice": {"checking", "explorers", "linalg"},
    "grading": {"files", "labs", "_console", "_paths", "_storage", "_workspace"},
    "explore": {"explorers"},
    "display": set(),
    "cli": {"grading", "_workspace", "_console"},
    "_workspace": {"_paths", "_storage"},
    "_storage": set(),
    "_console": set(),
    "_paths": set(),
    "_pyodide": set(),
    "__init__": {"linalg", "files", "_pyodide"},
    "__main__": {"cli"},
}


def imports(part):
    """Every dotted name that a part of the package imports, inside functions too."""
    for path in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]:
        package = ".".join(path.relative_to(ROOT).parent.parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)


def test_every_part_has_a_rule():
    parts = {p.stem for p in PACKAGE.glob("*.py")} | {p.parent.name for p in PACKAGE.glob("*/*.py")}
    assert parts == set(MAY_IMPORT)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_a_part_imports_only_what_lies_below_it(part):
    inside = {f"{name}.".split(".")[1] for name in imports(part) if name.startswith("nla_course")}
    assert inside - {part} <= MAY_IMPORT[part]


def test_linalg_knows_nothing_of_plots_widgets_or_files():
    outside = {name.split(".")[0] for name in imports("linalg")} - sys.stdlib_module_names
    assert outside <= {"numpy", "scipy", "nla_course"}


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("nla_course", {"matplotlib", "ipywidgets", "pandas", "nbgrader"}),
        ("nla_course.labs", {"nbgrader"}),
        ("nla_course.cli", {"nbgrader", "matplotlib"}),
    ],
)
def test_importing_loads_nothing_needless(module, unwanted):
    command = [sys.executable, "-c", f"import sys, {module}; print(*sys.modules)"]
    assert not unwanted & set(subprocess.check_output(command, text=True).split())
