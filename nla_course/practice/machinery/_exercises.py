"""Questions and problems as plain data. Their texts are Markdown with formulas."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Freedom = Literal["", "sign", "scale", "row signs"]


@dataclass(frozen=True)
class Option:
    """One thing to choose. The `reply` to a wrong one says why it tempts, but not what is right."""

    text: str
    reply: str
    right: bool = False


class Question:
    """A text, and options in the order in which they are shown. Exactly one is right."""

    def __init__(self, text: str, *options: Option) -> None:
        if sum(option.right for option in options) != 1:
            raise ValueError(f"exactly one option must be right in: {text}")
        self.text, self.options = text, options


@dataclass(frozen=True)
class Variant:
    """A problem with its numbers drawn.

    Attributes
    ----------
    question, solution
        What is asked, and how it is worked out for these very numbers.
    answer
        One right answer.
    slips
        The words that name a known mistake, with the answer that it leads to.
    nudge
        What to look at after a wrong answer that is no known slip.
    up_to
        What a right answer, and a slip, may differ by.
    names
        What the entries of a vector are called, so that they may be typed by name in any order.
        Names such as x1, x2, x3 need not be listed.
    also
        Further right answers.
    """

    question: str
    answer: ArrayLike
    solution: str
    slips: Mapping[str, ArrayLike]
    nudge: str = ""
    up_to: Freedom = ""
    also: Sequence[ArrayLike] = ()
    names: Sequence[str] = ()


@dataclass(frozen=True)
class ProblemKind:
    """Decorates a function that draws a `Variant`."""

    draw: Callable[[np.random.Generator], Variant]
