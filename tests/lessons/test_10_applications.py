"""The worked numbers of lesson 10, against LAPACK and direct computation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.ndimage import gaussian_filter

from nla_course import datasets
from nla_course.applications import compression, denoising
from tests.lessons.runs import given, lesson, numbers_at, readout_at


@pytest.fixture(scope="module")
def run():
    return lesson("10_applications")


def test_compression(run):
    explorer, cat = run.explorers["compression"], run["bytes"]["cat"]
    assert run["bytes"]["numbers"] == 30 * (300 + 451 + 1)
    tail = np.linalg.norm(np.linalg.svd(cat, compute_uv=False)[30:])
    best = -20 * np.log10(tail / cat.size**0.5)
    assert_allclose(run["compression-numbers"]["result"].svd.psnr, best, atol=0.1)
    for k, low, high in [(1, 0, 1), (2, 1, 2), (10, 4, 6), (30, 4, 6), (100, 3, 5)]:
        svd_size, svd_psnr, jpeg_size, jpeg_psnr, *_ = numbers_at(explorer, k=k)
        assert jpeg_psnr >= svd_psnr
        assert low < svd_size / jpeg_size < high
    with given(explorer, color=False):
        assert numbers_at(explorer, k=30)[0] == run["compression-numbers"]["result"].svd.size
    cell = run["rounded"]
    assert cell["L"].nbytes + cell["R"].nbytes == 30 * (300 + 451)
    assert_allclose(cell["exact"], best)
    assert best - 0.1 < cell["rounded"] < best


def test_denoising(run):
    cell, explorer = run["denoise-call"], run.explorers["denoising"]
    U, S, Vh = np.linalg.svd(cell["cat"] + cell["noise"], full_matrices=False)
    errors = [np.mean(((U[:, :k] * S[:k]) @ Vh[:k] - cell["cat"]) ** 2) for k in range(40)]
    assert np.argmin(errors) == numbers_at(explorer)[-2] == 19
    assert_allclose(cell["after"], -10 * np.log10(errors[cell["cleaned"].k]))
    assert round(cell["after"] + 20 * np.log10(cell["noise"].std())) == 6
    assert [round(cell[name], 1) for name in ("after", "smoothed")] == [25.9, 29.6]
    for noise, best in [(0.05, 40), (0.4, 3)]:
        with given(explorer, noise=noise):
            assert numbers_at(explorer)[-2] == best


@pytest.mark.parametrize("photo", ["cat", "camera", "coffee"])
def test_smoothing_and_jpeg_beat_the_svd_on_other_photos_too(photo):
    clean = datasets.photo(photo)[:300, :451]
    noisy = denoising.add_noise(clean, 0.1, rng=0)
    smoothed = denoising.psnr(clean, gaussian_filter(noisy, 1.5))
    assert smoothed > denoising.psnr_by_rank(clean, noisy).max() + 1
    files = compression.Compressor(clean).compare(30)
    assert files.svd.size > 2 * files.jpeg.size


def test_principal_components(run):
    cell = run["pca-by-hand"]
    assert_allclose(cell["variances"], np.linalg.eigvalsh(np.cov(cell["cloud"].T))[::-1])
    assert_allclose(numbers_at(run.explorers["best-line"], angle=50)[:2], cell["variances"], 0.01)
    assert round(numbers_at(run.explorers["cloud"], k=2)[-1]) == 97

    table = run["penguins"]["measured"].complete()
    values, vectors = np.linalg.eigh(np.corrcoef(table.values.T))
    assert (25 * values).round().tolist() == [3, 9, 19, 69]
    assert numbers_at(run.explorers["penguins"], j=3)[2:4] == (25 * values[1::2]).round(2).tolist()
    scores = (table.values / table.values.std(axis=0)) @ vectors[:, ::-1]
    a, c = (scores[np.array(table["species"]) == name] for name in ("Adelie", "Chinstrap"))
    assert np.argmax((a.mean(0) - c.mean(0)) ** 2 / (a.var(0) + c.var(0))) == 2


def test_key_sentences(run):
    assert_allclose(run["power"]["v"] ** 2, [0.4, 0.5, 0.1, 0], atol=1e-12)
    cell, explorer = run["speech"], run.explorers["speech"]
    U, _, Vh = np.linalg.svd(cell["counts"].toarray(), full_matrices=False)
    words = cell["keywords"].term_sentence_matrix(cell["speech"]).words
    ranked = [words[i] for i in np.argsort(-np.abs(U[:, 0]))]
    assert (ranked[0], ranked[7]) == ("nation", "freedom")
    for place, (j, length) in enumerate(
        zip(np.argsort(-np.abs(Vh[0])), [54, 61, 37], strict=False)
    ):
        assert numbers_at(explorer, place=place + 1)[:2] == [j + 1, length]


def test_digits(run):
    evaluation = run["success"]["evaluation"]
    assert (100 * evaluation.success[[2, 4, 9, 19]]).round(1).tolist() == [89.4, 91.2, 93.4, 94.5]
    assert (100 * evaluation.success_by_digit[[0, 19], 5]).round().tolist() == [61, 94]
    assert readout_at(run.explorers["success"]).endswith("commonest: 4 read as 9, 9 read as 7")
    classifier = run["success"]["classifier"]
    assert run["all-images"]["rate"] < evaluation.success[19] - 0.05
    cell = run["one-digit"]
    residuals = classifier.residuals(cell["d"])[0] * np.linalg.norm(cell["d"])
    assert_allclose(np.linalg.norm(cell["d"] - cell["Uk"] @ cell["x"]), residuals[8])
    assert residuals.argmin() == 3
    assert readout_at(run.explorers["read-digit"], number=33) == "Read as 6: wrong, its label is 8."


def test_the_singular_images(run):
    data = run["singular-images"]["data"]
    sets = [data.train_images[data.train_labels == i].reshape(200, -1) / 255 for i in range(10)]
    squares = np.array([np.linalg.eigvalsh(T @ T.T)[::-1] for T in sets])
    held = np.cumsum(squares, axis=1)[:, :30] / squares.sum(axis=1, keepdims=True)
    assert (held.argmax(axis=0) == 1).tolist() == [False] + 29 * [True]
    for digit in 1, 3:
        shown = numbers_at(run.explorers["singular-images"], digit=digit)
        assert shown == (100 * held[digit, [0, 9]]).round().tolist()

    assert round((squares[3, 3] / squares[3, 4]) ** 0.5, 2) == 1.02
    first, second = (np.linalg.svd(half, full_matrices=False).Vh for half in np.split(sets[3], 2))
    assert abs(first[0] @ second[0]) > 0.95 > 0.5 > abs(first[3] @ second[3])
