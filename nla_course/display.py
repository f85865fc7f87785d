"""Typeset matrices, and report rounding-level numbers, in a notebook."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from IPython.display import display
from numpy.typing import ArrayLike, NDArray

__all__ = ["report", "show"]

_MAX_ROWS = 12  # and columns; the middle of a larger matrix is left out


def show(
    named: Mapping[str, ArrayLike] | None = None,
    /,
    *,
    digits: int = 4,
    fractions: bool = False,
    chop: bool = True,
    **more: ArrayLike,
) -> None:
    r"""Typeset numbers, vectors and matrices side by side, with zeros dimmed.

    Parameters
    ----------
    named, **more
        The values by name: ``show(A=A, b=b)``, or ``show({"A^TA": A.T @ A})`` for a name in LaTeX.
    digits
        Decimals shown. An entry too small for them is written with a power of ten.
    fractions
        Write an entry as a fraction if it is one, up to rounding, with a denominator up to 100.
    chop
        Show as zero what is only rounding error beside the largest entry (under 100 eps of it).

    Examples
    --------
    >>> show(x=[0.5, 1e-17])  # doctest: +ELLIPSIS
    {...'text/plain': 'x = [0.5; 0]'...}
    """
    latex, plain = [], []
    for name, value in {**(named or {}), **more}.items():
        array = np.asarray(value)
        if array.ndim > 2 or array.dtype.kind not in "biufc":
            raise ValueError(f"{name} is not a number, a vector or a matrix")
        rows = _cells(array, digits, fractions, chop)
        body = r" \\ ".join(" & ".join(map(_typeset, row)) for row in rows)
        text = "; ".join(", ".join(row) for row in rows)
        if array.ndim:
            columns = "r" * max(map(len, rows), default=1)
            body, text = (
                rf"\left[\begin{{array}}{{{columns}}}{body}\end{{array}}\right]",
                f"[{text}]",
            )
        latex.append(f"{name} = {body}")
        plain.append(f"{name} = {text}")
    formula = r"$\displaystyle " + r"\qquad ".join(latex) + "$"
    display({"text/plain": "\n".join(plain), "text/latex": formula}, raw=True)


def report(
    label: str, value: float, *, below: float | None = None, above: float | None = None
) -> None:
    """Print a number whose digits vary between computers, with a claim about it that should not.

    Examples
    --------
    >>> report("error", 0.1 + 0.2 - 0.3, below=1e-15)
    error ≈ 5.6e-17  (below 1e-15)
    >>> report("error", 0.5, below=1e-15)
    error ≈ 5.0e-01  (NOT below 1e-15)
    """
    claims = []
    if above is not None:
        claims.append(f"{'' if value > above else 'NOT '}above {above:.3g}")
    if below is not None:
        claims.append(f"{'' if value < below else 'NOT '}below {below:.3g}")
    if not claims:
        raise ValueError("report needs a claim: give below=, above= or both")
    print(f"{label} ≈ {value:.1e}  ({', '.join(claims)})")


def _cells(array: NDArray[Any], digits: int, fractions: bool, chop: bool) -> list[list[str]]:
    matrix = array if array.ndim == 2 else array.reshape(-1, 1)
    noise = 0.0
    if chop and array.dtype.kind in "fc":
        largest = np.abs(matrix[np.isfinite(matrix)]).max(initial=0)
        noise = 100 * float(np.finfo(array.dtype).eps) * float(largest)

    def real(x: float) -> str:
        return _number(0.0 if abs(x) <= noise else x, digits, fractions)

    def entry(i: int | None, j: int | None) -> str:
        if i is None or j is None:
            return "⋱" if i is j else "⋮" if i is None else "⋯"
        z = complex(matrix[i, j])
        if abs(z.imag) <= noise:
            return real(z.real)
        factor = real(abs(z.imag))
        both = f"{real(z.real)}{'-' if z.imag < 0 else '+'}{'' if factor == '1' else factor}i"
        return both.removeprefix("0").removeprefix("+") if abs(z.real) <= noise else both

    return [[entry(i, j) for j in _shown(matrix.shape[1])] for i in _shown(matrix.shape[0])]


def _shown(count: int) -> list[int | None]:
    return [*range(count)] if count <= _MAX_ROWS else [0, 1, 2, 3, None, count - 2, count - 1]


def _number(x: float, digits: int, fractions: bool) -> str:
    if x == 0 or not np.isfinite(x):
        return f"{x + 0.0:g}"
    if fractions and abs(x) < 1e7:
        nearest = Fraction(x).limit_denominator(100)
        if abs(x - nearest) < 1e-12 * abs(x):
            return str(nearest)
    x = float(f"{x:.11e}")  # so that a last-bit difference cannot tip a tie such as 0.125
    if not 10.0 ** -max(digits - 1, 1) <= abs(x) < 1e7:
        mantissa, exponent = f"{x:.{max(digits - 2, 1)}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    text = f"{x:.{digits}f}"
    return text.rstrip("0").rstrip(".") if digits else text


def _typeset(cell: str) -> str:
    symbols = {"0": r"{\color{gray}0}", "⋮": r"\vdots", "⋯": r"\cdots", "⋱": r"\ddots"}
    if cell in symbols:
        return symbols[cell]
    cell = re.sub(r"(?<![\d.])1e(-?\d+)", r"10^{\1}", cell)
    cell = re.sub(r"e(-?\d+)", r"\\cdot 10^{\1}", cell)
    return cell.replace("inf", r"\infty").replace("nan", r"\mathrm{NaN}")
