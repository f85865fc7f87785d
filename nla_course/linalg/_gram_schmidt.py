"""Classical and modified Gram–Schmidt: equal on paper, unequal in floating point.

Both turn the columns of W into those of Q in place and fill in R. They pause after each step to
say what they did ("subtract", "normalize" or "expand") and at which column.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from nla_course.linalg._checks import Array, epsilon, tolerance
from nla_course.linalg._full_rank import is_nearly_singular
from nla_course.linalg._householder import householder_sweep
from nla_course.linalg._scaling import norm


def classical_sweep(W: Array, R: Array) -> Iterator[tuple[str, int]]:
    """Take from each column, all at once, its components along the finished columns."""
    lengths = norm(W)
    for j in range(len(R)):
        if j > 0:
            R[:j, j] = W[:, :j].T @ W[:, j]
            W[:, j] -= W[:, :j] @ R[:j, j]
            yield "subtract", j
        _normalize(W, R, j, lengths[j])
        yield "normalize", j
    yield from _finish(W, R, lengths)


def modified_sweep(W: Array, R: Array) -> Iterator[tuple[str, int]]:
    """Take each finished column out of all later ones, so that later steps see earlier errors."""
    lengths = norm(W)
    for j in range(len(R)):
        _normalize(W, R, j, lengths[j])
        yield "normalize", j
        if j + 1 < W.shape[1]:
            R[j, j + 1 :] = W[:, j] @ W[:, j + 1 :]
            W[:, j + 1 :] -= np.outer(W[:, j], R[j, j + 1 :])
            yield "subtract", j
    yield from _finish(W, R, lengths)


GRAM_SCHMIDT = {"cgs": classical_sweep, "mgs": modified_sweep}


def _normalize(W: Array, R: Array, j: int, length: float) -> None:
    Q, v = W[:, :j], W[:, j]
    R[j, j] = new = norm(v)
    if new < epsilon(W) ** 0.5 * length:
        # So little is left that it may be rounding error lying along Q. Look again, only to judge.
        new = min(new, norm(v - Q @ (Q.T @ v)))
    if new <= tolerance(W) * length:
        cause = "is zero" if length == 0 else "depends linearly on the columns before it"
        raise _refusal(f"column {j} of A (counted from 0) {cause}, to working precision")
    v /= R[j, j]


def _is_dependent(Q: Array, R: Array) -> bool:
    """Whether the columns of QR are dependent to working precision."""
    # Dependent columns can leave the classical R a σₙ near √eps. The cube root adds a margin.
    if not is_nearly_singular(R, epsilon(R) ** (1 / 3)):
        return False
    # Q may be far from orthogonal here, and hide a part of the dependence. Move that part into R.
    S = Q.copy()
    deque(householder_sweep(S), maxlen=0)
    return is_nearly_singular(S[: len(R)] @ R, len(R) ** 0.5 * epsilon(R))


def _finish(W: Array, R: Array, lengths: Array) -> Iterator[tuple[str, int]]:
    """Catch a dependence that no one column showed, then express a wide matrix's extra columns."""
    (m, n), k = W.shape, len(R)
    if _is_dependent(W[:, :k], R[:, :k]):
        raise _refusal(f"the first {k} columns of A are linearly dependent, to working precision")
    if not 0 < m < n:
        return
    Q, rest = W[:, :m], W[:, m:]
    for _ in range(50):  # one pass would do if Q were exactly orthogonal
        coefficients = Q.T @ rest
        R[:, m:] += coefficients
        rest -= Q @ coefficients
        left = norm(rest)
        if (left <= tolerance(W) * lengths[m:]).all():
            rest[:] = 0
            yield "expand", m
            return
        if (left > lengths[m:]).any():
            break
    raise _refusal(f"the first {m} columns of this wide A are too close to linearly dependent")


def _refusal(cause: str) -> np.linalg.LinAlgError:
    return np.linalg.LinAlgError(
        f"Gram–Schmidt cannot go on: {cause}. Use method='householder' or pivoted_qr, "
        "which accept dependent columns"
    )
