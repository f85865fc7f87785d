"""The exercises of the optional lesson on computing the SVD."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, close
from nla_course.checking._steps import Case, Fault
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, tex

sweeps_with_a_shift = Question(
    r"With $\mu = 0$, each sweep makes the last superdiagonal entry of our $6 \times 5$ example "
    "five times smaller, so it takes over 20 to reach rounding level. How many does it take with "
    "Wilkinson's shift?",
    Option(
        "One, since the shift is an eigenvalue",
        r"An eigenvalue of $T$ would do it in one. But this is an eigenvalue of a $2 \times 2$ "
        "corner.",
    ),
    Option(
        "Three or four",
        "The factor is not steady: the smaller the entry, the better the next shift.",
        right=True,
    ),
    Option(
        "About ten, at a better but steady factor",
        "A *fixed* shift gives a steady factor. This one is chosen anew for each sweep.",
    ),
)


@ProblemKind
def shifted_iteration(rng: Generator) -> Variant:
    S = np.sort(rng.choice(np.arange(1, 8), 4, replace=False))[::-1]
    shift = S[rng.integers(1, 4)] ** 2 + rng.choice([-2, -1, 1, 2])
    distances = np.abs(S**2 - shift)
    first, second, _, last = np.argsort(distances, kind="stable")
    if not 0 < distances[first] < distances[second] or shift < 1:
        return shifted_iteration.draw(rng)
    ratio = distances[first] / distances[second]
    return Variant(
        question=f"$A$ has the singular values ${tex(S)}$. Inverse iteration runs on $A^TA$ with "
        rf"the shift $\mu = {shift}$. Give two numbers: the singular value whose vector it finds, "
        "and the factor that multiplies the size of the error in each step.",
        answer=[S[first], ratio],
        solution=rf"The eigenvalues are ${tex(S**2)}$, at the distances ${tex(distances)}$ from "
        rf"$\mu$. The nearest belongs to $\sigma = {S[first]}$. Its part is divided by "
        f"{distances[first]} in each step, and the strongest rival by {distances[second]}, so the "
        f"factor is ${tex(ratio)}$.",
        slips={
            "The first number is the eigenvalue. The singular value is its root.": (
                [S[first] ** 2, ratio]
            ),
            "The error shrinks, so the factor is under 1. Turn it over.": [S[first], 1 / ratio],
            "The rival that fades most slowly decides: the second nearest, not the farthest.": (
                [S[first], distances[first] / distances[last]]
            ),
            "That is what plain power iteration does, with no inverse.": [S[0], (S[1] / S[0]) ** 2],
        },
        nudge=r"List the distances from $\mu$ to the *squares* of the singular values. The least "
        "picks the vector, and the two least give the factor.",
    )


def _triangles(rng: Generator) -> Iterator[Case]:
    def triangle(n: int, smallest: float) -> dict[str, np.ndarray]:
        V = np.linalg.qr(rng.normal(size=(n, n))).Q
        S = np.append(np.linspace(6, 3, n - 1), smallest)
        return {"R": np.linalg.qr(S[:, None] * V).R}

    for n in 2, 3, 4, 6:
        yield Case(f"a {n} × {n} triangle", triangle(n, 0.5))
    trap = "x grows by 1/σₙ² in each step. Scale it to length 1 every time."
    for n in 3, 5:
        yield Case("a nearly singular triangle", triangle(n, 1e-10), trap)


def _verify_weakest(case: Case, value: Any) -> None:
    R = case.args["R"]
    U, S, Vh = np.linalg.svd(R)
    x = array(value, "x", (len(R),))
    length = np.hypot.reduce(x)
    direction = x / (length or 1)

    def points_along(v: np.ndarray) -> bool:
        return close(direction, v, tol=1e-6) or close(direction, -v, tol=1e-6)

    if not points_along(Vh[-1]):
        symptom = "`x` does not point along vₙ."
        if points_along(U[:, -1]):
            raise Fault(symptom, "That is uₙ. Since (RᵀR)⁻¹ = R⁻¹R⁻ᵀ, solve with Rᵀ first.")
        if np.linalg.norm(R @ direction) > 0.95 * S[0]:  # twenty products need not converge
            raise Fault(symptom, "That is near v₁. Solve with RᵀR, in place of multiplying by it.")
        raise Fault(symptom)
    if not close(length, 1):
        raise Fault(f"`x` has length {length:.4g}, not 1.", "It is not divided by its length.")


weakest_direction = Task(
    _triangles,
    _verify_weakest,
    allowed=("triangular", "solve"),
    advice=("Does each step solve with both Rᵀ and R?", "Does it start from the last step's x?"),
)
