"""The explorer: live controls where a kernel runs, and a still picture where none does."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import numpy as np
from PIL import Image
from traitlets import TraitError, Unicode

from nla_course.explorers import style
from nla_course.explorers.toolkit._browser_parts import HandleLayer, SliderNames
from nla_course.explorers.toolkit._controls import Input, plain_html
from nla_course.explorers.toolkit._handles import Values, allowed
from nla_course.explorers.toolkit._pictures import (
    WIDGET_VIEW,
    Bundle,
    live_bytes,
    still_bundle,
    with_banner,
    with_caption,
)
from nla_course.explorers.toolkit._plot import WIDTH, Plot


class Scene:
    """A plot, its controls, and the function that brings the plot up to date.

    `update` receives the value of each control by name and returns the readout, as plain text.
    `alt` describes the picture in a sentence that holds at every position of the controls.
    `note` is a remark on the data, such as that a photo was scaled down.
    """

    def __init__(
        self, plot: Plot, update: Callable[..., str], /, alt: str, note: str = "", **controls: Any
    ) -> None:
        self.plot, self.update, self.controls = plot, update, controls
        self.alt, self.note = alt, note

    @property
    def values(self) -> Values:
        """The value of each control, by name."""
        return {name: control.value for name, control in self.controls.items()}

    def frame(self) -> tuple[Image.Image, str]:
        """The picture and readout for the controls as they stand."""
        try:
            readout = self.update(**self.values)
        except np.linalg.LinAlgError as error:  # a method's breakdown is a result
            words = f"{_settings(*self.controls.values())}\nThe method breaks down: {error}"
            return with_banner(self.plot.render(moving=False), words), words
        return self.plot.render(), readout


class _Image(widgets.Image):
    # The tooltip serves as alternative text. The browser's side of ipywidgets sets it only on a
    # widget with an empty description, and fails on one that has none.
    description = Unicode("").tag(sync=True)


class Explorer:
    """Controls, a picture and a readout; shown by being the last line of a cell.

    ``build(**values)`` makes the `Scene` and does the expensive work, such as factoring. It runs
    again when one of the `inputs` changes: a widget, an upload button or a matrix box. If it
    then refuses the data with a `ValueError`, the message appears and the last picture stays.
    New data starts the scene afresh. After a choice from a list, a control that the student has
    moved stays put, if the new scene has one of the same name and label.
    """

    def __init__(self, build: Callable[..., Scene], /, **inputs: Any) -> None:
        self._build, self._inputs = build, inputs
        self._input_widgets = [c.widget if isinstance(c, Input) else c for c in inputs.values()]
        self._error: Exception | None = None  # why the last change gave no new picture
        self._rebuilding = self._dragging = False
        self._layer: Any = None  # the handles' widget, made when a scene first has any

        row = {"flex_flow": "row wrap", "align_items": "center"}
        self._control_row = widgets.Box(layout=row)
        size = {"width": f"{WIDTH}px", "max_width": "100%", "margin": "4px 0"}
        self._image = _Image(format="jpeg", layout=size)
        self._readout = widgets.HTML()
        self._message = widgets.HTML()
        parts = [self._control_row, self._image, self._readout]
        parts += [widgets.Box(self._input_widgets, layout=row), self._message]
        parts += [widgets.Box([SliderNames()], layout={"display": "none"})]
        self._widget = widgets.VBox(parts, layout={"max_width": f"{WIDTH}px"})
        self._widget.add_class("nla-explorer")

        self._new_scene()
        for widget in self._input_widgets:
            widget.observe(self._on_input, "value")

    @style.styled
    def _new_scene(self, *, carry_over: bool = False) -> None:
        values = {n: c.read() if isinstance(c, Input) else c.value for n, c in self._inputs.items()}
        scene = self._build(**values)
        start = scene.values
        if carry_over:
            self._carry_over(scene.controls)
        frame = scene.frame()
        for name, control in self._inputs.items():
            if isinstance(control, Input):
                control.keep(values[name])
        old_controls = self._control_row.children
        self._scene, self._start = scene, start
        self._control_row.children = list(scene.controls.values())
        for control in old_controls:
            control.unobserve(self._on_move, "value")
            control.close()  # or the widget registry would keep the old scene's controls alive
        for control in scene.controls.values():
            control.observe(self._on_move, "value")
        self._image.tooltip = scene.alt
        if scene.plot.handles and self._layer is None:
            self._layer = HandleLayer(self._on_drag)
            stage, parts = self._layer.over(self._image), self._widget.children
            self._widget.children = [stage if part is self._image else part for part in parts]
        self._show(*frame)

    def _carry_over(self, controls: Values) -> None:
        """Set a new scene's controls as near as they go to where the student left the old ones."""
        for name, old in self._scene.controls.items():
            same = name in controls and controls[name].description == old.description
            if same and old.value != self._start[name]:
                with suppress(TraitError):  # a list that lacks this entry
                    controls[name].value = allowed({name: old.value}, controls)[name]

    def _on_drag(self, move: dict[str, Any]) -> None:
        """Set the controls as a handle asks."""
        handle = self._scene.plot.handles[move["handle"]]
        self._set(*handle.answer(move, self._scene.controls), redraw="ink" in move)

    def _set(self, values: Values, remark: str = "", *, redraw: bool = False) -> None:
        """Set some controls, and draw once however many of them change."""
        controls = self._scene.controls
        changes = {name: value for name, value in values.items() if value != controls[name].value}
        self._dragging = True
        try:
            for name, value in changes.items():
                _set_without_echo(controls[name], value)
        finally:
            self._dragging = False
        if changes or redraw:
            self._redraw(remark)
        else:
            self._remark(remark)

    def _on_input(self, change: Any) -> None:
        if self._rebuilding:  # an upload button emptying itself
            return
        self._rebuilding = True
        try:
            self._new_scene(carry_over=change.owner in self._inputs.values())  # not an `Input`
        except Exception as error:  # a callback's traceback would go to a log that nobody reads
            self._error = error
            words = f"⚠ {_in_words(error)}\nThe picture is still the previous one."
            self._message.value = _paragraph(words, "var(--jp-error-color1, #c00)", "alert")
        finally:
            self._rebuilding = False

    def _on_move(self, _change: Any) -> None:
        if not self._dragging:
            self._redraw()

    @style.styled
    def _redraw(self, remark: str = "") -> None:
        try:
            self._show(*self._scene.frame(), remark)
        except Exception as error:
            words = f"{_settings(*self._scene.controls.values())}\n{_in_words(error)}"
            self._show(with_banner(Image.new("RGB", self._picture.size, "white"), words), words)
            self._error = error

    def _show(self, picture: Image.Image, readout: str, remark: str = "") -> None:
        self._picture, self._words, self._error = picture, readout, None
        self._image.value = live_bytes(picture)
        self._readout.value = _paragraph(readout)
        if self._layer is not None:
            self._layer.handles = [handle.look() for handle in self._scene.plot.handles]
        self._remark(remark)

    def _remark(self, remark: str) -> None:
        note = remark or self._scene.note
        self._message.value = note and _paragraph(note, "var(--jp-content-font-color2, gray)")

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        settings = _settings(*self._scene.controls.values(), *self._input_widgets)
        still = with_caption(
            self._picture,
            (self._words, style.INK),
            (f"Still picture at {settings}. Run the cell to get the controls.", style.GRAY),
        )
        data, metadata = still_bundle(still, f"Explorer: {self._scene.alt}")
        data[WIDGET_VIEW] = self._widget._repr_mimebundle_()[WIDGET_VIEW]
        return data, metadata


def _set_without_echo(control: Any, value: Any) -> None:
    # A slider in the browser rounds a new value in its own way and sends it back. That would cost
    # a second picture, and could arrive late and undo the next move.
    if not getattr(control, "continuous_update", False) or isinstance(value, int):
        control.value = value
        return
    with control.hold_sync():
        control.continuous_update, control.value = False, value
    control.continuous_update = True


def _settings(*controls: Any) -> str:
    """Where the sliders and choices stand, as in ``ε = 0.001, method: QR``."""
    parts = []
    for control in controls:
        if hasattr(control, "label"):
            parts.append(f"{control.description}: {control.label}")
        elif isinstance(control.value, int | float):
            digits = ".4g" if isinstance(control.value, float) else ""
            parts.append(f"{control.description} = {control.value:{digits}}")
    return ", ".join(parts) or "the start"


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"


def _paragraph(text: str, colour: str = "inherit", role: str = "status") -> str:
    css = f"white-space:pre-wrap;overflow-wrap:anywhere;line-height:1.5;color:{colour}"
    return f'<div role="{role}" style="{css}">{plain_html(text)}</div>'
