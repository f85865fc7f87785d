"""Lesson 01: a line through points, and the pull of one of them."""

import numpy as np
from matplotlib.collections import PolyCollection

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._handles import Handle
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import segments
from nla_course.linalg import pinv

_T = np.arange(1.0, 7.0)
_Y = 1 + 0.3 * _T + np.array([0.2, -0.3, 0.1, 0.1, -0.3, 0.2])  # their own line is 1 + 0.3t


def outlier() -> Explorer:
    """Drag one of seven points, and watch the fitted line and the squares of its residuals."""
    return Explorer(_outlier)


def _outlier() -> Scene:
    plot, ends = Plot(340), np.array([-0.5, 15.5])
    ax = plot.figure.subplots()
    ax.set(xlim=ends, ylim=(-0.3, 6.3), aspect="equal", xlabel="t", ylabel="y")
    squares = PolyCollection([], color=style.RESIDUAL, alpha=0.2, linewidth=0)
    plot.moving(ax.add_collection(squares, autolim=False))
    residuals = plot.line(
        ax, color=style.RESIDUAL, linewidth=1.5, label="residuals, and their squares"
    )
    fit = plot.line(ax, color=style.FIT, label="the line of least squares")
    ax.plot(ends, 1 + 0.3 * ends, "--", color=style.REFERENCE, linewidth=1, label="without the ◆")
    points = plot.line(ax, "o", color=style.DATA, markersize=6)
    seventh = plot.line(ax, "D", color=style.DATA, markersize=6)
    plot.figure.legend(loc="outside upper center", ncols=3)
    handle = Handle(plot, ax, "the seventh point", ("t", "y"))

    def update(t: float, y: float) -> str:
        times, values = np.append(_T, t), np.append(_Y, y)
        A = np.column_stack([np.ones(7), times])
        A_plus = pinv(A)
        c = A_plus @ values
        fitted = A @ c
        r = values - fitted
        fit.set_data(ends, c[0] + c[1] * ends)
        points.set_data(_T, _Y)
        seventh.set_data([t], [y])
        handle.set((t, y))
        residuals.set_data(segments([times, values], [times, fitted]))
        across = times - r * np.copysign(1, c[1])  # each square lies on the side away from the line
        corners = [(times, values), (times, fitted), (across, fitted), (across, values)]
        squares.set_verts(list(np.transpose(corners, (2, 0, 1))))
        return (
            f"line {c[0]:z.2f} {'−' if c[1] < 0 else '+'} {abs(c[1]):.2f} t    "
            f"sum of squares {r @ r:.2f}    the point's residual {r[-1]:z.2f}    "
            f"largest of the others {np.abs(r[:-1]).max():.2f}\n"
            f"Raising the point by 1 raises the line there by {A[-1] @ A_plus[:, -1]:.2f}."
        )

    return Scene(
        plot,
        update,
        alt="A line fitted to seven points, with a square on each residual. The farther the "
        "seventh point lies to the side of the others, the more closely the line follows it.",
        t=slider("t", 0.0, 15.0, 13.0, 0.1),
        y=slider("y", 0.0, 6.0, 1.0, 0.1),
    )
