import re

import numpy as np

from nla_course import practice
from nla_course.applications import denoising
from tests.practice.variants import given, problems


def test_rank_above_noise_agrees_with_gavish_and_donoho():
    for problem in problems("rank_above_noise"):
        shape = tuple(map(int, re.search(r"(\d+) × (\d+)", problem.question).groups()))
        s, S = given(problem)
        k = np.sum(S > denoising.threshold(shape, float(s)))
        assert problem.check([denoising.noise_edge(shape, float(s)), k]).correct


def test_principal_direction_is_the_covariances_eigenvector():
    for problem in problems("principal_direction"):
        points = np.transpose(given(problem))
        least, most = np.linalg.eigh(np.cov(points))[1].T
        for scale in 1, -1, 40:
            assert problem.check(scale * most).correct
        assert "least" in problem.check(least).hint
        assert "regression" in problem.check([1, np.polyfit(*points, 1)[0]]).hint


def test_subspace_residuals_are_those_of_least_squares():
    for problem in problems("subspace_residuals"):
        length, _, *coordinates = given(problem)
        residuals = []
        for c in coordinates:
            d = length * np.append(c / length, np.sin(np.arccos(np.hypot(*c) / length)))
            residuals.append(np.linalg.lstsq(np.eye(3, 2), d)[1][0] ** 0.5)
        assert problem.check(residuals).correct


def test_variance_shares_takes_either_deviation_and_names_a_missing_one():
    def variance_shares(X):
        variances = np.linalg.svdvals((X - X.mean(0)) / X.std(0, ddof=1)) ** 2 / (len(X) - 1)
        return variances / X.shape[1]

    assert practice.check(variance_shares).status == "passed"

    def variance_shares(X):
        squares = np.linalg.svdvals(X - X.mean(0)) ** 2
        return squares / squares.sum()

    assert "own standard deviation" in practice.check(variance_shares).hint


def test_variance_shares_may_come_from_the_correlation_matrix():
    def variance_shares(X):
        return np.linalg.eigvalsh(np.corrcoef(X.T))[::-1] / X.shape[1]

    assert practice.check(variance_shares).status == "passed"
