"""Lesson 01: polynomials fitted to a table."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._pictures import Still
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import level
from nla_course.explorers.toolkit._table_upload import (
    TableUpload,
    is_numbered,
    measurements,
    rows_to_draw,
)
from nla_course.files import Table
from nla_course.files._as_table import as_table
from nla_course.linalg import lstsq

_MAX_DEGREE = 30
_MAX_ROWS = 5000
_VARIABLES = {"scaled to [−1, 1]": True, "as given": False}


@style.styled
def fit_and_residual(
    t: ArrayLike, y: ArrayLike, fitted: ArrayLike, xlabel: str = "t", ylabel: str = "y"
) -> Still:
    """Draw data with fitted values, and the residual beside them."""
    t, y, fitted = (np.asarray(v, float) for v in (t, y, fitted))
    plot = Plot(270)
    left, right = plot.figure.subplots(1, 2, sharex=True)
    left.plot(t, y, ".", color=style.DATA, markersize=2, label="measured, y")
    left.plot(t, fitted, color=style.FIT, label="fitted, Ac")
    left.set_ylabel(ylabel, parse_math=False)
    left.legend(markerscale=3)
    right.axhline(0, color=style.PALE, linewidth=1)
    right.plot(t, y - fitted, color=style.RESIDUAL, linewidth=0.7)
    right.set_ylabel("residual, y − Ac")
    for ax in (left, right):
        ax.set_xlabel(xlabel, parse_math=False)
    return Still(plot, f"Left: {ylabel} against {xlabel} with a fitted curve. Right: the residual.")


def polynomial_fit(data: Table | Mapping[str, ArrayLike] | ArrayLike) -> Explorer:
    """Fit polynomials of rising degree by the normal equations, and watch cond(A) grow.

    `data` is a table from `nla_course.read_table`, a pandas DataFrame, columns by name, or a
    matrix. The second column is fitted against the first until you choose others. The explorer
    also takes an uploaded table.
    """
    given = as_table(data)
    pair = isinstance(data, Mapping) and len(given.columns) == 2  # leaves nothing to choose
    return Explorer(
        lambda data: _polynomial_fit(data, not (pair and data is given)), data=TableUpload(given)
    )


class _Problem(NamedTuple):
    t: NDArray[Any]
    y: NDArray[Any]
    best_rms: NDArray[Any]  # by degree
    systems: dict[bool, NDArray[Any]]  # by whether t is scaled: see _system
    cond: dict[bool, list[float]]  # likewise, then by degree
    remark: str

    def design(self, t: NDArray[Any], degree: int, scaled: bool) -> NDArray[Any]:
        s = _to_unit_interval(t, self.t) if scaled else t
        with np.errstate(over="ignore"):
            return np.vander(s, degree + 1, increasing=True)


def _to_unit_interval(t: NDArray[Any], data: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(2 * (t - data.min()) / np.ptp(data) - 1)


def _system(design: Callable[[Any], Any], t: NDArray[Any], y: NDArray[Any]) -> NDArray[Any]:
    """[y A], or for a long table the R of its QR factorization, found a block of rows at a time.

    R has few rows, and yet the same normal equations, residual norms and condition numbers.
    """
    M: Any = None
    for rows in (slice(i, i + _MAX_ROWS) for i in range(0, len(t), _MAX_ROWS)):
        block = np.column_stack([y[rows], design(t[rows])])
        M = block if M is None else np.linalg.qr(np.vstack([M, block]), "r")
    return np.asarray(M)


def _problem(t: NDArray[Any], y: NDArray[Any], names: str) -> _Problem:
    whole = np.isfinite(t) & np.isfinite(y)
    remark = "" if whole.all() else f"Rows left out for a blank: {np.sum(~whole)}. "
    t, y = t[whole], y[whole]
    if len(t) > _MAX_ROWS:
        remark += f"All {len(t):,} rows are fitted; {_MAX_ROWS:,} are drawn, picked at random."
    top = min(_MAX_DEGREE, np.unique(t).size - 1)
    if top < 1:
        raise ValueError(f"Fitting {names} needs two complete rows with different values of t.")
    # Chebyshev polynomials span the same spaces and are well conditioned: the yardstick.
    M = _system(partial(np.polynomial.chebyshev.chebvander, deg=top), _to_unit_interval(t, t), y)
    Q = np.linalg.qr(M[:, 1:]).Q
    residuals = M[:, :1] - np.cumsum(Q * (M[:, 0] @ Q), axis=1)
    problem = _Problem(t, y, np.sqrt(np.sum(residuals**2, axis=0) / len(t)), {}, {}, remark)
    for scaled in (True, False):
        M = problem.systems[scaled] = _system(
            partial(problem.design, degree=top, scaled=scaled), t, y
        )
        conds = problem.cond[scaled] = []
        for degree in range(top + 1):
            A = M[:, 1 : degree + 2]
            conds.append(float(np.linalg.cond(A)) if np.isfinite(A).all() else np.inf)
            if conds[-1] > 1e17:  # rounding hides the true value from here on
                conds += [np.inf] * (top - degree)
                break
    return problem


def _first_pair(table: Table) -> tuple[str, str]:
    """The columns to begin with: the first two that can be fitted, and rather named ones."""
    useful = measurements(table)
    named = [name for name in useful if not is_numbered(name)]
    names = [*(named if len(named) > 1 else useful), *table.columns]
    for x_name, y_name in permutations(dict.fromkeys(names[:30]), 2):
        t = table[x_name][~np.isnan(table[x_name, y_name]).any(axis=1)]
        if t.size and np.ptp(t) > 0:
            return x_name, y_name
    return table.columns[0], table.columns[1]


def _polynomial_fit(table: Table, choose: bool) -> Scene:
    if len(table.columns) < 2:
        raise ValueError(" ".join(["A curve needs two columns of numbers.", *table.notes]))
    first, second = _first_pair(table)

    @lru_cache(maxsize=1)
    def problem_for(x_name: str, y_name: str) -> _Problem:
        p = _problem(table[x_name], table[y_name], f"{y_name} against t = {x_name}")
        wide, tall = np.ptp(p.t), np.ptp(p.y) or max(abs(p.y[0]), 1)
        ax.set_xlim(p.t.min() - 0.04 * wide, p.t.max() + 0.2 * wide)
        ax.set_ylim(p.y.min() - 0.15 * tall, p.y.max() + 0.45 * tall)
        ax.set_xlabel(f"t = {x_name[:50]}", parse_math=False)
        ax.set_ylabel(y_name[:35], parse_math=False)
        drawn = rows_to_draw(p.t.size, _MAX_ROWS)
        points.set(data=(p.t[drawn], p.y[drawn]), markersize=2 if p.t.size > 300 else 6)
        for scaled, curve in curves.items():
            curve.set_data(range(len(p.cond[scaled])), p.cond[scaled])
        return p

    plot = Plot(290)
    plot.figure.set_layout_engine("none")  # fixed margins, with room for any column's tick labels
    ax = plot.figure.add_axes((0.095, 0.165, 0.49, 0.74), title="The fit, and where it heads")
    chart = plot.figure.add_axes((0.68, 0.165, 0.3, 0.74), title="The condition of A")
    (points,) = ax.plot([], [], ".", color=style.DATA, alpha=0.6)
    fit = plot.line(ax, color=style.FIT)
    verdict = plot.label(ax, x=0.03, y=0.96, transform=ax.transAxes, color=style.RESIDUAL)
    verdict.set(ha="left", va="top")
    chart.set(xlim=(-1, _MAX_DEGREE + 1), yscale="log", ylim=(0.3, 1e18), xlabel="degree")
    chart.set(ylabel="cond(A)", yticks=np.logspace(0, 16, 5))
    level(chart, np.finfo(float).eps ** -0.5, "cond² = 1/eps", x=0.17)
    curves = {
        scaled: chart.plot([], [], "-" if scaled else "--", color=style.GRAY, label=f"t {name}")[0]
        for name, scaled in _VARIABLES.items()
    }
    chart.legend(loc="upper right", fontsize=8.5)
    here = plot.line(chart, "o", color=style.FIT, markersize=7, clip_on=False)

    def update(degree: int, scaled: bool, x_name: str = first, y_name: str = second) -> str:
        p = problem_for(x_name, y_name)
        if degree >= p.best_rms.size:
            raise np.linalg.LinAlgError(f"t takes only {p.best_rms.size} different values.")
        cond = p.cond[scaled][degree]
        here.set_data([degree], [min(cond, 1e18)])
        size = f"cond(A) = {cond:.2g}" if cond < 1e17 else "cond(A) > 1e17"
        best = f"least possible RMS {p.best_rms[degree]:.4g}\n{p.remark}".strip()
        A, y = np.ascontiguousarray(p.systems[scaled][:, 1 : degree + 2]), p.systems[scaled][:, 0]
        grid = np.linspace(*ax.get_xlim(), 300)
        try:
            c = lstsq(A, y, method="normal").x
        except ValueError:  # Cholesky has failed, or the powers of t have overflowed
            fit.set_data([], [])
            verdict.set_text(f"No fit of degree {degree}: Cholesky breaks down.\n{_BREAKDOWN}")
            return f"{size}    Cholesky breaks down    {best}"
        verdict.set_text("")
        fit.set_data(grid, p.design(grid, degree, scaled) @ c)
        rms = np.sqrt(np.sum((y - A @ c) ** 2) / p.t.size)
        return f"{size}    RMS residual {rms:.4g}    {best}"

    top = problem_for(first, second).best_rms.size - 1
    if choose:  # another column may allow a higher degree
        top = min(_MAX_DEGREE, len(table) - 1)
    controls = {"degree": slider("degree", 0, top, 1), "scaled": choice("t", _VARIABLES)}
    if choose:
        controls |= {"y_name": choice("fit", table.columns, second)}
        controls |= {"x_name": choice("against", table.columns, first)}
    alt = "A polynomial fitted to the data, and the condition number of A against the degree."
    return Scene(plot, update, alt, " ".join(table.notes), **controls)


_BREAKDOWN = "The computed AᵀA is not positive definite."
