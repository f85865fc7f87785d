"""Lesson 05: Gram–Schmidt on three vectors in space."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._matrix_view import MatrixView, subscript, write
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import label_place, right_angle, unit
from nla_course.explorers.toolkit._space import Sheet, Space, SpaceArrow, SpaceHandle

_STEPS = (
    "the three columns of A",
    "q₁ = a₁ / r₁₁",
    "v₂ = a₂ − r₁₂q₁",
    "q₂ = v₂ / r₂₂",
    "v₃ = a₃ − r₁₃q₁ − r₂₃q₂",
    "q₃ = v₃ / r₃₃",
)
_FOUND_AT = np.array([[1, 2, 4], [0, 3, 4], [0, 0, 5]])  # the step that gives each entry of R
_DEPENDENT = ("a₁ is zero", "a₂ lies on the line of a₁", "a₃ lies in the plane of a₁ and a₂")


def gram_schmidt_in_space() -> Explorer:
    """Drag three vectors, and take the Gram–Schmidt process through them step by step.

    The plane of the first two is drawn as the floor, and they move within it.
    """
    return Explorer(_gram_schmidt_in_space)


def _factors(A: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], int]:
    """Q and R as far as the process gets, and the number of columns that it finishes."""
    Q, R = np.zeros((3, 3)), np.zeros((3, 3))
    for j, a in enumerate(A.T):
        R[:, j] = Q.T @ a
        v = a - Q @ R[:, j]
        if np.linalg.norm(v) < 1e-9:  # far below the sliders' steps
            return Q, R, j
        Q[:, j], R[j, j] = unit(v), np.linalg.norm(v)
    return Q, R, 3


def _verdict(A: NDArray[Any], R: NDArray[Any], j: int) -> str:
    """How much of column j is left, and what an error in the subtraction does to its q."""
    k, left = subscript(j), R[j, j] / np.linalg.norm(A[:, j])
    turn = f"by {np.degrees(np.arcsin(0.01 / left)):.1f}°" if left > 0.01 else "right round"
    return f"‖v{k}‖ is {left:.1%} of ‖a{k}‖. An error of 1% of ‖a{k}‖ in v{k} can turn q{k} {turn}."


def _gram_schmidt_in_space() -> Scene:
    plot = Plot(330)
    ax, side = plot.figure.subplots(1, 2, width_ratios=(2.3, 1))
    side.axis("off")
    space = Space(plot, ax, (-2.7, 2.7), (-1.35, 2.05))
    floor, (e1, e2, _) = Sheet(space), np.eye(3)
    columns = [SpaceArrow(space, style.DATA, f"a{subscript(j)}", linewidth=1.3) for j in range(3)]
    basis = [SpaceArrow(space, style.FIT, f"q{subscript(j)}", linewidth=3) for j in range(3)]
    rest = SpaceArrow(space, style.RESIDUAL)
    parts = plot.line(ax, "--", color=style.INK, linewidth=1, zorder=3)
    corner = plot.line(ax, color=style.GRAY, linewidth=1, zorder=3)
    grips = [
        SpaceHandle(space, "the tip of a₁", lambda p, _: {"a11": p[0], "a21": p[1]}),
        SpaceHandle(space, "the tip of a₂", lambda p, _: {"a12": p[0], "a22": p[1]}),
        SpaceHandle(space, "the tip of a₃", ("a13", "a23", "a33")),
    ]
    shown: dict[str, Any] = {}

    def paint(picture: Image.Image) -> None:
        step, view = shown["step"], MatrixView(585, 222, (3, 3), 54, 28)
        for i, words in enumerate(_STEPS):
            colour = style.INK if i == step else style.PALE if i > step else style.GRAY
            write(picture, (570, 22 + 27 * i), f"{i}.  {words}", 14, colour, "lm")
        write(picture, (666, 203), "R so far", 13)
        new = [(i, j) for i, j in np.argwhere(step == _FOUND_AT).tolist() if step]
        view.paint(picture, shown["R"] * (step >= _FOUND_AT), tinted=new, colour=style.ACCENT)

    plot.overlays.append(paint)

    def update(step: int, turn: int, tilt: int, **entries: float) -> str:
        A = np.array([[entries.get(f"a{i}{j}", 0) for j in "123"] for i in "123"])
        Q, R, finished = _factors(A)
        stuck = step > 2 * finished
        step = min(step, 2 * finished + 1)
        shown.update(step=step, R=R.round(12))
        space.look(turn, tilt)
        floor.set(2 * e1, 2 * e2)
        for j, (a, q) in enumerate(zip(A.T, Q.T, strict=True)):
            columns[j].set(a)
            other = space.flat(A[:, int(j == 0)])
            columns[j].label.set_position(label_place(space.flat(a), other, 0.2, j))
            grips[j].set(a, within=[e1, e2] if j < 2 else None)
            known = q * (step > 2 * j)  # zero until its step, and after a breakdown
            basis[j].set(known)
            tip = space.flat(known)
            beside = 0.2 * unit(tip)[::-1] * ((1, -1) if j == 0 else (-1, 1))
            basis[j].label.set(position=0.8 * tip + beside, visible=np.hypot(*tip) > 0.25)

        j = step // 2  # the column being worked on
        origin, foot = np.zeros(3), Q[:, :j] @ R[:j, j]
        rest.set(A[:, j] if j else origin, foot)
        middle = space.flat((A[:, j] + foot) / 2)
        rest.label.set(text=f"v{subscript(j)}", position=np.add(middle, (0.2, 0)))
        rest.label.set_visible(j > 0 and np.hypot(*space.flat(A[:, j] - foot)) > 0.3)
        parts.set_data(space.path(origin, R[0, j] * Q[:, 0] if j else origin, foot))
        size = min(0.14, R[j, j] / 2) if j else 0
        corner.set_data(space.flat(right_angle(foot, -foot, Q[:, j], size)))
        if stuck:
            return f"{_DEPENDENT[finished]}. Nothing is left to scale, so Gram–Schmidt stops."
        if 0 < j < finished:
            return "\n".join(_verdict(A, R, k) for k in range(1, j + 1))
        return f"{_STEPS[step]}." if step else "Move the step to begin."

    start = {"11": 1.8, "21": -0.6, "12": 1.3, "22": 1.5, "13": -0.9, "23": -1.2, "33": 1.5}
    entries = {
        f"a{ij}": slider(f"a{subscript(*(int(i) - 1 for i in ij))}", -2.0, 2.0, x, 0.05, per_row=4)
        for ij, x in start.items()
    }
    return Scene(
        plot,
        update,
        alt="Three vectors in space. From each, the parts along the earlier orthonormal vectors "
        "are taken away, and what is left stands at a right angle to them.",
        step=slider("step", 0, 5, 4, per_row=4),
        **entries,
        **space.sliders(-10, 30, per_row=4),
    )
