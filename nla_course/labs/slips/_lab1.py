"""Known slips in lab 1."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import norm, solve

from nla_course.checking._effects import Pattern
from nla_course.checking._properties import largest
from nla_course.checking._steps import Case, Slips
from nla_course.labs.slips._common import alike, multiple, near
from nla_course.linalg import apply_householder, householder_vector


def back_substitute(case: Case, got: Any) -> Slips:
    R, b = case.args.values()
    d, n = np.diag(R), len(R)
    D, N, last = np.diag(d), np.triu(R, 1), np.arange(n) == n - 1
    return {
        "The entries above the diagonal have no effect. The loop must start at the last row, and "
        "row i must use `R[i, i + 1:]` with the unknowns that are found already.": lambda: b / d,
        "The known terms are added. They must be subtracted.": lambda: solve(D - N, b),
        "The division by the diagonal entry is missing.": lambda: solve(np.eye(n) + N, b),
        "It multiplies by the diagonal entry, and should divide.": lambda: solve(
            np.diag(1 / d) + N, b
        ),
        "Only the sum is divided by the diagonal entry: brackets are missing.": lambda: solve(
            R, d * b
        ),
        "Only b[i] is divided by the diagonal entry, and not the sum.": lambda: solve(
            np.eye(n) + N, b / d
        ),
        "The loop does not reach row 0, so x[0] is never computed.": lambda: np.r_[
            0, solve(R, b)[1:]
        ],
        "The loop starts one row too high: the last unknown is never computed.": lambda: solve(
            R, b * ~last
        ),
        "The sum uses entries of b where it needs the unknowns x.": lambda: (b - N @ b) / d,
        "The sum holds only the term next to the diagonal.": lambda: solve(np.tril(R, 1), b),
        "The sum holds only its last term: it is overwritten, not accumulated.": lambda: solve(
            D + N * last, b
        ),
        "The sum leaves out the last unknown.": lambda: solve(D + N * ~last, b),
        "The sum starts one entry too late.": lambda: solve(D + np.triu(R, 2), b),
        "It solves with Rᵀ, as forward substitution does.": lambda: solve(R.T, b),
    }


def reflector(case: Case, got: Any) -> Slips:
    x = case.args["x"]
    first, top = np.eye(len(x))[0], largest(x)

    def shifts(by: Any, where: Any = first) -> Callable[[], bool]:
        return lambda: any(np.isfinite(multiple(got, x + s * by * where)) for s in (1, -1))

    return {
        "It returns the matrix H, not the vector u.": lambda: np.shape(got) == (len(x), len(x)),
        "It returns a multiple of x: nothing is added to the first entry.": shifts(0),
        "It returns the image Hx, not the vector u.": lambda: near(got[1:], 0 * x[1:]),
        "‖x‖ is added to every entry. It belongs to the first entry only.": shifts(norm(x), 1),
        "‖x‖ is added to the last entry, not the first.": shifts(norm(x), first[::-1]),
        "‖x‖ is added to the second entry: the first has index 0.": shifts(
            norm(x), np.roll(first, 1)
        ),
        "The square of the norm is added: a square root is missing.": shifts(norm(x) ** 2),
        "x is scaled, but the norm that is added is that of the unscaled x.": shifts(top * norm(x)),
        "The norm is that of the scaled x, but it is added to the unscaled x.": shifts(
            norm(x) / top
        ),
        "The 1-norm is added, not the 2-norm.": shifts(norm(x, 1)),
        "The largest magnitude is added, not the 2-norm.": shifts(top),
        "The norm leaves out the first entry of x.": shifts(norm(x[1:])),
        "Only a sign is added to the first entry, without the factor ‖x‖.": shifts(1),
        "The first entry is replaced by ‖x‖. It must be added to.": lambda: alike(
            got / got[1], np.r_[norm(x), x[1:]] / x[1]
        ),
    }


def triangularize(case: Case, got: Any) -> Slips:
    """Most slips show in the first row, which only the first reflection touches."""
    A, b = case.args.values()
    (m, n), (R, c) = A.shape, got
    u = householder_vector(A[:, 0])
    once = apply_householder(u, np.c_[A, b])
    right = np.linalg.qr(np.c_[A, b]).R
    r_is_right = alike(R, right[:n, :n])

    def step() -> float:
        """How far the first row has moved, if a reflection moves it by 1."""
        return multiple(R[0] - A[0], once[0, :n] - A[0])

    def wide(test: Callable[[], bool]) -> Callable[[], bool | None]:
        return lambda: test() if n > 1 else None

    outer = (
        "For a 1-D array `.T` does nothing, so `u @ u.T` is a number and `u * u.T` a vector. The "
        "outer product is `np.outer`."
    )
    return {
        "R has all m rows. Return only the first n.": lambda: R.shape == (m, n) != (n, n),
        "c is cut short. Return all its m entries.": lambda: c.shape == (n,) != (m,),
        "b comes back as it was. It must get every reflection that A gets.": lambda: near(c, b),
        outer: lambda: any(
            near(R[0], row)
            for row in (
                -A[0],
                A[0] - 2 * A.sum(axis=0),
                A[0] - 2 * u**2 @ A / (u @ u),
            )
        ),
        "The reflections never reach R: their result is not stored.": lambda: near(R[0], A[0]),
        "The factor 2 of the reflection is missing.": lambda: near(step(), 0.5),
        "The correction is added. A reflection subtracts it.": lambda: near(step(), -1),
        "The correction has the wrong size. Its factor is 2/(uᵀu), as u need not have length 1.": (
            wide(lambda: abs(step() - 1) > 1e-6)
        ),
        "A reflection is applied to its own column only, not to the columns after it.": wide(
            lambda: alike(R[0, 0], right[0, 0]) and near(R[0, 1:], A[0, 1:])
        ),
        "Each reflector is taken from the original A, not from the matrix as it is now.": wide(
            lambda: alike(R[1, 1], apply_householder(householder_vector(A[1:, 1]), once[1:, 1])[0])
        ),
        "The loop stops one column early. In a tall matrix the last column needs its reflection "
        "too.": wide(lambda: m > n and not r_is_right and alike(R[: n - 1], right[: n - 1, :n])),
        "A reflector is taken from the whole column. It must leave the finished rows alone, and "
        "start at the diagonal.": wide(lambda: alike(R[0, -1], norm(A[:, -1]))),
        Pattern("R is right, but b is not reflected as A is: c has not the length of b."): lambda: (
            r_is_right and not near(norm(c), norm(b))
        ),
    }


def least_squares(case: Case, got: Any) -> Slips:
    A, b = case.args.values()
    n, best = A.shape[1], np.linalg.lstsq(A, b)[0]
    x, size = got
    left = norm(b - A @ best)

    def residual(value: Any) -> Callable[[], bool]:
        return lambda: near(x, best) and abs(size - value) <= 1e-9 * norm(b)

    return {
        "The residual comes back as a vector. Return its norm.": lambda: np.ndim(size) > 0,
        "`residual_norm` is the square of the norm.": residual(left**2),
        "`residual_norm` is the norm of all of c, not of its last m − n entries.": residual(
            norm(b)
        ),
        "`residual_norm` is the norm of the first n entries of c, not of the rest.": residual(
            norm(A @ best)
        ),
        "`residual_norm` is always 0: it is that of Rx = c₁, and leaves out c₂.": residual(0),
        "`residual_norm` is a root mean square, not a norm.": residual(left / np.sqrt(len(b))),
        "`residual_norm` comes from ‖b‖² − ‖c₁‖², which cancels. Take the norm of c₂.": lambda: (
            near(x, best) and left < 1e-12 * norm(b) and not size > 1e-6 * norm(b)
        ),
        "The triangular system is solved with b itself, not with c = Qᵀb.": lambda: (
            not near(x, best) and near(norm(A @ x), norm(b[:n]))
        ),
    }


def columns(t: Any, powers: Any, rates: Any, waves: Any = (np.cos, np.sin)) -> np.ndarray:
    """A row for each time: the given powers, and the waves at each angular rate."""
    t = np.asarray(t, dtype=float)[:, None]
    circles = np.stack([wave(t * rates) for wave in waves], axis=2).reshape(len(t), -1)
    return np.hstack([t**powers, circles])


def model(t: Any, degree: int, harmonics: int) -> np.ndarray:
    return columns(t, np.arange(degree + 1), 2 * np.pi * np.arange(1, harmonics + 1))


def seasonal_matrix(case: Case, got: Any) -> Slips:
    t, degree, harmonics = case.args.values()
    j, k = np.arange(degree + 1), np.arange(1, harmonics + 1)
    w = 2 * np.pi * k
    return {
        "The powers are in falling order, as `np.vander` gives them by default.": lambda: columns(
            t, j[::-1], w
        ),
        "The highest power is missing: there are degree + 1 of them.": lambda: columns(
            t, j[:-1], w
        ),
        "The column of ones is missing: the powers start at t⁰.": lambda: columns(t, j[1:], w),
        "The column of ones is there twice.": lambda: columns(t, np.r_[0, j], w),
        "The sine comes before the cosine.": lambda: columns(t, j, w, (np.sin, np.cos)),
        "All the cosines come first. The order is cosine, sine for each k in turn.": lambda: np.c_[
            columns(t, j, w, [np.cos]), columns(t, j[:0], w, [np.sin])
        ],
        "The waves come before the powers.": lambda: np.roll(columns(t, j, w), 2 * harmonics, 1),
        "The angle lacks its factor 2π: it is 2πkt.": lambda: columns(t, j, k),
        "The angle is πkt, and should be 2πkt.": lambda: columns(t, j, w / 2),
        "Every wave has the same frequency: k is missing from 2πkt.": lambda: columns(t, j, w / k),
        "k is missing from the angle 2πkt of the sine or of the cosine.": lambda: any(
            near(got, columns(t, j, w, waves))
            for waves in ((np.cos, lambda a: np.sin(a / k)), (lambda a: np.cos(a / k), np.sin))
        ),
        "The angle is divided by k. It is 2πkt.": lambda: columns(t, j, w / k**2),
        "The frequency doubles from wave to wave. It is 2πk.": lambda: columns(t, j, np.pi * 2**k),
        "k starts at 0. It runs from 1 to `harmonics`.": lambda: columns(t, j, w - 2 * np.pi),
        "There is an extra wave for k = 0.": lambda: columns(t, j, np.r_[0, w]),
        "The last wave is missing: k runs up to and with `harmonics`.": lambda: columns(
            t, j, w[:-1]
        ),
        "t is shifted by its mean. That is the job of step 6.": lambda: columns(t - t.mean(), j, w),
    }


def fitted(t: Any, y: Any, t_new: Any, degree: int, harmonics: int) -> np.ndarray:
    """LAPACK's fit to the times as they are given, evaluated at ``t_new``."""
    A = model(t, degree, harmonics)
    lengths = norm(A, axis=0)
    return model(t_new, degree, harmonics) @ (np.linalg.lstsq(A / lengths, y)[0] / lengths)


