"""The worked numbers of lesson 08, against exact arithmetic and closed forms."""

import itertools
import re
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

from tests.lessons.runs import given, lesson, numbers_at, readout_at
from tools.lessons import drag

A = np.array([[2, 0, 2, 0], [0, 0, 0, 0], [0, 0, 0, 0], [2, 0, 0, 2], [0, 0, 0, 0]])
SIX_A_PLUS = np.array([[1, 0, 0, 1, 0], [0, 0, 0, 0, 0], [2, 0, 0, -1, 0], [-1, 0, 0, 2, 0]])


@pytest.fixture(scope="module")
def run():
    return lesson("08_pseudoinverse")


@pytest.mark.parametrize("c", [0, 1, 2, 4])
def test_the_line_of_solutions(run, c):
    x1 = 2.5 / (1 + c * c)
    words = readout_at(run.explorers["line"], step=0, c=c)
    assert f"x = ({x1:.3f}, {c * x1:.3f})" in words
    for step in (-2, 0.5):
        words = readout_at(run.explorers["line"], step=step, c=c)
        assert f"‖x‖ = {np.sqrt(2.5 * x1 + step**2):.3f}    ‖b − Ax‖ = 0.707" in words


def test_the_given_factors_are_an_svd(run):
    cell = run["factors"]
    assert_allclose(cell["U"].T @ cell["U"], np.eye(5), atol=1e-15)
    assert_allclose(cell["V"].T @ cell["V"], np.eye(4), atol=1e-15)
    assert_allclose(cell["A"], A, atol=1e-14)
    assert_allclose(cell["beta"], [2**0.5, 0, -1, 1, 1], atol=1e-15)
    assert_allclose(run["by-hand"]["residual"] ** 2, 3)
    assert_allclose(run["by-hand"]["length"] ** 2, 1 / 6 + 4 + 25)


def test_the_pseudoinverse_meets_penrose_exactly(run):
    X = SIX_A_PLUS * Fraction(1, 6)
    for left, right in [(A @ X @ A, A), (X @ A @ X, X), ((A @ X).T, A @ X), ((X @ A).T, X @ A)]:
        assert (left == right).all()
    assert_allclose(6 * run["pinv"]["A_plus"], SIX_A_PLUS, atol=1e-14)
    assert_allclose(6 * run["pinv"]["A_plus"] @ run["pinv"]["b"], [2, 0, 1, 1], atol=1e-14)


def test_the_survey(run):
    cell = run["survey"]
    assert_allclose(3 * cell["heights"], [-1888, 236, 1652])  # DᵀD = 3I on vectors of sum zero
    assert_allclose(cell["differences"] - cell["D"] @ cell["heights"], [3, -3, 3])
    assert_allclose(run["no-cutoff"]["cut"], cell["heights"])
    assert_allclose(run["no-cutoff"]["everything"], 9e13, rtol=0.02)


def test_there_and_back_from_x(run):
    explorer = run.explorers["subspaces"]
    for x, numbers, words in [
        ((2, 0.5), [1.5, -1.5, 0.6, 1.2], "null(A), of length 1.57, is lost"),
        ((0, 1.5), [1.5, -1.5, 0.6, 1.2], "is lost"),
        ((-0.5, -1), [-1.25, 1.25, -0.5, -1], "All of x comes back"),
        ((-2, 1), [0, 0, 0, 0], "Nothing comes back"),
        ((0, 0), [0, 0, 0, 0], "The origin"),
    ]:
        drag(explorer, "the tip of x", to=x)
        assert numbers_at(explorer)[:7] == [1, *x, *numbers]
        assert words in readout_at(explorer)
    drag(explorer, "the tip of x", to=(2, 0.5))


