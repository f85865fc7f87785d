"""Reading a picture as a matrix of brightnesses."""

import struct
import warnings
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, UnidentifiedImageError

from nla_course.files._heic import HeicImage, has_decoder
from nla_course.files._pixels import decode_pixels
from nla_course.files._source import HEAD_BYTES, Source, open_binary, recognize

__all__ = ["ScaledImage", "read_image", "read_scaled_image"]

_FORMATS = ["JPEG", "PNG", "TIFF", "WEBP", "GIF", "BMP"]
_MAX_PIXELS = 120_000_000
_MAX_BYTES = 500_000_000
_PIXEL_LIMIT = f"the limit is {_MAX_PIXELS // 10**6} megapixels. Scale it down in a photo editor."
# Pillow's decoders report damage in all of these ways.
_DAMAGE = (OSError, SyntaxError, EOFError, ValueError, TypeError, LookupError, struct.error)


class ScaledImage(NamedTuple):
    """A picture, and the ``(rows, columns)`` it had, upright, before it was scaled down."""

    pixels: NDArray[np.float64]
    original_shape: tuple[int, int]

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence that gives both sizes if the picture was scaled down; otherwise empty."""
        (m, n), (rows, columns) = self.original_shape, self.pixels.shape[:2]
        if (m, n) == (rows, columns):
            return ()
        return (f"Scaled down from {m} × {n} to {rows} × {columns} pixels (rows × columns).",)


class _Refusal(ValueError):
    """An error whose message is already worded for the student."""


def read_image(
    source: Source, *, color: bool = False, max_side: int | None = None
) -> NDArray[np.float64]:
    """Read a JPEG, HEIC, PNG, TIFF, WebP, GIF or BMP picture, from 0 (black) to 1 (white).

    The content decides the format, whatever the file's name. The picture is turned upright, and
    transparent parts are laid on white. An animation or a stack of pages gives its first frame.

    Parameters
    ----------
    source : path, bytes or open file
        At most 120 megapixels and 500 MB.
    color : bool
        Keep red, green and blue. By default they are mixed to 0.299 R + 0.587 G + 0.114 B.
    max_side : int, optional
        Scale a larger picture down until its longer side has this many pixels. The full-size
        array, at 8 bytes a number, is then never formed.

    Returns
    -------
    ndarray of float64
        Shape ``(rows, columns)``, or ``(rows, columns, 3)`` in colour.

    Raises
    ------
    ValueError
        If the file is empty, cut off, too large or not a picture in one of these formats.

    Examples
    --------
    >>> from nla_course import datasets
    >>> read_image(datasets.path("coffee.png"), color=True, max_side=300).shape
    (200, 300, 3)
    """
    return read_scaled_image(source, color=color, max_side=max_side).pixels


def read_scaled_image(
    source: Source, *, color: bool = False, max_side: int | None = None
) -> ScaledImage:
    """Like `read_image`, but also tell the size that the picture has in the file.

    Examples
    --------
    >>> from nla_course import datasets
    >>> read_scaled_image(datasets.path("coffee.png"), max_side=300).notes
    ('Scaled down from 400 × 600 to 200 × 300 pixels (rows × columns).',)
    """
    if max_side is not None and (not isinstance(max_side, int | np.integer) or max_side < 1):
        raise ValueError(f"max_side must be a positive whole number, not {max_side!r}.")
    with open_binary(source, _MAX_BYTES) as stream, warnings.catch_warnings():
        # Pillow warns of odd metadata, and of sizes that are checked here.
        warnings.filterwarnings("ignore", module=r"PIL\.")
        kind, advice = recognize(stream.read(HEAD_BYTES))
        try:
            return _read(stream, kind, color, max_side)
        except _Refusal as error:
            message = str(error)
        except Image.DecompressionBombError:
            message = f"The picture is too large: {_PIXEL_LIMIT}"
        except MemoryError:
            remedy = "Save it as JPEG, and pass" if "HEIC" in kind else "Pass"
            message = f"The picture does not fit in memory. {remedy} max_side=1000, for example."
        except _DAMAGE as error:
            message = _explain(error, kind, advice)
    raise ValueError(message)


def _explain(error: Exception, kind: str, advice: str) -> str:
    if isinstance(error, UnidentifiedImageError) and (advice or "picture" not in kind):
        what = f"{kind}, not" if kind else "not"
        return f"This file is {what} a JPEG, PNG, TIFF, WebP, GIF or BMP picture. {advice}".strip()
    rare = ", or of a rare kind such as floating-point colour" if "TIFF" in kind else ""
    return (
        f"This file is {kind or 'a picture'} that is cut off or damaged{rare}. "
        f"{advice or 'Copy it again, or save it anew as PNG or JPEG.'}"
    )


def _read(stream: IO[bytes], kind: str, color: bool, max_side: int | None) -> ScaledImage:
    stream.seek(0)
    heic = "HEIC" in kind and has_decoder()
    opened: Any = HeicImage(stream) if heic else Image.open(stream, formats=_FORMATS)
    with opened as image:
        width, height = image.size
        if width * height > _MAX_PIXELS:
            raise _Refusal(f"The picture is too large ({width} × {height} pixels): {_PIXEL_LIMIT}")
        pixels, shape = decode_pixels(image, stream, color, max_side)
        # Asked only now: Pillow turns a TIFF itself as it loads, and then drops the tag.
        orientation = _orientation(image)
    if not np.isfinite(pixels).all():
        raise _Refusal("The picture has pixels that are NaN or infinite.")
    if orientation in (5, 6, 7, 8):
        pixels, shape = pixels.swapaxes(0, 1), (shape[1], shape[0])
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return ScaledImage(np.ascontiguousarray(pixels), shape)


def _orientation(image: Image.Image) -> object:
    try:
        return image.getexif().get(ExifTags.Base.Orientation)
    except _DAMAGE:  # Broken metadata is no reason to refuse intact pixels.
        return None
