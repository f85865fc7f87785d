"""Lab 4: rank, minimum-norm solutions and the pseudoinverse, from the SVD."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.linalg
from numpy.random import Generator

from nla_course import linalg
from nla_course.checking._effects import value_effects
from nla_course.checking._library import all_but
from nla_course.checking._properties import (
    array,
    close,
    largest,
    number,
    parts,
    prefer_arrays,
    require_equal,
    require_integers,
    require_orthonormal,
    verify_rank,
)
from nla_course.checking._steps import Budget, Case, Fault, Step
from nla_course.labs import _inputs as inputs
from nla_course.labs._inputs import floats
from nla_course.labs.slips import _lab4 as slips


def _matrices(rng: Generator) -> Iterator[Case]:
    """The cases of every function of A and rtol. ``expected`` is the rank."""

    def case(kind: str, A: Any, rank: int, trap: str = "", rtol: float | None = 1e-10) -> Case:
        return Case(kind, {"A": A, "rtol": rtol}, trap, expected=rank)

    yield case("an invertible matrix", floats([[1, 2], [3, 4]]), 2)
    yield case("an invertible matrix", floats([[1, 0, 1], [1, 4, 0], [0, 1, 2]]), 3)
    yield case("a tall matrix", floats([[1, 0], [1, 1], [1, 2]]), 2)
    yield case("a wide matrix", floats([[1, 1, 0], [0, 1, 2]]), 2)
    yield case("dependent columns", inputs.rank_two(), 2)
    for name, m, n in inputs.shapes(rng):
        for rank in min(m, n), int(rng.integers(1, min(m, n))):
            yield case(f"a {name} matrix of unknown rank", inputs.of_rank(rng, m, n, rank), rank)
    yield case("equal columns", floats([[-896, -896], [-19, -19]]), 1)
    for entries in [[1, 2], [3, 4]], [[2, 0], [1, 3], [1, 1]]:
        yield case("a matrix of integers", np.array(entries), 2, inputs.INTEGERS)
    for kind, args, trap, rank in inputs.hard_to_rank(rng):
        yield Case(kind, args, trap, expected=rank)
    turn = scipy.linalg.hadamard(4) / 2  # so that no entry, row or column is as large as σ₁
    for rtol in 1e-2, 1e-3:
        for factor, rank in (1.3, 4), (0.8, 3):
            A = turn * [1, 0.2, 0.1, factor * rtol] @ turn
            yield case("a value near the caller's tolerance", A, rank, inputs.GIVEN_RTOL, rtol)
    squared = (
        "Small singular values are lost, as they are in AᵀA or under a fixed cut-off. Do you "
        "take the SVD of A itself?"
    )
    for m in 3, 4:
        A = inputs.with_spectrum(rng, m, 2, [1, 1e-9])
        yield case("a small singular value", A, 2, squared, rtol=1e-12)


def _rank_cases(rng: Generator) -> Iterator[Case]:
    for case in _matrices(rng):
        yield replace(case, essential=case.trap == inputs.ABSOLUTE)
    for kind, args, trap, rank in inputs.ties():
        yield Case(kind, args, trap, expected=rank)


def _lapack_inverse(case: Case) -> tuple[np.ndarray, float]:
    """The pseudoinverse, and the relative error that its conditioning excuses."""
    A = case.args["A"]
    inverse = np.linalg.pinv(A, rtol=case.args["rtol"])
    return inverse, min(1e-3, 1e-11 * largest(A) * largest(inverse)) + 1e-11


def _solution_cases(rng: Generator) -> Iterator[Case]:
    for case in _matrices(rng):
        A, rtol = case.args.values()
        b = rng.integers(1, 10, len(A)).astype(A.dtype)
        yield replace(case, args={"A": A, "b": b, "rtol": rtol})
    tall = {"A": rng.normal(size=(1500, 2)), "b": rng.normal(size=1500), "rtol": 1e-10}
    yield Case("a matrix with 1500 rows", tall, inputs.FULL_SVD, budget=Budget(memory=4_000_000))


def _verify_solution(case: Case, value: Any) -> None:
    A, b, _ = case.args.values()
    inverse, tol = _lapack_inverse(case)
    x, best = array(value, "x", A.shape[1:]), inverse @ b
    scale = largest(inverse) * largest(b)
    if close(x, best, scale, tol):
        return prefer_arrays(value)
    if close(A @ x, A @ best, largest(b), tol):
        raise Fault(
            f"`x` fits, but its norm is {np.linalg.norm(x):.6g} and {np.linalg.norm(best):.6g} "
            "is possible.",
            "x is not the shortest solution: it has a part in the null space.",
        )
    require_equal(x, best, "x", scale=scale, tol=tol)


def _verify_inverse(case: Case, value: Any) -> None:
    A = case.args["A"]
    wanted, tol = _lapack_inverse(case)
    X = array(value, "the pseudoinverse", wanted.shape)
    if close(X, wanted, tol=tol):
        return prefer_arrays(value)
    penrose = {
        "AXA = A": close(A @ X @ A, A, tol=1e-8),
        "XAX = X": close(X @ A @ X, X, tol=1e-8),
        "(AX)ᵀ = AX": close(A @ X, (A @ X).T, tol=1e-8),
        "(XA)ᵀ = XA": close(X @ A, (X @ A).T, tol=1e-8),
    }
    broken = ", ".join(condition for condition, holds in penrose.items() if not holds)
    raise Fault(
        f"Your X breaks {broken}." if broken else "It is the pseudoinverse for another rank.",
        *value_effects(X, wanted, "X"),
    )


def _verify_null_space(case: Case, value: Any) -> None:
    A, rtol = case.args.values()
    n = A.shape[1]
    N = array(value, "N", (n, n - case.expected), "Has N n rows, and n − rank columns?")
    require_orthonormal(N, "N")
    if not close(A @ N, np.zeros((len(A), N.shape[1])), largest(A), n * max(rtol or 0, 1e-12)):
        raise Fault(f"`A @ N` has an entry of size {largest(A @ N):.3g}.")
    prefer_arrays(value)


def _noise_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, A: np.ndarray, b: np.ndarray, k: int, trap: str = "") -> Case:
        # Halfway between the residuals with k − 1 terms and with k.
        noise = np.mean([np.linalg.norm(b - A @ _truncated(A, b, j)) for j in (k - 1, k)])
        return Case(kind, {"A": A, "b": b, "noise": float(noise)}, trap, expected=k)

    A, b = np.diag([4, 2, 0.01]), floats([8, 4, 3])
    for k in 1, 2, 3:
        yield case("a diagonal matrix", A, b, k)
    yield case("a tall matrix", floats([[4, 0], [0, 1], [0, 0]]), floats([8, 3, 4]), 2)
    for name, m, n in inputs.shapes(rng):
        rank = min(m, n)
        random = inputs.with_spectrum(rng, m, n, 0.3 ** np.arange(rank))
        rhs = np.linalg.svd(random).U @ rng.uniform(1, 2, m)
        yield case(f"a {name} matrix", random, rhs, int(rng.integers(1, rank + 1)))
    for scale in 0.01, 100:  # so that a square cannot pass for a norm
        for k in 1, 2:
            yield case("a tall matrix", floats([[3, 1], [1, 2], [1, 0]]), scale * b[::-1], k)
    for scale in 1e-20, 1e-40:
        yield case(f"entries near {scale:g}", scale * A, scale * b, 2, inputs.ABSOLUTE)
    nothing = (
        "k = 0 is mishandled, or is never tried. When b is no larger than the noise, k = 0 and x "
        "= 0."
    )
    for noise in 10.0, 50.0:
        yield Case("data that are all noise", {"A": A, "b": b, "noise": noise}, nothing, 0)
    unreached = "If the residual never gets down to the noise, it must stop at the numerical rank."
    for last, rank in (1e-17, 1), (1, 2):
        for noise in 1.0, 0.0:
            args = {"A": floats([[4, 0], [0, last], [0, 0]]), "b": b, "noise": noise}
            yield Case("a noise level that no solution reaches", args, unreached, rank)
    for k, noise in enumerate([13.0, 5.0, 3.0]):  # every number on the way is exact
        args = {"A": np.diag([4, 2, 0.5]), "b": floats([12, 4, 3]), "noise": noise}
        yield Case(
            "a residual equal to the noise",
            args,
            "A residual equal to the noise is mishandled. The test is `<=`, not `<`.",
            k,
        )


def _truncated(A: np.ndarray, b: np.ndarray, k: int) -> np.ndarray:
    """LAPACK's solution with its cut-off just under the k-th singular value."""
    S = np.linalg.svdvals(A)
    return np.linalg.lstsq(A, b, rcond=0.9 * S[k - 1] / S[0])[0] if k else np.zeros(A.shape[1])


