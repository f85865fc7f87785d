"""Put into words what became of a student's function on the cases of a step."""

from collections.abc import Collection

from nla_course.checking._diagnosis import diagnose
from nla_course.checking._errors import own_frames
from nla_course.checking._steps import PlainFault, Step
from nla_course.checking._survey import Survey, Trial
from nla_course.checking._verdict import Verdict, show

_HARD_CODED = "Does it rely on the sizes or the numbers of the visible cases, hard-coded?"
_UNTOUCHED = "Replace the `raise` line with your own lines and run the cell, or just read on."
_FORBIDDEN = "which this step does not allow, so it earns nothing. Its text says what you may call."
_Exhibits = list[tuple[str, str]]


def report(found: Survey, heading: str, trusted: Collection[str] = ()) -> Verdict:
    """The verdict on a survey. No fault is sought in the student's ``trusted`` functions.

    A step without points is a task in a lesson, and is not told what it earns.
    """
    name, worth = found.step.function, float(found.step.points)
    sentences: list[str] = []
    exhibits: _Exhibits = []
    if not found.trials:
        sentences = [f"`{name}` is not defined: run its cell."]
    elif found.status == "not attempted":
        sentences = [f"Write `{name}`, then run both cells." if worth else _UNTOUCHED]
    elif found.status == "library call":
        offence = found.trials[-1].outcome.watch.offence
        rule = _FORBIDDEN if worth else "which this task does not allow."
        sentences = [
            f"`{name}` uses {offence}, {rule}",
            "To compare with a library, use another cell.",
        ]
    elif found.failures:
        sentences, exhibits = _explained(found, trusted)
    remarks = _remarks(found) if found.usable else []
    if found.usable:
        sentences += sorted(trial.caution for trial in found.trials if trial.caution)[:1]
    return Verdict(
        found.status,
        found.share * worth,
        worth,
        heading,
        (*sentences, *remarks),
        tuple(exhibits),
        tuple(remarks),
    )


def _explained(found: Survey, trusted: Collection[str]) -> tuple[list[str], _Exhibits]:
    sentences: list[str] = []
    say = sentences.append
    shown = [trial for trial in found.failures if not trial.hidden]
    if found.trials[-1].hidden and (not shown or not found.share):  # a hidden case set the points
        case = found.failures[-1].case
        say(f"It fails on a further, hidden case: {case.kind}.")
        say(f"Things to check: {case.trap or _HARD_CODED}")
        if not shown:
            return sentences, []
    lead, causes, advice = diagnose(found, trusted)
    assert lead.fault is not None
    say(f"It fails on {lead.case.kind}. {lead.fault.symptom}")
    if causes:
        say(f"Likely cause: {' '.join(causes)}")
    if advice:
        say(f"Things to check: {' '.join(advice)}")
    for trial in shown:
        if isinstance(trial.fault, PlainFault) and trial.fault.minor and not lead.fault.minor:
            say(f"Apart from that: {trial.fault.causes[0]}")
            break
    if found.step.points and found.usable and not found.share:
        kind = next(trial.case.kind for trial in found.failures if trial.misses_the_point)
        what = "That is" if lead.misses_the_point else f"It also fails on {kind}, which is"
        say(f"{what} the very subject of this step, so the ordinary cases do not earn half.")
    return sentences, _exhibits(found.step, lead)


def _remarks(found: Survey) -> list[str]:
    """What gives reason to doubt the method. None of it is proof, so none of it costs points."""
    remarks, watches = [], [trial.outcome.watch for trial in found.trials]
    if found.step._method:
        pattern, what = found.step._method
        if not any(watch.count(f"(?!{found.step.function}$)(?:{pattern})") for watch in watches):
            remarks.append(
                f"The results are right, but no {what} was seen. That is fine if you wrote it out "
                "in place; another method is not what the step asks for."
            )
    if aside := next((watch.aside for watch in watches if watch.aside), None):
        remarks.append(
            f"It calls {aside}, which is not allowed here, but seemingly only to test or print. "
            "Move that to another cell."
        )
    for trial in found.trials:
        budget = trial.case.budget
        if budget.memory and not budget.binding and trial.outcome.memory > budget.memory:
            return [*remarks, trial.case.trap]
    return remarks


def _exhibits(step: Step, trial: Trial) -> _Exhibits:
    args, outcome = trial.case.args, trial.outcome
    call = f"{step.function}({', '.join(args)})"
    exhibits = [(f"Input of {call}", "\n".join(show(value, name) for name, value in args.items()))]
    if outcome.error is None:
        exhibits.append(("What came back", show(outcome.value)))
    else:
        frames = dict.fromkeys(own_frames(outcome.error)[-2:])
        where = [f"in {name}: {line}" for name, line in frames if line]
        if isinstance(outcome.error, Exception):
            message = f"{type(outcome.error).__name__}: {outcome.error}"[:300]
            exhibits.append(("Error", "\n".join([*where, message])))
        elif where:
            exhibits.append(("Where it stopped", "\n".join(where)))
    if outcome.printed.strip():
        exhibits.append(("What it printed", "\n".join(outcome.printed.splitlines()[:8])))
    return exhibits
