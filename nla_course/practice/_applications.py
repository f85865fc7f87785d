"""The exercises of lesson 10."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array, require_equal
from nla_course.checking._steps import Case
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, tex

smoothing_or_svd = Question(
    "A much cheaper denoiser replaces each pixel by a weighted mean of its neighbours. How does it "
    "compare with the truncated SVD at its best $k$?",
    Option(
        "Clearly better",
        "Smoothing uses that neighbouring pixels are alike, of which the SVD knows nothing. "
        "Truncation is for matrices that really are near a low rank, as Lab 5's tiles are.",
        right=True,
    ),
    Option(
        "About the same",
        "Both do give up fine detail. But compare the figures: 3 dB is half the squared error.",
    ),
    Option(
        "Worse",
        "Eckart–Young does call the truncation the best: of rank $k$, and for the *noisy* photo. "
        "Does either apply here?",
    ),
)

all_singular_images = Question(
    "Each digit has 200 singular images. What happens to the success rate if we use them all?",
    Option(
        "It rises further",
        "Every residual does fall. But that includes the nine wrong ones.",
    ),
    Option(
        "It stays level",
        r"The later $\sigma_j$ are indeed tiny. But do they appear in the residual?",
    ),
    Option(
        "It falls",
        "At $k = 200$ it is back to about where it was at $k = 3$. A better fit is not a better "
        "verdict, and Lab 6 asks you to explain why.",
        right=True,
    ),
)


@ProblemKind
def rank_above_noise(rng: Generator) -> Variant:
    (p, q), s = rng.choice([10, 20, 30], 2), rng.choice([2, 3, 5, 10])
    floor, k = s * (p + q), int(rng.integers(2, 5))
    near = [1.1, 1.05][: rng.integers(1, 3)]
    S = np.round(floor * np.array([*[9, 4, 2.5, 1.7][: k - 1], 1.3, *near, 0.98, 0.95]))
    return Variant(
        question=f"A {p * p} × {q * q} photo has noise with $s = {s}$ gray levels. Its singular "
        f"values begin with ${tex(S)}$. Find the noise floor, and the $k$ that a threshold 15% "
        "above it chooses.",
        answer=[floor, k],
        solution=rf"The floor is $s(\sqrt m + \sqrt n) = {s}({p} + {q}) = {floor}$, and the "
        f"threshold is {1.15 * floor:g}. The first {k} singular values lie above it.",
        slips={
            "You kept all that is above the floor. The threshold lies higher.": [
                floor,
                k + len(near),
            ],
            "The floor has two roots, one for each side of the photo.": [s * max(p, q), len(S)],
            "That first number is the threshold. The floor lies below it.": [1.15 * floor, k],
        },
        names=("floor", "k"),
        nudge=r"The floor is $s(\sqrt m + \sqrt n)$, and $k$ counts values over 1.15 times that.",
    )


@ProblemKind
def principal_direction(rng: Generator) -> Variant:
    w = np.array([(1, 1), (1, -1), (2, 1), (1, 2), (2, -1), (1, -2)][rng.integers(6)])
    across, far, mean = np.array([-w[1], w[0]]), rng.integers(2, 4), rng.integers(2, 8, 2)
    centred = rng.permutation([far * w, -far * w, across, -across])
    X, gram = centred + mean, centred.T @ centred
    points = ", ".join(f"${tex(point)}$" for point in X)
    return Variant(
        question=f"Find the first principal direction of the four points {points}. Any multiple "
        "will do.",
        answer=w,
        up_to="scale",
        solution=rf"Subtract the mean ${tex(mean)}$. That leaves $\pm{tex(far * w)}$ and "
        rf"$\pm{tex(across)}$, two pairs at a right angle, and the longer pair gives $v_1$. As a "
        f"check, the centred $X^TX = {tex(gram)}$ multiplies ${tex(w)}$ by {2 * far**2 * (w @ w)}, "
        f"and ${tex(across)}$ by only {2 * (w @ w)}.",
        slips={
            "Along that direction the variance is least.": across,
            "That is $v_1$ of the table as it stands. Centre it first.": np.linalg.svd(X).Vh[0],
            "That is the regression line, which measures the misses vertically.": gram[0],
            "That is the mean. It tells where the cloud is, not how it lies.": mean,
        },
        nudge="Subtract the mean, and sketch the four points.",
    )


@ProblemKind
def subspace_residuals(rng: Generator) -> Variant:
    whole = {7: [(2, 3, 6)], 9: [(1, 4, 8), (4, 4, 7), (3, 6, 6)], 11: [(2, 6, 9), (6, 6, 7)]}
    length = int(rng.choice(list(whole)))
    parts = np.zeros((2, 3))
    while parts[0, 2] == parts[1, 2]:
        parts = rng.permuted(rng.choice(whole[length], 2), axis=1)
    coordinates, residuals = parts[:, :2] * [1, rng.choice([-1, 1])], parts[:, 2]
    caught = np.sum(coordinates**2, axis=1)
    return Variant(
        question=rf"An image has $\|d\| = {length}$. At $k = 2$, the subspace of the 3s gives "
        f"$U_k^Td = {tex(coordinates[0])}$, and that of the 8s gives ${tex(coordinates[1])}$. Find "
        "the two residual norms.",
        answer=residuals,
        solution=rf"By Pythagoras they are $\sqrt{{{length**2} - {caught[0]}}} = {residuals[0]}$ "
        rf"and $\sqrt{{{length**2} - {caught[1]}}} = {residuals[1]}$. The smaller one wins, so the "
        f"image is read as {'a 3' if residuals[0] < residuals[1] else 'an 8'}.",
        slips={
            "Those are the lengths of the imitations. The residual is what they miss.": caught**0.5,
            "Subtract the squares of the lengths, not the lengths.": length - caught**0.5,
            "Those are the squares of the norms.": residuals**2,
            "Give the residual of the 3s first.": residuals[::-1],
        },
        nudge="The imitation and the residual are perpendicular, and add up to $d$.",
    )


def _table_cases(rng: Generator) -> Iterator[Case]:
    for n, d in (6, 2), (10, 3), (30, 4), (50, 5):
        X = rng.normal(size=(n, d)) @ rng.normal(size=(d, d)) + rng.uniform(3, 9, d)
        yield Case(f"a table of {n} rows and {d} columns", {"X": X * 3.0 ** np.arange(d)})


def _verify_shares(case: Case, value: Any) -> None:
    def shares(M: np.ndarray, power: int = 2) -> Any:
        sizes = np.linalg.svdvals(M) ** power
        return sizes / sizes.sum()

    X = case.args["X"]
    centred, spread = X - X.mean(axis=0), X.std(axis=0)
    mistakes = {
        "The columns are not each divided by their own standard deviation.": shares(centred),
        "The columns are not centred.": shares(X / spread),
        "The columns are neither centred nor scaled.": shares(X),
        "One mean is subtracted from all columns. Give `axis=0`.": shares((X - X.mean()) / spread),
        "The columns are divided by their variances. Take the root.": shares(centred / spread**2),
        "A variance goes with the square of a singular value.": shares(centred / spread, 1),
    }
    wanted = np.linalg.eigvalsh(np.corrcoef(X.T))[::-1] / len(spread)
    require_equal(array(value, "shares", spread.shape), wanted, "shares", mistakes, tol=1e-9)


variance_shares = Task(
    _table_cases,
    _verify_shares,
    allowed=("svd", "eig"),
    advice=("Are the means and the deviations taken over each column?", "Do the shares sum to 1?"),
)
