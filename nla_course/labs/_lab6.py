"""Lab 6: telling handwritten digits apart by their distance to ten subspaces."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._library import all_but
from nla_course.checking._properties import (
    array,
    close,
    largest,
    prefer_arrays,
    require_equal,
    require_integers,
    require_orthonormal,
)
from nla_course.checking._steps import Budget, Case, Fault, Step
from nla_course.labs import _inputs as inputs
from nla_course.labs._inputs import floats
from nla_course.labs.slips import _lab6 as slips
from nla_course.labs.slips._lab6 import distances

_LOOP = "It loops over the images in Python. Let one matrix product serve all columns of D."
_NO_LOOP = Budget(lines=2000, excused="confusion")


def _column_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, images: np.ndarray) -> Case:
        expected = floats([list(image.flat) for image in images]).T / 255
        return Case(kind, {"images": images}, expected=expected)

    tiny = np.array([[[0, 51], [102, 153]], [[204, 255], [0, 51]]], dtype=np.uint8)
    yield case("two tiny images", tiny)
    for shape in (1, 2, 3), (3, 4, 2), rng.integers(3, 7, 3).tolist():
        yield case("a stack of images", rng.integers(0, 200, shape, dtype=np.uint8))


def _verify_columns(case: Case, value: Any) -> None:
    require_equal(array(value, "X", case.expected.shape), case.expected, "X", tol=1e-6)


def _train_cases(rng: Generator) -> Iterator[Case]:
    X = floats([[2, 3, 0, 1], [1, 1, 1, 0], [0, 1, 3, 4]])
    yield Case("two classes", {"X": X, "labels": np.array([0, 0, 1, 1]), "k": 1})
    yield Case("classes that are mixed", {"X": X, "labels": np.array([1, 0, 1, 0]), "k": 1})
    for pixels in 4, 12:
        classes = int(rng.integers(3, 6))
        labels = rng.permutation([c for c in range(classes) for _ in range(rng.integers(5, 9))])
        args = {"X": rng.random((pixels, len(labels))), "labels": labels, "k": 3}
        yield Case("classes of different size", args)
    many = {"X": rng.random((3, 3000)), "labels": np.arange(3000) % 2, "k": 1}
    yield Case("3000 images", many, inputs.FULL_SVD, budget=Budget(memory=4_000_000))


def _verify_train(case: Case, value: Any) -> None:
    X, labels, k = case.args.values()
    shape = "Has each class a basis, with a row for each pixel and k columns?"
    bases = array(value, "bases", (int(labels.max()) + 1, len(X), k), shape)
    for c, U in enumerate(bases):
        require_orthonormal(U, f"bases[{c}]")
        own = X[:, labels == c]
        # The first j columns must be the best j for every j, since later steps cut the bases.
        caught, best = np.linalg.norm(U.T @ own, axis=1), np.linalg.svdvals(own)[:k]
        if not close(caught, best, tol=1e-9):
            raise Fault(f"`bases[{c}]` does not hold the leading singular vectors of class {c}.")


def _sample(rng: Generator, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Bases, images near their subspaces, and labels: a problem with both hits and misses."""
    classes, pixels, k = int(rng.integers(3, 5)), 7, 3
    bases = floats([inputs.orthonormal(rng, pixels, k) for _ in range(classes)])
    labels = rng.integers(classes, size=count)
    D = np.einsum("npk,nk->pn", bases[labels], rng.normal(size=(count, k)))
    return bases, D + 0.3 * rng.normal(size=D.shape), labels


def _axes() -> np.ndarray:
    return floats([[[1], [0], [0]], [[0], [1], [0]]])


def _classify_cases(rng: Generator) -> Iterator[Case]:
    for points in [[1], [4], [3]], [[1, 12, 2, -6], [4, 3, -5, 1], [3, 4, 0, 2]]:
        yield Case("two lines in space", {"bases": _axes(), "D": floats(points)})
    for count, trap, budget in (9, "", Budget()), (30, "", Budget()), (2500, _LOOP, _NO_LOOP):
        bases, D, _ = _sample(rng, count)
        yield Case(f"{count} images", {"bases": bases, "D": D}, trap, budget=budget)


def _residual_cases(rng: Generator) -> Iterator[Case]:
    for case in _classify_cases(rng):
        yield replace(case, essential=case.trap == _LOOP)
    cancels = (
        "It fails where the distance is next to nothing. There ‖d‖² − ‖Uᵀd‖² cancels and can "
        "come out negative: do you take the norm of d − U(Uᵀd)?"
    )
    for _ in range(3):
        bases, _, _ = _sample(rng, 1)
        args = {"bases": bases, "D": bases[0] @ rng.normal(size=(3, 12))}
        yield Case("images that lie in a subspace", args, cancels)
    yield Case(
        "images of 800 pixels",
        {"bases": inputs.orthonormal(rng, 800, 2).T[..., None], "D": rng.random((800, 2))},
        "It seems to form the projector UUᵀ, which is slow. The brackets matter: U(UᵀD).",
        budget=Budget(memory=4_000_000, binding=False),
    )


