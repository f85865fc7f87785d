"""The optional lesson on regularization: the Picard plot, two filters, and the choice of α."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.applications._deblurring import BlurredPhoto, tikhonov, truncation
from nla_course.applications.pictures import psnr
from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, log_slider, noise_choice
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import level
from nla_course.explorers.toolkit._uploads import Picture, as_picture, photo_upload, require_detail

_WIDTH = 2.0  # of the blur, in pixels
_ALPHAS = np.logspace(-5, 0, 21)
_NOISES = (1e-4, 1e-3, 1e-2)
_FILTERS = {"Tikhonov": tikhonov, "truncated SVD": truncation}


def _blurred(picture: Picture, noise: float) -> BlurredPhoto:
    require_detail(picture, 16)
    return BlurredPhoto(picture.pixels, _WIDTH, noise)


def picard_plot(photo: ArrayLike) -> Explorer:
    """Blur a gray photo, and set the coefficients of the noisy data against the singular values."""
    return Explorer(lambda: _picard_plot(as_picture(photo)))


def _picard_plot(picture: Picture) -> Scene:
    problem = _blurred(picture, 0)
    # Noise is the same in every orthonormal basis, so it can be added to the coefficients.
    pattern = np.random.default_rng(0).standard_normal(problem.sigma.size)
    order = np.argsort(-problem.sigma, axis=None)
    groups = np.array_split(order, 100)
    j = np.linspace(0, order.size, 100) / 1000

    def typical(values: NDArray[Any]) -> NDArray[Any]:
        return np.array([np.abs(values.ravel()[group]).mean() for group in groups])

    plot, sigma = Plot(320), typical(problem.sigma)
    left, right = plot.figure.subplots(1, 2, sharey=True)
    left.set(yscale="log", ylim=(1e-12, 1e6), yticks=np.logspace(-12, 6, 7), title="The data")
    left.plot(j, sigma, color=style.METHODS["svd"], label="σⱼ")
    data = plot.line(left, color=style.DATA, label="|uⱼᵀb|")
    right.plot(j, typical(problem.truth), color=style.GRAY, label="of the true photo")
    solved = plot.line(right, color=style.RESIDUAL, label="computed, |uⱼᵀb| / σⱼ")
    right.set_title("The coefficients of the solution")
    for ax, corner in [(left, "upper right"), (right, "lower left")]:
        ax.set_xlabel("j, in thousands")
        ax.legend(loc=corner)
    signal = typical(problem.data)

    def update(noise: float) -> str:
        sizes = typical(problem.data.ravel() + noise * pattern)
        data.set_data(j, sizes)
        solved.set_data(j, sizes / sigma)
        above = np.count_nonzero(signal > noise)
        return f"About {above}% of the coefficients stand above the noise; the rest are drowned."

    alt = "The data's coefficients fall with the singular values until they reach the noise level."
    noise = log_slider("noise", 1e-10, 1e-1, 1e-3, per_decade=1)
    return Scene(plot, update, alt, picture.note, noise=noise)


def deblur(photo: ArrayLike) -> Explorer:
    """Blur a gray photo, or one that you upload, add noise, and restore it with a filter."""
    method, levels = choice("filter", list(_FILTERS)), noise_choice(_NOISES, 1e-3)
    return Explorer(_deblur, method=method, noise=levels, picture=photo_upload(photo))


def _deblur(method: str, noise: float, picture: Picture) -> Scene:
    problem, X = _blurred(picture, noise), picture.pixels

    def restore(alpha: float) -> tuple[NDArray[Any], NDArray[Any], float]:
        """The filter factors, the solution's coefficients and its PSNR."""
        weights = _FILTERS[method](problem.sigma, alpha)
        y = problem.solution(weights)
        return weights, y, psnr(problem.truth, y)

    plot, before = Plot(300), psnr(X, problem.blurred)
    axes = plot.figure.subplot_mosaic("brf;brq", width_ratios=(1.5, 1.5, 1))
    plot.photo(axes["b"], X.shape).set(problem.blurred)
    axes["b"].set_title(f"Blurred: {before:.1f} dB")
    restored, title = plot.photo(axes["r"], X.shape), plot.moving(axes["r"].set_title("Restored"))
    sigmas, qualities = np.logspace(-6, 0.5, 300), [restore(alpha)[2] for alpha in _ALPHAS]
    axes["f"].set(
        xscale="log", xlim=(1e-6, 3), ylim=(-0.1, 1.1), xlabel="σ", ylabel="filter factor"
    )
    factors = plot.line(axes["f"], color=style.ACCENT)
    axes["q"].plot(_ALPHAS, qualities, color=style.FIT)
    level(axes["q"], before, "blurred", va="top")
    axes["q"].set(xscale="log", xlim=(1e-6, 3), xlabel="α", ylabel="PSNR (dB)")
    axes["q"].set_ylim(bottom=min(0, before))
    here = plot.line(axes["q"], "o", color=style.FIT)

    def update(alpha: float) -> str:
        weights, y, after = restore(alpha)
        restored.set(problem.picture(y))
        title.set_text(f"Restored: {after:.1f} dB".replace("-", "−"))
        factors.set_data(sigmas, _FILTERS[method](sigmas, alpha))
        here.set_data([alpha], [after])
        return f"{weights.mean():.1%} of the terms are let through    gain {after - before:+.1f} dB"

    alt = "A blurred photo and its restoration, with the filter and the quality against α."
    return Scene(plot, update, alt, picture.note, alpha=log_slider("α", 1e-5, 1, 1e-2))


