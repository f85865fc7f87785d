"""The worked numbers of the lesson on computing the SVD, against exact arithmetic and LAPACK."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nla_course.linalg._steps import svd_steps
from tests.lessons.runs import given, lesson, numbers_at, readout_at


@pytest.fixture(scope="module")
def run():
    return lesson("computing_the_svd")


def test_power_iteration_shrinks_the_second_part_by_the_squared_ratio(run):
    x, y = run["power"]["x"]
    assert_allclose((x - y) / (x + y), (9 / 25) ** 6)


@pytest.mark.parametrize(("shift", "winner"), [(None, 0), (0.0, 4), (8.0, 2), (8.9, 2)])
def test_the_explorer_is_the_iteration_on_a_full_matrix(run, shift, winner):
    V = np.linalg.qr(np.random.default_rng(1).standard_normal((5, 5))).Q
    T, x = V * [25, 16, 9, 4, 1] @ V.T, V.sum(axis=1)
    for _ in range(4):
        x = T @ x if shift is None else np.linalg.solve(T - shift * np.eye(5), x)
        x /= np.linalg.norm(x)
    with given(run.explorers["inverse"], shift=shift) as explorer:
        rest, quotient = numbers_at(explorer, step=4)
    assert_allclose(rest, np.linalg.norm(x - V[:, winner] * (V[:, winner] @ x)), rtol=0.05)
    assert_allclose(quotient, x @ T @ x)


def test_the_steps_that_each_shift_needs(run):
    for shift, steps in [(8.0, 14), (8.9, 5)]:
        with given(run.explorers["inverse"], shift=shift) as explorer:
            before, after = (numbers_at(explorer, step=k)[0] for k in (steps - 1, steps))
        assert after < 1e-8 < before
    with given(run.explorers["inverse"], shift=12.5) as explorer:
        assert numbers_at(explorer, step=15) == [0.71, 12.5]


def test_the_lessons_own_algorithm(run):
    cell = run["whole"]
    assert_allclose(cell["ours"], np.linalg.svd(cell["M"], compute_uv=False))
    assert (
        abs(run["shifts"]["shifted"][-2, -1]) < 1e-12 < 1e-3 < abs(run["shifts"]["plain"][-2, -1])
    )


def test_the_replays(run):
    assert run.explorers["phase-1"]._scene.controls["step"].max == 5 + 3
    sweeps = run.explorers["phase-2"]
    assert "Sweep 1 of" in readout_at(sweeps, step=8)
    assert "Sweep 2 of" in readout_at(sweeps, step=9)
    with given(sweeps, A="1 1 0; 0 0 1; 0 0 1"):
        assert "are 1.41, 1.41, 0." in readout_at(sweeps, step=sweeps._scene.controls["step"].max)
    convergence = run.explorers["convergence"]
    assert numbers_at(convergence, sweep=2)[-1] == 0.00019
    zeros = [numbers_at(convergence, sweep=sweep).count(0) for sweep in range(10)]
    assert np.bincount(zeros)[:4].tolist() == [3, 3, 2, 1]  # the sweeps before each deflation
    assert numbers_at(convergence, sweep=convergence._scene.controls["sweep"].max) == [0] * 4


def test_the_lessons_own_algorithm_takes_any_matrix(run):
    rng = np.random.default_rng(0)
    matrices = [[[0, 1], [0, 0]], np.ones((4, 4)), np.zeros((3, 2)), [[5]], [[1, 2, 3]]]
    matrices += [[[1, 2, 3, 4], [5, 6, 7, 8], [1, 0, 1, 0]], [[1, 1, 0], [0, 0, 1], [0, 0, 1]]]
    matrices += [scale * run["whole"]["M"] for scale in (1e-200, 1e200)]
    matrices += [rng.standard_normal((7, r)) @ rng.standard_normal((r, 6)) for r in range(1, 7)]
    for entries in itertools.product((0, 1), repeat=7):  # every pattern of zeros
        matrices.append(np.diag(entries[:4]) + np.diag(entries[4:], 1))
    for A in matrices:
        S = np.linalg.svd(A, compute_uv=False)
        assert_allclose(run["whole"]["singular_values"](A), S, rtol=0, atol=1e-14 * S[0])


@pytest.mark.parametrize("n", [8, 20])
def test_about_two_sweeps_find_a_singular_value(n):
    assert 1.5 * n < svd_steps(np.random.default_rng(n).standard_normal((n, n)))[-1].sweep < 2.5 * n
