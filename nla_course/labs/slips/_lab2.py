"""Known slips in lab 2."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from nla_course.checking._properties import same_gram
from nla_course.checking._steps import Case, Slips
from nla_course.labs.slips._common import alike, fixed, near
from nla_course.linalg import apply_givens, givens

_TRANSPOSED = "The sign of s is reversed: the rotation here is [[c, s], [-s, c]]."
_REUSED = "The second row is computed from the new first row. It needs the old one."
_ONE_COLUMN = "A rotation changes its own column only. It must act on the whole of both rows."


def rotation(case: Case, got: Any) -> Slips:
    a, b = case.args.values()
    c, s, r = got
    length = math.hypot(a, b)
    unit = near(c * c + s * s, 1)
    turns = unit and near(c * b, s * a)
    return {
        _TRANSPOSED: lambda: unit and near(c * b, -s * a) and near(c * a - s * b, r),
        "c and s are exchanged.": lambda: unit and near(c * a, s * b),
        "r lacks its sign: it must be c*a + s*b, which may be negative.": lambda: (
            turns and near(-r, c * a + s * b)
        ),
        "r is the length of the scaled pair, and is not scaled back.": lambda: (
            turns and any(alike(r * by, length) for by in (max(abs(a), abs(b)), abs(a) + abs(b)))
        ),
        "The square root is missing from the length.": lambda: alike(r, length**2),
        "c and s have lost their signs, as a root or `abs` loses them.": lambda: near(
            [c, s], np.abs([a, b]) / length
        ),
        "c and s have the right sizes, but one of them has the wrong sign for some a and b.": (
            lambda: alike([c, s], np.divide([a, b], length)) and not turns
        ),
        "The length is |a| + |b|, not the 2-norm.": lambda: alike(r, abs(a) + abs(b)),
        "c and s are not divided by the length of the same pair: scaled and unscaled numbers are "
        "mixed, or the division is missing.": lambda: not unit and near(c * b, s * a),
    }


def rotate(case: Case, got: Any) -> Slips:
    c, s, x, y = case.args.values()
    matrices = {
        _TRANSPOSED: [[c, -s], [s, c]],
        _REUSED: [[c, s], [-s * c, c - s * s]],
        "The first row is computed from the new second row. It needs the old one.": [
            [c - s * s, s * c],
            [-s, c],
        ],
        "The minus sign of the second row is missing.": [[c, s], [s, c]],
        "The second row has the opposite sign, which makes this a reflection.": [[c, s], [s, -c]],
        "Both rows have a minus sign before s. Only the second has one.": [[c, -s], [-s, c]],
        "c and s are exchanged.": [[s, c], [-c, s]],
        "x and y are exchanged in the second row.": [[c, s], [c, -s]],
        "The two rows are returned in the wrong order.": [[-s, c], [c, s]],
    }
    return fixed({slip: tuple(np.array(G) @ [x, y]) for slip, G in matrices.items()})


def _swept(A: Any, places: Iterable[tuple[int, int, int]], stale: bool = False) -> np.ndarray:
    """A after a rotation of rows (j, k) for each (j, k, column), taken from A itself if stale."""
    B = A
    for j, k, column in places:
        c, s, _ = givens(*(A if stale else B)[[j, k], column])
        B = apply_givens(c, s, j, k, B)
    return np.asarray(B)


def _shows(R: np.ndarray, B: np.ndarray) -> bool:
    return alike(np.triu(R), np.triu(B)[: len(R)])


def givens_qr(case: Case, got: Any) -> Slips:
    A, mode = case.args.values()
    (m, n), k = A.shape, min(A.shape)
    Q, R = got if isinstance(got, tuple) else (None, got)
    right = np.linalg.qr(A).R
    r_is_right = alike(R[:k], right)
    down = [(i - 1, i, j) for j in range(n) for i in range(j + 1, m)]
    pivot = [(j, i, j) for j in range(n) for i in range(j + 1, m)]
    up = sorted(down, key=lambda place: (place[2], -place[1]))

    def with_q(holds: Any) -> Any:
        return lambda: None if Q is None else r_is_right and holds()

    return {
        'Mode "r" returns a tuple. It should return R alone.': lambda: (
            mode == "r" and Q is not None
        ),
        'Q or R is not cut to min(m, n), as it must be in the modes "reduced" and "r".': lambda: (
            mode != "complete" and m > k and (len(R) == m or np.shape(Q) == (m, m))
        ),
        'Q or R is cut short in mode "complete", where Q is m × m and R is m × n.': lambda: (
            mode == "complete" and m > k and (len(R) == k or np.shape(Q) == (m, k))
        ),
        "R is cut to a square, which loses columns of a wide matrix.": lambda: (
            R.shape == (k, k) != (k, n)
        ),
        "The order is wrong: neighbouring rows are rotated from the top down, so each rotation "
        "fills the zero that the one before made. Go from the bottom up.": lambda: (
            not r_is_right and _shows(R, _swept(A, down))
        ),
        "The order is wrong: the columns must be cleared from left to right.": lambda: (
            not r_is_right
            and any(_shows(R, _swept(A, sorted(o, key=lambda p: -p[2]))) for o in (up, pivot))
        ),
        "The rotations are taken from the original A, not from the matrix as it is now.": lambda: (
            not r_is_right and any(_shows(R, _swept(A, order, True)) for order in (up, pivot))
        ),
        "The loop stops one column early. In a tall matrix the last column must be cleared too.": (
            lambda: (
                m > n
                and not r_is_right
                and any(_shows(R, _swept(A, [p for p in o if p[2] < n - 1])) for o in (up, pivot))
            )
        ),
        "The inner loop leaves out the entry just below the diagonal.": lambda: (
            not r_is_right
            and any(_shows(R, _swept(A, [p for p in o if p[1] > p[2] + 1])) for o in (up, pivot))
        ),
        "The inner loop leaves out the last row.": lambda: (
            not r_is_right
            and any(_shows(R, _swept(A, [p for p in o if p[1] < m - 1])) for o in (up, pivot))
        ),
        _ONE_COLUMN: lambda: (
            alike(R[0, 0], right[0, 0]) and near(R[0, 1:], A[0, 1:]) if n > 1 else None
        ),
        "Q is still the identity: the rotations never reach it.": with_q(
            lambda: near(Q, np.eye(*Q.shape))
        ),
        "You return Qᵀ, the product of the rotations. Q is its transpose.": lambda: (
            r_is_right and near(Q.T @ R, A) if np.shape(Q) == (m, m) else None
        ),
        'In mode "reduced", Q is cut along the wrong axis: it keeps its first k columns, which are '
        "the first k rows of Qᵀ.": with_q(lambda: mode == "reduced" and m > k),
    }


def hessenberg_qr(case: Case, got: Any) -> Slips:
    H = case.args["H"]
    n, (pairs, R) = len(H), got
    places = [(k, k + 1, k) for k in range(n - 1)]

    def lead_to_r(rotations: Any) -> bool:
        B = H
        for k, (c, s) in enumerate(rotations):
            B = apply_givens(c, s, k, k + 1, B)
        return near(B, R)

    return {
        "Each record holds more than the pair (c, s).": lambda: pairs[0].size > 2,
        "The loop stops one rotation early: there are n − 1.": lambda: len(pairs) == n - 2,
        "There is a record too many: n − 1 rotations are enough.": lambda: len(pairs) == n,
        "The stored s has the opposite sign to the one that was applied.": lambda: lead_to_r(
            pairs * [1, -1]
        ),
        "The pairs are stored as (s, c), not as (c, s).": lambda: lead_to_r(pairs[:, ::-1]),
        "The rotations are stored in reverse order.": lambda: lead_to_r(pairs[::-1]),
        "R is still H: the result of the rotations is not stored.": lambda: _shows(R, H),
        "Rotation k must come from the matrix as the earlier rotations left it, not from H.": (
            lambda: n > 2 and _shows(R, _swept(H, places, stale=True))
        ),
        "The order is wrong: from the bottom up, rotations fill zeros. Start at the top.": lambda: (
            n > 2 and _shows(R, _swept(H, places[::-1]))
        ),
        _ONE_COLUMN: lambda: near(R[0, 1:], H[0, 1:]) and not near(R[0, 0], H[0, 0]),
        "A rotation acts on a 2 × 2 block only. It must act on the whole of both rows.": lambda: (
            n > 2 and near(R[0, 2:], H[0, 2:])
        ),
    }


def add_row(case: Case, got: Any) -> Slips:
    R, row = case.args.values()
    n, stacked = len(R), np.vstack([R, row])
    places = [(k, n, k) for k in range(n)]
    return {
        "The emptied row is returned too. Return the n × n triangle.": lambda: (
            got.shape == (n + 1, n)
        ),
        "R comes back as it was: the result of the rotations is not stored.": lambda: near(got, R),
        "Each rotation is taken from the new row as it came, not as it is now.": lambda: _shows(
            got, _swept(stacked, places, stale=True)
        ),
        "The loop stops one early: the last entry of the new row is not removed.": lambda: _shows(
            got, _swept(stacked, places[:-1])
        ),
        "The order is wrong: the new row must be cleared from left to right.": lambda: _shows(
            got, _swept(stacked, places[::-1])
        ),
        "The new row is never updated. Each rotation changes the new row too, and the next one "
        "must see that change.": lambda: (
            alike(np.diag(got), np.hypot(np.diag(R), row)) and not near(got[0, 1:], R[0, 1:])
        ),
        "Only one row of R is rotated against the new row. Entry k needs row k.": lambda: any(
            _shows(got, _swept(stacked, [(j, n, k) for k in range(n)])) for j in (0, n - 1)
        ),
        _ONE_COLUMN: lambda: near(np.triu(got, 1), np.triu(R, 1)) and not same_gram(got, R),
    }
