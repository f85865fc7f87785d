"""A student's own photo, table, text and matrix, handed to the lessons in a real browser."""

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tools.jupyterlab import explorers, open_notebook, run_all, skip_questions, write_notebook


def says(explorer, words):
    expect(explorer).to_contain_text(words)


def send(explorer, button, path):
    with explorer.page.expect_file_chooser() as chooser:
        explorer.get_by_text(button).click()
    chooser.value.set_files(path)


def assert_all_fit(page):
    for explorer in explorers(page).all():
        assert explorer.bounding_box()["height"] < 600  # what a 768-pixel window leaves


def test_uploads(page, server, tmp_path):
    shades = np.add.outer(np.arange(900), np.arange(1200)) % 256
    Image.fromarray(shades.astype(np.uint8)).save(tmp_path / "photo.jpg")
    (tmp_path / "table.csv").write_text("Fiskar\n\nlängd;vikt\n1,5;2\n2;3,5\n4;5\n;7\n", "cp1252")
    (tmp_path / "text.txt").write_text("Owls <i>cost</i> $5 or $x^2$.\r\n\r\nOwls hoot.", "utf-16")
    (tmp_path / "empty.txt").touch()
    (tmp_path / "ragged.csv").write_text("x,y\n1,2\n3,4,5\n" + "6,7\n" * 20, "utf-8")
    rows = [
        '0,1/2/18,Aa,"6,718",3.5',
        "1,1/3/18,Bb,776,-99.99",
        "2,2/4/18,Aa,950,4",
        "3,5/6/18,Bb,80,6",
    ]
    (tmp_path / "doubts.csv").write_text("\n".join([",day,town,people,$x^2$", *rows]), "utf-8")

    open_notebook(page, server, "10_applications.ipynb")
    run_all(page)
    skip_questions(page)
    assert_all_fit(page)
    for button, file, words in [
        ("Your own photo", "photo.jpg", "Scaled down from 900 × 1200"),
        ("Your own table", "table.csv", "3 rows"),
        ("Your own text", "text.txt", "Owls <i>cost</i> $5 or $x^2$."),
        ("Your own text", "empty.txt", "The picture is still the previous one"),
    ]:
        explorer = explorers(page).filter(has_text=button).first
        send(explorer, button, tmp_path / file)
        says(explorer, words)
    assert_all_fit(page)

    table = explorers(page).filter(has_text="Your own table").first
    send(table, "Your own table", tmp_path / "doubts.csv")
    says(table, "was left as text")
    says(table, "Left out: 'column 1'")
    assert_all_fit(page)
    expect(table.get_by_role("cell", name="6718", exact=True)).to_be_visible()
    expect(table.locator(".widget-checkbox").last).to_have_text("$x^2$")
    expect(table.get_by_label("encoding =")).to_be_hidden()
    table.get_by_label("dayfirst =").select_option(label="True: day/month")
    says(table, "became decimal years")
    table.get_by_label("missing =").fill("-99.99")
    table.get_by_label("missing =").press("Enter")
    says(table, "Dropped 1 row")
    table.get_by_label("people").uncheck()
    says(table, "Left out: 'column 1' and 'people'")
    table.get_by_label("all settings").check()
    expect(table.get_by_label("encoding =")).to_be_visible()
    assert_all_fit(page)
    send(table, "Your own table", tmp_path / "ragged.csv")
    says(table, "Line 3 has 3 cells")
    expect(table.get_by_label("dayfirst =")).to_have_value("as found")
    assert_all_fit(page)


def test_a_typed_matrix(page, server, scratch):
    cell = "from nla_course import explore\nexplore.qr_steps([[1, 2], [3, 4], [5, 6]])"
    write_notebook(scratch, "typed.ipynb", [cell])
    open_notebook(page, server, "typed.ipynb")
    run_all(page)
    explorer = explorers(page).first
    explorer.locator("input").fill("3 1; 4 2")
    explorer.locator("input").press("Enter")
    says(explorer, "x = (3, 4) goes to (−5, 0), with u = (8, 4)")
