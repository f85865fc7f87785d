"""Explorers on a student's own matrices and files, at every position of their controls."""

import numpy as np
import pytest

import nla_course as nla
from nla_course import explore
from nla_course.explorers.toolkit._matrix_view import number
from tests.explorers.uploads import inputs, png, upload
from tools.lessons import positions

RANDOM = np.random.default_rng(0)
AUTO = "as recognized"
MATRICES = [
    [[0]],
    [[0, 0], [0, 0]],
    [[1, 2, 3]],
    [[1], [2], [3]],
    [[0, 1], [1, 1]],
    [[1, 2, 3, 4], [2, 4, 6, 8], [1, 0, 1, 0]],
    [[1, 1, 1], [0, 1e-12, 0], [0, 0, 1e-9]],
    1e200 * np.array([[1, 2], [3, 4]]),
    1e-200 * np.array([[1, 2], [3, 4]]),
    RANDOM.normal(size=(8, 6)),
]
STEPPERS = {
    "householder": explore.qr_steps,
    "givens": lambda A: explore.qr_steps(A, "givens"),
    "orders": explore.zero_by_zero,
    "pivoted": explore.pivot_steps,
    "bidiagonal": explore.bidiagonal_steps,
    "sweeps": explore.sweep_steps,
}


def move_everything(explorer):
    assert explorer._error is None, explorer._error
    for control in explorer._scene.controls.values():
        for value in positions(control, 12):
            control.value = value
            assert explorer._error is None, explorer._error
            assert "nan" not in explorer._words.lower().split(), explorer._words


@pytest.mark.parametrize("name", STEPPERS)
def test_steppers_take_any_small_matrix(name):
    for A in MATRICES:
        move_everything(STEPPERS[name](A))


@pytest.mark.parametrize("method", ["cgs", "mgs"])
def test_gram_schmidt_steps_on_tall_and_wide(method):
    for shape in (8, 6), (3, 6), (1, 1):
        move_everything(explore.qr_steps(RANDOM.normal(size=shape), method))


def test_convergence_on_tall_and_wide_and_on_nothing():
    for shape in (8, 6), (3, 6):
        move_everything(explore.svd_convergence(RANDOM.normal(size=shape)))
    with pytest.raises(ValueError, match="needs no sweep"):
        explore.svd_convergence(np.eye(3))


@pytest.mark.parametrize(("x", "text"), [(0, "0"), (-3, "−3"), (2 / 3, "0.67"), (1e-17, "1e−17")])
def test_only_a_true_zero_is_written_as_zero(x, text):
    assert number(x) == text


@pytest.mark.parametrize("make", [explore.compression, explore.denoising, explore.deblur])
def test_photos(make):
    explorer = make(RANDOM.random((20, 20)))
    for shape in (24, 600, 3), (40, 17):
        upload(explorer, "mine.png", png(RANDOM.integers(256, size=shape, dtype=np.uint8)))
        assert "Showing mine.png" in explorer._message.value
        move_everything(explorer)
    stripes = np.tile(np.uint8([0, 255]), (30, 15))  # rank 1, and so compressed without loss
    upload(explorer, "stripes.png", png(stripes))
    move_everything(explorer)
    good = explorer._image.value
    for pixels in np.zeros((30, 30), np.uint8), stripes[:3]:
        upload(explorer, "bad.png", png(pixels))
        assert "must be at least" in explorer._message.value
        assert explorer._image.value == good


def test_tables():
    explorer = explore.principal_components(nla.datasets.penguins())
    assert "Dropped 2 rows" in explorer._message.value
    wide = "\n".join(",".join(map(str, row)) for row in RANDOM.random((2500, 15)).round(3))
    for text, note in [
        ("$x^{$;höjd;sort\n1,5;2;$_\n2,5;4,1;$_\n3;7;<b>\n;1;<b>\n", "Dropped 1 row"),
        ("a,b,c\n1,7,2\n2,7,4\n3,7,6\n4,7,8\n", ""),
        (wide, "first 12 of 15 variables"),
    ]:
        upload(explorer, "mine.csv", text.encode("cp1252"))
        assert note in explorer._message.value
        move_everything(explorer)
    good = explorer._image.value
    for content, cause in [(b"a\n1\n2\n3\n", "two columns"), (b"a,b\n1,2\n1,2\n1,2\n", "all rows")]:
        upload(explorer, "bad.csv", content)
        assert cause in explorer._message.value
        assert explorer._image.value == good


def test_texts():
    explorer = explore.key_sentences("One sentence.")
    move_everything(explorer)
    upload(
        explorer, "mine.txt", "Cats <b>cost</b> cats $5 or $6. Cats nap. 猫 naps.".encode("utf-16")
    )
    assert "&lt;b&gt;cost" in explorer._readout.value
    move_everything(explorer)
    good = explorer._image.value
    for content, cause in [(b"The of and.", "no words"), (png(np.eye(9, dtype="B")), "picture")]:
        upload(explorer, "bad.txt", content)
        assert cause in explorer._message.value
        assert explorer._image.value == good


def test_the_language_of_a_text_is_recognized_and_can_be_chosen():
    explorer = explore.key_sentences("The owls hoot.")
    assert not [widget for widget in inputs(explorer) if getattr(widget, "label", None) == AUTO]
    upload(explorer, "sv.txt", "Han såg en uggla som satt och hoade. Och han log.".encode())
    assert "read as Swedish" in explorer._message.value
    (language,) = (w for w in inputs(explorer) if getattr(w, "label", None) == AUTO)
    language.value = "tamil"
    assert "Tamil is not fully supported" in explorer._message.value
    upload(explorer, "hi.txt", "यह किताब मेरी है। किताब में कहानी है।".encode())
    assert "from the top: किताब" in explorer._message.value
    upload(explorer, "zh.txt", ("矩阵分解" * 150 + "。").encode())
    assert "with 601 signs: “矩阵分解矩阵" in explorer._readout.value
