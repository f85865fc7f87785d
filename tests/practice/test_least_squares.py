import numpy as np
import pytest

from nla_course import practice
from tests.lessons.runs import lesson
from tests.practice.variants import given, problems


def test_line_through_three_is_numpys_fit():
    for problem in problems("line_through_three"):
        y, t = given(problem)
        slope, constant = np.polyfit(t, y, 1)
        assert problem.check([constant, slope]).correct
        assert "swapped" in problem.check([slope, constant]).hint


def test_change_from_matrix_follows_from_the_angle():
    for problem in problems("change_from_matrix"):
        cond, length, left, delta = given(problem)
        theta = np.arcsin(left / length)
        assert problem.check(cond * delta * (1 + cond * np.tan(theta))).correct
        assert "tangent" in problem.check(cond * delta * (1 + cond * np.sin(theta))).hint


@pytest.mark.parametrize(
    ("solver", "result", "words"),
    [
        ("np.linalg.lstsq(A, b)[0]", "np.sqrt(c + p * p + q * q)", None),
        ("nla.lstsq(A, b).x", "(c + p * p + q * q) ** 0.5", None),
        ("np.linalg.inv(A.T @ A) @ A.T @ b", "np.sqrt(c + p * p + q * q)", None),
        ("np.linalg.pinv(A) @ b", "np.sqrt(c + p * p + q * q)", None),
        ("normal_equations(A, b)", "c", "still c"),
        ("normal_equations(A, b)", "c + p * p + q * q", "square of the radius"),
        ("normal_equations(A / [2, 2, 1], b)", "np.sqrt(c + p * p + q * q)", "2x and 2y"),
    ],
)
def test_fit_circle_takes_any_solver_and_names_slips(solver, result, words):
    namespace = dict(lesson("01_least_squares")["normal-equations"])
    source = f"""def fit_circle(x, y):
        A, b = np.column_stack([2 * x, 2 * y, x**0]), x**2 + y**2
        p, q, c = {solver}
        return p, q, {result}"""
    exec(source, namespace)
    verdict = practice.check(namespace["fit_circle"])
    assert (verdict.status == "passed") == (words is None), verdict
    assert words is None or words in verdict.hint


def test_fit_circle_counts_the_things_returned():
    def fit_circle(x, y):
        return (x.mean(), y.mean()), 1.0

    assert "It should return 3 things, and returns 2." in practice.check(fit_circle).hint
