"""The worked numbers of lesson 03, against exact arithmetic and LAPACK."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nla_course import apply_householder
from tests.lessons.runs import edited, given, lesson, numbers_at, printed, readout_at
from tools.lessons import drag


@pytest.fixture(scope="module")
def run():
    return lesson("03_householder")


def test_only_the_orthogonal_matrix_keeps_the_solution(run):
    cell = run["elimination"]
    for M, x in [(cell["subtract"], 1), (cell["mix"], 2)]:
        assert_allclose(np.linalg.lstsq(M @ cell["A"], M @ cell["b"])[0], [x])


@pytest.mark.parametrize(
    ("turn", "angle", "image"),
    [
        (60, 30, (-1, 0)),
        (60, 120, (1, 0)),
        (10, 95, (1, 0)),
        (60, 60, (-0.5, -0.866)),
        (60, 150, (0.5, 0.866)),
    ],
)
def test_the_mirror(run, turn, angle, image):
    assert numbers_at(run.explorers["mirror"], turn=turn, angle=angle)[2:4] == list(image)


def test_the_mirror_in_space_follows_x(run):
    explorer = run.explorers["clearing-mirror"]
    assert numbers_at(explorer, x1=2, x2=1, x3=2, sign=1)[:7] == [3, 5, 1, 2, -3, 0, 0]
    assert numbers_at(explorer, x1=2, x2=1, x3=2, sign=-1)[:7] == [3, -1, 1, 2, 3, 0, 0]
    assert numbers_at(explorer, x1=2, x2=0.1, x3=0, sign=1)[-1] == pytest.approx(4, abs=0.01)
    assert "at its target already" in readout_at(explorer, x1=2, x2=0, x3=0, sign=-1)
    assert "nothing to clear" in readout_at(explorer, x1=0, x2=0, x3=0)


def test_dragging_the_normal_turns_the_mirror(run):
    explorer = run.explorers["mirror"]
    drag(explorer, "the tip of u", to=(0.75**0.5, 0.5))
    assert "Hx = (-1.000, 0.000)" in explorer._words


def test_the_wrong_sign_is_worst_in_the_middle(run):
    left = [numbers_at(run.explorers["wrong-sign"], epsilon=e)[-2] for e in (1e-2, 1e-8, 1e-14)]
    assert left[1] > 1e4 * max(left[0], left[2])


def test_small_reflectors(run):
    assert_allclose(9 * run["eigenvalues"]["H"], [[7, -4, -4], [-4, 1, -8], [-4, -8, 1]])
    assert_allclose(run["eigenvalues"]["eigenvalues"], [-1, 1, 1])
    assert_allclose(3 * run["both-signs"]["H"], [[2, 1, 2], [1, 2, -2], [2, -2, -1]])
    assert_allclose(run["sign-of-zero"]["careless"], [0, -1])
    assert_allclose(run["sign-of-zero"]["careful"], [-1, 0], atol=1e-15)


@pytest.mark.parametrize(("dtype", "epsilon"), [(np.float64, 1e-8), (np.float32, 10**-3.75)])
def test_the_wrong_sign_leaves_all_of_a_small_entry(run, dtype, epsilon):
    with given(run.explorers["wrong-sign"], dtype=dtype) as explorer:
        *_, wrong, right = numbers_at(explorer, epsilon=epsilon)
    assert wrong == pytest.approx(epsilon, rel=0.05)
    assert right < np.finfo(dtype).eps * epsilon * 4


def test_the_cleared_column(run):
    root = 10**0.5
    u = np.array([2 + root, 1, 2, 1])
    A, HA = run["clear-column"]["A"], run["clear-column"]["HA"]
    assert_allclose(HA[0], -np.array([10, 17, 15]) / root)
    assert_allclose(HA, A - np.outer(u, u @ A) / (10 + 2 * root), atol=1e-14)


def test_workouts(run):
    # uᵀB, uᵀu and the division, the scaling, the outer product, and the subtraction
    assert run["workout-3-check"]["Counted"].flops == 20 * 119 + 120 + 20 + 2 * 1200
    assert printed("03_householder", "workout-4-check") == [[1e-8]]
    formula = "-(x[1:] @ x[1:]) / (x[0] + np.linalg.norm(x))"
    solved = edited("03_householder", "workout-4-check", "x[0] - np.linalg.norm(x)", formula)
    assert_allclose(solved["u"], [-5e-17, 1e-8])
    assert abs(apply_householder(solved["u"], solved["x"])[1]) < 1e-20
