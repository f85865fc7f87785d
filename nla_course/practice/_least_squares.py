"""The exercises of lesson 1."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, parts, require_equal
from nla_course.checking._steps import Case
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, tex

largest_residual = Question(
    "Six good points lie close to a line. A seventh, far to their right, was misread and lies "
    "well below it. We fit a line to all seven. Which has the largest residual?",
    Option(
        "The misread point",
        "It is farthest from the *true* line. But residuals are measured from the fitted one.",
    ),
    Option(
        "One of the good points",
        "A slight tilt takes the line a long way out there, and costs the others little. So the "
        "bad point draws the line to itself, and a good one takes the blame.",
        right=True,
    ),
    Option(
        "None: the fit makes them all equal",
        "Squaring does punish uneven residuals. But two coefficients cannot even out seven.",
    ),
)

lost_solution = Question(
    r"$A$ is changed in its sixth decimal, $\delta = 10^{-6}$. For $b = (1, 0, 1)$, at about which "
    "condition number is no digit of $x$ left?",
    Option(
        "$10^3$",
        r"With $\tan\theta = 1$ the change is about $\operatorname{cond}(A)^2\,\delta$.",
        right=True,
    ),
    Option(
        "$10^6$",
        "That is the rule for square systems, which leave no residual. This $b$ leaves one.",
    ),
    Option(
        "$10^{16}$",
        "Floats do have 16 digits. But this error is in the data, and moves the exact solution.",
    ),
)


@ProblemKind
def line_through_three(rng: Generator) -> Variant:
    t = np.array([(0, 1, 2), (1, 2, 3), (-2, -1, 0), (0, 1, 3), (-1, 0, 2)][rng.integers(5)])
    A = np.column_stack([np.ones(3, int), t])
    c = rng.integers([-3, -2], [6, 4])
    r = rng.choice([-1, 1]) * np.cross(*A.T)  # perpendicular to both columns
    y = A @ c + r
    slope = (y[2] - y[0]) / (t[2] - t[0])
    return Variant(
        question=f"Fit the line $c_1 + c_2t$ to the values $y = {tex(y)}$ at $t = {tex(t)}$. "
        "Give both coefficients.",
        answer=c,
        solution="The columns of $A$ are the ones and the $t_k$. The normal equations are "
        f"$${tex(A.T @ A)} c = {tex((A.T @ y)[:, None])},$$ so $c = {tex(c)}$. As a check, the "
        f"residual ${tex(r)}$ is perpendicular to both columns.",
        slips={
            "The two are swapped. The constant comes first, then the slope.": c[::-1],
            "That is $A^Ty$, the right side. Now solve $A^TAc = A^Ty$.": A.T @ y,
            "That line joins the outer points, and ignores the middle one.": (
                y[0] - slope * t[0],
                slope,
            ),
            "You used only the diagonal of $A^TA$. These columns are not perpendicular.": (
                A.T @ y / np.diag(A.T @ A)
            ),
        },
        nudge="Is your residual perpendicular to the column of ones, and to $t$?",
    )


@ProblemKind
def change_from_matrix(rng: Generator) -> Variant:
    cond = int(rng.choice([10, 20, 50, 100]))
    delta = 10.0 ** -rng.integers(5, 8)
    fitted, left, length = [(4, 3, 5), (3, 4, 5), (8, 6, 10), (6, 8, 10)][rng.integers(4)]
    tan = left / fitted
    bound = (cond + cond**2 * tan) * delta
    return Variant(
        question=rf"A fit has $\operatorname{{cond}}(A) = {cond}$, $\|b\| = {length}$ and "
        rf"$\|r\| = {left}$. The relative error of $A$ is $\delta = {tex(delta)}$. To first order, "
        "what bound does Theorem 1.4 put on the relative change in $x$?",
        answer=bound,
        solution=rf"By Pythagoras $\|Ax\| = {fitted}$, so $\tan\theta = \|r\|/\|Ax\| = "
        rf"{tex(tan)}$. The bound is $({cond} + {cond**2} \cdot {tex(tan)})\,\delta \approx "
        rf"{cond + cond**2 * tan:.4g}\,\delta$, or {bound:.3g}. The residual's term dominates.",
        slips={
            "That would hold for a perfect fit. This one has a residual.": cond * delta,
            r"$\|r\|/\|b\|$ is $\sin\theta$. The tangent is $\|r\|/\|Ax\|$.": (
                (cond + cond**2 * left / length) * delta
            ),
            r"That is the larger term. Add $\operatorname{cond}(A)\,\delta$.": (
                cond**2 * tan * delta
            ),
            r"The condition number is squared in the term with $\tan\theta$.": (
                cond * (1 + tan) * delta
            ),
            r"That is the factor in front of $\delta$. Multiply by $\delta$.": bound / delta,
        },
        nudge=r"Find $\|Ax\|$ first: $b$, $Ax$ and $r$ form a right triangle.",
    )


def _circle_cases(rng: Generator) -> Iterator[Case]:
    for count, noise in (4, 0), (6, 0), (9, 0.1), (30, 0.2):
        angles, centre = np.linspace(0, 4, count), rng.uniform(1, 4, 2) * (1, -1)
        radii = rng.uniform(2, 3) + noise * rng.normal(size=count)
        x, y = centre[:, None] + radii * [np.cos(angles), np.sin(angles)]
        yield Case(f"{count} points {'near' if noise else 'on'} a circle", {"x": x, "y": y})


def _verify_circle(case: Case, value: Any) -> None:
    x, y = case.args.values()
    p, q, c = np.linalg.lstsq(np.column_stack([2 * x, 2 * y, x**0]), x**2 + y**2)[0]
    radius = np.sqrt(c + p**2 + q**2)
    mistakes = {
        "The third number is still c. The radius is the root of c + p² + q².": (p, q, c),
        "The third number is the square of the radius.": (p, q, radius**2),
        "The centre is twice too far out: the columns are 2x and 2y.": (
            2 * p,
            2 * q,
            np.sqrt(c + 4 * p**2 + 4 * q**2),
        ),
        "That is the mean of the points, which is not the centre of an arc.": (
            x.mean(),
            y.mean(),
            np.hypot(x - x.mean(), y - y.mean()).mean(),
        ),
    }
    name = "(p, q, radius)"
    got = array(parts(value, "p", "q", "radius"), name, (3,))
    require_equal(got, np.array([p, q, radius]), name, mistakes)


fit_circle = Task(
    _circle_cases,
    _verify_circle,
    allowed=("lstsq", "solve", "triangular", "qr", "svd", "course"),
    advice=("Does A have a column for each of p, q and c?", "Is the right side x² + y²?"),
)
