"""Render an explorer's positions with the notebook's own code, and describe them for the page.

The description, which `docs/book/static/explorer.js` reads, has `inputs` and `setups`. The inputs
are the controls under the picture, which make a new scene; a setup is the scene at one choice of
them. It has its `controls`, its `handles`, its `bases` and its `frames`, of which the first is
the start. A frame says where the controls stand (`at`), which `file` goes on which `base` and where
(`x`, `y`), the readout (`words`), and where the handles are (`places`).
"""

import base64
import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from nla_course.explorers.style import styled
from nla_course.explorers.toolkit._explorer import Explorer
from nla_course.explorers.toolkit._handles import Handle
from tools.lessons import positions
from tools.site.grid import Axis, Point, plan
from tools.site.patches import best_patcher


class Budget(NamedTuple):
    """What an explorer may take. Positions that its "Try it" names are kept beyond this."""

    frames: int
    size: int  # bytes


FULL = Budget(300, 1_300_000)
QUICK = Budget(0, 0)  # the start, and each control's ends
_SETUPS = 12  # to which the inputs are thinned
_BY_HANDLES = (1, 2, 2.5, 3)  # times the budget, since each drag moves in two directions
_LEAST = 24  # frames of a setup, however many setups share the budget


def movable(explorer: Explorer) -> dict[str, Any]:
    """The scene's controls that have positions, by name."""
    return {name: c for name, c in explorer._scene.controls.items() if positions(c)}


def needs_python(explorer: Explorer) -> bool:
    """Whether it takes a file, a typed matrix or a drawing."""
    controls = [*explorer._scene.controls.values(), *explorer._input_widgets]
    has_pad = any(handle.kind == "pad" for handle in explorer._scene.plot.handles)
    return has_pad or not all(positions(control) for control in controls)


def _handles(explorer: Explorer) -> dict[Handle, dict[str, Any]]:
    """The handles that can work on stored frames, each with its description."""
    found = {h: _describe_handle(h, explorer) for h in explorer._scene.plot.handles}
    return {h: about for h, about in found.items() if about["sets"] and h.kind != "pad"}


def setups(explorer: Explorer, try_it: str, most: int = _SETUPS) -> Iterator[Point]:
    """Set the inputs to each choice that the book keeps, and put them back afterwards."""
    inputs = [widget for widget in explorer._input_widgets if positions(widget)]
    axes = [Axis.of(widget) for widget in inputs]
    choices = plan(axes, [], try_it, most)
    for count, choice in enumerate([*choices, choices[0]]):
        for widget, axis, i in zip(inputs, axes, choice, strict=True):
            widget.value = axis.values[i]
        _require_picture(explorer)
        if count < len(choices):
            yield choice


def points(explorer: Explorer, try_it: str, budget: int) -> list[Point]:
    """The positions to render of the scene as it stands."""
    axes = [Axis.of(control) for control in movable(explorer).values()]
    if budget == 0:
        start = [axis.start for axis in axes]
        ends = [(a, i) for a, axis in enumerate(axes) for i in (0, len(axis.values) - 1)]
        moved = [(*start[:a], i, *start[a + 1 :]) for a, i in ends]
        return list(dict.fromkeys([tuple(start), *moved]))
    return plan(axes, [about["sets"] for about in _handles(explorer).values()], try_it, budget)


def render(explorer: Explorer, try_it: str, budget: Budget, folder: Path) -> dict[str, Any]:
    """Write the explorer's pictures into `folder`, and give its description."""
    data, metadata = explorer._repr_mimebundle_()
    (folder / "still.png").write_bytes(base64.b64decode(data["image/png"]))
    inputs = [Axis.of(widget) for widget in explorer._input_widgets if positions(widget)]
    most = _SETUPS if budget.frames else 0
    count = len(plan(inputs, [], try_it, most))
    return {
        "still": metadata["image/png"],
        "needsPython": needs_python(explorer),
        "inputs": [_describe_axis(axis) for axis in inputs],
        "setups": [
            {"at": choice, **_render_scene(explorer, try_it, budget, count, folder)}
            for choice in setups(explorer, try_it, most)
        ],
    }


def _render_scene(
    explorer: Explorer, try_it: str, budget: Budget, sharers: int, folder: Path
) -> dict[str, Any]:
    scene, controls = explorer._scene, movable(explorer)
    axes = [Axis.of(control) for control in controls.values()]
    handles = _handles(explorer)

    def picture_at(point: Sequence[int]) -> Image.Image:
        explorer._set({n: x.values[i] for n, x, i in zip(controls, axes, point, strict=True)})
        _require_picture(explorer)
        return explorer._picture

    start = [axis.start for axis in axes]
    spread = [[round(share * (len(x.values) - 1)) for x in axes] for share in (0.2, 0.7)]
    samples, first = [picture_at(point) for point in spread], picture_at(start)
    patcher, size = best_patcher(styled(scene.plot.render)(moving=False), first, samples)
    affordable = min(budget.frames, budget.size / size) / sharers
    affordable *= _BY_HANDLES[min(len(handles), 3)]
    frames = []
    for point in points(explorer, try_it, budget.frames and int(max(affordable, _LEAST))):
        patch, base, x, y = patcher.patch(picture_at(point))
        frame = {"at": point, "base": base, "file": _store(patch, folder), "x": x, "y": y}
        places = [handle.look()["at"] for handle in handles]
        frames.append(frame | {"words": explorer._words, "places": places})
    explorer._set(explorer._start)  # exactly, or the next setup would take them over as moved
    return {
        "alt": scene.alt,
        "note": scene.note,
        "pixels": first.size,
        "bases": {i: _store(patcher.base(i), folder) for i in {f["base"] for f in frames}},
        "controls": [_describe_axis(axis) for axis in axes],
        "handles": list(handles.values()),
        "frames": frames,
    }


def _require_picture(explorer: Explorer) -> None:
    if explorer._error is not None:
        raise explorer._error


def _store(content: bytes, folder: Path) -> str:
    name = f"{hashlib.sha256(content).hexdigest()[:12]}.webp"
    (folder / name).write_bytes(content)
    return name


def _describe_axis(axis: Axis) -> dict[str, Any]:
    return {"label": axis.label, "texts": axis.texts, "slider": axis.is_slider}


def _describe_handle(handle: Handle, explorer: Explorer) -> dict[str, Any]:
    """Its look, and the controls that it `sets`, found by pulling at it.

    A surface has no place to follow. Its `rates` say how many steps each control moves for a drag
    across the whole picture, to the right and downwards.
    """
    controls, pull = movable(explorer), 0.02
    values = explorer._scene.values
    handle.grab(values)
    asked = []
    for shift in pull * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]):
        try:
            asked.append(handle.dragged(shift)[0])
        except ValueError:  # as at the origin
            asked.append({})
    moved = [n for n in controls if any(each.get(n, values[n]) != values[n] for each in asked)]
    described = handle.look() | {"sets": [list(controls).index(name) for name in moved]}
    if described["kind"] == "surface":
        described["rates"] = [
            [(each.get(n, values[n]) - values[n]) / controls[n].step / pull for each in asked[:2]]
            for n in moved
        ]
    return described
