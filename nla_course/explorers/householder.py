"""Lesson 03: a mirror to turn, one that follows x in space, and the price of the wrong sign."""

import math
from decimal import Decimal, localcontext
from typing import Any

import numpy as np

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, log_slider, precision_choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import Handle, angle_of
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import (
    Arrow,
    direction,
    label_place,
    level,
    right_angle,
    unit,
    unit_circle,
)
from nla_course.explorers.toolkit._space import Sheet, Space, SpaceArrow, SpaceHandle
from nla_course.linalg import apply_householder, householder_vector


def mirror() -> Explorer:
    """Turn a mirror until it reflects the unit vector x onto the first axis."""
    return Explorer(_mirror)


def _mirror() -> Scene:
    plot = Plot(330)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1.25, 1))
    unit_circle(ax)
    glass = plot.line(ax, color=style.GRAY, linewidth=5, alpha=0.45, solid_capstyle="butt")
    glass_label = plot.label(ax, "mirror", color=style.GRAY)
    path = plot.line(ax, "o--", color=style.RESIDUAL, linewidth=1.1, markevery=[1], markersize=4)
    corner = plot.line(ax, color=style.GRAY, linewidth=1)
    normal = Arrow(plot, ax, style.ACCENT, "u")
    given, image = Arrow(plot, ax, style.DATA, "x"), Arrow(plot, ax, style.FIT, "Hx")
    tip = Handle(plot, ax, "the tip of x", lambda p, _: {"turn": angle_of(p, -5)})
    grip = Handle(plot, ax, "the tip of u", lambda p, _: {"angle": angle_of(p, -90)}, style.ACCENT)

    angles = np.arange(0, 181, 5)
    chart.set(xlim=(-5, 185), ylim=(-1.15, 1.15), xticks=range(0, 181, 45), yticks=[-1, 0, 1])
    chart.set(xlabel="angle of u (degrees)", title="The second entry of Hx")
    level(chart, 0, "")
    curve = plot.line(chart, color=style.GRAY)
    here = plot.line(chart, "o", color=style.FIT, markersize=8)

    def update(angle: int, turn: int) -> str:
        u, x = direction(angle), direction(turn)
        Hx, along = apply_householder(u, x), direction(angle + 90)
        foot = (x + Hx) / 2
        glass.set_data(np.outer(along, [-1.15, 1.15]))
        glass_label.set(position=np.sign(-0.01 - along @ x) * along * (1.42, 1.26))
        path.set_data(np.array([x, foot, Hx]).T)
        corner.set(data=right_angle(foot, x - foot, -foot, 0.08), visible=abs(u @ x) > 0.1)
        normal.set(0.55 * u, at=0.5 * u - 0.18 * along)
        grip.set(0.55 * u)
        tip.set(x)
        apart = 0.15 * u * (1 if u @ x > -1e-9 else -1)  # each label leans away from the mirror
        given.set(x, at=1.17 * x + apart)
        image.set(Hx, at=1.13 * Hx - apart)
        curve.set_data(angles, -np.sin(np.radians(2 * angles - turn)))
        here.set_data([angle], Hx[1:])
        words = f"x = ({x[0]:z.3f}, {x[1]:z.3f})    Hx = ({Hx[0]:z.3f}, {Hx[1]:z.3f})"
        if abs(Hx[1]) < 1e-12:
            words += "    on the axis"
            if abs(x[1]) > 1e-12:
                words += f": u is parallel to x {'+' if Hx[0] < 0 else '−'} e₁"
        return words

    return Scene(
        plot,
        update,
        alt="A vector x, a mirror with the normal u, and the image Hx. As u turns through half a "
        "circle, Hx lands on the first axis twice.",
        angle=slider("u (degrees)", 0, 180, 100, 5),
        turn=slider("x (degrees)", 0, 350, 60, 10),
    )


def clearing_mirror() -> Explorer:
    """Drag x through space, and see the mirror that takes it to the first axis."""
    return Explorer(_clearing_mirror)


