"""The course as a student meets it: JupyterLab, Run All, and a slider under the arrow keys."""

import urllib.error
import urllib.request

import psutil
import pytest

from tools.jupyterlab import explorers, open_notebook, run_all, skip_questions

PIXELS = """image => {
    if (!image.complete || !image.naturalWidth) return null;
    const canvas = Object.assign(document.createElement("canvas"), {width: 390, height: 160});
    canvas.getContext("2d").drawImage(image, 0, 0, 390, 160);
    return canvas.toDataURL();
}"""


@pytest.mark.parametrize(
    ("name", "readout", "key", "words"),
    [
        ("01_least_squares.ipynb", "bound", "ArrowLeft", "change 3.2e-02"),
        ("09_low_rank.ipynb", "stores", "ArrowRight", "stores 4,512 numbers"),
    ],
)
def test_a_key_press_gives_a_new_picture(page, server, name, readout, key, words):
    open_notebook(page, server, name)
    page.locator(".jp-RenderedImage img").first.wait_for()
    assert explorers(page).count() == 0  # still pictures, until the cells run
    assert "model not found" not in page.inner_text(".jp-Notebook")

    run_all(page)
    skip_questions(page)
    explorer = explorers(page).filter(has_text=readout).first
    image = explorer.locator("img").element_handle()
    before = page.wait_for_function(PIXELS, arg=image).json_value()
    assert len(image.get_attribute("title")) > 30
    assert explorer.bounding_box()["height"] < 560  # what a 768-pixel window leaves
    assert words not in explorer.inner_text()

    explorer.locator(".noUi-handle").first.press(key)
    changed = f"([image, old]) => ![null, old].includes(({PIXELS})(image))"
    page.wait_for_function(changed, arg=[image, before])
    explorer.get_by_text(words).wait_for()


def test_the_server_opens_on_the_start_page_and_keeps_strangers_out(server):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{server.url}?token={server.token}") as response:
        assert "/lab/tree/00_start_here.ipynb" in response.url
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        opener.open(f"{server.url}api/contents")
    refusal.value.close()

    port = int(server.url.rstrip("/").rsplit(":", 1)[1])
    sockets = [s for child in psutil.Process().children() for s in child.net_connections()]
    hosts = {s.laddr.ip for s in sockets if s.status == "LISTEN" and s.laddr.port == port}
    assert hosts
    assert hosts <= {"127.0.0.1", "::1"}
