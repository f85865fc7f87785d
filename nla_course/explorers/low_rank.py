"""Lesson 09: a photo at rank k, term by term, and against its rivals."""

from typing import Any

import numpy as np
import scipy.linalg
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike, NDArray

from nla_course.applications.pictures import PictureSVD
from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, slider, stepped_slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._pictures import Still
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._uploads import Picture, as_picture, photo_upload


def _factor(picture: Picture) -> PictureSVD:
    if min(picture.pixels.shape) < 3 or not picture.pixels.any():
        raise ValueError("The photo must be at least 3 × 3 pixels, and not all black.")
    exact = np.linalg.svd(picture.pixels, full_matrices=False)
    U, S, Vh = (part.astype(np.float32) for part in exact)  # plenty for a screen, and quicker
    return PictureSVD(U, S, Vh, picture.pixels.shape)


def rank_k(photo: ArrayLike) -> Explorer:
    """Rebuild a gray photo, or one that you upload, from its k largest singular values."""
    return Explorer(_rank_k, picture=photo_upload(photo))


def _rank_k(picture: Picture) -> Scene:
    factors = _factor(picture)
    (m, n), S, p = factors.shape, factors.S, factors.S.size
    relative = np.append(S / S[0], 0)
    tail = np.sqrt(np.append(np.cumsum(S[::-1] ** 2)[::-1], 0) / np.sum(S**2))

    plot = Plot(360)
    axes = plot.figure.subplot_mosaic("po;sb", height_ratios=(2.7, 1))
    chart, bar = axes["s"], axes["b"]
    shown = plot.photo(axes["p"], (m, n))
    heading = plot.moving(axes["p"].set_title("Rank 1"))
    plot.photo(axes["o"], (m, n)).set(picture.pixels)
    axes["o"].set_title("The original")
    j, floor = np.arange(1, p + 1), max(relative[p - 1] / 2, 1e-6)
    chart.plot(j, relative[:p].clip(floor), color=style.RESIDUAL, linewidth=1.2, label="dropped")
    chart.set(xscale="log", yscale="log", ylim=(floor, 2), ylabel="σⱼ / σ₁")
    chart.set_xlabel("j", labelpad=-6)
    chart.xaxis.set_major_formatter("{x:g}")
    chart.xaxis.set_minor_formatter("")
    kept = plot.line(chart, color=style.FIT, linewidth=3, marker="o", markevery=[0], markersize=3)
    chart.plot([], [], color=style.FIT, linewidth=3, label="kept")
    chart.legend(loc="lower left", reverse=True, ncols=2, borderaxespad=0)
    first_dropped = plot.line(chart, "o", color=style.RESIDUAL, markersize=7)
    bar.set(xlim=(0, 200), ylim=(-1, 3), yticks=[], xticks=[0, 50, 100, 150, 200])
    bar.plot([0, 100], [0, 0], color=style.SUBSPACE, linewidth=18, solid_capstyle="butt")
    bar.text(0, 1.2, "Numbers stored, in % of the original's")
    bar.spines[:].set_visible(False)
    stored = plot.line(bar, color=style.FIT, linewidth=18, solid_capstyle="butt")

    def update(k: int) -> str:
        shown.set(factors.approximation(k))
        heading.set_text(f"Rank {k} of {p}")
        kept.set_data(j[:k], relative[:k].clip(floor))
        first_dropped.set_data(j[k : k + 1], relative[k : min(k + 1, p)].clip(floor))
        share = k * (m + n + 1) / (m * n)
        stored.set_data([0, 100 * share], [0, 0])
        return (
            f"relative error: 2-norm σₖ₊₁/σ₁ = {relative[k]:.2%}, Frobenius {tail[k]:.2%}    "
            f"stores {k * (m + n + 1):,} numbers, {share:.1%} of {m} × {n}"
        )

    alt = "A photo rebuilt from k singular values beside the original, its spectrum and storage."
    k = stepped_slider("k", _telling_ranks(m, n), min(5, p))
    return Scene(plot, update, alt, picture.note, k=k)


