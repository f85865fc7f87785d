"""Key press to new picture in JupyterLab: an explorer against the same figure under `interact`."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Locator

from benchmarks.measure import Result
from tools.browser import browser_page, find_chromium
from tools.jupyterlab import course_server, open_notebook, run_all, write_notebook

UNDER_INTERACT = """
import ipywidgets, matplotlib.pyplot as plt, numpy as np
import nla_course as nla
from nla_course import explore

t = np.linspace(0, 6, 200)

@ipywidgets.interact(k=(1, 60))
def wave(k=5):
    plt.plot(t, np.sin(k * t / 5))
    plt.show()"""
_CELLS = {
    "one-line figure under interact": UNDER_INTERACT,
    "one-line figure as an explorer": """
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot

def scene():
    plot = Plot(480)
    ax = plot.figure.subplots(subplot_kw={"xlim": (0, 6), "ylim": (-1.1, 1.1)})
    line = plot.line(ax)
    def update(k):
        line.set_data(t, np.sin(k * t / 5))
        return f"k = {k}"
    return Scene(plot, update, "A sine wave.", k=explore.slider("k", 1, 60, 5))

Explorer(scene)""",
    "ε explorer of lesson 01": "explore.sensitivity()",
    "rank-k explorer of lesson 09": "explore.rank_k(nla.datasets.photo('cat'))",
}

# The clock runs in the page, from the key event until the new image has loaded.
_ARM = """output => {
    window.latency = new Promise(resolve => {
        let start;
        document.addEventListener("keydown", e => start = e.timeStamp, {capture: true, once: true});
        const done = () => resolve(performance.now() - start);
        output.addEventListener("load", done, {capture: true, once: true});
    });
}"""


def latency(output: Locator, key: str) -> float:
    handle = output.locator(".noUi-handle").first
    output.page.bring_to_front()
    output.scroll_into_view_if_needed()
    handle.focus()
    output.page.wait_for_timeout(250)
    output.evaluate(_ARM)
    handle.press(key)
    return float(output.page.evaluate("window.latency"))


def run() -> Iterator[Result]:
    if find_chromium() is None:
        print("Skipped: there is no Chromium on PATH.")
        return
    times: dict[str, list[float]] = {name: [] for name in _CELLS}
    with tempfile.TemporaryDirectory() as scratch:
        write_notebook(Path(scratch), "race.ipynb", _CELLS.values())
        with course_server(Path(scratch)) as server, browser_page() as page:
            open_notebook(page, server, "race.ipynb")
            run_all(page)
            outputs = page.locator(".jp-Cell-outputArea")
            for key in (["ArrowRight"] * 6 + ["ArrowLeft"] * 6) * 2:
                for i, name in enumerate(_CELLS):
                    times[name].append(latency(outputs.nth(i), key))
    yardstick, *rest = (statistics.median(each) for each in times.values())
    for name, median in zip(list(_CELLS)[1:], rest, strict=True):
        detail = f"{median:.0f} ms; the one-line figure under `interact` {yardstick:.0f} ms"
        yield Result(
            f"Key press to picture, {name}", median / yardstick, at_most=0.5, detail=detail
        )