def _clearing_mirror() -> Scene:
    plot = Plot(350)
    ax = plot.figure.subplots()
    space = Space(plot, ax, (-9, 9), (-3.9, 3.9))
    glass = Sheet(space, "mirror")
    first = plot.line(ax, color=style.GRAY, linewidth=1.2)
    others = plot.line(ax, color=style.PALE, linewidth=1)
    names = [plot.label(ax, name, color=style.GRAY, clip_on=True) for name in ("e₁", "e₂", "e₃")]
    plumb = plot.line(ax, ":", color=style.DATA, linewidth=1)
    foot = plot.line(ax, "o", color=style.ACCENT, markersize=4, zorder=5)
    given, image = SpaceArrow(space, style.DATA, "x"), SpaceArrow(space, style.FIT, "Hx")
    normal = SpaceArrow(space, style.ACCENT, "u", linewidth=1.4)
    tip = SpaceHandle(space, "the tip of x", ("x1", "x2", "x3"))
    (e1, e2, e3), gap = np.diag([5.5, 3.3, 3.3]), np.full(3, np.nan)

    def update(x1: float, x2: float, x3: float, sign: int, turn: int, tilt: int) -> str:
        x = np.array([x1, x2, x3])
        length = np.linalg.norm(x)
        u = x + sign * length * np.eye(3)[0]
        Hx = x - u
        space.look(turn, tilt)
        across = unit(np.cross(u, np.eye(3)[np.argmin(np.abs(u))]))
        along = unit(x + Hx) if np.linalg.norm(x + Hx) > 1e-9 else across
        reach = max(2.6, math.hypot(*(x + Hx)) / 2 + 0.4) if u.any() else 0
        glass.set(reach * along, 2 * np.cross(unit(u), along))
        first.set_data(space.path(-e1, e1))
        others.set_data(space.path(-e2, e2, gap, -e3, e3))
        for name, end in zip(names, (e1, e2, e3), strict=True):
            place = space.flat(end + 0.35 * unit(end))
            name.set(position=place, visible=np.hypot(*place) > 0.8)  # not when seen end-on
        plumb.set_data(space.path(x, (x1, x2, 0), (x1, 0, 0)))
        foot.set_data(space.path((x + Hx) / 2))
        given.set(x, at=x + 0.65 * unit(x))
        image.set(Hx)
        normal.set(x, Hx)
        aside = unit(space.flat(u))[::-1] * (-1, 1)  # across u on the screen, away from the origin
        aside *= 1 if aside @ space.flat(x) >= 0 else -1
        beyond = label_place(space.flat(Hx), space.flat(x), 0.5)
        image.label.set_position(beyond)
        if np.linalg.norm(space.flat(u)) > 1.5:
            normal.label.set(position=space.flat(Hx + 0.3 * u) + 0.4 * aside)
        else:  # no room beside it, so opposite the label of Hx
            normal.label.set(position=2 * space.flat(Hx) - beyond)
        tip.set(x)
        for artist in (glass.label, normal.label, image.label, foot):
            artist.set_visible(bool(u.any()))
        if not u.any():
            where = "at its target already" if length else "zero, so there is nothing to clear"
            return f"x is {where}. Then u = 0, which defines no mirror."
        return (
            f"‖x‖ = {length:.3g}    u = ({u[0]:z.3g}, {x2:zg}, {x3:zg})    "
            f"Hx = ({Hx[0]:z.3g}, 0, 0)    ‖u‖ = {np.linalg.norm(u):.3g}"
        )

    return Scene(
        plot,
        update,
        alt="A vector x in space, its image Hx on the first axis, and the mirror, a plane halfway "
        "between them. Its normal u runs from the tip of Hx to the tip of x.",
        x1=slider("x₁", -3.0, 3.0, 2.0, 0.1, per_row=3),
        x2=slider("x₂", -3.0, 3.0, 1.0, 0.1, per_row=3),
        x3=slider("x₃", -3.0, 3.0, 2.0, 0.1, per_row=3),
        **space.sliders(turn=-40, tilt=15, per_row=3),
        sign=choice("sign", {"u = x + ‖x‖e₁": 1, "u = x − ‖x‖e₁": -1}),
    )


