"""Call a student's function so that it can neither loop for ever nor flood the notebook.

A trace function looks at the clock before each of the student's lines. That needs no thread, signal
or subprocess, so it works on Windows and in a browser. It cannot cut short one long call into
compiled code.
"""

import copy
import dis
import functools
import io
import sys
import time
import traceback
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from types import CodeType, FrameType
from typing import Any, Literal

import numpy as np

from nla_course._pyodide import processor_time
from nla_course.checking._library import Watch, is_library
from nla_course.checking._steps import Budget, Case

#: Seconds of processor time for one call. A right answer needs a few hundredths.
TIME_LIMIT = 1.5
#: A case with fewer numbers than this gets a third of the time, since one verdict may have to wait
#: for the same endless loop in several steps.
SMALL = 1000
_WAITING = 0.1  # what a second counts for when the processor is elsewhere
_PRINTED_LIMIT = 400


class _Stop(BaseException):
    """Not an ``Exception``, so that a student's ``except Exception`` lets it through."""


class _Printed(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, _PRINTED_LIMIT - self.tell())])
        return len(text)


@dataclass
class Outcome:
    """What became of one call."""

    args: list[Any]  # the copies that the function was given, as it left them
    watch: Watch
    value: Any = None
    error: BaseException | None = None
    timed_out: bool = False
    printed: str = ""
    memory: int = 0
    lines: int = 0


def run(
    function: Callable[..., Any],
    case: Case,
    forbidden: frozenset[str] | None,
    *,
    seconds: float | None = None,
    accidents: Literal["ignore", "raise"] = "ignore",
) -> Outcome:
    """Call ``function`` on copies of the case's arguments.

    With ``forbidden=None`` its calls are not watched, which is faster. ``accidents`` says what
    NumPy does about an overflow, a division by zero or an invalid operation.
    """
    outcome = Outcome(copy.deepcopy(list(case.args.values())), Watch(forbidden or frozenset()))
    seconds = seconds or (TIME_LIMIT / 3 if case.size < SMALL else TIME_LIMIT)
    printed = _Printed()
    try:
        with (
            redirect_stdout(printed),
            redirect_stderr(printed),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all=accidents, under="ignore"),
            _peak_memory(outcome) if case.budget.memory else nullcontext(),
            nullcontext() if forbidden is None else outcome.watch.following(function),
        ):
            _Warden(outcome, seconds, case.budget).call(function)
    except BaseException as error:
        if _is_interrupt(error):
            raise
        outcome.error = error
    outcome.printed = printed.getvalue()
    return outcome


def _is_interrupt(error: BaseException) -> bool:
    """Whether the stop button was pressed, as opposed to a ``raise KeyboardInterrupt``."""
    if not isinstance(error, KeyboardInterrupt):
        return False
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    return dis.opname[frame.f_code.co_code[frame.f_lasti]] != "RAISE_VARARGS"


@contextmanager
def _peak_memory(outcome: Outcome) -> Iterator[None]:
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    tracemalloc.reset_peak()
    before = tracemalloc.get_traced_memory()[0]
    try:
        yield
    finally:
        outcome.memory = tracemalloc.get_traced_memory()[1] - before
        if not was_tracing:
            tracemalloc.stop()


def _spins(code: CodeType) -> bool:
    """Whether an instruction jumps to itself, as in ``while True: pass``, and so ends no line."""
    return bytes([dis.opmap["JUMP_BACKWARD"], 1]) in code.co_code


class _Tracer(functools.partial[Any]):
    """A frame's trace function that comes back when Python discards it.

    Python turns tracing off once a trace function raises, so a loop around a bare ``except:``
    would swallow one ``_Stop`` and run on unseen. But it also drops that function, at once.
    """

    on_loss: Callable[[], None]

    def __del__(self) -> None:
        self.on_loss()


class _Warden:
    """Stops one call when it has used up its time or its lines."""

    def __init__(self, outcome: Outcome, seconds: float, budget: Budget) -> None:
        self._outcome, self._limit, self._lines = outcome, seconds, budget.lines
        self._excused = budget.excused
        self._excused_frame: FrameType | None = None
        self._used, self._imports = 0.0, 0
        self._wall, self._processor = time.monotonic(), processor_time()
        self._stopping = False

    def call(self, function: Callable[..., Any]) -> None:
        before = sys.gettrace()  # a debugger's, perhaps
        sys.settrace(self._enter)
        try:
            self._outcome.value = function(*self._outcome.args)
        finally:
            self._stopping = False
            sys.settrace(before)

    def _enter(self, frame: FrameType, event: str, value: Any) -> Any:
        if self._outcome.watch.importing or is_library(frame):
            return None
        if frame.f_code.co_name == self._excused and self._excused_frame is None:
            self._excused_frame = frame
        if _spins(frame.f_code):
            frame.f_trace, frame.f_trace_opcodes = self._line, True
        return self._line

    def _line(self, frame: FrameType, event: str, value: Any) -> None:
        if event == "return" and frame is self._excused_frame:
            self._excused_frame = None
        if event not in ("line", "opcode"):
            return
        outcome = self._outcome
        outcome.lines += event == "line" and self._excused_frame is None
        if time.monotonic() - self._wall > self._limit / 25:
            self._tick()
        if outcome.timed_out or (self._lines is not None and outcome.lines > self._lines):
            self._stopping = True
            if not isinstance(frame.f_trace, _Tracer):
                self._arm(frame)
            raise _Stop

    def _arm(self, frame: FrameType) -> None:
        if self._stopping:
            sys.settrace(self._enter)
            tracer = _Tracer(self._line)
            tracer.on_loss = functools.partial(self._arm, frame)
            frame.f_trace = tracer

    def _tick(self) -> None:
        """Charge the time since the last tick. A busy machine and imports count for little."""
        elapsed, computed = time.monotonic() - self._wall, processor_time() - self._processor
        self._wall, self._processor = self._wall + elapsed, self._processor + computed
        if self._imports == self._outcome.watch.imports:
            # The processor time of a threaded BLAS runs faster than the clock.
            spent = max(min(elapsed, computed), _WAITING * elapsed)
            # A laptop that went to sleep, or a paused process, shows as one long tick.
            self._used += min(spent, self._limit / 2)
        self._imports = self._outcome.watch.imports
        self._outcome.timed_out = self._used > self._limit
