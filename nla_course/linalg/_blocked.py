"""Householder QR with nearly all of its flops in matrix products.

One reflector reads the whole matrix to do four flops an entry, so the processor waits for memory.
But a product of b reflectors is I − VTVᵀ, with their vectors in V and a b × b triangular T (the
compact WY form), and applying that does 4b flops for each entry read. Matrices are stored by
columns here (order "F"), so that each vector lies in one piece.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nla_course.linalg._checks import Array
from nla_course.linalg._householder import mirror

LEAF = 8  # a panel this narrow is factored column by column
CACHED = 32_768  # and so is one with this few entries, which the cache holds
PANEL = 128  # the most reflectors in one block: T's own cost grows with it
ROWS = 9000  # a taller matrix is taken in slabs, so that the work stays in the cache
STRIP = 384  # columns updated at a time
BUFFER = 128  # to subtract, NumPy copies columns that are shorter than its buffer out and back


class Block(NamedTuple):
    """The reflectors I − VTVᵀ, acting on the given `rows` of a matrix."""

    rows: NDArray[np.intp]
    V: Array
    T: Array

    @property
    def first(self) -> int:
        return int(self.rows[0])

    def apply(self, B: Array, transpose: bool) -> None:
        """Overwrite B with (I − VTVᵀ)B, or with the transpose of that matrix times B."""
        C = B[self.rows]
        C -= self.V @ ((self.T.T if transpose else self.T) @ (self.V.T @ C))
        B[self.rows] = C

    def vectors(self, m: int) -> Iterator[Array]:
        """The columns of V, filled up with zeros to length m."""
        for v in self.V.T:
            u = np.zeros(m, v.dtype)
            u[self.rows] = v
            yield u


def _update(V: Array, T: Array, B: Array) -> None:
    """Overwrite B with (I − VTVᵀ)ᵀB. Written for Bᵀ, so that the product is stored as B is."""
    Y = B.T @ V @ T
    with np.errstate():  # puts the buffer size back afterwards
        np.setbufsize(BUFFER)
        for j in range(0, len(Y), STRIP):  # each piece is subtracted while it is still in the cache
            B[:, j : j + STRIP] -= (Y[j : j + STRIP] @ V.T).T


def _factor_leaf(V: Array, R: Array, T: Array, top: int) -> None:
    """As `_factor_panel`, by matrix-vector products. A column is left alone until its turn.

    Each vector is scaled to vᵀv = 2, so that its reflector is simply I − vvᵀ.
    """
    safe = float(np.finfo(V.dtype).tiny) ** 0.5
    # A reflector only subtracts multiples of its v, and Z keeps the account: reflected by all the
    # finished vectors, waiting column j would be V @ Z[:, j].
    Z = np.eye(V.shape[1], dtype=V.dtype)
    for j, (v, r, z) in enumerate(zip(V.T, R.T, Z.T, strict=True)):
        x, i = V[:, : j + 1].dot(z[: j + 1]), top + j  # the column, and the row of its diagonal
        r[:i], head = x[:i], x.item(i)
        x[: i + 1] = 0
        tail = float(x.dot(x))
        if tail > safe:
            alpha = math.sqrt(head * head + tail) * (1 if head < 0 else -1)
            x[i], scale = head - alpha, 1 / math.sqrt(alpha * (alpha - head))
        elif x.any():  # the squares may have underflowed: take the careful way
            x[i] = head
            x[i:], alpha = mirror(x[i:])
            scale = math.sqrt(2 / x.dot(x))
        else:  # nothing to clear, and v = 0 reflects nothing
            alpha, scale = head, 0
        np.multiply(x, scale, out=v)
        r[i], Z[j] = alpha, -v.dot(V).dot(Z)
        # Column j of Z is free now. Started afresh, the same rule fills it with row j of T: that
        # rule is the corner formula of `_factor_panel`, for a V₂ of one column.
        z[:j], z[j] = 0, 1
    T[:] = Z.T


def _factor_panel(V: Array, R: Array, T: Array, top: int = 0) -> None:
    """Turn a tall panel into its reflector vectors, in place, and fill in its R and T.

    Its diagonal starts in row `top`. The rows above are finished, but are not cut off: whole
    columns lie in one piece, and `dot` would copy anything else at every call.
    """
    if V.shape[1] <= LEAF or V.size <= CACHED:
        _factor_leaf(V, R, T, top)
        return
    h = V.shape[1] // 2
    V1, T1, V2, T2 = V[:, :h], T[:h, :h], V[:, h:], T[h:, h:]
    _factor_panel(V1, R[:, :h], T1, top)
    _update(V1, T1, V2)
    _factor_panel(V2, R[:, h:], T2, top + h)
    # Multiplying out (I − V₁T₁V₁ᵀ)(I − V₂T₂V₂ᵀ) gives the corner of the joint T.
    T[:h, h:] = -T1 @ (V1.T @ V2) @ T2


def _factor_slab(W: Array, size: int) -> Iterator[tuple[int, Array, Array]]:
    """Factor the first `size` columns of W in place, yielding each panel's first row, V and T."""
    width = min(PANEL, LEAF * max(2, size // (4 * LEAF)))  # at most a quarter of the columns
    for k in range(0, size, width):
        end = min(k + width, size)
        V, T = W[k:, k:end].copy(order="F"), np.zeros((end - k, end - k), W.dtype)
        W[k:size, k:end] = 0
        _factor_panel(V, W[k:end, k:end], T)
        _update(V, T, W[k:, end:])
        yield k, V, T


def _stack(R: Array, A: Array, B: Array) -> Array:
    """R on top of [A B], in order "F"."""
    W = np.empty((len(R) + len(A), R.shape[1]), A.dtype, order="F")
    W[: len(R)], bottom, n = R, W[len(R) :], A.shape[1]
    bottom[:, n:] = B
    strip = max(64, CACHED // max(n, 1))
    for i in range(0, len(A), strip):
        bottom[i : i + strip, :n] = A[i : i + strip].copy()  # read in order, reorder in the cache
    return W


def blocked_qr(A: Array, keep_q: bool, B: Array | None = None) -> tuple[list[Block], Array]:
    """The blocks of Q, if wanted, and R. A is left alone; its squares must not overflow.

    The columns of B are reflected along with A, and come back beside R as Q₁ᵀB.
    """
    (m, n), B = A.shape, A[:, :0] if B is None else B
    slabs = max(1, round(m / max(ROWS, 20 * n)))
    blocks, R = [], np.hstack([A[:0], B[:0]])
    for start, stop in pairwise(m * i // slabs for i in range(slabs + 1)):
        # The rows done so far have become R and zeros, so R stands in for them.
        rows, size = np.r_[: len(R), start:stop], min(stop, n)
        W = _stack(R, A[start:stop], B[start:stop])
        blocks += [Block(rows[k:], V, T) for k, V, T in _factor_slab(W, size) if keep_q]
        R = W[:size] if 2 * size >= len(W) else W[:size].copy(order="F")  # not to hold on to W
        del W  # lets the next slab take the same memory, which is still in the cache
    return blocks, R
