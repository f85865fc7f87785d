"""The controls of an explorer: standard ipywidgets, set up alike."""

import html
import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import ipywidgets as widgets
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers.toolkit._typed import read_array
from nla_course.linalg._checks import as_array


def _look(width: str) -> dict[str, Any]:
    layout = {"width": width, "max_width": "100%", "margin": "2px 14px 2px 0"}
    return {"style": {"description_width": "initial"}, "layout": layout}


def plain_html(text: str) -> str:
    """A user's text as HTML. The tags keep MathJax from finding formulas in it."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def _check_range(low: float, high: float, value: float) -> None:
    if not low <= value <= high:
        raise ValueError(f"a slider from {low:g} to {high:g} cannot start at {value:g}")


def slider(
    label: str,
    low: float,
    high: float,
    value: float | None = None,
    step: float | None = None,
    *,
    per_row: int = 2,
) -> Any:
    """A slider from `low` to `high`, over the integers if all its numbers are integers.

    It starts at `value`, or at `low`. The default `step` is 1 for integers, and otherwise a
    hundredth of the range. With `per_row` 3 or 4 it is shorter, so that so many fit in a row.
    """
    value = low if value is None else value
    _check_range(low, high, value)
    common = {"description": label, "min": low, "max": high, "value": value}
    common |= _look(f"{768 // per_row - 14}px")
    if all(isinstance(number, int | np.integer) for number in (low, high, value, step or 1)):
        return widgets.IntSlider(step=step or 1, **common)
    step = step or (high - low) / 100 or 1.0
    decimals = min(len(np.format_float_positional(step, 3, fractional=False).split(".")[1]), 12)
    return widgets.FloatSlider(step=step, readout_format=f".{decimals}f", **common)


def log_slider(
    label: str, low: float, high: float, value: float | None = None, per_decade: int = 4
) -> Any:
    """A slider from `low` to `high` on a logarithmic scale, for quantities such as ε.

    It starts at `value`, or at `high`, and takes `per_decade` steps to each factor of ten.
    """
    if low <= 0:
        raise ValueError(f"a logarithmic slider needs a positive lower end, not {low:g}")
    value = high if value is None else value
    _check_range(low, high, value)
    return widgets.FloatLogSlider(
        value=value,
        min=math.log10(low),
        max=math.log10(high),
        step=1 / per_decade,
        description=label,
        readout_format=".1e",
        **_look("370px"),
    )


def stepped_slider(label: str, values: Iterable[int], value: int) -> Any:
    """A slider that stops only at these values, however unevenly they are spaced."""
    return widgets.SelectionSlider(
        options=list(values), value=value, description=label, **_look("370px")
    )


def choice(label: str, options: Iterable[str] | Mapping[str, Any], value: Any = None) -> Any:
    """A drop-down list of names, or of names mapped to the values that they stand for."""
    named = options if isinstance(options, Mapping) else {name: name for name in options}
    start = {} if value is None else {"value": value}
    return widgets.Dropdown(
        options=list(named.items()), description=label, **start, **_look("auto")
    )


def noise_choice(levels: Iterable[float], value: float) -> Any:
    """A choice among standard deviations of noise."""
    return choice("noise", {f"{level:g}": level for level in levels}, value)


def precision_choice() -> Any:
    """A choice between float64 and float32, whose value is the NumPy type."""
    return choice("precision", {"float64": np.float64, "float32": np.float32})


class Input:
    """A control whose value needs reading, and may be refused with a `ValueError`."""

    widget: Any

    def read(self) -> Any:
        raise NotImplementedError

    def keep(self, value: Any) -> None:
        """Hear that `value` has made a good picture."""


class Upload(Input):
    """An upload button. Its value is ``reader(name, content)`` of the last good file."""

    def __init__(self, label: str, reader: Callable[[str, bytes], Any], initial: Any) -> None:
        # No filter on the extension: the readers go by content, and explain what they refuse.
        self.widget = widgets.FileUpload(description=label, layout=_look("190px")["layout"])
        self._reader, self._value = reader, initial

    def read(self) -> Any:
        if not self.widget.value:
            return self._value
        file = self.widget.value[0]
        self.widget.value = ()  # frees the bytes, and lets the same file be chosen again
        try:
            return self._reader(file["name"], bytes(file["content"]))
        except ValueError as error:
            raise ValueError(f"{file['name']}: {error}") from error

    def keep(self, value: Any) -> None:
        self._value = value


class MatrixBox(Input):
    """A one-line box in which to type a small matrix, such as ``1 2; 3 4``."""

    def __init__(self, A: ArrayLike, max_shape: tuple[int, int]) -> None:
        self._max_shape = max_shape
        self._given = self._checked(A)
        self._text = "; ".join(" ".join(f"{entry:.6g}" for entry in row) for row in self._given)
        self.widget = widgets.Text(
            self._text,
            description="A =",
            continuous_update=False,
            tooltip="Type your own matrix, with a semicolon between rows, and press Enter",
            **_look("560px"),
        )

    def read(self) -> NDArray[np.float64]:
        if self.widget.value == self._text:
            return self._given  # with all its digits
        return self._checked(np.atleast_2d(read_array(self.widget.value)))

    def _checked(self, A: ArrayLike) -> NDArray[np.float64]:
        matrix = as_array(A, "A").astype(np.float64)
        (m, n), (rows, columns) = self._max_shape, matrix.shape
        if not (0 < rows <= m and 0 < columns <= n):
            raise ValueError(f"There is room for a matrix up to {m} × {n}, not {rows} × {columns}")
        return matrix