def _telling_ranks(m: int, n: int) -> list[int]:
    """Every rank up to 20, then ever longer steps, and the two at which storage breaks even."""
    p, even = min(m, n), m * n // (m + n + 1)
    ranks = {*range(1, 21), *range(20, 50, 5), *range(50, 100, 10), *range(100, p, 25)}
    return sorted(k for k in ranks | {even, even + 1, p} if k <= p)


def rank_one_terms(photo: ArrayLike) -> Explorer:
    """Add the terms σⱼuⱼvⱼᵀ of a gray photo one at a time."""
    return Explorer(lambda: _rank_one_terms(as_picture(photo)))


def _rank_one_terms(picture: Picture) -> Scene:
    U, S, Vh, shape = factors = _factor(picture)
    m, n = shape

    plot = Plot(320)
    plot.figure.set_layout_engine("none")
    left, right = (plot.figure.add_axes((x, 0.08, 0.44, 0.69)) for x in (0.08, 0.545))
    term, total = plot.photo(left, shape), plot.photo(right, shape)
    left.set_xlabel("term j, at full contrast: light adds, dark subtracts")
    total_label = plot.moving(right.set_title("Term 1"))
    right.set_xlabel("at true brightness")
    above, beside = left.inset_axes((0, 1.02, 1, 0.2)), left.inset_axes((-0.15, 0, 0.135, 1))
    above.set(xlim=(0, n), ylim=(-1.1, 1.1))
    beside.set(xlim=(1.1, -1.1), ylim=(m, 0))
    above.axhline(0, color=style.PALE, linewidth=1)
    beside.axvline(0, color=style.PALE, linewidth=1)
    above.set_title("row vⱼᵀ", color=style.DATA, pad=2)
    beside.set_title("uⱼ", color=style.DATA, pad=4)
    above.axis("off")
    beside.axis("off")
    row, column = (plot.line(ax, color=style.DATA, linewidth=1) for ax in (above, beside))

    def update(j: int) -> str:
        sign = -1 if U[:, j - 1].sum() < 0 else 1  # either is a valid SVD
        u, v = (sign * w / np.abs(w).max() for w in (U[:, j - 1], Vh[j - 1]))
        term.set(0.5 + np.outer(u / 2, v))
        total.set(factors.approximation(j))
        total_label.set_text(f"The sum of terms 1 to {j}" if j > 1 else "Term 1 alone")
        row.set_data(np.arange(n) + 0.5, v)
        column.set_data(u, np.arange(m) + 0.5)
        share = S[j - 1] ** 2 / np.sum(S**2)
        return f"σⱼ = {S[j - 1]:.3g}    this term holds {share:.2%} of the sum of squared pixels"

    alt = "One rank-one term of a photo, a plaid made from a column and a row, and the sum so far."
    return Scene(plot, update, alt, picture.note, j=slider("j", 1, min(40, S.size), 2))


def rivals(photo: ArrayLike) -> Explorer:
    """Set other rank-k approximations of a gray photo against the truncated SVD."""
    return Explorer(lambda: _rivals(as_picture(photo)))


def _rival_bases(A: NDArray[Any], U: NDArray[Any], top: int) -> dict[str, NDArray[Any]]:
    """Orthonormal columns; a rival of rank k projects A onto the first k of them."""
    (m, n), rng = A.shape, np.random.default_rng(0)
    golden = (np.sqrt(5) - 1) / 2  # its multiples stay evenly spread wherever one stops
    spread = (n * (0.5 + golden * np.arange(top)) % n).astype(int)
    spans = {
        "k of the photo's columns": A[:, spread],
        "the k slowest cosines": np.cos(np.outer(np.arange(m) + 0.5, np.arange(top)) * np.pi / m),
        "k random mixtures of columns": A @ rng.standard_normal((n, top)),
        "u₁ … uₖ, slightly bent": U[:, :top] + 0.03 * rng.standard_normal((m, top)) / np.sqrt(m),
    }
    return {name: np.linalg.qr(span).Q for name, span in spans.items()}


