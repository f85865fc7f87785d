"""Lab 5: restoring a noisy image by truncating its SVD.

The cases are put together from a signal and a remainder, so their answers are known beforehand.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.linalg
from numpy.random import Generator

from nla_course import linalg
from nla_course.applications import denoising, pictures
from nla_course.checking._library import all_but
from nla_course.checking._properties import (
    array,
    largest,
    number,
    parts,
    prefer_arrays,
    require_equal,
    require_integers,
    verify_rank,
)
from nla_course.checking._steps import Budget, Case, Fault, Step
from nla_course.labs import _inputs as inputs
from nla_course.labs._inputs import floats
from nla_course.labs.slips import _lab5 as slips


def _truncate_cases(rng: Generator) -> Iterator[Case]:
    A = floats([[1, 2], [3, 4]])
    yield Case("a square matrix", {"A": A, "k": 1})
    yield Case("a square matrix", {"A": floats([[1, 0, 1], [1, 4, 0], [0, 1, 2]]), "k": 2})
    for name, m, n in inputs.shapes(rng):
        for k in int(rng.integers(1, min(m, n))), min(m, n):
            yield Case(f"a {name} matrix", {"A": rng.normal(size=(m, n)), "k": k})
    for B in A, floats([[10, 200, 0], [30, 90, 250]]):
        yield Case("8-bit pixels", {"A": B.astype(np.uint8), "k": 1}, inputs.INTEGERS)
        none = "k = 0 is mishandled. With no terms, the result is an m × n matrix of zeros."
        yield Case("k = 0", {"A": B, "k": 0}, none)
    beyond = "A k above min(m, n) is mishandled. There are no more terms than that: keep them all."
    wide = floats([[1, 2, 0], [3, 4, 1]])
    for B, k in (wide, 3), (wide.T, 3), (wide, 7), (wide.T, 7):
        yield Case("a k above min(m, n)", {"A": B, "k": k}, beyond)


def _verify_truncate(case: Case, value: Any) -> None:
    A, k = case.args.values()
    B = array(value, "the result", A.shape, "Are the factors multiplied out, to the shape of A?")
    tol = 1e-5 if A.dtype == np.uint8 else 1e-10  # SciPy factors 8-bit pixels in single precision
    require_equal(B, _truncate(A, k), "the result", scale=largest(A), tol=tol)
    prefer_arrays(value)


def _truncate(A: Any, k: int) -> np.ndarray:
    return linalg.low_rank(floats(A), min(k, *np.shape(A))).to_array()


def _psnr_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, clean: Any, image: Any, peak: float = 1.0, trap: str = "") -> Case:
        error = math.dist(clean.ravel().tolist(), image.ravel().tolist()) / math.sqrt(clean.size)
        expected = 20 * math.log10(peak / error) if error else math.inf
        return Case(kind, {"clean": clean, "image": image, "peak": peak}, trap, expected)

    small, errors = floats([[0.2, 0.5], [0.4, 0.8]]), floats([[1, 7], [0, -2]])
    yield case("a small image", small, small + 0.02 * errors)
    yield case("an image with pixels outside [0, 1]", small, small + 0.3 * errors)
    for peak in 255.0, 15.0:
        yield case(f"a peak of {peak:g}", peak * small, peak * small + errors / 2, peak)
    for shape in (rng.integers(3, 9), 2), (3, 4):
        clean = rng.random(shape)
        yield case("a random image", clean, clean + rng.normal(scale=0.05, size=shape))
    wraps = (
        "It is right on floats but not on 8-bit pixels, whose arithmetic wraps around: 10 − 61 "
        "is 205. Are they converted to floats before you subtract and square?"
    )
    for pair in [[[10, 200]], [[61, 149]]], [[[0, 250]], [[240, 5]]], [[[9, 255]], [[200, 20]]]:
        clean, image = np.array(pair, dtype=np.uint8)
        yield case("8-bit pixels", clean, image, 255.0, wraps)
    tiny = (
        "It fails on small errors, as when a small error is taken for none or a small number is "
        "added to the MSE. Only an MSE of exactly 0 is special: no `np.isclose`, no tolerance."
    )
    for size in 1e-5, 1e-7, 1e-9, 1e-11:
        yield case("images that are nearly equal", small, small + size * errors, trap=tiny)
    same = "Equal images are mishandled. With no error at all the PSNR is infinite: `np.inf`."
    for clean in small, floats([[0, 1, 0.5]]):
        yield case("equal images", clean, clean.copy(), trap=same)


def _verify_psnr(case: Case, value: Any) -> None:
    if case.expected < np.inf:
        require_equal(number(value, "the PSNR"), case.expected, "the PSNR", tol=1e-9)
    elif not (
        isinstance(value, float | np.floating | np.ndarray) and np.array_equal(value, np.inf)
    ):
        raise Fault("The PSNR should be infinite.")


def _gain_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, m: int, n: int, trap: str = "", budget: Budget | None = None) -> Case:
        count = min(m, n)
        U, V = inputs.orthonormal(rng, m, count), inputs.orthonormal(rng, n, count)
        terms = [np.outer(U[:, j], V[:, j]) * 0.6**j for j in range(count)]
        noisy = np.sum(terms, axis=0)
        clean = noisy + rng.normal(scale=0.1, size=(m, n))
        errors = np.linalg.norm(np.cumsum(terms, axis=0) - clean, axis=(1, 2))
        gains = 20 * np.log10(errors[-1] / errors)
        return Case(kind, {"clean": clean, "noisy": noisy}, trap, gains, budget=budget or Budget())

    yield case("a small image", 2, 2)
    for name, m, n in inputs.shapes(rng):
        yield case(f"a {name} image", m, n)
    again = "The SVD is computed more than once. Compute it once, and add one term at a time."
    yield case("a square image", 5, 5, again, Budget(calls=("svd|eig|low rank", 1)))


def _verify_gain(case: Case, value: Any) -> None:
    gains = array(value, "gains", case.expected.shape, "Is there a gain for each k to min(m, n)?")
    require_equal(gains, case.expected, "gains", scale=1, tol=1e-7)


def _level_for(threshold: float, shape: tuple[int, ...]) -> float:
    return float(threshold / slips.MARGIN / np.sqrt(shape).sum())


def _rank_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, shape: tuple[int, int], k: int, trap: str = "", scale: float = 1) -> Case:
        S = scale * 1.06 ** (k - 0.5 - np.arange(min(shape)))  # 3% to either side of scale
        return Case(kind, {"S": S, "shape": shape, "level": _level_for(scale, shape)}, trap, k)

    for k in 1, 2:
        yield case("a square image", (4, 4), k)
    for name, shape in ("wide", (9, 36)), ("tall", (36, 9)), ("square", (25, 25)):
        yield case(f"a {name} image", shape, int(rng.integers(1, 8)), scale=rng.uniform(1, 9))
    # Long ladders of values, on which every wrong threshold gives a count of its own.
    for name, shape in ("wide", (90, 300)), ("tall", (400, 100)), ("square", (120, 120)):
        yield case(f"a {name} image", shape, int(rng.integers(40, 50)), scale=rng.uniform(3, 9))
    for shape in (2, 50), (60, 2), (2, 8):
        args = {"S": floats([1.006, 0.994]), "shape": shape, "level": _level_for(1, shape)}
        yield Case("values close to the threshold", args, expected=1)
    for n in 4, 3:
        none = "When no singular value is above the threshold, k must be 0."
        yield case("pure noise", (n, n), 0, none)
        every = "When all singular values are above the threshold, all are kept."
        yield case("very little noise", (n, n), n, every)
        zero = "With `level = 0` the threshold is 0, and a singular value of 0 does not exceed it."
        args = {"S": np.arange(n - 1.0, -1, -1), "shape": (n, n), "level": 0.0}
        yield Case("an image without noise", args, zero, n - 1)


def _choose_rank(S: Any, shape: tuple[int, int], level: float) -> int:
    return int(np.count_nonzero(np.greater(S, slips.MARGIN * denoising.noise_edge(shape, level))))


def _noisy(rng: Generator, m: int, n: int, k: int, top: float) -> tuple[Any, Any, float]:
    """A signal of rank k, the same with noise that truncation removes exactly, and its level."""
    signal = rng.random((m, k)) @ rng.random((k, n))
    signal *= top / largest(signal)
    left, right = (scipy.linalg.null_space(M, rcond=1e-12) for M in (signal.T, signal))
    noise = left @ rng.normal(size=(m - k, n - k)) @ right.T
    weakest = np.linalg.svdvals(signal)[k - 1]
    noise *= 0.9 * weakest / np.linalg.norm(noise, 2)
    return signal, signal + noise, _level_for(0.95 * weakest, (m, n))


_CLIP = "Pixels outside [0, 1] are mishandled. Clip the result, after the truncation."


def _denoise_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, m: int, n: int, k: int, top: float = 0.9, trap: str = "") -> Case:
        signal, noisy, level = _noisy(rng, m, n, k, top)
        return Case(kind, {"noisy": noisy, "level": level}, trap, (signal.clip(0, 1), k))

    yield case("a small image", 3, 3, 1)
    for name, m, n in inputs.shapes(rng):
        yield case(f"a {name} image", m, n, int(rng.integers(2, 4)))
    for n in 3, 4:
        yield case("pixels brighter than white", 3, n, 1, 1.3, _CLIP)
        yield case("pixels darker than black", 3, n, 1, -0.3, _CLIP)
    for shape in (2, 3), (3, 3):
        none = "k = 0 is mishandled. When all is noise, the image is a matrix of zeros."
        args = {"noisy": rng.random(shape), "level": 5.0}
        yield Case("pure noise", args, none, (np.zeros(shape), 0))


def _verify_restored(case: Case, value: Any) -> None:
    wanted, rank = case.expected
    image, k = parts(value, "image", "k", ragged=True)
    got = array(image, "image", wanted.shape)
    require_equal(number(k, "k"), rank, "k")
    require_equal(got, wanted, "image", scale=1, tol=1e-9)
    require_integers(k, "k")
    prefer_arrays(image)


def _denoise(noisy: Any, level: float) -> tuple[np.ndarray, int]:
    image, k = slips.restored(noisy, level)
    return image.clip(0, 1), k


def _tile_cases(rng: Generator) -> Iterator[Case]:
    def case(kind: str, rows: int, columns: int, size: int, k: int, top: float = 0.9) -> Case:
        def laid_out(M: np.ndarray) -> np.ndarray:
            tiles = iter(M)
            return np.block(
                [[next(tiles).reshape(size, size) for _ in range(columns)] for _ in range(rows)]
            )

        signal, noisy, level = _noisy(rng, rows * columns, size * size, k, top)
        args = {"noisy": laid_out(noisy), "level": level, "size": size}
        return Case(kind, args, "" if top < 1 else _CLIP, (laid_out(signal).clip(0, 1), k))

    yield case("four tiles", 2, 2, 2, 1)
    yield case("a wide image", 2, 3, 2, 2)
    yield case("far more tiles than pixels in one", 8, 8, 2, 2)
    yield case("a tall image", int(rng.integers(4, 7)), 2, 3, int(rng.integers(1, 4)))
    yield case("a wide image", 3, 12, 2, 1)
    for rows in 2, 3:
        yield case("pixels brighter than white", rows, 2, 2, 1, top=1.3)
    unfit = "Unless size divides both sides, it must raise `ValueError`, and no other error."
    for shape in (3, 4), (4, 3), (5, 5):
        args = {"noisy": rng.random(shape), "level": 0.1, "size": 2}
        yield Case("tiles that do not fit", args, unfit, raises=ValueError)


_FORBIDDEN = all_but("svd", "eig")

STEPS = (
    Step(
        "Truncation",
        "truncate",
        3,
        _truncate_cases,
        _verify_truncate,
        _FORBIDDEN,
        ("Is it the first k columns of U, times k singular values, times k rows of `Vh`?",),
        slips.truncate,
        _truncate,
    ),
    Step(
        "Measure the damage",
        "psnr",
        3,
        _psnr_cases,
        _verify_psnr,
        _FORBIDDEN,
        ("Is the MSE the mean of the squared errors?", "Is the given `peak` squared?"),
        slips.psnr,
        lambda clean, image, peak=1.0: pictures.psnr(floats(clean), floats(image), peak=peak),
    ),
    Step(
        "The gain at every rank",
        "gain_by_rank",
        4,
        _gain_cases,
        _verify_gain,
        _FORBIDDEN,
        ("Is the noisy image truncated, and compared with the clean one?", "Is the last gain 0?"),
        slips.gain_by_rank,
    ),
    Step(
        "A rank from the noise level",
        "choose_rank",
        3,
        _rank_cases,
        verify_rank,
        _FORBIDDEN,
        ("Is the threshold 2/√3 · s · (√m + √n), with m and n from `shape`?",),
        slips.choose_rank,
        _choose_rank,
    ),
    Step(
        "Restore a photo",
        "denoise",
        3,
        _denoise_cases,
        _verify_restored,
        _FORBIDDEN,
        ("Does k come from the singular values and the shape of the unchanged noisy image?",),
        slips.denoise,
        _denoise,
    ),
    Step(
        "A better matrix",
        "denoise_tiles",
        4,
        _tile_cases,
        _verify_restored,
        _FORBIDDEN,
        (
            "Is each row of your matrix one tile? Try it on `np.arange(24).reshape(4, 6)`.",
            "Does the way back undo the way there?",
        ),
        slips.denoise_tiles,
    ),
)