def _verify_noise(case: Case, value: Any) -> None:
    A, b, _ = case.args.values()
    x, k = parts(value, "x", "k", ragged=True)
    got, wanted = array(x, "x", A.shape[1:]), _truncated(A, b, case.expected)
    require_equal(number(k, "k"), case.expected, "k")
    require_equal(got, wanted, "x", advice="k is right. Is x the sum of k terms?", tol=1e-9)
    require_integers(k, "k")


_FORBIDDEN_LATER = all_but("svd", "rank")
_TERMS = "Is each coefficient uⱼᵀb divided by σⱼ, and does it multiply row j of `Vh`?"
_SLICES = "Are U, S and Vᵀ all cut to the numerical rank, with the caller's `rtol`?"

STEPS = (
    Step(
        "Numerical rank",
        "numerical_rank",
        3,
        _rank_cases,
        verify_rank,
        all_but("svd"),
        ("Do you count the singular values that exceed rtol times the largest?",),
        slips.numerical_rank,
        lambda A, rtol=None: linalg.numerical_rank(A, rtol=rtol),
    ),
    Step(
        "The shortest solution",
        "min_norm",
        5,
        _solution_cases,
        _verify_solution,
        _FORBIDDEN_LATER,
        (_TERMS, _SLICES),
        slips.min_norm,
        lambda A, b, rtol=None: linalg.pinv(A, rtol=rtol) @ b,
    ),
    Step(
        "The pseudoinverse",
        "pseudoinverse",
        4,
        _matrices,
        _verify_inverse,
        _FORBIDDEN_LATER,
        ("Is it V, then the inverted singular values, then Uᵀ?", _SLICES),
        slips.pseudoinverse,
        lambda A, rtol=None: linalg.pinv(A, rtol=rtol),
    ),
    Step(
        "The null space",
        "null_basis",
        3,
        _matrices,
        _verify_null_space,
        _FORBIDDEN_LATER,
        ("Do you take the rows of the full `Vh` after the first r, and make them columns?",),
        slips.null_basis,
    ),
    Step(
        "Stop at the noise",
        "fit_to_noise",
        5,
        _noise_cases,
        _verify_noise,
        _FORBIDDEN_LATER,
        ("Does the residual start as b, and lose (uⱼᵀb)uⱼ with each term?", _TERMS),
        slips.fit_to_noise,
    ),
)
