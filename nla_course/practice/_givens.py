"""The exercises of lesson 4."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, require_equal
from nla_course.checking._steps import Case
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, factor, tex

rotations_against_mirror = Question(
    "Three rotations clear the first column of a $4 \\times 3$ matrix, and so does one reflector. "
    "How much of the two results agrees, apart from signs?",
    Option(
        "Only the first column",
        "Each method is free in some rows, but not in all. Entry $(1, j)$ is the part of column "
        "$j$ along the first axis: where did that axis come from?",
    ),
    Option(
        "The first column and the first row",
        r"The first row of either transformation must be $\pm a_1^T/\|a_1\|$. Its other rows may "
        "be any orthonormal basis of what is perpendicular to $a_1$, and the methods pick "
        "different ones.",
        right=True,
    ),
    Option(
        "Everything",
        "Both keep all lengths and angles. But with $a_1$ laid along the first axis, can you still "
        "turn the other columns about it?",
    ),
)

plain_formula_range = Question(
    "Floats reach up to about $10^{308}$. Up to which $p$ does the plain formula give the right "
    "$c$ and $s$?",
    Option(
        "About 16, where the digits run out",
        "Sixteen digits limit the precision, and not the size: the exponent is stored apart.",
    ),
    Option(
        "About 300, as long as $r$ is a float",
        "The data and the result do fit. Is that true of every number on the way?",
    ),
    Option(
        "About 150",
        "The squares have twice the exponent, so they overflow long before $r$ would.",
        right=True,
    ),
)


@ProblemKind
def givens_rotation(rng: Generator) -> Variant:
    pairs = [(3, 4), (6, 8), (5, 12), (8, 15), (1, 2), (1, 3), (2, 3)]
    a, b = rng.permutation(pairs[rng.integers(len(pairs))]) * rng.choice([-1, 1], 2)
    r = np.hypot(a, b)
    c, s = a / r, b / r
    return Variant(
        question=f"Find $c$ and $s$ of a rotation that takes ${tex([a, b])}$ to the first axis.",
        answer=[c, s],
        names=("c", "s"),
        up_to="sign",
        solution=rf"The length is $r = \sqrt{{{a * a} + {b * b}}} = {tex(r)}$, so $c = a/r = "
        f"{tex(c)}$ and $s = b/r = {tex(s)}$. Changing both signs does as well, and gives $-r$.",
        slips={
            "That turns the wrong way. The second row of $G$ is $(-s, c)$, and $-sa + cb$ must be "
            "zero.": [c, -s],
            "You have exchanged $c$ and $s$.": [s, c],
            "That makes the zero, but $c^2 + s^2$ must be 1. Divide by the length.": [a, b],
            "You divided by $a^2 + b^2$. The length is its root.": [c / r, s / r],
        },
        nudge="Two things must hold: $c^2 + s^2 = 1$, and $-sa + cb = 0$.",
    )


@ProblemKind
def rotated_rows(rng: Generator) -> Variant:
    j, k = sorted(rng.choice(3, 2, replace=False))
    A = rng.integers(1, 8, (3, 2))
    A[[j, k], 0] = rng.permutation([3, 4]) * rng.choice([-1, 1], 2)
    A[[j, k], 1] = 5 * rng.choice([-2, -1, 1, 2], 2)
    (c, s), (p, q) = A[[j, k], 0] / 5, A[[j, k], 1]
    top, bottom = round(c * p + s * q), round(c * q - s * p)

    def result(upper: float, lower: float, sign: int = 1) -> np.ndarray:
        B = A.astype(float)
        B[[j, k]] = sign * np.array([[5, upper], [0, lower]])
        return B

    G = f"G_{{{j + 1}{k + 1}}}"
    return Variant(
        question=f"Let ${G}$ make entry ({k + 1}, 1) of $A = {tex(A)}$ zero. Find ${G}A$.",
        answer=result(top, bottom),
        also=[result(top, bottom, -1)],
        solution=f"The pair ${tex(A[[j, k], 0])}$ has length 5, so $c = {tex(c)}$, $s = {tex(s)}$. "
        rf"In the second column, row {j + 1} gets ${tex(c)} \cdot {factor(p)} + {factor(s)} \cdot "
        rf"{factor(q)} = {top}$, and row {k + 1} gets ${tex(-s)} \cdot {factor(p)} + {factor(c)} "
        rf"\cdot {factor(q)} = {bottom}$. The other row stays: "
        f"$${G}A = {tex(result(top, bottom))}.$$",
        slips={
            "The rotation acts on the whole of both rows, not only on the first column.": (
                result(p, q)
            ),
            f"Row {k + 1} is computed from the new row {j + 1}. It needs the old one.": (
                result(top, c * q - s * top)
            ),
            "In the second column you used $G^T$. The minus sign stands in the lower row.": (
                result(c * p - s * q, c * q + s * p)
            ),
            "The lower row of $G$ is $(-s, c)$. Yours is $(s, -c)$, which makes a reflection.": (
                result(top, -bottom)
            ),
        },
        nudge="Each column must keep its length, and one row must not change at all.",
    )


def _rotated(rotations: Iterable[Any], x: np.ndarray, sign: int = 1) -> np.ndarray:
    for c, s, j, k in rotations:
        G = np.eye(len(x))
        G[np.ix_([j, k], [j, k])] = [[c, sign * s], [-sign * s, c]]
        x = G @ x
    return x


def _undo_cases(rng: Generator) -> Iterator[Case]:
    angles = [(0.6, 0.8), (0.8, -0.6), (0.28, 0.96), (-0.6, 0.8)]
    for planes in [(0, 1), (0, 2)], [(1, 2), (0, 1)], [(0, 3), (0, 2), (0, 1)], [(2, 3), (0, 2)]:
        rotations = [(*angle, *plane) for angle, plane in zip(angles, planes, strict=False)]
        x = rng.integers(1, 9, np.max(planes) + 1).astype(float)
        args = {"rotations": rotations, "y": _rotated(rotations, x)}
        yield Case(f"{len(planes)} rotations", args, expected=x)


def _verify_undo(case: Case, value: Any) -> None:
    rotations, y = case.args.values()
    order, sign = "The last rotation must be undone first.", "Gᵀ has −s where G has s."
    mistakes = {
        order: _rotated(rotations, y, -1),
        f"Each rotation is repeated, not undone. {sign}": _rotated(rotations[::-1], y),
        f"The rotations are applied once more. {order} {sign}": _rotated(rotations, y),
        f"Both c and s have changed sign. {sign} Its c is the same.": _rotated(
            [(-c, -s, j, k) for c, s, j, k in rotations[::-1]], y
        ),
        "Only one rotation is undone. Hand each result on to the next.": (
            _rotated(rotations[:1], y, -1)
        ),
        "That is y itself. `apply_givens` returns its result, and leaves y as it was.": y,
    }
    require_equal(array(value, "x", y.shape), case.expected, "x", mistakes)


undo_rotations = Task(
    _undo_cases,
    _verify_undo,
    allowed=("rotation", "rotate"),
    advice=("Which rotation is undone first, and what is its inverse?",),
)
