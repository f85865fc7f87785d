"""Lesson 10: a subspace for each digit, one digit being read, and the score on all of them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from nla_course.applications.digits import Classifier, Evaluation
from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._matrix_view import subscript, write
from nla_course.explorers.toolkit._pictures import signed_colours
from nla_course.explorers.toolkit._plot import SCALE, Plot


def _check_digits(classes: NDArray[Any]) -> None:
    if classes.tolist() != list(range(10)):
        raise ValueError(f"The picture needs the ten digits 0 to 9, not {classes.tolist()}")


def singular_images(classifier: Classifier) -> Explorer:
    """Show the first singular images of each digit, and how much of its training set they miss."""
    _check_digits(classifier.classes)
    return Explorer(lambda: _singular_images(classifier))


def _singular_images(classifier: Classifier) -> Scene:
    squares = classifier.singular_values**2
    held = np.cumsum(squares, axis=1)[:, :30] / squares.sum(axis=1, keepdims=True)
    count, ranks = min(6, held.shape[1]), np.arange(1, held.shape[1] + 1)
    plot = Plot(290)
    axes = plot.figure.subplot_mosaic("012c;345c", width_ratios=(1, 1, 1, 2.4))
    tiles = [plot.photo(axes[str(i)], classifier.image_shape) for i in range(6)]
    for i in range(6):
        axes[str(i)].set_title(f"u{subscript(i)}")
    axes["4"].set_xlabel("blue adds ink, red takes it away")
    chart = axes["c"]
    chart.plot(ranks, 100 * (1 - held.T), color=style.PALE, linewidth=0.8)
    chart.set(xscale="log", ylim=(0, None), xlabel="k", title="What u₁ … uₖ leave out")
    chart.set_ylabel("% of the sum of squared pixels")
    chart.set_xticks([k for k in (1, 2, 5, 10, 20) if k in ranks])
    chart.xaxis.set_major_formatter("{x:g}")
    chart.xaxis.set_minor_formatter("")
    chosen = plot.line(chart, color=style.DATA, linewidth=2.2, label="this digit")
    chart.plot([], [], color=style.PALE, linewidth=0.8, label="the others")
    chart.legend(loc="upper right")

    def update(digit: int) -> str:
        for tile, u in zip(tiles, classifier.singular_images(digit, count), strict=False):
            tile.set(signed_colours(u / (np.abs(u).max() or 1)))
        chosen.set_data(ranks, 100 * (1 - held[digit]))
        first, ten = held[digit, 0], held[digit, :10][-1]
        return f"Of the sum of squared pixels, u₁ holds {first:.0%}, and u₁ to u₁₀ hold {ten:.0%}."

    alt = "The first singular image of a digit looks like the digit. The next ones are variations."
    return Scene(plot, update, alt, digit=slider("digit", 0, 9, 3))


def read_digit(classifier: Classifier, images: ArrayLike, labels: ArrayLike) -> Explorer:
    """Let each digit's subspace imitate one of the `images`, and compare the residuals."""
    _check_digits(classifier.classes)
    classifier.evaluate(images, labels, 1)  # refuses what does not fit
    stack = np.array(images, float).reshape(-1, *classifier.image_shape)
    return Explorer(lambda: _read_digit(classifier, stack, np.array(labels)))