def test_there_and_back_from_b(run):
    with given(run.explorers["subspaces"], start="b") as explorer:
        assert numbers_at(explorer) == [1, 2, -0.5, 0.5, 1, 1.25, -1.25, round(1.5 / 2**0.5, 2)]
        for entry in -1.05, -0.95:
            x = np.linalg.solve([[0.5, 1], [-0.5, entry]], [2, -0.5])
            assert_allclose(numbers_at(explorer, entry=entry), [2, 2, -0.5, *x, 2, -0.5])
            assert "beyond the picture" in readout_at(explorer, entry=entry)
            assert abs(x @ [1, 2]) < 0.1 * np.linalg.norm(x)  # nearly along (2, −1)


def test_the_basic_solution_breaks_the_fourth_equation(run):
    cell = run["penrose"]
    assert_allclose(10 * cell["C_plus"], [[1, 1], [2, 2]])
    assert_allclose(4 * cell["C_basic"], [[0, 0], [1, 1]])
    assert cell["penrose"](cell["C"], cell["C_basic"]) == [True, True, True, False]


@pytest.mark.parametrize(
    ("epsilon", "rtol", "words"),
    [
        (10**-9.5, 1e-10, "x = (1582.14, -1581.14)"),  # (1 + d, −d) with d = 10⁻⁶/(2ε)
        (1e-10, 1e-10, "rank 1    ‖A⁺‖ = 0.707    x = (0.5, 0.5)"),
        (1e-12, 1e-10, "x = (0.5, 0.5)"),
        (1e-3, 1e-2, "error 0.71"),
        (1e-3, 1e-6, "rank 2    ‖A⁺‖ = 707    x = (1.0005, -0.0005)    error 0.00071"),
        (1e-6, 1e-7, "x = (1.5, -0.5)    error 0.71"),
        (1e-6, 1e-6, "x = (0.5, 0.5)    error 0.71"),
    ],
)
def test_the_cut_off(run, epsilon, rtol, words):
    assert words in readout_at(run.explorers["cutoff"], epsilon=epsilon, rtol=rtol)


@pytest.mark.parametrize(("true", "best"), [((1, 0), 1e-6), ((0.505, 0.495), 1e-4)])
def test_the_best_cut_off_depends_on_the_solution(run, true, best):
    dropped = (true[0] - true[1]) / 2**0.5
    with given(run.explorers["cutoff"], true=true) as explorer:
        for epsilon in best * np.array([0.01, 0.1, 1, 10, 100]):
            error = numbers_at(explorer, epsilon=epsilon, rtol=best)[-1]
            assert_allclose(error, min(dropped, 1e-6 / 2**0.5 / epsilon), rtol=0.01)


def test_no_choice_of_terms_beats_the_rule():
    rng = np.random.default_rng(0)
    M, x, e = scipy.linalg.hilbert(7), rng.normal(size=7), 1e-5 * rng.normal(size=7)
    U, S, Vh = np.linalg.svd(M)
    choices = np.array(list(itertools.product([False, True], repeat=7)))
    errors = np.linalg.norm((choices * (U.T @ (M @ x + e)) / S) @ Vh - x, axis=1)
    rule = S * abs(Vh @ x) > abs(U.T @ e)
    assert 0 < rule.sum() < 7
    assert (choices[errors.argmin()] == rule).all()


def test_a_cut_clearly_above_the_errors_in_the_matrix_finds_the_exact_ones_solution():
    rng = np.random.default_rng(1)
    for _ in range(20):
        M, b = rng.normal(size=(12, 3)) @ rng.normal(size=(3, 6)), rng.normal(size=12)
        E = 1e-6 * rng.normal(size=M.shape)
        exact = np.linalg.pinv(M, rtol=1e-12) @ b
        relative = np.linalg.norm(E, 2) / np.linalg.norm(M, 2)
        above, below = (np.linalg.pinv(M + E, rtol=f * relative) @ b for f in (10, 0.1))
        assert np.linalg.norm(above - exact) < 1e-4 < 1e3 < np.linalg.norm(below - exact)


