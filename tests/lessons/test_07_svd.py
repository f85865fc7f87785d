"""The worked numbers of lesson 07, against exact arithmetic and LAPACK."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nla_course as nla
from tests.lessons.runs import lesson, numbers_at, readout_at


@pytest.fixture(scope="module")
def run():
    return lesson("07_svd")


def test_the_shear(run):
    assert numbers_at(run.explorers["ellipse"], turn=63) == [63.4, 2, 0.5, 90]
    assert numbers_at(run.explorers["factors"], progress=3) == [1, 1.5, 0, 1]
    U, S, Vh = np.linalg.svd(run["ellipse"]["shear"])
    assert_allclose(run["workout-2-check"]["nearest"], U @ Vh, atol=1e-3)
    assert_allclose(run["workout-2-check"]["distances"].min(), np.linalg.norm(S - 1), rtol=1e-6)


def test_small_examples(run):
    A = run["full"]["A"]
    assert_allclose(run["full"]["S"] ** 2, np.linalg.eigvalsh(A.T @ A)[::-1])
    assert_allclose(run["complex"]["S"] ** 2, [8, 2])
    assert_allclose(3 * run["subspaces"]["V2"] @ run["subspaces"]["V2"].T, np.ones((3, 3)))
    cell = run["by-hand"]
    assert_allclose(cell["U"].T @ cell["U"], np.eye(3), atol=1e-15)
    assert_allclose(cell["U"] @ cell["Sigma"] @ cell["V"].T, cell["A"])
    assert_allclose(run["workout-4-check"]["S"], [3, 2, 1])


def test_weyl_and_kahan(run):
    cell = run["rounded"]
    change = np.linalg.norm(cell["measured"] - cell["exact"], 2)
    assert 1e-4 < np.abs(cell["after"] - cell["before"]).max() <= change
    assert run["kahan"]["rank"] == 100
    assert_allclose(run["kahan"]["S"][-1], 3.7e-9, rtol=0.02)


@pytest.mark.parametrize(("m", "n", "rank"), [(4, 3, 2), (40, 12, 5), (1000, 3, 2), (3, 1000, 2)])
def test_the_safe_tolerance_finds_the_rank_at_any_shape(m, n, rank):
    rng = np.random.default_rng(m)
    for _ in range(20):
        A = rng.standard_normal((m, rank)) @ rng.standard_normal((rank, n))
        measured = (A / np.abs(A).max()).round(3)
        S = np.linalg.svd(measured, compute_uv=False)
        assert np.count_nonzero(S > 0.0005 * np.sqrt(m * n)) == rank
        if m == 1000:  # the rule by row sums counts noise
            assert nla.numerical_rank(measured, digits=3) == 3


def test_the_gram_matrix_loses_values_under_the_root_of_eps(run):
    A = np.vander(np.linspace(0, 1, 40), 18)
    S = np.linalg.svd(A, compute_uv=False)
    errors = np.abs(np.sqrt(np.abs(np.linalg.eigvalsh(A.T @ A)[::-1])) / S - 1)
    assert errors[1e-6 * S[0] < S].max() < 1e-3 < 1 < errors[1e-10 * S[0] > S].max()
    true, by_svd, *_ = numbers_at(run.explorers["lost"], epsilon=1e-12)
    assert_allclose(by_svd, true, rtol=1e-3)


def test_vectors_are_as_stable_as_the_gaps():
    for g in (1e-1, 1e-3, 1e-6):
        x, y = np.linalg.svd([[1 + g, 1e-3], [1e-3, 1]]).Vh[0]
        assert_allclose(np.tan(2 * np.arctan(y / x)), 2e-3 / g, rtol=1e-5)
    rng, turns = np.random.default_rng(3), []
    for _ in range(50):
        E = rng.standard_normal((6, 3))
        E *= 1e-6 / np.linalg.norm(E, 2)
        Vh = np.linalg.svd(np.eye(6, 3) * [2.001, 2, 1] + E).Vh
        turns.append([np.linalg.norm(Vh[0, 1:]), np.linalg.norm(Vh[:2, 2])])
    vector, span = np.max(turns, axis=0)
    assert 0.2 < vector / (1e-6 / 0.001) < 1
    assert 0.2 < span / (1e-6 / 1) < 1


@pytest.mark.parametrize("a12", [1.5, 0.15])
def test_the_shaded_fan_holds_the_worst_turn(run, a12):
    *S, gap, angle, change, turn = numbers_at(run.explorers["columns"], a12=a12)
    A, rng = np.array([[1, a12], [0, 1]]), np.random.default_rng(0)
    _, true, Vh = np.linalg.svd(A)
    assert_allclose([*S, gap], [*true, true[0] - true[1]], atol=5e-4)
    assert angle == round(np.degrees(np.arctan(Vh[0, 1] / Vh[0, 0])))
    E = rng.standard_normal((3000, 2, 2))
    E = change * np.concatenate([np.linalg.qr(E).Q, E / np.linalg.norm(E, 2, (1, 2), True)])
    worst = np.degrees(np.arccos(np.abs(np.linalg.svd(A + E).Vh[:, 0] @ Vh[0]).min()))
    assert_allclose(turn, worst, atol=0.06)


def test_a_loop_round_the_circle_swings_v1_by_half_a_turn(run):
    explorer, loop = run.explorers["columns"], [(0, 1.1), (0.1, 1), (0, 0.9), (-0.1, 1), (0, 1.1)]
    angles = [numbers_at(explorer, a12=x, a22=y)[3] for x, y in loop]
    assert np.ptp(np.unwrap(angles, period=180)) == 180
    assert [numbers_at(explorer, a12=x, a22=y)[-1] for x, y in loop] == 5 * [45]  # one gap, 0.1
    assert "is a circle" in readout_at(explorer, a12=0)
    assert "singular" in readout_at(explorer, a22=0)
    assert "A is zero" in readout_at(explorer, a11=0, a12=0, a22=0)
