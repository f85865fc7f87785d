"""The exercises of lesson 7."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, close, number, require_equal
from nla_course.checking._steps import Case, Fault
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, tex

nearer_to_singular = Question(
    r"Two matrices are $30 \times 30$. One is $0.1\,I$, with the determinant $10^{-30}$. The other "
    "is triangular, with 1 on its diagonal and $-1$ everywhere above, so its determinant and all "
    "its eigenvalues are 1. Which is nearer to a singular matrix?",
    Option(
        r"$0.1\,I$, by far",
        "A zero determinant does mean singular, but a small one is only a product of 30 numbers. "
        r"What is the smallest singular value of $0.1\,I$?",
    ),
    Option(
        r"$0.1\,I$, but only ten times nearer",
        "That compares the smallest eigenvalues. They are distances to a singular matrix only if "
        "the change has to be a multiple of $I$.",
    ),
    Option(
        "The triangular one, by far",
        r"It takes $(2^{28}, 2^{27}, \dots, 2, 1, 1)$ to $(0, \dots, 0, 1)$, so $\sigma_n$ is "
        r"tiny. Neither the determinant nor the eigenvalues measure the distance.",
        right=True,
    ),
)

smallest_through_gram = Question(
    r"Let $\sigma_1 = 1$, in float64. Down to about which size can a singular value be found "
    "through $A^TA$?",
    Option(
        "$10^{-8}$",
        r"Its square is then $10^{-16}$, as small as the rounding errors in $A^TA$.",
        right=True,
    ),
    Option(
        "$10^{-16}$",
        r"That is the size of the rounding errors in $A^TA$. But which number has to stand out "
        r"against them: $\sigma_j$, or the eigenvalue?",
    ),
    Option(
        "$10^{-154}$, where its square underflows",
        "A float can hold such a square by itself. In the entries of $A^TA$, it is added to "
        "numbers near 1.",
    ),
)


@ProblemKind
def norms_from_sigmas(rng: Generator) -> Variant:
    whole_lengths = [(6, 3, 2), (7, 4, 4), (9, 6, 2), (7, 6, 6), (12, 4, 3), (11, 10, 2)]
    whole_lengths += [(14, 5, 2), (12, 9, 8)]
    S = np.array(whole_lengths[rng.integers(8)]) * rng.choice([1, 2, 10])
    frobenius, cond = np.sqrt(S @ S), S[0] / S[2]
    return Variant(
        question=rf"A $5 \times 3$ matrix has the singular values ${tex(S)}$. Give three numbers: "
        r"$\|A\|_F$, $\|A^+\|_2$ and $\operatorname{cond}(A^TA)$.",
        answer=[frobenius, 1 / S[2], cond**2],
        solution=rf"$\|A\|_F = \sqrt{{{S[0]}^2 + {S[1]}^2 + {S[2]}^2}} = {tex(frobenius)}$. $A^+$ "
        rf"undoes each stretch, so its largest is $1/\sigma_3 = {tex(1 / S[2])}$. And "
        rf"$\operatorname{{cond}}(A) = \sigma_1/\sigma_3 = {tex(cond)}$, whose square is "
        f"${tex(cond**2)}$.",
        slips={
            "The Frobenius norm adds the squares, and takes the root.": (
                [S.sum(), 1 / S[2], cond**2]
            ),
            "The first number is the sum of the squares. Take its root.": (
                [S @ S, 1 / S[2], cond**2]
            ),
            r"$1/\sigma_1$ is the *smallest* stretch of $A^+$. A norm is the largest.": (
                [frobenius, 1 / S[0], cond**2]
            ),
            r"The last number is $\operatorname{cond}(A)$. What are the singular values of "
            "$A^TA$?": [frobenius, 1 / S[2], cond],
        },
        nudge="Theorem 7.2 and Corollary 7.3 hold all three.",
    )


@ProblemKind
def certain_rank(rng: Generator) -> Variant:
    m, n = [(24, 6), (54, 6), (150, 6), (600, 6)][rng.integers(4)]
    error, root = 5 * 10.0 ** -rng.integers(3, 6), math.isqrt(m * n)
    delta, rank = error * root, int(rng.integers(2, 5))
    above = delta * rng.uniform(1.5, 3) * np.cumprod([1, *rng.integers(3, 9, rank - 1)])
    below = np.geomspace(0.6 * delta, 0.5 * error, n - rank)
    S = np.array([float(f"{sigma:.2g}") for sigma in (*above[::-1], *below)])
    listed = ", ".join(np.format_float_positional(sigma, trim="-") for sigma in S)
    return Variant(
        question=rf"Each entry of a measured matrix of size ${m} \times {n}$ may be off by "
        f"{np.format_float_positional(error, 6)}. Its singular values are {listed}. How large is "
        "the rank of the true matrix *at least*?",
        answer=rank,
        solution=rf"The error has a norm of at most $\delta = e\sqrt{{mn}} = {root}e = "
        f"{np.format_float_positional(delta, 6, trim='-')}$. By Weyl's theorem, the {rank} values "
        "above that cannot come from zeros. The others can.",
        slips={
            "None of the values is exactly zero, but the errors alone would see to that.": n,
            "You compared with the error of one entry. All the entries together can move a "
            "singular value further.": np.count_nonzero(error < S),
        },
        nudge=r"Bound $\|E\|_2$ by $\|E\|_F$, and count the values above that.",
    )


def _by_hand(rng: Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A 2 × 2 matrix, the whole eigenvalues of its AᵀA, and a whole vector along v₁."""
    while True:
        A = rng.integers(-5, 6, (2, 2))
        (p, q), (_, r) = A.T @ A
        square = (p - r) ** 2 + 4 * q * q
        root = math.isqrt(square)
        if q and root**2 == square and root < p + r and A[0, 1] != A[1, 0]:
            values = np.array([p + r + root, p + r - root]) // 2
            v = np.array([q, values[0] - p]) * np.sign(q)
            return A, values, v // math.gcd(*v)


