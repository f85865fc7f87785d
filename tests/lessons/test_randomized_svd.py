"""The worked numbers of the lesson on the randomized SVD, against LAPACK and theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nla_course as nla
from tests.lessons.runs import lesson, numbers_at, solved


@pytest.fixture(scope="module")
def run():
    return lesson("randomized_svd")


def test_samples_and_their_means(run):
    assert run["sample"]["missed"] < 1e-10
    assert (run["algorithm"]["found"] <= run["algorithm"]["true"][:20]).all()
    means = run["oversampling"]["means"]
    assert_allclose([means[5], means[10]], [10 / 4, 10 / 9], rtol=0.03)
    assert [numbers_at(run.explorers["range"], samples=n)[-1] for n in (21, 22)] == [4, 5]


@pytest.mark.parametrize(
    ("p", "q", "low", "high"),
    [(0, 0, 1.5, 1.7), (20, 0, 1.15, 1.25), (0, 1, 1, 1.1), (10, 2, 1, 1.01)],
)
def test_the_error_on_the_cat(run, p, q, low, high):
    cell = run["algorithm"]
    error = np.linalg.norm(
        cell["cat"]
        - cell["nla"].randomized_svd(cell["cat"], 20, rng=1, oversample=p, power_steps=q).to_array()
    )
    ratio = numbers_at(run.explorers["photo"], p=p, q=q)[1]
    assert ratio == pytest.approx(error / np.linalg.norm(cell["true"][20:]), abs=1e-3)
    assert low <= ratio < high


def test_what_plain_samples_catch_of_a_very_slow_decay():
    A = np.diag(np.arange(1, 201) ** -0.5)
    Q = nla.randomized_svd(A, 15, rng=1, oversample=0, power_steps=0).U
    shares = np.sum(Q**2, axis=1)
    assert_allclose([shares[:3].min(), shares.max()], [0.57, 0.76], atol=0.005)


@pytest.mark.parametrize("name", ["coffee", "camera"])
def test_the_advice_holds_on_other_photos(name):
    A = nla.datasets.photo(name)
    spare, power, both = (
        np.linalg.norm(A - nla.randomized_svd(A, 20, rng=0, oversample=p, power_steps=q).to_array())
        for p, q in [(20, 0), (0, 1), (10, 2)]
    )
    assert power < spare
    assert both < 1.01 * np.linalg.norm(np.linalg.svd(A, compute_uv=False)[20:])


def test_a_level_tail_spoils_the_error_in_the_two_norm():
    A = np.diag([1] * 20 + [0.7] * 280)
    assert np.linalg.norm(A - nla.randomized_svd(A, 20, rng=1).to_array(), 2) > 0.7 * 4 / 3


def test_the_large_matrix(run):
    assert 1 <= run["large"]["ratio"] < 1.01
    cell = solved("randomized_svd", "workout-1")
    assert_allclose(cell["estimate"], cell["error"], rtol=0.1)
    assert (run["workout-2-check"]["S"] == cell["S"]).all()  # so it also works after Run All
