import pytest

from tools.browser import browser_page
from tools.jupyterlab import course_server


@pytest.fixture(scope="package")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("jupyter")


@pytest.fixture(scope="package")
def server(chromium, scratch):
    with course_server(scratch) as running:
        yield running


@pytest.fixture(scope="package")
def context(chromium):
    """One browser profile, in whose cache JupyterLab stays from page to page."""
    with browser_page() as page:
        yield page.context


@pytest.fixture
def page(context):
    with context.new_page() as page:
        yield page
