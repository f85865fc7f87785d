"""The exercises of lesson 5."""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, require_equal
from nla_course.checking._steps import Case
from nla_course.explorers.toolkit._shapes import unit
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, factor, tex

digits_by_method = Question(
    r"Take $\operatorname{cond}(A) = 10^6$ and a zero residual, in float64 with its 16 digits. "
    "About how many digits of $x$ are right?",
    Option(
        "4 by the normal equations, and all 16 by QR",
        "Orthogonal steps do not magnify errors. But storing $A$ and $b$ has already rounded them: "
        "what does Theorem 1.3 make of that?",
    ),
    Option(
        "4 by the normal equations, and 10 by QR",
        r"The problem itself costs the six digits of $\operatorname{cond}(A)$. Forming $A^TA$ "
        "costs them a second time. These are worst cases, and the explorer does a little better.",
        right=True,
    ),
    Option(
        "10 by both, since they solve the same problem",
        "On paper they do. But which matrix does each of them factor, and what is its condition "
        "number?",
    ),
)

known_factors = Question(
    r"We multiply a known $Q$ and $R$, of size $50 \times 50$, into an $A$ with a condition number "
    "above $10^{12}$, and factor it by reflectors. Signs apart, what is right to nearly all "
    "digits?",
    Option(
        "Both factors, since the algorithm is stable",
        "That would be a small *forward* error. Which error does Theorem 5.3 bound?",
    ),
    Option(
        "Neither the factors nor their product",
        "Errors in two factors do usually spoil their product. But does the bound of Theorem 5.3 "
        "contain a condition number?",
    ),
    Option(
        "The product, but neither factor",
        "They are the factors of a nearby matrix, so their errors cancel. The product is right and "
        "$Q$ is orthogonal, and least squares needs just these two things.",
        right=True,
    ),
)


@ProblemKind
def qr_by_hand(rng: Generator) -> Variant:
    while True:  # work back from the second column after the first reflection
        first = [(1, 2, 2), (2, 4, 4), (2, 3, 6)][rng.integers(3)]
        rest = [(3, 4), (6, 8), (5, 12)][rng.integers(3)]
        length = round(math.hypot(*first))
        a = rng.permutation(first) * rng.choice([-1, 1], 3)
        u = np.add(a, [length * np.sign(a[0]), 0, 0])
        y = np.array([rng.integers(10), *rng.permutation(rest)]) * rng.choice([-1, 1], 3)
        if u @ y and 2 * (u @ y) % (u @ u) == 0:
            break
    multiple = -2 * (u @ y) // (u @ u)
    b, r11, r22 = y + multiple * u, a[0] - u[0], -math.hypot(*rest) * np.sign(y[1])

    def triangle(r12: float, r22: float) -> list[list[float]]:
        return [[r11, r12], [0, r22]]

    halfway = b - multiple / 2 * u
    return Variant(
        question=rf"Reflect $A = {tex(np.column_stack([a, b]))}$ to triangular form, and give the "
        r"$2 \times 2$ triangle at the top of $R$. Either sign of a row will do.",
        answer=triangle(y[0], r22),
        also=[np.vstack([triangle(y[0], r22), np.zeros(2)])],
        up_to="row signs",
        solution=f"The first column has length {length}, so $u_1 = {tex(u)}$ and "
        f"$r_{{11}} = {r11}$. With $u_1^Ta_2 = {u @ b}$ and $u_1^Tu_1 = {u @ u}$, we get "
        f"$2u_1^Ta_2/u_1^Tu_1 = {multiple}$, and the second column becomes "
        rf"$a_2 - {factor(multiple)} \cdot u_1 = {tex(y)}$. The second reflector leaves its first "
        f"entry alone, and takes ${tex(y[1:])}$ to ${tex([r22, 0])}$. So the triangle is "
        f"${tex(triangle(y[0], r22))}$.",
        slips={
            "The first reflector acts on the second column too.": triangle(b[0], np.hypot(*b[1:])),
            "An entry is still left under $r_{22}$. A second reflector must fold it in.": (
                triangle(y[0], y[1])
            ),
            "The second reflector leaves row 1 alone, so $r_{22}$ is the length of the last two "
            "entries only.": triangle(y[0], np.sqrt(b @ b)),
            "The factor 2 of the reflection is missing.": (
                triangle(halfway[0], np.hypot(*halfway[1:]))
            ),
            "Negate a whole row or none of it: $r_{11}r_{12}$ must equal $a_1^Ta_2$.": (
                triangle(-y[0], r22)
            ),
        },
        nudge="Each column of $R$ must be as long as that of $A$.",
    )


