"""The exercises of the optional lesson on regularization."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import number, require_equal
from nla_course.checking._steps import Case
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, tex

corner_of_the_l_curve = Question(
    r"We restore our photo with the $\alpha$ at the corner of the L. How good is it, by its PSNR?",
    Option(
        "Close to the best possible",
        "Residual and size are both nearly at their least there. But neither is the error. How "
        r"much noise can a photo hold before $\|x\|$ grows visibly?",
    ),
    Option(
        "Too smooth, but better than the blurred photo",
        "A compromise sounds cautious. But look at the photo: is it smooth?",
    ),
    Option(
        "Worse than the blurred photo",
        r"The photo's own brightness makes $\|x\|$ large. The curve turns up only when the noise "
        "begins to rival that, and by then grain covers the photo, sharp as it looks.",
        right=True,
    ),
)


@ProblemKind
def tikhonov_solution(rng: Generator) -> Variant:
    alpha = int(rng.choice([2, 4]))
    S = alpha * np.array([rng.choice([2, 3]), 1, 0.5])
    b = rng.choice([-2, -1, 1, 2, 3], 3) * np.array([10, 4, 5])
    f = S**2 / (S**2 + alpha**2)
    return Variant(
        question=rf"Find Tikhonov's solution with $\alpha = {alpha}$ for $b = {tex(b)}$ and the "
        f"diagonal matrix with the entries ${tex(S)}$.",
        answer=f * b / S,
        solution=rf"Here $U = V = I$. The plain solution $b_j/\sigma_j$ is ${tex(b / S)}$, and the "
        rf"filter factors $\sigma_j^2/(\sigma_j^2 + {alpha**2})$ are ${tex(f)}$. Their products "
        f"are $x = {tex(f * b / S)}$.",
        slips={
            r"The filter has $\alpha^2$, not $\alpha$.": S * b / (S**2 + alpha),
            r"That is the fit $Ax$. Each term is also divided by $\sigma_j$.": f * b,
            "That is the plain solution, with no filter.": b / S,
            r"Those are the filter factors. They multiply $b_j/\sigma_j$.": f,
        },
        nudge=r"Each entry is $f_jb_j/\sigma_j$.",
    )


def _gcv_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, shape: tuple[int, ...], trap: str = "") -> Case:
        sigma, beta = 10 ** rng.uniform(-3, 0, shape), rng.normal(size=shape)
        return Case(kind, {"sigma": sigma, "beta": beta, "alpha": rng.uniform(0.02, 0.3)}, trap)

    for size in 3, 5, 12, 40:
        yield case(f"{size} singular values", (size,))
    for side in 3, 6:
        trap = "In the lesson, sigma and beta are matrices. Sum over all their entries."
        yield case("arrays with two axes", (side, side), trap)


def _verify_gcv(case: Case, value: Any) -> None:
    sigma, beta, alpha = case.args.values()

    def ratio(weights: np.ndarray, terms: float) -> float:
        return float(np.linalg.norm(weights * beta) / terms)

    f, unsquared = sigma**2 / (sigma**2 + alpha**2), alpha / (sigma**2 + alpha)
    wanted = ratio(1 - f, np.sum(1 - f))
    mistakes = {
        "The residual has the coefficients (1 − f)β, not fβ.": ratio(f, np.sum(1 - f)),
        "The denominator is the sum of 1 − f, not of f.": ratio(1 - f, np.sum(f)),
        "The filter has α², not α.": ratio(unsquared, np.sum(unsquared)),
        "That is the square of G. It has the same minimum, but take the root.": wanted**2,
        "The norm of the residual is squared.": wanted * ratio(1 - f, 1),
    }
    require_equal(number(value, "G"), wanted, "G", mistakes, tol=1e-9)


gcv = Task(
    _gcv_cases,
    _verify_gcv,
    advice=("Does the residual have the coefficients (1 − f)β?", "Is 1 − f summed, term by term?"),
)
