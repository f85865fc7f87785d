"""An iPhone's HEIC photo, dressed as the Pillow image that `decode_pixels` expects.

The decoder takes 220 MB for 48 megapixels, more than Binder's kernel has to spare. So this file is
run as a short-lived program of its own, which hands over the rows through a pipe. The kernel never
loads pillow-heif, whose wheels hold a GPL encoder, and it outlives a file that crashes the decoder.
"""

import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from typing import IO, Any

from PIL import Image

_HEADER = 40  # bytes that give the mode and the size
_KILLED = -9  # How Linux ends a process when the memory runs out.


def has_decoder() -> bool:
    return find_spec("pillow_heif") is not None


class HeicImage:
    """The file's main picture. It comes upright from the decoder, whatever its EXIF tag says."""

    format, tile = "HEIF", ()
    _child: Any

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.info = stream, dict[str, Any]()

    def __enter__(self) -> "HeicImage":
        command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
        self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        try:
            with suppress(BrokenPipeError), self._child.stdin as file:
                file.write(self._stream.read())
            mode, width, height = self._read(_HEADER).split()
        except BaseException:
            self.__exit__()
            raise
        self.mode, self.width, self.size = mode.decode(), int(width), (int(width), int(height))
        return self

    def __exit__(self, *_: object) -> None:
        self._child.kill()
        self._child.__exit__(None, None, None)  # Closes the pipes, and waits.

    def draft(self, *_: object) -> None:
        """HEIC cannot be decoded at a smaller size."""

    def load(self) -> None:
        """The other process is already at work."""

    def getexif(self) -> Image.Exif:
        return Image.Exif()

    def crop(self, box: tuple[int, int, int, int]) -> Image.Image:
        """The rows from ``box[1]`` to ``box[3]``, which must be the next ones from the top."""
        size = self.width, box[3] - box[1]
        rows = self._read(size[0] * size[1] * _pixel_bytes(self.mode))
        return Image.frombytes(self.mode, size, rows)

    def _read(self, length: int) -> bytes:
        content: bytes = self._child.stdout.read(length)
        if len(content) < length:
            raise MemoryError if self._child.wait() == _KILLED else EOFError
        return content


def _pixel_bytes(mode: str) -> int:
    return len(Image.new(mode, (1, 1)).tobytes())


def _decode() -> None:
    import pillow_heif

    out, file = sys.stdout.buffer, pillow_heif.open_heif(sys.stdin.buffer.read())
    mode, (width, height) = file.mode, file.size
    out.write(f"{mode} {width} {height}".ljust(_HEADER).encode())
    out.flush()  # Before the decoding, so that a picture that is too large can be refused.
    data, length = memoryview(file.data), width * _pixel_bytes(mode)
    if (file.mode, file.size) == (mode, (width, height)):
        for start in range(0, height * file.stride, file.stride):
            out.write(data[start : start + length])


if __name__ == "__main__":
    _decode()
