"""Lesson 07: the geometry of the SVD, and what AᵀA does to small singular values."""

from typing import Any

import numpy as np
import scipy.linalg
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import MatrixBox, log_slider, precision_choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import Handle
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import (
    Arrow,
    arc,
    circle,
    direction,
    label_place,
    level,
    plane,
    right_angle,
    unit,
)
from nla_course.explorers.toolkit._spectrum import with_singular_values
from nla_course.linalg._rank import lapack_svd

_CIRCLE = circle()
# The letter F shows turns and mirror images, which a circle hides.
_LETTER = np.array([[0, 0, 6, 6, 2, 2, 5, 5, 2, 2], [0, 10, 10, 8, 8, 6, 6, 4, 4, 0]])
_LETTER = (_LETTER - [[2.5], [5.5]]) / 8


def _factor_2x2(A: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """U, S and V, where V turns by at most 90° and U is a rotation unless A mirrors."""
    if A.shape != (2, 2):
        raise ValueError(f"The picture needs a 2 × 2 matrix, not {A.shape[0]} × {A.shape[1]}")
    if np.abs(A).max() > 20:
        raise ValueError("Keep the entries between −20 and 20, or the circle is too small to see")
    U, S, Vh = np.linalg.svd(A)
    signs = np.array([1, np.sign(np.linalg.det(Vh))]) * (-1 if Vh[0, 0] < 0 else 1)
    U, V = U * signs, Vh.T * signs
    if S[1] <= 1e-15 * S[0]:  # then the sign of u₂ is free
        S[1], U = 0, _rotation(_degrees(U[:, 0]))
    return U, S, V


def _degrees(v: NDArray[Any]) -> float:
    return float(np.degrees(np.arctan2(v[1], v[0])))


def _rotation(degrees: float) -> NDArray[Any]:
    return np.column_stack([direction(degrees), direction(degrees + 90)])


def _crosshairs(ax: Axes, reach: float) -> None:
    plane(ax, (-reach, reach), (-reach, reach))
    ax.axhline(0, color=style.SUBSPACE, linewidth=1, zorder=0)
    ax.axvline(0, color=style.SUBSPACE, linewidth=1, zorder=0)


def circle_to_ellipse(A: ArrayLike) -> Explorer:
    """Turn two perpendicular unit vectors until their images under A are perpendicular too.

    Parameters
    ----------
    A : (2, 2) array_like
        With entries between −20 and 20. Another can be typed under the picture.
    """
    return Explorer(_circle_to_ellipse, A=MatrixBox(A, (2, 2)))


def _circle_to_ellipse(A: NDArray[Any]) -> Scene:
    _, S, V = _factor_2x2(A)
    size = max(S[0], 1)
    plot = Plot(310)
    before, after, chart = plot.figure.subplots(1, 3, width_ratios=(0.85, 1.35, 1))
    _crosshairs(before, 1.5)
    _crosshairs(after, 1.17 * size)
    before.plot(*_CIRCLE, color=style.DATA, linewidth=1)
    after.plot(*_CIRCLE, ":", color=style.PALE, linewidth=1)
    after.plot(*(A @ _CIRCLE), color=style.FIT, linewidth=1)
    before.set_title("The unit circle")
    after.set_title("Its image under A")
    after.set_xlabel("dotted: the unit circle", color=style.GRAY, fontsize=8.5)
    given = [Arrow(plot, before, style.DATA, linewidth=width) for width in (2.4, 1.2)]
    images = [Arrow(plot, after, style.FIT, linewidth=width) for width in (2.4, 1.2)]
    corners = [plot.line(ax, color=style.GRAY, linewidth=1) for ax in (before, after)]

    stretch = np.linalg.norm(A @ arc(1, 0, 180), axis=0)
    chart.plot(np.linspace(0, 180, stretch.size), stretch, color=style.FIT)
    chart.set(xticks=[0, 45, 90, 135, 180], xlabel="angle of x (degrees)")
    chart.set(ylim=(-0.08 * size, 1.1 * size), title="The stretch ‖Ax‖")
    for sigma, name, side in zip(S, ("σ₁", "σ₂"), ("bottom", "top"), strict=True):
        level(chart, sigma, name, x=1.02, va=side, fontsize=10)
    here = plot.line(chart, "o", color=style.FIT, markersize=7)
    step, is_round = 3, bool(S[0] - S[1] <= 1e-12 * S[0])

    def update(turn: int) -> str:
        # The position nearest to a singular vector snaps onto it, so that none can be missed.
        miss = (_degrees(V[:, 0]) - turn + 45) % 90 - 45
        snapped = abs(miss) <= step / 2 and not is_round
        angle = turn + miss if snapped else turn
        X = _rotation(angle)
        Y = A @ X
        lengths = np.linalg.norm(Y, axis=0)
        vanished = lengths <= 1e-12 * S[0]
        for j, name in enumerate("xy"):
            given[j].set(X[:, j], at=1.22 * X[:, j])
            given[j].label.set_text(name)
            images[j].set(Y[:, j], at=label_place(Y[:, j], Y[:, 1 - j], 0.105 * size, j))
            images[j].label.set(text=f"A{name}", visible=not vanished[j])
        square = (snapped or is_round) and not vanished.any()
        corners[0].set_data(right_angle((0, 0), X[:, 0], X[:, 1], 0.16))
        mark = right_angle((0, 0), Y[:, 0], Y[:, 1], min(0.08 * size, lengths.min() / 2))
        corners[1].set(data=mark, visible=square)
        here.set_data([angle], lengths[:1])
        lengths[vanished] = 0
        words = f"x at {angle:z.1f}°    ‖Ax‖ = {lengths[0]:.3g}    ‖Ay‖ = {lengths[1]:.3g}    "
        if vanished.any():
            return words + "A sends a whole line to zero"
        between = abs((_degrees(Y[:, 1]) - _degrees(Y[:, 0]) + 180) % 360 - 180)
        return words + f"angle between Ax and Ay: {between:.0f}°"

    return Scene(
        plot,
        update,
        alt="Two perpendicular vectors on the unit circle, their images on an ellipse, and the "
        "stretch against the angle. The images are perpendicular where the stretch is extreme.",
        turn=slider("x (degrees)", 0, 180, 0, step),
    )


def three_factors(A: ArrayLike) -> Explorer:
    """Carry the unit circle to its image under A = UΣVᵀ, one factor after the other.

    Parameters
    ----------
    A : (2, 2) array_like
        With entries between −20 and 20. Another can be typed under the picture.
    """
    return Explorer(_three_factors, A=MatrixBox(A, (2, 2)))


def _three_factors(A: NDArray[Any]) -> Scene:
    U, S, V = _factor_2x2(A)
    mirrors, size = np.linalg.det(U) < 0, max(S[0], 1)
    first, last = -_degrees(V[:, 0]), _degrees(U[:, 0])

    def partly(progress: float) -> NDArray[Any]:
        a, b, c = np.clip(progress - np.arange(3), 0, 1)
        flip = np.diag([1, np.cos(np.pi * c) if mirrors else 1])
        return np.asarray(
            _rotation(c * last) @ flip @ np.diag(1 + b * (S - 1)) @ _rotation(a * first)
        )

    plot = Plot(340)
    axes = plot.figure.subplot_mosaic("m0t;m1t;m2t;m3t", width_ratios=(4.4, 1, 3.2))
    ax, notes = axes["m"], axes["t"]
    _crosshairs(ax, 1.25 * size)
    ax.plot(*(A @ _CIRCLE), "--", color=style.FIT, linewidth=1)
    ax.add_patch(Polygon((A @ _LETTER).T, fill=False, color=style.FIT, linestyle=":"))
    ax.text(0, 0, "dashed: where A sends it", color=style.FIT, transform=ax.transAxes)
    outline = plot.line(ax, color=style.INK, linewidth=1.3)
    letter = plot.moving(Polygon(_LETTER.T, color=style.ACCENT, alpha=0.45, lw=0))
    ax.add_patch(letter)
    arrows = [Arrow(plot, ax, style.INK, linewidth=width) for width in (2.4, 1.2)]

    stages = [
        ("The unit circle", "with v₁ and v₂", ("v₁", "v₂")),
        ("Vᵀ turns", f"by {first:z.1f}°, onto the axes", ("e₁", "e₂")),
        ("Σ stretches", f"by {S[0]:.3g} and {S[1]:.3g}", ("σ₁e₁", "σ₂e₂")),
        ("U mirrors and turns" if mirrors else "U turns", f"by {last:z.1f}°", ("σ₁u₁", "σ₂u₂")),
    ]
    notes.set(xlim=(0, 1), ylim=(3.5, -0.5))
    notes.axis("off")
    for k, (what, how, _) in enumerate(stages):
        small, color = axes[str(k)], style.DATA if k == 0 else style.FIT
        plane(small, (-1.05 * size, 1.05 * size), (-1.05 * size, 1.05 * size))
        small.plot(*(partly(k) @ _CIRCLE), color=color, linewidth=1)
        small.add_patch(Polygon((partly(k) @ _LETTER).T, color=style.ACCENT, linewidth=0))
        notes.text(0.1, k - 0.03, f"{k}. {what}", fontsize=11, va="bottom")
        notes.text(0.1, k + 0.03, how.replace("-", "−"), color=style.GRAY, va="top")
    notes.plot([0.03] * 4, range(4), "o-", color=style.PALE, markersize=4, linewidth=1)
    pointer = plot.line(notes, "o", color=style.INK, markersize=8, clip_on=False)

    def update(progress: float) -> str:
        M, stage = partly(progress), round(progress)
        color = style.FIT if progress else style.DATA
        outline.set(data=M @ _CIRCLE, color=color)
        letter.set_xy((M @ _LETTER).T)
        for arrow, tip, name in zip(arrows, (M @ V).T, stages[stage][2], strict=True):
            arrow.set(tip, at=tip + 0.14 * size * unit(tip))
            arrow.label.set(text=name, visible=abs(progress - stage) < 1e-9 and tip.any())
        pointer.set_data([0.03], [progress])
        name = ["I", "Vᵀ", "ΣVᵀ", "UΣVᵀ"][stage] if abs(progress - stage) < 1e-9 else "so far"
        rows = "; ".join(", ".join(f"{round(x, 3) + 0:g}" for x in row) for row in M)
        return f"The map {name} = [{rows}]"

    return Scene(
        plot,
        update,
        alt="The unit circle with a letter F in it is turned by Vᵀ, stretched along the axes by Σ "
        "and turned by U, and lands on its image under A.",
        progress=slider("factors applied", 0.0, 3.0, 0.0, 0.1),
    )


def columns_and_ellipse() -> Explorer:
    """Drag the two columns of A, and see its ellipse, singular values and singular vectors."""
    return Explorer(_columns_and_ellipse)


def _largest_turn(gap: float, change: float) -> float:
    """By how many degrees an error of norm `change` can turn a 2 × 2 matrix's singular vectors."""
    # A is a scaled rotation plus gap/2 times a reflection, and they turn with that one's mirror.
    gap = round(gap, 12)  # so that rounding does not decide the case gap = 2 · change
    return 90.0 if 2 * change > gap else float(np.degrees(np.arcsin(2 * change / gap)) / 2)


def _columns_and_ellipse() -> Scene:
    plot, change = Plot(330), 0.05
    before, after, chart = plot.figure.subplots(1, 3, width_ratios=(2.5, 5.2, 0.8))
    _crosshairs(before, 1.4)
    _crosshairs(after, 2.2)
    after.set(xlim=(-2.9, 2.9), title="The columns of A, and the ellipse through them")
    before.set_title("The right singular vectors")
    before.set_xlabel(f"shaded: where ±v₁ may lie if A\nchanges by {change}", color=style.GRAY)
    before.plot(*_CIRCLE, color=style.DATA, linewidth=1)
    after.plot(*_CIRCLE, ":", color=style.PALE, linewidth=1)
    doubt = plot.moving(Polygon([(0, 0)], color=style.ACCENT, alpha=0.3, linewidth=0))
    before.add_artist(doubt)
    ellipse = plot.line(after, color=style.FIT, linewidth=1)
    rights = [Arrow(plot, before, style.INK, f"v{j}") for j in "₁₂"]
    semiaxes = [Arrow(plot, after, style.FIT, f"σ{j}u{j}") for j in "₁₂"]
    columns = [Arrow(plot, after, style.DATA, f"a{j}", linewidth=1.3) for j in "₁₂"]
    grips = [
        Handle(plot, after, "the first column of A", ("a11", "a21")),
        Handle(plot, after, "the second column of A", ("a12", "a22")),
    ]
    chart.set(ylim=(0, 3.6), xlim=(-0.6, 1.6), yticks=range(4))
    bars = [plot.moving(bar) for bar in chart.bar(["σ₁", "σ₂"], 0, 0.7, color=style.FIT)]

    def update(a11: float, a21: float, a12: float, a22: float) -> str:
        A = np.array([[a11, a12], [a21, a22]]).round(12)
        U, S, V = _factor_2x2(A)
        gap = S[0] - S[1]
        is_round, angle, turn = gap <= 1e-12, _degrees(V[:, 0]), _largest_turn(gap, change)
        ellipse.set_data(A @ _CIRCLE)
        fan = np.column_stack([(0, 0), arc(1, angle - turn, angle + turn)])
        doubt.set_xy(np.hstack([fan, -fan]).T)
        places = [label_place(A[:, j], A[:, 1 - j], 0.26, j) for j in range(2)]
        for j, (a, u, v) in enumerate(zip(A.T, U.T, V.T, strict=True)):
            columns[j].set(a, at=places[j])
            grips[j].set(a)
            bars[j].set_height(S[j])
            rights[j].set(v * (not is_round), at=1.22 * v)
            nearest = places[(u @ A).argmax()]
            semiaxes[j].set(S[j] * u * (not is_round), at=label_place(S[j] * u, nearest, 0.3))
            rights[j].label.set_visible(not is_round)
            semiaxes[j].label.set_visible(not is_round and S[j] > 0)
        words = f"σ₁ = {S[0]:.3f}    σ₂ = {S[1]:.3f}    gap {gap:.3f}    "
        if not A.any():
            return words + "\nA is zero, and the ellipse is a point."
        if is_round:
            return words + "\nThe ellipse is a circle: any perpendicular pair will do as v₁ and v₂."
        words += f"v₁ at {angle:z.0f}°\n"
        if S[1] == 0:
            return words + "A is singular: the ellipse is flat, and Av₂ = 0."
        reach = "to any direction" if turn == 90 else f"by {turn:.1f}°"
        return words + f"A change of norm {change} moves no σ by more, but can turn v₁ {reach}."

    return Scene(
        plot,
        update,
        alt="The two columns of A lie on an ellipse whose semiaxes are the singular values. The "
        "rounder the ellipse, the less certain are the directions of its axes.",
        a11=slider("a₁₁", -2.0, 2.0, 1.0, 0.05, per_row=4),
        a21=slider("a₂₁", -1.5, 1.5, 0.0, 0.05, per_row=4),
        a12=slider("a₁₂", -2.0, 2.0, 1.5, 0.05, per_row=4),
        a22=slider("a₂₂", -1.5, 1.5, 1.0, 0.05, per_row=4),
    )


def lost_singular_values() -> Explorer:
    """Compute singular values that fall from 1 to ε, from A itself and from AᵀA."""
    return Explorer(_lost_singular_values, dtype=precision_choice())


def _both_ways(epsilon: float, dtype: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The true singular values, the computed ones, and the computed eigenvalues of AᵀA."""
    true = np.geomspace(1, epsilon, 10)
    A = with_singular_values(true, 20).astype(dtype)
    return true, lapack_svd(A, compute_uv=False), scipy.linalg.eigvalsh(A.T @ A)[::-1]


def _lost_singular_values(dtype: Any) -> Scene:
    eps = float(np.finfo(dtype).eps)
    decades = round(-np.log10(eps)) + 4
    low, j = 10.0**-decades, np.arange(1, 11)
    direct, squared = style.METHODS["svd"], style.METHODS["normal"]

    plot = Plot(350)
    ax, chart = plot.figure.subplots(1, 2)
    ax.set(yscale="log", ylim=(low / 5, 5), xlim=(0.5, 10.5), xticks=j, xlabel="j")
    ax.set(title="The singular values σⱼ", yticks=np.logspace(-decades, 0, decades + 1)[::-4])
    ax.minorticks_off()
    level(ax, eps**0.5, "√eps", x=1.01, va="center")
    level(ax, eps, "eps", x=1.01, va="center")
    marks = [
        *ax.plot([], color=style.INK, linewidth=1, label="true"),
        *ax.plot([], "o", color=direct, markersize=8, label="SVD of A"),
        *ax.plot([], "s", color=squared, markersize=4, label="√λ from AᵀA"),
        *ax.plot([], "x", color=squared, markersize=7, label="√|λ|, where λ came out negative"),
    ]
    plot.figure.legend(handles=marks, loc="outside upper center", ncols=4, handletextpad=0.3)
    exact, by_svd, by_eig, negative = map(plot.moving, marks)

    def errors(true: NDArray[Any], S: NDArray[Any], lam: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.abs(np.array([S[-1], np.sqrt(abs(lam[-1]))]) / true[-1] - 1))

    grid = np.logspace(-decades, 0, 2 * decades + 1)
    curves = np.array([errors(*_both_ways(epsilon, dtype)) for epsilon in grid]).clip(eps / 10)
    chart.set(xscale="log", yscale="log", xlim=(low / 2, 2), ylim=(eps / 30, 30 * eps**0.5 / low))
    chart.set(xlabel="ε = σ₁₀ = 1 / cond(A)", title="Relative error of σ₁₀")
    chart.axhspan(1, 1e30, color=style.SUBSPACE, linewidth=0)
    chart.text(0.98, 0.97, "no correct digit", ha="right", va="top", transform=chart.transAxes)
    dots = []
    for curve, color, power in zip(curves.T, (direct, squared), (1, 2), strict=True):
        chart.plot(grid, curve, color=color)
        trend = grid[grid**power >= eps]
        name = "eps / ε" + "²" * (power - 1)
        chart.plot(trend, eps / trend**power, "--", color=color, linewidth=1, label=name)
        dots.append(plot.line(chart, "o", color=color, markersize=7))
    chart.legend(loc="lower left")

    def update(epsilon: float) -> str:
        true, S, lam = _both_ways(epsilon, dtype)
        roots = np.sqrt(np.abs(lam)).clip(low / 2)
        exact.set_data(j, true)
        by_svd.set_data(j, S.clip(low / 2))
        by_eig.set_data(j[lam >= 0], roots[lam >= 0])
        negative.set_data(j[lam < 0], roots[lam < 0])
        for dot, error in zip(dots, errors(true, S, lam), strict=True):
            dot.set_data([epsilon], [max(error, eps / 10)])
        root = f"{np.sqrt(lam[-1]):.4e}" if lam[-1] >= 0 else f"none, as λ = {lam[-1]:.1e}"
        return f"σ₁₀ = {epsilon:.4e}    by the SVD: {S[-1]:.4e}    through AᵀA: {root}"

    return Scene(
        plot,
        update,
        alt="Singular values computed through AᵀA level off near the square root of machine "
        "epsilon. Those from the SVD follow the true ones down to machine epsilon.",
        epsilon=log_slider("ε", low, 1, 10.0 ** -round(0.6 * decades), per_decade=2),
    )
