"""Every page of the built book, from file://, with only loopback in reach."""

import re
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from tests.site.axe import findings
from tools.browser import browser_page
from tools.jupyterlab import PATIENCE
from tools.notebooks import LESSONS, NOTEBOOKS, ROOT
from tools.site import lite

pytestmark = pytest.mark.slow

COURSE = [*LESSONS, *sorted(NOTEBOOKS.glob("labs/*.ipynb"))]
SOURCES = [*COURSE, *sorted(ROOT.glob("docs/*.md")), ROOT / "data/README.md"]
PAGES = [path.relative_to(ROOT).with_suffix(".html").as_posix() for path in SOURCES]
PAGES += ["index.html", "api.html", "search.html"]


@pytest.fixture(scope="module")
def browser(chromium):
    with browser_page() as page:
        yield page.context.browser


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_and_passes_axe_on_a_laptop_and_on_a_dark_phone(book, browser, name):
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        # axe-core asks for the style sheets by XHR, which file:// refuses.
        page.on("requestfailed", lambda r: r.resource_type == "xhr" or faults.append(r.url))
        page.goto((book / name).as_uri(), timeout=PATIENCE)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        for question in page.locator(".nla-question").all():
            question.locator(".nla-option").first.click()
            expect(question.get_by_role("status")).to_contain_text(re.compile("✓|✗"))
        for explorer in page.locator(".nla-explorer").all():
            expect(explorer.locator("canvas")).to_be_visible()
            for slider in explorer.get_by_role("slider").all()[:1]:
                slider.press("Home")
                expect(slider).to_have_value("0")
                slider.press("End")
                expect(slider).to_have_value(slider.get_attribute("max"))
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        for link in page.locator("article p a:visible").all()[:1]:
            link.hover()
        expect(page.locator("mjx-merror")).to_have_count(0)
        assert findings(page) == {}

        page.set_viewport_size({"width": 360, "height": 740})
        page.evaluate("document.documentElement.dataset.theme = 'dark'")
        page.wait_for_function("!document.getAnimations().length")  # the colours fade
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert findings(page) == {}
        assert not faults


def test_every_link_into_the_browser_edition_names_a_notebook(book):
    names = set()
    for page in book.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert "BEGIN SOLUTION" not in text or page.parent.name == "docs"
        for folder, name in re.findall(r'href="([./]*)lite/lab/index.html\?path=([^"]+)"', text):
            assert (page.parent / folder).resolve() == book.resolve()
            names.add(NOTEBOOKS / unquote(name))
    assert names == set(COURSE)
    assert lite.address() in (book / "index.html").read_text(encoding="utf-8")
