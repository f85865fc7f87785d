"""Pen strokes as an image like MNIST's, and a few ready-made drawings.

A stroke has one point a row, in fractions of the pad from its top left corner.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

SIDE, BOX = 28, 20  # MNIST fitted each digit into 20 × 20 pixels, within an image of 28 × 28
CENTRE = 14.5  # where its digits have their centre of mass: in the middle of pixel 14, from 0
PEN = 2.5  # pixels; a pen of this width leaves as much ink as MNIST's median digit has
_FINE = 8  # strokes are drawn so many times too large, and averaging then gives the gray edges

# Model-written. Each stroke is a smooth curve through points x,y in hundredths of the pad.
_DRAWINGS = {
    "0": "52,15 34,28 28,58 42,84 63,72 71,40 62,18 48,17",
    "1": "55,14 46,86",
    "2": "31,30 48,16 66,28 56,55 28,82 | 28,82 50,80 75,81",
    "3": "32,22 52,15 66,28 46,47 | 46,47 68,60 56,82 28,78",
    "4": "36,16 31,38 27,56 | 27,56 74,53 | 65,16 58,86",
    "5": "72,17 40,19 | 40,19 35,46 | 35,46 56,44 67,62 52,82 28,77",
    "6": "62,14 42,34 33,66 46,84 65,72 60,53 36,62",
    "7": "27,21 71,19 | 71,19 56,52 45,86",
    "8": "64,20 46,16 35,30 52,50 63,70 48,85 33,72 50,48 66,24",
    "9": "65,22 47,16 32,34 44,49 65,30 | 66,22 61,55 55,86",
    "a small 3 in a corner": "12,12 22,8 29,14 19,23 | 19,23 30,30 24,41 10,39",
    "a 1 with a flag": "28,48 60,14 | 60,14 60,86",
    "a 7 with a bar": "27,19 71,19 | 71,19 45,86 | 36,54 78,54",
    "a 9 with a hook": "68,26 50,14 31,29 46,47 68,32 | 68,26 68,60 55,84 30,78",
    "a 6 that leans back": "38,14 30,38 39,70 60,84 72,66 57,51 39,66",
    "a cross": "25,20 75,80 | 75,20 25,80",
}


def _smooth(text: str) -> NDArray[np.float64]:
    from scipy.interpolate import make_interp_spline  # 15 MB, which other lessons need not pay

    points = np.array([point.split(",") for point in text.split()], float) / 100
    last = len(points) - 1
    curve = make_interp_spline(range(last + 1), points, k=min(last, 3))
    return np.asarray(curve(np.linspace(0, last, 8 * last + 1)))


def examples() -> dict[str, list[NDArray[np.float64]]]:
    """The strokes of each ready-made drawing, by its name."""
    return {name: list(map(_smooth, text.split("|"))) for name, text in _DRAWINGS.items()}


def as_image(
    strokes: Sequence[Any], *, centre: bool = True, scale: bool = True
) -> NDArray[np.float64]:
    """The 28 × 28 image of some strokes, with ink from 0 to 1.

    The strokes are scaled before they are inked, so a small drawing gets the same pen as a large.
    """
    paths = [SIDE * np.asarray(stroke, float) for stroke in strokes]
    if not paths:
        return np.zeros((SIDE, SIDE))
    points = np.vstack(paths)
    if scale or centre:
        middle, extent = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max()
        factor = (BOX - PEN) / extent if scale and extent > 0 else 1
        paths = [(path - middle) * factor + SIDE / 2 for path in paths]
    image = _inked(paths)
    if centre:
        masses = np.array([image.sum(axis=0), image.sum(axis=1)])
        shift = CENTRE - masses @ (np.arange(SIDE) + 0.5) / image.sum()
        image = _inked([path + shift for path in paths])
    return image


def _inked(paths: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    large = Image.new("L", (_FINE * SIDE, _FINE * SIDE))
    draw, radius = ImageDraw.Draw(large), _FINE * PEN / 2
    for path in paths:
        points = np.floor(_FINE * path + 1e-6)  # a point on a pixel's edge always falls one way
        draw.line(points.ravel().tolist(), fill=255, width=round(2 * radius))
        for box in np.hstack([points - radius + 0.5, points + radius - 0.5]).tolist():
            draw.ellipse(box, fill=255)  # round ends and joints
    return np.asarray(large.reduce(_FINE)) / 255
