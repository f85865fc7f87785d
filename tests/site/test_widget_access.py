"""axe-core on the course's own widgets and outputs, in both of JupyterLab's themes."""

import pytest
from playwright.sync_api import expect

from tests.site.axe import findings
from tools.browser import browser_page
from tools.jupyterlab import course_server, open_notebook, run_all, write_notebook

pytestmark = pytest.mark.slow

CELLS = [
    "import nla_course as nla\nfrom nla_course import explore, practice",
    "explore.closest_point()",
    "explore.zero_by_zero([[2, 3], [1, 2], [2, 5]])",
    'explore.polynomial_fit({"t": [1, 2, 3, 4], "y": [1, 4, 9, 15]})',
    'practice.question("worst_epsilon", then=explore.wrong_sign())',
    'practice.problem("householder_vector")',
    "def reflect_rows(A, u):\n    return A\npractice.check(reflect_rows)",
]
OURS = ".jp-OutputArea-output"


def test_axe_finds_nothing_in_our_widgets(chromium, tmp_path):
    write_notebook(tmp_path, "widgets.ipynb", CELLS)
    with course_server(tmp_path) as server, browser_page() as page:
        open_notebook(page, server, "widgets.ipynb")
        run_all(page)
        page.locator(".nla-question button").first.click()
        page.locator(".nla-problem input").fill("1 2 3")
        page.locator(".nla-problem input").press("Enter")
        page.locator(".nla-explorer input[type=text]").first.fill("no matrix")
        page.locator(".nla-explorer input[type=text]").first.press("Enter")
        expect(page.locator(OURS).get_by_role("alert")).to_have_count(3)
        expect(page.get_by_role("slider", name="tilt")).to_have_attribute("aria-valuetext", "25")
        assert findings(page, OURS) == {}

        page.evaluate(
            "jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})"
        )
        page.locator("body[data-jp-theme-light=false]").wait_for(state="attached")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        assert findings(page, OURS) == {}
