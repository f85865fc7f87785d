"""Fixtures that every part of the test suite may use."""

import os
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import expect

from tools.browser import find_chromium
from tools.jupyterlab import PATIENCE

settings.register_profile("course", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("course")
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def reference_data():
    """The folder of outside reference data (see docs/contributing.md)."""
    folder = os.environ.get("NLA_REFERENCE_DATA")
    if not folder:
        pytest.skip("NLA_REFERENCE_DATA does not name a folder of reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def chromium():
    """The path of a Chromium executable."""
    path = find_chromium()
    if path is None:
        pytest.skip("no Chromium on PATH, and NLA_CHROMIUM does not name one")
    return path
