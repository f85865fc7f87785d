"""Name the cause of a failure, but only on evidence. Without it, say what is worth a look."""

import dis
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from nla_course.checking._edits import PITFALL, SHARP
from nla_course.checking._effects import Pattern
from nla_course.checking._errors import accident
from nla_course.checking._repair import locate
from nla_course.checking._run import SMALL, run
from nla_course.checking._slips import known_slip
from nla_course.checking._steps import Caution, Fault, PlainFault, Step
from nla_course.checking._survey import Survey, Trial
from nla_course.checking._verdict import show

_ENDLESS = "A loop never ends. Look at what changes the condition of each `while`."
_SLOW = "Does a loop never end? Does it do far more work than the size of the input calls for?"
_BEHAVES = "It gives the results of code with this slip:"
_HARD_CODED = "It never reads its arguments: the answer is hard-coded."
_CONSTANT = "It returns the same whatever the input: does what you compute reach the `return`?"


class Diagnosis(NamedTuple):
    lead: Trial  # the failure to show
    causes: list[str]  # what the evidence supports
    advice: list[str]  # guesses, for when the causes do not point to a slip


def diagnose(found: Survey, trusted: Collection[str]) -> Diagnosis:
    """Explain the worst of the visible failures."""
    if found.status == "timeout" and not (last := found.trials[-1]).hidden:
        return Diagnosis(last, [_ENDLESS] if last.case.size < SMALL else [], [_SLOW])
    trials = [trial for trial in found.trials if not trial.hidden]
    groups = _groups(trials)
    slips = []
    for group in groups:
        lead = group[0]
        if causes := _observed(found, group):
            located, mended = locate(found, lead, trusted, PITFALL)
            return Diagnosis(lead, [*causes, located] if mended else causes, [])
        slips.append(known_slip(found.step, trials, group))
        if (slip := slips[-1]) and not isinstance(slip, Pattern):
            located, mended = locate(found, lead, trusted, PITFALL, kinds=False)
            return Diagnosis(lead, [slip, located] if mended else [_BEHAVES, slip], [])
        if arrangement := _misarranged(found.step, group):
            return Diagnosis(lead, [arrangement], [])
        if lead.serious or len(group) > 1:
            break
    # One slip may spring several traps, and only the first of them describes it.
    if groups[0][0].case.trap and len(groups[0]) > 1:
        return _trapped(found, groups[0][0], trusted)
    return _searched(found, trials, groups[0], str(slips[0]), trusted)


def _trapped(found: Survey, lead: Trial, trusted: Collection[str]) -> Diagnosis:
    """A trap's first sentence tells what goes wrong. A repair replaces its guesses at why."""
    located, mended = locate(found, lead, trusted, SHARP)
    if mended:
        return Diagnosis(lead, [re.split(r"(?<=\.) ", lead.case.trap)[0], located], [])
    return Diagnosis(lead, [*filter(None, [lead.case.trap, _accident(found, lead)])], [])


def _searched(
    found: Survey, trials: list[Trial], group: list[Trial], effect: str, trusted: Collection[str]
) -> Diagnosis:
    """For failures that fit nothing known but, perhaps, a broad ``effect``."""
    lead, unread = group[0], _unread_arguments(found.function)
    assert lead.fault is not None
    if len(unread) >= len(lead.case.args) and _is_constant(trials):
        return Diagnosis(lead, [_HARD_CODED], [])
    effect, pattern = effect or _common_effect(group), _pattern_of_shapes(trials)
    if isinstance(effect, Pattern):
        effect, pattern = "", effect
    located, mended = locate(found, lead, trusted)
    if mended:
        return Diagnosis(lead, [*filter(None, [located, effect])], [])
    if stumble := _accident(found, lead):
        return Diagnosis(lead, [*filter(None, [effect, stumble])], [])
    if unread and lead.serious:
        return Diagnosis(lead, [f"It never reads its argument `{unread[0]}`."], [])
    if effect:
        return Diagnosis(lead, [effect], [*filter(None, [located, lead.fault.advice])])
    guesses = [lead.case.trap] if lead.case.trap else [lead.fault.advice, *found.step._advice]
    advice = [located, _CONSTANT if _is_constant(trials) else pattern, *guesses]
    return Diagnosis(lead, [], [*filter(None, advice)][:4])


def _groups(trials: list[Trial]) -> list[list[Trial]]:
    """The failures that belong together: the ordinary ones, those of each trap, the minor ones."""
    groups: dict[str | None, list[Trial]] = {}
    for trial in trials:
        if trial.fault:
            groups.setdefault(None if trial.fault.minor else trial.case.trap, []).append(trial)
    minor = groups.pop(None, None)
    return list(groups.values()) or [minor or []]


