"""A figure that is kept between slider moves, and redraws only what moved."""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from numpy.typing import NDArray
from PIL import Image

SCALE = 1.5  # picture pixels for each CSS pixel: sharp on a laptop, still quick to encode
WIDTH = 780  # CSS pixels; fits beside JupyterLab's file browser in a 1366-pixel window

_A = TypeVar("_A", bound=Artist)


class Plot:
    """A matplotlib figure of a given height in CSS pixels.

    Artists marked with `moving` are drawn over a stored background. A change to anything else
    is noticed and costs a full redraw, so a forgotten mark is slow but never wrong.
    """

    def __init__(self, height: int = 320) -> None:
        self.width, self.height = WIDTH, height
        self.figure = Figure((WIDTH / 100, height / 100), dpi=100 * SCALE, layout="constrained")
        self.overlays: list[Callable[[Image.Image], None]] = []  # painted last, with Pillow
        self.handles: list[Any] = []  # each `Handle` on this plot enters itself
        self._canvas = FigureCanvasAgg(self.figure)
        self._moving: list[Artist] = []
        self._background: Any = None

    def moving(self, artist: _A) -> _A:
        """Mark an artist as one that the controls change."""
        artist.set_animated(True)
        self._moving.append(artist)
        return artist

    def line(self, ax: Axes, *fmt: str, **style: Any) -> Line2D:
        """An empty moving line, to be filled by ``set_data``."""
        return self.moving(ax.plot([], [], *fmt, **style)[0])

    def label(self, ax: Axes, text: str = "", x: float = 0, y: float = 0, **style: Any) -> Text:
        """A moving piece of plain text. Mathtext would be parsed anew at each change."""
        style = {"ha": "center", "va": "center", "parse_math": False, **style}
        return self.moving(ax.text(x, y, text, in_layout=False, **style))

    def photo(self, ax: Axes, shape: tuple[int, ...]) -> "Photo":
        """Reserve `ax` for a changing photo of this shape."""
        photo = Photo(ax, shape)
        self.overlays.append(photo.paint)
        return photo

    @staticmethod
    def box(ax: Axes) -> tuple[int, int, int, int]:
        """Left, top, right and bottom of `ax` in the picture, for an overlay to paint in."""
        height = ax.figure.bbox.height
        left, bottom, right, top = ax.bbox.extents
        return round(left), round(height - top), round(right), round(height - bottom)

    def render(self, *, moving: bool = True) -> Image.Image:
        """The picture as it is now, or only its background."""
        with warnings.catch_warnings():
            # A user's column name may be in a script that the font lacks; boxes will do.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            if self._background is None or self.figure.stale:
                self._draw_background()
            self._canvas.restore_region(self._background)
            for artist in sorted(self._moving, key=Artist.get_zorder) if moving else ():
                self.figure.draw_artist(artist)
        self.figure.stale = False
        picture = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        for paint in self.overlays if moving else ():
            paint(picture)
        return picture

    def _draw_background(self) -> None:
        # Matplotlib leaves animated artists out by itself, except for images.
        hidden = [a for a in self._moving if a.get_visible() and not isinstance(a, Text)]
        for artist in hidden:
            artist.set_visible(False)
        try:
            self._canvas.draw()
        finally:
            for artist in hidden:
                artist.set_visible(True)
        self.figure.set_layout_engine("none")  # axes hold still from here on
        self._background = self._canvas.copy_from_bbox(self.figure.bbox)


class Photo:
    """Pixels pasted straight into the picture, several times faster than by ``imshow``."""

    def __init__(self, ax: Axes, shape: tuple[int, ...]) -> None:
        ax.set(xlim=(0, shape[1]), ylim=(shape[0], 0), aspect="equal", xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
        self._ax = ax
        self._image = Image.new("L", (1, 1), 255)
        self._fitted: Image.Image | None = None

    def set(self, values: NDArray[Any]) -> None:
        """Show gray or RGB values. Those outside [0, 1] are clipped, never wrapped around."""
        levels = np.multiply(values, 255, dtype=np.float32)
        levels += 0.5
        self._image = Image.fromarray(levels.clip(0, 255, out=levels).astype(np.uint8))
        self._fitted = None

    def paint(self, picture: Image.Image) -> None:
        left, top, right, bottom = Plot.box(self._ax)
        size = max(right - left, 1), max(bottom - top, 1)
        if self._fitted is None or self._fitted.size != size:
            blocky = size[0] > 3 * self._image.width  # a tiny matrix should show its entries
            how = Image.Resampling.NEAREST if blocky else Image.Resampling.BILINEAR
            self._fitted = self._image.resize(size, how)
        picture.paste(self._fitted, (left, top))