def forecast(case: Case, got: Any) -> Slips:
    t, y, new, degree, harmonics = case.args.values()
    middles = np.mean, np.median, np.min, lambda times: (times.min() + times.max()) / 2
    scales = t.std(), np.ptp(t), np.ptp(t) / 2, largest(t - t.mean()), t.max()

    def fits(times: Callable[[Any], tuple[Any, Any]], choices: Any = middles) -> Callable[[], bool]:
        pairs = map(times, choices)
        return lambda: any(near(got, fitted(old, y, at, degree, harmonics)) for old, at in pairs)

    return {
        "t_new is shifted by its own middle. It needs the same shift as t.": fits(
            lambda middle: (t - middle(t), new - middle(new))
        ),
        "t is shifted but t_new is not. It needs the same shift.": fits(
            lambda middle: (t - middle(t), new)
        ),
        "t_new is shifted but t is not.": fits(lambda middle: (t, new - middle(t))),
        "t_new is shifted the other way than t.": fits(
            lambda middle: (t - middle(t), new + middle(t))
        ),
        "The times are divided by a scale, which changes the waves' period. Only shift them.": fits(
            lambda scale: ((t - t.mean()) / scale, (new - t.mean()) / scale), scales
        ),
        "The model is evaluated at t, not at t_new.": fits(lambda m: (t - m(t), t - m(t))),
        "It returns the coefficients, not the model's values at t_new.": lambda: (
            np.shape(got) == (degree + 1 + 2 * harmonics,)
        ),
        "`degree` and `harmonics` are exchanged.": lambda: fitted(t, y, new, harmonics, degree),
        "The waves are left out.": lambda: fitted(t - t[0], y, new - t[0], degree, 0),
        "The mean of y is taken off and never added back.": lambda: fitted(
            t - t[0], y - y.mean(), new - t[0], degree, harmonics
        ),
    }
