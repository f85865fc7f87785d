"""The slow tests build the site with the caches that `make site` keeps."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tools.notebooks import ROOT
from tools.site import lite
from tools.site.visit import served

CACHE = ROOT / "build/cache"


@pytest.fixture(scope="session")
def book(chromium, tmp_path_factory):
    """Built in a process of its own, since Sphinx sets off its own deprecation warnings."""
    folder = tmp_path_factory.mktemp("book") / "site"
    code = "import sys, pathlib, tools.book as book\n"
    code += "book.build(*map(pathlib.Path, sys.argv[1:]), quick=True, browser_edition=True)"
    subprocess.run([sys.executable, "-c", code, folder, CACHE], cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="session")
def pyodide():
    folder = os.environ.get("NLA_PYODIDE")
    if not folder:
        pytest.skip(f"NLA_PYODIDE does not name an unpacked Pyodide {lite.PYODIDE_VERSION}")
    return Path(folder)


@pytest.fixture(scope="session")
def wheel_cache(worker_id):
    return CACHE / "wheels" / worker_id  # or one process could read what the other is downloading


@pytest.fixture(scope="session")
def edition(chromium, pyodide, wheel_cache, tmp_path_factory):
    """The folder of a self-contained site that has only the browser edition."""
    folder = tmp_path_factory.mktemp("edition")
    lite.build(folder / "lite", wheel_cache, pyodide)
    return folder


@pytest.fixture(scope="session")
def site(edition):
    with served(edition) as address:
        yield address
