"""Lesson 06: the pivots one by one, the tolerance, and the matrix that fools them."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import log_slider, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._pictures import signed_colours
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._stepper import flop_tally, step_scene, stepper
from nla_course.linalg import back_substitution, pivoted_qr
from nla_course.linalg._steps import pivoted_qr_steps


def pivot_steps(A: ArrayLike) -> Explorer:
    """Step through ``nla.pivoted_qr(A)``: a swap, then a reflector, until no column is left.

    A has at most 8 rows and 6 columns. Another can be typed under the picture.
    """
    return stepper(_pivot_steps, A)


def _pivot_steps(A: NDArray[Any]) -> Scene:
    alt = "One step of pivoted QR, with the length that is left of each unfinished column."
    rank = pivoted_qr(A, "r").rank
    steps = pivoted_qr_steps(A)[: 1 + 2 * rank]  # later steps would only stir rounding errors

    def remark(i: int) -> str:
        done = i == len(steps) - 1 and rank < A.shape[1]
        return f"Nothing is left of the other columns: rank {rank}. " * done + flop_tally(steps, i)

    return step_scene(steps, alt, remark=remark)


def rank_tolerance() -> Explorer:
    """Choose a tolerance for a 40 × 12 matrix of rank 5 whose entries carry noise."""
    return Explorer(_rank_tolerance)


def _rank_tolerance() -> Scene:
    rng, k = np.random.default_rng(6), np.arange(1, 13)
    clean = rng.standard_normal((40, 5)) * np.geomspace(1, 0.02, 5) @ rng.standard_normal((5, 12))
    pattern = rng.standard_normal(clean.shape)
    b = clean @ np.ones(12) + 0.01 * rng.standard_normal(40)

    def basic_solutions(Q: NDArray[Any], R: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """For each rank, the length of the basic solution and of its residual."""
        c = Q.T @ b
        lengths = [np.linalg.norm(back_substitution(R[:r, :r], c[:r])) for r in k]
        return np.array(lengths), np.array([np.linalg.norm(c[r:]) for r in k])

    plot = Plot(320)
    ax, chart = plot.figure.subplots(1, 2)
    ax.set(yscale="log", ylim=(3e-14, 5), xlim=(0.5, 12.5), xticks=k, xlabel="k")
    ax.set_title("The diagonal, |rₖₖ| / |r₁₁|")
    cut = plot.line(ax, color=style.ACCENT)
    cut_label = plot.label(ax, "rtol", x=0.6, color=style.ACCENT, ha="left", va="bottom")
    kept, dropped = (plot.line(ax, "o", color=color) for color in (style.FIT, style.RESIDUAL))
    chart.set(yscale="log", ylim=(1e-2, 1e11), xlim=(0.5, 12.5), xticks=k, xlabel="rank used")
    chart.set_title("The basic solution")
    curves, dots = [], []
    for name, color in [("‖x‖", style.FIT), ("‖b − Ax‖", style.RESIDUAL)]:
        curves.append(plot.line(chart, color=color, label=name))
        dots.append(plot.line(chart, "o", color=color, markersize=8))
    chart.legend(loc="upper left")

    def update(rtol: float, noise: float) -> str:
        Q, R, _, rank = pivoted_qr(clean + noise * pattern, "complete", rtol=rtol)
        diagonal, sizes = np.abs(R.diagonal() / R[0, 0]), basic_solutions(Q, R)
        cut.set_data([0.5, 12.5], [rtol] * 2)
        cut_label.set_y(rtol * 1.2)
        kept.set_data(k[:rank], diagonal[:rank])
        dropped.set_data(k[rank:], diagonal[rank:])
        for curve, dot, values in zip(curves, dots, sizes, strict=True):
            curve.set_data(k, values)
            dot.set_data([rank], [values[rank - 1]])
        length, residual = (values[rank - 1] for values in sizes)
        return f"numerical rank {rank}    ‖x‖ = {length:.3g}    ‖b − Ax‖ = {residual:.3g}"

    return Scene(
        plot,
        update,
        alt="The diagonal of R drops to the noise level after five entries. A tolerance inside the "
        "gap finds rank 5; a lower one gives a huge solution, and a higher one a large residual.",
        rtol=log_slider("rtol", 1e-13, 1e-1, 1e-5, per_decade=2),
        noise=log_slider("noise in A", 1e-12, 1e-1, 1e-8, per_decade=1),
    )


def kahan() -> Explorer:
    """Compare the last pivot of Kahan's matrix with its distance to a singular matrix."""
    return Explorer(_kahan)


def _kahan_matrix(n: int, c: float) -> NDArray[Any]:
    K = np.sqrt(1 - c**2) ** np.arange(n)[:, None] * (np.eye(n) - c * np.triu(np.ones((n, n)), 1))
    return np.asarray(K * (1 - 1e-10) ** np.arange(n))  # or rounding would break the pivots' ties


def _kahan() -> Scene:
    sizes = np.arange(10, 101, 10)
    plot = Plot(310)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1, 1.5))
    entries = plot.photo(ax, (100, 100))
    ax.set(title="The matrix", xlabel="blue: positive, red: negative")
    chart.set(yscale="log", xlim=(5, 105), ylim=(1e-15, 3), xlabel="n")
    chart.set_title("The last pivot does not see the singularity coming")
    curves, dots = [], []
    for name, method in [("last pivot |rₙₙ|", "pivoted"), ("distance to singularity σₙ", "svd")]:
        curves.append(plot.line(chart, color=style.METHODS[method], label=name))
        dots.append(plot.line(chart, "o", color=style.METHODS[method], markersize=7))
    chart.legend(loc="lower left")

    @cache
    def by_size(c: float) -> tuple[list[float], list[float]]:
        K = _kahan_matrix(100, c)
        smallest = [np.linalg.svdvals(K[:n, :n])[-1] for n in sizes]
        return [K[n - 1, n - 1] for n in sizes], smallest

    def update(n: int, c: float) -> str:
        K = _kahan_matrix(n, c)
        _, R, perm, _ = pivoted_qr(K, "r")
        last, smallest = abs(R[-1, -1]), by_size(c)[1][n // 10 - 1]
        entries.set(signed_colours(np.sign(K) * np.abs(K) ** 0.4))
        for curve, dot, values, y in zip(curves, dots, by_size(c), (last, smallest), strict=True):
            curve.set_data(sizes, values)
            dot.set_data([n], [y])
        return (
            f"columns moved by pivoting: {np.count_nonzero(perm != np.arange(n))}    "
            f"|rₙₙ| = {last:.2g}    σₙ = {smallest:.2g}    ratio {last / smallest:.3g}"
        )

    return Scene(
        plot,
        update,
        alt="As Kahan's matrix grows, its last pivot shrinks slowly, while its distance to a "
        "singular matrix falls by many orders of magnitude.",
        n=slider("n", 10, 100, 30, 10),
        c=slider("c", 0.05, 0.3, 0.2, 0.05),
    )
