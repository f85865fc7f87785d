"""The samples were made with pillow-heif. As in a phone, one lies on its side and one is tiled."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pillow_heif
import pytest
from numpy.testing import assert_allclose

from nla_course import read_image

SAMPLE = Path(__file__).parent / "samples" / "quarters.heic"


@pytest.mark.parametrize(("max_side", "shape"), [(None, (64, 96, 3)), (12, (8, 12, 3))])
def test_it_is_turned_upright_once(max_side, shape):
    pixels = read_image(SAMPLE, color=True, max_side=max_side)
    assert pixels.shape == shape
    corners = pixels[[0, 0, -1, -1], [0, -1, 0, -1]]
    assert_allclose(corners, [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], atol=0.03)


@pytest.mark.parametrize("end", [100, -40])
def test_a_cut_off_photo_is_named(end):
    with pytest.raises(ValueError, match="HEIC photo that is cut off"):
        read_image(SAMPLE.read_bytes()[:end])


def test_the_rows_from_the_other_process_are_the_decoders_own():
    file = pillow_heif.open_heif(SAMPLE)  # It owns the pixels, and so must stay alive.
    assert_allclose(read_image(SAMPLE, color=True), np.asarray(file) / 255, rtol=1e-15)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_decoder_that_is_ended_for_want_of_memory_is_not_called_damage(tmp_path, monkeypatch):
    program = tmp_path / "decoder.py"
    program.write_text("import os, sys; sys.stdin.buffer.read(); os.kill(os.getpid(), 9)", "utf-8")
    monkeypatch.setattr("nla_course.files._heic.__file__", str(program))
    with pytest.raises(ValueError, match=r"does not fit in memory\. Save it as JPEG"):
        read_image(SAMPLE)


def test_ten_bits_of_gray():
    file, shades = io.BytesIO(), np.tile(np.linspace(0, 1, 64), (32, 1))
    pixels = (shades * 65535).astype("<u2").tobytes()
    pillow_heif.from_bytes("I;16", (64, 32), pixels).save(file, quality=-1)
    assert_allclose(read_image(file), shades, atol=2 / 1024)


def test_a_photo_that_is_too_large_is_refused_by_its_header(monkeypatch):
    monkeypatch.setattr("nla_course.files.images._MAX_PIXELS", 6000)
    with pytest.raises(ValueError, match=r"too large \(96 × 64 pixels\)"):
        read_image(SAMPLE)


def test_the_decoder_is_never_loaded_into_the_readers_process():
    script = "import sys, nla_course as nla; nla.read_image(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, SAMPLE], text=True).split()
    assert "PIL" in modules
    assert "pillow_heif" not in modules


def test_without_a_decoder_there_is_advice(monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(ValueError, match=r"HEIC photo, not a JPEG.*Convert it to JPEG"):
        read_image(SAMPLE)
