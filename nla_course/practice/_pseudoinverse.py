"""The exercises of lesson 8."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, close, require_equal
from nla_course.checking._steps import Case
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, tex

level_of_the_hills = Question(
    "The data say nothing of the common level. Where does the solver put the three hills?",
    Option(
        "The first hill is at height 0",
        "That is how a person would fix the level, and like a basic solution it has a zero. Would "
        "lowering all three make $x$ longer or shorter?",
    ),
    Option(
        "The heights add up to 0",
        "The shortest solution has no part along the null vector $(1, 1, 1)$. So the hills are "
        "measured from their own mean: a convention, which cannot replace the lost page.",
        right=True,
    ),
    Option(
        "At their true heights, up to the errors of the readings",
        "Least squares did that in lesson 1, where she also had readings from sea level. Which of "
        "these three equations would notice if all the hills rose by 100 feet?",
    ),
)

broken_penrose_equation = Question(
    "Which of the four equations does the basic solution's matrix $X$ break?",
    Option(
        "$AXA = A$",
        "This one only says that $Xb$ solves $Ax = b$ whenever anything does. Does a basic "
        "solution fail at that?",
    ),
    Option(
        "$XAX = X$",
        "A basic solution does differ from the shortest. But take one, make its data $Ax$, and "
        "solve again: do you get another?",
    ),
    Option(
        "$(AX)^T = AX$",
        "This one makes the fit $AXb$ an orthogonal projection of $b$. Do two least squares "
        "solutions ever differ in their fit?",
    ),
    Option(
        "$(XA)^T = XA$",
        "Here $XA$ is a projector, but an oblique one. It carries each solution along the null "
        "space to an axis, and not to the point nearest to the origin.",
        right=True,
    ),
)


@ProblemKind
def shortest_solution(rng: Generator) -> Variant:
    a = rng.permutation([(1, 1, 2), (1, 1, 3), (0, 1, 2), (1, 2, 3)][rng.integers(4)])
    a = a * rng.choice([-1, 1], 3)
    mean = rng.choice([-1, 1, 2]) * (a @ a)
    b = mean + rng.choice([-3, -2, -1, 1, 2, 3]) * np.array([1, -1])
    x, pivot = mean * a / (a @ a), np.abs(a).argmax()
    return Variant(
        question=rf"Find the shortest solution of $Ax \cong b$ for $A = {tex([a, a])}$ and "
        f"$b = {tex(b)}$.",
        answer=x,
        solution=f"Both rows are $a = {tex(a)}$, so the best that $a^Tx$ can be is the mean of the "
        f"readings, ${mean}$. The shortest $x$ is perpendicular to the null space, so it is a "
        f"multiple $ta$. From $t\\,a^Ta = {a @ a}t = {mean}$ we get $x = {tex(x)}$.",
        slips={
            "That is the basic solution. It fits as well as any, but others are shorter.": (
                np.eye(3)[pivot] * mean / a[pivot]
            ),
            "This $x$ gives the sum of the two readings. The best fit is their mean.": 2 * x,
            "This fits one reading and ignores the other.": x * b[0] / mean,
            "You divided by the length of the row, and it takes the square.": x * (a @ a) ** 0.5,
        },
        nudge="Does each entry of $Ax$ equal the mean of $b$? Is $x$ a multiple of the row?",
    )


@ProblemKind
def rank_one_pseudoinverse(rng: Generator) -> Variant:
    column = rng.permutation([(1, 1), (1, 2), (1, 3)][rng.integers(3)]) * [1, rng.choice([-1, 1])]
    row = rng.permutation([(1, 2, 0), (1, 3, 0)][rng.integers(2)]) * rng.choice([-1, 1], 3)
    A, square = np.outer(column, row), (column @ column) * (row @ row)
    return Variant(
        question=f"Find the pseudoinverse of the rank-one matrix $A = {tex(A)}$.",
        answer=A.T / square,
        solution=rf"There is one term, $A = \sigma_1u_1v_1^T$, so $A^+ = v_1u_1^T/\sigma_1 = "
        rf"A^T/\sigma_1^2$. And $\sigma_1^2$ is the sum of the squared entries, {square}. So "
        f"$A^+ = {tex(A.T / square)}$.",
        slips={
            "It is the singular values that are inverted, and not the entries.": np.divide(
                1, A.T, out=np.zeros((3, 2)), where=A.T != 0
            ),
            r"That is $v_1u_1^T$, whose singular value is 1. It must be $1/\sigma_1$.": (
                A.T / square**0.5
            ),
            r"That is $A^T$, which stretches by $\sigma_1$ again. $A^+$ undoes the stretch.": A.T,
            "$A^+$ leads back, so it has the shape of $A^T$. This is its transpose.": A / square,
        },
        nudge=r"Write $A = \sigma_1u_1v_1^T$ with unit vectors. Is $AA^+A = A$?",
    )


@ProblemKind
def cut_off_solution(rng: Generator) -> Variant:
    S = np.array([rng.choice([1000, 2000]), rng.choice([5, 8, 40, 50]), 0.5, 0.002])
    beta = np.append(S[:3] * rng.choice([-4, -2, 2, 4, 6], 3), rng.integers(1, 4))
    rtol, every = 0.01, beta / S
    kept = S > rtol * S[0]
    return Variant(
        question=rf"A matrix has the singular values $\sigma = {tex(S)}$, and $U^Tb = {tex(beta)}$."
        " Find $y = V^Tx$ for the shortest solution, with the cut-off rtol = 0.01.",
        answer=every * kept,
        solution=rf"Singular values up to $\text{{rtol}} \cdot \sigma_1 = {tex(rtol * S[0])}$ count"
        rf" as zero, so the rank is {kept.sum()}. Up to there $y_j = \beta_j/\sigma_j$. The others "
        f"are free, and the shortest solution makes them zero: $y = {tex(every * kept)}$.",
        slips={
            r"The cut-off is relative: compare with $\text{rtol} \cdot \sigma_1$.": (
                every * (S > rtol)
            ),
            "You have inverted every singular value, with no cut-off.": every,
            r"A dropped term has $y_j = 0$, not $\beta_j$.": np.where(kept, every, beta),
        },
        nudge=r"Which $\sigma_j$ count as zero? The others give $\sigma_jy_j = \beta_j$.",
    )


def _nearest_cases(rng: Generator) -> Iterator[Case]:
    for m, n, rank in (3, 3, 2), (2, 4, 2), (5, 3, 1), (6, 5, 3), (4, 2, 2):
        # Whole numbers make the rank exact, so that any library's default cut-off finds it.
        left, right = (
            np.vstack([3 * np.eye(rank), rng.integers(-2, 3, (size - rank, rank))])
            for size in (m, n)
        )
        A, b, guess = left @ right.T, rng.normal(size=m), rng.normal(size=n)
        fit, seen = np.linalg.lstsq(left, b)[0], right @ np.linalg.lstsq(right, guess)[0]
        kind, args = f"a {m} × {n} matrix of rank {rank}", {"A": A, "b": b, "guess": guess}
        yield Case(kind, args, expected=(np.linalg.lstsq(right.T, fit)[0], guess - seen))


def _verify_nearest(case: Case, value: Any) -> None:
    (shortest, unseen), guess = case.expected, case.args["guess"]
    x = shortest + unseen
    mistakes = {
        "That is the solution nearest to the origin. The guess is not used.": shortest,
        "A⁺b is added to the guess. Solve for the guess's residual, not for b.": guess + shortest,
        "That is the correction alone. Add it to the guess.": x - guess,
        "A⁺A keeps the part of the guess that b already fixes. The free part is the rest.": (
            shortest + guess - unseen
        ),
        "The correction has the wrong sign. The residual is b − A @ guess.": 2 * guess - x,
    }
    given = array(value, "x", x.shape)
    fits = close(case.args["A"] @ given, case.args["A"] @ x, tol=1e-9)
    advice = "It is a least squares solution, but another is nearer to the guess." if fits else ""
    require_equal(given, x, "x", mistakes, advice=advice, tol=1e-9)


nearest_solution = Task(
    _nearest_cases,
    _verify_nearest,
    allowed=("lstsq", "svd", "rank", "subspace", "qr", "course"),
    advice=("Write x = guess + z. Which least squares problem does z solve, and which z is best?",),
)
