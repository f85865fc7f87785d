"""Find the faulty line by experiment: try small edits of the student's code until one passes.

The student is told the line and the kind of slip, never the edit. The points do not depend on it.
"""

import ast
import linecache
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType

from nla_course._pyodide import processor_time
from nla_course.checking._edits import BLUNT, Edit, edits
from nla_course.checking._errors import as_code
from nla_course.checking._run import SMALL, run
from nla_course.checking._survey import Survey, Trial, assess

#: Seconds of processor time for the whole search, and for one call of an edited function.
SEARCH_TIME, _CALL_TIME = 1.0, 0.02


def locate(
    found: Survey, lead: Trial, trusted: Collection[str], up_to: int = BLUNT, kinds: bool = True
) -> tuple[str, bool]:
    """What one edit, of rank ``up_to`` or lower, does for ``lead``, and whether that is evidence.

    It is if the edit mends all the cases and is not blunt. One that mends only some may do so by
    the way, as one that turns off a faulty scaling does. Rivals of the same rank are all shown.
    Without ``kinds`` only the line is told, as when the slip has been named already.
    """
    trials = [trial for trial in found.trials if not trial.hidden and trial.case.size < SMALL]
    trials.sort(key=lambda trial: (not trial.fault, trial is not lead))
    needed = [t for t in trials if t.case.trap == lead.case.trap or not t.fault]
    others = [t for t in trials if t.case.trap != lead.case.trap and t.fault]
    if not any(trial.fault for trial in needed):
        return "", False
    deadline, partial = processor_time() + SEARCH_TIME, ""
    candidates = [
        (edit, function, tree)
        for function in _suspects(found, trusted)
        if (tree := _definition(function))
        for edit in edits(tree, up_to)
    ]
    mending: dict[str, list[str]] = {}  # the kinds of edit, by line
    for edit, function, tree in sorted(candidates, key=lambda candidate: candidate[0].rank):
        if processor_time() > deadline or edit.rank > up_to:
            break
        with _edited(function, tree, edit) as compiled:
            if not (compiled and all(_passes(found, trial, lead) for trial in needed)):
                continue
            line = as_code(linecache.getline(function.__code__.co_filename, edit.line))
            if not all(_passes(found, trial, lead) for trial in others):
                partial = partial or f"A small change in the line {line} mends this case only."
            elif edit.rank == BLUNT:
                return f"Is the line {line} right? The cases pass with some of it left out.", False
            else:
                mending.setdefault(line, []).append(edit.slip)
                up_to = edit.rank
    return (_in_words(mending, kinds), True) if mending else (partial, False)


def _in_words(mending: dict[str, list[str]], kinds: bool) -> str:
    where = f"One small change in the line {' or '.join([*mending][:3])} mends it."
    if not kinds:
        return where
    (line, slips), *rivals = mending.items()
    first, *others = dict.fromkeys(slips)
    if not others and all(theirs[0] == first for _, theirs in rivals):
        return f"{where} {first}"
    ways = [(line, slip) for slip in [first, *others]] + [(at, theirs[0]) for at, theirs in rivals]
    listed = " ".join(
        f"({number}) In {'the same line' if number > 1 and at == line else at}: {slip}"
        for number, (at, slip) in enumerate(ways[:3], 1)
    )
    return f"One small change mends it, and the cases cannot tell which of these it is. {listed}"


def _passes(found: Survey, before: Trial, lead: Trial) -> bool:
    """A minor fault may remain, unless it is new or is the one to be explained."""
    watched = found.step._forbidden if before.case.budget.calls else None
    outcome = run(found.function, before.case, watched, seconds=_CALL_TIME)
    fault = assess(found.step, before.case, outcome).fault
    if fault is None:
        return True
    return fault.minor and before.fault is not None and not (lead.fault and lead.fault.minor)


def _suspects(found: Survey, trusted: Collection[str]) -> list[FunctionType]:
    """The function and its helpers."""
    if not isinstance(found.function, FunctionType):
        return []
    helpers = found.functions(found.function.__globals__)
    left_out = {*trusted, found.step.function}
    return [found.function, *(helper for name, helper in helpers.items() if name not in left_out)]


def _definition(function: FunctionType) -> ast.FunctionDef | None:
    code = function.__code__
    try:
        cell = ast.parse("".join(linecache.getlines(code.co_filename)))
    except (SyntaxError, ValueError):
        return None
    for node in cell.body:
        if isinstance(node, ast.FunctionDef) and node.lineno == code.co_firstlineno:
            return node if node.name == code.co_name else None
    return None


@contextmanager
def _edited(function: FunctionType, tree: ast.FunctionDef, edit: Edit) -> Iterator[bool]:
    """While open, the function runs the edited code. Gives whether that code compiles."""
    original = function.__code__
    try:
        with edit.applied():
            module = compile(ast.Module([tree], []), original.co_filename, "exec")
    except (SyntaxError, TypeError, ValueError):
        yield False
        return
    codes = [code for code in module.co_consts if isinstance(code, CodeType)]
    try:
        function.__code__ = next(code for code in codes if code.co_name == tree.name)
        yield True
    finally:
        function.__code__ = original
