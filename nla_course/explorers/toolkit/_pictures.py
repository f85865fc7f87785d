"""Finished pictures: words written on them, and their encoding for a notebook."""

import base64
import io
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from nla_course.explorers import style
from nla_course.explorers.toolkit._plot import SCALE, Plot

Bundle = tuple[dict[str, Any], dict[str, Any]]
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


@cache
def font(size: float) -> ImageFont.FreeTypeFont:
    """The figures' font, at a size in CSS pixels."""
    path = Path(mpl.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    return ImageFont.truetype(path, round(size * SCALE), layout_engine=ImageFont.Layout.BASIC)


def signed_colours(values: NDArray[Any]) -> NDArray[Any]:
    """RGB for values from −1 to 1: red where negative, white at zero, blue where positive."""
    blue, red = (np.array(mpl.colors.to_rgb(colour)) for colour in (style.BLUE, style.VERMILION))
    signed = values[..., None]
    return np.asarray(1 - np.abs(signed) * (1 - np.where(signed > 0, blue, red)))


def _wrap(text: str, size: float, width: float) -> list[str]:
    lines = []
    for paragraph in text.splitlines():
        line = ""
        for word in paragraph.split(" "):
            if line and font(size).getlength(f"{line} {word}") > width:
                lines.append(line)
                line = ""
            line = f"{line} {word}" if line else word
        lines.append(line)
    return lines


def with_banner(picture: Image.Image, words: str) -> Image.Image:
    """The picture faded, with words across its middle."""
    faded = Image.blend(picture, Image.new("RGB", picture.size, "white"), 0.8)
    text = "\n".join(_wrap(words, 15, 0.8 * picture.width))
    middle = picture.width / 2, picture.height / 2
    ImageDraw.Draw(faded).multiline_text(
        middle, text, style.RESIDUAL, font(15), anchor="mm", align="center", spacing=8
    )
    return faded


def with_caption(picture: Image.Image, *paragraphs: tuple[str, str]) -> Image.Image:
    """The picture with paragraphs of (text, colour) added underneath."""
    margin, pitch = round(10 * SCALE), round(18 * SCALE)
    room = picture.width - 2 * margin
    lines = [(line, colour) for text, colour in paragraphs for line in _wrap(text, 12, room)]
    whole = Image.new("RGB", (picture.width, picture.height + pitch * len(lines) + margin), "white")
    whole.paste(picture)
    draw = ImageDraw.Draw(whole)
    for i, (line, colour) in enumerate(lines):
        draw.text((margin, picture.height + margin // 2 + i * pitch), line, colour, font(12))
    return whole


def live_bytes(picture: Image.Image) -> bytes:
    """A frame for the live widget. Full-chroma JPEG encodes five times faster than PNG."""
    buffer = io.BytesIO()
    picture.save(buffer, "JPEG", quality=92, subsampling=0)
    return buffer.getvalue()


def still_bundle(picture: Image.Image, alt: str) -> Bundle:
    """A PNG output. Its text form is the alternative text, which is what nbval compares."""
    # A palette keeps a notebook with a dozen pictures under a megabyte.
    indexed = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    buffer = io.BytesIO()
    indexed.save(buffer, "PNG")
    data = {"image/png": base64.b64encode(buffer.getvalue()).decode(), "text/plain": alt}
    return data, {"image/png": {"width": round(picture.width / SCALE), "alt": alt}}


class Still:
    """A figure without controls. Build it in a function decorated with `style.styled`."""

    def __init__(self, plot: Plot, alt: str) -> None:
        self._picture, self._alt = plot.render(), alt

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        return still_bundle(self._picture, self._alt)
