"""Lab 2: Givens rotations, and the factorizations that they make cheap."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course import linalg
from nla_course.checking._library import all_but
from nla_course.checking._properties import (
    array,
    close,
    largest,
    number,
    parts,
    prefer_arrays,
    require_equal,
    require_orthonormal,
    require_triangular,
    same_gram,
)
from nla_course.checking._steps import Budget, Case, Fault, PlainFault, Step
from nla_course.labs import _inputs as inputs
from nla_course.labs._inputs import floats
from nla_course.labs.slips import _lab2 as slips


def _rotation_cases(rng: Generator) -> Iterator[Case]:
    def cases(kind: str, trap: str, *pairs: Any, essential: bool = False) -> list[Case]:
        return [Case(kind, {"a": a, "b": b}, trap, essential=essential) for a, b in pairs]

    plain = floats([[3, 4], [4, 3], [-3, 1], [1, -2], [-3, -4], [-4, -3], [2, 2], [-2, 2]])
    yield from cases("two ordinary numbers", "", *plain.tolist(), *rng.normal(size=(6, 2)).tolist())
    one_zero = (
        "A single zero is mishandled: it is divided by, its sign is used, or its branch errs."
    )
    yield from cases("a pair with a zero", one_zero, (0.0, 2.0), (2.0, 0.0), (0.0, 5.0), (5.0, 0.0))
    signed = (
        "A negative number beside a zero is mishandled. Is r equal to c*a + s*b with its sign? "
        "Do comparisons and scales go by the largest magnitude, not the largest number?"
    )
    negative = (0.0, -2.0), (-2.0, 0.0), (0.0, -5.0), (-5.0, 0.0)
    yield from cases("a zero and a negative number", signed, *negative)
    both_zero = (
        "a = b = 0 is mishandled. The formulas give 0/0, which NumPy's numbers do not raise, and "
        "c² + s² must still be 1: take c = 1, s = 0."
    )
    yield from cases("two zeros", both_zero, (0.0, 0.0), *np.zeros((2, 2)))
    for pair in floats([3, 4]), -rng.uniform(1, 9, 2):
        for kind, scaled, trap in inputs.rescaled(pair):
            yield from cases(kind, trap, scaled.tolist(), essential=True)
    yield from cases(
        "numbers of very different size",
        "It fails when the two sizes are far apart, where the smaller is lost or a ratio "
        "overflows. Do you divide by the larger magnitude?",
        *[(1.0, 1e-9), (1e-9, 1.0), (1e-100, 1e100), (1e100, 1e-100)],
        *[(-1e200, 1.0), (1.0, -1e200), (-1e200, 2.0), (2.0, -1e200)],
    )


def _verify_rotation(case: Case, value: Any) -> None:
    a, b = case.args.values()
    c, s, r = (
        number(part, name) for part, name in zip(parts(value, "c", "s", "r"), "csr", strict=True)
    )
    length = math.hypot(a, b)
    if not close(c * c + s * s, 1):
        raise Fault(f"c² + s² is {c * c + s * s:.6g}, not 1.")
    if not close(c * b - s * a, 0, length):
        raise Fault(f"The second entry, -s*a + c*b, is {c * b - s * a:.6g}, not 0.")
    require_equal(r, c * a + s * b, "r", advice="Is r equal to c*a + s*b?", scale=length)


def _rotate_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, x: np.ndarray, y: np.ndarray, angle: float, trap: str = "") -> Case:
        return Case(kind, {"c": math.cos(angle), "s": math.sin(angle), "x": x, "y": y}, trap)

    angle = math.atan2(4, 3)
    yield case("two short rows", floats([3, 1]), floats([4, 2]), angle)
    for n in 3, int(rng.integers(4, 9)):
        yield case("two random rows", rng.normal(size=n), rng.normal(size=n), rng.uniform(0, 6))
    for x, y in ([3, 1], [4, 2]), ([1, 0, 2], [5, 3, 1]):
        yield case("rows of integers", np.array(x), np.array(y), angle, inputs.INTEGERS)


def _verify_rotate(case: Case, value: Any) -> None:
    c, s, x, y = case.args.values()
    got = np.array([array(row, "a row", x.shape) for row in parts(value, "new_x", "new_y")])
    require_equal(got, floats([[c, s], [-s, c]]) @ [x, y], "the result")
    prefer_arrays(*value)


def _rotate(c: float, s: float, x: Any, y: Any) -> tuple[Any, ...]:
    rows = np.reshape([x, y], (2, np.size(x)))
    return tuple(linalg.apply_givens(c, s, 0, 1, rows).reshape(2, *np.shape(x)))


def _qr_cases(rng: Generator) -> Iterator[Case]:
    square = floats([[1, 2], [3, 4]])
    matrices = [
        ("a single column", floats([[3], [4]])),
        ("a square matrix", square),
        ("a tall matrix", floats([[1, 2], [2, 0], [2, 1]])),
        ("a wide matrix", floats([[3, 1, 2], [4, 2, 1]])),
        *((f"a {name} matrix", rng.normal(size=(m, n))) for name, m, n in inputs.shapes(rng)),
    ]
    for kind, A in matrices:
        for mode in "reduced", "complete", "r":
            yield Case(f'{kind} in mode "{mode}"', {"A": A, "mode": mode})
    for kind, A, trap in [*inputs.rescaled(square), *inputs.hard_to_factor(rng)]:
        yield Case(kind, {"A": A, "mode": "reduced"}, trap)
    unknown = "An unknown mode must raise `ValueError`: no other error, no message and no default."
    for mode in "economy", "re":
        yield Case("an unknown mode", {"A": square, "mode": mode}, unknown, raises=ValueError)


def _verify_qr(case: Case, value: Any) -> None:
    A, mode = case.args.values()
    m, n = A.shape
    k = m if mode == "complete" else min(m, n)
    sizes = 'Has Q m columns in mode "complete", and are Q and R otherwise cut to min(m, n)?'
    if mode == "r" and isinstance(value, tuple):
        raise PlainFault("It returned a tuple.", 'Mode "r" returns R alone.')
    Q, R = (None, value) if mode == "r" else parts(value, "Q", "R")
    R = array(R, "R", (k, n), sizes)
    require_triangular(R, "R", largest(A))
    if not same_gram(R, A):
        raise Fault("RᵀR differs from AᵀA, so no orthogonal Q gives QR = A.")
    if mode != "r":
        Q = array(Q, "Q", (m, k), sizes)
        if not close(Q @ R, A):
            raise Fault(
                f"`R` is right, but `Q @ R` differs from `A` by {largest(Q @ R - A):.3g}.",
                "Q does not collect the rotations that R gets.",
                advice="Do the same ones, in that order, act on whole rows of I to give Qᵀ?",
            )
        require_orthonormal(Q, "Q", "Does Q start as the identity, and change by rotations only?")


def _hessenberg_cases(rng: Generator) -> Iterator[Case]:
    small = floats([[3, 1, 2], [4, 2, 1], [0, 1, 5]])
    n = int(rng.integers(6, 10))
    large = np.triu(rng.normal(size=(n, n)), -1)
    for H in floats([[3, 1], [4, 2]]), small, np.triu(rng.normal(size=(4, 4)), -1), large:
        yield Case("a Hessenberg matrix", {"H": H})
    for H in small, small[:2, :2]:
        yield Case("a matrix of integers", {"H": H.astype(int)}, inputs.INTEGERS)
    skipped = (
        "A zero on the subdiagonal is mishandled. Still record a rotation for it, c = 1 and s = 0, "
        "and go on."
    )
    for H in floats([[1, 2, 3], [0, 4, 5], [0, 3, 1]]), np.triu(small), small * [0, 1, 1]:
        yield Case("a zero on the subdiagonal", {"H": H}, skipped)
    for kind, H, trap in inputs.rescaled(small):
        yield Case(kind, {"H": H}, trap)
    wasted = "It computes more rotations than the n − 1 that are needed, one for each column."
    budget = Budget(calls=("rotation", n - 1))
    yield Case("a Hessenberg matrix", {"H": large}, wasted, budget=budget, essential=True)


def _verify_hessenberg(case: Case, value: Any) -> None:
    H = case.args["H"]
    n = len(H)
    rotations, R = parts(value, "rotations", "R")
    rotations = array(rotations, "rotations", (n - 1, 2), "Is there one pair (c, s) for each k?")
    R = array(R, "R", (n, n))
    require_triangular(R, "R", largest(H))
    Q = np.eye(n)
    for k, (c, s) in enumerate(rotations):
        Q[:, k : k + 2] = Q[:, k : k + 2] @ floats([[c, -s], [s, c]])
    require_orthonormal(Q, "Q", "Has each pair c² + s² = 1?")
    if not close(Q @ R, H):
        raise Fault(f"The rotations do not take H to R: they miss by {largest(Q.T @ H - R):.3g}.")


def _add_row_cases(rng: Generator) -> Iterator[Case]:
    R, row = floats([[3, 1], [0, 2]]), floats([4, 5])
    n = int(rng.integers(5, 9))
    large = {"R": np.triu(rng.normal(size=(n, n))), "row": rng.normal(size=n)}
    yield Case("a 1 × 1 triangle", {"R": floats([[3]]), "row": floats([4])})
    yield Case("a small triangle", {"R": R, "row": row})
    yield Case("a random triangle", large)
    three = {"R": floats([[2, 1, 3], [0, 4, 1], [0, 0, 5]]), "row": floats([1, 2, 3])}
    yield Case("a small triangle", three)
    for args in {"R": R, "row": row}, three:
        for integers in ["R", "row"], ["R"], ["row"]:
            mixed = args | {name: args[name].astype(int) for name in integers}
            yield Case("integers", mixed, inputs.INTEGERS)
    gap = "A zero in the new row is mishandled. The entries after it must still be removed."
    for entries in [0, 3, 4], [0, 0, 2]:
        yield Case("a new row that starts with a zero", three | {"row": floats(entries)}, gap)
    empty = (
        "A zero on the diagonal of R is mishandled. A stream starts from R = 0, and its rows must "
        "still be rotated in."
    )
    for entries in [0, 3, 4], [1, 2, 2]:
        yield Case("a triangle of zeros", {"R": np.zeros((3, 3)), "row": floats(entries)}, empty)
    for kind, rows, trap in inputs.rescaled(np.vstack([R, row])):
        yield Case(kind, {"R": rows[:2], "row": rows[2]}, trap)
    wasted = (
        "It takes more rotations than it needs, as when it factors everything again. R is "
        "triangular already, so n rotations are enough."
    )
    budget = Budget(calls=("rotation", n))
    yield Case("a random triangle", large, wasted, budget=budget, essential=True)


def _verify_add_row(case: Case, value: Any) -> None:
    stacked = np.vstack(list(case.args.values()))
    S = array(value, "S", case.args["R"].shape)
    require_triangular(S, "S", largest(stacked))
    if not same_gram(S, stacked):
        raise Fault("SᵀS is not RᵀR plus the outer product of the row.")


_WITH_ROTATIONS = all_but("rotation", "rotate")
_ROTATION = "rotat(ion|e)|.*givens(?!_qr).*", "rotation"

STEPS = (
    Step(
        "A safe rotation",
        "rotation",
        4,
        _rotation_cases,
        _verify_rotation,
        all_but(),
        ("Are c and s the entries of (a, b), divided by r?", "Does every branch keep the signs?"),
        slips.rotation,
        linalg.givens,
    ),
    Step(
        "Rotate two rows",
        "rotate",
        2,
        _rotate_cases,
        _verify_rotate,
        all_but(),
        ("Multiply out the 2 × 2 product: do both new rows come from the old ones?",),
        slips.rotate,
        _rotate,
    ),
    Step(
        "QR by rotations",
        "givens_qr",
        6,
        _qr_cases,
        _verify_qr,
        _WITH_ROTATIONS,
        (
            "Does each rotation come from the two rows that it acts on, as they are now?",
            "Does a later rotation fill an earlier zero?",
        ),
        slips.givens_qr,
        _method=_ROTATION,
    ),
    Step(
        "Hessenberg QR",
        "hessenberg_qr",
        4,
        _hessenberg_cases,
        _verify_hessenberg,
        _WITH_ROTATIONS,
        ("Does rotation k come from rows k and k + 1 as they are now, and act on all of both?",),
        slips.hessenberg_qr,
        _method=_ROTATION,
    ),
    Step(
        "One more row",
        "add_row",
        4,
        _add_row_cases,
        _verify_add_row,
        _WITH_ROTATIONS,
        ("Is the new row rotated against row k of R, for each k?", "Are both rows updated?"),
        slips.add_row,
        _method=_ROTATION,
    ),
)
