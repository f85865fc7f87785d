"""Lab 1: least squares by Householder QR, and a seasonal fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course import linalg
from nla_course.checking._effects import Pattern
from nla_course.checking._library import all_but
from nla_course.checking._properties import (
    array,
    close,
    largest,
    number,
    parts,
    prefer_arrays,
    require_equal,
    require_triangular,
    same_gram,
)
from nla_course.checking._steps import Budget, Case, Fault, Step
from nla_course.labs import _inputs as inputs
from nla_course.labs._inputs import floats
from nla_course.labs.slips import _lab1 as slips


def _substitution_cases(rng: Generator) -> Iterator[Case]:
    R, b = floats([[2, 1], [0, 4]]), floats([4, 2])
    three = floats([[2, 1, 1], [0, -3, 1], [0, 0, 4]]), floats([7, 9, 5])
    yield Case("a single equation", {"R": floats([[2]]), "b": floats([3])})
    for matrix, rhs in (R, b), three, (three[0] * [1, 1, 3], floats([0, 2, 0])):
        yield Case("a triangular system", {"R": matrix, "b": rhs})
    for n in 4, int(rng.integers(5, 9)):
        triangle = np.linalg.qr(inputs.of_rank(rng, n, n, n)).R
        yield Case("a triangular system", {"R": triangle, "b": rng.normal(size=n)})
    for matrix, rhs in (R, b), three:
        integers = {"R": matrix.astype(int), "b": rhs.astype(int)}
        yield Case("a system of integers", integers, inputs.INTEGERS)
    for kind, rows, trap in inputs.small(np.c_[R, b]):
        yield Case(kind, {"R": rows[:, :2], "b": rows[:, 2]}, trap)
    product = (
        "It fails when many diagonal entries are small. Is a determinant, or any product of "
        "them, tested? That underflows to 0: test each entry."
    )
    for n in 18, 20:
        tiny = {"R": 1e-20 * np.triu(np.ones((n, n))), "b": 1e-20 * np.ones(n)}
        yield Case("a long diagonal of small entries", tiny, product)
    silent = (
        "A zero anywhere on the diagonal must raise `np.linalg.LinAlgError`, and no other error. "
        "NumPy divides by zero with no more than a warning, so test every diagonal entry yourself."
    )
    for diagonal in [2, 0], [0, 4], [2, 0, 1]:
        n = len(diagonal)
        singular = {"R": np.diag(diagonal) + np.eye(n, k=1), "b": np.ones(n)}
        yield Case("a zero on the diagonal", singular, silent, raises=np.linalg.LinAlgError)


def _verify_substitution(case: Case, value: Any) -> None:
    R, b = case.args.values()
    require_equal(array(value, "x", b.shape), np.linalg.solve(R, b), "x")
    prefer_arrays(value)


def _reflector_cases(rng: Generator) -> Iterator[Case]:
    def cases(kind: str, trap: str, *vectors: Any, essential: bool = False) -> list[Case]:
        return [Case(kind, {"x": floats(x)}, trap, essential=essential) for x in vectors]

    drawn = rng.normal(size=4), rng.normal(size=rng.integers(5, 9))
    yield from cases("an ordinary vector", "", [3, 4], [-3, 4], [2, -1, 2], [-2, -3, -6], *drawn)
    for x in np.array([1, 2]), np.array([2, -1, 3]):
        yield Case("a vector of integers", {"x": x}, inputs.INTEGERS)
    for kind, x, trap in inputs.small(floats([3, 4])):
        yield Case(kind, {"x": x}, trap)
    yield from cases(
        "a vector close to the first axis",
        "Digits are lost when x is close to the first axis, as when the first entry of u cancels "
        "or small entries are taken for zero. Is ‖x‖ added with the sign of the first entry of x?",
        *([first, second] for first in (1, -1) for second in (1e-9, -1e-9)),
        essential=True,
    )
    yield from cases(
        "a vector whose first entry is zero",
        "A zero first entry is mishandled. Is it divided by, or its sign used? `np.sign(0)` is "
        "0: let zero count as positive.",
        [0, 2],
        [0, 3, -4],
    )
    unsigned = (
        "It fails when the entries that matter are negative. Is the scale the largest magnitude, "
        "`np.abs(x).max()`, and not the largest entry?"
    )
    yield from cases("a vector without a positive entry", unsigned, [-3, 0, -4], [-1, -2, 0])
    single = "A vector of one entry is mishandled: there is no second entry to look at."
    yield from cases("a vector of length 1", single, [2], [-3])
    zero = "The zero vector is mishandled. It cannot be scaled: return zeros for it at once."
    yield from cases("the zero vector", zero, [0, 0], [0, 0, 0])
    for kind, x, trap in inputs.rescaled(floats([3, 4])):
        yield Case(kind, {"x": x}, trap)
    yield from cases("a huge negative entry", unsigned, [1, -1e200], [-1e200, 2, -1e200])


def _verify_reflector(case: Case, value: Any) -> None:
    x = case.args["x"]
    u = array(value, "u", x.shape)
    if u.any() and not x.any():
        raise Fault("`u` should be zero.")
    u = u / (largest(u) or 1)
    image = x - 2 * u * (u @ x) / (u @ u or 1)
    if not close(image[1:], np.zeros(len(x) - 1), largest(x)):
        raise Fault(f"Hx keeps an entry of size {largest(image[1:]):.3g} below the first.")
    prefer_arrays(value)


def _unit_reflector(x: Any) -> np.ndarray:
    """Of length 1, which also serves a student who leaves out the division by uᵀu."""
    u = linalg.householder_vector(x)
    return u / (np.hypot.reduce(u, initial=0) or 1)


def _problems(rng: Generator) -> Iterator[Case]:
    A, b = floats([[1, 0], [1, 1], [1, 2]]), floats([1, 0, 2])
    yield Case("a single column", {"A": floats([[3], [4]]), "b": floats([1, 2])})
    yield Case("a line through three points", {"A": A, "b": b})
    for name, m, n in [*inputs.shapes(rng), ("square", 3, 3), ("tall", 6, 3)]:
        if m >= n:
            problem = {"A": inputs.of_rank(rng, m, n, n), "b": rng.normal(size=m)}
            yield Case(f"a {name} matrix", problem)
    yield Case("a matrix of integers", {"A": A.astype(int), "b": b}, inputs.INTEGERS)
    yield Case("integers throughout", {"A": A.astype(int), "b": b.astype(int)}, inputs.INTEGERS)
    whole = {"A": np.array([[2, 1], [1, 3], [4, 1]]), "b": np.array([3, 1, 2])}
    yield Case("integers throughout", whole, inputs.INTEGERS)
    yield Case("a right-hand side of integers", {"A": A, "b": b.astype(int)}, inputs.INTEGERS)
    for kind, rows, trap in inputs.small(np.c_[A, b]):
        yield Case(kind, {"A": rows[:, :2], "b": rows[:, 2]}, trap)


def _triangularize_cases(rng: Generator) -> Iterator[Case]:
    yield from _problems(rng)
    for kind, A, trap in inputs.hard_to_factor(rng):
        yield Case(kind, {"A": A, "b": np.arange(1.0, len(A) + 1)}, trap)
    yield Case(
        "a matrix with 1500 rows",
        {"A": rng.normal(size=(1500, 2)), "b": rng.normal(size=1500)},
        "It needs the memory of an m × m matrix, such as H, Q or uuᵀ. Compute `u @ B` first, "
        "then its outer product with u.",
        budget=Budget(memory=4_000_000),
    )


def _verify_triangularize(case: Case, value: Any) -> None:
    A, b = case.args.values()
    m, n = A.shape
    R, c = parts(value, "R", "c")
    R, c = array(R, "R", (n, n)), array(c, "c", (m,))
    require_triangular(R, "R", largest(A))
    if not same_gram(R, A):
        raise Fault("RᵀR differs from AᵀA, so R does not come from A by reflections.")
    if not same_gram(np.c_[np.pad(R, [(0, m - n), (0, 0)]), c], np.c_[A, b]):
        cause = "b does not get every reflection that A gets, on the same rows and in that order."
        raise Fault("`R` is right, but `c` is not Qᵀb.", cause)
    prefer_arrays(*value)


def _triangularize(A: Any, b: Any) -> tuple[np.ndarray, np.ndarray]:
    (m, n), T = np.shape(A), np.asarray(linalg.qr(np.c_[A, b], "r"))
    return T[:n, :n], np.pad(T[:, n], (0, m - len(T)))


def _least_squares_cases(rng: Generator) -> Iterator[Case]:
    yield from _problems(rng)
    squared = (
        "Digits are lost as they are with the normal equations: to form AᵀA squares the condition "
        "number. Reflect A itself, and drop no small entry."
    )
    for A in (
        floats([[1, 1], [1e-9, 0], [0, 1e-9]]),
        inputs.with_spectrum(rng, 6, 3, [1, 1e-3, 1e-7]),
        inputs.with_spectrum(rng, 5, 3, [1, 1e-2, 1e-7]),
    ):
        b = A @ np.arange(1, A.shape[1] + 1)
        yield Case("nearly dependent columns", {"A": A, "b": b}, squared, essential=True)
    cancels = (
        "It fails where the residual is tiny beside b. A difference of two squared norms loses "
        "it: is it read off the last m − n entries of c?"
    )
    for rows, entries in ([[1], [0]], [1, 1e-9]), ([[3, 0], [4, 1], [0, 0]], [3, 5, 4e-9]):
        yield Case("a tiny residual", {"A": floats(rows), "b": floats(entries)}, cancels)


def _verify_least_squares(case: Case, value: Any) -> None:
    A, b = case.args.values()
    x, residual_norm = parts(value, "x", "residual_norm", ragged=True)
    best = np.linalg.lstsq(A, b)[0]
    require_equal(array(x, "x", best.shape), best, "x", tol=1e-13 * max(100, np.linalg.cond(A)))
    got, wanted = number(residual_norm, "residual_norm"), np.linalg.norm(b - A @ best)
    if not close(got, wanted, largest(b), 1e-11):
        cause = "`residual_norm` is not the 2-norm of all the last m − n entries of c."
        raise Fault(f"x is right, but `residual_norm` is {got:.10g}, not {wanted:.10g}.", cause)
    prefer_arrays(x)


def _matrix_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, t: Any, degree: int, harmonics: int, trap: str = "") -> Case:
        return Case(kind, {"t": t, "degree": degree, "harmonics": harmonics}, trap)

    t = floats([0.25, 0.5, 1.125])
    yield case("a line and one wave", t, 1, 1)
    for degree, harmonics in (2, 2), (1, 3), (3, 4), rng.integers(2, 5, 2).tolist():
        yield case("a polynomial and several waves", rng.uniform(-2, 2, 5), degree, harmonics)
    for n in 1, 2:
        empty = "`harmonics = 0` is mishandled: the polynomial columns must come back alone."
        yield case("a model without waves", t, n, 0, empty)
        constant = "`degree = 0` is mishandled: the polynomial is then the column of ones alone."
        yield case("a polynomial of degree 0", t, 0, n, constant)
        yield case("times that are integers", np.array([1, 2, 5]), n, 1, inputs.INTEGERS)
    wraps = (
        "It fails on high powers of whole numbers, which as integers overflow without a warning. "
        "Is t converted to floats first?"
    )
    for degree in 6, 7:
        yield case("whole years", np.array([1990, 2000]), degree, 1, wraps)


def _verify_matrix(case: Case, value: Any) -> None:
    wanted = slips.model(*case.args.values())
    A = array(value, "the matrix", wanted.shape)
    for j, column in enumerate(wanted.T):
        scale = max(1, largest(column))
        if not close(A[:, j], column, scale, 1e-9):
            if any(close(other, column, scale, 1e-9) for other in A.T):
                cause = "The columns are in another order than the contract's."
            elif j <= case.args["degree"]:
                cause = "A polynomial column is wrong: column j holds the j-th power of t."
            else:
                cause = Pattern(
                    "The powers are right, but a wave is not. Is its angle 2πkt, from k = 1? Has "
                    "each cosine and each sine a column of its own?"
                )
            raise Fault(f"Column {j} is wrong.", cause)
    prefer_arrays(value)


def _forecast_cases(rng: Generator) -> Iterator[Case]:
    far = (
        "Digits are lost when the times are near 2000, where their powers are almost parallel. "
        "Is time counted from the record's middle, for t and t_new alike?"
    )

    def case(kind: str, t: np.ndarray, degree: int, harmonics: int, trap: str = "") -> Case:
        y = np.round(t - t[0] + 3 * np.sin(2 * np.pi * t) + rng.normal(size=len(t)), 2)
        t_new = t[-1] + np.round(rng.uniform(0.1, 1, 2), 2)
        args = {"t": t, "y": y, "t_new": t_new, "degree": degree, "harmonics": harmonics}
        return Case(kind, args, trap, essential=trap == far)

    yield case("a short record", floats([1, 1.25, 1.5, 1.75, 2, 2.25]), 1, 1)
    for start, degree, harmonics in (0, 2, 2), (3.3, 2, 1), (0.7, 1, 3):
        t = start + 0.13 * np.arange(rng.integers(30, 50))
        yield case("a record of several years", t, degree, harmonics)
    for start in 1970, 2001.5:
        yield case("calendar years and a high degree", start + 0.23 * np.arange(90), 6, 1, far)
    fixed = (
        "It is accurate on calendar years, but not on times near 0. Is the middle computed from t, "
        "and not a fixed year?"
    )
    for start in 0, 3.3:
        yield case("small times and a high degree", start + 0.23 * np.arange(90), 6, 1, fixed)


def _verify_forecast(case: Case, value: Any) -> None:
    t, y, t_new, degree, harmonics = case.args.values()
    wanted = slips.fitted(t - t.mean(), y, t_new - t.mean(), degree, harmonics)
    got = array(value, "the forecast", t_new.shape, "Is there one value for each entry of t_new?")
    require_equal(got, wanted, "the forecast", scale=largest(y), tol=1e-7)


STEPS = (
    Step(
        "Back substitution",
        "back_substitute",
        3,
        _substitution_cases,
        _verify_substitution,
        all_but(),
        ("Does the loop go from the last row to row 0?", "Does row i use all of `x[i + 1:]`?"),
        slips.back_substitute,
        linalg.back_substitution,
    ),
    Step(
        "A Householder vector",
        "reflector",
        4,
        _reflector_cases,
        _verify_reflector,
        all_but(),
        ("Does u differ from a multiple of x in its first entry only, and by the 2-norm?",),
        slips.reflector,
        _unit_reflector,
    ),
    Step(
        "Reflect to a triangle",
        "triangularize",
        5,
        _triangularize_cases,
        _verify_triangularize,
        all_but("reflector"),
        (
            "Does reflector k come from column k as it is now, from the diagonal down?",
            "Does it act on all remaining columns, with the factor 2/(uᵀu)?",
        ),
        slips.triangularize,
        _triangularize,
        (".*(reflect|house).*", "call of `reflector`"),
    ),
    Step(
        "Least squares",
        "least_squares",
        3,
        _least_squares_cases,
        _verify_least_squares,
        all_but("reflector", "triangular"),
        ("Does x solve Rx = c[:n], where c is b after the reflections?",),
        slips.least_squares,
        lambda A, b: linalg.lstsq(A, b, rtol=0)[:2],
        ("triangularize|.*(reflect|house).*", "reflection"),
    ),
    Step(
        "A trend and a season",
        "seasonal_matrix",
        2,
        _matrix_cases,
        _verify_matrix,
        all_but(),
        ("Is there a row for each time?", "Are there degree + 1 powers, and two columns a wave?"),
        slips.seasonal_matrix,
        slips.model,
    ),
    Step(
        "A forecast",
        "forecast",
        3,
        _forecast_cases,
        _verify_forecast,
        all_but("reflector", "triangular", "solve", "qr", "svd", "lstsq"),
        ("Are t and t_new shifted alike?", "Is the same model used to fit and to evaluate?"),
        slips.forecast,
    ),
)
