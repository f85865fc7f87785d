"""The explorer base: stills, redrawing, breakdowns, uploads and typed matrices."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

import nla_course as nla
from nla_course import explore
from nla_course.explorers.toolkit._controls import MatrixBox
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from tests.explorers.uploads import png, upload


def test_one_output_holds_both_the_widget_and_a_still_picture():
    explorer = explore.closest_point()
    data, _ = explorer._repr_mimebundle_()
    assert data["application/vnd.jupyter.widget-view+json"]["model_id"] == explorer._widget.model_id
    assert Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).format == "PNG"
    assert data["text/plain"] == explore.closest_point()._repr_mimebundle_()[0]["text/plain"]


@pytest.mark.parametrize("marked", [True, False])
def test_a_redrawn_picture_equals_a_fresh_one(marked):
    def picture(*slopes):
        plot = Plot()
        ax = plot.figure.subplots(subplot_kw={"xlim": (0, 1), "ylim": (0, 3)})
        line = plot.line(ax) if marked else ax.plot([], [])[0]
        for slope in slopes:
            line.set_data([0, 1], [0, slope])
            result = plot.render()
        return result.tobytes()

    assert picture(1, 2) == picture(2) != picture(1)


def test_pixels_beyond_black_and_white_do_not_wrap_around():
    plot = Plot()
    ax = plot.figure.subplots()
    plot.photo(ax, (1, 2)).set(np.array([[-3, 260]]) / 255)
    picture = plot.render()
    left, top, right, _ = plot.box(ax)
    assert [picture.getpixel((x, top + 5))[0] for x in (left + 5, right - 5)] == [0, 255]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda: np.linalg.cholesky([[0.0]]), "breaks down: Matrix is not positive definite"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_breakdown_is_put_in_words_and_passes(fault, words):
    def draw(ax, note):
        ax.plot([0, note])
        return fault() if note > 1 else "fine"

    control = explore.slider("n", 1, 3)
    explorer = explore.custom(draw, note=control)
    pictures = [explorer._image.value]
    for control.value in (2, 3):
        assert words in explorer._readout.value
        pictures.append(explorer._image.value)
    assert len(set(pictures)) == 3
    control.value = 1
    assert (explorer._image.value, explorer._words) == (pictures[0], "fine")


def test_an_explorer_keeps_its_own_copy_of_the_data():
    photo = nla.datasets.photo("cat")[:60, :80]
    explorer = explore.rivals(photo)
    k = explorer._scene.controls["k"]
    start, before = k.value, explorer._image.value
    photo[:] = 0
    k.value = 1
    k.value = start
    assert explorer._image.value == before


def test_a_large_upload_is_scaled_down_and_a_bad_one_keeps_the_picture():
    explorer = explore.rank_k(np.eye(8))
    content = png(np.random.default_rng(0).integers(256, size=(700, 1024), dtype=np.uint8))
    upload(explorer, "big.jpg", content)
    assert "Scaled down from 700 × 1024" in explorer._message.value
    assert explorer._scene.controls["k"].options[-1] == 350
    good = explorer._image.value
    for bad, cause in [
        (b"", "empty"),
        (content[:999], "cut"),
        (png(np.ones((1, 1), "B")), "3 × 3"),
    ]:
        upload(explorer, "<b>$x$.png", bad)
        assert cause in explorer._message.value
        assert "<b>" not in explorer._message.value
        assert explorer._image.value == good
    explorer._scene.controls["k"].value += 1
    assert "350 × 512" in explorer._words


def test_an_uploaded_table_is_fitted_with_its_names_as_text():
    explorer = explore.polynomial_fit({"t": [0, 1, 2], "y": [0, 1, 0]})
    rows = "".join(f"{t};{t * t + 0.5};7\r\n".replace(".", ",") for t in range(6))
    upload(explorer, "mätning.csv", f"$x^{{$;höjd 高;<b>\r\n{rows}6;;7\r\n".encode("utf-16"))
    assert explorer._error is None
    assert "Rows left out for a blank: 1" in explorer._words
    # The residual of a line through t² at t = 0, ..., 5 is (10, −2, −8, −8, −2, 10) / 3.
    assert f"RMS residual {np.sqrt(336 / 9 / 6):.4g}" in explorer._words
    explorer._scene.controls["x_name"].value = "<b>"
    assert "different values of t" in explorer._words
    assert "<b>" not in explorer._readout.value
    explorer._scene.controls["x_name"].value = "$x^{$"
    assert "RMS residual" in explorer._words


@pytest.mark.parametrize("text", ["1 -2; .5 4", "[[1, −2], [1/2, 4e0]]", " 1,-2;0.5,4; "])
def test_a_matrix_may_be_typed_in_several_ways(text):
    box = MatrixBox([[1]], (3, 3))
    box.widget.value = text
    assert box.read().tolist() == [[1, -2], [0.5, 4]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "no number"), ("1 2; 3", "equal"), ("1 x", "'x'"), ("nan", "'nan'"), ("1;2;3", "room")],
)
def test_a_mistyped_matrix_is_refused_with_the_cause(text, cause):
    box = MatrixBox([[1]], (2, 2))
    box.widget.value = text
    with pytest.raises(ValueError, match=cause):
        box.read()


def test_a_moved_control_stays_put_after_a_choice_but_not_after_new_data():
    def build(top, A):
        controls = {
            "moved": explore.slider("m", 0, top, 1),
            "untouched": explore.slider("u", 0, top, top // 2),
            "renamed": explore.slider(f"r of {top}", 0, top),
            "listed": explore.choice("l", ["a", f"only at {top}"]),
        }
        return Scene(Plot(40), lambda **values: str([*values.values()]), "Nothing.", **controls)

    top, box = explore.choice("top", {"8": 8, "20": 20, "4": 4}), MatrixBox([[1]], (1, 1))
    explorer = Explorer(build, top=top, A=box)
    explorer._set({"moved": 6, "renamed": 3, "listed": "only at 8"})
    top.value = 20
    assert explorer._words == "[6, 10, 0, 'a']"
    top.value = 4
    assert explorer._words == "[4, 2, 0, 'a']"
    box.widget.value = "2"
    assert explorer._words == "[1, 2, 0, 'a']"