@ProblemKind
def solve_from_qr(rng: Generator) -> Variant:
    R = np.triu(rng.integers(1, 5, (2, 2)) * rng.choice([-1, 1], (2, 2)))
    x = rng.integers(1, 4, 2) * rng.choice([-1, 1], 2)
    rest = rng.permutation([(1, 2, 2), (0, 3, 4), (2, 3, 6)][rng.integers(3)])
    c = np.concatenate([R @ x, rest * rng.choice([-1, 1], 3)])
    residual = np.sqrt(rest @ rest)
    return Variant(
        question=f"A least squares problem has $R_1 = {tex(R)}$ and $Q^Tb = {tex(c)}$. Give three "
        "numbers: $x_1$, $x_2$ and the norm of the residual.",
        answer=[*x, residual],
        names=("x1", "x2", "r"),
        solution=f"The last row gives $x_2 = {c[1]}/{factor(R[1, 1])} = {x[1]}$, and then the "
        rf"first gives $x_1 = ({c[0]} - {factor(R[0, 1])} \cdot {factor(x[1])})/{factor(R[0, 0])} "
        f"= {x[0]}$. No $x$ can reach the last three entries of $Q^Tb$, so the residual has their "
        rf"length, $\sqrt{{{rest @ rest}}} = {tex(residual)}$.",
        slips={
            "That is the sum of squares. The norm is its root.": [*x, rest @ rest],
            r"That is $\|b\|$. The first two entries of $Q^Tb$ are matched exactly.": (
                [*x, np.sqrt(c @ c)]
            ),
            "The triangular system is solved exactly, but $Q^Tb$ has three more entries.": [*x, 0],
            "The first equation contains $x_2$ too.": [*(c[:2] / R.diagonal()), residual],
        },
        nudge="The first two entries of $Q^Tb$ give $x$, by back substitution. The other three "
        "have the length of the residual.",
    )


@ProblemKind
def gram_schmidt_step(rng: Generator) -> Variant:
    frames = [[(1, 2, 2), (2, 1, -2), (2, -2, 1)], [(2, 3, 6), (3, -6, 2), (6, 2, -3)]]
    a, v, _ = rng.permutation(frames[int(rng.random() < 0.3)]) * rng.choice([-1, 1], 3)
    multiple, length = rng.choice([-2, -1, 1, 2]), np.sqrt(a @ a)
    b = v + multiple * a
    return Variant(
        question=f"Gram–Schmidt is given $a_1 = {tex(a)}$ and $a_2 = {tex(b)}$. Find $q_2$.",
        answer=v / length,
        solution=rf"$r_{{11}} = \|a_1\| = {tex(length)}$, so $q_1 = {tex(a / length)}$ and "
        f"$r_{{12}} = q_1^Ta_2 = {tex(multiple * length)}$. What is left is "
        f"$v_2 = a_2 - r_{{12}}q_1 = {tex(v)}$, of length {tex(length)}. So "
        f"$q_2 = {tex(v / length)}$.",
        slips={
            "That is $v_2$. Scale it to length 1.": v,
            "That is $-q_2$. It would do in a QR factorization, but Gram–Schmidt keeps the "
            "direction of $v_2 = a_2 - r_{12}q_1$.": -v / length,
            "That is $a_2$ scaled. First take out its part along $q_1$.": unit(b),
            "The part along $q_1$ is to be subtracted, not added.": unit(b + multiple * a),
            "Measure and subtract with the unit vector $q_1$, not with $a_1$.": (
                unit(b - (a @ b) * a)
            ),
            r"Divide by the length of what is left, not by $\|a_2\|$.": v / np.linalg.norm(b),
        },
        nudge="Your vector should have length 1, and be perpendicular to $a_1$.",
    )


def _compact_cases(rng: Generator) -> Iterator[Case]:
    for m, n in (3, 2), (4, 2), (5, 3), (6, 4):
        V = np.tril(rng.integers(1, 4, (m, n)), -1) + np.eye(m, n)
        y = rng.integers(1, 6, m).astype(float)
        yield Case(f"{n} reflectors of size {m}", {"vectors": list(V.T), "y": y})


def _verify_compact(case: Case, value: Any) -> None:
    vectors, y = case.args.values()
    H = [np.eye(len(y)) - 2 * np.outer(u, u) / (u @ u) for u in vectors]
    Q = reduce(np.matmul, H)
    mistakes = {
        "That is Qᵀy. In H₁H₂⋯Hₙy, the reflector next to y acts first.": Q.T @ y,
        "Only H₁ has acted. Hand each result on to the next reflector.": H[0] @ y,
        "Only Hₙ has acted. Hand each result on to the next reflector.": H[-1] @ y,
        "That is y itself. `apply_householder` returns its result, and leaves y as it was.": y,
    }
    require_equal(array(value, "Qy", y.shape), Q @ y, "Qy", mistakes)


times_q = Task(
    _compact_cases,
    _verify_compact,
    allowed=("reflector",),
    advice=("Is `apply_householder` given u first, then y?", "Which reflector acts first?"),
)