def _read_digit(classifier: Classifier, images: NDArray[Any], labels: NDArray[Any]) -> Scene:
    shape, plot = classifier.image_shape, Plot(270)
    axes = plot.figure.subplot_mosaic("dt;dc", width_ratios=(1, 5), height_ratios=(1, 2.2))
    given, chart = plot.photo(axes["d"], shape), axes["c"]
    imitations = plot.photo(axes["t"], (shape[0], 10 * shape[1]))
    axes["t"].set_aspect("auto")  # so that each imitation stands above its bar
    axes["d"].set_title("The image d")
    axes["t"].set_title("The nearest image in each digit's subspace")
    chart.set(xlim=(-0.5, 9.5), ylim=(0, 1), xticks=range(10), ylabel="residual / ‖d‖")
    bars = [plot.moving(bar) for bar in chart.bar(range(10), 0, 0.6)]

    def update(number: int, k: int) -> str:
        d = images[number - 1] / (images[number - 1].max() or 1)
        given.set(1 - d)
        imitations.set(1 - np.hstack([classifier.project(d, digit, k) for digit in range(10)]))
        residuals, truth = classifier.residuals(d, k)[0], labels[number - 1]
        answer = residuals.argmin()
        verdict = style.FIT if answer == truth else style.RESIDUAL
        for digit, bar in enumerate(bars):
            bar.set(height=residuals[digit], color=verdict if digit == answer else style.PALE)
        words = "right" if answer == truth else f"wrong, its label is {truth}"
        return f"Read as {answer}: {words}."

    alt = "A handwritten digit, its nearest image in each of ten subspaces, and the ten residuals."
    top = min(30, classifier.bases.shape[2])
    number, k = slider("image", 1, len(images)), slider("k", 1, top, min(10, top))
    return Scene(plot, update, alt, number=number, k=k)


def digit_success(evaluation: Evaluation) -> Explorer:
    """Plot each digit's share of right answers against k, beside the table of confusions."""
    _check_digits(evaluation.classes)
    return Explorer(lambda: _digit_success(evaluation))


def _digit_success(evaluation: Evaluation) -> Scene:
    ranks, success = evaluation.ranks, 100 * evaluation.success
    by_digit = 100 * evaluation.success_by_digit
    plot = Plot(350)
    chart, ax = plot.figure.subplots(1, 2, width_ratios=(1.3, 1))
    chart.plot(ranks, by_digit, color=style.PALE, linewidth=0.8)
    chart.plot(ranks, success, color=style.FIT, linewidth=2.5, label="all digits")
    chosen = plot.line(chart, color=style.DATA, label="the chosen digit")
    chart.set(xlabel="k", ylabel="read rightly (%)", xticks=ranks[1::2])
    chart.legend(loc="lower right")
    dots = [plot.line(chart, "o", color=c, markersize=7) for c in (style.FIT, style.DATA)]
    heat = plot.photo(ax, (10, 10))
    ax.set(xlabel="is read as", ylabel="the digit", title="Mistakes")
    ax.set_xticks(np.arange(10) + 0.5, map(str, range(10)))
    ax.set_yticks(np.arange(10) + 0.5, map(str, range(10)))
    mistakes = np.zeros((10, 10), int)

    def write_counts(picture: Image.Image) -> None:
        left, top, right, _ = np.divide(plot.box(ax), SCALE)
        side = (right - left) / 10
        for i, j in np.argwhere(mistakes):
            write(
                picture, (left + (j + 0.5) * side, top + (i + 0.5) * side), f"{mistakes[i, j]}", 11
            )

    plot.overlays.append(write_counts)

    def update(k: int, digit: int) -> str:
        mistakes[:] = evaluation.confusion(k) * (1 - np.eye(10, dtype=int))
        shades = signed_colours(-np.minimum(mistakes * 100 / len(evaluation.labels), 0.8))
        shades[digit] *= (0.84, 0.92, 1)
        heat.set(shades)
        chosen.set_data(ranks, by_digit[:, digit])
        dots[0].set_data([k], [success[k - 1]])
        dots[1].set_data([k], [by_digit[k - 1, digit]])
        words = f"all digits {success[k - 1]:.1f}%    the {digit}s {by_digit[k - 1, digit]:.1f}%"
        worst = [f"{i} read as {j}" for i, j in np.argwhere(mistakes == mistakes.max())[:3]]
        return f"{words}    commonest: {', '.join(worst)}" if mistakes.any() else words

    alt = "The share of digits read rightly rises with k and levels off; a table counts mistakes."
    k = slider("k", 1, len(ranks), min(10, len(ranks)))
    return Scene(plot, update, alt, k=k, digit=slider("digit", 0, 9, 8))
