"""Notice a call of a library routine, under whatever name it is made.

The student's source is never searched for names. A routine written in Python is recognized by the
module and code of the frame that it opens. A compiled one opens no frame, so it is recognized as
an object, when the student's code gets hold of it.
"""

import dis
import functools
import importlib
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from nla_course.checking._asides import aside_lines

# Names in NumPy, SciPy, LAPACK, BLAS and this package.
_FAMILIES = {
    "norm": r"(vector_|matrix_)?norm|cond",
    "triangular": r"(back|forward)_substitution|(sp)?solve_triangular|t[rbp](trs|sv|sm|tri)",
    "solve": r"(sp|tensor)?solve.*|(tensor)?inv|lu|lu_.*|cho_.*|cholesky.*"
    r"|(ge|gb|po|sy)(svx?|tr[fsi])",
    "reflector": r"(apply_)?householder(_vector)?|larfg?",
    "rotation": r"givens|lartg|rotm?g",
    "rotate": r"apply_givens|rotm?",
    "qr": r"(pivoted_)?qr|qr_.*|rq|hessenberg|ge(qr|qp|rq|hrd).*|tpqrt|or[gm]qr",
    "svd": r"svd(s|vals|_.*)?|ges(dd|vd)|gejsv",
    "eig": r"eig.*|(sy|ge)ev.?",
    "rank": r"(matrix|numerical|estimate)_rank",
    "subspace": r"orth|null_space",
    "lstsq": r"lstsq.*|pinvh?|lsqr|lsmr|gels.?|gglse|leastsq|least_squares|lsq_linear|nnls",
    "low rank": r"low_rank|randomized_svd|peak_signal_noise_ratio",
}
_LIBRARIES = ("numpy", "scipy", "nla_course", "sklearn", "skimage", "mpmath")
_ROUTINES_LIVE_IN = re.compile(r".*\.linalg\b|scipy\.optimize|sklearn\.utils|skimage\.metrics")
_COMPILED_MODULES = (
    "numpy.linalg._umath_linalg",
    "numpy.linalg.lapack_lite",
    "scipy.linalg",
    "scipy.linalg._decomp_update",
    "scipy.linalg._fblas",
    "scipy.linalg._flapack",
    "scipy.linalg.blas",
    "scipy.linalg.lapack",
)


def all_but(*allowed: str) -> frozenset[str]:
    """The families that a step forbids, given those that it allows. Norms are always allowed."""
    return frozenset({*_FAMILIES, "course"} - {"norm", *allowed})


def standing_in(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """``function``, made to count as the student's ``name`` and free to call any library."""

    def _stand_in(*args: Any, **kwargs: Any) -> Any:
        nonlocal name  # so that Watch finds it in this frame
        return function(*args, **kwargs)

    return _stand_in


def is_library(frame: FrameType) -> bool:
    return _module(frame).partition(".")[0] in _LIBRARIES


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


@functools.cache
def _family(module: str, name: str) -> str | None:
    if _ROUTINES_LIVE_IN.match(module):
        for family, pattern in _FAMILIES.items():
            if re.fullmatch(f"[sdcz]?({pattern})", name):  # LAPACK's letter for the precision
                return family
    is_function = name.isidentifier()  # not a method of some result
    if is_function and module.startswith(("nla_course.linalg", "nla_course.applications")):
        return "course"
    return None


def _public_name(module: str, name: str) -> str:
    if module.startswith("nla_course"):
        return f"nla_course's {name}"
    public = [part for part in module.split(".") if not part.startswith("_") and part != "lib"]
    return ".".join([*public, name])


@functools.cache
def _compiled() -> tuple[list[ModuleType], dict[int, tuple[str, str]]]:
    """The modules that hand out compiled routines, and each routine's family and name by id."""
    modules, routines = [], {}
    for module_name in _COMPILED_MODULES:
        try:
            module = importlib.import_module(module_name)
        except ImportError:  # private modules come and go between releases
            continue
        modules.append(module)
        for name, value in vars(module).items():
            # SciPy wraps the compiled QR updates in a Python function shared by many routines.
            opens_frame = isinstance(value, FunctionType) and not name.startswith("qr_")
            family = _family(module_name, name)
            if family and callable(value) and not opens_frame:
                routines[id(value)] = family, _public_name(module_name, name)
    return modules, routines


@functools.lru_cache(maxsize=256)
def _globals_read(code: CodeType) -> list[str]:
    return [op.argval for op in dis.get_instructions(code) if op.opname == "LOAD_GLOBAL"]


def _contents(value: Any) -> list[Any]:
    if isinstance(value, functools.partial):
        return [value.func, *value.args]
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, staticmethod):
        return [value.__func__]
    if isinstance(value, ModuleType):
        return []
    return list(getattr(value, "__dict__", {}).values())


