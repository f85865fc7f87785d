"""Handles in JupyterLab: by mouse, finger and keys, in a narrow window, and when missing."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tools.jupyterlab import (
    centre,
    drag,
    explorers,
    handle,
    open_notebook,
    run_all,
    settle,
    write_notebook,
)

# The axes fill the picture, so a handle's place in it can be worked out here.
POINT = """
import time
from nla_course import datasets, explore
from nla_course.applications import digits

drawn = []

def draw(ax, v, pause):
    ax.set(position=(0, 0, 1, 1), aspect="auto")
    time.sleep(pause)
    drawn.append(v)
    return f"{v[0]:g} {v[1]:g} {len(drawn)}"

explore.custom(draw, v=explore.handle("v", -5, 5, (3, 4)), pause=explore.slider("pause", 0, 1))"""
PAD = """
data = datasets.digits()
explore.draw_digit(digits.train(data.train_images, data.train_labels, per_digit=100))"""


@pytest.fixture(scope="module")
def page(context, server, scratch):
    write_notebook(scratch, "handles.ipynb", [POINT, PAD])
    with context.new_page() as page:
        open_notebook(page, server, "handles.ipynb")
        run_all(page)
        yield page


@pytest.fixture
def point(page):
    """The first explorer, with its handle at the origin."""
    explorer = explorers(page).first
    drag_to(explorer, 0, 0)
    return explorer


def readout(explorer):
    """The point, and how many pictures have been drawn."""
    *v, count = map(float, explorer.get_by_role("status").first.inner_text().split())
    return v, count


def pixel_of(explorer, x, y):
    box = explorer.locator("img").bounding_box()
    return np.add((box["x"], box["y"]), ((5 + x) * box["width"] / 10, (5 - y) * box["height"] / 10))


def drag_to(explorer, x, y, steps=3):
    ring = handle(explorer, "v")
    ring.wait_for()
    drag(ring, pixel_of(explorer, x, y) - centre(ring), steps=steps)


def test_the_mouse_moves_the_handle_and_the_sliders(point):
    drag_to(point, -2.3, 1.7)
    assert readout(point)[0] == [-2.3, 1.7]
    assert point.locator(".widget-readout").all_inner_texts()[:2] == ["−2.3", "1.7"]
    drag_to(point, 5.5, -5.5)
    assert readout(point)[0] == [5, -5]
    assert "off the picture" in point.inner_text()


def test_one_move_is_one_picture(point):
    before = readout(point)[1]
    for x in (0.3, 0.7, -4.1):  # steps that a slider in the browser rounds in its own way
        drag_to(point, x, x, steps=1)
    assert readout(point) == ([-4.1, -4.1], before + 3)


def test_a_finger_moves_the_handle_and_not_the_page(point):
    device = point.page.context.new_cdp_session(point.page)
    start, end = pixel_of(point, 0, 0), pixel_of(point, 1, 3)
    for i, (x, y) in enumerate(np.linspace(start, end, 6)):
        touch = {"type": "touchMove" if i else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        device.send("Input.dispatchTouchEvent", touch)
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(point.page)
    assert readout(point)[0] == [1, 3]
    assert np.array_equal(pixel_of(point, 0, 0), start)


def test_the_arrow_keys_move_the_handle_and_not_the_cell(point):
    point.locator(".widget-readout").last.focus()
    point.page.keyboard.press("Tab")
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "Shift+ArrowRight"):
        point.page.keyboard.press(key)
        settle(point.page)
    assert readout(point)[0] == [0.6, -0.2]
    expect(point.get_by_label("v: drag, or use the arrow keys")).to_be_focused()


def test_moves_are_dropped_while_the_kernel_is_slow(point):
    pause = point.locator(".noUi-handle").last
    before = readout(point)[1]
    pause.press("ArrowRight")  # a second for each picture
    drag_to(point, 4, 4, steps=30)
    v, count = readout(point)
    pause.press("ArrowLeft")
    assert v == [4, 4]
    assert count - before < 15


@pytest.mark.parametrize(("width", "zoom"), [(700, 1), (1366, 1.5)])
def test_a_handle_holds_its_place_when_narrow_or_zoomed(point, width, zoom):
    page = point.page
    page.set_viewport_size({"width": width, "height": 768})
    point.evaluate(f"explorer => explorer.style.zoom = {zoom}")
    try:
        page.wait_for_function(
            "image => image.width < 780", arg=point.locator("img").element_handle()
        )
        drag_to(point, -3, 2)
        assert readout(point)[0] == [-3, 2]
        assert np.allclose(centre(handle(point, "v")), pixel_of(point, -3, 2), atol=1)
    finally:
        point.evaluate("explorer => explorer.style.zoom = 1")
        page.set_viewport_size({"width": 1366, "height": 768})
        page.wait_for_function(
            "image => image.width === 780", arg=point.locator("img").element_handle()
        )


def test_a_digit_is_drawn_with_the_mouse_and_with_keys(page):
    explorer = explorers(page).last
    pad, status = handle(explorer, "the drawing pad"), explorer.get_by_role("status").first
    drag(pad, (90, -4), (35, 125), steps=8)
    assert status.inner_text().startswith("Read as 7")
    explorer.get_by_role("button", name="Clear").click()
    settle(page)
    assert "blank" in status.inner_text()
    for key in ["Shift+ArrowLeft"] * 3 + ["ArrowDown"] * 6:
        pad.press(key)
    settle(page)
    assert status.inner_text().startswith("Read as 1")


def test_without_its_browser_part_the_sliders_work_and_no_error_shows(context, server, scratch):
    write_notebook(scratch, "bare.ipynb", [POINT])
    other = context.browser.new_page()
    other.route("**/lab/extensions/anywidget/**", lambda route: route.fulfill(status=404))
    open_notebook(other, server, "bare.ipynb")
    run_all(other)
    explorer = explorers(other).first
    explorer.locator(".jupyter-widgets-error-widget").first.wait_for(state="attached")
    explorer.locator(".noUi-handle").first.press("ArrowLeft")
    explorer.get_by_text("2.9 4 ").wait_for()
    assert explorer.locator(".nla-handle").count() == 0
    assert "error" not in explorer.inner_text().lower()
    picture = explorer.locator("img").bounding_box()
    assert explorer.locator(".widget-gridbox").bounding_box()["height"] == picture["height"]
    other.close()
