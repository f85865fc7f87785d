"""Lesson 08: the shortest solution, the jump in A⁺, and four solvers side by side."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, log_slider, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import Arrow, arc, level, right_angle, unit
from nla_course.explorers.toolkit._spectrum import with_singular_values
from nla_course.linalg import LeastSquares, lstsq, pinv


def shortest_solution() -> Explorer:
    """Walk along the least squares solutions of x₁ + cx₂ ≅ 2, x₁ + cx₂ ≅ 3."""
    return Explorer(_shortest_solution)


def _shortest_solution() -> Scene:
    plot = Plot(350)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1.35, 1))
    ax.set(xlim=(-2.6, 4.2), ylim=(-2.3, 3.1), aspect="equal", xlabel="x₁", ylabel="x₂")
    ax.axhline(0, color=style.SUBSPACE, linewidth=1, zorder=0)
    ax.axvline(0, color=style.SUBSPACE, linewidth=1, zorder=0)
    circle = plot.line(ax, color=style.PALE, linewidth=1)
    solutions = plot.line(ax, color=style.FIT, label="all solutions")
    null = plot.line(ax, ":", color=style.GRAY, linewidth=1.2)
    null_label = plot.label(ax, "null(A)", color=style.GRAY, va="top", rotation_mode="anchor")
    corner = plot.line(ax, color=style.GRAY, linewidth=1)
    x_arrow = Arrow(plot, ax, style.INK, "x", linewidth=1.5)
    marks = {
        "svd": plot.line(ax, "o", color=style.METHODS["svd"], markersize=9, label="shortest"),
        "pivoted": plot.line(ax, "s", color=style.METHODS["pivoted"], label="basic (lesson 6)"),
    }
    plot.figure.legend(loc="outside upper left", ncols=3, handletextpad=0.3)

    steps = np.linspace(-2, 2, 41)
    chart.set(xlim=(-2.1, 2.1), ylim=(0, 3.6), xlabel="step along the line")
    curves = [plot.line(chart, color=color) for color in (style.INK, style.RESIDUAL)]
    dots = [plot.line(chart, "o", color=color) for color in (style.INK, style.RESIDUAL)]
    chart.legend(curves, ["length ‖x‖", "residual ‖b − Ax‖"], loc="upper center")

    def update(step: float, c: float) -> str:
        A, b = np.array([[1, c], [1, c]]), np.array([2, 3])
        found = {method: lstsq(A, b, method=method).x for method in marks}
        shortest, z, normal = found["svd"], unit([c, -1]), unit([1, c])
        X = shortest[:, None] + np.outer(z, np.append(steps, step))
        sizes = np.linalg.norm([X, b[:, None] - A @ X], axis=1)
        x, (length, residual) = X[:, -1], sizes[:, -1]
        for method, mark in marks.items():
            mark.set_data(found[method][:, None])
        solutions.set_data(shortest[:, None] + np.outer(z, [-9, 9]))
        null.set_data(np.outer(z, [-9, 9]))
        slope = np.degrees(np.arctan2(z[1], z[0]))
        null_label.set(position=-1.4 * z - 0.08 * normal, rotation=slope)
        circle.set_data(arc(length, 0, 360))
        corner.set(data=right_angle(shortest, z, -normal, 0.25), visible=abs(step) < 0.01)
        x_arrow.set(x, at=x + 0.24 * normal)
        for curve, dot, size in zip(curves, dots, sizes, strict=True):
            curve.set_data(steps, size[:-1])
            dot.set_data([step], size[-1:])
        return f"x = ({x[0]:z.3f}, {x[1]:z.3f})    ‖x‖ = {length:.3f}    ‖b − Ax‖ = {residual:.3f}"

    return Scene(
        plot,
        update,
        alt="The least squares solutions form a line parallel to the null space. The residual is "
        "the same all along it, and the shortest solution is where it touches a circle about 0.",
        step=slider("step", -2.0, 2.0, 1.2, 0.1),
        c=slider("c", 0.0, 4.0, 2.0, 0.25),
    )


def pinv_cutoff() -> Explorer:
    """Move σ₂/σ₁ = ε across the cut-off, and watch A⁺ and the solution of a noisy problem jump.

    A has the rows (1, 1), (ε, −ε) and (0, 0). There are two true x to choose from, and
    b = Ax + (0, 10⁻⁶, 0).
    """
    truths = choice("true x", {str(x): x for x in [(1, 0), (0.505, 0.495)]})
    return Explorer(_pinv_cutoff, true=truths)


def _cut_off(epsilon: float, rtol: float, true: ArrayLike) -> tuple[NDArray[Any], float, float]:
    """The solution, ‖A⁺‖ and the error of the solution."""
    A = np.array([[1, 1], [epsilon, -epsilon], [0, 0]])
    A_plus = pinv(A, rtol=rtol)
    x = A_plus @ (A @ true + [0, 1e-6, 0])
    return x, float(np.linalg.norm(A_plus, 2)), float(np.linalg.norm(x - true))


def _pinv_cutoff(true: ArrayLike) -> Scene:
    plot = Plot(310)
    axes = plot.figure.subplots(1, 2)
    grid = np.logspace(-12, 0, 25)
    # Whatever the cut-off, the answer is the one that keeps σ₂ or the one that drops it.
    kept, dropped = (
        np.array([_cut_off(e, rtol, true)[1:] for e in grid]).T for rtol in (0, 1 - 1e-9)
    )
    dropped[:, -1] = np.nan  # at ε = 1 no cut-off separates σ₂ from σ₁
    panels = []
    for ax, above, below, title, color, limits in zip(
        axes,
        kept,
        dropped,
        ("The norm ‖A⁺‖", "The error in x = A⁺b"),
        (style.FIT, style.RESIDUAL),
        ((1e-2, 1e14), (1e-8, 1e8)),
        strict=True,
    ):
        ax.set(xscale="log", yscale="log", xlim=(0.5e-12, 2), ylim=limits, title=title)
        ax.set(xlabel="ε = σ₂ / σ₁", xticks=np.logspace(-12, 0, 5))
        ax.plot(grid, above, "--", grid, below, "--", color=style.PALE, linewidth=1)
        ax.text(grid[6], above[6], "  σ₂ kept", color=style.GRAY, va="bottom")
        ax.text(1e-9, below[0] / 2, "σ₂ dropped", color=style.GRAY, va="top")
        edge = plot.line(ax, color=style.ACCENT, linewidth=1.2)
        name = plot.label(ax, "rtol", y=limits[1] / 8, color=style.ACCENT, ha="left")
        curve, dot = plot.line(ax, color=color), plot.line(ax, "o", color=color, markersize=7)
        panels.append((above, below, limits, edge, name, curve, dot))

    def update(epsilon: float, rtol: float) -> str:
        rtol *= 1 + 1e-9  # so that rounding does not decide the case ε = rtol
        x, *values = _cut_off(epsilon, rtol, true)
        cut = int(np.searchsorted(grid, rtol))
        for (above, below, limits, edge, name, curve, dot), y in zip(panels, values, strict=True):
            edge.set_data([rtol, rtol], limits)
            name.set_x(1.4 * rtol)
            curve.set_data(
                [*grid[:cut], np.nan, *grid[cut - 1 :]], [*below[:cut], np.nan, *above[cut - 1 :]]
            )
            dot.set_data([epsilon], [y])
        verdict = "σ₂ is kept: rank 2" if epsilon > rtol else "σ₂ counts as zero: rank 1"
        return (
            f"{verdict}    ‖A⁺‖ = {values[0]:.3g}    x = ({x[0]:.6g}, {x[1]:.6g})    "
            f"error {values[1]:.2g}"
        )

    return Scene(
        plot,
        update,
        alt="As ε shrinks, the norm of the pseudoinverse and the error in x grow like 1/ε. Both "
        "jump when ε reaches the cut-off, and stay constant below it.",
        epsilon=log_slider("ε", 1e-12, 1, 1e-3, per_decade=2),
        rtol=log_slider("rtol", 1e-11, 1e-1, 1e-10, per_decade=2),
    )


_SOLVERS = {"normal": "normal equations", "qr": "QR", "pivoted": "pivoted QR", "svd": "SVD"}


def four_solvers() -> Explorer:
    """Solve one problem in four ways, as its smallest singular value ε falls to nothing.

    A is 20 × 4 with the singular values 1, 1, 1 and ε, and b = Ax for a known x of length 1.
    """
    return Explorer(_four_solvers)


def _solve_four_ways(epsilon: float) -> dict[str, tuple[LeastSquares, float]]:
    """The result and the error of each method that gives an answer."""
    A, x = with_singular_values([1, 1, 1, epsilon], 20), np.full(4, 0.5)
    results = {}
    for method in _SOLVERS:
        try:
            result = lstsq(A, A @ x, method=method)
        except np.linalg.LinAlgError:
            continue
        results[method] = result, float(np.linalg.norm(result.x - x))
    return results


def _four_solvers() -> Scene:
    plot = Plot(310)
    chart, table = plot.figure.subplots(1, 2, width_ratios=(1, 1.05))
    grid, eps = np.logspace(-18, 0, 37), np.finfo(float).eps
    runs = [_solve_four_ways(epsilon) for epsilon in grid]
    chart.set(xscale="log", yscale="log", xlim=(0.4e-18, 2.5), ylim=(1e-17, 100))
    chart.set(xlabel="ε = σ₄ / σ₁", ylabel="error in x", xticks=np.logspace(-16, 0, 5))
    chart.set_yticks(np.logspace(-16, 0, 5))
    chart.axvspan(1e-19, 20 * eps, color=style.SUBSPACE, linewidth=0)
    chart.text(5e-17, 1e-8, "numerical rank 3", rotation=90, ha="center", va="center")
    level(chart, eps, "eps", x=0.25)
    table.set(xlim=(0, 1), ylim=(4.8, -0.8))
    table.axis("off")
    places = {"rank": 0.43, "‖x‖": 0.58, "‖b − Ax‖": 0.8, "error": 1.0}
    for heading, x in places.items():
        table.text(x, 0, heading, ha="right", va="center", color=style.GRAY)
    rows = {}
    for y, (method, name) in enumerate(_SOLVERS.items(), start=1):
        color = style.METHODS[method]
        errors = np.array([run[method][1] if method in run else np.nan for run in runs])
        chart.plot(grid, errors.clip(eps / 10), color=color, linewidth=1.4)
        table.axhline(y - 0.5, color=style.SUBSPACE, linewidth=1)
        table.text(0, y, name.replace("l e", "l\ne"), color=color, va="center", weight="bold")
        cells = [plot.label(table, x=x, y=y, ha="right") for x in places.values()]
        rows[method] = cells, plot.line(chart, "o", color=color, markersize=12 - 1.7 * y)

    def update(epsilon: float) -> str:
        results, digits = _solve_four_ways(epsilon), []
        for method, (cells, dot) in rows.items():
            dot.set_visible(method in results)
            if method in results:
                (x, residual, rank), error = results[method]
                dot.set_data([epsilon], [max(error, eps / 10)])
                texts = [f"{rank}", f"{np.linalg.norm(x):.2f}", f"{residual:.0e}", f"{error:.0e}"]
                verdict = f"{max(0, int(-np.log10(max(error, eps))))}"
            else:
                why = "Cholesky breaks down" if method == "normal" else "refuses: rank deficient"
                texts, verdict = ["", "", "", why], "no answer"
            for cell, text in zip(cells, texts, strict=True):
                cell.set_text(text)
            digits.append(f"{_SOLVERS[method]}: {verdict}")
        return "Correct digits.    " + "    ".join(digits)

    return Scene(
        plot,
        update,
        alt="The error of four least squares solvers against the smallest singular value. The "
        "normal equations fail first; only pivoted QR and the SVD go on once the rank drops.",
        epsilon=log_slider("ε", 1e-18, 1, 1e-6, per_decade=2),
    )
