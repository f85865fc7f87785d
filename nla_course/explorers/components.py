"""Lesson 10: principal components in the plane, in space, and of a table."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.applications import pca
from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import Arrow, direction, plane, segments
from nla_course.explorers.toolkit._table_upload import TableUpload, rows_to_draw
from nla_course.files import Table
from nla_course.files._as_table import as_table
from nla_course.linalg._checks import as_array

_MAX_POINTS, _MAX_VARIABLES, _MAX_GROUPS = 2000, 12, 6
_SHAPE = 0.75  # the height of the plot of scores, over its width


def _centred(X: ArrayLike, columns: int) -> tuple[NDArray[Any], pca.PCA]:
    X = as_array(X, "X")
    if X.shape[1] != columns or len(X) <= columns:
        raise ValueError(f"X needs {columns} columns and more rows than that, not shape {X.shape}")
    model = pca.fit(X)
    return X - model.mean, model


def best_line(X: ArrayLike) -> Explorer:
    """Turn a line through the mean of points in the plane, which are the rows of X."""
    return Explorer(lambda: _best_line(*_centred(X, 2)))


def _best_line(X: NDArray[Any], model: pca.PCA) -> Scene:
    plot, total = Plot(330), float(model.variances.sum())
    reach = 1.08 * np.linalg.norm(X, axis=1).max()
    ax, chart = plot.figure.subplots(1, 2)
    plane(ax, (-reach, reach), (-reach, reach))
    ax.plot(*X.T, "o", color=style.DATA, markersize=4)
    regression = np.degrees(np.arctan2(X[:, 0] @ X[:, 1], X[:, 0] @ X[:, 0])) % 180
    dashed = {"color": style.INK, "linestyle": "--", "linewidth": 1}
    name = f"regression line, {regression:.0f}°"
    ax.plot(*np.outer(direction(regression), [-reach, reach]), label=name, **dashed)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=0)
    drops = plot.line(ax, color=style.RESIDUAL, linewidth=0.7)
    line = plot.line(ax, color=style.FIT, linewidth=1)
    feet = plot.line(ax, "o", color=style.FIT, markersize=3.5)

    def variance(angle: float) -> float:
        return float(np.var(X @ direction(angle), ddof=1))

    angles = range(181)
    along = np.array([variance(angle) for angle in angles])
    chart.plot(angles, along, color=style.FIT, label="along the line")
    chart.plot(angles, total - along, color=style.RESIDUAL, label="across it")
    chart.plot([regression] * 2, [0, total], **dashed)
    chart.set(
        xticks=range(0, 181, 45), ylim=(0, 1.15 * total), xlabel="angle of the line (degrees)"
    )
    chart.set_ylabel("variance")
    chart.legend(loc="upper center", ncols=2, borderaxespad=0)
    dots = [plot.line(chart, "o", color=c, markersize=7) for c in (style.FIT, style.RESIDUAL)]

    def update(angle: int) -> str:
        w, kept = direction(angle), variance(angle)
        shadows = np.outer(w, X @ w)
        line.set_data(np.outer(w, [-reach, reach]))
        drops.set_data(segments(X.T, shadows))
        feet.set_data(shadows)
        for dot, value in zip(dots, (kept, total - kept), strict=True):
            dot.set_data([angle], [value])
        return (
            f"variance along the line {kept:.3f}    across it {total - kept:.3f}    sum {total:.3f}"
        )

    alt = (
        "Points projected onto a line, and their regression line. "
        "The variance along the line peaks where that across it is least."
    )
    return Scene(plot, update, alt, angle=slider("line (degrees)", 0, 180, 110, 2))


def flatten_cloud(X: ArrayLike) -> Explorer:
    """Project points in space, which are the rows of X, onto their first k principal directions."""
    return Explorer(lambda: _flatten_cloud(*_centred(X, 3)))


def _flatten_cloud(X: NDArray[Any], model: pca.PCA) -> Scene:
    plot, reach = Plot(340), np.linalg.norm(X, axis=1).max()
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(2.2, 1))
    plane(ax, (-1.25 * reach, 1.25 * reach), (-0.8 * reach, 0.8 * reach))
    frame = plot.line(ax, color=style.PALE, linewidth=1)
    drops = plot.line(ax, color=style.RESIDUAL, linewidth=0.6)
    given = plot.line(ax, "o", color=style.DATA, markersize=3.5)
    kept = plot.line(ax, "o", color=style.FIT, markersize=3.5)
    arrows = [Arrow(plot, ax, style.INK, name, linewidth=1.3) for name in ("v₁", "v₂", "v₃")]
    # Each arrow reaches past the points. One that faces the viewer still needs its label backed.
    lengths = np.maximum(np.abs(model.scores).max(axis=0) + 0.12 * reach, 0.55 * reach)
    for arrow in arrows:
        arrow.label.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 1, "alpha": 0.9})
    chart.bar(["v₁", "v₂", "v₃"], 100 * model.explained, color=style.RESIDUAL, width=0.6)
    bars = chart.bar(range(3), 100 * model.explained, color=style.FIT, width=0.6)
    chart.set(ylabel="share of the variance (%)", title="Kept and dropped")
    for bar in bars:
        plot.moving(bar)
    half_sides = np.abs(model.scores[:, :2]).max(axis=0)
    corners = ([[1, 1], [1, -1], [-1, -1], [-1, 1], [1, 1]] * half_sides) @ model.components[:2]

    def update(k: int, turn: int) -> str:
        (c, s), (flat, rise) = direction(turn), direction(15)
        camera = np.array([[c, s, 0], [-rise * s, rise * c, flat]])
        points, shadows = camera @ X.T, camera @ (model.reconstruct(k) - model.mean).T
        frame.set(data=camera @ corners.T, visible=k == 2)
        drops.set_data(segments(points, shadows))
        given.set_data(points)
        kept.set_data(shadows)
        for j, (arrow, bar) in enumerate(zip(arrows, bars, strict=True)):
            arrow.set(lengths[j] * camera @ model.components[j])
            bar.set_visible(j < k)
        return f"{k} of 3 components keep {model.explained[:k].sum():.1%} of the variance"

    alt = "A cloud of points in space and its projection onto the best line or the best plane."
    return Scene(plot, update, alt, k=slider("k", 1, 3, 2), turn=slider("view", 0, 355, 0, 5))


def principal_components(table: Table | ArrayLike) -> Explorer:
    """Plot the rows of a table, or of one that you upload, by two of their principal components.

    `table` may also be a pandas DataFrame or a matrix. Tick the numeric columns to use. The first
    text column with two to six values colours the points.
    """
    data = TableUpload(as_table(table), ticks=True)
    scaling = choice("variables", {"scaled to variance 1": True, "in their own units": False})
    return Explorer(_principal_components, scale=scaling, table=data)


def _groups(table: Table) -> dict[str, NDArray[np.bool_]]:
    for labels in table.labels.values():
        if 2 <= len(names := Counter(labels)) <= _MAX_GROUPS:
            return {name[:20] or "(blank)": np.array(labels, object) == name for name in names}
    return {"": np.ones(len(table), bool)}


def _principal_components(scale: bool, table: Table) -> Scene:
    table = table.complete() if np.isnan(table.values).any() else table
    if len(table.columns) < 2 or len(table) < 3:
        need = "PCA needs at least two columns of numbers, ticked, and three complete rows."
        raise ValueError(" ".join([need, *table.notes]))
    model, groups, notes = pca.fit(table.values, scale=scale), _groups(table), list(table.notes)
    drawn, d = rows_to_draw(len(table), _MAX_POINTS), len(table.columns)
    if len(drawn) < len(table):
        notes.append(f"{len(drawn):,} rows are drawn, picked at random; all are used.")
    if d > _MAX_VARIABLES:
        notes.append(f"The weights of the first {_MAX_VARIABLES} of {d} variables are drawn.")
    top, d = min(len(model.components), _MAX_VARIABLES), min(d, _MAX_VARIABLES)
    scores = model.scores[drawn, :top]

    plot = Plot(295)
    axes = plot.figure.subplot_mosaic("sw;se", width_ratios=(1.7, 1), height_ratios=(1.6, 1))
    ax, weights, shares = axes["s"], axes["w"], axes["e"]
    reach = np.abs(scores).max(axis=0)
    half = max(1.05 * reach[0], 1.2 * reach[1:].max(initial=0) / _SHAPE)
    ax.set(xlim=(-half, half), ylim=(-_SHAPE * half, _SHAPE * half), aspect="equal")
    ax.set(xlabel="component 1", ylabel="component j, on the same scale")
    clouds = [plot.line(ax, m, markersize=3.5, alpha=0.8) for m in "os^vDP"[: len(groups)]]
    if len(groups) > 1:
        tight = {"handletextpad": 0, "borderpad": 0, "borderaxespad": 0.2, "labelspacing": 0.2}
        legend = plot.figure.legend(clouds, [*groups], loc="outside upper left", ncols=3, **tight)
        for text in legend.get_texts():
            text.set_parse_math(False)
    weights.set_yticks(range(d), [name[:22] for name in table.columns[:d]], parse_math=False)
    weights.tick_params(axis="y", labelsize=min(8.5, 78 / d))
    weights.set(xlim=(-1.1, 1.1), ylim=(d - 0.5, -0.5), title="Weights in v₁ (gray) and vⱼ")
    weights.axvline(0, color=style.GRAY, linewidth=1)
    weights.barh(np.arange(d) - 0.2, model.components[0, :d], 0.38, color=style.PALE)
    bars = [plot.moving(bar) for bar in weights.barh(np.arange(d) + 0.2, 0, 0.38, color=style.FIT)]
    shares.bar(range(1, top + 1), 100 * model.explained[:top], color=style.PALE)
    shares.set(xticks=range(1, top + 1), xlabel="j", ylabel="variance (%)", ylim=(0, 100))
    marked = plot.moving(shares.bar(1, 0, color=style.FIT)[0])

    # Only these outlive this call, so that a long table's copies can be freed.
    rows, directions, explained = len(table), model.components, model.explained
    members = [group[drawn] for group in groups.values()]

    def update(j: int) -> str:
        for cloud, group in zip(clouds, members, strict=True):
            cloud.set_data(scores[group][:, [0, j - 1]].T)
        for bar, weight in zip(bars, directions[j - 1], strict=False):
            bar.set_width(weight)
        marked.set(x=j - 0.4, height=100 * explained[j - 1])
        return (
            f"{rows:,} rows    component {j} holds {explained[j - 1]:.2%} of the variance    "
            f"the first holds {explained[0]:.2%}    1 to {j} hold {explained[:j].sum():.2%}"
        )

    alt = "The rows of a table by two principal components, with each variable's weight in them."
    return Scene(plot, update, alt, " ".join(notes), j=slider("component j", 1 + (top > 2), top, 2))
