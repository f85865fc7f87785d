"""The worked numbers of lesson 05, against exact arithmetic, LAPACK and NIST."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nla_course as nla
from nla_course.explorers.toolkit._step_story import touched
from nla_course.linalg._steps import qr_steps
from tests.lessons.runs import edited, given, lesson, numbers_at, readout_at
from tests.linalg.nist import read_problem


@pytest.fixture(scope="module")
def run():
    return lesson("05_qr")


def test_the_gram_matrix_turns_singular(run):
    A = run["gram"]["A"]
    assert (A.T @ A == 1).all()
    assert np.linalg.matrix_rank(A) == 2


def test_the_factorization_by_hand(run):
    with given(run.explorers["householder-steps"], A="1 -5; 2 1; 2 0") as explorer:
        assert "u = (4, 2, 2)" in readout_at(explorer, step=1)
        assert "x = (4, 3) goes to (−5, 0), with u = (9, 3)" in readout_at(explorer, step=2)
    assert_allclose(np.linalg.qr([[1, -5], [2, 1], [2, 0]], "r"), [[-3, 1], [0, -5]])


def test_the_blocks_count_what_lapack_stores(run):
    A = np.ones((9, 2))
    stored = [sum(F.size for F in np.linalg.qr(A, mode)) for mode in ("complete", "reduced")]
    stored += [F.size for F in np.linalg.qr(A, "raw")]
    assert numbers_at(run.explorers["forms"], m=9, n=2) == stored


def test_the_lessons_own_factorizations_are_lapacks(run):
    M = run["householder"]["M"]
    Q, R = np.linalg.qr(M, "complete")
    assert_allclose(run["householder"]["Q"], Q, atol=1e-14)
    assert_allclose(run["householder"]["R"], R, atol=1e-14)
    assert_allclose(run["gram-schmidt"]["R"], -R[:3], atol=1e-14)


def test_hills(run):
    cell = run["hills"]
    assert_allclose(cell["R"] ** 2, np.array([[9, 1, 1], [0, 8, 2], [0, 0, 6]]) / 3)
    assert_allclose(cell["x"], [1236, 1943, 2416])
    assert_allclose(cell["c"][3:] @ cell["c"][3:], 35)


def test_the_errors_follow_cond_and_its_square(run):
    explorer = run.explorers["accuracy"]
    assert "normal equations: gives up    QR: error" in readout_at(explorer, epsilon=1e-5)
    normal, by_qr = numbers_at(explorer, epsilon=1e-6)[-2:]
    assert by_qr < 1e-9 < 1e-7 < normal < 1e-3
    with given(explorer, tan_theta=1.0):
        assert 1e-7 < numbers_at(explorer, epsilon=1e-6)[-1] < 1e-3


def test_the_digits_lost_on_another_problem():
    A = np.vander(np.linspace(0, 1, 40), 9)
    cond, eps = np.linalg.cond(A), np.finfo(float).eps
    for units in np.ones(9), 10.0 ** np.arange(9):  # which neither method minds
        for method, bound in ("normal", eps * cond**2), ("qr", eps * cond):
            x = nla.lstsq(A * units, A.sum(axis=1), method=method).x
            assert bound / 1e4 < np.abs(x * units - 1).max() < 3 * bound
    for method, bound in ("cgs", eps * cond**2), ("mgs", eps * cond):
        Q = nla.qr(A, method=method).Q
        assert bound / 1e3 < np.linalg.norm(Q.T @ Q - np.eye(9)) < 3 * bound


def test_the_product_is_right_and_the_factors_are_not(run):
    cell = run["backward"]
    assert np.linalg.cond(cell["A"]) > 1e12
    assert min(cell["errors"]["Q"], cell["errors"]["R"]) > 1e-7
    assert cell["errors"]["QR"] < 1e-14


def test_qr_goes_on_until_no_digit_is_left(run):
    explorer = run.explorers["accuracy"]
    assert numbers_at(explorer, epsilon=1e-6)[0] < 0.1 < numbers_at(explorer, epsilon=1e-10)[0]


@pytest.mark.parametrize("seed", range(3))
def test_modified_gram_schmidt_needs_b_as_a_column(run, seed):
    rng = np.random.default_rng(seed)
    U, V = (np.linalg.qr(rng.standard_normal((m, 12))).Q for m in (40, 12))
    A, x = U * np.geomspace(1, 1e-7, 12) @ V.T, rng.standard_normal(12)
    Q, R = run["gram-schmidt"]["gram_schmidt"](np.column_stack([A, A @ x]), modified=True)
    Q, R, c = Q[:, :12], R[:12, :12], R[:12, 12]
    assert np.linalg.norm(Q @ R - A) < 1e-15  # a right product is not enough
    assert np.abs(np.linalg.solve(R, Q.T @ (A @ x)) - x).max() > 1e-6
    assert np.abs(np.linalg.solve(R, c) - x).max() < 1e-8


def test_the_loss_of_orthogonality(run):
    classical, modified, householder = numbers_at(run.explorers["orthogonality"], epsilon=1e-6)
    assert householder < 1e-14 < 1e-12 < modified < 1e-9 < 1e-7 < classical < 1e-3


def test_longleys_values_are_nists(run, reference_data):
    assert_allclose(run["longley"]["certified"], read_problem(reference_data, "Longley")[2], 1e-15)


@pytest.mark.parametrize(
    ("text", "givens", "householder"),
    [
        (None, 6 * (5 + 4 + 3 + 2), 4 * (25 + 16 + 9 + 4)),
        ("2 3 5; 1 2 -1; 2 5 3; 1 -1 2; 4 1 2", 6 * (12 + 6 + 2), 4 * (15 + 8 + 3)),
    ],
)
def test_flops(run, text, givens, householder):
    explorer = run.explorers["givens-steps"]
    for method, flops in [("givens", givens), ("householder", householder)]:
        with given(explorer, method=method, **({"A": text} if text else {})):
            assert numbers_at(explorer, step=1)[-1] == flops


def test_dependent_columns(run):
    with given(run.explorers["householder-steps"], A="1 2 1; 2 4 0; 2 4 1") as explorer:
        assert explorer._error is None
        with given(explorer, method="cgs"):
            assert "depends linearly" in explorer._message.value
    with pytest.raises(np.linalg.LinAlgError, match="nothing is left of column 1"):
        run["gram-schmidt"]["gram_schmidt"](np.array([[1, 2], [0, 0]]), modified=False)


def test_a_reflector_touches_two_rows_of_a_hessenberg_matrix(run):
    steps = qr_steps(run["givens-steps"]["hessenberg"])
    for before, step in pairwise(steps):
        changed = np.argwhere(before.matrix != step.matrix).tolist()
        assert sorted(touched(step)) == list(map(tuple, changed))
    assert sum(4 * len(touched(step)) for step in steps) == 112


def test_workouts(run):
    m, n, j = 3000, 500, np.arange(500.0)
    assert_allclose(4 * (m - j) @ (n - j), 2 * n**2 * (m - n / 3), rtol=0.003)
    assert_allclose(4 * (m - j) @ (m - j), 4 * (m**2 * n - m * n**2 + n**3 / 3), rtol=0.003)
    cell = edited("05_qr", "workout-3-check", "0.1", "1e-8")
    classical, modified = cell["gram_schmidt"](cell["L"], False)[0], cell["Q"]
    assert_allclose(classical[:, 2] * 2**0.5, [0, -1, 0, 1], atol=1e-15)
    assert_allclose(modified[:, 2] * 6**0.5, [0, -1, -1, 2], atol=1e-15)


def test_gram_schmidt_in_space(run):
    explorer = run.explorers["gram-schmidt-space"]
    R = np.linalg.qr([[1.8, 1.7, -0.9], [-0.6, -0.5, -1.2], [0, 0, 1.5]], "r")
    for step, j in (3, 1), (5, 2):
        share, _, turn = numbers_at(explorer, step=step, a12=1.7, a22=-0.5)[-3:]
        left = abs(R[j, j]) / np.linalg.norm(R[:, j])
        assert_allclose([share, turn], [100 * left, np.degrees(np.arcsin(0.01 / left))], atol=0.05)
    assert "a₁ is zero" in readout_at(explorer, a11=0, a21=0)
    assert "a₂ lies on the line of a₁" in readout_at(explorer, a12=1.5, a22=-0.5)
    assert "a₃ lies in the plane" in readout_at(explorer, step=5, a33=0)
