"""Photos: compressed and denoised for lesson 10, or just side by side."""

from bisect import bisect_left
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from nla_course.applications import denoising as noise_removal
from nla_course.applications.compression import Compressor
from nla_course.applications.pictures import factor, psnr, to_uint8
from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, noise_choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._pictures import Still
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._uploads import (
    Picture,
    as_picture,
    make_room,
    photo_upload,
    require_detail,
)

# Made once for each photo, since finding the exact quality at each move would be slow.
_QUALITIES = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 95, 100)
_TOP_RANK = 100


def _top_rank(picture: Picture) -> int:
    require_detail(picture, 8)
    return min(_TOP_RANK, *picture.pixels.shape[:2])


def compression(photo: ArrayLike) -> Explorer:
    """Store a photo, or one that you upload, at rank k and as a JPEG that is at least as good."""
    colours = choice("store", {"in colour": True, "in gray": False})
    return Explorer(_compression, color=colours, picture=photo_upload(photo, color=True))


def _compression(color: bool, picture: Picture) -> Scene:
    top, pixels = _top_rank(picture), as_picture(picture.pixels, color=color).pixels
    compressor = Compressor(pixels)
    jpegs = [compressor.jpeg(quality) for quality in _QUALITIES]
    files = [compressor.svd(k) for k in np.unique(np.geomspace(1, top, 9).round().astype(int))]
    make_room()

    plot = Plot(400)
    axes = plot.figure.subplot_mosaic("sj;cc", height_ratios=(2, 1))
    chart, rows = axes["c"], []
    for key, name, color_, curve in [
        ("s", "SVD", style.METHODS["svd"], files),
        ("j", "JPEG", style.METHODS["library"], jpegs),
    ]:
        sizes, accuracy = np.array([(file.size / 1000, min(file.psnr, 60)) for file in curve]).T
        chart.plot(sizes, accuracy, color=color_, label=name)
        title = plot.moving(axes[key].set_title(name, color=color_))
        dot = plot.line(chart, "o", color=color_, markersize=7)
        rows.append((plot.photo(axes[key], pixels.shape), title, dot))
    chart.axvline(pixels.size / 1000, color=style.REFERENCE, linestyle=":", label="raw pixels")
    chart.set(xscale="log", xlabel="file size (kB)", ylabel="PSNR (dB)")
    chart.set_ylim(top=min(files[-1].psnr, 60) + 6)
    chart.xaxis.set_major_formatter("{x:g}")
    chart.legend(loc="upper left", ncols=3, borderaxespad=0)

    def update(k: int) -> str:
        svd = compressor.svd(k)
        i = bisect_left(jpegs, svd.psnr, hi=len(jpegs) - 1, key=lambda file: file.psnr)
        names = f"SVD, rank {k}", f"JPEG, quality {_QUALITIES[i]}"
        for (shown, title, dot), file, name in zip(rows, (svd, jpegs[i]), names, strict=True):
            shown.set(file.picture())
            title.set_text(f"{name}: {file.size / 1000:.1f} kB")
            dot.set_data([file.size / 1000], [min(file.psnr, 60)])
        factors = 8 * k * (len(pixels) + pixels[0].size + 1)
        return (
            f"SVD: {svd.size:,} bytes at {svd.psnr:.1f} dB    "
            f"JPEG: {jpegs[i].size:,} bytes at {jpegs[i].psnr:.1f} dB\n"
            f"raw pixels: {pixels.size:,} bytes    the factors in float64: {factors:,} bytes"
        )

    alt = "A photo stored at rank k and as a JPEG, and accuracy against file size for both."
    return Scene(plot, update, alt, picture.note, k=slider("k", 1, top, min(30, top)))


def denoising(photo: ArrayLike) -> Explorer:
    """Add noise to a gray photo, or to one that you upload, and cut it away with the SVD."""
    levels = noise_choice((0.05, 0.1, 0.2, 0.4), 0.1)
    return Explorer(_denoising, noise=levels, picture=photo_upload(photo))


def _denoising(noise: float, picture: Picture) -> Scene:
    top, clean = _top_rank(picture), picture.pixels
    noisy = noise_removal.add_noise(clean, noise, rng=0)
    factors, j = factor(noisy), np.arange(1, top + 1)
    gains, before = noise_removal.psnr_by_rank(clean, factors), psnr(clean, noisy)
    _, chosen, cut, _ = noise_removal.denoise(factors, noise)

    plot = Plot(390)
    (left, right), (spectrum, chart) = plot.figure.subplots(2, 2, height_ratios=(1.6, 1))
    plot.photo(left, clean.shape).set(noisy)
    left.set_title(f"With noise: {before:.1f} dB")
    cleaned, title = plot.photo(right, clean.shape), plot.moving(right.set_title("Rank"))
    spectrum.plot(j, factors.S[:top], color=style.DATA, label="noisy")
    spectrum.plot(j, np.linalg.svdvals(clean)[:top], color=style.GRAY, linewidth=1, label="clean")
    spectrum.axhline(cut, color=style.ACCENT, linewidth=1.2, label="threshold")
    spectrum.set(yscale="log", ylim=(cut / 30, 2 * max(factors.S[0], cut)), xlabel="j", ylabel="σⱼ")
    spectrum.legend(loc="upper right", ncols=3, columnspacing=1, borderaxespad=0, handlelength=1.2)
    chart.plot(j, gains[1 : top + 1], color=style.FIT)
    chart.axvline(min(chosen, top), color=style.ACCENT, linewidth=1.2)
    chart.set(xlabel="k", ylabel="PSNR (dB)")
    dots = [plot.line(ax, "o", color=c) for ax, c in [(spectrum, style.DATA), (chart, style.FIT)]]

    def update(k: int) -> str:
        cleaned.set(factors.approximation(k))
        title.set_text(f"Rank {k}: {gains[k]:.1f} dB")
        dots[0].set_data([k], [factors.S[k - 1]])
        dots[1].set_data([k], [gains[k]])
        return (
            f"gain {gains[k] - before:+.1f} dB    the threshold chooses k = {chosen} "
            f"({gains[chosen]:.1f} dB)    the best is k = {gains.argmax()} ({gains.max():.1f} dB)"
        )

    alt = "A noisy photo and its truncation. The PSNR rises with k, peaks, and falls again."
    return Scene(plot, update, alt, picture.note, k=slider("k", 1, top, min(40, top)))


@style.styled
def gallery(named: Mapping[str, ArrayLike]) -> Still:
    """Draw up to four pictures side by side. Values under 0 show as black, and over 1 as white."""
    if not 1 <= len(named) <= 4:
        raise ValueError(f"there is room for one to four pictures, not {len(named)}")
    plot = Plot(280 if len(named) < 4 else 220)
    axes = plot.figure.subplots(1, len(named), squeeze=False)[0]
    for ax, (name, values) in zip(axes, named.items(), strict=True):
        pixels = to_uint8(values) / 255
        plot.photo(ax, pixels.shape).set(pixels)
        ax.set_title(name, parse_math=False)
    return Still(plot, f"Pictures side by side: {'; '.join(named)}.")
