"""The book's scripts in Chromium, from file://, by keyboard, mouse and touch."""

import pytest
from playwright.sync_api import expect

from nla_course.practice._householder import sign_of_zero
from tests.site.sample import write_page
from tools.browser import browser_page
from tools.jupyterlab import centre


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return write_page(tmp_path_factory.mktemp("page"))


@pytest.fixture(scope="module")
def browser(chromium):
    with browser_page() as page:
        yield page.context.browser


@pytest.fixture
def visit(built, browser):
    errors = []

    def visit(**options):
        page = browser.new_page(**options)
        page.on("pageerror", lambda error: errors.append(error))
        page.requested = []
        page.on("request", lambda request: page.requested.append(request.url))
        page.goto(built[0].as_uri())
        return page

    yield visit
    for context in browser.contexts[1:]:
        context.close()
    assert not errors


def test_keys_step_through_the_stored_positions_and_load_only_those_nearby(visit):
    page = visit()
    ramp = page.locator("#ramp")
    readout, slider = ramp.get_by_role("status"), ramp.get_by_role("slider", name="k")
    expect(readout).to_have_text("k = 50, top = 20 </script> $x$")
    expect(page.locator("#dot canvas")).to_be_visible()
    assert sum(url.endswith(".webp") for url in page.requested) == 4  # a base and a patch each
    before = ramp.locator("canvas").screenshot()
    for key, k in [("ArrowRight", 53), ("ArrowLeft", 50), ("ArrowLeft", 48), ("End", 100)]:
        slider.press(key)
        expect(readout).to_contain_text(f"k = {k},")
        expect(slider).to_have_attribute("aria-valuetext", str(k))
    assert ramp.locator("canvas").screenshot() != before
    assert sum(url.endswith(".webp") for url in page.requested) < 24

    ramp.get_by_role("combobox", name="top").select_option(label="high")
    expect(readout).to_contain_text("k = 100, top = 90")
    expect(ramp.locator(".run-live").last).to_have_text("For your own numbers or files, run it.")


def test_a_handle_follows_the_mouse_and_the_keys(visit):
    page = visit()
    dot = page.locator("#dot")
    handle, readout = dot.locator(".nla-handle"), dot.get_by_role("status")
    handle.hover()
    x, y = centre(handle)
    page.mouse.down()
    page.mouse.move(x + 380, y - 200, steps=3)
    page.mouse.up()
    expect(readout).to_have_text("at 100, 100")
    assert centre(handle) == pytest.approx((x + 50 * 780 / 120, y - 50), abs=1)
    expect(dot.get_by_role("slider", name="y")).to_have_value("100")
    handle.press("ArrowDown")
    expect(readout).to_have_text("at 100, 75")


def test_a_control_that_has_to_give_way_is_named(visit):
    dot = visit().locator("#dot")
    dot.get_by_role("slider", name="x").press("ArrowRight")
    expect(dot.get_by_role("status")).to_have_text("at 60, 50")
    dot.get_by_role("slider", name="y").press("Home")
    expect(dot.get_by_role("status")).to_have_text("at 50, 0")
    expect(dot).to_contain_text("x moved too")
    for _ in range(5):
        dot.get_by_role("slider", name="y").press("ArrowRight")
    expect(dot.get_by_role("status")).to_have_text("at 60, 50")  # and it comes back


def test_on_a_phone_a_finger_moves_a_slider_and_enlarges_the_picture(visit):
    page = visit(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    ramp = page.locator("#ramp")
    ramp.get_by_role("slider").tap(position={"x": 3, "y": 16})
    expect(ramp.get_by_role("status")).to_contain_text("k = 0,")
    assert ramp.locator("canvas").bounding_box()["width"] < 390
    ramp.get_by_role("button", name="Enlarge").tap()
    assert ramp.locator("canvas").bounding_box()["width"] == 780
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_question_holds_its_result_and_its_answer_back(visit):
    asked = visit().locator("#asked")
    right = [option.right for option in sign_of_zero.options].index(True)
    expect(asked.get_by_text("the held result")).to_be_hidden()
    asked.locator(".nla-option").nth(right - 1).press("Enter")
    expect(asked.get_by_role("status")).to_contain_text("✗ Not")
    expect(asked.get_by_text("the held result")).to_be_visible()
    asked.get_by_role("button", name="Show the answer").click()
    expect(asked.get_by_role("status")).to_contain_text(f"The answer is {'ABCD'[right]}.")


def test_a_problem_goes_round_its_variants_with_the_solution_folded(visit):
    posed, seen = visit().locator("#posed"), []
    for _ in range(6):
        seen.append(posed.inner_text())
        posed.get_by_text("Solution").click()
        assert len(posed.inner_text()) > len(seen[-1]) + 30
        posed.get_by_role("button", name="Another").click()
    assert len(set(seen)) == 5
    assert seen[5] == seen[0]


def test_without_javascript_the_still_picture_remains(visit):
    page = visit(java_script_enabled=False)
    still = page.get_by_alt_text("Explorer: A ramp.")
    assert still.bounding_box()["height"] > 120
    expect(page.get_by_role("slider")).to_have_count(0)
    page.get_by_text("The result", exact=True).click()
    expect(page.get_by_text("the held result")).to_be_visible()


def test_a_frame_that_is_missing_is_reported_and_tried_again(visit, built, tmp_path):
    described = built[1]["ramp"]["explorer"]
    last = described["setups"][0]["frames"][-1]
    file = built[0].parent / "_frames" / described["folder"] / last["file"]
    away = file.rename(tmp_path / "away")
    ramp = visit().locator("#ramp")
    ramp.get_by_role("slider").press("End")
    expect(ramp.get_by_role("status")).to_contain_text("could not be loaded")
    away.rename(file)
    for key in ("Home", "End"):
        ramp.get_by_role("slider").press(key)
    expect(ramp.get_by_role("status")).to_contain_text("k = 100,")
