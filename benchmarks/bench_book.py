"""The live book: a build from nothing, what a page loads, and a key press against `interact`."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Locator, Page

from benchmarks.bench_browser import UNDER_INTERACT, latency
from benchmarks.measure import Result
from tools import book
from tools.browser import browser_page, find_chromium
from tools.jupyterlab import course_server, open_notebook, run_all, write_notebook
from tools.site.visit import served

_RACERS = ("01_least_squares", "09_low_rank")  # the first explorer of each: a scene, and photos
# The clock runs in the page, from the key event to the screen's next refresh after the painting.
_ARM = """explorer => {
    window.latency = new Promise(resolve => {
        let start;
        document.addEventListener("keydown", e => start = e.timeStamp, {capture: true, once: true});
        const done = () => requestAnimationFrame(() => resolve(performance.now() - start));
        const readout = explorer.querySelector("[role=status]");
        new MutationObserver(done).observe(readout, {childList: true});
    });
}"""


def _untouched_size(page: Page, address: str) -> int:
    """The bytes that a first visit loads, uncompressed."""
    fresh, requests = page.context.browser.new_page(), []
    fresh.on("requestfinished", lambda request: requests.append(request))
    fresh.goto(address, wait_until="networkidle")
    fresh.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    fresh.wait_for_timeout(500)
    size = sum(request.sizes()["responseBodySize"] for request in requests)
    fresh.context.close()
    return size


def _book_latency(explorer: Locator, key: str) -> float:
    slider = explorer.get_by_role("slider").first
    explorer.page.bring_to_front()  # A covered tab may be refreshed only once a second.
    slider.focus()
    explorer.page.wait_for_timeout(250)
    explorer.evaluate(_ARM)
    slider.press(key)
    return float(explorer.page.evaluate("window.latency"))


def _race(lab: Page, site: str, scratch: Path) -> Iterator[Result]:
    racers = {}
    for name in _RACERS:
        page = lab.context.new_page()
        page.goto(f"{site}notebooks/{name}.html")
        for skip in page.locator(".nla-skip").all():
            skip.click()
        racers[name] = page.locator(".nla-explorer").first
        racers[name].get_by_role("slider").first.press("Home")
    write_notebook(scratch, "race.ipynb", [UNDER_INTERACT])
    times: dict[str, list[float]] = {name: [] for name in ("interact", *racers)}
    with course_server(scratch) as server:
        open_notebook(lab, server, "race.ipynb")
        run_all(lab)
        for key in (["ArrowRight"] * 6 + ["ArrowLeft"] * 6) * 2:
            times["interact"].append(latency(lab.locator(".jp-Cell-outputArea").first, key))
            for name, explorer in racers.items():
                times[name].append(_book_latency(explorer, key))
    yardstick, *rest = (statistics.median(each) for each in times.values())
    for name, median in zip(racers, rest, strict=True):
        detail = f"{median:.0f} ms; the one-line figure under `interact` {yardstick:.0f} ms"
        yield Result(f"Key press to frame, {name}", median / yardstick, at_most=0.25, detail=detail)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        out, cache = Path(scratch, "book"), Path(scratch, "cache")
        for name in ("A build from nothing", "A build with nothing changed"):
            start = time.perf_counter()
            book.build(out, cache)
            yield Result(name, time.perf_counter() - start, "s", at_most=600)
        sizes = [file.stat().st_size for file in out.glob("_frames/*/*")]
        detail = f"{len(sizes):,} pictures of {len(list(out.glob('_frames/*')))} explorers"
        yield Result("All frames", sum(sizes) / 1e6, "MB", at_most=100, detail=detail)

        if find_chromium() is None:
            print("The rest is skipped: there is no Chromium on PATH.")
            return
        with served(out) as site, browser_page() as page:
            names = [file.relative_to(out).as_posix() for file in out.glob("notebooks/**/*.html")]
            loads = {name: _untouched_size(page, site + name) for name in names}
            worst = max(loads, key=loads.__getitem__)
            yield Result("Heaviest untouched page", loads[worst] / 1e6, "MB", 6, detail=worst)
            yield from _race(page, site, Path(scratch))
