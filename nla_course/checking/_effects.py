"""Describe how a wrong result differs from the right one, whatever the step.

Each sentence is true of one result. It becomes a cause when other inputs give the same sentence.
"""

from collections.abc import Iterator
from numbers import Integral
from typing import Any

import numpy as np


class Pattern(str):
    """An effect that so many slips lead to that the search for the slip must go on."""


def shape_effects(got: tuple[int, ...], wanted: tuple[int, ...], name: str) -> Iterator[str]:
    if not got:
        yield f"{name} is one number for the whole array, as when a sum or norm lacks its `axis`."
    elif len(got) > len(wanted) and np.prod(got) == np.prod(wanted):
        yield f"{name} has an axis too many, as a column of shape (n, 1) has. Drop that axis."
    elif got == wanted[::-1]:
        yield f"{name} has its axes the other way round."
    elif len(got) == len(wanted):
        axes = {1: ["entry"], 2: ["row", "column"]}.get(len(got), [])
        for axis, have, want in zip(axes, got, wanted, strict=False):
            if abs(have - want) == 1:
                amount = "many" if have > want else "few"
                yield f"{name} has one {axis} too {amount}, as when a range is off by one."


def value_effects(got: Any, wanted: Any, name: str) -> Iterator[str]:
    if isinstance(wanted, Integral):  # counts agree in a ratio or a root by chance
        if abs(got - wanted) == 1:
            yield Pattern(f"{name} is too {'large' if got > wanted else 'small'} by 1.")
        return
    got, wanted = np.asarray(got, dtype=float), np.asarray(wanted, dtype=float)
    scale = np.max(np.abs(wanted), initial=0)
    if got.shape != wanted.shape or not scale:
        return
    if not got.any():
        yield Pattern(f"{name} comes out as zero: is what you compute stored?")
        return

    def gives(value: Any) -> bool:
        return bool(np.abs(got - value).max() <= 1e-8 * np.abs(value).max() < np.inf)

    with np.errstate(all="ignore"):
        effects = {
            "has the opposite sign": -wanted,
            "is the square of the right value, as when a square root is missing": wanted**2,
            "is the square root of the right value": np.sqrt(wanted),
            "is the reciprocal of the right value, as when a ratio is upside down": 1 / wanted,
            "has lost its signs": np.abs(wanted),
            "is cut to whole numbers, as happens in an array of integers or with `//`": (
                np.trunc(wanted)
            ),
            "is rounded": np.round(wanted),
            "is in reverse order": np.flip(wanted),
        }
        found = [f"{name} {effect}." for effect, value in effects.items() if gives(value)]
        factor, shift = got.flat[np.abs(wanted).argmax()], np.mean(got - wanted)
        factor /= wanted.flat[np.abs(wanted).argmax()]
        if abs(factor - 1) < 1e-3 and np.abs(got - wanted).max() < 1e-3 * scale:
            found.append(
                f"{name} is right to a few digits only: something is rounded, kept in single "
                "precision, or has a small number added to it."
            )
        elif factor and gives(factor * wanted):
            found.append(f"{name} is {factor:.4g} times the right value.")
            if wanted.size > 1:
                found.append(f"{name} is a multiple of the right one: a scale factor is wrong.")
        if gives(wanted + shift):
            found.append(f"{name} is too {'large' if shift > 0 else 'small'} by {abs(shift):.4g}.")
    yield from found
    if wanted.ndim and len(wanted) > 1:
        wrong = np.abs(got - wanted).reshape(len(got), -1).max(axis=1) > 1e-8 * scale
        piece = "entry" if wanted.ndim == 1 else "row"
        for end, others in ("first", wrong[1:]), ("last", wrong[:-1]):
            if wrong.any() and not others.any():
                yield Pattern(
                    f"{name} is right but for its {end} {piece}: what is different there?"
                )
        if gives(np.roll(wanted, 1, axis=0)) or gives(np.roll(wanted, -1, axis=0)):
            yield f"{name} is shifted by one place."
