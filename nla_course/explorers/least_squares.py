"""Lesson 01: the geometry of least squares, and its sensitivity to changes in A."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import log_slider, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import angle_of
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import arc, direction, level, right_angle
from nla_course.explorers.toolkit._space import Sheet, Space, SpaceArrow, SpaceHandle


def closest_point() -> Explorer:
    """Tilt b over the plane range(A), and try to find a point of the plane nearer than Ax."""
    return Explorer(_closest_point)


def _closest_point() -> Scene:
    plot = Plot(330)
    plot.figure.set_layout_engine("none")  # which would leave wide margins around equal scales
    ax, chart = map(plot.figure.add_axes, [(0, 0, 0.63, 1), (0.71, 0.14, 0.275, 0.78)])
    space = Space(plot, ax, (-1.5, 1.5), (-0.8, 1.22))
    floor = Sheet(space, "range(A)")
    b_arrow = SpaceArrow(space, style.DATA, "b")
    fit_arrow = SpaceArrow(space, style.FIT, "Ax")
    r_arrow = SpaceArrow(space, style.RESIDUAL, "r")
    angle, corner = (plot.line(ax, color=style.GRAY, linewidth=1, zorder=3) for _ in range(2))
    theta_label = plot.label(ax, "θ", color=style.GRAY)
    detour = plot.line(ax, "o--", color=style.INK, linewidth=1.1, markevery=[1], markersize=5)
    rival_label = plot.label(ax, "Az", ha="left")
    b_handle = SpaceHandle(space, "the tip of b", lambda p, _: {"theta": angle_of(p[::2], -135)})
    rival_handle = SpaceHandle(
        space, "the rival point Az", lambda p, _: {"along": p[0], "across": p[1]}, style.INK
    )

    steps = np.linspace(0, 2.3, 60)
    chart.set(xlim=(-0.08, 2.3), ylim=(-0.08, 2.6), xlabel="distance from Ax to Az")
    chart.set(ylabel="distance ‖b − Az‖", title="No point is closer than Ax")
    curve = plot.line(chart, color=style.GRAY)
    best = plot.line(chart, "o", color=style.RESIDUAL, markersize=8)
    tried = plot.line(chart, "o", color=style.INK, markersize=5)
    e1, e2, e3 = np.eye(3)

    def update(theta: int, along: float, across: float, turn: int, tilt: int) -> str:
        space.look(turn, tilt)
        floor.set(e1, e2)
        cos, sin = direction(theta)
        b, fit, rival = cos * e1 + sin * e3, cos * e1, along * e1 + across * e2
        b_arrow.set(b, at=b + 0.14 * space.screen[1])
        outward = np.copysign(1, space.screen[0, 0]) * space.screen[0]  # level on the screen
        fit_arrow.set(fit, at=fit + (-0.27 if theta == 90 else 0.17) * outward)
        r_arrow.set(b, fit, at=(b + fit) / 2 + 0.08 * outward)
        b_handle.set(b, within=[e1, e3])
        rival_handle.set(rival, within=[e1, e2])
        fit_arrow.label.set_text("Ax = 0" if theta == 90 else "Ax")
        r_arrow.label.set_visible(theta > 10 and abs(tilt) < 75)
        angle.set_data(space.path(e1, e3) @ arc(0.22, 0, theta))
        corner.set_data(space.flat(right_angle(fit, -e1, e3, min(0.08, cos, sin))))
        theta_label.set(position=space.path(e1, e3) @ (0.31 * direction(theta / 2)))
        theta_label.set_visible(15 < theta < 70 and abs(space.eye[1]) > 0.45)
        detour.set_data(space.path(b, rival, fit))
        rival_label.set_position(tuple(np.add(space.flat(rival), (0.09, -0.1))))
        step, distance = np.linalg.norm(rival - fit), np.linalg.norm(b - rival)
        curve.set_data(steps, np.hypot(sin, steps))
        best.set_data([0], [sin])
        tried.set_data([step], [distance])
        return (
            f"‖b‖ = 1    ‖Ax‖ = cos θ = {cos:.3f}    ‖r‖ = sin θ = {sin:.3f}    "
            f"‖b − Az‖ = {distance:.3f}"
        )

    return Scene(
        plot,
        update,
        alt="The vector b above the plane range(A), its foot Ax and the residual r at a right "
        "angle to the plane. Every other point Az of the plane is farther from b.",
        theta=slider("θ (degrees)", 0, 90, 45, per_row=3),
        along=slider("Az along", -1.0, 1.0, 0.1, 0.02, per_row=3),
        across=slider("Az across", -1.0, 1.0, -0.6, 0.02, per_row=3),
        **space.sliders(-20, 25, per_row=3),
    )


def sensitivity() -> Explorer:
    """Watch a change of size δ in A move the solution, as A's columns close in on each other.

    A has the rows (1, 1), (ε, −ε) and (0, 0), and its last row is changed to (−δ, δ).
    """
    return Explorer(_sensitivity)


def _perturbed_solutions(eps: NDArray[Any], delta: float, b3: NDArray[Any]) -> NDArray[Any]:
    """One row for each ε: the least squares solution with the changed A and b = (1, 0, b₃)."""
    A = np.array([[[1, 1], [e, -e], [-delta, delta]] for e in eps])
    b = np.column_stack([np.ones_like(b3), np.zeros_like(b3), b3])
    return np.einsum("kij,kj->ki", np.linalg.pinv(A), b)


def _sensitivity() -> Scene:
    plot = Plot(330)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1, 1.55))
    ax.set(xlim=(-1.2, 1.2), ylim=(-0.2, 2.2), aspect="equal", xlabel="x₁", ylabel="x₂")
    ax.set(xticks=[-1, 0, 1], yticks=[0, 1, 2], title="Where the solution lands")
    ax.plot([-1.2, 1.2], [2.2, -0.2], color=style.PALE, linewidth=1)
    ax.plot(0.5, 0.5, "+", color=style.INK, markersize=22, markeredgewidth=1)
    ax.text(0.3, 0.36, "before the\nchange", ha="right", va="top")
    gone = plot.label(ax, x=-0.85, y=2.05, ha="left", color=style.RESIDUAL)

    grid = np.logspace(0, -7, 29)
    chart.set(xscale="log", yscale="log", xlim=(0.7e-7, 1.4), ylim=(1e-10, 1e10))
    chart.set(xlabel="ε = 1 / cond(A)", ylabel="relative change in x")
    chart.set(title="Observed (solid) and the bound (dashed)", yticks=np.logspace(-9, 9, 7))
    level(chart, 1, "x is lost", x=0.99, ha="right")
    edge = plot.line(chart, color=style.PALE, linewidth=1)
    edge_label = plot.label(chart, "ε = δ", y=1e-9, color=style.GRAY, ha="left", clip_on=True)
    cases = []
    for name, color, size in [("1", style.RESIDUAL, 10), ("ε", style.DATA, 6)]:
        chart.plot([], [], color=color, label=f"b = (1, 0, {name})")
        observed = plot.line(chart, color=color)
        bound = plot.line(chart, "--", color=color, linewidth=1)
        here, landed = (plot.line(a, "o", color=color, markersize=size) for a in (chart, ax))
        cases.append((name, observed, bound, here, landed))
    chart.legend(loc="upper right")

    def update(eps: float, delta: float) -> str:
        every, lines = np.append(grid, eps), []
        for name, observed, bound, here, landed in cases:
            b3 = np.ones_like(every) if name == "1" else every  # also tan θ
            x = _perturbed_solutions(every, delta, b3)
            change = np.linalg.norm(x - 0.5, axis=1) / np.sqrt(0.5)
            limit = (b3 / every**2 + 1 / every) * delta
            observed.set_data(grid, change[:-1])
            bound.set_data(grid, limit[:-1])
            here.set_data([eps], change[-1:])
            landed.set_data([max(x[-1, 0], -1.08)], [min(x[-1, 1], 2.08)])
            if name == "1":
                gone.set_text(f"off the chart: x₂ = {x[-1, 1]:.3g}" if x[-1, 1] > 2.08 else "")
            lines.append(
                f"b = (1, 0, {name}):   x = ({x[-1, 0]:.6g}, {x[-1, 1]:.6g})    "
                f"change {change[-1]:.1e}    bound {limit[-1]:.1e}"
            )
        edge.set_data([delta, delta], [1e-10, 1e10])
        edge_label.set_x(delta * 1.2)
        return "\n".join(lines)

    return Scene(
        plot,
        update,
        alt="As ε shrinks, the change in the solution grows like 1/ε when the residual is small "
        "and like 1/ε² when it is large, each just under its bound.",
        eps=log_slider("ε", 1e-7, 1, 1e-2),
        delta=log_slider("δ", 1e-9, 1e-3, 1e-6, per_decade=2),
    )
