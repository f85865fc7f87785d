"""Say what an exception from a student's function means, as far as it shows by itself."""

import linecache
import re
import traceback

from nla_course.checking._library import is_library
from nla_course.checking._steps import Fault, PlainFault

# Patterns for "Type: message". These exceptions leave no doubt about their cause.
_PLAIN = {
    r"UnboundLocalError": "A variable is read before any branch or loop has given it a value.",
    r"NameError: name '(\w+)'": "The name `{0}` is not defined. It is misspelt, not imported, or "
    "defined in a cell that has not been run.",
    r"\w*MemoryError": "MemoryError: it asks for a far larger array than the problem needs.",
    r"RecursionError": "The function calls itself without end.",
    r"NotImplementedError": "A `raise NotImplementedError()` is still there, and is reached.",
    r"(ModuleNotFound|Import)Error": "An import fails: there is no such module or name here.",
    r"\w+: Cannot cast ufunc .* to dtype\('u?int": "An operation in place, such as `-=` or `/=`, "
    "writes floats into an array of integers. A copy of an integer array is one too: start from "
    "`np.array(..., dtype=float)`.",
    r"ValueError: The truth value of an (empty )?array": "A whole array stands where one truth "
    "value is needed: in an `if`, `and` or `or`, or in Python's own `max` or `min`. Use "
    "`np.where`, `np.maximum`, `.any()` or `.all()`.",
    r"TypeError: only (length-1|size-1|0-dim\w*) arrays": "A function for single numbers, such as "
    "those of `math`, is given an array. Use NumPy's.",
    r"TypeError: .*'NoneType'": "`None` is used as a value: an argument that is None has not been "
    "replaced by its default, or a function that returns nothing is assigned.",
    r"TypeError: .*'(bitwise_xor)'|TypeError: .* for \^": "`^` is not a power in Python: `**` is.",
    r"TypeError: slice indices must be|TypeError: '\S*float\d*' object cannot be interpreted as an "
    r"integer|IndexError: arrays used as indices must be": "A float is used as an index or a size. "
    "`/` and `np.zeros` give floats: use `//`, or `dtype=int`.",
    r"TypeError: Cannot interpret '.*' as a data type": "A shape is given as two arguments. It is "
    "one tuple: `np.zeros((m, n))`.",
    r"TypeError: '(\S+)' object is not callable": "Something of type `{0}` is called like a "
    "function: round brackets stand for square ones, a `*` is missing, or a variable has taken a "
    "function's name.",
    r"TypeError: (list|tuple) indices must be": "A {0} is indexed like an array. Convert it with "
    "`np.array` first.",
    r"TypeError: .*(missing \d+ required|positional arguments? but|unexpected keyword)": "A "
    "function is called with other arguments than its `def` has.",
    r"AttributeError: (.*) has no attribute '(\w+)'": "`.{1}` is asked of something that has none "
    "({0}).",
    r"ValueError: (too many|not enough) values to unpack": "The number of names left of `=` is not "
    "the number of things on its right.",
    r"ValueError: (zero-size array|attempt to get arg\w+ of an empty|m\w\w\(\) .* empty)": "A "
    "maximum or minimum is taken of an empty array. Treat that case apart, or give `initial=0`.",
}
# These only narrow the search.
_VAGUE = {
    r"IndexError": "Does every loop stop in time? Are rows and columns exchanged in an index?",
    r"ZeroDivisionError": "Can the divisor be zero?",
    r"ValueError: .*(inhomogeneous|the same shape|broadcast input)": "Does the piece fit the array "
    "that it goes into? Is every size and count taken from the arguments?",
    r"ValueError: .*(shape|dimension)": "Write down the shape of each factor in that line. Is a "
    "transpose misplaced, or a slice missing?",
}
# NumPy's messages under np.errstate(all="raise"), and Python's own.
_ACCIDENTS = {
    r"invalid value encountered in sqrt|math domain error|expected a (nonneg|posit)": "A root or "
    "a logarithm meets a negative number",
    r"invalid value encountered in (scalar )?divide": "0/0 is computed",
    r"divide by zero encountered in (scalar )?(divide|reciprocal)|division by zero": "Something is "
    "divided by zero",
    r"overflow encountered|Numerical result out of range|Result too large": "A number overflows",
}


def own_frames(error: BaseException) -> list[tuple[str, str]]:
    """The function and the source line of each of the student's frames, innermost last."""
    return [
        (frame.f_code.co_name, linecache.getline(frame.f_code.co_filename, line or 0).strip())
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not is_library(frame)
    ]


def as_code(line: str) -> str:
    """A line of the student's, marked up for a sentence."""
    return f"`{line.strip().replace('`', '')[:120]}`"


def _place(error: BaseException) -> str:
    """Words that point to the student's line, if its source is at hand."""
    lines = [line for _, line in own_frames(error) if line]
    return f" in the line {as_code(lines[-1])}" if lines else ""


def fault_of(error: BaseException) -> Fault:
    text = f"{type(error).__name__}: {error}"
    symptom = f"It raised `{type(error).__name__}`{_place(error)}."
    for pattern, cause in _PLAIN.items():
        if found := re.match(pattern, text):
            return PlainFault(symptom, cause.format(*found.groups()))
    advice = (advice for pattern, advice in _VAGUE.items() if re.match(pattern, text))
    return Fault(symptom, advice=next(advice, ""))


def accident(error: BaseException | None) -> str:
    """A sentence on the arithmetic that raised ``error``, or none if it has another reason."""
    for pattern, event in _ACCIDENTS.items():
        if error and re.search(pattern, str(error)):
            return f"{event}{_place(error)}."
    return ""