def _projection_errors(A: NDArray[Any], Q: NDArray[Any]) -> list[float]:
    """‖A − QₖQₖᵀA‖₂ for k = 1, 2, ..."""
    errors, last = [], [A.shape[0] - 1] * 2
    for q in Q.T:
        A = A - np.outer(q, q @ A)
        errors.append(float(np.sqrt(scipy.linalg.eigvalsh(A @ A.T, subset_by_index=last)[0])))
    return errors


def _rivals(picture: Picture) -> Scene:
    A, factors = picture.pixels, _factor(picture)
    S, ks = factors.S, np.arange(1, min(26, factors.S.size))
    bases = _rival_bases(A, factors.U, ks.size)
    errors = {name: _projection_errors(A, Q) for name, Q in bases.items()}

    plot = Plot(380)
    axes = plot.figure.subplot_mosaic("sc;rc", width_ratios=(1, 1.7))
    best, other, chart = plot.photo(axes["s"], A.shape), plot.photo(axes["r"], A.shape), axes["c"]
    axes["s"].set_title("Truncated SVD", color=style.METHODS["svd"])
    axes["r"].set_title("The rival")
    floor = np.maximum(S[ks], 1e-6 * S[0])
    for curve in errors.values():
        chart.plot(ks, curve, color=style.PALE, linewidth=1)
    chart.fill_between(ks, floor, floor[-1] / 2, color=style.METHODS["svd"], alpha=0.15, lw=0)
    chart.plot(ks, floor, color=style.METHODS["svd"])
    chart.set(yscale="log", xlim=(0.5, ks[-1] + 0.5), xlabel="k", ylabel="error ‖A − B‖₂")
    chart.set_ylim(bottom=floor[-1] / 2)
    chart.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    chart.yaxis.set_major_formatter("{x:g}")
    chart.yaxis.set_minor_formatter("")
    words = "No matrix of rank k\ngets under σₖ₊₁"
    chart.text(0.05, 0.07, words, transform=chart.transAxes, fontsize=11)
    chosen = plot.line(chart, color=style.INK, linewidth=1.3)
    gap = plot.line(chart, "o:", color=style.INK, linewidth=1, markersize=5)

    def update(k: int, name: str) -> str:
        Q, error = bases[name][:, :k], errors[name][k - 1]
        best.set(factors.approximation(k))
        other.set(Q @ (Q.T @ A))
        chosen.set_data(ks, errors[name])
        gap.set_data([k, k], [floor[k - 1], error])
        return f"truncated SVD: error σₖ₊₁ = {S[k]:.3f}    rival: error {error:.3f}"

    alt = "The errors of four rival approximations of rank k all stay above the truncated SVD's."
    k = slider("k", 1, ks.size, min(10, ks.size))
    return Scene(plot, update, alt, picture.note, k=k, name=choice("rival", list(bases)))


@style.styled
def spectra(named: dict[str, ArrayLike]) -> Still:
    """Draw up to four gray pictures, each above its singular values."""
    if not 1 <= len(named) <= 4:
        raise ValueError(f"there is room for one to four pictures, not {len(named)}")
    plot = Plot(340)
    axes = plot.figure.subplots(2, len(named), squeeze=False, height_ratios=(1, 1.1))
    for (name, values), above, below in zip(named.items(), *axes, strict=True):
        picture = as_picture(values)
        plot.photo(above, picture.pixels.shape).set(picture.pixels)
        above.set_title(name, parse_math=False)
        S = _factor(picture).S
        below.plot(np.arange(1, S.size + 1), S / S[0], ".", color=style.DATA, markersize=4)
        below.set(yscale="log", ylim=(1e-4, 2), xlabel="j", xlim=(-0.04 * S.size, 1.02 * S.size))
        below.tick_params(labelleft=below is axes[1, 0])
    axes[1, 0].set_ylabel("σⱼ / σ₁")
    return Still(plot, f"Pictures above their singular values: {', '.join(named)}.")
