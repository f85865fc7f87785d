"""The exercises of lesson 7, against LAPACK."""

import re

import numpy as np

from nla_course import practice
from nla_course.explorers.toolkit._spectrum import with_singular_values
from tests.practice.variants import given, problems


def test_the_norms_are_those_of_a_matrix_with_these_singular_values():
    for problem in problems("norms_from_sigmas"):
        A = with_singular_values(*given(problem), 5)
        answer = np.linalg.norm(A), np.linalg.norm(np.linalg.pinv(A), 2), np.linalg.cond(A.T @ A)
        assert problem.check(answer).correct


def test_the_rank_counts_the_values_that_the_worst_error_cannot_make():
    for problem in problems("certain_rank"):
        m, n, error, *S = map(float, re.findall(r"\d+(?:\.\d+)?", problem.question))
        assert len(S) == n
        assert sorted(S, reverse=True) == S
        worst = np.linalg.norm(np.full((int(m), int(n)), error), 2)
        assert problem.check(sum(sigma > worst for sigma in S)).correct


def test_the_svd_by_hand_is_lapacks():
    for problem in problems("sigmas_by_hand"):
        S = np.linalg.svd(given(problem)[0], compute_uv=False)
        assert problem.check(S).correct
        assert "roots" in problem.check(S**2).hint
    for problem in problems("long_axis_by_hand"):
        A, sigma = given(problem)
        U, S, Vh = np.linalg.svd(A)
        assert np.isclose(sigma, S[0])
        assert problem.check(U[:, 0]).correct
        assert problem.check(-U[:, 0]).correct
        assert "That is $v_1$" in problem.check(Vh[0]).hint


def test_the_triangle_with_determinant_one_is_nearly_singular():
    W, x = np.eye(30) - np.triu(np.ones((30, 30)), 1), np.append(2.0 ** np.arange(28, -1, -1), 1)
    assert (W @ x == np.eye(30)[-1]).all()
    assert np.linalg.svd(W, compute_uv=False)[-1] < 1e-8


def test_slips_in_reading_the_svd_are_named():
    def fatal_change(A):
        U, S, Vh = np.linalg.svd(A, full_matrices=False)
        return -S[-1] * np.outer(U[:, -1], Vh[:, -1])

    assert "rows of Vh" in practice.check(fatal_change).hint

    def fatal_change(A):
        U, S, Vh = np.linalg.svd(A)
        return -S[-1] * np.outer(U[:, -1], Vh[-1])

    assert "full SVD of a tall matrix" in practice.check(fatal_change).hint

    def fatal_change(A):
        return np.linalg.svdvals(A)[-1]

    assert "only the norm of E" in practice.check(fatal_change).hint

    def fatal_change(A):
        U, S, Vh = np.linalg.svd(A, full_matrices=False)
        return -S[-1] * np.outer(U[-1], Vh[-1])

    assert "columns of U" in practice.check(fatal_change).hint

    def fatal_change(A):
        U, S, Vh = np.linalg.svd(A, full_matrices=False)
        return -S[-1] * U[:, -1] @ Vh[-1]

    hint = practice.check(fatal_change).hint
    assert "inner product" in hint
    assert "only the norm" not in hint


def test_the_second_problem_by_hand_does_not_give_away_the_first():
    pairs = zip(problems("sigmas_by_hand")[:10], problems("long_axis_by_hand"), strict=False)
    assert not any(np.array_equal(given(first)[0], given(second)[0]) for first, second in pairs)


def test_the_worked_row_is_written_as_by_hand_and_holds_for_v1():
    for problem in problems("long_axis_by_hand"):
        row = re.search(r"reads \$(-\d*)x ([-+]\d*)y = 0", problem.solution).groups()
        coefficients = [int(text + "1" * (len(text) == 1)) for text in row]
        assert np.isclose(coefficients @ np.linalg.svd(given(problem)[0]).Vh[0], 0)
