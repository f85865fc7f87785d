"""Which answers pass, on problems made up for the purpose."""

import math
from fractions import Fraction

import numpy as np
import pytest

from nla_course import practice
from nla_course.practice.machinery import ProblemKind, Variant, tex
from tests.practice.variants import given


def made_up(answer, slips=(), **freedom):
    variant = Variant(f"Find ${tex(answer)}$.", answer, "", dict(slips), **freedom)
    return practice.Problem(ProblemKind(lambda rng: variant), 0)


Q = np.array([[1, 2], [2, 1], [2, -2]]) / 3


@pytest.mark.parametrize(
    ("answer", "freedom", "right", "wrong"),
    [
        (250, {}, ["250", "2,5e2", "500/2", [250], Fraction(250)], ["251", "249", "-250", "25 0"]),
        (12345, {}, ["12345", "1.23e4"], ["1.2e4", "12400", "12346"]),
        (math.sqrt(2), {}, ["1.41", "1,414", "2/√2"], ["1.4", "1.42", "2"]),
        (1e-20, {}, ["10^-20"], ["0", "1e-19", "1.01e-20"]),
        (0, {}, ["0", 1e-17], ["1e-6"]),
        ([14 / 15, 1 / 15], {}, ["0.933 0.067", "0,933; 0,0667"], ["0.93 0.07"]),
        ([1, 1e-8], {}, ["1 1e-8"], ["1 0"]),
        ([3, 0], {}, ["3,0", [3, 4e-16]], ["3 0.001", "3"]),
        (5.53e-4, {}, ["5.53 x 10^-4", "5,53x10⁻⁴"], ["5.53 x 10"]),
        ([0, 3, 2], {}, ["x2=3, x_3 = 2, x₁=0", "(0, 3), 2", "0 3; 2"], ["x2=0, x1=3, x3=2"]),
        ([3, 4], {"names": ("c", "s")}, ["s=4 c=3", "a=3 b=4", "c=3, 4"], ["s=3 c=4"]),
        ([3, 4], {"up_to": "sign"}, ["-3 -4"], ["3 -4", "6 8"]),
        ([1, 0, 3], {"up_to": "scale"}, ["-.316 0 -.949"], ["0 0 0", "1 .01 3", "1 0 3.1"]),
        (Q.T, {"up_to": "row signs"}, [Q.T * [[1], [-1]]], [Q.T * [1, -1, 1]]),
    ],
)
def test_valid_answers_pass_and_no_others(answer, freedom, right, wrong):
    problem = made_up(answer, **freedom)
    assert [a for a in right if not problem.check(a).correct] == []
    assert [a for a in wrong if problem.check(a).correct] == []


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("1 3; 2 4", "transpose"),
        ("-[1 2; 3 4]", "sign is reversed"),
        ("1 2; 3 4.02", "three digits"),
        ("1 2; 7 4", "Only entry (2, 1)"),
        ("1 2 3 4", "a 2 × 2 matrix, not 4 numbers. Put semicolons"),
        ("2 4; 6 8", "doubled"),
    ],
)
def test_a_wrong_answer_is_diagnosed(answer, words):
    assert words in made_up([[1, 2], [3, 4]], {"doubled": [[2, 4], [6, 8]]}).check(answer).hint


@pytest.mark.parametrize(
    "answer",
    [None, "", [], {}, object(), 1j, [1, [2]], ["a", "b"], 10**400, np.nan, [np.inf, 1], b"x",
     np.ones((2, 2, 2)), [1e308, -1e308], [5e-324, 0], np.ma.array([1, 2], mask=[0, 1]), "9^9^9"],
    ids=lambda answer: type(answer).__name__,
)  # fmt: skip
@pytest.mark.parametrize("up_to", ["", "scale"])
def test_bad_input_gets_a_hint_and_no_error(answer, up_to):
    reply = made_up([1, 2], up_to=up_to).check(answer)
    assert not reply.correct
    assert reply.hint


def test_numbers_on_which_a_slip_is_right_are_not_used():
    def doubling(rng):
        n = rng.integers(4)
        return Variant("", 2 * n, "", {"squared": n * n})

    assert {practice.Problem(ProblemKind(doubling), seed).answer for seed in range(30)} == {2, 6}
    with pytest.raises(ValueError, match="a slip always"):
        made_up(1, {"no slip": 1})


def test_the_answer_is_the_callers_own_copy():
    problem = made_up(np.array([1.0, 2.0]))
    problem.answer[0] = 9
    assert problem.check("1 2").correct


def test_typeset_numbers_are_exact():
    A = np.array([[-2 / 3, 3 / 5**0.5, 8**0.5], [1.5e-9, 0, -(1.5**0.5)]])
    np.testing.assert_allclose(given(made_up(A))[0], A, rtol=1e-15)


def test_a_misspelt_name_or_a_bad_seed_is_explained():
    with pytest.raises(ValueError, match=r"no problem 'mirror_imag'.*mirror_image"):
        practice.problem("mirror_imag")
    with pytest.raises(ValueError, match="seed must be"):
        practice.problem("mirror_image", -1)
    with pytest.raises(ValueError, match="the function itself"):
        practice.check("find_mirror")


def test_the_right_numbers_in_another_order_are_called_that():
    problem = practice.problem("rank_from_spectrum", seed=1)
    reply = problem.check(problem.answer[::-1])
    assert not reply.correct
    assert "another order" in reply.hint
