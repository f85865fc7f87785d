"""The optional lesson on computing the SVD: power iteration, and the two phases of ``nla.svd``."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._matrix_view import number, subscript
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import level
from nla_course.explorers.toolkit._stepper import step_scene, stepper
from nla_course.linalg._steps import Step, svd_steps


def power_iteration() -> Explorer:
    """Multiply a vector again and again by T, or by a shifted inverse, and watch its parts.

    T is symmetric, with the eigenvalues 25, 16, 9, 4 and 1.
    """
    # No shift is marked by infinity, since a list takes None to mean that nothing is chosen.
    shifts = {"T": np.inf, "T⁻¹": 0.0} | {f"(T − {mu:g}I)⁻¹": mu for mu in (8.0, 8.9, 12.5)}
    return Explorer(_power_iteration, shift=choice("multiply by", shifts))


def _power_iteration(shift: float) -> Scene:
    values, steps, eps = np.arange(5.0, 0, -1) ** 2, np.arange(16), np.finfo(float).eps
    # In the basis of its eigenvectors T is diagonal, and the entries of x are its parts.
    factors = np.abs(values if shift == np.inf else 1 / (values - shift))
    parts = factors ** steps[:, None]
    parts /= np.linalg.norm(parts, axis=1, keepdims=True)
    first, second = np.argsort(-factors, kind="stable")[:2]
    sines = np.linalg.norm(np.delete(parts, first, axis=1), axis=1)
    names = [f"v{subscript(j)}" for j in range(5)]

    plot = Plot(280)
    ax, chart = plot.figure.subplots(1, 2)
    ax.set(ylim=(0, 1.05), title="The parts of x, which has length 1", ylabel="|vⱼᵀx|")
    ticks = [f"{v}\n{x:g}\n{f:.3g}" for v, x, f in zip(names, values, factors, strict=True)]
    ax.set_xticks([-1.1, *range(5)], ["\neigenvalue\nfactor", *ticks])
    ax.tick_params(axis="x", length=0)
    colours = [style.FIT if j == first else style.RESIDUAL for j in range(5)]
    bars = [plot.moving(bar) for bar in ax.bar(range(5), 0, 0.6, color=colours)]
    ax.set_xlim(-1.1, 4.5)
    chart.set(yscale="log", ylim=(eps / 30, 5), xlim=(-0.5, 15.5), xticks=steps[::3], xlabel="step")
    chart.set(title=f"What is not along {names[first]}", yticks=np.logspace(-16, 0, 5))
    ratio = factors[second] / factors[first]
    chart.plot(
        steps, ratio**steps, "--", color=style.REFERENCE, lw=1, label=f"× {ratio:.2g} a step"
    )
    chart.legend(loc="upper right" if ratio < 0.4 else "center right")
    level(chart, eps, "eps")
    trail = plot.line(chart, "o-", color=style.RESIDUAL, markersize=3)

    def update(step: int) -> str:
        for bar, part in zip(bars, parts[step], strict=True):
            bar.set_height(part)
        trail.set_data(steps[: step + 1], sines[: step + 1].clip(eps / 15))
        quotient = parts[step] ** 2 @ values
        return f"not along {names[first]}: {sines[step]:.2g}    xᵀTx = {quotient:.8g}"

    alt = "The part of x with the largest factor takes over. The rest shrinks by a steady ratio."
    return Scene(plot, update, alt, step=slider("step", 0, steps[-1], 2))


def _phases(A: NDArray[Any]) -> tuple[list[Step], list[Step]]:
    """Each begins with its starting matrix. The second is cut down to the square block."""
    steps, p = svd_steps(A), min(A.shape)
    end = sum(step.kind in ("start", "reflect", "skip") for step in steps)
    return steps[:end], [replace(step, matrix=step.matrix[:p, :p]) for step in steps[end - 1 :]]


def _second_diagonal(step: Step, A: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(np.abs(step.matrix.diagonal(1 if len(A) >= A.shape[1] else -1)))


def bidiagonal_steps(A: ArrayLike) -> Explorer:
    """Step through the reflectors with which ``nla.svd`` makes A bidiagonal.

    A has at most 8 rows and 6 columns. Another can be typed under the picture.
    """
    alt = "A reflector from the left clears a column, or one from the right clears a row."
    return stepper(lambda A: step_scene(_phases(A)[0], alt), A)


def sweep_steps(A: ArrayLike) -> Explorer:
    """Step through the rotations with which ``nla.svd`` makes the bidiagonal matrix diagonal.

    A has at most 8 rows and 6 columns. Another can be typed under the picture.
    """
    return stepper(_sweep_steps, A)


def _sweep_steps(A: NDArray[Any]) -> Scene:
    steps = _phases(A)[1]

    def remark(i: int) -> str:
        sizes = ", ".join(map(number, _second_diagonal(steps[i], A))) or "none"
        count = f"Sweep {steps[i].sweep} of {steps[-1].sweep}. " if steps[i].sweep else ""
        return f"{count}Sizes beside the diagonal: {sizes}."

    alt = "One rotation of a sweep, which moves the bulge down the bidiagonal matrix."
    return step_scene(steps, alt, remark=remark, fill_in="the bulge")


def svd_convergence(A: ArrayLike) -> Explorer:
    """Watch the superdiagonal vanish, and the diagonal reach the singular values, sweep by sweep.

    A has at most 8 rows and 6 columns. Another can be typed under the picture.
    """
    return stepper(_svd_convergence, A)


def _svd_convergence(A: NDArray[Any]) -> Scene:
    steps = _phases(A)[1]
    S = steps[-1].matrix.diagonal()
    if steps[-1].sweep == 0:
        raise ValueError("This matrix needs no sweep, so there is nothing to watch. Try another.")
    after = list({step.sweep: step for step in steps[:-1]}.values())  # the last step of each
    eps, sweeps = np.finfo(float).eps, np.arange(len(after))
    beside = np.array([_second_diagonal(step, A) / S[0] for step in after]).clip(eps / 20)
    diagonal = np.abs([step.matrix.diagonal() for step in after])

    plot = Plot(310)
    left, right = plot.figure.subplots(1, 2, sharex=True)
    left.set(yscale="log", ylim=(eps / 60, 5), xlabel="sweep", title="Superdiagonal, |fⱼ| / σ₁")
    right.set(ylim=(0, 1.08 * S[0]), xlabel="sweep", title="Diagonal |dⱼ|; dotted: the σⱼ")
    left.set_xlim(-0.4, sweeps[-1] + 0.4)
    left.xaxis.set_major_locator(MaxNLocator(integer=True))
    level(left, eps, "eps")
    for sigma in S:
        level(right, sigma, "")
    trails = [
        (plot.line(ax, "o-", color=f"C{j}", markersize=3, label=f"j = {j + 1}"), history)
        for ax, values in [(left, beside), (right, diagonal)]
        for j, history in enumerate(values.T)
    ]
    plot.figure.legend(handles=[line for line, _ in trails[-len(S) :]], loc="outside right center")

    def update(sweep: int) -> str:
        for line, history in trails:
            line.set_data(sweeps[: sweep + 1], history[: sweep + 1])
        sizes = enumerate(_second_diagonal(after[sweep], A))
        return "    ".join(f"|f{subscript(j)}| = {size:.2g}" for j, size in sizes)

    alt = "The superdiagonal entries plunge to zero one after another, within a few sweeps each."
    return Scene(plot, update, alt, sweep=slider("sweep", 0, sweeps[-1], min(4, sweeps[-1])))
