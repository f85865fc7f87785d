"""What a step of a lab is made of: a function to write, and cases to try it on."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

#: Known slips: each one's description, and a function that gives the result which the slip leads
#: to on this case. ``...`` stands for any part of a tuple. Where results are not unique, the
#: function says instead whether the student's bears the slip's mark. None means "cannot tell".
Slips = Mapping[str, Callable[[], Any]]


class Fault(Exception):
    """What is wrong with a result.

    ``symptom`` is the property that broke, and may quote numbers. ``causes`` are the slips that
    this one result agrees with; it takes several results to name one. ``advice`` is a guess, and
    is shown as such. A ``minor`` fault costs half of the points.
    """

    def __init__(self, symptom: str, *causes: str, advice: str = "", minor: bool = False) -> None:
        super().__init__(symptom)
        self.symptom, self.causes, self.advice, self.minor = symptom, causes, advice, minor


class PlainFault(Fault):
    """A fault whose cause was observed, so that one case is proof enough."""


class Caution(Exception):
    """The result is right, and earns its points, but code that builds on it may trip over it."""


@dataclass(frozen=True)
class Budget:
    """Limits on the work of one call. They are counts, so a slow machine gets the same verdict."""

    memory: int | None = None  # bytes held at one time
    lines: int | None = None  # lines of the student's code executed
    excused: str = ""  # a function whose lines do not count, since its own step allows a loop
    calls: tuple[str, int] | None = None  # a pattern for functions or library families, how often
    binding: bool = True  # if not, to exceed the memory only earns the case's trap as a remark


@dataclass(frozen=True)
class Case:
    """One call of the student's function.

    A case with a ``trap`` is an awkward one: it differs from the ordinary cases in one respect,
    which the trap describes. If they pass while two cases with one trap fail, that is the cause.
    The trap's first sentence says what those cases prove, and the rest may guess why.
    Where one slip would spring several traps, the one that describes it must come first.
    """

    kind: str  # as in "It fails on <kind>"; says nothing of the numbers
    args: dict[str, Any]  # passed by position; the names are for the report
    trap: str = ""
    expected: Any = None  # what the construction of the case tells about its answer
    raises: type[Exception] | None = None
    budget: Budget = Budget()
    essential: bool = False  # the very subject of the step: to miss it does not earn half

    @property
    def size(self) -> int:
        return sum(np.size(value) for value in self.args.values())


@dataclass(frozen=True)
class Step:
    """One step of a lab.

    Attributes
    ----------
    title : str
        The heading of the step.
    function : str
        The name of the function that the student defines.
    points : float
        What the step is worth.
    """

    title: str
    function: str
    points: float
    _cases: Callable[[np.random.Generator], Iterable[Case]] = field(repr=False)
    _verify: Callable[[Case, Any], None] = field(repr=False)  # raises Fault, or lastly Caution
    _forbidden: frozenset[str] = field(repr=False)  # families of library routines
    _advice: tuple[str, ...] = field(default=(), repr=False)  # for when no cause is known
    _slips: Callable[[Case, Any], Slips] | None = field(default=None, repr=False)
    # A right version, for later steps to call while the student's own fails.
    _stand_in: Callable[..., Any] | None = field(default=None, repr=False)
    # A pattern for the calls that show the method asked for, and what to call them in a remark.
    _method: tuple[str, str] | None = field(default=None, repr=False)
