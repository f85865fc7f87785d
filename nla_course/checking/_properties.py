"""Read what a student's function returned, and test the properties that several labs ask for.

Every function here raises ``Fault`` with a sentence for the student.
"""

from typing import Any

import numpy as np

from nla_course.checking._effects import shape_effects, value_effects
from nla_course.checking._steps import Case, Caution, Fault, PlainFault

#: Far above the rounding errors of any stable method on the small cases, far below any mistake.
TOLERANCE = 1e-12
EPS = float(np.finfo(float).eps)


def parts(value: Any, *names: str, ragged: bool = False) -> tuple[Any, ...]:
    """The parts of a result that should be a tuple. An array will do, unless they are ragged."""
    is_array = getattr(value, "ndim", 0) > 0 and not ragged
    is_sequence = isinstance(value, tuple | list) or is_array
    if not is_sequence or len(value) != len(names):
        count = len(value) if isinstance(value, tuple) else 1
        raise PlainFault(
            f"It should return {len(names)} things, and returns {count}.",
            f"The `return` is not that of the contract, which is `return {', '.join(names)}`.",
        )
    return tuple(value)


def array(value: Any, name: str, shape: tuple[int, ...] | None, advice: str = "") -> np.ndarray:
    """``value`` as finite floats of the given shape; ``advice`` is for a wrong shape."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        result = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        if isinstance(value, tuple):
            cause = f"A tuple is returned where the contract asks for {name} alone."
            raise PlainFault(f"{_quoted(name)} is a tuple.", cause) from None
        advice = advice or "Compare your `return` with the contract."
        raise Fault(f"{_quoted(name)} is no array of real numbers.", advice=advice) from None
    if shape is not None and result.shape != shape:
        wanted = f"have shape {shape}" if shape else "be a single number"
        symptom = f"{_quoted(name)} has shape {result.shape} and should {wanted}."
        raise Fault(symptom, *shape_effects(result.shape, shape, _quoted(name)), advice=advice)
    if not np.isfinite(result).all():
        advice = "Is something divided by zero, or a root taken of a negative number?"
        raise Fault(f"{_quoted(name)} holds NaN or infinity.", advice=advice)
    return result


def _quoted(name: str) -> str:
    """The subject of a sentence: words such as "the rank" as they are, a variable as code."""
    return name[0].upper() + name[1:] if name.startswith(("the ", "a ")) else f"`{name}`"


def number(value: Any, name: str) -> float:
    return float(array(value, name, ()))


def require_integers(value: Any, name: str) -> None:
    """For a right value that later code uses as an index."""
    if np.asarray(value).dtype.kind not in "iu":
        raise PlainFault(
            f"{_quoted(name)} has the right value, but not an integer type.",
            "A float cannot serve as an index or in a slice. Convert it with `int` or "
            "`.astype(int)`.",
            minor=True,
        )


def prefer_arrays(*values: Any) -> None:
    """The last test of a result that later steps compute with."""
    for value in values:
        if type(value) is not np.ndarray:
            raise Caution(
                f"It returns a `{type(value).__name__}`, on which arithmetic and indexing work "
                "otherwise than on an array. Later steps are easier if you return `np.array(...)`."
            )


def largest(A: Any) -> float:
    """The largest magnitude in ``A``: a measure of size that cannot overflow."""
    return float(np.max(np.abs(A), initial=0.0))


def close(got: Any, wanted: Any, scale: float | None = None, tol: float = TOLERANCE) -> bool:
    """Whether ``got`` is ``wanted``, to ``tol`` times ``scale`` (by default wanted's size)."""
    if np.shape(got) != np.shape(wanted):
        return False
    return largest(np.subtract(got, wanted)) <= tol * (largest(wanted) if scale is None else scale)


def require_equal(
    got: Any,
    wanted: Any,
    name: str,
    mistakes: dict[str, Any] | None = None,
    *,
    advice: str = "",
    scale: float | None = None,
    tol: float = TOLERANCE,
) -> None:
    """``mistakes`` maps the description of a common mistake to the result that it gives."""
    if close(got, wanted, scale, tol):
        return
    known = [text for text, value in (mistakes or {}).items() if close(got, value, scale, 1e-8)]
    if np.ndim(wanted) == 0:
        symptom = f"{_quoted(name)} is {got:.10g} and should be {wanted:.10g}."
    else:
        symptom = f"{_quoted(name)} is off by up to {largest(np.subtract(got, wanted)):.3g}."
    raise Fault(symptom, *known, *value_effects(got, wanted, _quoted(name)), advice=advice)


def require_triangular(R: np.ndarray, name: str, scale: float, advice: str = "") -> None:
    below = largest(np.tril(R, -1))
    if below > TOLERANCE * scale:
        raise Fault(f"`{name}` has an entry of size {below:.3g} below its diagonal.", advice=advice)


def require_orthonormal(Q: np.ndarray, name: str, advice: str = "") -> None:
    loss = largest(Q.T @ Q - np.eye(Q.shape[1]))
    if not loss <= TOLERANCE:
        symptom = f"The columns of `{name}` miss being orthonormal by {loss:.3g}."
        raise Fault(symptom, advice=advice)


def same_gram(B: np.ndarray, A: np.ndarray) -> bool:
    """Whether BᵀB = AᵀA, that is, whether an orthogonal transformation takes A to B."""
    scale = largest(A) or 1.0
    return close((B / scale).T @ (B / scale), (A / scale).T @ (A / scale), scale=len(A))


def verify_rank(case: Case, value: Any) -> None:
    require_equal(number(value, "the rank"), case.expected, "the rank")
    require_integers(value, "the rank")