def _verify_residuals(case: Case, value: Any) -> None:
    bases, D = case.args.values()
    wanted = distances(bases, D)
    got = array(value, "the result", wanted.shape, "Is there a row a class, and a column an image?")
    require_equal(got, wanted, "the result", scale=largest(D), tol=1e-7)
    prefer_arrays(value)


def _verify_classify(case: Case, value: Any) -> None:
    nearest = distances(*case.args.values()).argmin(axis=0)
    wrong = np.flatnonzero(array(value, "labels", nearest.shape) != nearest)
    if len(wrong):
        raise Fault(f"Image {wrong[0]} is nearest to class {nearest[wrong[0]]}.")
    require_integers(value, "labels")
    prefer_arrays(value)


def _confusion(true: Any, predicted: Any, classes: int) -> np.ndarray:
    edges = np.arange(classes + 1)
    return np.histogram2d(true, predicted, [edges, edges])[0].astype(int)


def _confusion_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, true: Any, predicted: Any, classes: int, trap: str = "") -> Case:
        true, predicted = np.array([true, predicted], dtype=np.uint8)
        args = {"true": true, "predicted": predicted, "classes": classes}
        return Case(kind, args, trap, _confusion(true, predicted, classes))

    yield case("three images", [0, 0, 1], [0, 1, 1], 2)
    yield case("a pair that occurs twice", [0, 0, 1, 1], [0, 0, 0, 1], 2)
    yield case("forty images", np.arange(40) % 4, rng.integers(4, size=40), 4)
    absent = "A class that never occurs is mishandled. Take the size from `classes`."
    for true, predicted in ([0, 1], [0, 0]), ([0, 2], [2, 2]), ([1, 1], [0, 1]):
        yield case("a class that never occurs", true, predicted, 3, absent)
    wraps = (
        "It fails on counts above 255, where 8-bit integers wrap around. Has C the labels' type?"
    )
    for label in 0, 1:
        many = [1 - label] + [label] * 300
        yield case("300 images of one class", many, many, 2, wraps)


def _verify_confusion(case: Case, value: Any) -> None:
    require_equal(array(value, "C", case.expected.shape), case.expected, "C")


def _success_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, bases: Any, D: Any, labels: Any, trap: str = "") -> Case:
        cut = [bases[..., : k + 1] for k in range(bases.shape[2])]
        rates = floats([np.mean(distances(part, D).argmin(axis=0) == labels) for part in cut])
        args = {"bases": bases, "D": D, "labels": labels}
        return Case(kind, args, trap, rates, budget=_NO_LOOP if trap else Budget())

    planes = floats([[[1, 0], [0, 0], [0, 1]], [[0, 1], [1, 0], [0, 0]]])
    D = floats([[3, 1, 1, 1], [1, 2, 3, 2], [2, 4, 2, 5]])
    yield case("two planes", planes, D, np.array([0, 0, 1, 1]))
    for count, trap in (40, ""), (60, ""), (90, ""), (2500, _LOOP):
        yield case(f"{count} images", *_sample(rng, count), trap)


def _verify_success(case: Case, value: Any) -> None:
    rates = array(value, "rates", case.expected.shape, "Is there a rate for each k from 1 to K?")
    require_equal(rates, case.expected, "rates", scale=1)


STEPS = (
    Step(
        "Images as columns",
        "as_columns",
        2,
        _column_cases,
        _verify_columns,
        all_but(),
        ("Is each image read row by row?", "Do all the sizes come from `images.shape`?"),
        slips.as_columns,
    ),
    Step(
        "Training",
        "train",
        5,
        _train_cases,
        _verify_train,
        all_but("svd", "eig"),
        (
            "Do you select the columns with `labels == c`, and take the first k columns of U?",
            "Do the numbers of classes and of pixels come from the arguments?",
        ),
        slips.train,
    ),
    Step(
        "All residuals at once",
        "residuals",
        5,
        _residual_cases,
        _verify_residuals,
        all_but(),
        ("Is the residual d − U(Uᵀd), and its norm taken down each column?",),
        slips.residuals,
        distances,
    ),
    Step(
        "Classify",
        "classify",
        2,
        _classify_cases,
        _verify_classify,
        all_but(),
        ("Do you return, for each image, the number of the class with the smallest residual?",),
        slips.classify,
        lambda bases, D: distances(bases, D).argmin(axis=0),
    ),
    Step(
        "What is taken for what",
        "confusion",
        2,
        _confusion_cases,
        _verify_confusion,
        all_but(),
        ("Does each image add 1 to one entry, in the row of its true class?",),
        slips.confusion,
        _confusion,
    ),
    Step(
        "Success against k",
        "success_by_k",
        4,
        _success_cases,
        _verify_success,
        all_but(),
        ("Does `rates[k - 1]` use the first k columns of every basis, `bases[:, :, :k]`?",),
        slips.success_by_k,
    ),
)
