"""Charge a slip once: judge a step also with right versions of the failing steps that it calls."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from types import FunctionType
from typing import Any

from nla_course.checking._judge import report
from nla_course.checking._library import standing_in
from nla_course.checking._steps import Step
from nla_course.checking._survey import Survey, survey
from nla_course.checking._verdict import Verdict


@dataclass
class Judgement:
    """Judges the steps of one lab in one namespace, each at most once."""

    steps: Mapping[str, Step]
    namespace: Mapping[str, Any]
    seed: int | None
    _surveys: dict[str, Survey] = field(default_factory=dict)  # with stand-ins, where they helped
    _replaced: dict[str, list[str]] = field(default_factory=dict)

    def verdict(self, name: str) -> Verdict:
        found, replaced = self._survey(name), self._replaced[name]
        heading, worth = f"Step {self.number(name)}, {found.step.title}", float(found.step.points)
        if (origin := self._inherited(name)) is not None:
            earlier, helper = origin
            sentence = (
                f"It fails only on awkward cases that step {self.number(earlier)} fails too, and "
                f"both use your `{helper}`. That is charged once, in step {self.number(earlier)}."
            )
            return Verdict("passed", worth, worth, heading, (sentence,))
        with _replacing(self._scope(name), self._stand_ins(replaced)):
            verdict = report(found, heading, trusted=self.steps)
        return replace(verdict, _sentences=(*map(self._notice, replaced), *verdict._sentences))

    def awaited(self, name: str) -> str | None:
        """The step to mend before the student's own code for ``name`` can be put to use."""
        if survey(self.steps[name], self.namespace, None).usable:
            return None
        return self._replaced[name][0] if self._survey(name).usable else name

    def _survey(self, name: str) -> Survey:
        if name in self._surveys:
            return self._surveys[name]
        step, scope = self.steps[name], self._scope(name)
        best = latest = survey(step, self.namespace, self.seed)
        replaced: list[str] = []
        self._replaced[name] = replaced
        # A stand-in lets the function get further, and so perhaps reach another failing step.
        while latest.status != "passed" and (more := self._failing(name, latest, replaced)):
            replaced = replaced + more
            with _replacing(scope, self._stand_ins(replaced)):
                latest = survey(step, self.namespace, self.seed)
            if latest.share >= best.share:
                best, self._replaced[name] = latest, replaced
        self._surveys[name] = best
        return best

    def _earlier(self, name: str) -> list[str]:
        return list(self.steps)[: self.number(name) - 1]

    def _failing(self, name: str, found: Survey, replaced: list[str]) -> list[str]:
        """The earlier steps that were called on, have a stand-in, and need it."""
        return [
            earlier
            for earlier in self._earlier(name)
            if earlier in found.names - {*replaced} and self.steps[earlier]._stand_in
            if self._survey(earlier).status != "passed" or self._is_unwieldy(earlier)
        ]

    def _is_unwieldy(self, name: str) -> bool:
        return any(trial.caution for trial in self._survey(name).trials)

    def _inherited(self, name: str) -> tuple[str, str] | None:
        """An earlier step and a helper, if both steps fall into the same traps through it."""
        found = self._survey(name)
        if found.status != "failed" or not found.usable:
            return None
        helpers = found.functions(self._scope(name)).keys() - self.steps.keys()
        for earlier in self._earlier(name) if helpers else []:
            other = self._survey(earlier)
            shared = sorted(helpers & other.names)
            if shared and other.usable and _traps(found) <= _traps(other) - {""}:
                return earlier, shared[0]
        return None

    def _stand_ins(self, names: list[str]) -> dict[str, Any]:
        functions = {name: self.steps[name]._stand_in for name in names}
        return {name: standing_in(name, right) for name, right in functions.items() if right}

    def _scope(self, name: str) -> dict[str, Any]:
        """The variables in which the student's function looks up the earlier steps."""
        function = self.namespace.get(name)
        function = inspect.unwrap(function) if callable(function) else None
        if isinstance(function, FunctionType):
            return function.__globals__
        return self.namespace if isinstance(self.namespace, dict) else {}

    def _notice(self, earlier: str) -> str:
        status, number = self._survey(earlier).status, self.number(earlier)
        if status == "passed":
            trouble = f"passes step {number} but does not return arrays"
        else:
            trouble = f"does not pass step {number} ({status})"
        return (
            f"This builds on your `{earlier}`, which {trouble}. So that one slip is charged once, "
            "it was judged with a right version in its place."
        )

    def number(self, name: str) -> int:
        return list(self.steps).index(name) + 1


def _traps(found: Survey) -> set[str]:
    return {trial.case.trap for trial in found.failures}


@contextmanager
def _replacing(scope: dict[str, Any], stand_ins: dict[str, Any]) -> Iterator[None]:
    own = {name: scope[name] for name in stand_ins if name in scope}
    try:
        scope.update(stand_ins)
        yield
    finally:
        for name in stand_ins.keys() - own.keys():
            scope.pop(name, None)
        scope.update(own)
