"""Judge an answer to a problem, and draw numbers on which right and wrong can be told apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nla_course.explorers.toolkit._typed import Array, read_array, read_names
from nla_course.practice.machinery._exercises import Freedom, ProblemKind, Variant

_DRAWS = 500
_NEAR = 12  # a miss by fewer half-units of the third digit looks like rounding


@dataclass(frozen=True)
class Reply:
    """What became of an answer.

    Attributes
    ----------
    correct : bool
    hint : str
        What is wrong, as Markdown. It is empty for a right answer.
    """

    correct: bool
    hint: str = ""

    def __bool__(self) -> bool:
        return self.correct


def draw(kind: ProblemKind, rng: np.random.Generator) -> Variant:
    """A variant on which no slip gives a right answer, nor the same answer as another slip."""
    for _ in range(_DRAWS):
        variant = kind.draw(rng)
        slips = variant.slips.items()
        if all(judge(variant, answer) == Reply(False, words) for words, answer in slips):
            return variant
    raise ValueError(f"{kind.draw.__name__}: a slip always gives a right answer, or another's")


def read(variant: Variant, answer: Any) -> Array:
    """An answer as finite floats, with a row standing for a column. Raises `ValueError`."""
    if isinstance(answer, str):
        shape = _squeezed(variant.answer).shape
        typed = read_array(answer, lambda got: got.squeeze().shape == shape, flat=len(shape) == 1)
        return _in_order(_squeezed(typed), read_names(answer), variant.names)
    try:
        if np.ma.is_masked(answer) or np.iscomplexobj(answer):
            raise TypeError
        got = _squeezed(answer)
    except (TypeError, ValueError, OverflowError):
        raise ValueError("Give a real number, a vector or a matrix, or one as text") from None
    if not np.isfinite(got).all():
        raise ValueError("Every entry must be a finite number")
    return got


def judge(variant: Variant, answer: Any) -> Reply:
    try:
        got = read(variant, answer)
    except ValueError as error:
        return Reply(False, f"{error}.")
    with np.errstate(all="ignore"):
        if _is_right(variant, got):
            return Reply(True)
        return Reply(False, next(_diagnoses(variant, got)))


def size_in_words(shape: tuple[int, ...]) -> str:
    if len(shape) < 2:
        return f"{shape[0]} numbers" if shape else "one number"
    return f"a {' × '.join(map(str, shape))} {'matrix' if len(shape) == 2 else 'array'}"


def _squeezed(value: ArrayLike) -> Array:
    return np.asarray(value, dtype=float).squeeze()


def _in_order(got: Array, typed: list[str], names: Sequence[str]) -> Array:
    """A vector whose entries were all typed by name, in the order in which they are asked for."""
    if got.shape == (len(typed),):
        numbered = [f"{typed[0].rstrip('0123456789')}{i + 1}" for i in range(len(typed))]
        for order in names, numbered:
            if sorted(order) == sorted(typed):
                return got[[typed.index(name) for name in order]]
    return got


def _diagnoses(variant: Variant, got: Array) -> Iterator[str]:
    """What may be said of a wrong answer, the most telling first."""
    wanted = _squeezed(variant.answer)
    for words, slip in variant.slips.items():
        if _same(got, _squeezed(slip), variant.up_to):
            yield words
    if _is_right(variant, got.T):
        yield "That is the transpose. Type the matrix row by row, with semicolons between."
    if got.shape != wanted.shape:
        rows = " Put semicolons between the rows." if wanted.ndim > got.ndim == 1 else ""
        yield f"The answer is {size_in_words(wanted.shape)}, not {size_in_words(got.shape)}.{rows}"
    if _is_right(variant, -got):
        yield "The size is right, but the sign is reversed."
    if got.shape == wanted.shape and got.ndim == 1 and _same(np.sort(got), np.sort(wanted), ""):
        yield "These are the right numbers, in another order than the question asks for."
    if (got != np.round(got)).any() and _is_right(variant, got, _NEAR):
        yield "That is close. If you rounded, keep three digits, or type fractions and roots."
    where = ""
    if got.ndim and not (variant.up_to or variant.also):
        wrong = np.argwhere(np.abs(got - wanted) > _allowance(wanted)) + 1
        if len(wrong) == 1:
            place = f"({', '.join(map(str, wrong[0]))})" if got.ndim == 2 else wrong[0, 0]
            where = f"Only entry {place} is wrong. "
    yield where + (variant.nudge or "Go through the steps again, or open the solution.")


def _is_right(variant: Variant, got: Array, slack: float = 1) -> bool:
    answers = variant.answer, *variant.also
    return any(_same(got, _squeezed(answer), variant.up_to, slack) for answer in answers)


def _same(got: Array, wanted: Array, up_to: Freedom, slack: float = 1) -> bool:
    if got.shape != wanted.shape:
        return False
    if up_to == "row signs":
        rows = zip(np.atleast_2d(got), np.atleast_2d(wanted), strict=True)
        return all(_same(g, w, "sign", slack) for g, w in rows)
    if up_to == "scale" and wanted.any():
        return _is_multiple(got, wanted, slack * _allowance(got))
    # A count such as 1235 is not a rounded 1234, as 1230 is.
    counted = (wanted % 1 == 0) & (got % 1 == 0) & (got % 10 != 0)
    allowed = np.where(counted, 0, slack * _allowance(wanted))
    signs = (1, -1) if up_to == "sign" else (1,)
    return any((np.abs(got - sign * wanted) <= allowed).all() for sign in signs)


def _is_multiple(got: Array, wanted: Array, allowed: Array) -> bool:
    """Whether one factor, not zero, takes each entry of `wanted` to within `allowed` of `got`."""
    zero = _is_noise(wanted)
    if not got.any() or not _is_noise(got)[zero].all():
        return False
    scale = np.abs(got).max()
    ends = np.array([got / scale - allowed / scale, got / scale + allowed / scale])
    factors = ends[:, ~zero] / wanted[~zero]
    return bool(factors.min(axis=0).max() <= factors.max(axis=0).min())


def _is_noise(values: Array) -> Any:
    return np.abs(values) <= 1e-13 * np.abs(values).max()


def _allowance(values: Array) -> Array:
    """How far rounding to three digits can move each entry."""
    size = np.abs(values)
    half_unit = 0.00501 * 10 ** np.floor(np.log10(size) + 1e-9)
    if size.max() >= 0.1:  # three decimals will do for 0.067 beside 0.933
        half_unit = np.where(size >= 0.005, np.maximum(half_unit, 0.000501), half_unit)
    return np.where(_is_noise(values), 1e-12 * (size.max() or 1.0), half_unit)
