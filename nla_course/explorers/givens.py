"""Lesson 04: one rotation, a column cleared by several, and squares that leave the range."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, precision_choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import Handle, Values, angle_of
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import (
    Arrow,
    arc,
    direction,
    level,
    plane,
    unit,
    unit_circle,
)
from nla_course.explorers.toolkit._stepper import step_scene, stepper
from nla_course.linalg import apply_givens, givens
from nla_course.linalg._steps import rotation_steps


def rotation(follow: bool = False) -> Explorer:
    """Turn x clockwise until its second entry vanishes.

    With `follow`, it opens on the rotation that does so by itself, wherever x is dragged.
    """
    modes = {"is turned by hand": _turned_by_hand, "follows x": _following}
    start = _following if follow else _turned_by_hand
    return Explorer(lambda build: build(), build=choice("G", modes, start))


def _following() -> Scene:
    plot = Plot(330)
    ax, sums = plot.figure.subplots(1, 2, width_ratios=(1.25, 1))
    plane(ax, (-7.6, 7.6), (-5.9, 5.9))
    ax.axhline(0, color=style.GRAY, linewidth=1)
    ax.axvline(0, color=style.PALE, linewidth=1)
    swept = plot.line(ax, "--", color=style.ACCENT, linewidth=1.3)
    legs = plot.line(ax, ":", color=style.DATA, linewidth=1.2)
    given, image = Arrow(plot, ax, style.DATA, "x"), Arrow(plot, ax, style.FIT, "Gx")
    tip = Handle(plot, ax, "the tip of x", ("a", "b"))

    plane(sums, (0, 10), (-4, 4))
    for left, right, name, color in [
        (0.1, 4.7, "G", style.ACCENT),
        (5.1, 6.9, "x", style.DATA),
        (8.1, 9.9, "Gx", style.FIT),
    ]:
        for edge, lip in (left, 0.2), (right, -0.2):
            sums.plot([edge + lip, edge, edge, edge + lip], [1, 1, -1, -1], color=color, lw=1.3)
        sums.text((left + right) / 2, 1.4, name, color=color, fontsize=11, ha="center")
    sums.text(7.5, 0, "=", ha="center", va="center")
    columns = [[plot.label(sums, x=x, y=y) for y in (0.45, -0.5)] for x in (1.3, 3.5, 6, 9)]

    def update(a: float, b: float) -> str:
        x, (c, s, r) = np.array([a, b]), givens(a, b)
        theta = np.degrees(np.arctan2(s, c))
        swept.set_data(arc(r, theta, 0))
        legs.set_data([a, a], [0, b])
        given.set(x, at=x + 0.9 * unit(x))
        image.set((r, 0), at=(r + 0.2, -0.6 if b >= 0 else 0.6))
        tip.set(x)
        for labels, entries in zip(columns, [(c, -s), (s, c), (a, b), (r, 0)], strict=True):
            for label, entry in zip(labels, entries, strict=True):
                label.set_text(f"{round(entry, 2):zg}")
        if r == 0:
            return "x is zero, and has no direction. Any rotation will do, so we take G = I."
        return f"c = {c:z.3f}    s = {s:z.3f}    r = {r:.3f}    θ = {theta:z.0f}°"

    return Scene(
        plot,
        update,
        alt="A vector x swings along a circle down to the first axis. Beside it stands the "
        "rotation G that does this, whose first row is x divided by its length.",
        a=slider("x₁", -4.0, 4.0, 2.0, 0.1),
        b=slider("x₂", -4.0, 4.0, 3.0, 0.1),
    )


def _turn_to(point: NDArray[np.float64], values: Values) -> Values:
    return {"theta": values["turn"] - angle_of(point, values["turn"] - 180)}


def _turned_by_hand() -> Scene:
    plot = Plot(330)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1.25, 1))
    unit_circle(ax)
    swept = plot.line(ax, color=style.ACCENT)
    swept_label = plot.label(ax, "θ", color=style.ACCENT, fontsize=11)
    drop = plot.line(ax, "--", color=style.RESIDUAL, linewidth=1.4)
    given, image = Arrow(plot, ax, style.DATA, "x"), Arrow(plot, ax, style.FIT, "Gx")
    tip = Handle(plot, ax, "the tip of x", lambda p, _: {"turn": angle_of(p, -5)})
    grip = Handle(plot, ax, "the tip of Gx", _turn_to, style.FIT)

    angles = np.arange(-180, 181, 5)
    chart.set(xlim=(-190, 190), ylim=(-1.15, 1.5), xticks=range(-180, 181, 90), yticks=[-1, 0, 1])
    chart.set(xlabel="θ (degrees)", title="The entries of Gx")
    level(chart, 0, "")
    curves, dots = [], []
    for name, color in [("first", style.FIT), ("second", style.RESIDUAL)]:
        curves.append(plot.line(chart, color=color, label=name))
        dots.append(plot.line(chart, "o", color=color, markersize=7))
    chart.legend(loc="upper center", ncols=2, borderaxespad=0)

    def update(theta: int, turn: int) -> str:
        (c, s), x = direction(theta), direction(turn)
        Gx = apply_givens(c, s, 0, 1, x)
        swept.set_data(arc(0.3, turn, turn - theta))
        swept_label.set(position=0.42 * direction(turn - theta / 2), visible=abs(theta) > 15)
        drop.set_data([Gx[0]] * 2, [0, Gx[1]])
        given.set(x, at=1.2 * x)
        tip.set(x)
        grip.set(Gx)
        given.label.set_visible(abs(theta) > 10)
        image.set(Gx, at=1.23 * Gx + (0, 0.12 * (abs(Gx[1]) < 0.05)))  # clear of the axis
        for i, wave in enumerate((np.cos, np.sin)):
            curves[i].set_data(angles, wave(np.radians(turn - angles)))
            dots[i].set_data([theta], [Gx[i]])
        return (
            f"x = ({x[0]:z.3f}, {x[1]:z.3f})    c = {c:z.3f}    s = {s:z.3f}    "
            f"Gx = ({Gx[0]:z.3f}, {Gx[1]:z.3f})"
        )

    return Scene(
        plot,
        update,
        alt="A unit vector x and its image Gx after a clockwise turn by θ. The second entry of Gx "
        "vanishes where the first is largest in size.",
        theta=slider("θ (degrees)", -180, 180, 25, 5),
        turn=slider("x (degrees)", 0, 350, 60, 10),
    )


def _in_pairs(m: int) -> list[tuple[int, int]]:
    gaps = [2**round_ for round_ in range((m - 1).bit_length())]
    return [(j, j + gap) for gap in gaps for j in range(0, m - gap, 2 * gap)]


_ORDERS = {
    "each row against row 1": lambda m: [(0, k) for k in range(m - 1, 0, -1)],
    "neighbours, from the bottom": lambda m: [(k - 1, k) for k in range(m - 1, 0, -1)],
    "in pairs, like a tournament": _in_pairs,
    "neighbours, from the top": lambda m: [(k - 1, k) for k in range(1, m)],
}


def zero_by_zero(A: ArrayLike) -> Explorer:
    """Clear the first column of A one entry at a time, in an order of your choice.

    A has at most 8 rows and 6 columns. Another can be typed under the picture.
    """
    return stepper(_zero_by_zero, A, order=choice("order", list(_ORDERS)))


def _zero_by_zero(A: NDArray[Any], order: str) -> Scene:
    steps = rotation_steps(A, _ORDERS[order](len(A)))

    def remark(i: int) -> str:
        left = np.count_nonzero(steps[i].matrix[1:, 0])
        return f"Entries under a₁₁ that are not yet zero: {left}."

    alt = "A matrix before and after one rotation, which mixes two rows and makes one zero."
    return step_scene(steps, alt, title=order.capitalize(), remark=remark)


def overflow() -> Explorer:
    """Find the rotation of (3, 4) · 10ᵖ by the plain formula, and with scaling."""
    return Explorer(_overflow, dtype=precision_choice())


def _both_ways(p: int, dtype: Any) -> tuple[Any, NDArray[np.float64]]:
    """The sum of squares, and (c, s, r) by the plain formula and by `givens`."""
    a, b = dtype(f"3e{p}"), dtype(f"4e{p}")
    with np.errstate(all="ignore"):
        squares = a * a + b * b
        r = np.sqrt(squares)
        return squares, np.array([(a / r, b / r, r), givens(a, b)], float)


def _overflow(dtype: Any) -> Scene:
    info = np.finfo(dtype)
    top, step = (300, 5) if dtype == np.float64 else (36, 1)
    eps, powers = float(info.eps), range(-top, top + 1)

    def errors(p: int) -> NDArray[Any]:
        return np.abs(_both_ways(p, dtype)[1][:, 2] / float(f"5e{p}") - 1).clip(eps / 3, 1)

    plot = Plot(300)
    line, chart = plot.figure.subplots(2, 1, height_ratios=(1, 2.3))
    low, high = np.log10(float(info.tiny)), np.log10(float(info.max))
    line.set(xlim=(-2.15 * top, 2.15 * top), ylim=(-1, 1), yticks=[])
    line.xaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    line.spines["left"].set_visible(False)
    line.axvspan(low, high, color=style.SUBSPACE)
    for x, words in [(1.55 * low, "underflow"), (0, info.dtype.name), (1.55 * high, "overflow")]:
        line.text(x, 1.1, words, ha="center", color=style.GRAY)
    marks = [
        (plot.line(line, "o", color=color, markersize=8), plot.label(line, name, color=color))
        for name, color in [("a, b and r", style.DATA), ("a² + b²", style.RESIDUAL)]
    ]

    chart.set(yscale="log", ylim=(eps / 100, 30), xlabel="p", ylabel="relative error of r")
    level(chart, eps, "eps", x=1.005, va="center")
    dots, curves = [], np.array([errors(p) for p in powers]).T
    looks = [("plain formula", style.RESIDUAL, 3.5), ("scaled first", style.FIT, 1.3)]
    for curve, (name, color, width) in zip(curves, looks, strict=True):
        chart.plot(powers, curve, color=color, linewidth=width, label=name)
        dots.append(plot.line(chart, "o", color=color, markersize=4 + 2 * width))
    chart.legend(loc="upper center")

    def update(p: int) -> str:
        squares, results = _both_ways(p, dtype)
        for (dot, label), x, y in zip(marks, (p + 0.7, 2 * p + 1.4), (0.45, -0.45), strict=True):
            dot.set_data([x], [y])
            label.set(position=(x + (-0.07 if p > 0 else 0.07) * top, y))
            label.set_horizontalalignment("right" if p > 0 else "left")
        for dot, error in zip(dots, errors(p), strict=True):
            dot.set_data([p], [error])
        plain, scaled = ("c = {:.6g}, s = {:.6g}, r = {:.6g}".format(*row) for row in results)
        return f"plain formula: a² + b² = {squares:.6g}, {plain}\nscaled first: {scaled}"

    return Scene(
        plot,
        update,
        alt="The squares of a and b leave the range of floats long before a, b or r do. There the "
        "plain formula for a rotation fails, and the scaled one stays accurate.",
        p=slider("p", -top, top, top // 3, step),
    )
