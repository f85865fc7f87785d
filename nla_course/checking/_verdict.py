"""A verdict, as plain text and as HTML."""

import re
import textwrap
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

# The text takes the theme's colour and the tint is translucent, so both themes can show it.
_LOOKS = {
    "passed": ("✓", "0, 158, 115"),
    "failed": ("✗", "213, 94, 0"),
    "not attempted": ("○", "136, 136, 136"),
    "library call": ("✗", "204, 121, 167"),
    "timeout": ("✗", "230, 159, 0"),
}


@dataclass(frozen=True)
class Verdict:
    """The judgement of one step. A notebook shows it as a coloured box.

    Attributes
    ----------
    status : str
        ``"passed"``, ``"failed"``, ``"not attempted"``, ``"library call"`` or ``"timeout"``.
    points, max_points : float
        What the answer earns, and what the step is worth.
    hint : str
        What went wrong, with its likely cause or things to check, and any remarks, as plain text.
        It holds no data of a hidden case.
    """

    status: str
    points: float
    max_points: float
    _heading: str = field(default="", repr=False)
    _sentences: tuple[str, ...] = field(default=(), repr=False)
    _exhibits: tuple[tuple[str, str], ...] = field(default=(), repr=False)  # label, text
    _remarks: tuple[str, ...] = field(default=(), repr=False)  # sentences for an instructor too

    @property
    def hint(self) -> str:
        exhibits = [f"{label}:\n{textwrap.indent(text, '    ')}" for label, text in self._exhibits]
        return "\n".join([*self._sentences, *exhibits])

    def _headline(self) -> str:
        earned = f" ({self.points:g} of {self.max_points:g} points)" if self.max_points else ""
        return f"{_LOOKS[self.status][0]} {self._heading}: {self.status}{earned}"

    def __str__(self) -> str:
        return f"{self._headline()}\n{self.hint}".rstrip()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        rgb = _LOOKS[self.status][1]
        sentences = "".join(
            f'<div style="margin-top: 0.3em">{_with_code(sentence)}</div>'
            for sentence in self._sentences
        )
        exhibits = "".join(
            '<div style="display: inline-block; vertical-align: top; margin: 0.6em 2.5em 0 0; '
            f'max-width: 100%; overflow-x: auto"><em>{escape(label)}</em>'
            '<pre style="margin: 0.2em 0 0; background: transparent; white-space: pre">'
            f"{escape(text)}</pre></div>"
            for label, text in self._exhibits
        )
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="border-left: 5px solid rgb({rgb}); '
            f'background: rgba({rgb}, 0.12); padding: 0.5em 0.9em; line-height: 1.45">'
            f"<strong>{escape(self._headline())}</strong>{sentences}{exhibits}</div>"
        )


def _with_code(sentence: str) -> str:
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(sentence))


def show(value: Any, name: str = "") -> str:
    """A value as a student would type it, cut short if it is long."""
    prefix = f"{name} = " if name else ""
    if isinstance(value, tuple) and any(isinstance(part, np.ndarray) for part in value):
        return "\n".join(show(part, f"[{i}]") for i, part in enumerate(value[:4]))
    if isinstance(value, np.ndarray):
        text = np.array2string(
            value,
            separator=", ",
            prefix=prefix,
            threshold=48,
            edgeitems=2,
            formatter={"float_kind": _number},
        )
        evident = 0 < value.size <= 48 and value.dtype.kind == "f"
        return prefix + text + ("" if evident else f"  # {value.dtype}, shape {value.shape}")
    if isinstance(value, float):
        return prefix + _scalar(value)
    if isinstance(value, tuple) and len(value) in (2, 3):
        return f"{prefix}({', '.join(map(show, value))})"
    with np.printoptions(legacy="1.25"):  # 0.6, not np.float64(0.6)
        return prefix + textwrap.shorten(repr(value), 200, placeholder=" ...")


def _scalar(x: float) -> str:
    """Without the last digits, which are rounding: 0.6, not 0.6000000000000001."""
    return repr(float(f"{x:.12g}"))


def _number(x: Any) -> str:
    text = f"{x:.6g}"
    return f"{text}." if text.lstrip("-").isdigit() else text