@ProblemKind
def sigmas_by_hand(rng: Generator) -> Variant:
    A, values, _ = _by_hand(rng)
    G, S = A.T @ A, np.sqrt(values)
    return Variant(
        question=rf"Find $\sigma_1$ and $\sigma_2$ of $A = {tex(A)}$. You may type `sqrt(2)`.",
        answer=S,
        solution=rf"$A^TA = {tex(G)}$. Its eigenvalues solve $({G[0, 0]} - \lambda)({G[1, 1]} - "
        rf"\lambda) - {G[0, 1] ** 2} = 0$, or $\lambda^2 - {values.sum()}\lambda + "
        f"{values.prod()} = 0$, so they are {values[0]} and {values[1]}. The singular values are "
        rf"their roots, ${tex(S[0])}$ and ${tex(S[1])}$. As a check, their product is "
        rf"$|\det A| = {math.isqrt(values.prod())}$.",
        slips={
            "Those are the eigenvalues of $A^TA$. Take their roots.": values,
            "The largest comes first.": S[::-1],
            "Those are the lengths of the columns, which would do only if the columns were "
            "perpendicular.": np.sqrt(np.sort(G.diagonal())[::-1]),
            "Those are the sizes of the eigenvalues of $A$ itself. Start from $A^TA$.": (
                np.sort(np.abs(np.linalg.eigvals(A)))[::-1]
            ),
        },
        nudge=r"Test: $\sigma_1\sigma_2 = |\det A|$ and $\sigma_1^2 + \sigma_2^2 = \|A\|_F^2$.",
    )


@ProblemKind
def long_axis_by_hand(rng: Generator) -> Variant:
    A, values, v = _by_hand(rng.spawn(1)[0])  # or its σ₁ would answer the problem above it
    G, image, sigma = A.T @ A, A @ v, np.sqrt(values[0])
    v1, u1 = v / np.linalg.norm(v), image / np.linalg.norm(image)
    row = re.sub(r"\b1(?=[xy])", "", f"{G[0, 0] - values[0]}x {G[0, 1]:+}y")
    return Variant(
        question=rf"$A = {tex(A)}$ has $\sigma_1 = {tex(sigma)}$. Find $v_1$, and from it $u_1$. "
        "Give $u_1$, with either sign.",
        answer=u1,
        up_to="sign",
        solution=f"$A^TA = {tex(G)}$. The first row of $(A^TA - {values[0]}I)v = 0$ reads "
        f"${row} = 0$, so $v_1$ points along ${tex(v)}$. $A$ takes that to ${tex(image)}$, and "
        f"scaling to length 1 gives $u_1 = {tex(u1)}$.",
        slips={
            "That is $v_1$. Now multiply by $A$.": v1,
            r"That is $Av_1$, the whole semiaxis. Divide by $\sigma_1$.": sigma * u1,
            "That is $u_2$, the direction of the short axis.": u1[::-1] * [1, -1],
        },
        nudge=r"Test both: is $A^TAv_1 = \sigma_1^2v_1$, and is your answer $Av_1$ scaled to "
        "length 1?",
    )


def _full_rank_cases(rng: Generator) -> Iterator[Case]:
    for n in 3, 3, 4, 5:
        yield Case("a square matrix", {"A": rng.integers(-4, 5, (n, n)) + rng.random((n, n))})
    trap = "In the full SVD of a tall matrix, the last column of U is not uₙ."
    for shape in (3, 2), (5, 3), (6, 2):
        yield Case("a tall matrix", {"A": rng.normal(size=shape)}, trap)


def _verify_change(case: Case, value: Any) -> None:
    A = case.args["A"]
    U, S, Vh = np.linalg.svd(A, full_matrices=False)
    u, E = U[:, -1], -S[-1] * np.outer(U[:, -1], Vh[-1])
    mistakes = {
        "That doubles σₙ. The term is to be taken away.": -E,
        "That is A + E. Return the change alone.": A + E,
        "That removes the largest term. The last is the smallest.": (
            -S[0] * np.outer(U[:, 0], Vh[0])
        ),
        "The vⱼ are the rows of Vh, not its columns.": -S[-1] * np.outer(u, Vh[:, -1]),
        "The uⱼ are the columns of U, not its rows.": -S[-1] * np.outer(U[-1], Vh[-1]),
        "The factor σₙ is missing.": E / S[-1],
    }
    if np.isscalar(value):
        if close(abs(number(value, "E")), S[-1]):
            raise Fault("`E` is one number.", "σₙ is only the norm of E. Return the matrix itself.")
        raise Fault("`E` is one number.", advice="Between two vectors, `@` is the inner product.")
    require_equal(array(value, "E", A.shape), E, "E", mistakes, scale=S[0], tol=1e-9)


fatal_change = Task(
    _full_rank_cases,
    _verify_change,
    allowed=("svd",),
    advice=("Is E a column times a row? `np.outer` makes one, and takes uₙ first.",),
)
