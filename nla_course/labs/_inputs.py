"""Inputs that the cases of several labs are built from, and the traps that go with them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

INTEGERS = (
    "This works on floats but not on integers. Such code usually truncates integers: an integer "
    "array, and any copy, stack or `zeros_like` of it, stays one when you assign to it. Convert "
    "with `np.array(..., dtype=float)`."
)
ABSOLUTE = (
    "It is right at ordinary sizes, but not when the same input is scaled, so a test or a term "
    "depends on the scale. Often a tolerance is absolute, as in `np.isclose(x, 0)` or `x + "
    "1e-16`, or is scaled twice."
)
OVERFLOW = (
    "It is right at ordinary sizes but not at huge ones, where a square or a product overflows, "
    "also inside `np.linalg.norm`. Is every number scaled before it is squared?"
)
UNDERFLOW = (
    "It is right at ordinary sizes but not at tiny ones, where a square or a product underflows "
    "to 0, also inside `np.linalg.norm`. Is every number divided by the largest magnitude, with "
    "nothing added to that, before it is squared?"
)
DEFAULT_RTOL = "When `rtol` is None, the tolerance is not `max(m, n) * np.finfo(float).eps`."
GIVEN_RTOL = "The cut-off is not the caller's `rtol` times the largest value."
ZERO_RTOL = (
    "`rtol=0` is mishandled. Is it taken for None, as by `rtol or default` or `if not rtol`? "
    "Test with `is None`."
)
ZERO_MATRIX = (
    "The zero matrix is mishandled. Its rank is 0. Do you count only what is strictly above the "
    "tolerance, never divide by the largest value, and allow for empty slices?"
)
FULL_SVD = (
    "A huge square matrix is formed, as the full SVD does. Pass `full_matrices=False`, and form "
    "nothing of that size yourself."
)


def floats(entries: Any) -> np.ndarray:
    return np.array(entries, dtype=float)


def orthonormal(rng: np.random.Generator, m: int, n: int) -> np.ndarray:
    return np.linalg.qr(rng.standard_normal((m, n))).Q


def with_spectrum(rng: np.random.Generator, m: int, n: int, values: Any) -> np.ndarray:
    """An m × n matrix whose nonzero singular values are ``values``."""
    k = len(values)
    return orthonormal(rng, m, k) * values @ orthonormal(rng, n, k).T


def of_rank(rng: np.random.Generator, m: int, n: int, rank: int) -> np.ndarray:
    """A well-conditioned matrix of that rank."""
    return with_spectrum(rng, m, n, rng.uniform(1, 5, rank))


def shapes(rng: np.random.Generator) -> Iterator[tuple[str, int, int]]:
    """A square, a tall and a wide shape, each with its name."""
    n = int(rng.integers(4, 7))
    m = n + int(rng.integers(2, 5))
    yield from (("square", n, n), ("tall", m, n), ("wide", n, m))


def rank_two() -> np.ndarray:
    """Its rank is 2, but no factorization in floating point finds an exact zero."""
    return floats([[1, 2, 3], [2, 4, 6], [1, 1, 1], [3, 5, 7]])


def small(A: np.ndarray) -> Iterator[tuple[str, np.ndarray, str]]:
    """``A`` below any fixed tolerance: the kind of case, the matrix and the trap."""
    for scale in 1e-20, 1e-40:
        yield f"entries near {scale:g}", scale * A, ABSOLUTE


def rescaled(A: np.ndarray) -> Iterator[tuple[str, np.ndarray, str]]:
    """The same, and then at scales whose squares are no floats."""
    yield from small(A)
    yield "entries near 1e-90", 1e-90 * A, ABSOLUTE
    for power, trap in (200, OVERFLOW), (170, OVERFLOW), (-200, UNDERFLOW), (-185, UNDERFLOW):
        yield f"entries near 1e{power}", 10.0**power * A, trap


def hard_to_factor(rng: np.random.Generator) -> Iterator[tuple[str, np.ndarray, str]]:
    """Matrices on which a QR factorization may stumble, in the form of ``small``."""
    yield "a matrix of integers", np.array([[1, 2], [3, 4]]), INTEGERS
    yield "a matrix of integers", rng.integers(1, 10, (4, 3)), INTEGERS
    corner = (
        "A zero on the diagonal is mishandled. The entries under it must still be removed, "
        "`np.sign(0)` is 0, and nothing may be divided by it."
    )
    for A in [[0, 1], [1, 1]], [[0, 1], [3, 1], [4, 0]]:
        yield "a zero in the corner", floats(A), corner
    zero = "A column that is zero already is mishandled. It needs no transformation, and no 0/0."
    for A in [[0], [0]], [[1, 0], [2, 0], [2, 0]]:
        yield "a zero column", floats(A), zero
    stops = "The work stops at a zero column, or goes astray. Skip it, and go on with the next."
    for A in [[0, 1], [0, 1]], [[0, 1], [0, 2], [0, 3]], [[0, 1, 1], [0, 2, 0], [0, 2, 3]]:
        yield "a zero column before another", floats(A), stops
    sparse = (
        "A zero under the diagonal is mishandled. The other entries of its column must still be "
        "removed."
    )
    for A in [[1, 2], [3, 1], [0, 4]], [[1, 2], [0, 1], [3, 4]]:
        for B in A, [*A, [2, 1], [0, 3]]:
            yield "a zero under the diagonal", floats(B), sparse
    lost = (
        "Accuracy is lost when columns are nearly dependent, as it is with Gram–Schmidt, with "
        "AᵀA, or when small entries are taken for zero."
    )
    for m in 7, 5:
        yield "nearly dependent columns", with_spectrum(rng, m, 4, [1, 1e-3, 1e-7, 1e-11]), lost


def hard_to_rank(rng: np.random.Generator) -> Iterator[tuple[str, dict[str, Any], str, int]]:
    """Matrices whose rank is easily misjudged: the kind, A and rtol, the trap and the rank."""
    for scale in 1e-20, 1e20, 1e-40, 1e40:
        A = scale * of_rank(rng, 4, 3, 2)
        yield f"entries near {scale:g}", {"A": A, "rtol": 1e-10}, ABSOLUTE, 2
    for shape, rtol in ((3, 2), None), ((2, 3), 1e-10):
        yield "the zero matrix", {"A": np.zeros(shape), "rtol": rtol}, ZERO_MATRIX, 0
    for rtol in 1e-2, 1e-4, 1e-13:
        for factor, rank in (1.3, 5), (0.8, 4):
            args = {"A": np.diag([3, 2.9, 2.8, 2.7, 3 * factor * rtol]), "rtol": rtol}
            yield "a value near the caller's tolerance", args, GIVEN_RTOL, rank
    near = "a value near the default tolerance"
    for last, rank in (7e-16, 3), (1.1e-15, 4), (2e-15, 4):
        yield near, {"A": np.diag([1, 1, 1, last]), "rtol": None}, DEFAULT_RTOL, rank
    for last, rank in (2e-15, 1), (7e-16, 1), (3e-15, 2):
        tall = np.eye(12, 2) * [1, last]
        for A in tall, tall.T:
            yield near, {"A": A, "rtol": None}, DEFAULT_RTOL, rank
    for rtol, A in (0, np.diag([1, 1e-18])), (0.0, np.diag([2, 1e-17, 0])):
        yield "rtol = 0", {"A": A, "rtol": rtol}, ZERO_RTOL, 2


def ties() -> Iterator[tuple[str, dict[str, Any], str, int]]:
    """More of the same, for steps in which no rounding comes before the count."""
    strict = "A value equal to the tolerance is counted. It must be strictly above it."
    for diagonal, rtol, rank in ([4, 2], 0.5, 1), ([8, 4, 2], 0.25, 2), ([4, 2], 1.0, 0):
        args = {"A": np.diag(floats(diagonal)), "rtol": rtol}
        yield "a value equal to the tolerance", args, strict, rank