def wrong_sign() -> Explorer:
    """Reflect x = (1, ε) with either sign, and see what is left of its second entry."""
    return Explorer(_wrong_sign, dtype=precision_choice())


def _both_signs(epsilon: float, dtype: Any) -> tuple[Any, list[float]]:
    """The first entry of the cancelling u, and |(Hx)₂| for that u and for the safe one."""
    x = np.array([1, epsilon], dtype)
    cancelling = x - np.array([np.sqrt(x @ x), 0], dtype)
    left = [abs(float(apply_householder(u, x)[1])) for u in (cancelling, householder_vector(x))]
    return cancelling[0], left


def _wrong_sign(dtype: Any) -> Scene:
    info = np.finfo(dtype)
    eps, decades = float(info.eps), info.precision - 1
    plot = Plot(300)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1, 1.3))
    ax.axis("off")
    ax.set_title("u₁ = 1 − ‖x‖, digit by digit")
    ax.text(0, 0.82, "‖x‖ as stored (pale digits cancel)", color=style.GRAY)
    ax.text(0, 0.52, "u₁ as computed (red digits are noise)", color=style.GRAY)
    look: dict[str, Any] = {"ha": "left", "family": "monospace", "fontsize": 13}
    lost, kept = (plot.label(ax, y=0.72, color=c, **look) for c in ("#AAAAAA", style.INK))
    right, wrong = (plot.label(ax, y=0.42, color=c, **look) for c in (style.INK, style.RESIDUAL))
    tally = plot.label(ax, y=0.2, ha="left")

    grid, floor = np.logspace(-decades, 0, 4 * decades + 1), eps / 30
    curves = np.array([_both_signs(epsilon, dtype)[1] for epsilon in grid]).clip(floor)
    chart.set(xscale="log", yscale="log", xlabel="ε", title="What should be zero: |(Hx)₂|")
    chart.set_ylim(floor * eps**0.11, 100 * eps**0.5)
    small: dict[str, Any] = {"ha": "center", "va": "bottom", "color": style.GRAY, "fontsize": 8}
    level(chart, eps, "eps", x=1.01, va="center")
    level(chart, eps**0.5, "√eps", x=1.01, va="center")
    chart.text(0.5, 0.015, "(zero is drawn down here)", transform=chart.transAxes, **small)
    dots = []
    for curve, sign, color in zip(curves.T, "−+", (style.RESIDUAL, style.FIT), strict=True):
        chart.plot(grid, curve, color=color, label=f"u = x {sign} ‖x‖e₁")
        dots.append(plot.line(chart, "o", color=color, markersize=7))
    chart.legend(loc="upper center", ncols=2, borderaxespad=0)

    def update(epsilon: float) -> str:
        computed, left = _both_signs(epsilon, dtype)
        with localcontext(prec=60):
            true = 1 - (1 + Decimal(float(dtype(epsilon))) ** 2).sqrt()
        length, got = f"{1 - computed: .{info.precision}f}", f"{computed: .{info.precision}e}"
        tail = length.removeprefix(" 1.").lstrip("0")
        lost.set_text(length.removesuffix(tail))
        kept.set_text(tail.rjust(len(length)))
        error = abs(float(computed) / float(true) - 1)
        digits = min(int(-np.log10(error + eps / 2)), info.precision + 1)
        same = digits + 2 if digits else 0  # the sign and the point take two
        right.set_text(got[:same].ljust(len(got) - 4) + got[-4:])
        wrong.set_text(" " * same + got[same:-4])
        tally.set_text(f"relative error {error:.0e}, good digits: {digits}")
        for dot, size in zip(dots, left, strict=True):
            dot.set_data([epsilon], [max(size, floor)])
        return f"x = (1, {epsilon:.2g})    |(Hx)₂| with −: {left[0]:.1e}    with +: {left[1]:.1e}"

    return Scene(
        plot,
        update,
        alt="With the minus sign, the first entry of u cancels and the reflected vector misses the "
        "axis by up to the square root of machine epsilon. With the plus sign it does not.",
        epsilon=log_slider("ε", 10.0**-decades, 1, 10.0 ** -round(decades / 3)),
    )