def test_the_order_in_which_the_solvers_fail(run):
    def digits(epsilon):
        words = readout_at(run.explorers["solvers"], epsilon=epsilon)
        return [int(d) if d.isdigit() else None for d in re.findall(r": (\d+|no)", words)]

    assert digits(1e-6) == pytest.approx([4, 10, 10, 10], abs=2)
    assert digits(1e-8)[0] is None
    assert digits(1e-12)[1:] == pytest.approx([4, 4, 4], abs=2)
    assert digits(1e-17) == [None, None, 0, 0]


def test_kahan(run):
    cell = run["kahan"]
    size = np.linalg.norm(cell["true"])
    noise = scipy.linalg.solve_triangular(cell["K"], cell["noisy"]) - cell["true"]
    assert_allclose(cell["errors"]["pivoted"], np.linalg.norm(noise) / size, rtol=1e-4)
    assert cell["errors"]["pivoted"] > 10
    S = np.linalg.svdvals(cell["K"])
    assert S[99] / S[0] < 1e-9 < 1e-2 < S[98] / S[0]
    assert_allclose(cell["errors"]["svd"], cell["lost"], rtol=1e-4)


class Counted(float):
    """A number that counts the arithmetic done with it."""

    flops = 0

    def _counting(operation):
        def method(self, other):
            Counted.flops += 1
            return Counted(operation(self, other))

        return method

    __add__, __sub__ = _counting(float.__add__), _counting(float.__sub__)
    __mul__, __truediv__ = _counting(float.__mul__), _counting(float.__truediv__)


def flops_of_a_tall_svd_solver(m, n, form_u):
    """Solve by QR and then the SVD of R. That small SVD does not depend on m, and is left out."""
    counted, rng = np.frompyfunc(Counted, 1, 1), np.random.default_rng(0)
    M, b = rng.normal(size=(m, n)), rng.normal(size=m)
    Rb, Q, reflectors = counted(np.column_stack([M, b])), counted(np.eye(m, n)), []
    Counted.flops = 0

    def reflect(u, block):
        block -= np.outer(u, u @ block / (u @ u / 2))

    for k in range(n):
        u = Rb[k:, k].copy()
        u[0] += Counted(np.copysign((u @ u) ** 0.5, u[0]))
        reflect(u, Rb[k:, k:])
        reflectors.append((k, u))
    U, S, Vh = np.linalg.svd(Rb[:n, :n].astype(float))
    beta = U.T @ Rb[:n, n]
    if form_u:
        for k, u in reversed(reflectors):
            reflect(u, Q[k:, k:])
        beta = (Q @ counted(U)).T @ b
    assert_allclose(Vh.T @ (beta.astype(float) / S), np.linalg.lstsq(M, b)[0])
    return Counted.flops


@pytest.mark.parametrize(("form_u", "leading"), [(True, 6), (False, 2)])
def test_the_flops_of_the_svd_solver(form_u, leading):
    counts = [[flops_of_a_tall_svd_solver(m, n, form_u) for n in (2, 3, 4)] for m in (6, 7)]
    # One difference in m and two in n leave twice the coefficient of mn², and no other term.
    assert np.diff(np.diff(counts, axis=0), 2).item() == 2 * leading


def test_workouts(run):
    rows = run["workout-1-check"]["rows"]
    expected = [np.linalg.eigvalsh(rows[:m].T @ rows[:m])[0] ** -0.5 for m in range(3, 9)]
    assert_allclose(run["workout-1-check"]["norms"], expected)
    assert expected == sorted(expected, reverse=True)
    assert_allclose(np.linalg.pinv([[1, 2, 2]]) @ [18], [2, 4, 4])
    assert_allclose(np.linalg.pinv([[1], [1]]) @ np.linalg.pinv([[1, 0]]), 0.5)
    assert all(size * norm >= 1 for size, norm in run["workout-4-check"]["jumps"].items())
