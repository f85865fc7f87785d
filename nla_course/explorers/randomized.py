"""The optional lesson on the randomized SVD: what random vectors catch, and what that costs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._uploads import Picture, as_picture
from nla_course.linalg import randomized_svd

_J = np.arange(1, 201)
_SPECTRA = {"fast, 0.7ʲ": 0.7 ** (_J - 1), "slow, 1/j": 1 / _J, "very slow, 1/√j": _J**-0.5}


def random_range() -> Explorer:
    """See how much of each singular vector lies in the span of a few random samples."""
    return Explorer(_random_range, decay=choice("decay", list(_SPECTRA), "slow, 1/j"))


def _random_range(decay: str) -> Scene:
    # Gaussian vectors look alike in every orthonormal basis, so a diagonal matrix stands for all.
    S, j = _SPECTRA[decay], _J[:50]
    A, plot = np.diag(S), Plot(300)
    left, right = plot.figure.subplots(1, 2, width_ratios=(1, 1.5))
    left.set(yscale="log", ylim=(1e-8, 2e2), xlabel="j", title="What the samples see")
    left.plot(j, S[:50], color=style.DATA, linewidth=4, label="σⱼ")
    powered = plot.line(left, color=style.ACCENT, label="σⱼ to the power 2q + 1")
    left.legend(loc="upper right")
    right.set(
        xlim=(0, 51), ylim=(0, 1.05), xlabel="j", title="The part of uⱼ that is caught, ‖Qᵀuⱼ‖²"
    )
    ideal = plot.line(right, ":", color=style.REFERENCE, linewidth=1.2, label="the ideal")
    caught = plot.line(right, "o-", color=style.FIT, markersize=4, linewidth=1)
    right.legend(loc="upper right")

    def update(samples: int, q: int) -> str:
        Q = randomized_svd(A, samples, rng=1, oversample=0, power_steps=q).U
        shares = np.sum(Q**2, axis=1)
        powered.set_data(j, S[:50] ** (2 * q + 1))
        ideal.set_data([0, samples + 0.5, samples + 0.5, 51], [1, 1, 0, 0])
        caught.set_data(j, shares[:50])
        leading = int(np.logical_and.accumulate(shares > 0.9).sum())
        return f"Leading singular vectors that are over 90% caught: {leading}"

    alt = "Random samples catch the leading singular vectors, and more sharply after power steps."
    samples, q = slider("samples ℓ", 2, 30, 15), slider("power steps q", 0, 3)
    return Scene(plot, update, alt, samples=samples, q=q)


def randomized_photo(photo: ArrayLike) -> Explorer:
    """Approximate a gray photo at rank 20 by the randomized SVD, against the best possible."""
    return Explorer(lambda: _randomized_photo(as_picture(photo)))


def _randomized_photo(picture: Picture) -> Scene:
    A, k = picture.pixels, np.arange(1, 21)
    S = np.linalg.svdvals(A)
    if S.size < 21 or S[20] <= 1e-6 * S[0]:
        raise ValueError("The photo must have a rank above 20, or there is no error to compare.")

    def errors(values: NDArray[Any]) -> NDArray[Any]:
        """Each truncation is an orthogonal projection of A, so Pythagoras gives its error."""
        return np.asarray(np.sqrt(1 - np.cumsum(values[:20] ** 2) / (S @ S)) * 100)

    plot, best = Plot(310), errors(S)
    ax, chart = plot.figure.subplots(1, 2, width_ratios=(1.2, 1))
    shown = plot.photo(ax, A.shape)
    ax.set_title("Rank 20, from random samples")
    chart.fill_between(k, best, color=style.METHODS["svd"], alpha=0.15, linewidth=0)
    chart.plot(k, best, color=style.METHODS["svd"], label="the best possible (Eckart–Young)")
    ours = plot.line(chart, "o", color=style.FIT, markersize=4, label="randomized")
    chart.set(
        xlabel="terms kept", ylabel="Frobenius error (%)", ylim=(0, 1.3 * best[0]), xticks=k[4::5]
    )
    chart.legend(loc="upper right")

    def update(p: int, q: int, draw: int) -> str:
        result = randomized_svd(A, 20, rng=draw, oversample=p, power_steps=q)
        found = errors(result.S)
        shown.set(result.to_array())
        ours.set_data(k, found)
        return (
            f"error {found[-1]:.2f}%, which is {found[-1] / best[-1]:.3f} times the best    "
            f"passes over the photo: {2 * q + 2}"
        )

    return Scene(
        plot,
        update,
        "A photo at rank 20 from random samples, and its error just above the best possible.",
        picture.note,
        p=slider("oversampling p", 0, 20),
        q=slider("power steps q", 0, 3),
        draw=slider("random draw", 1, 10),
    )
