import numpy as np
import scipy.linalg

import nla_course as nla
from nla_course import practice
from tests.practice.variants import given, problems


def test_shortest_solution_is_lapacks():
    for problem in problems("shortest_solution"):
        A, b = given(problem)
        x = np.linalg.lstsq(A, b)[0]
        assert problem.check(x).correct
        assert "basic" in problem.check(nla.lstsq(A, b, method="pivoted").x).hint
        assert not problem.check(x + scipy.linalg.null_space(A)[:, 0]).correct


def test_rank_one_pseudoinverse_is_lapacks():
    for problem in problems("rank_one_pseudoinverse"):
        (A,) = given(problem)
        assert problem.check(np.linalg.pinv(A, rtol=1e-10)).correct
        assert "transpose" in problem.check(np.linalg.pinv(A.T, rtol=1e-10)).hint


def test_cut_off_solution_is_lapacks():
    ranks = set()
    for problem in problems("cut_off_solution"):
        S, beta = given(problem)
        y, _, rank, _ = np.linalg.lstsq(np.diag(S), beta, rcond=0.01)
        assert problem.check(y).correct
        assert "no cut-off" in problem.check(beta / S).hint
        ranks.add(rank)
    assert ranks == {1, 2}


def test_nearest_solution_by_other_routes():
    def nearest_solution(A, b, guess):
        return np.linalg.pinv(A) @ b + (np.eye(len(guess)) - np.linalg.pinv(A) @ A) @ guess

    assert practice.check(nearest_solution).status == "passed"

    def nearest_solution(A, b, guess):
        null = scipy.linalg.null_space(A)
        return nla.lstsq(A, b, method="svd").x + null @ (null.T @ guess)

    assert practice.check(nearest_solution).status == "passed"


def test_nearest_solution_must_solve_for_the_residual():
    def nearest_solution(A, b, guess):
        return guess + nla.pinv(A) @ b

    assert "not for b" in practice.check(nearest_solution).hint


def test_a_basic_correction_fits_but_is_not_the_nearest():
    def nearest_solution(A, b, guess):
        return guess + nla.lstsq(A, b - A @ guess, method="pivoted").x

    assert "another is nearer" in practice.check(nearest_solution).hint
