"""The two widgets that bring scripts of their own to the browser."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import ipywidgets as widgets
import traitlets

try:
    from anywidget import AnyWidget
except ImportError:  # both are then empty boxes, and the picture and sliders work alone
    from ipywidgets import Box as AnyWidget  # type: ignore[no-redef]


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


class SliderNames(AnyWidget):
    """Names an explorer's sliders, which a screen reader would otherwise announce without any."""

    _esm = _source("slider_names.js")


class HandleLayer(AnyWidget):
    """Lies over a picture, shows its `handles`, and calls `on_move` with what is done to them."""

    _esm = _source("handles.js") + _source("pad.js")
    _css = _source("handles.css")
    handles: Any = traitlets.List().tag(sync=True)

    def __init__(self, on_move: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self._on_move = on_move
        self.on_msg(self._answer)

    def _answer(self, _layer: Any, move: dict[str, Any], _buffers: Any) -> None:
        try:
            self._on_move(move)
        finally:  # the browser sends nothing more until it hears this
            self.send({"answered": move["grab"]})

    def over(self, image: Any) -> Any:
        """The image with this layer exactly over it, at whatever size the page gives it."""
        # Where the browser lacks anywidget, an error box takes the layer's place. So the layer's
        # parent is invisible, and the handles make themselves visible again.
        cover = {"grid_area": "1 / 1", "height": "0", "min_height": "100%", "overflow": "hidden"}
        parent = widgets.Box([self], layout={"visibility": "hidden", **cover})
        image.layout.grid_area, image.layout.margin = "1 / 1", "0"
        grid = {"grid_template_columns": "minmax(0, max-content)", "margin": "4px 0"}
        layout = {"flex": "none", "overflow": "hidden", **grid}
        return widgets.GridBox([image, parent], layout=layout)
