"""The optional lesson on fast and exact QR: block sizes, a race, and refinement."""

import math
import time
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import log_slider, slider, stepped_slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from nla_course.linalg import lstsq

_WIDTHS = [2**power for power in range(9)]


def _seconds(function: Callable[..., object], *args: Any) -> float:
    """The shortest of three runs, or of fewer if they are slow. The first may wait for memory."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 0.5:
        start = time.perf_counter()
        function(*args)
        times.append(time.perf_counter() - start)
    return min(times)


def block_speed() -> Explorer:
    """Time, on this computer, the update of a 1000 × 1000 matrix by b reflectors at once."""
    return Explorer(_block_speed)


def _block_speed() -> Scene:
    n = 1000
    C = np.random.default_rng(0).standard_normal((n, n))

    def apply(V: NDArray[Any]) -> None:
        np.subtract(C, V @ (V.T @ C), out=C)

    # Vectors this short barely change C, so that repeating the update cannot make it overflow.
    seconds = np.array([_seconds(apply, C[:, :b] / n) for b in _WIDTHS])
    rates = 4 * n * n * np.array(_WIDTHS) / seconds / 1e9
    # Other programs can only slow a run down, so the best run says most about the processor.
    limit = max(2 * n**3 / _seconds(np.matmul, C, C) / 1e9, rates.max())

    plot = Plot(300)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1, 1.6))
    ax.set(xlim=(-40, 1330), ylim=(1130, -330), aspect="equal")
    ax.axis("off")
    ax.add_patch(Rectangle((300, 0), n, n, color=style.SUBSPACE))
    ax.text(800, 500, "C\nmakes the same\ntraffic for every b", ha="center", va="center")
    tall, wide = (
        plot.moving(ax.add_patch(Rectangle((0, 0), 1, 1, color=style.ACCENT))) for _ in "VY"
    )
    ax.text(270, 1030, "V", ha="right", va="top")
    ax.text(270, -40, "VᵀC", ha="right")
    chart.plot(_WIDTHS, rates, "o-", color=style.METHODS["blocked"], markersize=4)
    chart.axhline(
        limit, color=style.REFERENCE, linestyle=":", label="the fastest product timed here"
    )
    chart.set(xscale="log", xlabel="b, reflectors at once", ylabel="billion flops a second")
    chart.set_ylim(0, 1.2 * limit)
    chart.set_xticks(_WIDTHS, map(str, _WIDTHS))
    chart.minorticks_off()
    chart.legend(loc="upper left", borderaxespad=0)
    here = plot.line(chart, "o", color=style.METHODS["blocked"], markersize=10)

    def update(b: int) -> str:
        i = _WIDTHS.index(b)
        tall.set_bounds(270 - b, 0, b, n)
        wide.set_bounds(300, -30 - b, n, b)
        here.set_data([b], [rates[i]])
        return (
            f"b = {b}: {4 * b} flops for each entry of C    {1e3 * seconds[i]:.1f} ms, "
            f"which is {seconds[i] / seconds[0]:.1f} times as long as for one reflector"
        )

    alt = "The speed of a block update rises with the block size, towards that of a matrix product."
    return Scene(plot, update, alt, b=stepped_slider("b", _WIDTHS, 32))


def race(runners: Mapping[str, Callable[[NDArray[Any]], object]], n: int = 600) -> Explorer:
    """Time up to five functions on random matrices of growing size, the largest being 2n × n.

    Each gets the matrix as its one argument. All timing is done before the slider appears.
    """
    if not 1 <= len(runners) <= 5 or n < 16:
        raise ValueError("a race needs one to five functions, and an n of at least 16")
    return Explorer(lambda: _race(runners, n))


def _race(runners: Mapping[str, Callable[[NDArray[Any]], object]], top: int) -> Scene:
    sizes, rng = [top // 8, top // 4, top // 2, top], np.random.default_rng(0)
    matrices = [rng.standard_normal((2 * n, n)) for n in sizes]
    times = np.array(
        [[1e3 * _seconds(run, A.copy()) for A in matrices] for run in runners.values()]
    )
    colours = [style.BLUE, style.ORANGE, style.GREEN, style.INK, style.PINK][: len(runners)]

    plot = Plot(290)
    chart, ax = plot.figure.subplots(1, 2)
    for row, colour in zip(times, colours, strict=True):
        chart.loglog(sizes, row, "o-", color=colour, markersize=3)
    chart.set(xlabel="n, for a 2n × n matrix", ylabel="time (ms)")
    chart.set_xticks(sizes, map(str, sizes))
    chart.minorticks_off()
    cursor, ratios = plot.line(chart, color=style.PALE, zorder=1), times / times.min(axis=0)
    ax.set_yticks(range(len(runners)), list(runners), parse_math=False)
    ax.set(xlim=(0, 1.25 * ratios.max()), xlabel="time, as a multiple of the fastest")
    ax.invert_yaxis()
    bars = [plot.moving(bar) for bar in ax.barh(range(len(runners)), 0, 0.6, color=colours)]
    labels = [plot.label(ax, ha="left") for _ in runners]

    def update(n: int) -> str:
        cursor.set_data([n, n], chart.get_ylim())
        for i, ratio in enumerate(ratios[:, sizes.index(n)]):
            bars[i].set_width(ratio)
            labels[i].set(text=f" {ratio:.1f}", position=(ratio, i))
        rounded = (float(f"{ms:.3g}") for ms in times[:, sizes.index(n)])
        results = (f"{name} {ms:g} ms" for name, ms in zip(runners, rounded, strict=True))
        return f"{2 * n} × {n}:    " + "    ".join(results)

    alt = "The time that each QR routine took on this computer, against the size of the matrix."
    return Scene(plot, update, alt, n=stepped_slider("n", sizes, top))


def refinement() -> Explorer:
    """Count the correct digits of four solvers on a polynomial fit whose exact answer is known."""
    return Explorer(_refinement)


def _powers(degree: int) -> NDArray[Any]:
    return np.vander(np.arange(21.0), degree + 1)


def _digits(degree: int, residual: int) -> list[float]:
    """All data are integers below 2⁵³, and the exact coefficients are all 1."""
    A = _powers(degree)
    # A difference of order degree + 1 is zero on every column, so its weights are a residual.
    weights = [(-1) ** i * math.comb(degree + 1, i) for i in range(21)]
    b = A.sum(axis=1) + residual * np.array(weights, dtype=float)
    try:
        normal = lstsq(A, b, method="normal").x
    except np.linalg.LinAlgError:
        normal = 0 * A[0]
    solutions = [normal, np.linalg.lstsq(A, b)[0], lstsq(A, b).x, lstsq(A, b, refine=True).x]
    return [abs(float(np.log10(np.abs(x - 1).max().clip(1e-16, 1)))) for x in solutions]


def _refinement() -> Scene:
    names = ["normal equations", "numpy.linalg.lstsq", "QR", "QR, refined"]
    colours = [style.METHODS[method] for method in ("normal", "library", "qr")] + [style.FIT]
    degrees, plot = range(1, 12), Plot(290)
    chart, ax = plot.figure.subplots(1, 2)
    chart.set(xlim=(0.5, 11.5), ylim=(-0.6, 16.8), xticks=degrees, yticks=range(0, 17, 4))
    chart.set(xlabel="degree", ylabel="correct digits")
    cursor = plot.line(chart, color=style.PALE, zorder=1)
    curves = [plot.line(chart, "o-", color=colour, markersize=3) for colour in colours]
    ax.set(xlim=(0, 16.5), xticks=range(0, 17, 4), xlabel="correct digits of the worst coefficient")
    bars = [plot.moving(bar) for bar in ax.barh(names, 0, 0.6, color=colours)]
    ax.invert_yaxis()

    @cache
    def table(residual: int) -> NDArray[Any]:
        return np.array([_digits(degree, residual) for degree in degrees]).T

    def update(degree: int, residual: float) -> str:
        digits = table(round(residual))
        cursor.set_data([degree] * 2, [-1, 17])
        for curve, bar, row in zip(curves, bars, digits, strict=True):
            curve.set_data(degrees, row)
            bar.set_width(row[degree - 1])
        counts = (f"{n}: {row[degree - 1]:.1f}" for n, row in zip(names, digits, strict=True))
        rank = np.linalg.matrix_rank(_powers(degree))  # by the same cut-off as NumPy's lstsq
        return f"NumPy finds rank {rank} with {degree + 1} columns.\n" + "    ".join(counts)

    return Scene(
        plot,
        update,
        alt="As the degree rises, three solvers lose their digits and the refined one keeps all.",
        degree=slider("degree", 1, 11, 7),
        residual=log_slider("size of the residual", 1, 1e8, 1, per_decade=1),
    )
