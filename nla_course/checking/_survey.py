"""Try a student's function on the cases of a step, and work out what it earns."""

import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

import numpy as np

from nla_course.checking._errors import fault_of, own_frames
from nla_course.checking._run import SMALL, Outcome, run
from nla_course.checking._steps import Case, Caution, Fault, PlainFault, Step

_HIDDEN_DRAWS = 2


@dataclass
class Trial:
    """One case, and how the function did on it."""

    case: Case
    outcome: Outcome
    hidden: bool = False
    fault: Fault | None = None
    caution: str = ""

    @property
    def serious(self) -> bool:
        """Whether an ordinary case came out wrong."""
        return self.fault is not None and not (self.fault.minor or self.case.trap)

    @property
    def misses_the_point(self) -> bool:
        return self.fault is not None and self.case.essential and not self.fault.minor


@dataclass
class Survey:
    """All the trials of one step. If the status is not "passed" or "failed", the last one tells."""

    step: Step
    function: Any
    status: str
    trials: list[Trial] = field(default_factory=list)

    @property
    def failures(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.fault]

    @property
    def usable(self) -> bool:
        """Whether the ordinary cases are right."""
        return self.status in ("passed", "failed") and not any(t.serious for t in self.trials)

    @property
    def share(self) -> float:
        """All points if every case passes, half if only side issues fail, else none."""
        if not self.usable or any(trial.misses_the_point for trial in self.trials):
            return 0
        return 1 if self.status == "passed" else 0.5

    @property
    def names(self) -> set[str]:
        """The global names that the function, and what it called, make use of."""
        return {name for trial in self.trials for name in trial.outcome.watch.names}

    def functions(self, scope: dict[str, Any]) -> dict[str, FunctionType]:
        """Those of the names that stand for functions which the student wrote in ``scope``."""
        named = {name: scope.get(name) for name in sorted(self.names)}
        return {
            name: function
            for name, function in named.items()
            if isinstance(function, FunctionType) and function.__globals__ is scope
        }


def survey(step: Step, namespace: Mapping[str, Any], seed: int | None) -> Survey:
    function = namespace.get(step.function)
    found = Survey(step, function, "not attempted")
    if not callable(function):
        return found
    for case, hidden in _cases(step, seed):
        if (hidden or case.size >= SMALL) and found.trials and not found.share:
            continue  # it could change neither the points nor the hint
        trial = assess(step, case, run(function, case, step._forbidden))
        trial.hidden = hidden
        found.trials.append(trial)
        if trial.outcome.watch.offence:
            found.status = "library call"
        elif trial.outcome.timed_out and not isinstance(trial.fault, PlainFault):
            found.status = "timeout"
        elif len(found.trials) > 1 or not _is_stub(step, trial.outcome):
            found.status = "failed" if found.failures else "passed"
            continue
        break
    return found


def _cases(step: Step, seed: int | None) -> Iterator[tuple[Case, bool]]:
    """The ordinary cases by size, the awkward ones as the step orders them, and the hidden."""
    salt = zlib.crc32(step.function.encode())
    visible = list(step._cases(np.random.default_rng([0, salt])))
    for case in sorted(visible, key=lambda case: np.inf if case.trap else case.size):
        yield case, False
    if seed is not None:
        rng = np.random.default_rng([1, salt, seed < 0, abs(seed)])
        seen = {_fingerprint(case) for case in visible}
        for _ in range(_HIDDEN_DRAWS):
            for case in step._cases(rng):
                if _fingerprint(case) not in seen:
                    yield case, True


def _fingerprint(case: Case) -> tuple[Any, ...]:
    return case.kind, *(np.asarray(v).tobytes() if np.ndim(v) else v for v in case.args.values())


def _is_stub(step: Step, outcome: Outcome) -> bool:
    return isinstance(outcome.error, NotImplementedError) and all(
        name == step.function for name, _ in own_frames(outcome.error)
    )


def assess(step: Step, case: Case, outcome: Outcome) -> Trial:
    trial = Trial(case, outcome)
    tests: list[Callable[[], None]] = [
        lambda: _require_within_budget(case, outcome) if outcome.error else None,
        lambda: _require_result(step, case, outcome),
        lambda: _require_within_budget(case, outcome),
        lambda: _require_arguments_kept(case, outcome),
    ]
    for test in tests:
        try:
            with np.errstate(all="ignore"):
                test()
        except Caution as caution:
            trial.caution = str(caution)
        except Fault as fault:
            trial.fault = fault.with_traceback(None)
            break
    return trial


def _require_result(step: Step, case: Case, outcome: Outcome) -> None:
    error = outcome.error
    if outcome.timed_out:
        raise Fault("It was stopped after running too long.")
    if case.raises:
        if isinstance(error, case.raises):
            return
        did = f"raised `{type(error).__name__}`" if error else "raised nothing"
        raise PlainFault(f"It should raise `{case.raises.__name__}`, and {did}.", case.trap)
    if error is not None:
        raise fault_of(error)
    if outcome.value is None:
        causes = ["A `return` is missing, or it returns nothing."]
        if case.trap:  # shown only if the ordinary cases pass
            causes = ["On this kind of input it ends without reaching a `return`.", case.trap]
        raise PlainFault("It returned `None`.", *causes)
    step._verify(case, outcome.value)


def _require_within_budget(case: Case, outcome: Outcome) -> None:
    budget = case.budget
    if budget.lines is not None and outcome.lines > budget.lines:
        raise PlainFault(f"It ran more than {budget.lines:,} lines of Python.", case.trap)
    if budget.memory is not None and outcome.memory > budget.memory and budget.binding:
        raise PlainFault(f"It took {outcome.memory / 1e6:.0f} MB of memory.", case.trap)
    if budget.calls and not outcome.error:
        pattern, limit = budget.calls
        if (count := outcome.watch.count(pattern)) > limit:
            name = pattern.partition("|")[0]
            symptom = f"The result is right, but `{name}` ran {count} times, not {limit}."
            raise PlainFault(symptom, case.trap)


def _require_arguments_kept(case: Case, outcome: Outcome) -> None:
    for (name, before), after in zip(case.args.items(), outcome.args, strict=True):
        if isinstance(before, np.ndarray) and not np.array_equal(before, after, equal_nan=True):
            raise PlainFault(
                f"The caller's `{name}` is not what it was.",
                f"Your function changed its argument `{name}`. A second name, a slice and "
                f"`np.asarray` all share its memory. Work on a copy: `np.array({name}, "
                "dtype=float)`.",
                minor=True,
            )
