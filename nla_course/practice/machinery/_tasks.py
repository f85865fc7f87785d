"""A code task: a step of a lab without the points."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nla_course.checking._judge import report
from nla_course.checking._library import all_but
from nla_course.checking._steps import Case, Step
from nla_course.checking._survey import survey
from nla_course.checking._verdict import Verdict


@dataclass(frozen=True)
class Task:
    """A function for the student to write, which has the name of the task's variable.

    `verify` raises a `Fault` for a wrong result. `allowed` names the families of library routines,
    besides norms, that may be called. `advice` lists things to check when no cause is proven.
    """

    cases: Callable[[np.random.Generator], Iterable[Case]]
    verify: Callable[[Case, Any], None]
    allowed: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()

    def judge(self, name: str, function: Callable[..., Any]) -> Verdict:
        step = Step(name, name, 0, self.cases, self.verify, all_but(*self.allowed), self.advice)
        return report(survey(step, {name: function}, None), f"Task {name}")