def _observed(found: Survey, group: list[Trial]) -> list[str]:
    fault = group[0].fault
    assert fault is not None
    if isinstance(fault, PlainFault) or fault.minor:
        return list(fault.causes)
    if size := _fixed_size(found, group):
        return [f"The size {size} is hard-coded. Take every size from the arguments."]
    return []


def _fixed_size(found: Survey, group: list[Trial]) -> int | None:
    """A number in the code that turns up in the complaints about shapes, and in no input."""
    constants = getattr(getattr(found.function, "__code__", None), "co_consts", ())
    flat = [n for c in constants for n in (c if isinstance(c, tuple) else [c]) if type(n) is int]
    votes: Counter[int] = Counter()
    for trial in group:
        complaint = str(trial.outcome.error or trial.fault).partition(" and should")[0]
        given = {n for value in trial.case.args.values() for n in np.shape(value)}
        if "shape" in complaint:
            quoted = {int(digits) for digits in re.findall(r"\d+", complaint)}
            votes.update(n for n in quoted & {*flat} - given if n >= 10)
    return next((n for n, count in votes.most_common(1) if count > max(1, len(group) / 2)), None)


def _common_effect(group: list[Trial]) -> str:
    """What most of the wrong results, and at least two, have in common."""
    faults = [trial.fault for trial in group if trial.fault and not trial.outcome.error]
    for cause, count in Counter(c for fault in faults for c in fault.causes).most_common(1):
        if count >= 2 and count > 0.6 * len(faults):
            return cause
    return ""


def _accident(found: Survey, trial: Trial) -> str:
    """Where the arithmetic first goes wrong, if it ends in an error, NaN or infinity."""
    if trial.outcome.error:
        return accident(trial.outcome.error)
    if trial.fault and "NaN" in trial.fault.symptom:
        return accident(run(found.function, trial.case, None, accidents="raise").error)
    return ""


def _misarranged(step: Step, group: list[Trial]) -> str:
    """A way to rearrange the results that makes every one of them right."""
    results = [trial for trial in group if not trial.outcome.error]
    agreed: list[str] | None = None
    for trial in results:
        ways = _rearrangements(trial.outcome.value)
        right = [how for how, value in ways if _is_right(step, trial, value)]
        agreed = right if agreed is None else [how for how in agreed if how in right]
        if not agreed:
            return ""
    return agreed[0] if agreed and len(results) > 1 else ""


def _rearrangements(value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.ndarray):
        yield "The result is the transpose of the right one.", value.T
    elif isinstance(value, tuple) and len(value) <= 3:
        for order in itertools.permutations(value):
            yield "The right things are returned, but not in the order of the contract.", order
        for i, (part, nth) in enumerate(zip(value, ["first", "second", "third"], strict=False)):
            if isinstance(part, np.ndarray):
                cause = f"The {nth} thing returned is the transpose of the right one."
                yield cause, (*value[:i], part.T, *value[i + 1 :])


def _is_right(step: Step, trial: Trial, value: Any) -> bool:
    try:
        with np.errstate(all="ignore"):
            step._verify(trial.case, value)
    except Caution:
        pass
    except Fault:
        return False
    return True


def _is_constant(trials: list[Trial]) -> bool:
    values = [trial.outcome.value for trial in trials if not trial.case.trap]
    return len(values) > 1 and values[0] is not None and len({show(v) for v in values}) == 1


def _unread_arguments(function: Any) -> list[str]:
    if not isinstance(function, FunctionType):
        return []
    code = function.__code__
    loads = [op.argval for op in dis.get_instructions(code) if "LOAD_FAST" in op.opname]
    read = {*code.co_cellvars, *(name for names in loads for name in np.atleast_1d(names))}
    return [name for name in code.co_varnames[: code.co_argcount] if name not in read]


def _pattern_of_shapes(trials: list[Trial]) -> str:
    """Say so if the ordinary failures go with the shape of the first argument."""
    failed: dict[str, set[bool]] = {}
    for trial in trials:
        shape = np.shape([*trial.case.args.values(), 0][0])
        if len(shape) == 2 and not trial.case.trap:
            name = ["square", "tall", "wide"][np.sign(shape[0] - shape[1])]
            failed.setdefault(name, set()).add(trial.serious)
    good = [name for name, results in failed.items() if results == {False}]
    bad = [name for name, results in failed.items() if True in results]
    if not (good and bad):
        return ""
    return (
        f"It is right on the {' and '.join(good)} matrices and fails on {' and '.join(bad)} ones: "
        "is m used for n, or either for min(m, n)?"
    )
