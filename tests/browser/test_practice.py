"""Lesson 3's exercises in JupyterLab, by keyboard alone."""

import re

from playwright.sync_api import expect

from tools.jupyterlab import explorers, open_notebook, run_all


def test_a_student_chooses_and_types(page, server):
    open_notebook(page, server, "03_householder.ipynb")
    page.get_by_text("Run the cell and choose").first.wait_for()
    run_all(page)

    before = explorers(page).count()
    question = page.locator(".nla-question").first
    question.locator("mjx-container").first.wait_for()
    question.get_by_role("button", name="A", exact=True).press("Enter")
    question.get_by_role("alert").get_by_text("Not A").wait_for()
    expect(explorers(page)).to_have_count(before + 1)
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    question.get_by_role("alert").get_by_text("B is right").wait_for()

    held = page.locator(".jp-CodeCell", has_text="sign_of_zero")
    assert held.locator(".jp-RenderedLatex").count() == 0
    held.get_by_role("button", name="Skip").press("Enter")
    held.locator(".jp-RenderedLatex mjx-container").wait_for()

    problem = page.locator(".nla-problem").nth(1)
    source = page.evaluate(
        "card => [...card.querySelectorAll('mjx-assistive-mml')].map(m => m.textContent)",
        problem.element_handle(),
    )
    a, b, c = map(int, re.findall(r"-?\d+", source[0].replace("−", "-")))
    sign = "-" if a < 0 else "+"
    for text, words in [
        ("1 1 10^999", "too large"),
        ("1 0 0", "direction of the image"),
        (f"[{a} {sign} sqrt({a * a + b * b + c * c}), {b}, {c}] / 7", "is right"),
    ]:
        problem.get_by_label("Answer").fill(text)
        page.keyboard.press("Enter")
        problem.get_by_role("alert").get_by_text(words).wait_for()
    for key in "Tab", "Tab", "Enter":
        page.keyboard.press(key)
    problem.get_by_role("alert").filter(has_text="Solution").locator(
        "mjx-container"
    ).first.wait_for()
