"""Idioms of NumPy and Python that look right and are not, each with the code that was meant.

A match is no evidence by itself: most of these idioms have right uses. It is named only if the
replacement makes the student's function pass.
"""

import ast
import functools
from collections.abc import Iterator
from typing import Any

_ONE_ARRAY = "`a = b = ...` gives one array two names, so each overwrites the other. Make two."
_CHAINED = (
    "To index with an array gives a copy, so an assignment to `x[index][...]` is lost. Index once."
)
_INVERSE = (
    "A permutation is applied where its inverse is needed: `x[perm] = y` is not `x = y[perm]`."
)
_ROWS = "Columns of a matrix are taken where its rows are meant, or the reverse."
_FROBENIUS = "The `norm` of a matrix is by default its Frobenius norm, not its 2-norm σ₁."
_NONE_TRUE = "The search for the first True gives 0, or fails, when there is none."
_BEST = "Each value is compared with the one before it, not with the best so far."
_SWAP = "Rows and slices are views, so this swap overwrites one with the other. Index with lists."
_LOST = "The result of a call is thrown away: it returns a new array, and changes nothing in place."
_ORDER = "Entries are read in one order and put back in another: see the `order` of `reshape`."
_INTEGERS = "That array takes the input's type, and must hold floats."
_BRACKET = "The bracket of a call closes in the wrong place."
_BELOW_ZERO = "Negative numbers are treated like zero."
_STEP = "A `range` that counts down needs its step, -1."
_END = "A slice is taken from the wrong end."
_COUNT = "`argmax` finds the first True. To count them, use `sum`."
_TUPLE = "`len` is taken of a tuple, not of the array in it: `np.where` returns a tuple."
_FROM_ONE = "An index is off by one. Indices start at 0."
_UNSORTED = "The values are in rising order, and the largest must come first."

# In a pattern, V stands for a variable and any other capital for any expression, such as `np`.
_PITFALLS = [
    ("A = B = X", "A, B = X, X", _ONE_ARRAY),
    ("A[I][J] = X", "A[I[J]] = X", _CHAINED),
    ("A[I][J] = X", "A[I, J] = X", _CHAINED),
    ("A[I], A[J] = A[J], A[I]", "A[I], A[J] = A[J].copy(), A[I].copy()", _SWAP),
    ("A[V]", "A[np.argsort(V[:])]", _INVERSE),
    ("M.argsort(I)", "I", _INVERSE),
    ("A[:, I].T", "A[I]", _ROWS),
    ("A[I].T", "A[:, I]", _ROWS),
    ("A[:, I]", "A[I].T", _ROWS),
    ("A[I, :].T", "A[:, I]", _ROWS),
    ("M.norm(A)", "M.norm(A, 2)", _FROBENIUS),
    ("M.norm(A, 2)", "M.norm(A)", "For a matrix `norm(A, 2)` is σ₁, not the Frobenius norm."),
    ("M.argmax(A)", "np.argmax(np.append(A, True))", _NONE_TRUE),
    ("A.argmax()", "np.argmax(np.append(A, True))", _NONE_TRUE),
    ("M.argmin(A)", "np.argmin(np.append(A, False))", _NONE_TRUE),
    ("M.where(A)[0][0]", "np.argmax(np.append(A, True))", _NONE_TRUE),
    ("A = V", "A = np.minimum(A, V)", _BEST),
    ("A = V[I]", "A = np.minimum(A, V[I])", _BEST),
    ("return F(X)", "raise F(X)", "An exception is returned. It must be raised, with `raise`."),
    ("F(X)", "raise F(X)", "An exception is made but not raised: `raise` is missing."),
    ("A.astype(X)", "A = A.astype(X)", _LOST),
    ("A.clip(X, Y)", "A = A.clip(X, Y)", _LOST),
    ("M.clip(A, X, Y)", "A = M.clip(A, X, Y)", _LOST),
    ("M.append(A, X)", "A = M.append(A, X)", _LOST),
    ("M.triu(A)", "A = M.triu(A)", _LOST),
    ("F(C, S, X, Y)", "X, Y = F(C, S, X, Y)", _LOST),
    ("F(X, A)", "A = F(X, A)", _LOST),
    ("A += X", "A.append(X)", "`+=` adds the items to a list one by one. `append` adds one item."),
    ("F(X) / Y", "F(X / Y)", _BRACKET),
    ("Z * F(X) / Y", "Z * F(X / Y)", _BRACKET),
    ("F(X) ** Y", "F(X**Y)", _BRACKET),
    ("F(X) == Y", "F(X == Y)", _BRACKET),
    ("F(X + Y)", "F(X) + Y", _BRACKET),
    ("F(X - Y)", "F(X) - Y", _BRACKET),
    ("F(X > Y)", "F(X) > Y", _BRACKET),
    ("F(G(X))", "G(F(X))", "Two functions are applied in the wrong order."),
    ("X <= 0", "X == 0", _BELOW_ZERO),
    ("X > 0", "X != 0", _BELOW_ZERO),
    ("range(X, Y)", "range(X, Y, -1)", _STEP),
    ("range(X, -1)", "range(X, -1, -1)", _STEP),
    ("A[-N:]", "A[:N]", _END),
    ("A[-N:]", "A[N:]", _END),
    ("A[:, -N:]", "A[:, :N]", _END),
    ("M.argmax(X > Y)", "np.sum(X > Y)", _COUNT),
    ("A.astype(int)", "A.astype(float)", "A conversion to integers cuts off the fractions."),
    ("A.reshape(X, Y)", "A.reshape(X, Y, order='F')", _ORDER),
    ("A.reshape(X, Y, order=Z)", "A.reshape(X, Y)", _ORDER),
    ("M.zeros_like(A)", "M.zeros_like(A, dtype=float)", _INTEGERS),
    ("M.empty_like(A)", "M.empty_like(A, dtype=float)", _INTEGERS),
    ("A.copy()", "A.astype(float)", _INTEGERS),
    ("M.eigh(A)", "[part[..., ::-1] for part in M.eigh(A)]", _UNSORTED),
    ("M.sort(A)", "M.sort(A)[::-1]", _UNSORTED),
    ("M.argsort(A)", "M.argsort(A)[::-1]", _UNSORTED),
    ("len(V)", "V.size", "`len` counts the rows of an array, not its entries."),
    ("len(V)", "len(V[0] if type(V) is tuple else V)", _TUPLE),
    ("A[I - 1]", "A[I]", _FROM_ONE),
    ("A[I - 1, J - 1]", "A[I, J]", _FROM_ONE),
    ("len(M.where(A))", "np.sum(A)", _TUPLE),
    (
        "len(A)",
        "np.sum(A) if A.dtype == bool else len(A)",
        "`len` of a mask counts all its entries, not those that are True.",
    ),
    ("A.size", "len(A)", "`.size` counts all the entries of an array, not its rows."),
    ("A.sum()", "np.count_nonzero(A)", "The values are added up, where they should be counted."),
    ("M.sum(A)", "np.count_nonzero(A)", "The values are added up, where they should be counted."),
    ("M.sign(X)", "np.where(X < 0, -1.0, 1.0)", "`np.sign` is given a zero, and returns 0, not 1."),
    ("X or Y", "Y if X is None else X", "`or` takes 0 for None. Test with `is None`."),
    ("[X] * N", "[__import__('copy').copy(X) for _ in range(N)]", "`[x] * n` holds one x n times."),
]


