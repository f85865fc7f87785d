"""Lesson 02: shadows, and two ways to compute an orthogonal projector."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import log_slider, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import Handle, Values, angle_of
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import (
    Arrow,
    arc,
    direction,
    level,
    plane,
    right_angle,
    segments,
    unit,
)
from nla_course.explorers.toolkit._space import Sheet, Space, SpaceArrow, SpaceHandle
from nla_course.linalg import oblique_projector, qr

_EPS = float(np.finfo(float).eps)
_SUM = "(q₁ᵀv) q₁ + (q₂ᵀv) q₂"


def shadow() -> Explorer:
    """Turn the light, and watch the shadow of a unit vector and the norm of the projector."""
    return Explorer(_shadow)


def _shadow() -> Scene:
    plot = Plot(340)
    plot.figure.set_layout_engine("none")  # which would leave wide margins around equal scales
    ax, chart = map(plot.figure.add_axes, [(0, 0, 0.68, 1), (0.74, 0.14, 0.245, 0.78)])
    edge = 2.85
    plane(ax, (-edge, edge), (-1.55, 2.15))
    ax.axhline(0, color=style.GRAY, linewidth=1)
    ax.text(edge, -0.5, "range(P)", color=style.GRAY, ha="right")
    ax.plot(*arc(1, 0, 360), color=style.PALE, linewidth=1)
    reach = plot.line(ax, color=style.FIT, alpha=0.22, linewidth=9, solid_capstyle="butt")
    null = plot.line(ax, ":", color=style.GRAY, linewidth=1.2)
    null_label = plot.label(ax, "null(P)", color=style.GRAY)
    light = Arrow(plot, ax, style.ACCENT, "light", linewidth=1.5)
    v_arrow = Arrow(plot, ax, style.DATA, "v")
    shadow_arrow = Arrow(plot, ax, style.FIT, "Pv")
    rest = Arrow(plot, ax, style.RESIDUAL, "v − Pv", linewidth=1.5)
    ax.plot([-1.1, -0.9], [-1.4, -1.4], color=style.FIT, alpha=0.22, linewidth=9)
    ax.text(-0.75, -1.4, "shadow of the whole circle", color=style.FIT, va="center")
    corner = plot.line(ax, color=style.GRAY, linewidth=1)
    tip = Handle(plot, ax, "the tip of v", lambda p, _: {"turn": angle_of(p, -2.5)})
    lamp = Handle(plot, ax, "the light", lambda p, _: {"angle": angle_of(p, -90)}, style.ACCENT)

    angles = np.linspace(0.5, 179.5, 359)
    chart.semilogy(angles, 1 / np.sin(np.radians(angles)), color=style.GRAY)
    chart.set(ylim=(0.8, 100), xticks=range(0, 181, 45), xlabel="angle of the light (degrees)")
    chart.set_yticks([1, 3, 10, 30, 100], ["1", "3", "10", "30", "100"])
    chart.set(title="‖P‖₂, the longest shadow")
    level(chart, 1, "")
    here = plot.line(chart, "o", color=style.FIT, markersize=7)

    def update(angle: int, turn: int) -> str:
        v, sun = direction(turn), direction(angle)
        side = 1 if (turn - angle) % 360 < 180 else -1  # which way the triangle opens
        v_arrow.set(v, at=0.6 * v + 0.15 * direction(turn - 90 * side))
        light.set(1.3 * sun, 1.8 * sun, at=1.8 * sun + (0, 0.24))
        tip.set(v)
        lamp.set(1.8 * sun)
        null.set_data(np.outer(sun, [-1.15, 1.25]))
        null_label.set(position=-sun * (1.1, 0.95) + (-0.36 * np.sign(90.5 - angle), -0.18))
        grazing = angle in (0, 180)
        for artist in (reach, here, shadow_arrow.label, rest.label, null_label):
            artist.set_visible(not grazing)
        if grazing:
            shadow_arrow.set((0, 0))
            rest.set((0, 0))
            corner.set_visible(False)
            return "The light runs along the floor and never meets it. There is no such projector."
        P = oblique_projector([1, 0], sun)
        Pv, norm = P @ v, np.linalg.norm(P, 2)
        seen = np.clip(Pv, 0.15 - edge, edge - 0.15)
        reach.set_data([-norm, norm], [0, 0])
        shadow_arrow.set(Pv, at=(seen[0], -0.2 if v[1] >= 0 else 0.2))
        rest.set(v, Pv, at=(v + seen) / 2 + 0.36 * direction(angle + 90 * side))
        rest.label.set_visible(abs(v[1]) > 0.2)
        corner.set(data=right_angle(Pv, (-v[0], 0), (0, v[1]), 0.1), visible=angle == 90)
        here.set_data([angle], [norm])
        kind = "orthogonal" if angle == 90 else "oblique"
        return (
            f"P = [1, {round(P[0, 1], 2) + 0:g}; 0, 0] is {kind}    ‖v‖ = 1    "
            f"‖Pv‖ = {abs(Pv[0]):.2f}    ‖v − Pv‖ = {np.linalg.norm(v - Pv):.2f}    "
            f"‖P‖₂ = {norm:.2f}"
        )

    return Scene(
        plot,
        update,
        alt="Light falls at an angle on a unit vector v and casts the shadow Pv on a line. "
        "The norm of P is smallest, 1, when the light falls at a right angle.",
        angle=slider("light (degrees)", 0, 180, 135),
        turn=slider("v (degrees)", 0, 355, 70, 5),
    )


def plane_projection() -> Explorer:
    """Project a vector of space onto a plane, as the sum of its shadows on two unit vectors."""
    return Explorer(_plane_projection)


def _plane_projection() -> Scene:
    plot = Plot(350)
    ax = plot.figure.subplots()
    space = Space(plot, ax, (-4.7, 4.7), (-1.75, 2.45))
    floor = Sheet(space, "range(A)")
    lines = plot.line(ax, color=style.ACCENT, linewidth=0.8, zorder=3)
    drops = plot.line(ax, ":", color=style.GRAY, linewidth=1.1, zorder=3)
    parts = plot.line(ax, color=style.INK, linewidth=1.2, zorder=3)
    total = plot.line(ax, "o", color=style.INK, markersize=5, zorder=5)
    corner = plot.line(ax, color=style.GRAY, linewidth=1, zorder=3)
    q_arrows = [SpaceArrow(space, style.ACCENT, name) for name in ("q₁", "q₂")]
    v_arrow = SpaceArrow(space, style.DATA, "v")
    shadow_arrow = SpaceArrow(space, style.FIT, "Pv")
    rest = SpaceArrow(space, style.RESIDUAL, "v − Pv", linewidth=1.5)
    ax.plot([], [], "o-", color=style.INK, linewidth=1.2, markersize=5, label=_SUM)
    ax.plot([], [], ":", color=style.GRAY, linewidth=1.1, label="from v to its shadow on each q")
    ax.legend(loc="upper left")

    def spin(point: NDArray[Any], _: Values) -> Values:
        return {"spin": angle_of(point[:2], -182.5)}

    def spread(point: NDArray[Any], values: Values) -> Values:
        return {"spread": angle_of(point[:2], values["spin"] - 90) - values["spin"]}

    tip = SpaceHandle(space, "the tip of v", ("v1", "v2", "v3"))
    q_handles = [
        SpaceHandle(space, "the tip of q₁", spin, style.ACCENT),
        SpaceHandle(space, "the tip of q₂", spread, style.ACCENT),
    ]
    e1, e2, e3 = np.eye(3)

    def update(
        v1: float, v2: float, v3: float, spin: int, spread: int, turn: int, tilt: int
    ) -> str:
        space.look(turn, tilt)
        floor.set(2.1 * e1, 2.1 * e2)
        v, Pv = np.array([v1, v2, v3]), np.array([v1, v2, 0])
        Q = np.array([[*direction(angle), 0] for angle in (spin, spin + spread)]).T
        shadows = Q * (v @ Q)
        both = shadows.sum(axis=1)
        for q, side, arrow, handle in zip(Q.T, (-0.3, 0.5), q_arrows, q_handles, strict=True):
            beside = side * np.copysign(1, tilt) * unit(np.cross(space.eye, q))
            arrow.set(q, at=q + beside)
            handle.set(q, within=[e1, e2])
        v_arrow.set(v, at=v + np.copysign(0.32, v3) * space.screen[1])
        tip.set(v)
        shadow_arrow.set(Pv, at=Pv + 0.3 * space.screen[0] - 0.15 * space.screen[1])
        rest.set(v, Pv, at=(v + Pv) / 2 + 0.5 * space.screen[0])
        rest.label.set_visible(abs(v3 * space.screen[1, 2]) > 0.3)
        corner.set_data(space.flat(right_angle(Pv, -Pv, v3 * e3, 0.15)))
        lines.set_data(segments(space.flat(-2.1 * Q), space.flat(2.1 * Q)))
        drops.set_data(space.path(shadows[:, 0], v, shadows[:, 1]))
        parts.set_data(space.path((0, 0, 0), shadows[:, 0], both, shadows[:, 1], (0, 0, 0)))
        total.set_data(space.path(both))
        miss = np.linalg.norm(both - Pv)
        return (
            f"‖v‖² = {v @ v:.2f}    ‖Pv‖² = {Pv @ Pv:.2f}    ‖v − Pv‖² = {v3**2:.2f}\n"
            f"q₁ᵀv = {v @ Q[:, 0]:z.2f}    q₂ᵀv = {v @ Q[:, 1]:z.2f}    "
            + (f"{_SUM} is Pv." if miss < 1e-12 else f"{_SUM} misses Pv by {miss:.2g}.")
        )

    return Scene(
        plot,
        update,
        alt="A vector v above a plane, and its projection Pv. The shadows of v on two unit vectors "
        "of the plane add up to Pv when those two are perpendicular.",
        v1=slider("v₁", -2.0, 2.0, 1.6, 0.1, per_row=3),
        v2=slider("v₂", -2.0, 2.0, 1.4, 0.1, per_row=3),
        v3=slider("v₃", -1.5, 1.5, 1.4, 0.1, per_row=3),
        spin=slider("q₁", -180, 175, 0, 5, per_row=4),
        spread=slider("angle", 0, 180, 90, 5, per_row=4),
        **space.sliders(-25, 30, per_row=4),
    )


def projector_formulas() -> Explorer:
    """Compare A(AᵀA)⁻¹Aᵀ with QQᵀ as the columns (1, ε, 0) and (1, 0, ε) close in."""
    return Explorer(_projector_formulas)


def _by_inverse(A: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(A @ np.linalg.inv(A.T @ A) @ A.T)


def _by_basis(A: NDArray[Any]) -> NDArray[Any]:
    Q = qr(A)[0]
    return np.asarray(Q @ Q.T)


def _attempt(formula: Callable[..., NDArray[Any]], eps: float) -> tuple[NDArray[Any] | None, float]:
    """The computed projector and its error, or None and NaN if the formula breaks down."""
    try:
        P = formula(np.array([[1, 1], [eps, 0], [0, eps]]))
    except np.linalg.LinAlgError:
        return None, np.nan
    w = np.array([eps, -1, -1])  # orthogonal to both columns
    return P, float(np.linalg.norm(P - (np.eye(3) - np.outer(w, w) / (w @ w)), 2))


def _projector_formulas() -> Scene:
    plot = Plot(300)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1, 1.25))
    ax.axis("off")
    grid = np.logspace(-1, -10, 37)
    chart.set(xscale="log", yscale="log", xlim=(0.7e-10, 0.15), ylim=(3e-18, 30))
    chart.set(xlabel="ε ≈ 1.4 / cond(A)", ylabel="error of P")
    chart.set_yticks(np.logspace(-16, 0, 5))
    chart.plot(grid, 2 * _EPS / grid**2, "--", color=style.REFERENCE, linewidth=1)
    chart.text(2e-4, 1e-7, "eps · cond²", color=style.REFERENCE)
    level(chart, _EPS, "eps", x=1.01, va="center")
    rows = []
    for name, formula, method, top in [
        ("A(AᵀA)⁻¹Aᵀ", _by_inverse, "normal", 0.98),
        ("QQᵀ", _by_basis, "qr", 0.44),
    ]:
        color = style.METHODS[method]
        errors = np.array([_attempt(formula, eps)[1] for eps in grid])
        chart.plot(grid, errors.clip(_EPS / 20), color=color, label=name)
        if (broken := grid[np.isnan(errors)]).size:
            chart.axvspan(broken.max(), 1e-11, color=color, alpha=0.08, linewidth=0)
            chart.text(1e-9, 1e-5, "AᵀA is\nsingular", color=color, ha="center")
        ax.text(0, top, name, color=color, fontsize=11, va="top")
        entries = plot.label(ax, x=0, y=top - 0.12, ha="left", va="top", family="monospace")
        rows.append((name, formula, entries, plot.line(chart, "o", color=color, markersize=7)))
    chart.legend(loc="upper right")

    def update(eps: float) -> str:
        parts = []
        for name, formula, entries, here in rows:
            P, error = _attempt(formula, eps)
            here.set_data([eps], [np.maximum(error, _EPS / 20)])
            if P is None:
                entries.set_text("Breaks down: 1 + ε² rounds to 1,\nso AᵀA has no inverse.")
                parts.append(f"{name}: breaks down")
            else:
                lines = (" ".join(f"{entry:z11.8f}" for entry in row) for row in P)
                entries.set_text("\n".join(lines))
                parts.append(f"{name}: error {error:.1e}")
        return "    ".join(parts)

    return Scene(
        plot,
        update,
        alt="The error of A(AᵀA)⁻¹Aᵀ grows like the square of the condition number until the "
        "formula breaks down, while that of QQᵀ stays near machine epsilon.",
        eps=log_slider("ε", 1e-10, 1e-1, 1e-6),
    )