def _in_an_aside(frame: FrameType | None) -> bool:
    while frame and not _module(frame).startswith(__package__):
        if not is_library(frame) and frame.f_lineno in aside_lines(frame.f_code):
            return True
        frame = frame.f_back
    return False


class Watch:
    """Follows one call of a student's function."""

    def __init__(self, forbidden: frozenset[str]) -> None:
        self.offence: str | None = None  # the first forbidden routine
        self.aside: str | None = None  # one that was called, but not for the result
        self.names: set[str] = set()  # the global names that the student's running code holds
        self.own_calls: Counter[str] = Counter()
        self.library_calls: Counter[str] = Counter()
        self.importing, self.imports = False, 0
        self._forbidden = forbidden
        self._modules, self._routines = _compiled()
        self._seen: set[CodeType] = set()
        self._stand_in_frame: FrameType | None = None
        # What an allowed routine does inside is its own affair: a 2-norm takes an SVD.
        self._allowed_frame: FrameType | None = None

    def count(self, pattern: str) -> int:
        """How many calls match. A student's function around a library's counts once."""
        return max(
            sum(count for name, count in calls.items() if re.fullmatch(pattern, name))
            for calls in (self.own_calls, self.library_calls)
        )

    @contextmanager
    def following(self, function: Any) -> Iterator[None]:
        """While open, see every call, and every compiled routine that is taken from its module."""
        watch = self

        class Watched(ModuleType):
            def __getattribute__(self, name: str) -> Any:
                value = super().__getattribute__(name)
                if not is_library(sys._getframe(1)):
                    watch._look_at(value, depth=0)
                return value

        classes = [type(module) for module in self._modules]
        profiler = sys.getprofile()
        self._look_at(function)
        try:
            for module in self._modules:
                module.__class__ = Watched
            sys.setprofile(self._event)
            yield
        finally:
            sys.setprofile(profiler if callable(profiler) else None)
            for module, original in zip(self._modules, classes, strict=True):
                module.__class__ = original

    def _event(self, frame: FrameType, event: str, value: Any) -> None:
        if self._allowed_frame is not None:
            if event == "return" and frame is self._allowed_frame:
                self._allowed_frame, self.importing = None, False
        elif event == "call":
            self._enter(frame)
        elif event == "return" and frame is self._stand_in_frame:
            self._stand_in_frame = None
        elif event == "return" and _module(frame).startswith("scipy.linalg"):
            self._look_at(value, depth=1)  # what get_lapack_funcs and its like hand out

    def _enter(self, frame: FrameType) -> None:
        code = frame.f_code
        if code.co_name == "_find_and_load":
            self._allowed_frame, self.importing = frame, True
            self.imports += 1
        elif code.co_name == "_stand_in" and _module(frame) == __name__:
            self._stand_in_frame = frame
            self.own_calls[frame.f_locals["name"]] += 1
        elif not is_library(frame):
            self.own_calls[code.co_name] += 1
            if code not in self._seen:
                self._seen.add(code)
                self.names.update(_globals_read(code))
                # On entry the locals are the arguments, the defaults and the closure.
                self._look_at(list(frame.f_locals.values()))
                self._look_at([frame.f_globals.get(name) for name in _globals_read(code)])
        elif family := _family(_module(frame), code.co_qualname):
            self._allowed_frame = frame
            self.library_calls[family] += 1
            if family in self._forbidden and not (self.offence or self._stand_in_frame):
                called = self._outermost(frame)
                name = _public_name(_module(called), called.f_code.co_name)
                if _in_an_aside(called):
                    self.aside = name
                else:
                    self.offence = name

    @staticmethod
    def _outermost(frame: FrameType) -> FrameType:
        """The routine that the student named: ``polyfit``, and not the ``lstsq`` inside it."""
        named, caller = frame, frame.f_back
        while caller and is_library(caller) and not _module(caller).startswith(__package__):
            if caller.f_code.co_name != "wrapper":
                named = caller
            caller = caller.f_back
        return named

    def _look_at(self, value: Any, depth: int = 3) -> None:
        if self._allowed_frame or self._stand_in_frame or self.offence:
            return
        family, name = self._routines.get(id(value), (None, None))
        if family in self._forbidden:
            self.offence = name
        elif depth:
            for item in _contents(value)[:100]:
                self._look_at(item, depth - 1)