def l_curve(photo: ArrayLike) -> Explorer:
    """Trace the L-curve of a blurred gray photo, and compare three rules for Tikhonov's α."""
    levels = noise_choice(_NOISES, 1e-3)
    return Explorer(lambda noise: _l_curve(as_picture(photo), noise), noise=levels)


def _l_curve(picture: Picture, noise: float) -> Scene:
    problem, X, alphas = _blurred(picture, noise), picture.pixels, np.logspace(-5, 0, 51)

    def solve(alpha: float) -> NDArray[Any]:
        return problem.solution(tikhonov(problem.sigma, alpha))

    sweep, before = problem.sweep(alphas), psnr(X, problem.blurred)
    qualities = np.array([psnr(problem.truth, solve(alpha)) for alpha in alphas])
    corner = sweep.corner()
    rules = [
        ("corner", corner, "s", style.RESIDUAL),
        ("cross-validation", sweep.cross_validation(), "D", style.DATA),
        ("discrepancy", sweep.discrepancy(problem.noise_norm), "^", style.ACCENT),
    ]

    plot = Plot(300)
    curve, chart, ax = plot.figure.subplots(1, 3, width_ratios=(1, 1, 1.2))
    curve.loglog(sweep.residuals, sweep.lengths, color=style.GRAY)
    curve.set(xlabel="residual ‖b − Ax‖", ylabel="size ‖x‖", title="The L-curve")
    curve.xaxis.set_major_formatter("{x:g}")
    curve.xaxis.set_minor_formatter("")
    chart.semilogx(alphas, qualities, color=style.GRAY)
    chart.set(xlabel="α", ylabel="PSNR (dB)", title="What the rules cannot see")
    chart.set(ylim=(min(before, qualities[corner]) - 6, max(before, *qualities) + 1.5))
    chart.set_xticks([1e-4, 1e-2, 1])
    level(chart, before, "blurred")
    for name, i, marker, color in rules:
        label = f"{name}: {qualities[i]:.1f} dB"
        curve.plot(sweep.residuals[i], sweep.lengths[i], marker, color=color, label=label)
        chart.plot(alphas[i], qualities[i], marker, color=color)
    plot.figure.legend(loc="outside upper left", ncols=3, handletextpad=0.2)
    ring = {"color": style.FIT, "markersize": 12, "fillstyle": "none", "markeredgewidth": 2}
    on_curve, on_chart = (plot.line(axes, "o", **ring) for axes in (curve, chart))
    shown = plot.photo(ax, X.shape)

    def update(alpha: float) -> str:
        i = np.abs(np.log(alphas / alpha)).argmin()
        residual, length, quality = sweep.residuals[i], sweep.lengths[i], qualities[i]
        shown.set(problem.picture(solve(alpha)))
        on_curve.set_data([residual], [length])
        on_chart.set_data([alpha], [quality])
        return f"‖b − Ax‖ = {residual:.3g}    ‖x‖ = {length:.4g}    PSNR {quality:.1f} dB"

    alt = "The L-curve and the PSNR against α, each with the choices of three rules marked on it."
    alpha = log_slider("α", alphas[0], alphas[-1], alphas[corner], per_decade=10)
    return Scene(plot, update, alt, picture.note, alpha=alpha)
