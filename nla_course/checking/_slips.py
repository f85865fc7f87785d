"""Match a student's results against the slips that a step knows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from nla_course.checking._run import SMALL
from nla_course.checking._steps import Step
from nla_course.checking._survey import Trial


@dataclass
class _Support:
    """How many trials speak for a slip."""

    in_group: int = 0
    passing: int = 0
    failing: int = 0  # in the group or not


def known_slip(step: Step, trials: list[Trial], group: list[Trial]) -> str:
    """The slip that explains every failure in ``group`` on which it has something to say.

    A slip that foretells values must also be right about the trials that pass. A mere mark counts
    on ordinary cases only, since zeros and tiny entries bear many marks by chance. A slip needs
    several inputs on its side, and of those that qualify, the one that explains most is named.
    """
    members = {id(trial) for trial in group}
    support: dict[str, _Support] = {}
    refuted: set[str] = set()
    for trial in trials:
        for slip, agrees, foretold in _agreements(step, trial, refuted):
            in_group, passes = id(trial) in members, foretold and not trial.fault
            if not agrees and (in_group or passes):
                refuted.add(slip)
            count = support.setdefault(slip, _Support())
            count.in_group += in_group
            count.passing += passes
            count.failing += agrees and trial.fault is not None
    returned = sum(trial.outcome.error is None for trial in group)
    qualified = [
        slip
        for slip, count in support.items()
        if slip not in refuted and 2 * count.in_group >= max(returned, 1)
        if count.passing > 1 or (count.in_group > 1 and not group[0].case.trap)
    ]
    return max(qualified, key=lambda slip: support[slip].failing, default="")


def _agreements(step: Step, trial: Trial, refuted: set[str]) -> Iterator[tuple[str, bool, bool]]:
    """Each slip that bears on the trial, whether the result agrees, and whether it was foretold."""
    if step._slips is None or trial.outcome.error or trial.case.raises or trial.case.size >= SMALL:
        return
    got = _quietly(_as_floats, trial.outcome.value)
    for slip, effect in (_quietly(step._slips, trial.case, got) or {}).items():
        foretold = None if slip in refuted else _quietly(effect)
        if isinstance(foretold, bool | np.bool_):
            if not trial.case.trap:
                yield slip, bool(foretold), False
        elif foretold is not None and (trial.fault or _quietly(_is_finite, foretold)):
            yield slip, bool(_quietly(_same, got, foretold)), True


def _quietly(function: Callable[..., Any], *args: Any) -> Any:
    """None if it fails: a wrong result may have any form, and a slip may not fit a shape."""
    try:
        with np.errstate(all="ignore"):
            return function(*args)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return None


def _as_floats(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(_as_floats(part) for part in value)
    if np.iscomplexobj(value):
        raise TypeError
    return np.array(value, dtype=float)


def _is_finite(foretold: Any) -> bool:
    """A slip's description may divide by zero where the student's code takes care not to."""
    if isinstance(foretold, tuple):
        return all(map(_is_finite, foretold))
    return foretold is ... or bool(np.isfinite(foretold).all())


def _same(got: Any, foretold: Any) -> bool:
    if foretold is ...:
        return True
    if isinstance(foretold, tuple):
        return len(got) == len(foretold) and all(map(_same, got, foretold))
    finite = np.isfinite(foretold)
    if np.shape(got) != finite.shape or (np.isfinite(got) != finite).any():
        return False
    scale = np.max(np.abs(foretold), where=finite, initial=0)
    return bool(np.all(np.abs(got - foretold) <= 1e-7 * scale, where=finite))
