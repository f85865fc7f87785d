"""Lab 3: QR with column pivoting, and least squares at unknown rank."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course import linalg
from nla_course.checking._library import all_but
from nla_course.checking._properties import (
    TOLERANCE,
    array,
    close,
    largest,
    number,
    parts,
    prefer_arrays,
    require_equal,
    require_integers,
    require_orthonormal,
    require_triangular,
    verify_rank,
)
from nla_course.checking._steps import Case, Fault, Step
from nla_course.labs import _inputs as inputs
from nla_course.labs._inputs import floats
from nla_course.labs.slips import _lab3 as slips
from nla_course.labs.slips._lab3 import lengths

_ZERO_COLUMN = "A zero column is mishandled. Its norm is 0, and nothing may be divided by it."


def _require_lengths(got: np.ndarray, wanted: np.ndarray, tol: float) -> None:
    """Each norm is held to its own size: a pivot is chosen among the small ones too."""
    require_equal(got, wanted, "norms", tol=tol)
    for j, length in enumerate(wanted):
        require_equal(got[j], length, f"norms[{j}]", tol=tol)


def _norm_cases(rng: Generator) -> Iterator[Case]:
    A = floats([[3, 1], [4, 2]])
    yield Case("a small matrix", {"A": A})
    for negative in -A, A * [-2, 3]:
        yield Case("negative entries", {"A": negative})
    for name, m, n in inputs.shapes(rng):
        yield Case(f"a {name} matrix", {"A": rng.normal(size=(m, n))})
    for B in A, A.T:
        yield Case("a matrix of integers", {"A": B.astype(int)}, inputs.INTEGERS)
    for B in A * [1, 0], 0 * A:
        yield Case("a zero column", {"A": B}, _ZERO_COLUMN)
    for B in A * [[0], [1]], A * [[1, 0], [0, 1]]:
        yield Case("zero entries", {"A": B}, "A zero beside other entries is mishandled.")
    for kind, scaled, trap in inputs.rescaled(A):
        yield Case(kind, {"A": scaled}, trap, essential=True)
    one_scale = (
        "It fails when the columns differ vastly in size. One scale cannot serve them all: is "
        "each divided by its own largest magnitude?"
    )
    for B in A * [1e200, 1e-200], A * [1e-200, 1]:
        yield Case("a huge column beside a tiny one", {"A": B}, one_scale, essential=True)
    unsigned = (
        "It fails on columns whose largest entry is far from their largest magnitude. Do you "
        "scale by the largest absolute value?"
    )
    for B in floats([[0, 1], [-2, 1]]), -1e200 * A, floats([[1, -3], [-1e200, 0]]):
        yield Case("a column whose longest entry is negative", {"A": B}, unsigned)
    for B in floats([[0, 1], [1e200, 1]]), floats([[1, 3], [1e200, 0]]):
        yield Case("a huge entry beside a small one", {"A": B}, unsigned)


def _verify_norms(case: Case, value: Any) -> None:
    A = case.args["A"]
    _require_lengths(array(value, "norms", A.shape[1:]), lengths(A), TOLERANCE)
    prefer_arrays(value)


def _downdate_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, B: Any, trap: str = "", blank: Any = (), **given: Any) -> Case:
        """The lower rows of the columns in ``blank`` are hidden, as they need not be read."""
        B = floats(B)
        args = {"norms": lengths(B), "reference": 2 * lengths(B), "B": B}
        args |= {name: floats(values) for name, values in given.items()}
        expected = lengths(B[1:])
        B[1:, list(blank)] = 0
        return Case(kind, args, trap, expected, essential=trap in (cancels, piles_up))

    cancels = (
        "A norm is wrong where the subtraction cancels. When it is below 1e-4 of its reference, "
        "is it measured again, and from the rows `B[1:]`?"
    )
    piles_up = (
        "A norm that has shrunk in small steps is not put right. Do you compare with "
        "`reference`, not with the last norm? The errors pile up over many steps."
    )
    small = floats([[3, -5], [4, 12]])
    large = rng.uniform(1, 2, (4, rng.integers(3, 7))) * [[-1], [1], [1], [-1]]
    for B in small, large:
        yield case("an ordinary block", B)
        blanked = "a block whose lower rows are blanked out, since no norm needs them"
        yield case(blanked, B, blank=range(B.shape[1]))
    for kind, B, trap in inputs.small(small):
        yield case(kind, B, trap)
    worn = floats([[1, 3], [1e-9, 4]]), floats([[3, -2], [4, 3e-9], [0, 4e-9]])
    for B in worn:
        yield case("a column that loses nearly all of its length", B, cancels)
    negative = (
        "It fails when rounding makes the number under the root negative. Is that replaced by 0?"
    )
    for B in worn:
        shrunk = lengths(B) * (1 - 2e-16)
        yield case("a norm that rounding has made too small", B, negative, norms=shrunk)
    for ratio in 0.7e-4, 0.9e-4:
        late = (
            "A norm just below 1e-4 of its reference is not put right, as when the threshold is "
            "too low."
        )
        B = floats([[1, 3], [ratio, 4]])
        off = lengths(B) * (1 + 1e-12)
        yield case("an inaccurate norm just below the threshold", B, late, norms=off, reference=off)
    for size in 1e-7, 1e-8:
        kind = "a norm that has shrunk over many steps and is now inaccurate"
        B = floats([[3 * size, 3], [4 * size, 4]])
        yield case(kind, B, piles_up, norms=[5.001 * size, 5], reference=[1, 5])
    for ratio in 1.1e-4, 1.4e-4:
        early = (
            "A norm just above 1e-4 of its reference is taken from the lower rows, as when the "
            "threshold is too high (`10e-4` is 0.001)."
        )
        kind = "a norm just above the threshold, whose lower rows are blanked out"
        yield case(kind, small, early, [0], reference=[4 / ratio, 13])
    for B, sound in zip(worn, [1, 0], strict=True):
        every = (
            "When one norm has to be measured again, another goes wrong, as when all are "
            "measured. Measure only that one."
        )
        yield case("one norm to measure beside one to downdate", B, every, [sound])
    for B in small * [1, 0], small * [0, 1]:
        yield case("a zero column", B, _ZERO_COLUMN)
    for row in [3, -5, 1, 2, 4, 7], [2, 1]:
        empty = "A block of one row is mishandled. No row is left, so the new norms are 0."
        yield case("a block of one row", [row], empty)
    for kind, B, trap in inputs.rescaled(small):
        yield case(kind, B, trap)
    plain = (
        "A norm that is measured again is wrong for huge or tiny entries, whose squares overflow "
        "or underflow. Do you use `column_norms` for it?"
    )
    for scale in 1e200, 1e170, 1e-200, 1e-170:
        yield case("huge or tiny entries, and a norm to measure", scale * worn[1], plain)


def _verify_downdate(case: Case, value: Any) -> None:
    _, old_reference, B = case.args.values()
    norms, reference = parts(value, "norms", "reference")
    norms = array(norms, "norms", B.shape[1:])
    reference = array(reference, "reference", B.shape[1:])
    _require_lengths(norms, case.expected, 1e-7)
    measured = case.expected < 1e-4 * old_reference
    wrong = ~np.isclose(reference, np.where(measured, norms, old_reference), rtol=1e-7, atol=0)
    if wrong.any():
        cause = "A norm that is measured again must become its own reference, and does not."
        if not measured[wrong].all():
            cause = (
                "A reference changes although its norm is not below 1e-4 of it. It changes when "
                "the norm is measured again, and at no other time."
            )
        if case.trap == inputs.ABSOLUTE:  # shown only if the same block passes at ordinary sizes
            cause = (
                "The references change only when the block is scaled down, as when the threshold "
                "is absolute. It must be 1e-4 times the column's `reference`."
            )
        elif case.trap in (inputs.OVERFLOW, inputs.UNDERFLOW):
            cause = case.trap
        raise Fault("The norms are right, but `reference` is not.", cause, minor=True)
    prefer_arrays(*value)


def _downdate(norms: Any, reference: Any, B: Any) -> tuple[np.ndarray, np.ndarray]:
    """Slow but sure: it measures every norm."""
    return lengths(B[1:]), lengths(B[1:])


def _qr_cases(rng: Generator) -> Iterator[Case]:
    square = floats([[1, 2], [3, 4]])
    yield Case("a single column", {"A": floats([[3], [4]])})
    yield Case("a square matrix", {"A": square})
    yield Case("columns of different length", {"A": floats([[1, 0, 1], [1, 4, 0], [0, 1, 2]])})
    yield Case("two almost parallel columns", {"A": floats([[5, 4, 0], [0, 1, 0], [0, 0, 2]])})
    for name, m, n in inputs.shapes(rng):
        yield Case(f"a {name} matrix", {"A": rng.normal(size=(m, n)) * rng.uniform(1, 4, n)})
    for kind, A, trap in [*inputs.rescaled(square), *inputs.hard_to_factor(rng)]:
        yield Case(kind, {"A": A}, trap)
    blind = (
        "It fails where the downdated norms cancel to nothing, so that the pivot is chosen "
        "blindly. Are they recomputed?"
    )
    for tiny in 1e-12, 1e-11:
        A = floats([[1, 1, 1], [0, tiny, 0], [0, 0, 1e-9]])
        yield Case("columns that differ only in tiny entries", {"A": A}, blind)
    # Three pivots wear columns down, a thousandfold each. Their downdated norms are then rounding
    # errors near 1e-8, and would beat the column that is really the longest.
    pivots, sizes = np.diag([4, 4e-3, 4e-6, 1e-9]), floats([[1], [1e-3], [1e-6], [1e-10]])
    late = (
        "It fails when norms shrink over several steps, as when one is not measured again in "
        "time. Is the `reference` that `downdate` returns kept from one step to the next, apart "
        "from `norms`, and swapped with its column?"
    )
    matrices = [np.c_[rng.uniform(1, 2, (4, 20)) * sizes, pivots] for _ in range(2)]
    # A single worn column in second place is swapped at every step.
    matrices += [np.insert(pivots, [1], rng.uniform(1, 2, (4, 1)) * sizes, 1) for _ in range(6)]
    for A in matrices:
        yield Case("columns that shrink over several steps", {"A": A}, late)
    dependent = "Once the rank is used up the norms are 0 or pure rounding. Q must stay orthogonal."
    for A in inputs.rank_two(), inputs.of_rank(rng, 3, 4, 1):
        yield Case("dependent columns", {"A": A}, dependent)


def _verify_qr(case: Case, value: Any) -> None:
    A = case.args["A"]
    m, n = A.shape
    k = min(m, n)
    Q, R, perm = parts(value, "Q", "R", "perm")
    sizes = "Is Q cut to min(m, n) columns, and R to as many rows?"
    Q, R = array(Q, "Q", (m, k), sizes), array(R, "R", (k, n), sizes)
    order = array(perm, "perm", (n,), "Is perm a vector of column numbers?")
    if sorted(order) != list(range(n)):
        cause = (
            "Entries of `perm` are lost, as when they are overwritten, not swapped. Start from "
            "`np.arange(n)`."
        )
        raise Fault("`perm` is no permutation of 0, ..., n − 1.", cause)
    require_triangular(R, "R", largest(A), "Is every column reflected, after the swap?")
    require_orthonormal(Q, "Q", "Does Q start as the identity, and change by reflections only?")
    AP = A[:, order.astype(int)]
    if not close(Q @ R, AP):
        raise Fault(f"`Q @ R` differs from `A[:, perm]` by {largest(Q @ R - AP):.3g}.")
    for j in range(k):
        if abs(R[j, j]) < 0.999 * largest(lengths(R[j:, j:])) - 1e-14 * largest(A):
            stale = "The later pivots are not chosen by the norms of what is left of the columns."
            raise Fault(
                f"The factors are right, but pivot {j} is not the longest column that was left.",
                stale if j else "The first pivot is not chosen by the largest 2-norm.",
                advice="Are the norms downdated with the rows from k on, after the reflection?",
            )
    require_integers(perm, "perm")
    prefer_arrays(*value)


def _rank_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, R: Any, rank: int, trap: str = "", rtol: float = 1e-10) -> Case:
        args = {"R": floats(R), "rtol": rtol}
        return Case(kind, args, trap, rank, essential=trap == inputs.ABSOLUTE)

    deficient = floats([[1, 0.5], [0, 1e-16]])
    yield case("a triangle of full rank", [[1, 0.5], [0, 0.5]], 2)
    yield case("a diagonal entry at rounding level", deficient, 1)
    yield case("a negative diagonal", [[-1, 0.5], [0, -0.5]], 2)
    yield case("a negative diagonal", -deficient, 1)
    yield case("a wide triangle", [[3, 1, 2], [0, -2, 1]], 2)
    for extra_columns in 0, 2:
        n = int(rng.integers(4, 9))
        rank, shape = int(rng.integers(1, n)), (n, n + extra_columns)
        sizes = np.where(np.arange(n) < rank, 1, 1e-15) / np.arange(1, n + 1)
        R = np.triu(rng.uniform(-0.1, 0.1, shape), 1) + np.eye(*shape)
        yield case("a larger triangle", (sizes * rng.choice([-1, 1], n))[:, None] * R, rank)
    for scale in 1e-20, 1e20, 1e-40, 1e40:
        yield case(f"entries near {scale:g}", scale * deficient, 1, inputs.ABSOLUTE)
    for kind, args, trap, rank in [*inputs.hard_to_rank(rng), *inputs.ties()]:
        if args["rtol"] is not None and trap != inputs.ABSOLUTE:
            yield case(kind, args["A"], rank, trap, args["rtol"])
    slope = (
        "A steady fall is misjudged. Is each diagonal entry compared with the first, not with "
        "its neighbour?"
    )
    for n in 4, 5:
        yield case("a diagonal that falls steadily", np.diag(1e-4 ** np.arange(n)), 3, slope)


def _rank_from_r(R: Any, rtol: float) -> int:
    return linalg.numerical_rank(np.diag(np.diag(R)), rtol=rtol)


def _solution_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, A: np.ndarray, rank: int, b: Any, trap: str = "") -> Case:
        return Case(kind, {"A": A, "b": b, "rtol": 1e-10}, trap, expected=rank)

    line, b = floats([[1, 0], [1, 1], [1, 2]]), floats([1, 0, 2])
    yield case("a matrix of full rank", line, 2, b)
    yield case("a matrix of full rank", floats([[1, 0, 1], [1, 4, 0], [0, 1, 2]]), 3, b)
    yield case("dependent columns", inputs.rank_two(), 2, floats([1, 2, 3, 4]))
    for name, m, n in inputs.shapes(rng):
        for rank in min(m, n), int(rng.integers(1, min(m, n))):
            A = inputs.of_rank(rng, m, n, rank)
            yield case(f"a {name} matrix of unknown rank", A, rank, rng.normal(size=m))
    for rhs in b, floats([2, 0, 5]):
        yield case("integers", line.astype(int), 2, rhs.astype(int), inputs.INTEGERS)
    for kind, args, trap, rank in inputs.hard_to_rank(rng):
        A = args["A"]
        yield Case(kind, {"A": A, "b": A.sum(axis=1), "rtol": args["rtol"]}, trap, expected=rank)


def _verify_solution(case: Case, value: Any) -> None:
    A, b, rtol = case.args.values()
    x, rank = parts(value, "x", "rank", ragged=True)
    require_equal(number(rank, "rank"), case.expected, "rank")
    x = array(x, "x", A.shape[1:], "Has x an entry for every column, zero for those left out?")
    if np.count_nonzero(x) > case.expected:
        raise Fault(
            f"`x` has {np.count_nonzero(x)} nonzero entries, more than the rank.",
            "More columns are used than the rank allows. Solve with the leading rank × rank "
            "block of R only, and leave the rest of x zero.",
        )
    best = A @ np.linalg.lstsq(A, b, rcond=rtol)[0]
    if not close(A @ x, best, largest(b), 1e-10):
        raise Fault(
            f"The residual has norm {np.linalg.norm(b - A @ x):.6g}, "
            f"and {np.linalg.norm(b - best):.6g} is possible."
        )


STEPS = (
    Step(
        "Column norms",
        "column_norms",
        2,
        _norm_cases,
        _verify_norms,
        all_but(),
        ("Is each column divided by its own largest magnitude, and its norm scaled back?",),
        slips.column_norms,
        lengths,
    ),
    Step(
        "Downdating",
        "downdate",
        5,
        _downdate_cases,
        _verify_downdate,
        all_but(),
        ("Is the new norm squared the old norm squared, minus the top entry squared?",),
        slips.downdate,
        _downdate,
    ),
    Step(
        "Pivoted QR",
        "pivoted_qr",
        7,
        _qr_cases,
        _verify_qr,
        all_but("reflector"),
        (
            "Are whole columns swapped, and `perm`, the norms and the references with them?",
            "Does each reflection reach R from the left and Q from the right?",
        ),
        slips.pivoted_qr,
        lambda A: linalg.pivoted_qr(A)[:3],
        ("downdate", "call of `downdate`"),
    ),
    Step(
        "Numerical rank",
        "rank_from_r",
        2,
        _rank_cases,
        verify_rank,
        all_but(),
        ("Do you count the diagonal entries whose size exceeds rtol times that of the first?",),
        slips.rank_from_r,
        _rank_from_r,
    ),
    Step(
        "Least squares at unknown rank",
        "basic_solution",
        4,
        _solution_cases,
        _verify_solution,
        all_but("reflector", "triangular"),
        ("Does y solve R₁₁y = Q₁ᵀb?", "Does entry k of y go to place `perm[k]` of x?"),
        slips.basic_solution,
        _method=("pivoted_qr", "call of `pivoted_qr`"),
    ),
)