def pitfalls(node: ast.AST) -> Iterator[tuple[str, Any]]:
    """The description of each pitfall that ``node`` may be, and the node that was then meant."""
    for pattern, meant, slip in _PITFALLS:
        old, new = _parsed(pattern), _parsed(meant)
        is_expression = isinstance(old, ast.Expr) and isinstance(new, ast.Expr)
        parts: dict[str, Any] = {}
        if _matches(old.value if is_expression else old, node, parts):
            filled = fill(meant, **parts)
            yield (
                slip,
                filled if is_expression or isinstance(filled, ast.stmt) else ast.Expr(filled),
            )


def fill(template: str, **nodes: Any) -> Any:
    """The expression or statement ``template``, with ``nodes`` in the place of their names."""

    def filled(node: Any) -> Any:
        if isinstance(node, list):
            return [filled(item) for item in node]
        if isinstance(node, ast.Name) and node.id in nodes:
            part = nodes[node.id]
            if type(getattr(part, "ctx", node.ctx)) is type(node.ctx):
                return part
            return type(part)(**dict(ast.iter_fields(part)) | {"ctx": node.ctx})
        if isinstance(node, ast.AST):
            return type(node)(**{name: filled(value) for name, value in ast.iter_fields(node)})
        return node

    tree = _parsed(template)
    return filled(tree.value if isinstance(tree, ast.Expr) else tree)


@functools.cache
def _parsed(template: str) -> Any:
    # The student may know NumPy under another name.
    return ast.parse(template.replace("np.", "__import__('numpy').")).body[0]


def _matches(pattern: Any, node: Any, parts: dict[str, Any]) -> bool:
    if isinstance(pattern, ast.Name) and pattern.id.isupper():
        if pattern.id == "V" and not isinstance(node, ast.Name):
            return False
        first = parts.setdefault(pattern.id, node)
        return first is node or ast.unparse(first) == ast.unparse(node)
    if type(pattern) is not type(node):
        return False
    if isinstance(pattern, list):
        return len(pattern) == len(node) and all(
            _matches(*pair, parts) for pair in zip(pattern, node, strict=True)
        )
    if isinstance(pattern, ast.AST):
        fields = [field for field in ast.iter_fields(pattern) if field[0] != "ctx"]
        return all(_matches(value, getattr(node, name, None), parts) for name, value in fields)
    return bool(pattern == node)
